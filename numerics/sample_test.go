package numerics

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
)

const (
	twoLevels  = "H0 = diag(0, 1)\nT = 10\n"
	qubitDrive = "field { operator = sigma_x; filter(w) = 100*step(2 - w); guess(w) = 0.2*rect(w, 0.5, 1.5) }\n"
	qubitGoal  = "final { state = basis(1) }\n"
)

// The values are those of an independent integrator, at the guess without its constraints.
func TestSampleStudiesAtTheirGuess(t *testing.T) {
	for _, c := range []struct {
		name, term string
		want       float64
	}{
		{"focus", "J_max", 0.015987071}, {"robust", "J_final", 0.038400836},
		{"reset", "J_final", 0.88908252}, {"dephasing", "J_max", 0.63357484}, {"cnot", "J_final", 0.25019105},
	} {
		p := sampleStudy(t, c.name)
		near(t, c.name, score(t, p, p.Guess()).Term(c.term), c.want, 2e-5)
	}
}

func TestADescriptionTellsOfMembersAndDecay(t *testing.T) {
	if d := sampleStudy(t, "dephasing").Describe(); d.Members != 0 {
		t.Errorf("dephasing has %d members", d.Members)
	}
	if d := sampleStudy(t, "robust").Describe(); d.Members != 5 {
		t.Errorf("robust has %d members", d.Members)
	}
}

func TestSampleStudiesReachTheirGoals(t *testing.T) {
	for name, goal := range map[string]float64{"robust": 0.99999, "cnot": 0.99999, "reset": 0.952} {
		s := searchFromGuess(t, sampleStudy(t, name))
		climb(t, s, func(p Progress) bool { return p.Evaluations >= 300 || s.Score().Terms.Final >= goal })
		if got := s.Score().Terms.Final; got < goal {
			t.Errorf("%s reaches %.7f in %d evaluations", name, got, s.Progress().Evaluations)
		}
	}
}

func TestOneMemberIsThePlainProblem(t *testing.T) {
	for _, text := range []string{
		"H0 = diag(0, s)\nT = 10\n" + qubitDrive + qubitGoal,
		"grid { from = -8; to = 8; points = 32 }\nH0 = P^2/2 + s*X^2/2\nmu = X\nT = 10\nfield { filter(w) = step(2 - w) }\nemission { filter(w) = step(3 - w) }\n",
	} {
		plain, single := fromText(t, text+"s = 1.1"), fromText(t, text+"ensemble s { values = [1.1]; weight = 7 }")
		if a, b := score(t, plain, plain.Guess()), score(t, single, single.Guess()); a != b {
			t.Errorf("the plain problem gives %+v, and its one member %+v", a, b)
		}
	}
}

func TestRuleIntegratesItsWeight(t *testing.T) {
	p := fromText(t, twoLevels+qubitDrive+"ensemble s { from = 1; to = 3; points = 3; weight(x) = x^2 }\nfinal { operator = s^3 + 1e-20*sigma_z }")
	near(t, "the mean of s³", score(t, p, p.Guess()).Terms.Final, (729.0-1)/6/(26.0/3), 1e-12)
}

func TestWeightsThatDependOnOtherVariables(t *testing.T) {
	const rest = twoLevels + qubitDrive + "final { operator = l + 1e-20*m*sigma_z }\n"
	for text, want := range map[string]float64{
		// Together, the states of l = 1 count three times.
		"ensemble l { values = [0, 1] }\nensemble m { values = [-1, 0, 1]; weight = abs(m) <= l }": 0.75,
		// Within a shot, the signals' weights add up to 1.
		"ensemble l { values = [0, 1] }\nensemble m { values = [-1, 0, 1]; weight = abs(m) <= l; average = signals }": 0.5,
	} {
		p := fromText(t, rest+text)
		near(t, text, score(t, p, p.Guess()).Terms.Final, want, 1e-12)
	}
}

func TestRuleIsChecked(t *testing.T) {
	const text = "H0 = diag(0, s)\nT = 40\n" + qubitDrive + qubitGoal + "ensemble s { from = 0.2; to = 1.8; points = 2 }"
	for points, verdict := range map[int]Verdict{2: Failed, 32: Verified} {
		p := fromText(t, text, fmt.Sprint("ensemble.s.points=", points))
		v := must(p.Verify(t.Context(), p.Guess(), score(t, p, p.Guess()), 1))(t)
		check := v.All()[slices.IndexFunc(v.All(), func(c Check) bool { return c.Name == "ensemble" })]
		if v.Verdict != verdict || check.Failed() && check.Enlargement()["ensemble.s.points"] != 4 {
			t.Errorf("with %d points: %s, %+v", points, v.Verdict, check)
		}
	}
}

func TestScansAreTheMembersAlone(t *testing.T) {
	const text = "H0 = diag(0, s)\npsi0 = basis(n)\nT = 10\n" + qubitDrive + qubitGoal +
		"ensemble s { values = [0.9, 1.1] }\nensemble n { values = [0, 1]; weight = 2 - n; average = signals }"
	p := fromText(t, text)
	scans := must(p.Scans(t.Context(), p.Guess(), score(t, p, p.Guess()).Steps))(t)
	if s := scans[0].Points; len(s) < 9 || s[0].Value >= 0.9 || s[len(s)-1].Value <= 1.1 || len(scans[1].Points) != 2 {
		t.Fatalf("the scans are %+v", scans)
	}
	for _, s := range scans {
		for _, point := range s.Points {
			alone := fromText(t, text, fmt.Sprint(s.Name, "=", point.Value))
			near(t, fmt.Sprint(s.Name, " = ", point.Value), point.J, score(t, alone, p.Guess()).J, 1e-4)
		}
	}
}

// Past their budget, members get their solvers only while they run.
func TestManyMembersFitABudget(t *testing.T) {
	const text = "grid { from = -20; to = 20; points = 256 }\nH0 = P^2/2 + X^2/2\nT = 10\nensemble s { from = 0.5; to = 1; points = 10 }\n" +
		"field { operator = s*X; filter(w) = step(2 - w) }\nemission { operator = X; filter(w) = step(3 - w) }"
	for _, points := range []int{100, 1000} {
		if bytes := must(fromText(t, text, fmt.Sprint("ensemble.s.points=", points)).j.WithSteps(2000))(t).Bytes(); bytes > 600<<20 {
			t.Errorf("%d members take %d MB", points, bytes>>20)
		}
	}
}

// dampedLadder is a driven, damped oscillator of so many levels.
func dampedLadder(levels int, rate float64) string {
	return fmt.Sprintf("a = annihilate(%d)\nH0 = dagger(a)*a + 0.1*(dagger(a)*a)^2\nmu = a + dagger(a)\nT = 10\npsi0 = basis(0) + basis(1)\n"+
		"decay { operator = a; rate = %g }\nfield { filter(w) = 100*step(2 - w); guess(w) = rect(w, 0.5, 1.5) }\n"+
		"final { operator = dagger(a)*a }\nemission { filter(w) = step(2 - w) }", levels, rate)
}

// T holds up to a thousand lifetimes, so nothing of the first state could be won back from the last.
func TestGradientUnderStrongDamping(t *testing.T) {
	for _, levels := range []int{2, 4, 11} {
		p := fromText(t, dampedLadder(levels, 10))
		checkGradient(t, p, score(t, p, p.Guess()).Steps)
	}
}

func TestDensityKeepsItsTraceAndSymmetry(t *testing.T) {
	for _, levels := range []int{2, 4, 12, 40} {
		p := fromText(t, dampedLadder(levels, 0.1))
		o := must(p.j.WithSteps(400))(t)
		o.Load(p.Guess())
		must(o.Walk(t.Context(), 50, func(node int, s dynamics.State) {
			worst := math.Abs(s.Norm() - 1)
			for k, z := range s.Rho {
				worst = max(worst, cmplx.Abs(z-cmplx.Conj(s.Rho[k%levels*levels+k/levels])))
			}
			if !(worst < 2e-12) {
				t.Errorf("%d levels are off by %.2g at node %d", levels, worst, node)
			}
		}))(t)
	}
}

func TestDecayWithoutAField(t *testing.T) {
	p := fromText(t, twoLevels+qubitDrive+"psi0 = [1, 1]\ndecay a { operator = annihilate(2); rate = 0.1 }\n"+
		"decay b { operator = sigma_z; rate = 0.02 }\nfinal { operator = sigma_x }")
	none := Field{nil}
	s, coherence, excited := score(t, p, none), math.Exp(-0.5-0.4), math.Exp(-1)/2
	near(t, "⟨σx⟩", s.Terms.Final, coherence*math.Cos(10), 1e-5)
	purity := must(p.Observe(t.Context(), none, s.Steps, true))(t).Purity
	near(t, "the purity", purity[len(purity)-1], excited*excited+(1-excited)*(1-excited)+coherence*coherence/2, 1e-8)
}

// Level 1 turns into level 2 by half, and takes no phase.
func TestGateThatLeaks(t *testing.T) {
	const text = "H0 = pi/4*[[0, 0, 0], [0, 0, 1], [0, 1, 0]]\nT = 1\nfield { operator = diag(0, 1, 2); filter(w) = step(9 - w) }\ngate { matrix = diag(1i, 1i) }\n"
	for _, decay := range []string{"", "decay { operator = diag(0, 1, 2); rate = 0 }"} {
		p := fromText(t, text+decay)
		s := score(t, p, Field{nil})
		g := must(p.Observe(t.Context(), Field{nil}, s.Steps, true))(t).Gate
		near(t, "J_final", s.Terms.Final, math.Pow(1+math.Sqrt(0.5), 2)/4, 1e-5)
		near(t, "the fidelity", g.Fidelity, s.Terms.Final, 1e-5)
		near(t, "the leakage", g.Leakage, 0.25, 1e-8)
		near(t, "a probability", g.Probabilities[1][1], 0.5, 1e-8)
		near(t, "an element", g.Reached.Im[1][1], math.Sqrt(0.5), 1e-8)
	}
}

func TestGateKeepsItsLevelsOnLongerLadders(t *testing.T) {
	const text = "a = kron(annihilate(3), I)\nb = kron(I, annihilate(3))\nH0 = kron(dagger(annihilate(3))*annihilate(3), dagger(annihilate(3))*annihilate(3))*pi\nT = 1\n" +
		"field { operator = a + dagger(a) + b + dagger(b); filter(w) = step(9 - w) }\ngate { matrix = diag(1, 1, 1, -1); levels = [0, 1, 3, 4] }\n"
	for _, more := range []string{"0", "2"} {
		near(t, "the fidelity", score(t, fromText(t, text, "solve.more_levels="+more), Field{nil}).Terms.Final, 1, 1e-9)
	}
}

// sampleNotes returns all that is said of a problem up to its build.
func sampleNotes(t *testing.T, text string) ir.Diagnostics {
	t.Helper()
	source, notes := lang.Parse("p.hgc", func(string) ([]byte, error) { return []byte(text), nil })
	check(t, notes.Err())
	program, notes := source.Lower(nil)
	if notes.Err() == nil {
		_, more := Build(t.Context(), program, plainFiles{})
		notes = append(notes, more...)
	}
	return notes
}

func TestMistakesInSamples(t *testing.T) {
	const plain = twoLevels + qubitDrive + qubitGoal
	const used = "H0 = diag(0, s)\nT = 10\n" + qubitDrive + qubitGoal
	const spread = "ensemble s { values = [2, 3] }\n"
	const line = "H0 = P^2/2 + X^2\nmu = X\nT = 1\nfield { filter(w) = step(9 - w) }\nfinal { operator = X }\n"
	for text, want := range map[string]string{
		plain + "decay { operator = sigma_z; rate = -1 }":                         "5:29: rate must be 0 or more, but is -1",
		plain + spread + "decay { operator = sigma_z; rate = 2.5 - s }":           "rate must be 0 or more, but is -0.5 (for s = 3)",
		plain + "decay { operator = sigma_z; rate = 1e9 }":                        "this decay is too fast to follow",
		plain + "decay { operator = annihilate(3) }":                              "the sizes do not match",
		plain + "decay { operator = I }":                                          "this decay block has no effect",
		line + "grid { from = -5; to = 5; points = 129 }\ndecay { operator = X }": "the limit is 128 points, and this problem has 129",
		dampedLadder(257, 1): "the limit is 256 levels, and this problem has 257",
		used + "ensemble s { values = [1, 2]; weight(x) = 1.5 - x }":                          "the weight must be 0 or more, but is -0.5 at s = 2",
		used + "ensemble s { values = [1, 2]; weight = 0 }":                                   "the weights of ensemble s are all 0",
		used + "ensemble s { values = [0, 2]; weight(x) = 1/x }":                              "the weight at s = 0",
		used + "ensemble s { values = [1, 2i] }":                                              "each of values must be real",
		used + "ensemble s { values = sigma_x }":                                              "a list of numbers",
		used + "ensemble s { from = 2; to = 1; points = 3 }":                                  "to must lie above from",
		used + "ensemble s { from = 1; to = 2; points = 0 }":                                  "points must be a whole number from 1 up",
		used + "ensemble s { points = 3 }":                                                    "needs from and to",
		used + "ensemble s { values = [1]; from = 1 }":                                        "either values, or from, to and points",
		used + "ensemble s { values = [s] }":                                                  "values of ensemble depends on s",
		used + "ensemble s { values = [1]; average = mean }":                                  "scores or signals",
		used + "ensemble { values = [1] }":                                                    "needs the name that it declares",
		strings.Replace(used, "T = 10", "T = 10*s", 1) + spread:                               "T depends on s, which varies over an ensemble",
		strings.Replace(used, "100*step", "s*step", 1) + spread:                               "filter of field depends on s",
		line + spread + "grid { from = -s; to = 5; points = 16 }":                             "from of grid depends on s",
		"H0 = dagger(annihilate(s))*annihilate(s)\nT = 1\n" + qubitDrive + qubitGoal + spread: "size",
		twoLevels + qubitDrive + "gate { matrix = [[1, 1], [1, -1]] }":                        "not unitary: its column 0 (counting from 0) has the squared length 2",
		twoLevels + qubitDrive + "gate { matrix = [[1, 1], [1, 1]]/sqrt(2) }":                 "not unitary: its columns 0 and 1 (counting from 0) overlap by 1",
		twoLevels + qubitDrive + "gate { matrix = sigma_x }\npsi0 = basis(0)":                 "5:1: psi0 cannot stand beside a gate",
		twoLevels + qubitDrive + "gate { matrix = diag(1, 1, 1) }":                            "has 3 rows, but the problem has only 2 states",
		twoLevels + qubitDrive + "gate { matrix = sigma_x; levels = [0, 0] }":                 "levels lists 0 twice",
		twoLevels + qubitDrive + "gate { matrix = sigma_x; levels = [0, 2] }":                 "from 0 to 1, but one is 2",
		twoLevels + qubitDrive + "gate { matrix = sigma_x; levels = [0] }":                    "has 2 rows, but levels lists 1",
		twoLevels + qubitDrive + "gate { matrix = [1, 0] }":                                   "must be a matrix",
	} {
		var said []string
		for _, d := range sampleNotes(t, text) {
			said = append(said, d.Pos.String()+": "+d.Message)
		}
		if all := strings.Join(said, "\n"); !strings.Contains(all, want) {
			t.Errorf("%s\ngives %q, and not %q", text, all, want)
		}
	}
}

// A molecule that lies across the field is no mistake, and must not set the strength of a random start.
func TestIdleMemberIsNoMistake(t *testing.T) {
	const text = twoLevels + qubitGoal + "ensemble angle { from = 0; to = pi; points = 5; weight = sin(angle) }\nfield { operator = cos(angle)*sigma_x; filter(w) = 100*step(2 - w) }"
	if notes := sampleNotes(t, text); len(notes) > 0 {
		t.Error(notes)
	}
	p := fromText(t, text)
	if got := score(t, p, p.Guess()); got.PeakField > 10 || got.Terms.Final < 1e-3 {
		t.Errorf("the random start gives %+v", got)
	}
}
