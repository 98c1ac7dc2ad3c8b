package objective

import (
	"context"
	"math"
	"time"
)

// Estimate returns the steps that Measure would take. If choosing them takes longer than its
// patience, it extrapolates from the last error that it has measured, by the schemes' fourth order.
func (l *Ladder) Estimate(ctx context.Context, patience time.Duration) (int, error) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	r, err := l.Measure(limited)
	switch {
	case err == nil || limited.Err() == nil || ctx.Err() != nil:
		return r.Steps, err
	case l.j.Settings.Steps > 0:
		return l.j.Settings.Steps, nil
	}
	floor, err := l.floor()
	const typical = 6 // times the fewest steps, where nothing has been measured
	steps := typical * float64(rungSteps(floor))
	for rung := floor; rungSteps(rung) <= MaxSteps; rung++ {
		a, b := l.trials[rungSteps(rung)], l.trials[rungSteps(rung+reference)]
		if a.Steps == 0 || b.Steps == 0 || !a.Finite() || !b.Finite() {
			continue
		}
		g, _ := l.compare(limited, rung, rung+reference) // which has no time left to measure round-off
		if steps = float64(a.Steps) * max(1, math.Pow(g.excess/margin, 0.25)); g.excess <= margin {
			break
		}
	}
	return rungSteps(rungOf(int(min(steps, MaxSteps/2)))), err
}

// LeastWork counts the multiplications that a propagation needs at any step, or is 0 if the step decides.
func (f *Functional) LeastWork() float64 { return f.dynamics.Work() }
