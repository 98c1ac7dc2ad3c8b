package sweep

// Along a varied bound, the best J is a continuous function whose slope is the price, and it
// does not fall as the bound is loosened. A point that breaks this has missed a maximum which
// its neighbour has found, and is solved again from the neighbour's field.
//
// That happens once all points have ended, in a fixed order, so the result does not depend on
// the order in which they ran.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/run"
	"hgc/runtime/internal/table"
)

// sharedFile, in offersFolder, lists the J that the points had when their fields were last shared.
const sharedFile = "shared"

// looseness grows as any bound of a point is loosened.
func (p *Point) looseness() (sum float64) {
	for _, q := range p.Quantities {
		if q.Bound != nil {
			sum += valueOf(q.AtMost) - valueOf(q.AtLeast)
		}
	}
	return sum
}

func valueOf(x *float64) float64 {
	if x == nil {
		return 0
	}
	return *x
}

func (p *Point) rank() numerics.Rank {
	r := numerics.Rank{J: p.J, Sound: p.Verification != nil && p.Verification.Passed, Failed: p.Verification != nil && !p.Verification.Passed}
	if slices.ContainsFunc(p.Quantities, func(q numerics.Quantity) bool { return q.Bound != nil && !q.Met }) {
		r.Miss = 1
	}
	return r
}

// usable reports whether a point's field is worth starting from.
func (p *Point) usable() bool { return p.rank().Miss == 0 && !p.rank().Failed }

// gainsFrom reports whether a neighbour's J is higher than the prices of both points explain, by more than a share of it.
func (p *Point) gainsFrom(n *Point, share float64) bool {
	var own, other float64
	for i, q := range p.Quantities[:min(len(p.Quantities), len(n.Quantities))] {
		if near := n.Quantities[i]; q.Bound != nil && near.Bound != nil {
			// The price of at_most is positive, and that of at_least negative.
			change := func(price float64) float64 {
				return max(price, 0)*(valueOf(near.AtMost)-valueOf(q.AtMost)) + min(price, 0)*(valueOf(near.AtLeast)-valueOf(q.AtLeast))
			}
			own, other = own+change(valueOf(q.Price)), other+change(valueOf(near.Price))
		}
	}
	explained := max(own, other)
	return n.J-p.J > explained+0.1*math.Abs(explained)+share*math.Abs(n.J)
}

// boundLines returns the sets of finished points that differ in one varied name, and so in
// their bounds. Each runs from its tightest point to its loosest.
func (s *Sweep) boundLines(points []Point) (lines [][]int) {
	for _, line := range s.plan.Lines() {
		line = slices.DeleteFunc(line, func(i int) bool { return !points[i].Status.Finished() || points[i].Score == nil })
		slices.SortStableFunc(line, func(a, b int) int { return cmp.Compare(points[a].looseness(), points[b].looseness()) })
		if len(line) > 1 && points[line[0]].looseness() < points[line[len(line)-1]].looseness() {
			lines = append(lines, line)
		}
	}
	return lines
}

func scoresOf(points []Point) (text []byte) {
	for _, p := range points {
		if p.Score != nil {
			text = fmt.Appendln(text, p.Folder, p.J)
		}
	}
	return text
}

// unshared returns all points if they have ended, and have fields to share along a bound. Otherwise it is nil.
func (s *Sweep) unshared() []Point {
	points := make([]Point, s.plan.Size())
	for i := range slices.Backward(points) { // the last is the likeliest not to have ended
		if points[i] = s.point(i); !points[i].Status.Finished() && points[i].Status != result.Failed {
			return nil
		}
	}
	if shared, _ := os.ReadFile(filepath.Join(s.dir, offersFolder, sharedFile)); s.boundLines(points) == nil || slices.Equal(shared, scoresOf(points)) {
		return nil
	}
	return points
}

// shareFields solves points again from their neighbours' fields, if that is due and no other process is doing it.
func (s *Sweep) shareFields(ctx context.Context, o run.Options) error {
	if s.unshared() == nil {
		return nil
	}
	dir := filepath.Join(s.dir, offersFolder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	f, err := folder.Open(dir)
	if errors.Is(err, folder.ErrBusy) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	points := s.unshared() // again, now that no other process can change them
	if points == nil {
		return nil
	}
	sh := sharing{Sweep: s, points: points, options: o, tried: map[[2]int]float64{}}
	lines := s.boundLines(points)
	for _, line := range lines {
		sh.tighten(ctx, line)
	}
	for changed := true; changed; { // with two varied bounds, a gain along one may call for another along the other
		changed = false
		for _, line := range lines {
			changed = sh.loosen(ctx, line) || changed
		}
	}
	if ctx.Err() != nil || sh.failed != nil {
		return sh.failed
	}
	return f.WriteBytes(sharedFile, scoresOf(points))
}

// A sharing is one round of solving points again.
type sharing struct {
	*Sweep
	points  []Point
	options run.Options
	tried   map[[2]int]float64 // by point and neighbour, the J that the neighbour had
	failed  error              // in moving a folder
}

// tighten goes from the loosest point of a line to the tightest.
func (sh *sharing) tighten(ctx context.Context, line []int) {
	for k := len(line) - 2; k >= 0; k-- {
		if p, n := &sh.points[line[k]], &sh.points[line[k+1]]; n.usable() && (!p.usable() || p.gainsFrom(n, 1e-3)) {
			sh.try(ctx, line[k], line[k+1], false)
		}
	}
}

// loosen goes the other way, where each field meets the bounds of the next point too.
// It reports whether it has replaced a point.
func (sh *sharing) loosen(ctx context.Context, line []int) (changed bool) {
	from := -1
	for _, i := range line {
		if p := &sh.points[i]; from >= 0 {
			n := &sh.points[from]
			if before, ok := sh.tried[[2]int{i, from}]; (!ok || before != n.J) && (!p.usable() || p.gainsFrom(n, 1e-7)) {
				sh.tried[[2]int{i, from}] = n.J
				changed = sh.try(ctx, i, from, false) || changed
				// A search that is cut short may end below its guess.
				changed = (!p.usable() || n.J-p.J > 1e-5*math.Abs(n.J)) && sh.try(ctx, i, from, true) || changed
			}
		}
		if sh.points[i].usable() {
			from = i
		}
	}
	return changed
}

// try solves point i from the field of another, or only scores that field. If the run is better,
// it takes the point's place, and the point's first run moves to offersFolder.
func (sh *sharing) try(ctx context.Context, i, from int, evaluate bool) (replaced bool) {
	guess, _, err := run.GuessFile(sh.pointDir(from))
	if err != nil || ctx.Err() != nil || sh.failed != nil {
		return false
	}
	sets := append(sh.plan.Sets(i), "solve.starts=1")
	if sh.points[i].method == numerics.Global {
		sets = append(sets, "solve.method="+numerics.BFGS)
	}
	in := sh.in.Clone().With(sets)
	r := &in.Request
	r.Guess, r.FromRun, r.Field, r.Table, r.Evaluate = guess, true, nil, table.Options{}, evaluate

	// A run that was interrupted is found again by this name.
	trial := fmt.Sprintf("%s.from-%d.%x.%t", sh.offerDir(i), from+1, math.Float64bits(sh.points[from].J), evaluate)
	o := sh.options
	o.Sets, o.ScoreIfFixed, o.Observer = sh.plan.Later, true, sh.observerOf(i, o.Observer.Progress)
	res, _ := solvePoint(ctx, in, trial, o) // if it fails, the point stays as it is
	if ctx.Err() != nil {
		return false
	}
	if res != nil && res.Status.Finished() {
		found := sh.points[i]
		if found.take(res); found.rank().Miss == 0 && found.rank().Beats(sh.points[i].rank()) {
			sh.points[i], sh.failed = found, sh.replace(i, trial)
			return true
		}
	}
	sh.failed = os.RemoveAll(trial)
	return false
}

func (sh *sharing) replace(i int, trial string) error {
	old := sh.offerDir(i) + ".first"
	if inputs.In(old) {
		old = sh.offerDir(i) + ".replaced"
	}
	if err := os.RemoveAll(old); err != nil {
		return err
	}
	if err := os.Rename(sh.pointDir(i), old); err != nil {
		return err
	}
	return os.Rename(trial, sh.pointDir(i))
}
