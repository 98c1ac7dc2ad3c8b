package objective

// Round-off moves the norm by up to 1e-10 in a propagation. That would swamp 1 − p where an
// absorber has taken next to nothing, as in weak ionization. There the field is propagated once
// more while the absorbed flux is integrated, which has no cancellation, and p is scaled to
// the norm that this flux leaves. Without an absorber the dynamics scales it to a norm of 1.

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

// faintLoss is the 1 − p under which the drift of the norm can matter.
const faintLoss = 1e-5

// removeDrift corrects the signals of the probabilities that lie very near 1.
func (o *Objective) removeDrift(ctx context.Context, signals []dynamics.Signal) error {
	f := o.functional
	if _, norm := o.Final(); f.Absorber == nil || f.watchesLoss || !(math.Abs(1-norm) < faintLoss) {
		return nil
	}
	var near []int // of the signals
	perShot := len(signals) / len(o.Shots())
	for shot := range o.Shots() {
		n := shot * perShot
		for _, b := range f.blocks[:len(o.scorers)] {
			if p := signals[n].Values[0]; b.Probability != nil && math.Abs(1-p) < faintLoss && b.NearOne(p) {
				near = append(near, n)
			}
			n += len(b.Term.Probes())
		}
	}
	if near == nil {
		return nil
	}
	if o.withLoss == nil {
		watching := f.Also(lossProbes)
		watching.watchesLoss = true
		var err error
		if o.withLoss, err = watching.WithSteps(o.Steps); err != nil {
			return err
		}
	}
	o.withLoss.Load(o.u)
	again, err := o.withLoss.Forward(ctx, false)
	if err != nil {
		return err
	}
	dt := pulse.Gregory(o.Steps, f.T)
	for _, n := range near {
		own := again[n/perShot*len(again)/len(o.Shots()):][:len(again)/len(o.Shots())]
		norm, flux := own[len(own)-2].Values[0], own[len(own)-1].Values
		signals[n].Values[0] = own[n%perShot].Values[0] / norm * (1 - floats.Dot(dt, flux))
	}
	return nil
}

// lossProbes watch the norm at T, and the rate at which the absorber lowers it.
func lossProbes(member *model.Problem) []dynamics.Probe {
	rate := make([]complex128, member.Dim)
	for j, w := range member.Absorber {
		rate[j] = complex(-2*imag(w), 0)
	}
	return []dynamics.Probe{{Operator: operator.Constant(member.Dim, 1), When: dynamics.AtEnd}, {Operator: &operator.Diagonal{Values: rate}}}
}
