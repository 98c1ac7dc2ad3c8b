package runtime

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestChangeTakesEffectAtOnce(t *testing.T) {
	o := steered(t, `func Step(r *hook.Run) {
	if r.Iteration == 3 {
		before := r.Terms.Forb
		r.SetGamma(10 * r.Gamma())
		r.Logf("ratio %.3f", r.Terms.Forb/before)
		r.Set("centre", 2)
	}
}`, "solve.iterations=5")
	var log strings.Builder
	o.Observer.Log = &log
	r := solved(t, o)
	if !strings.HasSuffix(log.String(), "s.go: ratio 10.000\n") {
		t.Errorf("the script logged %q", log.String())
	}
	history := columnsOf(t, r.Dir, historyFile)
	for name, want := range map[string][]float64{
		"iteration":       {0, 1, 2, 3, 3, 4, 5},
		"forbidden.gamma": {0.001, 0.001, 0.001, 0.001, 0.01, 0.01, 0.01},
		"centre":          {2.1, 2.1, 2.1, 2.1, 2, 2, 2},
	} {
		if !slices.Equal(history[name], want) {
			t.Errorf("%s is %v, want %v", name, history[name], want)
		}
	}
	var sets []string
	for name, value := range r.Values {
		sets = append(sets, fmt.Sprint(name, "=", value))
	}
	unchanged := plain(t)
	unchanged.Field = r.Dir
	if got := evaluated(t, unchanged).Warnings; len(got) != 1 || !strings.Contains(got[0], "--set centre=2 --set forbidden.gamma=0.01") {
		t.Errorf("without the script's values, got the warnings %q", got)
	}
	again := plain(t, sets...)
	again.Field = r.Dir
	if got := evaluated(t, again).J; len(sets) != 2 || !nearly(got, r.J, 1e-4) {
		t.Errorf("with %v the field scores %v, and the result says %v", sets, got, r.J)
	}
}

func TestOnlyAChangeOutlastsConvergence(t *testing.T) {
	r := solved(t, steered(t, `func Converged(r *hook.Run) { r.SetGamma(min(0.004, 2*r.Gamma())) }`, "solve.iterations=500", "solve.tolerance=1e-2"))
	gammas := slices.Compact(columnsOf(t, r.Dir, historyFile)["forbidden.gamma"])
	if r.Status != Converged || !slices.Equal(gammas, []float64{0.001, 0.002, 0.004}) {
		t.Errorf("got %s after the values %v", r.Status, gammas)
	}
}

func TestScriptsRunInOrderWithTheirOwnArgumentsAndMemory(t *testing.T) {
	o := lay(t, map[string]string{
		"p.hgc": threeLevels + `script "s.go" { γ = 2*T; name = "first" }
script "s.go" { gama = 1 }`,
		"s.go": scriptOf(`func Start(r *hook.Run) { r.Remember("n", r.Recall("n", 0)+r.Arg("γ", 7)) }
func Step(r *hook.Run) {
	p := r.Expect("forbidden.operator")
	r.Logf("%s %v %v %.1f", r.Text("name", "second"), r.Recall("n", 0), len(r.History), p[0]+r.Expect("I")[1])
	if r.History[0].J == 1e9 {
		panic("an earlier call has changed the history")
	}
	r.History[0].J = 1e9
	if r.Iteration == 2 {
		r.Stop("enough")
	}
}`)})
	var log strings.Builder
	o.Observer.Log = &log
	r := solved(t, o)
	want := "first 60 2 1.0\nsecond 7 2 1.0\nfirst 60 3 1.0\n"
	if got := strings.ReplaceAll(log.String(), strings.TrimSuffix(o.File, "p.hgc")+"s.go: ", ""); got != want {
		t.Errorf("got the log %q, want %q", got, want)
	}
	if r.Status != Stopped || r.Reason != "enough" || columnsOf(t, r.Dir, historyFile)["J"][0] == 1e9 {
		t.Errorf("got %+v", r)
	}
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "gama has no effect") {
		t.Errorf("got the warnings %q", r.Warnings)
	}
}

func TestScheduleOfTheCommandLineTakesOverrides(t *testing.T) {
	o := plain(t, "script.anneal-gamma.every=2", "script.anneal-gamma.until=0.005")
	o.Scripts = []string{"anneal-gamma", "anneal-gamma"}
	r := solved(t, o)
	if gammas := slices.Compact(columnsOf(t, r.Dir, historyFile)["forbidden.gamma"]); !slices.Equal(gammas, []float64{0.001, 0.003, 0.005}) {
		t.Errorf("γ took the values %v", gammas)
	}
}

func TestFailingScriptKeepsTheLastAcceptedField(t *testing.T) {
	want := map[string]*Result{}
	for _, method := range []string{"bfgs", "relaxation"} {
		want[method] = solved(t, plain(t, "solve.iterations=2", "solve.method="+method))
	}
	for _, c := range []struct{ method, statement, want string }{
		{"bfgs", `panic("oh")`, "oh"},
		{"bfgs", `for {}`, "50ms"},
		{"bfgs", `r.SetK(0.5)`, "K belongs to method = relaxation"},
		{"relaxation", `r.SetK(1.5)`, "(0, 1]"},
		{"relaxation", `r.Set("solve.K", 0)`, "(0, 1]"},
		{"bfgs", `r.SetGamma(-1)`, "0 or more"},
		{"bfgs", `z := 0.0; r.SetGamma(z / z)`, "NaN"},
		{"bfgs", `z := 0.0; r.Remember("a", z/z)`, "NaN"},
		{"bfgs", `r.Set("T", 31)`, "T"},
		{"bfgs", `r.Set("H0", 1)`, "not a real number"},
		{"bfgs", `r.Set("solve.starts", 2)`, "fixed for a run"},
		{"bfgs", `r.Set("center", 1)`, "did you mean centre?"},
		{"bfgs", `r.Expect("levl")`, "levl"},
		{"bfgs", `r.Expect("read_matrix(\"p.hgc/../other.csv\")")`, "not among the inputs"},
	} {
		t.Run(c.statement, func(t *testing.T) {
			o := steered(t, "func Step(r *hook.Run) {\n\tif r.Iteration == 2 {\n"+c.statement+"\n}\n}", "solve.method="+c.method)
			if c.statement == "for {}" {
				o.Sets = append(o.Sets, "script.time_limit=0.05")
			}
			r, err := Solve(context.Background(), o)
			wantError(t, err, "s.go", "Step", c.want)
			stored, err := readResult(o.Out)
			noError(t, err)
			if r.Status != Failed || stored.Status != Failed || !strings.Contains(stored.Reason, c.want) || stored.Iterations != 2 {
				t.Errorf("got %+v", stored)
			}
			if !slices.Equal(contentOf(t, o.Out, fieldFile), contentOf(t, want[c.method].Dir, fieldFile)) {
				t.Error("field.csv is not the field of the second iteration")
			}
		})
	}
}

func TestScriptCannotChangeTheGrid(t *testing.T) {
	for _, statement := range []string{`r.Set("half", 7)`, `r.Set("grid.points", 48)`} {
		_, err := Solve(context.Background(), lay(t, map[string]string{"p.hgc": wellOnGrid, "s.go": scriptOf("func Start(r *hook.Run) { " + statement + " }")}))
		wantError(t, err, "s.go", "Start", "grid")
	}
}

func TestScriptCannotKeepARunFromEnding(t *testing.T) {
	_, err := Solve(context.Background(), steered(t, `func Reject(r *hook.Run) { r.SetK(1) }`, "solve.method=relaxation", "field.filter=400*gauss(w, 1, 0.1)", "solve.steps=200"))
	wantError(t, err, "no iteration")
}
