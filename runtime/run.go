package runtime

import (
	"cmp"
	"context"
	"time"

	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
)

// Solve optimizes a problem, verifies the result, and writes a run folder.
//
// If ctx is cancelled, the best field so far is written, and the result has the status
// Interrupted and no error. A run that fails once its guess has been scored returns
// both an error and a result. Bad input leaves no folder behind.
func Solve(ctx context.Context, o Options) (*Result, error) { return launch(ctx, o, false) }

// Eval is Solve without the search: it scores the guess, or Options.Field.
func Eval(ctx context.Context, o Options) (*Result, error) { return launch(ctx, o, true) }

func launch(ctx context.Context, o Options, evaluate bool) (*Result, error) {
	in, err := gather(o, evaluate)
	if err != nil {
		return nil, err
	}
	r, err := create(ctx, in, o.Out, ResumeOptions{Threads: o.Threads, Observer: o.Observer})
	if err != nil {
		return nil, err
	}
	defer r.folder.Close()
	r.mindValuesOf(cmp.Or(o.Field, o.Guess))
	result, err := r.carryOut(ctx)
	if result.Status == Failed && !result.Scored() {
		r.folder.Discard()
		return nil, err
	}
	return result, err
}

// A run is a job in its folder.
type run struct {
	*job
	folder *folder.Folder
	store  checkpoint.Store
	ledger *ledger

	threads  int
	verify   bool
	interval time.Duration // between checkpoints
}

func newRun(j *job, o ResumeOptions, began time.Time) *run {
	r := &run{job: j, threads: cores(o.Threads), verify: !o.NoVerify && !j.in.Request.NoVerify, interval: saveInterval}
	starts := j.problem.Settings().Starts
	if j.in.Request.Evaluate {
		starts = 1
	}
	r.ledger = &ledger{run: r, began: began, entries: make([]entry, starts), unsaved: map[int]*checkpoint.Start{}}
	return r
}

// create checks the inputs, and makes a folder from which they can be resumed.
func create(ctx context.Context, in *inputs.Set, out string, o ResumeOptions) (*run, error) {
	began := time.Now()
	if err := folder.Vacant(out); err != nil {
		return nil, err
	}
	j, err := prepare(ctx, in, newVoice(o.Observer))
	if err != nil {
		return nil, err
	}
	if err := j.addLater(ctx, o.Sets); err != nil {
		return nil, err
	}
	r := newRun(j, o, began)
	_, err = folder.Create(out, folder.Stem(in.Request.Problem)+".run", func(f *folder.Folder) error {
		if err := in.Save(f); err != nil {
			return err
		}
		r.folder, r.store = f, checkpoint.Store{Folder: f, Inputs: in.Fingerprint()}
		if err := r.ledger.saveStates(); err != nil {
			return err
		}
		return r.writeInterim(r.ledger.standings())
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}

// carryOut runs the starts that have not ended, and writes the result.
func (r *run) carryOut(ctx context.Context) (*Result, error) {
	if err := r.folder.Unguarded; err != nil {
		r.voice.notice("the folder cannot be locked (" + err.Error() + "); see to it that no second hgc works in it")
	}
	r.voice.opened(r.folder.Dir())
	r.ledger.pace = newPace(r.interval, r.ledger.began)
	if r.in.Request.Evaluate {
		return r.finish(ctx, r.score(ctx))
	}
	var open []int
	for i, e := range r.ledger.standings() {
		if e.Status == "" {
			open = append(open, i+1)
		}
	}
	return r.finish(ctx, r.search(ctx, open))
}
