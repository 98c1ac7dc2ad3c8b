package operator

import "slices"

// A Product has two or more factors, none of them a Product. The last acts first.
type Product struct{ Factors []Operator }

// Mul returns the matrix product a·b.
func Mul(a, b Operator) Operator {
	commonDim(a, b)
	if product := mulAlike(a, b); product != nil {
		return product
	}
	left, right := factors(a), factors(b)
	last := len(left) - 1
	joint := mulAlike(left[last], right[0])
	if joint == nil {
		return &Product{slices.Concat(left, right)}
	}
	if last > 0 {
		joint = Mul(product(left[:last]), joint)
	}
	if len(right) > 1 {
		joint = Mul(joint, product(right[1:]))
	}
	return joint
}

// Sandwich returns allowed·o·allowed. A Meter of it applies allowed only once.
func Sandwich(allowed, o Operator) Operator { return Mul(Mul(allowed, o), allowed) }

// Power returns a to the power k ≥ 0. Where products do not merge, its Cost is k times a's.
func Power(a Operator, k int) Operator {
	switch {
	case k < 0:
		panic("operator: negative power")
	case k == 0:
		return Identity(a.Dim())
	case k%2 == 1:
		return Mul(Power(a, k-1), a)
	}
	half := Power(a, k/2)
	return Mul(half, half)
}

func factors(a Operator) []Operator {
	if p, ok := a.(*Product); ok {
		return p.Factors
	}
	return []Operator{a}
}

// product is the inverse of factors.
func product(factors []Operator) Operator {
	if len(factors) == 1 {
		return factors[0]
	}
	return &Product{factors}
}

// mulAlike returns a·b if that is simpler than a Product of the two, and otherwise nil.
func mulAlike(a, b Operator) Operator {
	if c, ok := Scalar(a); ok {
		return Scale(c, b)
	}
	if c, ok := Scalar(b); ok {
		return Scale(c, a)
	}
	if b, ok := b.(*LowRank); ok {
		return lowRank(b.N, applyToAll(a, b.Kets), b.Bras)
	}
	switch a := a.(type) {
	case *Diagonal:
		if b, ok := b.(*Diagonal); ok {
			return &Diagonal{multiplied(a.Values, b.Values)}
		}
	case *Momentum:
		if b, ok := b.(*Momentum); ok {
			return momentum(multiplied(a.Values, b.Values))
		}
	case *LowRank:
		return lowRank(a.N, a.Kets, applyToAll(Adjoint(b), a.Bras))
	case *Dense:
		if isSmallDense(a) {
			return a.times(b)
		}
	}
	if b, ok := b.(*Dense); ok && isSmallDense(b) {
		return b.adjoint().times(Adjoint(a)).adjoint()
	}
	return nil
}

// Dim implements Operator.
func (p *Product) Dim() int { return p.Factors[0].Dim() }

// Applier implements Operator.
func (p *Product) Applier() Applier { return throughLayout(p) }
