package hgc_test

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/runtime"
	"hgc/runtime/hgc"
	"hgc/runtime/hook"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

const (
	levels = "H0 = diag(0, s, 2.3); mu = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]; T = 20\n"
	band   = "field { filter(w) = rect(w, 0.5, 1.5); guess(w) = 0.2*rect(w, 0.5, 1.5); zero_ends = true }\n"
	knobs  = "knob a { low = 0.05; high = 0.14 }; knob c { low = 0.5; high = 1.5 }; field { pulse(t) = a*sin2(t, T)*cos(c*t) }\n"
	goal   = "final { state = basis(1) }\n"
)

// kinds has each kind of unknown, of space and of dynamics.
var kinds = map[string]string{
	"band":     "s = 1\n" + levels + band + goal,
	"knobs":    "s = 1\n" + levels + knobs + goal,
	"both":     "s = 1\n" + levels + strings.Replace(band, "field", "field free", 1) + strings.Replace(knobs, "field", "field shaped", 1) + goal,
	"system":   "knob s { low = 0.8; high = 1.3 }\n" + levels + band + goal,
	"ensemble": "ensemble s { values = [0.9, 1.1] }\n" + levels + band + goal,
	"decay":    "s = 1; decay { operator = mu; rate = 0.01 }\n" + levels + band + goal,
	"gate":     "s = 1; gate { matrix = sigma_x }\n" + levels + knobs,
	"line":     "grid { from = -6; to = 6; points = 24 }; H0 = P^2/2 + X^2/2 + X^4/50; mu = X; T = 12\n" + band + "final { state = eigenstate(1) }",
}

func forEachKind(t *testing.T, test func(*testing.T, *hgc.Problem)) {
	for name, text := range kinds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, must(hgc.Compile(t.Context(), text))(t))
		})
	}
}

func score(t *testing.T, p *hgc.Problem, x []float64) (float64, []float64) {
	t.Helper()
	j, gradient, err := p.Score(t.Context(), x)
	return must(j, err)(t), gradient
}

func TestGradientIsThatOfDifferences(t *testing.T) {
	forEachKind(t, func(t *testing.T, p *hgc.Problem) {
		random, x := rand.New(rand.NewPCG(1, 2)), p.Guess()
		direction := make([]float64, len(x))
		for k := range x {
			x[k] += 0.02 * random.NormFloat64() // off the plane of zero_ends
			direction[k] = random.NormFloat64()
		}
		if _, high := p.Bounds(); !math.IsInf(high[len(x)-1], 1) {
			x[len(x)-1] = high[len(x)-1] + 0.1
		}
		const h = 1e-6
		_, gradient := score(t, p, x)
		ahead, _ := score(t, p, floats.AddScaledTo(slices.Clone(x), x, h, direction))
		behind, _ := score(t, p, floats.AddScaledTo(slices.Clone(x), x, -h, direction))
		if got, want := floats.Dot(gradient, direction), (ahead-behind)/(2*h); math.Abs(got-want) > 1e-6*math.Abs(want)+1e-8 {
			t.Errorf("the slope is %g, and differences give %g", got, want)
		}
	})
}

func TestScoreKeepsItsAccuracyAsTheFieldGrows(t *testing.T) {
	p := must(hgc.Compile(t.Context(), kinds["band"]))(t)
	for _, factor := range []float64{0.01, 1, 30} {
		x := p.Guess()
		floats.Scale(factor, x)
		got, _ := score(t, p, x)
		exact := must(p.Eval(t.Context(), hgc.Options{Unknowns: x, NoVerify: true, Set: []hgc.Definition{hgc.Number("solve.accuracy", 1e-9)}}))(t)
		if size := exact.Terms.Final - exact.Terms.Penal; math.Abs(got-exact.J) > 1e-5*size {
			t.Errorf("at %g times the guess, J is %.9g and not %.9g", factor, got, exact.J)
		}
	}
}

func sameDatasets(t *testing.T, got, want *hgc.Run) {
	t.Helper()
	if got.J != want.J || got.Status != want.Status || got.Verdict() != want.Verdict() || len(got.Datasets) != len(want.Datasets) {
		t.Fatalf("the run is %s and %s with J = %g and %d datasets, not %s and %s with %g and %d",
			got.Status, got.Verdict(), got.J, len(got.Datasets), want.Status, want.Verdict(), want.J, len(want.Datasets))
	}
	for _, d := range want.Datasets {
		for _, v := range d.Variables {
			if !floats.Same(got.Datasets.Get(d.Name).Variable(v.Name).Values, v.Values) {
				t.Errorf("%s of %s differs", v.Name, d.Name)
			}
		}
	}
}

func TestAFolderChangesNoResult(t *testing.T) {
	searches := [][]hgc.Definition{
		{hgc.Number("solve.starts", 3), hgc.Number("solve.evaluations", 70)},
		{hgc.Expression("solve.method", "global"), hgc.Number("solve.evaluations", 70)},
		nil, // an evaluation
	}
	forEachKind(t, func(t *testing.T, p *hgc.Problem) {
		for _, set := range searches {
			launch, out := p.Solve, t.TempDir()
			if set == nil {
				launch = p.Eval
			}
			inMemory := must(launch(t.Context(), hgc.Options{Set: set}))(t)
			sameDatasets(t, must(launch(t.Context(), hgc.Options{Set: set, Out: out}))(t), inMemory)
			sameDatasets(t, must(hgc.Open(t.Context(), out))(t), inMemory)
		}
	})
}

func TestNothingIsWrittenUnasked(t *testing.T) {
	t.Chdir(t.TempDir())
	run := must(must(hgc.Compile(t.Context(), inversion))(t).Solve(t.Context(), hgc.Options{}))(t)
	var page strings.Builder
	if err := run.WriteReport(&page); err != nil || !strings.Contains(page.String(), "<svg") {
		t.Errorf("the report has %d bytes, and the error %v", page.Len(), err)
	}
	if files := must(os.ReadDir("."))(t); len(files) != 0 || run.Dir != "" {
		t.Errorf("it wrote %v, and names the folder %q", files, run.Dir)
	}
}

func TestArraysAndUnknownsResume(t *testing.T) {
	t.Parallel()
	p := must(hgc.Compile(t.Context(), "H0 = diag(0, 7); mu = D; T = 20; field { filter = f }\n"+goal,
		hgc.Matrix("H0", [][]complex128{{0, 0}, {0, 1}}),
		hgc.Matrix("D", [][]complex128{{0, 1i}, {-1i, 0}}),
		hgc.Table("f", []float64{0, 1, 2, 3}, []complex128{1, 1, 1, 1}),
		hgc.Number("field.cutoff", 2)))(t)
	o := hgc.Options{Unknowns: p.Guess()}
	floats.Scale(0.5, o.Unknowns)
	whole := must(p.Solve(t.Context(), o))(t)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Out, o.Step = t.TempDir(), func(*hook.Run) { cancel() }
	if first := must(p.Solve(ctx, o))(t); first.Status != runtime.Interrupted || first.Iterations != 1 {
		t.Fatalf("it ends as %s after %d iterations", first.Status, first.Iterations)
	}
	if opened := must(hgc.Open(t.Context(), o.Out))(t); opened.Datasets.Get("pulse").Variables == nil {
		t.Error("the interrupted run has no pulse")
	}
	for range 2 { // the second finds it finished
		sameDatasets(t, must(hgc.Resume(t.Context(), o.Out, hgc.Options{}))(t), whole)
	}
	if whole.Terms.Final < 0.9 {
		t.Errorf("the population is %g", whole.Terms.Final)
	}
}

func TestAProblemKeepsItsFilesButRereadsAGuess(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(name, text string) string {
		return must(filepath.Join(dir, name), os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))(t)
	}
	p := must(hgc.Load(t.Context(), write("p.hgc", levels+band+"final { operator = O }"),
		hgc.Number("s", 1), hgc.Matrix("O", [][]complex128{{1, 0, 0}, {0, 0, 0}, {0, 0, 0}})))(t)
	write("p.hgc", "broken")
	for _, strength := range []string{"0.1", "0"} {
		pulse := write("pulse.csv", "t,field\n0,0\n5,"+strength+"\n10,0\n15,0\n20,0\n")
		if run := must(p.Eval(t.Context(), hgc.Options{From: pulse}))(t); (run.PeakField == 0) != (strength == "0") {
			t.Errorf("a pulse of %s has the peak %g", strength, run.PeakField)
		}
	}
}

func TestGoroutinesShareAProblem(t *testing.T) {
	t.Parallel()
	p := must(hgc.Compile(t.Context(), inversion, hgc.Number("solve.starts", 4)))(t)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			firsts := 0 // Step needs no lock
			_, _, unscored := p.Score(t.Context(), p.Guess())
			_, err := p.Solve(t.Context(), hgc.Options{Unknowns: p.Guess(), Step: func(r *hook.Run) {
				if r.Iteration == 1 {
					firsts++
				}
			}})
			if unscored != nil || err != nil || firsts != 4 {
				t.Errorf("Step saw %d starts, and the errors are %v and %v", firsts, unscored, err)
			}
		})
	}
	group.Wait()
}

func TestBadInputIsRefused(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	p := must(hgc.Compile(ctx, inversion))(t)
	compile := func(d hgc.Definition) error { _, err := hgc.Compile(ctx, inversion, d); return err }
	solve := func(o hgc.Options) error { _, err := p.Solve(ctx, o); return err }
	_, missing := hgc.Load(ctx, "missing.hgc", hgc.Number("a", 1))
	_, notRun := hgc.Open(ctx, t.TempDir())
	for want, err := range map[string]error{
		"H0: a matrix must be square":  compile(hgc.Matrix("H0", [][]complex128{{1, 2}, {3}})),
		"mu: the array is empty":       compile(hgc.Matrix("mu", nil)),
		"T: a number is NaN":           compile(hgc.Number("T", math.NaN())),
		"f: the table has 1 arguments": compile(hgc.Table("f", []float64{1}, nil)),
		"Hermitian":                    compile(hgc.Matrix("mu", [][]complex128{{0, 1}, {0, 0}})),
		"--set cots":                   solve(hgc.Options{Set: []hgc.Definition{hgc.Number("cots", 1)}}),
		"and 1 were given":             solve(hgc.Options{Unknowns: []float64{1}}),
		"give one of them":             solve(hgc.Options{Unknowns: p.Guess(), From: "pulse.csv"}),
		"would change T":               solve(hgc.Options{Step: func(r *hook.Run) { r.Set("T", 5) }}),
		"missing.hgc":                  missing,
		"is not a run folder":          notRun,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and lacks %q", err, want)
		}
	}
}

// BenchmarkScore is what cmd/python/benchmark.py is compared with.
func BenchmarkScore(b *testing.B) {
	p := must(hgc.Load(b.Context(), "../../stdlib/examples/tls.hgc"))(b)
	for x := p.Guess(); b.Loop(); {
		if _, _, err := p.Score(b.Context(), x); err != nil {
			b.Fatal(err)
		}
	}
}
