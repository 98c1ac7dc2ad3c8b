package numerics

import (
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/inspect"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/observe"
	"hgc/numerics/internal/search"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
	"hgc/numerics/internal/verify"
)

// A Field holds a row of unknowns for each control. The row of a field block with a filter
// is its coefficients e_k, from k = 0 to the last bin of its band. They are 0 outside the band.
// If any field is a pulse or a laser, a last row holds the values of all knobs.
type Field = control.Unknowns

// What a problem is built from.
type (
	Data     = model.Data
	Column   = model.Column
	Settings = model.Settings
)

// What a field achieves, and whether that holds.
type (
	Score        = objective.Score
	Terms        = objective.Terms
	OtherTerms   = objective.OtherTerms
	TermKind     = term.Kind
	Verification = verify.Verification
	Verdict      = verify.Verdict
	Checks       = verify.Checks
	Check        = verify.Check
	Comparison   = verify.Comparison
)

// What a problem is like, and what a field does in it.
type (
	Description = inspect.Description
	Grid        = space.Grid
	Sphere      = space.Sphere
	Band        = inspect.Band
	Inspection  = inspect.Inspection
	BandInfo    = inspect.BandInfo
	Transition  = inspect.Transition
	Observation = observe.Observation
)

// What a block measures, and what the problem demands of it.
type (
	Quantity = objective.Quantity
	Bound    = objective.Bound
)

// What a field does to the members of an ensemble, and to the levels of a gate.
type (
	Scan      = observe.Scan
	ScanPoint = observe.ScanPoint
	Gate      = observe.Gate
	Matrix    = observe.Matrix
)

// How far a Search has come.
type (
	Outcome     = search.Outcome
	Progress    = search.Progress
	SearchState = search.State
)

// The outcomes of a step.
const (
	Accepted  = search.Accepted
	Rejected  = search.Rejected
	Converged = search.Converged
	Stalled   = search.Stalled
)

// The verdicts of a Verification.
const (
	Verified = verify.Verified
	Partial  = verify.Partial
	Failed   = verify.Failed
)

// The optimizers that Settings.Method names.
const (
	BFGS       = model.BFGS
	Relaxation = model.Relaxation
)

// TermKinds lists the parts of J.
func TermKinds() []TermKind { return slices.Clone(term.Kinds[:]) }

// TermMeaning explains a part of J, such as J_max, in a few words. It is empty for any other name.
func TermMeaning(name string) string {
	if k := term.Index(name); k >= 0 {
		return term.Kinds[k].Meaning
	}
	return ""
}
