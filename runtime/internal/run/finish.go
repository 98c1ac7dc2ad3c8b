package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
	"hgc/runtime/internal/steering"
)

// finish returns the outcome of a run whose starts have all ended, or were ended by cause, and
// writes it if the run has a folder. The field is written first, since the rest takes time.
// result.json comes last, so that a folder which it calls finished is whole.
func (r *Run) finish(ctx context.Context, cause error, stopLive func()) (*Outcome, error) {
	all := r.Tracker.Standings()
	// A disk that has no room for the checkpoint may yet take the field.
	unsaved := r.Tracker.Save()
	var rejected []fieldFiles
	if cause == nil {
		rejected = r.preferVerified(ctx, all)
	}
	status, reason, cause := ending(ctx, all, cause)
	status, reason = judgeBounds(all.Leader(), status, reason)
	r.warnOfStarts(all, status)
	fail := func(err error) {
		if _, known := errors.AsType[schedule.FolderError](cause); err != nil && !known {
			cause = errors.Join(cause, schedule.FolderError{Err: err})
			status, reason = result.Failed, cause.Error()
		}
	}
	if fail(unsaved); r.Folder != nil {
		fail(r.writeField(all.Leader()))
	}
	o, err := r.outcome(ctx, all, status, reason)
	stopLive()
	status, reason, o.others = o.Status, o.Reason, append(o.others, rejected...)
	if fail(err); r.Folder != nil {
		fail(r.writeOutcome(o))
		o.Status, o.Reason, o.Seconds = status, reason, r.Tracker.Seconds()
		fail(r.writeResult(o.Result))
	}
	if o.Status, o.Reason = status, reason; cause != nil {
		return o, r.Explain(cause)
	}
	return o, nil
}

// ending returns the status of a run, and its error if that is Failed.
func ending(ctx context.Context, all schedule.Standings, cause error) (result.Status, string, error) {
	if ctx.Err() != nil && (errors.Is(cause, context.Cause(ctx)) || errors.Is(cause, ctx.Err())) {
		cause = nil
	}
	best := all.Leader()
	switch {
	case errors.Is(cause, steering.ErrWaiting):
		return result.Interrupted, cause.Error(), nil
	case cause != nil:
	case all.Any(""):
		return result.Interrupted, "", nil
	case best.Err != nil:
		cause = best.Err
	case all.Any(result.TimeLimit):
		return result.TimeLimit, "", nil // another start might yet have been better
	case all.Any(result.EvaluationLimit):
		return result.EvaluationLimit, "", nil
	default:
		return best.Status, best.Reason, nil
	}
	return result.Failed, cause.Error(), cause
}

// warnOfStarts gives the warnings that are known only once the starts can be compared.
func (r *Run) warnOfStarts(all schedule.Standings, status result.Status) {
	best := all.Leader()
	r.Notify.Notice(all[0].Notices...)
	r.Notify.Notice(best.Notices...)
	if !status.Finished() {
		return
	}
	if i := slices.IndexFunc(all, func(e schedule.Entry) bool { return e.Err != nil }); i >= 0 {
		r.Notify.Notice(fmt.Sprintf("start %d failed, and result.json lists how each start ended: %v", i+1, all[i].Err))
	}
	values := valuesOf(best.Changes, false)
	if slices.ContainsFunc(all, func(e schedule.Entry) bool { return e.Scored() && !maps.Equal(valuesOf(e.Changes, false), values) }) {
		r.Notify.Notice("the scripts left the starts with different values, so their J belong to different problems; " +
			"the highest was kept, and result.json lists each with its values")
	}
}
