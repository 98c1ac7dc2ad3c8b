package numerics

import (
	"context"

	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/observe"
)

// What a field does to the members of an ensemble, and to the levels of a gate.
type (
	Scan      = observe.Scan
	ScanPoint = observe.ScanPoint
	Gate      = observe.Gate
	Matrix    = observe.Matrix
)

// WithCores returns a context under which a computation may use n cores. No result depends on n.
func WithCores(ctx context.Context, n int) context.Context { return cores.With(ctx, n) }

// Scans scores a field along each ensemble's variable, with at least so many steps. The only error is the context's.
func (p *Problem) Scans(ctx context.Context, field Field, steps int) ([]Scan, error) {
	return awaitAt(ctx, p, field, "scoring between the members", func(ctx context.Context, j *objective.Functional, field Field) ([]Scan, error) {
		return observe.Scans(ctx, j.Problem, field, steps)
	})
}
