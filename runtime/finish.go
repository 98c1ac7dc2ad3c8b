package runtime

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"hgc/numerics"
	"hgc/runtime/internal/report"
)

// grace is how long a run that was interrupted, or has failed, may spend on observing
// its field. The field itself is written first.
const grace = time.Second

// finish writes out a run whose starts have all ended, or were ended by cause.
// result.json comes last, so that a folder which it calls finished is whole.
func (r *run) finish(ctx context.Context, cause error) (*Result, error) {
	all := r.ledger.standings()
	best := &all[all.best()]
	status, reason, cause := all.ending(ctx, cause)
	r.remark(all, status)
	fail := func(err error) {
		if _, known := errors.AsType[folderError](cause); err != nil && !known {
			cause = errors.Join(cause, folderError{err})
			status, reason = Failed, cause.Error()
		}
	}

	// A disk that has no room for the checkpoint may yet take the field.
	fail(r.ledger.saveStates())
	err := r.writeField(best)
	o := &outcome{outline: r.outline}
	if err == nil && best.scored() {
		err = r.examine(ctx, all, status, o)
	}
	if o.cut && status.Finished() {
		status, reason = Interrupted, ""
	}
	page := ""
	if err == nil && best.scored() {
		p := r.page(all, r.result(all, status, reason), o)
		err = r.folder.Write(reportFile, func(w io.Writer) error { return guard(func() error { return report.WriteRun(w, p) }) })
		if err == nil {
			page = r.folder.Path(reportFile)
		}
	}
	fail(err)

	result := r.result(all, status, reason)
	result.Verification, result.Report = o.verification, page
	fail(r.writeResult(result))
	result.Status, result.Reason = status, reason
	if cause != nil {
		return result, r.explain(cause)
	}
	return result, nil
}

// ending returns the status of a run, and its error if that is Failed.
func (all standings) ending(ctx context.Context, cause error) (Status, string, error) {
	if ctx.Err() != nil && (errors.Is(cause, context.Cause(ctx)) || errors.Is(cause, ctx.Err())) {
		cause = nil
	}
	best := &all[all.best()]
	switch {
	case cause != nil:
	case slices.ContainsFunc(all, func(e entry) bool { return e.Status == "" }):
		return Interrupted, "", nil
	case best.err != nil:
		cause = best.err
	case slices.ContainsFunc(all, func(e entry) bool { return e.Status == string(TimeLimit) }):
		return TimeLimit, "", nil // another start might yet have been better
	default:
		return Status(best.Status), best.Reason, nil
	}
	return Failed, cause.Error(), cause
}

// remark gives the warnings that are known only once the starts can be compared.
func (r *run) remark(all standings, status Status) {
	best := &all[all.best()]
	r.voice.notice(all[0].Notices...)
	r.voice.notice(best.Notices...)
	if !status.Finished() {
		return
	}
	if i := slices.IndexFunc(all, func(e entry) bool { return e.err != nil }); i >= 0 {
		r.voice.notice(fmt.Sprintf("start %d failed, and result.json lists how each start ended: %v", i+1, all[i].err))
	}
	values := best.values()
	if slices.ContainsFunc(all, func(e entry) bool { return e.scored() && !maps.Equal(e.values(), values) }) {
		r.voice.notice("the scripts left the starts with different values, so their J belong to different problems; " +
			"the highest was kept, and result.json lists each with its values")
	}
}

// An outcome is what has been found out about the best field. Any part may be missing.
type outcome struct {
	outline      numerics.Description
	verification *Verification
	observation  *numerics.Observation
	guess        *numerics.Observation
	// cut says that cancellation is why a part is missing.
	cut bool
}

// examine verifies and observes the best field side by side, and writes what it sees.
// Only a failure to write is an error: without the rest, the field is still worth having.
func (r *run) examine(ctx context.Context, all standings, status Status, o *outcome) error {
	best := &all[all.best()]
	if status.Finished() {
		r.voice.progress(func() Progress { return r.ledger.progress(Verifying, all.best()+1) })
	} else {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace)
		defer cancel()
	}
	v, err := r.versionAfter(ctx, best.Changes)
	if err != nil {
		if o.cut = ctx.Err() != nil; o.cut {
			return nil
		}
		return err
	}
	o.outline = v.problem.Describe()

	var unverified, unobserved, unwritten error
	r.sideBySide(func() {
		if r.verify && status.Finished() {
			unverified = guard(func() (err error) {
				// A check on a doubled grid takes the memory of two searches.
				o.verification, err = v.problem.Verify(ctx, best.Field, best.Score, max(1, fitting(v.problem, 2*r.threads)/2))
				return err
			})
		}
	}, func() {
		unobserved = guard(func() (err error) {
			if o.observation, err = v.problem.Observe(ctx, best.Field, best.Score.Steps, true); err != nil {
				o.observation = &numerics.Observation{Pulse: v.problem.Pulse(best.Field)}
			}
			return err
		})
		unwritten = r.writeObservation(o.observation)
		if unobserved == nil && !r.in.Request.Evaluate {
			o.guess = r.observeGuess(ctx, all[0].First, best.Score.Steps)
		}
	})
	if o.cut = ctx.Err() != nil && cmp.Or(unverified, unobserved) != nil; o.cut {
		return unwritten
	}
	if unverified != nil {
		r.voice.notice("the result could not be verified: " + unverified.Error())
	} else if o.verification != nil {
		r.voice.notice(o.verification.Warnings...)
	}
	if unobserved != nil {
		r.voice.notice("the spectrum and the dynamics are left out: " + unobserved.Error())
	} else {
		r.voice.notice(o.observation.Warnings...)
	}
	return unwritten
}

// observeGuess returns what the first start's first field does, or nil: the report can do without.
func (r *run) observeGuess(ctx context.Context, first numerics.Field, steps int) (o *numerics.Observation) {
	if first == nil {
		first = r.guess
	}
	_ = guard(func() (err error) {
		if len(r.outline.Emissions) == 0 {
			o = &numerics.Observation{Pulse: r.problem.Pulse(first)}
		} else {
			o, err = r.problem.Observe(ctx, first, steps, false)
		}
		return err
	})
	return o
}

// sideBySide runs two functions at once if the run has a second core.
func (r *run) sideBySide(f, g func()) {
	var group sync.WaitGroup
	if r.threads > 1 {
		group.Go(f)
		g()
	} else {
		g()
		f()
	}
	group.Wait()
}

// page fills in the report.
func (r *run) page(all standings, result *Result, o *outcome) *report.RunPage {
	best := &all[all.best()]
	p := &report.RunPage{
		Name: result.Problem, Version: result.Version, Status: string(result.Status), Reason: result.Reason, Method: result.Method,
		Iterations: result.Iterations, Evaluations: result.Evaluations, Seconds: result.Seconds,
		Problem: o.outline, Field: best.Field, Score: &best.Score,
		Verification: o.verification, Observation: o.observation, Guess: o.guess,
		Warnings: result.Warnings, Inputs: r.sources(),
	}
	for _, row := range best.rows() {
		p.History = append(p.History, report.Iterate{Iteration: row.Iteration, J: row.J, Terms: row.Terms})
	}
	for _, c := range best.Changes {
		if c.Value != float64(c.Old) {
			p.Changes = append(p.Changes, report.Change{Iteration: best.History[c.Row].Iteration, Name: c.Name, Value: c.Value})
		}
	}
	for _, s := range result.Starts {
		if s.J != nil && len(all) > 1 {
			p.Starts = append(p.Starts, report.Start{Index: s.Start, Status: string(s.Status), J: *s.J,
				Iterations: s.Iterations, Evaluations: s.Evaluations, Best: s.Start == result.BestStart})
		}
	}
	return p
}
