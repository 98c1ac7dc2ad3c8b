package cli

import (
	"context"

	"hgc/runtime"
)

type resumeCmd struct {
	Dir string   `arg:"" complete:"folder" help:"The folder of a run or a sweep."`
	Set []string `sep:"none" placeholder:"NAME=EXPRESSION" help:"Change solve.iterations, solve.evaluations, solve.minutes, solve.tolerance or solve.starts. Repeats."`
	runFlags
	clusterFlags `group:"slurm"`
	Point        *int `group:"slurm" placeholder:"N" help:"Run just this point of a sweep, as a task of --slurm does."`
	Gather       bool `group:"slurm" help:"Run nothing, and bring a sweep's table and report up to date."`
}

func (*resumeCmd) Help() string {
	return `The folder holds all that is needed, and may have moved. Of a sweep, only the points that have not finished are run.

Examples:

	hgc resume hcl.run1
	hgc resume hcl.run1 --set solve.iterations=5000
	hgc resume hcl.sweep1 --slurm --wait -- --time=4:00:00`
}

func (c *resumeCmd) run(ctx context.Context, a *app) error {
	threads, err := c.threads()
	if err != nil {
		return err
	}
	if err := checkAssignments("--set", "EXPRESSION", c.Set); err != nil {
		return err
	}
	c.Set = c.withRefine(c.Set)
	o := runtime.ResumeOptions{Sets: c.Set, Threads: threads, NoVerify: c.NoVerify}
	if runtime.IsSweep(c.Dir) {
		return c.resumeSweep(ctx, a, o)
	}
	if runtime.IsRun(c.Dir) && (c.Slurm || c.Wait || c.Point != nil || c.Gather) {
		return usagef("--slurm, --wait, --point and --gather are for a sweep, and %s is a single run", c.Dir)
	}
	o.Observer = a.observer(c.Quiet)
	result, err := runtime.Resume(ctx, c.Dir, o)
	return a.finishRun(result, err, &c.runFlags)
}

func (c *resumeCmd) resumeSweep(ctx context.Context, a *app, o runtime.ResumeOptions) error {
	switch {
	case c.Gather && (c.Slurm || c.Point != nil || len(c.Set) > 0 || c.Threads != nil || c.NoVerify):
		return usagef("--gather runs nothing, so it takes no --slurm, --point, --set, --threads or --no-verify")
	case c.Point != nil && (c.Slurm || len(c.Set) > 0):
		return usagef("--point runs one point here as the sweep has it, so it takes no --slurm or --set")
	}
	cluster, err := c.cluster(a, &c.runFlags)
	if err != nil {
		return err
	}
	s, err := runtime.OpenSweep(c.Dir, a.sweepObserver(c.Quiet))
	if err != nil {
		return err
	}
	defer s.Close()
	switch {
	case c.Point != nil:
		o.Observer = a.observer(c.Quiet)
		result, err := s.RunPoint(ctx, *c.Point, o)
		if err == nil && ctx.Err() == nil && result.Status == runtime.Interrupted {
			if a.stderr.Clear(); c.JSON {
				return a.printJSON(result)
			}
			a.heading("The point is halfway. The last of its neighbours to get as far will finish it.")
			return nil
		}
		return a.finishRun(result, err, &c.runFlags)
	case c.Gather:
		result, err := s.Gather()
		return a.finishSweep(ctx, result, err, &c.runFlags)
	}
	return a.runOrSubmit(ctx, s, o, cluster, c.Wait, &c.runFlags)
}
