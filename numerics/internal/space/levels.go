package space

import (
	"strconv"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/magnus"
	"hgc/numerics/internal/propagate/split"
)

// levels is the space of a problem that is given by matrices.
type levels struct{}

func (levels) Scheme(sys propagate.System) propagate.Scheme { return splitOrMagnus(sys) }

func (levels) Describe(dim int) Description {
	return Description{Facts: []Fact{{"states", strconv.Itoa(dim)}}}
}

func (levels) Views(Recording) []View { return nil }

func (levels) WaveFunction(dim int) WaveFunction {
	return WaveFunction{Axes: []dataset.Axis{countingAxis("basis", 0, dim)}, Fill: func(values, psi []complex128) { copy(values, psi) }}
}

func (levels) Refinements() []Refinement {
	const why = "the problem is given by matrices, and has no grid"
	return []Refinement{{Name: "grid", With: "more points", Skipped: why, Needless: true}, {Name: "box", With: "a larger box", Skipped: why, Needless: true}}
}

// splitOrMagnus takes a splitting if one fits, and otherwise the general propagator. A few
// levels of which one is far take exact exponentials, unless the step resolves that one.
func splitOrMagnus(sys propagate.System) propagate.Scheme {
	scheme, ok := split.Prepare(sys)
	if !ok {
		scheme, ok = magnus.Ladder(sys)
	}
	if !ok {
		scheme = propagate.Scheme{Stepper: func(steps int) propagate.Stepper { return magnus.New(sys, steps) }, Work: magnus.Work(sys)}
	}
	return magnus.WithFarLevels(sys, scheme)
}
