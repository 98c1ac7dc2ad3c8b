package gas

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

// A light is what the atoms of one shot send to one detector. Only the part that the filter rewards is looked at.
type light struct {
	*driver
	*detector
}

// gain returns the filter at the b-th bin.
func (l light) gain(b int) float64 { return max(0, l.Filter[l.bins[b]]) }

// growth holds what is known at each of some points along the beam.
type growth struct {
	photons []float64 // up to there
	// mismatch is the rate at which the phase on the axis turns against the light's, and absorption that at which the power falls.
	mismatch, absorption []float64
	// The photons in all, and their energy.
	count, energy float64
	// The photons if all places added in phase, and if then none were absorbed; and those at all angles.
	inPhase, unabsorbed, everywhere float64
}

// growth follows the light through the gas, at no more than some dozens of its frequencies.
func (l light) growth(points []point) growth {
	const most = 48
	g := growth{photons: make([]float64, len(points)), mismatch: make([]float64, len(points)), absorption: make([]float64, len(points))}
	photons := make([]float64, len(l.bins))
	for b, bin := range l.bins {
		photons[b] = l.gain(b) * l.channelTo(bin, l.Detector.Aperture).photons(l.dipoles[b])
		g.count, g.energy = g.count+photons[b], g.energy+photons[b]*pulse.Omega(bin, l.t)
	}
	if g.count == 0 {
		return g
	}
	turns, rings := make([]complex128, len(points)), len(l.rings.radii)
	var seen, crossSection float64
	stride := 1 + len(l.bins)/most
	for b := floats.MaxIdx(photons) % stride; b < len(l.bins); b += stride {
		omega := pulse.Omega(l.bins[b], l.t)
		sources := l.sources(omega, points)
		ks, weights := l.directions(omega, l.accepted(omega, l.Detector.Aperture))
		for n, k := range ks {
			g.add(l.gain(b)*l.photonsPer(l.bins[b])*weights[n], sources, l.parts(sources, omega, k, bySlice(l.hankel(k), l.dipoles[b])))
		}
		var onAxis []complex128
		for atom := 0; atom < l.atoms(); atom += rings {
			onAxis = append(onAxis, l.dipoles[b][atom])
		}
		parts := l.parts(sources, omega, 0, onAxis)
		for f := range parts[1:] {
			turns[f+1] += times(l.gain(b), parts[f+1]*cmplx.Conj(parts[f]))
		}
		seen, crossSection = seen+photons[b], crossSection+photons[b]*2*imag(l.wavenumber(omega))
		g.everywhere += l.gain(b) * l.channelTo(l.bins[b], math.Inf(1)).photons(l.dipoles[b])
	}
	floats.Scale(g.count/seen, g.photons)
	g.inPhase, g.unabsorbed, g.everywhere = g.inPhase*g.count/seen, g.unabsorbed*g.count/seen, g.everywhere*g.count/seen
	for f, at := range points {
		next := max(f, 1)
		g.mismatch[f], g.absorption[f] = cmplx.Phase(turns[next])/(points[next].z-points[next-1].z), crossSection/seen*max(0, at.density)
	}
	return g
}

// parts returns what each source adds to H in one direction, before it is absorbed, from the light of each slice.
func (l light) parts(sources []source, omega, k float64, slices []complex128) []complex128 {
	parts := make([]complex128, len(sources))
	for f, s := range sources {
		for j, share := range s.shares {
			parts[f] += share * slices[j]
		}
		parts[f] *= s.factor * l.diffraction(omega, k, s.z)
	}
	return parts
}

// add adds the light of one direction and frequency.
func (g *growth) add(measure float64, sources []source, parts []complex128) {
	var sum complex128
	var inPhase, unabsorbed float64
	for f, s := range sources {
		// A point stands for a stretch, which ends where the next begins.
		size, after := math.Sqrt(squared(parts[f])), 0.0
		if f+1 < len(sources) {
			next := sources[f+1]
			after = (s.depth*next.dz + next.depth*s.dz) / (s.dz + next.dz)
		}
		sum += parts[f]
		g.photons[f] += measure * squared(sum) * math.Exp(2*(after-s.depth))
		if f+1 < len(sources) {
			sum = times(math.Exp(sources[f+1].depth-s.depth), sum)
		}
		inPhase, unabsorbed = inPhase+size*math.Exp(-s.depth), unabsorbed+size
	}
	g.inPhase, g.unabsorbed = g.inPhase+measure*inPhase*inPhase, g.unabsorbed+measure*unabsorbed*unabsorbed
}

func (l light) yield(g growth, points []point, driverEnergy float64) Yield {
	y := Yield{Emission: l.Name(), Limit: "no light is made in this band"}
	if !(g.count > 0 && driverEnergy > 0) {
		return y
	}
	y.Efficiency, y.Unabsorbed, y.Matched, y.Collected = g.energy/driverEnergy, g.inPhase/g.unabsorbed, min(1, g.count/g.inPhase), min(1, g.count/g.everywhere)
	// The mismatch is the mean over the atoms whose light gets out.
	var mismatch, weight, depth float64
	for f, at := range slices.Backward(points) {
		own := max(0, at.density) * at.dz * math.Exp(-depth/2)
		mismatch, weight, depth = mismatch+own*g.mismatch[f], weight+own, depth+g.absorption[f]*at.dz
	}
	if mismatch /= weight; mismatch != 0 {
		y.CoherenceLength = math.Pi / math.Abs(mismatch)
	}
	if most := floats.Max(g.absorption); most > 0 {
		y.AbsorptionLength = 1 / most
	}
	y.Limit = l.limit(y, mismatch*weight/l.densest())
	return y
}

// farField returns the photons by frequency and angle, without the aperture.
func (l light) farField() dataset.Dataset {
	const angles, mostColumns, within = 48, 256, 0.99
	low, high := pulse.Span(l.Filter, 1e3)
	stride, widest := 1+(high-low)/mostColumns, 0.0
	low = max(low, 1)
	// The map reaches the angle that holds nearly all of the brightest frequency's light.
	var brightest float64
	for b := 0; b < len(l.bins); b += stride {
		omega := pulse.Omega(l.bins[b], l.t)
		ks, weights := l.directions(omega, l.rings.band)
		ch := l.newChannel(l.bins[b], ks, weights)
		photons := powerOf(ch.far(l.dipoles[b]))
		floats.Mul(photons, ch.measure)
		floats.CumSum(photons, photons)
		if sum := photons[len(photons)-1]; l.gain(b)*sum >= brightest {
			n, _ := slices.BinarySearch(photons, within*sum)
			brightest, widest = l.gain(b)*sum, 1.2*ks[min(n, len(ks)-1)]*c/omega
		}
	}
	theta := pulse.Times(angles, widest)
	v := dataset.Variable{Name: l.Name(), Unit: "1/(eV msr)", Plot: dataset.Plot{Title: "Far field", Quantity: "photons", Decades: 4, Caption: "Behind the filter, at all angles."}}
	frequencies := dataset.Axis{Name: "omega", Unit: dataset.Energy}
	for bin := low; bin <= max(low, high); bin += stride {
		omega, column := pulse.Omega(bin, l.t), make([]float64, len(theta))
		if b, found := slices.BinarySearch(l.bins, bin); found {
			ks := floats.ScaleTo(slices.Clone(theta), omega/c, theta)
			held, _ := slices.BinarySearch(ks, l.rings.band)
			copy(column, powerOf(l.newChannel(bin, ks[:held], ks).far(l.dipoles[b])))
			floats.Scale(l.gain(b)*l.photonsPer(bin)*stdlib.ElectronVolt/pulse.Delta(bin, l.t)*omega*omega/(c*c)/(2*math.Pi)/1000, column)
		}
		frequencies.Values, v.Values = append(frequencies.Values, omega), append(v.Values, column...)
	}
	floats.Scale(1000, theta)
	return dataset.Dataset{Name: "far_field", Table: true, Axes: []dataset.Axis{frequencies, {Name: "angle", Unit: "mrad", Values: theta}}, Variables: []dataset.Variable{v}}
}

// burst returns the power within the aperture and behind the filter, as a share of its peak.
func (l light) burst() []float64 {
	if len(l.bins) == 0 {
		return nil
	}
	first, last := l.bins[0], l.bins[len(l.bins)-1]
	intervals, top := fft.Smooth(max(512, 8*(last-first))), pulse.Omega(last, l.t)
	ks, weights := l.directions(top, l.accepted(top, l.Detector.Aperture))
	spectra := rows[complex128](len(ks), last-first+1)
	for b, bin := range l.bins {
		if taken, _ := slices.BinarySearch(ks, l.accepted(pulse.Omega(bin, l.t), l.Detector.Aperture)); taken > 0 {
			for n, h := range l.newChannel(bin, ks[:taken], weights).far(l.dipoles[b]) {
				spectra[n][bin-first] = times(math.Sqrt(l.gain(b)), h)
			}
		}
	}
	plan, work, power := fft.New(2*intervals), make([]complex128, 2*intervals), make([]float64, intervals+1)
	for n, spectrum := range spectra {
		clear(work)
		copy(work, spectrum)
		plan.Forward(work)
		floats.AddScaled(power, weights[n], powerOf(work[:len(power)]))
	}
	if peak := floats.Max(power); peak > 0 {
		floats.Scale(1/peak, power)
	}
	return power
}
