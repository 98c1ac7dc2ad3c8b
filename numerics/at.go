package numerics

import (
	"context"

	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/objective"
)

// awaitAt is activity.Await for work on one field, in the problem as that field's knobs make it.
func awaitAt[T any](ctx context.Context, p *Problem, field Field, what string, work func(context.Context, *objective.Functional, Field) (T, error)) (T, error) {
	return activity.Await(ctx, what, func(ctx context.Context) (none T, err error) {
		field := p.j.Controls.Crop(field)
		j, err := p.j.At(ctx, field)
		if err != nil {
			return none, err
		}
		return work(ctx, j, field)
	})
}
