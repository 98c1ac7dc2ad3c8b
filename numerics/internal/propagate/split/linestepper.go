package split

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A lineStepper takes the steps on a line.
//
// Where all probes are diagonal, the two kicks at a node are one: a phase does not change
// what such a probe sees, and the absorber's share is divided out of its weights.
type lineStepper struct {
	*gridStepper
	tape
	filter                     *fft.Circulant
	lengths                    []float64 // of the kicks, in time
	kicks                      []*kernel.Kick
	drifts, adjoints, inverses []kernel.Vector
	joinedKick                 *kernel.Kick // nil if the kicks at a node stay apart
	joinedProbes               []probe
	slopes                     []float64 // of one kick, a dipole each
	angles                     []float64 // by step from first on, by kick with the joined one last, and by dipole
	first                      int

	node kernel.Vector // scratch
}

// window is how many steps' angles are at hand.
const window = 32

func (g *grid) lineStepper(steps int) propagate.Stepper {
	filter := fft.NewCirculant(g.shape.Points)
	s := &lineStepper{filter: filter, slopes: make([]float64, len(g.sys.Dipoles))}
	s.gridStepper = g.newStepper(steps, filter.Space, func(o operator.Operator) linear { return operator.Packed(o, filter) })
	s.lengths = mapped(s.outer, func(w float64) float64 { return w * s.h })
	s.drifts = s.tables(g.drift, s.h)
	dipoles := s.layout.Dipoles(g.sets[0].values)
	s.kicks = palindrome(s.lengths, func(t float64) *kernel.Kick { return dipoles.Kick(exponent(g.common, t)) })
	s.tape = tape{space: s.layout, kicks: len(s.kicks)}
	if filter.Ring != nil {
		return newRingStepper(s, dipoles.Kicks(mapped(s.lengths[1:], func(t float64) []complex128 { return exponent(g.common, t) })))
	}

	s.angles = make([]float64, (window+1)*(len(s.kicks)+1)*len(s.slopes))
	if s.join(exponent(g.common, s.lengths[0])) {
		s.joinedKick, s.node = dipoles.Kick(exponent(g.common, 2*s.lengths[0])), s.layout.New(1)
		s.tape.kicks--
	}
	return s
}

// tables returns the filter of each drift in a step of length h.
func (s *lineStepper) tables(energies []complex128, h float64) []kernel.Vector {
	return palindrome(s.inner, func(w float64) kernel.Vector { return s.filter.Table(mapped(exponent(energies, w*h), cmplx.Exp)) })
}

func (s *lineStepper) Reserve(steps int) {
	s.tape.Reserve(steps)
	s.adjoints = s.tables(mapped(s.drift, cmplx.Conj), -s.h)
	if s.inverses = s.adjoints; s.reverses() && s.driftIsLossy() {
		s.inverses = s.tables(s.drift, -s.h)
	}
}

// join reports whether the two kicks at a node can be one. If so it sets joinedProbes,
// which undo the loss in the second kick, whose exponent is given.
func (s *lineStepper) join(exponent []complex128) bool {
	const minExponent = -50 // a larger loss is too near underflow to be divided out
	if slices.ContainsFunc(s.probes, func(o probe) bool { return o.apply != nil }) ||
		slices.ContainsFunc(exponent, func(z complex128) bool { return real(z) < minExponent }) {
		return false
	}
	for _, o := range s.probes {
		weight := s.layout.Real(func(j int) float64 { return math.Exp(-2 * real(exponent[j])) })
		floats.Mul(weight, o.weight)
		s.joinedProbes = append(s.joinedProbes, probe{weight: weight})
	}
	return true
}

// loadAngles sets the angles of the steps between two nodes, which are at most a window apart. Read
// one by one, each would wait for memory, since the tape sweeps the fields out of the cache.
func (s *lineStepper) loadAngles(p *propagate.Pass, from, to int) {
	s.first = from
	dipoles, last := len(p.Fields), len(s.kicks)-1
	stride := (last + 2) * dipoles
	for c, stages := range p.Fields {
		for stage, field := range stages {
			angles, length := s.angles[stage*dipoles+c:], s.lengths[stage]
			for i, strength := range field[from:to] {
				angles[i*stride] = length * strength
			}
		}
		for i := max(from, 1); i < min(to+1, len(stages[0])); i++ {
			s.angles[(i-from)*stride+(last+1)*dipoles+c] = s.lengths[0] * (stages[0][i] + stages[last][i-1])
		}
	}
}

// kick returns a kick of step i, and its angles. If joined it is the first, and includes the
// last of the step before.
func (s *lineStepper) kick(i, stage int, joined bool) (*kernel.Kick, []float64) {
	k, n := s.kicks[stage], len(s.slopes)
	if joined {
		k, stage = s.joinedKick, len(s.kicks)
	}
	return k, s.angles[((i-s.first)*(len(s.kicks)+1)+stage)*n:][:n]
}

// stage takes ψ through a kick, after a drift unless that is nil.
func (s *lineStepper) stage(drift kernel.Vector, i, stage int, joined, record bool) {
	var slot, ahead kernel.Vector
	if record {
		slot, ahead = s.slot(i, stage, 1)
	}
	if drift != nil {
		s.filter.Apply(s.psi, drift, ahead)
	}
	k, theta := s.kick(i, stage, joined)
	k.Apply(s.psi, slot, theta)
}

func (s *lineStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	joined, last := false, len(s.drifts)-1
	for i := from; i < to; i++ {
		if (i-from)%window == 0 {
			s.loadAngles(p, i, min(to, i+window))
		}
		if !joined {
			s.stage(nil, i, 0, false, record)
		}
		for k, drift := range s.drifts[:last] {
			s.stage(drift, i, k+1, false, record)
		}
		probes := s.probes
		if joined = s.joinedKick != nil && i+1 < to; joined {
			s.stage(s.drifts[last], i+1, 0, true, record)
			probes = s.joinedProbes
		} else {
			s.stage(s.drifts[last], i, last+1, false, record)
		}
		for k, signal := range p.Signals {
			signal[i+1] = s.measure(probes[k], s.psi)
		}
	}
}

// lastKicked returns ψ at the end of step i. The backward pass must have reached that node.
func (s *lineStepper) lastKicked(i int) kernel.Vector {
	last := len(s.drifts)
	if s.reverses() {
		return s.psi
	} else if slot, _ := s.slot(i, last, 0); slot != nil {
		return slot
	}
	before, _ := s.slot(i, last-1, 0)
	copy(s.node, before)
	s.filter.Apply(s.node, s.drifts[last-1], nil)
	k, theta := s.kick(i, last, false)
	k.Apply(s.node, nil, theta)
	return s.node
}

// retract takes χ back across the kick that gave psi.
func (s *lineStepper) retract(p *propagate.Pass, psi kernel.Vector, i, stage int, joined bool) {
	k, theta := s.kick(i, stage, joined)
	k.Retract(s.chi, psi, theta, s.slopes, s.reverses())
	for c, slopes := range p.Slopes {
		slopes[stage][i] = s.lengths[stage] * s.slopes[c]
		if joined {
			slopes[len(slopes)-1][i-1] = slopes[stage][i]
		}
	}
}

// feedAll adds to χ the sources of the probes at a node.
func (s *lineStepper) feedAll(p *propagate.Pass, probes []probe, node int, psi kernel.Vector) {
	for k := range probes {
		s.feed(probes[k], p.Weights[k][node], psi)
	}
}

func (s *lineStepper) Backward(p *propagate.Pass, from, to int) {
	joined := false
	for i := to - 1; i >= from; i-- {
		if (to-1-i)%window == 0 {
			s.loadAngles(p, max(from, i+1-window), i+1)
		}
		if !joined {
			psi := s.lastKicked(i)
			s.feedAll(p, s.probes, i+1, psi)
			s.retract(p, psi, i, len(s.drifts), false)
		}
		joined = s.joinedKick != nil && i > from
		for stage := len(s.adjoints) - 1; stage >= 0; stage-- {
			psi, ahead := s.slot(i, stage, -1)
			s.filter.Apply(s.chi, s.adjoints[stage], ahead)
			if s.reverses() {
				s.filter.Apply(s.psi, s.inverses[stage], nil)
				psi = s.psi
			}
			if stage == 0 && joined {
				s.feedAll(p, s.joinedProbes, i, psi)
			}
			s.retract(p, psi, i, stage, stage == 0 && joined)
		}
	}
}
