package space

// What a state looks like on a sphere.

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
	s.ByL().Add(populations, psi)
	if top := populations[len(populations)-1]; top > touching {
		warnings = append(warnings, fmt.Sprintf("%s has %.1g of its population at l = %d, which a field cannot raise; raise sphere.l_max", name, top, s.LMax))
	}
	return warnings
}

// Profile is the probability for each unit of radius. A point stands for a shell as thick
// as its weight, which it shares among the cells that the shell meets.
func (s sphere) Profile(cells int) (p Profile) {
	b := s.basis()
	cells = min(cells, s.Points)
	width := s.Radius / float64(cells)
	for c := range cells {
		p.Centres = append(p.Centres, width*(float64(c)+0.5))
	}
	type part struct {
		point, cell int
		share       float64
	}
	var parts []part
	from := (s.Radius - floats.Sum(b.Weights)) / 64 // nearly all of what is missing belongs to the wall
	for point, weight := range b.Weights {
		to := from + weight
		for c := int(from / width); c < cells && float64(c)*width < to; c++ {
			overlap := min(to, float64(c+1)*width) - max(from, float64(c)*width)
			parts = append(parts, part{point, c, max(0, overlap) / (weight * width)})
		}
		from = to
	}
	var shells []float64
	p.Add = func(cells []float64, psi []complex128) {
		shells = s.shells(shells[:0], psi)
		for _, p := range parts {
			cells[p.cell] += p.share * shells[p.point]
		}
	}
	return p
}

// ByL is the population of each partial wave.
func (s sphere) ByL() (p Profile) {
	waves := s.basis().NewPartialWaves()
	for wave := range s.waves() {
		p.Centres = append(p.Centres, float64(waves.L(wave)))
	}
	p.Add = func(cells []float64, psi []complex128) {
		waves.Load(psi)
		for wave := range cells {
			cells[wave] += waves.Population(wave)
		}
	}
	return p
}

func (s sphere) OrbitalName(state []complex128) string { return s.LevelName(state) }

// An Atomic space has partial waves.
type Atomic interface {
	// ByL returns the population of each, as a density over l.
	ByL() Profile
	OrbitalName(state []complex128) string
}
