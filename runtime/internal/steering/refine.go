package steering

import (
	"context"

	"hgc/numerics"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
)

// refineOnTheWay checks a field that the search suspects, and reports whether the problem has changed.
func (s *Start) refineOnTheWay(ctx context.Context) (bool, error) {
	if !s.Problem.Settings().Refine {
		return false, nil
	}
	suspect := s.search.Suspect()
	if suspect == nil {
		return false, nil
	}
	refine := s.job.Refine // a global search would drop a field that failed narrowly
	if !s.search.IsGlobal() {
		refine = s.job.RefineEarly
	}
	found, err := refine(ctx, s.Variant, s.Changes, suspect.Field, suspect.Score, min(2, s.cores))
	if err == nil {
		err = s.enlarge(ctx, found)
	}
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
	if !s.Problem.Settings().Refine || s.Status == result.TimeLimit {
		s.midStep = false
		return false, nil
	}
	found, err := s.job.Refine(ctx, s.Variant, s.Changes, s.search.Field(), s.search.Score(), min(2, s.cores))
	if err == nil {
		err = s.enlarge(ctx, found)
	}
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

// enlarge moves the search to the problem of a refinement, if that has changed anything.
func (s *Start) enlarge(ctx context.Context, found job.Refinement) error {
	if found.Changes == nil {
		return nil
	}
	if err := s.search.Change(numerics.WithCores(ctx, s.cores), found.Problem); err != nil {
		return err
	}
	for _, change := range found.Changes {
		change.Row = len(s.History)
		s.Changes = append(s.Changes, change)
	}
	s.Variant, s.values = found.Variant, job.ValuesAfter(s.Changes)
	s.Maxima, s.Rejected = nil, nil
	s.addRow()
	s.job.Notify.Refined(found.Changes)
	return nil
}
