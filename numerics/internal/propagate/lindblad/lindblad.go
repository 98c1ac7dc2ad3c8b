// Package lindblad propagates a density matrix by products of n × n matrices, and never
// builds the superoperator.
//
// A step is Lawson's method (SIAM J. Numer. Anal. 4, 372, 1967): the classical Runge–Kutta
// scheme in the interaction picture of H0, whose phases are therefore exact at any step.
// Each stage adds a matrix M + M† whose trace is 0, so ρ stays Hermitian to the last bit
// and keeps its trace to round-off. The adjoint reads the stages from a tape, and nothing
// is ever run backwards, so damping of any strength leaves the gradient exact.
package lindblad

import (
	"math"
	"math/cmplx"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

const stages = 4

// Prepare returns the scheme for an open system.
func Prepare(sys propagate.Open) propagate.Scheme {
	e := newEquation(sys)
	return propagate.Scheme{Stepper: func(steps int) propagate.Stepper { return newStepper(e, sys.T/float64(steps)) }}
}

type stepper struct {
	workspace
	h float64
	// turn is exp(−i(E_j − E_k) h/2), and back its conjugate.
	turn, back kernel.Vector
	rho, chi   kernel.Vector
	u, k, sum  kernel.Vector
	tape       kernel.Vector // ρ at the four stages of each step
	spare      kernel.Vector // for a stage that is not recorded
	fields     []float64
	reserved   int
}

func newStepper(e *equation, h float64) *stepper {
	n := len(e.energies)
	turn := zeros(n)
	for j, a := range e.energies {
		for k, b := range e.energies[:j+1] {
			z := cmplx.Rect(1, (b-a)*h/2)
			turn.Row(j)[k], turn.Row(k)[j] = z, cmplx.Conj(z)
		}
	}
	back := zeros(n)
	for k, z := range turn.Values {
		back.Values[k] = cmplx.Conj(z)
	}
	return &stepper{
		workspace: e.workspace(), h: h, turn: e.packed(turn), back: e.packed(back), fields: make([]float64, len(e.couplings)),
		rho: e.New(1), chi: e.New(1), u: e.New(1), k: e.New(1), sum: e.New(1), spare: e.New(1),
	}
}

func (s *stepper) Name() string {
	return "fourth-order Runge–Kutta for the density matrix, in the interaction picture"
}

func (s *stepper) Offsets() []float64 { return []float64{0, 0.5, 1} }
func (s *stepper) TapeBytes() int     { return 16 * stages * s.Len() }
func (s *stepper) Reserve(steps int)  { s.tape, s.reserved = s.New(steps*stages), steps }

func (s *stepper) SetState(rho []complex128) { s.pack(s.rho, rho) }
func (s *stepper) State(dst []complex128)    { s.unpack(dst, s.rho) }

func (s *stepper) Vectors() (rho, chi []float64) { return kernel.Floats(s.rho), kernel.Floats(s.chi) }

func (s *stepper) AddCostate(chi []complex128) {
	s.pack(s.k, chi)
	s.Blend(s.chi, nil, s.chi, 1, s.k)
}

// slot returns the place of ρ at a stage of step i.
func (s *stepper) slot(i, stage int, taped bool) kernel.Vector {
	if !taped {
		return s.spare
	}
	return s.At(s.tape, i%s.reserved*stages+stage)
}

// offsetOf holds the index in Offsets of each stage's time.
var offsetOf = [stages]int{0, 1, 1, 2}

// rate sets dst to a generator's image of x, with the fields at a stage of step i.
func (s *stepper) rate(dst kernel.Vector, g *generator, p *propagate.Pass, i, stage int, x kernel.Vector) {
	for c, field := range p.Fields {
		s.fields[c] = field[offsetOf[stage]][i]
	}
	s.apply(dst, g, s.fields, x)
}

func (s *stepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for i := from; i < to; i++ {
		if !math.IsNaN(real(s.rho[0])) {
			s.advance(p, i, record)
		}
		for k, signal := range p.Signals {
			signal[i+1] = s.Overlap(s.ones, s.probes[k], s.rho)
		}
	}
	if !(s.Overlap(s.ones, s.rho, s.rho) <= propagate.MaxPurity) {
		s.Blend(s.rho, nil, s.rho, math.NaN(), s.rho)
	}
}

// advance takes one step. With R the half turn and f the rate at each stage's time,
//
//	y₂ = R (ρ + h/2 f ρ),   y₃ = R ρ + h/2 f y₂,   y₄ = R (R ρ + h f y₃)
//	ρ ← R (R (ρ + h/6 f ρ) + h/3 f y₂ + h/3 f y₃) + h/6 f y₄
func (s *stepper) advance(p *propagate.Pass, i int, record bool) {
	h, rho, u, k, sum := s.h, s.rho, s.u, s.k, s.sum
	if record {
		copy(s.slot(i, 0, true), rho)
	}
	s.rate(k, &s.forward, p, i, 0, rho)
	y := s.slot(i, 1, record)
	s.Blend(y, s.turn, rho, h/2, k)
	s.Blend(sum, s.turn, rho, h/6, k)
	s.Blend(u, s.turn, rho, 0, rho)

	s.rate(k, &s.forward, p, i, 1, y)
	y = s.slot(i, 2, record)
	s.Blend(y, nil, u, h/2, k)
	s.Blend(sum, nil, sum, h/3, k)

	s.rate(k, &s.forward, p, i, 2, y)
	y = s.slot(i, 3, record)
	s.Blend(y, s.turn, u, h, k)
	s.Blend(sum, s.turn, sum, h/3, k)

	s.rate(k, &s.forward, p, i, 3, y)
	s.Blend(rho, nil, sum, h/6, k)
}

// Backward is the same step with the adjoint rate, the opposite turn and the stages in reverse.
func (s *stepper) Backward(p *propagate.Pass, from, to int) {
	h, chi, u, k, sum, y := s.h, s.chi, s.u, s.k, s.sum, s.spare
	for i := to - 1; i >= from; i-- {
		for j, o := range s.probes {
			if w := p.Weights[j][i+1]; w != 0 {
				s.Blend(chi, nil, chi, w, o)
			}
		}
		for _, slopes := range p.Slopes {
			slopes[0][i], slopes[1][i], slopes[2][i] = 0, 0, 0
		}
		// stage sets k from the costate x of a stage's rate, which enters the step with a weight.
		stage := func(stage int, weight float64, x kernel.Vector) {
			for c, slopes := range p.Slopes {
				slopes[offsetOf[stage]][i] += weight * s.slope(c, x, s.slot(i, stage, true))
			}
			s.rate(k, &s.backward, p, i, stage, x)
		}
		stage(3, h/6, chi)
		s.Blend(y, s.back, chi, h/2, k)
		s.Blend(sum, s.back, chi, h/6, k)
		s.Blend(u, s.back, chi, 0, chi)

		stage(2, h/3, y)
		s.Blend(y, nil, u, h/2, k)
		s.Blend(sum, nil, sum, h/3, k)

		stage(1, h/3, y)
		s.Blend(y, s.back, u, h, k)
		s.Blend(sum, s.back, sum, h/3, k)

		stage(0, h/6, y)
		s.Blend(chi, nil, sum, h/6, k)
	}
}
