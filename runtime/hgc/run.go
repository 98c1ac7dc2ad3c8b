package hgc

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"hgc/numerics/dataset"
	"hgc/runtime"
	"hgc/runtime/hook"
	"hgc/runtime/internal/compare"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/run"
	"hgc/runtime/internal/sweep"
)

// Options say how to run a problem. With the zero value, a run starts from the problem's
// guess, uses all cores, verifies its result and writes nothing.
type Options struct {
	// Set replaces definitions and settings for this run, as Problem.With does.
	Set []Definition
	// Unknowns replace the guess, and so does From, which names a spectrum, a pulse or a run
	// folder. Eval scores either as it is, with no limit imposed.
	Unknowns []float64
	From     string
	// Table settles what the file From leaves open.
	Table runtime.TableOptions
	// Scripts run after those of the problem. Each is the name of a built-in script, or a .go file.
	Scripts []string
	// Step is called after each iteration, as the Step function of a last script would be. It may
	// set a number or stop the search. No two calls overlap.
	Step     func(*hook.Run)
	Observer runtime.Observer
	// Out is a new or empty folder to write the run to. Save writes it to a numbered one instead.
	Out      string
	Save     bool
	NoVerify bool
	// Threads limits the cores in use; 0 means all. No result depends on it.
	Threads int
}

// A Run is what a search or an evaluation has found.
type Run struct {
	// Result is the content of result.json, with J, Quantities and Verification.
	*runtime.Result
	// Datasets holds the pulse, the spectrum, the dynamics and all else that a report draws.
	Datasets dataset.List

	report func(io.Writer) error
}

// Verdict is "verified", "partial" or "failed", or "unverified" if no checks were made.
func (r *Run) Verdict() string {
	if r.Verification == nil {
		return "unverified"
	}
	return string(r.Verification.Verdict)
}

// WriteReport writes the run's report, a page of HTML.
func (r *Run) WriteReport(w io.Writer) error {
	if r.Report == "" {
		return r.report(w)
	}
	page, err := os.ReadFile(r.Report)
	if err == nil {
		_, err = w.Write(page)
	}
	return err
}

func runOf(o *run.Outcome, err error) (*Run, error) {
	if o == nil {
		return nil, err
	}
	return &Run{Result: o.Result, Datasets: o.Datasets, report: o.WriteReport}, err
}

// Solve optimizes the field, and verifies the result.
//
// If ctx is cancelled, the run has the best field so far, the status runtime.Interrupted and no
// error. A run that fails once its guess has been scored is returned beside its error.
func (p *Problem) Solve(ctx context.Context, o Options) (*Run, error) { return p.launch(ctx, o, false) }

// Eval is Solve without the search.
func (p *Problem) Eval(ctx context.Context, o Options) (*Run, error) { return p.launch(ctx, o, true) }

func (p *Problem) launch(ctx context.Context, o Options, evaluate bool) (*Run, error) {
	in, err := p.inputsFor(ctx, o, evaluate)
	if err != nil {
		return nil, err
	}
	options := o.resolve()
	options.InMemory = o.Out == "" && !o.Save
	return runOf(run.Launch(ctx, in, o.Out, options))
}

// Inspect says what to expect of solving the problem.
func (p *Problem) Inspect(ctx context.Context, o Options) (*runtime.Inspection, error) {
	in, err := p.inputsFor(ctx, o, false)
	if err != nil {
		return nil, err
	}
	return run.Inspect(ctx, in, o.Observer)
}

// Sweep solves the problem at each point of a grid of values, and always writes a folder, in
// which Open reads each point. Each of vary is NAME=a,b,c or NAME=first:last:count. A point
// that fails is no error. If ctx is cancelled, runtime.OpenSweep can carry on.
func (p *Problem) Sweep(ctx context.Context, vary []string, o Options, observer runtime.SweepObserver) (*runtime.SweepResult, error) {
	if o.Step != nil {
		return nil, errors.New("a sweep takes no Step function; give it a script")
	}
	in, err := p.inputsFor(ctx, o, false)
	if err != nil {
		return nil, err
	}
	options := o.resolve()
	s, err := sweep.New(ctx, in, o.Out, vary, options.Cores, observer)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.Run(ctx, options)
}

// Resume carries on with the run in a folder. Of the options it takes Step, Observer, NoVerify,
// Threads, and in Set the solve block's iterations, evaluations, minutes, tolerance, refine and starts.
func Resume(ctx context.Context, dir string, o Options) (*Run, error) {
	if o.Unknowns != nil || o.From != "" || o.Scripts != nil || o.Out != "" {
		return nil, errors.New("a resumed run keeps its field, its scripts and its folder")
	}
	if err := check(o.Set); err != nil {
		return nil, err
	}
	options := o.resolve()
	options.Sets = overridesOf(o.Set)
	outcome, err := run.Resume(ctx, dir, options)
	if err == nil && outcome.Status.Finished() && outcome.Datasets == nil { // it had finished before
		return Open(ctx, dir)
	}
	return runOf(outcome, err)
}

// Open reads the run in a folder, which may be under way, and changes nothing there.
// It propagates the run's field again for the datasets.
func Open(ctx context.Context, dir string) (*Run, error) { return runOf(run.Open(ctx, dir)) }

func (o Options) resolve() run.Options {
	return run.Options{Cores: run.Cores(o.Threads), Verify: !o.NoVerify, Observer: o.Observer, Step: o.Step}
}

// inputsFor returns the inputs of one run.
func (p *Problem) inputsFor(ctx context.Context, o Options, evaluate bool) (_ *inputs.Set, err error) {
	if err := check(o.Set); err != nil {
		return nil, err
	}
	if o.Unknowns != nil && o.From != "" {
		return nil, errors.New("both Unknowns and From give the field; give one of them")
	}
	in := override(p.inputs, o.Set)
	request := &in.Request
	request.Evaluate, request.Scripts, request.NoVerify = evaluate, slices.Clone(o.Scripts), o.NoVerify
	request.AsIs, request.Table = evaluate && (o.Unknowns != nil || o.From != ""), o.Table
	if o.Unknowns == nil {
		request.Guess, request.FromRun, err = run.GuessFile(o.From)
		return in, err
	}
	if len(o.Set) > 0 { // they may change the scales
		if p, err = p.With(ctx, o.Set...); err != nil {
			return nil, err
		}
	}
	request.Field, err = p.scorer.Field(o.Unknowns)
	return in, err
}

// Compare writes one HTML page with what differs in the problems of some run folders, their
// quantities side by side, and their pulses and spectra overlaid. It returns the page's path,
// which without a file is the first free comparisonN.html, and what had to be left out.
func Compare(ctx context.Context, file string, dirs ...string) (page string, warnings []string, err error) {
	return compare.Write(ctx, file, dirs)
}
