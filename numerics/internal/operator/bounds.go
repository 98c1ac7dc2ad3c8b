package operator

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// Bounds returns an interval that holds Re⟨ψ|a|ψ⟩ for every ψ of norm 1, and so the
// spectrum of a Hermitian a. It is rigorous but for round-off, and may be wide.
func Bounds(a Operator) (lo, hi float64) {
	switch a := a.(type) {
	case *Diagonal:
		return realRange(a.Values)
	case *Momentum:
		return realRange(a.Values)
	case *Dense:
		return a.gershgorin()
	case *LowRank:
		// The Hermitian part of |k⟩⟨b| has the eigenvalues (Re⟨b|k⟩ ± √(‖k‖²‖b‖² − Im²⟨b|k⟩))/2.
		for r, ket := range a.Kets {
			overlap, size := cmplxs.Dot(a.Bras[r], ket), cmplxs.Norm(ket, 2)*cmplxs.Norm(a.Bras[r], 2)
			lo += (real(overlap) - size) / 2
			hi += (real(overlap) + size) / 2
		}
		norm := Norm(a)
		return max(lo, -norm), min(hi, norm)
	case *Chebyshev:
		centre, radius := real(a.Coefficients[0]), cmplxs.Norm(a.Coefficients[1:], 1)
		return centre - radius, centre + radius
	case *Sum:
		for _, term := range a.Terms {
			l, h := Bounds(term)
			lo, hi = lo+l, hi+h
		}
		return lo, hi
	case *Product:
		if inner, outer, ok := a.peel(); ok {
			lo, hi = Bounds(inner)
			norm := Norm(outer)
			return min(lo, 0) * norm * norm, max(hi, 0) * norm * norm
		}
	}
	norm := Norm(a)
	return -norm, norm
}

// Norm returns an upper bound on ‖aψ‖ for ψ of norm 1.
func Norm(a Operator) float64 {
	switch a := a.(type) {
	case *Diagonal:
		return largest(a.Values)
	case *Momentum:
		return largest(a.Values)
	case *Dense:
		return a.norm()
	case *LowRank:
		return math.Sqrt(gramNorm(a.Kets)) * math.Sqrt(gramNorm(a.Bras))
	case *Chebyshev:
		return cmplxs.Norm(a.Coefficients, 1)
	case *Sum:
		return total(a.Terms, Norm)
	case *Product:
		norm := 1.0
		for _, factor := range a.Factors {
			norm *= Norm(factor)
		}
		return norm
	}
	panic(unknownKind)
}

func realRange(values []complex128) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		lo, hi = min(lo, real(v)), max(hi, real(v))
	}
	return lo, hi
}

// gershgorin returns the span of the Gershgorin discs of d's Hermitian part.
func (d *Dense) gershgorin() (lo, hi float64) {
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

// norm returns √(‖d‖₁ ‖d‖∞).
func (d *Dense) norm() float64 {
	var widestRow, widestColumn float64
	columns := make([]float64, d.N)
	for i := range d.N {
		var row float64
		for j, v := range d.Row(i) {
			size := cmplx.Abs(v)
			row += size
			columns[j] += size
			widestColumn = max(widestColumn, columns[j])
		}
		widestRow = max(widestRow, row)
	}
	return math.Sqrt(widestRow) * math.Sqrt(widestColumn)
}

// gramNorm bounds the norm of the matrix of the states' overlaps.
func gramNorm(states [][]complex128) float64 {
	var norm float64
	for _, a := range states {
		var row float64
		for _, b := range states {
			row += cmplx.Abs(cmplxs.Dot(a, b))
		}
		norm = max(norm, row)
	}
	return norm
}

// peel writes p as outer†·inner·outer, where outer is its last factor, if the first
// factor is a multiple of that one's adjoint.
func (p *Product) peel() (inner, outer Operator, ok bool) {
	last := len(p.Factors) - 1
	outer = p.Factors[last]
	c, ok := ratio(p.Factors[0], Adjoint(outer))
	switch {
	case !ok:
		return nil, nil, false
	case last == 1:
		return Constant(p.Dim(), c), outer, true
	}
	return Scale(c, product(p.Factors[1:last])), outer, true
}

// ratio returns c with a = c·b, if that shows in how the two are stored.
func ratio(a, b Operator) (c complex128, ok bool) {
	switch a := a.(type) {
	case *Diagonal:
		if b, ok := b.(*Diagonal); ok {
			return vectorRatio(a.Values, b.Values)
		}
	case *Momentum:
		if b, ok := b.(*Momentum); ok {
			return vectorRatio(a.Values, b.Values)
		}
	case *Dense:
		if b, ok := b.(*Dense); ok {
			return vectorRatio(a.Values, b.Values)
		}
	case *Chebyshev:
		if b, ok := b.(*Chebyshev); ok && a.Of == b.Of && a.Lo == b.Lo && a.Hi == b.Hi {
			return vectorRatio(a.Coefficients, b.Coefficients)
		}
	case *Sum:
		if b, ok := b.(*Sum); ok && len(a.Terms) == len(b.Terms) {
			return commonRatio(a.Terms, b.Terms)
		}
	}
	return 0, false
}

func commonRatio(a, b []Operator) (c complex128, ok bool) {
	for i := range a {
		r, ok := ratio(a[i], b[i])
		if !ok || i > 0 && !near(r, c) {
			return 0, false
		}
		c = r
	}
	return c, true
}

func vectorRatio(a, b []complex128) (c complex128, ok bool) {
	if len(a) != len(b) {
		return 0, false
	}
	i := cmplxs.MaxAbsIdx(b)
	c = a[i] / b[i]
	for i, v := range a {
		if !near(v, c*b[i]) {
			return 0, false
		}
	}
	return c, true
}

// near reports whether a and b differ by a few roundings at most.
func near(a, b complex128) bool { return a == b || cmplx.Abs(a-b) <= 1e-15*cmplx.Abs(a) }
