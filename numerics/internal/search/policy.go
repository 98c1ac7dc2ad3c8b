package search

import (
	"context"

	"hgc/numerics/internal/optimize"
)

// An optimizer finds the flaws of a discretization as readily as the physics: a field that
// the grid cannot follow may score a thousand times more than the true maximum. Every search
// therefore has one rule. A field that fails its checks never replaces one that passes them
// and does better than no field. The methods differ only in when they pay for the checks.

// A Rank orders the fields of one problem.
type Rank struct {
	J float64
	// Miss is 0 if the field meets every bound, and otherwise grows with its distance from them.
	Miss float64
	// Sound means that the field has passed its checks and does better than no field, and
	// Failed that it has failed one. A field that has not been checked is neither.
	Sound, Failed bool
}

// Beats reports whether the field replaces another.
func (r Rank) Beats(other Rank) bool {
	if r.Miss != other.Miss {
		return r.Miss < other.Miss
	}
	if r.Sound && other.Failed || r.Failed && other.Sound {
		return r.Sound
	}
	return r.J > other.J
}

// Rank returns that of a search's field, which it takes to be unchecked.
func (p *Problem) Rank(s State) Rank { return p.rank(s.state.At) }

func (p *Problem) rank(at point) Rank { return Rank{J: at.Result.J(), Miss: p.miss(at.Result)} }

// BFGS checks a rise in J that follows a jump of the field or a plateau, since one long step
// can land on a flaw. A field that outgrows its grid by degrees is left to the checks at the end.
const (
	// No rise is checked in the first iterations.
	uncheckedIterations = 20
	// A step is a jump if it multiplies the peak field by jumpFactor, after one that changed
	// the field by less than beforeJump. On a plateau, a step changes it by less than plateauChange.
	jumpFactor, beforeJump, plateauChange = 2, 0.05, 1e-4
	// A rise by the first share of J's size is checked at once, and one by the second at the end.
	largeRise, smallRise = 0.25, 0.02
	mostReturns          = 3
)

// A fallback is the field before a jump or on a plateau, to which the search may return.
type fallback struct {
	At      point `json:"at"`
	Plateau bool  `json:"rested,omitempty"`
	Returns int   `json:"retreats,omitempty"`
}

// CheckedStep is Step, but returns to the last verified field if J jumps and the new field fails its checks.
func (s *Local) CheckedStep(ctx context.Context) (Outcome, error) {
	before := s.state
	outcome, err := s.Step(ctx)
	if err != nil || s.relaxes() || before.Iteration < uncheckedIterations || before.Restarts != s.state.Restarts {
		return outcome, err
	}
	at := s.state.At
	jumped := at.Peak > jumpFactor*before.At.Peak && before.Change < beforeJump
	from := fallback{At: at}
	if s.state.Fallback != nil {
		from = *s.state.Fallback
	}
	if jumped && (s.state.Fallback == nil || before.At.J-from.At.J < smallRise*from.At.Size) {
		from.At = before.At
	}
	here, rise := &fallback{At: at, Plateau: true, Returns: from.Returns}, at.J-from.At.J
	if small := rise <= smallRise*from.At.Size; !jumped && (small || outcome == Accepted && rise <= largeRise*from.At.Size) {
		if small && s.state.Change < plateauChange {
			s.state.Fallback = here
		}
		return outcome, nil
	}

	s.state.Fallback = nil
	higher, rank, err := s.check(ctx, at, 1)
	if err != nil || !rank.Failed {
		if from.Plateau {
			s.state.Fallback = here
		}
		return outcome, err
	}
	if _, earlier, err := s.check(ctx, from.At, 1); err != nil || !earlier.Sound {
		return outcome, err
	}
	return s.reject(higher, from), nil
}

// reject gives up a field that has failed its checks.
func (s *Local) reject(failed *Maximum, to fallback) Outcome {
	st := &s.state
	if st.Rejected == nil || failed.Score.J > st.Rejected.Score.J {
		st.Rejected = failed
	}
	to.Returns++
	st.At, st.Fallback, st.BFGS, st.Continuation = to.At, &to, optimize.BFGS{}, nil
	st.Farthest, st.Change, st.Cause = s.f.vars.Metric.Size(to.At.Y), 0, ""
	s.markReviewed()
	if st.Ended = to.Returns >= mostReturns; st.Ended {
		st.Cause = "every way up from this field leads to ones that fail verification"
		return Stalled
	}
	return Accepted
}

// Check verifies the current field, on up to so many cores.
func (s *Local) Check(ctx context.Context, threads int) (*Maximum, Rank, error) {
	return s.check(ctx, s.state.At, threads)
}

func (s *Local) check(ctx context.Context, at point, threads int) (m *Maximum, rank Rank, err error) {
	if s.state.Coarse {
		if at.Result, err = s.f.Measure(ctx, s.f.vars.Unknowns(at.Y), s.problem.Settings.Accuracy); err != nil {
			return nil, rank, err
		}
	}
	m = s.maximum(at)
	if m.Verification, err = s.f.Verify(ctx, m.Field, m.Score, threads); err != nil {
		return nil, rank, err
	}
	useless, err := s.useless(ctx, at)
	rank = s.problem.rank(at)
	rank.Sound, rank.Failed = m.Verification.Passed && !useless, !m.Verification.Passed
	return m, rank, err
}

func (s *Local) maximum(at point) *Maximum {
	return &Maximum{Field: s.f.vars.Unknowns(at.Y), Score: at.score(), Quantities: s.problem.Quantities(at.Result), Found: s.state.Evaluations, Times: 1}
}

// Suspect returns the field after 16, 64, 256, … iterations, so that a search that may refine
// does not spend them all on the flaws of a grid.
func (s *Local) Suspect() *Maximum {
	due := 16
	for due < s.state.Iteration {
		due *= 4
	}
	if due != s.state.Iteration {
		return nil
	}
	return s.maximum(s.state.At)
}

// Rank implements Method.
func (s *Local) Rank() Rank { return s.problem.rank(s.state.At) }

// Rejected implements Method.
func (s *Local) Rejected() *Maximum { return s.state.Rejected }
