package global

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"hgc/lang"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/search"
	"hgc/numerics/internal/term"
	"hgc/numerics/internal/verify"
)

// Only the unknowns and the blocks of this problem are used: a formula takes the place of its dynamics.
const plane = `
H0 = diag(0, 1)
mu = sigma_x
T = 1
knob a { low = -3; high = 3; guess = -2.1 }
knob b { low = -3; high = 3; guess = 1.9 }
field { pulse(t) = a + b*t }
final { state = basis(1) }`

// An eggCrate has a maximum near every pair of whole numbers, and the highest at (1, 1).
// Its second quantity is a + 3. Its checks fail where a is above failsAbove.
type eggCrate struct {
	failsAbove float64
	a, b       float64 // as last evaluated
}

func ridge(x float64) (value, slope float64) {
	return 0.25 + 0.1*math.Cos(2*math.Pi*x) - 0.008*(x-1)*(x-1), -0.2*math.Pi*math.Sin(2*math.Pi*x) - 0.016*(x-1)
}

func (e *eggCrate) Evaluate(ctx context.Context, u control.Unknowns, steps int) (term.Result, error) {
	e.a, e.b = u[0][0], u[0][1]
	return e.Score(ctx, u, steps)
}

func (e *eggCrate) Gradient(_ context.Context, w objective.Weights) (control.Unknowns, error) {
	_, byA := ridge(e.a)
	_, byB := ridge(e.b)
	gradient := []float64{w.Rewards * byA, w.Rewards * byB}
	if w.Quantities != nil {
		gradient[0] += w.Quantities[1]
	}
	return control.Unknowns{gradient}, nil
}

func (*eggCrate) Score(ctx context.Context, u control.Unknowns, steps int) (term.Result, error) {
	part := term.Index("J_final")
	r := term.Result{Steps: steps, Blocks: []term.Share{{Part: part}, {Part: term.Penalty}}}
	for _, x := range u[0] { // there are none for no field
		value, _ := ridge(x)
		r.Size += value
		r.Blocks[1].Quantity = u[0][0] + 3
	}
	r.Terms[part], r.Blocks[0].Quantity = r.Size, r.Size
	return r, ctx.Err()
}

func (e *eggCrate) Measure(ctx context.Context, u control.Unknowns, _ float64) (term.Result, error) {
	return e.Score(ctx, u, 1)
}

func (*eggCrate) Steps(context.Context, control.Unknowns, int, float64) (int, error) { return 1, nil }

func (e *eggCrate) Verify(_ context.Context, u control.Unknowns, _ objective.Score, _ int) (*verify.Verification, error) {
	return &verify.Verification{Passed: u[0][0] <= e.failsAbove}, nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t *testing.T, failsAbove float64, sets ...string) *Search {
	t.Helper()
	source, notes := lang.Parse("test.hgc", func(string) ([]byte, error) { return []byte(plane), nil })
	must(t, notes.Err())
	program, notes := source.Lower(append(sets, "solve.method=global"))
	must(t, notes.Err())
	m, notes := model.Build(t.Context(), program, nil, model.Variation{}, new(model.Cache))
	must(t, notes.Err())
	p := search.Simulated(objective.New(m))
	p.NewEvaluator = func() search.Evaluator { return &eggCrate{failsAbove: failsAbove} }
	p.With = func(settings model.Settings) *search.Problem {
		changed := *p
		changed.Settings = settings
		return &changed
	}
	guess, _ := p.Controls.Guess()
	first, err := search.New(t.Context(), p, guess)
	must(t, err)
	return New(p, first.State())
}

const budget = 1500

// spend runs a search to the end of its budget. between may replace it after each round.
func spend(ctx context.Context, t *testing.T, s *Search, between func(*Search) *Search) (*Search, []search.Maximum) {
	t.Helper()
	for {
		_, err := s.Advance(ctx, search.Budget{Evaluations: budget, Expected: budget})
		if errors.Is(err, search.ErrSpent) {
			break
		}
		if must(t, err); between != nil {
			s = between(s)
		}
	}
	maxima, err := s.Conclude(ctx, budget)
	if must(t, err); s.Progress().Evaluations > budget {
		t.Errorf("it has made %d evaluations", s.Progress().Evaluations)
	}
	return s, maxima
}

func wantField(t *testing.T, s *Search, a, b float64) {
	t.Helper()
	if got := s.Field()[0]; math.Hypot(got[0]-a, got[1]-b) > 0.01 {
		t.Errorf("the best field is %v, and should be (%g, %g)", got, a, b)
	}
}

func TestTheHighestOfManyMaximaIsFound(t *testing.T) {
	s, maxima := spend(t.Context(), t, begin(t, math.Inf(1)), nil)
	if wantField(t, s, 1, 1); len(maxima) < 3 || maxima[0].Found == 0 || s.Rejected() != nil {
		t.Errorf("the maxima are %+v", maxima)
	}
}

func TestAFieldThatFailsNeverLeads(t *testing.T) {
	s, _ := spend(t.Context(), t, begin(t, 0.5), nil)
	if wantField(t, s, 0, 1); s.Rejected() == nil || s.Rejected().Score.J <= s.State().J() {
		t.Errorf("the rejected field is %+v", s.Rejected())
	}
}

func TestTheBestFieldMeetsItsBound(t *testing.T) {
	s, maxima := spend(t.Context(), t, begin(t, math.Inf(1), "field.at_most=3.97"), nil)
	wantField(t, s, 0.97, 1)
	_, slope := ridge(0.97)
	if q := s.Quantities()[1]; !q.Met || math.Abs(*q.Price/slope-1) > 0.02 {
		t.Errorf("the bound is %+v, and its price should be %g", q.Bound, slope)
	}
	for _, m := range maxima {
		if !m.Quantities[1].Met {
			t.Errorf("the maximum at %v misses the bound", m.Field)
		}
	}
}

func TestTheNearestFieldIsKeptIfNoneMeetsTheBound(t *testing.T) {
	s, _ := spend(t.Context(), t, begin(t, math.Inf(1), "field.at_least=7"), nil)
	if q := s.Quantities()[1]; q.Met || math.Abs(q.Value-6) > 1e-3 {
		t.Errorf("the quantity is %g, and can reach 6", q.Value)
	}
}

func TestNeitherCoresNorResumingChangeTheResult(t *testing.T) {
	const bound = "field.at_most=3.97"
	straight, _ := spend(t.Context(), t, begin(t, 2, bound), nil)
	broken, _ := spend(cores.With(t.Context(), 4), t, begin(t, 2, bound), func(s *Search) *Search {
		text, err := json.Marshal(s.Save())
		must(t, err)
		var saved State
		must(t, json.Unmarshal(text, &saved))
		s, err = Resume(s.problem, saved)
		must(t, err)
		return s
	})
	if !slices.Equal(straight.Field()[0], broken.Field()[0]) || straight.Progress() != broken.Progress() {
		t.Errorf("straight: %+v; resumed: %+v", straight.Progress(), broken.Progress())
	}
}
