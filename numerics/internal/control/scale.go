package control

// A knob's scale comes from its bounds or its guess. One that starts at 0 without bounds has
// neither, and an atomic unit may be wrong by many powers of ten. Its scale is then the least
// power of ten, in its own unit, at which it has a sizeable effect.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// A Response is something that knobs change, as a list of numbers. It is nil where it has no value.
type Response func(values []float64) []complex128

// An effect is a response, with the size of a change in it that matters.
type effect struct {
	Response
	size float64
}

// probePoints returns a few hundred points: some of an ascending list, and others spread over its range.
func probePoints(x []float64) (points []float64) {
	const n = 128
	for i := range n {
		_, fraction := math.Modf(float64(i+1) * math.Phi)
		points = append(points, x[i*len(x)/n], x[0]+fraction*(x[len(x)-1]-x[0]))
	}
	return points
}

// effectsOf returns what a knob changes. A field is judged beside its own peak, or a natural one if it has none.
func (r *Reader) effectsOf(k *Knob) (effects []effect) {
	guess := r.knobs.neutral
	for _, f := range r.knobs.fields {
		if slices.Contains(f.families()[0].Knobs(), k.Knob) {
			response := f.response(guess)
			effects = append(effects, effect{response, cmp.Or(largest(response(guess)), r.set.Fields[f.index].naturalStrength(r.set.psi0, r.T), 1)})
		}
	}
	if k.Parameter {
		effects = append(effects, effect{r.system, 1})
	}
	return effects
}

// measureScales finds the scales that the blocks leave open. One knob at 0 may hide another, as an
// amplitude hides its phase, so a second pass has the others moved.
func (r *Reader) measureScales() {
	values := slices.Clone(r.knobs.neutral)
	open := slices.DeleteFunc(slices.Clone(r.knobs.List), func(k *Knob) bool { return !k.measured || slices.Equal(k.Low, k.High) })
	for range 2 {
		moved := slices.Clone(values)
		open = slices.DeleteFunc(open, func(k *Knob) bool {
			unit := cmp.Or(UnitNamed(k.Unit).Size, 1)
			scale, found := leastEffective(k.change(values, r.effectsOf(k)), unit)
			if k.Scale = unit; found {
				k.Scale = scale
				k.displace(moved, scale)
			}
			return found
		})
		values = moved
	}
}

// displace moves the knob's values by about a step, away from a bound. Those of a function move by unequal shares of it.
func (k *Knob) displace(values []float64, step float64) {
	for i := range k.Count {
		share := (3 + math.Cos(2*math.Pi*math.Phi*float64(i))) / 4
		if k.High[i] <= k.Guess[i] {
			share = -share
		}
		k.Of(values)[i] += share * step
	}
}

// change returns the function that gives the largest relative effect of a step of the knob from some values.
func (k *Knob) change(values []float64, effects []effect) func(step float64) float64 {
	var before [][]complex128
	for _, e := range effects {
		before = append(before, e.Response(values))
	}
	return func(step float64) (most float64) {
		moved := slices.Clone(values)
		k.displace(moved, step)
		for i, e := range effects {
			after := e.Response(moved)
			if len(after) != len(before[i]) {
				return math.NaN()
			}
			most = max(most, largest(cmplxs.SubTo(after, after, before[i]))/e.size)
		}
		return most
	}
}

// leastEffective returns the least power of ten of a unit whose change is sizeable, or at which the
// change stops growing, as that of a weak field's phase does.
func leastEffective(change func(step float64) float64, unit float64) (step float64, found bool) {
	const (
		sizeable, small, roundOff = 0.15, 0.01, 1e-12
		lowest, highest           = -18, 24
	)
	at := func(power int) float64 { return change(unit * math.Pow10(power)) }
	power, now := -3, at(-3)
	for ; !(now < small) && power > lowest; now = at(power) {
		power -= 3
	}
	for ; now < roundOff && power < highest; now = at(power) {
		power += 3
	}
	if !(now >= roundOff) {
		return 0, false
	}
	for ; now < sizeable && power < highest; power++ {
		next := at(power + 1)
		if !(next > 3*now) {
			break
		}
		now = next
	}
	return unit * math.Pow10(power), true
}

// setScales gives each value the scale of its knob, or 0 if it is fixed.
func (c *Knobs) setScales() {
	c.scale = make([]float64, len(c.neutral))
	for _, k := range c.List {
		for i := range k.Count {
			if !k.fixed(i) {
				c.scale[k.First+i] = k.Scale
			}
		}
	}
}

// Scales holds the measured scales of some knobs. A saved search needs them, since it counts in
// units of them. In one that was saved without them they were 1.
type Scales map[string]float64

// Scales returns those that are measured.
func (c *Knobs) Scales() Scales {
	scales := Scales{}
	for _, k := range c.all() {
		if k.measured {
			scales[k.Name] = k.Scale
		}
	}
	return scales
}

// WithScales returns the set with other Scales, or itself if they are the same.
func (s *Set) WithScales(scales Scales) *Set {
	wanted := func(k *Knob) float64 {
		if scale := scales[k.Name]; k.measured && scale > 0 {
			return scale
		} else if k.measured {
			return 1
		}
		return k.Scale
	}
	if !slices.ContainsFunc(s.knobs.all(), func(k *Knob) bool { return wanted(k) != k.Scale }) {
		return s
	}
	out, c := *s, *s.knobs
	c.List = slices.Clone(c.List)
	for i, k := range c.List {
		c.List[i] = new(*k)
		c.List[i].Scale = wanted(k)
	}
	c.setScales()
	out.knobs, out.controls = &c, append(slices.Clone(s.controls[:len(s.controls)-1]), &c)
	return &out
}
