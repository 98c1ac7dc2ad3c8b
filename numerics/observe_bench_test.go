package numerics

import "testing"

// BenchmarkObserve sets the pass for the tables and plots beside one that gives only the signals.
func BenchmarkObserve(b *testing.B) {
	for _, name := range []string{"tls", "harmonic", "ionization", "argon"} {
		b.Run(name, func(b *testing.B) {
			p := example(b, name)
			s, err := p.Score(b.Context(), p.Guess())
			if err != nil {
				b.Fatal(err)
			}
			for kind, detail := range map[string]bool{"signals": false, "detail": true} {
				b.Run(kind, func(b *testing.B) {
					for b.Loop() {
						if _, err := p.Observe(b.Context(), p.Guess(), s.Steps, detail); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(s.Steps), "steps")
				})
			}
		})
	}
}
