package control

// A limit holds at every time, so it is a family of inequalities. On fields that are linear in
// their unknowns those form a convex set, which is sampled (sampledlimit.go). On any others the
// optimizer gets the tangents at the crests that come near the limit (curvedlimit.go).

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
)

const (
	// crestsAtOnce bounds the inequalities that one call hands to the optimizer.
	crestsAtOnce = 48
	// tolerated is the share of its size by which a limit may be passed without a word.
	tolerated = 1e-4
	// mostLimitDetails bounds the work that a narrow feature of a bound causes.
	mostLimitDetails = 1 << 12
)

// A limit says that the height of some fields is at most its bound.
type limit struct {
	pos         ir.Pos
	name, title string // of its setting, and of its fields
	fields      []int
	// sign is 0 if the height is the modulus of the fields. Else that is sign·ε of the one field.
	sign     float64
	curve    *eval.Curve // as written
	outline  *eval.Outline
	jumps    []float64 // the times at which the bound has one
	constant bool
	level    float64 // the bound, if that is constant
	size     float64 // beside which an excess is judged
}

// scalable reports whether any field keeps the limit once it is scaled down, and is then still a field.
func (l *limit) scalable() bool { return l.sign == 0 && l.constant }

// written returns the setting's value at a time.
func (l *limit) written(t float64) float64 { return l.curve.Sample([]float64{t})[0] }

// bounds returns the most that the height may be at some times.
func (l *limit) bounds(t ...float64) []float64 {
	if l.constant {
		return slices.Repeat([]float64{l.level}, len(t))
	}
	bounds := l.curve.Sample(t)
	for j, bound := range bounds {
		if bounds[j] = l.sign * bound; l.sign == 0 {
			bounds[j] = math.Hypot(bound, tolerated*l.size) // a bound of 0 would leave the optimizer no interior
		}
	}
	return bounds
}

// details is T over the width of the bound's finest detail.
func (l *limit) details(T float64) int {
	width, _ := l.outline.Narrowest(1e-3)
	return int(min(T/width, mostLimitDetails)) + 2
}

// evenBounds returns the bounds at the ends of so many equal intervals. Where the bound dips under
// the line between two of them, as at a jump or a corner, both are lowered to that dip.
func (l *limit) evenBounds(intervals int, T float64) []float64 {
	plain := l.bounds(pulse.Times(intervals, T)...)
	lowered := slices.Clone(plain)
	for i, bound := range l.bounds(l.outline.X...) {
		x := l.outline.X[i] / T * float64(intervals)
		if j := min(int(x), intervals-1); plain[j]+(x-float64(j))*(plain[j+1]-plain[j]) > bound+tolerated*l.size {
			lowered[j], lowered[j+1] = min(lowered[j], bound), min(lowered[j+1], bound)
		}
	}
	return lowered
}

// height returns what the limit bounds, from the j-th value of each of its fields.
func (l *limit) height(eps [][]float64, j int) float64 {
	switch {
	case l.sign != 0:
		return l.sign * eps[0][j]
	case len(eps) == 1:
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
	if l.sign != 0 || eps[i][j] == 0 {
		return l.sign
	}
	return eps[i][j] / l.height(eps, j)
}

// A crest is a local maximum of a limit's excess, the height less the bound. It lies between two times.
type crest struct{ t, excess, from, to float64 }

// A profile is a limit's excess at ascending times, so close that every crest shows.
type profile struct {
	*limit
	waves             []wave
	t, height, excess []float64
}

// profileOf returns an empty profile if a field has no value.
func (l *limit) profileOf(waves []wave) profile {
	p := profile{limit: l, waves: waves}
	if !l.valued(waves) {
		return p
	}
	t, eps, bounds := l.scan(waves)
	p.t, p.height, p.excess = t, make([]float64, len(t)), bounds
	for j, bound := range bounds {
		p.height[j] = l.height(eps, j)
		p.excess[j] = p.height[j] - bound
	}
	return p
}

func (l *limit) bins(waves []wave) (bins int) {
	for _, field := range l.fields {
		bins = max(bins, waves[field].bins(1e-6))
	}
	return bins
}

func (l *limit) scan(waves []wave) (t []float64, eps [][]float64, bounds []float64) {
	if len(l.fields) == 1 && l.constant {
		t, values := waves[l.fields[0]].scan()
		return t, [][]float64{values}, l.bounds(t...)
	}
	T := l.outline.X[len(l.outline.X)-1]
	intervals := fft.Smooth(pulse.PeakIntervals * max(64, l.details(T), l.bins(waves)))
	for _, field := range l.fields {
		eps = append(eps, waves[field].even(intervals))
	}
	return pulse.Times(intervals, T), eps, l.evenBounds(intervals, T)
}

// crests returns the highest crests whose excess is at least so large, and at most so many.
func (p profile) crests(least float64, most int) (crests []crest) {
	t := p.t
	for i := range t {
		before, after := max(i-1, 0), min(i+1, len(t)-1)
		a, b, c := p.excess[before], p.excess[i], p.excess[after]
		inner := before < i && i < after
		// Of a level stretch, both ends count.
		if level := a == b && b == c && inner; b < least || b < a || b < c || p.scalable() && p.height[i] == 0 || level {
			continue
		}
		if bend := 2*b - a - c; bend > 0 && inner {
			b += min((a-c)*(a-c)/(8*bend), 0.01*math.Abs(p.height[i]))
		}
		crests = append(crests, crest{t[i], b, t[before], t[after]})
	}
	slices.SortStableFunc(crests, func(a, b crest) int { return cmp.Compare(b.excess, a.excess) })
	crests = crests[:min(len(crests), most)]
	for i, c := range crests {
		crests[i] = p.top(p.waves, c)
	}
	return crests
}

// plateaus returns at most so many samples, evenly from the stretches in which the fields run along
// the limit for longer than a carrier's crest does. There the least change moves a crest far.
func (p profile) plateaus(most int) (samples []crest) {
	const depth = 0.03 // under the limit, as a share of its size
	var all []crest
	for from := 0; from < len(p.t); from++ {
		to := from
		for to < len(p.t) && p.excess[to] > -depth*p.size {
			to++
		}
		if to > from && (p.t[to-1]-p.t[from])*float64(p.bins(p.waves)) > p.t[len(p.t)-1]/2 {
			for j := from; j < to; j++ {
				all = append(all, crest{p.t[j], p.height[j] - p.bounds(p.t[j])[0], p.t[j], p.t[j]})
			}
		}
		from = to
	}
	for i := range min(most, len(all)) {
		samples = append(samples, all[i*len(all)/min(most, len(all))])
	}
	return samples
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
		e := l.height(l.valuesAt(waves, t), 0) - l.bounds(t)[0]
		if e > c.excess {
			c.t, c.excess = t, e
		}
		return e
	}
	excess(c.t)
	for _, t := range l.jumps {
		if near := 1e-10 * t; c.from <= t && t <= c.to {
			excess(t - near)
			excess(min(t+near, c.to))
		}
	}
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
	for _, c := range l.profileOf(waves).crests(math.Inf(-1), 4) {
		if c.excess > worst.excess {
			worst = c
		}
	}
	return worst
}

// broken returns the highest crest, and whether it passes the limit by enough to tell the user.
func (l *limit) broken(waves []wave) (crest, bool) {
	c := l.worst(waves)
	return c, c.excess > tolerated*l.size
}

// describe tells where some fields pass the limit, as in "field x peaks at 2, above its limit of 1".
func (l *limit) describe(c crest) string {
	bound := l.written(c.t)
	if l.scalable() {
		return fmt.Sprintf("%s peaks at %.5g, above its limit of %.5g", l.title, bound+c.excess, bound)
	}
	value, side := l.bounds(c.t)[0]+c.excess, "above"
	if l.sign < 0 {
		value, side = -value, "below"
	}
	return fmt.Sprintf("%s reaches %.5g at t = %.6g, %s its %s of %.5g", l.title, value, c.t, side, l.name, bound)
}

// peakOf returns the largest |ε| of a wave.
func peakOf(w wave) float64 {
	return max(0, (&limit{fields: []int{0}, constant: true}).worst([]wave{w}).excess)
}
