package control

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/setting"
)

// Admitted returns u brought inside the constraints.
func (s *Set) Admitted(u Unknowns) Unknowns {
	v := s.Variables()
	y, _ := v.Admit(u)
	return v.Unknowns(y)
}

// Admit returns the y of some unknowns, brought inside the constraints, and says what that took.
func (v *Variables) Admit(u Unknowns) (y []float64, notices []string) {
	u = v.set.Crop(u)
	y = v.Vector(u)
	v.Region.Flatten(y)
	for i, c := range v.set.controls {
		notices = append(notices, c.admit(v.spans[i].of(y), u[i])...)
	}
	notices = append(notices, v.admitBands(y)...)
	if l, c := v.mostBroken(y); l != nil && l.scalable() {
		notices = append(notices, fmt.Sprintf("%s peaked at %.5g, and its knobs were turned until it met its limit of %.5g", l.title, c.excess+l.level, l.level))
	} else if l != nil {
		notices = append(notices, l.describe(c)+", so its knobs were turned")
	}
	// Where Newton's method fails, it starts again nearer to the guess, which is known to get there.
	guess := v.withKnobs(y, func(k *Knobs) []float64 { return k.neutral })
	for _, share := range []float64{0, 0.5, 0.75, 0.9} {
		if inside, ok := v.Region.Restore(between(y, guess, share)); ok {
			return inside, notices
		} else if slices.Equal(y, guess) {
			break
		}
	}
	y, _ = v.restoreAround(guess)
	return y, notices
}

// admitBands brings y inside the sampled limits. Scaling keeps a field's shape, so that comes
// first. The other limits take the nearest field, in the norm of the penalty.
func (v *Variables) admitBands(y []float64) (notices []string) {
	for _, l := range v.convex {
		switch c := l.highest(y); {
		case c.excess <= 2*optimize.Slack*l.size:
		case l.scalable():
			for _, b := range l.bands {
				floats.Scale(l.level/(l.level+c.excess), b.of(y))
			}
			notices = append(notices, fmt.Sprintf("%s peaked at %.5g, and was scaled down to its limit of %.5g", l.title, l.level+c.excess, l.level))
		case c.excess > tolerated*l.size:
			notices = append(notices, l.describe(c)+", so the nearest field within it was taken")
		}
	}
	nearest, ok := v.Region.Project(y)
	if !ok { // go from the weakest field inside as far towards it as the limits allow
		weakest, _ := v.Region.Project(make([]float64, len(y)))
		way, share := floats.SubTo(make([]float64, len(y)), nearest, weakest), 1.0
		for _, l := range v.convex {
			share = min(share, l.Reach(weakest, way))
		}
		nearest = between(weakest, nearest, share)
	}
	copy(y, nearest)
	return notices
}

// withKnobs returns a copy of y in which the knobs, if there are any, have some values.
func (v *Variables) withKnobs(y []float64, values func(*Knobs) []float64) []float64 {
	y = slices.Clone(y)
	if k := v.set.knobs; k != nil {
		copy(v.spans[len(v.spans)-1].of(y), k.variables(values(k)))
	}
	return y
}

// between returns the point that lies a share of the way from a to b.
func between(a, b []float64, share float64) []float64 {
	y := floats.ScaleTo(make([]float64, len(a)), 1-share, a)
	floats.AddScaled(y, share, b)
	return y
}

// restoreAround returns variables inside the limits, as near to y as it finds any. The peak may
// have no slope at y itself, as with a flat phase, so seeded places around it are tried too.
func (v *Variables) restoreAround(y []float64) (inside []float64, ok bool) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, share := range []float64{0, 0.01, 0.1, 0.3, 0.3, 1, 1, 1} {
		drawn := v.withKnobs(y, func(k *Knobs) []float64 { return k.random(random, nil) })
		if inside, ok = v.Region.Restore(between(y, drawn, share)); ok {
			break
		}
	}
	return inside, ok
}

// mostBroken returns the curved limit that y passes farthest for its size, and where, or nil.
func (v *Variables) mostBroken(y []float64) (most *limit, at crest) {
	for _, l := range v.curved {
		if c, broken := l.broken(v.wavesAt(y)); broken && (most == nil || c.excess/l.size > at.excess/most.size) {
			most, at = l, c
		}
	}
	return most, at
}

// fixed reports whether no unknown changes any field of a limit.
func (s *Set) fixed(l *limit) bool {
	return !slices.ContainsFunc(l.fields, func(field int) bool { return !s.Fields[field].fixed })
}

// checkLimits reports the limits that no unknowns near the guess keep.
func (s *Set) checkLimits(guess Unknowns) (notes ir.Diagnostics) {
	if s.limits == nil {
		return nil
	}
	v := s.Variables()
	y := v.Vector(guess)
	for _, l := range slices.DeleteFunc(slices.Clone(s.limits), func(l *limit) bool { return !s.fixed(l) }) {
		if c, broken := l.broken(v.wavesAt(y)); broken {
			notes = append(notes, setting.Errorf(l.pos, "weaken it, or raise the limit", "%s, and has no knob to turn", l.describe(c)))
		}
	}
	weakest, feasible := v.Region.Project(make([]float64, len(y)))
	for _, l := range v.convex {
		b := l.bands[0]
		switch {
		case !feasible && l.highest(weakest).excess > 2*optimize.Slack*l.size:
			return append(notes, setting.Errorf(l.pos, "widen the filter or the limits, or drop zero_ends and zero_area",
				"no field in the band keeps %s within its limits", l.title))
		case l.sign != 0 && slices.Max(l.bound) <= 0 && (b.Filter[0] == 0 || b.ZeroArea):
			return append(notes, setting.Errorf(l.pos, "let the filter reach ω = 0, without zero_area",
				"%s lets %s have only one sign, but every field in its band has an area of 0", l.name, l.title))
		}
	}
	v.admitBands(y)
	if l, c := v.mostBroken(y); l != nil {
		if _, ok := v.restoreAround(y); !ok {
			notes = append(notes, setting.Errorf(l.pos, "start from a weaker guess, or raise the limit", "%s, and no knobs near the guess keep it within that", l.describe(c)))
		}
	}
	return notes
}
