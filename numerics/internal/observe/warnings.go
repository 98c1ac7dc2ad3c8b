package observe

// Some results are true in the numbers and false in the laboratory.

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

func warnOfCuts(p *propagation) error {
	for _, e := range p.emissions() {
		if p.detail {
			p.warnOfCut(e)
		}
	}
	return nil
}

// warnOfCut warns of an emission that goes when its signal is faded in and out. The fade lasts
// some periods of the band, so that it adds nothing there, and leaves most of a true emission.
func (p *propagation) warnOfCut(e emission) {
	const periods, remains = 8, 0.1
	e.Filter = slices.Clone(e.Filter)
	var moment float64
	for k, g := range e.Filter {
		e.Filter[k] = max(0, g)
		moment += e.Filter[k] * float64(k)
	}
	steps, T := p.steps, p.T
	yield, err := e.Scorer(term.Nodes{Steps: steps, T: T, DT: pulse.Gregory(steps, T)})
	if err != nil || e.Window != nil || moment == 0 {
		return
	}
	ramp := min(0.25, 2*periods*floats.Sum(e.Filter)/moment) * float64(steps) // bin k has k/2 periods in T
	var whole, noise, left float64
	for i, weight := range p.shots {
		own := e.byShot[i]
		y, doubt, _ := yield(own, false)
		rest, _, _ := yield(faded(own, ramp), false)
		whole, noise, left = whole+weight*y, noise+weight*doubt, left+weight*rest
	}
	if whole > 100*noise && left < remains*whole {
		p.warn(fmt.Sprintf("the yield of %s comes from the cut of the signal at 0 or T: "+
			"with the ends faded out, %.2g%% of it is left; give it a window, such as window(t) = sin2(t, T), or add a boundary block",
			e.Title(), 100*left/whole))
	}
}

// faded takes signals to their means over so many steps at each end.
func faded(signals []dynamics.Signal, ramp float64) []dynamics.Signal {
	out := slices.Clone(signals)
	for i, s := range signals {
		steps, mean := len(s.Values)-1, floats.Sum(s.Values)/float64(len(s.Values))
		out[i].Values = make([]float64, len(s.Values))
		for j, v := range s.Values {
			out[i].Values[j] = mean + (v-mean)*smoothStep(float64(min(j, steps-j))/ramp)
		}
	}
	return out
}

// smoothStep rises from 0 at 0 to 1 at 1, with three derivatives that are 0 at both.
func smoothStep(x float64) float64 {
	x = min(x, 1)
	return x * x * x * x * (35 - x*(84-x*(70-20*x)))
}
