package operator

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/cmplxs"
)

// A Dense is a full N × N matrix, stored row by row.
type Dense struct {
	N      int
	Values []complex128
}

// Dim implements Operator.
func (d *Dense) Dim() int { return d.N }

// Row returns row i, which the caller must not change.
func (d *Dense) Row(i int) []complex128 { return d.Values[i*d.N : (i+1)*d.N] }

// Applier implements Operator.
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

func (d *Dense) adjoint() *Dense {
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

// times returns d·b, at the cost of N applications of b.
func (d *Dense) times(b Operator) *Dense {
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

// Matrix returns the elements of a. The caller must not change them.
func Matrix(a Operator) *Dense {
	if d, ok := a.(*Dense); ok {
		return d
	}
	n := a.Dim()
	m := newDense(n)
	switch a := a.(type) {
	case *Diagonal:
		for i, v := range a.Values {
			m.Values[i*n+i] = v
		}
	case *Momentum:
		// A circulant: each row is the one above, turned by one place.
		column := Apply(a, unit(n, 0))
		slices.Reverse(column)
		for i := range n {
			copy(m.Row(i), column[n-1-i:])
			copy(m.Row(i)[i+1:], column)
		}
	case *LowRank:
		for r, ket := range a.Kets {
			bra := mapped(a.Bras[r], cmplx.Conj)
			for i, v := range ket {
				cmplxs.AddScaled(m.Row(i), v, bra)
			}
		}
	case *Sum:
		for _, term := range a.Terms {
			cmplxs.Add(m.Values, Matrix(term).Values)
		}
	default:
		apply, column := a.Applier(), make([]complex128, n)
		for j := range n {
			apply(column, unit(n, j))
			for i, v := range column {
				m.Values[i*n+j] = v
			}
		}
	}
	return m
}

func unit(n, i int) []complex128 {
	v := make([]complex128, n)
	v[i] = 1
	return v
}
