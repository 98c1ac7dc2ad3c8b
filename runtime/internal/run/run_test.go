package run

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"hgc/numerics"
	"hgc/runtime/hook"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
	"hgc/runtime/internal/script"
	"hgc/runtime/internal/steering"
)

const firstStart = "checkpoint/start-1"

const steered = `H0 = diag(0, 1, 2.1)
mu = [[0, 1, 0.4], [1, 0, 1], [0.4, 1, 0]]
T = 30
field { filter(w) = 4*gauss(w, 1, 0.1); guess(w) = gauss(w, 1, 0.1) }
emission { filter(w) = gauss(w, 2.1, 0.1) }
forbidden { operator = level == 1; gamma = 0.001 }
solve { iterations = 3; tolerance = 1e-9 }
script "anneal-gamma" {}`

// remembering stands in for the script, and is far quicker to set up.
type remembering struct{}

func (remembering) Has(h script.Hook) bool { return h == script.Step }

func (remembering) Call(_ context.Context, _ script.Hook, r *hook.Run, host hook.Host) error {
	return hook.Call(func(r *hook.Run) {
		r.Remember("sum", r.Recall("sum", 0)+r.J)
		if r.Iteration == 3 {
			r.SetGamma(0.002)
		}
	}, r, host)
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// completed solves a problem, and returns its run with the folder still open.
func completed(t testing.TB, file string, sets ...string) *Run {
	r, err := Create(t.Context(), inputs.New(inputs.Request{Problem: file, Sets: sets}), filepath.Join(t.TempDir(), "out"), Options{Cores: 1})
	noError(t, err)
	t.Cleanup(r.Folder.Close)
	for _, s := range r.Scripts {
		s.Open = func(io.Writer, time.Duration) (job.Hooks, error) { return remembering{}, nil }
	}
	_, err = r.Complete(t.Context())
	noError(t, err)
	return r
}

// savedRuns returns a run of each method, and the JSON of its start.
func savedRuns(t testing.TB) (runs []*Run, bodies [][]byte) {
	file := filepath.Join(t.TempDir(), "p.hgc")
	noError(t, os.WriteFile(file, []byte(steered), 0o666))
	for _, method := range []string{"bfgs", "relaxation"} {
		r := completed(t, file, "solve.method="+method)
		raw, err := os.ReadFile(r.Folder.Path(firstStart))
		noError(t, err)
		_, body, _ := bytes.Cut(raw, []byte("\n"))
		runs, bodies = append(runs, r), append(bodies, body)
	}
	return runs, bodies
}

// stepFrom takes up a start's file, and goes through a step and the files that follow
// from it. It reports whether it came that far. Only a panic or a NaN is a fault.
func stepFrom(t *testing.T, r *Run, raw []byte) bool {
	noError(t, os.WriteFile(r.Folder.Path(firstStart), raw, 0o666))
	ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond) // it may ask for millions of steps
	defer cancel()
	describe := func() {
		all := r.Tracker.Standings()
		res := r.describe(all, result.Interrupted, "")
		_, err := res.JSON()
		noError(t, err)
		historyOf(&all[0])
		r.page(all, res)
		r.Tracker.Reset(1)
	}
	r.Tracker.Reset(1)
	if r.load(ctx, 1) != nil {
		return false
	}
	describe()
	saved, err := r.Tracker.Store.Start(1)
	noError(t, err)
	c := steering.New(r.Job, 1)
	if c.Restore(ctx, saved) != nil || c.Step(ctx, steering.Budget{Evaluations: 1 << 30, Seconds: 1}) != nil {
		return false
	}
	r.Tracker.Post(1, c.Snapshot().Standing)
	describe()
	return true
}

// With seal the input is the JSON alone, and gets a right checksum.
func FuzzCheckpoint(f *testing.F) {
	runs, bodies := savedRuns(f)
	for i, body := range bodies {
		f.Add(checkpoint.Seal(runs[i].Tracker.Store.Inputs, body), false, uint(i))
		f.Add(body, true, uint(i))
	}
	f.Fuzz(func(t *testing.T, raw []byte, seal bool, which uint) {
		r := runs[which%2]
		if seal {
			raw = checkpoint.Seal(r.Tracker.Store.Inputs, raw)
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
			outcomes[stepFrom(t, runs[i], checkpoint.Seal(runs[i].Tracker.Store.Inputs, changed))]++
		}
		if len(outcomes) != 2 {
			t.Errorf("want some files taken and some refused, got %v", outcomes)
		}
	}
}

func TestStartThatFailsLeavesTheOthers(t *testing.T) {
	r := &Run{Job: &job.Job{Notify: job.NewNotifier(job.Observer{})}}
	scored := checkpoint.Standing{Status: result.Converged, Score: numerics.Score{J: -1, Steps: 1}}
	failed := schedule.Entry{Standing: checkpoint.Standing{Status: result.Failed}, Err: errors.New("too many steps")}
	all := schedule.Standings{failed, {Standing: scored}}
	status, _, err := ending(t.Context(), all, nil)
	r.warnOfStarts(all, status)
	if warnings := r.Notify.Warnings(); status != result.Converged || err != nil || all.Best() != 1 || len(warnings) != 1 || !strings.Contains(warnings[0], "too many steps") {
		t.Errorf("got %s, %v and %q", status, err, warnings)
	}
	if status, _, err := ending(t.Context(), schedule.Standings{failed, failed}, nil); status != result.Failed || err == nil {
		t.Errorf("with every start failed, got %s and %v", status, err)
	}
}

// BenchmarkCheckpoint saves a quasi-Newton search on the atom, flushed to the disk as
// in a long run. Its metric is the share of the least interval that this takes.
func BenchmarkCheckpoint(b *testing.B) {
	r := completed(b, "../../../stdlib/examples/coulomb.hgc", "solve.method=bfgs", "solve.iterations=200")
	noError(b, r.Folder.Harden())
	saved, err := r.Tracker.Store.Start(1)
	noError(b, err)
	for b.Loop() {
		noError(b, errors.Join(r.Tracker.Store.SaveStart(1, saved), r.Tracker.Save(), r.writeInterim(r.Tracker.Standings())))
	}
	b.ReportMetric(100*float64(b.Elapsed()/time.Duration(b.N))/float64(schedule.SaveInterval), "%-of-run")
}
