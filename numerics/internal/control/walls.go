package control

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

const (
	// fenceIntervals is how many times a limit is held at, for each bin. By Bernstein's
	// inequality, the pulse between them stays within 1/cos(π/112), or 0.04%, of the limit.
	fenceIntervals = 56
	// crestsAtOnce bounds the walls that one call hands to the optimizer.
	crestsAtOnce = 48
)

// walls are the limits |ε(t)| ≤ Limit of some fields.
type walls []*part

func (ws walls) Crossed(y []float64) [][]float64 {
	var normals [][]float64
	for _, w := range ws {
		v := w.fence.Sample(w.unfold(w.unfolded, y))
		last := len(v) - 1
		var crests []int
		for j, value := range v {
			if a := math.Abs(value); a > w.Limit*(1+optimize.Slack) && a >= math.Abs(v[max(j-1, 0)]) && a >= math.Abs(v[min(j+1, last)]) {
				crests = append(crests, j)
			}
		}
		slices.SortStableFunc(crests, func(i, j int) int { return cmp.Compare(math.Abs(v[j]), math.Abs(v[i])) })
		for _, j := range crests[:min(len(crests), crestsAtOnce)] {
			a := w.slope(float64(j)/float64(last), len(y))
			floats.Scale(math.Copysign(1/w.Limit, v[j]), a)
			normals = append(normals, a)
		}
	}
	return normals
}

func (ws walls) Reach(y, d []float64) float64 {
	reach := math.Inf(1)
	for _, w := range ws {
		at := slices.Clone(w.fence.Sample(w.unfold(w.unfolded, y)))
		edge := w.Limit * (1 + 2*optimize.Slack)
		for j, rate := range w.fence.Sample(w.unfold(w.unfolded, d)) {
			if rate != 0 {
				reach = min(reach, (math.Copysign(edge, rate)-at[j])/rate)
			}
		}
	}
	return max(0, reach)
}
