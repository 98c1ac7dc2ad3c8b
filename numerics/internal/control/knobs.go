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

	t                       float64
	guess, low, high, scale []float64 // of each value
	first                   []wave    // the fields at the guess
}

// A formulaField is a pulse or a laser.
type formulaField struct {
	Field
	source
	index int // among all fields
}

// A source makes a field from the values of the knobs. Goroutines may share it.
type source interface {
	// at also gets values nearby, which show the parts that a knob at 0 hides. The gradient needs those.
	at(values, nearby []float64) (wave, error)
	families() []*formula.Family
	// check reports the mistakes that show at some values, of which the first are the guess.
	check(r *setting.Reader, trials [][]float64)
}

// A wave is a field at some values of the knobs.
type wave interface {
	// bins is as Control.Bins.
	bins(share float64) int
	value(t float64) float64
	// even returns ε at the ends of so many equal intervals.
	even(intervals int) []float64
	// scan returns ε at ascending times from 0 to T, so closely that every crest shows.
	scan() (t, eps []float64)
	// sample sets dst[s][i] to what a scheme is to take for ε at stage s of step i.
	sample(dst [][]float64, s *stages) error
	// pullBack adds the derivative by the knobs to gradient, from the one by the stages and by ε(T).
	pullBack(gradient []float64, slopes [][]float64, end float64, s *stages)
	// pullValue adds the derivative of ε(t) by the knobs to gradient.
	pullValue(gradient []float64, t float64)
}

// Formulas returns the control of the pulse and laser fields, or nil. It is the last control.
func (s *Set) Formulas() *Knobs { return s.formulas }

// HasKnobs reports whether the search has a knob to turn.
func (s *Set) HasKnobs() bool { return s.formulas != nil && floats.Norm(s.formulas.scale, 1) > 0 }

// ReadKnobs declares the problem's knobs. It must precede Read.
func (s *Set) ReadKnobs(r *setting.Reader) {
	for _, block := range setting.Blocks(r.Program, "knob") {
		c := s.needFormulas(r)
		k := readKnob(r, block, len(c.guess))
		r.Written.SetKnob(k.Name, k.Knob)
		c.List, c.guess = append(c.List, k), append(c.guess, k.Guess...)
		if len(c.guess) > mostKnobValues {
			r.Fail(block.Pos, "use fewer points", "the knobs have too many values: the limit is %d in all", mostKnobValues)
			r.Stop()
			return
		}
	}
}

func (s *Set) needFormulas(r *setting.Reader) *Knobs {
	if s.formulas == nil {
		s.formulas = &Knobs{t: r.T}
	}
	return s.formulas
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
	if r.Failed() {
		return
	}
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
	if c.first, err = c.waves(c.guess); !r.OK(err) {
		return
	}
	const draws = 5
	trials, random := [][]float64{c.guess}, rand.New(rand.NewPCG(1, 1))
	for len(c.List) > 0 && len(trials) <= draws {
		trials = append(trials, c.Random(random, nil))
	}
	for i, f := range c.fields {
		f.check(r, trials)
		if len(f.families()[0].Knobs()) == 0 && f.Limit > 0 {
			if peak := peakOf(c.first[i]); peak > f.Limit*(1+1e-4) {
				r.Fail(f.Pos, "weaken it, or raise the limit", "%s peaks at %.5g, above its limit of %.5g, and has no knob to turn", f.Title(), peak, f.Limit)
			}
		}
	}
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
			values[i] = c.guess[i]
		}
	}
	return values
}

// waves returns the fields at some unknowns.
func (c *Knobs) waves(u []float64) (waves []wave, err error) {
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
		if c.first != nil && len(f.families()[0].Knobs()) == 0 {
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
func (c *Knobs) off(u []float64) bool { return len(u) < len(c.guess) }

// wavesOrNone returns the fields at some unknowns, or none if they are off or have no value.
func (c *Knobs) wavesOrNone(u []float64) []wave {
	if c.off(u) {
		return nil
	}
	waves, _ := c.waves(u)
	return waves
}

// Scale implements Control.
func (c *Knobs) Scale() []float64 { return c.scale }

// Guess implements Control.
func (c *Knobs) Guess() ([]float64, ir.Diagnostics) {
	u, notes := crop(c.scale, c.guess), ir.Diagnostics(nil)
	limits := c.Constraints().(*knobConstraints)
	if _, ok := limits.nearGuess(); !ok {
		f, peak := limits.worst(u)
		notes = append(notes, setting.Errorf(f.Pos, "start from a weaker guess, or raise the limit",
			"%s peaks at %.5g, and no knobs near the guess keep it within its limit of %.5g", f.Title(), peak, f.Limit))
	}
	return u, notes
}

// Random implements Control.
func (c *Knobs) Random(random *rand.Rand, _ []complex128) []float64 {
	u := []float64{}
	for _, k := range c.List {
		u = append(u, k.random(random)...)
	}
	return u
}

// Penalty implements Control.
func (c *Knobs) Penalty(_, _ []float64) float64 { return 0 }

// Bins implements Control, for the guess.
func (c *Knobs) Bins(share float64) int { return mostBinsOf(c.first, share) }

func mostBinsOf(waves []wave, share float64) (bins int) {
	for _, w := range waves {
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
	waves []wave // those that were sampled last
}

// Sampler implements Control.
func (c *Knobs) Sampler(steps int, offsets []float64) Sampler {
	return &knobSampler{Knobs: c, stages: stages{steps: steps, offsets: offsets}}
}

func (s *knobSampler) Sample(dst dynamics.Fields, u []float64) (err error) {
	if s.waves = nil; !s.off(u) {
		if s.waves, err = s.Knobs.waves(u); err != nil {
			return err
		}
	}
	for i, f := range s.fields {
		if s.waves == nil {
			dst.End[f.index] = 0
			for _, row := range dst.Stages[f.index] {
				clear(row)
			}
			continue
		}
		dst.End[f.index] = s.waves[i].value(s.t)
		if err := s.waves[i].sample(dst.Stages[f.index], &s.stages); err != nil {
			return err
		}
	}
	return nil
}

func (s *knobSampler) PullBack(gradient []float64, slopes dynamics.Fields) {
	for i, w := range s.waves {
		if f := s.fields[i]; len(f.families()[0].Knobs()) > 0 {
			w.pullBack(gradient, slopes.Stages[f.index], slopes.End[f.index], &s.stages)
		}
	}
}
