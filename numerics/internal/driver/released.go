package driver

import (
	"context"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/global"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/search"
)

// This file keeps the released names that Advance has replaced. The methods of Driver among them need a local search.

// Climb is the name under which numerics.Search embeds a Driver.
type Climb = Driver

// Step is Advance without a budget or checks.
//
// Deprecated: Use Advance.
func (d *Driver) Step(ctx context.Context) (search.Outcome, error) {
	var outcome search.Outcome
	err := d.await(ctx, "searching", func(ctx context.Context, d *Driver) (err error) {
		outcome, err = d.local.Step(ctx)
		return err
	})
	if err != nil {
		return 0, err
	}
	return outcome, nil
}

// StepWithin is Step for a search that may make so many evaluations in all.
//
// Deprecated: Use Advance.
func (d *Driver) StepWithin(ctx context.Context, most int) (search.Outcome, error) {
	return d.local.Within(d.withCores(ctx), most, d.local.Step)
}

// GuardedStep is StepWithin, but takes back a sudden rise to a field that fails its checks.
//
// Deprecated: Use Advance.
func (d *Driver) GuardedStep(ctx context.Context, most int) (search.Outcome, error) {
	return d.local.Within(d.withCores(ctx), most, d.local.CheckedStep)
}

// Parallel lets the search use a second core. That does not change its results.
//
// Deprecated: Use numerics.WithCores.
func (d *Driver) Parallel(on bool) {
	if d.cores = 1; on {
		d.cores = 2
	}
}

// Rough makes the search end where its optimizer does, without the tests of a maximum.
//
// Deprecated: Only the trials of a global search need this.
func (d *Driver) Rough(on bool) { d.local.Rough = on }

// Useless reports whether the field does no better than no field.
//
// Deprecated: A search that ends at such a field is Stalled.
func (d *Driver) Useless(ctx context.Context) (bool, error) { return d.local.Useless(ctx) }

// Search is the global Driver that numerics.GlobalSearch embeds.
type Search struct{ d Driver }

// NewSearch goes on from where a local search stands.
func NewSearch(j *objective.Functional, first search.State) Search {
	return Search{Driver{j: j, global: global.New(search.Simulated(j), first)}}
}

// ResumeSearch is Restore for a Search.
func ResumeSearch(j *objective.Functional, saved global.State) (Search, error) {
	d, err := Restore(j, search.State{}, &saved)
	return Search{d}, err
}

// ChangeSearch is Change for a Search.
func ChangeSearch(ctx context.Context, s *Search, j *objective.Functional) error {
	return Change(ctx, &s.d, j)
}

// Step makes one round. It returns ErrSpent if the budget allows none.
func (s *Search) Step(ctx context.Context, b search.Budget) error {
	_, err := s.d.Advance(ctx, b)
	return err
}

// Conclude ends the search, and returns its distinct maxima.
func (s *Search) Conclude(ctx context.Context, most int) ([]search.Maximum, error) {
	return s.d.Conclude(ctx, most)
}

func (s *Search) Cores(n int)                     { s.d.cores = n }
func (s *Search) Doubted() *search.Maximum        { return s.d.Suspect() }
func (s *Search) Field() control.Unknowns         { return s.d.Field() }
func (s *Search) Notices() []string               { return s.d.Notices() }
func (s *Search) Offer(fields []control.Unknowns) { s.d.Offer(fields) }
func (s *Search) Offered() bool                   { return s.d.Offered() }
func (s *Search) Progress() search.Progress       { return s.d.Progress() }
func (s *Search) Score() objective.Score          { return s.d.Score() }
func (s *Search) State() global.State             { return s.d.global.Save() }
