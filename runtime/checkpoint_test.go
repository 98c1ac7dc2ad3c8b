package runtime

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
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

// FuzzCheckpoint resumes from the file of a start, through a step and the files that
// follow from it. With seal the input is the JSON alone, and gets a right checksum.
func FuzzCheckpoint(f *testing.F) {
	const file = "checkpoint/start-1"
	var runs [2]*run
	for i, method := range []string{"bfgs", "relaxation"} {
		o := steered(f, remembering, "solve.iterations=3", "solve.method="+method)
		solved(f, o)
		r, err := reopen(context.Background(), o.Out, ResumeOptions{Threads: 1})
		noError(f, err)
		f.Cleanup(r.folder.Close)
		r.scripts[0].open = func(io.Writer, time.Duration) (hooks, error) { // far quicker to set up
			return compiled{script.Step: func(r *hook.Run) { r.Remember("sum", r.Recall("sum", 0)+r.J) }}, nil
		}
		runs[i] = r
		raw := contentOf(f, o.Out, file)
		_, body, _ := bytes.Cut(raw, []byte("\n"))
		f.Add(raw, false, i == 1)
		f.Add(body, true, i == 1)
	}
	f.Fuzz(func(t *testing.T, raw []byte, seal, relaxation bool) {
		r := runs[0]
		if relaxation {
			r = runs[1]
		}
		if seal {
			raw = checkpoint.Seal(r.store.Inputs, raw)
		}
		noError(t, os.WriteFile(filepath.Join(r.folder.Dir(), file), raw, 0o666))
		ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond) // it may ask for millions of steps
		defer cancel()
		r.ledger.leader = 0
		if r.recall(ctx, 1) != nil {
			return
		}
		all := r.ledger.standings()
		r.page(all, r.result(all, Interrupted, ""), &outcome{})
		noError(t, all[0].writeHistory(new(bytes.Buffer)))

		s := &start{job: r.job, number: 1, version: r.version}
		if r.open(ctx, s) != nil || s.step(ctx) != nil {
			return
		}
		r.ledger.leader = 0
		r.ledger.post(1, s.snapshot().Standing)
		_, err := r.result(r.ledger.standings(), Interrupted, "").JSON()
		noError(t, err)
	})
}
