package report

import (
	"fmt"
	"math"
	"slices"

	"hgc/numerics"
	"hgc/numerics/dataset"
)

// bestSoFar shows how the best J of a global search has grown with its evaluations.
func (p *RunPage) bestSoFar() chart {
	spent := float64(max(p.Evaluations, 1))
	c := chart{title: "The best J so far", x: axis{name: "evaluations", low: -0.02 * spent, high: 1.02 * spent, whole: true}}
	stairs, half := curve{colour: ink}, p.History[0].J
	for i, h := range p.History {
		until := spent
		if i+1 < len(p.History) {
			until = float64(p.History[i+1].Evaluations)
		}
		stairs.x, stairs.y = append(stairs.x, float64(h.Evaluations), until), append(stairs.y, h.J, h.J)
		if 2*h.Evaluations <= p.Evaluations {
			half = h.J
		}
	}
	c.add(stairs)
	last := p.History[len(p.History)-1].J
	c.note("It was %s after half of the evaluations, and is %s now.", number(half, 5), number(last, 5))
	switch {
	case len(p.Changes) > 0 || len(p.Refined) > 0:
		c.note("J can jump where the problem was changed.")
	case last-half > 0.01*math.Abs(last):
		c.note("A larger budget may well find more.")
	case len(p.Maxima) > 0 && p.Maxima[0].Times > 2:
		c.note("The search reached this maximum %d times, so a larger budget is unlikely to find much more.", p.Maxima[0].Times)
	}
	low, high := extent(stairs.y)
	if floor := half - 10*max(math.Abs(last), math.Abs(half)); low < floor {
		c.note("The axis is cut off: the values go down to %s.", number(low, 3))
		low = half - max(math.Abs(last), math.Abs(half))
	}
	c.y = axis{name: "J", unit: "a.u."}.covering([]float64{low, high})
	return c
}

// maximaChart shows what each maximum achieves, and with how strong a field.
func (p *RunPage) maximaChart() chart {
	others, kept := marks{label: "maximum", colour: blue, glyph: dot, radius: 3}, marks{label: "kept", colour: orange, glyph: ring, radius: 6}
	c := chart{title: "J and peak field of the maxima"}
	for i, m := range p.Maxima {
		if i == 0 {
			kept.at(m.Score.PeakField, m.Score.J)
		} else if !m.Verification.Passed {
			c.caption = "Those that fail verification are left out."
			continue
		}
		others.at(m.Score.PeakField, m.Score.J)
	}
	c.add(others, kept)
	c.x, c.y = axis{name: "peak field", unit: "a.u."}.covering(others.x), axis{name: "J", unit: "a.u."}.covering(others.y)
	return c
}

// maximaSection lists the distinct maxima of a global search, with their pulses on one scale.
func (p *RunPage) maximaSection() section {
	if len(p.Maxima) < 2 {
		return section{}
	}
	t := &table{Head: []cell{numeric("Maximum"), numeric("J")}}
	for _, term := range p.Problem.Terms {
		t.Head = append(t.Head, numeric(term))
	}
	quantities, _ := atMost(p.Quantities, mostBlocks)
	for _, q := range quantities {
		t.Head = append(t.Head, numeric(shortName(q.Path)))
	}
	t.Head = append(t.Head, numeric("Peak field"), numeric("Found after"), numeric("Times reached"), cell{Text: "Verification"})
	t.Note = "Fields that differ only by a symmetry count once. The files of maximum 2 are in maxima/2, and so on: --guess and --field take that folder."

	reach := 0.0
	for i, m := range p.Maxima {
		cells := []cell{numeric(fmt.Sprint(i + 1)), numeric(number(m.Score.J, 6))}
		for _, term := range p.Problem.Terms {
			cells = append(cells, numeric(number(m.Score.Term(term), 4)))
		}
		for k := range quantities {
			if cells = append(cells, numeric("–")); k < len(m.Quantities) {
				cells[len(cells)-1] = valueCell(m.Quantities[k])
			}
		}
		t.Rows = append(t.Rows, row{Best: i == 0, Cells: append(cells,
			numeric(number(m.Score.PeakField, 3)), numeric(fmt.Sprint(m.Found)), numeric(fmt.Sprint(m.Times)), m.verdict())})
		if i == 0 || m.Verification.Passed {
			reach = max(reach, peakOf(m.Pulse))
		}
	}
	var charts []chart
	for i, m := range p.Maxima {
		c := pulseChart(fmt.Sprintf("Maximum %d: J = %s", i+1, number(m.Score.J, 5)), m.Pulse, reach)
		if !m.Verification.Passed {
			c.note("It fails verification, so its J cannot be trusted.")
		}
		charts = append(charts, c)
	}
	return section{Title: "The maxima", Figures: drawCharts(charts), Table: t}
}

func peakOf(pulse dataset.Dataset) float64 { return peak(apply(pulse.Variables, valuesOf)...) }

// pulseChart shows the first few fields of a pulse, on an axis that reaches at least so far.
func pulseChart(title string, pulse dataset.Dataset, reach float64) chart {
	t, top := pulse.Axes[0].Values, max(reach, peakOf(pulse))
	c := chart{title: title, x: timeAxis(peak(t)), y: axis{name: "ε", unit: "a.u.", lab: &intensity}.covering([]float64{-top, top})}
	fields, _ := atMost(pulse.Variables, 3)
	c.addCurves(t, fields)
	return c
}

func (m Maximum) verdict() cell {
	checks := m.Verification.All()
	if i := slices.IndexFunc(checks, numerics.Check.Failed); i >= 0 {
		return cell{Text: "failed", Remark: "J is " + number(checks[i].J, 4) + " with " + checks[i].With, Class: bad}
	}
	if m.Verification.Verdict == numerics.Partial {
		return cell{Text: "partial", Class: doubtful}
	}
	return cell{Text: "passed", Class: good}
}
