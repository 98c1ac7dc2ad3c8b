package cli

import (
	"cmp"
	"regexp"
	goruntime "runtime"
	"strings"

	"hgc/lang/ir"
	"hgc/runtime"
)

// problemFlags say which problem is meant, and where its search begins.
type problemFlags struct {
	File  string     `arg:"" complete:"problem" help:"The problem, a .hgc file."`
	Set   []string   `sep:"none" placeholder:"NAME=EXPRESSION" help:"Replace a definition or a setting, such as T=200 or grid.points=256. Repeats."`
	Guess string     `placeholder:"PATH" complete:"file" help:"Take the guess from a spectrum, a pulse or a run folder."`
	Table tableFlags `embed:"" group:"table"`
}

type tableFlags struct {
	Columns   string `placeholder:"LIST" help:"What the columns are, such as t,field or 't[fs],x[V/nm],skip'."`
	Times     string `placeholder:"nodes|starts" complete:"nodes starts" help:"Whether a pulse's value holds at its time, or for the slot that starts there."`
	Decimal   string `placeholder:"point|comma" complete:"point comma" help:"The decimal mark, where 1,234 could mean two things."`
	Empty     string `placeholder:"skip|zero" complete:"skip zero" help:"Leave out rows with an empty cell, or read it as 0."`
	Join      string `placeholder:"CURVE" complete:"spline monotone lines steps" help:"The curve between a pulse's times: spline, monotone, lines or steps."`
	Transpose bool   `help:"Read each row of the file as a column."`
	Pad       bool   `help:"Take the field as 0 where a pulse does not cover 0 to T."`
	Crop      bool   `help:"Drop what a pulse has before 0 or after T."`
}

type scriptFlags struct {
	Script []string `sep:"none" placeholder:"NAME" complete:"script" help:"Steer the run with a built-in script or a .go file. Repeats."`
}

type outFlags struct {
	Out string `placeholder:"DIR" complete:"folder" help:"Write to this new or empty folder, instead of a numbered one."`
}

type threadFlags struct {
	Threads *int `placeholder:"N" help:"Use at most N cores (default: all). The result does not depend on it."`
}

// runFlags belong to every command that propagates.
type runFlags struct {
	threadFlags
	NoVerify bool `xor:"verify,refine" help:"Skip the checks on a finer step, a finer grid and a larger box."`
	Strict   bool `xor:"verify" help:"Exit with status 3 if verification fails, or the bounds cannot be met."`
	Refine   bool `xor:"refine" help:"Enlarge whatever fails a check, and carry on until the result is verified."`
	JSON     bool `help:"Print the result as JSON, and nothing else, on standard output."`
	Quiet    bool `short:"q" help:"Show no progress. Warnings and the result still appear."`
}

// options checks the flags and returns what they ask for. field is the value of --field.
func (f *problemFlags) options(field string) (runtime.Options, error) {
	o := runtime.Options{File: f.File, Sets: f.Set, Guess: f.Guess, Field: field, Table: runtime.TableOptions{
		Columns: f.Table.Columns, Times: f.Table.Times, Decimal: f.Table.Decimal, Empty: f.Table.Empty, Pad: f.Table.Pad, Crop: f.Table.Crop,
		Join: f.Table.Join, Transpose: f.Table.Transpose,
	}}
	switch {
	case runtime.IsRun(f.File) || runtime.IsSweep(f.File):
		return o, usagef("%s holds results, and is not a problem file; to carry on with it: hgc resume %s", f.File, shellWord(f.File))
	case f.Guess != "" && field != "":
		return o, usagef("--field and --guess both name the field to score; give one of them")
	case f.Table != tableFlags{} && f.Guess == "" && field == "":
		return o, usagef("--columns, --times, --decimal, --empty, --join, --transpose, --pad and --crop describe the file of --guess or --field, and none is given")
	}
	if err := o.Table.Check(); err != nil {
		return o, usageError{err}
	}
	return o, checkAssignments("--set", "EXPRESSION", f.Set)
}

func checkAssignments(flag, placeholder string, assignments []string) error {
	for _, text := range assignments {
		if !strings.Contains(text, "=") {
			return usagef("%s %s has no value; write %s NAME=%s, in quotes if it holds spaces", flag, text, flag, placeholder)
		}
	}
	return nil
}

// The overrides that only a search reads, and those that a field from a file replaces.
var (
	searchSetting = regexp.MustCompile(`^\s*(solve\.(?:method|K|tolerance|τ|iterations|evaluations|minutes|starts))\s*=`)
	guessSetting  = regexp.MustCompile(`^\s*(field\.(?:[^=(]*\.)?guess(?:_pulse)?)\s*[(=]`)
)

// warnIneffective warns of the overrides that the rest of the command line leaves without effect.
func (a *app) warnIneffective(o runtime.Options, searches bool) {
	warn := func(m []string, why string) {
		if m != nil {
			a.show(runtime.Message{Diagnostic: ir.Diagnostic{Pos: ir.Pos{File: "--set " + m[1]}, Warning: true, Message: "it has no effect, since " + why}})
		}
	}
	for _, set := range o.Sets {
		if !searches {
			warn(searchSetting.FindStringSubmatch(set), "eval does not optimize")
		}
		if file := cmp.Or(o.Field, o.Guess); file != "" {
			warn(guessSetting.FindStringSubmatch(set), "the field comes from "+file)
		}
	}
}

// threads holds the process to --threads, and returns its value, or 0 for all cores.
func (f *threadFlags) threads() (int, error) {
	switch {
	case f.Threads == nil:
		return 0, nil
	case *f.Threads < 1:
		return 0, usagef("--threads must be 1 or more; leave it out to use all cores")
	}
	goruntime.GOMAXPROCS(min(*f.Threads, goruntime.GOMAXPROCS(0)))
	return *f.Threads, nil
}

// withRefine adds to some overrides the one that --refine stands for.
func (f *runFlags) withRefine(sets []string) []string {
	if f.Refine {
		return append(sets, "solve.refine=true")
	}
	return sets
}

// runOptions joins the flags that solve, eval and sweep share.
func runOptions(p *problemFlags, out outFlags, r *runFlags, field string) (runtime.Options, error) {
	o, err := p.options(field)
	if err != nil {
		return o, err
	}
	o.Out, o.NoVerify, o.Sets = out.Out, r.NoVerify, r.withRefine(o.Sets)
	o.Threads, err = r.threads()
	return o, err
}
