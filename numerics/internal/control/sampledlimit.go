package control

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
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
	variables int       // the length of y
	bound     []float64 // at each time
	lowest    float64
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
	if !l.constant {
		bins = l.details(v.set.t)
	}
	for _, field := range l.fields {
		i := v.set.Fields[field].control
		b, ok := v.set.controls[i].(*Band)
		if !ok {
			return nil
		}
		s.bands, bins = append(s.bands, sampledBand{Band: b, span: v.spans[i], e: make([]float64, len(b.Filter))}), max(bins, len(b.Filter))
	}
	intervals := fft.Smooth(limitIntervals * bins)
	for i, b := range s.bands {
		s.bands[i].sampler = pulse.NewSampler(b.T, len(b.e), intervals)
	}
	s.bound, s.excess = l.evenBounds(intervals, v.set.t), make([]float64, intervals+1)
	s.lowest = slices.Min(s.bound)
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
	for j, bound := range s.bound {
		s.excess[j] = s.height(eps, j) - bound
	}
	return s.excess
}

// Violated implements optimize.ConvexSet, with the tangents at the highest crests.
func (s *sampledLimit) Violated(y []float64) (violated []optimize.Inequality) {
	eps := s.sample(y)
	excess, slack := s.excesses(eps), optimize.Slack*s.size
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
			floats.Scale(s.slope(eps, i, j)/s.size, b.of(normal))
		}
		violated = append(violated, optimize.Inequality{Normal: normal, Bound: s.bound[j] / s.size})
	}
	return violated
}

// Reach implements optimize.ConvexSet.
func (s *sampledLimit) Reach(y, d []float64) float64 {
	for i, eps := range s.sample(y) {
		s.start[i] = append(s.start[i][:0], eps...)
	}
	reach, rates := math.Inf(1), s.sample(d)
	for j, bound := range s.bound {
		edge := bound + 2*optimize.Slack*s.size
		switch start, rate := s.start[0][j], rates[0][j]; {
		case len(rates) > 1:
			reach = min(reach, reachInBall(s.start, rates, j, edge))
		case rate != 0 && s.sign*rate >= 0:
			reach = min(reach, (math.Copysign(1, rate)*edge-start)/rate)
		}
	}
	return max(0, reach)
}

// reachInBall returns the largest α for which the j-th vector of start + α·rates is no longer than a radius.
func reachInBall(start, rates [][]float64, j int, radius float64) float64 {
	a, b, c := 0.0, 0.0, -radius*radius
	for i := range start {
		a, b, c = a+rates[i][j]*rates[i][j], b+rates[i][j]*start[i][j], c+start[i][j]*start[i][j]
	}
	switch root := math.Sqrt(max(0, b*b-a*c)); {
	case a == 0:
		return math.Inf(1)
	case b > 0:
		return -c / (b + root)
	default:
		return (root - b) / a
	}
}

// HoldsOrigin implements optimize.ConvexSet.
func (s *sampledLimit) HoldsOrigin() bool { return s.sign == 0 || s.lowest >= 0 }

// highest returns the sample at which y comes nearest to the limit, or passes it farthest.
func (s *sampledLimit) highest(y []float64) crest {
	excess := s.excesses(s.sample(y))
	j := floats.MaxIdx(excess)
	return crest{t: s.bands[0].T * float64(j) / float64(len(excess)-1), excess: excess[j]}
}
