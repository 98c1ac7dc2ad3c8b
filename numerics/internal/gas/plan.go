package gas

// The numbers of rings and slices follow from how far the phase of an atom's light turns across
// the beam and along it. A driver is propagated for that, but no atom. Verification tries more of each.

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

// The limits of what a problem may ask for. A check may take twice as many.
const mostRings, mostSlices = 256, 128

// A Plan holds the sizes of a gas's grids, and what is assumed of the driver in laying them out.
type Plan struct {
	low, high int     // the driver's bins are low ≤ k < high
	carrier   float64 // the mean frequency of the main beam
	main      int     // the field with the largest peak
	peak      float64 // of the driver
	lag       float64 // the delay of its crests for a unit of ∫N dz

	rings, slices int
	reach         float64 // of the rings, in radii of the main beam
	pieces        int     // of the profile
	modes         int     // of the scattered light
	fineness      float64 // divides the steps of the scattered light
}

func (p *Plan) frequencies(T float64) []float64 { return pulse.Frequencies(p.low, p.high, T) }

// Size returns the numbers of rings and of slices.
func (p *Plan) Size() (rings, slices int) { return p.rings, p.slices }

// with returns the plan with other numbers of rings and slices. More rings also reach
// further out, and the driver's grids grow with both.
func (p Plan) with(rings, slices int) *Plan {
	across, along := max(1, float64(rings)/float64(p.rings)), max(1, float64(slices)/float64(p.slices))
	p.rings, p.reach, p.modes = rings, p.reach*math.Pow(min(across, 8), 0.3), min(2*mostRings, int(float64(p.modes)*math.Sqrt(across)))
	p.high = int(float64(p.high) * math.Pow(across, 0.25))
	p.slices, p.pieces, p.fineness = slices, int(float64(p.pieces)*math.Sqrt(along)), p.fineness*math.Sqrt(along)
	return &p
}

// A Refinement is a finer plan, in which a result should be the same.
type Refinement struct {
	space.Refinement
	Plan *Plan
}

// Refinements lists the checks of the rings and the slices.
func (g *Gas) Refinements() (all []Refinement) {
	p := g.Plan
	add := func(name string, now, most int, finer func(n int) *Plan) {
		n := now + max(2, now/2)
		r := Refinement{space.Refinement{Name: name, With: fmt.Sprintf("%d %s", n, name), Remedy: fmt.Sprintf("%d %s of gas are too few", now, name)}, finer(n)}
		if n = min(most, max(n, 7*now/4)); n > now {
			r.Remedy += fmt.Sprintf(": set gas.%s = %d", name, n)
			r.Settings = map[string]float64{"gas." + name: float64(n)}
		}
		all = append(all, r)
	}
	add("rings", p.rings, mostRings, func(n int) *Plan { return p.with(n, p.slices) })
	add("slices", p.slices, mostSlices, func(n int) *Plan { return p.with(p.rings, n) })
	return all
}

// A Forecast is what a plan is made for.
type Forecast struct {
	// Pulses holds each field at evenly spaced times from 0 to T. The first set is the guess, and the others are what a search may try.
	Pulses [][][]float64
	// Binding is the energy that frees the system's electron, or 0 if nothing can leave.
	Binding float64
}

// Choose gives the gas a plan.
func (g *Gas) Choose(ctx context.Context, r *setting.Reader, f Forecast) {
	p, spectra := g.planDriver(f.Pulses)
	if p == nil {
		r.Fail(g.block.Pos, "give a field a guess that oscillates", "the gas needs a driver, but the fields are 0")
		return
	}
	// The trial grid reaches far out, and has the driver at many places.
	p.rings, p.slices, p.reach = 40, 9, 3.2
	if g.Adopt(r, p); r.Failed() {
		return
	}
	g.warnOfLimits(r)
	trial := g.grid()
	input := trial.zeros(len(spectra))
	for i, spectrum := range spectra {
		copy(input[i], spectrum[p.low:])
	}
	d, err := trial.drive(ctx, input)
	if !r.OK(err) {
		return
	}
	d.planAtoms(f.Binding)
	rings, slices := r.Whole(g.block, "rings", 2, mostRings, "use fewer"), r.Whole(g.block, "slices", 1, mostSlices, "use fewer")
	if rings == 0 {
		rings = p.rings
	}
	if slices == 0 {
		slices = p.slices
	}
	g.Adopt(r, p.with(rings, slices))
}

// spectrumOf returns the a_k of a pulse, as far as its samples give them.
func spectrumOf(eps []float64) []complex128 {
	n := len(eps) - 1
	work := make([]complex128, 2*n)
	for j, w := range pulse.Gregory(n, 1) {
		work[j] = complex(w*eps[j], 0)
	}
	fft.New(2 * n).Inverse(work)
	return work[:n]
}

// planDriver returns the part of a plan that the fields decide, and the spectra of the first set that is not 0. Without one it returns nil.
func (g *Gas) planDriver(sets [][][]float64) (p *Plan, first wave) {
	// A line has at least the first share of the highest one's power. Under the second share of the energy a tail is left out.
	const line, tail = 0.02, 1e-8
	for _, pulses := range sets {
		var spectra wave
		power, peaks := make([]float64, len(pulses[0])-1), make([]float64, len(pulses))
		low, high := len(power), 0
		for f, eps := range pulses {
			spectra, peaks[f] = append(spectra, spectrumOf(eps)), floats.Norm(eps, math.Inf(1))
			own := powerOf(spectra[f])
			floats.Add(power, own)
			for k, least := 1, line*floats.Max(own[1:]); k+1 < len(own); k++ {
				if own[k] > least && own[k] >= own[k+1] && (own[k] >= own[k-1] || k == 1) {
					low, high = min(low, k), max(high, k)
				}
			}
		}
		if high == 0 {
			continue
		}
		top := len(power)
		for rest, least := 0.0, tail*floats.Sum(power); rest < least; rest += power[top] {
			top--
		}
		if top = min(top, 8*high); g.hasRate() { // the plasma makes low harmonics of its own
			top = max(top, 6*high)
		}
		if p == nil {
			main := floats.MaxIdx(peaks)
			p, first = &Plan{low: (low + 9) / 10, main: main, peak: floats.Sum(peaks), fineness: 1}, spectra
			own := powerOf(spectra[main])[:min(top+1, len(power))]
			p.carrier = max(pulse.Omega(1, g.t), floats.Dot(own, pulse.Frequencies(0, len(own), g.t))/floats.Sum(own))
		}
		p.high = max(p.high, top+1)
	}
	if p == nil {
		return nil, nil
	}
	// The plasma is much narrower than the beam, and its modes must resolve it.
	const modesPerWaist = 9
	var widest float64
	for _, b := range g.beams {
		widest = max(widest, b.radius(p.carrier, g.from), b.radius(p.carrier, g.to))
	}
	main := g.beams[p.main]
	narrowest := main.radius(p.carrier, min(max(main.focus, g.from), g.to))
	p.modes = int(min(mostRings, 3.5*modesPerWaist*widest/narrowest))
	p.pieces = int(min(mostPanels, max(16, 2*float64(len(g.cuts)-len(g.breaks)), 4*(g.to-g.from)/main.rayleigh(p.carrier)*main.waist/narrowest)))
	return p, first
}

func powerOf(spectrum []complex128) []float64 {
	power := make([]float64, len(spectrum))
	for k, a := range spectrum {
		power[k] = squared(a)
	}
	return power
}

// inTime returns the field of one of the driver's spectra, from 0 to T. Its modulus is the envelope.
func (g *grid) inTime(spectrum []complex128) []complex128 {
	work := make([]complex128, 2*fft.Smooth(8*g.Plan.high))
	copy(work[g.Plan.low:], spectrum)
	fft.New(len(work)).Forward(work)
	return work[:len(work)/2+1]
}

// peakOf returns that of the envelope.
func (g *grid) peakOf(spectrum []complex128) float64 {
	return math.Sqrt(floats.Max(powerOf(g.inTime(spectrum))))
}

// ionized returns the share on the axis at each station, after the pulse.
func (d *driver) ionized() []float64 {
	shares := make([]float64, len(d.axis))
	for n, spectrum := range d.axis {
		if d.scattered != nil {
			shares[n] = max(0, d.ionizer.follow(spectrum))
		}
	}
	return shares
}

// planAtoms completes the plan from a trial driver.
func (d *driver) planAtoms(binding float64) {
	p, main := d.Plan, d.beams[d.Plan.main]
	lowest, highest, aperture := math.Inf(1), 1.0, 0.0
	for _, e := range d.emissions {
		low, high := pulse.Span(e.Filter, 1e3)
		lowest, highest = min(lowest, pulse.Omega(low, d.t)/p.carrier), max(highest, pulse.Omega(high, d.t)/p.carrier)
		aperture = max(aperture, e.Detector.Aperture)
	}

	// The light is made near the pulse's peak, where the mean over the beam is about a quarter of what the axis has in the end.
	var electrons float64
	ionized := d.ionized()
	for n, z := range d.stations[1:] {
		_, to := d.panelAt(z).at(z)
		_, from := d.panelAt(d.stations[n]).at(d.stations[n])
		electrons += (to - from) * (ionized[n] + ionized[n+1]) / 8
	}
	plasmaDelay := 2 * math.Pi / c * electrons / (p.carrier * p.carrier)
	if p.lag = real(d.wavenumber(p.carrier)) / p.carrier; d.column > 0 {
		p.lag -= plasmaDelay / d.column
	}

	peaks := rows[float64](len(d.slices.nodes), len(d.rings.radii))
	var onAxis []float64
	for j := range peaks {
		for i := range peaks[j] {
			peaks[j][i] = d.peakOf(d.sites[1+j*len(peaks[j])+i])
		}
		onAxis = append(onAxis, floats.Max(peaks[j]))
	}
	strongest := floats.Max(onAxis)
	dark := darkField(strongest, p.carrier, lowest, binding)
	outer, inner, swing := 0.0, math.Inf(1), 0.0
	for j, row := range peaks {
		if j > 0 {
			swing += math.Abs(onAxis[j]*onAxis[j]-onAxis[j-1]*onAxis[j-1]) / (strongest * strongest)
		}
		if onAxis[j] > dark {
			last := len(row) - 1
			for last > 0 && row[last-1] < dark*math.Sqrt(onAxis[j]/strongest) {
				last--
			}
			outer, inner = max(outer, d.rings.radii[last]), min(inner, d.rings.radii[last])
		}
	}
	if outer == 0 { // the driver does not reach the gas
		outer, inner = d.rings.radii[p.rings/2], d.rings.radii[p.rings/2]
	}
	p.reach *= outer * d.rings.band / besselZeros()[p.rings]

	// An electron that returns after a whole period has gained the phase 2π Up/ω, which follows the intensity.
	var dipolePhase float64
	if binding > 0 {
		dipolePhase = math.Pi / 2 * strongest * strongest / (p.carrier * p.carrier * p.carrier)
	}
	plasmaPhase := highest * p.carrier * plasmaDelay
	first, last := d.slices.nodes[0], d.slices.nodes[len(d.slices.nodes)-1]
	length := main.rayleigh(p.carrier)
	gouy := math.Atan((last-main.focus)/length) - math.Atan((first-main.focus)/length)
	// The wave fronts' curvature turns the light by highest·(r/w)²·z/z_R.
	curvature := highest * p.reach * p.reach * max(math.Abs(first-main.focus), math.Abs(last-main.focus)) / length
	narrowest := main.radius(p.carrier, min(max(main.focus, first), last))
	// The factors are from convergence in jets and cells of a model atom. The plasma's
	// is large, since it is narrower than the beam and grows during the pulse.
	band := 16/inner + (0.7*dipolePhase+7*plasmaPhase)/narrowest + curvature/outer
	band = min(band, max(0.7*band, (band+highest*p.carrier*aperture/c)/2))
	p.rings = int(min(mostRings, math.Ceil(band*outer/math.Pi)))
	p.slices = int(min(mostSlices, math.Ceil(3+0.25*dipolePhase*swing+0.75*plasmaPhase+gouy*(2+highest*p.reach*p.reach/4)+(last-first)/length*main.waist/narrowest)))
	p.slices = min(mostSlices, p.slices+min(len(d.breaks), 2))
}

// darkField returns the field under which an atom's light of some order is negligible beside that in the strongest field.
func darkField(strongest, carrier, order, binding float64) float64 {
	const faint, highestOrder = 5e-3, 5 // of the amplitude; the steepest power that is assumed without tunnelling
	if binding == 0 || order*carrier < binding {
		return strongest * math.Pow(faint, 1/min(max(order, 1), highestOrder))
	}
	// The amplitude is the root of Keldysh's rate, up to the field that takes the barrier away.
	exponent := func(field float64) float64 {
		g := carrier * math.Sqrt(2*binding) / field
		return binding / carrier * ((1+1/(2*g*g))*math.Asinh(g) - math.Hypot(1, g)/(2*g))
	}
	top := min(strongest, 1.2*binding*binding/4)
	field := top
	for field > faint*top && exponent(field)-exponent(top) < -math.Log(faint) {
		field *= 0.98
	}
	return field
}
