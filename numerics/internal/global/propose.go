package global

import (
	"math"
	"math/rand/v2"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/search"
)

const (
	// Successive halving has a start for so many evaluations of the budget, up to mostStarts.
	evaluationsPerStart = 80
	mostStarts          = 24
	// The second batch begins when the first has had so many evaluations for each of its starts.
	headStart = 18
	// So many trials run at once, and one more for every widening evaluations of the budget.
	// A short search is better spent on a few long trials.
	leastWidth, mostWidth = 4, 64
	widening              = 20_000
	// Halving begins again when the pool has not risen for this many evaluations of each trial
	// that runs at once, nor for half as long as it took to get there.
	patience = 200
	// In the last of so many parts of the budget, the best fields of the earlier pools take the place of new starts.
	lastShare = 3
	// The best field is searched to its end once it has led for this many evaluations.
	finishAfter = 600
	// The sizes of perturbations are spread evenly in their logarithm between these.
	smallestPerturbation, largestPerturbation = 0.05, 0.3
	// The n-th member of the pool is perturbed n^−favour times as often as the first.
	favour = 2.5
)

// propose adds the trials that the next round needs.
func (s *Search) propose(b search.Budget) {
	st := &s.state
	has := func(r role) bool { return slices.ContainsFunc(st.Trials, func(t trial) bool { return t.Role == r }) }
	if !st.Best.Finished && !has(finishing) && (st.Closing || st.Evaluations-st.Best.Since >= finishAfter) {
		s.add(trial{Role: finishing, Climb: st.Best.Climb, Trace: []float64{st.Best.Climb.J()}})
	}
	if st.Tones > 0 && !st.Closing && st.Evaluations-st.Raced > headStart*st.Tones {
		s.addTones()
	}
	if has(competing) || st.Closing && len(st.Trials) > 0 {
		return
	}
	idle, room, width := st.Evaluations-st.Rose, left(b, st.Evaluations), min(min(leastWidth, len(s.vars.Scale))+b.Expected/widening, mostWidth)
	exhausted := idle > max(patience*width, (st.Rose-st.Raced)/2) && room > 3*patience*width/2
	if exhausted {
		s.archivePool()
	}
	if exhausted && len(st.Veterans) > 1 && room < b.Expected/lastShare {
		s.mergeArchive()
	} else if exhausted || len(st.Pool) == 0 && !has(promising) {
		starts := min(room/s.cost(evaluationsPerStart), mostStarts)
		if asked := s.problem.Settings.Starts; asked > 1 {
			starts = min(asked, room/(2*stride))
		}
		s.beginHalving(max(1, starts))
		return
	}
	for len(st.Pool) > 0 && len(st.Trials) < width {
		s.perturb()
	}
}

func (s *Search) add(t trial) {
	s.state.Made++
	t.ID = s.state.Made
	s.state.Trials = append(s.state.Trials, t)
}

// archivePool keeps the pool's best field among the Veterans, in the place of any similar one that is lower.
func (s *Search) archivePool() {
	st := &s.state
	if len(st.Pool) == 0 {
		return
	}
	best := st.Pool[0]
	st.Veterans = append(slices.DeleteFunc(st.Veterans, func(m member) bool {
		return m.Climb.J() <= best.Climb.J() && s.problem.Controls.Distance(m.Climb.Field(s.vars), best.Climb.Field(s.vars)) < similar
	}), best)
	slices.SortStableFunc(st.Veterans, byMerit)
	st.Veterans = st.Veterans[:min(len(st.Veterans), poolSize)]
}

// restart drops the trials of the old pool, and begins with another.
func (s *Search) restart(pool []member) {
	st := &s.state
	st.Trials = slices.DeleteFunc(st.Trials, func(t trial) bool { return t.Role != finishing })
	st.Pool, st.Gaps, st.Raced, st.Rose = pool, [len(milestones)][]float64{}, st.Evaluations, st.Evaluations
}

// mergeArchive makes a pool of the best fields of all the earlier ones.
func (s *Search) mergeArchive() {
	st := &s.state
	s.restart(slices.Clone(st.Veterans))
	for i := range st.Pool {
		st.Pool[i].Hops = 0
	}
	st.Level = st.Pool[0].Climb.J()
}

// beginHalving starts afresh, with an empty pool. The first time, the guess is among its starts.
func (s *Search) beginHalving(starts int) {
	st := &s.state
	s.restart(nil)
	if st.Races++; st.Races == 1 {
		s.add(trial{Role: competing, Start: s.Field()})
		starts--
	}
	if s.problem.Controls.HasBands() {
		st.Tones = starts / 2
	}
	for range starts - st.Tones {
		s.add(trial{Role: competing, Start: s.problem.Controls.Generator().Start(s.stream())})
	}
}

// addTones begins the second batch. Too weak a field falls back to zero, and too strong a
// one wrecks the system. So these starts take the strength to which the first batch's leader has come.
func (s *Search) addTones() {
	st := &s.state
	like, merit := s.Field(), s.State().J()
	for i := range st.Trials {
		if t := &st.Trials[i]; t.merit() > merit {
			like, merit = t.Climb.Field(s.vars), t.merit()
		}
	}
	for ; st.Tones > 0; st.Tones-- {
		s.add(trial{Role: competing, Tone: true, Start: s.problem.Controls.Generator().Tone(s.problem.Controls.Generator().Start(s.stream()), like, s.random())})
	}
}

// random makes the random choices of the next trial.
func (s *Search) random() *rand.Rand {
	return rand.New(rand.NewPCG(^uint64(s.problem.Settings.Seed), uint64(s.stream())))
}

// stream numbers the random choices of the next trial. Searches from other starts have other numbers.
func (s *Search) stream() int { return s.state.Made + 1 }

// perturb adds a trial near the member of the pool whose turn it is.
func (s *Search) perturb() {
	st, controls := &s.state, s.problem.Controls
	parent, least := &st.Pool[0], math.Inf(1)
	for i := range st.Pool {
		if turn := float64(st.Pool[i].Hops+1) * math.Pow(float64(i+1), favour); turn < least {
			parent, least = &st.Pool[i], turn
		}
	}
	parent.Hops++
	random := s.random()
	var donor control.Unknowns
	if other := &st.Pool[random.IntN(len(st.Pool))]; other != parent {
		donor = other.Climb.Field(s.vars)
	} else {
		donor = controls.Generator().Start(s.stream())
	}
	size := smallestPerturbation * math.Pow(largestPerturbation/smallestPerturbation, random.Float64())
	from := parent.Climb.Field(s.vars)
	to := controls.Generator().Hop(from, donor, size, random)
	for size < 1 && controls.Distance(from, to) < 1.5*near { // it would only fall back
		size = min(1, 1.5*size)
		to = controls.Generator().Hop(from, donor, size, random)
	}
	s.add(trial{Role: perturbed, Start: to, Climb: parent.Climb, Parent: parent.ID, Goal: parent.Climb.J()})
}
