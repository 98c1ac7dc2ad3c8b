package run

import (
	"context"
	"fmt"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

const (
	// So many of the highest starts are checked in the search for one that holds.
	mostChecked = 8
	// unverifiedFolder holds the highest field that was not kept.
	unverifiedFolder = "unverified"
)

// preferVerified applies the rule of numerics.Rank to the starts. It tells of the highest field
// that they or the best start's search have not kept, and returns it if there is one.
func (r *Run) preferVerified(ctx context.Context, all schedule.Standings) []fieldFiles {
	if all.Any("") {
		return nil
	}
	highest := all.Best()
	rejected, finder := r.setAside(ctx, all), "the search"
	best := all.Leader()
	if len(all) > 1 {
		finder = fmt.Sprint("start ", highest+1)
	}
	if rejected == nil {
		rejected = best.Rejected
	}
	if rejected == nil || rejected.Score.J <= best.Score.J {
		return nil
	}
	v, err := r.VariantAfter(ctx, all[highest].Changes)
	checks := rejected.Verification.All()
	failed := slices.IndexFunc(checks, numerics.Check.Failed)
	if err != nil || failed < 0 {
		return nil
	}
	advice := "--refine follows such fields on a larger discretization"
	if best.Refine {
		advice = "it is too far from what the discretization can follow"
	}
	r.Notify.Notice(fmt.Sprintf("%s reached a higher J of %.4g, which does not hold with %s; a higher field that fails a check is not kept: it is in %s, and %s",
		finder, rejected.Score.J, checks[failed].With, unverifiedFolder, advice))
	return []fieldFiles{filesOf(unverifiedFolder, v.Problem, rejected.Field)}
}

// setAside marks the highest starts if they fail their checks and a lower one is sound.
// It returns the field of the highest, or nil if it has marked none.
func (r *Run) setAside(ctx context.Context, all schedule.Standings) (highest *numerics.Maximum) {
	if len(all) < 2 || !r.Verifies {
		return nil
	}
	trial := slices.Clone(all)
	var top numerics.Rank
	for range mostChecked {
		e := trial.Leader()
		found := r.check(ctx, e)
		if found == nil {
			return nil
		}
		rank := e.Rank()
		rank.Sound, rank.Failed = found.Passed && e.Status != result.Stalled, !found.Passed
		switch {
		case highest == nil && !rank.Failed:
			return nil
		case highest == nil:
			highest, top = &numerics.Maximum{Field: e.Field, Score: e.Score, Verification: found}, rank
		case rank.Beats(top):
			copy(all, trial)
			return highest
		}
		e.SetAside = true
	}
	return nil
}

// check verifies a start in its own problem. It returns nil if that cannot be done.
func (r *Run) check(ctx context.Context, e *schedule.Entry) *numerics.Verification {
	if e.SetAside || !e.Scored() || e.Status == result.Failed {
		return nil
	}
	found, _ := attempt(func() (*numerics.Verification, error) {
		v, err := r.VariantAfter(ctx, e.Changes)
		if err != nil {
			return nil, err
		}
		return r.Verify(ctx, v, e.Field, e.Score, r.checksAtOnce(v.Problem))
	})
	return found
}
