package model

import (
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// A step of a density matrix costs the cube of its rows, so they are few. A check may take twice as many.
const (
	mostDecayingLevels, mostDecayingPoints = 256, 128
	mostCheckedLevels, mostCheckedPoints   = 512, 256
)

// limitDecay refuses a density matrix that is too large.
func (b *builder) limitDecay() {
	p, block := b.problem, blockAt(b.Program, "decay", 0)
	if p.Decays = block != nil; !p.Decays {
		return
	}
	levels, points := mostDecayingLevels, mostDecayingPoints
	if p.variation.Space != nil || p.variation.Ladders.More > p.Settings.MoreLevels {
		levels, points = mostCheckedLevels, mostCheckedPoints
	}
	const why = "decay needs a density matrix, whose work grows as the cube of its size: "
	if c, ok := p.Space.(eval.Coordinates); ok && c.Dim() > points {
		b.Fail(block.Pos, "use fewer points, or write the problem as matrices in the lowest levels; for a mere loss, an absorber will do",
			why+"the limit is %d points, and this problem has %d", points, c.Dim())
		b.Stop()
	} else if p.Dim > levels {
		b.Fail(block.Pos, "keep fewer levels", why+"the limit is %d levels, and this problem has %d", levels, p.Dim)
		b.Stop()
	}
}

// decay adds a decay block.
func (b *builder) decay(block *ir.Block) {
	rate, ok := b.Within(block, "rate", "0 or more", "a gain is a decay with the adjoint operator, as in operator = dagger(a)",
		func(x float64) bool { return x >= 0 })
	l, known := setting.Evaluate(b.Reader, b.Refined.Operator, block.Setting("operator"), "the operator of decay")
	if !ok || !known || rate == 0 {
		return
	}
	if _, idle := setting.Constant(l); idle {
		b.Warn(setting.Place(block, "operator"), "use an operator such as annihilate(n) or sigma_z; a loss of the norm belongs in an absorber",
			"this decay block has no effect, since its operator is a multiple of I")
		return
	}
	jump := operator.Scale(complex(math.Sqrt(rate), 0), l)
	if fastest := math.Pow(operator.Norm(jump), 2); !(fastest*b.T < MaxSteps) {
		b.Fail(setting.Place(block, "rate"), "check its units: a lifetime of 10 ns is rate = 1/(10 ns)",
			"this decay is too fast to follow: T holds about %.3g of its lifetimes, and the limit is %d", fastest*b.T, MaxSteps)
		return
	}
	b.problem.Jumps = append(b.problem.Jumps, jump)
}
