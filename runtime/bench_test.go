package runtime

import (
	"context"
	"fmt"
	"testing"
	"time"

	"hgc/stdlib"
)

func example(b *testing.B, name string, sets ...string) Options {
	for _, e := range stdlib.Examples() {
		if e.Name == name {
			return lay(b, map[string]string{"p.hgc": e.Source}, sets...)
		}
	}
	b.Fatalf("there is no example %s", name)
	return Options{}
}

// BenchmarkTwoLevels is a whole solve, with its verification and its report.
func BenchmarkTwoLevels(b *testing.B) {
	for b.Loop() {
		o := example(b, "tls")
		o.NoVerify = false
		solved(b, o)
	}
}

// BenchmarkStarts shows what the second core gains.
func BenchmarkStarts(b *testing.B) {
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			for b.Loop() {
				o := example(b, "hcl", "solve.method=bfgs", "solve.starts=7", "solve.iterations=60")
				o.Threads = threads
				solved(b, o)
			}
		})
	}
}

// BenchmarkCheckpoint saves a quasi-Newton search on the atom, flushed to the disk as
// in a long run. Its metric is the share of the least interval that this takes.
func BenchmarkCheckpoint(b *testing.B) {
	ctx := context.Background()
	o := example(b, "coulomb", "solve.method=bfgs", "solve.iterations=200")
	solved(b, o)
	r, err := reopen(ctx, o.Out, ResumeOptions{})
	noError(b, err)
	defer r.folder.Close()
	noError(b, r.recall(ctx, 1))
	s := &start{job: r.job, number: 1, version: r.version}
	noError(b, r.open(ctx, s))
	for b.Loop() {
		r.ledger.keep(1, s.snapshot())
		noError(b, r.ledger.saveAll())
	}
	b.ReportMetric(100*float64(b.Elapsed()/time.Duration(b.N))/float64(saveInterval), "%-of-run")
}
