package lower

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"hgc/lang/internal/spell"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// problemNames are the top-level names that hgc itself reads.
var problemNames = []string{"H0", "T", "mu", "psi0"}

var otherSpellings = map[string]string{
	"μ": "mu", "ψ0": "psi0", "γ": "gamma", "κ": "kappa", "τ": "tolerance", "π": "pi", "Θ": "step",
}

// canonical returns the one spelling of a name.
func canonical(name string) string {
	if utf8.RuneCountInString(name) == len(name) {
		return name
	}
	name = strings.Map(func(r rune) rune {
		switch {
		case r == '\u00b5': // the micro sign
			return 'μ'
		case '₀' <= r && r <= '₉':
			return r - '₀' + '0'
		}
		return r
	}, norm.NFC.String(name))
	if other, ok := otherSpellings[name]; ok {
		return other
	}
	return name
}

// canonicalDef copies a definition, with its name and parameters in their one spelling.
func canonicalDef(written *ir.Def) *ir.Def {
	def := &ir.Def{Pos: written.Pos, Name: canonical(written.Name), Body: written.Body}
	for _, param := range written.Params {
		def.Params = append(def.Params, canonical(param))
	}
	return def
}

var reserved = map[string]struct{ meaning, remedy, param string }{
	"X":     {"X is the position operator", "choose another name; the points of X come from the grid block", "x"},
	"P":     {"P is the momentum operator", "choose another name", "p"},
	"I":     {"I is the identity operator", "choose another name, as in intensity = 1e14 W/cm^2; amplitude(intensity) is its peak field", "i"},
	"level": {"level is the operator that numbers the eigenstates of H0", "choose another name, such as n", "n"},
}

func isReserved(name string) bool {
	b := stdlib.Lookup(name)
	return b != nil && b.Reserved
}

// maxParams bounds the search for a parameter.
const maxParams = 100

// A scope is the definition whose body is being resolved, and its block if it has one.
type scope struct {
	def   *ir.Def
	block *ir.Block
}

func (l *lowering) resolveAll() {
	l.eachDef(func(block *ir.Block, def *ir.Def) {
		switch setting := settingOf(block, def); {
		case !l.checkParams(def):
			def.Body = &syntax.Broken{Pos: def.Pos}
		case setting != nil && setting.Words != nil:
			def.Body = l.resolveWord(def, setting.Words)
		default:
			def.Body = l.resolve(def.Body, scope{def, block})
		}
	})
}

func (l *lowering) checkParams(def *ir.Def) bool {
	if len(def.Params) > maxParams {
		l.fail(def.Pos, def.Name+" has more than the limit of 100 parameters", "make some of them top-level names")
		return false
	}
	for i, param := range def.Params {
		switch {
		case isReserved(param):
			l.fail(def.Pos, reserved[param].meaning+", and cannot be a parameter",
				"write "+def.Name+"("+reserved[param].param+") = …; a function of a number also applies to an operator")
			return false
		case slices.Contains(def.Params[:i], param):
			l.fail(def.Pos, def.Name+" has two parameters called "+param, "rename one of them")
			return false
		}
	}
	return true
}

func (l *lowering) resolveWord(def *ir.Def, words []string) ir.Expr {
	var word string
	switch e := def.Body.(type) {
	case *syntax.Broken:
		return e
	case *ir.Name:
		word = e.Name
	case *ir.String:
		word = e.Value
	}
	if !slices.Contains(words, word) {
		l.fail(def.Body.Position(), def.Name+" must be "+spell.List(words, "or"), spell.Suggest(word, words, "write "+def.Name+" = "+words[0]))
	}
	return &ir.Word{Pos: def.Body.Position(), Value: word}
}

// resolve copies a parsed expression, with its names bound.
func (l *lowering) resolve(e ir.Expr, in scope) ir.Expr {
	switch e := e.(type) {
	case *syntax.Literal:
		if e.Unit.Name != "" {
			l.literals[&e.Number] = e
		}
		return &e.Number
	case *ir.Name:
		return l.resolveName(e, in)
	case *ir.Unary:
		return &ir.Unary{Pos: e.Pos, Op: e.Op, X: l.resolve(e.X, in)}
	case *ir.Binary:
		return &ir.Binary{Pos: e.Pos, Op: e.Op, X: l.resolve(e.X, in), Y: l.resolve(e.Y, in)}
	case *ir.Call:
		return &ir.Call{Pos: e.Pos, Func: l.resolve(e.Func, in), Args: l.resolveEach(e.Args, in)}
	case *ir.List:
		return &ir.List{Pos: e.Pos, Items: l.resolveEach(e.Items, in)}
	}
	return e
}

func (l *lowering) resolveEach(list []ir.Expr, in scope) []ir.Expr {
	resolved := make([]ir.Expr, len(list))
	for i, e := range list {
		resolved[i] = l.resolve(e, in)
	}
	return resolved
}

func (l *lowering) resolveName(written *ir.Name, in scope) ir.Expr {
	name := &ir.Name{Pos: written.Pos, Name: canonical(written.Name)}
	switch i := slices.Index(in.def.Params, name.Name); {
	case i >= 0:
		name.Scope, name.Index = ir.Parameter, i
	case l.program.Defs[name.Name] != nil:
		name.Scope = ir.Global
	case l.program.Models[name.Name] != nil:
		name.Scope = ir.Model
	case stdlib.Lookup(name.Name) != nil:
		name.Scope = ir.Builtin
	default:
		if !l.full() {
			l.fail(name.Pos, written.Name+" is not defined", l.remedyForUnknown(name.Name, in))
		}
		return &syntax.Broken{Pos: name.Pos}
	}
	return name
}

// elsewhere holds the remedy for names that paper or another language knows.
var elsewhere = map[string]string{
	"e": "write exp(x) for e^x; the electron's charge is 1 in atomic units",
	"i": "write 1i for the imaginary unit", "j": "write 1i for the imaginary unit",
	"hbar": "ħ is 1 in atomic units: leave it out", "ħ": "ħ is 1 in atomic units: leave it out", "ℏ": "ħ is 1 in atomic units: leave it out",
	"ln": "write log, which is the natural logarithm", "log10": "write log(x)/log(10)", "log2": "write log(x)/log(2)",
	"real": "write re", "imag": "write im", "pow": "write a^b", "ceil": "write -floor(-x)", "round": "write floor(x + 0.5)",
	"sign": "write (x > 0) - (x < 0)", "mod": "write a - b*floor(a/b)", "if": "write where(condition, a, b)",
	"arcsin": "write asin", "arccos": "write acos", "arctan": "write atan",
	"heaviside": "write step", "Heaviside": "write step", "theta": "define it, or write step for the step function", "θ": "define it, or write Θ or step for the step function",
	"eye": "write I, which takes its size from what it meets", "identity": "write I, which takes its size from what it meets",
	"tensor": "write kron", "destroy": "write annihilate", "create": "write dagger(annihilate(n))", "transpose": "write dagger for the adjoint",
	"inf": "write a large number, such as 1e300", "Inf": "write a large number, such as 1e300",
	"yes": "write true", "on": "write true", "no": "write false", "off": "write false",
	"σx": "write sigma_x", "σy": "write sigma_y", "σz": "write sigma_z",
	"bfgs": "it is a word that only method takes, in the solve block", "relaxation": "it is a word that only method takes, in the solve block",
	"psi0": "define it, or write eigenstate(0) for the ground state",
}

// frequencyNames are what people call a filter's parameter.
var frequencyNames = []string{"w", "ω", "omega"}

func (l *lowering) remedyForUnknown(name string, in scope) string {
	setting := settingOf(in.block, in.def)
	_, isUnit := stdlib.LookupUnit(name)
	isVariable := name == "t" || slices.Contains(frequencyNames, name)
	switch {
	case setting != nil && setting.Param != "" && len(in.def.Params) == 0 && (name == setting.Param || setting.Param == "w" && slices.Contains(frequencyNames, name)):
		return "name the parameter on the left: " + in.def.Name + "(" + name + ") = …"
	case in.block != nil && in.block.Setting(name) != nil:
		return "an expression sees top-level names, and never a block's settings: define " + name + " outside the block"
	case isUnit:
		return "a unit follows a number directly, as in 2 " + name + "; write 1 " + name + " for the unit alone"
	case (isVariable || name == "x") && len(in.def.Params) == 1:
		return "the parameter of " + in.def.Name + " is called " + in.def.Params[0]
	case isVariable && in.block == nil && in.def.Name == "H0":
		return "H0 does not depend on time or frequency; hgc adds the field through mu"
	case isVariable && in.block == nil && len(in.def.Params) == 0 && !slices.Contains(problemNames, in.def.Name):
		return "define it, or make it a parameter: " + in.def.Name + "(" + name + ") = …"
	case elsewhere[name] != "":
		return elsewhere[name]
	}
	candidates := slices.Concat(in.def.Params, slices.DeleteFunc(slices.Clone(l.order), func(n string) bool { return n == in.def.Name && in.block == nil }))
	for _, b := range stdlib.Builtins() {
		candidates = append(candidates, b.Name)
	}
	remedy := "define it, as in " + name + " = …"
	if kinds := kindsWith(name); kinds != nil {
		remedy = "an expression never sees a block's settings: define " + name + " at the top level, and use that in the " + kinds[0] + " block too"
	}
	return spell.Suggest(name, append(candidates, sortedKeys(l.program.Models)...), remedy)
}
