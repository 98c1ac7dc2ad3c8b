package split

import "hgc/numerics/internal/operator"

// newProbe picks the quickest way to apply an operator to a state on the grid.
func (s *gridStepper) newProbe(o operator.Operator) probe {
	n := o.Dim()
	if diagonal, filter, ok := s.parts(o); ok && filter == nil {
		return probe{weight: s.space.Real(func(j int) float64 { return real(diagonal[j]) })}
	}
	return probe{s.ones, s.transformed(o.Applier(), n, s.psiBasis)}
}
