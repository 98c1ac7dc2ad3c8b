// Package model turns the blocks of a program into operators, bands and functions.
package model

import (
	"context"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

// A Problem is a program with everything evaluated and checked. It does not change
// once built, and its functions may be called from several goroutines.
// Every operator is Hermitian, finite and of size Dim.
type Problem struct {
	T     float64
	Dim   int
	Space space.Space
	H0    operator.Operator
	// Absorber is the diagonal of W, with imaginary parts ≤ 0, or nil.
	Absorber []complex128
	Psi0     []complex128 // of norm 1; for a gate, a sum of its starts
	// Decays says that the state is a density matrix. Each of the Jumps holds the root of its rate.
	Decays  bool
	Jumps   []operator.Operator
	Varying []*propagate.Decay // the decays that depend on time
	// With Ensembles, the operators and states here are those of a typical member: see Cases.
	Ensembles []Ensemble

	// Gas is nil for a single system.
	Gas *gas.Gas

	// With Parameters, all that depends on them is here as at their guess: see AtKnobs.
	Parameters []Parameter

	Controls control.Set
	Terms    []term.Block // in the order of term.Kinds
	Fluences []term.Block // one for each field
	Settings Settings

	// Levels returns the lowest n energies of H0 (n ≤ Dim) and their states.
	Levels func(n int) (energies []float64, states [][]complex128, err error)
	// Number returns the value of a real number, or a setting's default.
	Number func(ir.Path) (float64, error)
	// Real and Observable evaluate an expression among the problem's names.
	Real       func(ir.Expr) (float64, error)
	Observable func(ir.Expr) (operator.Operator, error)
	// Vary builds another version of the problem.
	Vary func(context.Context, Variation) (*Problem, ir.Diagnostics)
	// TPos and SolvePos are the places of T and of the solve block (or the file).
	TPos, SolvePos ir.Pos

	program          *ir.Program
	cases            []Case
	family           *family
	written, refined *eval.Evaluator
	variation        Variation
	truncation       eval.Truncation
	degenerate       *eval.DegenerateState // Psi0, if it is one
	shapedAbsorber   bool                  // the absorber is given as a potential
}

// Blocks returns all that have a quantity: the terms, and then the fields.
func (p *Problem) Blocks() []term.Block { return slices.Concat(p.Terms, p.Fluences) }

// TermNames names the parts of J that the problem has.
func (p *Problem) TermNames() (names []string) {
	for part, kind := range term.Kinds {
		if part == term.Penalty && p.Controls.HasBands() || slices.ContainsFunc(p.Terms, func(b term.Block) bool { return b.Part == part && b.Reward != nil }) {
			names = append(names, kind.Name)
		}
	}
	return names
}

// Bins counts the bins up to the last where a field or a term has that share of its peak.
func (p *Problem) Bins(share float64) int {
	bins := p.Controls.Bins(share)
	for _, e := range term.Emissions(p.Terms) {
		bins = max(bins, pulse.Bins(e.Filter, share))
	}
	return bins
}

// The searches that Settings.Method names.
const (
	BFGS       = "bfgs"
	Relaxation = "relaxation"
	Global     = "global"
)

// Settings are those of the solve block, with the defaults filled in.
type Settings struct {
	Method      string
	K           float64
	Tolerance   float64
	Iterations  int
	Evaluations int     // of all starts together
	Minutes     float64 // +Inf for no limit
	Accuracy    float64
	Steps       int // 0 to have them chosen
	Starts      int
	Seed        int64
	Refine      bool // enlarge what fails a check
	// Chosen names, with spaces between them, the checks of sizes that hgc has chosen itself. Those are enlarged even without Refine.
	Chosen string
	// MoreLevels is added to each ladder. Whole says that no ladder is a truncation.
	MoreLevels int
	Whole      bool
}

// Data supplies the files that a program names.
type Data = eval.Data

// A Column chooses a column of a table.
type Column = eval.Column

// A Cache spares a Build the work of earlier ones with the same Data. Its zero value is
// ready, and goroutines may share it. It never changes a result.
type Cache = eval.Cache
