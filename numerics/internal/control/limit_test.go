package control_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"hgc/numerics"
	"hgc/numerics/internal/pulse"
)

// In this system p = sin²A, where A is the pulse's area, or the modulus of two areas.
const degenerate = "H0 = 0*sigma_z\npsi0 = basis(0)\nT = 100\nfinal { state = basis(1) }\n"

const (
	band   = "filter(w) = 1e4*rect(w, 0, 0.3)"
	spline = "knob s { from = 0; to = T; points = 5; guess = 0.003 }\n"
)

func solve(t *testing.T, text string) (*numerics.Problem, *numerics.Search) {
	t.Helper()
	program, notes := lower(text)
	if program == nil {
		t.Fatalf("%v\nin\n%s", notes, text)
	}
	p, notes := numerics.Build(t.Context(), program, files)
	if p == nil {
		t.Fatalf("%v\nin\n%s", notes, text)
	}
	s, err := p.NewSearch(t.Context(), p.Guess())
	for outcome := numerics.Accepted; err == nil && outcome != numerics.Converged; {
		if outcome, err = s.Step(t.Context()); outcome == numerics.Stalled || s.Progress().Iteration > 500 {
			err = errors.New("the search does not converge: " + s.StallCause())
		}
	}
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return p, s
}

func TestASearchTakesTheLargestAreaThatItsLimitsAllow(t *testing.T) {
	envelope := func(t float64) float64 { return 0.02 * math.Pow(math.Sin(math.Pi*t/100), 2) }
	underEnvelope := func(t, x, y float64) float64 { return math.Hypot(x, y) - envelope(t) }
	between := func(low, high float64) func(t, x, y float64) float64 {
		return func(_, x, _ float64) float64 { return max(low-x, x-high) }
	}
	inCircle := func(_, x, y float64) float64 { return math.Hypot(x, y) - 0.01 }
	for _, c := range []struct {
		text   string
		area   float64
		excess func(t, x, y float64) float64
	}{
		{"field { X; BAND; limit(t) = 0.02*sin2(t, T) }", 1, underEnvelope},
		{"field { X; BAND; limit(t) = 0.02*sin2(t, T) }\nsolve { method = relaxation }", 1, underEnvelope},
		{"knob a { guess = 0.05 }\nfield { X; pulse(t) = a*sin2(t, T); limit(t) = 0.02*sin2(t, T) }", 1, underEnvelope},
		{"field { X; BAND; low = 0; high = 0.008 }", 0.8, between(0, 0.008)},
		{"field { X; BAND; low = 0.02; high = 0.022 }", 2, between(0.02, 0.022)},
		{"field { X; BAND; low = -0.006; high = 0 }\nsolve { method = relaxation }", 0.6, between(-0.006, 0)},
		{spline + "field { X; pulse = s; low = 0.02; limit = 0.022 }", 2, between(0.02, 0.022)},
		{"field x { X; BAND }\nfield y { Y; BAND }\nlimit { modulus = 0.01 }", 1, inCircle},
		{"field x { X; BAND }\nfield y { Y; BAND }\nlimit { fields = [y, x]; modulus(t) = 0.02*sin2(t, T) }", 1, underEnvelope},
		{spline + "knob a { guess = 0.02 }\nfield x { X; pulse = s }\nfield y { Y; pulse = a }\nlimit { modulus = 0.01 }", 1, inCircle},
		{"field x { X; BAND }\nfield y { Y; pulse = 0.006 }\nlimit { modulus = 0.01 }", 1, inCircle},
		{spline + "field x { X; BAND }\nfield y { Y; pulse = s; limit = 0.006 }\nlimit { modulus = 0.01 }", 1, inCircle},
	} {
		p, s := solve(t, degenerate+strings.NewReplacer("X;", "operator = sigma_x;", "Y;", "operator = sigma_y;", "BAND", band).Replace(c.text))
		if got, want := s.Score().J, math.Pow(math.Sin(c.area), 2); math.Abs(got-want) > 5e-4 {
			t.Errorf("%s\nJ is %.6f, and should be %.6f", c.text, got, want)
		}
		eps := p.Pulse(s.Field()).Y
		eps = append(eps, make([]float64, len(eps[0])))
		for j, at := range pulse.Times(len(eps[0])-1, 100) {
			if excess := c.excess(at, eps[0][j], eps[1][j]); excess > 4e-4*0.02 {
				t.Fatalf("%s\npasses its limit by %g at t = %g", c.text, excess, at)
			}
		}
	}
}

func TestEveryStartKeepsALimitThatJumps(t *testing.T) {
	const limit = "limit(t) = where(t < 41.3, 0.02, 0.005)"
	for _, field := range []string{
		"field { filter(w) = rect(w, 0.5, 1.5); zero_ends = true; " + limit + " }",
		"knob a { low = 0; high = 0.1 }\nknob d { low = -20; high = 20 }\nfield { laser(w) = gauss(w, 1, 0.1); mask(w) = exp(1i*d*w); peak = a; " + limit + " }",
	} {
		s, _ := build(t, levels+field)
		for n := 1; n <= 4; n++ {
			eps := s.At(s.Generator().Start(n)).Pulses(20_000)[0]
			for j, at := range pulse.Times(len(eps)-1, 100) {
				if most := 0.005 + 0.015*math.Max(0, math.Copysign(1, 41.3-at)); math.Abs(eps[j]) > most+4e-4*0.02 {
					t.Fatalf("%s\nstart %d is %g at t = %g", field, n, eps[j], at)
				}
			}
		}
	}
}

func TestLimitsThatCannotBeKeptAreErrors(t *testing.T) {
	const two = "field x { filter(w) = rect(w, 0.5, 1.5) }\nfield y { pulse = 0.3 }\n"
	checkNotes(t, levels, map[string]string{
		"field { " + band + "; limit = 0 }":                                    "limit must be positive",
		"field { " + band + "; limit(t) = sin(t/10) }":                         "cannot be negative",
		"field { " + band + "; high(t) = 1/t }":                                "not finite at t = 0",
		"field { " + band + "; low(t) = t/T; high = 0.5 }":                     "low and high leave the field no value",
		"field { " + band + "; low = 0.2; limit = 0.1 }":                       "limit and low leave the field no value",
		"field { " + band + "; low = 0.1; zero_ends = true }":                  "no field in the band keeps",
		"field { filter(w) = rect(w, 0.5, 1.5); low = 0 }":                     "has an area of 0",
		"field { pulse(t) = sin(t); low = -0.5 }":                              "below its low of -0.5, and has no knob to turn",
		"knob a { low = 1; high = 2 }\nfield { pulse = a; high = 0 }":          "no knobs near the guess",
		two + "limit { modulus = 0.2 }":                                        "the modulus of (x, y) peaks at",
		two + "limit { modulus = 1e300 }":                                      "",
		two + "limit { fields = [x, z]; modulus = 1 }":                         "no field is labelled z",
		two + "limit { fields = [x, x]; modulus = 1 }":                         "listed twice",
		two + "limit { fields = x; modulus = 1 }":                              "must be a list",
		two + "limit { fields = [x, y] }":                                      "needs modulus",
		two + "limit = 1\nx = 2\nlimit { fields = [x, y]; modulus = x*limit }": "",
	})
}
