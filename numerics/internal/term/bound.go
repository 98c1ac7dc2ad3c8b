package term

import (
	"fmt"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/setting"
)

const (
	// BoundTolerance is the share of a bound's Scale by which a result may miss it.
	BoundTolerance = 1e-4
	// rangeSlack allows for the round-off in a computed range.
	rangeSlack = 1e-9
)

// An Interval may have infinite ends.
type Interval struct{ Low, High float64 }

// Unbounded returns the interval of all numbers.
func Unbounded() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Bounded reports whether the block has at_least or at_most.
func (b Block) Bounded() bool { return b.Bounds != Unbounded() }

// NearestBound returns the bound that lies nearest to q.
func (b Block) NearestBound(q float64) float64 {
	if math.Abs(q-b.Bounds.Low) <= math.Abs(q-b.Bounds.High) {
		return b.Bounds.Low
	}
	return b.Bounds.High
}

// Meets reports whether a quantity misses its bounds by no more than a share of the bound's
// Scale, or than its own round-off.
func (b Block) Meets(s Share, share float64) bool {
	miss := max(b.Bounds.Low-s.Quantity, s.Quantity-b.Bounds.High)
	if miss <= 0 {
		return true
	}
	if scale := b.Scale(b.NearestBound(s.Quantity)); scale > 0 {
		return miss <= share*scale
	}
	return miss <= s.Noise
}

func readBounds(r *setting.Reader, block *ir.Block) Interval {
	bounds := Unbounded()
	if x, ok := r.Real(block, "at_least"); ok {
		bounds.Low = x
	}
	if x, ok := r.Real(block, "at_most"); ok {
		bounds.High = x
	}
	if bounds.Low > bounds.High {
		r.Fail(block.Setting("at_least").Pos, "exchange them, or check their units",
			"at_least is %g, which is above at_most, %g", bounds.Low, bounds.High)
	}
	return bounds
}

// CheckBounds refuses a bound that lies outside the values that the quantity can take.
func (b Block) CheckBounds(program *ir.Program, possible Interval) (errors ir.Diagnostics) {
	var slack float64
	for _, end := range []float64{possible.Low, possible.High} {
		if !math.IsInf(end, 0) {
			slack = max(slack, rangeSlack*math.Abs(end))
		}
	}
	for i, bound := range []float64{b.Bounds.Low, b.Bounds.High} {
		if math.IsInf(bound, 0) || possible.Low-slack <= bound && bound <= possible.High+slack {
			continue
		}
		name, remedy, pos := [...]string{"at_least", "at_most"}[i], "check its sign and its units", b.Pos
		if b.Probability != nil && b.Probability() && bound > 1 {
			remedy = "a probability is written as a fraction: 0.95, and not 95"
		}
		for _, block := range setting.Blocks(program, b.Kind) {
			if block.Label == b.Label {
				pos = setting.Place(block, name)
			}
		}
		errors = append(errors, setting.Errorf(pos, remedy, "%s is %g, but the %s of %s %s", name, bound, b.Meaning, b.Title(), possible.describe(slack)))
	}
	return errors
}

// describe completes "the yield …". An end under slack is 0.
func (i Interval) describe(slack float64) string {
	show := func(x float64) string {
		if math.Abs(x) <= slack {
			return "0"
		}
		return fmt.Sprintf("%.6g", x)
	}
	switch {
	case math.IsInf(i.High, 0):
		return "is never under " + show(i.Low)
	case math.IsInf(i.Low, 0):
		return "is never over " + show(i.High)
	}
	return "always lies between " + show(i.Low) + " and " + show(i.High)
}
