package split

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// levels is a small system in the basis where its dipoles are diagonal. A drift is the
// matrix exp(−iH0 t), so the only error is the field's.
type levels struct {
	sys      propagate.System
	space    *kernel.Space
	dipoles  [][]float64
	energies []float64
	// The eigenstates of H0 in the problem's basis and in the dipoles'.
	inProblem, inDipoles unitary
}

// A unitary is a matrix with its inverse.
type unitary struct{ matrix, inverse kernel.Matrix }

func newUnitary(space *kernel.Space, columns [][]complex128) unitary {
	return unitary{
		space.Matrix(func(column kernel.Vector, j int) { space.Pack(column, columns[j]) }),
		space.Matrix(func(column kernel.Vector, j int) {
			space.Pack(column, mapped(columns, func(c []complex128) complex128 { return cmplx.Conj(c[j]) }))
		}),
	}
}

// newLevels returns nil unless the dipoles commute with each other and with the absorber.
func newLevels(sys propagate.System) *levels {
	states, dipoles, ok := positionBasis(sys.Dipoles)
	if !ok && sys.Absorber == nil {
		states, dipoles, ok = commonBasis(sys.Dipoles)
	}
	if !ok {
		return nil
	}
	h0, err := eigen.All(sys.H0)
	if err != nil {
		return nil
	}
	space := kernel.NewSpace(sys.H0.Dim())
	turned := mapped(h0.States, func(level []complex128) []complex128 {
		return mapped(states, func(state []complex128) complex128 { return cmplxs.Dot(state, level) })
	})
	return &levels{sys, space, dipoles, h0.Values, newUnitary(space, h0.States), newUnitary(space, turned)}
}

// evolution returns exp(−iH0 t) as a map between two bases.
func (l *levels) evolution(to unitary, t float64, from unitary) func(dst, x kernel.Vector) {
	phases := mapped(l.energies, func(e float64) complex128 { return cmplx.Rect(1, -e*t) })
	work, plain := l.space.New(1), make([]complex128, len(phases))
	return func(dst, x kernel.Vector) {
		l.space.Product(work, from.inverse, x)
		l.space.Unpack(plain, work)
		cmplxs.Mul(plain, phases)
		l.space.Pack(work, plain)
		l.space.Product(dst, to.matrix, work)
	}
}

// later returns the dipoles' basis for states that have drifted on by t.
func (l *levels) later(t float64) basis {
	into, outOf := l.evolution(l.inDipoles, t, l.inProblem), l.evolution(l.inProblem, -t, l.inDipoles)
	work := l.space.New(1)
	return basis{
		into: func(dst kernel.Vector, psi []complex128) {
			l.space.Pack(work, psi)
			into(dst, work)
		},
		outOf: func(dst []complex128, x kernel.Vector) {
			outOf(work, x)
			l.space.Unpack(dst, work)
		},
	}
}

// A levelStepper takes steps that begin and end with a drift, and joins those two. So at
// a node it holds ψ as the last kick left it, and χ as the next kick will meet it. The
// probes are turned to match. Its tape holds ψ after every kick.
type levelStepper struct {
	states
	scheme           composition
	h                float64
	kicks            []*kernel.Kick
	drifts, adjoints []kernel.Matrix // the drift before each kick, and the adjoint of the one after it
	meters, sources  []probe
	theta, slopes    []float64
	tape             kernel.Vector
	reserved         int
}

func (l *levels) stepper(steps int) propagate.Stepper {
	n := len(l.energies)
	s := &levelStepper{scheme: general, h: l.sys.T / float64(steps), theta: make([]float64, len(l.dipoles)), slopes: make([]float64, len(l.dipoles))}
	end := s.scheme.outer[0]
	s.states = newStates(l.space, n, l.later(-end*s.h), l.later(end*s.h))

	drift := func(w float64) kernel.Matrix {
		return tabulate(l.space, n, l.evolution(l.inDipoles, w*s.h, l.inDipoles))
	}
	between := s.scheme.outer[1:len(s.scheme.inner)]
	s.drifts = append([]kernel.Matrix{drift(2 * end)}, palindrome(between, drift)...)
	s.adjoints = append(palindrome(between, func(w float64) kernel.Matrix { return drift(-w) }), drift(-2*end))

	dipoles := l.space.Dipoles(l.dipoles)
	s.kicks = palindrome(s.scheme.inner, func(w float64) *kernel.Kick {
		fixed := make([]complex128, n)
		if l.sys.Absorber != nil {
			cmplxs.ScaleTo(fixed, complex(0, -w*s.h), l.sys.Absorber)
		}
		return dipoles.Kick(fixed)
	})
	for _, o := range l.sys.Probes {
		s.meters = append(s.meters, s.matrixProbe(tabulate(l.space, n, s.transformed(o.Applier(), n, s.psiBasis))))
		s.sources = append(s.sources, s.matrixProbe(tabulate(l.space, n, s.transformed(o.Applier(), n, s.chiBasis))))
	}
	return s
}

func (s *levelStepper) Name() string { return "fourth-order splitting with exact matrices" }

func (s *levelStepper) Offsets() []float64 { return running(s.scheme.outer)[1 : len(s.kicks)+1] }

func (s *levelStepper) TapeBytes() int { return 16 * s.space.Len() * len(s.kicks) }

func (s *levelStepper) Reserve(steps int) {
	s.tape, s.reserved = s.space.New(steps*len(s.kicks)), steps
}

func (s *levelStepper) kicked(i, stage int) kernel.Vector {
	return s.space.At(s.tape, i%s.reserved*len(s.kicks)+stage)
}

func (s *levelStepper) angles(p *propagate.Pass, i, stage int) []float64 {
	for c, field := range p.Fields {
		s.theta[c] = s.h * s.scheme.inner[stage] * field[stage][i]
	}
	return s.theta
}

func (s *levelStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for i := from; i < to; i++ {
		for stage, kick := range s.kicks {
			s.space.Product(s.image, s.drifts[stage], s.psi)
			copy(s.psi, s.image)
			var slot kernel.Vector
			if record {
				slot = s.kicked(i, stage)
			}
			kick.Apply(s.psi, slot, s.angles(p, i, stage))
		}
		for k, o := range s.meters {
			p.Signals[k][i+1] = s.measure(o, s.psi)
		}
	}
}

func (s *levelStepper) Backward(p *propagate.Pass, from, to int) {
	last := len(s.kicks) - 1
	for i := to - 1; i >= from; i-- {
		for k, o := range s.sources {
			s.feed(o, p.Weights[k][i+1], s.kicked(i, last))
		}
		for stage := last; stage >= 0; stage-- {
			s.space.Product(s.image, s.adjoints[stage], s.chi)
			copy(s.chi, s.image)
			s.kicks[stage].Retract(s.chi, s.kicked(i, stage), s.angles(p, i, stage), s.slopes, false)
			for c, slope := range s.slopes {
				p.Slopes[c][stage][i] = s.h * s.scheme.inner[stage] * slope
			}
		}
	}
}
