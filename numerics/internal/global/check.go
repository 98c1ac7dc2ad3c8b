package global

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/search"
	"hgc/numerics/internal/verify"
)

// A trial that is ahead gets its check when it ends, after so many evaluations of the
// search, or at once when it is ahead by this share of J's size.
const checkInterval, farAhead = 60, 0.5

// The way to a sound maximum may lead through fields that fail narrowly. A trial goes on
// after so many such checks in a row, but does not lead.
const narrowly, mostFailures = 0.1, 4

// While the best field misses a bound, a trial is ahead if it misses by under this share as much.
const nearer = 0.9

func worstChange(v *verify.Verification) (change float64) {
	for _, check := range v.All() {
		if check.Comparison != nil {
			change = max(change, check.Change)
		}
	}
	return change
}

func lowestJ(v *verify.Verification) float64 {
	lowest := math.Inf(1)
	for _, check := range v.All() {
		if check.Comparison != nil {
			lowest = min(lowest, check.J)
		}
	}
	return lowest
}

// ahead reports whether a trial seems to beat the best field.
func (s *Search) ahead(t *trial) bool {
	best := &s.state.Best
	if miss := s.Rank().Miss; miss > 0 { // a trial need not meet the bounds, since its check tries to
		return s.problem.Rank(t.Climb).Miss < nearer*miss
	}
	if t.Role == finishing {
		return t.merit() > best.Climb.J()
	}
	return t.merit() > best.Bar+s.resolution(t)/4
}

// trusted reports whether a trial's field may enter the pool and the list of maxima.
func (s *Search) trusted(t *trial) bool { return t.checked || t.Failures == 0 && !s.ahead(t) }

// promote checks the trials that are ahead, the highest first, if that is due or wanted now.
// While no field is verified, it checks every maximum too.
func (s *Search) promote(ctx context.Context, most int, now bool) error {
	st := &s.state
	var trials []*trial
	for i := range st.Trials {
		if t := &st.Trials[i]; t.Start == nil && t.end != dropped {
			trials = append(trials, t)
			now = now || s.ahead(t) && (t.end != 0 || t.Failures == 0 && t.merit()-st.Best.Bar > farAhead*t.Climb.Size() && s.Rank().Miss == 0)
		}
	}
	now = now || st.Evaluations-st.Checked >= checkInterval
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(b.merit(), a.merit()) })
	for _, t := range trials {
		if (now && s.ahead(t) || t.end == converged && st.Best.Doubt == failed) && st.Evaluations+s.problem.Reserve() <= most {
			if err := s.check(ctx, t); err != nil {
				return err
			}
		}
	}
	// The finishing trial belongs to the best field, and to no other.
	for i := range st.Trials {
		if t := &st.Trials[i]; t.Role == finishing && t.end != 0 && !t.superseded {
			st.Best.Finished, st.Best.Stall = true, t.stall
		}
	}
	st.Trials = slices.DeleteFunc(st.Trials, func(t trial) bool { return t.superseded })
	return nil
}

// check scores a trial's field at full accuracy and verifies it. The field then takes the lead,
// or the trial is dropped if it fails where the best field passed.
func (s *Search) check(ctx context.Context, t *trial) error {
	st := &s.state
	c, err := s.atFullAccuracy(ctx, t)
	st.Checked = st.Evaluations
	if err != nil {
		t.end = dropped
		return ctx.Err()
	}
	found, rank, err := check(ctx, c)
	if err != nil {
		return err
	}
	found.Found = st.Evaluations
	best, v := &st.Best, found.Verification
	if rank.Failed && (lowestJ(v) > s.Rank().J || best.Doubt != verified) {
		s.suspect = cmp.Or(s.suspect, found)
	}
	if rank.Failed && best.Doubt == verified && s.Rank().Miss == 0 {
		s.reject(found.Field, found.Score.J, found.Found)
		if t.Failures++; t.end == 0 && t.Failures <= mostFailures && worstChange(v) < narrowly {
			return nil
		}
		t.end = dropped
		if i := slices.IndexFunc(st.Pool, func(m member) bool { return m.ID == t.Parent }); i >= 0 {
			st.Pool[i].Hops++ // its other perturbations may well go the same way
		}
		return nil
	}
	t.checked, t.Failures = true, 0
	if !rank.Beats(s.Rank()) {
		if rank.Miss == 0 {
			best.Bar = max(best.Bar, t.merit())
		}
		return nil
	}
	if rank.Sound && best.Doubt == failed { // the pool has followed fields that fail
		s.reject(s.Field(), s.Rank().J, best.Since)
		st.Pool = slices.DeleteFunc(st.Pool, func(m member) bool { return m.Climb.J() > t.merit() })
		st.Veterans = nil
		st.Maxima = slices.DeleteFunc(st.Maxima, func(p maximum) bool { return p.J > t.merit() })
	}
	if t.Role == finishing && s.Rank().Miss == 0 {
		since := best.Since
		if found.Score.J > best.Climb.J()+rise*s.resolution(t) { // the field had been far from its maximum
			since = st.Evaluations
		}
		s.lead(leader{Climb: c.State(), Doubt: doubtOf(rank), Bar: max(best.Bar, found.Score.J), Since: since})
		return nil
	}
	bar := found.Score.J
	if s.problem.Bounds == nil { // or else the trial's merit is only a forecast
		bar = max(bar, t.merit())
	}
	s.lead(leader{Climb: c.State(), Doubt: doubtOf(rank), Bar: bar, Since: st.Evaluations})
	for i := range st.Trials {
		if other := &st.Trials[i]; other != t && other.Role == finishing && other.merit() <= found.Score.J {
			other.superseded = true
		}
	}
	return nil
}

// lead gives the search a new best field, which is an iteration.
func (s *Search) lead(next leader) {
	st := &s.state
	st.Iteration++
	st.Change = s.vars.Metric.Change(s.vars.Vector(s.Field()), s.vars.Vector(next.Climb.Field(s.vars)))
	st.Best = next
}

// atFullAccuracy returns a trial's local search with the problem's own time step, and within the bounds if it can.
func (s *Search) atFullAccuracy(ctx context.Context, t *trial) (c *search.Local, err error) {
	if t.Role == finishing {
		c, err = search.Resume(s.problem, t.Climb)
	} else {
		c, err = s.carry(ctx, t.Climb, s.problem, s.problem)
	}
	if err == nil {
		before := c.Progress().Evaluations
		err = c.Settle(limited(ctx, 2))
		s.state.Evaluations += c.Progress().Evaluations - before
	}
	return c, err
}

// check verifies the field of a local search. A check on a doubled grid takes the memory of two trials.
func check(ctx context.Context, c *search.Local) (*search.Maximum, search.Rank, error) {
	return c.Check(limited(ctx, 1), max(1, cores.Of(ctx)/2))
}

// checkBest verifies the field that the search began with.
func (s *Search) checkBest(ctx context.Context) error {
	if s.Rank().Miss > 0 { // any field that meets the bounds replaces it, whatever its checks say
		s.state.Best.Doubt = useless
		return nil
	}
	c, err := search.Resume(s.problem, s.state.Best.Climb)
	if err != nil {
		return err
	}
	_, rank, err := check(ctx, c)
	s.state.Best.Doubt = doubtOf(rank)
	return err
}

// reject remembers the highest field that has failed, and the evaluation at which it was found.
func (s *Search) reject(field control.Unknowns, j float64, found int) {
	if st := &s.state; st.Rejected == nil || j > st.Rejected.J {
		st.Rejected = &maximum{Field: field, J: j, Found: found, Times: 1}
	}
}
