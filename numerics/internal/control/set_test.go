package control_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
)

// everyKind has a band, a pulse and a laser, and knobs of both kinds, of which one is fixed.
const everyKind = levels + `knob a { low = 0.01; high = 0.05 }
knob held { low = 2; high = 2 }
knob phase { from = 0.7; to = 1.3; points = 5; guess = 0.1; low = -1; high = 1 }
field p { pulse(t) = a*sin2(t, T)*cos(held*t) }
field b { filter(w) = gauss(w, 1, 0.1); zero_ends = true; limit = 0.01 }
field l { laser(w) = gauss(w, 1, 0.1); mask(w) = exp(1i*phase(w)); peak = a; limit = 0.04 }`

func TestTheSamplerPullsBackItsOwnDerivative(t *testing.T) {
	const steps, h = 200, 1e-6
	s, _ := build(t, everyKind)
	offsets, random := []float64{0.2, 0.8}, rand.New(rand.NewPCG(1, 2))
	layout := dynamics.Layout{Members: make([]dynamics.Member, 1), Steps: steps, Offsets: offsets}
	for _, f := range s.Fields {
		layout.Members[0].Dipoles = append(layout.Members[0].Dipoles, f.Operator)
	}
	fields := control.Samples{Fields: layout.NewFields(), Fluences: make([]float64, 3)}
	slopes := control.Samples{Fields: layout.NewFields(), Fluences: []float64{20, -30, 40}}
	for _, row := range append(slices.Concat(slopes.Stages...), slopes.End) {
		for i := range row {
			row[i] = random.NormFloat64()
		}
	}
	v, sampler := s.Variables(), s.Sampler(steps, offsets)
	sum := func(y []float64) float64 {
		u := v.Unknowns(y)
		if err := sampler.Sample(fields, u); err != nil {
			t.Fatal(err)
		}
		return s.Penalty(u, 0, nil) + floats.Dot(slopes.End, fields.End) + floats.Dot(slopes.Fluences, fields.Fluences) +
			floats.Dot(slices.Concat(slices.Concat(slopes.Stages...)...), slices.Concat(slices.Concat(fields.Stages...)...))
	}
	y := v.Vector(s.Generator().Start(2))
	sum(y)
	for c, eps := range s.At(v.Unknowns(y)).Pulses(4000) {
		if want := floats.Dot(eps, eps) * 100 / 4000; math.Abs(fields.Fluences[c]/want-1) > 1e-6 {
			t.Errorf("the fluence of field %d is %.9g, and should be %.9g", c, fields.Fluences[c], want)
		}
	}
	gradient := s.Zero()
	s.Penalty(v.Unknowns(y), 1, gradient)
	sampler.PullBack(gradient, slopes)
	for k, got := range v.Gradient(gradient) {
		up, down := slices.Clone(y), slices.Clone(y)
		up[k], down[k] = y[k]+h, y[k]-h
		if want := (sum(up) - sum(down)) / (2 * h); math.Abs(got-want) > 1e-7*(1+math.Abs(want)) {
			t.Errorf("the slope by variable %d is %g, and should be %g", k, got, want)
		}
	}
}

func TestStartsAndHopsAreAdmittedIntoEveryConstraint(t *testing.T) {
	s, guess := build(t, everyKind)
	g, random := s.Generator(), rand.New(rand.NewPCG(3, 4))
	if !slices.EqualFunc(g.Start(2), g.Start(2), slices.Equal) || s.Distance(g.Start(2), g.Start(3)) == 0 {
		t.Error("a start should depend on its number, and on nothing else")
	}
	for n := 2; n < 10; n++ {
		for _, u := range []control.Unknowns{g.Start(n), s.Admitted(g.Hop(g.Start(n), guess, 1, random)), s.Admitted(g.Tone(guess, guess, random))} {
			pulses, knobs := s.At(u).Pulses(4000), s.Knobs().Values(u)
			band, laser := pulses[1], pulses[2]
			if floats.Norm(band, math.Inf(1)) > 0.01*1.0004 || floats.Norm(laser, math.Inf(1)) > 0.04*1.0004 || math.Hypot(band[0], band[len(band)-1]) > 1e-12 {
				t.Errorf("start %d breaks a limit, or zero_ends", n)
			}
			if a := knobs[0].Values[0]; a < 0.01 || a > 0.05 || knobs[1].Values[0] != 2 || floats.Norm(knobs[2].Values, math.Inf(1)) > 1 {
				t.Errorf("start %d has the knobs %v", n, knobs)
			}
			if again := s.Admitted(u); s.Distance(u, again) > 1e-6 {
				t.Errorf("start %d moves when it is admitted again", n)
			}
		}
	}
}
