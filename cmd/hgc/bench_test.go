package main

import (
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkSweep reports how much faster two cores finish a sweep than one. It needs
// both to be idle.
func BenchmarkSweep(b *testing.B) {
	dir := b.TempDir()
	write(b, filepath.Join(dir, "hcl.hgc"), hgc(b, dir, "example", "hcl"))
	spent := map[string]time.Duration{}
	for b.Loop() {
		for _, threads := range []string{"1", "2"} {
			began := time.Now()
			hgc(b, dir, "sweep", "hcl.hgc", "--vary=forbidden.gamma=0.5:2:8", "--set=solve.iterations=5", "--threads", threads)
			spent[threads] += time.Since(began)
		}
	}
	b.ReportMetric(spent["1"].Seconds()/float64(b.N), "s/one-core")
	b.ReportMetric(spent["1"].Seconds()/spent["2"].Seconds(), "speedup")
}
