package climb

import (
	"context"

	"hgc/numerics"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
)

// refineOnTheWay checks a field that the search suspects, and reports whether the problem has changed.
func (c *Climb) refineOnTheWay(ctx context.Context) (bool, error) {
	if !c.Problem.Settings().Refine {
		return false, nil
	}
	suspect := c.search.Suspect()
	if suspect == nil {
		return false, nil
	}
	refine := c.job.Refine // a global search would drop a field that failed narrowly
	if !c.search.IsGlobal() {
		refine = c.job.RefineEarly
	}
	found, err := refine(ctx, c.Variant, c.Changes, suspect.Field, suspect.Score, min(2, c.cores))
	if err == nil {
		err = c.enlarge(ctx, found)
	}
	return found.Changes != nil, err
}

// Conclude gathers the maxima of a climb that has ended. If the run may refine, it checks the
// field and enlarges what fails. It then lets the climb go on, and reports that it must be
// asked again.
func (c *Climb) Conclude(ctx context.Context, b Budget) (again bool, err error) {
	// After an error, the last checkpoint leads to the same end again.
	c.midStep = true
	before := c.search.Progress().Iteration
	if c.Maxima, err = c.search.Conclude(numerics.WithCores(ctx, c.cores), b.Evaluations); err != nil {
		return false, err
	}
	c.Rejected = c.search.Rejected()
	if !c.search.IsGlobal() && c.Problem.Settings().Method == numerics.Global && c.Status != result.Stopped {
		c.job.Notify.Notice("the budget ended while the scripts were still steering the first local search, so the global search has not begun")
	}
	if c.search.Progress().Iteration > before {
		c.addRow()
	}
	if !c.Problem.Settings().Refine || c.Status == result.TimeLimit {
		c.midStep = false
		return false, nil
	}
	found, err := c.job.Refine(ctx, c.Variant, c.Changes, c.search.Field(), c.search.Score(), min(2, c.cores))
	if err == nil {
		err = c.enlarge(ctx, found)
	}
	if c.midStep = err != nil; err != nil {
		return false, err
	}
	if found.Changes == nil && found.Remark != "" {
		c.notice(found.Remark)
	}
	if found.Changes != nil && c.Status != result.Stopped {
		c.End("", "")
	}
	return found.Changes != nil, nil
}

// enlarge moves the search to the problem of a refinement, if that has changed anything.
func (c *Climb) enlarge(ctx context.Context, found job.Refinement) error {
	if found.Changes == nil {
		return nil
	}
	if err := c.search.Change(numerics.WithCores(ctx, c.cores), found.Problem); err != nil {
		return err
	}
	for _, change := range found.Changes {
		change.Row = len(c.History)
		c.Changes = append(c.Changes, change)
	}
	c.Variant, c.values = found.Variant, job.ValuesAfter(c.Changes)
	c.Maxima, c.Rejected = nil, nil
	c.addRow()
	c.job.Notify.Refined(found.Changes)
	return nil
}
