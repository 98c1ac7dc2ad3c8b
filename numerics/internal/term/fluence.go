package term

import (
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/setting"
)

// ReadFluence returns the block of a field's ∫ε² dt. It has no reward: the controls give both it and J_penal.
func ReadFluence(r *setting.Reader, block *ir.Block) Block {
	b := Block{Meaning: "fluence", Range: func() Interval { return Interval{0, math.Inf(1)} }}
	return b.complete(r, block, Penalty)
}
