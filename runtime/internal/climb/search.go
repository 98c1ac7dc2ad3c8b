package climb

import (
	"context"
	"time"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
)

// A Budget says how far a start may go.
type Budget struct {
	Evaluations int     // in all
	Seconds     float64 // from now; +Inf for no limit
}

// A Search decides what the evaluations of a start are spent on. A method that returns an
// error leaves it as it was.
type Search interface {
	// Field returns the field that the start would end with now, and Score what that achieves.
	Field() numerics.Field
	Score() numerics.Score
	Progress() numerics.Progress
	// Notices returns what the user should hear, once.
	Notices() []string
	// Change carries it over to a problem with other numbers.
	Change(context.Context, *numerics.Problem) error

	// Advance takes one step on so many cores. It returns numerics.ErrSpent if the budget allows none.
	Advance(ctx context.Context, p *numerics.Problem, b Budget, cores int) (numerics.Outcome, error)
	// Doubted returns a field that is worth a check now, if the run may refine.
	Doubted() (field numerics.Field, score numerics.Score, ok bool)
	// Conclude is called when the start has ended, and returns the maxima that it knows.
	Conclude(context.Context, Budget) ([]numerics.Maximum, error)
	// Save puts its state in a checkpoint.
	Save(*checkpoint.Start)
}

// resumeSearch returns the search that a checkpoint holds.
func resumeSearch(p *numerics.Problem, saved *checkpoint.Start) (Search, error) {
	if saved.Global != nil {
		s, err := p.ResumeGlobalSearch(*saved.Global)
		return &global{GlobalSearch: s}, err
	}
	s, err := p.ResumeSearch(saved.Search)
	return single{s}, err
}

// single spends everything on one way uphill.
type single struct{ *numerics.Search }

func (s single) Advance(ctx context.Context, p *numerics.Problem, b Budget, cores int) (numerics.Outcome, error) {
	ctx = numerics.WithCores(ctx, cores)
	most := b.Evaluations - 1 // the last check of the time step may take one
	if p.Settings().Refine {  // a rise that fails its check is then met with a larger grid
		return s.StepWithin(ctx, most)
	}
	return s.GuardedStep(ctx, most)
}

// Doubted returns the field after 16, 64, 256, … iterations, so that the search does not
// spend them all on the flaws of a grid.
func (s single) Doubted() (numerics.Field, numerics.Score, bool) {
	due := 16
	for due < s.Progress().Iteration {
		due *= 4
	}
	return s.Field(), s.Score(), due == s.Progress().Iteration
}

func (single) Conclude(context.Context, Budget) ([]numerics.Maximum, error) { return nil, nil }

func (s single) Save(to *checkpoint.Start) { to.Search = s.State() }

// global spreads the evaluations over many climbs. A step is a round of them.
type global struct {
	*numerics.GlobalSearch
	// The evaluations and the seconds of the latest rounds, which fade, give the pace.
	evaluations, seconds float64
}

func (g *global) Advance(ctx context.Context, p *numerics.Problem, b Budget, cores int) (numerics.Outcome, error) {
	const fading = 0.9
	g.Cores(cores)
	before := g.Progress().Evaluations
	if g.seconds == 0 && b.Seconds < numerics.Unlimited { // a score costs about as much as an evaluation
		began := time.Now()
		if _, err := p.Score(ctx, g.Field()); err != nil {
			return 0, err
		}
		g.evaluations, g.seconds = float64(cores), max(time.Since(began).Seconds(), 1e-6)
	}
	expected := float64(b.Evaluations)
	if b.Seconds < numerics.Unlimited {
		expected = min(expected, float64(before)+b.Seconds*g.evaluations/g.seconds)
	}
	began := time.Now()
	err := g.Step(ctx, numerics.Budget{Evaluations: b.Evaluations, Expected: int(expected)})
	if err == nil {
		g.evaluations = fading*g.evaluations + float64(g.Progress().Evaluations-before)
		g.seconds = fading*g.seconds + time.Since(began).Seconds()
	}
	return numerics.Accepted, err
}

func (g *global) Doubted() (numerics.Field, numerics.Score, bool) {
	if m := g.GlobalSearch.Doubted(); m != nil {
		return m.Field, m.Score, true
	}
	return nil, numerics.Score{}, false
}

func (g *global) Conclude(ctx context.Context, b Budget) ([]numerics.Maximum, error) {
	return g.GlobalSearch.Conclude(ctx, b.Evaluations)
}

func (g *global) Save(to *checkpoint.Start) {
	state := g.State()
	to.Global = &state
}
