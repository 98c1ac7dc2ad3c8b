package report

import (
	"fmt"
	"slices"

	"hgc/numerics/dataset"
	"hgc/stdlib"
)

// inGas reports whether the page shows a gas.
func (p *RunPage) inGas() bool { return p.Observation != nil && p.Observation.Gas != nil }

func (p *RunPage) gasTable() *table {
	g, t := p.Observation.Gas, &table{}
	fact := func(what, value, remark string) {
		t.add(cell{Text: what, Class: "muted"}, cell{Text: value, Remark: remark})
	}
	mm := func(length float64) string {
		if length == 0 {
			return "infinite"
		}
		return number(length/stdlib.Nanometre/1e6, 3) + " mm"
	}
	fact("Driver", number(1e6*g.Energy/stdlib.Joule, 3)+" µJ", "")
	fact("Ionized on the axis", percent(g.Ionized[0])+" at the entrance", percent(g.Ionized[1])+" at the exit")
	fact("Atoms", fmt.Sprintf("%s in %s", count(g.Rings, "ring"), count(g.Slices, "slice")), "")
	yields, _ := atMost(g.Emissions, mostBlocks)
	for _, y := range yields {
		fact(titled("Efficiency", len(yields), y.Emission), number(y.Efficiency, 3), "of the driver's energy")
		if y.Efficiency > 0 {
			fact("Lengths", "coherence "+mm(y.CoherenceLength)+", absorption "+mm(y.AbsorptionLength), "the gas "+mm(g.Length))
			fact("Left by", "absorption "+percent(y.Unabsorbed)+", phase matching "+percent(y.Matched)+", the aperture "+percent(y.Collected), "")
		}
		fact("Limited by", shortMessage(y.Limit), "")
	}
	return t
}

func (p *RunPage) gasSection() section {
	if !p.inGas() {
		return section{}
	}
	_, maps, curves := datasetCharts(p.datasetsOf(dataset.Gas))
	first := min(1, len(curves)) // the spectrum
	charts, hidden := atMost(slices.Concat(curves[:first], maps, p.burstCharts(), curves[first:]), 2*mostCharts)
	s := section{Title: dataset.Gas, Figures: drawCharts(charts), Note: leftOut(hidden, "plot", "the tables")}
	if p.Problem.Members > 0 {
		s.Note = "The spectrum is the mean over the shots. All else belongs to the shot with the largest weight. " + s.Note
	}
	return s
}
