package split

import (
	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A levelStepper takes steps that begin and end with a drift, and joins those two. So at
// a node it holds ψ as the last kick left it, and χ as the next kick will meet it. The
// probes are transformed to match. Its tape holds each kick's phases, and ψ after it.
type levelStepper struct {
	states
	offsets                       []float64
	kicks                         int
	turns                         [][]turn // by dipole
	chain                         *kernel.Chain
	forwardProbes, backwardProbes []probe
	theta                         [][]float64 // by dipole and kick
	slopes                        []float64
	scratch, tape                 kernel.Vector
	reserved                      int
}

// A turn is a kick in which a dipole takes part.
type turn struct {
	kick, stage int
	time        float64
}

func (l *levels) stepper(steps, _ int) propagate.Stepper {
	if a := kernel.NewAbreast(l.space.Dim()); a != nil && !l.sys.Stepwise {
		return l.abreastStepper(a, steps)
	}
	scheme, h := general, l.sys.T/float64(steps)
	kicks, end := scheme.kicks(len(l.families)), scheme.outer[0]
	_, _, offsets := Composition()
	s := &levelStepper{
		states:  newStates(l.space, l.basisAfter(-end*h), l.basisAfter(end*h)),
		offsets: offsets,
		kicks:   len(kicks),
		turns:   make([][]turn, len(l.dipoles)),
		theta:   mapped(l.dipoles, func([]float64) []float64 { return make([]float64, len(kicks)) }),
		slopes:  make([]float64, len(kicks)),
		scratch: l.space.New(2 * len(kicks)),
	}
	type passage struct {
		from, to int
		drift    float64
	}
	known := map[passage][2]kernel.Vector{}
	var drifts, adjoints []kernel.Vector
	var fixed [][]complex128
	from := 0
	for k, kick := range kicks {
		p := passage{from, kick.family, kick.drift}
		if known[p][0] == nil {
			m := columns(l.space, l.evolution(l.inFamily[p.to], p.drift*h, l.inFamily[p.from]))
			known[p] = [2]kernel.Vector{m, adjoint(l.space, m)}
		}
		drifts, adjoints, from = append(drifts, known[p][0]), append(adjoints, known[p][1]), p.to
		fixed = append(fixed, make([]complex128, l.space.Dim()))
		if l.sys.Absorber != nil {
			cmplxs.ScaleTo(fixed[k], complex(0, -kick.length*h), l.sys.Absorber)
		}
		for _, c := range l.families[kick.family].members {
			s.turns[c] = append(s.turns[c], turn{k, kick.stage, kick.length * h})
		}
	}
	s.chain = l.space.Dipoles(l.dipoles).Chain(fixed, drifts, append(adjoints[1:], adjoints[0]))
	s.chi = s.chain.Costate()
	across := l.space.Matrix(drifts[0]) // from ψ's basis to χ's
	for _, o := range l.sys.Probes {
		m := columns(l.space, s.transformed(o))
		s.forwardProbes = append(s.forwardProbes, probe{weight: s.ones, apply: l.space.Matrix(m).Apply})
		s.backwardProbes = append(s.backwardProbes, probe{weight: s.ones, apply: l.space.Matrix(times(l.space, across, m)).Apply})
	}
	return s
}

const levelsName = "fourth-order splitting with exact matrices"

func (s *levelStepper) Name() string { return levelsName }

func (s *levelStepper) Offsets() []float64 { return s.offsets }

func (s *levelStepper) TapeBytes() int { return 16 * len(s.scratch) }

func (s *levelStepper) Reserve(steps int) {
	s.tape, s.reserved = s.space.New(2*steps*s.kicks), steps
}

// slot returns the place of step i's phases and states: on the tape, or else in scratch.
func (s *levelStepper) slot(i int, taped bool) (phases, kicked kernel.Vector) {
	both := s.scratch
	if taped {
		both = s.tape[i%s.reserved*len(both):][:len(both)]
	}
	return both[:len(both)/2], both[len(both)/2:]
}

func (s *levelStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	psi := s.psi
	for i := from; i < to; i++ {
		for c, theta := range s.theta {
			fields := p.Fields[c]
			for _, t := range s.turns[c] {
				theta[t.kick] = t.time * fields[t.stage][i]
			}
		}
		phases, kicked := s.slot(i, record)
		s.chain.Advance(kicked, phases, psi, s.theta)
		psi = kicked[len(kicked)-len(psi):]
		for k, o := range s.forwardProbes {
			p.Signals[k][i+1] = s.measure(o, psi)
		}
	}
	copy(s.psi, psi)
}

func (s *levelStepper) Backward(p *propagate.Pass, from, to int) {
	for i := to - 1; i >= from; i-- {
		phases, kicked := s.slot(i, true)
		for k, o := range s.backwardProbes {
			s.feed(o, p.Weights[k][i+1], kicked[len(kicked)-len(s.psi):])
		}
		s.chain.Retreat(s.scratch, phases)
		for c, slopes := range p.Slopes {
			s.chain.Slopes(s.slopes, c, s.scratch, kicked)
			stage, sum := 0, 0.0
			for _, t := range s.turns[c] {
				if t.stage != stage {
					stage, sum = t.stage, 0
				}
				sum += t.time * s.slopes[t.kick]
				slopes[stage][i] = sum
			}
		}
	}
}
