// Package steering takes the search of one start on, a step at a time, and lets its scripts and
// failed checks change the problem.
package steering

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/script"
)

const (
	// maxIdle bounds the steps in a row that are no iteration. A search has far fewer
	// by itself, but a script can undo each halving of K, or change the problem at each
	// convergence.
	maxIdle    = 1000
	maxNotices = 20
)

// A Start is one search with its scripts. One goroutine owns it.
//
// It can be saved only between two calls of Step: in the middle of a hook, the
// problem may have changed while the script has not yet remembered so.
type Start struct {
	job    *job.Job
	number int // from 1
	job.Variant
	search *numerics.Search
	checkpoint.Standing

	instances []job.Hooks
	memory    []map[string]checkpoint.Number
	idle      int
	cores     int
	pace      pace
	// midStep is set while the start cannot be saved.
	midStep bool
}

// A ScriptError ends the whole run, where another error ends only its start.
type ScriptError struct{ error }

func (e ScriptError) Unwrap() error { return e.error }

// New returns a start, ready for Begin or Restore.
func New(j *job.Job, number int) *Start {
	return &Start{job: j, number: number, Variant: j.Variant, cores: 1, midStep: true}
}

// Begin scores the first field, and calls the Start hooks.
func (s *Start) Begin(ctx context.Context, field numerics.Field) error {
	search, err := s.Problem.NewSearch(numerics.WithCores(ctx, s.cores), field)
	if err != nil {
		return err
	}
	s.search = search
	if s.number == 1 {
		s.First = search.Field()
	}
	s.addRow()
	if err := s.startScripts(nil); err != nil {
		return err
	}
	if _, err = s.call(ctx, script.Start); err != nil {
		return err
	}
	staged := slices.ContainsFunc(s.instances, func(h job.Hooks) bool { return h.Has(script.Step) || h.Has(script.Converged) })
	if !staged {
		s.goGlobal()
	}
	s.midStep = false
	return nil
}

// goGlobal hands the local search's field to the global search, if the problem asks for one, and
// reports whether it did. Scripts that change the problem on the way get their local search first,
// since fields can be compared only in one problem.
func (s *Start) goGlobal() bool {
	if s.search.IsGlobal() || s.Problem.Settings().Method != numerics.Global {
		return false
	}
	s.Update() // for its notices
	s.search.GoGlobal()
	s.idle = 0
	return true
}

// Restore takes up a saved start. Any error but a ScriptError means that it does not fit the problem.
func (s *Start) Restore(ctx context.Context, saved *checkpoint.Start) (err error) {
	s.Standing, s.idle = saved.Standing, saved.Idle
	s.End("", "")
	s.Maxima, s.Rejected = nil, nil
	if s.Variant, err = s.job.VariantAfter(ctx, s.Changes); err != nil {
		return err
	}
	if s.search, err = s.Problem.RestoreSearch(saved.Search, saved.Global); err != nil {
		return err
	}
	err = s.startScripts(saved.Memory)
	s.midStep = err != nil
	return err
}

// Begun reports whether the start has a field.
func (s *Start) Begun() bool { return s.search != nil }

// Cores says how many the next steps may use, and how many searches the memory holds.
func (s *Start) Cores(cores, searches int) {
	s.cores = max(1, cores)
	if s.Begun() && s.search.IsGlobal() {
		s.cores = min(s.cores, searches)
	}
}

// Settle checks the time step of a start that has ended. It takes no Step after that.
func (s *Start) Settle(ctx context.Context) error {
	s.midStep = true
	return s.search.Settle(numerics.WithCores(ctx, s.cores))
}

func (s *Start) startScripts(memory []map[string]checkpoint.Number) error {
	for i, file := range s.job.Scripts {
		instance, err := file.Open(s.job.Notify, file.Limit)
		if err != nil {
			return ScriptError{err}
		}
		s.instances, s.memory = append(s.instances, instance), append(s.memory, map[string]checkpoint.Number{})
		if i < len(memory) {
			maps.Copy(s.memory[i], memory[i])
		}
	}
	return nil
}

// Step takes one step of the search and calls its hooks, or ends the start.
func (s *Start) Step(ctx context.Context, b Budget) error {
	local := !s.search.IsGlobal()
	s.Allowed = b.Evaluations
	switch {
	case local && s.search.Progress().Iteration >= s.Problem.Settings().Iterations:
		s.finish(result.IterationLimit, "")
		return nil
	case b.Seconds <= 0:
		s.End(result.TimeLimit, "")
		return nil
	case s.idle >= maxIdle:
		return ScriptError{fmt.Errorf("%d steps in a row brought no iteration: a script raises K after every Reject, "+
			"or changes the problem at every Converged; give it a limit", maxIdle)}
	}
	if err := s.exchange(b); err != nil {
		return err
	}
	before := s.search.Progress().Iteration
	s.midStep = true // stays so after a panic
	outcome, err := s.advance(ctx, b)
	if err != nil {
		s.midStep = false
		if !errors.Is(err, numerics.ErrSpent) {
			return err
		}
		const fewLeft = 20
		if s.End(result.EvaluationLimit, ""); !local && b.Evaluations-s.Progress.Evaluations > fewLeft {
			s.End(result.TimeLimit, "")
		}
		return nil
	}
	moved, changed := s.search.Progress().Iteration > before, false
	if local {
		s.idle++
	}
	if moved {
		s.idle = 0
		s.addRow()
		if changed, err = s.call(ctx, script.Step); err != nil {
			return err
		}
	}
	if moved || !local {
		refined, err := s.refineOnTheWay(ctx)
		if err != nil {
			return err
		}
		changed = changed || refined
	}
	if changed && outcome != numerics.Rejected {
		outcome = numerics.Accepted // the verdict was about another problem
	}
	if err := s.react(ctx, outcome); err != nil {
		return err
	}
	s.midStep = false
	return nil
}

// ErrWaiting interrupts a global search that has come to its exchange before the others.
var ErrWaiting = errors.New("it is halfway, and waits for its neighbours' fields")

// exchange gives a global search the job's offers, once half of its budget is spent.
func (s *Start) exchange(b Budget) error {
	if !s.search.IsGlobal() || s.job.Exchange == nil || s.search.Offered() {
		return nil
	}
	if minutes := s.Problem.Settings().Minutes; s.search.Progress().Evaluations < b.Evaluations/2 && b.Seconds >= 30*minutes {
		return nil
	}
	if !s.job.Exchange.Ready {
		return ErrWaiting
	}
	s.search.Offer(s.job.Offered(s.Variant))
	return nil
}

// react acts on an outcome other than an iteration.
func (s *Start) react(ctx context.Context, outcome numerics.Outcome) error {
	if s.Status != "" || outcome == numerics.Accepted {
		return nil
	}
	if outcome == numerics.Rejected {
		_, err := s.call(ctx, script.Reject)
		return err
	}
	if s.search.IsGlobal() { // it has met bounds that are all that the problem asks for
		s.End(result.Converged, "")
		return nil
	}
	// A stall ends a stage as a maximum does: the script's next stage may have a way up.
	cause := s.search.StallCause()
	if changed, err := s.call(ctx, script.Converged); err != nil || changed || s.Status != "" {
		return err
	}
	if outcome == numerics.Stalled {
		s.finish(result.Stalled, cause)
	} else {
		s.finish(result.Converged, "")
	}
	return nil
}

// finish ends a local search, and with it the start unless a global search takes over.
func (s *Start) finish(status result.Status, reason string) {
	if !s.goGlobal() {
		s.End(status, reason)
	}
}

// call runs a hook of each script in turn, and reports whether the problem has changed.
func (s *Start) call(ctx context.Context, name script.Hook) (changed bool, err error) {
	for i, instance := range s.instances {
		if !instance.Has(name) {
			continue
		}
		h := &host{ctx: ctx, start: s, script: i}
		h.refresh()
		if err := instance.Call(ctx, name, &h.run, h); err != nil {
			return changed, ScriptError{err}
		}
		changed = changed || h.changed
		if h.stopped {
			s.End(result.Stopped, h.reason)
			break
		}
	}
	return changed, nil
}

// End gives the start a status. An empty one lets it go on.
func (s *Start) End(status result.Status, reason string) { s.Status, s.Reason = status, reason }

func (s *Start) addRow() {
	s.History = append(s.History, checkpoint.NewRow(s.progress(), s.search.Score(), s.search.Quantities()...))
}

func (s *Start) progress() numerics.Progress {
	p := s.search.Progress()
	if s.Problem.Settings().Method != numerics.Relaxation {
		p.K = 0
	}
	return p
}

func (s *Start) notice(text string) {
	if len(s.Notices) < maxNotices && !slices.Contains(s.Notices, text) {
		s.Notices = append(s.Notices, text)
	}
}

// Update brings the start's Standing up to date with its search, and returns it.
func (s *Start) Update() checkpoint.Standing {
	for _, text := range s.search.Notices() {
		s.notice(text)
	}
	settings := s.Problem.Settings()
	s.Field, s.Score, s.Progress = s.search.Field(), s.search.Score(), s.progress()
	s.Quantities, s.Miss = s.search.Quantities(), s.search.Rank().Miss
	s.Tolerance, s.Limit, s.Refine = settings.Tolerance, settings.Iterations, settings.Refine
	return s.Standing
}

// Snapshot returns the start as it can be saved, or nil in the middle of a step.
func (s *Start) Snapshot() *checkpoint.Start {
	if s.midStep {
		return nil
	}
	saved := &checkpoint.Start{Standing: s.Update(), Idle: s.idle}
	saved.Search, saved.Global = s.search.Save()
	for _, memory := range s.memory {
		saved.Memory = append(saved.Memory, maps.Clone(memory))
	}
	return saved
}
