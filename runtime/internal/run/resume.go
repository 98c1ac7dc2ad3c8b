package run

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

// Resume carries on with the run in dir.
func Resume(ctx context.Context, dir string, o Options) (*Outcome, error) {
	r, err := Reopen(ctx, dir, o)
	if err != nil {
		return nil, err
	}
	defer r.Folder.Close()
	return r.Resume(ctx, o.Sets)
}

// Reopen locks a run folder, and reads its inputs and what its starts share.
func Reopen(ctx context.Context, dir string, o Options) (*Run, error) {
	return reopen(ctx, dir, o, folder.Open)
}

// Open returns the result that dir holds, with the datasets of its field, which it propagates
// again. It takes no lock and writes nothing.
func Open(ctx context.Context, dir string) (*Outcome, error) {
	r, err := reopen(ctx, dir, Options{Cores: Cores(0)}, func(dir string) (*folder.Folder, error) { return folder.Unlocked(dir), nil })
	if err != nil {
		return nil, err
	}
	stored, err := result.Read(dir)
	if err != nil {
		return nil, err
	}
	o, n := &Outcome{Result: stored}, min(max(1, stored.BestStart), r.starts())
	switch {
	case !stored.Scored():
	case r.Inputs.Request.Evaluate: // it has no checkpoint
		err = r.score(numerics.WithCores(ctx, r.cores))
	default:
		err = r.load(ctx, n)
	}
	if best := &r.Tracker.Standings()[n-1]; err == nil && best.Scored() {
		err = job.Recover(func() error { return r.recompute(ctx, o, best) })
	}
	if err != nil {
		return nil, r.Explain(err)
	}
	return o, nil
}

// recompute gives a stored outcome the datasets of a start's field. It verifies nothing.
func (r *Run) recompute(ctx context.Context, o *Outcome, e *schedule.Entry) error {
	v, err := r.VariantAfter(ctx, e.Changes)
	if err != nil {
		return err
	}
	seen, err := v.Problem.Observe(ctx, e.Field, e.Score.Steps, true)
	if err != nil {
		return err
	}
	if o.Quantities == nil { // the first releases wrote none
		o.Quantities, err = v.Problem.Quantities(ctx, e.Field, e.Score.Steps)
	}
	if e.Quantities == nil { // the entry of an evaluation has none
		e.Quantities = o.Quantities
	}
	o.Datasets = append(seen.Datasets, historyOf(e))
	return err
}

// CheckFolder refuses a path that is missing or is a file, where a run's folder is due.
func CheckFolder(dir string) error {
	switch info, err := os.Stat(dir); {
	case err != nil:
		return fmt.Errorf("the folder %s %s", dir, inputs.Unreadable(err))
	case !info.IsDir():
		return fmt.Errorf("%s is a file; name the folder of a run, such as %s.run1", dir, folder.Stem(dir))
	}
	return nil
}

func reopen(ctx context.Context, dir string, o Options, open func(dir string) (*folder.Folder, error)) (_ *Run, err error) {
	began := time.Now()
	if err := CheckFolder(dir); err != nil {
		return nil, err
	}
	in, err := inputs.Load(dir)
	if err != nil {
		return nil, err
	}
	f, err := open(dir)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			f.Close()
		}
	}()
	store := checkpoint.Store{Folder: f, Inputs: in.Fingerprint()}
	shared, err := store.Run()
	if err != nil {
		return nil, err
	}
	j, err := job.Prepare(ctx, in, job.NewNotifier(o.Observer))
	if err != nil {
		return nil, err
	}
	if err := j.AddOverrides(ctx, shared.Later); err != nil {
		return nil, err
	}
	r := newRun(j, o, began)
	r.Folder, r.Tracker.Store, r.Tracker.Earlier = f, store, shared.Seconds
	return r, nil
}

// Resume applies new overrides, and runs what is then left to do. Nothing is written
// before every start's checkpoint has been found whole.
func (r *Run) Resume(ctx context.Context, sets []string) (*Outcome, error) {
	starts, later := len(r.Tracker.Standings()), len(r.Later)
	if err := r.AddOverrides(ctx, sets); err != nil {
		return nil, err
	}
	if r.starts() < starts {
		return nil, fmt.Errorf("the run has %d starts, and solve.starts can only be raised", starts)
	}
	starts = r.starts()
	r.Tracker.Reset(starts)
	for i := range starts {
		if err := r.load(ctx, i+1); err != nil {
			return nil, err
		}
	}
	if stored, err := result.Read(r.Folder.Dir()); err == nil {
		if stored.Status.Finished() && stored.Report != "" && len(r.Later) == later {
			return &Outcome{Result: stored}, nil
		}
		r.Tracker.Earlier = max(r.Tracker.Earlier, stored.Seconds) // with the verification
	}
	// The result stops saying that the run is finished before anything else changes.
	err := r.writeRunning(r.Tracker.Standings())
	if err == nil {
		err = r.Tracker.Save()
	}
	if err != nil {
		return nil, err
	}
	return r.Complete(ctx)
}

// load gives a saved start to the tracker. It counts as ended only if the settings still end it.
func (r *Run) load(ctx context.Context, n int) error {
	saved, err := r.Tracker.Store.Start(n)
	if saved == nil {
		return err
	}
	v, err := r.VariantAfter(ctx, saved.Changes)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return r.Tracker.Store.Misfit(n, err)
	}
	if !v.Problem.Fits(saved.Field) {
		return r.Tracker.Store.Misfit(n, errors.New("its field has other unknowns"))
	}
	for _, set := range r.Later {
		name, _, _ := strings.Cut(set, "=")
		if slices.ContainsFunc(saved.Changes, func(c checkpoint.Change) bool { return c.Name == strings.TrimSpace(name) }) {
			r.Notify.Notice(fmt.Sprintf("--set %s has no effect on a start whose script has set it", name))
		}
	}
	settings := v.Problem.Settings()
	holds := false
	switch saved.Status {
	case result.IterationLimit:
		holds = saved.Progress.Iteration >= settings.Iterations
	case result.TimeLimit:
		holds = r.Tracker.Earlier >= 60*settings.Minutes
	case result.Converged:
		holds = settings.Tolerance >= saved.Tolerance
	case result.EvaluationLimit: // the schedule sees whether its share has grown
		holds = true
	case result.Stalled, result.Stopped:
		holds = true
	}
	if !holds || settings.Refine && !saved.Refine && saved.Status != result.Stopped {
		saved.Status, saved.Reason = "", ""
	}
	r.Tracker.Post(n, saved.Standing)
	return nil
}
