package model

import (
	"context"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

// gasAccuracy is the default of solve.accuracy in a gas, whose rings and slices are good to no more.
const gasAccuracy = 1e-3

// gas reads the gas, after the fields and the terms. Its plan may be nil.
func (b *builder) gas(plan *gas.Plan) {
	if b.Stopped() {
		return
	}
	var dipoles []operator.Operator
	for _, f := range b.problem.Controls.Fields {
		dipoles = append(dipoles, f.Operator)
	}
	if b.problem.Gas = gas.Read(b.Reader, dipoles, b.problem.Terms); b.problem.Gas != nil {
		b.problem.Gas.Adopt(b.Reader, plan)
	}
}

// planGas gives the gas the plan of the problem that this one varies, or else one for the guess.
func (b *builder) planGas(ctx context.Context) {
	const tries = 8 // random fields, which show the frequencies that a search can reach
	p := b.problem
	if p.Gas == nil || b.Failed() {
		return
	} else if p.variation.Gas != nil {
		p.Gas.Adopt(b.Reader, p.variation.Gas)
		return
	}
	guess, notes := p.Controls.Guess()
	if !b.OK(notes.Err()) {
		return
	}
	var forecast gas.Forecast
	fields := []control.Unknowns{guess}
	for n := int64(1); n <= tries && p.Controls.Free(); n++ {
		fields = append(fields, p.Controls.Generator().Noise(n))
	}
	for _, u := range fields {
		waves := p.Controls.At(u)
		forecast.Pulses = append(forecast.Pulses, waves.Pulses(max(256, 16*waves.Bins(1e-6))))
	}
	if _, hasPoints := p.Space.(space.Bounded); hasPoints {
		forecast.Binding = max(0, -operator.Expect(p.H0.Applier(), p.Psi0, make([]complex128, p.Dim)))
	}
	p.Gas.Choose(ctx, b.Reader, forecast)
	p.variation.Gas = p.Gas.Plan
}

// checkGas refuses an ensemble whose members are one shot, and yet differ in their light.
func (f *family) checkGas(r *setting.Reader) {
	for _, e := range f.ensembles {
		if e.Average() != "signals" || blockAt(f.program, "gas", 0) == nil {
			continue
		}
		varying := f.program.Dependents(e.Name)
		for _, block := range f.program.Blocks {
			if i := slices.IndexFunc(block.Settings, func(def *ir.Def) bool { return gas.IsOptics(block.Kind, def.Name) && ir.Uses(def.Body, varying) }); i >= 0 {
				r.Fail(block.Settings[i].Pos, "set average = scores, for shots that differ",
					"%s cannot depend on %s, whose members are atoms of one gas in one shot", block.Settings[i].Name, e.Name)
			}
		}
	}
}

// Sample returns the gas of each shot.
func (p *Problem) Sample() (sample gas.Sample) {
	for _, c := range p.Cases() {
		if c.Shot == len(sample) {
			sample = append(sample, c.Gas)
		}
	}
	return sample
}

// Thinned returns the problem with a few atoms in the place of its gas, or nil if it has no more than those.
// They need the same time step as all do, so it can be chosen on them.
func (p *Problem) Thinned() *Problem {
	if p.Gas == nil || p.Gas.Thinned() == nil {
		return nil
	}
	thinned := *p
	thinned.Gas, thinned.cases = p.Gas.Thinned(), slices.Clone(p.cases)
	for i, c := range p.cases {
		thinned.cases[i].Problem = c.Thinned()
	}
	return &thinned
}

func (p *Problem) gasChecks() (all []Refinement) {
	if p.Gas == nil {
		return nil
	}
	for _, r := range p.Gas.Refinements() {
		v := p.variation
		v.Gas, all = r.Plan, append(all, Refinement{Refinement: r.Refinement, Variation: &v})
	}
	return all
}
