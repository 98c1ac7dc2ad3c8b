package model

import (
	"math"
	"strconv"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

// defaultOf returns the default of a setting, if that is a number.
func defaultOf(kind, name string) (float64, bool) {
	block := stdlib.LookupBlock(kind)
	if block == nil || block.Setting(name) == nil {
		return 0, false
	}
	text := block.Setting(name).Default
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil || text == "false"
}

// real returns a setting or its default. It reports false after an error, or if there is neither.
func (b *builder) real(block *ir.Block, name string) (float64, bool) {
	if def := block.Setting(name); def != nil {
		return evaluate(b, b.written.Real, def, name)
	}
	return defaultOf(block.Kind, name)
}

// within is real for a setting that must pass a test, which must describes.
func (b *builder) within(block *ir.Block, name, must, remedy string, fits func(float64) bool) (float64, bool) {
	x, ok := b.real(block, name)
	if ok && !fits(x) {
		b.fail(block.Setting(name).Pos, remedy, "%s must be %s, but is %s", name, must, strconv.FormatFloat(x, 'g', 12, 64))
		return 0, false
	}
	return x, ok
}

func (b *builder) positive(block *ir.Block, name string) (float64, bool) {
	return b.within(block, name, "positive", "", func(x float64) bool { return x > 0 })
}

// whole returns a whole number, or 0. The remedy is for one above the limit.
func (b *builder) whole(block *ir.Block, name string, least, most int, remedy string) int {
	x, ok := b.real(block, name)
	if !ok {
		return 0
	}
	switch n, isWhole := eval.Whole(x); {
	case n > float64(most):
		b.fail(block.Setting(name).Pos, remedy, "%s is %.12g, but the limit is %d", name, x, most)
	case !isWhole || n < float64(least):
		b.fail(block.Setting(name).Pos, "", "%s must be a whole number from %d up, but is %.12g", name, least, x)
	default:
		return int(n)
	}
	return 0
}

func (b *builder) flag(block *ir.Block, name string) bool {
	x, _ := b.within(block, name, "true or false", "", func(x float64) bool { return x == 0 || x == 1 })
	return x == 1
}

func (b *builder) settings() {
	block := blockAt(b.program, "solve", 0)
	if block == nil {
		block = &ir.Block{Pos: b.file(), Kind: "solve"}
	}
	s := &b.problem.Settings
	b.problem.SolvePos = block.Pos
	s.Method = stdlib.LookupBlock("solve").Setting("method").Default
	if def := block.Setting("method"); def != nil {
		s.Method = def.Body.(*ir.Word).Value
	}
	s.K, _ = b.positive(block, "K")
	s.Tolerance, _ = b.within(block, "tolerance", "at least 0 and below 1", "it is the field's relative change in an iteration, as in 1e-4",
		func(x float64) bool { return 0 <= x && x < 1 })
	s.Accuracy, _ = b.within(block, "accuracy", "at least 1e-14 and below 1", "it is the relative error in J, as in 1e-5",
		func(x float64) bool { return 1e-14 <= x && x < 1 })
	s.Minutes = math.Inf(1)
	if minutes, ok := b.positive(block, "minutes"); ok {
		s.Minutes = minutes
	}
	s.Iterations = b.whole(block, "iterations", 0, maxIterations, "use fewer; minutes limits a run by its time")
	s.Steps = b.whole(block, "steps", 1, MaxSteps, "remove it, and hgc chooses the steps")
	s.Starts = b.whole(block, "starts", 1, maxStarts, "sweep over solve.seed for more")
	s.Seed = int64(b.whole(block, "seed", 0, min(maxSeed, math.MaxInt), "use a smaller one"))
}

// checkSteps warns of given steps that cannot tell a band's bins apart.
func (b *builder) checkSteps() {
	p, bins := b.problem, 0
	for _, e := range p.Emissions {
		bins = max(bins, len(e.Filter))
	}
	for _, f := range p.Fields {
		bins = max(bins, len(f.Filter))
	}
	if steps := p.Settings.Steps; 0 < steps && steps < bins {
		b.warn(blockAt(b.program, "solve", 0).Setting("steps").Pos, "remove it, and hgc chooses the steps",
			"%d steps are too few for a band that reaches ω = %.4g, which takes %d to be sampled at all", steps, pulse.Omega(bins-1, p.T), bins)
	}
}
