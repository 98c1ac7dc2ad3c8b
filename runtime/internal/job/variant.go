package job

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
)

// A Variant is the problem under one list of overrides.
type Variant struct {
	Program *ir.Program
	Problem *numerics.Problem
	Values  []Value // those that scripts and refinement have set
}

// A Value is a number that a script has set, under its --set name.
type Value struct {
	Name   string
	Number float64
}

// Override returns the argument of --set that gives the value exactly.
func (v Value) Override() string { return v.Name + "=" + strconv.FormatFloat(v.Number, 'g', -1, 64) }

// WithValue returns a copy of values that has v in the place of any of its name.
func WithValue(values []Value, v Value) []Value {
	values = slices.Clone(values)
	if i := slices.IndexFunc(values, func(w Value) bool { return w.Name == v.Name }); i >= 0 {
		values[i] = v
		return values
	}
	return append(values, v)
}

// ValuesAfter returns the values that a list of changes leaves.
func ValuesAfter(changes []checkpoint.Change) (values []Value) {
	for _, c := range changes {
		values = WithValue(values, Value{c.Name, c.Value})
	}
	return values
}

// Overrides returns those of the command line, then those of later resumes.
func (j *Job) Overrides() []string {
	return append(append([]string{}, j.Inputs.Request.Sets...), j.Later...)
}

// Revise evaluates the problem with values that scripts have set. What it shares with
// base is not evaluated again.
func (j *Job) Revise(ctx context.Context, base Variant, values []Value) (Variant, ir.Diagnostics, error) {
	sets := j.Overrides()
	for _, v := range values {
		sets = append(sets, v.Override())
	}
	program, diags := j.Source.Lower(sets)
	if diags.Err() != nil {
		return Variant{}, nil, ErrorsAmong(diags)
	}
	problem, diags := base.Problem.Rebuild(ctx, program)
	switch {
	case ctx.Err() != nil:
		return Variant{}, nil, ctx.Err()
	case diags.Err() != nil:
		return Variant{}, nil, ErrorsAmong(diags)
	}
	return Variant{program, problem, values}, j.withoutGuessWarnings(diags), nil
}

// ErrorsAmong drops the warnings.
func ErrorsAmong(diags ir.Diagnostics) ir.Diagnostics {
	return slices.DeleteFunc(slices.Clone(diags), func(d ir.Diagnostic) bool { return d.Warning })
}

// VariantAfter returns the problem as a script's changes have left it.
func (j *Job) VariantAfter(ctx context.Context, changes []checkpoint.Change) (Variant, error) {
	if len(changes) == 0 {
		return j.Variant, nil
	}
	v, _, err := j.Revise(ctx, j.Variant, ValuesAfter(changes))
	return v, err
}

// adjustable lists the settings of the solve block that say only how far a run goes.
var adjustable = []string{"iterations", "evaluations", "minutes", "tolerance", "refine", "starts"}

// checkOverrides refuses the overrides that would make a resumed run another problem.
func (j *Job) checkOverrides(sets []string) error {
	for _, set := range sets {
		name, _, _ := strings.Cut(set, "=")
		path, err := lang.Resolve(j.Program, name)
		switch {
		case err != nil:
			return fmt.Errorf("--set %s: %w", name, err)
		case j.Inputs.Request.Evaluate:
			return fmt.Errorf("--set %s: this folder holds an evaluation, which has no search to go further; use hgc solve FILE --guess DIR", name)
		case path.Kind != "solve" || !slices.Contains(adjustable, path.Name):
			return fmt.Errorf("--set %s: a resumed run can change only solve.%s; for another problem, start from this run's field with hgc solve FILE --guess DIR",
				name, strings.Join(adjustable, ", solve."))
		}
	}
	return nil
}

// AddOverrides applies the overrides of a resume.
func (j *Job) AddOverrides(ctx context.Context, sets []string) error {
	if len(sets) == 0 || slices.Equal(sets, j.Later[max(0, len(j.Later)-len(sets)):]) {
		return nil
	}
	if err := j.checkOverrides(sets); err != nil {
		return err
	}
	j.Later = slices.Concat(j.Later, sets)
	v, _, err := j.Revise(ctx, j.Variant, nil)
	if err != nil {
		return j.Explain(err)
	}
	j.Variant = v
	return nil
}
