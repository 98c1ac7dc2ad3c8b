package model

// A knob that stands outside the formulas of the fields is a parameter of the problem. A Problem
// is built with each at its guess, and WithKnobs reads again what other values change, as for
// another member of an ensemble.

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
	"hgc/stdlib"
)

// A Parameter is such a knob.
type Parameter struct {
	*control.Knob
	Changes Part // all that it stands in
}

// A Part is a set of the parts of a problem.
type Part int

// The parts that a parameter may change.
const (
	Scores  Part = 1 << iota // how signals are scored, and the penalty
	Dipoles                  // the operators of the fields
	Optics                   // the light in a gas, but not what an atom does in a given field
	Signals                  // anything else that a propagation depends on
)

// partOf returns the part that a setting belongs to. The formula of a field belongs to none.
func partOf(program *ir.Program, kind, name string) Part {
	switch {
	case gas.IsOptics(kind, name):
		return Optics
	case (name == "operator" || name == "window") && blockAt(program, "gas", 0) != nil:
		return Signals
	case kind == "field" && name == "operator":
		return Dipoles
	case kind == "field" && name != "filter":
		return 0
	case slices.Contains([]string{"reward", "filter", "cutoff", "window", "gamma", "kappa"}, name):
		return Scores
	}
	return Signals
}

// changes returns the parts of a program that depend on a name.
func changes(program *ir.Program, name string) (parts Part) {
	dependents := program.Dependents(name)
	if dependents["H0"] || dependents["psi0"] {
		parts = Signals
	}
	for _, block := range program.Blocks {
		for _, def := range block.Settings {
			if ir.Uses(def.Body, dependents) {
				parts |= partOf(program, block.Kind, def.Name)
			}
		}
		if s := stdlib.LookupBlock(block.Kind).Setting("operator"); dependents["mu"] && s != nil && s.Default == "mu" && block.Setting("operator") == nil {
			parts |= partOf(program, block.Kind, "operator")
		}
	}
	return parts
}

// readKnobs gives the parameters of a whole program their guess, so that any block may use them.
func readKnobs(r *setting.Reader, whole *ir.Program, s *control.Set) (*control.Reader, []Parameter) {
	controls, parameters := control.NewReader(r, s), []Parameter(nil)
	for _, k := range controls.Knobs() {
		if parts := changes(whole, k.Name); parts != 0 {
			k.Parameter, parameters = true, append(parameters, Parameter{k, parts})
			r.Written.SetKnob(k.Name, k.At(k.Guess))
			r.Refined.SetKnob(k.Name, k.At(k.Guess))
		}
	}
	return controls, parameters
}

// AtKnobs returns the problem with its parameters as in some unknowns. That has no Parameters left.
func (p *Problem) AtKnobs(ctx context.Context, u control.Unknowns) (*Problem, error) {
	if p.Parameters == nil {
		return p, nil
	}
	return p.WithKnobs(ctx, p.Controls.Knobs().Row(u))
}

// WithKnobs is AtKnobs for the values of all knobs.
func (p *Problem) WithKnobs(ctx context.Context, values []float64) (*Problem, error) {
	f, draws, err := p.familyAt(ctx, values)
	if err != nil {
		return nil, err
	}
	like := *p
	like.Parameters = nil
	cases, notes := f.members(ctx, &like, draws)
	if cases == nil {
		return nil, cmp.Or(ctx.Err(), notes.Err())
	}
	at := *cases[typical(draws, wellCoupled(cases))].Problem
	if at.Number, at.Real = p.Number, p.Real; p.cases != nil {
		at.Ensembles, at.cases, at.family = f.ensembles, cases, f
	}
	at.Vary = func(ctx context.Context, v Variation) (*Problem, ir.Diagnostics) {
		varied, notes := p.Vary(ctx, v)
		if varied == nil {
			return nil, notes
		}
		varied, err := varied.WithKnobs(ctx, values)
		if err != nil {
			return nil, setting.Locate(ir.Pos{File: p.program.File}, err)
		}
		return varied, notes
	}
	return &at, nil
}

// familyAt returns the program with values in the place of the parameters, and its members.
func (p *Problem) familyAt(ctx context.Context, values []float64) (*family, []Draw, error) {
	f := family{program: p.program}
	if p.family != nil {
		f = *p.family
	}
	f.program = new(*f.program)
	f.program.Defs = maps.Clone(f.program.Defs)
	var names []string
	for _, k := range p.Parameters {
		names = append(names, k.Name)
		f.program.Defs[k.Name] = &ir.Def{Pos: k.Pos, Name: k.Name, Body: &eval.Knob{Pos: k.Pos, Name: k.Name, Knob: k.At(k.Of(values))}}
	}
	changed := f.program.Dependents(names...)
	f.varying = maps.Clone(changed)
	if p.family == nil {
		return &f, []Draw{{Weight: 1}}, nil
	}
	maps.Copy(f.varying, p.family.varying)
	f.written = f.written.For(f.program, changed)
	r := f.reader(ctx)
	if slices.ContainsFunc(f.ensembles, func(e Ensemble) bool { return uses(e.block, changed) }) {
		f.ensembles = readEnsembles(r, p.variation.Doubled)
	}
	if r.Failed() {
		return nil, nil, r.Diagnostics()
	}
	draws := f.draws(r, f.ensembles)
	return &f, draws, r.Diagnostics().Err()
}

// beside returns the problem with one parameter a little off its guess, to either side that has a value.
func (p *Problem) beside(ctx context.Context, k Parameter) (at *Problem, err error) {
	for _, step := range []float64{-1e-3 * k.Scale, 1e-3 * k.Scale} {
		values := p.Controls.Knobs().Row(nil)
		if !slices.Equal(k.Low, k.High) {
			floats.AddConst(step, k.Of(values))
		}
		if at, err = p.WithKnobs(ctx, values); err == nil {
			break
		}
	}
	return at, err
}

// checkParameters refuses one that stands where only some values will do, as in the size of a basis.
func (b *builder) checkParameters(ctx context.Context) {
	for _, k := range b.problem.Parameters {
		if _, err := b.problem.beside(ctx, k); err != nil {
			d := setting.Locate(k.Pos, err)[0]
			b.Fail(d.Pos, "a knob varies continuously; to try whole numbers, define a plain number and scan it with hgc sweep",
				"knob %s cannot leave its guess, since then %s", k.Name, d.Message)
		}
	}
}

// openRanges lifts the range of each bounded quantity that a parameter changes. The one at the guess
// would refuse a bound that other values can meet.
func (p *Problem) openRanges(ctx context.Context) {
	for i, t := range p.Terms {
		if t.Bounded() && slices.ContainsFunc(p.Parameters, func(k Parameter) bool {
			at, err := p.beside(ctx, k)
			if err != nil {
				return false
			}
			own, other := t.Range(), at.Terms[i].Range()
			return math.Abs(own.Low-other.Low)+math.Abs(own.High-other.High) > 1e-9*(own.High-own.Low)
		}) {
			for _, c := range p.Cases() {
				c.Terms[i].Range = term.Unbounded
			}
		}
	}
}

// withoutIdle drops the warnings that a setting with a parameter does nothing, since that holds only at the guess.
func (p *Problem) withoutIdle(notes ir.Diagnostics) ir.Diagnostics {
	for _, k := range p.Parameters {
		dependents := p.program.Dependents(k.Name)
		notes = slices.DeleteFunc(notes, func(d ir.Diagnostic) bool {
			return isIdle(d) && slices.ContainsFunc(p.program.Blocks, func(b *ir.Block) bool {
				return b.Pos == d.Pos && dependents["mu"] ||
					slices.ContainsFunc(b.Settings, func(def *ir.Def) bool { return def.Pos == d.Pos && ir.Uses(def.Body, dependents) })
			})
		})
	}
	return notes
}

// testState returns a state in which every amplitude matters.
func testState(size int) []complex128 {
	psi := make([]complex128, size)
	for j := range psi {
		psi[j] = cmplx.Rect(1, float64(j*j)*math.Phi)
	}
	return psi
}

// response returns what the parameters do to the system, in units in which a change of 1 matters:
// the first state, and what each part of the equation of motion does to one state in the time T.
func (p *Problem) response(ctx context.Context) control.Response {
	return func(values []float64) []complex128 {
		at, err := p.WithKnobs(ctx, values)
		if err != nil {
			return nil
		}
		psi := testState(p.Dim)
		if _, hasPoints := p.Space.(space.Bounded); hasPoints { // far points and high momenta do not matter
			cmplxs.ScaleRealTo(psi, 1/cmplxs.Norm(p.Psi0, math.Inf(1)), p.Psi0)
		}
		rate := operator.Apply(at.H0, psi)
		for j, w := range at.Absorber {
			rate[j] += w * psi[j]
		}
		for _, jump := range at.Jumps {
			for j, z := range operator.Apply(jump, psi) {
				rate[j] += z * cmplx.Conj(z)
			}
		}
		cmplxs.ScaleReal(p.T, rate)
		for _, z := range at.Psi0 { // whose phase may be that of an eigensolver
			rate = append(rate, complex(cmplx.Abs(z), 0))
		}
		if at.Gas != nil {
			rate = append(rate, at.Gas.Response()...)
		}
		return rate
	}
}

// DipolesOver returns the factor by which each field's operator exceeds that in another version
// of the problem. It reports false unless that is one number for all members.
func (p *Problem) DipolesOver(other *Problem) (factors []float64, ok bool) {
	psi := testState(p.Dim)
	for c := range p.Controls.Fields {
		factor := math.NaN()
		for i, member := range p.Cases() {
			own := operator.Apply(member.Controls.Fields[c].Operator, psi)
			base := operator.Apply(other.Cases()[i].Controls.Fields[c].Operator, psi)
			if slices.Equal(own, base) && (factor == 1 || i == 0) {
				factor = 1
				continue
			}
			if i == 0 {
				factor = real(cmplxs.Dot(base, own)) / real(cmplxs.Dot(base, base))
			}
			if cmplxs.AddScaled(own, complex(-factor, 0), base); !(cmplxs.Norm(own, 2) <= 1e-13*cmplxs.Norm(base, 2)) {
				return nil, false
			}
		}
		factors = append(factors, factor)
	}
	return factors, true
}
