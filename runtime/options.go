package runtime

import (
	"cmp"
	"errors"

	"hgc/lang"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/run"
	"hgc/runtime/internal/table"
	"hgc/scripts"
)

// Options say what to solve, score or inspect.
type Options struct {
	// File is the problem, and Sets are its overrides, each NAME=EXPRESSION.
	File string
	Sets []string
	// Guess is a spectrum, a pulse or a run folder that replaces the problem's guess.
	// Field is the same for Eval alone, and no constraint is imposed on it.
	Guess, Field string
	Table        TableOptions
	// Scripts run after those of the problem. Each is a Schedule's name or a .go file.
	Scripts []string
	// Out is a new or empty folder, or "" for a numbered one in the working directory.
	Out      string
	NoVerify bool
	// Threads limits the cores in use; 0 means all. No result depends on it.
	Threads  int
	Observer Observer
}

// ResumeOptions say how to carry on with a run.
type ResumeOptions struct {
	// Sets may change the solve block's iterations, evaluations, minutes, tolerance, refine and starts.
	Sets     []string
	Threads  int
	NoVerify bool
	Observer Observer
}

// TableOptions settle what the file of Options.Guess or Options.Field leaves open.
type TableOptions = table.Options

// A Schedule is a script that comes with hgc.
type Schedule = scripts.Schedule

// Schedules returns the built-in scripts, sorted by name.
func Schedules() []Schedule { return scripts.All() }

// ReadSource reads a problem file, but no more of it than package lang needs in order
// to see that it is too large.
func ReadSource(path string) ([]byte, error) { return inputs.ReadFile(path, lang.MaxSourceBytes) }

// inputs returns the files that o names, with nothing read yet.
func (o Options) inputs(evaluate bool) (*inputs.Set, error) {
	switch {
	case o.File == "":
		return nil, errors.New("no problem file is named")
	case o.Field != "" && (o.Guess != "" || !evaluate):
		return nil, errors.New("a field to score is for eval alone, and takes the place of a guess")
	}
	guess, fromRun, err := run.GuessFile(cmp.Or(o.Field, o.Guess))
	if err != nil {
		return nil, err
	}
	return inputs.New(inputs.Request{
		Evaluate: evaluate, Problem: o.File, Sets: o.Sets, Scripts: o.Scripts,
		Guess: guess, FromRun: fromRun, AsIs: o.Field != "", Table: o.Table, NoVerify: o.NoVerify,
	}), nil
}

func (o ResumeOptions) resolve() run.Options {
	return run.Options{Sets: o.Sets, Cores: run.Cores(o.Threads), Verify: !o.NoVerify, Observer: o.Observer}
}
