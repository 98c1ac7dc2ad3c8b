package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/magnus"
)

const steps = 24

func general(sys propagate.System) propagate.Scheme {
	return propagate.Scheme{Stepper: func(steps int) propagate.Stepper { return magnus.New(sys, steps) }}
}

func basis(n, k int) []complex128 {
	e := make([]complex128, n)
	e[k] = 1
	return e
}

// sample returns three members in two shots, each at a site of its own.
func sample(decays, gate bool) (members []Member) {
	const n = 3
	rng := rand.New(rand.NewPCG(3, 4))
	watched := optest.Hermitian(rng, n)
	for i, weight := range []float64{0.2, 0.3, 0.5} {
		m := Member{Decays: decays, Scheme: general, Shot: i / 2, Site: i, Weight: weight, Starts: [][]complex128{basis(n, 0)}}
		m.System = propagate.System{H0: optest.Hermitian(rng, n), Dipoles: []operator.Operator{optest.Hermitian(rng, n)}, T: 1}
		m.Probes = []Probe{{Operator: watched}, {Operator: watched, When: AtEnd}, {Operator: watched, When: RateAtEnd}}
		if decays {
			m.Jumps = []operator.Operator{operator.Scale(0.3, operator.Outer(basis(n, 0), basis(n, 1)))}
		}
		if gate {
			m.Starts = append(m.Starts, basis(n, 1))
			m.Probes = append(m.Probes, FidelityTo([][]complex128{basis(n, 1), basis(n, 0)}, nil))
		}
		members = append(members, m)
	}
	return members
}

// gain is a FieldStage that gives site i the fields times i + 1.
type gain struct {
	Layout
	fields, slopes []Fields
}

func addScaled(dst Fields, factor float64, src Fields) Fields {
	floats.AddScaled(dst.End, factor, src.End)
	for s, row := range src.Stages[0] {
		floats.AddScaled(dst.Stages[0][s], factor, row)
	}
	return dst
}

func (g *gain) Forward(_ context.Context, in Fields) error {
	g.fields, g.slopes = nil, nil
	for i := range g.Members {
		g.fields, g.slopes = append(g.fields, addScaled(g.NewFields(), float64(i+1), in)), append(g.slopes, g.NewFields())
	}
	return nil
}

func (g *gain) Fields(site int) Fields { return g.fields[site] }
func (g *gain) Slopes(site int) Fields { return g.slopes[site] }

func (g *gain) Backward(context.Context) (Fields, error) {
	sum := g.NewFields()
	for i, slopes := range g.slopes {
		addScaled(sum, float64(i+1), slopes)
	}
	return sum, nil
}

func load(s Solver, pulse func(t float64) float64) {
	for stage, offset := range s.Offsets() {
		for i := range steps {
			s.Fields().Stages[0][stage][i] = pulse((float64(i) + offset) / steps)
		}
	}
	s.Fields().End[0] = pulse(1)
}

// total propagates a pulse, and returns a fixed sum of all the signals. It sets their Weights.
func total(t *testing.T, s Solver, pulse func(t float64) float64) (sum float64) {
	t.Helper()
	load(s, pulse)
	signals, err := s.Forward(t.Context(), true)
	if err != nil {
		t.Fatal(err)
	}
	for n, signal := range signals {
		for i, v := range signal.Values {
			signal.Weights[i] = math.Cos(float64(n + 2*i))
			sum += signal.Weights[i] * v
		}
	}
	return sum
}

func TestTheAdjointOfEveryStageMatchesDifferences(t *testing.T) {
	const h = 1e-5
	pulse := func(along float64) func(float64) float64 {
		return func(t float64) float64 { return 0.4*math.Sin(3*t) + along*math.Cos(5*t) }
	}
	for variant := range 8 {
		var before func(Layout) FieldStage
		if variant&4 != 0 {
			before = func(l Layout) FieldStage { return &gain{Layout: l} }
		}
		s := New(sample(variant&1 != 0, variant&2 != 0), before).Solver(steps)
		want := (total(t, s, pulse(h)) - total(t, s, pulse(-h))) / (2 * h)
		total(t, s, pulse(0))
		slopes, err := s.Backward(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		load(s, func(t float64) float64 { return math.Cos(5 * t) })
		got := slopes.End[0] * s.Fields().End[0]
		for stage, row := range slopes.Stages[0] {
			got += floats.Dot(row[:steps], s.Fields().Stages[0][stage][:steps])
		}
		if !(math.Abs(got-want) <= 1e-7*math.Abs(want)) {
			t.Errorf("variant %d has the slope %.10g, and the difference %.10g", variant, got, want)
		}
	}
}

func TestAFieldStageActsAsAStrongerDipole(t *testing.T) {
	stronger := sample(false, true)
	for i := range stronger {
		stronger[i].Dipoles, stronger[i].Site = []operator.Operator{operator.Scale(complex(float64(i+1), 0), stronger[i].Dipoles[0])}, 0
	}
	staged := New(sample(false, true), func(l Layout) FieldStage { return &gain{Layout: l} })
	got, want := total(t, staged.Solver(steps), math.Sin), total(t, New(stronger, nil).Solver(steps), math.Sin)
	if !(math.Abs(got-want) < 1e-4*math.Abs(want)) {
		t.Errorf("the signals add up to %g, and should to %g", got, want)
	}
}

// A phase φ between the two levels leaves the identity a fidelity of cos²(φ/2), whichever kind the state is.
func TestTheFidelityOfAPhase(t *testing.T) {
	const phase = 0.7
	for _, decays := range []bool{false, true} {
		starts := [][]complex128{basis(2, 0), basis(2, 1)}
		m := Member{Decays: decays, Scheme: general, Weight: 1, Starts: starts, Probes: []Probe{FidelityTo(starts, nil)}}
		m.System = propagate.System{H0: &operator.Diagonal{Values: []complex128{0, phase}}, Dipoles: []operator.Operator{operator.Constant(2, 0)}, T: 1}
		signals, err := New([]Member{m}, nil).Solver(steps).Forward(t.Context(), false)
		want := math.Pow(cmplx.Abs(1+cmplx.Rect(1, phase))/2, 2)
		if err != nil || len(signals) != 2 || math.Abs(signals[0].Values[0]-want) > 1e-9 || signals[1].Values[0] != signals[0].Values[0] {
			t.Errorf("with decay %v the signals are %v, %v; want %g twice", decays, signals, err, want)
		}
	}
}
