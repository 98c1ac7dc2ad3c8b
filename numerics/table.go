package numerics

import (
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/spline"
)

type (
	// OptionData is Data that also takes the options of table and read_matrix.
	OptionData = eval.OptionData
	// Samples are the rows of a table, and the way to make a function of them.
	Samples = eval.Samples
	// A Join is the curve between the rows of a table or a pulse. The zero Join is a
	// cubic spline, kept from overshooting wildly.
	Join = spline.Join
)

// The joins that a user can ask for.
const (
	JoinSpline   = spline.Cubic
	JoinMonotone = spline.Monotone
	JoinLines    = spline.Lines
	JoinSteps    = spline.Steps
)

// FromJoinedPulse is FromPulse with a choice of the curve between the times.
func (p *Problem) FromJoinedPulse(t []float64, eps [][]float64, join Join) (field Field, notices []string, err error) {
	return p.j.Controls.FromSamples(t, eps, join)
}
