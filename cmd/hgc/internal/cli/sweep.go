package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	goruntime "runtime"
	"slices"
	"strings"

	"hgc/runtime"
)

type sweepCmd struct {
	problemFlags
	Vary []string `required:"" sep:"none" placeholder:"NAME=VALUES" help:"The values of a name: a,b,c or first:last:count. Several multiply."`
	scriptFlags
	outFlags
	runFlags
	clusterFlags `group:"slurm"`
}

type clusterFlags struct {
	Slurm bool `help:"Submit the points as a job array. Whatever follows -- goes to sbatch."`
	Wait  bool `help:"Stay, and show progress until the jobs have ended."`
}

func (*sweepCmd) Help() string {
	return `Every point is checked before the first one starts. The results go to NAME.sweep1, NAME.sweep2, …: a run folder for each point, sweep.csv and report.html.

Examples:

	hgc sweep hcl.hgc --vary L=15,17,19
	hgc sweep hcl.hgc --vary 'T=200 fs:400 fs:5' --vary forbidden.gamma=0.1,1
	hgc sweep hcl.hgc --vary L=10:19:10 --slurm -- --time=30 --partition=short`
}

func (c *sweepCmd) run(ctx context.Context, a *app) error {
	o, err := runOptions(&c.problemFlags, c.outFlags, &c.runFlags, "")
	if err != nil {
		return err
	}
	if err := checkAssignments("--vary", "a,b,c", c.Vary); err != nil {
		return err
	}
	cluster, err := c.cluster(a, &c.runFlags)
	if err != nil {
		return err
	}
	o.Scripts = c.Script
	a.warnIneffective(o, true)
	s, err := runtime.NewSweep(ctx, o, c.Vary, a.sweepObserver(c.Quiet))
	if err != nil {
		return err
	}
	defer s.Close()
	if !c.Quiet {
		fmt.Fprintf(a.stderr, "Writing to %s\n", s.Dir())
	}
	return a.runOrSubmit(ctx, s, runtime.ResumeOptions{Threads: o.Threads}, cluster, c.Wait, &c.runFlags)
}

// cluster checks the flags, and returns where the points go, or nil to run them here.
func (c *clusterFlags) cluster(a *app, f *runFlags) (*runtime.Cluster, error) {
	switch {
	case !c.Slurm && c.Wait:
		return nil, usagef("--wait waits for the jobs of --slurm, which is not given")
	case !c.Slurm:
		return nil, nil
	case f.Strict && !c.Wait:
		return nil, usagef("--strict needs the results; with --slurm, add --wait")
	}
	cluster, err := runtime.NewCluster(a.sbatch)
	if err != nil {
		return nil, usageError{err}
	}
	return cluster, cluster.Available()
}

// runOrSubmit runs or submits what a sweep is missing.
func (a *app) runOrSubmit(ctx context.Context, s *runtime.Sweep, o runtime.ResumeOptions, cluster *runtime.Cluster, wait bool, f *runFlags) error {
	a.saving.Store(true)
	if cluster == nil {
		// With a small heap the collector runs many times for each point's report, and
		// takes a sixth of the time of a sweep of quick points.
		ballast := make([]byte, 16<<20)
		defer goruntime.KeepAlive(ballast)
		result, err := s.Run(ctx, o)
		return a.finishSweep(ctx, result, err, f)
	}
	jobs, err := s.Submit(ctx, cluster, o)
	a.saving.Store(false)
	if err != nil {
		return err
	}
	if len(jobs.IDs) > 0 {
		if !wait {
			return a.printQueued(s, jobs, f)
		}
		if !f.Quiet {
			fmt.Fprintln(a.stderr, queued(jobs))
		}
		if err := s.Wait(ctx); err != nil {
			fmt.Fprintf(a.stderr, "The jobs go on. To end them: %s\n", jobs.Cancel)
			return err
		}
	}
	result, err := s.Gather()
	return a.finishSweep(ctx, result, err, f)
}

func queued(jobs runtime.ClusterJobs) string {
	verb := "Submitted"
	if jobs.Earlier {
		verb = "Still in the queue:"
	}
	text := fmt.Sprintf("%s %s (jobs %s; the last gathers the results).", verb, count(jobs.Points, "point"), strings.Join(jobs.IDs, ", "))
	if jobs.PerTask > 1 {
		text += fmt.Sprintf(" The queue has no room for a task for each, so a task runs up to %d in turn, within one --time.", jobs.PerTask)
	}
	return text
}

// printQueued names the submitted jobs, when --wait is not given.
func (a *app) printQueued(s *runtime.Sweep, jobs runtime.ClusterJobs, f *runFlags) error {
	result := s.Result()
	if f.JSON {
		result.Jobs = jobs.IDs
		return a.printJSON(result)
	}
	a.heading(queued(jobs))
	fmt.Fprintf(a.stdout, "You can log out. To follow them: hgc resume %s --slurm --wait\n\n", shellWord(s.Dir()))
	fmt.Fprintf(a.stdout, "Report, once they have ended: %s\n", result.Report)
	return nil
}

func (a *app) sweepObserver(quiet bool) runtime.SweepObserver {
	o := runtime.SweepObserver{Warning: a.show, Log: a.stderr}
	if !quiet {
		o.Progress = func(p runtime.SweepProgress) {
			if !p.Checking || p.Seconds > 1 { // a quick check needs no mention
				a.progress(sweepProgressLine(p), p.Seconds)
			}
		}
	}
	return o
}

func sweepProgressLine(p runtime.SweepProgress) string {
	if p.Checking {
		return fmt.Sprintf("%d/%d points checked  %s", p.Done, p.Points, elapsed(p.Seconds))
	}
	line := fmt.Sprintf("%d/%d points done  %d running", p.Done, p.Points, p.Running)
	if p.Failed > 0 {
		line += fmt.Sprintf("  %d failed", p.Failed)
	}
	if p.Waiting > 0 {
		line += fmt.Sprintf("  %d waiting", p.Waiting)
	}
	if p.Reason != "" {
		line += " (" + p.Reason + ")"
	}
	return line + "  " + elapsed(p.Seconds)
}

// finishSweep prints what came of a sweep, and returns the error that sets the exit status.
func (a *app) finishSweep(ctx context.Context, r *runtime.SweepResult, err error, f *runFlags) error {
	a.stderr.Clear()
	if r == nil {
		return err
	}
	if f.JSON {
		err = errors.Join(err, a.printJSON(r))
	} else {
		a.summarizeSweep(r)
	}
	n := tally(r)
	switch {
	case err != nil:
		return err
	case n.missing > 0 && ctx.Err() != nil:
		return exitInterrupted
	case n.missing+n.failed > 0:
		return fmt.Errorf("%d of %s did not finish; %s says why", n.missing+n.failed, count(len(r.Points), "point"), r.Table)
	case f.Strict && n.infeasible > 0:
		a.printError(fmt.Errorf("%s could not meet the bounds, and --strict is set", count(n.infeasible, "point")))
		return exitUnverified
	case f.Strict && n.passed < len(r.Points):
		a.printError(fmt.Errorf("%s did not pass verification, and --strict is set", count(len(r.Points)-n.passed, "point")))
		return exitUnverified
	}
	return nil
}

// A sweepTally counts a sweep's points by what became of them.
type sweepTally struct{ finished, failed, missing, passed, failedChecks, infeasible int }

func tally(r *runtime.SweepResult) (n sweepTally) {
	for _, p := range r.Points {
		switch {
		case p.Status.Finished():
			n.finished++
		case p.Status == runtime.Failed:
			n.failed++
		default:
			n.missing++
		}
		if p.Status == runtime.Infeasible {
			n.infeasible++
		}
		switch p.Verdict() {
		case "passed", "partial":
			n.passed++
		case "failed":
			n.failedChecks++
		}
	}
	return n
}

// shownPoints is the most rows that a summary lists.
const shownPoints = 20

func (a *app) summarizeSweep(r *runtime.SweepResult) {
	out, n := a.stdout, tally(r)
	a.heading(fmt.Sprintf("%d of %s finished.", n.finished, count(len(r.Points), "point")))
	fmt.Fprintln(out)

	shown := r.Points
	if len(shown) > shownPoints {
		fmt.Fprintln(out, "The best:")
		shown = slices.DeleteFunc(slices.Clone(shown), func(p runtime.SweepPoint) bool { return p.Score == nil })
		slices.SortStableFunc(shown, func(p, q runtime.SweepPoint) int { return cmp.Compare(q.J, p.J) })
		shown = shown[:min(len(shown), shownPoints/2)]
	}
	bounds := boundColumns(shown)
	rows := [][]string{slices.Concat([]string{"folder"}, r.Varied, []string{"status", " J"}, bounds.head(), []string{"verification"})}
	for _, p := range shown {
		j, verdict := "", "not checked"
		if p.Running {
			p.Status = "running"
		}
		if p.Verification != nil {
			verdict = string(p.Verification.Verdict)
		}
		if p.Score != nil {
			j = signed(p.J)
		}
		rows = append(rows, slices.Concat([]string{p.Folder}, p.Values, []string{string(p.Status), j}, bounds.cells(p), []string{verdict}))
	}
	columns(out, "  ", rows)
	fmt.Fprintln(out)

	if i := slices.IndexFunc(r.Points, func(p runtime.SweepPoint) bool { return p.Status == runtime.Failed }); i >= 0 {
		fmt.Fprintf(out, "%s failed. In %s: %s\n", count(n.failed, "point"), r.Points[i].Folder, r.Points[i].Reason)
	}
	if n.failedChecks > 0 {
		fmt.Fprintf(out, "%s failed verification; each one's own report says what to change.\n", count(n.failedChecks, "point"))
	}
	if n.missing > 0 {
		fmt.Fprintf(out, "To run the rest: hgc resume %s\n", shellWord(r.Dir))
	}
	if r.Best != "" {
		fmt.Fprintf(out, "Best:   %s, copied to %s\n", r.Best, r.BestCopy)
	}
	fmt.Fprintf(out, "Table:  %s\nReport: %s\n", r.Table, r.Report)
}
