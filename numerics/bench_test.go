package numerics

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"hgc/numerics/internal/eigen"
)

// warmUp takes the gradients after which a propagator keeps its whole tape, unless they take seconds.
func warmUp(evaluate func()) {
	for begun, n := time.Now(), 0; n < 4 && time.Since(begun) < 3*time.Second; n++ {
		evaluate()
	}
}

// timeEvaluation times J and its gradient, at the steps that the accuracy needs.
func timeEvaluation(b *testing.B, p *Problem, field Field) {
	b.Helper()
	steps := score(b, p, field).Steps
	o := must(p.j.WithSteps(steps))(b)
	evaluate := func() {
		must(o.Score(b.Context(), field, true))(b)
		must(o.Gradient(b.Context()))(b)
	}
	warmUp(evaluate)
	b.ReportAllocs()
	for b.Loop() {
		evaluate()
	}
	b.ReportMetric(float64(steps), "steps")
}

// BenchmarkEvaluation starts from the published fields.
func BenchmarkEvaluation(b *testing.B) {
	for _, c := range [][2]string{
		{"tls", "tls"}, {"ladder", "ladder"}, {"hcl", "hcl"}, {"coulomb", "coulomb"}, {"harmonic", "harmonic13"}, {"coulomb-open", "coulomb"},
	} {
		b.Run(c[0], func(b *testing.B) {
			p := paper(b, c[0])
			timeEvaluation(b, p, published(b, p, c[1]))
		})
	}
}

// BenchmarkGuess needs nothing but the examples.
func BenchmarkGuess(b *testing.B) {
	for _, name := range []string{"tls", "ladder", "hcl", "coulomb", "polarization", "transfer", "tracking"} {
		b.Run(name, func(b *testing.B) {
			p := example(b, name)
			timeEvaluation(b, p, p.Guess())
		})
	}
}

// openAtom returns the open atom on so many points, at its own spacing.
func openAtom(b *testing.B, points int, sets ...string) *Problem {
	b.Helper()
	half := float64(points) * 320 / 512 / 2
	return example(b, "coulomb-open", append(sets,
		fmt.Sprint("grid.points=", points), fmt.Sprint("grid.from=", -half), fmt.Sprint("grid.to=", half))...)
}

// BenchmarkScaling shows how an evaluation grows with the points and with T, and what a prime costs.
func BenchmarkScaling(b *testing.B) {
	for _, c := range []struct{ points, T, steps int }{
		{512, 2000, 5000}, {5120, 2000, 5000}, {512, 20000, 50000}, {509, 2000, 5000}, {512, 2000, 4999},
	} {
		b.Run(fmt.Sprintf("points=%d,T=%d,steps=%d", c.points, c.T, c.steps), func(b *testing.B) {
			p := openAtom(b, c.points, fmt.Sprint("T=", c.T), fmt.Sprint("solve.steps=", c.steps))
			timeEvaluation(b, p, p.Guess())
		})
	}
}

// BenchmarkLargeGrid reports all the memory that the process has asked for, so run it alone.
func BenchmarkLargeGrid(b *testing.B) {
	p := openAtom(b, 16384)
	for b.Loop() {
		searchFromGuess(b, p)
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/1e6, "peak-MB")
}

// BenchmarkLimit times searches that press on their limit nearly everywhere.
func BenchmarkLimit(b *testing.B) {
	for _, cutoff := range []string{"40", "200"} {
		b.Run("cutoff="+cutoff, func(b *testing.B) {
			p := example(b, "transfer", "field.limit=0.3", "field.cutoff="+cutoff)
			for b.Loop() {
				s := searchFromGuess(b, p)
				climb(b, s, iterations(20))
				b.ReportMetric(s.Score().J, "J")
				b.ReportMetric(float64(s.Progress().Iteration), "iterations")
			}
		})
	}
}

// BenchmarkGroundState sets the search for the first state beside one propagation, on 768 points.
func BenchmarkGroundState(b *testing.B) {
	p := example(b, "harmonic")
	b.Run("search", func(b *testing.B) {
		for b.Loop() {
			must(eigen.Lowest(b.Context(), p.j.H0, 1))(b)
		}
	})
	b.Run("propagation", func(b *testing.B) {
		o := must(p.j.WithSteps(score(b, p, p.Guess()).Steps))(b)
		for b.Loop() {
			must(o.Score(b.Context(), p.Guess(), false))(b)
		}
	})
}
