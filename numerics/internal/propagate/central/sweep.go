package central

// A sweep goes once through the elements of a half. It finishes the drift that leads to
// a node, measures, kicks, and begins the drift to the next node. So an element's factors
// are fetched from memory once a step.

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A drifting is a state in the middle of a drift.
type drifting struct {
	kicked       state        // before the drift
	sums, solved [2][]float64 // a row for each bridge and pole
	// negligible is the amplitude under which a wave is left out.
	negligible float64
}

func (s *system) newDrifting() *drifting {
	d := &drifting{kicked: s.newState()}
	for h, half := range s.halves {
		d.sums[h], d.solved[h] = s.h0.Layout.Rows(kernel.Poles*(len(half)+1)), s.h0.Layout.Rows(kernel.Poles*(len(half)+2))
	}
	return d
}

// addEnds sets the last n numbers of both halves to their sum.
func addEnds(u [2][]float64, n int) {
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
	resume                 bool      // only begins the costate's drift
	byBeta, byDelta        []float64 // to which the core adds the derivatives of J
	theta, beta, delta     []float64 // the kick's angle, its part before the node and the displacement, by shape
	weights                []float64 // ∂J/∂signal of the local probes
	source                 state     // what else to add to the costate, or none
}

// A sweeper does the jobs of one half.
type sweeper struct {
	*system
	*kernel.Waves
	half     int
	elements []element
	factors  []kernel.Element
	core     *core // of the inner half, or nil
	row      int   // the length of one

	// The sums of the last job: each local probe's ⟨u|O|u⟩, its change for each shape, and ∂J/∂theta.
	signals, changes, slopes []float64

	pairs, cosU, scratch, zeros []float64 // the rows of an element
	angles                      perRow

	_ [64]byte // keeps the other half out of this cache line
}

func (s *system) newSweeper(half int, factors []kernel.Element) *sweeper {
	layout := s.h0.Layout
	return &sweeper{
		system: s, Waves: layout, half: half, elements: s.halves[half], factors: factors, row: layout.Row(),
		signals: propagate.Sums(len(s.local)), changes: propagate.Sums(len(s.local) * len(s.shapes)), slopes: propagate.Sums(len(s.shapes)),
		pairs: layout.Rows(2 * degree), cosU: layout.Rows(degree + 1), scratch: layout.Rows(degree + 1), zeros: layout.Rows(degree + 1),
	}
}

// rowsOf returns the rows of element e, and bridgesOf those of its bridges.
func (w *sweeper) rowsOf(u state, e int) []float64 {
	return u.rows[w.half][degree*e*w.row:][:(degree+1)*w.row]
}
func (w *sweeper) bridgesOf(u [2][]float64, e int) []float64 { return u[w.half][kernel.Poles*e*w.row:] }

func (w *sweeper) run(j *job) {
	if j.arrive {
		w.substitute(j)
	}
	switch {
	case j.resume:
		for e := range w.elements {
			w.condense(j, e)
		}
	case j.adjoint:
		w.backward(j)
	default:
		w.forward(j)
	}
}

// within returns the factors of element e for so many bands.
func (w *sweeper) within(e, bands int) *kernel.Element {
	w.factors[e].Waves = w.bands[bands].Waves
	return &w.factors[e]
}

// substitute solves for the bridges, from the middle outwards. A wave that comes through one enters the element beyond.
func (w *sweeper) substitute(j *job) {
	reach, last := j.kicked.reach[w.half], len(w.elements)
	for e, solved := last, len(w.bands)-1; e >= 0; e-- {
		if e < last {
			reach[e] = w.bands[solved].Needed(w.bridgesOf(j.solved, e+1), kernel.Poles, reach[e], j.negligible)
			solved = max(reach[max(0, e-1)], reach[e])
		}
		w.within(e, solved).Substitute(w.bridgesOf(j.solved, e), w.bridgesOf(j.sums, e), j.adjoint)
	}
}

// condense begins the drift of an element. A wave that comes through its first bridge enters it.
func (w *sweeper) condense(j *job, e int) {
	reach := j.kicked.reach[w.half]
	if e > 0 {
		before, sums := w.bands[reach[e-1]], w.bridgesOf(j.sums, e)
		if reach[e] = before.Needed(sums, kernel.Poles, reach[e], j.negligible); reach[e] > reach[e-1] {
			before.Trim(sums, kernel.Poles)
		}
	}
	w.within(e, reach[e]).Condense(w.bridgesOf(j.sums, e), w.rowsOf(j.kicked, e), j.adjoint)
	if e == len(w.elements)-1 {
		w.bands[reach[e]].Trim(w.bridgesOf(j.sums, e+1), kernel.Poles)
	}
}

func (w *sweeper) forward(j *job) {
	clear(w.signals)
	clear(w.changes)
	reach, held := j.kicked.reach[w.half], j.u.reach[w.half]
	for e := range w.elements {
		u, kicked, b := w.rowsOf(j.u, e), w.rowsOf(j.kicked, e), w.bands[reach[e]]
		if j.arrive {
			if held[e] > reach[e] {
				b.Trim(u[w.row:], degree)
			}
			held[e] = reach[e]
			w.within(e, reach[e]).Expand(u, kicked, w.bridgesOf(j.solved, e), false)
		}
		if j.measure && reach[e] > 0 {
			w.measure(b, &w.elements[e], u)
		}
		if j.leave {
			w.kick(j, kicked, u, e, 1)
			w.condense(j, e)
		}
	}
	if j.measure && w.core != nil {
		w.core.addSignals(w.signals, j)
	}
}

// timesCos returns cos θ times an element's rows.
func (w *sweeper) timesCos(b band, u []float64) []float64 {
	b.Couple(w.cosU, w.zeros, u, b.cos, degree+1)
	return w.cosU
}

func (w *sweeper) measure(b band, e *element, u []float64) {
	var cosU []float64
	for p := range e.probes {
		t := &e.probes[p]
		if cosU == nil && (t.hasF0 || t.hasF1) {
			cosU = w.timesCos(b, u)
		}
		changes := w.changes[p*len(t.changes):]
		if t.hasF0 {
			w.signals[p] += b.Dot(&t.f0, u[w.row:], u[w.row:])
			for shape := range t.changes {
				changes[shape] += b.Form(&t.changes[shape].linear, u, cosU)
			}
		}
		if t.hasF1 {
			w.signals[p] += b.Dot(&t.f1, u[w.row:], cosU[w.row:])
			for shape := range t.changes {
				c := &t.changes[shape]
				changes[shape] += b.Dot(&c.constant, u[w.row:], u[w.row:]) + b.Form(&c.quadratic, cosU, cosU)
			}
		}
	}
}

// backward takes the costate from the next node to this one. The sources of an element
// reach its first row, so the element before is condensed only after them.
func (w *sweeper) backward(j *job) {
	clear(w.slopes)
	reach, inCore := j.kicked.reach[w.half], 0
	if w.core != nil && slices.ContainsFunc(j.weights, func(weight float64) bool { return weight != 0 }) {
		w.core.weigh(j)
		inCore = w.core.elements
	}
	for e := range w.elements {
		chi := w.rowsOf(j.kicked, e)
		if j.arrive {
			w.within(e, reach[e]).Expand(w.scratch, chi, w.bridgesOf(j.solved, e), true)
			w.kick(j, chi, w.scratch, e, -1)
		}
		if j.u.reach[w.half][e] > 0 {
			w.meet(j, e)
		}
		if e < inCore {
			const n = 1 // a band holds more than coreWaves
			w.bands[n].AddRows(chi[w.row:], 1, &allRows, w.core.source[degree*e*w.row:])
			reach[e] = max(reach[e], n)
		}
		if j.source.rows[w.half] != nil {
			n := j.source.reach[w.half][e]
			w.bands[n].AddRows(chi[w.row:], 1, &w.elements[e].counts, w.rowsOf(j.source, e)[w.row:])
			reach[e] = max(reach[e], n)
		}
		if j.leave && e > 0 {
			w.condense(j, e-1)
		}
	}
	if j.leave {
		w.condense(j, len(w.elements)-1)
	}
}

// meet adds an element's part to the slopes, and the local probes' sources to the costate.
func (w *sweeper) meet(j *job, e int) {
	n, reach := j.u.reach[w.half][e], j.kicked.reach[w.half]
	b, element, u, chi := w.bands[n], &w.elements[e], w.rowsOf(j.u, e), w.rowsOf(j.kicked, e)
	cosU := w.timesCos(b, u)
	for shape := range w.slopes {
		w.slopes[shape] -= 2 * b.Cross(&element.shapes[shape].countedG, chi[w.row:], cosU[w.row:])
	}
	for p, weight := range j.weights {
		if t := &element.probes[p]; weight != 0 && (t.hasF0 || t.hasF1) {
			w.addSource(b, chi, u, t, weight, j.delta)
			reach[e], reach[max(0, e-1)] = max(reach[e], n), max(reach[max(0, e-1)], n)
		}
	}
}

// addSource adds weight·(O + Σ δ·change)·u to the costate, once cosU is set.
func (w *sweeper) addSource(b band, chi, u []float64, t *probeTable, weight float64, delta []float64) {
	if t.hasF0 {
		b.AddRows(chi[w.row:], weight, &t.f0, u[w.row:])
		for shape, d := range delta {
			b.Mix(chi, chi, weight*d, &t.changes[shape].linear, w.cosU)
		}
	}
	if t.hasF1 {
		b.AddRows(chi[w.row:], weight, &t.f1, w.cosU[w.row:])
		for shape, d := range delta {
			b.AddRows(chi[w.row:], weight*d, &t.changes[shape].constant, u[w.row:])
			b.Mix(w.scratch, w.zeros, weight*d, &t.changes[shape].quadratic, w.cosU)
			b.Couple(chi, chi, w.scratch, b.cos, degree+1)
		}
	}
}
