// Package hgc designs laser pulses from a Go program. It compiles a problem from text, gives
// J and its gradient, solves the problem, and returns its quantities and datasets. No file
// or folder is needed.
//
// An error in the input is a runtime.Messages, whose items hold the place and the remedy.
package hgc

import (
	"context"
	"slices"
	"strings"
	"sync"

	"hgc/numerics"
	"hgc/runtime"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
)

// A Problem is a text that has been compiled, with the files that it reads. It does not
// change, and goroutines may share it.
type Problem struct {
	inputs   *inputs.Set
	explain  func(error) error
	warnings runtime.Messages
	guess    []float64

	mu     sync.Mutex // held while the scorer works
	scorer *numerics.Scorer
}

// Compile checks and evaluates a problem. Each definition replaces the text's own of
// that name, or is added to the text. Messages call the text problem.hgc, and the paths
// in it are relative to the working directory.
func Compile(ctx context.Context, text string, definitions ...Definition) (*Problem, error) {
	const file = "problem.hgc"
	in := inputs.New(inputs.Request{Problem: file})
	in.Supply(file, []byte(text))
	return compile(ctx, in, definitions)
}

// Load is Compile for the text of a file. Paths in it are relative to that file.
func Load(ctx context.Context, file string, definitions ...Definition) (*Problem, error) {
	return compile(ctx, inputs.New(inputs.Request{Problem: file}), definitions)
}

func compile(ctx context.Context, in *inputs.Set, definitions []Definition) (*Problem, error) {
	if err := check(definitions); err != nil {
		return nil, err
	}
	file := in.Request.Problem
	source, diags := in.Parse()
	var added, overrides []Definition
	for _, d := range definitions {
		if name, _, _ := strings.Cut(d.name, "("); strings.Contains(name, ".") || source.Defines(name) {
			overrides = append(overrides, d)
		} else {
			added = append(added, d)
		}
	}
	// A file that cannot be read has no text to add to.
	if text := source.Text(file); added != nil && (text != "" || diags.Err() == nil) {
		in = inputs.New(in.Request)
		for _, d := range added {
			text += "\n" + d.name + " = " + d.expression
			if d.array != nil {
				in.Supply(inputs.Beside(file, d.file), d.array)
			}
		}
		in.Supply(file, []byte(text+"\n"))
	}
	return prepare(ctx, override(in, overrides))
}

// override returns inputs in which the definitions replace the problem's own.
func override(in *inputs.Set, definitions []Definition) *inputs.Set {
	in = in.Clone()
	in.Request.Sets = slices.Concat(in.Request.Sets, overridesOf(definitions))
	for _, d := range definitions {
		if d.array != nil {
			in.Supply(d.file, d.array)
		}
	}
	return in
}

func overridesOf(definitions []Definition) (sets []string) {
	for _, d := range definitions {
		sets = append(sets, d.name+"="+d.expression)
	}
	return sets
}

func prepare(ctx context.Context, in *inputs.Set) (*Problem, error) {
	p := &Problem{inputs: in}
	j, err := job.Prepare(ctx, in, job.NewNotifier(job.Observer{Warning: func(m job.Message) { p.warnings = append(p.warnings, m) }}))
	if err != nil {
		return nil, err
	}
	p.explain, p.scorer = j.Explain, j.Problem.NewScorer()
	p.guess = p.scorer.Vector(j.Guess)
	return p, nil
}

// With returns the problem with other values for some of its names, as --set gives them.
func (p *Problem) With(ctx context.Context, definitions ...Definition) (*Problem, error) {
	if err := check(definitions); err != nil {
		return nil, err
	}
	return prepare(ctx, override(p.inputs, definitions))
}

// Warnings returns those of the compilation.
func (p *Problem) Warnings() runtime.Messages { return slices.Clone(p.warnings) }

// Guess returns the unknowns of the problem's guess, brought inside its constraints.
//
// The unknowns are the cosine coefficients of each field that has a filter, and then the
// values of the knobs. Each is divided by its scale, so that they suit an optimizer.
func (p *Problem) Guess() []float64 { return slices.Clone(p.guess) }

// Bounds returns the range of each unknown. Those without a bound have ±Inf.
func (p *Problem) Bounds() (low, high []float64) { return p.scorer.Bounds() }

// Score returns J, which is to be maximized, and its exact gradient by the unknowns.
//
// The unknowns are first projected on zero_ends and zero_area, and clipped to their Bounds.
// A field's limit and a quantity's bounds are not imposed. The time step is checked again
// whenever the unknowns have moved far, as it is in a search.
func (p *Problem) Score(ctx context.Context, unknowns []float64) (j float64, gradient []float64, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if j, gradient, err = p.scorer.Score(ctx, unknowns); err != nil {
		err = p.explain(err)
	}
	return j, gradient, err
}
