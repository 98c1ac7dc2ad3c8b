// Package control holds what a search chooses: the unknowns behind the fields, with their
// scales, constraints and starts. Its cases are a Band of cosines for each field with a
// filter, and the Knobs of all others.
package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// Unknowns holds a row of numbers for each control.
type Unknowns [][]float64

// A control turns its row u of the unknowns into one or more fields. Goroutines may share it.
type control interface {
	// penalty returns its part of J_penal, and adds so many times the derivative to gradient unless that is nil.
	penalty(u []float64, weight float64, gradient []float64) float64
	// sampler serves the times (i + offsets[s])·T/steps.
	sampler(steps int, offsets []float64) sampler
	// unknowns returns the bounds and the scale of each.
	unknowns() *domain
	// equalities returns the a for which a·y must be 0, where y holds its variables.
	equalities() [][]float64
	// admit takes variables y that meet the equalities inside the bounds, and says how far both took them from u.
	admit(y, u []float64) (notices []string)
	// guess returns the user's first values, or nil if there are none.
	guess() ([]float64, ir.Diagnostics)
	// random draws values of natural strength for a first state.
	random(random *rand.Rand, psi0 []complex128) []float64
	// crop returns a row that fits the control, from one of any length.
	crop(u []float64) []float64
	// bins counts the frequencies kπ/T up to the last where its first fields can have that share of their peak.
	bins(share float64) int
	// waves sets its own among all fields. It leaves those nil that have no value.
	waves(all []wave, u []float64)
}

// A wave is one field at some unknowns.
type wave interface {
	// bins is as a control's.
	bins(share float64) int
	value(t float64) float64
	// pullValue adds the derivative of weight·ε(t) by the control's unknowns to gradient.
	pullValue(gradient []float64, t, weight float64)
	// even returns ε at the ends of so many equal intervals.
	even(intervals int) []float64
	// scan returns ε at ascending times from 0 to T, so closely that every crest shows.
	scan() (t, eps []float64)
	// peak returns the largest |ε|.
	peak() float64
}

// A sampler goes between a control's unknowns and its own fields.
type sampler interface {
	sample(dst dynamics.Fields, u []float64) error
	pullBack(gradient []float64, slopes dynamics.Fields)
}

// A Sampler goes between the unknowns and the samples of the fields. It serves one goroutine.
type Sampler []sampler

// Sampler serves the times (i + offsets[s])·T/steps.
func (s *Set) Sampler(steps int, offsets []float64) (all Sampler) {
	for _, c := range s.controls {
		all = append(all, c.sampler(steps, offsets))
	}
	return all
}

// Sample fails if a formula has no value.
func (all Sampler) Sample(dst dynamics.Fields, u Unknowns) error {
	for i, s := range all {
		if err := s.sample(dst, u[i]); err != nil {
			return err
		}
	}
	return nil
}

// PullBack adds ∂J/∂u to gradient, from the derivative of J by the last samples.
func (all Sampler) PullBack(gradient Unknowns, slopes dynamics.Fields) {
	for i, s := range all {
		s.pullBack(gradient[i], slopes)
	}
}

// A Field is one driving field and the operator that it couples to.
type Field struct {
	setting.Origin
	Operator operator.Operator
	Limit    float64 // on |ε|, if that is constant; else 0

	ceiling float64 // the least size of its limits, or 0
	control int     // which one makes it
	fixed   bool    // no unknown changes it
}

// naturalStrength returns the rms field that would put a phase of 8 radians across the
// first state if it never changed its sign: enough to stir it, too little to wreck it.
func (f Field) naturalStrength(psi0 []complex128, T float64) float64 {
	const phase = 8
	width, bound := operator.Spread(f.Operator, psi0), operator.Norm(f.Operator)
	if width <= 1e-6*bound { // the first state is an eigenstate of the operator
		width = bound
	}
	switch {
	case width == 0:
		return 0
	case f.ceiling > 0:
		return min(phase/(width*T), f.ceiling/4)
	}
	return phase / (width * T)
}

// A Set is a problem's fields, and the controls that make them.
type Set struct {
	Fields []Field

	controls []control
	knobs    *Knobs // the last of the controls, or nil
	limits   []*limit
	t        float64
	psi0     []complex128
	seed     int64
}

// Free reports whether a search has anything to choose.
func (s *Set) Free() bool { return s.HasBands() || s.HasKnobs() }

// HasBands reports whether a field has a filter, and so a penalty.
func (s *Set) HasBands() bool {
	return slices.ContainsFunc(s.controls, func(c control) bool { _, ok := c.(*Band); return ok })
}

// Penalty returns J_penal, and adds so many times its derivative to gradient unless that is nil.
func (s *Set) Penalty(u Unknowns, weight float64, gradient Unknowns) (value float64) {
	for i, c := range s.controls {
		if gradient == nil {
			value += c.penalty(u[i], 0, nil)
		} else {
			value += c.penalty(u[i], weight, gradient[i])
		}
	}
	return value
}

// Bins is the largest Bins of any control.
func (s *Set) Bins(share float64) (bins int) {
	for _, c := range s.controls {
		bins = max(bins, c.bins(share))
	}
	return bins
}

// BinsAt is Bins for some unknowns, since knobs may change a field's frequencies.
func (s *Set) BinsAt(u Unknowns, share float64) int { return mostBinsOf(s.waves(u), share) }

func mostBinsOf(waves []wave, share float64) (bins int) {
	for _, w := range waves {
		if w != nil {
			bins = max(bins, w.bins(share))
		}
	}
	return bins
}

// waves returns each field at some unknowns. One that is off, or has no value, is nil.
func (s *Set) waves(u Unknowns) []wave {
	all := make([]wave, len(s.Fields))
	for i, c := range s.controls {
		c.waves(all, u[i])
	}
	return all
}

// Zero returns rows of zeros that fit the controls.
func (s *Set) Zero() (u Unknowns) {
	for _, c := range s.controls {
		u = append(u, make([]float64, len(c.unknowns().scale)))
	}
	return u
}

// None returns what stands for no field, to be scored beside others. Fixed fields stay
// if there is no knob. Otherwise the knobs' row is empty, and turns off every formula.
func (s *Set) None() Unknowns {
	u := s.Zero()
	if s.HasKnobs() {
		u[len(u)-1] = nil
	}
	return u
}

// Crop returns a copy of u whose rows fit the controls. What a band lacks is 0, and
// knobs that do not fit are at their guess.
func (s *Set) Crop(u Unknowns) Unknowns {
	out := make(Unknowns, len(s.controls))
	for i, c := range s.controls {
		var given []float64
		if i < len(u) {
			given = u[i]
		}
		out[i] = c.crop(given)
	}
	return out
}

// Pulses returns each field at evenly spaced times from 0 to T, in at least so many intervals.
func (s *Set) Pulses(u Unknowns, intervals int) (pulses [][]float64) {
	intervals = fft.Smooth(intervals)
	for _, w := range s.waves(u) {
		if w == nil {
			pulses = append(pulses, make([]float64, intervals+1))
		} else {
			pulses = append(pulses, w.even(intervals))
		}
	}
	return pulses
}

// Turn returns the largest phase that any field alone puts across a state, with its mean strength.
func (s *Set) Turn(u Unknowns, psi []complex128) (phase float64) {
	for c, eps := range s.Pulses(u, max(1, 2*s.BinsAt(u, 0))) {
		rms := floats.Norm(eps, 2) / math.Sqrt(float64(len(eps)))
		phase = max(phase, rms*s.t*operator.Spread(s.Fields[c].Operator, psi))
	}
	return phase
}

// Guess returns the user's guess. A control without one gets a seeded start.
func (s *Set) Guess() (u Unknowns, notes ir.Diagnostics) {
	for i, c := range s.controls {
		row, more := c.guess()
		if notes = append(notes, more...); notes.Err() != nil {
			return nil, notes
		}
		if row == nil {
			row = s.Admitted(s.Noise(1))[i]
		}
		u = append(u, row)
	}
	return u, append(notes, s.checkLimits(u)...)
}

// Noise returns the n-th random unknowns of the problem's seed. Positive n are the starts'.
func (s *Set) Noise(n int64) (u Unknowns) {
	random := rand.New(rand.NewPCG(uint64(s.seed), uint64(n)))
	for _, c := range s.controls {
		u = append(u, c.random(random, s.psi0))
	}
	return u
}

// The starts' strengths, in units of the natural one. A weak start tends to climb
// highest, since the gradient shapes it before it is strong, but may fall back to zero.
const (
	weakest   = 0.25
	strongest = 4
)

// Start returns the n-th start of a search with several. Multiples of the golden ratio
// spread the strengths evenly over their range, however few starts there are.
func (s *Set) Start(n int) Unknowns {
	u := s.Noise(int64(n))
	_, fraction := math.Modf(float64(n) * math.Phi)
	for i := range s.Bands() {
		floats.Scale(weakest*math.Pow(strongest/weakest, fraction), u[i])
	}
	return s.Admitted(u)
}
