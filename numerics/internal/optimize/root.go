package optimize

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// RootTrials is the most points that TowardsRoot scores.
const RootTrials = 2

// TowardsRoot takes one step on a function that is −½ Σ r², towards a point where every r is 0.
// The step along the gradient is Polyak's, which for a single r is Newton's. It returns nil if it gets no nearer.
func (l *Landscape) TowardsRoot(ctx context.Context, at Point) (*Point, error) {
	slope, _, err := l.freeSlope(ctx, at)
	square := floats.Dot(slope, slope)
	if err != nil || !(square > 0) {
		return nil, err
	}
	longest := strides[0] * l.length(at.Y) / floats.Norm(slope, 2)
	return l.try(ctx, at, scaled(min(-2*at.J/square, longest), slope), []float64{1, 0.25}, 0)
}
