package operator

import (
	"slices"

	"hgc/numerics/internal/kernel"
)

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

// A multiplier returns itself times b if that has a simpler form than a Product, and otherwise nil.
type multiplier interface{ times(b Operator) Operator }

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
	if a, ok := a.(multiplier); ok {
		if product := a.times(b); product != nil {
			return product
		}
	}
	if Absorbs(b) {
		return Mul(b.adjoint(), a.adjoint()).adjoint()
	}
	return nil
}

func (p *Product) Dim() int           { return p.Factors[0].Dim() }
func (p *Product) Applier() Applier   { return throughLayout(p) }
func (p *Product) cost() float64      { return total(p.Factors, Cost) }
func (p *Product) contents() Contents { return Contents{"product", nil, p.Factors} }

func (p *Product) scale(c complex128) Operator {
	factors := slices.Clone(p.Factors)
	middle := len(factors) / 2
	factors[middle] = Scale(c, factors[middle])
	return &Product{factors}
}

func (p *Product) adjoint() Operator {
	factors := mapped(p.Factors, Adjoint)
	slices.Reverse(factors)
	return &Product{factors}
}

func (p *Product) norm() float64 {
	norm := 1.0
	for _, factor := range p.Factors {
		norm *= factor.norm()
	}
	return norm
}

func (p *Product) bounds() (lo, hi float64) {
	inner, outer, ok := p.asSandwich()
	if !ok {
		return -p.norm(), p.norm()
	}
	lo, hi = inner.bounds()
	norm := outer.norm()
	return min(lo, 0) * norm * norm, max(hi, 0) * norm * norm
}

// asSandwich writes p as outer†·inner·outer, where outer is its last factor, if the first
// factor is a multiple of that one's adjoint.
func (p *Product) asSandwich() (inner, outer Operator, ok bool) {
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

func (p *Product) symbol(j, k int) complex128 {
	value := complex128(1)
	for _, factor := range p.Factors {
		value *= Symbol(factor, j, k)
	}
	return value
}

func (p *Product) meter() Meter {
	inner, outer, ok := p.asSandwich()
	if !ok {
		return plainMeter(p)
	}
	apply, meter, scratch := outer.Applier(), NewMeter(inner), make([]complex128, p.Dim())
	return func(psi []complex128) float64 {
		apply(scratch, psi)
		return meter(scratch)
	}
}

func (p *Product) packed(l *layout) packed {
	factors, scratch := mapped(p.Factors, l.applier), l.New(1)
	return func(dst, src kernel.Vector) {
		// The two buffers take turns, so that factor 0 writes to dst.
		buffers := [2]kernel.Vector{dst, scratch}
		for i := len(factors) - 1; i >= 0; i-- {
			factors[i](buffers[i%2], src)
			src = buffers[i%2]
		}
	}
}
