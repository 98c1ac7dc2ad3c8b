package optimize

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// BFGS is a quasi-Newton optimizer. Where the region has constraints, its direction is the
// best one inside them for its quadratic model, so the search slides along a constraint.
// The zero value is ready for use.
type BFGS struct {
	Curvature Curvature `json:"curvature"`
	// Gain is what the last iteration added to J.
	Gain float64 `json:"gain"`
}

// Steps are sized relative to ‖y‖. The first, without any curvature, is short. None
// is so long that it lands far from where the function's time step was checked.
const (
	firstStep   = 0.1
	longestStep = 1.0
)

// Step makes one iteration. If its line search fails, it forgets the curvature and
// tries once more along the gradient.
func (b BFGS) Step(ctx context.Context, l *Landscape, at Point) (BFGS, Move, error) {
	for {
		c := b.Curvature
		if !c.known() {
			g := floats.Norm(at.G, 2)
			c.Scale = firstStep * l.length(at.Y) / g
			if g == 0 || math.IsInf(c.Scale, 0) {
				return BFGS{}, l.giveUp(at, at.G), nil
			}
		}
		d, slope, held, err := l.Region.ascendActive(ctx, at, c.times)
		if err != nil {
			return b, Move{}, err
		}
		to, alpha, err := l.lineSearch(ctx, at, d, b.Gain)
		switch {
		case err != nil:
			return b, Move{}, err
		case to != nil:
			return finish(ctx, l, c, at, to, scaled(alpha, slope), held)
		case c.known() || b.Gain != 0:
		case returnCost(at.Y, held) > floats.Dot(slope, d)/2:
			return BFGS{}, Move{Status: Converged}, nil
		default:
			return BFGS{}, l.giveUp(at, slope), nil
		}
		b = BFGS{}
	}
}

// returnCost is what J loses as y goes back to the constraints that it is a little beyond. Where that
// cancels the gain of sliding along them, y is as near a maximum as Slack lets it come.
func returnCost(y []float64, held []constraint) (cost float64) {
	for _, w := range held {
		cost += w.multiplier * max(0, w.excess(y))
	}
	return cost
}

// finish learns from a step, and decides whether it was the last. expected is H⁻¹ times the step.
func finish(ctx context.Context, l *Landscape, c Curvature, from Point, to *Point, expected []float64, held []constraint) (BFGS, Move, error) {
	s, q := along(to.Y, -1, from.Y), bend(along(from.G, -1, to.G), to.Y, held)
	// A step that ends on a constraint or at the longest length need not meet Wolfe's
	// second condition. Powell's damping then keeps H positive, and lengthens the
	// next step (Nocedal and Wright, procedure 18.2).
	const least = 0.05
	if sq, sbs := floats.Dot(s, q), floats.Dot(s, expected); sq < least*sbs && (c.known() || sq <= 0) {
		theta := 0.8 * sbs / (sbs - sq)
		q = along(scaled(theta, q), 1-theta, expected)
	}
	if sq := floats.Dot(s, q); sq > 1e-14*floats.Norm(s, 2)*floats.Norm(q, 2) {
		c = c.learn(s, q, floats.Dot(s, expected))
	}

	move := Move{Status: Moved, To: to, Change: l.Metric.Change(from.Y, to.Y)}
	if move.Change < l.Tolerance {
		// One short step may be an accident of the line search or of a stiff
		// direction: the next must be short too, and the ground level.
		d, slope, err := l.Region.ascend(ctx, *to, c.times)
		if err != nil {
			return BFGS{}, Move{}, err
		}
		if l.Metric.Change(to.Y, along(to.Y, 1, d)) < l.Tolerance && l.level(*to, slope) {
			move.Status = Converged
		}
	}
	return BFGS{Curvature: c, Gain: to.J - from.J}, move, nil
}
