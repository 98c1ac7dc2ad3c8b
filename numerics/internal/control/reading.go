package control

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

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

// KnobValues returns how the knobs are set in unknowns that fit the controls.
func (s *Set) KnobValues(u Unknowns) (list []KnobValue) {
	if s.knobs == nil {
		return nil
	}
	values := s.knobs.Values(u[len(u)-1])
	for _, k := range s.knobs.List {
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
func (s *Set) Misadjusted(u Unknowns, n int) (trials []Unknowns) {
	const patterns = 4
	k, random := s.knobs.List[n], rand.New(rand.NewPCG(1, 1))
	for range min(patterns, 1<<min(k.Count-1, patterns)) {
		up, down := s.Crop(u), s.Crop(u)
		for i := range k.Count {
			step := Misadjustment * k.Scale * float64(1-2*random.IntN(2))
			up[len(u)-1][k.First+i] += step
			down[len(u)-1][k.First+i] -= step
		}
		for _, trial := range []Unknowns{up, down} {
			row := trial[len(u)-1][k.First:][:k.Count]
			for i, x := range row {
				row[i] = min(max(x, k.Low[i]), k.High[i])
			}
			if trial = s.Crop(trial); !slices.Equal(trial[len(u)-1], u[len(u)-1]) {
				trials = append(trials, trial)
			}
		}
	}
	return trials
}
