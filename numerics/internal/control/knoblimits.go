package control

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// nearLimit is the share of a limit above which a crest is shown to the optimizer.
const nearLimit = 0.7

// A crest is a local maximum of |ε|, which lies between two times.
type crest struct{ t, eps, from, to float64 }

// crestsOf returns the highest crests of a field that reach a height, at most so many.
func crestsOf(w wave, height float64, most int) (crests []crest) {
	t, eps := w.scan()
	for i, v := range eps {
		before, after := max(i-1, 0), min(i+1, len(eps)-1)
		a, b, c := math.Abs(eps[before]), math.Abs(v), math.Abs(eps[after])
		// Of a level stretch, both ends and some samples between them count.
		if level := a == b && b == c && before < i && i < after; b < height || b < a || b < c || b == 0 || level && i%4 != 0 {
			continue
		}
		if bend := 2*b - a - c; bend > 0 && before < i && i < after {
			b += min((a-c)*(a-c)/(8*bend), 0.01*b)
		}
		crests = append(crests, crest{t[i], math.Copysign(b, v), t[before], t[after]})
	}
	slices.SortStableFunc(crests, func(a, b crest) int { return cmp.Compare(math.Abs(b.eps), math.Abs(a.eps)) })
	crests = crests[:min(len(crests), most)]
	for i := range crests {
		crests[i] = crests[i].on(w)
	}
	return crests
}

// on finds the top of a crest between its two times, by golden sections.
func (c crest) on(w wave) crest {
	const ratio, sections = 1 / math.Phi, 28
	sign := math.Copysign(1, c.eps)
	c.eps = w.value(c.t)
	height := func(t float64) float64 {
		eps := w.value(t)
		if sign*eps > sign*c.eps {
			c.t, c.eps = t, eps
		}
		return sign * eps
	}
	a, b := c.from, c.to
	x, y := b-ratio*(b-a), a+ratio*(b-a)
	fx, fy := height(x), height(y)
	for range sections {
		if fx > fy {
			b, y, fy = y, x, fx
			x = b - ratio*(b-a)
			fx = height(x)
		} else {
			a, x, fx = x, y, fy
			y = a + ratio*(b-a)
			fy = height(y)
		}
	}
	return c
}

func peakOf(w wave) (peak float64) {
	for _, c := range crestsOf(w, 0, 4) {
		peak = max(peak, math.Abs(c.eps))
	}
	return peak
}

// knobConstraints are the knobs' bounds and their fields' limits.
type knobConstraints struct {
	*Knobs
	// The fields at the variables that were last asked for.
	lastY []float64
	last  []wave
}

// Constraints implements Control.
func (c *Knobs) Constraints() Constraints { return &knobConstraints{Knobs: c} }

func (c *knobConstraints) Equalities() [][]float64 { return nil }
func (c *knobConstraints) Walls() optimize.Walls   { return nil }

func (c *knobConstraints) Peak(u []float64) (peak float64) {
	for _, w := range c.wavesOrNone(u) {
		peak = max(peak, peakOf(w))
	}
	return peak
}

// vector returns the optimizer's variables for some unknowns.
func (c *Knobs) vector(u []float64) []float64 {
	y := gather(nil, u, c.scale)
	floats.Div(y, gather(nil, c.scale, c.scale))
	return y
}

// unknowns is the inverse of vector.
func (c *Knobs) unknowns(y []float64) []float64 {
	return c.bound(scatter(make([]float64, len(c.scale)), y, c.scale))
}

// bound moves each unknown that is outside its bounds, or within round-off of one, onto it.
func (c *Knobs) bound(u []float64) []float64 {
	for i, s := range c.scale {
		switch slack := 4e-16 * math.Abs(u[i]); {
		case s == 0:
		case u[i] < c.low[i]+slack:
			u[i] = c.low[i]
		case u[i] > c.high[i]-slack:
			u[i] = c.high[i]
		case math.Abs(u[i]-c.guess[i]) < slack: // which only the division by its scale has changed
			u[i] = c.guess[i]
		}
	}
	return u
}

// Fence returns the constraints as the optimizer takes them.
func (c *knobConstraints) Fence() *optimize.Fence {
	fence := &optimize.Fence{Low: c.vector(c.low), High: c.vector(c.high)}
	if slices.ContainsFunc(c.fields, formulaField.hasKnobsAndLimit) {
		fence.Curved = c.planes
	}
	return fence
}

func (f formulaField) hasKnobsAndLimit() bool { return f.Limit > 0 && len(f.families()[0].Knobs()) > 0 }

func (c *knobConstraints) wavesAt(y []float64) []wave {
	if !slices.Equal(y, c.lastY) || c.last == nil {
		c.lastY, c.last = slices.Clone(y), c.wavesOrNone(c.unknowns(y))
	}
	return c.last
}

// planes returns the limits at the crests that come near them.
func (c *knobConstraints) planes(y []float64) (planes []optimize.Plane) {
	for i, w := range c.wavesAt(y) {
		f := c.fields[i]
		if !f.hasKnobsAndLimit() {
			continue
		}
		normal := func(w wave, top crest) []float64 {
			a := make([]float64, len(c.scale))
			w.pullValue(a, top.t)
			floats.Mul(a, c.scale)
			floats.Scale(math.Copysign(1/f.Limit, top.eps), a)
			return gather(nil, a, c.scale)
		}
		for _, top := range crestsOf(w, nearLimit*f.Limit, crestsAtOnce+2*len(y)) {
			planes = append(planes, optimize.Plane{Normal: normal(w, top), Room: 1 - math.Abs(top.eps)/f.Limit, At: func(y []float64) []float64 {
				waves, reach, moved := c.wavesAt(y), 2*(top.to-top.from), top
				if waves == nil {
					return nil
				}
				moved.from, moved.to = max(0, top.t-reach), min(c.t, top.t+reach)
				return normal(waves[i], moved.on(waves[i]))
			}})
		}
	}
	return planes
}

// worst returns the field that is highest beside its limit, and its peak.
func (c *knobConstraints) worst(u []float64) (field formulaField, peak float64) {
	for i, w := range c.wavesOrNone(u) {
		if f := c.fields[i]; f.hasKnobsAndLimit() {
			if p := peakOf(w); field.Limit == 0 || p/f.Limit > peak/field.Limit {
				field, peak = f, p
			}
		}
	}
	return field, peak
}

// nearGuess returns variables inside the limits, as near to the guess as it finds any. The peak may
// have no slope at the guess itself, as with a flat phase, so seeded places around it are tried too.
func (c *knobConstraints) nearGuess() (y []float64, ok bool) {
	fence, guess, random := c.Fence(), c.vector(c.guess), rand.New(rand.NewPCG(1, 1))
	for _, share := range []float64{0, 0.01, 0.1, 0.3, 0.3, 1, 1, 1} {
		from := floats.ScaleTo(make([]float64, len(guess)), 1-share, guess)
		floats.AddScaled(from, share, c.vector(c.Random(random, nil)))
		if y, ok = fence.Restore(from); ok {
			break
		}
	}
	return y, ok
}

// Admit brings the knobs inside their bounds, and turns them until the fields are within their
// limits. Where that fails, it starts again nearer to the guess, which is known to get there.
func (c *knobConstraints) Admit(y, u []float64) (notices []string) {
	bounded := c.bound(slices.Clone(u))
	for _, k := range c.List {
		if floats.Distance(bounded[k.First:][:k.Count], u[k.First:][:k.Count], math.Inf(1)) > 1e-9*k.Scale {
			notices = append(notices, fmt.Sprintf("knob %s lay outside its bounds, and was brought inside", k.Name))
		}
	}
	fence, guess, from := c.Fence(), c.vector(c.guess), c.vector(bounded)
	inside, ok := fence.Restore(from)
	for _, share := range []float64{0.5, 0.75, 0.9} {
		if !ok && !slices.Equal(from, guess) {
			nearer := floats.ScaleTo(make([]float64, len(y)), 1-share, from)
			floats.AddScaled(nearer, share, guess)
			inside, ok = fence.Restore(nearer)
		}
	}
	if !ok {
		inside, _ = c.nearGuess()
	}
	copy(y, inside)
	if f, peak := c.worst(bounded); peak > f.Limit*(1+1e-4) {
		notices = append(notices, fmt.Sprintf("%s peaked at %.5g, and its knobs were turned until it met its limit of %.5g", f.Title(), peak, f.Limit))
	}
	return notices
}
