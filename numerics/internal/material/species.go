package material

// A rare gas's polarizability is joined from three ranges:
//
//	up to 3.1 eV      Börzsönyi et al., Appl. Opt. 47, 4856 (2008)
//	from 29.3 eV      −(f1 − i·f2)/ω², from Henke's table
//	between the two   the Kramers–Kronig integral of Henke's f2, and one oscillator for all the lines
//
// The oscillator's strength makes the middle range meet the first. What is then missing at
// 29.3 eV is added in proportion to the distance from 3.1 eV.

import (
	"math"
	"slices"
	"sync"

	"hgc/stdlib"
)

// Visible is the highest frequency at which the refractive indices were measured.
const Visible = 3.1 * stdlib.ElectronVolt

// A Species is a rare gas.
type Species struct {
	Name string
	// Binding is the ionization energy.
	Binding float64
	// FirstLine is the lowest frequency that the atom absorbs.
	FirstLine float64

	l    float64    // of the outermost shell
	b, c [2]float64 // n² − 1 = Σ bλ²/(λ² − c), with λ in µm, at 273 K and 1000 mbar

	join             sync.Once // finds the next two
	strength, offset float64
}

const eV = stdlib.ElectronVolt

// Gases lists the species.
var Gases = []*Species{
	{Name: "He", Binding: 24.587 * eV, FirstLine: 21.22 * eV, b: [2]float64{4977.77e-8, 1856.94e-8}, c: [2]float64{28.54e-6, 7.76e-3}},
	{Name: "Ne", Binding: 21.565 * eV, FirstLine: 16.67 * eV, l: 1, b: [2]float64{9154.48e-8, 4018.63e-8}, c: [2]float64{656.97e-6, 5.728e-3}},
	{Name: "Ar", Binding: 15.760 * eV, FirstLine: 11.62 * eV, l: 1, b: [2]float64{20332.29e-8, 34458.31e-8}, c: [2]float64{206.12e-6, 8.066e-3}},
	{Name: "Kr", Binding: 14.000 * eV, FirstLine: 10.03 * eV, l: 1, b: [2]float64{26102.88e-8, 56946.82e-8}, c: [2]float64{2.01e-6, 10.043e-3}},
	{Name: "Xe", Binding: 12.130 * eV, FirstLine: 8.44 * eV, l: 1, b: [2]float64{103701.61e-8, 31228.61e-8}, c: [2]float64{12750e-6, 0.561e-3}},
}

// LookupGas returns the species of that name, or nil.
func LookupGas(name string) *Species {
	if i := slices.IndexFunc(Gases, func(s *Species) bool { return s.Name == name }); i >= 0 {
		return Gases[i]
	}
	return nil
}

// Polarizability returns α of one atom, at a frequency above 0.
func (s *Species) Polarizability(w float64) complex128 {
	f := henke()[s.Name]
	known := f.omega[len(f.omega)-len(f.f1):]
	switch absorption := interpolate(f.omega, f.f2, w) / (w * w); {
	case w <= Visible:
		return complex(s.sellmeier(w), 0)
	case w >= known[0]:
		return complex(-interpolate(known, f.f1, w)/(w*w), absorption)
	default:
		s.join.Do(func() {
			s.strength = (s.sellmeier(Visible) - f.continuum(Visible)) / real(s.oscillator(Visible))
			s.offset = -f.f1[0]/(known[0]*known[0]) - f.continuum(known[0]) - s.strength*real(s.oscillator(known[0]))
		})
		smooth := f.continuum(w) + s.offset*(w-Visible)/(known[0]-Visible)
		return complex(smooth, absorption) + complex(s.strength, 0)*s.oscillator(w)
	}
}

func (s *Species) sellmeier(w float64) float64 {
	const density = 1000 * stdlib.Millibar / (273 * stdlib.Kelvin)
	microns, sum := stdlib.Wavelength(w)/(1e3*stdlib.Nanometre), 0.0
	for i, b := range s.b {
		sum += b / (1 - s.c[i]/(microns*microns))
	}
	return sum / (math.Sqrt(1+sum) + 1) / (2 * math.Pi * density)
}

// oscillator is the polarizability of the lines, for a strength of 1. It absorbs only among them.
func (s *Species) oscillator(w float64) complex128 {
	centre, width := (2*s.FirstLine+s.Binding)/3, (s.Binding-s.FirstLine)/2
	x := (w - centre) / width
	return 1 / complex(centre*centre-w*w, -w*width*math.Exp(-x*x))
}

// continuum returns the Kramers–Kronig integral (1/π) ∫ Im α(x) [1/(x − ω) + 1/(x + ω)] dx, with Im α linear between the rows.
func (f *factors) continuum(w float64) (sum float64) {
	logarithm := func(x float64) float64 { return math.Log(max(math.Abs(x), 1e-100)) } // at a row, two of them cancel
	for i, b := range f.omega[1:] {
		a := f.omega[i]
		left, right := f.f2[i]/(a*a), f.f2[i+1]/(b*b)
		slope := (right - left) / (b - a)
		for _, pole := range [2]float64{w, -w} {
			sum += right - left + (left+slope*(pole-a))*(logarithm(b-pole)-logarithm(a-pole))
		}
	}
	return sum / math.Pi
}

// Rate returns that of tunnelling in a static field, by the formula of Ammosov, Delone and Krainov for m = 0.
func (s *Species) Rate(field float64) float64 {
	if field <= 0 {
		return 0
	}
	kappa := math.Sqrt(2 * s.Binding)
	n, x := 1/kappa, 2*kappa*kappa*kappa/field
	return math.Pow(4, n) / (n * math.Gamma(2*n)) * (2*s.l + 1) * s.Binding * math.Pow(x, 2*n-1) * math.Exp(-x/3)
}
