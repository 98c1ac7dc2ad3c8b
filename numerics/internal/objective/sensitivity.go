package objective

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hgc/numerics/internal/control"
)

// mostMisadjusted is how many knobs are tried, since each costs two propagations or more.
const mostMisadjusted = 32

// Sensitivities returns the knobs of some unknowns, each with how much J falls when it is a
// little off: for a number to its worse side, and for a function in the mean over its patterns.
func (f *Functional) Sensitivities(ctx context.Context, u control.Unknowns, steps int) ([]control.KnobValue, error) {
	knobs := f.Controls.Knobs().Values(u)
	if !f.Controls.Knobs().Free() {
		return knobs, nil
	}
	o, err := f.WithSteps(steps)
	if err != nil {
		return knobs, err
	}
	base, err := o.Score(ctx, u, false)
	if err != nil {
		return knobs, err
	}
	for n := range knobs[:min(len(knobs), mostMisadjusted)] {
		var falls []float64
		for _, trial := range f.Controls.Knobs().Misadjusted(u, n) {
			r, err := o.Score(ctx, trial, false)
			if ctx.Err() != nil {
				return knobs, ctx.Err()
			}
			if err != nil || !r.Finite() { // J has no value there, so its fall has none
				falls = nil
				break
			}
			falls = append(falls, base.J()-r.J())
		}
		if falls == nil {
			continue
		}
		fall := floats.Max(falls)
		if knobs[n].Points != nil {
			fall = stat.Mean(falls, nil)
		}
		if math.Abs(fall) <= 1e-13*base.Size {
			fall = 0
		}
		knobs[n].Fall = &fall
	}
	return knobs, nil
}
