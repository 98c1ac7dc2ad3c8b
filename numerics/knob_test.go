package numerics

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/lang"
	"hgc/stdlib"
)

// formulaFields returns knobs, and a pulse and a laser field that share some, for a T near 5.
func formulaFields(seed uint64, operators ...string) string {
	d := &drafter{Rand: rand.New(rand.NewPCG(seed, 13))}
	d.line("knob ka { low = 0.1; high = 1.2; guess = ? }\nknob kb { guess = -?; scale = pi }\nknob kc { guess = ? }")
	d.line(fmt.Sprintf("knob kf { from = 1; to = 4*?; points = %d; guess(x) = 0.3*sin(?*x); scale = 0.5 }", 2+d.IntN(9)))
	d.line("potential(t) = kc*sin2(t, T)*sin(2*?*t + kb)")
	d.line("field drive { operator = ", d.pick(operators...), "; pulse(t) = 0.3*", d.pick(
		"ka*gauss(t, T*kc/2, ?)*cos(2*t + kb)",
		"sin2(t, T*(0.5 + ka/3))*cos(kc*t^2/4 + kb)",
		"kf(t)*ka + kc*sin(kb*t)",
		"derivative(potential, t)*sqrt(ka)",
		"step(t - ?)*tanh(kf(t - kc) + kb)*ka",
		"re(ka*exp(1i*(kb + kf(t))))*flat_top(t, T, kc)",
	), " }")
	d.line("field light { operator = ", d.pick(operators...), "; laser(w) = ", d.pick("gauss(w, 3*?, ?)", "gauss(w, 2 + kc, 0.5 + ka/2)", "rect(w, 1, 3)*exp(1i*w)"),
		"; peak = 0.3*", d.pick("?", "ka"), "; mask(w) = ", d.pick("exp(1i*kf(w))", "(1 + kf(w))*exp(1i*kb*w)", "cos(kc*w + kf(w))*exp(1i*kb*(w - 2)^2)"), " }")
	return d.String()
}

// checkSlopes compares the derivative by each knob with a difference, and the whole gradient along a random direction.
func checkSlopes(t *testing.T, p *Problem, steps int) {
	t.Helper()
	checkGradient(t, p, steps)
	o, last := must(p.j.WithSteps(steps))(t), len(p.guess)-1
	must(o.Score(t.Context(), p.Guess(), true))(t)
	g := must(o.Gradient(t.Context()))(t)[last]
	const h = 1e-4
	for i := range g {
		value := func(step float64) float64 {
			u := p.Guess()
			u[last][i] += step * h
			return must(o.Score(t.Context(), u, false))(t).J()
		}
		want := (8*(value(1)-value(-1)) - value(2) + value(-2)) / (12 * h)
		if !(math.Abs(g[i]-want) <= 1e-6*floats.Norm(g, 2)+1e-10) {
			t.Errorf("the slope by value %d is %.10g, and by differences %.10g", i, g[i], want)
		}
	}
}

func TestRandomGradientsWithEveryKindOfField(t *testing.T) {
	forRandomProblems(t, func(t *testing.T, text string, seed uint64) {
		operators := []string{"A", "B"}
		if seed%2 == 0 {
			operators = []string{"X", "tanh(X)"}
		}
		text += formulaFields(seed, operators...) +
			"emission seen { operator = " + operators[0] + "; power = true; window(t) = sin2(t, T); filter(w) = gauss(w, 2, 0.5); reward(y) = 0.1*log(y) }\n"
		checkSlopes(t, fromText(t, text), 23+int(seed))
	})
}

// The values are those of an independent propagation in Python.
func TestGuessesOfKnobs(t *testing.T) {
	for _, c := range []struct {
		name string
		want float64
	}{{"twocolour", 1.2099754e-4}, {"shaper", -5.7603615}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p := example(t, c.name)
			near(t, "J", score(t, p, p.Guess()).J, c.want, 2e-5)
		})
	}
}

func TestTwoColoursClimbFast(t *testing.T) {
	t.Parallel()
	s := searchFromGuess(t, example(t, "twocolour"))
	climb(t, s, func(p Progress) bool { return s.Score().J > 2.9e-4 || p.Evaluations > 60 })
	t.Logf("%d evaluations", s.Progress().Evaluations)
	if s.Score().J < 2.9e-4 || s.Progress().Evaluations > 60 {
		t.Errorf("J = %g after %d evaluations", s.Score().J, s.Progress().Evaluations)
	}
}

const qubit = "H0 = diag(0, 0)\nmu = sigma_x\npsi0 = basis(0)\nT = 10\nfinal { state = basis(1) }\n"

// Without a splitting the transfer is sin² of the pulse's area.
func TestKnobsFindAPiPulse(t *testing.T) {
	const pulse = "field { pulse(t) = a*sin2(t, T) }\n"
	for name, c := range map[string]struct {
		text string
		area float64
	}{
		"free":     {"knob a { guess = 0.1 }\n" + pulse, math.Pi / 2},
		"bounded":  {"knob a { low = 0; high = 0.2 }\n" + pulse, 1},
		"limited":  {"knob a { guess = 0.1 }\nfield { pulse(t) = a*sin2(t, T); limit = 0.24 }", 1.2},
		"too high": {"knob a { guess = 0.3 }\nfield { pulse(t) = a*sin2(t, T); limit = 0.24 }", 1.2},
		"from 0":   {"knob a { guess = 0; scale = 0.3 }\n" + pulse, math.Pi / 2},
		"duration": {"knob d { low = 1; high = 8; guess = 3 }\nfield { pulse(t) = 0.3*sin2(t, d) }", 1.2},
		"function": {"knob f { from = 0; to = T; points = 5; low = 0; high = 0.1 }\nfield { pulse(t) = f(t) }", 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := searchFromGuess(t, fromText(t, qubit+c.text))
			if outcome := climb(t, s, iterations(100)); outcome != Converged {
				t.Errorf("the search ends with outcome %d", outcome)
			}
			near(t, "J", s.Score().J, math.Pow(math.Sin(c.area), 2), 2e-4)
		})
	}
}

// A flat phase gives the highest peak of all, so the peak has no slope there.
func TestAFlatPhaseIsBentToMeetALimit(t *testing.T) {
	p := fromText(t, qubit+"knob f { from = 3; to = 9; points = 6; guess = 0; scale = pi }\n"+
		"field { laser(w) = gauss(w, 6, 1.2); peak = 1; mask(w) = exp(1i*f(w)); limit = 0.7 }")
	if peak := searchFromGuess(t, p).Score().PeakField; peak > 0.7*(1+1e-4) {
		t.Errorf("the peak is %g", peak)
	}
}

func TestSensitivityIsTheFallOfJ(t *testing.T) {
	p := fromText(t, qubit+"knob a { guess = pi/10; scale = 2 }\nfield { pulse(t) = a*sin2(t, T) }")
	knobs := must(p.Sensitivities(t.Context(), p.Guess(), 100))(t)
	near(t, "the fall", *knobs[0].Fall, math.Pow(math.Sin(0.02*5), 2), 1e-6)
}

const chirped = `H0 = diag(0, 1.5 eV)
mu = sigma_x
T = 300 fs
w0 = photon(800 nm)
knob gdd { guess = 200*(1 fs)^2; scale = 100*(1 fs)^2 }
knob tod { guess = 0; scale = 1000*(1 fs)^3 }
field { laser(w) = gauss(w, w0, 1/(10 fs)); peak = 1e-3; mask(w) = 0.5*exp(1i*(gdd/2*(w - w0)^2 + tod/6*(w - w0)^3)) }
final { state = basis(1) }
`

// A chirped Gaussian is known in closed form.
func TestLaserAndItsMask(t *testing.T) {
	const fs = stdlib.Femtosecond
	p := fromText(t, chirped)
	pulse, w0, q := p.Pulse(p.Guess()), stdlib.Wavelength(800*stdlib.Nanometre), complex(100*fs*fs, -200*fs*fs)
	for i, at := range pulse.X {
		x := complex(at-150*fs, 0)
		if want := real(0.5e-3 * 10 * fs / cmplx.Sqrt(q) * cmplx.Exp(-x*x/(2*q)-complex(0, w0)*x)); math.Abs(pulse.Y[0][i]-want) > 1e-11 {
			t.Fatalf("ε(%g) = %g, want %g", at, pulse.Y[0][i], want)
		}
	}
	m, shortest := p.Masks(p.Guess())[0], 20*math.Sqrt(math.Ln2)
	near(t, "the centre", m.Centre, w0, 1e-6)
	near(t, "the transmission", m.Transmission, 0.25, 1e-9)
	near(t, "the transform limit", m.Shortest, shortest, 2e-3)
	near(t, "the duration", m.Duration, shortest*math.Sqrt(5), 2e-3)
	for j, w := range m.Omega {
		if want := 100 * fs * fs * (w - w0) * (w - w0); math.Abs(m.Phase[j]-want) > 1e-9 {
			t.Fatalf("the phase at %g is %g, want %g", w, m.Phase[j], want)
		}
	}
	p = fromText(t, chirped, "tod=-3000*(1 fs)^3")
	m, knob := p.Masks(p.Guess())[0], p.Knobs(p.Guess())[0]
	near(t, "the GDD", m.GDD, 200, 1e-5)
	near(t, "the TOD", m.TOD, -3000, 1e-5)
	near(t, "the knob in "+knob.Unit.Name, knob.Unit.Of(knob.Values[0]), 200, 1e-9)
}

func TestLightThatIsCutOffIsTold(t *testing.T) {
	for set, told := range map[string]bool{"knob.gdd.guess=200*(1 fs)^2": false, "knob.gdd.guess=900*(1 fs)^2": true} {
		p := fromText(t, chirped, set)
		if got := p.Cautions(p.Guess()); (got != nil) != told {
			t.Errorf("%s: %q", set, got)
		}
	}
}

func TestCutoffOfASteadyWave(t *testing.T) {
	p := example(t, "twocolour", "field.pulse(t)=0.05*sin(w0*t)")
	h, w0 := must(p.Observe(t.Context(), p.Guess(), 2000, true))(t).Harmonics, stdlib.Wavelength(800*stdlib.Nanometre)
	energies, _, err := p.j.Levels(1)
	check(t, err)
	near(t, "the fundamental", h.Fundamental, w0, 0.01)
	near(t, "the return energy", h.Cutoff+energies[0], 3.1731*0.05*0.05/(4*w0*w0), 1e-3)
}

// A weak pulse far below resonance is emitted as it came.
func TestBurstHasTheWidthOfItsLight(t *testing.T) {
	p := fromText(t, "H0 = diag(0, 30)\nmu = sigma_x\nT = 60\nfield { pulse(t) = 0.01*gauss(t, 25, 3)*cos(2*t) }\n"+
		"emission { power = true; filter(w) = rect(w, 0.2, 4); window(t) = gauss(t, 25, 1) }")
	b := must(p.Observe(t.Context(), p.Guess(), 4000, false))(t).Bursts[0]
	near(t, "the time", b.Time, 25, 1e-3)
	near(t, "the width", b.Width, 6*math.Sqrt(math.Ln2), 2e-3)
	near(t, "the share", b.Share, math.Erf(2*math.Sqrt(math.Ln2)), 2e-3)
}

func TestKnobsAreCarriedByName(t *testing.T) {
	const text = qubit + "knob a { guess = 1 }\nknob f { from = 0; to = T; points = 3; guess = 0 }\nfield { pulse(t) = a*f(t) }"
	p := fromText(t, text, "knob.f.points=5")
	field, notices := p.WithKnobs(p.Guess(), []KnobValue{{Name: "f", Points: []float64{0, 5, 10}, Values: []float64{1, 2, 3}}})
	if want := []float64{1, 1, 1.5, 2, 2.5, 3}; !floats.EqualApprox(field[0], want, 1e-12) || len(notices) != 1 {
		t.Errorf("the knobs are %v, want %v; with the notices %q", field[0], want, notices)
	}
	for n := 2; n < 6; n++ {
		bounded := fromText(t, text, "knob.f.low=-0.1", "knob.f.high=0.2")
		if f := bounded.Knobs(bounded.Start(n))[1].Values; slices.Min(f) < -0.1 || slices.Max(f) > 0.2 || f[0] == f[1] {
			t.Errorf("start %d has the values %v", n, f)
		}
	}
}

func TestMistakesWithKnobs(t *testing.T) {
	const a, pulse = "knob a { guess = 3 }\n", "field { pulse(t) = a*sin2(t, T) }\n"
	for text, want := range map[string]string{
		a + pulse + "solve { tolerance = a/100 }":                            "hgc sweep",
		a + pulse + "b = 2*a\nfield f { filter(w) = 1; cutoff = b }":         "through b",
		"knob a { low = 2; high = 1 }\n" + pulse:                             "wrong order",
		"knob a { low = 0; high = 1; guess = 2 }\n" + pulse:                  "outside its bounds",
		"knob a { low = 0 }\n" + pulse:                                       "needs a guess",
		"knob a { guess = 1; scale = 0 }\n" + pulse:                          "positive",
		"knob a { from = 0; to = 1; guess = 1 }\n" + pulse:                   "all of from, to and points",
		"knob { guess = 1 }\nfield { pulse(t) = 1 }":                         "needs the name",
		a + "knob b { guess = 1 }\n" + pulse:                                 "nothing uses knob b",
		a + "field { pulse(t) = a; filter(w) = 1 }":                          "not both",
		a + "field { pulse(t) = a; zero_area = true }":                       "is for a field with a filter",
		a + "field { laser(w) = gauss(w, a, 1) }":                            "needs peak",
		a + "field { laser(w) = 1; peak = a }":                               "does not die away",
		a + "field { pulse(t) = step(t - a) }":                               "no slope",
		a + "field { pulse(t) = a*rect(t, 1, a) }":                           "jumps at t = 3",
		a + "field { pulse(t) = floor(a)*t }":                                "no slope",
		a + "field { laser(w) = gauss(w, 3, 1); peak = a; mask(w) = w > a }": "jumps at ω = 3",
		a + "field { pulse(t) = exp(1i*a*t) }":                               "must be real",
		a + "field { pulse(t) = sqrt(a)/t }":                                 "not finite",
		a + pulse + "solve { method = relaxation }":                          "only for fields with a filter",
		"knob a { low = 1 fs; high = 2 fs; guess = 3 fs }\n" + pulse:         "is 3 fs, outside its bounds, 1 fs to 2 fs",
		"knob f { from = 750 nm; to = 850 nm; points = 3; guess = 0 }\nfield { laser(w) = gauss(w, 3, 1); peak = 1; mask = f }": "photon(850 nm)",
		"field { pulse(t) = 2; limit = 1 }":                               "above its limit",
		"knob a { low = 2; high = 3 }\nfield { pulse(t) = a; limit = 1 }": "no knobs near the guess",
	} {
		source, notes := lang.Parse("test.hgc", func(string) ([]byte, error) { return []byte(qubit + text), nil })
		check(t, notes.Err())
		program, notes := source.Lower(nil)
		if notes.Err() == nil {
			_, notes = Build(t.Context(), program, plainFiles{})
		}
		if err := notes.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "test.hgc:") {
			t.Errorf("%s\ngives %v, want %q", text, err, want)
		}
	}
}

// BenchmarkKnobs shows that a gradient costs the same for any number of knobs.
func BenchmarkKnobs(b *testing.B) {
	for _, points := range []int{10, 200} {
		b.Run(fmt.Sprint("points=", points), func(b *testing.B) {
			p := example(b, "shaper", fmt.Sprint("knob.phase.points=", points), "knob.phase.guess(w)=1e4*(w - w0)^2")
			timeEvaluation(b, p, p.Guess())
		})
	}
}

func TestAMaskIsListedWhereTheLaserHasLight(t *testing.T) {
	p := fromText(t, qubit+"field { laser(w) = gauss(w, 3, 0.3) + gauss(w, 9, 0.3); peak = 0.1 }")
	laser := p.Datasets(p.Guess()).Get("mask").Variable("laser").Values
	if least := slices.Min(laser); least < 1e-3 || least > 1.2e-3 {
		t.Errorf("the faintest row has %g of the peak", least)
	}
}
