package global

import (
	"cmp"
	"slices"
)

const (
	// coarsest is the accuracy of the trials at first. It is also the share of J's size
	// under which a gain does not count.
	coarsest = 1e-3
	// A trial has converged when it gains less than that in so many steps.
	plateauSteps = 10
	// From so many steps on, a trial ends unless optimism times its recent gain would reach its goal.
	leastSteps, optimism = 20, 3
	// A trial this near to a better field of the pool is on its way there.
	near = 0.1
	// Of fields that are this near to each other, the pool keeps only the best, so that it stays varied.
	similar = 0.3
	// The pool has risen if it has gained so many times the resolution.
	rise = 10
	// So many win a batch, so many are in the pool, and so many perturbed fields are compared at a milestone.
	winners, poolSize, compared = 2, 10, 30
)

// At each of these steps, a perturbed field must be in the better half of the latest ones.
var milestones = [...]int{2 * stride, 4 * stride}

// resolution is the least difference in J that counts, at a trial.
func (s *Search) resolution(t *trial) float64 { return s.state.Accuracy * t.Climb.Size() }

// judge decides which of the trials that have just moved go no further.
func (s *Search) judge(trials []*trial) {
	for _, t := range trials {
		if t.end == dropped || t.Role == finishing {
			continue
		}
		switch {
		case slices.ContainsFunc(s.state.Pool, func(m member) bool { return m.Climb.J()+s.resolution(t) > t.merit() && s.within(near, t, m) }):
			t.end = returned
		case t.end != 0:
		case t.steps() >= plateauSteps && t.gain(plateauSteps) < s.resolution(t):
			t.end = converged
		case t.Role == competing:
		case t.Role == perturbed && s.behind(t):
			t.end = dropped
		case t.steps() >= leastSteps && t.merit()+optimism*t.gain(min(t.steps()/2, 30)) < s.top(t):
			t.end = slowed
		}
	}
}

// within reports whether a trial is within a distance of the field of another in the pool.
func (s *Search) within(distance float64, t *trial, m member) bool {
	return m.ID != t.ID && s.problem.Controls.Distance(t.Climb.Field(s.vars), m.Climb.Field(s.vars)) < distance
}

// top is the highest J of the pool.
func (s *Search) top(t *trial) float64 {
	if len(s.state.Pool) == 0 {
		return t.merit()
	}
	return s.state.Pool[0].Climb.J()
}

// goal is the J that a trial must beat to be of use.
func (s *Search) goal(t *trial) float64 {
	pool := s.state.Pool
	if i := slices.IndexFunc(pool, func(m member) bool { return m.ID == t.Parent }); i >= 0 {
		return pool[i].Climb.J()
	}
	if t.Parent == 0 && len(pool) > 0 {
		return pool[0].Climb.J()
	}
	return t.Goal
}

// behind reports whether a perturbed field has come to a milestone, and is in the worse half.
func (s *Search) behind(t *trial) bool {
	st := &s.state
	h := slices.Index(milestones[:], t.steps())
	if h < 0 || len(st.Pool) == 0 || st.Pool[0].Climb.Size() == 0 {
		return false
	}
	gap := (st.Pool[0].Climb.J() - t.merit()) / st.Pool[0].Climb.Size()
	st.Gaps[h] = append(slices.Clone(st.Gaps[h][max(0, len(st.Gaps[h])+1-compared):]), gap)
	return gap > slices.Sorted(slices.Values(st.Gaps[h]))[len(st.Gaps[h])/2] && gap > 0
}

// collect ends a round: it halves the batches, fills the pool, and removes the trials that have ended.
func (s *Search) collect() {
	st := &s.state
	s.halve(false)
	s.halve(true)
	for i := range st.Trials {
		t := &st.Trials[i]
		if t.Role == perturbed && t.end == 0 && t.merit() > s.goal(t) {
			t.Role = promising
		}
		switch {
		case t.Role == finishing, t.Start != nil: // the budget may have had no room for its first step
		case t.end == returned:
			st.Pool = slices.DeleteFunc(st.Pool, func(m member) bool { return m.ID == t.ID })
			s.countReturn(t)
		case t.end != dropped && (t.end != 0 || t.Role == promising) && s.trusted(t):
			s.admit(t)
		}
		if t.end == converged && s.trusted(t) {
			s.record(t)
		}
	}
	s.removeEnded()
	// Where the maxima are too close to be told apart, as near a fidelity of 1, look closer.
	if n := len(st.Pool); n == poolSize && st.Pool[0].Climb.J()-st.Pool[n/2].Climb.J() < 2*st.Accuracy*st.Pool[0].Climb.Size() {
		st.Accuracy = max(st.Accuracy/10, s.problem.Settings.Accuracy)
	}
}

func (s *Search) removeEnded() {
	s.state.Trials = slices.DeleteFunc(s.state.Trials, func(t trial) bool { return t.end != 0 })
}

// halve drops the worse half of a batch's starts each time that their steps have doubled.
func (s *Search) halve(tones bool) {
	var starts []*trial
	for i := range s.state.Trials {
		if t := &s.state.Trials[i]; t.Role == competing && t.Tone == tones && t.end == 0 && t.Start == nil {
			starts = append(starts, t)
		}
	}
	if len(starts) == 0 {
		return
	}
	if rounds := (starts[0].steps() + stride - 1) / stride; rounds&(rounds-1) != 0 {
		return
	}
	slices.SortStableFunc(starts, func(a, b *trial) int { return cmp.Compare(b.merit(), a.merit()) })
	keep := max(winners, len(starts)/2)
	for i, t := range starts {
		switch {
		case i >= keep:
			t.end = dropped
		case keep == winners:
			t.Role = promising
		}
	}
}

func byMerit(a, b member) int { return cmp.Compare(b.Climb.J(), a.Climb.J()) }

// admit puts a trial's field in the pool, in the place of its earlier one and of any similar one that is lower.
func (s *Search) admit(t *trial) {
	st := &s.state
	if slices.ContainsFunc(st.Pool, func(m member) bool { return m.Climb.J() > t.merit() && s.within(similar, t, m) }) {
		st.Pool = slices.DeleteFunc(st.Pool, func(m member) bool { return m.ID == t.ID })
		return
	}
	if len(st.Pool) == 0 || t.merit() > st.Level+rise*s.resolution(t) {
		st.Rose, st.Level = st.Evaluations, t.merit()
	}
	entry := member{ID: t.ID, Climb: t.Climb}
	st.Pool = slices.DeleteFunc(st.Pool, func(m member) bool {
		replaced := m.ID == t.ID || s.within(similar, t, m)
		if replaced && t.merit() < m.Climb.J()+rise*s.resolution(t) {
			entry.Hops = max(entry.Hops, m.Hops)
		}
		return replaced
	})
	st.Pool = append(st.Pool, entry)
	slices.SortStableFunc(st.Pool, byMerit)
	st.Pool = st.Pool[:min(len(st.Pool), poolSize)]
}
