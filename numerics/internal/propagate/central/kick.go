package central

import "math"

// A kick is exp(i·angle·cos θ) at each radius, and there are two ways to it. Both are exact
// but for round-off, so each element takes the quicker. Going to the angles and back costs the
// square of the waves. A Taylor series costs the waves times its terms, since cos θ joins
// only neighbouring waves.

const (
	// maxTaylorAngle is the most that one series turns. A larger angle would lose digits, and is taken in parts.
	maxTaylorAngle = 3
	// A term of a series costs as much as so many waves do in the other way.
	wavesPerTerm = 7
	// Up to so many waves the matrices stay in the first cache, and are always the quicker.
	fewWaves = 64
)

// kick sets an element's own rows of dst to exp(i·sign·Σ θμ) times those of src. It leaves
// the middle row to the inner half, so that the halves' parts of that row add up.
func (w *sweeper) kick(dst, src []float64, e int, theta []float64, sign float64) {
	next := w.factors[(e+1)%len(w.elements)].Table()
	if w.setAngles(e, theta, sign); w.seriesIsQuicker() {
		w.kickBySeries(dst[w.row:], src[w.row:], next)
	} else {
		w.kickInAngles(dst[w.row:], src[w.row:], next)
	}
	if w.elements[e].counts[degree-1] == 0 {
		clear(dst[degree*w.row:])
	}
}

// kickInAngles and kickBySeries turn the rows of src by the angles, into dst. The two must
// not overlap. Meanwhile they bring ahead into the cache.
func (w *sweeper) kickInAngles(dst, src, ahead []float64) {
	w.h0.ToPairs.ApplyFetching(w.pairs, src, ahead[:len(ahead)/2])
	w.Rotate(w.pairs, w.h0.PairCos, &w.angles)
	w.h0.FromPairs.ApplyFetching(dst, w.pairs, ahead[len(ahead)/2:])
}

func (w *sweeper) kickBySeries(dst, src, ahead []float64) {
	for row, angle := range w.angles {
		parts, terms := taylorLength(angle)
		result, start := dst[row*w.row:][:w.row], src[row*w.row:][:w.row]
		for part := range parts {
			if part > 0 {
				start = w.pairs[2*w.row:][:w.row]
				copy(start, result)
			}
			for k, sum := terms, start; k > 0; k-- {
				next := result
				if k > 1 {
					next = w.pairs[k%2*w.row:]
				}
				w.Horner(next, start, sum, ahead, angle/float64(parts*k), w.cos)
				sum, ahead = next, ahead[min(w.row, len(ahead)-w.row):]
			}
		}
	}
}

// rotate is the kick of the pairs.
func (w *sweeper) rotate(e int, theta []float64, sign float64) {
	w.setAngles(e, theta, sign)
	w.Rotate(w.pairs, w.h0.PairCos, &w.angles)
}

func (w *sweeper) setAngles(e int, theta []float64, sign float64) {
	w.angles = perRow{}
	for shape, t := range theta {
		for row, g := range &w.elements[e].shapes[shape].g {
			w.angles[row] += sign * t * g
		}
	}
}

// seriesIsQuicker judges by the largest of the angles. It is false if one is not a number.
func (w *sweeper) seriesIsQuicker() bool {
	waves := w.h0.Waves()
	if waves <= fewWaves {
		return false
	}
	var largest float64
	for _, angle := range w.angles {
		largest = max(largest, math.Abs(angle))
	}
	if !(largest < float64(waves)) {
		return false
	}
	parts, terms := taylorLength(largest)
	return parts*terms*wavesPerTerm < waves
}

// taylorLength returns how many series make up a turn by an angle, and the highest power in each.
func taylorLength(angle float64) (parts, terms int) {
	parts = 1 + int(math.Abs(angle)/maxTaylorAngle)
	x := math.Abs(angle) / float64(parts)
	terms = 1
	for power, factorial := x*x, 2.0; power > 2e-17*factorial; power, factorial = power*x, factorial*float64(terms+1) {
		terms++
	}
	return parts, terms
}
