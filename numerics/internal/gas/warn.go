package gas

// The model ends where a beam is not paraxial, where the gas acts as a lens, and where its data do.

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"hgc/numerics/internal/material"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
	"hgc/stdlib"
)

func mm(length float64) string { return fmt.Sprintf("%.4g mm", length/millimetre) }

func eV(omega float64) string { return fmt.Sprintf("%.3g eV", omega/stdlib.ElectronVolt) }

const millimetre = 1e6 * stdlib.Nanometre

// warnOfLimits warns of what the file itself shows.
func (g *Gas) warnOfLimits(r *setting.Reader) {
	const widest = 0.15 // the half angle at which the next order of diffraction is half a percent
	for _, b := range g.beams {
		if angle := b.waist / b.rayleigh(g.Plan.carrier); angle > widest {
			r.Warn(b.pos, "widen the waist, and check its units", "the beam is not paraxial: it opens by a half angle of %.2g rad, and the model holds to about %g", angle, widest)
		}
	}
	s := g.species
	if s == nil || g.polarizability != nil {
		return
	}
	const remedy = "give polarizability(w), from a table of your own"
	if w := g.Plan.carrier; material.Visible*1.05 < w && w < s.Binding {
		r.Warn(g.block.Setting("species").Pos, remedy, "the driver lies at %s, where the refractive index of %s is only estimated: its data end at %s", eV(w), s.Name, eV(material.Visible))
	}
	for _, e := range g.emissions {
		has := func(from, to float64) bool {
			low, high := pulse.Span(e.Filter, 100)
			least := min(math.Abs(e.Filter[low]), math.Abs(e.Filter[high]))
			return slices.ContainsFunc(binsOf(e), func(k int) bool {
				w := pulse.Omega(k, g.t)
				return from < w && w < to && math.Abs(e.Filter[k]) >= least
			})
		}
		switch {
		case has(s.FirstLine, s.Binding):
			r.Warn(e.Pos, remedy, "the band of %s lies among the lines of %s, from %s to %s, where its refraction and absorption are only rough", e.Title(), s.Name, eV(s.FirstLine), eV(s.Binding))
		case has(material.Visible, s.FirstLine):
			r.Warn(e.Pos, remedy, "the band of %s lies between %s and %s, where %s has no data and its refractive index is estimated", e.Title(), eV(material.Visible), eV(s.FirstLine), s.Name)
		case has(material.Highest, math.Inf(1)):
			r.Warn(e.Pos, remedy, "the band of %s passes %s, where the data of %s end", e.Title(), eV(material.Highest), s.Name)
		}
	}
}

// power returns the peak power of all beams, averaged over a cycle.
func (d *driver) power() (sum float64) {
	for f, b := range d.beams {
		sum += c / 16 * math.Pow(b.waist*d.peakOf(d.input[f]), 2)
	}
	return sum
}

// criticalPower estimates that of self-focusing where the gas is densest. Among the rare
// gases n₂ grows about as α^1.75, and argon has about 1e-19 cm²/W at one bar.
func (d *driver) criticalPower() float64 {
	const argon, atOneBar = 11.1, 2.47e19 * stdlib.PerCm3
	const wattPerCm2 = stdlib.WattPerCm2 * c / (8 * math.Pi)
	n2 := 1e-19 / wattPerCm2 * math.Pow(cmplx.Abs(d.alpha(d.Plan.carrier))/argon, 1.75) * d.densest() / atOneBar
	return 0.15 * math.Pow(stdlib.Wavelength(d.Plan.carrier), 2) / n2
}

// warnings tell where the model ends for these fields. pulses holds them at evenly spaced times from 0 to T.
func (d *driver) warnings(pulses [][]float64) (texts []string) {
	const near, lost, gigawatt = 0.3, 1e-3, 1e-6 * stdlib.Joule / stdlib.Femtosecond
	if power, critical := d.power(), d.criticalPower(); power > near*critical {
		texts = append(texts, fmt.Sprintf("the driver's peak power of %.3g GW is %.2g times the critical power of self-focusing, about %.2g GW in this gas, "+
			"and the model has no Kerr effect; lower the pressure or the power", power/gigawatt, power/critical, critical/gigawatt))
	}
	var whole, outside float64
	for _, eps := range pulses {
		for k, power := range powerOf(spectrumOf(eps)) {
			if whole += power; k < d.Plan.low || k >= d.Plan.high {
				outside += power
			}
		}
	}
	if outside > lost*whole {
		texts = append(texts, fmt.Sprintf("%.2g%% of the fields' energy lies outside the frequencies that are propagated in the gas, from %s to %s; "+
			"let the pulse fade out at both ends, and give a guess with the frequencies of the result", 100*outside/whole, eV(d.omega[0]), eV(d.omega[len(d.omega)-1])))
	}
	if share := d.inWindow(d.axis[len(d.axis)-1]); share < d.inWindow(d.axis[0])-10*lost {
		texts = append(texts, fmt.Sprintf("the gas delays the driver so much that only %.3g%% of it lies between 0 and T at the exit, where the atoms see it; "+
			"lengthen T, and let the pulse end earlier", 100*share))
	}
	if last := d.delay(d.to, d.column) - d.delay(d.from, 0); math.Abs(last) > d.t {
		texts = append(texts, "the gas delays the driver by more than T, which the model cannot follow; lengthen T, or lower the pressure")
	}
	return texts
}

// inWindow returns the share of a field's energy that lies between 0 and T.
func (d *driver) inWindow(spectrum []complex128) float64 {
	var inside, whole float64
	field := d.inTime(spectrum)
	for _, e := range field {
		inside += squared(e) / float64(2*(len(field)-1))
	}
	for _, a := range spectrum {
		whole += squared(a)
	}
	return inside / whole
}
