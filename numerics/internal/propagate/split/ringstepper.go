package split

import (
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A ringStepper takes the steps of a lineStepper on a short grid, where a kick's sines cost as
// much as a drift. So its tape keeps the phases and the probes' images beside ψ, and one kernel does a drift
// and the kick that follows it. The first kick of a step has no drift, and stays by itself.
type ringStepper struct {
	*lineStepper
	ring  *kernel.Ring
	later *kernel.Kicks // those after the first
	// theta is by dipole and later kick, and firstTheta by dipole.
	theta                   [][]float64
	firstTheta, laterSlopes []float64
	scratch, costates, kept kernel.Vector
}

func newRingStepper(g *lineStepper, later *kernel.Kicks) *ringStepper {
	drifts := len(g.drifts)
	return &ringStepper{
		lineStepper: g, ring: g.filter.Ring, later: later,
		theta:      mapped(g.slopes, func(float64) []float64 { return make([]float64, drifts) }),
		firstTheta: make([]float64, len(g.slopes)), laterSlopes: make([]float64, drifts),
		scratch: g.layout.New(2*drifts + 1 + len(g.probes)), costates: g.layout.New(drifts),
	}
}

func (s *ringStepper) TapeBytes() int { return 16 * len(s.scratch) }

func (s *ringStepper) Reserve(steps int) {
	s.lineStepper.Reserve(0)
	s.kept = s.layout.New(steps * len(s.scratch) / len(s.psi))
}

// ReversibleSteps is none, since a replay of so short a grid always fits.
func (s *ringStepper) ReversibleSteps() int { return 0 }

// place returns that of ψ after each kick of step i, of the later kicks' phases, and of
// what each probe makes of the last ψ.
func (s *ringStepper) place(i int, taped bool) (kicked, phases, images kernel.Vector) {
	all, n := s.scratch, len(s.drifts)*len(s.psi)
	if taped {
		all = s.kept[i*len(all)%len(s.kept):][:len(all)]
	}
	kicked, all = all[:n+len(s.psi)], all[n+len(s.psi):]
	return kicked, all[:n], all[n:]
}

func (s *ringStepper) firstAngles(p *propagate.Pass, i int) []float64 {
	for c, field := range p.Fields {
		s.firstTheta[c] = s.lengths[0] * field[0][i]
	}
	return s.firstTheta
}

func (s *ringStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	n, psi := len(s.psi), s.psi
	for i := from; i < to; i++ {
		for c, theta := range s.theta {
			for k, field := range p.Fields[c][1:] {
				theta[k] = s.lengths[k+1] * field[i]
			}
		}
		kicked, phases, images := s.place(i, record)
		s.later.Phases(phases, s.theta)
		copy(kicked, psi)
		psi = kicked[:n]
		s.kicks[0].Apply(psi, nil, s.firstAngles(p, i))
		for k, drift := range s.drifts {
			next := kicked[(k+1)*n:][:n]
			s.ring.Advance(next, psi, drift, phases[k*n:])
			psi = next
		}
		for k, o := range s.probes {
			image := psi
			if o.apply != nil {
				image = images[k*n:][:n]
				o.apply(image, psi)
			}
			if p.Signals != nil {
				p.Signals[k][i+1] = s.layout.Overlap(o.weight, psi, image)
			}
		}
	}
	copy(s.psi, psi)
}

func (s *ringStepper) Backward(p *propagate.Pass, from, to int) {
	n, last := len(s.psi), len(s.drifts)-1
	for i := to - 1; i >= from; i-- {
		kicked, phases, images := s.place(i, true)
		for k, o := range s.probes {
			image := kicked[len(kicked)-n:]
			if o.apply != nil {
				image = images[k*n:]
			}
			s.layout.AddWeighted(s.chi, p.Weights[k][i+1], o.weight, image)
		}
		copy(s.costates[last*n:], s.chi)
		for k := last; k > 0; k-- {
			s.ring.Retreat(s.costates[(k-1)*n:], s.costates[k*n:], s.adjoints[k], phases[k*n:])
		}
		s.ring.Retreat(s.chi, s.costates, s.adjoints[0], phases)
		s.kicks[0].Retract(s.chi, kicked, s.firstAngles(p, i), s.slopes, false)
		for c, slopes := range p.Slopes {
			slopes[0][i] = s.lengths[0] * s.slopes[c]
			s.later.Slopes(s.laterSlopes, c, s.costates, kicked[n:])
			for k, slope := range s.laterSlopes {
				slopes[k+1][i] = s.lengths[k+1] * slope
			}
		}
	}
}
