package term

import (
	"sync"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// Final is ⟨O⟩ at T.
type Final struct{ Operator operator.Operator }

func readFinal(r *setting.Reader, block *ir.Block) Block {
	var t Final
	b := Block{Meaning: "mean at T"}
	if def := block.Setting("state"); def != nil {
		t.Operator, _ = setting.Evaluate(r, r.Refined.Projector, def, "the final state")
		b.Meaning = "population at T"
	} else {
		t.Operator = r.Observable(block)
	}
	warnIfIdle(r, block, t.Operator)
	b.Term, b.Range = t, meanRange(r, t.Operator, 1)
	b.Probability = sync.OnceValue(func() bool {
		if _, high := operator.Bounds(t.Operator); high <= 1+rangeSlack {
			return true
		}
		_, _, exact := operator.Parts(t.Operator)
		return !exact && b.Range().High <= estimatedOne
	})
	if b.Reward = readReward(r, block, "p", nil); b.Reward != nil && t.Operator != nil {
		low, high := operator.Bounds(t.Operator)
		requireValue(r, b.Reward, Interval{min(low, 0), max(high, 0)})
	}
	return b
}

// estimatedOne is the most that eigen.Range gives for an operator whose spectrum lies within ±1.
const estimatedOne = 1.05

// meanRange returns the Range of a factor times ⟨O⟩. It holds 0 if an absorber can empty the state.
func meanRange(r *setting.Reader, op operator.Operator, factor float64) func() Interval {
	absorbs := len(setting.Blocks(r.Program, "absorber")) > 0
	return sync.OnceValue(func() Interval {
		low, high := eigen.Range(op)
		if absorbs {
			low, high = min(low, 0), max(high, 0)
		}
		return Interval{factor * low, factor * high}
	})
}

// Probes implements Term.
func (t Final) Probes() []dynamics.Probe {
	return []dynamics.Probe{{Operator: t.Operator, When: dynamics.AtEnd}}
}

// Scorer implements Term.
func (t Final) Scorer(n Nodes) (Scorer, error) { return n.lastValue, nil }

// lastValue is the Scorer of a quantity that is itself a signal at T.
func (n Nodes) lastValue(signals []dynamics.Signal, weigh bool) (quantity, noise float64, err error) {
	s := signals[0]
	if weigh {
		s.Weights[0] = 1
	}
	return s.Values[0], n.linearNoise()*s.Size + 1e-15, nil
}
