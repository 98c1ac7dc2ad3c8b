package inspect

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/term"
)

const (
	listedLevels = 24
	// Transitions are sought among all the levels of a system up to this size, and else among the listed ones.
	wholeSpectrum     = 256
	listedTransitions = 8
	// Past smallSystem levels, a transition must start or end in a level that psi0 fills, or
	// start in one of the lowestLevels from the initial one up.
	smallSystem  = 16
	lowestLevels = 8
	// A transition is near a band within this share of the band's top.
	nearBand = 0.25
	// A matrix element under this share of the operator's size on the state is forbidden.
	forbiddenElement = 1e-6
)

// eigensystem is the lowest part of H0's spectrum.
type eigensystem struct {
	energies []float64
	states   [][]complex128
	// populations are those of psi0, and initial is the fullest level, or 0 if psi0 fills none.
	populations []float64
	initial     int
}

func (s eigensystem) filled(n int) bool { return s.populations[n] > 1e-3 }

func levels(m *model.Problem) (s eigensystem, err error) {
	n := m.Dim
	if n > wholeSpectrum {
		n = listedLevels
	}
	s.energies, s.states, err = m.Levels(n)
	for n, state := range s.states {
		s.populations = append(s.populations, squared(cmplxs.Dot(state, m.Psi0)))
		// Of equal ones, as in a gate, it takes the lowest.
		if n < listedLevels && s.filled(n) && s.populations[n] > 1.01*s.populations[s.initial] {
			s.initial = n
		}
	}
	return s, err
}

func (in *Inspection) addBands(m *model.Problem, s eigensystem) {
	// needsLine is false for a field that drives an emission, since it is seldom resonant.
	describe := func(o setting.Origin, filter []float64, op operator.Operator, needsLine bool) {
		kind, name := o.Kind, o.Name()
		low, high := pulse.Span(filter, 100)
		b := BandInfo{Kind: kind, Name: name, Low: pulse.Omega(low, m.T), High: pulse.Omega(high, m.T)}
		for _, v := range filter {
			if v != 0 {
				b.Bins++
			}
		}
		b.Transitions = s.transitions(op, b.Low-in.Spacing/2, b.High+in.Spacing/2)
		in.Bands = append(in.Bands, b)

		subject := "the " + kind + "'s band"
		if name != kind {
			subject = "the band of " + kind + " " + name
		}
		if strong := min(b.Bins, high-low+1); strong <= 2 {
			in.Warnings = append(in.Warnings, fmt.Sprintf("%s holds only %s, since the bins are π/T = %.4g apart; widen the filter or lengthen T",
				subject, [...]string{1: "one bin", 2: "two bins"}[strong], in.Spacing))
		}
		known := len(s.energies) == m.Dim || len(s.energies) > 0 && b.High < s.energies[len(s.energies)-1]-s.energies[s.initial]
		if needsLine && known && !slices.ContainsFunc(b.Transitions, func(t Transition) bool { return t.Inside }) {
			in.Warnings = append(in.Warnings, in.noTransition(subject, b))
		}
	}
	emissions := term.Emissions(m.Terms)
	for _, b := range m.Controls.Bands() {
		describe(b.Origin, b.Filter, b.Operator, len(emissions) == 0)
	}
	for _, e := range emissions {
		describe(e.Origin, e.Filter, e.Operator, slices.Max(e.Filter) > 0)
	}
}

func (in *Inspection) noTransition(subject string, b BandInfo) string {
	text := fmt.Sprintf("%s, from %.4g to %.4g, holds no transition, so only a strong field can act there", subject, b.Low, b.High)
	if len(b.Transitions) == 0 {
		return text + "; check its units and the operator"
	}
	t := b.Transitions[0]
	return fmt.Sprintf("%s; the line between levels %s and %s is at %.4g", text, in.LevelName(t.Lower), in.LevelName(t.Upper), t.Omega)
}

// transitions returns the lines in or near a band. Those of levels that psi0 fills
// come first, and then those of the lowest levels.
func (s eigensystem) transitions(op operator.Operator, low, high float64) []Transition {
	found := []Transition{}
	for lower, state := range s.states {
		large := len(state) > smallSystem && !s.filled(lower)
		if large && lower >= s.initial+lowestLevels {
			continue
		}
		image := operator.Apply(op, state)
		size := cmplxs.Norm(image, 2)
		for upper := lower + 1; upper < len(s.states); upper++ {
			omega := s.energies[upper] - s.energies[lower]
			if omega < low-nearBand*high || omega > (1+nearBand)*high || large && lower < s.initial && !s.filled(upper) {
				continue
			}
			if strength := cmplx.Abs(cmplxs.Dot(s.states[upper], image)); strength > forbiddenElement*size {
				found = append(found, Transition{Lower: lower, Upper: upper, Omega: omega, Strength: strength, Inside: omega >= low && omega <= high})
			}
		}
	}
	rank := func(t Transition) int {
		r := 0
		if !t.Inside {
			r += 2
		}
		if !s.filled(t.Lower) && !s.filled(t.Upper) {
			r++
		}
		return r
	}
	slices.SortStableFunc(found, func(a, b Transition) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.Lower, b.Lower), cmp.Compare(b.Strength, a.Strength))
	})
	return found[:min(len(found), listedTransitions)]
}
