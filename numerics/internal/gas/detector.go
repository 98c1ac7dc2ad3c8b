package gas

// At one frequency, the light that leaves with the transverse wave number k is
//
//	H(k) = (2πiω/c) n ∫ N(z) exp(iκ ∫_z N − ick²(to − z)/2ω) ∫ d(r, z) J0(kr) r dr dz
//
// where κ is what a density of 1 adds to the wave number. That is linear in the atoms' spectra d.

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// A channel is the way from the atoms to the detector at one frequency.
type channel struct {
	bin int
	// For each k: the photons for a unit of |H|², the weight of each ring, and that of each slice.
	measure []float64
	across  [][]float64
	along   [][]complex128
}

// A source is a point along the beam, as the light of one frequency that is made there leaves the gas.
type source struct {
	point
	// shares holds that of each slice in the atoms' spectrum there.
	shares []complex128
	// factor is all of H's integrand that depends on z alone, but for the absorption exp(−depth).
	factor complex128
	depth  float64
}

// sources returns those of a frequency at some points.
func (g *grid) sources(omega float64, points []point) []source {
	kappa, all := g.wavenumber(omega), make([]source, len(points))
	early := make([]complex128, len(g.slices.nodes))
	for j, z := range g.slices.nodes {
		_, column := g.panelAt(z).at(z)
		early[j] = cis(-omega * g.delay(z, column))
	}
	for f, at := range points {
		rest, late := g.column-at.column, cis(omega*g.delay(at.z, at.column))
		all[f] = source{point: at, depth: imag(kappa) * rest, shares: make([]complex128, len(early))}
		all[f].factor = complex(0, 2*math.Pi*omega/c*g.electrons*at.density*at.dz) * cis(real(kappa)*rest)
		for j, share := range g.slices.shares(at.z) {
			all[f].shares[j] = times(share, late*early[j])
		}
	}
	return all
}

// pointsFor returns enough points along the beam for light of a frequency, up to a transverse wave number.
func (g *grid) pointsFor(omega, k float64) []point {
	const fewest, most = 3, 256
	kappa := g.wavenumber(omega)
	return g.points(func(p panel) int {
		column := p.legendre[0] * (p.to - p.from)
		turn := omega*(g.delay(p.to, column)-g.delay(p.from, 0)) - real(kappa)*column
		phase := math.Abs(turn) + imag(kappa)*column + c*k*k/(2*omega)*(p.to-p.from)
		return fewest + 2*len(g.slices.nodes)/len(g.stations) + int(min(0.4*phase, most))
	})
}

// diffraction returns the factor of light on its way from z to the exit.
func (g *grid) diffraction(omega, k, z float64) complex128 {
	return cis(-c * k * k / (2 * omega) * (g.to - z))
}

// accepted returns the largest transverse wave number that an aperture takes, and the rings hold.
func (g *grid) accepted(omega, aperture float64) float64 { return min(g.rings.band, omega*aperture/c) }

// directions returns a rule for integrals over the transverse wave number, up to a limit, with the factor k in its weights.
func (g *grid) directions(omega, limit float64) (k, weights []float64) {
	const fewest, most = 10, 1024
	nodes := g.slices.nodes
	phase := 2*g.rings.radii[len(g.rings.radii)-1]*limit + c*limit*limit/omega*(nodes[len(nodes)-1]-nodes[0])
	x, w := legendre(fewest + int(min(phase/3, most)))
	for i := range x {
		k, weights = append(k, x[i]*limit), append(weights, w[i]*x[i]*limit*limit)
	}
	return k, weights
}

// photonsPer returns the photons in a bin for a unit of ∫|H|² k dk.
func (g *grid) photonsPer(bin int) float64 {
	return pulse.Delta(bin, g.t) * c / (4 * pulse.Omega(bin, g.t))
}

// hankel returns the weight of each ring in the light with a transverse wave number.
func (g *grid) hankel(k float64) []float64 {
	weights := make([]float64, len(g.rings.radii))
	for i, r := range g.rings.radii {
		weights[i] = g.rings.weights[i] * math.J0(k*r)
	}
	return weights
}

// newChannel returns that of a bin, for a rule of ascending wave numbers.
func (g *grid) newChannel(bin int, ks, weights []float64) channel {
	omega := pulse.Omega(bin, g.t)
	ch := channel{bin: bin, along: rows[complex128](len(ks), len(g.slices.nodes))}
	for n, k := range ks {
		ch.measure, ch.across = append(ch.measure, g.photonsPer(bin)*weights[n]), append(ch.across, g.hankel(k))
	}
	for _, s := range g.sources(omega, g.pointsFor(omega, ks[len(ks)-1])) {
		if s.depth > 40 {
			continue
		}
		factor := times(math.Exp(-s.depth), s.factor)
		for n, k := range ks {
			cmplxs.AddScaled(ch.along[n], factor*g.diffraction(omega, k, s.z), s.shares)
		}
	}
	return ch
}

// channelTo returns the channel of a bin into an aperture.
func (g *grid) channelTo(bin int, aperture float64) channel {
	omega := pulse.Omega(bin, g.t)
	ks, weights := g.directions(omega, g.accepted(omega, aperture))
	return g.newChannel(bin, ks, weights)
}

// bySlice returns the light of each slice in one direction, from the atoms' spectra at one frequency.
func bySlice(across []float64, dipoles []complex128) []complex128 {
	light := make([]complex128, len(dipoles)/len(across))
	for j := range light {
		for i, w := range across {
			light[j] += times(w, dipoles[j*len(across)+i])
		}
	}
	return light
}

// far returns H in each direction.
func (ch channel) far(dipoles []complex128) []complex128 {
	far := make([]complex128, len(ch.measure))
	for n := range far {
		for j, light := range bySlice(ch.across[n], dipoles) {
			far[n] += ch.along[n][j] * light
		}
	}
	return far
}

func (ch channel) photons(dipoles []complex128) (sum float64) {
	for n, h := range ch.far(dipoles) {
		sum += ch.measure[n] * squared(h)
	}
	return sum
}

// pullBack returns the slopes of a multiple of the photons by the atoms' spectra.
func (ch channel) pullBack(dipoles []complex128, weight float64) []complex128 {
	slopes := make([]complex128, len(dipoles))
	for n, h := range ch.far(dipoles) {
		for j, along := range ch.along[n] {
			bySlice := times(2*weight*ch.measure[n], h*cmplx.Conj(along))
			for i, w := range ch.across[n] {
				slopes[j*len(ch.across[n])+i] += times(w, bySlice)
			}
		}
	}
	return slopes
}

// gain returns the photons if every atom had a spectrum of size 1, and all added in phase.
func (ch channel) gain() (sum float64) {
	for n, measure := range ch.measure {
		var across float64
		for _, w := range ch.across[n] {
			across += math.Abs(w)
		}
		sum += measure * math.Pow(across*cmplxs.Norm(ch.along[n], 1), 2)
	}
	return sum
}

// toDipole returns the factor from the transform of an emission's signal to the dipole's spectrum.
func toDipole(e term.Emission, omega float64) complex128 {
	factor := complex(pulse.Norm, 0)
	for range e.Detector.Derivatives {
		factor /= complex(0, -omega)
	}
	return factor
}
