// Package eval takes the expressions of a program to numbers, states, operators and
// functions.
//
// There is one interpreter, and three kinds of value let it put work off:
//
//   - A scalar is a formula. Calling a function on a formula.Variable therefore traces
//     it, and gives a graph that can be sampled or differentiated without the interpreter.
//   - An operand is a formula over the eigenvalues of one base operator. Whatever is done
//     to functions of the same base only grows the formula, so 1 - below(H0) is one
//     expansion. It becomes an operator.Operator when it meets another base, or a block.
//   - An unsized value, such as I or basis(1), waits until it meets a size.
//
// Inside the package an error in the user's file unwinds as a panic of type failure,
// which every exported method recovers.
package eval

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
)

// Data supplies the files that a program names. The path is as written, and is
// relative to the folder of the file in at.
type Data interface {
	// Table returns the first column, strictly ascending, and one other.
	Table(at ir.Pos, path string, column Column) (x []float64, y []complex128, err error)
	// Matrix returns the rows of a file of numbers.
	Matrix(at ir.Pos, path string) ([][]complex128, error)
}

// A Column is chosen by Name, or else by Index, where 0 is the first column.
// The zero Column asks for the only one beside the first.
type Column struct {
	Name  string
	Index int
}

// An Evaluator holds the values of a program's names, each computed when it is first
// needed. Goroutines may share it, each with a Session of its own.
type Evaluator struct {
	program *ir.Program
	data    Data
	cache   *Cache

	space    Coordinates // nil if the problem is given by matrices
	refined  bool        // the space is not the one that the program asks for
	spaceErr error
	mapping  func(coordinate string, x float64) float64 // see Mapped; or nil

	ladders ladders

	names sync.Map // name → value

	files    sync.Mutex
	splines  map[fileKey]*formula.Table
	matrices map[fileKey]*operand
}

// New returns an Evaluator for a program. The cache may be nil.
func New(p *ir.Program, data Data, cache *Cache) *Evaluator {
	return &Evaluator{
		program: p, data: data, cache: cache,
		splines: map[fileKey]*formula.Table{}, matrices: map[fileKey]*operand{},
	}
}

// inSameSpace returns an Evaluator for a program in e's space, which has no values yet.
func (e *Evaluator) inSameSpace(p *ir.Program, cache *Cache) *Evaluator {
	other := New(p, e.data, cache)
	other.space, other.refined, other.spaceErr, other.mapping = e.space, e.refined, e.spaceErr, e.mapping
	other.ladders.Truncation = e.ladders.Truncation
	return other
}

// A Session is a series of evaluations on one goroutine, within one allowance of work.
type Session struct {
	*Evaluator
	// Warnings are those of all evaluations so far.
	Warnings ir.Diagnostics

	ctx context.Context
	account
	nesting    int      // of expressions
	calls      int      // nested calls within the current top-level name
	unfinished []string // the top-level names that are being evaluated
	sized      map[sizedKey]value
	broken     map[string]failure // the top-level names that have failed
	// moving is set in a session that evaluates an operator at one time. There are too
	// many such results for the Cache.
	moving *movingCache
	// directions are those of the derivatives under way, and tags counts all so far.
	directions []direction
	tags       int
	// sizedByPoints is the place of a basis(n) or a kron that has taken the size of the grid.
	sizedByPoints *ir.Pos
	outermost     outermost
	dryRun        *dryRun // or nil
	// degenerate is the last such state that eigenstate has given, if the session admits them.
	admitsDegenerate bool
	degenerate       *DegenerateState
}

// Session starts a series of evaluations.
func (e *Evaluator) Session(ctx context.Context) *Session { return &Session{Evaluator: e, ctx: ctx} }

// A failure is an error in the user's input, on its way up the stack.
type failure struct {
	err error
	// varying says that a traced variable was met where only a plain number will do.
	varying bool
}

func fail(pos ir.Pos, remedy, format string, args ...any) {
	panic(failure{err: ir.Diagnostic{Pos: pos, Message: fmt.Sprintf(format, args...), Remedy: remedy}})
}

// failWith passes on an error of the Data or the space, at pos unless it has a place of its own.
func failWith(pos ir.Pos, err error) {
	var one ir.Diagnostic
	var several ir.Diagnostics
	switch {
	case errors.As(err, &several):
	case !errors.As(err, &one):
		fail(pos, "", "%v", err)
	case one.Pos == ir.Pos{}:
		fail(pos, one.Remedy, "%s", one.Message)
	}
	panic(failure{err: err})
}

func failVarying(pos ir.Pos, what string) {
	panic(failure{varying: true, err: ir.Diagnostic{
		Pos:     pos,
		Message: what + " cannot depend on the variable of a filter, guess, weight, reward, wave or derivative",
		Remedy:  "build that function from numbers alone",
	}})
}

// failAt reports a value that is not finite, at the operation that caused it.
func failAt(f formula.Fault, fallback ir.Pos, context string) {
	panic(failure{err: faultError(f, fallback, context)})
}

func faultError(f formula.Fault, fallback ir.Pos, context string) ir.Diagnostic {
	if f.Pos == (ir.Pos{}) {
		f.Pos = fallback
	}
	if !f.OutsideTable {
		f.Cause = context + ": " + f.Cause
	}
	return ir.Diagnostic{Pos: f.Pos, Message: f.Cause, Remedy: f.Remedy}
}

// attempt runs f, and returns the failure that ends it, if any.
func (s *Session) attempt(f func()) (failed failure) {
	nesting, calls, open, held, directions := s.nesting, s.calls, len(s.unfinished), s.held, s.directions
	defer func() {
		s.nesting, s.calls, s.unfinished, s.held, s.directions = nesting, calls, s.unfinished[:open], held, directions
		if r := recover(); r != nil {
			var ok bool
			if failed, ok = r.(failure); !ok {
				panic(r)
			}
		}
	}()
	f()
	return failure{}
}

// guard turns the failure of f into an error.
func guard[T any](s *Session, f func() T) (result T, err error) {
	err = s.attempt(func() { result = f() }).err
	return result, err
}

func (s *Session) warn(pos ir.Pos, remedy, format string, args ...any) {
	s.Warnings = append(s.Warnings, ir.Diagnostic{Pos: pos, Warning: true, Message: fmt.Sprintf(format, args...), Remedy: remedy})
}

// warnOf passes on a warning of the space, which may be nil.
func (s *Session) warnOf(pos ir.Pos, warning *ir.Diagnostic) {
	if warning != nil {
		s.warn(pos, warning.Remedy, "%s", warning.Message)
	}
}

// file is the place of an error that has no better one.
func (e *Evaluator) file() ir.Pos { return ir.Pos{File: e.program.File} }
