package model

import (
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/pulse"
)

func (b *builder) field(block *ir.Block) {
	f := Field{
		Block:    Block{block.Pos, block.Label},
		Filter:   b.band(block),
		Operator: b.observable(block),
		GuessPos: block.Pos,
		ZeroEnds: b.flag(block, "zero_ends"),
		ZeroArea: b.flag(block, "zero_area"),
	}
	f.Limit, _ = b.positive(block, "limit")
	if _, ok := constant(f.Operator); ok {
		b.warn(placeOf(block, "operator"), "couple it through an operator such as X or sigma_x",
			"this field has no effect, since its operator is a multiple of I")
	}
	if def := block.Setting("guess"); def != nil {
		f.GuessPos, f.Guess = def.Pos, b.guess(def, f.Filter)
	} else if def := block.Setting("guess_pulse"); def != nil {
		f.GuessPos = def.Pos
		if c, _ := b.ofTime(def, "guess_pulse"); c != nil {
			f.GuessPulse = c.At
		}
	}
	if f.Filter != nil {
		b.checkConstraints(block, f)
	}
	b.problem.Fields = append(b.problem.Fields, f)
}

// curve returns a setting that is a function of the named variable, or nil after an error.
func (b *builder) curve(def *ir.Def, what, variable string) *eval.Curve {
	c, _ := evaluate(b, func(def *ir.Def, what string) (*eval.Curve, error) { return b.written.Curve(def, what, variable) }, def, what)
	return c
}

// guess samples a guess well past its band, so that the weight outside can be told.
// There, a bin where it has no value counts as 0.
func (b *builder) guess(def *ir.Def, filter []float64) []float64 {
	c := b.curve(def, "the guess", "ω")
	n := min(4*len(filter)+16, maxBins)
	if c == nil || filter == nil || !b.ok(b.written.Charge(c, n)) {
		return nil
	}
	values := c.Sample(frequencies(0, n, b.problem.T))
	for k, v := range values {
		if !math.IsNaN(v) {
			continue
		}
		if k < len(filter) && filter[k] != 0 {
			_, err := c.At(pulse.Omega(k, b.problem.T))
			b.ok(err)
			return nil
		}
		values[k] = 0
	}
	return values
}

// ofTime returns a function of time after trying it from 0 to T, and whether it was 0 throughout.
func (b *builder) ofTime(def *ir.Def, what string) (c *eval.Curve, vanishes bool) {
	const trials = 256
	if c = b.curve(def, what, "t"); c == nil || b.problem.T == 0 || !b.ok(b.written.Charge(c, costlyUses)) {
		return nil, false
	}
	times := pulse.Times(trials, b.problem.T)
	vanishes = true
	for i, v := range c.Sample(times) {
		if math.IsNaN(v) {
			_, err := c.At(times[i])
			b.ok(err)
			return nil, false
		}
		vanishes = vanishes && v == 0
	}
	return c, vanishes
}

// costlyUses is how many values of a function of time are charged, for all those that
// the solver will take.
const costlyUses = 10_000

// checkConstraints counts the coefficients that zero_ends and zero_area leave free.
// Zero ends mean that the even bins sum to zero, and the odd ones too; zero area that e_0 is 0.
func (b *builder) checkConstraints(block *ir.Block, f Field) {
	var bins [2]int
	for k, v := range f.Filter {
		if v != 0 && (k > 0 || !f.ZeroArea) {
			bins[k%2]++
		}
	}
	if f.ZeroArea && f.Filter[0] == 0 {
		b.warn(placeOf(block, "zero_area"), "remove it", "zero_area has no effect, since a band without ω = 0 has no area anyway")
	}
	name, free := "zero_area", bins[0]+bins[1]
	if f.ZeroEnds {
		name, free = "zero_ends", max(bins[0]-1, 0)+max(bins[1]-1, 0)
	}
	if free == 0 {
		b.fail(placeOf(block, name), "widen the filter, or lengthen T",
			"%s leaves only the field 0, since the band has too few bins, which are π/T = %.4g apart", name, pulse.Omega(1, b.problem.T))
	}
}
