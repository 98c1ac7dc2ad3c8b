package numerics

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/lang"
	"hgc/stdlib"
)

func gasStudy(tb testing.TB, name string, sets ...string) *Problem {
	tb.Helper()
	return fromText(tb, string(must(os.ReadFile("testdata/gas/"+name+".hgc"))(tb)), sets...)
}

func photons(t *testing.T, p *Problem) float64 {
	t.Helper()
	return score(t, p, p.Guess()).Yields.List()[0]
}

// The right values come from one atom on every ring of every slice, by an independent program.
func TestAGasAgreesWithBruteForce(t *testing.T) {
	near(t, "the third harmonic", photons(t, gasStudy(t, "third")), 58.26, 1e-3)

	p := gasStudy(t, "jet")
	s := score(t, p, p.Guess())
	near(t, "all of the jet", s.Yields.List()[0], 1.828e6, 5e-3)
	near(t, "its core", s.Yields.List()[1], 9.067e5, 5e-3)
	seen := must(p.Observe(t.Context(), p.Guess(), s.Steps, true))(t)
	near(t, "ionized at the entrance", seen.Gas.Ionized[0], 0.025, 0.02)
	near(t, "ionized at the exit", seen.Gas.Ionized[1], 0.0082, 0.02)

	// Each plot is computed in a way of its own, and must hold the same photons.
	spectrum, growth, far := seen.Datasets.Get("photons"), seen.Datasets.Get("build_up").Variable("core").Values, seen.Datasets.Get("far_field")
	perBin := (spectrum.Axes[0].Values[1] - spectrum.Axes[0].Values[0]) / stdlib.ElectronVolt
	near(t, "the spectrum's sum", floats.Sum(spectrum.Variable("core").Values)*perBin, s.Yields.List()[1], 1e-9)
	near(t, "the end of the build-up", growth[len(growth)-1], s.Yields.List()[1], 2e-3)
	var sum float64
	angles := far.Axes[1].Values
	for i, v := range far.Variables[0].Values {
		sum += v * perBin * 2 * math.Pi * angles[i%len(angles)] * angles[1] / 1000
	}
	near(t, "the far field's sum", sum, s.Yields.List()[0], 0.03)
	near(t, "the aperture's share", seen.Gas.Emissions[1].Collected, 9.067e5/1.828e6, 0.01)
	// The peak intensity times 3T/8 and πw²/2.
	near(t, "the energy in µJ", 1e6*seen.Gas.Energy/stdlib.Joule, 2.2e14*3.0/8*10.674e-15*math.Pi/2*30e-4*30e-4*1e6, 1e-3)
}

// planeWave has so wide a beam that only the gas sets the phases. Its driver sees no gas at all.
const planeWave = `
w0 = photon(800 nm); H0 = diag(0, 0.5); mu = sigma_x; T = 1200
N = 1e18 cm^-3; L = 1 mm; La = 1 mm; Lc = 1 mm
gas {
  from = 0; to = L; density = N
  polarizability(w) = where(w < 2*w0, 0, (pi/Lc + 0.5i/La)*137.035999084/(2*pi*w*N))
}
field { pulse(t) = 0.003*sin2(t, T)^2*cos(w0*(t - T/2)); waist = 30 mm }
emission { window(t) = sin2(t, T); power = true; filter(w) = rect(w, 2.7*w0, 3.3*w0) }
solve { steps = 300 }`

// Constant et al., Phys. Rev. Lett. 82, 1668 (1999).
func TestAPlaneWaveFollowsConstantsFormula(t *testing.T) {
	limit := photons(t, fromText(t, planeWave, "L = 60 mm", "Lc = 1e9 mm"))
	for _, c := range [][2]float64{{0.3, 1e9}, {3, 5}, {2, 1}, {7, 0.6}, {1.1, -0.1}} {
		length, coherence := c[0], c[1]
		p := fromText(t, planeWave, fmt.Sprintf("L = %g mm", length), fmt.Sprintf("Lc = %g mm", coherence))
		want := (1 + math.Exp(-length) - 2*math.Cos(math.Pi*length/coherence)*math.Exp(-length/2)) / (1 + 4*math.Pi*math.Pi/(coherence*coherence))
		near(t, fmt.Sprint("the yield at ", c), photons(t, p)/limit, want, 1e-3)

		y := must(p.Observe(t.Context(), p.Guess(), 300, true))(t).Gas.Emissions[0]
		near(t, "the absorption length", y.AbsorptionLength, 1e6*stdlib.Nanometre, 1e-6)
		near(t, "what is not absorbed", y.Unabsorbed, math.Pow(-math.Expm1(-length/2)/(length/2), 2), 1e-3)
		if cause := "phase matching"; coherence < 2 {
			near(t, "the coherence length", y.CoherenceLength, math.Abs(coherence)*1e6*stdlib.Nanometre, 1e-3)
			if !strings.HasPrefix(y.Limit, cause) {
				t.Errorf("at %v the limit is %q, and not %s", c, y.Limit, cause)
			}
		}
	}
}

// smallGas has a plasma that turns the driver by some tenths of a radian, and atoms that cost nothing.
const smallGas = `
w0 = photon(800 nm); H0 = diag(0, 0.4); mu = sigma_x; T = 3*2*pi/w0
s = 1; fill = 1; L = 1 mm; place = 0.2 mm; width = 25 um; peak = 0.05; alpha = 9; angle = 20 mrad; rise = 2; band = 0.4*w0
gas {
  from = -s^2*L; to = s^2*L
  density(z)        = fill/s^2*2e18 cm^-3*gauss(z/s^2, 0, 0.5 mm)
  polarizability(w) = where(w < 2*w0, 11, alpha + 20i)
  ionization(e)     = 1e-3*(e/0.05)^6
  rings = 4; slices = 3
}
emission { window(t) = sin2(t, T)^rise; power = true; filter(w) = gauss(w, 3*w0, band); aperture = angle/s; reward(y) = log(y) }
solve { steps = 96 }
`

const smallPulse = "field { pulse(t) = peak*sin2(t, T)*cos(w0*(t - T/2)); waist = s*width; focus = s^2*place }\n"

// Heyl et al., Optica 3, 75 (2016).
func TestAGasObeysTheScalingLaw(t *testing.T) {
	near(t, "the yield of a beam three times as wide", photons(t, fromText(t, smallGas+smallPulse, "s = 3")), 9*photons(t, fromText(t, smallGas+smallPulse)), 1e-6)
}

// withKnobs makes knobs of some of smallGas's names.
func withKnobs(text string, names ...string) string {
	for _, name := range names {
		before, rest, _ := strings.Cut(text, " "+name+" = ")
		value := rest[:strings.IndexAny(rest, ";\n")]
		text = before + "\nknob " + name + " { guess = " + value + " }\n" + strings.TrimPrefix(rest[len(value):], ";")
	}
	return text
}

func TestTheGradientThroughAGas(t *testing.T) {
	const beam = "; waist = width; focus = place }\n"
	const onAxis = "track { operator = projector(basis(1)); weight = 1 }\nboundary { kappa = 1e4 }\n"
	for name, text := range map[string]string{
		"knobs": withKnobs(smallGas, "fill", "L", "place", "width", "peak", "alpha", "angle", "rise", "band") + smallPulse,
		"a free field beside a second colour": smallGas + "field a { filter(w) = 1e3*rect(w, 0.5*w0, 1.5*w0); guess_pulse(t) = peak*sin2(t, T)*cos(w0*t)" + beam +
			"field b { pulse(t) = 0.01*sin2(t, T)*cos(2*w0*t); waist = 20 um }\n" + onAxis,
		"a mask": smallGas + "knob chirp { guess = 300 }\nfield { laser(w) = gauss(w, w0, 0.25*w0); peak = 0.05; mask(w) = exp(1i*chirp*(w - w0)^2)" + beam,
		"the atom on the axis, between two stations": withKnobs(strings.Replace(smallGas, "fill = 1", "fill = 0.02", 1), "place", "peak") + smallPulse + onAxis,
		"shots": withKnobs(strings.Replace(smallGas, "fill/s^2", "shot*fill", 1), "fill", "peak") + smallPulse + "ensemble shot { values = [0.5, 1.5] }\n" + onAxis,
		"a mixture that decays, with a knob in its dipole": withKnobs(smallGas, "peak") + smallPulse +
			"ensemble n { values = [0, 1]; weight(x) = 3 - 2*x; average = signals }\npsi0 = basis(n)\nknob loss { guess = 1e-3 }\ndecay { operator = annihilate(2); rate = loss }\n",
	} {
		t.Run(name, func(t *testing.T) {
			p := fromText(t, text)
			s := p.NewScorer()
			y := s.Vector(p.Guess())
			_, gradient, err := s.Score(t.Context(), y)
			check(t, err)
			for k := range y {
				const h = 1e-5
				at := func(step float64) float64 {
					moved := slices.Clone(y)
					moved[k] += step
					return must(s.objective.Score(t.Context(), s.variables.Unknowns(moved), false))(t).J()
				}
				if want := (at(h) - at(-h)) / (2 * h); !(math.Abs(gradient[k]-want) <= 2e-6*math.Abs(want)+1e-7*floats.Norm(gradient, 2)) || want == 0 {
					t.Errorf("the slope by unknown %d is %.9g, and the difference %.9g", k, gradient[k], want)
				}
			}
		})
	}
}

func TestShotsOfAGasAreAveraged(t *testing.T) {
	text := strings.Replace(smallGas, "fill/s^2", "shot*fill", 1) + smallPulse
	thin, dense := photons(t, fromText(t, text+"shot = 0.8")), photons(t, fromText(t, text+"shot = 1.2"))
	near(t, "the mean yield", photons(t, fromText(t, text+"ensemble shot { values = [0.8, 1.2] }")), (thin+dense)/2, 2e-3)
}

// Without a plasma that atom is at the focus, or at the end of the gas that is nearest to it.
func TestOtherBlocksSeeTheAtomWhereTheDriverIsStrongest(t *testing.T) {
	const atom = "w0 = 0.057; H0 = diag(0, w0); mu = sigma_x; T = 3000; final { state = basis(1) }\nsolve { steps = 400 }\n"
	const pulse = "field { pulse(t) = size*1e-4*sin2(t, T)*cos(w0*t)"
	for focus, size := range map[string]string{"0.37 mm": "1", "-3 mm": "1/sqrt(1 + (2 mm/(w0*(30 um)^2/2/137.036))^2)"} {
		alone := fromText(t, atom+pulse+" }\nsize = "+size)
		inGas := fromText(t, atom+pulse+"; waist = 30 um; focus = "+focus+" }\nsize = 1\ngas { from = -1 mm; to = 1 mm; density = 1e15 cm^-3; polarizability = 0 }")
		near(t, "the excitation", score(t, inGas, inGas.Guess()).J, score(t, alone, alone.Guess()).J, 1e-4)
	}
}

func TestVerificationChecksRingsAndSlices(t *testing.T) {
	for setting, failed := range map[string][]string{"gas.electrons = 1": nil, "gas.rings = 2": {"rings"}, "gas.slices = 2": {"slices"}} {
		p := gasStudy(t, "third", setting)
		var found []string
		for _, c := range must(p.Verify(t.Context(), p.Guess(), score(t, p, p.Guess()), 1))(t).All() {
			if c.Failed() && c.Enlargement()["gas."+c.Name] > 2 || c.Missing() {
				found = append(found, c.Name)
			}
		}
		if !slices.Equal(found, failed) {
			t.Errorf("with %s the checks %v fail, and %v should", setting, found, failed)
		}
	}
}

func TestAFoilsTransmission(t *testing.T) {
	at := func(call string) float64 {
		q := fromText(t, planeWave+"\nx = "+call)
		return must(q.Real(lower(t, "test.hgc", planeWave+"\nx = "+call).Defs["x"].Body))(t)
	}
	// f2 is 0.179 at 30.7 eV, and aluminium has 6.02e22 atoms in a cm³.
	near(t, "aluminium", at(`transmission("Al", 200 nm, 30.7 eV)`), math.Exp(-2*2.818e-13*1239.84e-7/30.7*0.179*6.024e22*200e-7), 2e-3)
	for _, opaque := range []string{`"Al", 200 nm, 1.55 eV`, `"Al", 200 nm, 90 eV`, `"Zr", 200 nm, 35 eV`, `"In", 200 nm, 40 eV`, `"Sn", 200 nm, 50 eV`} {
		if share := at("transmission(" + opaque + ")"); share > 0.01 {
			t.Errorf("transmission(%s) is %g", opaque, share)
		}
	}
}

func TestMistakesInAGas(t *testing.T) {
	const text = `H0 = diag(0, 0.5); mu = sigma_x; T = 1000
gas { species = "Ar"; from = 0; to = 1 mm; pressure = 10 mbar }
field { pulse(t) = 0.003*sin2(t, T)*cos(0.057*t); waist = 50 um }
emission { power = true; filter(w) = rect(w, 0.9, 1) }
`
	for _, c := range [][3]string{
		{"10 mbar", "-10 mbar", "2:44: the pressure cannot be negative"},
		{"10 mbar", "10", "2:44: the gas has 7.27e+28 atoms in a cm³"},
		{"pressure = 10 mbar", "density(z) = 1e18 cm^-3*sqrt(z/(1 mm) - 0.5)", "2:44: the density must be real"},
		{"; pressure = 10 mbar", "", "2:1: the gas block needs density or pressure"},
		{"to = 1 mm", "to = -1 mm", "2:33: the gas must end after it begins"},
		{`"Ar"`, `"N2"`, `2:7: there are no data for a gas of "N2"`},
		{`"Ar"`, `18`, "2:7: the species must be a text"},
		{`species = "Ar"`, "electrons = 2", "2:1: the gas block needs species or polarizability"},
		{`species = "Ar"`, "polarizability = 11 - 1i", "2:7: the polarizability would amplify"},
		{`species = "Ar"`, "ionization(e) = -e; polarizability = 0", "2:7: the rate of ionization cannot be negative"},
		{"; waist = 50 um", "", "3:1: a field in a gas needs a waist"},
		{"50 um", "50", "3:51: waist must be between"},
		{"0.003*", "0*", "2:1: the gas needs a driver"},
		{"power = true; ", "", "4:1: an emission from a gas counts photons"},
		{"power", "operator = sigma_z; power", "4:12: an emission from a gas must say what its operator is"},
		{"power", "aperture = 3; power", "4:12: aperture must be above 0"},
		{"rect(w, 0.9, 1)", `rect(w, 0.9, 1)*transmission("Au", 1 nm, w)`, `4:67: there are no data for a foil of "Au"`},
		{"gas {", "# {", "3:51: waist is for a problem with a gas"},
		{"emission", "gate { matrix = sigma_x }; emission", "4:1: a gate cannot stand beside a gas"},
		{"emission", "field y { operator = sigma_y; pulse = 0; waist = 1 mm }; emission", "4:11: the beams in a gas have one polarization"},
		{"10 mbar }", "x*10 mbar }; ensemble x { values = [1, 2]; average = signals }", "2:44: pressure cannot depend on x"},
		{"50 um", "1 um", "3:51: the beam is not paraxial"},
		{"0.9, 1", "0.15, 0.2", "4:1: the band of the emission lies between 3.1 eV and 11.6 eV"},
		{"0.9, 1", "0.5, 0.6", "4:1: the band of the emission lies among the lines of Ar"},
	} {
		source, notes := lang.Parse("", func(string) ([]byte, error) { return []byte(strings.Replace(text, c[0], c[1], 1)), nil })
		check(t, notes.Err())
		program, notes := source.Lower(nil)
		if notes.Err() == nil {
			_, notes = Build(t.Context(), program, plainFiles{})
		}
		var found []string
		for _, d := range notes {
			found = append(found, fmt.Sprintf("%d:%d: %s", d.Pos.Line, d.Pos.Column, d.Message))
		}
		if !slices.ContainsFunc(found, func(s string) bool { return strings.HasPrefix(s, c[2]) }) {
			t.Errorf("with %s there is %q, and not %q", c[1], found, c[2])
		}
	}
}

func TestWarningsOfADriver(t *testing.T) {
	for want, sets := range map[string][]string{
		"":              nil,
		"self-focusing": {"s = 30", "fill = 2000", "L = 1 um"},
		"delays":        {"fill = 100", "peak = 0.005"},
	} {
		p := fromText(t, smallGas+smallPulse, sets...)
		if got := strings.Join(must(p.Observe(t.Context(), p.Guess(), 96, true))(t).Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("with %v the warnings are %q, and should tell of %q", sets, got, want)
		}
	}
}

func BenchmarkGas(b *testing.B) {
	p := gasStudy(b, "jet")
	o := must(p.j.WithSteps(score(b, p, p.Guess()).Steps))(b)
	for name, gradient := range map[string]bool{"score": false, "gradient": true} {
		b.Run(name, func(b *testing.B) {
			for u := p.Guess(); b.Loop(); u[0][0] *= 1.0001 {
				if must(o.Score(b.Context(), u, gradient))(b); gradient {
					must(o.Gradient(b.Context()))(b)
				}
			}
		})
	}
}
