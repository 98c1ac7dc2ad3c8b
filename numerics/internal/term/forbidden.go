package term

import (
	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// Forbidden is ∫⟨G⟩ dt. Its reward is −γ times that.
type Forbidden struct{ Operator operator.Operator }

func readForbidden(r *setting.Reader, block *ir.Block) Block {
	t := Forbidden{r.Observable(block)}
	warnIfIdle(r, block, t.Operator)
	return Block{
		Term: t, Meaning: "time integral of the mean", Reward: proportional(-r.Strength(block, "gamma")),
		Range: meanRange(r, t.Operator, r.T),
	}
}

// Probes implements Term.
func (t Forbidden) Probes() []dynamics.Probe { return []dynamics.Probe{{Operator: t.Operator}} }

// Scorer implements Term.
func (t Forbidden) Scorer(n Nodes) (Scorer, error) { return n.integral(n.DT), nil }

// integral scores the sum of one signal with fixed weights.
func (n Nodes) integral(weights []float64) Scorer {
	total := floats.Norm(weights, 1)
	return func(signals []dynamics.Signal, weigh bool) (quantity, noise float64, err error) {
		s := signals[0]
		if weigh {
			copy(s.Weights, weights)
		}
		return floats.Dot(weights, s.Values), n.linearNoise() * max(faint, s.Size) * total, nil
	}
}
