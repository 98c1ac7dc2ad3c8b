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
		v.lastY, v.lastWaves, v.lastTangents = slices.Clone(y), v.set.waves(v.Unknowns(y)), nil
	}
	return v.lastWaves
}

// tangents returns the curved limits where the fields come near them.
func (v *Variables) tangents(y []float64) []optimize.Inequality {
	if waves := v.wavesAt(y); v.lastTangents == nil {
		for _, l := range v.curved {
			p, most := l.profileOf(waves), crestsAtOnce+2*len(y)
			for _, c := range append(p.crests(-nearLimit*l.size, most), p.plateaus(most)...) {
				v.lastTangents = append(v.lastTangents, v.linearize(l, c, waves, y).tangent())
			}
		}
	}
	return slices.Clone(v.lastTangents)
}

// A linearized limit holds at one crest, and takes the fields there to be linear in the variables.
type linearized struct {
	*limit
	v     *Variables
	crest crest
	waves []wave
	bound float64
	y     []float64
	// eps holds each field at y, and slopes its gradient.
	eps, slopes [][]float64
}

func (v *Variables) linearize(l *limit, c crest, waves []wave, y []float64) *linearized {
	m := &linearized{limit: l, v: v, crest: c, waves: waves, bound: l.bounds(c.t)[0], y: slices.Clone(y), eps: l.valuesAt(waves, c.t)}
	for _, field := range l.fields {
		gradient := v.set.Zero()
		waves[field].pullValue(gradient[v.set.Fields[field].control], c.t, 1)
		m.slopes = append(m.slopes, v.Gradient(gradient))
	}
	return m
}

// normal returns the gradient of the sum of the fields with some weights, over the limit's size.
func (m *linearized) normal(weight func(i int) float64) []float64 {
	normal := make([]float64, len(m.y))
	for i, slopes := range m.slopes {
		floats.AddScaled(normal, weight(i)/m.size, slopes)
	}
	return normal
}

// tangent returns that at y.
func (m *linearized) tangent() optimize.Inequality {
	c := m.cut(m.y)
	if m.sign == 0 && (!m.scalable() || len(m.fields) != 1) { // a modulus can be sharply curved
		c.Cut = m.cut
	}
	return c
}

// cut returns the tangent at x.
func (m *linearized) cut(x []float64) optimize.Inequality {
	eps, step := make([][]float64, len(m.eps)), floats.SubTo(make([]float64, len(x)), x, m.y)
	for i, slopes := range m.slopes {
		eps[i] = []float64{m.eps[i][0] + floats.Dot(slopes, step)}
	}
	normal := m.normal(func(i int) float64 { return m.slope(eps, i, 0) })
	return optimize.Inequality{
		Normal: normal, Bound: floats.Dot(normal, x) + (m.bound-m.height(eps, 0))/m.size,
		At: func(y []float64) []float64 { return m.follow(eps, y) },
	}
}

// follow follows the crest to other variables. It returns the normal there of the tangent that had
// the direction of eps, turned as the fields turn between the two times, or nil.
func (m *linearized) follow(eps [][]float64, y []float64) []float64 {
	waves, c := m.v.wavesAt(y), m.crest
	if !m.valued(waves) {
		return nil
	}
	if reach := 2 * (c.to - c.from); reach > 0 {
		c.from, c.to = max(0, c.t-reach), min(m.v.set.t, c.t+reach)
		c = m.top(waves, c)
	}
	turned := m.valuesAt(m.waves, c.t)
	return m.v.linearize(m.limit, c, waves, y).normal(func(i int) float64 { return m.slope(eps, i, 0) + m.slope(turned, i, 0) - m.slope(m.eps, i, 0) })
}

// valued reports whether all of the limit's fields have a value.
func (l *limit) valued(waves []wave) bool {
	return !slices.ContainsFunc(l.fields, func(field int) bool { return waves[field] == nil })
}
