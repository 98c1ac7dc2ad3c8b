package lindblad

// A decay that depends on time is read at the stages of a step, like a field. But it may jump, or
// be far shorter than a step. So a step is divided where the decay's cuts demand it, and
// within the step the fields follow the parabola through their three samples.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

const (
	// margin is the share of T by which a decay is read inside a substep, so that a jump lies outside.
	margin = 1e-13
	// keptBytes bounds the memory of the operators L(t) that are kept from one propagation to the next.
	keptBytes = 64 << 20
)

// A channel is a jump operator in the basis, with its rate at one time.
type channel struct {
	rate       float64
	l, adjoint *sparse
}

func (e *equation) channel(l operator.Operator) channel {
	m := e.matrix(l)
	forth, back := newSparse(e.Square, m), newSparse(e.Square, adjoint(m))
	return channel{1, &forth, &back}
}

// A substep is the part of a step between two of its fractions.
type substep struct {
	from, to float64
	channels [][3]channel // by decay, at the start, the middle and the end; nil if they are not kept
}

// substeps divides each step. A piece between two cuts gets more substeps whenever there are
// more steps, so that a comparison of two step counts sees its error, however short it is.
func substeps(decays []*propagate.Decay, T float64, steps int) [][]substep {
	cuts := []float64{0, T}
	for _, d := range decays {
		cuts = append(cuts, d.Cuts...)
	}
	slices.Sort(cuts)
	cuts = slices.CompactFunc(cuts, func(a, b float64) bool { return math.Abs(a-b) < margin*T })
	h, least := T/float64(steps), max(float64(steps)/float64(2*len(cuts)), math.Sqrt(float64(steps)))
	all := make([][]substep, steps)
	for k := range len(cuts) - 1 {
		begin, end := cuts[k]/h, cuts[k+1]/h
		for i := int(begin); i < steps && float64(i) < end; i++ {
			from, to := max(0, begin-float64(i)), min(1, end-float64(i))
			if (to-from)*h < margin*T {
				continue
			}
			count := math.Ceil(least * (to - from) / (end - begin))
			for j := range int(count) {
				all[i] = append(all[i], substep{from: from + (to-from)*float64(j)/count, to: from + (to-from)*float64(j+1)/count})
			}
		}
	}
	return all
}

// movingBytes estimates the memory of the operators L(t) of one substep.
func (e *equation) movingBytes() (bytes int) {
	for _, d := range e.decays {
		if d.Operator == nil {
			bytes += 3 * (512 + 48*len(e.energies)*len(e.energies))
		}
	}
	return bytes
}

// channelsOf returns those of a substep of step i. The rate of one that has no value is NaN.
func (s *stepper) channelsOf(i int, sub *substep) [][3]channel {
	if sub.channels != nil || s.decays == nil {
		return sub.channels
	}
	channels, inside := make([][3]channel, len(s.decays)), min(margin*s.t/s.h, (sub.to-sub.from)/4)
	for k, d := range s.decays {
		for point, u := range [3]float64{sub.from + inside, (sub.from + sub.to) / 2, sub.to - inside} {
			rate, l, err := d.At((float64(i) + u) * s.h)
			if err != nil {
				rate, l = math.NaN(), operator.Identity(len(s.energies))
			}
			c := s.fixedChannels[k]
			if d.Operator == nil {
				c = s.channel(l)
			}
			c.rate = rate
			channels[k][point] = c
		}
	}
	if s.kept+s.movingBytes() <= keptBytes {
		s.kept, sub.channels = s.kept+s.movingBytes(), channels
	}
	return channels
}

// addChannel adds ½ r (L x L† − L†L x) to M, or for the adjoint ½ r (L† x L − L†L x).
func (w *workspace) addChannel(c channel, x kernel.Vector, backward bool) {
	if c.rate == 0 {
		return
	}
	times := func(factor float64, a *sparse) []complex128 {
		w.scaled = append(w.scaled[:0], a.values...)
		cmplxs.ScaleReal(factor, w.scaled)
		return w.scaled
	}
	w.Multiply(w.left, c.l.pattern, c.l.values, x, false)
	w.Multiply(w.m, c.adjoint.pattern, times(-c.rate/2, c.adjoint), w.left, true)
	a := c.l
	if backward {
		a = c.adjoint
		w.Multiply(w.left, a.pattern, a.values, x, false)
	}
	w.Mirror(w.right, w.left, false)
	w.Multiply(w.m, a.pattern, times(c.rate/2, a), w.right, true)
}
