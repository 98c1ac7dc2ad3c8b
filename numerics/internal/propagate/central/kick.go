package central

import "math"

// A kick is exp(i·angle·cos θ) at each radius, and there are two ways to it. Both are exact
// but for round-off, so each element takes the quicker. Going to the angles and back costs the
// square of all the waves. A Taylor series costs the waves within reach times its terms, since
// cos θ joins only neighbouring waves.

const (
	// maxTaylorAngle is the most that one series turns. A larger angle would lose digits, and is taken in parts.
	maxTaylorAngle = 3
	// The way through the angles costs as much as a series with one term for every wavesPerTerm waves, and sineTerms more.
	wavesPerTerm, sineTerms = 4.5, 3
	// cachedNumbers is the most that a series takes at once, so that three times as many stay in the first cache.
	cachedNumbers = 800
	// taylorShare is the part of a negligible amplitude that a series may miss. It is small, since the errors add up.
	taylorShare = 0.2
)

// kick sets an element's own rows of dst to exp(i·sign·Σ θμ) times those of src, and widens
// its reach if need be. It leaves the middle row to the inner half, so that the halves' parts
// of that row add up.
func (w *sweeper) kick(j *job, dst, src []float64, e int, sign float64) {
	reach, all := &j.kicked.reach[w.half][e], len(w.bands)-1
	dst, src = dst[w.row:], src[w.row:]
	if *reach > 0 {
		w.setAngles(e, j.theta, sign)
		parts, terms := w.taylorLength(taylorShare * j.negligible / math.Sqrt(w.bands[*reach].Dot(&allRows, src, src)))
		next := w.factors[(e+1)%len(w.elements)].Table()
		for {
			b := w.bands[*reach]
			if !w.seriesIsQuicker(parts*terms, *reach) {
				b.Trim(src, degree)
				w.kickInAngles(dst, src, next)
				*reach = all
				break
			}
			if w.kickBySeries(b, dst, src, next, parts, terms); *reach == all || !b.Overflows(dst, degree, j.negligible) {
				break
			}
			b.Trim(src, degree)
			*reach++
		}
	}
	if w.elements[e].counts[degree-1] == 0 {
		clear(dst[(degree-1)*w.row:])
	}
}

// kickInAngles and kickBySeries turn the rows of src by the angles, into dst. The two must
// not overlap. Meanwhile they bring the table of an element into the cache.
func (w *sweeper) kickInAngles(dst, src, table []float64) {
	w.h0.ToPairs.ApplyFetching(w.pairs, src, table[:len(table)/2])
	w.Rotate(w.pairs, w.h0.PairCos, &w.angles)
	w.h0.FromPairs.ApplyFetching(dst, w.pairs, table[len(table)/2:])
}

func (w *sweeper) kickBySeries(b band, dst, src, table []float64, parts, terms int) {
	rows := degree
	for rows > 1 && rows*w.row > cachedNumbers {
		rows /= 2
	}
	// Each term fetches as much as it writes, of the bands' factors in the even and then in the odd waves.
	used, fetched := len(table)/2*b.Bands()/w.Bands(), 0
	for row := 0; row < degree; row += rows {
		result, start := dst[row*w.row:][:rows*w.row], src[row*w.row:]
		for part := range parts {
			if part > 0 {
				start = w.cosU
				copy(start, result)
			}
			for k, sum := terms, start; k > 0; k-- {
				next, ahead := result, start
				if k > 1 {
					next = w.pairs[k%2*len(result):]
				}
				if fetched < used {
					ahead = table[fetched:]
				} else if fetched < 2*used {
					ahead = table[len(table)/2+fetched-used:]
				}
				b.Horner(next, start, sum, ahead, 1/float64(parts*k), w.angles[row:][:rows], b.cos)
				sum, fetched = next, fetched+rows*b.Used()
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

func (w *sweeper) seriesIsQuicker(terms, bands int) bool {
	return float64(terms*bands) < (float64(w.h0.Waves())/wavesPerTerm+sineTerms)*float64(len(w.bands)-1)
}

// taylorLength returns how many series make up a turn by the angles, and the highest power in
// each, for an error that is a share of the amplitudes. They are huge if an angle is, or is not a number.
func (w *sweeper) taylorLength(share float64) (parts, terms int) {
	var angle float64
	for _, a := range &w.angles {
		angle = max(angle, math.Abs(a))
	}
	if !(angle < 1e6) {
		return 1e6, 1e3
	}
	parts, terms = 1+int(angle/maxTaylorAngle), 1
	x, share := angle/float64(parts), max(share, 2e-17)
	for power, factorial := x*x, 2.0; power > share*factorial; power, factorial = power*x, factorial*float64(terms+1) {
		terms++
	}
	return parts, terms
}
