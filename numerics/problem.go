package numerics

import (
	"context"
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/pulse"
)

// A Problem is a program that has been evaluated and checked. It does not change, and
// goroutines may share it.
type Problem struct {
	program *ir.Program
	data    Data
	cache   *model.Cache
	model   *model.Problem
	plan    *objective.Plan
	guess   Field
}

// Build evaluates a program. The problem is nil if the diagnostics hold an error.
func Build(ctx context.Context, program *ir.Program, data Data) (*Problem, ir.Diagnostics) {
	p, notes := build(ctx, program, data, new(model.Cache))
	if _, doubt := kernel.Chosen(); doubt != nil {
		notes = append(notes, ir.Diagnostic{Warning: true, Message: doubt.Error()})
	}
	return p, notes
}

// Kernels names the inner loops in use: avx512, avx2 or go.
func Kernels() string {
	name, _ := kernel.Chosen()
	return name
}

// Rebuild is Build for a program that differs little from p's, whose data and eigenstates it reuses.
func (p *Problem) Rebuild(ctx context.Context, program *ir.Program) (*Problem, ir.Diagnostics) {
	return build(ctx, program, p.data, p.cache)
}

func build(ctx context.Context, program *ir.Program, data Data, cache *model.Cache) (*Problem, ir.Diagnostics) {
	m, notes := model.Build(ctx, program, data, model.AsWritten, cache)
	if notes.Err() != nil {
		return nil, notes
	}
	guess, more := control.Guess(m)
	if notes = append(notes, more...); notes.Err() != nil {
		return nil, notes
	}
	return &Problem{program: program, data: data, cache: cache, model: m, plan: objective.NewPlan(m), guess: guess}, notes
}

// space returns the problem's variables, for one goroutine.
func (p *Problem) space() *control.Space { return control.NewSpace(p.model) }

// Settings returns those of the solve block.
func (p *Problem) Settings() Settings { return p.model.Settings }

// Number returns the value of a real number, or a setting's default.
func (p *Problem) Number(path ir.Path) (float64, error) { return p.model.Number(path) }

// Real evaluates an expression among the problem's names.
func (p *Problem) Real(x ir.Expr) (float64, error) { return p.model.Real(x) }

// Describe returns the problem's outline.
func (p *Problem) Describe() Description {
	m := p.model
	d := Description{T: m.T, Dim: m.Dim, Absorber: m.Absorber != nil}
	if g := m.Grid; g != nil {
		d.Grid = &Grid{From: g.From, To: g.To, Points: g.Points}
	}
	for i, f := range m.Fields {
		d.Fields = append(d.Fields, Band{Name: blockName("field", f.Block, i, len(m.Fields)), Filter: slices.Clone(f.Filter), Limit: f.Limit})
	}
	for i, b := range m.Emissions {
		d.Emissions = append(d.Emissions, Band{Name: blockName("emission", b.Block, i, len(m.Emissions)), Filter: slices.Clone(b.Filter)})
	}
	for kind, blocks := range [...]int{
		objective.Max: len(m.Emissions), objective.Penal: len(m.Fields), objective.Forb: len(m.Forbidden),
		objective.Bound: len(m.Boundaries), objective.Final: len(m.Finals), objective.Track: len(m.Tracks),
	} {
		if blocks > 0 {
			d.Terms = append(d.Terms, termNames[kind])
		}
	}
	return d
}

// blockName names the i-th of count blocks of a kind.
func blockName(kind string, b model.Block, i, count int) string {
	switch {
	case b.Label != "":
		return b.Label
	case count > 1:
		return fmt.Sprintf("%s%d", kind, i+1)
	}
	return kind
}

// Guess returns the problem's guess, within the bands but not yet within the constraints.
func (p *Problem) Guess() Field { return control.Crop(p.model, p.guess) }

// Start returns the n-th start, for n ≥ 2. It depends on the problem and its seed alone.
func (p *Problem) Start(n int) Field {
	s := p.space()
	y, _ := s.Admit(control.Start(p.model, n))
	return s.Field(y)
}

// FromSpectrum brings coefficients at ascending frequencies, a column for each field, into
// the bands. Those of another T are carried over through time. The notices say what was lost.
func (p *Problem) FromSpectrum(omega []float64, e [][]float64) (field Field, notices []string, err error) {
	return control.FromSpectrum(p.model, omega, e)
}

// FromPulse is FromSpectrum for ε at ascending times. Outside those times ε is 0.
func (p *Problem) FromPulse(t []float64, eps [][]float64) (field Field, notices []string, err error) {
	return control.FromPulse(p.model, t, eps)
}

// Pulse returns ε(t) from 0 to T, finely enough for a spline through it to give the same J.
func (p *Problem) Pulse(field Field) Series {
	const fewest, perBin = 1000, 32
	intervals := fewest
	for _, f := range p.model.Fields {
		intervals = max(intervals, perBin*len(f.Filter))
	}
	var s Series
	for c, e := range control.Crop(p.model, field) {
		s.Names = append(s.Names, blockName("field", p.model.Fields[c].Block, c, len(p.model.Fields)))
		s.Y = append(s.Y, pulse.NewSampler(p.model.T, len(e), intervals).Sample(e))
	}
	s.X = pulse.Times(len(s.Y[0])-1, p.model.T)
	return s
}
