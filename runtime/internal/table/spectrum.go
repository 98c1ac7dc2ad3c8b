package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/stdlib"
)

// toSpectrum turns a measured power spectrum into a function of ω, with a peak of 1.
// A power per wavelength becomes one per frequency by the factor |dλ/dω|, which goes as λ².
func (t *table) toSpectrum(s samples) (numerics.Samples, ir.Diagnostics) {
	argument, value := t.used[0], t.used[1]
	unit, _ := lookupUnit(t.columns[argument].unit)
	overWavelength := unit.Dimension == stdlib.Length
	if !overWavelength && unit.Dimension != stdlib.Energy && unit.Dimension != stdlib.AnyDimension || unit.Value == 0 {
		return numerics.Samples{}, t.fail(t.header, "if it is in nm, "+t.sayUnit(argument, "nm")+"; eV, THz and cm^-1 serve too",
			"%s has no unit of a wavelength or a frequency", t.describe(argument))
	}
	if s.x[0] < 0 || overWavelength && s.x[0]*s.unit < 1e-100 {
		return numerics.Samples{}, t.fail(s.lines[0], "remove the row", "%g is no wavelength or frequency", s.x[0])
	}
	decibels := strings.HasPrefix(strings.ToLower(cmp.Or(t.columns[value].unit, t.spectrumUnits[1])), "db")
	scale, _ := lookupUnit(cmp.Or(t.columns[value].unit, "au"))
	n := len(s.x)
	omega, counts, weight := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, z := range s.y[0] {
		if imag(z) != 0 {
			return numerics.Samples{}, t.fail(s.lines[j], "leave out the option spectrum", "%s is complex, but a measured power is real", t.describe(value))
		}
		omega[j], counts[j], weight[j] = s.x[j]*s.unit, real(z)/scale.Value, 1
		if overWavelength {
			ratio := s.x[j] / s.x[n-1]
			omega[j], weight[j] = stdlib.Wavelength(omega[j]), ratio*ratio // ω = 2πc/λ, as λ = 2πc/ω
		}
	}
	// above returns the power per frequency that is left after subtracting a background.
	above := func(background float64) []float64 {
		power := make([]float64, n)
		for j, c := range counts {
			if decibels {
				c = math.Pow(10, min(c, 1000)/10)
			}
			power[j] = weight[j] * max(0, c-background)
		}
		return power
	}
	background := t.call.background
	if decibels && background != 0 {
		background = math.Pow(10, background/10)
	}
	power := above(background)
	peak := slices.Max(power)
	if !(peak > 0) || math.IsInf(peak, 0) {
		return numerics.Samples{}, t.fail(t.header, "check the column, and any background", "%s has no power above the background of %g", t.describe(value), t.call.background)
	}
	// The level at the quieter end is dark counts and noise, if the spectrum has died away there.
	edge := (n + 19) / 20
	dark := min(slices.Max(counts[:edge]), slices.Max(counts[n-edge:]))
	level := dark
	if decibels {
		level = math.Pow(10, dark/10)
	}
	if share := 1 - amplitudeArea(omega, above(max(level, background)))/amplitudeArea(omega, power); share > 0.15 && share < 1 && t.call.background == 0 {
		t.warn(0, fmt.Sprintf("to subtract that level, %s", t.give("background", fmt.Sprintf("%.4g", dark))),
			"the spectrum has not died away at its ends, where it reaches %.4g; that level makes up %.0f%% of the pulse's peak field", dark, 100*share)
	}
	out := numerics.Samples{X: omega, Y: make([]complex128, n), Join: cmp.Or(numerics.Join(t.options.Join), numerics.JoinMonotone), Pad: true}
	for j, p := range power {
		if p /= peak; t.call.spectrum == "amplitude" {
			p = math.Sqrt(p)
		}
		out.Y[j] = complex(p, 0)
	}
	if overWavelength {
		slices.Reverse(out.X)
		slices.Reverse(out.Y)
	}
	return out, nil
}

// amplitudeArea is ∫ √power dω, the peak field of the shortest pulse with that spectrum.
func amplitudeArea(omega, power []float64) (area float64) {
	for j := 1; j < len(omega); j++ {
		area += math.Abs(omega[j]-omega[j-1]) * (math.Sqrt(power[j]) + math.Sqrt(power[j-1])) / 2
	}
	return area
}
