package operator

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// A Banded is a matrix with few diagonals that are not 0, wherever they lie. Ladder
// operators are such, and so are their sums, products and Kronecker products.
type Banded struct {
	N int
	// Offsets ascend. Diagonals[k][i] is the element (i, i + Offsets[k]), or 0 past the edge.
	Offsets   []int
	Diagonals [][]complex128
}

// A matrix is kept by its diagonals if it has over smallBanded rows, and sparseness times
// as many rows as diagonals.
const smallBanded, sparseness = 64, 8

// Diagonals collects the diagonals of a matrix by their offsets.
type Diagonals map[int][]complex128

// At returns a diagonal of a matrix of size n, to be written.
func (d Diagonals) At(n, offset int) []complex128 {
	if d[offset] == nil {
		d[offset] = make([]complex128, n)
	}
	return d[offset]
}

// Operator returns the matrix of size n in its cheapest form.
func (d Diagonals) Operator(n int) Operator {
	b := d.banded(n)
	switch {
	case len(b.Offsets) == 0 || slices.Equal(b.Offsets, []int{0}):
		return &Diagonal{d.At(n, 0)}
	case !WorthBands(n, len(b.Offsets)):
		return Matrix(b)
	}
	return b
}

// WorthBands reports whether a matrix of size n with so many diagonals is kept by them.
func WorthBands(n, diagonals int) bool { return n > smallBanded && sparseness*diagonals <= n }

func (d Diagonals) banded(n int) *Banded {
	b := &Banded{N: n}
	for _, offset := range slices.Sorted(maps.Keys(d)) {
		if slices.ContainsFunc(d[offset], func(z complex128) bool { return z != 0 }) {
			b.Offsets, b.Diagonals = append(b.Offsets, offset), append(b.Diagonals, d[offset])
		}
	}
	return b
}

// Compact returns a matrix as a Diagonal or a Banded if it is one, and otherwise itself.
func Compact(m *Dense) Operator {
	used, count := make([]bool, 2*m.N), 0
	for i := range m.N {
		for j, z := range m.Row(i) {
			if z != 0 && j != i && !used[m.N+j-i] {
				if used[m.N+j-i], count = true, count+1; !WorthBands(m.N, count) {
					return m
				}
			}
		}
	}
	return DiagonalsOf(m).Operator(m.N)
}

// DiagonalsOf returns the diagonals of an operator, which the caller must not change.
func DiagonalsOf(a Operator) Diagonals {
	d := Diagonals{}
	switch a := a.(type) {
	case *Diagonal:
		d[0] = a.Values
	case *Banded:
		for k, offset := range a.Offsets {
			d[offset] = a.Diagonals[k]
		}
	default:
		m := Matrix(a)
		for i := range m.N {
			for j, z := range m.Row(i) {
				if z != 0 {
					d.At(m.N, j-i)[i] = z
				}
			}
		}
	}
	return d
}

// Kron returns the Kronecker product of a matrix of size m and one of size n.
func (d Diagonals) Kron(m int, right Diagonals, n int) Operator {
	product := Diagonals{}
	a, b := d.banded(m), right.banded(n)
	for k, u := range a.Diagonals {
		for l, v := range b.Diagonals {
			out := product.At(m*n, a.Offsets[k]*n+b.Offsets[l])
			for i, z := range u {
				cmplxs.AddScaled(out[i*n:][:n], z, v)
			}
		}
	}
	return product.Operator(m * n)
}

// MainDiagonal splits an operator that is made of bands into its main diagonal and the rest.
func MainDiagonal(a Operator) (diagonal *Diagonal, rest Operator, ok bool) {
	main, rest := Constant(a.Dim(), 0), Constant(a.Dim(), 0)
	for _, term := range Terms(a) {
		switch term.(type) {
		case *Diagonal, *Banded:
			d := DiagonalsOf(term)
			main = Add(main, &Diagonal{d.At(a.Dim(), 0)})
			delete(d, 0)
			rest = Add(rest, d.Operator(a.Dim()))
		case *LowRank:
			rest = Add(rest, term)
		default:
			return nil, nil, false
		}
	}
	return main.(*Diagonal), rest, true
}

// rows returns the rows that a diagonal has.
func (b *Banded) rows(offset int) (from, to int) { return max(0, -offset), min(b.N, b.N-offset) }

// Each visits the elements on the diagonals.
func (b *Banded) Each(visit func(row, column int, z complex128)) {
	for k, offset := range b.Offsets {
		for i, to := b.rows(offset); i < to; i++ {
			visit(i, i+offset, b.Diagonals[k][i])
		}
	}
}

// At returns an element.
func (b *Banded) At(row, column int) complex128 {
	if k, ok := slices.BinarySearch(b.Offsets, column-row); ok {
		return b.Diagonals[k][row]
	}
	return 0
}

func (b *Banded) Applier() Applier {
	return func(dst, src []complex128) {
		clear(dst)
		for k, offset := range b.Offsets {
			from, to := b.rows(offset)
			values := b.Diagonals[k][from:to]
			in, out := src[from+offset:][:len(values)], dst[from:][:len(values)]
			for i, v := range values {
				out[i] += v * in[i]
			}
		}
	}
}

func (b *Banded) Dim() int      { return b.N }
func (b *Banded) cost() float64 { return float64(b.N) * float64(len(b.Offsets)) }
func (b *Banded) fill(m *Dense) { b.Each(func(i, j int, z complex128) { m.Row(i)[j] = z }) }

func (b *Banded) scale(c complex128) Operator {
	return &Banded{b.N, b.Offsets, mapped(b.Diagonals, func(d []complex128) []complex128 { return scaled(c, d) })}
}

func (b *Banded) contents() Contents {
	offsets := mapped(b.Offsets, func(offset int) complex128 { return complex(float64(offset), 0) })
	return Contents{"banded", append([][]complex128{offsets}, b.Diagonals...), nil}
}

func (b *Banded) adjoint() Operator {
	d := Diagonals{}
	for k, offset := range b.Offsets {
		out := d.At(b.N, -offset)
		for i, to := b.rows(offset); i < to; i++ {
			out[i+offset] = cmplx.Conj(b.Diagonals[k][i])
		}
	}
	return d.banded(b.N)
}

// bands returns a Diagonal or a Banded as the latter, and anything else as nil.
func bands(a Operator) *Banded {
	switch a := a.(type) {
	case *Diagonal:
		return &Banded{a.Dim(), []int{0}, [][]complex128{a.Values}}
	case *Banded:
		return a
	}
	return nil
}

func (b *Banded) plus(other Operator) Operator {
	o := bands(other)
	if o == nil {
		return nil
	}
	sum := DiagonalsOf(b)
	for k, offset := range o.Offsets {
		sum[offset] = added(sum.At(b.N, offset), o.Diagonals[k])
	}
	return sum.Operator(b.N)
}

func (b *Banded) times(other Operator) Operator {
	o := bands(other)
	if o == nil {
		return nil
	}
	product := Diagonals{}
	for k, first := range b.Offsets {
		for l, second := range o.Offsets {
			if offset := first + second; -b.N < offset && offset < b.N {
				out := product.At(b.N, offset)
				for i, to := b.rows(first); i < to; i++ {
					out[i] += b.Diagonals[k][i] * o.Diagonals[l][i+first]
				}
			}
		}
	}
	return product.Operator(b.N)
}

// bounds returns the span of the Gershgorin discs, with the mean of each row's and column's radius.
func (b *Banded) bounds() (lo, hi float64) {
	radii := make([]float64, b.N)
	b.Each(func(i, j int, z complex128) {
		if half := cmplx.Abs(z) / 2; i != j {
			radii[i], radii[j] = radii[i]+half, radii[j]+half
		}
	})
	lo, hi = math.Inf(1), math.Inf(-1)
	for i, radius := range radii {
		centre := real(b.At(i, i))
		lo, hi = min(lo, centre-radius), max(hi, centre+radius)
	}
	return lo, hi
}

func (b *Banded) norm() float64     { return normOf(b) }
func (b *Banded) isHermitian() bool { return mirrored(b) }

// symbol is what b does to a plane wave, seen at the point.
func (b *Banded) symbol(j, k int) (value complex128) {
	for i, offset := range b.Offsets {
		value += b.Diagonals[i][j] * cmplx.Rect(1, 2*math.Pi*float64(offset*k%b.N)/float64(b.N))
	}
	return value
}
