// Package run carries a job from its first checkpoint to its result, in a run folder.
package run

import (
	"context"
	"slices"
	"time"

	"hgc/numerics"
	"hgc/runtime/hook"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/memory"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

// Options say how a run is carried out. No result depends on Cores or Memory.
type Options struct {
	// Sets are the overrides that a resume adds.
	Sets     []string
	Cores    int
	Memory   memory.Budget
	Verify   bool
	Observer job.Observer
	// Step, if set, is called after each iteration, as the hook of a last script.
	Step func(*hook.Run)
	// InMemory makes a new run without a folder.
	InMemory bool
	// ScoreIfFixed makes a new run an evaluation if it has nothing to choose, which is otherwise an error.
	ScoreIfFixed bool
	// Exchange is set for a point of a sweep that has neighbours. Unlike the rest, it changes the result.
	Exchange *job.Exchange
}

// A Run is a job in its folder.
type Run struct {
	*job.Job
	Folder  *folder.Folder // for the caller to close; nil for a run in memory
	Tracker *schedule.Tracker
	cores   int
}

func newRun(j *job.Job, o Options, began time.Time) *Run {
	if j.Exchange = o.Exchange; o.Step != nil {
		j.AddCallback(o.Step)
	}
	j.Verifies = o.Verify && !j.Inputs.Request.NoVerify
	r := &Run{Job: j, cores: o.Cores}
	r.Tracker = &schedule.Tracker{Job: j, Interim: r.writeInterim, Interval: schedule.SaveInterval, Began: began, Memory: o.Memory}
	r.Tracker.Reset(r.starts())
	return r
}

// starts counts the searches of the run. A global search counts as one, since it runs its starts itself.
func (r *Run) starts() int {
	if s := r.Problem.Settings(); !r.Inputs.Request.Evaluate && s.Method != numerics.Global {
		return s.Starts
	}
	return 1
}

// Create checks the inputs, and makes a folder from which they can be resumed.
func Create(ctx context.Context, in *inputs.Set, out string, o Options) (*Run, error) {
	began := time.Now()
	if err := folder.Vacant(out); err != nil {
		return nil, err
	}
	j, err := job.Prepare(ctx, in, job.NewNotifier(o.Observer))
	if err != nil {
		return nil, err
	}
	if err := j.AddOverrides(ctx, o.Sets); err != nil {
		return nil, err
	}
	if o.ScoreIfFixed && !j.Outline.Free {
		in.Request.Evaluate = true
	}
	if err := j.CheckChoice(); err != nil {
		return nil, err
	}
	r := newRun(j, o, began)
	if o.InMemory {
		return r, nil
	}
	_, err = folder.Create(out, folder.Stem(in.Request.Problem)+".run", func(f *folder.Folder) error {
		if err := in.Save(f); err != nil {
			return err
		}
		r.Folder, r.Tracker.Store = f, checkpoint.Store{Folder: f, Inputs: in.Fingerprint()}
		if err := r.Tracker.Save(); err != nil {
			return err
		}
		return r.writeInterim(r.Tracker.Standings())
	})
	return r, err
}

// Complete runs the starts that have not ended, and writes the result.
func (r *Run) Complete(ctx context.Context) (*Outcome, error) {
	stopLive := r.startLiveReport()
	defer stopLive()
	if r.Folder != nil {
		if err := r.Folder.Unguarded; err != nil {
			r.Notify.Notice("the folder cannot be locked (" + err.Error() + "); see to it that no second hgc works in it")
		}
		r.Notify.Opened(r.Folder.Dir())
	}
	if r.Inputs.Request.Evaluate {
		return r.finish(ctx, r.score(numerics.WithCores(ctx, r.cores)), stopLive)
	}
	return r.finish(ctx, schedule.Run(ctx, r.Tracker, r.cores), stopLive)
}

// checksAtOnce allows for a check on a doubled grid, which takes the memory of two searches.
func (r *Run) checksAtOnce(p *numerics.Problem) int {
	return r.Tracker.Memory.Fitting(2*p.SearchBytes(), r.cores)
}

// score takes the place of the search in an evaluation.
func (r *Run) score(ctx context.Context) error {
	return job.Recover(func() error {
		field := r.Guess
		if !r.Inputs.Request.AsIs {
			var notices []string
			field, notices = r.Problem.Constrain(field)
			r.Notify.Notice(notices...)
		}
		score, err := r.Problem.Score(ctx, field)
		if err != nil {
			return err
		}
		return r.postScore(ctx, field, score)
	})
}

// postScore records the score of an evaluation, after any refinement.
func (r *Run) postScore(ctx context.Context, field numerics.Field, score numerics.Score) error {
	s := checkpoint.Standing{Status: result.Evaluated, Field: field}
	for v := r.Variant; ; {
		s.Progress.Evaluations++
		s.Score, s.History = score, append(s.History, checkpoint.NewRow(s.Progress, score))
		if !r.Refines(v) {
			break
		}
		found, err := r.Refine(ctx, job.Candidate{Variant: v, Past: s.Changes, Field: field, Score: score}, 0, r.checksAtOnce(v.Problem))
		if err != nil {
			return err
		}
		if found.Changes == nil {
			s.Notices = slices.DeleteFunc([]string{found.Remark}, func(text string) bool { return text == "" })
			break
		}
		r.Notify.Refined(found.Changes)
		for _, c := range found.Changes {
			c.Row = len(s.History)
			s.Changes = append(s.Changes, c)
		}
		v = found.Variant
		if score, err = v.Problem.Score(ctx, field); err != nil {
			return err
		}
	}
	r.Tracker.Post(1, s)
	return nil
}
