package runtime

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"hgc/runtime/hook"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/script"
)

// The folder testdata/format-1 was written by an early hgc, and must never be renewed:
// every later one has to take it up. It was interrupted in the second of its starts.
func TestFolderOfFormat1Resumes(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	noError(t, os.CopyFS(dir, os.DirFS("testdata/format-1")))
	before, err := readResult(dir)
	noError(t, err)
	old := columnsOf(t, dir, historyFile)["J"]

	r := resumed(t, dir, "solve.iterations=8")
	if before.Status != Interrupted || r.Status != IterationLimit || r.Iterations != 8 || len(r.Starts) != 2 {
		t.Fatalf("got %+v\nfrom %+v", r, before)
	}
	for i, s := range r.Starts {
		// The script counts its calls, and raises γ at the second and the seventh.
		if s.Evaluations <= before.Starts[i].Evaluations || s.Values["forbidden.gamma"] != 0.004 {
			t.Errorf("start %d went from %+v to %+v", i+1, before.Starts[i], s)
		}
	}
	saved, err := checkpointOf(t, dir).Start(before.BestStart)
	noError(t, err)
	for i, j := range old[:len(old)-1] {
		if saved.History[i].J != j {
			t.Errorf("row %d of the history went from J = %v to %v", i, j, saved.History[i].J)
		}
	}
}

func checkpointOf(t *testing.T, dir string) checkpoint.Store {
	r, err := reopen(context.Background(), dir, ResumeOptions{})
	noError(t, err)
	t.Cleanup(r.folder.Close)
	return r.store
}

const firstStart = "checkpoint/start-1"

// savedRuns returns a reopened run of each method, and the JSON of its start.
func savedRuns(t testing.TB) (runs []*run, bodies [][]byte) {
	for _, method := range []string{"bfgs", "relaxation"} {
		o := steered(t, remembering, "solve.iterations=3", "solve.method="+method)
		solved(t, o)
		r, err := reopen(context.Background(), o.Out, ResumeOptions{Threads: 1})
		noError(t, err)
		t.Cleanup(r.folder.Close)
		r.scripts[0].open = func(io.Writer, time.Duration) (hooks, error) { // far quicker to set up
			return compiled{script.Step: func(r *hook.Run) { r.Remember("sum", r.Recall("sum", 0)+r.J) }}, nil
		}
		_, body, _ := bytes.Cut(contentOf(t, o.Out, firstStart), []byte("\n"))
		runs, bodies = append(runs, r), append(bodies, body)
	}
	return runs, bodies
}

// stepFrom takes up a start's file, and goes through a step and the files that follow
// from it. It reports whether it came that far. Only a panic or a NaN is a fault.
func stepFrom(t *testing.T, r *run, raw []byte) bool {
	noError(t, os.WriteFile(r.folder.Path(firstStart), raw, 0o666))
	ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond) // it may ask for millions of steps
	defer cancel()
	describe := func() {
		all := r.ledger.standings()
		result := r.result(all, Interrupted, "")
		_, err := result.JSON()
		noError(t, err)
		noError(t, all[0].writeHistory(io.Discard))
		r.page(all, result, &outcome{})
		r.ledger.leader = 0
	}
	if r.recall(ctx, 1) != nil {
		return false
	}
	describe()
	s := &start{job: r.job, number: 1, version: r.version}
	if r.open(ctx, s) != nil || s.step(ctx) != nil {
		return false
	}
	r.ledger.post(1, s.snapshot().Standing)
	describe()
	return true
}

// With seal the input is the JSON alone, and gets a right checksum.
func FuzzCheckpoint(f *testing.F) {
	runs, bodies := savedRuns(f)
	for i, body := range bodies {
		f.Add(checkpoint.Seal(runs[i].store.Inputs, body), false, uint(i))
		f.Add(body, true, uint(i))
	}
	f.Fuzz(func(t *testing.T, raw []byte, seal bool, which uint) {
		r := runs[which%2]
		if seal {
			raw = checkpoint.Seal(r.store.Inputs, raw)
		}
		stepFrom(t, r, raw)
	})
}

// Most of the fuzzer's changes only break the JSON. These keep it whole.
func TestAbsurdValuesInACheckpoint(t *testing.T) {
	values := []string{"0", "-1", "1", "3", "1e308", "-1e308", "5e-324", "9223372036854775807", "null", `""`, `"AAAAAAAA+H8="`, `"T"`, "[]", "[[]]"}
	leaf := regexp.MustCompile(`:(-?[0-9][0-9.e+-]*|"[^"]*"|\[[^][{]*\]|true|false)`)
	random := rand.New(rand.NewPCG(3, 4))
	runs, bodies := savedRuns(t)
	for i, body := range bodies {
		leaves, outcomes := leaf.FindAllSubmatchIndex(body, -1), map[bool]int{}
		for range 100 {
			at := leaves[random.IntN(len(leaves))]
			changed := slices.Concat(body[:at[2]], []byte(values[random.IntN(len(values))]), body[at[3]:])
			outcomes[stepFrom(t, runs[i], checkpoint.Seal(runs[i].store.Inputs, changed))]++
		}
		if len(outcomes) != 2 {
			t.Errorf("want some files taken and some refused, got %v", outcomes)
		}
	}
}
