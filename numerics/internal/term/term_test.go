package term

import (
	"math"
	"math/rand/v2"
	"testing"

	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestEveryScorerGivesItsDerivative(t *testing.T) {
	const steps, T, h = 40, 3.0, 1e-6
	one, filter := operator.Constant(2, 1), []float64{0, 1, -0.5, 2}
	for name, term := range map[string]Term{
		"cosine":    Emission{Operator: one, Filter: filter},
		"power":     Emission{Operator: one, Filter: filter, Power: true},
		"complex":   Emission{Operator: one, Imaginary: one, Filter: filter, Power: true},
		"forbidden": Forbidden{one},
		"boundary":  Boundary{one},
		"final":     Final{one},
		"track":     Track{Probe: dynamics.Probe{Operator: one}, Weight: func(t float64) (float64, error) { return t, nil }},
	} {
		scorer, err := term.Scorer(Nodes{Steps: steps, T: T, DT: pulse.Gregory(steps, T)})
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(1, 2))
		var signals []dynamics.Signal
		for _, p := range term.Probes() {
			s := dynamics.Signal{Values: []float64{rng.Float64()}}
			for p.When == dynamics.Throughout && len(s.Values) <= steps {
				s.Values = append(s.Values, rng.NormFloat64())
			}
			s.Weights = make([]float64, len(s.Values))
			signals = append(signals, s)
		}
		before, _, _ := scorer(signals, true)
		var slope float64
		for _, s := range signals {
			for i, w := range s.Weights {
				along := rng.NormFloat64()
				s.Values[i], slope = s.Values[i]+h*along, slope+w*along
			}
		}
		after, _, _ := scorer(signals, false)
		near(t, name, slope, (after-before)/h, 1e-4)
	}
}

func logarithm(q float64) (value, slope float64, err error) { return math.Log(q), 1 / q, nil }

// resultOf scores one block in shots of equal weight.
func resultOf(b Block, quantities ...float64) Result {
	r := Result{Blocks: make([]Share, 1)}
	for _, q := range quantities {
		_, _ = r.AddShot(0, b, 1/float64(len(quantities)), q, 0)
	}
	return r
}

func TestAMoveIsThatOfTheQuantity(t *testing.T) {
	probability := func() bool { return true }
	steep := func(q float64) (float64, float64, error) {
		return math.Tanh(1e4 * (q - 0.3)), 1e4 / math.Pow(math.Cosh(1e4*(q-0.3)), 2), nil
	}
	for name, c := range map[string]struct {
		block    Block
		from, to []float64
		want     float64
	}{
		"under a logarithm":    {Block{Reward: logarithm}, []float64{1e-19}, []float64{2e-19}, 0.5},
		"under a steep reward": {Block{Reward: steep}, []float64{0.3}, []float64{0.29997}, 1e-4},
		"near 1":               {Block{Reward: proportional(1), Probability: probability}, []float64{0.999}, []float64{0.9992}, 0.2},
		"near 1 by chance":     {Block{Reward: proportional(1)}, []float64{1}, []float64{0.999}, 1e-3},
		"of a faint shot":      {Block{Reward: logarithm}, []float64{1, 1e-9}, []float64{1, 1e-9 * math.E}, 0.5},
	} {
		p := Pair{[]Block{c.block}, resultOf(c.block, c.from...), resultOf(c.block, c.to...)}
		near(t, "the move "+name, p.Move(0, RoundOff{}), c.want, 1e-6)
	}
}

func TestABoundNearOneHoldsForTheRest(t *testing.T) {
	b := Block{Bounds: Interval{0.999, math.Inf(1)}, Probability: func() bool { return true }}
	for q, want := range map[float64]bool{1: true, 0.999: true, 0.999 - 5e-8: true, 0.999 - 2e-7: false} {
		if got := b.Meets(Share{Quantity: q}, BoundTolerance); got != want {
			t.Errorf("%.9f meets it: %v", q, got)
		}
	}
}
