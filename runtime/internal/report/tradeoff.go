package report

// The trade-off curve of a sweep over a bound.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/numerics/dataset"
)

// variedBound returns the quantity whose bound changes with the i-th varied name, if there is one.
func (p *SweepPage) variedBound(i int) (q numerics.Quantity, found bool) {
	best := p.Best()
	if best < 0 {
		return q, false
	}
	base := &p.Points[best]
	for _, pt := range p.Points {
		alike := true
		for k := range p.Varied {
			alike = alike && (k == i || pt.value(k) == base.value(k))
		}
		for _, q := range base.Quantities {
			if other, ok := pt.quantity(q.Path); ok && alike && !slices.Equal(limitsOf(q), limitsOf(other)) {
				return q, true
			}
		}
	}
	return q, false
}

// tradeOffSections shows what each varied bound costs, and the pulses along it.
func (p *SweepPage) tradeOffSections() (sections []section) {
	for i := range p.Varied[:min(len(p.Varied), mostNames)] {
		q, found := p.variedBound(i)
		if !found || len(sections) == 2 {
			continue
		}
		x, by := p.parameter(i), p.noParameter()
		if len(p.Varied) == 2 {
			if other := p.parameter(1 - i); len(other.labels) <= len(hues) {
				by = other
			}
		}
		charts := append([]chart{p.tradeOff(q, x, by)}, p.pulsesAlong(i, x)...)
		sections = append(sections, section{Title: "The trade-off with " + shortName(q.Path), Figures: drawCharts(charts)})
	}
	return sections
}

// tradeOff draws J against a bounded quantity, with a curve for each value of by.
func (p *SweepPage) tradeOff(like numerics.Quantity, x, by parameter) chart {
	type node struct {
		numerics.Quantity
		point *Point
	}
	lines := make([][]node, len(by.labels))
	var values, js []float64
	for _, column := range p.bestAt(x, by) {
		for k, pt := range column {
			if !finite(jOf(pt)) {
				continue
			}
			if q, ok := pt.quantity(like.Path); ok && isBounded(q) {
				lines[k], values, js = append(lines[k], node{q, pt}), append(values, q.Value), append(js, pt.Score.J)
			}
		}
	}
	c := chart{title: "J against " + shortName(like.Path), y: axis{name: "J", unit: "a.u."}.covering(js)}
	var place func(float64) float64
	c.x, place = quantityAxis(like, values)
	c.note("Each dot is the best field under one bound, at the %s that it reaches. The short line through it has the bound's price as its slope.", like.Meaning)
	f, slack := p.highlights(4, false), 0
	f.best = nil // which is always the loosest
	for k, line := range lines {
		slices.SortStableFunc(line, func(a, b node) int { return cmp.Compare(place(a.Value), place(b.Value)) })
		v := curve{colour: hues[k], thin: true}
		if by.name != "" {
			v.label = strings.TrimSpace(by.name + " = " + by.labels[k] + " " + by.unit)
		}
		for _, n := range line {
			if f.mark(n.point, place(n.Value), n.point.Score.J); !n.Met {
				continue
			}
			v.x, v.y = append(v.x, place(n.Value)), append(v.y, n.point.Score.J)
			if n.Price != nil && len(values) <= 2*fewPoints {
				c.add(c.tangent(place, n.Value, n.point.Score.J, *n.Price))
			}
			if n.Price != nil && *n.Price == 0 {
				slack++
			}
		}
		c.add(v, marks{x: v.x, y: v.y, colour: v.colour, glyph: dot, radius: 3})
	}
	if c.add(f.crosses, f.misses); slack > 0 {
		c.note("The bound is slack at %s, where it costs nothing.", count(slack, "point"))
	}
	if by.name == "" && len(p.Varied) > 1 {
		c.note("Each is the best point over the other varied names.")
	}
	return c
}

// tangent returns a short line with a slope through a point, whose x is yet to be placed on the axis.
func (c *chart) tangent(place func(float64) float64, x, y, slope float64) curve {
	const reach = 0.06 // of the frame, on each side
	if c.x.log {
		step := 1e-6 * min(math.Abs(x), math.Abs(1-x))
		slope *= step / (place(x+step) - place(x))
	}
	across, up := c.x.drawable(), c.y.drawable()
	dx := reach / math.Hypot(1/(across.high-across.low), slope/(up.high-up.low))
	return curve{label: "price", x: []float64{place(x) - dx, place(x) + dx}, y: []float64{y - slope*dx, y + slope*dx}, colour: ink}
}

// pulsesAlong shows the pulse of the best point at each value of the i-th varied name, or at some of many, on one scale.
func (p *SweepPage) pulsesAlong(i int, x parameter) []chart {
	const most = 15
	var titles []string
	var pulses []dataset.Dataset
	cells := slices.DeleteFunc(p.bestAt(x, p.noParameter()), func(column []*Point) bool { return !finite(jOf(column[0])) || column[0].Pulse == nil })
	for k := range min(len(cells), most) {
		pt := cells[k*(len(cells)-1)/max(1, min(len(cells), most)-1)][0]
		title := fmt.Sprintf("Pulse for %s = %s: J = %s", x.name, shortName(pt.value(i)), number(pt.Score.J, 4))
		if pt.outcome() == infeasible {
			title += ", not met"
		}
		if d := pt.Pulse(); len(d.Axes) == 1 {
			titles, pulses = append(titles, title), append(pulses, d)
		}
	}
	reach := 0.0
	for _, d := range pulses {
		reach = max(reach, peakOf(d))
	}
	charts := make([]chart, len(pulses))
	for k, d := range pulses {
		charts[k] = pulseChart(titles[k], d, reach)
	}
	return charts
}
