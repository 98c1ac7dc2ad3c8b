package numerics

import (
	"context"
	"fmt"
	"os"
	"testing"
)

// sampleStudy returns a problem from testdata.
func sampleStudy(tb testing.TB, name string, sets ...string) *Problem {
	tb.Helper()
	return fromText(tb, string(must(os.ReadFile("testdata/"+name+".hgc"))(tb)), sets...)
}

// timeOn times J and its gradient at the guess, with so many steps and cores.
func timeOn(b *testing.B, p *Problem, steps, cores int) {
	b.Helper()
	o, ctx := must(p.j.WithSteps(steps))(b), WithCores(context.Background(), cores)
	evaluate := func() {
		must(o.Score(ctx, p.Guess(), true))(b)
		must(o.Gradient(ctx))(b)
	}
	warmUp(evaluate)
	for b.Loop() {
		evaluate()
	}
	b.ReportMetric(float64(steps), "steps")
	b.ReportMetric(float64(o.Bytes())/1e6, "MB")
}

// BenchmarkFocus sets five atoms beside one, at the same steps.
func BenchmarkFocus(b *testing.B) {
	all := sampleStudy(b, "focus")
	steps := score(b, all, all.Guess()).Steps
	b.Run("member", func(b *testing.B) { timeOn(b, sampleStudy(b, "focus", "s=1"), steps, 1) })
	for _, cores := range []int{1, 2} {
		b.Run(fmt.Sprint("cores=", cores), func(b *testing.B) { timeOn(b, all, steps, cores) })
	}
}

// BenchmarkLanes shows how an evaluation grows with the members of a three-level system.
func BenchmarkLanes(b *testing.B) {
	for _, n := range []int{1, 8, 64, 1000} {
		b.Run(fmt.Sprint("members=", n), func(b *testing.B) {
			timeOn(b, sampleStudy(b, "robust", "ensemble.s.from=0.9", "ensemble.s.to=1.1", fmt.Sprint("ensemble.s.points=", n)), 40, 1)
		})
	}
}

// BenchmarkDephasing times J alone, as a solver of the master equation would give it, and with its gradient.
func BenchmarkDephasing(b *testing.B) {
	p := sampleStudy(b, "dephasing")
	steps := score(b, p, p.Guess()).Steps
	b.Run("J", func(b *testing.B) {
		o := must(p.j.WithSteps(steps))(b)
		for b.Loop() {
			must(o.Score(b.Context(), p.Guess(), false))(b)
		}
	})
	b.Run("gradient", func(b *testing.B) { timeOn(b, p, steps, 1) })
}

// BenchmarkDecay times 100 steps of a damped ladder and of a dephasing wave packet.
func BenchmarkDecay(b *testing.B) {
	const rest = "T = 0.1\nfield { filter(w) = 1; cutoff = 100; guess(w) = 0.01 }\nfinal { operator = mu }\n"
	for _, n := range []int{4, 16, 64, 256} {
		b.Run(fmt.Sprint("levels=", n), func(b *testing.B) {
			timeOn(b, fromText(b, rest+fmt.Sprintf("a = annihilate(%d)\nH0 = dagger(a)*a\nmu = a + dagger(a)\ndecay { operator = a; rate = 0.1 }", n)), 100, 1)
		})
	}
	b.Run("points=128", func(b *testing.B) {
		timeOn(b, fromText(b, rest+"grid { from = -10; to = 10; points = 128 }\nH0 = (P^2 + X^2)/2\nmu = X\ndecay { operator = X; rate = 0.1 }"), 100, 1)
	})
}

// BenchmarkSampleSearch times whole searches.
func BenchmarkSampleSearch(b *testing.B) {
	for _, name := range []string{"robust", "cnot", "dephasing"} {
		b.Run(name, func(b *testing.B) {
			p := sampleStudy(b, name)
			for b.Loop() {
				s := searchFromGuess(b, p)
				climb(b, s, iterations(1000))
				b.ReportMetric(float64(s.Progress().Evaluations), "evaluations")
			}
		})
	}
}
