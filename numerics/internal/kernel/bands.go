package kernel

import "math"

// A band is the waves of one register in each half of a plane. The twins have a single band.

func (w *Waves) bandWidth() int {
	if w.code == plain {
		return w.half
	}
	return w.width
}

// Bands counts those that w works on.
func (w *Waves) Bands() int { return w.used / w.bandWidth() }

// Used counts the numbers of a row that they hold.
func (w *Waves) Used() int { return 4 * w.used }

// Lowest returns the same layout, with methods that read and write only so many bands. Couple and
// Horner need Links of its own, and at least one band. It has no Matrix and no Rotate.
func (w *Waves) Lowest(bands int) *Waves {
	if bands == w.Bands() {
		return w
	}
	used := bands * w.bandWidth()
	lowest := &Waves{code: w.code, count: 2 * used, half: w.half, used: used, columns: bands}
	if bands > 0 {
		lowest.starts = []int{0, w.half}
	}
	return lowest
}

// Trim sets the waves above its bands to zero, in so many rows.
func (w *Waves) Trim(x []float64, rows int) {
	for at := 0; at < rows*w.Row() && w.used < w.half; at += w.half {
		clear(x[at+w.used : at+w.half])
	}
}

// Needed returns how many bands hold all the amplitudes over a limit in so many rows, or least if that is more.
func (w *Waves) Needed(x []float64, rows, least int, limit float64) int {
	for to, width := w.used, w.bandWidth(); to > least*width; to -= width {
		if w.exceeds(x, rows, to-width, to, limit) {
			return to / width
		}
	}
	return least
}

// Overflows reports whether one of the two highest waves is over a limit, in so many rows.
func (w *Waves) Overflows(x []float64, rows int, limit float64) bool {
	return w.exceeds(x, rows, w.used-1, w.used, limit)
}

// exceeds looks at some places of each half. NaN exceeds any limit.
func (w *Waves) exceeds(x []float64, rows, from, to int, limit float64) bool {
	for at, end := 0, rows*w.Row(); at < end; at += w.half {
		for _, v := range x[at+from : at+to] {
			if !(math.Abs(v) <= limit) {
				return true
			}
		}
	}
	return false
}
