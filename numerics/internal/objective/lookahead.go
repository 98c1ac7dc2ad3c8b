package objective

import (
	"context"
	"slices"
	"sync"

	"hgc/numerics/internal/cores"
)

// A lookahead tries on two cores the rungs that a ladder is likely to ask for. It only saves
// time: a trial that fails is dropped, and the ladder meets its error by itself.
type lookahead struct {
	begun map[int]*attempt // by steps
	busy  chan struct{}    // holds a token for each trial that runs
}

type attempt struct {
	trial
	succeeded bool
	cancel    context.CancelFunc
	running   sync.WaitGroup
}

// expect says which rungs come next, the most likely first. It waits until all have begun.
func (l *Ladder) expect(ctx context.Context, rungs ...int) {
	if cores.Of(ctx) == 1 || l.j.dynamics.Divided() {
		return
	}
	var wanted []int
	for _, rung := range rungs {
		if steps := rungSteps(rung); l.trials[steps].Steps == 0 && steps <= MaxSteps {
			wanted = append(wanted, steps)
		}
	}
	l.ahead.keepOnly(wanted...)
	for _, steps := range wanted {
		l.ahead.begin(cores.With(ctx, 1), steps, l.try)
	}
}

func (a *lookahead) begin(ctx context.Context, steps int, try func(context.Context, int) (trial, error)) {
	if a.begun == nil {
		a.begun, a.busy = map[int]*attempt{}, make(chan struct{}, 2)
	}
	if a.begun[steps] != nil {
		return
	}
	t := new(attempt)
	ctx, t.cancel = context.WithCancel(ctx)
	a.begun[steps] = t
	a.busy <- struct{}{}
	t.running.Go(func() {
		defer func() {
			_ = recover() // the ladder meets a panic again too, where its caller can report it
			<-a.busy
		}()
		var err error
		t.trial, err = try(ctx, steps)
		t.succeeded = err == nil
	})
}

// take waits for the trial with so many steps, and reports whether there is one.
func (a *lookahead) take(steps int) (trial, bool) {
	t := a.begun[steps]
	if t == nil {
		return trial{}, false
	}
	t.running.Wait()
	t.cancel()
	delete(a.begun, steps)
	return t.trial, t.succeeded
}

// keepOnly ends all trials but those with the given steps.
func (a *lookahead) keepOnly(wanted ...int) {
	for steps, t := range a.begun {
		if !slices.Contains(wanted, steps) {
			t.cancel()
			a.take(steps)
		}
	}
}
