package control

// A scheme reads the field at a few times in each step. Plain samples would miss a short
// kick, and make an error of first order at every jump. So within each step the pulse is
// replaced by the parabola that has the same area and the same first two moments. For a
// smooth pulse that changes J only at sixth order.

import (
	"fmt"
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
)

const (
	// mostPulseBins bounds T over the width of a pulse's finest detail.
	mostPulseBins = 1 << 20
	// stepsAtOnce bounds the memory of the points at which a pulse is read.
	stepsAtOnce = 1024
)

// A pulseSource is a field that is given as ε(t).
type pulseSource struct {
	t      float64
	pos    ir.Pos
	family *formula.Family
}

// pulse returns nil after an error.
func (r *Reader) pulse(def *ir.Def) source {
	t := formula.Variable()
	root := r.formula(def, "the pulse", t)
	if root == nil {
		return nil
	}
	return &pulseSource{r.T, def.Pos, r.family(def.Pos, root, t)}
}

func (p *pulseSource) families() []*formula.Family { return []*formula.Family{p.family} }

func (p *pulseSource) check(r *Reader, trials [][]float64) {
	r.checkPoints(p.family, 0, p.t, "the pulse lasts", "check the units of from and to against those of T")
	r.checkJumps(p.family, "the pulse", "t", trials, func([]float64) (float64, float64) { return 0, p.t })
}

func (p *pulseSource) response(guess []float64) Response {
	times := probePoints(p.family.At(guess).Outline(0, p.t).X)
	return func(values []float64) []complex128 { return valuesOf(p.family.At(values), times...) }
}

type pulseWave struct {
	*pulseSource
	pieces
	member  *formula.Member
	outline *formula.Outline
	top     float64 // of the outline's values
	detail  int     // T over the width of the finest detail
}

func (p *pulseSource) at(values, nearby []float64) (formulaWave, error) {
	w := &pulseWave{pulseSource: p, member: p.family.At(values)}
	w.outline = w.member.Outline(0, p.t)
	if !w.outline.Complete {
		return nil, setting.Errorf(p.pos, "check the units of its frequencies against those of T", "the pulse changes too often between 0 and T to be sampled")
	}
	w.top = largest(w.outline.Y)
	for i, z := range w.outline.Y {
		if err := w.checkValue(w.outline.X[i], z); err != nil {
			return nil, err
		}
	}
	outlines := []*formula.Outline{w.outline}
	if len(p.family.Knobs()) > 0 {
		outlines = append(outlines, p.family.At(nearby).Outline(0, p.t))
	}
	var tabulated bool
	w.rows, tabulated = w.member.Rows()
	for _, o := range outlines {
		width, at := o.Narrowest(1e-6)
		if p.t > mostPulseBins*width {
			return nil, setting.Errorf(p.pos, "look for a pole, and check the units; a kick can be made wider at the same area",
				"the pulse has a peak of width %.3g at t = %.6g, and the time step can follow none under T/%d", width, at, mostPulseBins)
		}
		w.addCuts(o.Cuts)
		// A weak, fast carrier on a strong, slow one makes no peaks of its own, but shows in the cuts.
		if w.detail = max(w.detail, int(p.t/width)+2); !tabulated {
			w.detail = max(w.detail, 5*(len(o.Cuts)-2*len(o.Breaks))/4)
		}
	}
	return w, nil
}

func (w *pulseWave) checkValue(t float64, z complex128) error {
	switch {
	case !formula.Finite(z):
		return eval.WhyNotFinite(w.member.Program, t, w.pos, fmt.Sprintf("the pulse is not finite at t = %.6g", t))
	case math.Abs(imag(z)) > 1e-9*max(w.top, math.Abs(real(z))):
		return setting.Errorf(w.pos, "take re(…) of it", "the pulse must be real, but is %s at t = %.6g", formula.Format(z), t)
	case math.Abs(real(z)) > largestValue:
		return setting.Errorf(w.pos, "check its units", "the pulse is too large to compute with: %.3g at t = %.6g", real(z), t)
	}
	return nil
}

func (w *pulseWave) bins(float64) int        { return w.detail }
func (w *pulseWave) peak() float64           { return peakOf(w) }
func (w *pulseWave) value(t float64) float64 { return w.values(t)[0] }

// values takes a value that is missing between the outline's samples for 0. Only sample reports it.
func (w *pulseWave) values(t ...float64) []float64 {
	eps := make([]float64, len(t))
	for i, z := range valuesOf(w.member, t...) {
		if formula.Finite(z) {
			eps[i] = real(z)
		}
	}
	return eps
}

func (w *pulseWave) even(intervals int) []float64 { return w.values(pulse.Times(intervals, w.t)...) }

func (w *pulseWave) scan() (t, eps []float64) {
	const parts = 4
	x := slices.Compact(slices.Clone(w.outline.X))
	for i, to := range x[1:] {
		for part := range parts {
			t = append(t, x[i]+(to-x[i])*float64(part)/parts)
		}
	}
	t = slices.Compact(append(t, w.t))
	return t, w.values(t...)
}

// legendreAt returns the first three Legendre polynomials on [0, 1].
func legendreAt(u float64) [3]float64 { return [3]float64{1, 2*u - 1, 6*u*(u-1) + 1} }

// A stepRule holds the points at which the pulse is read in a stretch of steps.
type stepRule struct {
	rule
	first int
	ends  []int // of each step's points
	h     float64
}

// eachStretch visits all steps, a stretch at a time, until visit returns an error.
func (w *pulseWave) eachStretch(steps int, visit func(*stepRule) error) error {
	r := &stepRule{h: w.t / float64(steps)}
	for ; r.first < steps; r.first += stepsAtOnce {
		r.x, r.w, r.ends = r.x[:0], r.w[:0], r.ends[:0]
		for i := r.first; i < min(steps, r.first+stepsAtOnce); i++ {
			r.add(w.pieces, r.h*float64(i), min(w.t, r.h*float64(i+1)), math.Inf(1), 4)
			r.ends = append(r.ends, len(r.x))
		}
		if err := visit(r); err != nil {
			return err
		}
	}
	return nil
}

// share returns what point j, which lies in a step, adds to the parabola's coefficients for a unit of ε.
func (r *stepRule) share(j, step int) [3]float64 {
	p, weight := legendreAt(real(r.x[j])/r.h-float64(step)), r.w[j]/r.h
	return [3]float64{weight, 3 * weight * p[1], 5 * weight * p[2]}
}

func (w *pulseWave) sample(dst [][]float64, s *stages) (fluence float64, err error) {
	var eps []complex128
	err = w.eachStretch(s.steps, func(r *stepRule) error {
		eps = slices.Grow(eps[:0], len(r.x))[:len(r.x)]
		w.member.Eval(eps, r.x)
		j := 0
		for n, end := range r.ends {
			var c [3]float64
			for ; j < end; j++ {
				if !(math.Abs(real(eps[j])) < largestValue) || imag(eps[j]) != 0 {
					if err := w.checkValue(real(r.x[j]), eps[j]); err != nil {
						return err
					}
				}
				fluence += r.w[j] * real(eps[j]) * real(eps[j])
				for m, share := range r.share(j, r.first+n) {
					c[m] += share * real(eps[j])
				}
			}
			for stage, offset := range s.offsets {
				p := legendreAt(offset)
				dst[stage][r.first+n] = c[0] + c[1]*p[1] + c[2]*p[2]
			}
		}
		return nil
	})
	return fluence, err
}

func (w *pulseWave) pullBack(gradient []float64, slopes [][]float64, end, fluence float64, s *stages) {
	var weights []complex128
	_ = w.eachStretch(s.steps, func(r *stepRule) error {
		weights = weights[:0]
		for n, end := range r.ends {
			var c [3]float64
			for stage, offset := range s.offsets {
				for m, p := range legendreAt(offset) {
					c[m] += p * slopes[stage][r.first+n]
				}
			}
			for len(weights) < end {
				share := r.share(len(weights), r.first+n)
				weights = append(weights, complex(c[0]*share[0]+c[1]*share[1]+c[2]*share[2], 0))
			}
		}
		if fluence != 0 {
			eps := make([]complex128, len(r.x))
			w.member.Eval(eps, r.x)
			for j, z := range eps {
				weights[j] += complex(2*fluence*r.w[j]*real(z), 0)
			}
		}
		w.member.PullBack(gradient, r.x, weights)
		return nil
	})
	if end != 0 {
		w.pullValue(gradient, w.t, end)
	}
}

func (w *pulseWave) pullValue(gradient []float64, t, weight float64) {
	w.member.PullBack(gradient, []complex128{complex(t, 0)}, []complex128{complex(weight, 0)})
}
