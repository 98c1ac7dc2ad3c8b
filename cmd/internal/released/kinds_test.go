package released

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"hgc/runtime"
)

// c6ae4ba ran each of these problems twice: to its end in finished, and for a few iterations in
// interrupted. The reports and the long tables were then deleted. A search may take another path
// than it did, but it must keep what it had done, and reach the same maximum.
var kinds = []string{"knobs", "mask", "scores", "signals", "gate", "decay", "global"}

const (
	finished    = "testdata/c6ae4ba/finished/"
	interrupted = "testdata/c6ae4ba/interrupted/"

	// sameMaximum is twice the default solve.accuracy, since each run chooses its own time step.
	sameMaximum = 2e-5
)

func forEachKind(t *testing.T, test func(t *testing.T, kind string, want runtime.Result)) {
	for _, kind := range kinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			test(t, kind, readJSON[runtime.Result](t, finished+kind+"/result.json"))
		})
	}
}

// history returns the iteration, the evaluations and J of each row of history.csv.
func history(t *testing.T, dir string) (rows [][3]string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, "history.csv"))
	check(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	check(t, err)
	for _, record := range records {
		rows = append(rows, [3]string(record))
	}
	return rows
}

func keepsHistory(t *testing.T, dir, original string) {
	t.Helper()
	got, want := history(t, dir), history(t, original)
	if len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
		t.Errorf("the history is %v, and began with %v", got, want)
	}
}

func TestInterruptedRunsReachTheirMaximum(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind string, want runtime.Result) {
		got, err := runtime.Resume(t.Context(), copyOf(t, interrupted+kind), runtime.ResumeOptions{})
		check(t, err)
		if got.Status != want.Status || got.Verification == nil || got.Report == "" {
			t.Errorf("it ends as %s, not %s, with the verification %v and the report %q", got.Status, want.Status, got.Verification, got.Report)
		}
		near(t, "J", got.J, want.J, sameMaximum)
		keepsHistory(t, got.Dir, interrupted+kind)
	})
}

func TestFinishedRunsOpen(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind string, want runtime.Result) {
		got, err := runtime.Resume(t.Context(), copyOf(t, finished+kind), runtime.ResumeOptions{})
		check(t, err)
		sameScore(t, "the result", got.Score, want.Score, 0)
		if got.Status != want.Status || got.Evaluations != want.Evaluations || len(got.Maxima) != len(want.Maxima) {
			t.Errorf("the result is %+v, and was %+v", got, want)
		}
	})
}

func TestFinishedRunsGoFurther(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind string, want runtime.Result) {
		further := runtime.ResumeOptions{Sets: []string{"solve.starts=2"}, NoVerify: true}
		if kind == "global" {
			further.Sets = []string{"solve.evaluations=300"}
		}
		got, err := runtime.Resume(t.Context(), copyOf(t, finished+kind), further)
		check(t, err)
		if got.Evaluations <= want.Evaluations || got.J < want.J-sameMaximum {
			t.Errorf("J is %g after %d evaluations, and was %g after %d", got.J, got.Evaluations, want.J, want.Evaluations)
		}
	})
}

func TestFieldsOfFinishedRunsScoreTheSame(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind string, want runtime.Result) {
		dir := finished + kind
		got, err := runtime.Eval(t.Context(), runtime.Options{File: dir + "/inputs/" + kind + ".hgc", Field: dir, Out: t.TempDir(), NoVerify: true})
		check(t, err)
		sameTerms(t, "the field", got.Score, want.Score, sameMaximum)
	})
}

// The interrupted sweep has one point that is finished, one that is interrupted and one that has not begun.
func TestSweepsOfKnobsResume(t *testing.T) {
	t.Parallel()
	for _, folder := range []string{finished, interrupted} {
		sweep, err := runtime.OpenSweep(copyOf(t, folder+"sweep"), runtime.SweepObserver{})
		check(t, err)
		got, err := sweep.Run(t.Context(), runtime.ResumeOptions{})
		sweep.Close()
		check(t, err)
		if len(got.Points) != 3 {
			t.Fatalf("%s has %d points", folder, len(got.Points))
		}
		for _, point := range got.Points {
			want := readJSON[runtime.Result](t, finished+"sweep/"+point.Folder+"/result.json")
			if point.Status != want.Status {
				t.Fatalf("%s of %s ends as %s", point.Folder, folder, point.Status)
			}
			near(t, "J of "+point.Folder, point.J, want.J, sameMaximum)
		}
		keepsHistory(t, filepath.Join(sweep.Dir(), "point-2"), folder+"sweep/point-2")
	}
}
