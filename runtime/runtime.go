// Package runtime carries a run or a sweep from start to end. It reads the inputs, drives
// the search and its scripts, keeps checkpoints, verifies the result and writes the
// run folder. It prints nothing: progress and warnings go to an Observer.
//
// This package resolves the options. The work is done under internal, where each of
// sweep, run, schedule, steering and job imports only those after it.
package runtime

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"hgc/numerics"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/run"
)

// Solve optimizes a problem, verifies the result, and writes a run folder.
//
// If ctx is cancelled, the best field so far is written, and the result has the status
// Interrupted and no error. A run that fails once its guess has been scored returns
// both an error and a result. Bad input leaves no folder behind.
func Solve(ctx context.Context, o Options) (*Result, error) { return launch(ctx, o, false) }

// Eval is Solve without the search: it scores the guess, or Options.Field.
func Eval(ctx context.Context, o Options) (*Result, error) { return launch(ctx, o, true) }

func launch(ctx context.Context, o Options, evaluate bool) (*Result, error) {
	in, err := o.inputs(evaluate)
	if err != nil {
		return nil, err
	}
	return run.ResultOf(run.Launch(ctx, in, o.Out, ResumeOptions{Threads: o.Threads, Observer: o.Observer}.resolve()))
}

// Resume carries on with the run in dir, from its last checkpoint and its own copy of
// the inputs. It returns what Solve would. A finished run is left as it is, unless
// o.Sets let it go further.
func Resume(ctx context.Context, dir string, o ResumeOptions) (*Result, error) {
	return run.ResultOf(run.Resume(ctx, dir, o.resolve()))
}

// Inspect checks a problem and its scripts, and says what to expect of solving it.
// It writes nothing.
func Inspect(ctx context.Context, o Options) (*Inspection, error) {
	in, err := o.inputs(false)
	if err != nil {
		return nil, err
	}
	return run.Inspect(ctx, in, o.Observer)
}

// IsRun reports whether dir is a run folder.
func IsRun(dir string) bool { return holds(dir, result.File) && inputs.In(dir) }

func holds(dir, file string) bool {
	_, err := os.Stat(filepath.Join(dir, file))
	return err == nil
}

// Version returns the version of hgc, or "devel" for a build that has none.
func Version() string { return result.Version() }

// Kernels names the kernels in use: avx512, avx2, neon or go.
func Kernels() string { return numerics.Kernels() }

// What a run or an inspection returns.
type (
	Result       = result.Result         // the content of result.json
	StartResult  = result.Start          // how one start ended
	Maximum      = result.Maximum        // one of those that a global search has found
	Status       = result.Status         // why a run ended
	Score        = numerics.Score        // what a field achieves
	Terms        = numerics.Terms        // the parts of J
	Verification = numerics.Verification // whether a score holds on a better discretization
	Check        = numerics.Check        // one part of a Verification
	KnobValue    = numerics.KnobValue    // how one knob is set
	Unit         = numerics.Unit         // a laboratory's unit for it
	Inspection   = numerics.Inspection   // what is known of a problem before it is solved
	BandInfo     = numerics.BandInfo     // the band of one block in an Inspection
)

// What a run tells while it works.
type (
	Observer = job.Observer // follows a run
	Stage    = job.Stage    // what a run is busy with
	Progress = job.Progress // how far it has come
	Message  = job.Message  // an error or a warning, with its place
	Messages = job.Messages // the error for faults in the user's input
)

// Misadjustment is the share of its scale by which a knob is set off, to find KnobValue.Fall.
const Misadjustment = numerics.Misadjustment

// Format is the version of the run folder's layout.
const Format = result.Format

// The statuses and the stages of a run.
const (
	Converged       = result.Converged
	IterationLimit  = result.IterationLimit
	TimeLimit       = result.TimeLimit
	EvaluationLimit = result.EvaluationLimit
	Stalled         = result.Stalled
	Infeasible      = result.Infeasible
	Stopped         = result.Stopped
	Interrupted     = result.Interrupted
	Failed          = result.Failed
	Evaluated       = result.Evaluated
	Pending         = result.Pending

	Searching = job.Searching
	Verifying = job.Verifying
)

// The verdicts of a Verification that has passed.
const (
	Verified = numerics.Verified
	Partial  = numerics.Partial
)

// TermMeaning explains a term of J, such as J_max, in a few words.
func TermMeaning(name string) string { return numerics.TermMeaning(name) }

// Watch returns a context for any function of this package, and something that may be asked at
// any time what is being computed under it. It fills the gaps between an Observer's calls.
func Watch(ctx context.Context) (context.Context, fmt.Stringer) { return numerics.Watch(ctx) }
