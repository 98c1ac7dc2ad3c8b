package released

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"hgc/runtime"
)

// Each folder in testdata/fef25a4/runs was interrupted. The JSON file of the same name is the
// result of the same run without the interruption. Their problem fixes solve.steps.

// resumed allows for round-off that has grown over a search.
const resumed = 1e-7

func copyOf(t *testing.T, folder string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), filepath.Base(folder))
	check(t, os.CopyFS(dir, os.DirFS(folder)))
	return dir
}

func TestRunsResume(t *testing.T) {
	for _, name := range []string{"bfgs", "relaxation", "script", "starts"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			want := readJSON[runtime.Result](t, "testdata/fef25a4/runs/"+name+".json")
			got, err := runtime.Resume(t.Context(), copyOf(t, "testdata/fef25a4/runs/"+name), runtime.ResumeOptions{})
			check(t, err)
			sameScore(t, "the result", got.Score, want.Score, resumed)
			counts := func(r *runtime.Result) string {
				return fmt.Sprintf("%s after %d iterations and %d evaluations, start %d of %d", r.Status, r.Iterations, r.Evaluations, r.BestStart, len(r.Starts))
			}
			if counts(got) != counts(&want) || !maps.Equal(got.Values, want.Values) {
				t.Fatalf("it ends %s with %v, and ended %s with %v", counts(got), got.Values, counts(&want), want.Values)
			}
			for i, start := range want.Starts {
				near(t, fmt.Sprint("J of start ", i+1), *got.Starts[i].J, *start.J, resumed)
			}
			if got.Verification == nil || got.Verification.Passed != want.Verification.Passed {
				t.Errorf("the verification is %+v, and was %+v", got.Verification, want.Verification)
			}
			_, err = os.Stat(got.Report)
			check(t, err)
		})
	}
}

// The sweep has one point that is finished, one that is interrupted and one that has not begun.
func TestSweepResumes(t *testing.T) {
	t.Parallel()
	want := readJSON[runtime.SweepResult](t, "testdata/fef25a4/runs/sweep.json")
	sweep, err := runtime.OpenSweep(copyOf(t, "testdata/fef25a4/runs/sweep"), runtime.SweepObserver{})
	check(t, err)
	defer sweep.Close()
	got, err := sweep.Run(t.Context(), runtime.ResumeOptions{})
	check(t, err)
	if len(got.Points) != len(want.Points) {
		t.Fatalf("it has %d points, and had %d", len(got.Points), len(want.Points))
	}
	for i, want := range want.Points {
		got := got.Points[i]
		if got.Folder != want.Folder || got.Status != want.Status || got.Iterations != want.Iterations || got.Verdict() != want.Verdict() {
			t.Fatalf("a point is %+v, and was %+v", got, want)
		}
		sameScore(t, got.Folder, *got.Score, *want.Score, resumed)
	}
}
