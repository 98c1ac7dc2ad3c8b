package model

import (
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
)

// placeOf returns the place of a setting, or of its block if it is left out.
func placeOf(block *ir.Block, name string) ir.Pos {
	if def := block.Setting(name); def != nil {
		return def.Pos
	}
	return block.Pos
}

// constant reports whether op is a multiple of I, and which. It is false for nil.
func constant(op operator.Operator) (complex128, bool) {
	if op == nil {
		return 0, false
	}
	return operator.Scalar(op)
}

// checkIdle warns of a block whose operator has the same mean in every state.
func (b *builder) checkIdle(block *ir.Block, op operator.Operator) {
	switch c, ok := constant(op); {
	case ok && c == 0:
		b.warn(placeOf(block, "operator"), "check that its region or levels lie inside the problem, and its units",
			"this %s block has no effect, since its operator is 0", block.Kind)
	case ok && blockAt(b.program, "absorber", 0) == nil:
		b.warn(placeOf(block, "operator"), "use an operator that tells states apart, or add an absorber",
			"this %s block has no effect on the field, since its operator is a multiple of I and the norm stays 1", block.Kind)
	}
}

func (b *builder) emission(block *ir.Block) {
	e := Emission{Block: Block{block.Pos, block.Label}, Filter: b.band(block), Bare: b.observable(block)}
	e.Operator = e.Bare
	if def := block.Setting("allowed"); def != nil {
		allowed, ok := evaluate(b, b.space.Observable, def, "allowed")
		if c, isConstant := constant(allowed); isConstant && c == 0 {
			b.fail(def.Pos, "check that its region or levels lie inside the problem, and its units", "allowed is 0, so nothing can emit")
			return
		}
		if ok && e.Bare != nil {
			var err error
			e.Operator, err = b.space.Sandwich(def.Pos, allowed, e.Bare)
			b.ok(err)
		}
	}
	b.checkIdle(block, e.Operator)
	b.problem.Emissions = append(b.problem.Emissions, e)
}

// strength returns the weight of a penalty.
func (b *builder) strength(block *ir.Block, name string) float64 {
	x, _ := b.within(block, name, "0 or more", "the term has its minus sign already; track and final give rewards",
		func(x float64) bool { return x >= 0 })
	return x
}

func (b *builder) forbidden(block *ir.Block) {
	f := Forbidden{Block{block.Pos, block.Label}, b.observable(block), b.strength(block, "gamma")}
	b.checkIdle(block, f.Operator)
	b.problem.Forbidden = append(b.problem.Forbidden, f)
}

func (b *builder) boundary(block *ir.Block) {
	term := Boundary{Block{block.Pos, block.Label}, b.observable(block), b.strength(block, "kappa")}
	b.checkIdle(block, term.Operator)
	b.problem.Boundaries = append(b.problem.Boundaries, term)
}

func (b *builder) final(block *ir.Block) {
	f := Final{Block: Block{block.Pos, block.Label}}
	if def := block.Setting("state"); def != nil {
		f.Operator, _ = evaluate(b, b.space.Projector, def, "the final state")
	} else {
		f.Operator = b.observable(block)
	}
	f.Reward = b.reward(block.Setting("reward"), f.Operator)
	b.checkIdle(block, f.Operator)
	b.problem.Finals = append(b.problem.Finals, f)
}

func (b *builder) reward(def *ir.Def, op operator.Operator) func(p float64) (value, slope float64, err error) {
	if def == nil {
		return func(p float64) (float64, float64, error) { return p, 1, nil }
	}
	reward := b.curve(def, "the reward", "p")
	if reward == nil || !b.ok(b.written.Charge(reward, costlyUses)) || op != nil && !b.hasValue(reward, op) {
		return nil
	}
	derivative, err := b.written.Slope(reward)
	if !b.ok(err) {
		return nil
	}
	if derivative.Bound(-math.MaxFloat64, math.MaxFloat64) == 0 {
		b.warn(def.Pos, "write a smooth function of p, such as reward(p) = 10*p or tanh(50*(p - 0.9))",
			"this reward cannot steer the field, since its slope is 0 everywhere")
	}
	return func(p float64) (value, slope float64, err error) {
		if value, err = reward.At(p); err == nil {
			slope, err = derivative.At(p)
		}
		return value, slope, err
	}
}

// hasValue checks that a reward has a value somewhere in the range of its operator.
// It need not have one everywhere: log(p) is a fair reward.
func (b *builder) hasValue(reward *eval.Curve, op operator.Operator) bool {
	lo, hi := operator.Bounds(op)
	lo, hi = min(lo, 0), max(hi, 0) // an absorber shrinks the state
	trials := make([]float64, 65)
	for i := range trials {
		trials[i] = lo + (hi-lo)*float64(i)/float64(len(trials)-1)
	}
	values := reward.Sample(trials)
	if slices.ContainsFunc(values[1:], func(v float64) bool { return !math.IsNaN(v) }) {
		return true
	}
	_, err := reward.At(trials[len(trials)/2])
	return b.ok(err)
}

func (b *builder) track(block *ir.Block) {
	T := b.problem.T
	t := Track{Block: Block{block.Pos, block.Label}, Weight: func(float64) (float64, error) { return 1 / T, nil }}
	if def := block.Setting("weight"); def != nil {
		if weight, vanishes := b.ofTime(def, "the weight"); weight != nil {
			if t.Weight = weight.At; vanishes && weight.Bound(0, T) == 0 {
				b.warn(def.Pos, "check its units against those of T", "this track block has no effect, since its weight is 0 from t = 0 to T")
			}
		}
	}
	if !b.stopped() {
		var err error
		t.Operator, t.At, err = b.space.Moving(block.Setting("operator"), "the operator of track", T)
		b.ok(err)
	}
	b.checkIdle(block, t.Operator)
	b.problem.Tracks = append(b.problem.Tracks, t)
}
