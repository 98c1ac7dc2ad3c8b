package numerics

import (
	"context"
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/objective"
)

var termNames = [...]string{
	objective.Max: "J_max", objective.Penal: "J_penal", objective.Forb: "J_forb",
	objective.Bound: "J_bound", objective.Final: "J_final", objective.Track: "J_track",
}

func termsOf(r objective.Result) Terms {
	t := r.Terms
	return Terms{
		Max: t[objective.Max], Penal: t[objective.Penal], Forb: t[objective.Forb],
		Bound: t[objective.Bound], Final: t[objective.Final], Track: t[objective.Track],
	}
}

func (t Terms) parts() [len(termNames)]float64 {
	return [...]float64{
		objective.Max: t.Max, objective.Penal: t.Penal, objective.Forb: t.Forb,
		objective.Bound: t.Bound, objective.Final: t.Final, objective.Track: t.Track,
	}
}

// Of returns the term of a name such as J_max, or 0 if there is none.
func (t Terms) Of(name string) float64 {
	if kind := slices.Index(termNames[:], name); kind >= 0 {
		return t.parts()[kind]
	}
	return 0
}

func scoreOf(r objective.Result, peak float64) Score {
	return Score{J: r.J(), Terms: termsOf(r), Norm: r.Norm, PeakField: peak, Steps: r.Steps}
}

// result is the inverse of scoreOf, as far as a score goes.
func (s Score) result() objective.Result {
	return objective.Result{Terms: s.Terms.parts(), Norm: s.Norm, Steps: s.Steps}
}

// Score returns what a field achieves, to the problem's accuracy. No constraint is imposed on it.
func (p *Problem) Score(ctx context.Context, field Field) (Score, error) {
	e := control.Crop(p.model, field)
	r, err := p.measure(ctx, e, p.model.Settings.Accuracy)
	if err != nil {
		return Score{}, err
	}
	return scoreOf(r, p.space().Peak(e)), nil
}

// measure scores a field at the steps that the problem names, or else that an accuracy needs.
func (p *Problem) measure(ctx context.Context, e Field, accuracy float64) (objective.Result, error) {
	gauge, steps := p.plan.Gauge(e, accuracy), p.model.Settings.Steps
	if steps == 0 {
		return gauge.Choose(ctx, 0)
	}
	r, err := gauge.At(ctx, steps)
	if err == nil && !r.Finite() {
		err = p.overflow(steps)
	}
	return r, err
}

func (p *Problem) overflow(steps int) error {
	d := ir.Diagnostic{
		Pos:     p.model.SolvePos,
		Message: fmt.Sprintf("J or its gradient overflows with %d time steps", steps),
		Remedy:  "check the sizes of the field, the filters and the operators",
	}
	if p.model.Settings.Steps > 0 {
		d.Remedy = "raise solve.steps, or leave it out to have the step chosen"
	}
	return d
}

// Expect returns ⟨O⟩ of an operator expression at steps + 1 evenly spaced times from 0 to T.
func (p *Problem) Expect(ctx context.Context, field Field, steps int, x ir.Expr) ([]float64, error) {
	observable, err := p.model.Observable(x)
	if err != nil {
		return nil, err
	}
	o, err := objective.Watching(p.model, observable).New(steps)
	if err != nil {
		return nil, err
	}
	o.Drive(control.Crop(p.model, field))
	if err := o.Driver.Forward(ctx, false); err != nil {
		return nil, err
	}
	return o.Driver.Signals[0], nil
}
