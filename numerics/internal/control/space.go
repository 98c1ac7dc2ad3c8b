// Package control knows the fields that a problem allows: their bands, their
// constraints, the variables in which they are optimized, and where to start.
//
// A field is given as e[c][k], the coefficient of bin k of field block c.
package control

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/pulse"
)

// A Space lays the bins of all bands out in one vector y_k = e_k √(2Δ_k/f_k), in which
// J_penal is −½‖y‖². It serves one goroutine.
type Space struct {
	// Metric is e_k/y_k.
	Metric []float64
	Region optimize.Region

	problem *model.Problem
	parts   []*part
}

// A part is one field's stretch of y.
type part struct {
	model.Field
	name     string
	T        float64
	from     int
	bins     []int
	metric   []float64
	peaks    *pulse.Sampler
	fence    *pulse.Sampler // the times at which a limit is held
	unfolded []float64      // scratch for e
}

// NewSpace returns the space of a problem.
func NewSpace(p *model.Problem) *Space {
	s := &Space{problem: p}
	var limited walls
	for c, f := range p.Fields {
		n := len(f.Filter)
		w := &part{
			Field: f, name: Title(p, c), T: p.T, from: len(s.Metric),
			peaks: pulse.NewSampler(p.T, n, pulse.PeakIntervals*n), unfolded: make([]float64, n),
		}
		for k, v := range f.Filter {
			if v > 0 {
				w.bins = append(w.bins, k)
				w.metric = append(w.metric, math.Sqrt(v/(2*pulse.Delta(k, p.T))))
			}
		}
		if f.Limit > 0 {
			w.fence = pulse.NewSampler(p.T, n, fenceIntervals*n)
			limited = append(limited, w)
		}
		s.Metric, s.parts = append(s.Metric, w.metric...), append(s.parts, w)
	}
	if limited != nil {
		s.Region.Walls = limited
	}
	for _, w := range s.parts {
		s.constrain(w)
	}
	return s
}

// Title names a field in a sentence.
func Title(p *model.Problem, c int) string {
	switch {
	case p.Fields[c].Label != "":
		return "field " + p.Fields[c].Label
	case len(p.Fields) > 1:
		return fmt.Sprintf("field %d", c+1)
	}
	return "the field"
}

func (s *Space) constrain(w *part) {
	if w.ZeroEnds {
		s.Region.Require(w.slope(0, len(s.Metric)))
		s.Region.Require(w.slope(1, len(s.Metric)))
	}
	if w.ZeroArea && w.bins[0] == 0 { // every other cosine has no area
		a := make([]float64, len(s.Metric))
		a[w.from] = 1
		s.Region.Require(a)
	}
}

func (w *part) equalities() string {
	switch {
	case w.ZeroEnds && w.ZeroArea:
		return "zero_ends and zero_area"
	case w.ZeroEnds:
		return "zero_ends"
	}
	return "zero_area"
}

// of returns the part's stretch of a vector.
func (w *part) of(y []float64) []float64 { return y[w.from : w.from+len(w.bins)] }

// slope returns ∂ε/∂y at a fraction of T, as a vector of length n.
func (w *part) slope(fraction float64, n int) []float64 {
	a := make([]float64, n)
	for i, k := range w.bins {
		a[w.from+i] = pulse.Norm * pulse.Delta(k, w.T) * w.metric[i] * math.Cos(math.Pi*float64(k)*fraction)
	}
	return a
}

// unfold sets the part's bins in e, and returns e.
func (w *part) unfold(e, y []float64) []float64 {
	for i, k := range w.bins {
		e[k] = w.metric[i] * y[w.from+i]
	}
	return e
}

// Field returns the field at y.
func (s *Space) Field(y []float64) [][]float64 {
	e := make([][]float64, len(s.parts))
	for c, w := range s.parts {
		e[c] = w.unfold(make([]float64, len(w.Filter)), y)
	}
	return e
}

// Vector returns the y of a field that is as long as the bands.
func (s *Space) Vector(e [][]float64) []float64 {
	y := s.gather(e)
	floats.Div(y, s.Metric)
	return y
}

// Gradient turns ∂J/∂e into ∂J/∂y.
func (s *Space) Gradient(g [][]float64) []float64 {
	y := s.gather(g)
	floats.Mul(y, s.Metric)
	return y
}

func (s *Space) gather(e [][]float64) []float64 {
	y := make([]float64, 0, len(s.Metric))
	for c, w := range s.parts {
		for _, k := range w.bins {
			y = append(y, e[c][k])
		}
	}
	return y
}

// Peak returns the largest |ε| of any field.
func (s *Space) Peak(e [][]float64) float64 {
	var peak float64
	for c, w := range s.parts {
		peak = max(peak, w.peaks.Peak(e[c]))
	}
	return peak
}

// noticeable is the share of a field by which it may be projected without a notice.
const noticeable = 1e-2

// Admit returns the y of a field, brought inside the constraints, and says what that took.
// The field is projected onto the linear constraints, and then scaled down to its limit.
func (s *Space) Admit(e [][]float64) (y []float64, notices []string) {
	e = Crop(s.problem, e)
	y = s.Vector(e)
	s.Region.Flatten(y)
	for c, w := range s.parts {
		now := w.unfold(w.unfolded, y)
		moved, was := floats.Distance(now, e[c], 2), floats.Norm(e[c], 2)
		if floats.Norm(now, 2) < 1e-12*was { // only round-off is left
			clear(w.of(y))
			clear(now)
		}
		if moved > noticeable*was {
			notices = append(notices, fmt.Sprintf("%s was changed by %.3g%% to meet %s", w.name, 100*moved/was, w.equalities()))
		}
		if w.fence == nil {
			continue
		}
		peak := floats.Norm(w.fence.Sample(now), math.Inf(1))
		if peak <= w.Limit*(1+2*optimize.Slack) {
			continue
		}
		floats.Scale(w.Limit/peak, w.of(y))
		notices = append(notices, fmt.Sprintf("%s peaked at %.5g, and was scaled down to its limit of %.5g", w.name, peak, w.Limit))
	}
	return y, notices
}
