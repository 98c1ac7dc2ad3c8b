package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
)

// Knobs is the one control behind every field that is a formula, a pulse or a laser, and behind the
// parameters. Its unknowns are the values of all knobs, and there are none if the fields are fixed.
// Zero is no special value, and nothing has a penalty.
type Knobs struct {
	List   []*Knob
	fields []formulaField

	domain // whose neutral values are the guess
	t      float64
	first  []formulaWave // the fields at the guess
}

// A formulaField is a pulse or a laser.
type formulaField struct {
	source
	index int // among all fields
}

// plain reports whether the field holds no knob.
func (f formulaField) plain() bool { return len(f.families()[0].Knobs()) == 0 }

// A source makes a field from the values of the knobs. Goroutines may share it.
type source interface {
	// at also gets values nearby, which show the parts that a knob at 0 hides. The gradient needs those.
	at(values, nearby []float64) (formulaWave, error)
	families() []*formula.Family
	// check reports the mistakes that show at some values, of which the first are the guess.
	check(r *Reader, trials [][]float64)
	// response returns the field, or its spectrum in the units of a field, at some fixed places.
	response(guess []float64) Response
}

// A formulaWave is a field at some values of the knobs.
type formulaWave interface {
	wave
	// sample sets dst[s][i] to what a scheme is to take for ε at stage s of step i, and returns the fluence.
	sample(dst [][]float64, s *stages) (fluence float64, err error)
	// pullBack adds the derivative by the knobs to gradient, from those by the stages, by ε(T) and by the fluence.
	pullBack(gradient []float64, slopes [][]float64, end, fluence float64, s *stages)
}

// Knobs returns the last control. It is nil if the problem has no knob and no formula, and may be asked all the same.
func (s *Set) Knobs() *Knobs { return s.knobs }

// Free reports whether the search has a knob to turn.
func (c *Knobs) Free() bool {
	return c != nil && slices.ContainsFunc(c.scale, func(s float64) bool { return s > 0 })
}

func (c *Knobs) all() []*Knob {
	if c == nil {
		return nil
	}
	return c.List
}

// turns reports whether a field holds a knob that is not fixed.
func (c *Knobs) turns(f formulaField) bool {
	return slices.ContainsFunc(f.families()[0].Knobs(), func(k *formula.Knob) bool { return slices.Max(c.scale[k.First:][:k.Count]) > 0 })
}

// filled returns a row with the fixed values filled in.
func (c *Knobs) filled(u []float64) []float64 {
	values := slices.Clone(u)
	for i, s := range c.scale {
		if s == 0 {
			values[i] = c.neutral[i]
		}
	}
	return values
}

// Row returns the values of all knobs in some unknowns. Where those have none, they are the guess.
func (c *Knobs) Row(u Unknowns) []float64 {
	if len(u) == 0 || c.off(u[len(u)-1]) {
		return slices.Clone(c.neutral)
	}
	return c.filled(u[len(u)-1])
}

// formulaWaves returns the fields at some unknowns.
func (c *Knobs) formulaWaves(u []float64) (waves []formulaWave, err error) {
	values := c.filled(u)
	nearby := slices.Clone(values)
	for i, s := range c.scale {
		_, fraction := math.Modf(float64(i+1) * math.Phi)
		step := 1e-3 * (1 + fraction) * min(s, c.high[i]-c.low[i])
		if nearby[i] += step; nearby[i] > c.high[i] {
			nearby[i] -= 2 * step
		}
	}
	for i, f := range c.fields {
		if c.first != nil && f.plain() {
			waves = append(waves, c.first[i])
			continue
		}
		w, err := f.at(values, nearby)
		if err != nil {
			return nil, err
		}
		waves = append(waves, w)
	}
	return waves, nil
}

// off reports whether a row stands for no field at all, as in Set.None.
func (c *Knobs) off(u []float64) bool { return len(u) < len(c.neutral) }

func (c *Knobs) waves(all []wave, u []float64) {
	if c.off(u) {
		return
	}
	waves, _ := c.formulaWaves(u)
	for i, w := range waves {
		all[c.fields[i].index] = w
	}
}

// crop takes the guess for a row that does not fit.
func (c *Knobs) crop(u []float64) []float64 {
	if len(u) != len(c.neutral) {
		u = c.neutral
	}
	return crop(c.scale, u)
}

func (c *Knobs) guess() ([]float64, ir.Diagnostics) { return c.crop(nil), nil }

func (c *Knobs) equalities() [][]float64 { return nil }

func (c *Knobs) admit(y, u []float64) (notices []string) {
	inside := c.clamp(slices.Clone(u))
	copy(y, c.variables(inside))
	for _, k := range c.List {
		if floats.Distance(k.Of(inside), k.Of(u), math.Inf(1)) > 1e-9*k.Scale {
			notices = append(notices, "knob "+k.Name+" lay outside its bounds, and was brought inside")
		}
	}
	return notices
}

func (c *Knobs) random(random *rand.Rand, _ []complex128) []float64 {
	u := []float64{}
	for _, k := range c.List {
		u = append(u, k.random(random)...)
	}
	return u
}

func (c *Knobs) penalty([]float64, float64, []float64) float64 { return 0 }

func (c *Knobs) bins(share float64) (bins int) {
	for _, w := range c.first {
		bins = max(bins, w.bins(share))
	}
	return bins
}

// stages are the times at which a scheme reads the fields, with the scratch space of a laser.
type stages struct {
	steps   int
	offsets []float64
	laser   *laserTransform
	even    *stages // where a laser's fluence was last integrated
}

type knobSampler struct {
	*Knobs
	stages
	sampled []formulaWave // the last fields
}

func (c *Knobs) sampler(steps int, offsets []float64) sampler {
	return &knobSampler{Knobs: c, stages: stages{steps: steps, offsets: offsets}}
}

func (s *knobSampler) sample(dst Samples, u []float64) (err error) {
	if s.sampled = nil; !s.off(u) {
		if s.sampled, err = s.formulaWaves(u); err != nil {
			return err
		}
	}
	for i, f := range s.fields {
		if s.sampled == nil {
			dst.End[f.index], dst.Fluences[f.index] = 0, 0
			for _, row := range dst.Stages[f.index] {
				clear(row)
			}
			continue
		}
		dst.End[f.index] = s.sampled[i].value(s.t)
		if dst.Fluences[f.index], err = s.sampled[i].sample(dst.Stages[f.index], &s.stages); err != nil {
			return err
		}
	}
	return nil
}

func (s *knobSampler) pullBack(gradient []float64, slopes Samples) {
	for i, w := range s.sampled {
		if f := s.fields[i]; !f.plain() {
			w.pullBack(gradient, slopes.Stages[f.index], slopes.End[f.index], slopes.Fluences[f.index], &s.stages)
		}
	}
}
