package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

func usedBins(filter []float64) (bins []int) {
	for k, v := range filter {
		if v != 0 {
			bins = append(bins, k)
		}
	}
	return bins
}

func TestBands(t *testing.T) {
	for settings, want := range map[string][]int{
		"filter(w) = rect(w, 0.3, 0.7)":                       {3, 4, 5, 6, 7},
		"filter(w) = step(0.3 - w)":                           {0, 1, 2, 3},
		"filter(w) = w >= 0.6 and w <= 0.7":                   {6, 7},
		"filter = 2; cutoff = 0.3":                            {0, 1, 2, 3},
		"filter(w) = rect(w, 0.1, 0.2)/w^2":                   {1, 2},
		"filter(w) = rect(w, 0.1, 0.1) + rect(w/7, 1e3, 1e3)": {1, 70000},
		"filter(w) = rect(w, 0.1, 0.2); cutoff = 1e12":        {1, 2},
		"filter(w) = exp(150*w)/exp(300*w)":                   {0, 1, 2},
		"filter(w) = abs(exp(-(150 + 1i)*w))":                 {0, 1, 2},
		"filter(w) = rect(w, 2, 2.1)*cubic(w)":                {20, 21},
	} {
		p := build(t, complete(`cubic = table("cubic"); T = 10*pi; field { `+settings+" }"))
		if got := usedBins(bandAt(p, 0).Filter); !slices.Equal(got, want) || len(bandAt(p, 0).Filter) != want[len(want)-1]+1 {
			t.Errorf("%s has the bins %v, want %v", settings, got, want)
		}
	}
}

func TestRandomBandsAgreeWithEveryBin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 150 {
		T := 20 + 200*rng.Float64()
		var texts []string
		var parts []func(float64) float64
		for range 1 + rng.IntN(3) {
			a, c, s := math.Copysign(math.Pow(10, 6*rng.Float64()), rng.NormFloat64()), 60*rng.Float64(), 0.2+rng.Float64()
			shapes := []struct {
				text string
				f    func(u float64) float64
			}{
				{"gauss(%s, 0, 1)", func(u float64) float64 { return math.Exp(-u * u / 2) }},
				{"rect(%s, -1, 1)", func(u float64) float64 { return max(0, math.Copysign(1, 1-math.Abs(u))) }},
				{"sech(%s^4)", func(u float64) float64 { return 1 / math.Cosh(u*u*u*u) }},
				{"max(0, 1 - %s^2)", func(u float64) float64 { return max(0, 1-u*u) }},
				{"exp(-abs(%s))*cos(%[1]s)", func(u float64) float64 { return math.Exp(-math.Abs(u)) * math.Cos(u) }},
			}
			shape := shapes[rng.IntN(len(shapes))]
			texts = append(texts, fmt.Sprintf("%v*"+"%s", a, fmt.Sprintf(shape.text, fmt.Sprintf("((w - %v)/%v)", c, s))))
			parts = append(parts, func(w float64) float64 { return a * shape.f((w-c)/s) })
		}
		want := make([]float64, int(120*T/math.Pi))
		for k := range want {
			for _, f := range parts {
				want[k] += f(pulse.Omega(k, T))
			}
		}
		peak := floats.Norm(want, math.Inf(1))
		text := fmt.Sprintf("T = %v; emission { filter(w) = %s }", T, strings.Join(texts, " + "))
		got := termAt[term.Emission](build(t, complete(text)), 0).Filter
		got = append(got, make([]float64, len(want)-len(got))...)
		for k, v := range want {
			if math.Abs(v) < 1e-16*peak {
				v = 0
			}
			if math.Abs(got[k]-v) > 1e-9*math.Abs(v) {
				t.Fatalf("%s: bin %d is %g, want %g", text, k, got[k], v)
			}
		}
	}
}

func TestBlocksAndDefaults(t *testing.T) {
	p := build(t, complete(`
		source(w) = rect(w, 0, 1)
		psi0 = [3, 4i]
		field a { filter = source; guess(w) = w; limit = 2; zero_ends = true; zero_area = true }
		field b { operator = sigma_y; filter = source; guess_pulse(t) = t/T }
		emission { filter(w) = -rect(w, 2, 3); allowed = diag(1, 0.5) }
		forbidden { operator = sigma_z }
		boundary { kappa = 0.5 }
		final a { state = [0, 2] }
		final b { operator = sigma_z; reward(p) = p^3 }
		track a { operator = sigma_z }
		track b { operator(t) = t*sigma_z; weight(t) = 2*t }`))
	want := Settings{Method: "bfgs", K: 1, Tolerance: 1e-4, Iterations: 1000, Evaluations: Unlimited, Minutes: math.Inf(1), Accuracy: 1e-5, Starts: 1, Seed: 1}
	if p.Settings != want {
		t.Errorf("the settings are %+v", p.Settings)
	}
	if a := bandAt(p, 0); a.Label != "a" || a.Limit != 2 || !a.ZeroEnds || !a.ZeroArea || len(a.GuessSpectrum) <= len(a.Filter) {
		t.Errorf("the first field is %+v", a)
	}
	value := func(x float64, err error) float64 {
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
	element := func(a operator.Operator, i, j int) float64 { return real(operator.Matrix(a).Row(i)[j]) }
	reward, slope, _ := blockOf(p, "final", 1).Reward(2)
	plain, one, _ := blockOf(p, "final", 0).Reward(0.3)
	_, gamma, _ := blockOf(p, "forbidden", 0).Reward(1)
	_, kappa, _ := blockOf(p, "boundary", 0).Reward(1)
	moving, _ := termAt[term.Track](p, 1).At(7)
	for what, pair := range map[string][2]float64{
		"psi0":           {imag(p.Psi0[1]), 0.8},
		"guess":          {bandAt(p, 0).GuessSpectrum[3], 3 * math.Pi / 100},
		"guess_pulse":    {value(bandAt(p, 1).GuessPulse(25)), 0.25},
		"filter":         {floats.Min(termAt[term.Emission](p, 0).Filter), -1},
		"AOA":            {element(termAt[term.Emission](p, 0).Operator, 0, 1), 0.5},
		"gamma":          {-gamma, 1},
		"kappa":          {-kappa, 0.5},
		"state":          {element(termAt[term.Final](p, 0).Operator, 1, 1), 1},
		"default reward": {plain * one, 0.3},
		"reward":         {reward, 8},
		"reward's slope": {slope, 12},
		"default weight": {value(termAt[term.Track](p, 0).Weight(3)), 0.01},
		"weight":         {value(termAt[term.Track](p, 1).Weight(3)), 6},
		"O(t)":           {element(moving, 1, 1), -7},
		"Number(T)":      {value(p.Number(ir.Path{Name: "T"})), 100},
		"Number(kappa)":  {value(p.Number(ir.Path{Kind: "boundary", Name: "kappa"})), 0.5},
		"Number(gamma)":  {value(p.Number(ir.Path{Kind: "forbidden", Name: "gamma"})), 1},
		"Number(K)":      {value(p.Number(ir.Path{Kind: "solve", Name: "K"})), 1},
		"Number(flag)":   {value(p.Number(ir.Path{Kind: "field", Index: 1, Name: "zero_ends"})), 0},
	} {
		near(t, what, pair[0], pair[1], 1e-14)
	}
	for _, path := range []ir.Path{{Name: "H0"}, {Name: "source"}, {Kind: "grid", Name: "points"}, {Kind: "solve", Name: "method"}} {
		if x, err := p.Number(path); err == nil {
			t.Errorf("Number(%v) = %g", path, x)
		}
	}
}

var movingOperators = map[string][2]string{
	"spin":    {"", "cos(t)*sigma_x + sin(t)*sigma_y"},
	"window":  {"small; path(t) = 1.5*sin(0.6*t)", "exp(-(X - path(t))^2)*tanh(X)^2"},
	"switch":  {"small;", "where(t < 10, X, abs(P) > t/20)"},
	"mixed":   {"small;", "cos(t)*tanh(X*P + P*X) + t*P"},
	"energy":  {"small;", "gauss(H0, t/10, 1)"},
	"packet":  {"small; f(x) = exp(-x^2)", "projector(exp(-1i*t*P/20)*wave(f))"},
	"level":   {"small;", "level == floor(t/30)"},
	"expands": {"large; below(E) = 0.5*(1 - tanh(E/8)); O(A, t) = 1 - cos(t)*below(A)/2", "O(H0, t)"},
}

func TestMovingOperatorsAgreeWithFixedOnes(t *testing.T) {
	for name, c := range movingOperators {
		program := program(t, complete(c[0]+"\nmoves(t) = "+c[1]+"\ntrack { operator = moves }\nforbidden a { operator = moves(3) }\nforbidden b { operator = moves(47) }"))
		p, diags := Build(t.Context(), program, nil, Variation{}, nil)
		if len(diags) > 0 {
			t.Fatalf("%s: %v", name, diags)
		}
		var group sync.WaitGroup
		for i, time := range []float64{3, 47} {
			group.Go(func() {
				if op, err := termAt[term.Track](p, 0).At(time); err != nil {
					t.Errorf("%s: %v", name, err)
				} else {
					near(t, name, distance(op, termAt[term.Forbidden](p, i).Operator), 0, 1e-9)
				}
			})
		}
		group.Wait()
	}
	if p := build(t, complete("track { operator(t) = sigma_z }")); termAt[term.Track](p, 0).Operator == nil {
		t.Error("an operator without t is not fixed")
	}
}

func BenchmarkMovingOperator(b *testing.B) {
	for name, c := range movingOperators {
		at := termAt[term.Track](build(b, complete(c[0]+"\ntrack { operator(t) = "+c[1]+" }")), 0).At
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := at(47); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestRefinements(t *testing.T) {
	text := complete(`grid { from = -9; to = 6; points = 45 }; absorber { width = 3 }
		T = 300/energy(8); psi0 = eigenstate(0) + wave(exp(-(X - 1)^2)/3)
		field { filter(w) = gauss(w, energy(8), 1) }`)
	p := build(t, text)
	mean := func(p *Problem) float64 { return operator.NewMeter(bandAt(p, 0).Operator)(p.Psi0) }
	absorbing := func(p *Problem) (n float64) {
		for _, w := range p.Absorber {
			if w != 0 {
				n++
			}
		}
		return n
	}
	shift := (math.Phi - 1) * 15 / 72
	for refinement, want := range map[string][3]float64{"grid": {-9 + shift, 6 + shift, 72}, "box": {-9 - 22.0/3, 6 + 23.0/3, 90}} {
		q := buildRefined(t, refinement, text)
		near(t, "from", q.Space.Describe(0).Grid.From, want[0], 1e-12)
		near(t, "to", q.Space.Describe(0).Grid.To, want[1], 1e-12)
		near(t, "the size", float64(q.Dim), want[2], 0)
		near(t, "the points in the absorber", absorbing(q), want[2]/45*absorbing(p), 3)
		near(t, "⟨X⟩", mean(q), mean(p), 1e-5)
		if q.T != p.T || !slices.Equal(bandAt(q, 0).Filter, bandAt(p, 0).Filter) {
			t.Errorf("the refinement %s has other bins", refinement)
		}
	}
}

func TestRefinementsThatCannotBeBuilt(t *testing.T) {
	for _, c := range []struct {
		refinement     string
		fragment, want string
	}{
		{"box", `small; f = table("cubic"); mu = f(X/2)`, "only runs from -4 to 4"},
		{"box", "small; mu = 1/(X - 9)", "at x = 9"},
		{"grid", "small; psi0 = basis(3)", "one point of the grid"},
		{"box", "small; mu = annihilate(32) + dagger(annihilate(32))", "sizes do not match"},
	} {
		build(t, complete(c.fragment))
		p, diags := tryRefined(t.Context(), program(t, complete(c.fragment)), c.refinement)
		if p != nil || !strings.Contains(diags.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.fragment, diags, c.want)
		}
	}
}

func TestTheCacheChangesNothing(t *testing.T) {
	text := complete(`grid { from = -8; to = 8; points = 64 }; k = 1; edge = 4
		H0 = P^2/2 + k*X^2
		emission { filter(w) = rect(w, 2, 3); allowed = 1/(1 + exp(H0 - edge)) }
		forbidden { operator = level > edge }`)
	cache := new(Cache)
	var first *Problem
	for _, set := range []string{"k=1", "edge=5", "k=2", "grid.to=9", "forbidden.gamma=2"} {
		got, _ := Build(t.Context(), program(t, text, set), nil, Variation{}, cache)
		want := build(t, text, set)
		if !reflect.DeepEqual([]any{got.Psi0, got.Terms[0].Term, got.Terms[1].Term}, []any{want.Psi0, want.Terms[0].Term, want.Terms[1].Term}) {
			t.Errorf("with %s the cache changes the problem", set)
		}
		if first == nil {
			first = got
		}
		if set == "forbidden.gamma=2" && &got.Psi0[0] != &first.Psi0[0] {
			t.Error("a change of gamma solves the eigenproblem again")
		}
	}
}
