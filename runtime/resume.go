package runtime

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hgc/lang"
	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
)

// Resume carries on with the run in dir, from its last checkpoint and its own copy of
// the inputs. It returns what Solve would. A finished run is left as it is, unless
// o.Sets let it go further.
func Resume(ctx context.Context, dir string, o ResumeOptions) (*Result, error) {
	r, err := reopen(ctx, dir, o)
	if err != nil {
		return nil, err
	}
	defer r.folder.Close()
	return r.carryOn(ctx, o.Sets)
}

// IsRun reports whether dir is a run folder.
func IsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, resultFile))
	return err == nil && inputs.In(dir)
}

// reopen locks a run folder, and reads its inputs and what its starts share.
func reopen(ctx context.Context, dir string, o ResumeOptions) (_ *run, err error) {
	began := time.Now()
	switch info, err := os.Stat(dir); {
	case err != nil:
		return nil, fmt.Errorf("the folder %s %s", dir, inputs.Unreadable(err))
	case !info.IsDir():
		return nil, fmt.Errorf("%s is a file; name the folder of a run, such as %s.run1", dir, folder.Stem(dir))
	}
	in, err := inputs.Load(dir)
	if err != nil {
		return nil, err
	}
	f, err := folder.Open(dir)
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
	j, err := prepare(ctx, in, newVoice(o.Observer))
	if err != nil {
		return nil, err
	}
	if err := j.addLater(ctx, shared.Later); err != nil {
		return nil, err
	}
	r := newRun(j, o, began)
	r.folder, r.store, r.ledger.earlier = f, store, shared.Seconds
	return r, nil
}

// carryOn applies new overrides, and runs what is then left to do. Nothing is written
// before every start's checkpoint has been found whole.
func (r *run) carryOn(ctx context.Context, sets []string) (*Result, error) {
	starts, later := len(r.ledger.entries), len(r.later)
	if err := r.addLater(ctx, sets); err != nil {
		return nil, err
	}
	if !r.in.Request.Evaluate {
		if r.problem.Settings().Starts < starts {
			return nil, fmt.Errorf("the run has %d starts, and solve.starts can only be raised", starts)
		}
		r.ledger.entries = make([]entry, r.problem.Settings().Starts)
	}
	for i := range r.ledger.entries {
		if err := r.recall(ctx, i+1); err != nil {
			return nil, err
		}
	}
	if stored, err := readResult(r.folder.Dir()); err == nil {
		if stored.Status.Finished() && stored.Report != "" && len(r.later) == later {
			return stored, nil
		}
		r.ledger.earlier = max(r.ledger.earlier, stored.Seconds) // with the verification
	}
	// The result stops saying that the run is finished before anything else changes.
	err := r.writeResult(r.result(r.ledger.standings(), Interrupted, ""))
	if err == nil {
		err = r.ledger.saveStates()
	}
	if err != nil {
		return nil, err
	}
	return r.carryOut(ctx)
}

// recall enters a saved start in the ledger, as ended only if its end still holds.
func (r *run) recall(ctx context.Context, n int) error {
	saved, err := r.store.Start(n)
	if saved == nil {
		return err
	}
	v, err := r.versionAfter(ctx, saved.Changes)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return r.store.Misfit(n, err)
	}
	bands := v.problem.Describe().Fields
	if !slices.EqualFunc(saved.Field, bands, func(e []float64, b numerics.Band) bool { return len(e) == len(b.Filter) }) {
		return r.store.Misfit(n, errors.New("its field has other bands"))
	}
	for _, set := range r.later {
		name, _, _ := strings.Cut(set, "=")
		if slices.ContainsFunc(saved.Changes, func(c checkpoint.Change) bool { return c.Name == strings.TrimSpace(name) }) {
			r.voice.notice(fmt.Sprintf("--set %s has no effect on a start whose script has set it", name))
		}
	}
	settings := v.problem.Settings()
	holds := false
	switch Status(saved.Status) {
	case IterationLimit:
		holds = saved.Progress.Iteration >= settings.Iterations
	case TimeLimit:
		holds = r.ledger.earlier >= 60*settings.Minutes
	case Converged:
		holds = settings.Tolerance >= saved.Tolerance
	case Stalled, Stopped:
		holds = true
	}
	if !holds {
		saved.Status, saved.Reason = "", ""
	}
	r.ledger.post(n, saved.Standing)
	return nil
}

// adjustable lists the settings of the solve block that say only how far a run goes.
var adjustable = []string{"iterations", "minutes", "tolerance", "starts"}

// checkLater refuses the overrides that would make a resumed run another problem.
func (j *job) checkLater(sets []string) error {
	for _, set := range sets {
		name, _, _ := strings.Cut(set, "=")
		path, err := lang.Resolve(j.program, name)
		switch {
		case err != nil:
			return fmt.Errorf("--set %s: %w", name, err)
		case j.in.Request.Evaluate:
			return fmt.Errorf("--set %s: this folder holds an evaluation, which has no search to go further; use hgc solve FILE --guess DIR", name)
		case path.Kind != "solve" || !slices.Contains(adjustable, path.Name):
			return fmt.Errorf("--set %s: a resumed run can change only solve.%s; for another problem, start from this run's field with hgc solve FILE --guess DIR",
				name, strings.Join(adjustable, ", solve."))
		}
	}
	return nil
}

// addLater applies the overrides of a resume.
func (j *job) addLater(ctx context.Context, sets []string) error {
	if len(sets) == 0 || slices.Equal(sets, j.later[max(0, len(j.later)-len(sets)):]) {
		return nil
	}
	if err := j.checkLater(sets); err != nil {
		return err
	}
	j.later = slices.Concat(j.later, sets)
	v, _, err := j.revise(ctx, j.version, nil)
	if err != nil {
		return j.explain(err)
	}
	j.version = v
	return nil
}

// solvePoint solves in into dir, or carries on with the run that is there.
func solvePoint(ctx context.Context, in *inputs.Set, dir string, o ResumeOptions) (*Result, error) {
	if !inputs.In(dir) {
		r, err := create(ctx, in, dir, o)
		if err == nil {
			defer r.folder.Close()
			return r.carryOut(ctx)
		}
		if !inputs.In(dir) { // or else another process was quicker
			return nil, err
		}
	}
	return Resume(ctx, dir, o)
}

// readResult returns the result that a run folder holds.
func readResult(dir string) (*Result, error) {
	const most = 64 << 20
	file := filepath.Join(dir, resultFile)
	raw, err := inputs.ReadFile(file, most)
	if err != nil {
		return nil, err
	}
	r := &Result{Dir: filepath.Clean(dir)}
	if err := json.Unmarshal(raw, r); err != nil || r.Format != Format || r.Status == "" {
		return nil, fmt.Errorf("%s is damaged, or from a newer hgc", file)
	}
	if _, err := os.Stat(filepath.Join(dir, reportFile)); err == nil {
		r.Report = filepath.Join(dir, reportFile)
	}
	return r, nil
}
