package optimize

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
)

// A program finds the point of some convex sets that is nearest to x in the norm of H⁻¹,
// by the dual active-set method of Goldfarb and Idnani (Math. Programming 27, 1983).
//
// That method suits the case twice over. It starts from the free optimum and adds one
// violated inequality at a time, so they need never be listed; and it needs H only as a
// product, so it serves relaxation and both kinds of BFGS memory.
type program struct {
	region *Region
	sets   []ConvexSet
	times  func([]float64) []float64
	x      []float64
	from   *Point // where the step begins; nil for a plain projection
	active []constraint
	// chol holds the rows of L, where L Lᵀ is the matrix a_i·H a_j of the active normals.
	chol [][]float64
}

// A constraint is an inequality that is active.
type constraint struct {
	Inequality
	ha         []float64 // H times its normal
	multiplier float64
	applied    float64 // the part of the multiplier that has moved x
}

// violated returns inequalities that x violates. It may shrink x instead, and then returns none.
func (q *program) violated() (violated []Inequality) {
	shrinks := q.from != nil
	for _, s := range q.sets {
		violated, shrinks = append(violated, s.Violated(q.x)...), shrinks && s.HoldsOrigin()
	}
	if shrinks && q.shrink(violated) {
		return nil
	}
	return violated
}

// solve moves x inside. It gives up after a bounded amount of work, leaving x outside.
func (q *program) solve(ctx context.Context) error {
	for budget := 1000 + 40*len(q.x); budget > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		violated, added := q.violated(), false
		for ; len(violated) > 0; budget-- {
			worst, excess := 0, math.Inf(-1)
			for i, w := range violated {
				if e := w.excess(q.x); e > excess {
					worst, excess = i, e
				}
			}
			if !(excess > Slack/2) {
				break
			}
			if !q.add(constraint{Inequality: violated[worst]}) {
				return nil
			}
			violated, added = slices.Delete(violated, worst, worst+1), true
		}
		if !added {
			break
		}
	}
	return nil
}

// shrink scales x towards the origin until it is inside, if that costs only a small
// part of what the step gains. It spares the many exchanges between neighbouring constraints
// that the last digits would take.
func (q *program) shrink(violated []Inequality) bool {
	const share = 0.1
	beyond := 1.0
	for _, c := range violated {
		if !(c.Bound > 0) {
			return false
		}
		beyond = max(beyond, floats.Dot(c.Normal, q.x)/c.Bound)
	}
	value := floats.Dot(q.from.G, q.x)
	if excess := beyond - 1; excess > 0.01 || excess*math.Abs(value) > share*(value-floats.Dot(q.from.G, q.from.Y)) {
		return false
	}
	floats.Scale(1/beyond, q.x)
	return true
}

// add makes a violated inequality active, and drops those whose multipliers fall to 0.
// It reports false if round-off leaves no way to do so.
func (q *program) add(w constraint) bool {
	q.region.Flatten(w.Normal)
	w.ha = q.times(w.Normal)
	own, excess := kernel.Dot(w.Normal, w.ha), w.excess(q.x)
	// row is to be w's in L. The multipliers are followed there, and x is moved once, at the end.
	row := make([]float64, len(q.active), len(q.active)+1)
	for i := range q.active {
		v := &q.active[i]
		row[i], v.applied = (kernel.Dot(v.Normal, w.ha)-kernel.Dot(row[:i], q.chol[i]))/q.chol[i][i], v.multiplier
	}
	defer func() {
		for _, v := range q.active {
			kernel.AddScaled(q.x, v.applied-v.multiplier, v.ha)
		}
	}()
	for r := slices.Clone(row); ; r = append(r[:0], row...) {
		// A unit of w's multiplier moves x by free along w, and takes r_j from the j-th, so that this stays active.
		for i := len(r) - 1; i >= 0; i-- {
			r[i] /= q.chol[i][i]
			kernel.AddScaled(r[:i], -r[i], q.chol[i])
		}
		push, loose := math.Inf(1), -1
		free := own - kernel.Dot(row, row)
		if free > 1e-12*own && len(row)+len(q.region.normals) < len(q.x) {
			push = excess / free
		} else {
			free = 0
		}
		for i := range q.active {
			if m := q.active[i].multiplier; r[i] > 0 && m < push*r[i] {
				push, loose = m/r[i], i
			}
		}
		if math.IsInf(push, 0) || math.IsNaN(push) {
			kernel.AddScaled(q.x, -w.multiplier, w.ha)
			return false
		}
		w.multiplier, excess = w.multiplier+push, excess-push*free
		for i := range q.active {
			q.active[i].multiplier = max(0, q.active[i].multiplier-push*r[i])
		}
		if loose < 0 {
			q.active, q.chol = append(q.active, w), append(q.chol, append(row, math.Sqrt(free)))
			return true
		}
		kernel.AddScaled(q.x, q.active[loose].applied, q.active[loose].ha)
		row = q.drop(loose, row)
	}
}

// drop removes an active constraint, and makes L triangular again by Givens rotations. It returns
// what becomes of a further row.
func (q *program) drop(k int, further []float64) []float64 {
	q.active, q.chol = slices.Delete(q.active, k, k+1), slices.Delete(q.chol, k, k+1)
	type rotation struct{ c, s float64 }
	turns := make([]rotation, 0, len(q.chol)-k)
	turn := func(l []float64) {
		l = l[k:][:len(turns)+1]
		carried := l[0]
		for j, t := range turns {
			l[j], carried = t.c*carried+t.s*l[j+1], t.c*l[j+1]-t.s*carried
		}
		l[len(turns)] = carried
	}
	for i := k; i < len(q.chol); i++ {
		l := q.chol[i]
		turn(l)
		norm := math.Hypot(l[i], l[i+1])
		turns = append(turns, rotation{l[i] / norm, l[i+1] / norm})
		l[i], q.chol[i] = norm, l[:i+1]
	}
	turn(further)
	return further[:len(q.chol)]
}
