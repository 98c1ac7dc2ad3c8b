package runtime

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func nearly(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }

func TestSolveWritesEveryFile(t *testing.T) {
	o := lay(t, map[string]string{"p.hgc": wellOnGrid})
	o.NoVerify = false
	r := solved(t, o)
	if r.Status != IterationLimit || r.Iterations != 2 || r.Verification == nil || r.Verification.Checks.Box.Comparison == nil {
		t.Fatalf("got %+v", r)
	}
	want := []string{".lock", "checkpoint/run", "checkpoint/start-1", "complex_spectrum.csv", "dynamics.csv", "field.csv", "history.csv",
		"inputs/inputs.json", "inputs/p.hgc", "pulse.csv", "report.html", "result.json", "signals.csv", "spectrum.csv", "state.csv"}
	if got := slices.Sorted(maps.Keys(treeOf(t, r.Dir))); !slices.Equal(got, want) {
		t.Errorf("got the files %v, want %v", got, want)
	}
	text, err := r.JSON()
	noError(t, err)
	if string(text) != string(contentOf(t, r.Dir, resultFile)) {
		t.Error("result.json is not the result that was returned")
	}
	var keys map[string]json.RawMessage
	noError(t, json.Unmarshal(text, &keys))
	for key := range strings.FieldsSeq("format status J terms iterations evaluations steps seconds peak_field norm verification warnings version units coupling") {
		if value := string(keys[key]); value == "" || value == "null" {
			t.Errorf("result.json has no %s", key)
		}
	}

	history := columnsOf(t, r.Dir, historyFile)
	if !slices.Equal(history["iteration"], []float64{0, 1, 2}) || lastOf(history["J"]) != r.J || history["J"][0] >= r.J {
		t.Errorf("got the history %v for J = %v", history, r.J)
	}
	if times := columnsOf(t, r.Dir, pulseFile)["t"]; times[0] != 0 || lastOf(times) != 12 {
		t.Errorf("the pulse runs from %v to %v", times[0], lastOf(times))
	}
	// J_max is ½ Σ Δ g C², and the filter is 1 from 0.7 to 3.5.
	spectrum, sum := columnsOf(t, r.Dir, spectrumFile), 0.0
	for k, w := range spectrum["omega"] {
		if c := spectrum["emission"][k]; w >= 0.7 && w <= 3.5 {
			sum += c * c * math.Pi / 12 / 2
		}
	}
	if accuracy := 1e-5 * (r.Terms.Max - r.Terms.Penal); math.Abs(sum-r.Terms.Max) > accuracy {
		t.Errorf("spectrum.csv gives J_max = %v, and the result %v", sum, r.Terms.Max)
	}
}

func TestWrittenFieldReadsBack(t *testing.T) {
	want := solved(t, plain(t))
	for _, path := range []string{"", fieldFile, pulseFile} {
		o := plain(t)
		o.Field = filepath.Join(want.Dir, path)
		if got := evaluated(t, o); got.Status != Evaluated || !nearly(got.J, want.J, 1e-4) {
			t.Errorf("%s: got %s with J = %v, want %v", o.Field, got.Status, got.J, want.J)
		}
	}
	o := plain(t, "solve.iterations=0")
	o.Guess = want.Dir
	if got := solved(t, o); got.Status != IterationLimit || got.Iterations != 0 || !nearly(got.J, want.J, 1e-4) {
		t.Errorf("from the guess of a run folder: got %+v, want J = %v", got, want.J)
	}
}

func TestReplacedGuessBringsNoWarning(t *testing.T) {
	const outside = "field.guess=gauss(w, 1, 0.1) + gauss(w, 1.9, 0.1)"
	first := evaluated(t, plain(t, outside, "field.cutoff=1.5"))
	o := plain(t, outside, "field.cutoff=1.5")
	o.Field = first.Dir
	if second := evaluated(t, o); len(first.Warnings) == 0 || len(second.Warnings) != 0 {
		t.Errorf("got the warnings %q with the guess, and %q without it", first.Warnings, second.Warnings)
	}
}

func TestConstraintsBindTheGuessButNotTheField(t *testing.T) {
	free := evaluated(t, plain(t))
	const limit = 0.01
	o := plain(t, "field.limit=0.01")
	o.Field = free.Dir
	if got := evaluated(t, o); got.PeakField != free.PeakField || free.PeakField < 2*limit {
		t.Errorf("the peak went from %v to %v", free.PeakField, got.PeakField)
	}
	if got := evaluated(t, plain(t, "field.limit=0.01")); got.PeakField > 1.001*limit || len(got.Warnings) == 0 {
		t.Errorf("the guess has the peak %v, and the warnings %q", got.PeakField, got.Warnings)
	}
}

func TestFoldersAreNumberedAndNeverOverwritten(t *testing.T) {
	o := plain(t, "solve.iterations=0")
	t.Chdir(t.TempDir())
	o.Out = ""
	if first, second := solved(t, o).Dir, solved(t, o).Dir; first != "p.run1" || second != "p.run2" {
		t.Errorf("got the folders %s and %s", first, second)
	}
	before := treeOf(t, "p.run1")
	o.Out = "p.run1"
	_, err := Solve(context.Background(), o)
	wantError(t, err, "p.run1", "never overwritten")
	if !maps.Equal(before, treeOf(t, "p.run1")) {
		t.Error("the earlier run has changed")
	}
}

func TestBadInputLeavesNoFolder(t *testing.T) {
	for name, c := range map[string]struct {
		files  map[string]string
		change func(*Options)
		want   string
	}{
		"syntax":       {map[string]string{"p.hgc": threeLevels + "a = (1"}, nil, "p.hgc:10:"},
		"no problem":   {nil, nil, "does not exist"},
		"no table":     {map[string]string{"p.hgc": strings.Replace(threeLevels, "T = 30", `f = table("gone.csv"); T = f(1)`, 1)}, nil, "gone.csv does not exist"},
		"bad table":    {map[string]string{"p.hgc": strings.Replace(threeLevels, "T = 30", `f = table("t.csv"); T = f(1)`, 1), "t.csv": "x,y\n0,1\n1,oops\n2,3\n3,4\n"}, nil, "t.csv:3"},
		"no guess":     {map[string]string{"p.hgc": threeLevels}, func(o *Options) { o.Guess = "gone.csv" }, "gone.csv: the file does not exist"},
		"empty folder": {map[string]string{"p.hgc": threeLevels}, func(o *Options) { o.Guess = filepath.Dir(o.File) }, "has no field.csv"},
		"no schedule":  {map[string]string{"p.hgc": threeLevels}, func(o *Options) { o.Scripts = []string{"anneal"} }, "anneal-gamma"},
		"no hook":      {map[string]string{"p.hgc": threeLevels, "s.go": "package s\n"}, nil, "s.go"},
		"time limit":   {map[string]string{"p.hgc": threeLevels + `script "ramp" { time_limit = 0 }`}, nil, "time_limit is 0"},
	} {
		t.Run(name, func(t *testing.T) {
			o := lay(t, c.files)
			if c.change != nil {
				c.change(&o)
			}
			r, err := Solve(context.Background(), o)
			wantError(t, err, c.want)
			if _, absent := os.Stat(o.Out); r != nil || absent == nil {
				t.Errorf("got the result %v, or a folder", r)
			}
		})
	}
}

func TestErrorsComeWithTheirText(t *testing.T) {
	_, err := Inspect(context.Background(), lay(t, map[string]string{"p.hgc": threeLevels + "psi0 = nonsense\n"}))
	if ms, ok := errors.AsType[Messages](err); !ok || ms[0].Pos.Line != 10 || !strings.Contains(ms[0].Text, "nonsense") {
		t.Errorf("got %#v", err)
	}
}

func TestInspectWritesNothing(t *testing.T) {
	o := plain(t)
	found, err := Inspect(context.Background(), o)
	noError(t, err)
	if !slices.Equal(found.Levels, []float64{0, 1, 2.1}) || len(treeOf(t, filepath.Dir(o.File))) != 1 {
		t.Errorf("got the levels %v, or new files", found.Levels)
	}
}

func TestStartsDoNotDependOnThreads(t *testing.T) {
	for _, method := range []string{"bfgs", "relaxation"} {
		one, all := plain(t, "solve.starts=5", "solve.method="+method), plain(t, "solve.starts=5", "solve.method="+method)
		one.Threads = 1
		r := solved(t, all)
		sameRun(t, r, solved(t, one))
		distinct, evaluations := map[float64]bool{}, 0
		for _, s := range r.Starts {
			distinct[*s.J], evaluations = true, evaluations+s.Evaluations
		}
		if len(distinct) != 5 || r.J != slices.Max(slices.Collect(maps.Keys(distinct))) || *r.Starts[r.BestStart-1].J != r.J || evaluations != r.Evaluations {
			t.Errorf("%s: got J = %v from start %d of %v", method, r.J, r.BestStart, distinct)
		}
		if lastOf(columnsOf(t, r.Dir, historyFile)["J"]) != r.J {
			t.Errorf("%s: history.csv is not that of the best start", method)
		}
		if alone := solved(t, plain(t, "solve.method="+method)); *r.Starts[0].J != alone.J {
			t.Errorf("%s: the first start gave %v, and the guess alone %v", method, *r.Starts[0].J, alone.J)
		}
	}
}

func TestTimeLimitStillScoresTheGuess(t *testing.T) {
	r := solved(t, plain(t, "solve.minutes=1e-12", "solve.starts=3"))
	if r.Status != TimeLimit || !r.Scored() || r.Iterations != 0 || r.Starts[2].J != nil || r.Starts[2].Status != TimeLimit {
		t.Fatalf("got %+v", r)
	}
	sameRun(t, resumed(t, r.Dir, "solve.minutes=10"), solved(t, plain(t, "solve.starts=3")))
}

func TestFolderCanBeResumedOnceItIsOpened(t *testing.T) {
	o, copied := plain(t), filepath.Join(t.TempDir(), "copy")
	o.Observer.Opened = func(dir string) { noError(t, os.CopyFS(copied, os.DirFS(dir))) }
	want := solved(t, o)
	early, err := readResult(copied)
	noError(t, err)
	if early.Status != Interrupted || early.Scored() || len(columnsOf(t, copied, fieldFile)["field"]) == 0 || !IsRun(copied) {
		t.Errorf("got %+v", early)
	}
	sameRun(t, resumed(t, copied), want)
}
