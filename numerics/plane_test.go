package numerics

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/objective"
)

// randomSheet writes a small problem on a plane, on coupled surfaces, or on both.
func randomSheet(seed uint64) string {
	d := &drafter{Rand: rand.New(rand.NewPCG(seed, 2))}
	d.line("T = 3*?\nsoft(E) = 1/(1 + exp(2*(E - 2)))")
	kinetic, well, packet := "P^2/2", "?*X^2/3", "wave(exp(-(X - ?)^2/2 + ?*1i*X))"
	dipoles, probes := []string{"X", "X", "tanh(X)", "P"}, []string{"X", "P_X", "X > ?", "soft(H0)", "projector(eigenstate(0))"}
	absorbers := []string{"", "absorber { potential = (0.1 - ?*1i)*(X/4)^4 }"}
	if seed%3 == 0 {
		d.line(fmt.Sprintf("grid { from = -4; to = 4.5; points = %d }", 9+d.IntN(4)))
		absorbers = append(absorbers, "absorber { width = 4 }")
	} else {
		d.line(fmt.Sprintf("grid X { from = -3; to = 3.5; points = %d }\ngrid Y { from = -2; to = 2.2; points = %d }", 4+d.IntN(4), 3+d.IntN(2)))
		kinetic, well = "P_X^2/2 + P_Y^2/3"+d.pick("", "", " + 0.1*P_X*P_Y", " + 0.1*X*P_Y"), well+" + ?*Y^2/2 + 0.1*X*Y"
		packet = "wave(exp(-(X - ?)^2/2 - Y^2 + ?*1i*Y))"
		dipoles, probes = []string{"X", "Y", "X*cos(Y)", "P_Y", "derivative(X*sin(Y), Y)"}, append(probes, "X*P_Y - Y*P_X", "Y^2")
		absorbers = append(absorbers, "absorber { potential(x, y) = -?*1i*(x^2 + y^2)/20 }")
	}
	if seed%3 == 1 {
		d.line("H0 = ", kinetic, " + ", well, "\npsi0 = ", d.pick(packet, "eigenstate(0)"))
	} else {
		d.line("c = 0.3*exp(-X^2/4 + ?*1i*X)\nH0 = (", kinetic, ")*", d.pick("I", "diag(1, 0.7)"), " + ", well, " + ",
			d.pick("diag(0, ?)", "[[0, c], [conj(c), 1 + ?*X/4]]", "?*sigma_z + 0.2*X*sigma_x"))
		d.line("psi0 = ", d.pick("["+packet+", 0]", "eigenstate(0)", "["+packet+", 1i*"+packet+"]"))
		dipoles, probes = append(dipoles, "sigma_x", "X*sigma_x", "sigma_y + X*sigma_z", "[[X, c], [conj(c), 0]]"), append(probes, "diag(0, 1)", "X*sigma_y")
		absorbers = append(absorbers, "absorber { potential = diag(-0.02i*X^2, -0.2i) }")
	}
	d.line(d.pick(absorbers...))
	for c := range 1 + d.IntN(2) {
		d.line(fmt.Sprintf("field f%d { operator = %s; filter(w) = 9*step(5 - w); guess(w) = 0.2*?*rect(w, 0.3, 4)*cos(3*?*w) }", c, d.pick(dipoles...)))
	}
	d.line("emission { operator = ", d.pick(dipoles...), "; allowed = ", d.pick("I", "I", "soft(H0)"), "; filter(w) = gauss(w, 2*?, 1) }")
	d.line(fmt.Sprintf(d.pick("forbidden { operator = %s; gamma = 0.1*? }", "boundary { operator = %s; kappa = ? }", "final { operator = %s }",
		"track { operator(t) = cos(?*t)*(%s) }"), d.pick(probes...)))
	return d.String()
}

func TestRandomPlanesAndSurfaces(t *testing.T) {
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomSheet(seed)
			t.Log("\n" + text)
			p := fromText(t, text)
			got, want := objective.ResultOf(score(t, p, p.Guess())).Terms, objective.ResultOf(Score{Terms: plainTerms(t, p.j.Problem, p.Guess(), 400)}).Terms
			if off := floats.Distance(got[:], want[:], 1) / floats.Norm(want[:], 1); !(off <= p.Settings().Accuracy) {
				t.Errorf("the terms are %v, and plainly %v: off by %.2g", got, want, off)
			}
			checkGradient(t, p, 13+int(seed))
		})
	}
}

const kick = "T = 5\nfield { filter(w) = rect(w, 0, 3); guess(w) = 0.3*rect(w, 0.5, 2) }\nsolve { steps = 60 }\n"

// Where nothing joins two coordinates, the mean of a product is the product of the means on two lines.
func TestAPlaneIsTheProductOfTwoLines(t *testing.T) {
	const x, y = "{ from = -9; to = 8; points = 30 }\n", "{ from = -7; to = 9; points = 23; wall = left }\nabsorber { width = 4 }\n" + kick
	alongX := finalOf(t, "grid "+x+"absorber { width = 4 }\n"+kick+"H0 = P^2/2 + X^2/8\nmu = X\nfinal { operator = cos(X) }")
	alongY := finalOf(t, "grid "+y+"H0 = P^2/3 + abs(X)\nmu = 2*X\nfinal { operator = P^2 }")
	both := finalOf(t, "grid Y "+y+"grid X "+x+"H0 = P_X^2/2 + P_Y^2/3 + X^2/8 + abs(Y)\nmu = X + 2*Y\nfinal { operator = cos(X)*P_Y^2 }")
	near(t, "the mean on the plane", both, alongX*alongY, 1e-9)
}

func TestEveryWayToWriteSurfacesAgrees(t *testing.T) {
	const problem = "grid { from = -8; to = 8; points = 32 }\nf(x) = exp(-x^2/2)\ne(m, n) = where(m == n, (X - m)^2/2, X/10)\n" + kick +
		"H0 = P^2/2 + [[X^2/2, X/10], [X/10, (X - 1)^2/2]]\nmu = [[0, X], [X, 0]]\npsi0 = [wave(f), 0]\nfinal { operator = [[0, 0], [0, 1]] }"
	want := finalOf(t, problem)
	for _, set := range []string{
		"H0=[[P^2/2 + X^2/2, X/10], [X/10, P^2/2 + (X - 1)^2/2]]", "H0=P^2/2 + diag(X^2/2, (X - 1)^2/2) + sigma_x*X/10", "H0=P^2/2 + matrix(2, e)",
		"H0=(P^2 + (X - diag(0, 1))^2)/2 + kron(sigma_x, X)/10", "mu=X*sigma_x", "mu=derivative([[1, X^2/2], [X^2/2, 0]], X)",
		"psi0=kron(basis(0), wave(f))", "psi0=kron([1, 0], wave(f))", "psi0=sigma_x*[0, 2*wave(f)]",
		"final.operator=projector(basis(1))", "final.operator=diag(-1, 1)*(1 + X^2) > 0", "final.operator=sigma_x*(sigma_z + I)*sigma_x/2",
	} {
		t.Run(set, func(t *testing.T) { near(t, "J_final", finalOf(t, problem, set), want, 1e-9) })
	}
}

// Surfaces of one shape are a few levels beside a line.
func TestParallelSurfacesActAsLevels(t *testing.T) {
	const rest = "mu = [[0, 1, 0.5i], [1, 0, 1], [-0.5i, 1, 0]]\nfinal { operator = diag(0, 0, 1) }\nM = [[0, 0.1, 0], [0.1, 1, 0.2], [0, 0.2, 1.7]]\n" + kick
	levels := finalOf(t, rest+"H0 = M")
	near(t, "J_final", finalOf(t, rest+"grid X { from = -5; to = 5; points = 12 }\ngrid Y { from = -5; to = 5; points = 10 }\nH0 = M + (P_X^2 + P_Y^2 + X^2 + Y^2)/2"), levels, 1e-5)
}

const twoOscillators = `
grid X { from = -8; to = 8; points = 24 }
grid Y { from = -8; to = 8; points = 25 }
H0 = (P_X^2 + P_Y^2 + X^2 + 0.49*Y^2)/2
mu = X + Y
final { operator = X^2 + Y^2 }
` + kick

func TestTheLevelsOfAPlane(t *testing.T) {
	p := fromText(t, twoOscillators, "grid.X.points=64", "grid.Y.points=45")
	energies, _, err := p.j.Levels(5)
	check(t, err)
	for i, want := range []float64{0.85, 1.55, 1.85, 2.25, 2.55} {
		near(t, fmt.Sprint("level ", i), energies[i], want, 1e-9)
	}
}

func TestTheChecksOfAPlaneNameTheAxis(t *testing.T) {
	for want, sets := range map[string][]string{
		"":       nil,
		"grid.X": {"grid.X.points=12"},
		"box.Y":  {"grid.Y.from=-2.2", "grid.Y.to=2.2", "grid.Y.points=16"},
	} {
		p := fromText(t, twoOscillators, sets...)
		var failed []string
		for _, c := range verified(t, p, p.Guess()).All() {
			if c.Failed() {
				failed = append(failed, c.Name)
			}
			if c.Name == want && c.Enlargement()["grid"+want[len(want)-2:]+".points"] == 0 {
				t.Errorf("%s is mended by %v", want, c.Enlargement())
			}
		}
		if want != "" && !slices.Contains(failed, want) || slices.ContainsFunc(failed, func(name string) bool { return want == "" || name[len(name)-1] != want[len(want)-1] }) {
			t.Errorf("with %v, %v fail, want %s", sets, failed, want)
		}
	}
}

func TestWhatSurfacesOnAPlaneShow(t *testing.T) {
	p := fromText(t, twoOscillators, "H0=(P_X^2 + P_Y^2 + X^2 + Y^2)/2 + 0.3*sigma_z + 0.4*sigma_x", "psi0=[wave(exp(-(X^2 + Y^2)/2)), 0]")
	o := must(p.Observe(t.Context(), p.Guess(), 60, true))(t)
	for i, time := range o.Surfaces.X {
		if want := 0.64 * math.Pow(math.Sin(time/2), 2); math.Abs(o.Surfaces.Y[1][i]-want) > 1e-6 || math.Abs(o.Adiabatic.Y[1][i]-0.8) > 1e-6 {
			t.Fatalf("at t = %g surface 1 holds %g, want %g, and the upper adiabatic one %g, want 0.8", time, o.Surfaces.Y[1][i], want, o.Adiabatic.Y[1][i])
		}
	}
	last := o.Pictures[len(o.Pictures)-1]
	near(t, "the norm of the last picture", floats.Sum(slices.Concat(last.Values...))*(last.X[1]-last.X[0])*(last.Y[1]-last.Y[0]), 1, 1e-9)
	if len(o.Views) != 3 || o.Views[0].Coordinate != "Y" {
		t.Errorf("the views are %v", o.Views)
	}
}

func TestMistakesOnAPlaneOrSurfaces(t *testing.T) {
	const line = "grid { from = -8; to = 8; points = 64 }\nH0 = P^2/2 + diag(X^2, 1 + X^2)\nmu = sigma_x\nfinal { operator = X }\n" + kick
	for _, c := range []struct{ text, sets, want string }{
		{twoOscillators, "grid.X.points=800; grid.Y.points=800", "the limit is 524288"},
		{twoOscillators, "psi0=wave(sech)", "must be a function of X and Y"},
		{twoOscillators, "absorber.width=1", "a spacing along X"},
		{twoOscillators, "absorber.width=3; grid.X.periodic=true; grid.Y.periodic=true", "no edge to line"},
		{twoOscillators, "mu=1/X", "x = 0, y = -8"},
		{line, "H0=P^2/2 + [[X, X], [1, 0]]", "element (0, 1)"},
		{line, "H0=P^2/2 + [[X, X], [1]]", "must be square"},
		{line, "mu=diag(1, 2, 3)", "there are 2 surfaces"},
		{line, "psi0=wave(sech)", "a wave or 0 for each"},
		{line, "psi0=[wave(sech), 1]", "neither a wave nor 0"},
		{line, "psi0=basis(1)", "no wave on it"},
		{line, "mu=kron(X, sigma_x)", "only the last factor"},
		{line, "absorber.potential=diag(-1i, -1i, 0)", "sizes do not match"},
		{line, "absorber.potential=diag(-1i, 1i)", "on surface 1"},
		{line, "grid.points=500000; H0=P^2 + diag(X, X, X)", "too large"},
	} {
		if got := mistake(t, c.text, strings.Split(c.sets, "; ")...); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.sets, got, c.want)
		}
	}
}

// The values are those of another program, by other methods.
func TestTheGuessesOfAPlaneAndOfSurfaces(t *testing.T) {
	smallBox := []string{"edge(x)=-0.6i*max(0, abs(x)/18 - 1)^3", "grid.X.from=-36", "grid.X.to=36", "grid.X.points=128", "grid.Y.from=-36", "grid.Y.to=36", "grid.Y.points=120"}
	for p, want := range map[*Problem]float64{example(t, "bicircular", smallBox...): 2.4307113, example(t, "localize"): 0.0030577107} {
		near(t, "J", score(t, p, p.Guess()).J, want, 2e-5)
	}
}

func TestKnobsAndEnsemblesOnPlanesAndSurfaces(t *testing.T) {
	for seed := range uint64(6) {
		text := strings.Replace(randomSheet(seed), "H0 = ", "ensemble tilt { values = [-0.1, 0.2] }\nH0 = tilt*X + ", 1)
		checkSlopes(t, fromText(t, text+formulaFields(seed, "X", "sin(X)")), 20)
	}
}

func BenchmarkPlaneAndSurfaces(b *testing.B) {
	for _, name := range []string{"bicircular", "localize", "conical"} {
		b.Run(name, func(b *testing.B) {
			p := example(b, name)
			timeEvaluation(b, p, p.Guess())
		})
	}
}
