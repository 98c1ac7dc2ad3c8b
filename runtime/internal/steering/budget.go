package steering

import (
	"context"
	"time"

	"hgc/numerics"
)

// A Budget says how far a start may go.
type Budget struct {
	Evaluations int     // in all
	Seconds     float64 // from now; +Inf for no limit
}

// A pace holds the evaluations and the seconds of the latest steps, which fade.
type pace struct{ evaluations, seconds float64 }

// advance takes one step of the search. A global search plans by the evaluations that the time is likely to allow.
func (s *Start) advance(ctx context.Context, b Budget) (numerics.Outcome, error) {
	const fading = 0.9
	before, expected := s.search.Progress().Evaluations, float64(b.Evaluations)
	if s.search.IsGlobal() && b.Seconds < numerics.Unlimited {
		if s.pace.seconds == 0 { // a score costs about as much as an evaluation
			began := time.Now()
			if _, err := s.Problem.Score(ctx, s.search.Field()); err != nil {
				return 0, err
			}
			s.pace = pace{float64(s.cores), max(time.Since(began).Seconds(), 1e-6)}
		}
		expected = min(expected, float64(before)+b.Seconds*s.pace.evaluations/s.pace.seconds)
	}
	began := time.Now()
	outcome, err := s.search.Advance(numerics.WithCores(ctx, s.cores), numerics.Budget{Evaluations: b.Evaluations, Expected: int(expected)})
	if err == nil && s.pace.seconds > 0 {
		s.pace.evaluations = fading*s.pace.evaluations + float64(s.search.Progress().Evaluations-before)
		s.pace.seconds = fading*s.pace.seconds + time.Since(began).Seconds()
	}
	return outcome, err
}
