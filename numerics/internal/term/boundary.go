package term

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// Boundary is d⟨O⟩/dt at T. Its reward is −½ κ times its square.
type Boundary struct{ Operator operator.Operator }

func readBoundary(r *setting.Reader, block *ir.Block) Block {
	t, kappa := Boundary{r.Observable(block)}, r.Strength(block, "kappa")
	warnIfIdle(r, block, t.Operator)
	return Block{Term: t, Meaning: "rate of change at T", Range: Unbounded, Reward: func(rate float64) (value, slope float64, err error) {
		return -kappa * rate * rate / 2, -kappa * rate, nil
	}}
}

// Probes implements Term.
func (t Boundary) Probes() []dynamics.Probe {
	return []dynamics.Probe{{Operator: t.Operator, When: dynamics.RateAtEnd}}
}

// Scorer implements Term.
func (t Boundary) Scorer(n Nodes) (Scorer, error) { return n.lastValue, nil }
