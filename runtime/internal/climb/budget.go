package climb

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
func (c *Climb) advance(ctx context.Context, b Budget) (numerics.Outcome, error) {
	const fading = 0.9
	before, expected := c.search.Progress().Evaluations, float64(b.Evaluations)
	if c.search.IsGlobal() && b.Seconds < numerics.Unlimited {
		if c.pace.seconds == 0 { // a score costs about as much as an evaluation
			began := time.Now()
			if _, err := c.Problem.Score(ctx, c.search.Field()); err != nil {
				return 0, err
			}
			c.pace = pace{float64(c.cores), max(time.Since(began).Seconds(), 1e-6)}
		}
		expected = min(expected, float64(before)+b.Seconds*c.pace.evaluations/c.pace.seconds)
	}
	began := time.Now()
	outcome, err := c.search.Advance(numerics.WithCores(ctx, c.cores), numerics.Budget{Evaluations: b.Evaluations, Expected: int(expected)})
	if err == nil && c.pace.seconds > 0 {
		c.pace.evaluations = fading*c.pace.evaluations + float64(c.search.Progress().Evaluations-before)
		c.pace.seconds = fading*c.pace.seconds + time.Since(began).Seconds()
	}
	return outcome, err
}
