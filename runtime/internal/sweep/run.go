package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/run"
)

// refreshPause is the least time between two updates of a running sweep's table and report.
const refreshPause = 30 * time.Second

// Run solves the points that have not finished, side by side, and then writes the table
// and the report. A point that fails does not stop the others, and is no error. When ctx
// ends, the running points are saved.
func (s *Sweep) Run(ctx context.Context, o run.Options) (*Result, error) {
	if err := s.lock(); err != nil {
		return nil, err
	}
	if jobs := s.queued(ctx); jobs.Points > 0 {
		return nil, s.stillQueued(jobs)
	}
	if err := s.extend(ctx, o.Sets); err != nil {
		return nil, err
	}
	var unshared error
	missing := s.missing()
	if len(missing) > 0 {
		j, err := s.prepared(ctx)
		if err != nil {
			return nil, err
		}
		var workers int
		workers, o.Memory = o.Memory.Share(j.Problem.SearchBytes(), min(len(missing), o.Cores))
		unshared = s.runAll(ctx, missing, workers, o)
	}
	r, err := s.Gather()
	return r, errors.Join(unshared, err)
}

func (s *Sweep) runAll(ctx context.Context, points []int, workers int, o run.Options) error {
	progress := Progress{Points: s.plan.Size(), Done: s.plan.Size() - len(points)}
	began := time.Now()
	refreshed := began
	update := func(change func()) {
		s.notify.update(&progress, func() {
			progress.Seconds = time.Since(began).Seconds()
			change()
		})
	}
	stillWorking := func(job.Progress) { update(func() {}) }
	forEach(ctx, len(points), workers, func(k int) bool {
		i, o := points[k], o
		// Cores that no point claims go to the points' starts and checks.
		o.Cores, o.Observer = o.Cores/workers, s.observerOf(i, stillWorking)
		update(func() { progress.Running++ })
		_, err := s.solve(ctx, i, o)
		if errors.Is(err, folder.ErrBusy) {
			s.notify.warnAt("", job.Message{Diagnostic: ir.Diagnostic{Message: err.Error()}})
		}
		if ctx.Err() != nil {
			return false
		}
		refresh := false
		update(func() {
			progress.Running--
			progress.Done++
			if err != nil {
				progress.Failed++
			}
			if refresh = time.Since(refreshed) > refreshPause; refresh {
				refreshed = time.Now()
			}
		})
		if refresh {
			_, _ = s.Gather() // a fault that lasts is reported by the last one
		}
		return true
	})
	progress.Running, o.Observer.Progress = 1, stillWorking
	return s.shareFields(ctx, o)
}

// observerOf passes on what point i has to say.
func (s *Sweep) observerOf(i int, progress func(job.Progress)) job.Observer {
	return job.Observer{
		Progress: progress,
		Warning:  func(m job.Message) { s.notify.warnAt(s.plan.Describe(i), s.asVaried(m)) },
		Log:      &prefixer{out: s.notify, prefix: s.plan.Folder(i) + ": "},
	}
}

// RunPoint solves or resumes one point, numbered from 1, with the overrides that the
// sweep has. Other processes may run other points meanwhile. The last of them to end also
// shares the fields along a varied bound. o.Sets is not used.
func (s *Sweep) RunPoint(ctx context.Context, number int, o run.Options) (*result.Result, error) {
	if number < 1 || number > s.plan.Size() {
		return nil, fmt.Errorf("there is no point %d; those of %s count from 1 to %d", number, s.dir, s.plan.Size())
	}
	res, err := s.solve(ctx, number-1, o)
	if res == nil || !slices.ContainsFunc(res.Quantities, func(q numerics.Quantity) bool { return q.Bound != nil }) {
		return res, err
	}
	err = errors.Join(err, s.shareFields(ctx, o))
	if now, unread := result.Read(s.pointDir(number - 1)); unread == nil {
		res = now
	}
	return res, err
}

func (s *Sweep) solve(ctx context.Context, i int, o run.Options) (*result.Result, error) {
	if s.plan.Global && s.plan.Neighbours(i) != nil {
		return s.runWithNeighbours(ctx, i, o)
	}
	return s.runPoint(ctx, i, o)
}

// runPoint solves or resumes point i, and keeps an error that its result could not record.
func (s *Sweep) runPoint(ctx context.Context, i int, o run.Options) (*result.Result, error) {
	dir := s.pointDir(i)
	_ = os.Remove(dir + failureSuffix)
	o.Sets, o.ScoreIfFixed = s.plan.Later, true
	res, err := solvePoint(ctx, s.in.With(s.plan.Sets(i)), dir, o)
	if err != nil && ctx.Err() == nil && !errors.Is(err, folder.ErrBusy) && (res == nil || res.Status != result.Failed) {
		if os.WriteFile(dir+failureSuffix, []byte(err.Error()+"\n"), 0o666) != nil {
			s.notify.warnAt(s.plan.Describe(i), job.Message{Diagnostic: ir.Diagnostic{Message: err.Error()}})
		}
	}
	return res, err
}

// solvePoint solves in into dir, or resumes the run that is there.
func solvePoint(ctx context.Context, in *inputs.Set, dir string, o run.Options) (*result.Result, error) {
	if !inputs.In(dir) {
		r, err := run.Create(ctx, in, dir, o)
		if err == nil {
			defer r.Folder.Close()
			return run.ResultOf(r.Complete(ctx))
		}
		if !inputs.In(dir) { // or else another process was quicker
			return nil, err
		}
	}
	return run.ResultOf(run.Resume(ctx, dir, o))
}

// A prefixer marks each line of a point's scripts with the point's name.
type prefixer struct {
	out     io.Writer
	prefix  string
	midLine bool
}

func (p *prefixer) Write(text []byte) (int, error) {
	var marked []byte
	for line := range strings.Lines(string(text)) {
		if !p.midLine {
			marked = append(marked, p.prefix...)
		}
		marked, p.midLine = append(marked, line...), !strings.HasSuffix(line, "\n")
	}
	_, err := p.out.Write(marked)
	return len(text), err
}
