package central

// A sweep goes once through the elements of a half. It finishes the drift that leads to
// a node, measures, kicks, and begins the drift to the next node. So an element's factors
// are fetched from memory once a step.

import (
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A state is the rows of each half. Both hold the middle row, as their last.
type state [2][]float64

// stateLength counts the numbers of both halves.
func (s *system) stateLength() int { return (degree*len(s.h0.Elements) + 2) * s.h0.Layout.Row() }

// newStates returns the memory of so many states, end to end.
func (s *system) newStates(count int) []float64 {
	return s.h0.Layout.Rows(count * s.stateLength() / s.h0.Layout.Row())
}

// stateAt returns the k-th of those.
func (s *system) stateAt(memory []float64, k int) state {
	both, inner := memory[k*s.stateLength():][:s.stateLength()], (degree*len(s.halves[0])+1)*s.h0.Layout.Row()
	return state{both[:inner], both[inner:]}
}

func (s *system) newState() state { return s.stateAt(s.newStates(1), 0) }

// numbers returns both halves as one.
func (u state) numbers() []float64 { return u[0][:len(u[0])+len(u[1])] }

// A drifting is a state in the middle of a drift.
type drifting struct {
	kicked       state // before the drift
	sums, solved state // a row for each bridge and pole
}

func (s *system) newDrifting() *drifting {
	d := &drifting{kicked: s.newState()}
	for h, half := range s.halves {
		d.sums[h], d.solved[h] = s.h0.Layout.Rows(kernel.Poles*(len(half)+1)), s.h0.Layout.Rows(kernel.Poles*(len(half)+2))
	}
	return d
}

// addEnds sets the last n numbers of both halves to their sum.
func addEnds(u state, n int) {
	inner, outer := u[0][len(u[0])-n:], u[1][len(u[1])-n:]
	floats.Add(inner, outer)
	copy(outer, inner)
}

// A job tells the sweeps what to do at a node.
type job struct {
	*drifting
	u       state // the displaced state at the node
	adjoint bool
	// arrive finishes a drift, and leave begins one. Forwards the kick belongs to leaving,
	// and backwards to arriving.
	arrive, leave, measure bool
	theta, delta           []float64 // the kick's angle and the displacement, by shape
	weights                []float64 // ∂J/∂signal of the local probes
	source                 state     // what else to add to the costate, or nil
}

// A sweeper does the jobs of one half.
type sweeper struct {
	*system
	*kernel.Waves
	half     int
	elements []element
	factors  []kernel.Element
	row      int // the length of one

	// The sums of the last job: each local probe's ⟨u|O|u⟩, its change for each shape, and ∂J/∂theta.
	signals, changes, slopes []float64

	pairs, cosU, scratch, zeros []float64 // the rows of an element
	angles                      perRow
	_                           [64]byte // keeps the other half out of this cache line
}

func (s *system) newSweeper(half int, factors []kernel.Element) *sweeper {
	layout := s.h0.Layout
	return &sweeper{
		system: s, Waves: layout, half: half, elements: s.halves[half], factors: factors, row: layout.Row(),
		signals: propagate.Sums(len(s.local)), changes: propagate.Sums(len(s.local) * len(s.shapes)), slopes: propagate.Sums(len(s.shapes)),
		pairs: layout.Rows(degree), cosU: layout.Rows(degree + 1), scratch: layout.Rows(degree + 1), zeros: layout.Rows(degree + 1),
	}
}

// rowsOf returns the rows of element e, and bridgesOf those of its bridges.
func (w *sweeper) rowsOf(u state, e int) []float64 {
	return u[w.half][degree*e*w.row:][:(degree+1)*w.row]
}
func (w *sweeper) bridgesOf(u state, e int) []float64 { return u[w.half][kernel.Poles*e*w.row:] }

func (w *sweeper) run(j *job) {
	if j.arrive {
		for e := len(w.elements); e >= 0; e-- {
			w.factors[e].Substitute(w.bridgesOf(j.solved, e), w.bridgesOf(j.sums, e), j.adjoint)
		}
	}
	if j.adjoint {
		w.backward(j)
	} else {
		w.forward(j)
	}
}

func (w *sweeper) forward(j *job) {
	clear(w.signals)
	clear(w.changes)
	for e := range w.elements {
		u, kicked := w.rowsOf(j.u, e), w.rowsOf(j.kicked, e)
		if j.arrive {
			w.factors[e].Expand(u, kicked, w.bridgesOf(j.solved, e), false)
		}
		if j.measure {
			w.measure(&w.elements[e], u)
		}
		if j.leave {
			w.kick(kicked, u, e, j.theta, 1)
			w.factors[e].Condense(w.bridgesOf(j.sums, e), kicked, false)
		}
	}
}

// timesCos returns cos θ times an element's rows.
func (w *sweeper) timesCos(u []float64) []float64 {
	w.Couple(w.cosU, w.zeros, u, w.cos, degree+1)
	return w.cosU
}

func (w *sweeper) measure(e *element, u []float64) {
	var cosU []float64
	for p := range e.probes {
		t := &e.probes[p]
		if cosU == nil && (t.hasF0 || t.hasF1) {
			cosU = w.timesCos(u)
		}
		changes := w.changes[p*len(t.changes):]
		if t.hasF0 {
			w.signals[p] += w.Dot(&t.f0, u[w.row:], u[w.row:])
			for shape := range t.changes {
				changes[shape] += w.Form(&t.changes[shape].linear, u, cosU)
			}
		}
		if t.hasF1 {
			w.signals[p] += w.Dot(&t.f1, u[w.row:], cosU[w.row:])
			for shape := range t.changes {
				c := &t.changes[shape]
				changes[shape] += w.Dot(&c.constant, u[w.row:], u[w.row:]) + w.Form(&c.quadratic, cosU, cosU)
			}
		}
	}
}

// backward takes the costate from the next node to this one. The sources of an element
// reach its first row, so the element before is condensed only after them.
func (w *sweeper) backward(j *job) {
	clear(w.slopes)
	if !j.arrive {
		clear(j.kicked[w.half])
	}
	for e := range w.elements {
		element, u, chi := &w.elements[e], w.rowsOf(j.u, e), w.rowsOf(j.kicked, e)
		if j.arrive {
			w.factors[e].Expand(w.scratch, chi, w.bridgesOf(j.solved, e), true)
			w.kick(chi, w.scratch, e, j.theta, -1)
		}
		cosU := w.timesCos(u)
		for shape := range w.slopes {
			w.slopes[shape] -= 2 * w.Cross(&element.shapes[shape].countedG, chi[w.row:], cosU[w.row:])
		}
		for p, weight := range j.weights {
			if weight != 0 {
				w.addSource(chi, u, &element.probes[p], weight, j.delta)
			}
		}
		if j.source[w.half] != nil {
			w.AddRows(chi[w.row:], 1, &element.counts, w.rowsOf(j.source, e)[w.row:])
		}
		if j.leave && e > 0 {
			w.factors[e-1].Condense(w.bridgesOf(j.sums, e-1), w.rowsOf(j.kicked, e-1), true)
		}
	}
	if last := len(w.elements) - 1; j.leave {
		w.factors[last].Condense(w.bridgesOf(j.sums, last), w.rowsOf(j.kicked, last), true)
	}
}

// addSource adds weight·(O + Σ δ·change)·u to the costate, once cosU is set.
func (w *sweeper) addSource(chi, u []float64, t *probeTable, weight float64, delta []float64) {
	if t.hasF0 {
		w.AddRows(chi[w.row:], weight, &t.f0, u[w.row:])
		for shape, d := range delta {
			w.Mix(chi, chi, weight*d, &t.changes[shape].linear, w.cosU)
		}
	}
	if t.hasF1 {
		w.AddRows(chi[w.row:], weight, &t.f1, w.cosU[w.row:])
		for shape, d := range delta {
			w.AddRows(chi[w.row:], weight*d, &t.changes[shape].constant, u[w.row:])
			w.Mix(w.scratch, w.zeros, weight*d, &t.changes[shape].quadratic, w.cosU)
			w.Couple(chi, chi, w.scratch, w.cos, degree+1)
		}
	}
}
