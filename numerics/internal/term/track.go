package term

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
)

// Track is ∫ w(t) ⟨O(t)⟩ dt.
type Track struct {
	dynamics.Probe
	Weight func(t float64) (float64, error)

	t, totalWeight float64         // T, and ∫|w| dt
	cuts           []float64       // of the weight and the operator
	factors        []*eval.Outline // of the functions of t in the operator
}

func readTrack(r *setting.Reader, block *ir.Block) Block {
	T := r.T
	t := Track{t: T, Weight: func(float64) (float64, error) { return 1 / T, nil }}
	if def := block.Setting("weight"); def != nil {
		if weight, vanishes := r.OfTime(def, "the weight"); weight != nil {
			t.cuts = r.Outline(def.Pos, "the weight", weight.Outline(0, T)).Cuts
			if t.Weight = weight.At; vanishes && weight.Bound(0, T) == 0 {
				r.Warn(def.Pos, "check its units against those of T", "this track block has no effect, since its weight is 0 from t = 0 to T")
			}
		}
	}
	if !r.Stopped() {
		var err error
		t.Operator, t.At, err = r.Refined.Moving(block.Setting("operator"), "the operator of track", T)
		r.OK(err)
	}
	if t.At != nil {
		for _, f := range r.Refined.FactorsInTime(block.Setting("operator")) {
			outline := r.Outline(f.Pos, "the operator of track", f.Outline(0, T))
			t.factors, t.cuts = append(t.factors, outline), append(t.cuts, outline.Cuts...)
		}
		slices.Sort(t.cuts)
		weights, _, _ := pulse.Weighted(pulse.Stencil, T, t.Weight, t.cuts) // an error shows in the propagation
		t.totalWeight = floats.Norm(weights, 1)
		t.Sampled = t.weighted
	}
	warnIfIdle(r, block, t.Operator)
	b := Block{Term: t, Meaning: "weighted time integral", Reward: proportional(1), Range: Unbounded}
	if t.Operator != nil {
		ofMean := meanRange(r, t.Operator, 1)
		b.Range = func() Interval { return t.weightedRange(ofMean()) }
	}
	return b
}

// weightedRange returns the range of the integral, given that of ⟨O⟩.
func (t Track) weightedRange(mean Interval) (sum Interval) {
	const steps = 1024
	for step := range steps {
		for p := range pulse.Points(step, steps, t.t, t.cuts) {
			w, err := t.Weight(p.T)
			if err != nil {
				return Unbounded()
			}
			w *= floats.Sum(p.Weights)
			sum = Interval{sum.Low + min(w*mean.Low, w*mean.High), sum.High + max(w*mean.Low, w*mean.High)}
		}
	}
	return sum
}

// Probes implements Term.
func (t Track) Probes() []dynamics.Probe { return []dynamics.Probe{t.Probe} }

// Scorer implements Term.
func (t Track) Scorer(n Nodes) (Scorer, error) {
	if t.Operator == nil { // its signal holds the weights already
		return func(signals []dynamics.Signal, weigh bool) (quantity, noise float64, err error) {
			for i := 0; weigh && i <= n.Steps; i++ {
				signals[0].Weights[i] = 1
			}
			return floats.Sum(signals[0].Values), n.linearNoise() * t.totalWeight, nil
		}, nil
	}
	weights, _, err := pulse.Weighted(n.Steps, n.T, t.Weight, t.cuts)
	return n.integral(weights), err
}

// weighted returns operators whose means at the nodes add up to the term. Where O(t) is
// smooth, each is O at its node times a weight. Where O(t) jumps or is fast, the nodes
// would miss it, but the state is still smooth. So the state is interpolated there, and
// each node takes its share of the integral of O(t).
func (t Track) weighted(steps int) func(node int) (operator.Operator, error) {
	timeOf := func(node int) float64 { return t.t * (float64(node) / float64(steps)) }
	weights, shares := make([]float64, steps+1), map[int]operator.Operator{}
	var failed error
	for step := 0; step < steps && failed == nil; step++ {
		first := pulse.FirstNode(step, steps)
		rough := slices.ContainsFunc(t.factors, func(f *eval.Outline) bool {
			return f.Rough(timeOf(first), timeOf(min(first+pulse.Stencil-1, steps)), timeOf(1))
		})
		for p := range pulse.Points(step, steps, t.t, t.cuts) {
			var w float64
			if w, failed = t.Weight(p.T); failed != nil {
				break
			}
			if !rough || w == 0 {
				floats.AddScaled(weights[first:][:len(p.Weights)], w, p.Weights)
				continue
			}
			var op operator.Operator
			if op, failed = t.At(p.T); failed != nil {
				break
			}
			for j, share := range p.Weights {
				shares[first+j] = addScaled(shares[first+j], w*share, op)
			}
		}
	}
	return func(node int) (operator.Operator, error) {
		if failed != nil {
			return nil, failed
		}
		op, err := t.At(timeOf(node))
		if err != nil {
			return nil, err
		}
		return addScaled(shares[node], weights[node], op), nil
	}
}

// addScaled returns sum + c·op, where a nil sum is 0.
func addScaled(sum operator.Operator, c float64, op operator.Operator) operator.Operator {
	if op = operator.Scale(complex(c, 0), op); sum == nil {
		return op
	}
	return operator.Add(sum, op)
}
