package lower

import (
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"hgc/lang/internal/spell"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// problemNames are the top-level names that hgc itself reads.
var problemNames = []string{"H0", "T", "mu", "psi0"}

// ProblemNames returns a copy of problemNames.
func ProblemNames() []string { return slices.Clone(problemNames) }

var otherSpellings = map[string]string{
	"μ": "mu", "ψ0": "psi0", "γ": "gamma", "κ": "kappa", "τ": "tolerance", "π": "pi", "Θ": "step",
}

// Canonical returns the one spelling of a name, such as mu for μ.
func Canonical(name string) string {
	if utf8.RuneCountInString(name) == len(name) {
		return name
	}
	// This folds the micro sign, subscripts, the italics of formula editors and a PDF's ﬁ.
	name = norm.NFKC.String(name)
	if other, ok := otherSpellings[name]; ok {
		return other
	}
	return name
}

// canonicalDef copies a definition, with its name and parameters in their one spelling.
func canonicalDef(written *ir.Def) *ir.Def {
	def := &ir.Def{Pos: written.Pos, Name: Canonical(written.Name), Body: written.Body}
	for _, param := range written.Params {
		def.Params = append(def.Params, Canonical(param))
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
		case block != nil && ListsFields(block.Kind, def.Name):
			def.Body = l.resolveFields(def)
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
		word = Canonical(e.Name)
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
			l.checkUnitAgainstName(e, in)
		}
		l.checkHiddenName(e, in)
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
	name := &ir.Name{Pos: written.Pos, Name: Canonical(written.Name)}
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
		if !l.tooManyErrors() {
			l.fail(name.Pos, written.Name+" is not defined", l.remedyForUnknown(name.Name, in))
		}
		return &syntax.Broken{Pos: name.Pos}
	}
	return name
}
