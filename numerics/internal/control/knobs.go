package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/setting"
)

// Knobs is the one control behind every field that is a formula: a pulse or a laser. Its
// unknowns are the values of all knobs, and there are none if the fields are fixed. Zero is
// no special value, and nothing has a penalty.
type Knobs struct {
	List   []*Knob
	fields []formulaField

	domain // whose neutral values are the guess
	t      float64
	first  []formulaWave // the fields at the guess
}

// A formulaField is a pulse or a laser.
type formulaField struct {
	Field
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
	check(r *setting.Reader, trials [][]float64)
}

// A formulaWave is a field at some values of the knobs.
type formulaWave interface {
	wave
	// sample sets dst[s][i] to what a scheme is to take for ε at stage s of step i.
	sample(dst [][]float64, s *stages) error
	// pullBack adds the derivative by the knobs to gradient, from the one by the stages and by ε(T).
	pullBack(gradient []float64, slopes [][]float64, end float64, s *stages)
}

// HasKnobs reports whether the search has a knob to turn.
func (s *Set) HasKnobs() bool { return s.knobs != nil && s.knobs.free() }

// ReadKnobs declares the problem's knobs. It must precede Read.
func (s *Set) ReadKnobs(r *setting.Reader) {
	for _, block := range setting.Blocks(r.Program, "knob") {
		c := s.needKnobs(r)
		k := readKnob(r, block, len(c.neutral))
		r.Written.SetKnob(k.Name, k.Knob)
		c.List, c.neutral = append(c.List, k), append(c.neutral, k.Guess...)
		if len(c.neutral) > mostKnobValues {
			r.Fail(block.Pos, "use fewer points", "the knobs have too many values: the limit is %d in all", mostKnobValues)
			r.Stop()
			return
		}
	}
}

func (s *Set) needKnobs(r *setting.Reader) *Knobs {
	if s.knobs == nil {
		s.knobs = &Knobs{t: r.T}
	}
	return s.knobs
}

// family lays out a formula of x and the knobs. It is nil after an error.
func (c *Knobs) family(r *setting.Reader, pos ir.Pos, root, x *formula.Node) *formula.Family {
	knobs := make([]*formula.Knob, len(c.List))
	for i, k := range c.List {
		knobs[i] = k.Knob
	}
	f, err := r.Written.Family(pos, root, x, knobs, setting.CostlyUses/10)
	r.OK(err)
	return f
}

// complete checks the knobs against the fields, once all have been read.
func (c *Knobs) complete(r *setting.Reader) {
	for _, k := range c.List {
		c.checkUse(r, k)
		c.low, c.high = append(c.low, k.Low...), append(c.high, k.High...)
		for i := range k.Count {
			if c.scale = append(c.scale, k.Scale); k.fixed(i) {
				c.scale[k.First+i] = 0
			}
		}
	}
	var err error
	if c.first, err = c.formulaWaves(c.neutral); !r.OK(err) {
		return
	}
	const draws = 5
	trials, random := [][]float64{c.neutral}, rand.New(rand.NewPCG(1, 1))
	for len(c.List) > 0 && len(trials) <= draws {
		trials = append(trials, c.random(random, nil))
	}
	for _, f := range c.fields {
		f.check(r, trials)
	}
}

// turns reports whether a field holds a knob that is not fixed.
func (c *Knobs) turns(f formulaField) bool {
	return slices.ContainsFunc(f.families()[0].Knobs(), func(k *formula.Knob) bool { return slices.Max(c.scale[k.First:][:k.Count]) > 0 })
}

// checkUse holds a knob fixed if no field has it, and refuses one by which no field has a slope.
func (c *Knobs) checkUse(r *setting.Reader, k *Knob) {
	held, followed := false, false
	var edge formula.Switch
	for _, f := range c.fields {
		family := f.families()[0]
		if slices.Contains(family.Knobs(), k.Knob) {
			held, followed = true, followed || family.Follows(k.Knob)
			if i := slices.IndexFunc(family.Switches(), func(s formula.Switch) bool { return family.Turns(s, k.Knob) }); i >= 0 {
				edge = family.Switches()[i]
			}
		}
	}
	switch {
	case slices.Equal(k.Low, k.High):
	case !held:
		r.Warn(k.Pos, "remove it, or fix it with --set", "knob %s has no effect on any field, so it stays at its guess", k.Name)
		k.Low, k.High = k.Guess, k.Guess
	case !followed && edge.Name != "":
		r.Fail(edge.Pos, smoothEdge, "knob %s acts only through %s, which has no slope for the search to follow", k.Name, edge.Name)
	case !followed:
		r.Fail(k.Pos, "use it, or remove it", "knob %s has no effect on any field", k.Name)
	}
}

// checkPoints refuses a function whose points all lie outside the range in which a family reads it.
func (c *Knobs) checkPoints(r *setting.Reader, f *formula.Family, lo, hi float64, where, remedy string) {
	for _, k := range c.List {
		if k.Points != nil && f.ReadsAtVariable(k.Knob) && (k.Points[0] >= hi || k.Points[k.Count-1] <= lo) {
			r.Fail(k.Pos, remedy, "the points of knob %s lie from %.6g to %.6g, but %s from %.4g to %.4g", k.Name, k.Points[0], k.Points[k.Count-1], where, lo, hi)
		}
	}
}

// Values returns the value of every knob, with the fixed ones filled in.
func (c *Knobs) Values(u []float64) []float64 {
	values := slices.Clone(u)
	for i, s := range c.scale {
		if s == 0 {
			values[i] = c.neutral[i]
		}
	}
	return values
}

// formulaWaves returns the fields at some unknowns.
func (c *Knobs) formulaWaves(u []float64) (waves []formulaWave, err error) {
	values := c.Values(u)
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
		if floats.Distance(k.of(inside), k.of(u), math.Inf(1)) > 1e-9*k.Scale {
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

// Penalty implements Control.
func (c *Knobs) Penalty(_, _ []float64) float64 { return 0 }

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
}

type knobSampler struct {
	*Knobs
	stages
	sampled []formulaWave // the last fields
}

// Sampler implements Control.
func (c *Knobs) Sampler(steps int, offsets []float64) Sampler {
	return &knobSampler{Knobs: c, stages: stages{steps: steps, offsets: offsets}}
}

func (s *knobSampler) Sample(dst dynamics.Fields, u []float64) (err error) {
	if s.sampled = nil; !s.off(u) {
		if s.sampled, err = s.formulaWaves(u); err != nil {
			return err
		}
	}
	for i, f := range s.fields {
		if s.sampled == nil {
			dst.End[f.index] = 0
			for _, row := range dst.Stages[f.index] {
				clear(row)
			}
			continue
		}
		dst.End[f.index] = s.sampled[i].value(s.t)
		if err := s.sampled[i].sample(dst.Stages[f.index], &s.stages); err != nil {
			return err
		}
	}
	return nil
}

func (s *knobSampler) PullBack(gradient []float64, slopes dynamics.Fields) {
	for i, w := range s.sampled {
		if f := s.fields[i]; !f.plain() {
			w.pullBack(gradient, slopes.Stages[f.index], slopes.End[f.index], &s.stages)
		}
	}
}
