package operator

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
)

// A Sum has two or more terms, none of them a Sum. No two of them can be merged.
type Sum struct{ Terms []Operator }

// Add returns a + b.
func Add(a, b Operator) Operator {
	n := commonDim(a, b)
	if Absorbs(a) || Absorbs(b) {
		return &Dense{n, added(Matrix(a).Values, Matrix(b).Values)}
	}
	terms := slices.Concat(Terms(a), Terms(b))
	// A merger may give a term of another kind, such as a constant, which merges in turn.
	for merged := true; merged; {
		terms, merged = mergeOnce(terms)
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return &Sum{terms}
}

// Terms returns the terms of a Sum, and any other operator alone.
func Terms(a Operator) []Operator {
	if s, ok := a.(*Sum); ok {
		return s.Terms
	}
	return []Operator{a}
}

// mergeOnce replaces the first two terms that can be merged with their sum.
func mergeOnce(terms []Operator) (_ []Operator, merged bool) {
	for j, b := range terms {
		for i, a := range terms[:j] {
			sum := addAlike(a, b)
			if sum == nil {
				sum = addAlike(b, a)
			}
			if sum != nil {
				terms[i] = sum
				return slices.Delete(terms, j, j+1), true
			}
		}
	}
	return terms, false
}

// An adder returns its sum with b if that has a simpler form than a Sum, and otherwise nil.
type adder interface{ plus(b Operator) Operator }

// addAlike returns a + b if b fits into the structure of a, and otherwise nil.
func addAlike(a, b Operator) Operator {
	if c, ok := Scalar(b); ok && c == 0 {
		return a
	}
	if a, ok := a.(adder); ok {
		return a.plus(b)
	}
	return nil
}

// Parts reports whether a is a function of X plus a function of P, and returns their
// values. Either may be nil. The caller must not change them.
func Parts(a Operator) (position, momentum []complex128, ok bool) {
	for _, term := range Terms(a) {
		switch term := term.(type) {
		case *Diagonal:
			position = term.Values
		case *Momentum:
			momentum = term.Values
		default:
			return nil, nil, false
		}
	}
	return position, momentum, true
}

func (s *Sum) Applier() Applier {
	var diagonal []complex128
	var others []Applier
	for _, term := range s.Terms {
		if d, ok := term.(*Diagonal); ok {
			diagonal = d.Values
		} else {
			others = append(others, term.Applier())
		}
	}
	var scratch []complex128
	if len(others) > 1 {
		scratch = make([]complex128, s.Dim())
	}
	return func(dst, src []complex128) {
		others[0](dst, src)
		for _, apply := range others[1:] {
			apply(scratch, src)
			cmplxs.Add(dst, scratch)
		}
		dst, src = dst[:len(diagonal)], src[:len(diagonal)]
		for i, v := range diagonal {
			dst[i] += v * src[i]
		}
	}
}

func (s *Sum) Dim() int           { return s.Terms[0].Dim() }
func (s *Sum) adjoint() Operator  { return &Sum{mapped(s.Terms, Adjoint)} }
func (s *Sum) cost() float64      { return total(s.Terms, Cost) }
func (s *Sum) norm() float64      { return total(s.Terms, Norm) }
func (s *Sum) contents() Contents { return Contents{"sum", nil, s.Terms} }

func (s *Sum) scale(c complex128) Operator {
	return &Sum{mapped(s.Terms, func(term Operator) Operator { return Scale(c, term) })}
}

func (s *Sum) bounds() (lo, hi float64) {
	for _, term := range s.Terms {
		l, h := term.bounds()
		lo, hi = lo+l, hi+h
	}
	return lo, hi
}

// isHermitian first sets aside the terms that are Hermitian on their own, so that a steep
// wall in the potential cannot hide a faulty term.
func (s *Sum) isHermitian() bool {
	rest := slices.DeleteFunc(slices.Clone(s.Terms), IsHermitian)
	return len(rest) == 0 || len(rest) > 1 && probeHermitian(rest...)
}

func (s *Sum) symbol(j, k int) complex128 {
	return total(s.Terms, func(term Operator) complex128 { return Symbol(term, j, k) })
}

func (s *Sum) meter() Meter {
	meters := mapped(s.Terms, NewMeter)
	return func(psi []complex128) float64 { return total(meters, func(m Meter) float64 { return m(psi) }) }
}

func (s *Sum) packed(l *layout) packed {
	terms, image := mapped(s.Terms, l.applier), l.New(1)
	return func(dst, src kernel.Vector) {
		terms[0](dst, src)
		for _, apply := range terms[1:] {
			apply(image, src)
			addScaled(dst, 1, image)
		}
	}
}

func (s *Sum) fill(m *Dense) {
	for _, term := range s.Terms {
		cmplxs.Add(m.Values, Matrix(term).Values)
	}
}
