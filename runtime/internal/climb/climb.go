// Package climb takes one start uphill, a step at a time, and calls its scripts.
package climb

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

// A Climb is one search with its scripts. One goroutine owns it.
//
// It can be saved only between two calls of Step: in the middle of a hook, the
// problem may have changed while the script has not yet remembered so.
type Climb struct {
	job    *job.Job
	number int // from 1
	job.Variant
	search *numerics.Search
	checkpoint.Standing

	instances []job.Hooks
	memory    []map[string]checkpoint.Number
	values    []job.Value
	idle      int
	cores     int
	pace      pace
	// midStep is set while the climb cannot be saved.
	midStep bool
}

// A ScriptError ends the whole run, where another error ends only its start.
type ScriptError struct{ error }

func (e ScriptError) Unwrap() error { return e.error }

// Recover turns a panic into an error, so that a fault in hgc does not cost the field.
func Recover(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the run folder", p)
		}
	}()
	return f()
}

// New returns the climb of a start, ready for Begin or Restore.
func New(j *job.Job, number int) *Climb {
	return &Climb{job: j, number: number, Variant: j.Variant, cores: 1, midStep: true}
}

// Begin scores the first field, and calls the Start hooks.
func (c *Climb) Begin(ctx context.Context, field numerics.Field) error {
	search, err := c.Problem.NewSearch(numerics.WithCores(ctx, c.cores), field)
	if err != nil {
		return err
	}
	c.search = search
	if c.number == 1 {
		c.First = search.Field()
	}
	c.addRow()
	if err := c.startScripts(nil); err != nil {
		return err
	}
	if _, err = c.call(ctx, script.Start); err != nil {
		return err
	}
	staged := slices.ContainsFunc(c.instances, func(h job.Hooks) bool { return h.Has(script.Step) || h.Has(script.Converged) })
	if !staged {
		c.goGlobal()
	}
	c.midStep = false
	return nil
}

// goGlobal hands the local search's field to the global search, if the problem asks for one, and
// reports whether it did. Scripts that change the problem on the way get their local search first,
// since fields can be compared only in one problem.
func (c *Climb) goGlobal() bool {
	if c.search.IsGlobal() || c.Problem.Settings().Method != numerics.Global {
		return false
	}
	c.Update() // for its notices
	c.search.GoGlobal()
	c.idle = 0
	return true
}

// Restore takes up a saved climb. Any error but a ScriptError means that it does not fit the problem.
func (c *Climb) Restore(ctx context.Context, saved *checkpoint.Start) (err error) {
	c.Standing, c.idle, c.values = saved.Standing, saved.Idle, job.ValuesAfter(saved.Changes)
	c.End("", "")
	c.Maxima, c.Rejected = nil, nil
	if c.Variant, err = c.job.VariantAfter(ctx, c.Changes); err != nil {
		return err
	}
	if c.search, err = c.Problem.RestoreSearch(saved.Search, saved.Global); err != nil {
		return err
	}
	err = c.startScripts(saved.Memory)
	c.midStep = err != nil
	return err
}

// Begun reports whether the climb has a field.
func (c *Climb) Begun() bool { return c.search != nil }

// Cores says how many the next steps may use, and how many searches the memory holds.
func (c *Climb) Cores(cores, searches int) {
	c.cores = max(1, cores)
	if c.Begun() && c.search.IsGlobal() {
		c.cores = min(c.cores, searches)
	}
}

// Settle checks the time step of a climb that has ended. It takes no Step after that.
func (c *Climb) Settle(ctx context.Context) error {
	c.midStep = true
	return c.search.Settle(numerics.WithCores(ctx, c.cores))
}

func (c *Climb) startScripts(memory []map[string]checkpoint.Number) error {
	for i, s := range c.job.Scripts {
		instance, err := s.Open(c.job.Notify, s.Limit)
		if err != nil {
			return ScriptError{err}
		}
		c.instances, c.memory = append(c.instances, instance), append(c.memory, map[string]checkpoint.Number{})
		if i < len(memory) {
			maps.Copy(c.memory[i], memory[i])
		}
	}
	return nil
}

// Step takes one step of the search and calls its hooks, or ends the start.
func (c *Climb) Step(ctx context.Context, b Budget) error {
	local := !c.search.IsGlobal()
	c.Allowed = b.Evaluations
	switch {
	case local && c.search.Progress().Iteration >= c.Problem.Settings().Iterations:
		c.finish(result.IterationLimit, "")
		return nil
	case b.Seconds <= 0:
		c.End(result.TimeLimit, "")
		return nil
	case c.idle >= maxIdle:
		return ScriptError{fmt.Errorf("%d steps in a row brought no iteration: a script raises K after every Reject, "+
			"or changes the problem at every Converged; give it a limit", maxIdle)}
	}
	if err := c.exchange(b); err != nil {
		return err
	}
	before := c.search.Progress().Iteration
	c.midStep = true // stays so after a panic
	outcome, err := c.advance(ctx, b)
	if err != nil {
		c.midStep = false
		if !errors.Is(err, numerics.ErrSpent) {
			return err
		}
		const fewLeft = 20
		if c.End(result.EvaluationLimit, ""); !local && b.Evaluations-c.Progress.Evaluations > fewLeft {
			c.End(result.TimeLimit, "")
		}
		return nil
	}
	moved, changed := c.search.Progress().Iteration > before, false
	if local {
		c.idle++
	}
	if moved {
		c.idle = 0
		c.addRow()
		if changed, err = c.call(ctx, script.Step); err != nil {
			return err
		}
	}
	if moved || !local {
		refined, err := c.refineOnTheWay(ctx)
		if err != nil {
			return err
		}
		changed = changed || refined
	}
	if changed && outcome != numerics.Rejected {
		outcome = numerics.Accepted // the verdict was about another problem
	}
	if err := c.react(ctx, outcome); err != nil {
		return err
	}
	c.midStep = false
	return nil
}

// ErrWaiting interrupts a global search that has come to its exchange before the others.
var ErrWaiting = errors.New("it is halfway, and waits for its neighbours' fields")

// exchange gives a global search the job's offers, once half of its budget is spent.
func (c *Climb) exchange(b Budget) error {
	if !c.search.IsGlobal() || c.job.Exchange == nil || c.search.Offered() {
		return nil
	}
	if minutes := c.Problem.Settings().Minutes; c.search.Progress().Evaluations < b.Evaluations/2 && b.Seconds >= 30*minutes {
		return nil
	}
	if !c.job.Exchange.Ready {
		return ErrWaiting
	}
	c.search.Offer(c.job.Offered(c.Variant))
	return nil
}

// react acts on an outcome other than an iteration.
func (c *Climb) react(ctx context.Context, outcome numerics.Outcome) error {
	if c.Status != "" || outcome == numerics.Accepted {
		return nil
	}
	if outcome == numerics.Rejected {
		_, err := c.call(ctx, script.Reject)
		return err
	}
	if c.search.IsGlobal() { // it has met bounds that are all that the problem asks for
		c.End(result.Converged, "")
		return nil
	}
	// A stall ends a stage as a maximum does: the script's next stage may have a way up.
	cause := c.search.StallCause()
	if changed, err := c.call(ctx, script.Converged); err != nil || changed || c.Status != "" {
		return err
	}
	if outcome == numerics.Stalled {
		c.finish(result.Stalled, cause)
	} else {
		c.finish(result.Converged, "")
	}
	return nil
}

// finish ends a local search, and with it the start unless a global search takes over.
func (c *Climb) finish(status result.Status, reason string) {
	if !c.goGlobal() {
		c.End(status, reason)
	}
}

// call runs a hook of each script in turn, and reports whether the problem has changed.
func (c *Climb) call(ctx context.Context, name script.Hook) (changed bool, err error) {
	for i, instance := range c.instances {
		if !instance.Has(name) {
			continue
		}
		h := &host{ctx: ctx, climb: c, script: i}
		h.refresh()
		if err := instance.Call(ctx, name, &h.run, h); err != nil {
			return changed, ScriptError{err}
		}
		changed = changed || h.changed
		if h.stopped {
			c.End(result.Stopped, h.reason)
			break
		}
	}
	return changed, nil
}

// End gives the climb a status. An empty one lets it go on.
func (c *Climb) End(status result.Status, reason string) { c.Status, c.Reason = status, reason }

func (c *Climb) addRow() {
	c.History = append(c.History, checkpoint.NewRow(c.progress(), c.search.Score(), c.search.Quantities()...))
}

func (c *Climb) progress() numerics.Progress {
	p := c.search.Progress()
	if c.Problem.Settings().Method != numerics.Relaxation {
		p.K = 0
	}
	return p
}

func (c *Climb) notice(text string) {
	if len(c.Notices) < maxNotices && !slices.Contains(c.Notices, text) {
		c.Notices = append(c.Notices, text)
	}
}

// Update brings the climb's Standing up to date with its search, and returns it.
func (c *Climb) Update() checkpoint.Standing {
	for _, text := range c.search.Notices() {
		c.notice(text)
	}
	settings := c.Problem.Settings()
	c.Field, c.Score, c.Progress = c.search.Field(), c.search.Score(), c.progress()
	c.Quantities, c.Miss = c.search.Quantities(), c.search.Rank().Miss
	c.Tolerance, c.Limit, c.Refine = settings.Tolerance, settings.Iterations, settings.Refine
	return c.Standing
}

// Snapshot returns the climb as it can be saved, or nil in the middle of a step.
func (c *Climb) Snapshot() *checkpoint.Start {
	if c.midStep {
		return nil
	}
	saved := &checkpoint.Start{Standing: c.Update(), Idle: c.idle}
	saved.Search, saved.Global = c.search.Save()
	for _, memory := range c.memory {
		saved.Memory = append(saved.Memory, maps.Clone(memory))
	}
	return saved
}
