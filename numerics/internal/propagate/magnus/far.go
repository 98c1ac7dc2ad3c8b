package magnus

// A level that lies far away only follows the field, and shifts the others by ε²μ²/ΔE. A
// splitting whose step does not resolve ΔE makes that shift ε²μ²h instead, and so needs a
// tiny step. The exact exponential of H0 − με has no such error. For a few levels it is had
// from their eigenstates, at a cost that does not depend on ΔE.

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

const (
	// maxDiagonalized is the most levels that are diagonalized at every stage.
	maxDiagonalized = 16
	// strongCoupling is the share of a dipole's largest element under which the false shift does no harm.
	strongCoupling = 0.02
	// farPhase is the phase in one step from which a level counts as far.
	farPhase = 30
	// maxTurn is the phase of a field in one stage from which round-off decides the result.
	maxTurn = 1e9
)

// WithFarLevels returns a scheme that takes exact exponentials where a small system has a
// level that is far beside the step, and that is otherwise the given one.
func WithFarLevels(sys propagate.System, usual propagate.Scheme) propagate.Scheme {
	coupled, widest := transitions(sys)
	if usual.Work > 0 { // the general propagator pays for a level even if nothing reaches it
		coupled = widest
	}
	scheme := propagate.Scheme{Work: usual.Work, Divided: usual.Divided, Stepper: func(steps int) propagate.Stepper {
		if coupled*sys.T > farPhase*float64(steps) {
			return newExact(sys, steps)
		}
		return usual.Stepper(steps)
	}}
	if widest > 0 {
		scheme.Work = 0
	}
	return scheme
}

// transitions returns the highest frequency that a dipole couples strongly, and the highest
// of all. Both are 0 if the system is too large to be diagonalized, or has an absorber.
func transitions(sys propagate.System) (coupled, widest float64) {
	if sys.H0.Dim() > maxDiagonalized || sys.Absorber != nil {
		return 0, 0
	}
	levels, err := eigen.All(sys.H0)
	if err != nil {
		return 0, 0
	}
	for _, mu := range sys.Dipoles {
		least := strongCoupling * operator.Norm(mu)
		for j, ket := range levels.States {
			image := operator.Apply(mu, ket)
			for k, bra := range levels.States[:j] {
				if cmplx.Abs(cmplxs.Dot(bra, image)) > least {
					coupled = max(coupled, levels.Values[j]-levels.Values[k])
				}
			}
		}
	}
	return coupled, levels.Values[len(levels.Values)-1] - levels.Values[0]
}

// newExact is New with exponentials that come from eigenstates. The system has no absorber.
func newExact(sys propagate.System, steps int) propagate.Stepper {
	n := sys.H0.Dim()
	e := &diagonalizer{
		n: n, tau: sys.T / float64(steps) / stages, h0: operator.Matrix(sys.H0).Values,
		h: make([]complex128, n*n), states: make([]complex128, n*n), work: make([]complex128, n*n),
		phases: make([]complex128, n), ket: make([]complex128, n), bra: make([]complex128, n),
	}
	for _, mu := range sys.Dipoles {
		e.dipoles, e.norms = append(e.dipoles, operator.Matrix(mu).Values), append(e.norms, operator.Norm(mu))
	}
	return newStepper(sys, "commutator-free Magnus with exact exponentials, fourth order", e)
}

// A diagonalizer is an evolver for a few levels. Its matrices are stored by rows.
type diagonalizer struct {
	n       int
	tau     float64
	h0      []complex128
	dipoles [][]complex128
	norms   []float64 // of the dipoles

	h, states, work  []complex128 // the rows of states are the eigenstates of h
	phases, ket, bra []complex128
}

func (e *diagonalizer) reserve() {}

func (e *diagonalizer) state(j int) []complex128 { return e.states[j*e.n:][:e.n] }
func (e *diagonalizer) energy(j int) float64     { return real(e.h[j*e.n+j]) }

func (e *diagonalizer) diagonalize(fields []float64) {
	copy(e.h, e.h0)
	for c, f := range fields {
		if !(e.tau*math.Abs(f)*e.norms[c] < maxTurn) {
			f = math.NaN()
		}
		cmplxs.AddScaled(e.h, complex(-f, 0), e.dipoles[c])
	}
	eigen.Jacobi(e.h, e.states, e.n, 1/e.tau)
	for j := range e.n {
		e.phases[j] = cmplx.Rect(1, -e.tau*e.energy(j))
	}
}

// project sets dst to the amplitudes of psi in the eigenstates.
func (e *diagonalizer) project(dst, psi []complex128) {
	for j := range dst {
		dst[j] = cmplxs.Dot(e.state(j), psi)
	}
}

// assemble is the inverse of project.
func (e *diagonalizer) assemble(psi, amplitudes []complex128) {
	clear(psi)
	for j, a := range amplitudes {
		cmplxs.AddScaled(psi, a, e.state(j))
	}
}

func (e *diagonalizer) advance(psi []complex128, fields []float64) {
	e.diagonalize(fields)
	e.project(e.ket, psi)
	cmplxs.Mul(e.ket, e.phases)
	e.assemble(psi, e.ket)
}

// retreat uses that, between eigenstates, the derivative of the exponential is −μ times the
// divided difference of the phases.
func (e *diagonalizer) retreat(slopes []float64, chi, psi []complex128, fields []float64) {
	e.diagonalize(fields)
	e.project(e.ket, psi)
	e.project(e.bra, chi)
	clear(e.work)
	for j, bra := range e.bra {
		clear(chi)
		for k, ket := range e.ket {
			cmplxs.AddScaled(chi, cmplx.Conj(bra)*e.difference(j, k)*ket, e.state(k))
		}
		for a, v := range e.state(j) {
			cmplxs.AddScaled(e.work[a*e.n:][:e.n], cmplx.Conj(v), chi)
		}
	}
	for c, mu := range e.dipoles {
		slopes[c] = 0
		for i, v := range mu {
			slopes[c] -= 2 * real(v*e.work[i])
		}
	}
	cmplxs.MulConj(e.bra, e.phases)
	e.assemble(chi, e.bra)
}

// difference is that of two levels' phases over that of their energies.
func (e *diagonalizer) difference(j, k int) complex128 {
	gap := e.energy(j) - e.energy(k)
	x := e.tau * gap
	if math.Abs(x) > 1e-3 {
		return (e.phases[j] - e.phases[k]) * complex(1/gap, 0)
	}
	return (e.phases[j] + e.phases[k]) * complex(0, -e.tau/2*(1+x*x/12))
}
