package lower

// The dimension analysis. One walk gives each value a quantity, which serves three ends.
//
// Errors (mismatch.go) rest only on what is certain. In atomic units a bare number may stand
// for anything, so a unit is followed only through names, calls, signs and sums. A product with
// a bare number is checked only for the two mistakes that no factor can make right: an optical
// wavelength for a frequency, and an intensity for a field.
//
// An editor (partial.go) shows a number in laboratory units by its likely dimension. That also
// flows backwards, from the settings, T and H0 to the names that they use: gauss(w, w0, 0.01)
// in a filter makes w0 a frequency.
//
// A knob is shown in the unit in which its settings are written.

import (
	"cmp"
	"fmt"
	"strings"

	"hgc/lang/ir"
	"hgc/stdlib"
)

const shortestWavelength = 10 * stdlib.Nanometre

// dimensions is the state of the analysis.
type dimensions struct {
	*lowering
	// results holds the value of each definition, for each kind of arguments.
	results  map[application]quantity
	reported map[ir.Pos]bool
	// inferred holds the likely dimensions of definitions and literals. It is nil unless they are wanted.
	inferred map[ir.Pos]exponents
	// budget counts the nodes that may still be visited; after that the analysis knows nothing more.
	budget int
	// inPhase says that the argument of a sine or a cosine is being visited.
	inPhase bool
}

type application struct {
	def  *ir.Def
	args string
}

func (l *lowering) newDimensions(budget int) *dimensions {
	return &dimensions{lowering: l, results: map[application]quantity{}, reported: map[ir.Pos]bool{}, budget: budget}
}

// NameDimension returns the dimension that a top-level name must have, if any.
func NameDimension(name string) stdlib.Dimension {
	return map[string]stdlib.Dimension{"T": stdlib.Time, "H0": stdlib.Energy}[name]
}

func wantedDimension(block *ir.Block, def *ir.Def) stdlib.Dimension {
	if block == nil {
		return NameDimension(def.Name)
	}
	return cmp.Or(settingOf(block, def), &stdlib.Setting{}).Dimension
}

func (l *lowering) checkDimensions() {
	d := l.newDimensions(2_000_000)
	l.eachDef(func(block *ir.Block, def *ir.Def) {
		// A product at the top level may be right: a length times a bare field is an energy.
		if q := d.statement(block, def); block != nil || !q.scaled {
			d.expect(q, wantedDimension(block, def), def.Name)
		}
	})
	d.noteDeclaredUnits()
}

// statement returns the value of a definition or a setting.
func (d *dimensions) statement(block *ir.Block, def *ir.Def) quantity {
	args := make([]quantity, len(def.Params))
	if setting := settingOf(block, def); setting != nil {
		variable := quantity{dimension: setting.ParamDimension, likely: exponentsOf[setting.ParamDimension], given: true, text: setting.Param}
		if name, ok := def.Body.(*ir.Name); ok && len(args) == 0 && setting.Param != "" && d.signatureOf(name).function {
			return d.call(name, []quantity{variable}) // as in filter = source
		}
		if len(args) == 1 {
			variable.text = def.Params[0]
			args[0] = variable
		}
	}
	return d.apply(def, args)
}

func (d *dimensions) apply(def *ir.Def, args []quantity) quantity {
	var kinds strings.Builder
	for _, q := range args {
		fmt.Fprint(&kinds, q.dimension, q.pure, q.given, q.scaled, q.optical, ";")
	}
	key := application{def, kinds.String()}
	q, ok := d.results[key]
	if !ok {
		d.budget -= 10 * len(args)
		d.results[key] = q // ends a cycle
		q = d.of(def.Body, args)
		d.results[key] = q
		if d.inferred != nil && len(args) > 0 {
			delete(d.results, key) // q.infer leads to the arguments of this call
		}
	}
	return q
}

func (d *dimensions) of(e ir.Expr, args []quantity) (q quantity) {
	if d.budget--; d.budget < 0 {
		return q
	}
	switch e := e.(type) {
	case *ir.Number:
		q = d.number(e)
	case *ir.Name:
		q = d.name(e, args)
	case *ir.Unary:
		if q = d.of(e.X, args); e.Op != "-" {
			q = d.function(quantity{pure: true}, []quantity{q}, unknown, plain)
		}
	case *ir.Binary:
		x, y := d.of(e.X, args), d.of(e.Y, args)
		q = d.binary(e, x, y)
		q.unit = combinedUnit(e, x.unit, y.unit)
	case *ir.List:
		q = d.entries(d.each(e.Items, args))
	case *ir.Call:
		outer := d.inPhase
		d.inPhase = isBuiltin(e.Func, "sin") || isBuiltin(e.Func, "cos")
		values := d.each(e.Args, args)
		d.inPhase = outer
		if name, ok := e.Func.(*ir.Name); ok {
			q = d.call(name, values)
		}
	}
	_, q.isName = e.(*ir.Name)
	return q
}

func (d *dimensions) each(list []ir.Expr, args []quantity) []quantity {
	values := make([]quantity, len(list))
	for i, e := range list {
		values[i] = d.of(e, args)
	}
	return values
}

func (d *dimensions) number(e *ir.Number) quantity {
	q := quantity{pure: true, bare: real(e.Value), pos: e.Pos, likely: bareFactor}
	if literal := d.literals[e]; literal != nil {
		unit := literal.Unit
		q = quantity{
			dimension: unit.Dimension, size: real(e.Value), pos: e.Pos, text: literal.Text, origin: literal.Text, likely: bareFactor,
			optical: unit.Dimension == stdlib.Length && unit.Value >= stdlib.Nanometre && real(e.Value) >= shortestWavelength,
		}
		if unit.Dimension != stdlib.AnyDimension {
			q.likely, q.unit = exponentsOf[unit.Dimension], unit.Name
		}
	}
	q.infer = func(want exponents) { d.note(e.Pos, want) }
	return q
}

func (d *dimensions) name(name *ir.Name, args []quantity) (q quantity) {
	switch def := d.defOf(name); {
	case name.Scope == ir.Parameter:
		return args[name.Index]
	case def == nil:
		return builtinValue(name.Name)
	case len(def.Params) == 0:
		q = d.apply(def, nil)
		q.pos, q.text = name.Pos, d.spelt[name.Name]
		d.note(def.Pos, q.likely)
		q.likely, q.infer = d.inferred[def.Pos], func(want exponents) { d.note(def.Pos, want) }
		if def.Name == "T" && q.unit == mixed {
			q.unit = "fs"
		}
	}
	return q
}

func builtinValue(name string) quantity {
	switch b := stdlib.Lookup(name); {
	case b.IsFunction():
		return quantity{}
	case name == "pi":
		return quantity{pure: true, likely: bareFactor, unit: radians}
	case b.Kind == stdlib.Constant:
		return quantity{likely: bareFactor}
	case name == "X" || name == "Y" || name == "Z" || name == "R":
		return quantity{likely: exponentsOf[stdlib.Length]}
	case name == "P" || strings.HasPrefix(name, "P_"):
		return quantity{likely: exponentsOf[stdlib.InverseLength]}
	}
	return quantity{pure: strings.HasPrefix(name, "sigma_"), likely: plain}
}

func (d *dimensions) binary(e *ir.Binary, x, y quantity) quantity {
	switch e.Op {
	case "+", "-":
		return d.homogeneous(d.agree(x, y), []quantity{x, y}, 1)
	case "*", "/":
		return d.product(e.Op, x, y)
	case "^":
		d.checkExponent(e, x)
		q := quantity{pure: x.pure && y.pure, infer: d.inferApart(x, y)}
		if n := unsigned(e.Y); n != nil && real(n.Value) != 0 {
			power := real(n.Value)
			if n != e.Y {
				power = -power
			}
			q.likely = x.likely.raised(power)
			q.infer = func(want exponents) { d.infer(x, forFactor(x.likely, unknown, want.raised(1/power))) }
		}
		return q
	case "and", "or":
	default:
		d.agree(x, y)
	}
	return d.function(quantity{pure: true}, []quantity{x, y}, unknown, plain)
}

func (d *dimensions) product(op string, x, y quantity) (q quantity) {
	sign, first, second := -1.0, x, y
	if op == "*" {
		if sign = 1; x.pure || x.given && y.optical {
			first, second = y, x
		}
		if first.optical && !first.scaled && second.given && second.dimension == stdlib.Time && d.inPhase {
			d.failOnce(first.pos, first.described()+", but a phase is a frequency times "+second.text, first.remedy(stdlib.Energy))
		}
	}
	if second.pure && !first.given {
		q = first
		q.scaled, q.bare = true, 0
	}
	q.likely = x.likely.times(y.likely, sign)
	q.infer = func(want exponents) {
		d.infer(x, forFactor(x.likely, y.likely, want.times(y.likely, -sign)))
		d.infer(y, forFactor(y.likely, x.likely, want.times(x.likely, -1).raised(sign)))
	}
	return q
}

func (d *dimensions) call(name *ir.Name, args []quantity) quantity {
	if s := d.signatureOf(name); !s.function || len(args) < s.minArgs || len(args) > s.maxArgs {
		return quantity{infer: d.inferApart(args...)}
	}
	if def := d.defOf(name); def != nil {
		// The result is cached by the arguments' dimensions, so its text and unit may be another call's.
		body := d.apply(def, args)
		q := body
		q.pos, q.text, q.origin, q.bare, q.unit = name.Pos, name.Name+"(…)", "", 0, ""
		q.infer = func(want exponents) {
			d.infer(body, want)
			d.inferApart(args...)(unknown)
		}
		return q
	}
	d.checkArguments(name.Name, args)
	conversion := func(from, to stdlib.Dimension, unit string) quantity {
		return d.function(quantity{dimension: to, pos: name.Pos, text: name.Name + "(…)", unit: unit}, args, exponentsOf[from], exponentsOf[to])
	}
	switch name.Name {
	case "photon":
		return conversion(stdlib.Length, stdlib.Energy, "eV")
	case "amplitude":
		return conversion(stdlib.Intensity, stdlib.FieldStrength, "V/nm")
	case "abs", "re", "im", "conj":
		return d.homogeneous(args[0], args, 1)
	case "min", "max":
		return d.homogeneous(d.agree(args...), args, 1)
	case "where":
		return d.homogeneous(d.agree(args[1:]...), args[1:], 1)
	case "diag":
		return d.entries(args)
	case "dagger":
		return d.homogeneous(quantity{}, args, 1)
	case "sqrt":
		return d.homogeneous(quantity{}, args, 0.5)
	case "energy":
		return d.function(quantity{}, args, plain, exponentsOf[stdlib.Energy])
	case "gauss", "rect", "step", "transmission":
		return d.function(quantity{pure: true}, args, unknown, plain)
	case "projector", "ketbra":
		return d.function(quantity{}, args, unknown, plain)
	case "sin", "cos", "exp", "tanh", "sech":
		return d.function(quantity{pure: true}, args, plain, plain)
	}
	if stdlib.Lookup(name.Name).Kind == stdlib.Scalar || name.Name == "annihilate" || name.Name == "basis" || name.Name == "eigenstate" {
		return d.function(quantity{}, args, plain, plain)
	}
	return quantity{infer: d.inferApart(args...)}
}

// entries is the quantity of a matrix: that of its entries, or a wavelength if one is.
func (d *dimensions) entries(values []quantity) quantity {
	var first quantity
	unit := ""
	for _, q := range values {
		if unit = cmp.Or(unit, q.unit); first.dimension == "" || q.optical && !first.optical {
			first = q
		}
	}
	first.bare, first.unit = 0, unit
	return d.homogeneous(first, values, 1)
}

// homogeneous completes q, whose dimension is a power of the one that some values share.
func (d *dimensions) homogeneous(q quantity, values []quantity, degree float64) quantity {
	q.likely = common(values, unknown).raised(degree)
	q.infer = func(want exponents) { d.inferAlike(values, want.raised(1/degree)) }
	return q
}

// function completes q, the result of a function whose arguments share a dimension.
func (d *dimensions) function(q quantity, args []quantity, argument, result exponents) quantity {
	q.likely, q.infer = result, func(exponents) { d.inferAlike(args, argument) }
	return q
}

func (d *dimensions) inferAlike(values []quantity, want exponents) {
	want = common(values, want)
	for _, q := range values {
		d.infer(q, want)
	}
}

// inferApart is the inference for values whose dimensions have no known relation.
func (d *dimensions) inferApart(values ...quantity) func(exponents) {
	return func(exponents) {
		for _, q := range values {
			d.infer(q, unknown)
		}
	}
}

func (d *dimensions) infer(q quantity, want exponents) {
	if d.budget--; d.budget >= 0 && q.infer != nil {
		want.factor = false
		q.infer(want)
	}
}

// note keeps the first dimension that is inferred for a definition or a literal.
func (d *dimensions) note(at ir.Pos, x exponents) {
	if d.inferred != nil && x.known && !d.inferred[at].known {
		d.inferred[at] = x
	}
}

// noteDeclaredUnits records the units in which each knob's values and points, and each ensemble's values, are written.
func (d *dimensions) noteDeclaredUnits() {
	for _, b := range d.program.Blocks {
		unitOf := func(settings ...string) (unit string) {
			for _, def := range settingsAmong(b, settings) {
				if u := d.statement(b, def).unit; u != mixed && (unit == "" || unit == radians && u != "") {
					unit = u
				}
			}
			return unit
		}
		switch declared, ok := cmp.Or(d.program.Defs[b.Label], &ir.Def{}).Body.(*ir.Declared); {
		case !ok:
		case b.Kind == "ensemble":
			declared.Unit = unitOf("values", "from", "to")
		case b.Kind == "knob":
			declared.Unit, declared.PointUnit = unitOf("guess", "low", "high", "scale"), unitOf("from", "to")
		}
	}
}
