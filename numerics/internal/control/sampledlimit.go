package control

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/pulse"
)

// limitIntervals is the number of times, for each bin, at which a limit is held. By Bernstein's
// inequality, the pulse between them stays within 1/cos(π/112), or 0.04%, of the limit.
const limitIntervals = 56

// A sampledLimit is a limit on bands alone, at evenly spaced times. It serves one goroutine.
type sampledLimit struct {
	*limit
	bands     []sampledBand
	variables int // the length of y
	// Scratch space.
	eps, start [][]float64
	excess     []float64
}

type sampledBand struct {
	*Band
	span
	sampler *pulse.Sampler
	e       []float64
}

// sampled returns a limit as a convex set, or nil unless all of its fields are bands.
func (v *Variables) sampled(l *limit) *sampledLimit {
	s, bins := &sampledLimit{limit: l, variables: len(v.Scale)}, 0
	for _, field := range l.fields {
		i := v.set.Fields[field].control
		b, ok := v.set.Controls[i].(*Band)
		if !ok {
			return nil
		}
		s.bands, bins = append(s.bands, sampledBand{Band: b, span: v.spans[i], e: make([]float64, len(b.Filter))}), max(bins, len(b.Filter))
	}
	for i, b := range s.bands {
		s.bands[i].sampler = pulse.NewSampler(b.T, len(b.e), limitIntervals*bins)
	}
	s.eps, s.start = make([][]float64, len(s.bands)), make([][]float64, len(s.bands))
	return s
}

// sample returns each field at the times where the limit is held, until the next call.
func (s *sampledLimit) sample(y []float64) [][]float64 {
	for i, b := range s.bands {
		s.eps[i] = b.sampler.Sample(b.scatter(b.e, b.of(y)))
	}
	return s.eps
}

// excesses returns the height less the bound at each time, until the next call.
func (s *sampledLimit) excesses(eps [][]float64) []float64 {
	s.excess = s.excess[:0]
	for j := range eps[0] {
		s.excess = append(s.excess, s.height(eps, j)-s.bound)
	}
	return s.excess
}

// Violated implements optimize.ConvexSet, with the tangents at the highest crests.
func (s *sampledLimit) Violated(y []float64) (violated []optimize.Inequality) {
	eps := s.sample(y)
	excess, slack := s.excesses(eps), optimize.Slack*s.bound
	last := len(excess) - 1
	var crests []int
	for j, e := range excess {
		if e > slack && e >= excess[max(j-1, 0)] && e >= excess[min(j+1, last)] {
			crests = append(crests, j)
		}
	}
	slices.SortStableFunc(crests, func(i, j int) int { return cmp.Compare(excess[j], excess[i]) })
	for _, j := range crests[:min(len(crests), crestsAtOnce)] {
		normal := make([]float64, s.variables)
		for i, b := range s.bands {
			b.slope(b.of(normal), float64(j)/float64(last))
			floats.Scale(s.slope(eps, i, j)/s.bound, b.of(normal))
		}
		violated = append(violated, optimize.Inequality{Normal: normal, Bound: 1})
	}
	return violated
}

// Reach implements optimize.ConvexSet.
func (s *sampledLimit) Reach(y, d []float64) float64 {
	for i, eps := range s.sample(y) {
		s.start[i] = append(s.start[i][:0], eps...)
	}
	reach, rates, edge := math.Inf(1), s.sample(d), s.bound*(1+2*optimize.Slack)
	for j, rate := range rates[0] {
		if rate != 0 {
			reach = min(reach, (math.Copysign(edge, rate)-s.start[0][j])/rate)
		}
	}
	return max(0, reach)
}

// HoldsOrigin implements optimize.ConvexSet.
func (s *sampledLimit) HoldsOrigin() bool { return true }

// scaleDown scales the limit's fields in y until they keep it, and returns the peak that they had, or 0 if they kept it.
func (s *sampledLimit) scaleDown(y []float64) (peak float64) {
	if peak = floats.Max(s.excesses(s.sample(y))) + s.bound; peak <= s.bound*(1+2*optimize.Slack) {
		return 0
	}
	for _, b := range s.bands {
		floats.Scale(s.bound/peak, b.of(y))
	}
	return peak
}
