package search

import "testing"

func TestACostlySearchBeginsCoarseAndEndsAccurate(t *testing.T) {
	const text = qubit + "field { filter(w) = 3*rect(w, 0.5, 1.5); guess_pulse(t) = 0.03*cos(t) }\nfinal { state = basis(1) }\nsolve { accuracy = 1e-8 }"
	want := solved(t, text).State().Score()
	for _, limit := range []string{"solve.iterations=2", "solve.iterations=1000"} {
		p := problem(t, text, limit)
		p.Cheap = func(int) bool { return false }
		s := start(t, p)
		first := s.State().Score().Steps
		_, err := s.Step(t.Context())
		if check(t, err); s.State().Score().Steps > first/2 {
			t.Errorf("the steps go from %d to %d", first, s.State().Score().Steps)
		}
		s = reloaded(t, s)
		if run(t, s) == Converged {
			near(t, "the maximum", s.State().J(), want.J, 1e-7)
		}
		exact, err := s.f.Measure(t.Context(), s.Field(), 1e-10)
		check(t, err)
		near(t, "J", s.State().J(), exact.J(), 2e-8)
	}
}
