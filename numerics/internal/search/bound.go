package search

import (
	"math"

	"hgc/numerics/internal/term"
)

// A Bound is one at_least or at_most.
type Bound struct {
	Index int        // of its block in a Result
	Block term.Block // with this bound alone
	// sign is +1 for at_most and −1 for at_least.
	sign, value float64
	possible    term.Interval
}

// boundsOf lists the bounds of some blocks.
func boundsOf(blocks []term.Block) (bounds []Bound) {
	for i, block := range blocks {
		if !block.Bounded() {
			continue
		}
		possible, none := rangeOf(block), term.Unbounded()
		lower, upper := block, block
		lower.Bounds.High, upper.Bounds.Low = none.High, none.Low
		if lower.Bounded() {
			bounds = append(bounds, Bound{i, lower, -1, block.Bounds.Low, possible})
		}
		if upper.Bounded() {
			bounds = append(bounds, Bound{i, upper, +1, block.Bounds.High, possible})
		}
	}
	return bounds
}

// rangeOf returns a block's Range. That is a little too wide, which would hide that a probability is near its end.
func rangeOf(block term.Block) term.Interval {
	possible := block.Range()
	if block.Probability != nil && block.Probability() {
		if possible.High = min(possible.High, 1); -0.1 < possible.Low && possible.Low < 0 {
			possible.Low = 0
		}
	}
	return possible
}

// violation returns how far a result is beyond the bound, which is negative inside it, and
// the derivative of that by the quantity.
//
// It is measured on a logarithmic scale towards each end of the quantity's range: log y for
// a yield, and log p/(1 − p) for a probability. A guess that misses a bound by ten orders of
// magnitude then still has a slope, and one that misses it a thousandfold is not too steep.
func (b Bound) violation(r term.Result) (v, slope float64) {
	at, slope := b.logarithmic(r.Blocks[b.Index].Quantity)
	bound, _ := b.logarithmic(b.value)
	return b.sign * (at - bound), b.sign * slope
}

func (b Bound) logarithmic(q float64) (x, slope float64) {
	// Within this share of the bound's distance from an end, the scale turns linear, since
	// round-off may take a quantity past the end.
	const linear, leastDistance = 1e-9, 1e-3
	add := func(sign, distance, width float64) {
		x, slope = x+sign*math.Asinh(distance/width), slope+1/math.Hypot(distance, width)
	}
	low, high := b.possible.Low, b.possible.High
	if b.possible == term.Unbounded() {
		add(1, q, positiveOr(math.Abs(b.value), 1))
	}
	if !math.IsInf(low, 0) {
		add(+1, q-low, linear*positiveOr(b.value-low, leastDistance))
	}
	if !math.IsInf(high, 0) {
		add(-1, high-q, linear*positiveOr(high-b.value, leastDistance))
	}
	return x, slope
}

func positiveOr(x, fallback float64) float64 {
	if x > 0 {
		return x
	}
	return fallback
}

func (b Bound) met(r term.Result) bool { return b.Block.Meets(r.Blocks[b.Index], term.BoundTolerance) }

// reached reports whether a result lies on the bound, to a share of its scale or to round-off.
func (b Bound) reached(r term.Result, tolerance float64) bool {
	const withoutScale = 0.01 // stands in for it, on the scale of the violation
	share := r.Blocks[b.Index]
	if scale := b.Block.Scale(b.value); scale > 0 {
		return math.Abs(share.Quantity-b.value) <= max(tolerance*scale, min(share.Noise, term.BoundTolerance*scale))
	}
	v, _ := b.violation(r)
	return math.Abs(v) <= tolerance*withoutScale || math.Abs(share.Quantity-b.value) <= share.Noise
}

// miss is 0 if a result meets every bound, and otherwise sums the squares of its violations.
func (p *Problem) miss(r term.Result) (sum float64) {
	for _, b := range p.Bounds {
		if v, _ := b.violation(r); !b.met(r) {
			sum += v * v
		}
	}
	return sum
}
