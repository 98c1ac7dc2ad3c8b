package runtime

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
)

// turn is how long a start keeps a core that another is waiting for.
const turn = 10 * time.Millisecond

// A crew shares the cores among the starts.
//
// As many starts run as there are cores. So that no core idles through the last long
// start, the last few are all let in and take turns, and thus end at about one time.
type crew struct {
	threads int
	cores   *semaphore.Weighted
	active  atomic.Int32
}

// search runs the numbered starts to their ends. It returns the error that ended all.
func (r *run) search(ctx context.Context, numbers []int) error {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	fit := fitting(r.problem, 2*r.threads)
	width := min(r.threads, fit)
	if width < min(r.threads, len(numbers)) {
		fmt.Fprintf(r.voice, "The memory has room for only %d of the starts at a time.\n", width)
	}
	c := &crew{threads: r.threads, cores: semaphore.NewWeighted(int64(width))}
	room := semaphore.NewWeighted(int64(width))
	var group sync.WaitGroup
	for i, n := range numbers {
		extra := width > 1 && i >= width && len(numbers)-i <= fit-width
		if !extra && room.Acquire(ctx, 1) != nil {
			break
		}
		c.active.Add(1)
		group.Go(func() {
			if err := r.drive(ctx, n, c); err != nil {
				abort(err)
			}
			c.active.Add(-1)
			if !extra {
				room.Release(1)
			}
		})
	}
	group.Wait()
	return context.Cause(ctx)
}

// drive runs start n, and leaves it with the ledger. It returns only the errors that
// end the whole run.
func (r *run) drive(ctx context.Context, n int, c *crew) error {
	if c.cores.Acquire(ctx, 1) != nil {
		return nil
	}
	defer c.cores.Release(1)
	s := &start{job: r.job, number: n, version: r.version, torn: true}
	if n > 1 && r.overdue(s) && r.ledger.skip(n) {
		return nil
	}
	err := guard(func() error { return r.advance(ctx, s, c) })
	if err == nil {
		return nil
	}
	if _, unsaved := errors.AsType[folderError](err); unsaved {
		return err
	}
	if s.search != nil {
		s.end("", "")
		if !s.torn {
			r.ledger.keep(n, s.snapshot())
		}
		r.ledger.post(n, s.standing())
	}
	if ctx.Err() != nil {
		return nil
	}
	r.ledger.fail(n, err)
	if _, fatal := errors.AsType[scriptError](err); fatal {
		return err
	}
	return nil
}

// guard turns a panic into an error, so that a fault in hgc does not cost the field.
func guard(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the run folder", p)
		}
	}()
	return f()
}

func (r *run) overdue(s *start) bool { return r.ledger.seconds() >= 60*s.problem.Settings().Minutes }

// advance takes a start from its checkpoint or its first field to its end.
func (r *run) advance(ctx context.Context, s *start, c *crew) error {
	if err := r.open(ctx, s); err != nil {
		return err
	}
	pace, since := newPace(r.interval, r.ledger.began), time.Now()
	for {
		r.post(s)
		switch {
		case s.Status != "":
		case s.Progress.Iteration >= s.Limit:
			s.end(IterationLimit, "")
		case r.overdue(s):
			s.end(TimeLimit, "")
		}
		if s.Status != "" {
			return r.settle(ctx, s)
		}
		if pace.due() {
			if err := pace.do(func() error { return r.ledger.saveStart(s.number, s.snapshot()) }); err != nil {
				return err
			}
		}
		if time.Since(since) > turn {
			c.cores.Release(1)
			_ = c.cores.Acquire(context.WithoutCancel(ctx), 1) // cannot fail
			since = time.Now()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		s.search.Parallel(2*int(c.active.Load()) <= c.threads)
		if err := s.step(ctx); err != nil {
			return err
		}
	}
}

func (r *run) open(ctx context.Context, s *start) error {
	saved, err := r.store.Start(s.number)
	switch {
	case err != nil:
		return folderError{err}
	case saved == nil:
		return s.begin(ctx)
	}
	if err := s.restore(ctx, saved); err != nil {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return folderError{r.store.Misfit(s.number, err)}
	}
	err = s.startScripts(saved.Memory)
	s.torn = err != nil
	return err
}

// post shows the ledger and the observer where a start stands.
func (r *run) post(s *start) {
	standing := s.standing()
	standing.Status, standing.Reason = "", "" // until it has settled
	r.ledger.post(s.number, standing)
	if s.number == 1 {
		r.voice.notice(standing.Notices...)
	}
	r.voice.progress(func() Progress { return r.ledger.progress(Searching, s.number) })
}

// settle checks the step size of a start that has ended, and hands it in.
func (r *run) settle(ctx context.Context, s *start) error {
	// From here on an error leaves the last checkpoint, which leads to this end again.
	s.torn = true
	saved := s.snapshot()
	if err := s.search.Settle(ctx); err != nil {
		if saved.Status == string(IterationLimit) || saved.Status == string(TimeLimit) {
			saved.Status = ""
			r.ledger.keep(s.number, saved)
		}
		return err
	}
	saved.Standing = s.standing()
	r.ledger.keep(s.number, saved)
	r.ledger.post(s.number, saved.Standing)
	return r.ledger.saveIfDue()
}

// score takes the place of the search in an evaluation.
func (r *run) score(ctx context.Context) error {
	return guard(func() error {
		field, score := r.guess, Score{}
		var err error
		if r.in.Request.AsIs {
			score, err = r.problem.Score(ctx, field)
		} else {
			var search *numerics.Search // which brings the field inside the constraints
			if search, err = r.problem.NewSearch(ctx, field); err == nil {
				field, score = search.Field(), search.Score()
				r.voice.notice(search.Notices()...)
			}
		}
		if err != nil {
			return err
		}
		progress := numerics.Progress{Evaluations: 1}
		r.ledger.post(1, checkpoint.Standing{Status: string(Evaluated), Field: field, Score: score, Progress: progress,
			History: []checkpoint.Row{{Progress: progress, J: score.J, Terms: score.Terms}}})
		return nil
	})
}
