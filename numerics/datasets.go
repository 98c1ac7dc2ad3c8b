package numerics

import (
	"hgc/numerics/dataset"
	"hgc/numerics/internal/observe"
)

// Datasets returns those of a field that need no propagation: its pulse, its coefficients
// and its masks. An Observation has these, and all others.
func (p *Problem) Datasets(field Field) dataset.List {
	return observe.FieldDatasets(p.j.Problem, field)
}
