package control

import (
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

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
func (s *Set) Free() bool { return s.HasBands() || s.knobs.Free() }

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
	if s.knobs.Free() {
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

// Guess returns the user's guess. A control without one gets a seeded start.
func (s *Set) Guess() (u Unknowns, notes ir.Diagnostics) {
	for i, c := range s.controls {
		row, more := c.guess()
		if notes = append(notes, more...); notes.Err() != nil {
			return nil, notes
		}
		if row == nil {
			row = s.Admitted(s.Generator().Noise(1))[i]
		}
		u = append(u, row)
	}
	return u, append(notes, s.checkLimits(u)...)
}
