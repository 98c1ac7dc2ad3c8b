package space

// A grid with twice the points holds all the old ones, so it misses and folds much of what
// they do. The finer grid of a check therefore has another spacing and shares no point with
// the run's. It is also fine enough for every peak that the problem's functions have.

import (
	"fmt"
	"math"

	"hgc/numerics/internal/fft"
)

// pointsPerPeak is how many spacings must fit in the width of a peak at half its height.
const pointsPerPeak = 1.5

// smoothCount returns the first count from n up that transforms fast.
func smoothCount(n float64) int {
	lanes := 8
	if n < 64 {
		lanes = 2
	}
	return lanes * fft.Smooth(int(math.Ceil(n/float64(lanes)*(1-1e-12))))
}

// finer returns the check of the spacing, and the axis for it. The caller adds Space and Outer.
func (a axis) finer() (axis, Refinement) {
	c, check := a.contents(), Refinement{Name: a.name("grid"), Asymmetric: true}
	check.Remedy = "the grid is too coarse" + a.along()
	// A check must show at least half of an error. That of a kink falls as the square of the spacing, and a jump's as the spacing.
	least, enough := 1.55*float64(a.Points), 2*a.Points
	needed := pointsPerPeak * a.length() / c.narrowest
	if len(c.jumps) > 0 {
		least, needed = 2.1*float64(a.Points), 2*needed
	}
	detail := fmt.Sprintf("%s has a detail %.2g wide near %s = %.4g", c.pos, c.narrowest, a.coordinate, c.place)
	switch {
	case needed > min(maxPoints, max(8*float64(a.Points), 1<<13/float64(a.across))):
		if c.narrowest < 1e-9*a.length() {
			detail = fmt.Sprintf("%s has a pole near %s = %.4g", c.pos, a.coordinate, math.Round(c.place/a.spacing()*1e6)*a.spacing()/1e6+0)
		}
		check.Blind = detail + ", which no grid in reach resolves; soften or widen it"
		check.Remedy += ": " + check.Blind
		enough = 0
	case needed > least:
		least, enough = needed, max(enough, smoothCount(needed))
		check.Remedy += ", as " + detail
	}
	a.Grid = shifted(a.Grid, least, c.jumps)
	check.With = fmt.Sprintf("%d points%s", a.Points, a.along())
	if enough > 0 {
		check.Remedy += fmt.Sprintf(": set %s = %d", a.name("grid", "points"), enough)
		check.Settings = map[string]float64{a.name("grid", "points"): float64(enough)}
	}
	return a, check
}

// shifted returns g with at least so many points, moved by a part of their spacing. A jump
// acts as if it lay midway between two points, so it takes the grid on which that is most nearly true.
func shifted(g Grid, points float64, jumps []float64) (best Grid) {
	worst := math.Inf(1)
	for n := smoothCount(points); float64(n) < 1.4*points || best.Points == 0; n = smoothCount(float64(n + 1)) {
		h := g.length() / float64(n)
		for i := range 64 {
			_, shift := math.Modf(float64(i+1) * math.Phi)
			var off float64
			for _, x := range jumps[:min(len(jumps), 16)] {
				off = max(off, math.Abs(math.Remainder(x-g.From-(shift+0.5)*h, h)))
			}
			if off < worst-0.02*h {
				best, worst = Grid{g.From + shift*h, g.To + shift*h, n}, off
			}
		}
	}
	return best
}

// grown returns the axis in a box with so many points at the same spacing. It holds all
// the old points, so with an odd number of new ones it is off centre by half a spacing.
func (a axis) grown(points int) axis {
	left := map[string]int{"": (points - a.Points) / 2, "right": points - a.Points}[a.wall]
	from := a.From - a.length()*float64(left)/float64(a.Points)
	a.Grid = Grid{from, from + a.length()*(float64(points)/float64(a.Points)), points}
	return a
}

// wider returns the check of the box, and the axis for it. Unless the check is Skipped, the
// caller adds Space and Outer.
func (a axis) wider() (axis, Refinement) {
	check := Refinement{Name: a.name("box"), With: "a box twice as large" + a.along(), Widens: true, Asymmetric: true}
	if a.periodic {
		check.Skipped, check.Needless = "the grid is periodic", true
		return a, check
	}
	wide, c := a.grown(2*a.Points), a.contents()
	check.Settings = map[string]float64{a.name("grid", "from"): wide.From, a.name("grid", "to"): wide.To, a.name("grid", "points"): float64(wide.Points)}
	check.Remedy = "the wave reaches the edge of the box" + a.along() + ": an absorber or a wider grid is needed"
	if a.absorbs {
		check.Remedy = "the absorber reflects the wave or takes a part that would return" + a.along() + ": a wider grid and a wider absorber are needed"
	}
	left, right := c.endsWithin(wide.From, a.From+a.spacing()), c.endsWithin(a.To-a.spacing(), wide.To)
	switch {
	case a.wall != "":
	case c.repeats(a.written):
		check.Hint, check.Settings = fmt.Sprintf("if %s runs round a ring, set %s = true", a.coordinate, a.name("grid", "periodic")), nil
		if a.Grid != a.written {
			check.Skipped = "the wave reaches the edge of every box"
		}
	case left != right || !left && 0 <= a.From && a.From < a.length()/2:
		side := "left"
		if right {
			side = "right"
		}
		check.Hint = fmt.Sprintf("if the box cannot grow to the %s, set %s = %[1]s", side, a.name("grid", "wall"))
		if left != right {
			check.Settings = nil
		}
	}
	if a.Grid != a.written {
		// A wave that runs round a box twice comes to the same place in one twice as large.
		wide = a.grown(smoothCount(2.2 * float64(a.Points)))
		check.With = fmt.Sprintf("a box %.2g times as large%s", wide.length()/a.written.length(), a.along())
	}
	return wide, check
}
