package control_test

import (
	"encoding/json"
	"math"
	"regexp"
	"testing"

	"hgc/numerics"
	"hgc/numerics/internal/control"
)

func TestAKnobAtZeroTakesItsScaleFromItsEffect(t *testing.T) {
	const system = "H0 = diag(0, 5 GHz)\nmu = sigma_x\nT = 100 ns\nfinal { state = basis(1) }\nw0 = 5 GHz\n"
	for _, c := range []struct {
		text string
		want map[string]float64 // in the knob's unit
	}{
		{"knob d { guess = 0 MHz }\nfield { pulse(t) = 5 MHz*cos((w0 + d)*t) }", map[string]float64{"d": 1}},
		{"knob d { guess = 0 }\nfield { pulse(t) = 5 MHz*cos((w0 + d)*t) }", map[string]float64{"d": 1e-10}},
		{"knob d { guess = 0 ps; low = 0 }\nfield { pulse(t) = 5 MHz*gauss(t, T/2 + d, 10 ns) }", map[string]float64{"d": 1e4}},
		{"knob p { guess = 0 }\nfield { pulse(t) = 5 MHz*(1 + 0.001*cos(w0*t + p)) }", map[string]float64{"p": 1}},
		{"knob p { guess = 0 }\nknob a { guess = 0 GHz }\nfield { pulse(t) = a*cos(w0*t + p) }", map[string]float64{"a": 0.01, "p": 1}},
		{"knob p { from = 0.9*w0; to = 1.1*w0; points = 9; guess = 0 }\nknob g { guess = 0 }\n" +
			"field { laser(w) = gauss(w, w0, 0.02*w0); mask(w) = exp(1i*(p(w) + g*(w - w0)^2)); peak = 1 MHz }", map[string]float64{"p": 1, "g": 1e15}},
		{"knob a { guess = 0; scale = 3 }\nknob b { guess = 2 }\nknob c { low = -2; high = 2 }\nfield { pulse = 1 MHz*(a + b + c) }",
			map[string]float64{"a": 3, "b": 2, "c": 4}},
	} {
		s, guess := build(t, system+c.text)
		for _, k := range s.Knobs().Values(guess) {
			if got := k.Unit.Of(k.Scale); math.Abs(got/c.want[k.Name]-1) > 1e-9 {
				t.Errorf("%s\nthe scale of %s is %g, and should be %g", c.text, k.Name, got, c.want[k.Name])
			}
		}
	}
}

const drag = `a = annihilate(4)
H0 = -0.25 GHz/2*dagger(a)^2*a^2
T = 10 ns
knob amp { guess = 0.1 GHz }
knob beta { guess = 0 ns }
env(t) = amp*sin2(t, T)
field x { operator = (a + dagger(a))/2; pulse(t) = env(t) }
field y { operator = 1i*(dagger(a) - a)/2; pulse(t) = beta*derivative(env, t) }
gate { matrix = sigma_x }`

func TestASearchTurnsAKnobThatStartsAtZero(t *testing.T) {
	p, s := solve(t, drag)
	if j := s.Score().J; math.Abs(j-0.999975) > 2e-6 {
		t.Errorf("J is %.7f, and should be 0.999975", j)
	}

	// A search that was saved without its scales counted such a knob in atomic units.
	saved, err := json.Marshal(s.State())
	if err != nil {
		t.Fatal(err)
	}
	beta := func(u control.Unknowns) float64 { return p.Knobs(u)[1].Values[0] }
	for text, want := range map[string]float64{
		string(saved): beta(s.Field()),
		regexp.MustCompile(`,"scales":\{.*?\}`).ReplaceAllString(string(saved), ""): beta(s.Field()) / p.Knobs(s.Field())[1].Scale,
	} {
		var state numerics.SearchState
		if err := json.Unmarshal([]byte(text), &state); err != nil {
			t.Fatal(err)
		}
		resumed, err := p.ResumeSearch(state)
		if err != nil {
			t.Fatal(err)
		}
		if got := beta(resumed.Field()); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("beta resumes at %g, and should at %g", got, want)
		}
		resumed.GoGlobal()
		if again, err := p.RestoreSearch(resumed.Save()); err != nil || beta(again.Field()) != beta(resumed.Field()) {
			t.Errorf("the global search does not resume at beta = %g (%v)", want, err)
		}
	}
}
