package run

import (
	"context"
	"fmt"
	"os"
	"path"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/climb"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

const (
	// A start whose check moves a term by this share has climbed the flaws of its grid. One that fails
	// more narrowly is near a real maximum, and is kept.
	grossChange = 0.1
	// So many of the highest starts are checked in the search for one that holds.
	mostChecked = 8
	// unverifiedFolder holds the highest field that was set aside.
	unverifiedFolder = "unverified"
)

// preferVerified sets the highest starts aside if they fail grossly and the next one does not.
// Only a failure to write is an error: the checks are made again for the start that is kept.
func (r *Run) preferVerified(ctx context.Context, all schedule.Standings) error {
	if err := os.RemoveAll(r.Folder.Path(unverifiedFolder)); err != nil { // from before a resume
		return err
	}
	if len(all) < 2 || !r.verify || slices.ContainsFunc(all, func(e schedule.Entry) bool { return e.Status == "" }) {
		return nil
	}
	trial, highest := slices.Clone(all), all.Best()
	var problem *numerics.Problem
	var flaw numerics.Check
	for range mostChecked {
		e := &trial[trial.Best()]
		p, found := r.check(ctx, e)
		if found == nil {
			return nil
		}
		checks := found.All()
		i := slices.IndexFunc(checks, func(c numerics.Check) bool { return c.Failed() && c.Change >= grossChange })
		switch {
		case i >= 0 && problem == nil:
			e.SetAside, problem, flaw = true, p, checks[i]
		case i >= 0:
			e.SetAside = true
		case problem == nil || !found.Passed || e.Status == result.Stalled:
			return nil
		default:
			copy(all, trial)
			r.Notify.Notice(fmt.Sprintf("start %d reached a higher J of %.4g, but was not kept since that does not hold with %s; its field is in %s, "+
				"and --refine follows such fields on a larger discretization", highest+1, all[highest].Score.J, flaw.With, unverifiedFolder))
			field := all[highest].Field
			return r.writeOther(unverifiedFolder, problem, field, problem.Pulse(field))
		}
	}
	return nil
}

// check verifies a start in its own problem. It returns nil if that cannot be done.
func (r *Run) check(ctx context.Context, e *schedule.Entry) (p *numerics.Problem, found *numerics.Verification) {
	if e.SetAside || !e.Scored() || e.Status == result.Failed {
		return nil, nil
	}
	err := climb.Recover(func() error {
		v, err := r.VariantAfter(ctx, e.Changes)
		if err == nil {
			p = v.Problem
			found, err = r.Verify(ctx, v, e.Field, e.Score, r.checksAtOnce(p))
		}
		return err
	})
	if err != nil {
		return nil, nil
	}
	return p, found
}

// writeOther writes a field that is not the run's result into a subfolder, for --guess and --field.
func (r *Run) writeOther(dir string, p *numerics.Problem, field numerics.Field, pulse numerics.Series) error {
	if err := r.writeUnknowns(dir, p.Spectrum(field), p.Knobs(field)); err != nil {
		return err
	}
	return r.writeSeries(path.Join(dir, pulseFile), "t", pulse)
}
