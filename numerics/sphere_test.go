package numerics

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/lang"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/observe"
)

// atom adds to a fragment what a problem on a sphere needs and the fragment lacks.
func atom(fragment string) string {
	for _, part := range [][2]string{
		{"sphere {", "sphere { radius = 30; points = 71; l_max = 5 }"},
		{"H0 =", "H0 = P^2/2 - 1/R"},
		{"mu =", "mu = Z"},
		{"T =", "T = 20"},
		{"field {", "field { pulse(t) = 0.01*sin2(t, T)*cos(0.375*t) }"},
		{"final {", "final { operator = R < 5 }"},
	} {
		if !strings.Contains(fragment, part[0]) {
			fragment += "\n" + part[1]
		}
	}
	return fragment
}

// The rare gases' energies are reference values for their model potentials.
func TestLevelsOfAtoms(t *testing.T) {
	for _, size := range []string{"radius = 110; points = 300", "radius = 90; points = 240"} {
		level := func(potential string, n, l int) float64 {
			return -fromText(t, atom(fmt.Sprintf("sphere { %s; l_max = 3 }\nH0 = P^2/2 + %s\nT = -energy(%d, %d)", size, potential, n, l))).Describe().T
		}
		for n := 1; n <= 4; n++ {
			for l := range n {
				near(t, fmt.Sprint("hydrogen ", n, l), level("-1/R", n, l), -0.5/float64(n*n), 1e-8)
			}
		}
		near(t, "helium", level("helium(R)", 1, 0), -0.90380, 1e-5)
		near(t, "neon", level("neon(R)", 2, 1), -0.79332, 1e-5)
		near(t, "argon", level("argon(R)", 3, 1), -0.57969, 1e-5)
	}
}

// The values are those of an independent propagation in Python.
func TestHydrogenInAStrongField(t *testing.T) {
	t.Parallel()
	p := example(t, "ionization", "solve.steps=2000")
	s := score(t, p, p.Guess())
	near(t, "J_max", s.Term("J_max"), 8.22659, 1e-3)
	near(t, "the ionized part", 1-s.Term("J_final"), 1-0.98923677, 1e-3)
}

// To first order, a resonant pulse moves |area·dipole/2|² across a line.
func TestAWeakPulseMeasuresTheDipoles(t *testing.T) {
	for _, c := range []struct {
		m              int
		from, to       string
		omega, squared float64
	}{
		{0, "orbital(1, 0)", "orbital(2, 1)", 3. / 8, 32768. / 59049},
		{0, "wave(exp(-R))", "wave(Z*exp(-R/2))", 3. / 8, 32768. / 59049},
		{-1, "orbital(2, 1)", "orbital(3, 2)", 5. / 72, 22.5434 / 5},
		{1, "wave(R*exp(-R/2))", "orbital(3, 2)", 5. / 72, 22.5434 / 5},
	} {
		p := fromText(t, atom(fmt.Sprintf("sphere { radius = 60; points = 87; l_max = 3; m = %d }\npsi0 = %s\nT = 200\n"+
			"field { pulse(t) = 1e-6*sin2(t, T)*cos(%v*(t - T/2)) }\nfinal { state = %s }", c.m, c.from, c.omega, c.to)))
		x := c.omega * 200 / math.Pi // the counter-rotating half is this many bins away
		area := 1e-6 * 100 * (1 + math.Sin(math.Pi*x)/(math.Pi*x*(1-x*x)))
		near(t, c.from+" to "+c.to, score(t, p, p.Guess()).J, area*area/4*c.squared, 1e-4)
	}
}

// Hydrogen's polarizability is 9/2.
func TestASlowFieldPolarizesHydrogen(t *testing.T) {
	p := fromText(t, atom("T = 400\nfield { pulse(t) = 1e-4*sin(pi*t/T/2)^4 }\nfinal { operator = Z }"))
	near(t, "the dipole", score(t, p, p.Guess()).J, 4.5e-4, 1e-3)
}

func randomAtom(seed uint64) string {
	d := &drafter{Rand: rand.New(rand.NewPCG(seed, 14))}
	m := d.IntN(3) - 1
	d.line(fmt.Sprintf("sphere { radius = 25; points = %d; l_max = %d; m = %d }", 31+d.IntN(30), 3+d.IntN(9), m))
	d.line("T = 6*?\nsoft(E) = 1/(1 + exp(8*E))\nmu = Z\nH0 = ", d.pick("P^2/2 - 1/R", "P^2/(2*?) + yukawa(R, 8, 0.3*?)", "P^2/2 + neon(R)"))
	d.line(d.pick("", "absorber { width = 18 }", "absorber { potential(r) = (0.1 - ?*1i)*(r/12)^4 }"))
	d.line("psi0 = ", d.pick("orbital(2, 1)", "orbital(2, 1) + ?*1i*orbital(3, 2)", "wave(R*exp(-R + ?*1i*Z))"))
	d.line("field { filter(w) = 9*step(3 - w); guess(w) = 0.2*?*rect(w, 0.3, 2)*cos(3*?*w) }")
	if seed%2 == 0 {
		d.WriteString(formulaFields(seed, "Z", "Z*exp(-R/9)"))
	}
	charge := "1"
	if seed%3 == 0 {
		charge = "s"
		d.line("ensemble s { values = [?, 1.1]; average = ", d.pick("scores", "signals"), " }\nfield scaled { operator = s*Z; pulse(t) = 0.1*cos(t) }")
	}
	d.line("emission { operator = ", charge, "*", d.pick("Z", "derivative(1/R, Z)"), "; allowed = ", d.pick("I", "I", "soft(H0)", "R < 6"),
		"; power = ", d.pick("true", "false"), "; filter(w) = gauss(w, 2*?, 0.5) }")
	for i := range 1 + d.IntN(3) {
		d.line(fmt.Sprintf(d.pick(
			"forbidden b%d { operator = %s; gamma = 0.1*? }",
			"boundary b%d { operator = %s; kappa = ? }",
			"final b%d { operator = %s; reward(p) = tanh(?*p) }",
			"track b%d { operator = %s; weight(t) = sin(pi*t/T)^2 }",
			"track b%d { operator(t) = cos(?*t)*(%s) + t*Z/T }",
		), i, d.pick("Z", "Z^2/9", "R > 3", "soft(H0)", "H0 < 0", "1i*commutator(H0, Z)", "projector(orbital(3, 1))")))
	}
	return d.String()
}

func TestRandomGradientsOnASphere(t *testing.T) {
	for seed := range uint64(18) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomAtom(seed)
			t.Log("\n" + text)
			checkGradient(t, fromText(t, text), 23+int(seed))
		})
	}
}

func TestTheChecksOfASphereNameWhatIsTooSmall(t *testing.T) {
	const driven = "field { pulse(t) = %s*sin2(t, T)*cos(%s*t) }\nsolve { accuracy = 1e-3 }\nfinal { operator = %s }\nsphere { %s }\n"
	for _, c := range []struct{ check, setting, text string }{
		{"", "", fmt.Sprintf(driven, "0.01", "0.375", "H0 > -0.2", "radius = 30; points = 71; l_max = 3")},
		{"l_max", "sphere.l_max", fmt.Sprintf(driven, "0.2", "0.375", "R > 5", "radius = 50; points = 199; l_max = 1")},
		{"grid", "sphere.points", fmt.Sprintf(driven, "0.1", "3", "R > 10", "radius = 80; points = 71; l_max = 3")},
		{"box", "sphere.radius", fmt.Sprintf(driven, "0.1", "2", "Z^2", "radius = 14; points = 167; l_max = 3")},
	} {
		t.Run(c.check, func(t *testing.T) {
			t.Parallel()
			p := fromText(t, atom(c.text))
			var failed []string
			for _, found := range must(p.Verify(t.Context(), p.Guess(), score(t, p, p.Guess()), 1))(t).All() {
				if found.Missing() {
					t.Errorf("%s is skipped: %s", found.Name, found.Skipped)
				}
				if !found.Failed() {
					continue
				}
				failed = append(failed, found.Name)
				if !strings.Contains(found.Advice, c.setting) || found.Enlargement()[c.setting] == 0 {
					t.Errorf("%s advises %q and sets %v", found.Name, found.Advice, found.Enlargement())
				}
			}
			if strings.Join(failed, " ") != c.check {
				t.Errorf("the checks that fail are %v", failed)
			}
		})
	}
}

func TestAnAtomIsObservedByOrbitalAndByL(t *testing.T) {
	p := fromText(t, atom("sphere { radius = 30; points = 103; l_max = 6 }\nH0 = P^2/2 + argon(R)\npsi0 = orbital(3, 1)"))
	o := must(observe.Observe(t.Context(), p.j.Problem, p.Guess(), 200, true))(t)
	if want := strings.Fields("1s 2s 2p 3s 3p 4s 4p 3d"); !slices.Equal(o.Orbitals[:len(want)], want) {
		t.Errorf("the orbitals are %v", o.Orbitals)
	}
	near(t, "l = 1 at first", o.ByL.Y[1][0], 1, 1e-12)
	var sum float64
	for _, y := range o.ByL.Y {
		sum += y[len(y)-1]
	}
	near(t, "all waves at T", sum, 1, 1e-8)
	near(t, "the integral of the density", floats.Sum(o.Density.Values[9])*(o.Density.Y[1]-o.Density.Y[0]), 1, 1e-6)
}

func TestMistakesOnASphere(t *testing.T) {
	for fragment, want := range map[string]string{
		"grid { from = -5; to = 5; points = 16 }": "a grid or a sphere, but not both",
		"mu = X": "a sphere has no X",
		"Z = 2":  "Z is a coordinate of the sphere",
		"sphere { radius = R; points = 50; l_max = 3 }":          "own settings depend on R",
		"sphere { radius = 0; points = 50; l_max = 3 }":          "radius must be between",
		"sphere { radius = 9; points = 5; l_max = 3 }":           "from 15 up",
		"sphere { radius = 9; points = 50; l_max = 2; m = -2 }":  "l_max must be above |m| = 2",
		"sphere { radius = 9; points = 50; l_max = 2; m = 0.5 }": "m must be a whole number",
		"sphere { radius = 9; points = 9000; l_max = 400 }":      "the limit is 524288",
		"H0 = P^2/2 - 1/R + 0.01*Z":                              "a real function of R",
		"H0 = kron(sigma_z, P^2/2 - 1/R)":                        "a real function of R",
		"mu = R":                                                 "Z times a function of R",
		"mu = P":                                                 "P is a vector",
		"absorber { potential = -1i*Z^2 }":                       "a function of R alone",
		"absorber { width = 30 }":                                "fills the whole sphere",
		"psi0 = orbital(2, 2)":                                   "l must be below n",
		"psi0 = eigenstate(1)":                                   "orbital(n, l)",
		"psi0 = orbital(5, 0)":                                   "sits at the edge",
		"H0 = P^2/2 + argon(R)":                                  "starts in the innermost orbital",
		"decay { operator = Z; rate = 1 }":                       "density matrix",
	} {
		source, notes := lang.Parse("test.hgc", func(string) ([]byte, error) { return []byte(atom(fragment)), nil })
		check(t, notes.Err())
		program, notes := source.Lower(nil)
		if program != nil {
			_, notes = Build(t.Context(), program, plainFiles{})
		}
		if got := fmt.Sprint(notes); !strings.Contains(got, want) {
			t.Errorf("%s\nwant %q, got %s", fragment, want, got)
		}
	}
}

func TestAnAtomIsInspectedFromItsFirstState(t *testing.T) {
	p := fromText(t, atom("H0 = P^2/2 + argon(R)\npsi0 = orbital(3, 1)\nemission { operator = Z; power = true; filter(w) = rect(w, 1, 2) }"))
	in := must(p.Inspect(t.Context(), p.Guess()))(t)
	if name := in.LevelName(in.Initial); name != "3p" || len(in.Warnings) > 0 || in.Bands[0].Transitions[0].Lower != in.Initial {
		t.Errorf("the first state is %s, the warnings are %q, and the transitions %v", name, in.Warnings, in.Bands[0].Transitions)
	}
}

func TestAnInspectionEstimatesTheWholeCommand(t *testing.T) {
	p := fromText(t, atom(""))
	in := must(p.Inspect(t.Context(), p.Guess()))(t)
	if !(0 < in.EvaluationSeconds && in.EvaluationSeconds < in.EvalSeconds && in.RunSeconds == in.EvalSeconds) {
		t.Errorf("with nothing to choose, an evaluation takes %g s, hgc eval %g s and hgc solve %g s", in.EvaluationSeconds, in.EvalSeconds, in.RunSeconds)
	}
	// Without time for any more trials, the steps come from those that have been made.
	ladder := p.j.Ladder(p.Guess(), 1e-5)
	chosen := must(ladder.Choose(t.Context()))(t).Steps
	for _, l := range []*objective.Ladder{ladder, p.j.Ladder(p.Guess(), 1e-7)} {
		if steps := must(l.Estimate(t.Context(), 0))(t); steps < chosen/2 || steps > 8*chosen {
			t.Errorf("%d steps are estimated, and %d chosen", steps, chosen)
		}
	}
}
