package operator

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
)

// A layout applies operators to the kernels' vectors, so that a state that meets many
// of them is packed only once.
type layout struct {
	*kernel.Space
	circulant *fft.Circulant // nil if nothing is a function of P
	zero      kernel.Vector
	ones      kernel.Real
}

// A packed is an Applier in a layout.
type packed func(dst, src kernel.Vector)

func newLayout(operators ...Operator) *layout {
	n := operators[0].Dim()
	if slices.ContainsFunc(operators, usesMomentum) {
		c := fft.NewCirculant(n)
		return layoutOf(c.Space, c)
	}
	return layoutOf(kernel.NewSpace(n), nil)
}

func layoutOf(space *kernel.Space, c *fft.Circulant) *layout {
	return &layout{Space: space, circulant: c, zero: space.New(1), ones: space.Real(func(int) float64 { return 1 })}
}

// Packed returns an Applier of a for the vectors of a circulant, whose goroutine it serves.
func Packed(a Operator, c *fft.Circulant) func(dst, src kernel.Vector) {
	return layoutOf(c.Space, c).applier(a)
}

func usesMomentum(a Operator) bool {
	switch a := a.(type) {
	case *Momentum:
		return true
	case *Chebyshev:
		return usesMomentum(a.Of)
	case *Sum:
		return slices.ContainsFunc(a.Terms, usesMomentum)
	case *Product:
		return slices.ContainsFunc(a.Factors, usesMomentum)
	}
	return false
}

// throughLayout returns an Applier that packs the state, applies a and unpacks the result.
func throughLayout(a Operator) Applier {
	l := newLayout(a)
	apply, in, out := l.applier(a), l.New(1), l.New(1)
	return func(dst, src []complex128) {
		l.Pack(in, src)
		apply(out, in)
		l.Unpack(dst, out)
	}
}

func (l *layout) vector(values []complex128) kernel.Vector {
	v := l.New(1)
	l.Pack(v, values)
	return v
}

func (l *layout) columns(d *Dense) kernel.Vector {
	columns, column := l.New(d.N), make([]complex128, d.N)
	for j := range d.N {
		for i := range column {
			column[i] = d.Values[i*d.N+j]
		}
		l.Pack(l.At(columns, j), column)
	}
	return columns
}

// dot returns Re⟨x|y⟩.
func (l *layout) dot(x, y kernel.Vector) float64 { return l.Overlap(l.ones, x, y) }

func addScaled(dst kernel.Vector, c float64, x kernel.Vector) {
	floats.AddScaled(kernel.Floats(dst), c, kernel.Floats(x))
}

func (l *layout) applier(a Operator) packed {
	switch a := a.(type) {
	case *Diagonal:
		values := l.vector(a.Values)
		return func(dst, src kernel.Vector) { l.Recur(dst, l.zero, values, src, 0, src, 0, src) }
	case *Momentum:
		table := l.circulant.Table(a.Values)
		return func(dst, src kernel.Vector) {
			copy(dst, src)
			l.circulant.Apply(dst, table, nil)
		}
	case *Dense:
		return l.Matrix(l.columns(a)).Apply
	case *Chebyshev:
		return l.series(a)
	case *Sum:
		terms, image := mapped(a.Terms, l.applier), l.New(1)
		return func(dst, src kernel.Vector) {
			terms[0](dst, src)
			for _, apply := range terms[1:] {
				apply(image, src)
				addScaled(dst, 1, image)
			}
		}
	case *Product:
		factors, scratch := mapped(a.Factors, l.applier), l.New(1)
		return func(dst, src kernel.Vector) {
			// The two buffers take turns, so that factor 0 writes to dst.
			buffers := [2]kernel.Vector{dst, scratch}
			for i := len(factors) - 1; i >= 0; i-- {
				factors[i](buffers[i%2], src)
				src = buffers[i%2]
			}
		}
	}
	apply, in, out := a.Applier(), make([]complex128, a.Dim()), make([]complex128, a.Dim())
	return func(dst, src kernel.Vector) {
		l.Unpack(in, src)
		apply(out, in)
		l.Pack(dst, out)
	}
}
