package runtime

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/sweep"
)

// A Sweep is a problem, the points at which to solve it, and the folder that holds a
// run for each. The runs are the only record of progress: the table and the report are
// made from them, so a sweep that is killed at any moment loses nothing of its own.
//
// Its methods must not be called at the same time.
type Sweep struct {
	dir   string
	plan  *sweep.Plan
	in    *inputs.Set
	voice *sweepVoice
	// folder is nil while the sweep is not locked. The tasks of a cluster never lock it.
	folder *folder.Folder
	// largest is the point that needs the most memory, once it has been prepared.
	largest *job
}

// A SweepObserver follows a sweep, as an Observer follows a run.
type SweepObserver struct {
	Progress func(SweepProgress)
	// Warning is called for the first few different warnings of the points.
	Warning func(Message)
	Log     io.Writer
}

// SweepProgress tells how far a sweep has come.
type SweepProgress struct {
	// Checking is set while the points are being checked; Done then counts those.
	Checking bool
	// Done counts the points that have ended, the Failed among them.
	Points, Done, Failed int
	// Waiting counts the tasks in a cluster's queue, and Reason says why they wait.
	Running, Waiting int
	Reason           string
	Seconds          float64
}

// NewSweep checks every point, and then makes the sweep's folder. Each of vary is
// NAME=a,b,c or NAME=first:last:count. o.Observer is not used.
func NewSweep(ctx context.Context, o Options, vary []string, observer SweepObserver) (*Sweep, error) {
	plan, err := sweep.NewPlan(vary)
	if err != nil {
		return nil, err
	}
	s := &Sweep{plan: plan, voice: newSweepVoice(observer)}
	if s.in, err = gather(o, false); err != nil {
		return nil, err
	}
	if err := s.check(ctx, cores(o.Threads)); err != nil {
		return nil, err
	}
	s.folder, err = folder.Create(o.Out, folder.Stem(o.File)+".sweep", func(f *folder.Folder) error {
		if err := s.in.Save(f); err != nil {
			return err
		}
		return plan.Save(f)
	})
	if err != nil {
		return nil, err
	}
	s.dir = s.folder.Dir()
	if err := errors.Join(s.folder.Harden(), s.writeTable(s.Result())); err != nil {
		s.folder.Discard()
		return nil, err
	}
	return s, nil
}

// IsSweep reports whether dir is the folder of a sweep.
func IsSweep(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, sweep.PlanFile))
	return err == nil
}

// OpenSweep reads the folder of a sweep.
func OpenSweep(dir string, observer SweepObserver) (*Sweep, error) {
	s := &Sweep{dir: filepath.Clean(dir), voice: newSweepVoice(observer)}
	var err error
	if s.plan, err = sweep.LoadPlan(s.dir); err != nil {
		return nil, err
	}
	if s.in, err = inputs.Load(s.dir); err != nil {
		return nil, err
	}
	return s, nil
}

// Dir returns the sweep's folder.
func (s *Sweep) Dir() string { return s.dir }

// Close lets other processes have the folder.
func (s *Sweep) Close() {
	if s.folder != nil {
		s.folder.Close()
		s.folder = nil
	}
}

// lock takes the folder, and reads what its last holder left in the plan.
func (s *Sweep) lock() error {
	if s.folder != nil {
		return nil
	}
	f, err := folder.Open(s.dir)
	if err != nil {
		return err
	}
	s.folder = f
	plan, err := sweep.LoadPlan(s.dir)
	if err == nil {
		s.plan = plan
	}
	return err
}

// pointDir returns the run folder of point i.
func (s *Sweep) pointDir(i int) string { return filepath.Join(s.dir, s.plan.Folder(i)) }

// prepared returns the job of the point that needs the most memory.
func (s *Sweep) prepared(ctx context.Context) (*job, error) {
	if s.largest != nil {
		return s.largest, nil
	}
	var err error
	s.largest, err = prepare(ctx, s.in.With(s.plan.Sets(s.plan.Largest)), newVoice(Observer{}))
	return s.largest, err
}

// extend checks the overrides of a resume, and adds them to the plan.
func (s *Sweep) extend(ctx context.Context, sets []string) error {
	if endsWith(s.plan.Later, sets) {
		return nil
	}
	j, err := s.prepared(ctx)
	if err != nil {
		return err
	}
	trial := *j
	if err := trial.addLater(ctx, s.plan.Later); err != nil {
		return err
	}
	starts := trial.problem.Settings().Starts
	if err := errors.Join(trial.addLater(ctx, sets), s.checkOverlap(j.program, sets)); err != nil {
		return err
	}
	if trial.problem.Settings().Starts < starts {
		return fmt.Errorf("the points have %d starts, and solve.starts can only be raised", starts)
	}
	s.plan.Later = trial.later
	return s.plan.Save(s.folder)
}

func endsWith(list, end []string) bool { return slices.Equal(end, list[max(0, len(list)-len(end)):]) }

// forEach calls do(0), … do(n−1) in order of starting, on that many workers. It starts
// no more calls once ctx is done or one has returned false.
func forEach(ctx context.Context, n, workers int, do func(int) bool) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(n, workers) {
		group.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				if !do(i) {
					next.Store(int64(n))
				}
			}
		})
	}
	group.Wait()
}

// shownWarnings is how many different warnings a sweep passes on.
const shownWarnings = 10

// A sweepVoice speaks to a SweepObserver for all the points, one call at a time.
type sweepVoice struct {
	*voice
	listener func(SweepProgress)
	heard    map[string]bool
}

func newSweepVoice(o SweepObserver) *sweepVoice {
	return &sweepVoice{voice: newVoice(Observer{Warning: o.Warning, Log: o.Log}), listener: o.Progress, heard: map[string]bool{}}
}

// update changes p and passes it on.
func (v *sweepVoice) update(p *SweepProgress, change func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	change()
	if v.listener != nil {
		v.listener(*p)
	}
}

// warnAt gives a warning with the place in the sweep where it first arose, if any.
func (v *sweepVoice) warnAt(place string, m Message) {
	v.mu.Lock()
	before := len(v.heard)
	if before <= shownWarnings {
		v.heard[m.Error()] = true
	}
	after := len(v.heard)
	v.mu.Unlock()
	switch {
	case after == before:
	case after > shownWarnings:
		v.notice(fmt.Sprintf("only the first %d warnings are shown; each point's %s has its own", shownWarnings, resultFile))
	default:
		v.warn(at(place, m))
	}
}

func at(place string, m Message) Message {
	if place != "" {
		m.Message = "for " + place + ": " + m.Message
	}
	return m
}
