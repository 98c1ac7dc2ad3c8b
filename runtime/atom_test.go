package runtime

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"hgc/runtime/internal/script"
)

// atom returns the options that solve one of the examples of the paper's atom.
func atom(t testing.TB, example string, sets ...string) Options {
	return Options{File: "../stdlib/examples/" + example + ".hgc", Out: filepath.Join(t.TempDir(), "out"), Sets: sets, NoVerify: true}
}

// TestAnnealedAtomKeepsOffTheEdges takes two whole runs, and so is run only with HGC_SLOW=1.
func TestAnnealedAtomKeepsOffTheEdges(t *testing.T) {
	if os.Getenv("HGC_SLOW") == "" {
		t.Skip("set HGC_SLOW=1 to run it")
	}
	outside := func(example string, gamma float64) float64 {
		r, err := Solve(t.Context(), atom(t, example))
		if err != nil || r.Status != Converged {
			t.Fatalf("%s: %+v, %v", example, r, err)
		}
		if last, ok := r.Values[gammaName]; ok != (gamma != 1e-3) || ok && last != gamma {
			t.Fatalf("%s ends with %v", example, r.Values)
		}
		return -r.Terms.Forb / gamma
	}
	if with, without := outside("coulomb-anneal", 0.03), outside("coulomb", 1e-3); with >= without {
		t.Errorf("∫⟨1 − inside(X)⟩dt is %g with the schedule, and %g without", with, without)
	}
}

// BenchmarkStepHook times iterations on the atom, and beside each a call of a Step
// hook that reads an argument, remembers a number and sets K. The history has the
// length that it has at the end of the example's run.
func BenchmarkStepHook(b *testing.B) {
	o := atom(b, "coulomb")
	o.Scripts = []string{"grow-k"}
	in, err := gather(o, false)
	if err != nil {
		b.Fatal(err)
	}
	j, err := prepare(b.Context(), in, newVoice(Observer{}))
	if err != nil {
		b.Fatal(err)
	}
	s := &start{job: j, number: 1, version: j.version}
	if err := s.begin(b.Context()); err != nil {
		b.Fatal(err)
	}
	s.History = slices.Repeat(s.History, 400)
	var searching, calling []time.Duration
	for b.Loop() {
		began := time.Now()
		for before := s.search.Progress().Iteration; s.search.Progress().Iteration == before; {
			if _, err := s.search.Step(b.Context()); err != nil {
				b.Fatal(err)
			}
		}
		between := time.Now()
		if _, err := s.call(b.Context(), script.Step); err != nil {
			b.Fatal(err)
		}
		searching, calling = append(searching, between.Sub(began)), append(calling, time.Since(between))
	}
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return float64(times[len(times)/2])
	}
	b.ReportMetric(median(calling), "ns/hook")
	b.ReportMetric(median(searching), "ns/iteration")
	b.ReportMetric(100*median(calling)/median(searching), "%added")
}
