package eval

import (
	"fmt"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/stdlib"
)

// A value is what an expression evaluates to, such as a scalar, a *function, a *state or an *operand.
type value interface {
	// kind names the sort of value in a message.
	kind() string
}

// A scalar is a number, or a function of the variables that are being traced.
type scalar struct{ *formula.Node }

// A text is a string, with the place that a path is relative to.
type text struct{ *ir.String }

type word string

// A function has one of def, builtin and spline.
type function struct {
	name    string
	def     *ir.Def
	library bool // def is not in the user's files
	builtin *stdlib.Builtin
	spline  *formula.Table
}

// A state is finite, but need not be normalized.
type state struct {
	amplitudes []complex128
	shape      shape
}

func (scalar) kind() string    { return "a number" }
func (text) kind() string      { return "a string" }
func (w word) kind() string    { return "the word " + string(w) }
func (*function) kind() string { return "a function" }
func (*state) kind() string    { return "a state" }
func (*operand) kind() string  { return "an operator" }

func newState(amplitudes []complex128) *state { return &state{amplitudes, shape{len(amplitudes)}} }

// failKind reports that what is v, and not what it must be.
func failKind(pos ir.Pos, what, must string, v value) {
	remedy := ""
	f, isFunction := v.(*function)
	switch {
	case isFunction && must == "an operator":
		remedy = fmt.Sprintf("apply it to one, as in %s(X)", f.name)
	case isFunction && must == "a state":
		remedy = fmt.Sprintf("write wave(%s)", f.name)
	case isFunction:
		remedy = fmt.Sprintf("give it its argument, as in %s(…)", f.name)
	case must == "an operator" && isState(v):
		remedy = "projector(…) makes an operator of a state, and a matrix is written [[0, 1], [1, 0]]"
	case must == "a state" && v.kind() == "a number":
		remedy = "write eigenstate(n) or basis(n)"
	case must == "a state" && v.kind() == "an operator":
		remedy = "for a wave function, define f(x) = … and write wave(f); or write eigenstate(n) or basis(n)"
	case must == "a state":
		remedy = "write eigenstate(n), basis(n), wave(f) or a list such as [1, 0]"
	}
	fail(pos, remedy, "%s must be %s, but is %s", what, must, v.kind())
}

// requireOperator is failKind unless v is an operator, or a number, which can stand for one.
func requireOperator(pos ir.Pos, what, must string, v value) {
	if v.kind() != "an operator" && v.kind() != "a number" {
		failKind(pos, what, must, v)
	}
}

// number returns v as a finite number. what names it in an error.
func number(pos ir.Pos, what string, v value) complex128 {
	x, ok := v.(scalar)
	if !ok {
		failKind(pos, what, "a number", v)
	}
	z, ok := x.Constant()
	if !ok {
		failVarying(pos, what)
	}
	if !formula.Finite(z) {
		failAt(x.Explain(), pos, what+" has no finite value")
	}
	return z
}

func realNumber(pos ir.Pos, what string, v value) float64 {
	z := number(pos, what, v)
	if !formula.IsReal(z) {
		fail(pos, "take re(…) or abs(…)", "%s must be real, but is %s", what, formula.Format(z))
	}
	return real(z)
}

// Whole rounds x, and reports whether that changed it by round-off at most.
func Whole(x float64) (float64, bool) {
	n := math.Round(x)
	return n, math.Abs(x-n) <= min(1e-12*max(1, math.Abs(x)), 1e-3)
}

// count returns v as a whole number that is least or more.
func count(pos ir.Pos, what string, v value, least int) int {
	x := realNumber(pos, what, v)
	n, ok := Whole(x)
	if !ok || n < float64(least) {
		fail(pos, "", "%s must be a whole number from %d up, but is %g", what, least, x)
	}
	if n > 2*MaxSize {
		fail(pos, "use a smaller one", "%s is %g, but the limit on a problem's size is %d", what, x, MaxSize)
	}
	return int(n)
}

func realScalar(x float64) scalar { return scalar{formula.Real(x)} }
