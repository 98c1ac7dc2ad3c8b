package space

// Whether a box holds a state.

import (
	"fmt"
	"slices"

	"hgc/numerics/internal/fft"
)

// The density at an edge, relative to its peak, above which a state counts as touching it, or as leaning on it.
const touching, leaning = 1e-6, 1e-4

// edgeShare returns the largest density at the places j − 1 and j along axis i, relative to the peak.
func (b box) edgeShare(i int, psi []complex128, j int) float64 {
	ridge, n := b.ridge(i, psi, squared), b[i].Points
	return max(ridge[j%n], ridge[(j+n-1)%n]) / slices.Max(ridge)
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func (b box) OnEdge(psi []complex128) (remedy string, leans bool) {
	for i, a := range b {
		switch {
		case a.periodic || b.edgeShare(i, psi, 0) < leaning:
		case a.contents().repeats(a.Grid):
			return fmt.Sprintf("if %s runs round a ring, set %s = true", a.coordinate, a.name("grid", "periodic")), true
		default:
			return "widen the box" + a.along() + "; if the potential falls towards the edge, level it off there or give psi0 yourself", true
		}
	}
	return "", false
}

func (b box) Warnings(name string, psi []complex128) (warnings []string) {
	momenta := slices.Clone(psi)
	fft.NewTransform(b.shape(len(psi) / b.Dim())).Forward(momenta)
	for i, a := range b {
		if share := b.edgeShare(i, psi, 0); share > touching && !a.periodic {
			warnings = append(warnings, fmt.Sprintf("%s touches the edge of the box%s, where its density is %.1g of its peak; "+
				"widen the grid, or set %s = true for a ring", name, a.along(), share, a.name("grid", "periodic")))
		}
		if share := b.edgeShare(i, momenta, (a.Points+1)/2); share > touching {
			warnings = append(warnings, fmt.Sprintf("%s reaches the grid's highest momentum%s, where its density is %.1g of its peak; use more points", name, a.along(), share))
		}
	}
	return warnings
}
