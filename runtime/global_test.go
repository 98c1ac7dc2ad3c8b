package runtime

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// rugged has many maxima, and takes some tens of microseconds an evaluation.
const rugged = `
H0 = diag(0, 1.1, 2, 3.1, 4)
link(m, n) = abs(m - n) == 1 or abs(m - n) == 4
mu = matrix(5, link)
T = 25
top = 4
field { filter(w) = 30*step(1.3 - w); guess(w) = 0.3*step(1.3 - w) }
emission { filter(w) = gauss(w, top, 0.1) }
solve { method = global; evaluations = 600 }
`

// smallBox rewards a displacement that its box cannot hold, and a strong field wraps around it.
const smallBox = `
grid { from = -6; to = 6; points = 32 }
H0 = P^2/2 + X^2/2
mu = X
T = 12
field { filter(w) = 6*rect(w, 0.7, 1.4); guess(w) = 0.05*rect(w, 0.7, 1.4) }
final { operator = X; reward(p) = 3*exp(-(p - 1)^2*4) + 8*exp(-(p - 6)^2/4) }
solve { method = global; evaluations = 300 }
`

func laid(t testing.TB, problem string, sets ...string) Options {
	t.Helper()
	o := lay(t, map[string]string{"p.hgc": problem}, sets...)
	o.NoVerify = false
	return o
}

func TestGlobalSearchBeatsOneLocalSearchWithinItsBudget(t *testing.T) {
	r, one := solved(t, laid(t, rugged)), solved(t, laid(t, rugged, "solve.method=bfgs"))
	if r.Status != EvaluationLimit || r.Evaluations > 600 || r.Evaluations < 590 || r.J < 1.02*one.J || !r.Verification.Passed {
		t.Fatalf("%s with J = %g after %d evaluations; one local search gives %g", r.Status, r.J, r.Evaluations, one.J)
	}
	if history := columnsOf(t, r.Dir, historyFile); !slices.IsSorted(history["J"]) || lastOf(history["J"]) != r.J {
		t.Errorf("the best J went %v", history["J"])
	}
	if len(r.Maxima) < 2 || r.Maxima[0].Score != r.Score {
		t.Fatalf("the maxima are %+v", r.Maxima)
	}
	for i, m := range r.Maxima {
		o := laid(t, rugged, "solve.accuracy=1e-8")
		o.Field = filepath.Join(r.Dir, m.Folder)
		if exact := evaluated(t, o); math.Abs(exact.J-m.J) > 1e-4*m.J || m.J > r.J {
			t.Errorf("maximum %d is listed with J = %g and has %g; the result has %g", i+1, m.J, exact.J, r.J)
		}
	}
	if page := string(contentOf(t, r.Dir, "report.html")); !strings.Contains(page, "The best J so far") || !strings.Contains(page, "Maximum 2: J") {
		t.Error("the report lacks the course of the search, or the maxima")
	}
}

func TestGlobalSearchDependsOnItsSeedAlone(t *testing.T) {
	const budget = "solve.evaluations=300"
	o := laid(t, rugged, budget)
	o.Threads = 1
	want := solved(t, o)
	sameRun(t, solved(t, laid(t, rugged, budget)), want)
	if other := solved(t, laid(t, rugged, budget, "solve.seed=2")); other.J == want.J {
		t.Error("another seed gave the same J")
	}

	o = laid(t, rugged, budget)
	ctx, observer := stopAfter(t, 2)
	o.Observer = observer
	r, err := Solve(ctx, o)
	stops := 0
	for ; err == nil && r.Status == Interrupted; stops++ {
		ctx, observer = stopAfter(t, 4+stops)
		r, err = Resume(ctx, r.Dir, ResumeOptions{Observer: observer})
	}
	noError(t, err)
	if sameRun(t, r, want); stops < 3 || !slices.Equal(contentOf(t, r.Dir, "maxima/2/field.csv"), contentOf(t, want.Dir, "maxima/2/field.csv")) {
		t.Errorf("after %d stops, the second maximum differs", stops)
	}
	if further := resumed(t, r.Dir, "solve.evaluations=500"); further.J < want.J || further.Evaluations < 490 || further.Evaluations > 500 {
		t.Errorf("with a larger budget J went from %g to %g, after %d evaluations", want.J, further.J, further.Evaluations)
	}
}

func TestEveryBudgetIsKept(t *testing.T) {
	for _, c := range []struct {
		budget int
		sets   []string
	}{
		{1, []string{"solve.evaluations=1"}},
		{6, []string{"solve.evaluations=6"}},
		{45, []string{"solve.evaluations=45", "solve.starts=40"}},
		{20, []string{"solve.evaluations=20", "solve.method=bfgs"}},
		{20, []string{"solve.evaluations=20", "solve.method=relaxation", "solve.tolerance=0"}},
		{4, []string{"solve.evaluations=4", "solve.method=bfgs", "solve.starts=4"}},
	} {
		if r := solved(t, laid(t, rugged, c.sets...)); r.Status != EvaluationLimit || r.Evaluations > c.budget || r.Evaluations < c.budget-5 {
			t.Errorf("%v: %s after %d evaluations", c.sets, r.Status, r.Evaluations)
		}
	}
	_, err := Solve(context.Background(), laid(t, rugged, "solve.evaluations=3", "solve.starts=4"))
	wantError(t, err, "3 are too few for 4 starts")
}

func TestStartsShareTheEvaluations(t *testing.T) {
	starts := func(sets ...string) Options {
		return laid(t, rugged, append(sets, "solve.method=bfgs", "solve.starts=4")...)
	}
	free := solved(t, starts("solve.evaluations=1e6"))
	needs := make([]int, len(free.Starts))
	for i, s := range free.Starts {
		needs[i] = s.Evaluations
	}
	// An even share would cut the longest start short, but the others leave it enough.
	enough := "solve.evaluations=" + strconv.Itoa(free.Evaluations+8)
	if 4*slices.Max(needs) < free.Evaluations+20 {
		t.Fatalf("the starts need %v evaluations, which is too even for this test", needs)
	}
	sameRun(t, solved(t, starts(enough)), free)
	short := solved(t, starts("solve.evaluations=40"))
	if short.Status != EvaluationLimit || short.Evaluations > 40 {
		t.Errorf("%s after %d evaluations", short.Status, short.Evaluations)
	}
	sameRun(t, resumed(t, short.Dir, enough), free)
}

func TestGlobalSearchEndsWithItsMinutes(t *testing.T) {
	problem := strings.Replace(rugged, "evaluations = 600", "minutes = 0.003", 1)
	if r := solved(t, laid(t, problem)); r.Status != TimeLimit || len(r.Maxima) == 0 || !r.Verification.Passed {
		t.Errorf("%s, with %d maxima", r.Status, len(r.Maxima))
	}
}

func TestGlobalSearchIsNotFooledByItsBox(t *testing.T) {
	r := solved(t, laid(t, smallBox))
	higher := slices.IndexFunc(r.Maxima, func(m Maximum) bool { return m.J > r.J && m.Verdict == "failed" })
	if !r.Verification.Passed || higher < 0 || !strings.Contains(strings.Join(r.Warnings, "\n"), "a higher field") {
		t.Fatalf("J = %g is %s; the maxima are %+v, and the warnings %q", r.J, r.Verification.Verdict, r.Maxima, r.Warnings)
	}
	refined := solved(t, laid(t, smallBox, "solve.refine=true"))
	if !refined.Verification.Passed || len(refined.Refined) == 0 || refined.J < r.J+0.2 {
		t.Errorf("refining gave J = %g, %s, with %v; without it J is %g", refined.J, refined.Verification.Verdict, refined.Refined, r.J)
	}
}

func TestAStartThatHoldsIsPreferredToOneThatFitsTheGrid(t *testing.T) {
	o := laid(t, smallBox, "solve.method=bfgs", "solve.starts=12", "solve.evaluations=2000", "final.reward(p)=3*exp(-(p - 1)^2*4) + 30*exp(-(p - 6)^2/4)")
	r := solved(t, o)
	if !r.Verification.Passed || !strings.Contains(strings.Join(r.Warnings, "\n"), "reached a higher J") {
		t.Fatalf("J = %g is %s, with %q", r.J, r.Verification.Verdict, r.Warnings)
	}
	o.Out, o.Field = filepath.Join(t.TempDir(), "again"), filepath.Join(r.Dir, "unverified")
	if higher := evaluated(t, o); higher.J <= r.J || higher.Verification.Passed {
		t.Errorf("the field that was set aside has J = %g, and is %s", higher.J, higher.Verification.Verdict)
	}
	// Without the checks no start is set aside, so the folder would speak of an earlier result.
	if _, err := Resume(t.Context(), r.Dir, ResumeOptions{Sets: []string{"solve.starts=13"}, NoVerify: true}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(o.Field); err == nil {
		t.Errorf("%s is still there", o.Field)
	}
}

func TestGlobalSearchKeepsTheConstraints(t *testing.T) {
	r := solved(t, laid(t, rugged, "field.limit=0.3", "field.zero_ends=true", "solve.evaluations=400"))
	for _, m := range r.Maxima {
		for name, eps := range columnsOf(t, filepath.Join(r.Dir, m.Folder), pulseFile) {
			if name != "t" && (max(slices.Max(eps), -slices.Min(eps)) > 0.3*(1+4e-4) || math.Abs(eps[0])+math.Abs(lastOf(eps)) > 1e-9) {
				t.Errorf("the pulse in %s goes from %g to %g, within [%g, %g]", m.Folder, eps[0], lastOf(eps), slices.Min(eps), slices.Max(eps))
			}
		}
	}
	if r.PeakField < 0.299 {
		t.Errorf("the limit does not bind: the peak is %g", r.PeakField)
	}
}

func TestMirrorImagesAreOneMaximum(t *testing.T) {
	// ε and −ε flip the qubit alike.
	r := solved(t, laid(t, cheapening, "strength=1", "solve.method=global", "solve.evaluations=400"))
	best := columnsOf(t, r.Dir, fieldFile)["field"]
	for _, m := range r.Maxima[1:] {
		other := columnsOf(t, filepath.Join(r.Dir, m.Folder), fieldFile)["field"]
		if math.Abs(floats.Dot(best, other)) > 0.99*floats.Dot(best, best) {
			t.Errorf("%s is the best field again", m.Folder)
		}
	}
	if r.Maxima[0].Times < 3 {
		t.Errorf("the best was reached %d times", r.Maxima[0].Times)
	}
}

// cheapening has no way up from zero while its field is dear.
const cheapening = `
strength = 0.01
H0 = diag(0, 1)
mu = sigma_x
T = 40
field { filter(w) = strength*rect(w, 0.6, 1.4) }
final { state = basis(1) }
`

func TestAScriptGoesOnFromAStalledStage(t *testing.T) {
	const ramp = `script "ramp" { name = "strength"; to = 10; stages = 4 }`
	if r := solved(t, laid(t, cheapening)); r.Status != Stalled {
		t.Errorf("the first stage alone is %s", r.Status)
	}
	for _, sets := range [][]string{nil, {"solve.method=global"}} {
		r := solved(t, laid(t, cheapening+ramp, sets...))
		if math.Abs(r.J-0.9873) > 1e-4 || r.Values["strength"] != 10 || (sets != nil) != (len(r.Maxima) > 0) {
			t.Errorf("%v: %s with J = %g at %v, and %d maxima", sets, r.Status, r.J, r.Values, len(r.Maxima))
		}
	}
}

func TestScriptsSteerAGlobalSearch(t *testing.T) {
	o := lay(t, map[string]string{"p.hgc": rugged, "s.go": scriptOf(`
func Converged(r *hook.Run) { r.Remember("first", r.J) }
func Step(r *hook.Run) {
	switch {
	case r.Recall("first", 0) == 0:
	case r.Get("top") == 4:
		r.Set("top", 3.99)
	default:
		r.Stop("enough")
	}
}`)})
	r := solved(t, o)
	o = laid(t, rugged, "top=3.99")
	o.Field = r.Dir
	if again := evaluated(t, o); r.Status != Stopped || r.Values["top"] != 3.99 || math.Abs(again.J-r.J) > 1e-4*r.J {
		t.Errorf("%s at %v with J = %g, where the field has %g", r.Status, r.Values, r.J, again.J)
	}
}
