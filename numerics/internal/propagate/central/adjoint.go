package central

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// adjoint is what only a gradient needs.
type adjoint struct {
	tape    []state
	costate *drifting
	// added is the part of ∂J/∂ψ* at the present node that has yet to join the costate.
	added          []complex128
	hasAdded       bool
	packed, source state
	appliers       []operator.Applier // of the general probes
	weights        []float64          // of the local probes
	// The derivatives of J by the numbers of one node, by shape.
	byTheta, byBeta, byDelta []float64
}

func (s *stepper) Reserve(steps int) {
	n, shapes := s.h0.Dim(), len(s.shapes)
	s.adjoint = adjoint{
		tape: s.newStates(steps), costate: s.newDrifting(), added: make([]complex128, n), packed: s.newState(), source: s.newState(),
		weights: make([]float64, len(s.local)),
		byTheta: make([]float64, shapes), byBeta: make([]float64, shapes), byDelta: make([]float64, shapes),
	}
	s.image, s.changes = make([]complex128, n), make([][][]float64, len(s.local))
	for _, k := range s.general {
		s.appliers = append(s.appliers, s.Probes[k].Applier())
	}
	for p := range s.changes {
		for range shapes {
			s.changes[p] = append(s.changes[p], make([]float64, s.steps+1))
		}
	}
}

func (s *stepper) AddCostate(chi []complex128) {
	cmplxs.AddScaled(s.added, cmplx.Conj(s.phase(s.node)), chi)
	s.hasAdded = true
}

// taped returns the place of u at a node after the first.
func (s *stepper) taped(node int) state {
	return s.tape[(node-1)%len(s.tape)]
}

// Backward finishes the slopes of a step only at the node before it, and so leaves those of
// step from to the next call.
func (s *stepper) Backward(p *propagate.Pass, from, to int) {
	s.pass, s.node = p, to
	if to == s.steps {
		for _, slopes := range p.Slopes {
			clear(slopes[0])
			clear(slopes[1])
		}
	}
	last := from + 1
	if from == 0 {
		last = 0
	}
	for drifts, node := false, to; node >= last; node-- {
		if !drifts {
			s.resume(node)
		}
		// While the costate is zero, nothing tells which of its amplitudes are negligible.
		drifts = node > last && s.costate.negligible > 0
		s.retreat(node, drifts)
	}
	s.node = from
}

// resume begins the drift that brings the costate to a node. At T it begins the costate.
func (s *stepper) resume(node int) {
	chi := s.costate.kicked
	if node == s.steps {
		clear(chi.numbers())
	}
	s.restart(s.costate, chi)
	clear(chi.rows[1][len(chi.rows[1])-s.h0.Layout.Row():]) // the middle row counts in the inner half
	s.run(job{drifting: s.costate, adjoint: true, resume: true, leave: true})
}

// retreat takes the costate to a node, adds that node's sources, and adds to the slopes.
func (s *stepper) retreat(node int, leave bool) {
	j := job{drifting: s.costate, u: s.u, adjoint: true, arrive: node < s.steps, leave: leave}
	clear(s.byBeta)
	clear(s.byDelta)
	if s.read(node); node == 0 {
		s.displaceStart()
		s.trim(s.u)
	} else {
		j.u = s.taped(node)
		j.source, j.weights = s.generalSource(node, j.u), s.weights
		for p, k := range s.local {
			s.weights[p] = s.pass.Weights[k][node]
			for shape, changes := range s.changes[p] {
				s.byDelta[shape] += s.weights[p] * changes[node]
			}
		}
	}
	s.run(j)
	clear(s.byTheta)
	s.addSlopes(s.byTheta, 1)
	if node == 0 {
		s.convert = conversion{dst: s.costate.kicked, src: s.work}
		s.both(s.displacementSlopes)
		s.addSlopes(s.byDelta, -1)
	}
	all, n := s.readings(node)
	for c, shape := range s.shapeOf {
		for _, r := range all[:n] {
			s.pass.Slopes[c][r.point][r.step] += r.theta*s.byTheta[shape] + r.beta*s.byBeta[shape] + r.delta*s.byDelta[shape]
		}
	}
}

// addSlopes adds both halves' slopes to dst.
func (s *stepper) addSlopes(dst []float64, sign float64) {
	for shape := range dst {
		dst[shape] += sign * (s.sweepers[0].slopes[shape] + s.sweepers[1].slopes[shape])
	}
}

// generalSource takes the general probes' sources and the added costate from ψ back to u.
// It returns an empty state if there are none.
func (s *stepper) generalSource(node int, u state) state {
	restored := false
	for p, k := range s.general {
		weight := s.pass.Weights[k][node]
		if weight == 0 {
			continue
		}
		if !restored {
			s.restore(s.psi, node, u)
		}
		s.appliers[p](s.image, s.psi)
		cmplxs.AddScaled(s.added, complex(weight, 0), s.image)
		restored, s.hasAdded = true, true
	}
	if !s.hasAdded {
		return state{}
	}
	if !restored {
		s.displaced(s.work, u, 1)
	}
	s.convert = conversion{dst: s.packed, psi: s.added, factors: s.beta}
	s.both(s.pack)
	clear(s.added)
	s.hasAdded = false

	s.convert.src = s.work
	s.both(s.kickSlopes)
	s.addSlopes(s.byBeta, 1)
	s.convert.src = u
	s.both(s.displacementSlopes)
	s.addSlopes(s.byDelta, 1)
	s.displaced(s.source, s.packed, -1)
	s.trim(s.source)
	return s.source
}
