package split

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A grid is K(P) + V(X) with dipoles that are all functions of X, or all of P. In the
// second case the state is kept as a function of P, and X and P change roles.
type grid struct {
	sys         propagate.System
	inMomentum  bool
	kick, drift []complex128 // the two parts of H0 + W
	dipoles     [][]float64
}

// newGrid returns nil if the system has another form.
func newGrid(sys propagate.System) *grid {
	position, momentum, ok := operator.Parts(sys.H0)
	if !ok {
		return nil
	}
	energies := func(part []complex128) []complex128 {
		out := make([]complex128, sys.H0.Dim())
		for j, v := range part {
			out[j] = complex(real(v), 0)
		}
		return out
	}
	g := &grid{sys: sys, kick: energies(position), drift: energies(momentum)}
	if sys.Absorber != nil {
		cmplxs.Add(g.kick, sys.Absorber)
	}
	g.inMomentum = slices.ContainsFunc(sys.Dipoles, func(d operator.Operator) bool {
		_, ok := d.(*operator.Momentum)
		return ok
	})
	if g.inMomentum {
		g.kick, g.drift = g.drift, reflected(g.kick)
	}
	for _, d := range sys.Dipoles {
		diagonal, rest, ok := g.parts(d)
		if !ok || rest != nil {
			return nil
		}
		g.dipoles = append(g.dipoles, realParts(diagonal))
	}
	return g
}

// parts is operator.Parts in the basis of the state.
func (g *grid) parts(a operator.Operator) (diagonal, filter []complex128, ok bool) {
	position, momentum, ok := operator.Parts(a)
	if _, scalar := operator.Scalar(a); g.inMomentum && !scalar {
		return momentum, reflected(position), ok
	}
	return position, momentum, ok
}

// reflected returns the values at −j, since two Fourier transforms are a reflection.
func reflected(values []complex128) []complex128 {
	if values == nil {
		return nil
	}
	out := slices.Clone(values)
	slices.Reverse(out[1:])
	return out
}

// A gridStepper takes steps that begin and end with a kick. Without an absorber it
// runs ψ backwards beside χ. With one its tape holds ψ after every kick.
type gridStepper struct {
	states
	*grid
	filter           *fft.Circulant
	scheme           composition
	h                float64
	kicks            []*kernel.Kick
	drifts, adjoints []kernel.Vector
	probes           []probe
	theta, slopes    []float64 // of one kick, a dipole each
	tape             kernel.Vector
	reserved         int
}

func (g *grid) stepper(steps int) propagate.Stepper {
	n := g.sys.H0.Dim()
	s := &gridStepper{
		grid: g, filter: fft.NewCirculant(n), scheme: nystrom, h: g.sys.T / float64(steps),
		theta: make([]float64, len(g.dipoles)), slopes: make([]float64, len(g.dipoles)),
	}
	basis := plainBasis(s.filter.Space)
	if g.inMomentum {
		s.scheme, basis = general, fourierBasis(s.filter.Space, n)
	}
	s.states = newStates(s.filter.Space, n, basis, basis)

	exponent := func(part []complex128, w float64) []complex128 {
		return cmplxs.ScaleTo(make([]complex128, n), complex(0, -w*s.h), part)
	}
	dipoles := s.space.Dipoles(g.dipoles)
	s.kicks = palindrome(s.scheme.outer, func(w float64) *kernel.Kick { return dipoles.Kick(exponent(g.kick, w)) })
	factors := palindrome(s.scheme.inner, func(w float64) [2]kernel.Vector {
		f := mapped(exponent(g.drift, w), cmplx.Exp)
		return [2]kernel.Vector{s.filter.Table(f), s.filter.Table(mapped(f, cmplx.Conj))}
	})
	for _, f := range factors {
		s.drifts, s.adjoints = append(s.drifts, f[0]), append(s.adjoints, f[1])
	}
	s.probes = mapped(g.sys.Probes, s.newProbe)
	return s
}

func fourierBasis(space *kernel.Space, n int) basis {
	plan, work, scale := fft.New(n), make([]complex128, n), 1/math.Sqrt(float64(n))
	return basis{
		into: func(dst kernel.Vector, psi []complex128) {
			plan.Forward(cmplxs.ScaleRealTo(work, scale, psi))
			space.Pack(dst, work)
		},
		outOf: func(dst []complex128, x kernel.Vector) {
			space.Unpack(dst, x)
			plan.Inverse(dst)
			cmplxs.ScaleReal(scale, dst)
		},
	}
}

func (s *gridStepper) Name() string { return "fourth-order splitting with Fourier transforms" }

func (s *gridStepper) Offsets() []float64 { return running(s.scheme.inner) }

func (s *gridStepper) reversible() bool { return s.sys.Absorber == nil }

func (s *gridStepper) TapeBytes() int {
	if s.reversible() {
		return 0
	}
	return 16 * s.space.Len() * len(s.kicks)
}

func (s *gridStepper) Reserve(steps int) {
	if !s.reversible() {
		s.tape, s.reserved = s.space.New(steps*len(s.kicks)), steps
	}
}

// kicked returns the place of ψ after a kick of step i.
func (s *gridStepper) kicked(i, stage int) kernel.Vector {
	if s.reversible() {
		return s.psi
	}
	return s.space.At(s.tape, i%s.reserved*len(s.kicks)+stage)
}

func (s *gridStepper) angles(p *propagate.Pass, i, stage int) []float64 {
	for c, field := range p.Fields {
		s.theta[c] = s.h * s.scheme.outer[stage] * field[stage][i]
	}
	return s.theta
}

func (s *gridStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	record = record && !s.reversible()
	for i := from; i < to; i++ {
		for stage, kick := range s.kicks {
			if stage > 0 {
				s.filter.Apply(s.psi, s.drifts[stage-1])
			}
			var slot kernel.Vector
			if record {
				slot = s.kicked(i, stage)
			}
			kick.Apply(s.psi, slot, s.angles(p, i, stage))
		}
		for k, o := range s.probes {
			p.Signals[k][i+1] = s.measure(o, s.psi)
		}
	}
}

func (s *gridStepper) Backward(p *propagate.Pass, from, to int) {
	last := len(s.kicks) - 1
	for i := to - 1; i >= from; i-- {
		for k, o := range s.probes {
			s.feed(o, p.Weights[k][i+1], s.kicked(i, last))
		}
		for stage := last; stage >= 0; stage-- {
			s.kicks[stage].Retract(s.chi, s.kicked(i, stage), s.angles(p, i, stage), s.slopes, s.reversible())
			for c, slope := range s.slopes {
				p.Slopes[c][stage][i] = s.h * s.scheme.outer[stage] * slope
			}
			if stage == 0 {
				break
			}
			s.filter.Apply(s.chi, s.adjoints[stage-1])
			if s.reversible() {
				s.filter.Apply(s.psi, s.adjoints[stage-1])
			}
		}
	}
}
