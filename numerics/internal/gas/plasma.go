package gas

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
)

// A plasma holds the tables with which the light that free electrons scatter is propagated.
// That light is a sum of the modes J0(k_m r) of a wide tube, near whose wall it is absorbed.
type plasma struct {
	discs
	wavenumbers      []float64   // k_m
	toRings, toModes [][]float64 // by ring and mode, and by mode and ring
	damping          []float64   // at each ring, in a unit of length
	// coupling is, at each frequency, what a density of 1 adds to ∂E/∂z for a unit of ηE.
	coupling []complex128
	rate     rateTable
	samples  int // in the period 2T
	// longest is the step along z that diffraction and the wall allow.
	longest float64
}

func newPlasma(g *grid) *plasma {
	const tube, wall = 3.5, 0.75 // in radii of the beam; where the damping begins
	plan := g.Plan
	widest, waist := 0.0, g.beams[plan.main].waist
	for _, b := range g.beams {
		widest = max(widest, b.radius(plan.carrier, g.from), b.radius(plan.carrier, g.to))
	}
	edge := tube * widest
	p := &plasma{discs: newDiscs(plan.modes, edge), rate: newRateTable(g.Gas), samples: 4 * fft.Smooth(2*plan.high)}
	p.toRings, p.toModes = rows[float64](plan.modes, plan.modes), rows[float64](plan.modes, plan.modes)
	strongest := 60 * c / (plan.carrier * waist * edge)
	for m, j := range besselZeros()[:plan.modes] {
		p.wavenumbers, p.damping = append(p.wavenumbers, j/edge), append(p.damping, strongest*math.Pow(max(0, p.radii[m]/edge-wall)/(1-wall), 2))
		norm := 2 / math.Pow(edge*math.J1(j), 2)
		for i, r := range p.radii {
			p.toRings[i][m] = math.J0(j / edge * r)
			p.toModes[m][i] = norm * p.weights[i] * p.toRings[i][m]
		}
	}
	for k, w := range g.omega {
		p.coupling = append(p.coupling, -1i*(g.phase[k]+complex(2*math.Pi/(c*w), 0)))
	}
	p.longest = min(1/strongest, g.beams[plan.main].rayleigh(plan.carrier)/16/plan.fineness)
	return p
}

// A rateTable is the rate of ionization as a cubic spline in e/(e + scale), so that it covers every field.
type rateTable struct {
	scale  float64
	values []float64 // with one more at each end
	// weak is the field under which nothing is ionized.
	weak float64
}

const rateIntervals = 2048

func newRateTable(g *Gas) rateTable {
	t, fields := rateTable{scale: g.Plan.peak}, make([]float64, rateIntervals)
	for i := range fields {
		fields[i] = t.scale * float64(i) / float64(rateIntervals-i)
	}
	t.values = []float64{0}
	for i, rate := range g.rates(fields) {
		if !(rate >= 0) { // as 0/0 in no field
			rate = t.values[i]
		}
		if t.values = append(t.values, rate); rate*g.t < 1e-13 && t.weak == fields[max(0, i-1)] {
			t.weak = fields[i]
		}
	}
	t.values[0] = t.values[1]
	t.values = append(t.values, t.values[rateIntervals], t.values[rateIntervals])
	return t
}

// at returns the rate in a field of either sign, and its derivative.
func (t rateTable) at(field float64) (rate, slope float64) {
	e := math.Abs(field)
	if !(e >= t.weak && e < 1e12*t.scale) {
		return 0, 0
	}
	over := 1 / (e + t.scale)
	x := e * over * rateIntervals
	i := int(x)
	x -= float64(i)
	y := t.values[i : i+4]
	first, second, third := (y[2]-y[0])/2, y[0]-2.5*y[1]+2*y[2]-y[3]/2, (y[3]-y[0])/2+1.5*(y[1]-y[2])
	return y[1] + x*(first+x*(second+x*third)), (first + x*(2*second+3*x*third)) * math.Copysign(rateIntervals*t.scale*over*over, field)
}

// An ionizer follows the ionized share η in a field. It serves one goroutine.
type ionizer struct {
	rate rateTable
	low  int // the first bin
	dt   float64
	plan *fft.Plan
	work []complex128
	// In the last field, from −T/2 on:
	field, neutral, slope []float64
}

func (g *grid) ionizer() *ionizer {
	n := g.plasma.samples
	return &ionizer{rate: g.plasma.rate, low: g.Plan.low, dt: 2 * g.t / float64(n), plan: fft.New(n), work: make([]complex128, n),
		field: make([]float64, n), neutral: make([]float64, n), slope: make([]float64, n)}
}

// index returns where the j-th time from −T/2 lies in a transform.
func (z *ionizer) index(j int) int {
	if j -= len(z.work) / 4; j < 0 {
		return j + len(z.work)
	}
	return j
}

// inTime leaves the field of a spectrum in the real parts of work.
func (z *ionizer) inTime(spectrum []complex128) {
	clear(z.work)
	copy(z.work[z.low:], spectrum)
	z.plan.Forward(z.work)
}

// follow returns the share that a field ionizes in the end.
func (z *ionizer) follow(spectrum []complex128) float64 {
	bound := 0.0
	for _, a := range spectrum {
		bound += math.Sqrt(squared(a))
	}
	if bound < z.rate.weak {
		return 0
	}
	z.inTime(spectrum)
	left := 1.0
	for j := range z.field {
		var rate float64
		z.field[j] = real(z.work[z.index(j)])
		if rate, z.slope[j] = z.rate.at(z.field[j]); rate == 0 {
			z.neutral[j] = left
			continue
		}
		half := math.Exp(-rate * z.dt / 2)
		z.neutral[j], left = left*half, left*half*half
	}
	return 1 - left
}

// freed replaces the spectrum of a field E, which follow has just seen, by that of ηE.
func (z *ionizer) freed(spectrum []complex128) {
	for j, e := range z.field {
		z.work[z.index(j)] = complex((1-z.neutral[j])*e, 0)
	}
	z.toSpectrum(spectrum)
}

// pullBack replaces the slopes by the spectrum of ηE with those by the spectrum of E.
func (z *ionizer) pullBack(slopes []complex128) {
	z.inTime(slopes)
	later := 0.0 // the slope by the integral of the rate, from all later times
	for j := len(z.field) - 1; j >= 0; j-- {
		at := &z.work[z.index(j)]
		own := real(*at) * z.field[j] * z.neutral[j]
		*at = complex(real(*at)*(1-z.neutral[j])+(later+own/2)*z.dt*z.slope[j], 0)
		later += own
	}
	z.toSpectrum(slopes)
}

func (z *ionizer) toSpectrum(dst []complex128) {
	z.plan.Inverse(z.work)
	cmplxs.ScaleRealTo(dst, 2/float64(len(z.work)), z.work[z.low:][:len(dst)])
}

// A wave holds a spectrum for each mode, or for each ring.
type wave [][]complex128

func (w wave) clone() wave {
	out := rows[complex128](len(w), len(w[0]))
	for i := range w {
		copy(out[i], w[i])
	}
	return out
}

// add adds a multiple of another wave, and returns w.
func (w wave) add(factor float64, other wave) wave {
	for i := range w {
		addScaled(w[i], factor, other[i])
	}
	return w
}

// through multiplies by a propagator, or for the adjoint by its conjugate, and returns w.
func (w wave) through(propagator wave, adjoint bool) wave {
	for i, row := range w {
		for k, p := range propagator[i] {
			if adjoint {
				p = cmplx.Conj(p)
			}
			row[k] *= p
		}
	}
	return w
}

// addProduct adds matrix·x to w, or for the adjoint the product with the transpose.
func (w wave) addProduct(matrix [][]float64, x wave, adjoint bool) wave {
	for i, row := range matrix {
		for j, a := range row {
			if adjoint {
				addScaled(w[j], a, x[i])
			} else {
				addScaled(w[i], a, x[j])
			}
		}
	}
	return w
}

func addScaled(dst []complex128, factor float64, x []complex128) {
	cmplxs.AddScaled(dst, complex(factor, 0), x)
}
