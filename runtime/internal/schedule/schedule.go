// Package schedule shares the cores among the starts of a run, and keeps its checkpoint.
// Run takes the starts as far as their share of the budget goes, and a Tracker records them.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"hgc/numerics"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/steering"
)

// next returns the starts that go on now, and the evaluations that each may have made when it
// stops. The starts share the budget evenly, and what one leaves goes to the others. So the
// last share depends only on what each start needs, and not on the order in which they ran.
func (all Standings) next(budget int) (starts []int, share int) {
	open := func(e *Entry) bool { return e.Status == "" || e.Status == result.EvaluationLimit }
	share = budget
	if budget != numerics.Unlimited {
		share = sort.Search(budget, func(share int) bool {
			var sum int64
			for i := range all {
				if spent := all[i].Progress.Evaluations; open(&all[i]) {
					sum += int64(max(spent, share+1))
				} else {
					sum += int64(spent)
				}
			}
			return sum > int64(budget)
		})
	}
	for i := range all {
		if e := &all[i]; e.Status == "" || open(e) && e.Allowed < share {
			starts = append(starts, i+1)
		}
	}
	return starts, share
}

// turn is how long a start keeps a core that another is waiting for.
const turn = 10 * time.Millisecond

// A pool runs as many starts at once as there are cores. So that no core idles through
// the last long start, the last few are all let in and take turns.
type pool struct {
	*Tracker
	cores  int
	share  int                 // the evaluations that a start may have made
	fit    int                 // how many searches the memory holds
	width  int                 // how many run at once
	free   *semaphore.Weighted // the cores
	active atomic.Int32
}

// Run searches until every start has ended. It returns the error that ended it early.
func Run(ctx context.Context, t *Tracker, cores int) error {
	t.timer = newTimer(t.Interval, t.Began)
	for again := false; ; again = true {
		starts, share := t.Standings().next(t.Job.Problem.Settings().Evaluations)
		if len(starts) == 0 {
			return nil
		}
		if again { // a start goes on from its saved state
			if err := t.Save(); err != nil {
				return err
			}
		}
		if err := (&pool{Tracker: t, cores: cores, share: share}).runAll(ctx, starts); err != nil {
			return err
		}
	}
}

func (p *pool) runAll(ctx context.Context, starts []int) error {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	fit := p.Memory.Fitting(p.Job.Problem.SearchBytes(), 2*p.cores)
	width := min(p.cores, fit)
	if width < min(p.cores, len(starts)) {
		fmt.Fprintf(p.Job.Notify, "The memory has room for only %d of the starts at a time.\n", width)
	}
	p.fit, p.width = fit, min(width, len(starts))
	p.free = semaphore.NewWeighted(int64(width))
	room := semaphore.NewWeighted(int64(width))
	var group sync.WaitGroup
	for i, n := range starts {
		extra := width > 1 && i >= width && len(starts)-i <= fit-width
		if !extra && room.Acquire(ctx, 1) != nil {
			break
		}
		p.active.Add(1)
		group.Go(func() {
			if err := p.run(ctx, n); err != nil {
				abort(err)
			}
			p.active.Add(-1)
			if !extra {
				room.Release(1)
			}
		})
	}
	group.Wait()
	return context.Cause(ctx)
}

// run takes start n to its end, and records how it ended. It returns only the errors that end the whole run.
func (p *pool) run(ctx context.Context, n int) error {
	if p.free.Acquire(ctx, 1) != nil {
		return nil
	}
	defer p.free.Release(1)
	c := steering.New(p.Job, n)
	if n > 1 && (p.budget(c).Seconds <= 0 && p.skip(n, result.TimeLimit) || p.share == 0 && p.skip(n, result.EvaluationLimit)) {
		return nil
	}
	err := job.Recover(func() error { return p.advance(ctx, c, n) })
	if _, unsaved := errors.AsType[FolderError](err); unsaved || err == nil {
		return err
	}
	if c.Begun() {
		c.End("", "")
		if saved := c.Snapshot(); saved != nil {
			p.keep(n, saved)
		}
		p.Post(n, c.Update())
	}
	if ctx.Err() != nil {
		return nil
	}
	if errors.Is(err, steering.ErrWaiting) {
		return err
	}
	p.fail(n, err)
	if _, fatal := errors.AsType[steering.ScriptError](err); fatal {
		return err
	}
	return nil
}

func (p *pool) budget(c *steering.Start) steering.Budget {
	return steering.Budget{Evaluations: p.share, Seconds: 60*c.Problem.Settings().Minutes - p.Seconds()}
}

// advance takes a start from its checkpoint or its first field to its end.
func (p *pool) advance(ctx context.Context, c *steering.Start, n int) error {
	c.Cores(p.cores/max(p.width, int(p.active.Load())), p.fit)
	if err := p.open(ctx, c, n); err != nil {
		return err
	}
	saves, since := newTimer(p.Interval, p.Began), time.Now()
	for {
		p.show(c, n)
		if c.Status != "" {
			if again, err := c.Conclude(ctx, p.budget(c)); err != nil {
				return err
			} else if again {
				continue
			}
			return p.settle(ctx, c, n)
		}
		if saves.due() {
			if err := saves.do(func() error { return p.saveStart(n, c.Snapshot()) }); err != nil {
				return err
			}
		}
		if time.Since(since) > turn {
			p.free.Release(1)
			_ = p.free.Acquire(context.WithoutCancel(ctx), 1) // cannot fail
			since = time.Now()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		c.Cores(p.cores/int(p.active.Load()), p.fit)
		if err := c.Step(ctx, p.budget(c)); err != nil {
			return err
		}
	}
}

func (p *pool) open(ctx context.Context, c *steering.Start, n int) error {
	saved, err := p.restore(n)
	switch {
	case err != nil:
		return FolderError{err}
	case saved == nil && n == 1:
		return c.Begin(ctx, p.Job.Guess)
	case saved == nil:
		return c.Begin(ctx, c.Problem.Start(n))
	}
	err = c.Restore(ctx, saved)
	if _, scripted := errors.AsType[steering.ScriptError](err); err == nil || scripted || ctx.Err() != nil {
		return err
	}
	if p.Store.Folder == nil {
		return err
	}
	return FolderError{p.Store.Misfit(n, err)}
}

// show tells the tracker and the observer where a start stands.
func (p *pool) show(c *steering.Start, n int) {
	standing := c.Update()
	standing.Status, standing.Reason = "", "" // until it has settled
	p.Post(n, standing)
	if n == 1 {
		p.Job.Notify.Notice(standing.Notices...)
	}
	p.Job.Notify.Progress(func() job.Progress { return p.Progress(job.Searching, n) })
}

// settle checks the time step of a start that has ended, and records it. After an
// error, the last checkpoint leads to the same end again.
func (p *pool) settle(ctx context.Context, c *steering.Start, n int) error {
	saved := c.Snapshot()
	if err := c.Settle(ctx); err != nil {
		if saved.Status == result.IterationLimit || saved.Status == result.TimeLimit || saved.Status == result.EvaluationLimit {
			saved.Status = ""
			p.keep(n, saved)
		}
		return err
	}
	saved.Standing = c.Update()
	p.keep(n, saved)
	p.Post(n, saved.Standing)
	return p.saveIfDue()
}
