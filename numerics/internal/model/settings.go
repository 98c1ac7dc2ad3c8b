package model

import (
	"math"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

func (b *builder) settings() {
	block := blockAt(b.Program, "solve", 0)
	if block == nil {
		block = &ir.Block{Pos: ir.Pos{File: b.Program.File}, Kind: "solve"}
	}
	s := &b.problem.Settings
	b.problem.SolvePos = block.Pos
	s.Method = stdlib.LookupBlock("solve").Setting("method").Default
	if def := block.Setting("method"); def != nil {
		s.Method = def.Body.(*ir.Word).Value
	}
	s.K, _ = b.Positive(block, "K")
	s.Tolerance, _ = b.Within(block, "tolerance", "at least 0 and below 1", "it is the field's relative change in an iteration, as in 1e-4",
		func(x float64) bool { return 0 <= x && x < 1 })
	s.Accuracy, _ = b.Within(block, "accuracy", "at least 1e-14 and below 1", "it is the relative error in J, as in 1e-5",
		func(x float64) bool { return 1e-14 <= x && x < 1 })
	if gas := blockAt(b.Program, "gas", 0); gas != nil {
		s.Chosen = strings.Join(slices.DeleteFunc([]string{"rings", "slices"}, func(name string) bool { return gas.Setting(name) != nil }), " ")
		if block.Setting("accuracy") == nil {
			s.Accuracy = gasAccuracy
		}
	}
	s.Minutes = math.Inf(1)
	if minutes, ok := b.Positive(block, "minutes"); ok {
		s.Minutes = minutes
	}
	s.Iterations = b.Whole(block, "iterations", 0, maxIterations, "use fewer; minutes limits a run by its time")
	s.Steps = b.Whole(block, "steps", 1, MaxSteps, "remove it, and hgc chooses the steps")
	s.Starts = b.Whole(block, "starts", 1, maxStarts, "sweep over solve.seed for more")
	s.Evaluations = b.evaluations(block)
	s.Seed = int64(b.Whole(block, "seed", 0, min(maxSeed, math.MaxInt), "use a smaller one"))
	s.Refine, s.Whole = b.Flag(block, "refine"), block.Setting("truncated") != nil && !b.Flag(block, "truncated")
	s.MoreLevels = b.Whole(block, "more_levels", 0, eval.MaxSize, "use fewer")
}

// checkMethod refuses relaxation for knobs: its step comes from the penalty, which they lack.
func (b *builder) checkMethod() {
	if b.problem.Settings.Method == Relaxation && b.problem.Controls.Knobs().Free() {
		b.Fail(blockAt(b.Program, "solve", 0).Setting("method").Pos, "use method = bfgs, or fix every knob with --set",
			"relaxation is defined only for fields with a filter, and cannot turn knobs")
	}
}

// checkSteps warns of given steps that cannot tell a band's bins apart.
func (b *builder) checkSteps() {
	p := b.problem
	bins := p.Bins(0)
	if steps := p.Settings.Steps; 0 < steps && steps < bins {
		b.Warn(blockAt(b.Program, "solve", 0).Setting("steps").Pos, "remove it, and hgc chooses the steps",
			"%d steps are too few for a band that reaches ω = %.4g, which takes %d to be sampled at all", steps, pulse.Omega(bins-1, p.T), bins)
	}
}
