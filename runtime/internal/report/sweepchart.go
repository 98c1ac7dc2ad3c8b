package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"hgc/numerics"
	"hgc/stdlib"
)

// A parameter is a varied name, and the values that it takes.
type parameter struct {
	name, unit string
	labels     []string  // of its distinct values, in order
	numbers    []float64 // the same values, ascending; nil if they are categories
	index      []int     // of each point's value among them
}

// parseQuantity splits "800 nm" or "1e-3".
func parseQuantity(s string) (value float64, unit string, ok bool) {
	s = strings.TrimSpace(s)
	for end := len(s) - len(strings.TrimLeft(s, "+-.0123456789eE")); end > 0; end-- {
		if value, err := strconv.ParseFloat(s[:end], 64); err == nil {
			unit = strings.TrimSpace(s[end:])
			_, known := stdlib.LookupUnit(unit)
			return value, unit, known || unit == ""
		}
		if s[end-1]|0x20 != 'e' { // the e of 2eV
			break
		}
	}
	return 0, "", false
}

func (p *SweepPage) parameter(i int) parameter {
	d := parameter{name: shorten(p.Varied[i], longestLabel)}
	var texts []string
	place := map[string]int{}
	for n := range p.Points {
		text := p.Points[n].value(i)
		if _, seen := place[text]; !seen {
			place[text], texts = 0, append(texts, text)
		}
	}
	values := map[string]float64{}
	for n, text := range texts {
		value, unit, ok := parseQuantity(text)
		if !ok || n > 0 && unit != d.unit {
			d.unit, values = "", nil
			break
		}
		d.unit, values[text] = unit, value
	}
	if values != nil {
		slices.SortStableFunc(texts, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	}
	for n, text := range texts {
		place[text] = n
		if values == nil {
			d.labels = append(d.labels, shorten(text, 16))
		} else {
			d.numbers = append(d.numbers, values[text])
		}
	}
	for digits := 4; d.numbers != nil && digits <= 16; digits += 2 {
		d.labels = apply(d.numbers, func(v float64) string { return number(v, digits) })
		if len(slices.Compact(slices.Clone(d.labels))) == len(slices.Compact(slices.Clone(d.numbers))) {
			break
		}
	}
	for n := range p.Points {
		d.index = append(d.index, place[p.Points[n].value(i)])
	}
	return d
}

// noParameter has one value, which all points share.
func (p *SweepPage) noParameter() parameter {
	return parameter{labels: []string{""}, index: make([]int, len(p.Points))}
}

// cellAxis gives each value the same room.
func (d parameter) cellAxis() axis {
	return axis{name: d.name, unit: d.unit, low: -0.5, high: float64(len(d.labels)) - 0.5, categories: d.labels}
}

// curveAxis returns the axis for a curve over d, and where each value lies on it.
func (d parameter) curveAxis() (axis, []float64) {
	if d.numbers == nil {
		at := make([]float64, len(d.labels))
		for i := range at {
			at[i] = float64(i)
		}
		return d.cellAxis(), at
	}
	a, at := axis{name: d.name, unit: d.unit}, d.numbers
	a.whole = !slices.ContainsFunc(at, func(v float64) bool { return v != math.Round(v) })
	// Values that crowd at the low end get a logarithmic axis.
	if n := len(at); at[0] > 0 && at[n-1] >= 20*at[0] && at[(n-1)/2] < at[n-1]/4 && n > 2 {
		a.log, at = true, logarithms(at, 1)
	}
	return a.covering(at), at
}

func (p *SweepPage) charts() []chart {
	if !slices.ContainsFunc(p.Points, func(pt Point) bool { return finite(pt.finalJ()) }) {
		return nil
	}
	var varied []parameter
	for i := range p.Varied {
		if d := p.parameter(i); len(d.labels) > 1 || len(varied) == 0 && i == len(p.Varied)-1 {
			varied = append(varied, d)
		}
	}
	switch len(varied) {
	case 0:
		return nil
	case 1:
		return append([]chart{p.curvesOfJ(varied[0], p.noParameter()), p.termsOver(varied[0])}, p.quantitiesOver(varied[0])...)
	}
	slices.SortStableFunc(varied, func(a, b parameter) int {
		return cmp.Compare(min(len(b.labels), len(hues)+1), min(len(a.labels), len(hues)+1))
	})
	charts := []chart{p.mapOfJ(varied[0], varied[1])}
	if len(varied[1].labels) <= len(hues) {
		charts = append(charts, p.curvesOfJ(varied[0], varied[1]))
	}
	if rest, _ := atMost(varied[2:], mostNames); len(rest) > 0 {
		for i := range charts {
			charts[i].note("Each place shows the best point over %s.", joinWithAnd(apply(rest, func(d parameter) string { return d.name })))
		}
	}
	return charts
}

// bestAt returns the best point at each pair of values, as [x][y]. A point that can be
// trusted goes before one that cannot.
func (p *SweepPage) bestAt(x, y parameter) [][]*Point {
	cells := make([][]*Point, len(x.labels))
	for i := range cells {
		cells[i] = make([]*Point, len(y.labels))
	}
	for n := range p.Points {
		pt, held := &p.Points[n], &cells[x.index[n]][y.index[n]]
		if *held == nil || pt.beats(*held) {
			*held = pt
		}
	}
	return cells
}

func jOf(pt *Point) float64 {
	if pt == nil {
		return math.NaN()
	}
	return pt.finalJ()
}

// jAxis is logarithmic if all values are positive and far apart.
func jAxis(values ...[]float64) axis {
	a := axis{name: "J", unit: "a.u."}
	if a.low, a.high = extent(values...); a.low > 0 && a.high > 300*a.low {
		a.log, a.low, a.high = true, math.Log10(a.low), math.Log10(a.high)
	}
	return a
}

// highlights ring the best point, and cross out those that failed verification or missed their bounds.
type highlights struct {
	best                  *Point
	crosses, misses, ring marks
}

func (p *SweepPage) highlights(radius vg.Length, halo bool) *highlights {
	f := &highlights{
		crosses: marks{label: "failed verification", colour: red, glyph: cross, radius: radius, halo: halo},
		misses:  marks{label: "bounds not met", colour: orange, glyph: cross, radius: radius, halo: halo},
		ring:    marks{label: "best", colour: ink, glyph: ring, radius: 6.5, halo: halo},
	}
	if best := p.Best(); best >= 0 {
		f.best = &p.Points[best]
	}
	return f
}

func (f *highlights) mark(pt *Point, x, y float64) {
	switch {
	case pt == nil:
	case pt == f.best:
		f.ring.at(x, y)
	case pt.outcome() == infeasible:
		f.misses.at(x, y)
	case pt.outcome() == failedCheck:
		f.crosses.at(x, y)
	}
}

// curvesOfJ shows J over x, with a curve for each value of by.
func (p *SweepPage) curvesOfJ(x, by parameter) chart {
	c := chart{title: "J over " + x.name}
	var at []float64
	c.x, at = x.curveAxis()
	cells := p.bestAt(x, by)
	js := make([][]float64, len(by.labels))
	for k := range js {
		js[k] = apply(cells, func(column []*Point) float64 { return jOf(column[k]) })
	}
	c.y = jAxis(js...)
	c.y = c.y.covering([]float64{c.y.low, c.y.high})
	f := p.highlights(4, false)
	for k, y := range js {
		if c.y.log {
			y = logarithms(y, 1)
		}
		v := curve{x: at, y: y, colour: hues[k], thin: true}
		if by.name != "" {
			v.label = strings.TrimSpace(by.name + " = " + by.labels[k] + " " + by.unit)
		}
		c.addOver(x, v)
		for i, column := range cells {
			f.mark(column[k], at[i], y[i])
		}
	}
	c.add(f.crosses, f.misses, f.ring)
	failed := guides{label: "failed to run", colour: grey}
	for i, column := range cells {
		if slices.ContainsFunc(column, func(pt *Point) bool { return pt != nil && pt.outcome() == failedRun }) {
			failed.at = append(failed.at, at[i])
		}
	}
	c.add(failed)
	return c
}

// addOver adds a curve's points, and joins them unless they are over categories.
func (c *chart) addOver(x parameter, v curve) {
	points := marks{x: v.x, y: v.y, colour: v.colour, glyph: dot, radius: 2.6}
	if x.numbers == nil {
		points.label, points.radius = v.label, 3.5
	} else {
		c.add(v)
	}
	if x.numbers == nil || len(v.x) <= 2*fewPoints || slices.ContainsFunc(v.y, math.IsNaN) {
		c.add(points)
	}
}

func (p *SweepPage) termsOver(x parameter) chart {
	c := chart{title: "Terms over " + x.name}
	var at []float64
	c.x, at = x.curveAxis()
	cells := p.bestAt(x, p.noParameter())
	terms := apply(cells, func(column []*Point) *numerics.Score {
		if math.IsNaN(jOf(column[0])) {
			return nil
		}
		return column[0].Score
	})
	all := [][]float64{{0}}
	for _, v := range termCurves(p.Terms, at, terms) {
		c.addOver(x, v)
		all = append(all, v.y)
	}
	c.y = axis{name: "terms of J", unit: "a.u."}.covering(all...)
	return c
}

// quantitiesOver shows each block's quantity. A value that is round-off is left out.
func (p *SweepPage) quantitiesOver(x parameter) (charts []chart) {
	across, at := x.curveAxis()
	cells := p.bestAt(x, p.noParameter())
	for _, like := range p.quantities() {
		c := chart{title: shortName(like.Path) + " over " + x.name, x: across, caption: sentence("the " + like.Meaning)}
		values := apply(cells, func(column []*Point) float64 {
			if q, ok := column[0].quantity(like.Path); ok && q.Below == 0 && finite(jOf(column[0])) {
				return q.Value
			}
			return math.NaN()
		})
		if !slices.ContainsFunc(values, finite) {
			continue
		}
		y, place := quantityAxis(like, values)
		c.y = y
		c.addOver(x, curve{x: at, y: apply(values, place), colour: blue, thin: true})
		charts = append(charts, c)
	}
	return charts
}

// mapOfJ shows J as a map.
func (p *SweepPage) mapOfJ(x, y parameter) chart {
	c := chart{title: "J over " + x.name + " and " + y.name, x: x.cellAxis(), y: y.cellAxis()}
	cells := p.bestAt(x, y)
	js := apply(cells, func(column []*Point) []float64 { return apply(column, jOf) })
	scale := jAxis(js...)
	c.colours = &scale
	f := p.highlights(min(max(70/vg.Length(max(len(x.labels), len(y.labels))), 2), 4.5), true)
	for i, column := range cells {
		for k, pt := range column {
			f.mark(pt, float64(i), float64(k))
		}
	}
	c.add(heatMap{values: js, scale: scale, sharp: true}, f.crosses, f.misses, f.ring)
	if slices.ContainsFunc(js, func(column []float64) bool { return slices.ContainsFunc(column, math.IsNaN) }) {
		c.note("A grey cell failed to run, or has not finished.")
	}
	return c
}
