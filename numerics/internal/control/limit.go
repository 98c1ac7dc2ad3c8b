package control

// A limit holds at every time, so it is a family of inequalities. On fields that are linear in
// their unknowns those form a convex set, which is sampled (sampledlimit.go). On any others the
// optimizer gets the tangents at the crests that come near the limit (curvedlimit.go).

import (
	"cmp"
	"math"
	"slices"

	"hgc/lang/ir"
)

// crestsAtOnce bounds the inequalities that one call hands to the optimizer.
const crestsAtOnce = 48

// A limit bounds the modulus of some fields.
type limit struct {
	pos    ir.Pos
	title  string // of its fields
	fields []int
	bound  float64
}

// height returns what the limit bounds, from the j-th value of each of its fields.
func (l *limit) height(eps [][]float64, j int) float64 {
	if len(eps) == 1 {
		return math.Abs(eps[0][j])
	}
	sum := 0.0
	for _, row := range eps {
		sum += row[j] * row[j]
	}
	return math.Sqrt(sum)
}

// slope returns the derivative of the height by the i-th field.
func (l *limit) slope(eps [][]float64, i, j int) float64 {
	if eps[i][j] == 0 {
		return 0
	}
	return eps[i][j] / l.height(eps, j)
}

// A crest is a local maximum of a limit's excess, the height less the bound. It lies between two times.
type crest struct{ t, excess, from, to float64 }

// crests returns the highest crests whose excess is at least so large, and at most so many.
// It finds none if a field has no value.
func (l *limit) crests(waves []wave, least float64, most int) (crests []crest) {
	if !l.valued(waves) {
		return nil
	}
	t, eps := waves[l.fields[0]].scan()
	rows := [][]float64{eps}
	for i := range t {
		before, after := max(i-1, 0), min(i+1, len(t)-1)
		a, b, c := l.height(rows, before), l.height(rows, i), l.height(rows, after)
		inner := before < i && i < after
		// Of a level stretch, both ends and some samples between them count.
		if level := a == b && b == c && inner; b-l.bound < least || b < a || b < c || b == 0 || level && i%4 != 0 {
			continue
		}
		if bend := 2*b - a - c; bend > 0 && inner {
			b += min((a-c)*(a-c)/(8*bend), 0.01*b)
		}
		crests = append(crests, crest{t[i], b - l.bound, t[before], t[after]})
	}
	slices.SortStableFunc(crests, func(a, b crest) int { return cmp.Compare(b.excess, a.excess) })
	crests = crests[:min(len(crests), most)]
	for i, c := range crests {
		crests[i] = l.top(waves, c)
	}
	return crests
}

// valuesAt returns each of the limit's fields at one time, in the form that height takes.
func (l *limit) valuesAt(waves []wave, t float64) (eps [][]float64) {
	for _, field := range l.fields {
		eps = append(eps, []float64{waves[field].value(t)})
	}
	return eps
}

// top finds the top of a crest between its two times, by golden sections.
func (l *limit) top(waves []wave, c crest) crest {
	const ratio, sections = 1 / math.Phi, 28
	c.excess = math.Inf(-1)
	excess := func(t float64) float64 {
		e := l.height(l.valuesAt(waves, t), 0) - l.bound
		if e > c.excess {
			c.t, c.excess = t, e
		}
		return e
	}
	excess(c.t)
	a, b := c.from, c.to
	x, y := b-ratio*(b-a), a+ratio*(b-a)
	fx, fy := excess(x), excess(y)
	for range sections {
		if fx > fy {
			b, y, fy = y, x, fx
			x = b - ratio*(b-a)
			fx = excess(x)
		} else {
			a, x, fx = x, y, fy
			y = a + ratio*(b-a)
			fy = excess(y)
		}
	}
	return c
}

// worst returns the highest crest. Its excess is −Inf if there is none.
func (l *limit) worst(waves []wave) crest {
	worst := crest{excess: math.Inf(-1)}
	for _, c := range l.crests(waves, math.Inf(-1), 4) {
		if c.excess > worst.excess {
			worst = c
		}
	}
	return worst
}

// broken returns the highest crest, and whether it passes the limit by enough to tell the user.
func (l *limit) broken(waves []wave) (crest, bool) {
	c := l.worst(waves)
	return c, c.excess > 1e-4*l.bound
}

// peakOf returns the largest |ε| of a wave.
func peakOf(w wave) float64 {
	return max(0, (&limit{fields: []int{0}}).worst([]wave{w}).excess)
}
