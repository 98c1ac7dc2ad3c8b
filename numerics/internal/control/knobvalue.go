package control

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/spline"
	"hgc/stdlib"
)

// A KnobValue is how one knob is set. Its numbers are in atomic units.
type KnobValue struct {
	Name string `json:"name"`
	// Points are where a function has its Values. A number has none, and one value.
	Points []float64 `json:"points,omitempty"`
	Values []float64 `json:"values"`
	Guess  []float64 `json:"guess"`
	Scale  float64   `json:"scale"`
	// Unit and PointUnit are those in which the problem gives the values and the points.
	Unit      Unit `json:"unit,omitzero"`
	PointUnit Unit `json:"point_unit,omitzero"`
	// AtLow and AtHigh count the values that stand at a bound, and are not fixed.
	AtLow  int `json:"at_low,omitempty"`
	AtHigh int `json:"at_high,omitempty"`
	// Fall is how much J falls when the knob is off by Misadjustment of its scale, if that is known.
	Fall *float64 `json:"fall,omitempty"`
}

// Misadjustment is the share of its scale by which a knob is set off, to see how much that matters.
const Misadjustment = 0.01

// A Unit is a laboratory's unit. The zero value stands for atomic units.
type Unit struct {
	Name string  `json:"name"`
	Size float64 `json:"size"` // in atomic units
}

// Of returns a value in this unit.
func (u Unit) Of(x float64) float64 {
	if u.Size == 0 {
		return x
	}
	return x / u.Size
}

func (u Unit) show(x float64) string {
	return strings.TrimSpace(strconv.FormatFloat(u.Of(x), 'g', 6, 64) + " " + u.Name)
}

// UnitNamed returns a unit such as eV, fs^2 or rad.
func UnitNamed(name string) Unit {
	if unit, ok := stdlib.LookupUnit(name); ok {
		return Unit{name, unit.Value}
	}
	base, exponent, _ := strings.Cut(name, "^")
	unit, ok := stdlib.LookupUnit(base)
	if power, err := strconv.ParseFloat(exponent, 64); ok && err == nil {
		return Unit{name, math.Pow(unit.Value, power)}
	}
	if name == "rad" {
		return Unit{name, 1}
	}
	return Unit{}
}

// Values returns how the knobs are set in unknowns that fit the controls.
func (c *Knobs) Values(u Unknowns) (list []KnobValue) {
	if c == nil {
		return nil
	}
	values := c.Row(u)
	for _, k := range c.List {
		v := KnobValue{Name: k.Name, Points: slices.Clone(k.Points), Values: slices.Clone(k.Of(values)),
			Guess: slices.Clone(k.Guess), Scale: k.Scale, Unit: UnitNamed(k.Unit), PointUnit: UnitNamed(k.PointUnit)}
		for i, x := range v.Values {
			switch near := 1e-7 * k.Scale; {
			case k.fixed(i):
			case x <= k.Low[i]+near:
				v.AtLow++
			case x >= k.High[i]-near:
				v.AtHigh++
			}
		}
		list = append(list, v)
	}
	return list
}

// Misadjusted returns copies of u in which the n-th knob is off by Misadjustment of its scale,
// as far as its bounds allow. A number goes up and down. The values of a function go each its
// own way, in a few seeded patterns and their opposites.
func (c *Knobs) Misadjusted(u Unknowns, n int) (trials []Unknowns) {
	const patterns = 4
	k, random := c.List[n], rand.New(rand.NewPCG(1, 1))
	for range min(patterns, 1<<min(k.Count-1, patterns)) {
		steps := make([]float64, k.Count)
		for i := range steps {
			steps[i] = Misadjustment * k.Scale * float64(1-2*random.IntN(2))
		}
		for _, sign := range []float64{1, -1} {
			row := c.Row(u)
			floats.AddScaled(k.Of(row), sign, steps)
			if row = c.crop(c.clamp(row)); !slices.Equal(row, u[len(u)-1]) {
				trials = append(trials, append(slices.Clone(u[:len(u)-1]), row))
			}
		}
	}
	return trials
}

// Carry returns the unknowns of another problem with the same fields, as this one's. Knobs are
// matched by name, since fixing one takes it away.
func (s *Set) Carry(from *Set, u Unknowns) Unknowns {
	out := s.Crop(u)
	if s.knobs == nil || from.knobs == nil {
		return out
	}
	out, _ = s.WithKnobs(out, from.knobs.Values(u))
	return out
}

// WithKnobs returns u with the knobs of the same names set as in a list, and the others at
// their guess. A function's points must be equally spaced. The notices say what did not match.
func (s *Set) WithKnobs(u Unknowns, list []KnobValue) (out Unknowns, notices []string) {
	if out = s.Crop(u); s.knobs == nil {
		return out, nil
	}
	row := slices.Clone(s.knobs.neutral)
	for _, k := range s.knobs.List {
		switch i := slices.IndexFunc(list, func(v KnobValue) bool { return v.Name == k.Name }); {
		case slices.Equal(k.Low, k.High):
		case i < 0:
			notices = append(notices, "it has no knob "+k.Name+", which stays at its guess")
		case (k.Points == nil) != (list[i].Points == nil):
			notices = append(notices, "knob "+k.Name+" is a number in one problem and a function in the other, and stays at its guess")
		default:
			k.take(row, list[i].Points, list[i].Values)
		}
	}
	out[len(out)-1] = row
	return s.Crop(out), notices
}

// take sets the knob's part of a row from values at equally spaced points, which may be others than its own.
func (k *Knob) take(row, points, values []float64) {
	if slices.Equal(points, k.Points) {
		copy(row[k.First:], values)
		return
	}
	curve := spline.Natural(points[0], points[len(points)-1], values)
	for i, x := range k.Points {
		inside := min(max(x, points[0]), points[len(points)-1])
		row[k.First+i] = real(curve.At(inside, 0)) + real(curve.At(inside, 1))*(x-inside)
	}
}
