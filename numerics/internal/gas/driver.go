package gas

// The driver is the sum of two parts. The Gaussian beams in the neutral gas are known in closed
// form. What the plasma scatters from them is integrated along z by Lawson's Runge–Kutta method
// of fourth order, which takes diffraction and dispersion exactly.

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/setting"
)

// tapeBytes bounds the memory of the scattered light at every step.
const tapeBytes = 192 << 20

// A driver is the field throughout the gas. It serves one goroutine.
type driver struct {
	*grid
	input wave // each field's spectrum at its focus, in vacuum
	stops []stop
	// axis holds the spectrum at each station, and sites that at the strongest place on the axis and then on each ring of each slice.
	axis, sites wave
	scattered   wave // at the exit, by mode; nil without a plasma
	ionizer     *ionizer
	// gaussian is the field of the beams at the plasma's rings, at the z that was asked for last.
	gaussian   wave
	gaussianAt float64
}

// A stop is a place at which the field is read, or the density has a kink.
type stop struct {
	z     float64
	radii []float64
	// The rings' spectra are rows of the axis or else of the sites, from first on.
	onAxis bool
	first  int
	steps  []step // that lead to it
}

// A step of the scattered light begins with a state.
type step struct {
	from, to float64
	state    wave
}

// drive propagates the fields of some spectra.
func (g *grid) drive(ctx context.Context, input wave) (*driver, error) {
	d := &driver{grid: g, input: input, gaussianAt: math.NaN()}
	d.axis, d.sites = d.zeros(len(g.stations)), d.zeros(1+g.atoms())
	for n, z := range g.stations {
		d.stops = append(d.stops, stop{z: z, radii: []float64{0}, onAxis: true, first: n})
	}
	for j, z := range g.slices.nodes {
		d.stops = append(d.stops, stop{z: z, radii: g.rings.radii, first: 1 + j*len(g.rings.radii)})
	}
	for _, z := range g.breaks {
		d.stops = append(d.stops, stop{z: z})
	}
	slices.SortStableFunc(d.stops, func(a, b stop) int { return cmp.Compare(a.z, b.z) })
	for _, s := range d.stops {
		d.addBeams(s.rowsOf(d.axis, d.sites), s.z, s.radii, nil)
	}
	if d.ionizes() {
		if err := d.scatter(ctx); err != nil {
			return nil, err
		}
	}
	first, shares, _ := d.strongest()
	for n, share := range shares {
		addScaled(d.sites[0], share, d.axis[first+n])
	}
	return d, nil
}

// ionizes reports whether the fields could make a plasma anywhere.
func (d *driver) ionizes() bool {
	var bound float64
	for _, spectrum := range d.input {
		bound += cmplxs.Norm(spectrum, 1)
	}
	return d.plasma != nil && bound >= d.plasma.rate.weak
}

func (g *grid) zeros(count int) wave { return rows[complex128](count, len(g.omega)) }

func (s stop) rowsOf(axis, sites wave) wave {
	if s.onAxis {
		sites = axis
	}
	return sites[s.first:][:len(s.radii)]
}

// addBeams adds the Gaussian beams at some radii to w. If there are slopes by the input, it adds to those instead, from the slopes w.
func (d *driver) addBeams(w wave, z float64, radii []float64, slopes wave) {
	_, column := d.panelAt(z).at(z)
	for f, b := range d.beams {
		for k, omega := range d.omega {
			over := 1 / complex(1, (z-b.focus)/b.rayleigh(omega))
			onAxis := over * cmplx.Exp(1i*times(column, d.phase[k]))
			for i, r := range radii {
				exponent := times(-r*r/(b.waist*b.waist), over)
				if real(exponent) < -30 {
					break
				}
				if shape := onAxis * times(math.Exp(real(exponent)), cis(imag(exponent))); slopes == nil {
					w[i][k] += shape * d.input[f][k]
				} else {
					slopes[f][k] += cmplx.Conj(shape) * w[i][k]
				}
			}
		}
	}
}

// strongest returns the shares that three stations, from the first on, have in the field where the fluence
// on the axis is largest. That is the top of a parabola. move[n][m] is the slope of share n by the fluence at m.
func (d *driver) strongest() (first int, shares [3]float64, move [3][3]float64) {
	fluence := make([]float64, len(d.axis))
	for n, a := range d.axis {
		fluence[n] = real(cmplxs.Dot(a, a))
	}
	top := floats.MaxIdx(fluence)
	first = min(max(top-1, 0), len(fluence)-3)
	f := fluence[first:]
	x, bend := float64(top-first-1), 2*f[1]-f[0]-f[2]
	if bend > 1e-9*f[1] && math.Abs(f[2]-f[0]) < 2*bend {
		x = (f[2] - f[0]) / (2 * bend)
		for n, slope := range [3]float64{x - 0.5, -2 * x, x + 0.5} {
			move[n] = [3]float64{slope * (x - 0.5) / bend, slope * -2 * x / bend, slope * (x + 0.5) / bend}
		}
	}
	return first, [3]float64{x * (x - 1) / 2, 1 - x*x, x * (x + 1) / 2}, move
}

// modesAt returns the modes' values at some radii.
func (p *plasma) modesAt(radii []float64) [][]float64 {
	values := rows[float64](len(radii), len(p.wavenumbers))
	for i, r := range radii {
		for m, k := range p.wavenumbers {
			values[i][m] = math.J0(k * r)
		}
	}
	return values
}

// scatter adds the scattered light at every stop.
func (d *driver) scatter(ctx context.Context) error {
	d.ionizer = d.grid.ionizer()
	state, z, left := d.zeros(len(d.plasma.radii)), d.from, tapeBytes/(16*len(d.plasma.radii)*len(d.omega))
	atRings := d.plasma.modesAt(d.rings.radii)
	for n := range d.stops {
		s := &d.stops[n]
		for z < s.z {
			if left--; ctx.Err() != nil {
				return ctx.Err()
			} else if float64(left) < (d.to-z)/d.plasma.longest {
				return setting.Errorf(d.block.Pos, "lower the density or the intensity, or shorten the gas or T",
					"the driver cannot be followed through this gas: its plasma or its length takes more steps than fit in %d MB", tapeBytes>>20)
			}
			one := step{z, s.z, state}
			first, ionized := d.slope(one, z, state)
			if parts := math.Ceil((s.z - z) / d.stride(one, ionized)); parts > 1 {
				one.to = z + (s.z-z)/parts
			}
			s.steps, z = append(s.steps, one), one.to
			state, _ = d.advance(one, first)
		}
		d.modesFor(*s, atRings, func(values [][]float64) { s.rowsOf(d.axis, d.sites).addProduct(values, state, false) })
	}
	d.scattered = state
	return nil
}

// modesFor calls use with the modes' values at a stop's radii.
func (d *driver) modesFor(s stop, atRings [][]float64, use func([][]float64)) {
	if s.onAxis {
		use(d.plasma.modesAt(s.radii))
	} else {
		use(atRings[:len(s.radii)])
	}
}

// stride returns the longest step that is stable at the lowest frequency, and accurate at the carrier.
func (d *driver) stride(s step, ionized float64) float64 {
	a := d.panelAt((s.from + s.to) / 2).legendre
	electrons := (a[0] + math.Abs(a[1]) + math.Abs(a[2])) * ionized * 2 * math.Pi / c
	return min(d.plasma.longest, min(2*d.omega[0], 0.2*d.Plan.carrier/d.Plan.fineness)/electrons)
}

// onRings returns the whole field at the plasma's rings, and its scattered part.
func (d *driver) onRings(z float64, state wave) (whole, scattered wave) {
	p := d.plasma
	if z != d.gaussianAt {
		d.gaussian, d.gaussianAt = d.zeros(len(p.radii)), z
		d.addBeams(d.gaussian, z, p.radii, nil)
	}
	scattered = d.zeros(len(p.radii)).addProduct(p.toRings, state, false)
	return scattered.clone().add(1, d.gaussian), scattered
}

// slope returns what the plasma and the wall add to ∂/∂z of the scattered light, and the largest ionized share.
func (d *driver) slope(s step, z float64, state wave) (_ wave, ionized float64) {
	p := d.plasma
	density, _ := d.panelAt((s.from + s.to) / 2).at(z)
	source, scattered := d.onRings(z, state)
	for i, row := range source {
		if share := d.ionizer.follow(row); share != 0 {
			d.ionizer.freed(row)
			cmplxs.Mul(row, p.coupling)
			cmplxs.ScaleReal(density, row)
			ionized = max(ionized, share)
		} else {
			clear(row)
		}
		addScaled(row, -p.damping[i], scattered[i])
	}
	return d.zeros(len(source)).addProduct(p.toModes, source, false), ionized
}

// pullSlope is the adjoint of slope. It returns the slopes by the state, and adds those by the input.
func (d *driver) pullSlope(s step, z float64, state, slopes, byInput wave) wave {
	p := d.plasma
	density, _ := d.panelAt((s.from + s.to) / 2).at(z)
	field, _ := d.onRings(z, state)
	bySource, byField := d.zeros(len(field)).addProduct(p.toModes, slopes, true), d.zeros(len(field))
	for i, row := range byField {
		if d.ionizer.follow(field[i]) != 0 {
			cmplxs.MulConjTo(row, bySource[i], p.coupling)
			cmplxs.ScaleReal(density, row)
			d.ionizer.pullBack(row)
		}
	}
	d.addBeams(byField, z, p.radii, byInput)
	for i, row := range byField {
		addScaled(row, -p.damping[i], bySource[i])
	}
	return d.zeros(len(field)).addProduct(p.toRings, byField, true)
}

// halves returns the propagators of the modes through the neutral gas, in each half of a step.
func (d *driver) halves(s step) (first, second wave) {
	middle, modes := (s.from+s.to)/2, d.plasma.wavenumbers
	var columns [3]float64
	for i, z := range [3]float64{s.from, middle, s.to} {
		_, columns[i] = d.panelAt(middle).at(z)
	}
	first, second = d.zeros(len(modes)), d.zeros(len(modes))
	for k, omega := range d.omega {
		a, b := cmplx.Exp(1i*times(columns[1]-columns[0], d.phase[k])), cmplx.Exp(1i*times(columns[2]-columns[1], d.phase[k]))
		for m, across := range modes {
			diffraction := cis(-c * across * across / (2 * omega) * (middle - s.from))
			first[m][k], second[m][k] = a*diffraction, b*diffraction
		}
	}
	return first, second
}

// advance takes a step from the slope at its start. It also returns the states at which it has taken the other three.
func (d *driver) advance(s step, k1 wave) (end wave, stages [3]wave) {
	h, middle := s.to-s.from, (s.from+s.to)/2
	first, second := d.halves(s)
	half, k1 := s.state.clone().through(first, false), k1.through(first, false)
	stages[0] = half.clone().add(h/2, k1)
	k2, _ := d.slope(s, middle, stages[0])
	stages[1] = half.clone().add(h/2, k2)
	k3, _ := d.slope(s, middle, stages[1])
	stages[2] = half.clone().add(h, k3).through(second, false)
	k4, _ := d.slope(s, s.to, stages[2])
	return half.add(h/6, k1).add(h/3, k2).add(h/3, k3).through(second, false).add(h/6, k4), stages
}

// retreat is the adjoint of a step. It turns the slopes by the state at its end into those at its start.
func (d *driver) retreat(s step, byEnd, byInput wave) wave {
	h, middle := s.to-s.from, (s.from+s.to)/2
	k1, _ := d.slope(s, s.from, s.state)
	_, stages := d.advance(s, k1)
	first, second := d.halves(s)
	sum := func(a float64, x wave, b float64, y wave) wave { return d.zeros(len(x)).add(a, x).add(b, y) }

	by4 := d.pullSlope(s, s.to, stages[2], d.zeros(len(byEnd)).add(h/6, byEnd), byInput).through(second, true)
	byEnd.through(second, true)
	by3 := d.pullSlope(s, middle, stages[1], sum(h/3, byEnd, h, by4), byInput)
	by2 := d.pullSlope(s, middle, stages[0], sum(h/3, byEnd, h/2, by3), byInput)
	by1 := d.pullSlope(s, s.from, s.state, sum(h/6, byEnd, h/2, by2).through(first, true), byInput)
	return byEnd.add(1, by2).add(1, by3).add(1, by4).through(first, true).add(1, by1)
}

// pullBack returns the slopes by the input, from those by the sites.
func (d *driver) pullBack(ctx context.Context, bySites wave) (wave, error) {
	byInput, byAxis := d.zeros(len(d.input)), d.zeros(len(d.axis))
	first, shares, move := d.strongest()
	for n, share := range shares {
		addScaled(byAxis[first+n], share, bySites[0])
		for m, slope := range move[n] {
			addScaled(byAxis[first+m], 2*slope*real(cmplxs.Dot(bySites[0], d.axis[first+n])), d.axis[first+m])
		}
	}
	for _, s := range d.stops {
		d.addBeams(s.rowsOf(byAxis, bySites), s.z, s.radii, byInput)
	}
	if d.scattered == nil {
		return byInput, nil
	}
	byState, atRings := d.zeros(len(d.plasma.radii)), d.plasma.modesAt(d.rings.radii)
	for _, s := range slices.Backward(d.stops) {
		d.modesFor(s, atRings, func(values [][]float64) { byState.addProduct(values, s.rowsOf(byAxis, bySites), true) })
		for _, one := range slices.Backward(s.steps) {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			byState = d.retreat(one, byState, byInput)
		}
	}
	return byInput, nil
}
