package setting

import (
	"math"
	"strconv"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

// Default returns the default of a setting, if that is a number.
func Default(kind, name string) (float64, bool) {
	block := stdlib.LookupBlock(kind)
	if block == nil || block.Setting(name) == nil {
		return 0, false
	}
	text := block.Setting(name).Default
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil || text == "false"
}

// Real returns a setting or its default. It reports false after an error, or if there is neither.
func (r *Reader) Real(block *ir.Block, name string) (float64, bool) {
	if def := block.Setting(name); def != nil {
		return Evaluate(r, r.Written.Real, def, name)
	}
	return Default(block.Kind, name)
}

// Within is Real for a setting that must pass a test. must completes "… must be".
func (r *Reader) Within(block *ir.Block, name, must, remedy string, fits func(float64) bool) (float64, bool) {
	x, ok := r.Real(block, name)
	if ok && !fits(x) {
		r.Fail(block.Setting(name).Pos, remedy, "%s must be %s, but is %s", name, must, strconv.FormatFloat(x, 'g', 12, 64))
		return 0, false
	}
	return x, ok
}

// Positive is Real for a setting that must be above 0.
func (r *Reader) Positive(block *ir.Block, name string) (float64, bool) {
	return r.Within(block, name, "positive", "", func(x float64) bool { return x > 0 })
}

// Whole returns a whole number, or 0. The remedy is for one above the limit.
func (r *Reader) Whole(block *ir.Block, name string, least, most int, remedy string) int {
	x, ok := r.Real(block, name)
	if !ok {
		return 0
	}
	switch n, isWhole := eval.Whole(x); {
	case n > float64(most):
		r.Fail(block.Setting(name).Pos, remedy, "%s is %.12g, but the limit is %d", name, x, most)
	case !isWhole || n < float64(least):
		r.Fail(block.Setting(name).Pos, "", "%s must be a whole number from %d up, but is %.12g", name, least, x)
	default:
		return int(n)
	}
	return 0
}

// Flag returns a setting that is true or false.
func (r *Reader) Flag(block *ir.Block, name string) bool {
	x, _ := r.Within(block, name, "true or false", "", func(x float64) bool { return x == 0 || x == 1 })
	return x == 1
}

// Strength returns the weight of a penalty.
func (r *Reader) Strength(block *ir.Block, name string) float64 {
	x, _ := r.Within(block, name, "0 or more", "the term has its minus sign already; track and final give rewards",
		func(x float64) bool { return x >= 0 })
	return x
}

// Curve returns a setting that is a function of the named variable, or nil after an error.
func (r *Reader) Curve(def *ir.Def, what, variable string) *eval.Curve {
	c, _ := Evaluate(r, func(def *ir.Def, what string) (*eval.Curve, error) { return r.Written.Curve(def, what, variable) }, def, what)
	return c
}

// OfTime returns a function of time after trying it from 0 to T, and whether it was 0 throughout.
func (r *Reader) OfTime(def *ir.Def, what string) (c *eval.Curve, vanishes bool) {
	const trials = 256
	if c = r.Curve(def, what, "t"); c == nil || r.T == 0 || !r.OK(r.Written.Charge(c, CostlyUses)) {
		return nil, false
	}
	times := pulse.Times(trials, r.T)
	vanishes = true
	for i, v := range c.Sample(times) {
		if math.IsNaN(v) {
			_, err := c.At(times[i])
			r.OK(err)
			return nil, false
		}
		vanishes = vanishes && v == 0
	}
	return c, vanishes
}

// CostlyUses stands for the many values that the solver will take of a function,
// when its cost is charged.
const CostlyUses = 10_000

// Observable returns a block's operator, or mu if it has none. It is nil after an error.
func (r *Reader) Observable(block *ir.Block) operator.Operator {
	def, what := block.Setting("operator"), "the operator of "+block.Kind
	if def == nil {
		def, what = r.Program.Defs["mu"], "mu"
	}
	op, _ := Evaluate(r, r.Refined.Observable, def, what)
	return op
}

// Constant reports whether op is a multiple of I, and which. It is false for nil.
func Constant(op operator.Operator) (complex128, bool) {
	if op == nil {
		return 0, false
	}
	return operator.Scalar(op)
}

// Outline passes on the outline of a function of time, and refuses one that is too fast to be followed.
func (r *Reader) Outline(pos ir.Pos, what string, o *eval.Outline) *eval.Outline {
	if !o.Complete {
		r.Fail(pos, "check the units of its frequencies against those of T", "%s changes too often between 0 and T to be sampled", what)
	}
	return o
}
