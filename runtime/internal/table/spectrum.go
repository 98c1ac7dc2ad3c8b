package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
	"hgc/runtime/internal/table/spectrum"
	"hgc/stdlib"
)

var (
	logarithm     = regexp.MustCompile(`(?i)^(log(10)?|ln)($|[^a-z]|intens|count|power|calib)`)
	perWavelength = regexp.MustCompile(`(?i)/ ?(nm|[uµμ]m)\b`)
	perFrequency  = regexp.MustCompile(`(?i)/ ?\(?([kmgt]?hz|m?ev|cm(\^?-1|⁻¹))`)
)

// takeSpectrum turns a measured power spectrum into a function of ω, with a peak of 1.
func (t *table) takeSpectrum() numerics.Samples {
	argument, value := t.used[0], t.used[1]
	x, y := &t.columns[argument], &t.columns[value]
	x.Unit = cmp.Or(x.Unit, t.format.SpectrumUnits[0])
	reading := cmp.Or(y.Unit, t.format.SpectrumUnits[1])
	for _, word := range []string{reading, y.Name} {
		if logarithm.MatchString(word) && t.call.units[1] == "" && !strings.HasPrefix(strings.ToLower(reading), "db") {
			t.fail(t.header, "export the spectrum on a linear scale, or in dB", "the readings are a logarithm, %s, whose base the file does not give", scan.Quote(word))
		}
	}
	if _, known := header.LookupUnit(y.Unit); (!known || y.Doubt != header.NoDoubt) && y.Text != "" {
		y.Unit, y.Doubt = "counts", header.NoDoubt // the scale is dropped in any case
	}
	s := t.samples(argument, []int{value}, stdlib.AnyDimension, stdlib.AnyDimension)
	unit, known := header.LookupUnit(x.Unit)
	m := spectrum.Measurement{
		X: floats.ScaleTo(make([]float64, len(s.x)), s.unit, s.x), OverWavelength: unit.Dimension == stdlib.Length,
		Decibels: strings.HasPrefix(strings.ToLower(reading), "db"),
	}
	m.PerWavelength = t.isPerWavelength(reading, m.OverWavelength)
	if !known || !m.OverWavelength && unit.Dimension != stdlib.Energy && unit.Dimension != stdlib.AnyDimension {
		t.fail(t.header, "if it is in nm, "+t.sayUnit(argument, "nm")+"; eV, THz and cm^-1 serve too", "%s has no unit of a wavelength or a frequency", t.describe(argument))
	}
	if m.X[0] < 0 || (m.OverWavelength || m.PerWavelength) && m.X[0] < 1e-100 {
		t.fail(s.lines[0], "remove the row", "%g is no wavelength or frequency", s.x[0])
	}
	scale, _ := header.LookupUnit(cmp.Or(y.Unit, "au"))
	for j, z := range s.y[0] {
		if imag(z) != 0 {
			t.fail(s.lines[j], "leave out the option spectrum", "%s is complex, but a measured power is real", t.describe(value))
		}
		m.Readings = append(m.Readings, real(z)/scale.Value)
	}
	omega, power := m.Power(t.call.background)
	peak := slices.Max(power)
	if !(peak > 0) || math.IsInf(peak, 0) {
		t.fail(t.header, "check the column, and any background", "%s has no power above the background of %g", t.describe(value), t.call.background)
	}
	if level, share := m.DarkLevel(); share > 0.15 && share < 1 && t.call.background == 0 {
		t.warn(0, "to subtract that level, "+t.give("background", fmt.Sprintf("%.4g", level)),
			"the spectrum has not died away at its ends, where it reaches %.4g; that level makes up %.0f%% of the pulse's peak field", level, 100*share)
	}
	out := numerics.Samples{X: omega, Join: cmp.Or(numerics.Join(t.options.Join), numerics.JoinMonotone), Pad: true}
	for _, p := range power {
		if p /= peak; t.call.spectrum == "amplitude" {
			p = math.Sqrt(p)
		}
		out.Y = append(out.Y, complex(p, 0))
	}
	return out
}

// isPerWavelength reports whether readings in a unit are a power per wavelength. Unless
// something says otherwise, they are a power per what they are tabulated over.
func (t *table) isPerWavelength(unit string, overWavelength bool) bool {
	switch {
	case t.call.per != "":
		return t.call.per == "wavelength"
	case t.format.PerBin && overWavelength:
		t.warn(0, "to confirm that, "+t.give("per", "frequency")+"; for a grating spectrometer, "+t.give("per", "wavelength"),
			"the readings in %s are taken as the power in bins of equal frequency, as a Fourier spectrometer gives it", scan.Quote(unit))
		return false
	}
	return perWavelength.MatchString(unit) || overWavelength && !perFrequency.MatchString(unit)
}
