package split

import (
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
)

// newProbe picks the quickest way to apply an operator to a state on the grid.
func (s *gridStepper) newProbe(o operator.Operator) probe {
	if diagonal, filter, ok := s.parts(o); ok && filter == nil {
		return probe{weight: s.space.Real(func(j int) float64 { return real(diagonal[j]) })}
	}
	p := probe{weight: s.ones, apply: s.quickest(o)}
	if product, ok := o.(*operator.Product); ok && !s.worthTabulating(o) {
		// ⟨ψ|AOA|ψ⟩ takes A once, and A is often a long series.
		if f := product.Factors; len(f) == 3 && f[0] == f[2] && operator.IsHermitian(f[0]) {
			outer, inner, work := s.quickest(f[0]), s.newProbe(f[1]), s.space.New(1)
			p.expect = func(psi kernel.Vector) float64 {
				outer(work, psi)
				return s.measure(inner, work)
			}
		}
	}
	return p
}

// worthTabulating reports whether an operator is quicker as a matrix of the kernels.
func (g *grid) worthTabulating(o operator.Operator) bool {
	const (
		cachedMatrix = 256  // the size of the largest that stays in a core's cache
		gain         = 4    // how much faster it then multiplies than other operators do
		copiedMatrix = 2048 // the size of the largest that is worth a second copy
	)
	n := o.Dim()
	return n <= cachedMatrix && float64(n*n) < gain*operator.Cost(o) || n <= copiedMatrix && isA[*operator.Dense](o) && !g.inMomentum
}

// quickest returns an operator as a map of the stepper's vectors.
func (s *gridStepper) quickest(o operator.Operator) linear {
	if !s.worthTabulating(o) {
		return s.native(o)
	}
	s.mutex.Lock()
	m := s.matrices[o]
	s.mutex.Unlock()
	if m != nil {
		return m.Apply
	}
	if d, ok := o.(*operator.Dense); ok && !s.inMomentum {
		m = s.space.Matrix(packed(s.space, func(i, j int) complex128 { return d.Row(i)[j] }))
	} else {
		m = s.space.Matrix(columns(s.space, s.native(o)))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.matrices[o] = m
	return m.Apply
}

// native returns an operator as a map of the stepper's vectors. Functions of X and P,
// and their sums, products and series, stay in that layout and use the kernels.
func (s *gridStepper) native(o operator.Operator) linear {
	if diagonal, filter, ok := s.parts(o); ok && isReal(diagonal) {
		return s.separable(diagonal, filter)
	}
	work := s.space.New(1)
	switch o := o.(type) {
	case *operator.Sum:
		terms := mapped(o.Terms, s.quickest)
		return func(dst, x kernel.Vector) {
			terms[0](dst, x)
			for _, term := range terms[1:] {
				term(work, x)
				s.space.AddWeighted(dst, 1, s.ones, work)
			}
		}
	case *operator.Product:
		factors := mapped(o.Factors, s.quickest)
		return func(dst, x kernel.Vector) {
			for i := len(factors) - 1; i >= 0; i-- {
				next := [2]kernel.Vector{dst, work}[i%2]
				factors[i](next, x)
				x = next
			}
		}
	case *operator.Chebyshev:
		if isReal(o.Coefficients) {
			return s.series(o)
		}
	}
	return s.transformed(o)
}

func isReal(values []complex128) bool {
	for _, v := range values {
		if imag(v) != 0 {
			return false
		}
	}
	return true
}

// separable returns the sum of a real diagonal and a filter, of which either may be nil.
func (s *gridStepper) separable(diagonal, filter []complex128) linear {
	var weight kernel.Real
	var table kernel.Vector
	if diagonal != nil {
		weight = s.space.Real(func(j int) float64 { return real(diagonal[j]) })
	}
	if filter != nil {
		table = s.filter.Table(filter)
	}
	return func(dst, x kernel.Vector) {
		if table == nil {
			clear(dst)
		} else {
			copy(dst, x)
			s.filter.Apply(dst, table, nil)
		}
		if weight != nil {
			s.space.AddWeighted(dst, 1, weight, x)
		}
	}
}

// series sums a real Chebyshev series by Clenshaw's recurrence.
func (s *gridStepper) series(c *operator.Chebyshev) linear {
	centred := operator.Add(c.Of, operator.Constant(c.Dim(), complex(-(c.Lo+c.Hi)/2, 0)))
	twice := s.quickest(operator.Scale(complex(4/(c.Hi-c.Lo), 0), centred))
	work := s.space.New(3)
	return func(dst, x kernel.Vector) {
		clear(work)
		next, now, before := s.space.At(work, 0), s.space.At(work, 1), s.space.At(work, 2)
		for k := len(c.Coefficients) - 1; k > 0; k-- {
			twice(next, now)
			s.space.AddWeighted(next, -1, s.ones, before)
			s.space.AddWeighted(next, real(c.Coefficients[k]), s.ones, x)
			next, now, before = before, next, now
		}
		twice(dst, now)
		s.space.AddWeighted(dst, -0.5, s.ones, dst)
		s.space.AddWeighted(dst, -1, s.ones, before)
		s.space.AddWeighted(dst, real(c.Coefficients[0]), s.ones, x)
	}
}
