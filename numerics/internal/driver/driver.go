// Package driver runs the search.Method that a problem's settings name. Its methods are public,
// as those of numerics.Search.
package driver

import (
	"context"
	"errors"

	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/global"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/search"
)

// A Driver is the search of one start. It begins as a local search, which GoGlobal hands over to a global one.
type Driver struct {
	j *objective.Functional
	// One of these is set.
	local  *search.Local
	global *global.Search

	cores int // the least that it uses, whatever its context allows
}

// New brings a field inside the constraints, and scores it. unguessed says that the user has not chosen it.
func New(ctx context.Context, j *objective.Functional, field control.Unknowns, unguessed bool) (Driver, error) {
	return activity.Await(ctx, "scoring the first field", func(ctx context.Context) (Driver, error) {
		local, err := search.New(ctx, search.Simulated(j), field)
		if unguessed {
			local.Unguessed()
		}
		return Driver{j: j, local: local}, err
	})
}

// Restore takes up what Save has returned.
func Restore(j *objective.Functional, local search.State, saved *global.State) (d Driver, err error) {
	if d.j = j; saved != nil {
		d.global, err = global.Resume(search.Simulated(j), *saved)
	} else {
		d.local, err = search.Resume(search.Simulated(j), local)
	}
	return d, err
}

// Save returns a snapshot of the local search or of the global one, which later steps do not change.
func (d *Driver) Save() (search.State, *global.State) {
	if d.IsGlobal() {
		return search.State{}, new(d.global.Save())
	}
	return d.State(), nil
}

func (d *Driver) method() search.Method {
	if d.IsGlobal() {
		return d.global
	}
	return d.local
}

// GoGlobal lets a global search go on from where the local one stands.
func (d *Driver) GoGlobal() { d.local, d.global = nil, global.New(search.Simulated(d.j), d.State()) }

// IsGlobal reports whether GoGlobal has been called.
func (d *Driver) IsGlobal() bool { return d.global != nil }

func (d *Driver) withCores(ctx context.Context) context.Context {
	return cores.With(ctx, max(d.cores, cores.Of(ctx)))
}

// await is activity.Await for work that changes the search. The work is done on a copy, so
// after an error the search is as it was, even while that work goes on.
func (d *Driver) await(ctx context.Context, what string, work func(context.Context, *Driver) error) error {
	// A small system looks at its context often, and would notice the cost of a goroutine.
	const small = 32
	if ctx = d.withCores(ctx); d.j.Dim <= small || d.IsGlobal() {
		ctx, task := activity.Begin(ctx, what)
		defer task.End()
		return work(ctx, d)
	}
	trial := *d
	trial.local = new(*d.local)
	_, err := activity.Await(ctx, what, func(ctx context.Context) (bool, error) { return true, work(ctx, &trial) })
	if err != nil && ctx.Err() != nil {
		d.local = d.local.Clone()
	} else {
		*d = trial
	}
	return err
}

// Advance takes one step: an iteration or a trial of a local search, or a round of a global one.
// It returns ErrSpent if the budget allows none.
func (d *Driver) Advance(ctx context.Context, b search.Budget) (search.Outcome, error) {
	return d.method().Advance(d.withCores(ctx), b)
}

// Change carries a search over to a problem with other numbers, and scores its field again.
func Change(ctx context.Context, d *Driver, j *objective.Functional) error {
	if d.j.T != j.T || len(d.j.Controls.Fields) != len(j.Controls.Fields) {
		return errors.New("neither T nor the number of fields can change during a search")
	}
	return d.await(ctx, "scoring the field again", func(ctx context.Context, d *Driver) error {
		err := d.method().Change(ctx, search.Simulated(j))
		if err == nil {
			d.j = j
		}
		return err
	})
}

// Conclude is called when the search ends, with the most evaluations that it may make in all.
// It returns the distinct maxima of a global search, the best first. With a larger budget, the search can go on.
func (d *Driver) Conclude(ctx context.Context, most int) ([]search.Maximum, error) {
	return d.method().Conclude(d.withCores(ctx), most)
}

// Settle ends a search: it returns to the best field if a restart has not yet paid, and makes sure
// that the score meets the accuracy. Save it first, to go on later as if it had not stopped.
func (d *Driver) Settle(ctx context.Context) error {
	if d.IsGlobal() { // its best field is always settled
		return nil
	}
	return d.await(ctx, "checking the time step", func(ctx context.Context, d *Driver) error { return d.local.Settle(ctx) })
}

// State returns a snapshot of the local search that the best field belongs to.
func (d *Driver) State() search.State { return d.method().State() }

// Field returns the best field.
func (d *Driver) Field() control.Unknowns { return d.method().Field() }

// Score returns what the best field achieves.
func (d *Driver) Score() objective.Score { return d.State().Score() }

// Quantities returns what the best field achieves in each block, with the prices of the bounds.
// It measures no round-off floor. It is nil for a field from a checkpoint that has none.
func (d *Driver) Quantities() []objective.Quantity { return d.method().Quantities() }

// Rank returns that of the best field, with what the search knows of its checks.
func (d *Driver) Rank() search.Rank { return d.method().Rank() }

// Progress returns the work done so far. In a global search, an iteration is a change of the best field.
func (d *Driver) Progress() search.Progress { return d.method().Progress() }

// Notices returns what the user should hear, once.
func (d *Driver) Notices() []string { return d.method().Notices() }

// Suspect returns a field for which a larger discretization may pay now, or nil.
func (d *Driver) Suspect() *search.Maximum { return d.method().Suspect() }

// Rejected returns the highest field that was not kept since it fails its checks, or nil.
func (d *Driver) Rejected() *search.Maximum { return d.method().Rejected() }

// StallCause says why the last step was Stalled. If relaxation has Converged, it says why
// the field may be no maximum, or is empty.
func (d *Driver) StallCause() string { return search.Cause(d.State()) }

// SetK sets relaxation's K. The search must be local.
func (d *Driver) SetK(k float64) { d.local.SetK(k) }

// Offer lets a global search try some fields too, such as the best of similar problems.
func (d *Driver) Offer(fields []control.Unknowns) { d.global.Offer(fields) }

// Offered reports whether Offer has been called.
func (d *Driver) Offered() bool { return d.IsGlobal() && d.global.Save().Offered }
