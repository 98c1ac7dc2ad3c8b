// Package search maximizes J. A Method asks for fields, and an Evaluator that the caller
// supplies scores them. So a method knows no dynamics, and of the unknowns only their scales
// and constraints.
//
// Local is the method that follows the gradient from one start. Package global builds on it.
package search

import (
	"context"
	"errors"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
	"hgc/numerics/internal/verify"
)

// A Method decides what the evaluations of one start are spent on. It serves one goroutine,
// and uses the cores that its context allows. A call that returns an error leaves it as it
// was, so a step may be cancelled and taken again.
type Method interface {
	// Advance takes one step. It returns ErrSpent if the budget allows none.
	Advance(context.Context, Budget) (Outcome, error)
	// Change carries the search over to a problem with other numbers, and scores its field again.
	Change(context.Context, *Problem) error
	// Conclude is called when the search ends, and returns the distinct maxima that it knows.
	// With more evaluations than most, the search can go on.
	Conclude(ctx context.Context, most int) ([]Maximum, error)

	// State returns the local search of the best field so far.
	State() State
	Field() control.Unknowns
	// Quantities returns what that field achieves in each block, with the prices of the bounds.
	Quantities() []objective.Quantity
	Rank() Rank
	Progress() Progress
	// Notices returns what the user should hear, once.
	Notices() []string
	// Suspect returns a field for which a larger discretization may pay now, or nil.
	Suspect() *Maximum
	// Rejected returns the highest field that was not kept since it fails its checks, or nil.
	Rejected() *Maximum
}

// An Evaluator scores the fields that a Method asks for. It serves one goroutine.
type Evaluator interface {
	// Evaluate scores a field with so many time steps. One call of Gradient may follow.
	// A field may have no score, as past the pole of a reward: the error is then a NoValue.
	Evaluate(ctx context.Context, u control.Unknowns, steps int) (term.Result, error)
	// Gradient returns that of a weighted sum of the rewards, J_penal and the quantities.
	Gradient(context.Context, objective.Weights) (control.Unknowns, error)
	// Score is Evaluate without the cost of preparing for a gradient.
	Score(ctx context.Context, u control.Unknowns, steps int) (term.Result, error)
	// Measure scores a field with the time steps that an accuracy needs.
	Measure(ctx context.Context, u control.Unknowns, accuracy float64) (term.Result, error)
	// Steps returns the time steps that an accuracy needs for a field, given those in use.
	Steps(ctx context.Context, u control.Unknowns, steps int, accuracy float64) (int, error)
	// Verify runs the checks of a field, on up to so many cores.
	Verify(ctx context.Context, u control.Unknowns, score objective.Score, threads int) (*verify.Verification, error)
}

// NoValue says why a field has no score. A search rejects such a trial, and goes on.
type NoValue struct{ error }

func (e NoValue) Unwrap() error { return e.error }

// A Problem is what a Method knows of its task. Goroutines may share it.
type Problem struct {
	Controls *control.Set
	Settings model.Settings
	// NewEvaluator returns an evaluator for one goroutine.
	NewEvaluator func() Evaluator
	// With returns the same problem under other settings.
	With func(model.Settings) *Problem
	// Quantities names those of a result.
	Quantities func(term.Result) []objective.Quantity
	Bounds     []Bound
	// Rewarded says that J has a term besides J_penal.
	Rewarded bool
	// Ceiling estimates the most that the rewards can give. It is +Inf if that is unknown.
	Ceiling func() float64
	// Cheap reports whether an evaluation with so many time steps takes mere milliseconds.
	Cheap func(steps int) bool
}

// A Budget says how far a search may go.
type Budget struct {
	// Evaluations is the most that it may make in all.
	Evaluations int
	// Expected is how many it is likely to make, which is fewer if time ends it.
	Expected int
}

// ErrSpent is the error of a step that would take more evaluations than are left.
var ErrSpent = errors.New("the evaluations are used up")

// An Outcome is what came of one step.
type Outcome int

// The outcomes of a step.
const (
	// Accepted means that the search has moved on, although its best field may be the same.
	Accepted Outcome = iota
	// Rejected means that a relaxation trial failed, and K has been halved.
	Rejected
	// Converged means that the tolerance is met, and that the field has passed the tests of
	// a maximum. The step may have been an iteration as well, which Progress.Iteration shows.
	Converged
	// Stalled means that no way up was found, although the field is no useful maximum or misses a bound.
	Stalled
)

// Progress counts the work of a search.
type Progress struct {
	Iteration   int     `json:"iteration"`
	Evaluations int     `json:"evaluations"`
	Change      float64 `json:"change"` // ‖e_new − e‖/‖e_new‖ of the last iteration
	K           float64 `json:"K"`
}

// A Maximum is a field at which a search has ended.
type Maximum struct {
	Field        control.Unknowns     `json:"field"`
	Score        objective.Score      `json:"score"`
	Verification *verify.Verification `json:"verification"`
	Quantities   []objective.Quantity `json:"quantities,omitempty"`
	// Found counts the evaluations until it was first reached, and Times how often it was.
	Found int `json:"found"`
	Times int `json:"times"`
}
