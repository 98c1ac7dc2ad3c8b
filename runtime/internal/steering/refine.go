package steering

import (
	"context"

	"hgc/numerics"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
)

// refineOnTheWay checks a field that the search suspects, and reports whether the problem has changed.
func (s *Start) refineOnTheWay(ctx context.Context) (bool, error) {
	if !s.Problem.Settings().Refine && (!s.search.IsGlobal() || !s.job.Refines(s.Variant)) {
		return false, nil
	}
	suspect := s.search.Suspect()
	if suspect == nil {
		return false, nil
	}
	leastMove := 0.1         // a local search is refined on the way only for what moves a reward grossly
	if s.search.IsGlobal() { // it would drop a field that failed narrowly
		leastMove = 0
	}
	found, err := s.refine(ctx, suspect.Field, suspect.Score, leastMove)
	return found.Changes != nil, err
}

// Conclude gathers the maxima of a start that has ended. If the run may refine, it checks the
// field and enlarges what fails. It then lets the start go on, and reports that it must be
// asked again.
func (s *Start) Conclude(ctx context.Context, b Budget) (again bool, err error) {
	// After an error, the last checkpoint leads to the same end again.
	s.midStep = true
	before := s.search.Progress().Iteration
	if s.Maxima, err = s.search.Conclude(numerics.WithCores(ctx, s.cores), b.Evaluations); err != nil {
		return false, err
	}
	s.Rejected = s.search.Rejected()
	if !s.search.IsGlobal() && s.Problem.Settings().Method == numerics.Global && s.Status != result.Stopped {
		s.job.Notify.Notice("the budget ended while the scripts were still steering the first local search, so the global search has not begun")
	}
	if s.search.Progress().Iteration > before {
		s.addRow()
	}
	if !s.job.Refines(s.Variant) || s.Status == result.TimeLimit {
		s.midStep = false
		return false, nil
	}
	found, err := s.refine(ctx, s.search.Field(), s.search.Score(), 0)
	if s.midStep = err != nil; err != nil {
		return false, err
	}
	if found.Changes == nil && found.Remark != "" {
		s.notice(found.Remark)
	}
	if found.Changes != nil && s.Status != result.Stopped {
		s.End("", "")
	}
	return found.Changes != nil, nil
}

// refine checks a field, and moves the search to a larger problem if that mends a check.
func (s *Start) refine(ctx context.Context, field numerics.Field, score numerics.Score, leastMove float64) (job.Refinement, error) {
	found, err := s.job.Refine(ctx, job.Candidate{Variant: s.Variant, Past: s.Changes, Field: field, Score: score}, leastMove, min(2, s.cores))
	if err != nil || found.Changes == nil {
		return found, err
	}
	if err := s.search.Change(numerics.WithCores(ctx, s.cores), found.Problem); err != nil {
		return found, err
	}
	for _, change := range found.Changes {
		change.Row = len(s.History)
		s.Changes = append(s.Changes, change)
	}
	s.Variant, s.Maxima, s.Rejected = found.Variant, nil, nil
	s.addRow()
	s.job.Notify.Refined(found.Changes)
	return found, nil
}
