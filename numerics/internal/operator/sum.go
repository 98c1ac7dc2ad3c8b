package operator

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// A Sum has two or more terms, none of them a Sum. At most one is a Diagonal, one a
// Momentum, one a Dense and one a LowRank.
type Sum struct{ Terms []Operator }

// Add returns a + b.
func Add(a, b Operator) Operator {
	n := commonDim(a, b)
	if isSmallDense(a) || isSmallDense(b) {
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

// addAlike returns a + b if b fits into the structure of a, and otherwise nil.
func addAlike(a, b Operator) Operator {
	c, isScalar := Scalar(b)
	if isScalar && c == 0 {
		return a
	}
	if isSmallDense(a) {
		return Add(a, b)
	}
	shift := func(v complex128) complex128 { return v + c }
	switch a := a.(type) {
	case *Diagonal:
		if isScalar {
			return &Diagonal{mapped(a.Values, shift)}
		}
		if b, ok := b.(*Diagonal); ok {
			return &Diagonal{added(a.Values, b.Values)}
		}
	case *Momentum:
		if isScalar {
			return momentum(mapped(a.Values, shift))
		}
		if b, ok := b.(*Momentum); ok {
			return momentum(added(a.Values, b.Values))
		}
	case *Dense:
		if b, ok := b.(*Dense); ok {
			return &Dense{a.N, added(a.Values, b.Values)}
		}
	case *LowRank:
		if b, ok := b.(*LowRank); ok {
			return lowRank(a.N, slices.Concat(a.Kets, b.Kets), slices.Concat(a.Bras, b.Bras))
		}
	}
	return nil
}

// momentum returns a function of P, or a Diagonal if that function is constant.
func momentum(values []complex128) Operator {
	m := &Momentum{values}
	if _, ok := Scalar(m); ok {
		return &Diagonal{values}
	}
	return m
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

// Dim implements Operator.
func (s *Sum) Dim() int { return s.Terms[0].Dim() }

// Applier implements Operator.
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
