package operator

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
)

// A Dense is a full N × N matrix, stored row by row.
type Dense struct {
	N      int
	Values []complex128
}

// Row returns row i, which the caller must not change.
func (d *Dense) Row(i int) []complex128 { return d.Values[i*d.N : (i+1)*d.N] }

func (d *Dense) Applier() Applier {
	const shortRow = 8 // below this a call to the assembly dot product costs more than it saves
	if d.N < shortRow {
		return d.applyShort
	}
	return func(dst, src []complex128) {
		x := cblas128.Vector{N: d.N, Inc: 1, Data: src}
		for i := range dst {
			dst[i] = cblas128.Dotu(cblas128.Vector{N: d.N, Inc: 1, Data: d.Row(i)}, x)
		}
	}
}

func (d *Dense) applyShort(dst, src []complex128) {
	for i := range dst {
		row := d.Values[i*d.N:][:len(src)]
		var sum complex128
		for j, v := range src {
			sum += row[j] * v
		}
		dst[i] = sum
	}
}

func newDense(n int) *Dense { return &Dense{n, make([]complex128, n*n)} }

func (d *Dense) Dim() int                    { return d.N }
func (d *Dense) scale(c complex128) Operator { return &Dense{d.N, scaled(c, d.Values)} }
func (d *Dense) cost() float64               { return float64(d.N) * float64(d.N) }
func (d *Dense) contents() Contents          { return Contents{"dense", [][]complex128{d.Values}, nil} }
func (d *Dense) packed(l *layout) packed     { return l.Matrix(l.columns(d)).Apply }

func (d *Dense) adjoint() Operator {
	t := newDense(d.N)
	for i := range d.N {
		for j, v := range d.Row(i) {
			t.Values[j*d.N+i] = cmplx.Conj(v)
		}
	}
	return t
}

func (d *Dense) general() cblas128.General {
	return cblas128.General{Rows: d.N, Cols: d.N, Stride: d.N, Data: d.Values}
}

func (d *Dense) plus(b Operator) Operator {
	if _, ok := b.(*Dense); !ok && d.N > smallDense {
		return nil
	}
	return &Dense{d.N, added(d.Values, Matrix(b).Values)}
}

// Absorbs reports whether a is a Dense that makes a Dense of whatever it meets.
func Absorbs(a Operator) bool {
	d, ok := a.(*Dense)
	return ok && d.N <= smallDense
}

// times costs N applications of b.
func (d *Dense) times(b Operator) Operator {
	if d.N > smallDense {
		return nil
	}
	product := newDense(d.N)
	if b, ok := b.(*Dense); ok {
		cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, d.general(), b.general(), 0, product.general())
		return product
	}
	// A row of d·b is the conjugate of b† applied to the conjugate of d's row.
	apply := Adjoint(b).Applier()
	for i := range d.N {
		row := product.Row(i)
		apply(row, mapped(d.Row(i), cmplx.Conj))
		for j, v := range row {
			row[j] = cmplx.Conj(v)
		}
	}
	return product
}

// bounds returns the span of the Gershgorin discs of d's Hermitian part.
func (d *Dense) bounds() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i := range d.N {
		var radius float64
		for j, v := range d.Row(i) {
			if j != i {
				radius += cmplx.Abs(v+cmplx.Conj(d.Values[j*d.N+i])) / 2
			}
		}
		centre := real(d.Row(i)[i])
		lo, hi = min(lo, centre-radius), max(hi, centre+radius)
	}
	return lo, hi
}

func (d *Dense) norm() float64     { return normOf(d) }
func (d *Dense) isHermitian() bool { return mirrored(d) }

// At returns an element.
func (d *Dense) At(row, column int) complex128 { return d.Values[row*d.N+column] }

// Each visits the elements.
func (d *Dense) Each(visit func(row, column int, z complex128)) {
	for i := range d.N {
		for j, z := range d.Row(i) {
			visit(i, j, z)
		}
	}
}

// symbol is what d does to a plane wave, seen at the point.
func (d *Dense) symbol(j, k int) (value complex128) {
	for i, v := range d.Row(j) {
		value += v * cmplx.Rect(1, 2*math.Pi*float64((i-j)*k%d.N)/float64(d.N))
	}
	return value
}

// A filler writes its elements into a matrix of zeros.
type filler interface{ fill(m *Dense) }

// Matrix returns the elements of a. The caller must not change them.
func Matrix(a Operator) *Dense {
	if d, ok := a.(*Dense); ok {
		return d
	}
	m := newDense(a.Dim())
	if f, ok := a.(filler); ok {
		f.fill(m)
	} else {
		fillByColumns(m, a)
	}
	return m
}

func fillByColumns(m *Dense, a Operator) {
	apply, column := a.Applier(), make([]complex128, m.N)
	for j := range m.N {
		apply(column, unit(m.N, j))
		for i, v := range column {
			m.Row(i)[j] = v
		}
	}
}

func unit(n, i int) []complex128 {
	v := make([]complex128, n)
	v[i] = 1
	return v
}
