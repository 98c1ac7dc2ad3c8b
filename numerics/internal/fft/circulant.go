package fft

import (
	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
)

// A Circulant applies functions of the wave number to vectors of its Space. It serves one goroutine.
//
// Such a function is a periodic convolution. So an awkward size takes just one pair of
// longer transforms, and not the two pairs of a Plan.
type Circulant struct {
	Space *kernel.Space
	Ring  *kernel.Ring // on a short grid, or else
	plan  *Plan
}

// NewCirculant returns the circulant of size n.
func NewCirculant(n int) *Circulant {
	if r := kernel.NewRing(n); r != nil {
		return &Circulant{Space: r.Space, Ring: r}
	}
	return NewLeanCirculant(n)
}

// NewLeanCirculant has tables that are no longer than they must be, for a caller with many.
// It always goes through a transform, so the matrix of an operator does not depend on the short grids' kernel.
func NewLeanCirculant(n int) *Circulant {
	p := New(n)
	if p.direct != nil {
		return &Circulant{Space: p.direct.Space, plan: p}
	}
	return &Circulant{Space: p.padded.space, plan: p}
}

// Table lays out the values of a function, given in the order of the transform.
func (c *Circulant) Table(values []complex128) kernel.Vector {
	if c.Ring != nil {
		return c.Ring.Table(values)
	}
	if c.plan.direct != nil {
		return c.plan.direct.Table(values)
	}
	n := len(values)
	weights := cmplxs.ScaleRealTo(make([]complex128, n), 1/float64(n), values)
	c.plan.Inverse(weights)
	return c.plan.padded.table(func(distance int) complex128 { return weights[(distance+n)%n] })
}

// Apply transforms x, multiplies it by the table's function and transforms it back.
// prefetch is nil, or a vector to bring into the cache meanwhile.
func (c *Circulant) Apply(x, table, prefetch kernel.Vector) {
	switch {
	case c.Ring != nil:
		c.Ring.Filter(x, table)
	case c.plan.direct != nil:
		c.plan.direct.Filter(x, table, prefetch)
	default:
		c.plan.padded.convolve(x, table)
	}
}
