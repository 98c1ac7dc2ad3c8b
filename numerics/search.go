package numerics

import (
	"context"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/driver"
	"hgc/numerics/internal/global"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/search"
)

// Global is the Settings.Method that asks for a global search.
const Global = model.Global

// Unlimited is Settings.Evaluations where none are given.
const Unlimited = model.Unlimited

// ErrSpent is the error of a step that would take more evaluations than are left.
var ErrSpent = search.ErrSpent

// What a Search may spend, has found, and saves.
type (
	Budget      = search.Budget
	Maximum     = search.Maximum
	Rank        = search.Rank
	GlobalState = global.State
)

// A Search maximizes J from one start: locally at first, and globally after GoGlobal. It serves
// one goroutine. A method that returns an error leaves the search as it was, so a step may be
// cancelled and taken again.
type Search struct{ driver.Climb }

// NewSearch brings a field inside the constraints, and scores it.
func (p *Problem) NewSearch(ctx context.Context, field Field) (*Search, error) {
	return searchOf(driver.New(ctx, p.j, field, p.unguessed && slices.EqualFunc(field, p.Guess(), slices.Equal)))
}

// lacksGuess reports whether a program leaves the first value of some unknown to hgc.
func lacksGuess(program *ir.Program) bool {
	return slices.ContainsFunc(program.Blocks, func(b *ir.Block) bool {
		chosen := b.Kind == "knob" || b.Kind == "field" && b.Setting("filter") != nil
		return chosen && b.Setting("guess") == nil && b.Setting("guess_pulse") == nil
	})
}

// RestoreSearch takes up what Save has returned. The search goes on exactly as the saved one would have.
func (p *Problem) RestoreSearch(local SearchState, global *GlobalState) (*Search, error) {
	return searchOf(driver.Restore(p.j, local, global))
}

func searchOf(d driver.Driver, err error) (*Search, error) {
	if err != nil {
		return nil, err
	}
	return &Search{d}, nil
}

// Change carries the search over to a problem with other numbers, and scores its field again.
func (s *Search) Change(ctx context.Context, p *Problem) error {
	return driver.Change(ctx, &s.Climb, p.j)
}

// SearchBytes is a generous estimate of the memory of one local search.
func (p *Problem) SearchBytes() int64 { return search.Bytes(p.j) }
