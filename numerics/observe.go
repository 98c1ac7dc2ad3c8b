package numerics

import (
	"cmp"
	"context"

	"hgc/lang/ir"
	"hgc/numerics/dataset"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/observe"
)

// What one field does in a problem.

// Datasets returns those of a field that need no propagation: its pulse, its coefficients
// and its masks. An Observation has these, and all others.
func (p *Problem) Datasets(field Field) dataset.List {
	return observe.FieldDatasets(p.j.Problem, field)
}

// Masks returns what the shapers of the laser fields must do.
func (p *Problem) Masks(field Field) []Mask { return p.j.Controls.At(p.j.Controls.Crop(field)).Masks() }

// Cautions returns what a laboratory should know of a field, such as light that lies outside 0 to T.
func (p *Problem) Cautions(field Field) []string {
	return p.j.Controls.At(p.j.Controls.Crop(field)).Cautions()
}

// Observe propagates a field with at least so many steps. Without detail it leaves out
// Dynamics and the maps.
func (p *Problem) Observe(ctx context.Context, field Field, steps int, detail bool) (*Observation, error) {
	return awaitAt(ctx, p, field, "following the state for the report", func(ctx context.Context, j *objective.Functional, field Field) (*Observation, error) {
		return observe.Observe(ctx, j.Problem, field, steps, detail)
	})
}

// Expect returns ⟨O⟩ of an operator expression at steps + 1 evenly spaced times from 0 to T.
func (p *Problem) Expect(ctx context.Context, field Field, steps int, x ir.Expr) ([]float64, error) {
	return awaitAt(ctx, p, field, "measuring for a script", func(ctx context.Context, j *objective.Functional, field Field) ([]float64, error) {
		return observe.Expect(ctx, j.Problem, field, steps, x)
	})
}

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

// Scans scores a field along each ensemble's variable, with at least so many steps. The only error is the context's.
func (p *Problem) Scans(ctx context.Context, field Field, steps int) ([]Scan, error) {
	return awaitAt(ctx, p, field, "scoring between the members", func(ctx context.Context, j *objective.Functional, field Field) ([]Scan, error) {
		return observe.Scans(ctx, j.Problem, field, steps)
	})
}
