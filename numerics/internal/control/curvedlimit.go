package control

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// nearLimit is how far under a limit, as a share of its size, a crest is still shown to the optimizer.
const nearLimit = 0.3

// wavesAt returns the fields at y.
func (v *Variables) wavesAt(y []float64) []wave {
	if v.lastWaves == nil || !slices.Equal(y, v.lastY) {
		v.lastY, v.lastWaves = slices.Clone(y), v.set.waves(v.Unknowns(y))
	}
	return v.lastWaves
}

// tangents returns the curved limits at the crests that come near them.
func (v *Variables) tangents(y []float64) (tangents []optimize.Inequality) {
	waves := v.wavesAt(y)
	for _, l := range v.curved {
		for _, c := range l.crests(waves, -nearLimit*l.bound, crestsAtOnce+2*len(y)) {
			normal := v.normal(l, waves, c.t)
			tangents = append(tangents, optimize.Inequality{
				Normal: normal, Bound: floats.Dot(normal, y) - c.excess/l.bound,
				At: func(y []float64) []float64 { return v.normalNear(l, c, y) },
			})
		}
	}
	return tangents
}

// normal returns the gradient by y of a limit's height at one time, over its size.
func (v *Variables) normal(l *limit, waves []wave, t float64) []float64 {
	gradient, eps := v.set.Zero(), l.valuesAt(waves, t)
	for i, field := range l.fields {
		waves[field].pullValue(gradient[v.set.Fields[field].control], t, l.slope(eps, i, 0)/l.bound)
	}
	return v.Gradient(gradient)
}

// normalNear follows a crest to other variables, and returns its normal there, or nil.
func (v *Variables) normalNear(l *limit, c crest, y []float64) []float64 {
	waves, reach := v.wavesAt(y), 2*(c.to-c.from)
	if !l.valued(waves) {
		return nil
	}
	c.from, c.to = max(0, c.t-reach), min(v.set.t, c.t+reach)
	return v.normal(l, waves, l.top(waves, c).t)
}

// valued reports whether all of the limit's fields have a value.
func (l *limit) valued(waves []wave) bool {
	return !slices.ContainsFunc(l.fields, func(field int) bool { return waves[field] == nil })
}
