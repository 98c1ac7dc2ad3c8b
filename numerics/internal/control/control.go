// Package control holds what a search chooses: the unknowns, each with its bounds and its scale.
// A control makes fields from them. Its cases are a Band of cosines for each field with a filter,
// and the Knobs, which serve all other fields and the problem's parameters.
//
// A Reader fills in a Set of controls. The set then has a view for each kind of user: a Sampler
// for the dynamics, Variables for the optimizer, a Generator of starts, and the Waves to be shown.
package control

import (
	"math/rand/v2"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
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

// Samples hold the fields as a stepper reads them, and the fluence ∫ε² dt of each, or the derivatives of J by both.
type Samples struct {
	dynamics.Fields
	Fluences []float64
}

// A sampler goes between a control's unknowns and its own fields.
type sampler interface {
	sample(dst Samples, u []float64) error
	pullBack(gradient []float64, slopes Samples)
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
func (all Sampler) Sample(dst Samples, u Unknowns) error {
	for i, s := range all {
		if err := s.sample(dst, u[i]); err != nil {
			return err
		}
	}
	return nil
}

// PullBack adds ∂J/∂u to gradient, from the derivative of J by the last samples.
func (all Sampler) PullBack(gradient Unknowns, slopes Samples) {
	for i, s := range all {
		s.pullBack(gradient[i], slopes)
	}
}
