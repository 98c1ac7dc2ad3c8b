package runtime

import (
	"context"

	"hgc/runtime/internal/run"
	"hgc/runtime/internal/slurm"
	"hgc/runtime/internal/sweep"
)

// What a sweep tells and returns.
type (
	SweepObserver = sweep.Observer // follows a sweep
	SweepProgress = sweep.Progress // how far it has come
	SweepResult   = sweep.Result   // the state of every point
	SweepPoint    = sweep.Point    // a row of sweep.csv
	ClusterJobs   = sweep.Jobs     // the jobs that run the missing points
)

// A Sweep is a problem, the points at which to solve it, and the folder that holds a
// run for each. Its methods must not be called at the same time.
type Sweep struct{ s *sweep.Sweep }

// NewSweep checks every point, and then makes the sweep's folder. Each of vary is
// NAME=a,b,c or NAME=first:last:count. o.Observer is not used.
func NewSweep(ctx context.Context, o Options, vary []string, observer SweepObserver) (*Sweep, error) {
	in, err := o.inputs(false)
	if err != nil {
		return nil, err
	}
	return wrap(sweep.New(ctx, in, o.Out, vary, run.Cores(o.Threads), observer))
}

// OpenSweep reads the folder of a sweep.
func OpenSweep(dir string, observer SweepObserver) (*Sweep, error) {
	return wrap(sweep.Open(dir, observer))
}

func wrap(s *sweep.Sweep, err error) (*Sweep, error) {
	if err != nil {
		return nil, err
	}
	return &Sweep{s}, nil
}

// IsSweep reports whether dir is the folder of a sweep.
func IsSweep(dir string) bool { return holds(dir, sweep.PlanFile) }

// Dir returns the sweep's folder.
func (s *Sweep) Dir() string { return s.s.Dir() }

// Close lets other processes have the folder.
func (s *Sweep) Close() { s.s.Close() }

// Result reads the points' results as they stand.
func (s *Sweep) Result() *SweepResult { return s.s.Result() }

// Gather writes the table and the report from the points' results as they stand.
func (s *Sweep) Gather() (*SweepResult, error) { return s.s.Gather() }

// Run solves the points that have not finished, and gathers them. A point that fails is
// no error. When ctx ends, the running points are saved. o.Observer is not used.
func (s *Sweep) Run(ctx context.Context, o ResumeOptions) (*SweepResult, error) {
	return s.s.Run(ctx, o.resolve())
}

// RunPoint solves or resumes one point, numbered from 1. Other processes may run other
// points meanwhile. o.Sets is not used.
func (s *Sweep) RunPoint(ctx context.Context, number int, o ResumeOptions) (*Result, error) {
	return s.s.RunPoint(ctx, number, o.resolve())
}

// Submit queues the points that have not finished, unless they are in the queue. Each
// asks for o.Threads cores, or else for what the cluster gives. o.Observer is not used.
func (s *Sweep) Submit(ctx context.Context, c *Cluster, o ResumeOptions) (ClusterJobs, error) {
	resolved := o.resolve()
	resolved.Cores = o.Threads // of a node, not of this machine
	return s.s.Submit(ctx, c.options, resolved)
}

// Wait returns when the submitted jobs have ended. If ctx ends first, they go on.
func (s *Sweep) Wait(ctx context.Context) error { return s.s.Wait(ctx) }

// A Cluster is the Slurm that sbatch reaches, with a user's options for it. The jobs
// run the calling program as "resume --point N" and "resume --gather", as hgc has them.
type Cluster struct{ options slurm.Options }

// NewCluster checks the arguments that are to be passed on to sbatch.
func NewCluster(sbatch []string) (*Cluster, error) {
	options, err := slurm.ParseOptions(sbatch)
	return &Cluster{options}, err
}

// Available returns an error if this machine cannot submit jobs.
func (*Cluster) Available() error { return slurm.Available() }
