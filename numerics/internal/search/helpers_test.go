package search

import (
	"encoding/json"
	"math"
	"testing"

	"hgc/lang"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
)

const qubit = "H0 = diag(0, 1)\nmu = sigma_x\nT = 50\n"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.8g, and should be %.8g", what, got, want)
	}
}

func problem(t *testing.T, text string, sets ...string) *Problem {
	t.Helper()
	source, notes := lang.Parse("test.hgc", func(string) ([]byte, error) { return []byte(text), nil })
	check(t, notes.Err())
	program, notes := source.Lower(sets)
	check(t, notes.Err())
	m, notes := model.Build(t.Context(), program, nil, model.Variation{}, new(model.Cache))
	check(t, notes.Err())
	return Simulated(objective.New(m))
}

func start(t *testing.T, p *Problem) *Local {
	t.Helper()
	guess, notes := p.Controls.Guess()
	check(t, notes.Err())
	s, err := New(t.Context(), p, guess)
	check(t, err)
	return s
}

// run advances a search to its end or its limit of iterations, and settles it.
func run(t *testing.T, s *Local) (outcome Outcome) {
	t.Helper()
	for outcome != Converged && outcome != Stalled && s.Progress().Iteration < s.problem.Settings.Iterations {
		before := s.Progress().Iteration
		var err error
		outcome, err = s.Advance(t.Context(), Budget{Evaluations: model.Unlimited})
		if check(t, err); s.Progress().Iteration > before+1 {
			t.Fatalf("one step goes from iteration %d to %d", before, s.Progress().Iteration)
		}
	}
	check(t, s.Settle(t.Context()))
	return outcome
}

// solved returns a search that has converged.
func solved(t *testing.T, text string, sets ...string) *Local {
	t.Helper()
	s := start(t, problem(t, text, sets...))
	if outcome := run(t, s); outcome != Converged {
		t.Fatalf("%v: outcome %d after %+v: %s", sets, outcome, s.Progress(), s.state.Cause)
	}
	return s
}

// reloaded returns a search that has passed through JSON.
func reloaded(t *testing.T, s *Local) *Local {
	t.Helper()
	text, err := json.Marshal(s.State())
	check(t, err)
	var saved State
	check(t, json.Unmarshal(text, &saved))
	s, err = Resume(s.problem, saved)
	check(t, err)
	return s
}

func quantity(t *testing.T, s *Local, path string) objective.Quantity {
	t.Helper()
	for _, q := range s.Quantities() {
		if q.Path == path {
			return q
		}
	}
	t.Fatalf("there is no quantity %s", path)
	return objective.Quantity{}
}

// price returns that of a bound, which must be met.
func price(t *testing.T, s *Local, path string) float64 {
	t.Helper()
	q := quantity(t, s, path)
	if !q.Met || q.Price == nil {
		t.Fatalf("%s is %.8g, and misses its bound", path, q.Value)
	}
	return *q.Price
}
