package split

import (
	"math"
	"slices"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A chainStepper takes the steps of a batch. They begin and end with a drift, and it joins
// those two. So at a node it holds ψ as the last kick left it, and χ as the next kick will meet
// it. The probes are transformed to match. Its tape holds each kick's phases, and ψ after it.
type chainStepper struct {
	*batch
	states
	chain *kernel.Chain
	turns [][]turn // by dipole
	// A probe's signal is Re⟨ψ|y⟩, and its source in χ's basis is another such y.
	signals, sources []source
	theta            [][]float64 // by dipole and kick
	slopes, byLane   []float64
	scratch, tape    kernel.Vector
	reserved         int
}

// A turn is a kick in which a dipole takes part.
type turn struct {
	kick, stage int
	time        float64
}

// A source is a matrix times a ket, or a fixed vector for a density matrix.
type source struct {
	matrix *kernel.Matrix
	vector kernel.Vector
}

func (y source) of(psi kernel.Vector) kernel.Vector {
	if y.matrix != nil {
		y.matrix.Apply(y.vector, psi)
	}
	return y.vector
}

func newChainStepper(b *batch, h float64) *chainStepper {
	kicks, end, space := general.kicks(len(b.families)), general.outer[0]*h, b.space
	toNode := mapped(b.systems, func(s *small) matrix { return s.drift(s.toProblem, end, s.toFamily[0]) })
	fromNode := mapped(b.systems, func(s *small) matrix { return s.drift(s.toFamily[0], -end, s.toProblem) })
	toCostate := mapped(b.systems, func(s *small) matrix { return dagger(s.drift(s.toProblem, -end, s.toFamily[0])) })
	s := &chainStepper{
		batch: b, states: newStates(space, b.basis(fromNode, toNode)), turns: make([][]turn, len(b.systems[0].dipoles)),
		slopes: make([]float64, len(kicks)), byLane: make([]float64, space.Lanes()), scratch: space.New(2 * len(kicks)),
	}
	s.costateInto = b.basis(toCostate, toNode).into
	s.layOutChain(kicks, h)
	s.chi = s.chain.Costate()
	for p := range b.systems[0].probes {
		s.signals, s.sources = append(s.signals, b.source(mapped(toNode, dagger), p, toNode)), append(s.sources, b.source(toCostate, p, toNode))
	}
	return s
}

// source returns left·O·right of a probe, or for a density matrix left times the elements of O.
func (b *batch) source(left []matrix, probe int, right []matrix) source {
	y := source{vector: b.space.New(1)}
	if b.open {
		b.space.Pack(y.vector, inLanes(b, func(s *small) []complex128 {
			return operator.Apply(left[slices.Index(b.systems, s)], s.probes[probe].Values)
		}))
		return y
	}
	var matrices []matrix
	for k, s := range b.systems {
		matrices = append(matrices, product(product(left[k], s.probes[probe]), right[k]))
	}
	y.matrix = b.space.Matrix(b.columns(matrices))
	return y
}

func (s *chainStepper) layOutChain(kicks []kick, h float64) {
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
			m := mapped(s.systems, func(m *small) matrix { return m.drift(m.toFamily[p.to], p.drift*h, m.toFamily[p.from]) })
			known[p] = [2]kernel.Vector{s.columns(m), s.columns(mapped(m, dagger))}
		}
		drifts, adjoints, from = append(drifts, known[p][0]), append(adjoints, known[p][1]), p.to
		fixed = append(fixed, inLanes(s.batch, func(m *small) []complex128 { return m.kickExponent(kick.length * h) }))
		for _, c := range s.families[kick.family] {
			s.turns[c] = append(s.turns[c], turn{k, kick.stage, kick.length * h})
		}
	}
	var dipoles [][]float64
	for c := range s.turns {
		dipoles = append(dipoles, inLanes(s.batch, func(m *small) []float64 { return m.dipoles[c] }))
		s.theta = append(s.theta, make([]float64, len(kicks)))
	}
	s.chain = s.layout.Dipoles(dipoles).Chain(fixed, drifts, append(adjoints[1:], adjoints[0]))
}

// OwnBytes implements propagate.Sized.
func (s *chainStepper) OwnBytes() int {
	return 16 * s.size * (len(s.scratch) + (4+2*len(s.signals))*len(s.psi))
}

func (s *chainStepper) TapeBytes() int { return 16 * len(s.scratch) }

func (s *chainStepper) Reserve(steps int) {
	s.tape, s.reserved = s.layout.New(2*steps*len(s.slopes)), steps
}

// slot returns the place of step i's phases and states: on the tape, or else in scratch.
func (s *chainStepper) slot(i int, taped bool) (phases, kicked kernel.Vector) {
	both := s.scratch
	if taped {
		both = s.tape[i%s.reserved*len(both):][:len(both)]
	}
	return both[:len(both)/2], both[len(both)/2:]
}

func (s *chainStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	psi, probes := s.psi, s.signals[:len(p.Signals)/len(s.systems)]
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
		for probe, y := range probes {
			s.layout.LaneOverlaps(s.byLane, s.ones, psi, y.of(psi))
			for k := range s.systems {
				p.Signals[k*len(probes)+probe][i+1] = s.byLane[k]
			}
		}
	}
	if copy(s.psi, psi); !s.open {
		return
	}
	// Two drifts of a step run backwards, where a decay that the step does not resolve is a gain.
	if s.layout.LaneOverlaps(s.byLane, s.ones, psi, psi); slices.Max(s.byLane) > propagate.MaxPurity {
		s.layout.Blend(s.psi, nil, psi, math.NaN(), psi)
	}
}

func (s *chainStepper) Backward(p *propagate.Pass, from, to int) {
	factor := 1.0
	if s.open {
		factor = 0.5 // since δJ is Re⟨χ|δρ⟩, and not twice that
	}
	for i := to - 1; i >= from; i-- {
		phases, kicked := s.slot(i, true)
		for probe, y := range s.sources {
			needed := false
			for k := range s.systems {
				s.byLane[k] = p.Weights[k*len(s.sources)+probe][i+1]
				needed = needed || s.byLane[k] != 0
			}
			if needed {
				s.layout.AddLanes(s.chi, s.byLane, s.ones, y.of(kicked[len(kicked)-len(s.psi):]))
			}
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
				slopes[stage][i] = factor * sum
			}
		}
	}
}
