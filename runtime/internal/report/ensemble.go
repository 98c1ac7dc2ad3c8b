package report

import (
	"hgc/numerics"
)

// ensembleSection shows whether the field suits the whole sample, or only its members.
func (p *RunPage) ensembleSection() section {
	scans, more := atMost(p.Ensembles, mostBlocks)
	var charts []chart
	for _, s := range scans {
		if len(s.Points) > 1 {
			charts = append(charts, p.scanChart(s))
		}
	}
	return section{Title: "Across the sample", Figures: drawCharts(charts), Note: leftOut(more, "ensemble", "result.json")}
}

func (p *RunPage) scanChart(s numerics.Scan) chart {
	c := chart{title: "J against " + shortName(s.Name)}
	all, members := curve{colour: blue}, marks{label: "member", colour: orange, glyph: dot, radius: 3}
	for _, point := range s.Points {
		all.x, all.y = append(all.x, s.Unit.Of(point.Value)), append(all.y, point.J)
		if point.Weight > 0 {
			members.at(s.Unit.Of(point.Value), point.J)
		}
	}
	c.add(shading{"the ensemble's range", [][2]float64{{s.Unit.Of(s.Low), s.Unit.Of(s.High)}}, tint(green)})
	if len(all.x) > len(members.x) { // or else nothing between the members has a meaning
		c.add(all)
	}
	c.add(members)
	c.x, c.y = axis{name: shortName(s.Name), unit: unitName(s.Unit)}.covering(all.x), axis{name: "J", unit: "a.u."}.covering(all.y)
	if least, _, found := s.Range(true); found {
		c.note("The lowest J at a member is %s.", number(least, 6))
	}
	if least, _, found := s.Range(false); found {
		c.note("Between the members it is %s.", number(least, 6))
	}
	if s.Average == "signals" {
		c.note("Each value is scored alone here. The result averages their signals, so its J is not their mean.")
	}
	if len(p.Ensembles) > 1 {
		c.note("The other ensembles are averaged.")
	}
	return c
}
