package numerics

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
)

func buildWithSets(t *testing.T, text string, sets ...string) (*Problem, ir.Diagnostics) {
	t.Helper()
	source, notes := lang.Parse("p.hgc", func(string) ([]byte, error) { return []byte(text), nil })
	if notes.Err() != nil {
		t.Fatalf("%v\nin\n%s", notes, text)
	}
	program, notes := source.Lower(sets)
	if program == nil {
		return nil, notes
	}
	p, more := Build(t.Context(), program, plainFiles{})
	return p, append(notes, more...)
}

// parameterCases have a knob k in each kind of place.
func parameterCases() (cases []string) {
	const (
		system = "H0 = diag(0, 1, 2.1)\nmu = annihilate(3) + dagger(annihilate(3))\n"
		field  = "field { pulse(t) = 0.1*sin2(t, T)*cos(t) }\n"
		goal   = "final { state = basis(1) }\n"
		line   = "grid { from = -12; to = 12; points = 48 }\nmu = X\n" + field
	)
	return []string{
		strings.Replace(system, "1,", "1 + k/5,", 1) + field + goal,
		strings.Replace(system, "1,", "1 + k/5,", 1) + "field { pulse(t) = k/5*cos(t) }\n" + goal,
		system + "field { operator = (1 + k)*mu; filter(w) = gauss(w, 1, 0.2); guess(w) = 0.1*gauss(w, 1, 0.1) }\nboundary { kappa = 1 }\n" + goal,
		system + "field { operator = mu + k*H0; pulse(t) = 0.1*cos(t) }\n" + goal,
		system + "field { filter(w) = gauss(w, 0.7 + k, 0.3); guess_pulse(t) = 0.1*sin2(t, T)*cos(t) }\n" + goal,
		system + field + "psi0 = [1, k, 0]\n" + goal,
		system + field + "final { state = [k, 1, 0] }",
		system + field + "final { state = basis(1); reward(p) = -(p - k)^2 }",
		system + field + "gate { matrix = [[0, 1], [exp(1i*k), 0]] }",
		system + field + goal + "decay { operator = annihilate(3); rate = k/10 }",
		system + field + goal + "decay { operator = annihilate(3); rate(t) = k*t/T/10 }",
		system + field + "emission { filter(w) = gauss(w, 0.8 + k, 0.3); window(t) = gauss(t, T/2, 10*k) }",
		system + field + "track { operator = H0; weight(t) = gauss(t, 30*k, 4) }",
		system + field + "track { operator(t) = H0*cos(t/9); weight(t) = gauss(t, 30*k, 4) }",
		system + field + goal + "forbidden { operator = H0; gamma = k }\nboundary { kappa = k }",
		system + "ensemble s { values = [0.8, 1.1] }\nfield { operator = k*s*mu; pulse(t) = 0.3*cos(t) }\n" + goal,
		system + "ensemble s { values = [0.8, 1.1] }\nfield { operator = (k + s)*mu; pulse(t) = 0.1*cos(t) }\n" + goal,
		system + "ensemble s { from = 0.5; to = 1 + k; points = 3; weight(x) = exp(-k*x) }\nfield { operator = s*mu; pulse(t) = 0.1*cos(t) }\n" + goal,
		line + "H0 = P^2/2 + (0.2 + k)*X^2\nfinal { state = eigenstate(1) }",
		line + "H0 = P^2/2 + (0.2 + k)*X^2\npsi0 = eigenstate(0) + eigenstate(1) + eigenstate(3)\nfinal { operator = X }",
		line + "H0 = P^2/(2 + k) + X^2/2 + k*X^4/100\ngate { matrix = [[1, 1], [1, -1]]/sqrt(2) }",
		line + "H0 = P^2/2\npsi0 = wave(f)\nf(x) = gauss(x, 0, 1)\nabsorber { width = 4 + k }\nfinal { operator = gauss(X, 0, 9) }",
		"sphere { radius = 20; points = 20; l_max = 2 }\nH0 = P^2/2 - (1 + k)/R\nmu = Z\n" + field + "final { state = orbital(2, 1) }",
	}
}

// J and its gradient at a knob's value must be those of the problem in which that is a plain number.
func TestAKnobMayStandAnywhere(t *testing.T) {
	const steps, at, h = 120, 0.3, 1e-4
	for _, text := range parameterCases() {
		text = "T = 20\nknob k { guess = 0.25; low = 0; high = 1 }\n" + text
		p, notes := buildWithSets(t, text)
		if p == nil {
			t.Errorf("%v\nin\n%s", notes, text)
			continue
		}
		field, _ := p.WithKnobs(p.Guess(), []KnobValue{{Name: "k", Values: []float64{at}}})
		plain := func(k float64) float64 {
			fixed, notes := buildWithSets(t, text, "k="+strconv.FormatFloat(k, 'g', -1, 64))
			if fixed == nil {
				t.Fatalf("%v\nin\n%s", notes, text)
			}
			return must(must(fixed.j.WithSteps(steps))(t).Score(t.Context(), fixed.j.Controls.Crop(field), false))(t).J()
		}
		o := must(p.j.WithSteps(steps))(t)
		must(o.Score(t.Context(), p.Guess(), true))(t)
		j := must(o.Score(t.Context(), field, true))(t).J()
		gradient := must(o.Gradient(t.Context()))(t)
		got, want := gradient[len(gradient)-1][0], (plain(at+h)-plain(at-h))/(2*h)
		if math.Abs(j-plain(at)) > 1e-9*math.Abs(j) || !(math.Abs(got-want) < 1e-5*math.Abs(want)) {
			t.Errorf("%s\nJ is %.12g with a slope of %.9g, and should be %.12g with %.9g", text, j, got, plain(at), want)
		}
	}
}

// A knob at 0 may switch its block off, which is no mistake, and must not hide the slope.
func TestAKnobMayStartWhereItsBlockIsIdle(t *testing.T) {
	const rest = "H0 = diag(0, 1)\nT = 20\nknob k { guess = 0; low = 0 }\nfield { operator = sigma_x; pulse(t) = 0.1*cos(t) }\nfinal { state = basis(1) }\n"
	for _, text := range []string{
		"field more { operator = k*sigma_x; pulse(t) = 0.1*cos(t) }",
		"decay { operator = sigma_z; rate = k }",
		"forbidden { operator = k*H0 }",
		"track { operator = H0; weight = k }",
		"final more { operator = H0; reward(p) = k*p }",
	} {
		p, notes := buildWithSets(t, rest+text)
		if p == nil || len(notes) > 0 {
			t.Errorf("%s\ngives %v", text, notes)
			continue
		}
		o := must(p.j.WithSteps(120))(t)
		beside := must(o.Score(t.Context(), Field{{1e-7}}, false))(t).J()
		want := (beside - must(o.Score(t.Context(), p.Guess(), true))(t).J()) / 1e-7
		if got := must(o.Gradient(t.Context()))(t)[0][0]; !(math.Abs(got-want) < 1e-4*math.Abs(want)) {
			t.Errorf("%s\nthe slope is %g, and should be %g", text, got, want)
		}
	}
}

func TestAKnobInTheSystemIsFoundAndShown(t *testing.T) {
	for _, c := range []struct {
		text     string
		j, value float64 // of the first knob
	}{
		{`H0 = diag(0, 13, 31, 54)*1 MHz
		  T = 50 ns
		  knob p1 { low = -pi; high = pi }
		  knob p2 { low = -pi; high = pi }
		  field { operator = diag(0, 0, 0, 1); pulse = 0 }
		  gate { matrix = kron(diag(1, exp(1i*p1)), diag(1, exp(1i*p2)))*diag(1, 1, 1, -1) }`, 1, 2 * math.Pi * (2 - 1.55)},
		// The resonance lies nine powers of ten below an atomic unit.
		{`knob d { guess = 0 }
		  H0 = (d - 2e-9)*sigma_z
		  psi0 = basis(0)
		  T = 5e8
		  field { operator = sigma_x; pulse = pi/2/T }
		  final { state = basis(1) }`, 1, 2e-9},
		// The best rate is 0, below which the problem has no value.
		{`knob r { guess = 0.01; low = 0 }
		  H0 = 0*sigma_z
		  psi0 = basis(0)
		  T = 10
		  field { operator = sigma_x; pulse = pi/2/T }
		  decay { operator = sigma_z; rate = r }
		  final { state = basis(1) }`, 1, 0},
	} {
		p, notes := buildWithSets(t, c.text)
		if p == nil {
			t.Fatal(notes)
		}
		s := must(p.NewSearch(t.Context(), p.Guess()))(t)
		for outcome := Accepted; outcome != Converged && outcome != Stalled; {
			outcome = must(s.Step(t.Context()))(t)
		}
		k := p.Knobs(s.Field())[0]
		if j := s.Score().J; math.Abs(j-c.j) > 1e-6 || math.Abs(k.Values[0]-c.value) > 1e-3*k.Scale {
			t.Errorf("%s\nJ is %.8f at %g, and should be %g at %g", c.text, j, k.Values[0], c.j, c.value)
		}
		if v := must(p.Verify(t.Context(), s.Field(), s.Score(), 1))(t); v.Verdict != Verified || math.Abs(v.Quantities[0].Value-c.j) > 1e-6 {
			t.Errorf("%s\nis %s, with %v", c.text, v.Verdict, v.Quantities[0])
		}
	}
}

func TestABoundMayLieBeyondTheRangeAtTheGuess(t *testing.T) {
	p, notes := buildWithSets(t, `knob g { low = 0.5; high = 4; guess = 1 }
		H0 = diag(0, 1)
		T = 10
		field { operator = sigma_x; pulse(t) = 0.2*cos(t) }
		final e { operator = g*H0; at_least = 2 }
		track { operator = I; weight = -g/T }`)
	if p == nil {
		t.Fatal(notes)
	}
	s := must(p.NewSearch(t.Context(), p.Guess()))(t)
	for outcome := Accepted; outcome != Converged && outcome != Stalled; {
		outcome = must(s.Step(t.Context()))(t)
	}
	near(t, "the bounded mean", must(p.Quantities(t.Context(), s.Field(), s.Score().Steps))(t)[0].Value, 2, 2e-4)
}

func TestAKnobThatCannotBeFollowedIsNamed(t *testing.T) {
	const rest = "T = 100\nknob k { guess = 1 }\nmu = sigma_x\nfinal { state = basis(1) }\n"
	for text, want := range map[string]string{
		"H0 = diag(0, k)\nfield { pulse(t) = cos(energy(1)*t) }":                           "cannot follow H0",
		"H0 = diag(0, 1)\nfield { pulse = 1; limit = k }":                                  "limit of field depends on k",
		"H0 = diag(0, 1)\nfield { pulse = 1 }\ntrack { operator = mu; at_most = k }":       "at_most of track depends on k",
		"H0 = diag(0, 1)\npsi0 = basis(k)\nfield { pulse = 1 }":                            "knob k cannot leave its guess",
		"H0 = diag(0, 1)\nfield { pulse = 1 }\nemission { filter(w) = rect(w, k, k + 1) }": "knob k stands inside rect",
		"H0 = diag(0, 1)\nfield { pulse = 1 }":                                             "nothing uses knob k",
	} {
		if _, notes := buildWithSets(t, rest+text); !slices.ContainsFunc(notes, func(d ir.Diagnostic) bool { return strings.Contains(d.Message, want) }) {
			t.Errorf("%s\ngives %q, and should give %q", text, notes, want)
		}
	}
}
