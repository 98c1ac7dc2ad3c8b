package numerics

import (
	"cmp"
	"context"

	"hgc/numerics/internal/objective"
)

// What a block measures, and what the problem demands of it.
type (
	Quantity = objective.Quantity
	Bound    = objective.Bound
)

// Quantities returns what a field achieves in each block with so many time steps, with the
// round-off floors measured. They come in the order of the terms of J, and the fields' last.
func (p *Problem) Quantities(ctx context.Context, field Field, steps int) ([]Quantity, error) {
	return awaitAt(ctx, p, field, "measuring the quantities", func(ctx context.Context, j *objective.Functional, field Field) ([]Quantity, error) {
		r, err := j.Ladder(field, 0).At(ctx, steps)
		if err != nil || !r.Finite() {
			return nil, cmp.Or(err, j.Overflow(steps))
		}
		roundOff, err := j.RoundOffIfNear(ctx, field, r)
		return j.Floored(r, roundOff), err
	})
}
