// Package stdlib holds what is built into the .hgc language: constants,
// functions, units, the kinds of block, the models written in .hgc, and the examples.
package stdlib

import (
	"math"
	"slices"
)

// A Kind says what sort of thing a built-in name is.
type Kind int

// The kinds of built-in name.
const (
	Constant Kind = iota // a number, in Builtin.Value
	Operator             // X, P, I, level and the Pauli matrices
	Scalar               // a function of numbers, in Builtin.Eval
	Special              // a function that the evaluator implements
)

// Unbounded is the MaxArgs of a function that takes any number of arguments.
const Unbounded = math.MaxInt

// A Builtin is one name of the library.
type Builtin struct {
	Name string
	Kind Kind
	// Usage shows a call, such as "rect(x, low, high)".
	Usage            string
	MinArgs, MaxArgs int
	// Reserved names cannot be defined again by a problem.
	Reserved bool
	Value    complex128
	// Eval computes a Scalar from MinArgs to MaxArgs arguments, which it does not
	// keep or change. An error says, for the user, why an argument is unfit.
	// A pole gives an infinity, and a NaN argument a NaN.
	Eval func(args []complex128) (complex128, error)
}

// IsFunction reports whether the name takes arguments.
func (b *Builtin) IsFunction() bool { return b.Kind == Scalar || b.Kind == Special }

// Lookup returns the built-in of that name, or nil. The caller must not change it.
func Lookup(name string) *Builtin { return builtinByName[name] }

// Builtins lists the built-in names.
func Builtins() []Builtin { return slices.Clone(builtins) }

var builtins = []Builtin{
	{Name: "pi", Kind: Constant, Value: math.Pi},
	{Name: "true", Kind: Constant, Value: 1},
	{Name: "false", Kind: Constant, Value: 0},

	{Name: "X", Kind: Operator, Reserved: true},
	{Name: "P", Kind: Operator, Reserved: true},
	{Name: "Y", Kind: Operator},
	{Name: "P_X", Kind: Operator},
	{Name: "P_Y", Kind: Operator},
	{Name: "I", Kind: Operator, Reserved: true},
	{Name: "level", Kind: Operator, Reserved: true},
	{Name: "R", Kind: Operator},
	{Name: "Z", Kind: Operator},
	{Name: "sigma_x", Kind: Operator},
	{Name: "sigma_y", Kind: Operator},
	{Name: "sigma_z", Kind: Operator},

	unary("sqrt", sqrt),
	unary("exp", exp),
	unary("log", log),
	unary("abs", abs),
	unary("re", re),
	unary("im", im),
	unary("conj", conj),
	unary("sin", sin),
	unary("cos", cos),
	unary("tan", tan),
	unary("asin", asin),
	unary("acos", acos),
	unary("atan", atan),
	unary("sinh", sinh),
	unary("cosh", cosh),
	unary("tanh", tanh),
	unary("sech", sech),
	scalar("erf", "erf(x)", 1, 1, onReal("erf", math.Erf)),
	scalar("floor", "floor(x)", 1, 1, onReal("floor", floor)),
	scalar("min", "min(a, b, …)", 2, Unbounded, extreme("min", math.Min)),
	scalar("max", "max(a, b, …)", 2, Unbounded, extreme("max", math.Max)),
	scalar("step", "step(x)", 1, 1, onReal("step", step)),
	scalar("rect", "rect(x, low, high)", 3, 3, rect),
	scalar("gauss", "gauss(x, centre, sigma)", 3, 3, gauss),
	scalar("photon", "photon(wavelength)", 1, 1, photon),
	scalar("amplitude", "amplitude(intensity)", 1, 1, amplitude),

	special("where", "where(condition, a, b)", 3, 3),
	special("derivative", "derivative(f, x)", 2, 2),
	special("diag", "diag(a, b, …)", 1, Unbounded),
	special("matrix", "matrix(n, f)", 2, 2),
	special("dagger", "dagger(A)", 1, 1),
	special("commutator", "commutator(A, B)", 2, 2),
	special("kron", "kron(A, B, …)", 2, Unbounded),
	special("projector", "projector(state)", 1, 1),
	special("ketbra", "ketbra(a, b)", 2, 2),
	special("annihilate", "annihilate(n)", 1, 1),
	special("eigenstate", "eigenstate(n)", 1, 1),
	special("basis", "basis(n)", 1, 1),
	special("wave", "wave(f)", 1, 1),
	special("orbital", "orbital(n, l)", 2, 2),
	special("energy", "energy(n) or energy(n, l)", 1, 2),
	special("table", "table(path) or table(path, column) or table(path, column, option, …)", 1, Unbounded),
	special("transmission", "transmission(metal, thickness, w)", 3, 3),
	special("read_matrix", "read_matrix(path) or read_matrix(path, option, …)", 1, Unbounded),
}

var builtinByName = func() map[string]*Builtin {
	byName := make(map[string]*Builtin, len(builtins))
	for i := range builtins {
		byName[builtins[i].Name] = &builtins[i]
	}
	return byName
}()

func unary(name string, f func(complex128) complex128) Builtin {
	return scalar(name, name+"(x)", 1, 1, func(args []complex128) (complex128, error) { return f(args[0]), nil })
}

func scalar(name, usage string, minArgs, maxArgs int, eval func([]complex128) (complex128, error)) Builtin {
	return Builtin{Name: name, Kind: Scalar, Usage: usage, MinArgs: minArgs, MaxArgs: maxArgs, Eval: eval}
}

func special(name, usage string, minArgs, maxArgs int) Builtin {
	return Builtin{Name: name, Kind: Special, Usage: usage, MinArgs: minArgs, MaxArgs: maxArgs}
}
