package numerics

import (
	"fmt"
	"math"

	"hgc/numerics/internal/objective"
)

var plainNames = [...]string{
	objective.Max: "the emission", objective.Penal: "the field's penalty", objective.Forb: "the forbidden penalty",
	objective.Bound: "the boundary penalty", objective.Final: "the final reward", objective.Track: "the tracking reward",
}

// movement says how the part of J that moves most does so.
func movement(from, to objective.Result, parts ...objective.Kind) string {
	kind := parts[0]
	for _, k := range parts {
		if math.Abs(to.Terms[k]-from.Terms[k]) > math.Abs(to.Terms[kind]-from.Terms[kind]) {
			kind = k
		}
	}
	a, b, verb := from.Terms[kind], to.Terms[kind], "falls"
	switch {
	case a < 0 || b < 0:
		verb = "goes"
	case b > a:
		verb = "rises"
	}
	digits := 2
	if math.Abs(a-b) < 0.3*math.Abs(a) || max(math.Abs(a), math.Abs(b)) >= 10 {
		digits = 4
	}
	return fmt.Sprintf("%s (%s) %s from %.*g to %.*g", plainNames[kind], termNames[kind], verb, digits, a, digits, b)
}

func (p *Problem) timeRemedy() string {
	if steps := p.model.Settings.Steps; steps > 0 {
		return fmt.Sprintf("%d steps are too few: raise solve.steps, or leave it out to have the step chosen", steps)
	}
	return fmt.Sprintf("the step is too long for it: set solve.accuracy = %.0e", p.model.Settings.Accuracy/100)
}

func (p *Problem) gridRemedy() string {
	if p.model.Grid == nil {
		return ""
	}
	return fmt.Sprintf("the grid is too coarse: set grid.points = %d", 2*p.model.Grid.Points)
}

func (p *Problem) boxRemedy() string {
	if p.model.Absorber == nil {
		return "the wave reaches the edge of the box: an absorber or a wider grid is needed"
	}
	return "the absorber reflects the wave or takes a part that would return: a wider grid and a wider absorber are needed"
}
