package report

import (
	"fmt"
	"math"

	"hgc/numerics"
)

// mostGateLevels is the size of the largest gate whose matrix is shown.
const mostGateLevels = 8

// gateSection sets the gate that was reached beside its target.
func (p *RunPage) gateSection() section {
	if p.Observation.Gate == nil {
		return section{}
	}
	g := p.Observation.Gate
	levels, more := atMost(g.Levels, mostGateLevels)
	t := &table{Head: []cell{{Text: "End"}}}
	for _, level := range levels {
		t.Head = append(t.Head, numeric(fmt.Sprint("From state ", level)))
	}
	for i, level := range levels {
		cells := []cell{{Text: fmt.Sprint("State ", level)}}
		for j := range levels {
			cells = append(cells, cell{Text: element(g.Reached, i, j), Remark: "target " + element(g.Target, i, j), Class: "number"})
		}
		t.add(cells...)
	}
	t.Note = fmt.Sprintf("The amplitudes, without their common phase. The leakage is %s at T, and at most %s on the way. ",
		number(g.Leakage, 3), number(g.PeakLeakage, 3)) + leftOut(more, "level", "result.json")
	return section{Title: "The gate", Table: t}
}

// element writes an amplitude to four decimals, without a part that is 0.
func element(m numerics.Matrix, i, j int) string {
	re, im := math.Round(1e4*m.Re[i][j])/1e4, math.Round(1e4*m.Im[i][j])/1e4
	part := func(x float64) string { return fmt.Sprintf("%.4f", math.Abs(x)) }
	sign := func(x float64, plus, minus string) string {
		if x < 0 {
			return minus
		}
		return plus
	}
	switch {
	case re == 0 && im == 0:
		return "0"
	case im == 0:
		return sign(re, "", "−") + part(re)
	case re == 0:
		return sign(im, "", "−") + part(im) + "i"
	}
	return sign(re, "", "−") + part(re) + sign(im, " + ", " − ") + part(im) + "i"
}
