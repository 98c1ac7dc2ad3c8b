package optimize

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

const maxTrials = 20 // in one line search

// lineSearch looks along d for a step α that meets the strong Wolfe conditions, by
// the method of Moré and Thuente. Failing that it returns the best point that it saw,
// or nil if none was better than the start by more than round-off. gain is that of
// the last iteration, or 0.
func (l *Landscape) lineSearch(ctx context.Context, at Point, d []float64, gain float64) (best *Point, alpha float64, err error) {
	rise, length := floats.Dot(at.G, d), floats.Norm(d, 2)
	longest := min(longestStep*l.length(at.Y)/length, l.Region.reach(at.Y, d))
	noise := 4e-16 * at.Size
	if !(rise > noise && longest > 0) || math.IsInf(rise, 0) {
		return nil, 0, nil
	}

	var search optimize.MoreThuente
	begin := func(step float64) float64 {
		search = optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9, MaximumStep: longest}
		search.Init(0, -1, step)
		return step
	}
	// Far from a maximum the full step nearly always overshoots. The first trial is
	// then the one that would gain as much as the last did (Nocedal and Wright, eq. 3.60).
	first := min(1, longest)
	if gain > 1e3*noise {
		first = min(first, 2.02*gain/rise)
	}
	step, top := begin(first), at.J+noise
	for range maxTrials {
		if !(step*rise > noise) {
			break
		}
		p, heading, err := l.trial(ctx, at.Y, step, d)
		if err != nil {
			return nil, 0, err
		}
		if math.IsInf(p.J, -1) {
			if best != nil {
				break
			}
			longest = step / 2
			step = begin(step / 10)
			continue
		}
		if p.J > top {
			best, alpha, top = &p, step, p.J
		}
		// The searcher minimizes. Dividing by the first slope keeps its numbers near 1.
		op, next, stop := search.Iterate((at.J-p.J)/rise, -floats.Dot(p.G, heading)/rise)
		if op == optimize.MajorIteration || stop != nil || next == step {
			break
		}
		step = next
	}
	return best, alpha, nil
}

// trial scores y + α d, brought inside the region. That bends the line, and heading is its
// direction there, taking it for a parabola.
func (l *Landscape) trial(ctx context.Context, y []float64, alpha float64, d []float64) (p Point, heading []float64, err error) {
	straight := along(y, alpha, d)
	inside, ok := l.Region.Restore(straight)
	if !ok {
		return Point{Y: inside, J: math.Inf(-1)}, d, nil
	}
	p, err = l.At(ctx, inside)
	if !l.Region.restores() {
		return p, d, err
	}
	return p, along(d, 2/alpha, along(inside, -1, straight)), err
}
