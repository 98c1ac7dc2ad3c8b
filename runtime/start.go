package runtime

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/script"
)

const (
	// maxIdle bounds the steps in a row that are no iteration. A search has far fewer
	// by itself, but a script can undo each halving of K, or change the problem at each
	// convergence.
	maxIdle    = 1000
	maxNotices = 20
)

// A start is one search with its scripts. One goroutine owns it.
//
// It can be saved only between two calls of step: in the middle of a hook, the
// problem may have changed while the script has not yet remembered so.
type start struct {
	job    *job
	number int // from 1
	version
	search *numerics.Search
	checkpoint.Standing

	instances []hooks
	memory    []map[string]checkpoint.Number
	values    []value
	idle      int
	// torn is set while the start cannot be saved.
	torn bool
}

// A value is a number that a script has set, under its --set name.
type value struct {
	name   string
	number float64
}

// override returns the argument of --set that gives the value exactly.
func (v value) override() string { return v.name + "=" + strconv.FormatFloat(v.number, 'g', -1, 64) }

// withValue returns a copy of values that has v in the place of any of its name.
func withValue(values []value, v value) []value {
	values = slices.Clone(values)
	if i := slices.IndexFunc(values, func(w value) bool { return w.name == v.name }); i >= 0 {
		values[i] = v
		return values
	}
	return append(values, v)
}

// valuesAfter returns the values that a list of changes leaves.
func valuesAfter(changes []checkpoint.Change) (values []value) {
	for _, c := range changes {
		values = withValue(values, value{c.Name, c.Value})
	}
	return values
}

// A scriptError ends the whole run, where another error ends only its start.
type scriptError struct{ error }

func (e scriptError) Unwrap() error { return e.error }

// begin scores the start's first field, and calls the Start hooks.
func (s *start) begin(ctx context.Context) error {
	field := s.job.guess
	if s.number > 1 {
		field = s.problem.Start(s.number)
	}
	search, err := s.problem.NewSearch(ctx, field)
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
	_, err = s.call(ctx, script.Start)
	s.torn = err != nil
	return err
}

// restore takes up a saved start. Its errors are those of a checkpoint that does not fit.
func (s *start) restore(ctx context.Context, saved *checkpoint.Start) (err error) {
	s.Standing, s.idle, s.values = saved.Standing, saved.Idle, valuesAfter(saved.Changes)
	s.Status, s.Reason = "", ""
	if s.version, err = s.job.versionAfter(ctx, s.Changes); err != nil {
		return err
	}
	s.search, err = s.problem.ResumeSearch(saved.Search)
	return err
}

// versionAfter returns the problem as a script's changes have left it.
func (j *job) versionAfter(ctx context.Context, changes []checkpoint.Change) (version, error) {
	if len(changes) == 0 {
		return j.version, nil
	}
	v, _, err := j.revise(ctx, j.version, valuesAfter(changes))
	return v, err
}

func (s *start) startScripts(memory []map[string]checkpoint.Number) error {
	for i, steering := range s.job.scripts {
		instance, err := steering.open(s.job.voice, steering.limit)
		if err != nil {
			return scriptError{err}
		}
		s.instances, s.memory = append(s.instances, instance), append(s.memory, map[string]checkpoint.Number{})
		if i < len(memory) {
			maps.Copy(s.memory[i], memory[i])
		}
	}
	return nil
}

// step takes one step of the search and calls its hooks. It may end the start.
func (s *start) step(ctx context.Context) error {
	if s.idle >= maxIdle {
		return scriptError{fmt.Errorf("%d steps in a row brought no iteration: a script raises K after every Reject, "+
			"or changes the problem at every Converged; give it a limit", maxIdle)}
	}
	before := s.search.Progress().Iteration
	s.torn = true // stays so after a panic
	outcome, err := s.search.Step(ctx)
	if err != nil {
		s.torn = false
		return err
	}
	s.idle++
	if s.search.Progress().Iteration > before {
		s.idle = 0
		s.addRow()
		changed, err := s.call(ctx, script.Step)
		if err != nil {
			return err
		}
		if changed && outcome != numerics.Rejected {
			outcome = numerics.Accepted // the verdict was about another problem
		}
	}
	if err := s.heed(ctx, outcome); err != nil {
		return err
	}
	s.torn = false
	return nil
}

// heed acts on an outcome other than an iteration.
func (s *start) heed(ctx context.Context, outcome numerics.Outcome) (err error) {
	if s.Status != "" {
		return nil
	}
	switch outcome {
	case numerics.Rejected:
		_, err = s.call(ctx, script.Reject)
	case numerics.Stalled:
		s.end(Stalled, s.search.StallCause())
	case numerics.Converged:
		var changed bool
		if changed, err = s.call(ctx, script.Converged); err == nil && !changed && s.Status == "" {
			s.end(Converged, "")
		}
	}
	return err
}

// call runs a hook of each script in turn, and reports whether the problem has changed.
func (s *start) call(ctx context.Context, name script.Hook) (changed bool, err error) {
	for i, instance := range s.instances {
		if !instance.Has(name) {
			continue
		}
		h := &host{ctx: ctx, start: s, script: i}
		h.refresh()
		if err := instance.Call(ctx, name, &h.run, h); err != nil {
			return changed, scriptError{err}
		}
		changed = changed || h.changed
		if h.stopped {
			s.end(Stopped, h.reason)
			break
		}
	}
	return changed, nil
}

func (s *start) end(status Status, reason string) { s.Status, s.Reason = string(status), reason }

func (s *start) addRow() {
	score := s.search.Score()
	s.History = append(s.History, checkpoint.Row{Progress: s.progress(), J: score.J, Terms: score.Terms})
}

func (s *start) progress() numerics.Progress {
	p := s.search.Progress()
	if s.problem.Settings().Method != numerics.Relaxation {
		p.K = 0
	}
	return p
}

func (s *start) notice(text string) {
	if len(s.Notices) < maxNotices && !slices.Contains(s.Notices, text) {
		s.Notices = append(s.Notices, text)
	}
}

// standing brings the start's Standing up to date with its search, and returns it.
func (s *start) standing() checkpoint.Standing {
	for _, text := range s.search.Notices() {
		s.notice(text)
	}
	settings := s.problem.Settings()
	s.Field, s.Score, s.Progress = s.search.Field(), s.search.Score(), s.progress()
	s.Tolerance, s.Limit = settings.Tolerance, settings.Iterations
	return s.Standing
}

// snapshot returns the start as it can be saved. It must not be torn.
func (s *start) snapshot() *checkpoint.Start {
	saved := &checkpoint.Start{Standing: s.standing(), Search: s.search.State(), Idle: s.idle}
	for _, memory := range s.memory {
		saved.Memory = append(saved.Memory, maps.Clone(memory))
	}
	return saved
}
