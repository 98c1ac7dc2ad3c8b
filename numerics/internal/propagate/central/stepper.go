package central

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// The fields are read at the two Gauss points of a step. These are their weights in the
// kick at its start, in steps, and in the field there. At its end they change places. The
// two kicks add up to the step's ∫ε dt, so the vector potential is right at every node.
var (
	kickWeights  = [2]float64{0.25 + root3/6, 0.25 - root3/6}
	fieldWeights = [2]float64{0.5 + root3/2, 0.5 - root3/2}
)

// A stepper holds u between calls, and its tape holds u after each step.
type stepper struct {
	*system
	steps int
	step  float64
	cores propagate.Halves
	// centre is the energy about which the drift is expanded.
	centre   float64
	drift    drift
	sweepers [2]*sweeper
	job      job
	convert  conversion
	// What the cores run. They are made once, so that a step does not allocate.
	sweep, narrow, displace, pack, unpack, kickSlopes, displacementSlopes func(half int)

	pass  *propagate.Pass // of the last Forward, or nil after SetState
	start []complex128
	node  int   // where ψ stands
	u     state // at that node
	ket   *drifting
	work  state
	// changes[p][shape][node] is the derivative of a local probe's signal by the displacement.
	changes [][][]float64
	// The numbers of one node, by shape.
	theta, beta, delta []float64

	meters     []operator.Meter // of the general probes
	psi, image []complex128

	adjoint
}

func (s *system) stepper(steps int) propagate.Stepper {
	n, shapes := s.h0.Dim(), len(s.shapes)
	t := &stepper{
		system: s, steps: steps, step: s.T / float64(steps), drift: s.newDrift(),
		ket: s.newDrifting(), u: s.newState(), work: s.newState(), psi: make([]complex128, n),
		theta: make([]float64, shapes), beta: make([]float64, shapes), delta: make([]float64, shapes),
	}
	for h := range t.sweepers {
		t.sweepers[h] = s.newSweeper(h, t.drift[h])
	}
	converting := func(method func(*sweeper, *conversion)) func(int) {
		return func(half int) { method(t.sweepers[half], &t.convert) }
	}
	t.sweep = func(half int) { t.sweepers[half].run(&t.job) }
	t.narrow = converting((*sweeper).narrow)
	t.displace, t.pack, t.unpack = converting((*sweeper).displace), converting((*sweeper).pack), converting((*sweeper).unpack)
	t.kickSlopes, t.displacementSlopes = converting((*sweeper).kickSlopes), converting((*sweeper).displacementSlopes)
	for _, k := range s.general {
		t.meters = append(t.meters, operator.NewMeter(s.Probes[k]))
	}
	return t
}

func (s *stepper) Name() string { return "fourth-order processed splitting in partial waves" }

func (s *stepper) Offsets() []float64 { return []float64{0.5 - root3/6, 0.5 + root3/6} }

func (s *stepper) Halves() *propagate.Halves { return &s.cores }

// A state of fewer numbers than this takes one core, since a step is over before two have met.
const minDivided = 2000

// both runs a task for each half.
func (s *stepper) both(task func(half int)) {
	if s.h0.Dim() < minDivided {
		s.cores.Parallel = false
	}
	s.cores.Run(task)
}

func (s *stepper) TapeBytes() int { return 8 * s.stateLength() }

func (s *stepper) Vectors() (u, chi []float64) { return s.u.numbers(), kernel.Floats(s.added) }

func (s *stepper) OwnBytes() int {
	const workingStates = 10
	return workingStates*s.TapeBytes() + (len(s.drift[0])+len(s.drift[1]))*s.h0.Layout.ElementBytes()
}

// SetState centres the drift on the state's energy.
func (s *stepper) SetState(psi []complex128) {
	s.pass, s.node = nil, 0
	if s.start != nil && cmplxs.Equal(psi, s.start) {
		return
	}
	s.start = append(s.start[:0], psi...)
	s.centre = 0
	if norm := real(cmplxs.Dot(psi, psi)); norm > 0 {
		s.centre = operator.Expect(s.H0.Applier(), psi, s.psi) / norm
	}
	var middle [2]pivots
	s.both(func(half int) { middle[half] = s.factorize(s.drift, half, s.step, s.centre) })
	s.drift.setMiddle(middle)
	s.sweepers[0].core = s.newCore(s.step, s.centre)
}

func (s *stepper) State(dst []complex128) {
	if s.pass == nil {
		copy(dst, s.start)
		return
	}
	s.restore(dst, s.node, s.u)
	cmplxs.Scale(s.phase(s.node), dst)
}

// phase is what the drift leaves out up to a node.
func (s *stepper) phase(node int) complex128 { return cmplx.Rect(1, -s.centre*s.step*float64(node)) }

// restore sets psi to ψ at a node, but for that phase. It leaves (1 + δ·[H0, μ])·u in work.
func (s *stepper) restore(psi []complex128, node int, u state) {
	s.read(node)
	s.displaced(s.work, u, 1)
	s.convert = conversion{src: s.work, psi: psi, factors: s.beta}
	s.both(s.unpack)
}

// displaced sets dst = (1 + sign·δ·[H0, μ])·src.
func (s *stepper) displaced(dst, src state, sign float64) {
	s.convert = conversion{dst: dst, src: src, factors: s.delta, sign: sign}
	s.both(s.displace)
	addEnds(dst.rows, s.h0.Layout.Row())
}

// A reading is how the numbers of a node depend on the field at one Gauss point.
type reading struct {
	step, point        int
	theta, beta, delta float64
}

// readings returns those of a node, and how many there are. The displacement comes from
// the step before, and at node 0 from the step after.
func (s *stepper) readings(node int) (all [4]reading, n int) {
	for point := range 2 {
		if node > 0 {
			kick := s.step * kickWeights[1-point]
			all[n] = reading{node - 1, point, kick, kick, s.step * s.step / 12 * fieldWeights[1-point]}
			n++
		}
		if node < s.steps {
			all[n] = reading{step: node, point: point, theta: s.step * kickWeights[point]}
			if node == 0 {
				all[n].delta = s.step * s.step / 12 * fieldWeights[point]
			}
			n++
		}
	}
	return all, n
}

// read sets theta, beta and delta for a node.
func (s *stepper) read(node int) {
	clear(s.theta)
	clear(s.beta)
	clear(s.delta)
	all, n := s.readings(node)
	for c, shape := range s.shapeOf {
		for _, r := range all[:n] {
			field := s.pass.Fields[c][r.point][r.step]
			s.theta[shape] += r.theta * field
			s.beta[shape] += r.beta * field
			s.delta[shape] += r.delta * field
		}
	}
}

// run does a job in both halves, and joins them at the middle row.
func (s *stepper) run(j job) {
	j.theta, j.beta, j.delta, j.byBeta, j.byDelta = s.theta, s.beta, s.delta, s.byBeta, s.byDelta
	s.job = j
	s.both(s.sweep)
	if row := s.h0.Layout.Row(); j.leave || j.adjoint {
		addEnds(j.kicked.rows, row)
	}
	if j.leave {
		addEnds(j.sums, kernel.Poles*s.h0.Layout.Row())
	}
}

func (s *stepper) Forward(p *propagate.Pass, from, to int, record bool) {
	s.pass = p
	if s.read(from); from == 0 {
		s.displaceStart()
	}
	s.restart(s.ket, s.u)
	s.run(job{drifting: s.ket, u: s.u, leave: true})
	u := s.u
	for s.node = from; s.node < to; {
		if s.node++; record {
			u = s.taped(s.node)
		}
		s.read(s.node)
		s.run(job{drifting: s.ket, u: u, arrive: true, measure: p.Signals != nil, leave: s.node < to})
		if p.Signals != nil {
			s.signal(u)
		}
	}
	copy(s.u.numbers(), u.numbers())
}

// displaceStart sets u at node 0, once that is read. It leaves the first state in work.
func (s *stepper) displaceStart() {
	s.convert = conversion{dst: s.work, psi: s.start, factors: s.beta}
	s.both(s.pack)
	s.displaced(s.u, s.work, -1)
}

// signal sets the signals of the node that was just swept.
func (s *stepper) signal(u state) {
	inner, outer := s.sweepers[0], s.sweepers[1]
	for p, k := range s.local {
		signal := inner.signals[p] + outer.signals[p]
		for shape, delta := range s.delta {
			change := inner.changes[p*len(s.delta)+shape] + outer.changes[p*len(s.delta)+shape]
			if signal += delta * change; s.changes != nil {
				s.changes[p][shape][s.node] = change
			}
		}
		s.pass.Signals[k][s.node] = signal
	}
	if len(s.general) > 0 {
		s.restore(s.psi, s.node, u)
	}
	for p, k := range s.general {
		s.pass.Signals[k][s.node] = s.meters[p](s.psi)
	}
}
