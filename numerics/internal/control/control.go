// Package control holds what a search chooses: the unknowns behind the fields, with their
// scales, constraints and starts. Its cases are a Band of cosines for each field with a
// filter, and the Knobs of all others.
package control

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/setting"
)

// Unknowns holds a row of numbers for each control.
type Unknowns [][]float64

// A Control turns its row u of the unknowns into one or more fields. Goroutines may share it.
type Control interface {
	// Scale returns, for each unknown, its change for a unit change of the optimizer's
	// variable. An unknown whose scale is 0 is always 0.
	Scale() []float64
	// Guess returns the user's first values, or nil if there are none.
	Guess() ([]float64, ir.Diagnostics)
	// Random draws values of natural strength for a first state.
	Random(random *rand.Rand, psi0 []complex128) []float64
	// Penalty returns its part of J_penal, and adds the derivative to gradient unless that is nil.
	Penalty(u, gradient []float64) float64
	// Bins counts the frequencies kπ/T up to the last where its fields can have that share of their peak.
	Bins(share float64) int
	// Sampler serves the times (i + offsets[s])·T/steps.
	Sampler(steps int, offsets []float64) Sampler
	Constraints() Constraints
}

// A Sampler goes between a control's unknowns and its own fields. It serves one goroutine.
type Sampler interface {
	// Sample fails if a formula has no value.
	Sample(dst dynamics.Fields, u []float64) error
	// PullBack adds ∂J/∂u to gradient, from the derivative of J by the samples.
	PullBack(gradient []float64, slopes dynamics.Fields)
}

// Constraints bind one control's stretch y of the optimizer's variables. They serve one goroutine.
type Constraints interface {
	// Equalities returns the a for which a·y must be 0.
	Equalities() [][]float64
	Walls() optimize.Walls // nil for none
	// Admit brings y inside the walls, and says how far that and the equalities took it from u.
	Admit(y, u []float64) (notices []string)
	// Peak returns the largest |ε| of the control's fields.
	Peak(u []float64) float64
}

// A Field is one driving field and the operator that it couples to.
type Field struct {
	setting.Origin
	Operator operator.Operator
	Limit    float64 // on |ε|; 0 for none
}

// A Set is a problem's fields, and the controls that make them.
type Set struct {
	Fields   []Field
	Controls []Control

	formulas *Knobs
	t        float64
	psi0     []complex128
	seed     int64
}

// Read adds a field block.
func (s *Set) Read(r *setting.Reader, block *ir.Block) {
	f := Field{Origin: r.Origin(block), Operator: r.Observable(block)}
	f.Limit, _ = r.Positive(block, "limit")
	if _, ok := setting.Constant(f.Operator); ok {
		r.Warn(setting.Place(block, "operator"), "couple it through an operator such as X or sigma_x",
			"this field has no effect, since its operator is a multiple of I")
	}
	switch {
	case block.Setting("filter") != nil:
		s.Controls = append(s.Controls, readBand(r, block, f, len(s.Fields)))
	case r.T == 0:
	case block.Setting("pulse") != nil:
		c := s.needFormulas(r)
		c.fields = append(c.fields, formulaField{f, c.readPulse(r, block.Setting("pulse")), len(s.Fields)})
	default:
		c := s.needFormulas(r)
		c.fields = append(c.fields, formulaField{f, c.readLaser(r, block), len(s.Fields)})
	}
	s.Fields = append(s.Fields, f)
}

// Close checks the knobs against the fields, once every block has been read.
func (s *Set) Close(r *setting.Reader) {
	if s.formulas != nil {
		s.formulas.complete(r)
		s.Controls = append(s.Controls, s.formulas)
	}
}

// Free reports whether a search has anything to choose.
func (s *Set) Free() bool { return s.HasBands() || s.HasKnobs() }

// HasBands reports whether a field has a filter, and so a penalty.
func (s *Set) HasBands() bool { return s.formulas == nil || len(s.Controls) > 1 }

// Complete tells the set what its starts depend on.
func (s *Set) Complete(T float64, psi0 []complex128, seed int64) { s.t, s.psi0, s.seed = T, psi0, seed }

// Bins is the largest Bins of any control.
func (s *Set) Bins(share float64) (bins int) {
	for _, c := range s.Controls {
		bins = max(bins, c.Bins(share))
	}
	return bins
}

// BinsAt is Bins for some unknowns, since knobs may change a field's frequencies.
func (s *Set) BinsAt(u Unknowns, share float64) (bins int) {
	for i, c := range s.Controls {
		if k, ok := c.(*Knobs); ok {
			bins = max(bins, mostBinsOf(k.wavesOrNone(u[i]), share))
		} else {
			bins = max(bins, c.Bins(share))
		}
	}
	return bins
}

// Zero returns rows of zeros that fit the controls.
func (s *Set) Zero() (u Unknowns) {
	for _, c := range s.Controls {
		u = append(u, make([]float64, len(c.Scale())))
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
	out := make(Unknowns, len(s.Controls))
	for i, c := range s.Controls {
		var given []float64
		if i < len(u) {
			given = u[i]
		}
		if k, ok := c.(*Knobs); ok && len(given) != len(k.guess) {
			given = k.guess
		}
		out[i] = crop(c.Scale(), given)
	}
	return out
}

// crop returns a copy of u that is as long as mask, and 0 where that is 0.
func crop(mask, u []float64) []float64 {
	out := make([]float64, len(mask))
	for k, v := range u[:min(len(u), len(mask))] {
		if mask[k] > 0 {
			out[k] = v
		}
	}
	return out
}

// Pulses returns each field at evenly spaced times from 0 to T, in at least so many intervals.
func (s *Set) Pulses(u Unknowns, intervals int) (pulses [][]float64) {
	intervals = fft.Smooth(intervals)
	samples := dynamics.Fields{End: make([]float64, len(s.Fields))}
	for c := range s.Fields {
		pulses = append(pulses, make([]float64, intervals+1))
		samples.Stages = append(samples.Stages, [][]float64{pulses[c]})
	}
	for i, c := range s.Controls {
		k, ok := c.(*Knobs)
		if !ok {
			_ = c.Sampler(intervals, []float64{0}).Sample(samples, u[i]) // a band always has a value
			continue
		}
		for n, w := range k.wavesOrNone(u[i]) {
			pulses[k.fields[n].index] = w.even(intervals)
		}
	}
	return pulses
}

// Turn returns the largest phase that any field alone puts across the first state, with its mean strength.
func (s *Set) Turn(u Unknowns) (phase float64) {
	for c, eps := range s.Pulses(u, max(1, 2*s.BinsAt(u, 0))) {
		rms := floats.Norm(eps, 2) / math.Sqrt(float64(len(eps)))
		phase = max(phase, rms*s.t*operator.Spread(s.Fields[c].Operator, s.psi0))
	}
	return phase
}

// Guess returns the user's guess. A control without one gets a seeded start.
func (s *Set) Guess() (u Unknowns, notes ir.Diagnostics) {
	for i, c := range s.Controls {
		row, more := c.Guess()
		if notes = append(notes, more...); notes.Err() != nil {
			return nil, notes
		}
		if row == nil {
			row = s.Admitted(s.Noise(1))[i]
		}
		u = append(u, row)
	}
	return u, notes
}

// Admitted returns u brought inside the constraints.
func (s *Set) Admitted(u Unknowns) Unknowns {
	v := s.Variables()
	y, _ := v.Admit(u)
	return v.Unknowns(y)
}

// Noise returns the n-th random unknowns of the problem's seed. Positive n are the starts'.
func (s *Set) Noise(n int64) (u Unknowns) {
	random := rand.New(rand.NewPCG(uint64(s.seed), uint64(n)))
	for _, c := range s.Controls {
		u = append(u, c.Random(random, s.psi0))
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
