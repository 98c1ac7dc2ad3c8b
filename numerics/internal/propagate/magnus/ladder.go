package magnus

// The polynomial of a whole Hamiltonian is as long as the spectrum is wide, so the empty top
// of a tall ladder of levels would set the cost. If the height is on H0's diagonal, that is
// split off and taken exactly, and polynomials are left for the kicks of the couplings alone.

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/split"
)

// weakCoupling is the share of the diagonal's range up to which the rest of H0 may join the kicks.
const weakCoupling = 0.1

// Ladder returns the splitting of a system whose H0 is mostly diagonal, and reports whether it is one.
func Ladder(sys propagate.System) (propagate.Scheme, bool) {
	energies, rest, ok := operator.MainDiagonal(sys.H0)
	if !ok || sys.Absorber != nil {
		return propagate.Scheme{}, false
	}
	if lo, hi := operator.Bounds(energies); !(operator.Norm(rest) < weakCoupling*(hi-lo)) {
		return propagate.Scheme{}, false
	}
	// In the kicks the rest of H0 is one more dipole, whose field is −1.
	kicks := propagate.System{H0: operator.Constant(rest.Dim(), 0), Dipoles: sys.Dipoles}
	if operator.Norm(rest) > 0 {
		kicks.Dipoles = append(slices.Clone(sys.Dipoles), rest)
	}
	h := newHamiltonian(kicks)
	return propagate.Scheme{Stepper: func(steps int) propagate.Stepper {
		return newLadderStepper(sys, energies.Values, generatorOf(h, nil), sys.T/float64(steps))
	}}, true
}

// A ladderStepper's tape holds ψ before each kick, and at the end of the step.
type ladderStepper struct {
	*stepper
	offsets, lengths []float64
	drifts           [][]complex128 // one more than the kicks
}

func newLadderStepper(sys propagate.System, energies []complex128, g *generator, h float64) *ladderStepper {
	drifts, kicks, offsets := split.Composition()
	s := &ladderStepper{
		stepper: newStepper(sys, "fourth-order splitting with polynomial kicks", newExponential(g, h)),
		offsets: offsets, lengths: kicks,
	}
	s.stages, s.fields, s.slopes = len(kicks), make([]float64, len(g.couplings)), make([]float64, len(g.couplings))
	for _, w := range drifts {
		phases := make([]complex128, len(energies))
		for j, e := range energies {
			phases[j] = cmplx.Rect(1, -w*h*real(e))
		}
		s.drifts = append(s.drifts, phases)
	}
	return s
}

func (s *ladderStepper) Offsets() []float64 { return s.offsets }

// kick returns the fields of one stage, times its length.
func (s *ladderStepper) kick(p *propagate.Pass, step, stage int) []float64 {
	s.fields[len(s.fields)-1] = -s.lengths[stage]
	for c, field := range p.Fields {
		s.fields[c] = s.lengths[stage] * field[stage][step]
	}
	return s.fields
}

func (s *ladderStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for step := from; step < to; step++ {
		for stage := range s.stages {
			cmplxs.Mul(s.psi, s.drifts[stage])
			if record {
				copy(s.taped(step, stage), s.psi)
			}
			s.exp.advance(s.psi, s.kick(p, step, stage))
		}
		cmplxs.Mul(s.psi, s.drifts[s.stages])
		s.endStep(p, step, record)
	}
}

func (s *ladderStepper) Backward(p *propagate.Pass, from, to int) {
	for step := to - 1; step >= from; step-- {
		s.feed(p, step)
		cmplxs.MulConj(s.chi, s.drifts[s.stages])
		for stage := s.stages - 1; stage >= 0; stage-- {
			s.exp.retreat(s.slopes, s.chi, s.taped(step, stage), s.kick(p, step, stage))
			for c, slopes := range p.Slopes {
				slopes[stage][step] = s.lengths[stage] * s.slopes[c]
			}
			cmplxs.MulConj(s.chi, s.drifts[stage])
		}
	}
}
