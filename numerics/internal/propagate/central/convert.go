package central

// These go between the displaced state u and the problem's ψ.

import (
	"hgc/numerics/internal/radial"
)

// A conversion tells both halves what to convert.
type conversion struct {
	dst, src         state
	psi              []complex128
	factors          []float64 // by shape
	sign, negligible float64
}

// displace sets dst = src + sign·Σ factor·[H0, μ]·src, but for the sum of the middle rows.
func (w *sweeper) displace(c *conversion) {
	copy(c.dst.rows[w.half], c.src.rows[w.half])
	if w.half == 1 {
		clear(c.dst.rows[1][len(c.dst.rows[1])-w.row:])
	}
	for e := range w.elements {
		dst, src := w.rowsOf(c.dst, e), w.rowsOf(c.src, e)
		for shape, factor := range c.factors {
			if factor != 0 {
				w.addCommutator(dst, src, e, shape, c.sign*factor)
			}
		}
	}
}

// addCommutator adds an element's part of factor·[H0, μ]·src to dst.
func (w *sweeper) addCommutator(dst, src []float64, e, shape int, factor float64) {
	t := &w.elements[e].shapes[shape]
	w.Mix(dst, dst, factor, &t.radial, w.timesCos(w.allBands(), src))
	w.Couple(w.cosU, w.zeros, src, w.commutator, degree+1)
	w.AddRows(dst[w.row:], factor, &t.angular, w.cosU[w.row:])
}

// unpack sets psi = exp(i·Σ factor·μ)·src.
func (w *sweeper) unpack(c *conversion) {
	for e := range w.elements {
		element := &w.elements[e]
		w.h0.ToPairs.Apply(w.pairs, w.rowsOf(c.src, e)[w.row:])
		w.rotate(e, c.factors, 1)
		for row, counts := range element.counts {
			if counts != 0 {
				w.h0.Scatter(w.h0.At(c.psi, element.Points[row+1]), w.pairs, row)
			}
		}
	}
}

// pack is the inverse of unpack, and sets dst.
func (w *sweeper) pack(c *conversion) {
	for e := range w.elements {
		for row, point := range w.elements[e].Points[1:] {
			if point == radial.None {
				clear(w.pairs[row*w.row:][:w.row])
			} else {
				w.h0.Gather(w.pairs, row, w.h0.At(c.psi, point))
			}
		}
		w.rotate(e, c.factors, -1)
		w.h0.FromPairs.Apply(w.rowsOf(c.dst, e)[w.row:], w.pairs)
	}
}

// kickSlopes sets the slopes to 2 Re⟨dst|iμ|src⟩.
func (w *sweeper) kickSlopes(c *conversion) {
	clear(w.slopes)
	for e := range w.elements {
		chi, cosU := w.rowsOf(c.dst, e)[w.row:], w.timesCos(w.allBands(), w.rowsOf(c.src, e))[w.row:]
		for shape := range w.slopes {
			w.slopes[shape] -= 2 * w.Cross(&w.elements[e].shapes[shape].countedG, chi, cosU)
		}
	}
}

var allRows, firstRow = perRow{1, 1, 1, 1, 1, 1, 1, 1}, perRow{1}

// displacementSlopes sets the slopes to 2 Re⟨dst|[H0, μ]|src⟩.
func (w *sweeper) displacementSlopes(c *conversion) {
	clear(w.slopes)
	for e := range w.elements {
		chi := w.rowsOf(c.dst, e)
		for shape := range w.slopes {
			clear(w.scratch)
			w.addCommutator(w.scratch, w.rowsOf(c.src, e), e, shape, 2)
			w.slopes[shape] += w.Dot(&allRows, chi[w.row:], w.scratch[w.row:]) + w.Dot(&firstRow, chi, w.scratch)
		}
	}
}
