package space

import "hgc/numerics/internal/radial"

// Basis returns the points and the partial waves in which a state is written out.
func (s sphere) Basis() radial.Basis { return s.basis() }
