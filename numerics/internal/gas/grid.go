package gas

// Across the beam, a function whose wave numbers stay under K is given exactly by its values at
// the radii j_i/K, where j_i are the zeros of J0. These are the rings. Along the beam, an atom's
// spectrum is a smooth function once the driver's delay is taken out. So a few slices give it
// by interpolation, and all that oscillates or decays on the way out is integrated on many more points.

import (
	"math"
	"slices"
	"sync"

	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// A grid holds all that depends on the gas and its plan, but not on the fields.
type grid struct {
	*Gas
	*profile
	omega []float64    // of the driver
	phase []complex128 // at each of them, the wave number for a density of 1

	slices *polynomials
	rings  discs
	plasma *plasma // or nil
}

// discs is a rule for ∫ f(r) r dr, which is exact for a product of two functions with wave numbers under band.
type discs struct {
	radii, weights []float64
	band           float64
}

// newDiscs returns the rule of n radii for functions that end at an edge.
func newDiscs(n int, edge float64) discs {
	zeros := besselZeros()
	d := discs{band: zeros[n] / edge}
	for _, j := range zeros[:n] {
		d.radii, d.weights = append(d.radii, j/d.band), append(d.weights, 2/math.Pow(d.band*math.J1(j), 2))
	}
	return d
}

// besselZeros returns the first zeros of J0.
var besselZeros = sync.OnceValue(func() []float64 {
	zeros := make([]float64, 2*mostRings+1)
	for i := range zeros {
		x := math.Pi * (float64(i) + 0.75)
		for range 5 {
			x += math.J0(x) / math.J1(x)
		}
		zeros[i] = x
	}
	return zeros
})

func (g *Gas) newGrid() *grid {
	p := g.Plan
	laid := &grid{Gas: g, profile: g.profile(p.pieces), omega: p.frequencies(g.t)}
	for _, w := range laid.omega {
		laid.phase = append(laid.phase, g.wavenumber(w))
	}
	// The slices lie where the atoms are whose light gets out. Some lie further in, where it may be brighter.
	const hidden, empty = 0.03, 1e-9
	clearest, densest := g.leastAbsorption(), max(laid.densest(), math.SmallestNonzeroFloat64)
	points := laid.points(func(panel) int { return 4 + 4*p.slices/p.pieces })
	laid.slices = newPolynomials(points, func(at point) float64 {
		return (max(0, at.density)/densest + empty) * (hidden + math.Exp(-clearest*max(0, laid.column-at.column)))
	}, g.from, g.to, p.slices)

	main, nodes := g.beams[p.main], laid.slices.nodes
	laid.rings = newDiscs(p.rings, p.reach*max(main.radius(p.carrier, nodes[0]), main.radius(p.carrier, nodes[len(nodes)-1])))
	if g.hasRate() {
		laid.plasma = newPlasma(laid)
	}
	return laid
}

// wavenumber returns what the neutral gas adds to that of light, at a density of 1.
func (g *Gas) wavenumber(w float64) complex128 { return times(2*math.Pi*w/c, g.alpha(w)) }

// leastAbsorption returns the least imaginary part of the wave number in the bands.
func (g *Gas) leastAbsorption() float64 {
	found := []float64{}
	for _, e := range g.emissions {
		low, high := pulse.Span(e.Filter, 100)
		for _, k := range []int{low, (low + high) / 2, high} {
			found = append(found, imag(g.wavenumber(pulse.Omega(max(1, k), g.t))))
		}
	}
	if len(found) == 0 {
		return 0
	}
	return slices.Min(found)
}

// delay estimates by how much the driver's crests lag behind light in vacuum.
func (g *grid) delay(z, column float64) float64 {
	p := g.Plan
	main := g.beams[p.main]
	return p.lag*column - math.Atan((z-main.focus)/main.rayleigh(p.carrier))/p.carrier
}

// atoms counts those on the rings of all slices.
func (g *grid) atoms() int { return len(g.rings.radii) * len(g.slices.nodes) }

// binsOf lists the bins that count for an emission.
func binsOf(e term.Emission) (bins []int) {
	least := 1e-9 * max(slices.Max(e.Filter), -slices.Min(e.Filter))
	for k, g := range e.Filter {
		if k > 0 && math.Abs(g) > least {
			bins = append(bins, k)
		}
	}
	return bins
}
