package split

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A gridStepper takes steps that begin and end with a kick.
//
// Where all probes are diagonal, the two kicks at a node are one: a phase does not change
// what such a probe sees, and the absorber's share is divided out of its weights.
type gridStepper struct {
	states
	*grid
	tape
	filter                     *fft.Circulant
	offsets                    []float64
	lengths                    []float64 // of the kicks, in time
	kicks                      []*kernel.Kick
	drifts, adjoints, inverses []kernel.Vector
	probes                     []probe
	joinedKick                 *kernel.Kick // nil if the kicks at a node stay apart
	joinedProbes               []probe
	slopes                     []float64 // of one kick, a dipole each
	angles                     []float64 // by step from first on, by kick with the joined one last, and by dipole
	first                      int

	node kernel.Vector // scratch
}

// window is how many steps' angles are at hand.
const window = 32

// A replay may take one part in replayShare of the budget. Beyond that its tapes leave the cache.
const replayShare = 4

func (g *grid) stepper(steps, budget int) propagate.Stepper {
	n, h := g.sys.H0.Dim(), g.sys.T/float64(steps)
	s := &gridStepper{grid: g, filter: fft.NewCirculant(n), slopes: make([]float64, len(g.dipoles))}
	scheme, basis := nystrom, plainBasis(s.filter.Space)
	if g.inMomentum {
		scheme, basis = general, fourierBasis(s.filter.Space)
	}
	s.states = newStates(s.filter.Space, basis, basis)
	s.offsets, s.lengths = partialSums(scheme.inner), mapped(scheme.outer, func(w float64) float64 { return w * h })

	exponent := func(part []complex128, t float64) []complex128 {
		return cmplxs.ScaleTo(make([]complex128, n), complex(0, -t), part)
	}
	drift := func(w float64) []complex128 { return mapped(exponent(g.drift, w*h), cmplx.Exp) }
	s.drifts = palindrome(scheme.inner, func(w float64) kernel.Vector { return s.filter.Table(drift(w)) })
	s.adjoints = palindrome(scheme.inner, func(w float64) kernel.Vector { return s.filter.Table(mapped(drift(w), cmplx.Conj)) })
	dipoles := s.space.Dipoles(g.dipoles)
	s.kicks = palindrome(s.lengths, func(t float64) *kernel.Kick { return dipoles.Kick(exponent(g.kick, t)) })
	for k, o := range g.sys.Probes {
		s.probes = append(s.probes, s.newProbe(o, &g.probeMatrices[k]))
	}

	replays := func(s propagate.Stepper) bool {
		_, bytes := propagate.Replay(steps, s.TapeBytes(), 16*n)
		return bytes <= budget/replayShare
	}
	if s.filter.Ring != nil {
		later := dipoles.Kicks(mapped(s.lengths[1:], func(t float64) []complex128 { return exponent(g.kick, t) }))
		if ring := newRingStepper(s, later); replays(ring) {
			return ring
		}
	}

	kicks := len(s.kicks)
	s.angles = make([]float64, (window+1)*(kicks+1)*len(g.dipoles))
	if s.join(exponent(g.kick, s.lengths[0])) {
		s.joinedKick, s.node = dipoles.Kick(exponent(g.kick, 2*s.lengths[0])), s.space.New(1)
		kicks--
	}
	var loss float64
	for _, w := range g.sys.Absorber {
		loss = max(loss, -imag(w)*h)
	}
	// The driver's replay costs no more than running ψ backwards, and can use a second core.
	s.tape, s.inverses = tape{layout: s.space, kicks: kicks}, s.adjoints
	if !replays(s) {
		s.tape = newTape(s.space, kicks, steps, budget, loss)
	}
	if g.inMomentum && loss > 0 && s.reverses() {
		s.inverses = palindrome(scheme.inner, func(w float64) kernel.Vector { return s.filter.Table(drift(-w)) })
	}
	return s
}

// join reports whether the two kicks at a node can be one. If so it sets joinedProbes,
// which undo the loss in the second kick, whose exponent is given.
func (s *gridStepper) join(exponent []complex128) bool {
	const minExponent = -50 // a larger loss is too near underflow to be divided out
	if slices.ContainsFunc(s.probes, func(o probe) bool { return o.apply != nil }) ||
		slices.ContainsFunc(exponent, func(z complex128) bool { return real(z) < minExponent }) {
		return false
	}
	for _, o := range s.probes {
		weight := s.space.Real(func(j int) float64 { return math.Exp(-2 * real(exponent[j])) })
		floats.Mul(weight, o.weight)
		s.joinedProbes = append(s.joinedProbes, probe{weight: weight})
	}
	return true
}

func fourierBasis(space *kernel.Space) basis {
	n := space.Dim()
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

func (s *gridStepper) Offsets() []float64 { return s.offsets }

// ReplaysExactly implements propagate.Exact.
func (s *gridStepper) ReplaysExactly() bool { return !s.inMomentum && !s.reverses() }

// loadAngles sets the angles of the steps between two nodes, which are at most a window apart. Read
// one by one, each would wait for memory, since the tape sweeps the fields out of the cache.
func (s *gridStepper) loadAngles(p *propagate.Pass, from, to int) {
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
func (s *gridStepper) kick(i, stage int, joined bool) (*kernel.Kick, []float64) {
	k, n := s.kicks[stage], len(s.slopes)
	if joined {
		k, stage = s.joinedKick, len(s.kicks)
	}
	return k, s.angles[((i-s.first)*(len(s.kicks)+1)+stage)*n:][:n]
}

// stage takes ψ through a kick, after a drift unless that is nil.
func (s *gridStepper) stage(drift kernel.Vector, i, stage int, joined, record bool) {
	var slot, ahead kernel.Vector
	if record {
		slot, ahead = s.slotAndNext(i, stage, 1)
	}
	if drift != nil {
		s.filter.Apply(s.psi, drift, ahead)
	}
	k, theta := s.kick(i, stage, joined)
	k.Apply(s.psi, slot, theta)
}

func (s *gridStepper) Forward(p *propagate.Pass, from, to int, record bool) {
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
		for k := range probes {
			p.Signals[k][i+1] = s.measure(probes[k], s.psi)
		}
	}
}

// lastKicked returns ψ at the end of step i. The backward pass must have reached that node.
func (s *gridStepper) lastKicked(i int) kernel.Vector {
	last := len(s.drifts)
	if s.reverses() {
		return s.psi
	} else if slot := s.slot(i, last); slot != nil {
		return slot
	}
	copy(s.node, s.slot(i, last-1))
	s.filter.Apply(s.node, s.drifts[last-1], nil)
	k, theta := s.kick(i, last, false)
	k.Apply(s.node, nil, theta)
	return s.node
}

// retract takes χ back across the kick that gave psi.
func (s *gridStepper) retract(p *propagate.Pass, psi kernel.Vector, i, stage int, joined bool) {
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
func (s *gridStepper) feedAll(p *propagate.Pass, probes []probe, node int, psi kernel.Vector) {
	for k := range probes {
		s.feed(probes[k], p.Weights[k][node], psi)
	}
}

func (s *gridStepper) Backward(p *propagate.Pass, from, to int) {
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
			psi, ahead := s.slotAndNext(i, stage, -1)
			s.filter.Apply(s.chi, s.adjoints[stage], ahead)
			if s.reverses() {
				if copy(s.psi, psi) == 0 {
					s.filter.Apply(s.psi, s.inverses[stage], nil)
				}
				psi = s.psi
			}
			if stage == 0 && joined {
				s.feedAll(p, s.joinedProbes, i, psi)
			}
			s.retract(p, psi, i, stage, stage == 0 && joined)
		}
	}
}
