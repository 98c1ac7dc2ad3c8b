// Package model turns the blocks of a program into operators, bands and functions.
package model

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
)

// A Problem is a program with everything evaluated and checked. It does not change
// once built, and its functions may be called from several goroutines.
// Every operator is Hermitian, finite and of size Dim.
type Problem struct {
	T    float64
	Dim  int
	Grid *Grid // nil for a matrix problem
	H0   operator.Operator
	// Absorber is the diagonal of W, with imaginary parts ≤ 0, or nil.
	Absorber []complex128
	Psi0     []complex128 // of norm 1

	Fields     []Field
	Emissions  []Emission
	Forbidden  []Forbidden
	Boundaries []Boundary
	Finals     []Final
	Tracks     []Track
	Settings   Settings

	// Levels returns the lowest n energies of H0 (n ≤ Dim) and their states.
	Levels func(n int) (energies []float64, states [][]complex128, err error)
	// Number returns the value of a real number, or a setting's default.
	Number func(ir.Path) (float64, error)
	// Real and Observable evaluate an expression among the problem's names.
	Real       func(ir.Expr) (float64, error)
	Observable func(ir.Expr) (operator.Operator, error)
	// TPos and SolvePos are the places of T and of the solve block (or the file).
	TPos, SolvePos ir.Pos
}

// A Grid is periodic: x_j = From + j (To − From)/Points.
type Grid struct {
	Pos      ir.Pos
	From, To float64
	Points   int
}

// A Block says where a term of J or a field comes from.
type Block struct {
	Pos   ir.Pos
	Label string
}

// A Field is one driving field and the operator that it couples to.
type Field struct {
	Block
	Operator operator.Operator
	// Filter is f(ω_k) from k = 0 to the band's last bin, and 0 outside the band.
	Filter []float64
	// Guess is the guess's e_k. It may be shorter or longer than Filter and have
	// weight outside the band. It is nil if the block has GuessPulse or no guess.
	Guess      []float64
	GuessPulse func(t float64) (float64, error)
	GuessPos   ir.Pos
	Limit      float64 // 0 for none
	ZeroEnds   bool
	ZeroArea   bool
}

// An Emission rewards the spectrum of ⟨Operator⟩.
type Emission struct {
	Block
	Operator operator.Operator // A O A
	Bare     operator.Operator // O
	Filter   []float64         // g(ω_k), laid out as a Field's
}

// A Forbidden penalizes −Gamma ∫⟨Operator⟩ dt.
type Forbidden struct {
	Block
	Operator operator.Operator
	Gamma    float64
}

// A Boundary penalizes −½ Kappa (d⟨Operator⟩/dt at T)².
type Boundary struct {
	Block
	Operator operator.Operator
	Kappa    float64
}

// A Final rewards ⟨Operator⟩ at T.
type Final struct {
	Block
	Operator operator.Operator
	// Reward returns reward(p) and its derivative.
	Reward func(p float64) (value, slope float64, err error)
}

// A Track rewards ∫ Weight(t) ⟨O(t)⟩ dt. O(t) is Operator, or At(t) if that is nil.
type Track struct {
	Block
	Operator operator.Operator
	At       func(t float64) (operator.Operator, error)
	Weight   func(t float64) (float64, error)
}

// Settings are those of the solve block, with the defaults filled in.
type Settings struct {
	Method     string // "bfgs" or "relaxation"
	K          float64
	Tolerance  float64
	Iterations int
	Minutes    float64 // +Inf for no limit
	Accuracy   float64
	Steps      int // 0 to have them chosen
	Starts     int
	Seed       int64
}

// Data supplies the files that a program names.
type Data = eval.Data

// A Column chooses a column of a table.
type Column = eval.Column

// A Cache spares a Build the work of earlier ones with the same Data. Its zero value is
// ready, and goroutines may share it. It never changes a result.
type Cache = eval.Cache

// A Variant changes the grid that a program asks for, in order to verify a result.
type Variant int

// The variants of a grid.
const (
	AsWritten Variant = iota
	FinerGrid         // twice the points in the same box
	WiderBox          // twice the box about its centre, at the same spacing; an absorber's width doubles
)
