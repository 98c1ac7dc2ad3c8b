package cli

import (
	"context"
	"fmt"

	"hgc/runtime"
)

type solveCmd struct {
	problemFlags
	scriptFlags
	outFlags
	runFlags
}

func (*solveCmd) Help() string {
	return `The results go to NAME.run1, NAME.run2, … in the current folder. Ctrl-C saves the best field so far, and "hgc resume" carries on from there.

Examples:

	hgc solve hcl.hgc
	hgc solve hcl.hgc --set 'T=300 fs' --set solve.starts=8
	hgc solve hcl.hgc --set solve.method=global --set solve.minutes=5
	hgc solve hcl.hgc --guess hcl.run1 --set grid.points=64
	hgc solve atom.hgc --script anneal-gamma --out annealed`
}

func (c *solveCmd) run(ctx context.Context, a *app) error {
	o, err := runOptions(&c.problemFlags, c.outFlags, &c.runFlags, "")
	if err != nil {
		return err
	}
	o.Scripts, o.Observer = c.Script, a.observer(c.Quiet)
	a.warnIneffective(o, true)
	result, err := runtime.Solve(ctx, o)
	return a.finishRun(result, err, &c.runFlags)
}

type evalCmd struct {
	problemFlags
	Field string `placeholder:"PATH" complete:"file" help:"Score this spectrum, pulse or run folder as it is, with no constraint imposed."`
	outFlags
	runFlags
}

func (*evalCmd) Help() string {
	return `It verifies the score and writes a run folder with a report, as "hgc solve" does.

Examples:

	hgc eval hcl.hgc
	hgc eval hcl.hgc --field hcl.run1 --set grid.points=128
	hgc eval hcl.hgc --field measured.dat --columns 't[fs],field[V/nm]'`
}

func (c *evalCmd) run(ctx context.Context, a *app) error {
	o, err := runOptions(&c.problemFlags, c.outFlags, &c.runFlags, c.Field)
	if err != nil {
		return err
	}
	o.Observer = a.observer(c.Quiet)
	a.warnIneffective(o, false)
	result, err := runtime.Eval(ctx, o)
	return a.finishRun(result, err, &c.runFlags)
}

// observer shows a run's progress, warnings and scripts' output.
func (a *app) observer(quiet bool) runtime.Observer {
	o := runtime.Observer{Warning: a.show, Log: a.stderr, Opened: func(dir string) {
		a.saving.Store(true)
		if !quiet {
			fmt.Fprintf(a.stderr, "Writing to %s\n", dir)
		}
	}}
	if !quiet {
		o.Progress = func(p runtime.Progress) {
			if p.Stage == runtime.Verifying {
				a.stderr.Stage("Verifying, and writing the report…")
			} else {
				a.stderr.Progress(progressLine(p))
			}
		}
	}
	return o
}

// progressLine puts first what a narrow terminal should keep.
func progressLine(p runtime.Progress) string {
	if p.Method == "global" {
		spent := count(p.Evaluations, "evaluation")
		if p.Budget > 0 {
			spent = fmt.Sprintf("evaluation %d/%d", p.Evaluations, p.Budget)
		}
		return fmt.Sprintf("%s  best J = %.7g  %s", spent, p.J, elapsed(p.Seconds))
	}
	if p.Starts > 1 {
		return fmt.Sprintf("%d/%d starts done  best J = %.6g  %s  start %d: iteration %d, J = %.6g",
			p.Finished, p.Starts, p.Best, elapsed(p.Seconds), p.Start, p.Iteration, p.J)
	}
	line := fmt.Sprintf("iteration %d/%d  J = %.7g  %s", p.Iteration, p.Iterations, p.J, elapsed(p.Seconds))
	if p.Iteration > 0 {
		line += fmt.Sprintf("  change %.1e", p.Change)
	}
	if p.Method == "relaxation" {
		return line + fmt.Sprintf("  K = %.3g", p.K)
	}
	return line + "  " + count(p.Evaluations, "evaluation")
}

// finishRun prints what came of a run, and returns the error that sets the exit status.
func (a *app) finishRun(r *runtime.Result, err error, f *runFlags) error {
	a.stderr.Clear()
	if r == nil {
		return err
	}
	if err != nil {
		err = a.reportError(err, "hgc")
	}
	if f.JSON {
		text, err := r.JSON()
		if err != nil {
			return err
		}
		a.stdout.Document(text)
	} else {
		a.summarize(r)
	}
	switch {
	case err != nil:
		return err
	case r.Status == runtime.Interrupted:
		return exitInterrupted
	case f.Strict && r.Status == runtime.Infeasible:
		a.printError(fmt.Errorf("a bound is not met, and --strict is set"))
		return exitUnverified
	case f.Strict && r.Verification == nil:
		a.printError(fmt.Errorf("--strict cannot pass a run that was not verified; score it with: hgc eval FILE --field %s", shellWord(r.Dir)))
		return exitUnverified
	case f.Strict && !r.Verification.Passed:
		a.printError(fmt.Errorf("verification failed, and --strict is set"))
		return exitUnverified
	}
	return nil
}
