package lower

// Warnings of what is valid, but probably a mistake.

import (
	"slices"
	"strings"

	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// checkIneffective warns of settings that the others leave without effect.
func (l *lowering) checkIneffective() {
	for _, solve := range blocksOf(l.program, "solve") {
		method, overridden := "bfgs", false
		if def := solve.Setting("method"); def != nil {
			if word, ok := def.Body.(*ir.Word); ok {
				method, overridden = word.Value, def.Pos.Line == 0
			}
		}
		// A K that only an override has left without effect is no mistake in the file.
		if def := solve.Setting("K"); def != nil && method != "relaxation" && (!overridden || def.Pos.Line == 0) {
			l.warn(def.Pos, "K has no effect, since the method is "+method, "remove it, or set method = relaxation")
		}
		if def := solve.Setting("accuracy"); def != nil && solve.Setting("steps") != nil {
			l.warn(def.Pos, "accuracy has no effect on the step, since steps is given", "remove one of the two")
		}
		unguessed := slices.ContainsFunc(blocksOf(l.program, "field"), func(b *ir.Block) bool {
			return b.Setting("filter") != nil && b.Setting("guess") == nil && b.Setting("guess_pulse") == nil
		})
		if def := solve.Setting("seed"); def != nil && method != "global" && !unguessed && isOne(solve.Setting("starts")) {
			l.warn(def.Pos, "seed has no effect, since there is one start and every field has a guess", "remove it, or set starts above 1")
		}
	}
}

// isOne reports whether a setting is absent or plainly 1.
func isOne(def *ir.Def) bool {
	if def == nil {
		return true
	}
	n, ok := def.Body.(*ir.Number)
	return ok && n.Value == 1
}

// checkVariables warns of a misleading parameter, as in guess(t), and of V(x) = X^2.
func (l *lowering) checkVariables(block *ir.Block, def *ir.Def) {
	if len(def.Params) == 0 {
		return
	}
	switch setting, param := settingOf(block, def), def.Params[0]; {
	case setting == nil:
	case setting.ParamDimension == stdlib.Energy && (param == "t" || param == "time"):
		remedy := "call it w"
		if def.Name == "guess" {
			remedy = "write guess_pulse(t) for a guess in time, or else guess(w)"
		}
		l.warn(def.Pos, "the variable of "+def.Name+" is a frequency, though it is called "+param, remedy)
	case setting.ParamDimension == stdlib.Energy && slices.Contains([]string{"lambda", "λ", "wavelength"}, param):
		l.warn(def.Pos, "the variable of "+def.Name+" is a frequency, though it is called "+param, "call it w, and compare it with photon(800 nm)")
	case setting.ParamDimension == stdlib.Time && slices.Contains(frequencyNames, param):
		l.warn(def.Pos, "the variable of "+def.Name+" is a time, though it is called "+param, "call it t; a guess in frequency is guess(w)")
	}
	var operator *ir.Name
	i, used := slices.Index(def.Params, "x"), false
	walk(def.Body, func(e ir.Expr) {
		if name, ok := e.(*ir.Name); ok {
			used = used || name.Scope == ir.Parameter && name.Index == i
			if operator == nil && name.Name == "X" {
				operator = name
			}
		}
	})
	if i >= 0 && !used && operator != nil && block == nil {
		l.warn(operator.Pos, def.Name+" uses the operator X, so its parameter x has no effect", "write x here, and apply the function as in "+def.Name+"(X)")
	}
}

// checkHiddenName warns of a number that reads as a product with one of the user's names,
// as 2E0 or 2i may. The usual forms 1e4 and 5e4 pass, whatever is defined.
func (l *lowering) checkHiddenName(n *syntax.Literal, in scope) {
	i := strings.IndexAny(n.Text, "eEi ")
	if i < 0 || n.Text[:i] == "1" {
		return
	}
	factor, name := n.Text[:i], n.Text[i:]
	if name[0] == 'e' && name != "e0" && name != "e1" {
		return
	}
	if slices.Contains(in.def.Params, name) || name != "i" && l.program.Defs[name] != nil {
		l.warn(n.Pos, n.Text+" is one number, and not "+factor+" times "+name, "write "+factor+"*"+name+" for the product, or "+factor+"*1"+name+" for the number")
	}
}

// unitsBeforeNames are the units that a name of the user's does not hide, as the first release promised.
var unitsBeforeNames = strings.Fields("as fs ps ns eV meV keV hartree K kelvin THz GHz MHz nm um pm angstrom bohr amu debye au")

// checkUnitAgainstName refuses 2 m where m is the user's own name, and warns of 2 K.
func (l *lowering) checkUnitAgainstName(n *syntax.Literal, in scope) {
	number, unit, _ := strings.Cut(n.Text, " ")
	switch name := Canonical(unit); {
	case l.program.Defs[name] == nil && !slices.Contains(in.def.Params, name):
	case name == "K":
		l.warn(n.Pos, n.Text+" is read as a temperature, and not as a product with your own K", "write "+number+"*K, or "+number+" kelvin")
	case !slices.Contains(unitsBeforeNames, n.Unit.Name):
		l.fail(n.Pos, "a * is missing between "+number+" and your own "+unit, "write ("+number+"*"+unit+"); if the unit is meant, rename your "+unit+" or use another unit")
	}
}

// checkUnitUse warns of diag(1.2, 1.5 eV), where one unit seems meant for all, and of 2*pi*30 THz.
func (l *lowering) checkUnitUse(_ *ir.Block, def *ir.Def) {
	if len(l.literals) == 0 {
		return
	}
	walk(def.Body, func(e ir.Expr) {
		switch e := e.(type) {
		case *ir.Call:
			switch {
			case isBuiltin(e.Func, "diag"):
				l.checkSharedUnit(e.Args)
			case isBuiltin(e.Func, "rect") && len(e.Args) == 3:
				l.checkSharedUnit(e.Args[1:])
			}
		case *ir.Binary:
			n, _ := e.Y.(*ir.Number)
			if literal := l.literals[n]; literal != nil && e.Op == "*" && isTwoPi(e.X) && strings.HasSuffix(literal.Unit.Name, "Hz") {
				l.warn(n.Pos, literal.Text+" is an angular frequency already, so 2*pi is applied twice", "write "+literal.Text+" alone")
			}
		}
	})
}

// checkGridUnit warns of from = -2; to = 2 angstrom.
func (l *lowering) checkGridUnit() {
	for _, grid := range blocksOf(l.program, "grid") {
		if from, to := grid.Setting("from"), grid.Setting("to"); from != nil && to != nil && from.Pos.File == to.Pos.File {
			l.checkSharedUnit([]ir.Expr{from.Body, to.Body})
		}
	}
}

// checkSharedUnit warns if, of a row of numbers, only the last has a unit.
func (l *lowering) checkSharedUnit(row []ir.Expr) {
	last := l.literals[unsigned(row[len(row)-1])]
	if last == nil || last.Unit.Value == 1 {
		return
	}
	var bare *ir.Number
	for _, e := range row[:len(row)-1] {
		n := unsigned(e)
		if n == nil || l.literals[n] != nil {
			return
		}
		if bare == nil && n.Value != 0 {
			bare = n
		}
	}
	if bare != nil {
		l.warn(bare.Pos, "this number is in atomic units: the unit of "+last.Text+" belongs to that number alone",
			"write "+last.Unit.Name+" after this one too, or au if that is meant")
	}
}

// unsigned returns the number that e is, with or without a minus, or nil.
func unsigned(e ir.Expr) *ir.Number {
	if minus, ok := e.(*ir.Unary); ok && minus.Op == "-" {
		e = minus.X
	}
	n, _ := e.(*ir.Number)
	return n
}

func isBuiltin(e ir.Expr, name string) bool {
	n, ok := e.(*ir.Name)
	return ok && n.Scope == ir.Builtin && n.Name == name
}

func isTwoPi(e ir.Expr) bool {
	product, ok := e.(*ir.Binary)
	return ok && product.Op == "*" && isBuiltin(product.Y, "pi") && unsigned(product.X) != nil && unsigned(product.X).Value == 2
}
