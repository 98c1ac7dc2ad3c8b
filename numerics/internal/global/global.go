// Package global searches for the highest of many maxima.
//
// Successive halving (Jamieson and Talwalkar, 2016) gives many starts a few iterations and keeps
// the better half, again and again. Its winners form a pool of good fields. Basin hopping (Wales
// and Doye, 1997) then perturbs one of those and searches from there, for as long as that looks
// likely to beat it. When the pool has long stopped improving, halving begins again.
//
// These local searches, the trials, use a coarse time step. One that gets ahead of the best field
// is scored at full accuracy and verified before it takes the lead, and before it is perturbed.
//
// The search goes in rounds. The trials of a round run side by side, and every decision is
// made between two rounds, so the number of cores changes nothing.
package global

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/search"
)

// left returns the evaluations that a budget still has.
func left(b search.Budget, spent int) int { return min(b.Evaluations, b.Expected) - spent }

const (
	// The best field alone gets the last so many evaluations, or one in so many if that is more.
	leastClosing, closingShare = 30, 30
	// A trial needs so many for a step and its check.
	leastShare = 4
)

// cost returns the evaluations that a task takes, given those that it takes with many unknowns.
// A local search over a few unknowns ends much sooner.
func (s *Search) cost(many int) int { return min(many, 7*(len(s.vars.Scale)+1)) }

// A Search is the global method. Its field is the best that it has verified.
type Search struct {
	state   State
	problem *search.Problem
	rough   *search.Problem // what coarse returned last
	vars    *control.Variables
	notices []string
	// suspect is the field of the last round for which a larger discretization would pay.
	suspect *search.Maximum
	// rejected is the highest field that Conclude has found to fail, if it is above the best.
	rejected *search.Maximum
}

var _ search.Method = (*Search)(nil)

// New goes on from where a local search stands.
func New(p *search.Problem, first search.State) *Search {
	p = p.ScaledAs(first)
	s := &Search{problem: p, vars: p.Controls.Variables()}
	s.state = State{Progress: first.Progress(), Accuracy: max(coarsest, p.Settings.Accuracy)}
	s.state.Best = leader{Climb: first, Bar: first.J(), Doubt: unchecked, Since: first.Progress().Evaluations}
	return s
}

// Field returns the best field.
func (s *Search) Field() control.Unknowns { return s.state.Best.Climb.Field(s.vars) }

// State returns the local search of the best field.
func (s *Search) State() search.State { return s.state.Best.Climb }

// Quantities implements search.Method.
func (s *Search) Quantities() []objective.Quantity { return s.problem.Priced(s.State()) }

// Progress counts all evaluations. An iteration is a change of the best field.
func (s *Search) Progress() search.Progress { return s.state.Progress }

// Notices returns what the user should hear, once.
func (s *Search) Notices() []string {
	notices := s.notices
	s.notices = nil
	return notices
}

// atomically lets change work on a copy of the state, which is dropped if it fails.
func (s *Search) atomically(change func() error) error {
	before := *s
	s.state = s.state.clone()
	err := change()
	s.state.Iteration = min(s.state.Iteration, before.state.Iteration+1) // although the lead may have changed twice
	if err != nil {
		*s = before
	}
	return err
}

// Advance makes one round.
func (s *Search) Advance(ctx context.Context, b search.Budget) (search.Outcome, error) {
	if s.state.Best.Doubt == verified && s.problem.Satisfied(s.State()) {
		return search.Converged, nil
	}
	most, reserve := b.Evaluations, s.problem.Reserve()-1 // for the last check
	b.Evaluations, b.Expected = b.Evaluations-reserve, b.Expected-reserve
	return search.Accepted, s.atomically(func() error {
		st := &s.state
		s.suspect = nil
		if left(b, st.Evaluations) < leastShare {
			return search.ErrSpent
		}
		if st.Best.Doubt == unchecked {
			if err := s.checkBest(ctx); err != nil {
				return err
			}
		}
		closing := b.Expected-st.Evaluations <= max(s.cost(leastClosing), b.Expected/closingShare)
		if closing && !st.Closing { // let the trial that is ahead be the one to finish
			st.Closing = true
			err := s.promote(ctx, most, true)
			s.removeEnded()
			return err
		}
		st.Closing = closing
		s.propose(b)
		chosen, room := s.choose(closing), left(b, st.Evaluations)
		chosen = chosen[:min(len(chosen), room/leastShare)]
		// Each keeps one evaluation for its check.
		if err := s.advance(ctx, chosen, room/len(chosen)-1); err != nil {
			return err
		}
		s.judge(chosen)
		if err := s.promote(ctx, most, closing); err != nil {
			return err
		}
		s.collect()
		return nil
	})
}

// choose returns the trials of the next round. The last rounds finish the best field, and
// after that one trial at a time, so that the budget is not spread over many that cannot end.
func (s *Search) choose(closing bool) (chosen []*trial) {
	for i := range s.state.Trials {
		chosen = append(chosen, &s.state.Trials[i])
	}
	// A field that was offered late may be far ahead, and only its first steps can tell.
	if i := slices.IndexFunc(chosen, func(t *trial) bool { return t.Role == promising && t.Start != nil }); closing && i >= 0 {
		return chosen[i : i+1]
	}
	if i := slices.IndexFunc(chosen, func(t *trial) bool { return t.Role == finishing }); closing && i >= 0 {
		return chosen[i : i+1]
	}
	slices.SortStableFunc(chosen, func(a, b *trial) int { return cmp.Compare(b.merit(), a.merit()) })
	if closing {
		return chosen[:min(1, len(chosen))]
	}
	return chosen
}

// Change carries the search over to a problem with other numbers. The best fields of the pool
// become trials again. The trials under way, and the list of maxima, belong to the old problem.
func (s *Search) Change(ctx context.Context, p *search.Problem) error {
	return s.atomically(func() error {
		st, old := &s.state, s.problem
		var fields []control.Unknowns
		if s.suspect != nil {
			fields = append(fields, s.suspect.Field)
		}
		for _, m := range st.Pool[:min(len(st.Pool), winners+1)] {
			fields = append(fields, m.Climb.Field(s.vars))
		}
		best, err := s.carry(ctx, st.Best.Climb, old, p)
		if err != nil {
			return err
		}
		s.problem, s.vars, s.rough, s.suspect = p, p.Controls.Variables(), nil, nil
		*st = State{Progress: st.Progress, Accuracy: st.Accuracy, Made: st.Made, Races: st.Races, Offered: st.Offered, Raced: st.Evaluations, Rose: st.Evaluations,
			Best: leader{Climb: best.State(), Bar: best.State().J(), Doubt: unchecked, Since: st.Evaluations}}
		for _, field := range fields {
			s.add(trial{Role: promising, Start: p.Controls.Crop(p.Controls.Carry(old.Controls, field))})
		}
		return nil
	})
}

// Offer lets the search try some fields too, such as the best of similar problems.
func (s *Search) Offer(fields []control.Unknowns) {
	s.state = s.state.clone()
	s.state.Offered = true
	for _, field := range fields {
		s.state.Rose = s.state.Evaluations // so that no new halving ends their trials at once
		s.add(trial{Role: promising, Start: s.problem.Controls.Crop(field)})
	}
}

// Suspect returns a field of the last round that failed its check, and would lead even with
// the lowest J that the check gave it. It is nil if there was none.
func (s *Search) Suspect() *search.Maximum { return s.suspect }

// Rejected implements search.Method. It is known after Conclude.
func (s *Search) Rejected() *search.Maximum { return s.rejected }

// limited allows a context at most so many cores.
func limited(ctx context.Context, most int) context.Context {
	return cores.With(ctx, min(most, cores.Of(ctx)))
}

// carry scores a local search's field in another problem, or at another accuracy.
func (s *Search) carry(ctx context.Context, saved search.State, from, to *search.Problem) (*search.Local, error) {
	c, err := search.Resume(from, saved)
	if err == nil {
		err = c.Change(limited(ctx, 2), to)
	}
	s.state.Evaluations++
	return c, err
}

// coarse returns the problem at the accuracy of the trials.
func (s *Search) coarse() *search.Problem {
	accuracy := max(s.state.Accuracy, s.problem.Settings.Accuracy)
	if s.rough == nil || s.rough.Settings.Accuracy != accuracy {
		settings := s.problem.Settings
		settings.Accuracy, settings.Tolerance = accuracy, min(settings.Tolerance, accuracy/10) // judge says when they end
		s.rough = s.problem.With(settings)
	}
	return s.rough
}

// Conclude ends the search, within so many evaluations in all: a trial that is ahead gets its
// check. It returns the distinct maxima at full accuracy, the best field first. With a
// larger budget, the search can go on.
func (s *Search) Conclude(ctx context.Context, most int) (maxima []search.Maximum, err error) {
	err = s.atomically(func() error {
		if s.state.Best.Doubt == unchecked {
			if err := s.checkBest(ctx); err != nil {
				return err
			}
		}
		if err := s.promote(ctx, most, true); err != nil {
			return err
		}
		s.removeEnded()
		if maxima, err = s.maxima(ctx, most); err != nil {
			return err
		}
		s.rejected = nil
		if i := slices.IndexFunc(maxima, func(m search.Maximum) bool { return !m.Verification.Passed && m.Score.J > maxima[0].Score.J }); i >= 0 {
			s.rejected = &maxima[i]
		}
		if cause := s.state.Best.Stall; cause != "" && s.Rank().Miss == 0 {
			s.notices = append(s.notices, "the search from the best field stalled: "+cause)
		}
		return nil
	})
	return maxima, err
}

// Resume returns a search that goes on exactly as the saved one would have.
func Resume(p *search.Problem, saved State) (*Search, error) {
	p = p.ScaledAs(saved.Best.Climb)
	s := &Search{state: saved, problem: p, vars: p.Controls.Variables()}
	if !s.fits() {
		return nil, search.ErrMisfit
	}
	return s, nil
}

// Save returns a snapshot, which later steps do not change.
func (s *Search) Save() State { return s.state }

// recovered turns a panic in a goroutine of the search into its error.
func recovered(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("internal error: %v; please report it, with the run folder", p)
	}
}
