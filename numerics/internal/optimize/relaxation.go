package optimize

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Relaxation is the optimizer of Schaefer and Kosloff (arXiv 1208.5564). Their trial
// e + K (e_EL − e) is y + K ∇J in the preconditioned variables.
type Relaxation struct{ K float64 }

// roundOff is the relative change below which two points cannot be told apart by J.
const roundOff = 1e-14

// Step makes one trial, and halves K if it fails. A trial that leaves the region is
// replaced by the nearest point inside.
func (r Relaxation) Step(ctx context.Context, l *Landscape, at Point) (Relaxation, Move, error) {
	d, slope, active, err := l.Region.ascendActive(ctx, at, func(v []float64) []float64 { return scaled(r.K, v) })
	if err != nil {
		return r, Move{}, err
	}
	y := along(at.Y, 1, d)
	change := l.Metric.Change(at.Y, y)
	if change < roundOff || r.K < 1e-200 {
		return r, l.giveUp(at, slope), nil
	}
	// A point may lie beyond a constraint by the Slack. Once going back costs more than the step gains, no smaller K helps.
	if len(active) > 0 && floats.Dot(at.G, d) <= 0 {
		return r, Move{Status: Converged}, nil
	}
	j, size, err := l.Function.Value(ctx, y)
	if err != nil {
		return r, Move{}, err
	}
	trial := Point{Y: y, J: j, Size: size}
	if j > at.J {
		if trial, err = l.complete(ctx, trial); err != nil {
			return r, Move{}, err
		}
	}
	if trial.J <= at.J || math.IsInf(trial.J, -1) {
		return Relaxation{K: r.K / 2}, Move{Status: Rejected}, nil
	}
	move := Move{Status: Moved, To: &trial, Change: change}
	if change < l.Tolerance {
		move.Status = Converged
	}
	return r, move, nil
}
