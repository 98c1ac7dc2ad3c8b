package control

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
)

// legendre holds Gauss's points and weights on [0, 1], by their number.
var legendre = func() (rules [9]struct{ x, w []float64 }) {
	for n := 4; n < len(rules); n += 2 {
		rules[n].x, rules[n].w = make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(rules[n].x, rules[n].w, 0, 1)
	}
	return rules
}()

// pieces say where a function must be cut to be integrated. Between two cuts it is slow: no
// phase in it turns by more than 4 radians. At the rows of its tables a derivative jumps.
type pieces struct{ cuts, rows []float64 }

func (p *pieces) addCuts(cuts []float64) {
	p.cuts = append(p.cuts, cuts...)
	slices.Sort(p.cuts)
	p.cuts = slices.Compact(p.cuts)
}

// A rule is a list of points and their weights.
type rule struct {
	x []complex128
	w []float64
}

// add appends the rule for ∫ from a to b. Each piece gets eight points, or few if it is
// short beside the distance between its cuts. None is longer than longest.
func (r *rule) add(p pieces, a, b, longest float64, few int) {
	cut, row := sort.SearchFloat64s(p.cuts, a), sort.SearchFloat64s(p.rows, a)
	for least := 1e-14 * b; a < b; {
		for cut < len(p.cuts) && p.cuts[cut] <= a {
			cut++
		}
		for row < len(p.rows) && p.rows[row] <= a {
			row++
		}
		to, slow := b, longest
		if cut < len(p.cuts) {
			to, slow = min(to, p.cuts[cut]), min(slow, p.cuts[cut]-p.cuts[max(cut-1, 0)])
		}
		if row < len(p.rows) {
			to = min(to, p.rows[row])
		}
		parts := max(1, math.Ceil((to-a)/longest))
		width, gauss := (to-a)/parts, legendre[8]
		if width <= slow/4 {
			gauss = legendre[few]
		}
		for part := 0.0; part < parts && width > least; part++ {
			for i, x := range gauss.x {
				r.x, r.w = append(r.x, complex(a+width*(part+x), 0)), append(r.w, width*gauss.w[i])
			}
		}
		a = to
	}
}
