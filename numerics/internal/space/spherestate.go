package space

// Whether a sphere holds a state.

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
)

// shells returns the probability at each radial point.
func (s sphere) shells(dst []float64, psi []complex128) []float64 {
	b := s.basis()
	for i := range b.R {
		parts := kernel.Floats(b.At(psi, i))
		dst = append(dst, floats.Dot(parts, parts))
	}
	return dst
}

// wallShare returns the largest radial density in the outermost twentieth of the sphere,
// relative to the peak. At the wall itself every state vanishes.
func (s sphere) wallShare(psi []complex128) float64 {
	b := s.basis()
	density := s.shells(nil, psi)
	floats.Div(density, b.Weights)
	from, _ := slices.BinarySearch(b.R, 0.95*s.Radius)
	return floats.Max(density[min(from, len(density)-1):]) / floats.Max(density)
}

func (s sphere) OnEdge(psi []complex128) (remedy string, leans bool) {
	return "raise sphere.radius, or check that the potential binds this state", s.wallShare(psi) >= leaning
}

func (s sphere) Warnings(name string, psi []complex128) (warnings []string) {
	if share := s.wallShare(psi); share > touching {
		warnings = append(warnings, fmt.Sprintf("%s touches the wall of the sphere, where its density is %.1g of its peak; raise sphere.radius", name, share))
	}
	populations := make([]float64, s.waves())
	s.byL().add(populations, psi)
	if top := populations[len(populations)-1]; top > touching {
		warnings = append(warnings, fmt.Sprintf("%s has %.1g of its population at l = %d, which a field cannot raise; raise sphere.l_max", name, top, s.LMax))
	}
	return warnings
}
