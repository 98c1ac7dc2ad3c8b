package term

import "hgc/numerics/internal/operator"

// Align gives the terms of an ensemble's members the same probes. An emission's operator may be
// complex in some and Hermitian in others, and a track's may depend on time only in some.
func Align(members [][]Block) {
	for i := range members[0] {
		var someComplex bool
		var moving *Track
		for _, terms := range members {
			switch t := terms[i].Term.(type) {
			case Emission:
				someComplex = someComplex || t.Imaginary != nil
			case Track:
				if t.Operator == nil {
					moving = &t
				}
			}
		}
		for _, terms := range members {
			if e, ok := terms[i].Term.(Emission); ok && someComplex && e.Imaginary == nil {
				e.Imaginary = operator.Constant(e.Operator.Dim(), 0)
				terms[i].Term = e
			} else if t, ok := terms[i].Term.(Track); ok && moving != nil && t.Operator != nil {
				terms[i].Term = moving.holding(t.Operator)
			}
		}
	}
}

// holding returns the track with a fixed operator in the place of its moving one.
func (t Track) holding(op operator.Operator) Track {
	t.At, t.factors = func(float64) (operator.Operator, error) { return op, nil }, nil
	t.Sampled = t.weighted
	return t
}
