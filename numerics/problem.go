package numerics

import (
	"context"
	"fmt"
	"slices"
	"time"

	"hgc/lang/ir"
	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/inspect"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/verify"
)

// A Problem is a program that has been evaluated and checked. It does not change, and
// goroutines may share it.
type Problem struct {
	data  Data
	cache *model.Cache
	j     *objective.Functional
	guess Field
	// unguessed says that some of the guess is hgc's own.
	unguessed bool
	setUp     time.Duration // that building it took
}

// Build evaluates a program. The problem is nil if the diagnostics hold an error.
func Build(ctx context.Context, program *ir.Program, data Data) (*Problem, ir.Diagnostics) {
	p, notes := build(ctx, program, data, new(model.Cache))
	if _, doubt := kernel.Chosen(); doubt != nil {
		notes = append(notes, ir.Diagnostic{Warning: true, Message: doubt.Error()})
	}
	return p, notes
}

// Kernels names the inner loops in use: avx512, avx2, neon or go.
func Kernels() string {
	name, _ := kernel.Chosen()
	return name
}

// Rebuild is Build for a program that differs little from p's, whose data and eigenstates it reuses.
func (p *Problem) Rebuild(ctx context.Context, program *ir.Program) (*Problem, ir.Diagnostics) {
	return build(ctx, program, p.data, p.cache)
}

func build(ctx context.Context, program *ir.Program, data Data, cache *model.Cache) (*Problem, ir.Diagnostics) {
	type built struct {
		*Problem
		notes ir.Diagnostics
	}
	b, err := activity.Await(ctx, "setting up", func(ctx context.Context) (built, error) {
		p, notes := assemble(ctx, program, data, cache)
		return built{p, notes}, nil
	})
	if err != nil {
		return nil, ir.Diagnostics{{Pos: ir.Pos{File: program.File}, Message: err.Error()}}
	}
	return b.Problem, b.notes
}

func assemble(ctx context.Context, program *ir.Program, data Data, cache *model.Cache) (*Problem, ir.Diagnostics) {
	begun := time.Now()
	m, notes := model.Build(ctx, program, data, model.Variation{}, cache)
	if notes.Err() != nil {
		return nil, notes
	}
	guess, more := m.Controls.Guess()
	if notes = append(notes, more...); notes.Err() != nil {
		return nil, notes
	}
	for _, text := range m.Controls.At(guess).Cautions() {
		notes = append(notes, ir.Diagnostic{Pos: m.TPos, Warning: true, Message: AtTheGuess + text})
	}
	return &Problem{data: data, cache: cache, j: objective.New(m), guess: guess, unguessed: lacksGuess(program), setUp: time.Since(begun)}, notes
}

// Settings returns those of the solve block.
func (p *Problem) Settings() Settings { return p.j.Settings }

// Number returns the value of a real number, or a setting's default.
func (p *Problem) Number(path ir.Path) (float64, error) { return p.j.Number(path) }

// Real evaluates an expression among the problem's names.
func (p *Problem) Real(x ir.Expr) (float64, error) { return p.j.Real(x) }

// Describe returns the problem's outline.
func (p *Problem) Describe() Description { return inspect.Describe(p.j.Problem) }

// Inspect says what can be said of a problem before it is solved, with a field as its guess.
func (p *Problem) Inspect(ctx context.Context, field Field) (*Inspection, error) {
	return awaitAt(ctx, p, field, "inspecting", func(ctx context.Context, j *objective.Functional, field Field) (*Inspection, error) {
		return inspect.Inspect(ctx, j, field, p.setUp)
	})
}

// Guess returns the problem's guess, within the bands but not yet within the constraints.
func (p *Problem) Guess() Field { return p.j.Controls.Crop(p.guess) }

// Start returns the n-th start, for n ≥ 2. It depends on the problem and its seed alone.
func (p *Problem) Start(n int) Field { return p.j.Controls.Generator().Start(n) }

// FromSpectrum brings coefficients at ascending frequencies, a column for each field, into
// the bands. Those of another T are carried over through time. The notices say what was lost.
func (p *Problem) FromSpectrum(omega []float64, e [][]float64) (field Field, notices []string, err error) {
	return p.j.Controls.FromSpectrum(omega, e)
}

// Score returns what a field achieves, to the problem's accuracy. No constraint is imposed on it.
func (p *Problem) Score(ctx context.Context, field Field) (Score, error) {
	field = p.j.Controls.Crop(field)
	return activity.Await(ctx, "scoring the field", func(ctx context.Context) (Score, error) {
		ladder := p.j.Ladder(field, p.j.Settings.Accuracy)
		ladder.Quick = true
		r, err := ladder.Measure(ctx)
		if err != nil {
			return Score{}, err
		}
		return objective.ScoreOf(r, p.j.Controls.At(field).Peak()), nil
	})
}

// Verify scores a field again on better discretizations, on up to so many cores. The only
// error is the context's.
func (p *Problem) Verify(ctx context.Context, field Field, score Score, threads int) (*Verification, error) {
	return activity.Await(ctx, "verifying", func(ctx context.Context) (*Verification, error) {
		return verify.Verify(ctx, p.j, p.j.Controls.Crop(field), score, threads)
	})
}

// Fits reports whether a field has the rows that the problem's own fields have.
func (p *Problem) Fits(field Field) bool {
	return slices.EqualFunc(field, p.guess, func(a, b []float64) bool { return len(a) == len(b) })
}

// WithCores returns a context under which a computation may use n cores. No result depends on n.
func WithCores(ctx context.Context, n int) context.Context { return cores.With(ctx, n) }

// Watch returns a context under which computations say what they are doing, and what they
// say at the moment, such as "verifying: time step 3 of 100". That is empty between them.
func Watch(ctx context.Context) (context.Context, fmt.Stringer) { return activity.Watch(ctx) }
