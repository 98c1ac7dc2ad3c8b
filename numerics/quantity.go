package numerics

import (
	"cmp"
	"context"

	"hgc/numerics/internal/activity"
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
	return activity.Await(ctx, "measuring the quantities", func(ctx context.Context) ([]Quantity, error) {
		field = p.j.Controls.Crop(field)
		r, err := p.j.Ladder(field, 0).At(ctx, steps)
		if err != nil || !r.Finite() {
			return nil, cmp.Or(err, p.j.Overflow(steps))
		}
		roundOff, err := p.j.RoundOffIfNear(ctx, field, r)
		return p.j.Floored(r, roundOff), err
	})
}
