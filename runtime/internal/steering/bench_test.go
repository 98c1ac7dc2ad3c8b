package steering

import (
	"slices"
	"testing"
	"time"

	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/script"
)

// BenchmarkStepHook times iterations on the atom, and beside each a call of a Step
// hook that reads an argument, remembers a number and sets K. The history has the
// length that it has at the end of the example's run.
func BenchmarkStepHook(b *testing.B) {
	in := inputs.New(inputs.Request{Problem: "../../../stdlib/examples/coulomb.hgc", Scripts: []string{"grow-k"}})
	j, err := job.Prepare(b.Context(), in, job.NewNotifier(job.Observer{}))
	if err != nil {
		b.Fatal(err)
	}
	s := New(j, 1)
	if err := s.Begin(b.Context(), j.Guess); err != nil {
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
