package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/pulse"
)

// A hopKind is a change that takes a good field out of the reach of its maximum.
type hopKind int

const (
	shake  hopKind = iota // add noise
	splice                // take a stretch from another good field
	redraw                // take a stretch from a random field
	shift                 // move the field in time, by whole periods
	cut                   // take whole periods out of it, or repeat them
	gain                  // make a stretch stronger or weaker
	warp                  // hurry or slow the field
)

// The hops are drawn from these lists, in which those that pay most often stand more than once.
var (
	bandHops  = []hopKind{shake, splice, redraw, shift, cut, cut, gain, warp, warp, warp}
	otherHops = []hopKind{shake, shake, splice, redraw}
)

// Hop returns u after a random change, of a size from 0 to 1. donor is another good field.
// The result is not yet inside the constraints.
func (g Generator) Hop(u, donor Unknowns, size float64, random *rand.Rand) Unknowns {
	s, kinds := g.set, otherHops
	if s.HasBands() {
		kinds = bandHops
	}
	kind := kinds[random.IntN(len(kinds))]
	h := hop{kind: kind, size: size, place: random.Float64(), sign: float64(2*random.IntN(2) - 1)}
	out := s.Crop(u)
	h.time = s.At(u).busyTime(h.place)
	for i, c := range s.controls {
		fresh := c.random(random, s.psi0)
		b, ok := c.(*Band)
		if !ok {
			h.unknowns(out[i], donor[i], fresh, c.unknowns().scale, random)
			continue
		}
		if own, drawn := floats.Norm(b.course(u[i]), 2), floats.Norm(b.course(fresh), 2); own > 0 && drawn > 0 {
			floats.Scale(own/drawn, fresh)
		}
		switch kind {
		case shake:
			floats.AddScaled(out[i], size, fresh)
		case splice:
			own, other := b.course(u[i]), b.course(donor[i])
			if floats.Dot(own, other) < 0 {
				floats.Scale(-1, other)
			}
			out[i] = b.follow(h.course(own, other), u[i])
		default:
			out[i] = b.follow(h.course(b.course(u[i]), b.course(fresh)), u[i])
		}
	}
	return out
}

// A hop holds the random choices that all controls share, so that their fields stay in step.
type hop struct {
	kind              hopKind
	size, place, sign float64
	time              float64
}

// unknowns changes a row whose entries mean nothing in particular.
func (h hop) unknowns(u, donor, fresh, scale []float64, random *rand.Rand) {
	count := int(math.Ceil(h.size * float64(len(u))))
	from := int(h.place * float64(len(u)-count+1))
	switch h.kind {
	case shake:
		for k := range u {
			u[k] += h.size * scale[k] * random.NormFloat64()
		}
	case splice:
		copy(u[from:from+count], donor[from:])
	case redraw:
		copy(u[from:from+count], fresh[from:])
	}
}

// course returns a changed copy of a field's course. Times are fractions of T.
func (h hop) course(own, other []float64) []float64 {
	const edge = 0.02 // over which a stretch fades in
	last := float64(len(own) - 1)
	at := func(t float64) float64 {
		if t < 0 || t >= 1 {
			return 0
		}
		i, part := math.Modf(t * last)
		return (1-part)*own[int(i)] + part*own[int(i)+1]
	}
	after := func(t, from float64) float64 { return (1 + math.Tanh((t-from)/edge)) / 2 }
	out, move := make([]float64, len(own)), h.sign*h.size/5
	if h.kind == shift || h.kind == cut {
		move = h.sign * inPhase(own, h.size/3)
	}
	for i := range out {
		t := float64(i) / last
		inside := after(t, h.time-h.size/2) - after(t, h.time+h.size/2)
		switch h.kind {
		case shift:
			out[i] = at(t + move)
		case cut:
			out[i] = own[i] + after(t, h.time)*(at(t+move)-own[i])
		case gain:
			out[i] = own[i] * (1 + inside*(math.Exp2(h.sign*0.7)-1))
		case warp:
			out[i] = at(t*(1+move/2)) * (1 + move/2)
		default:
			out[i] = own[i] + inside*(other[i]-own[i])
		}
	}
	return out
}

// busyTime returns the fraction of T by which the fields have had a share of their summed
// strength. A hop in a stretch without a field would change nothing.
func (w Waves) busyTime(share float64) float64 {
	pulses := w.Pulses(max(64, 4*w.Bins(0)))
	sums := make([]float64, len(pulses[0]))
	for _, eps := range pulses {
		for i, v := range eps {
			sums[i] += math.Abs(v)
		}
	}
	floats.CumSum(sums, sums)
	i, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
	return float64(i) / float64(len(sums))
}

// inPhase returns the lag nearest to a wanted one at which a course is in phase with itself.
// Both are fractions of T.
func inPhase(course []float64, wanted float64) float64 {
	last := len(course) - 1
	overlap := func(lag int) float64 { return floats.Dot(course[lag:], course[:len(course)-lag]) }
	crest := func(lag int) bool {
		return lag > 1 && lag < last/2 && overlap(lag) > max(overlap(lag-1), overlap(lag+1))
	}
	middle := int(wanted * float64(last))
	for away := range last / 8 {
		for _, lag := range []int{middle - away, middle + away} {
			if crest(lag) {
				return float64(lag) / float64(last)
			}
		}
	}
	return wanted
}

// course returns the field at evenly spaced times from 0 to T.
func (b *Band) course(e []float64) []float64 {
	return pulse.NewSampler(b.T, len(e), max(256, 16*len(e))).Sample(e)
}

// follow returns the coefficients that come nearest to a course, with no more penalty than like has.
// It damps bin k by f_k/(f_k + λ), which is the least-squares fit under a bound on the penalty: a
// plain transform would fill the wings of the filter.
func (b *Band) follow(course, like []float64) []float64 {
	if b.Limit > 0 {
		for i, v := range course {
			course[i] = min(max(v, -b.Limit), b.Limit)
		}
	}
	wanted, _ := pulse.Transform(course, b.T, len(b.Filter))
	e, peak := make([]float64, len(wanted)), slices.Max(b.Filter)
	// The damping stops at a λ that would weaken the middle of the band too.
	for lambda := 1e-12 * peak; lambda < 0.03*peak; lambda *= math.Sqrt2 {
		for k, f := range b.Filter {
			e[k] = wanted[k] * f / (f + lambda)
		}
		if b.penalty(e, 0, nil) >= b.penalty(like, 0, nil) {
			break
		}
	}
	return e
}
