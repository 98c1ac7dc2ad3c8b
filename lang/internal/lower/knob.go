package lower

import (
	"slices"

	"hgc/lang/ir"
)

// functionSettings make a knob a function.
var functionSettings = []string{"from", "to", "points"}

func isKnob(def *ir.Def) bool {
	declared, ok := def.Body.(*ir.Declared)
	return ok && declared.Kind == "knob"
}

// checkKnob checks that a knob's settings fit each other.
func (l *lowering) checkKnob(b *ir.Block) {
	given := settingsAmong(b, functionSettings)
	if len(given) > 0 && len(given) < len(functionSettings) {
		l.fail(given[0].Pos, "a knob that is a function needs all of from, to and points", "for the bounds of a number, write low and high")
		return
	}
	for _, def := range b.Settings {
		if len(def.Params) > 0 && given == nil {
			l.fail(def.Pos, "knob "+b.Label+" is a number, so its "+def.Name+" is no function", "add from, to and points to make it a function")
		}
	}
	if b.Setting("guess") == nil && (b.Setting("low") == nil || b.Setting("high") == nil) {
		l.fail(b.Pos, "knob "+b.Label+" needs a guess, or both low and high", "add guess = …")
	}
}

// checkKnobsUsed refuses a knob that nothing depends on, unless only an override has left it so.
func (l *lowering) checkKnobsUsed(g graph) {
	reached := l.dependencies(g, l.roots())
	for _, b := range blocksOf(l.program, "knob") {
		if l.errors == 0 && l.replaced == nil && !slices.Contains(reached, l.program.Defs[b.Label]) {
			l.fail(b.Pos, "nothing uses knob "+b.Label+", so turning it would change nothing", "use it, as in a field's pulse or in H0, or remove it")
		}
	}
	l.checkKnobEdges(g)
}

// edges are the functions and operators whose value jumps.
var edges = []string{"step", "rect", "floor", "square_well", "below", "<", "<=", ">", ">=", "==", "!="}

// checkKnobEdges warns of a knob that moves a jump outside the formulas of the fields, which the solver checks itself.
func (l *lowering) checkKnobEdges(g graph) {
	roots := l.roots()
	for _, b := range blocksOf(l.program, "field") {
		formulas := settingsAmong(b, []string{"pulse", "laser", "peak", "mask"})
		roots = slices.DeleteFunc(roots, func(def *ir.Def) bool { return slices.Contains(formulas, def) })
	}
	defs := l.dependencies(g, roots)
	for _, b := range blocksOf(l.program, "knob") {
		dependents, warned := l.program.Dependents(b.Label), false
		delete(dependents, "H0") // below(H0) and the like count its levels
		for _, def := range defs {
			walk(def.Body, func(e ir.Expr) {
				if name := operationOf(e); !warned && slices.Contains(edges, name) && ir.Uses(e, dependents) {
					warned = true
					l.warn(e.Position(), "knob "+b.Label+" stands inside "+name+", which jumps, so the search may have no slope to follow",
						"write a smooth edge such as (1 + tanh((x - edge)/width))/2, or use gauss; hgc sweep can scan a sharp one")
				}
			})
		}
	}
}

// operationOf returns the operator or the built-in function that an expression applies, or "".
func operationOf(e ir.Expr) string {
	switch e := e.(type) {
	case *ir.Binary:
		return e.Op
	case *ir.Call:
		if name, ok := e.Func.(*ir.Name); ok && name.Scope != ir.Global && name.Scope != ir.Parameter {
			return name.Name
		}
	}
	return ""
}

// fixFunctionKnob prepares an override of a knob that is a function. A list fixes the values at
// the knob's points, and then it reports true. Any other value becomes a function.
func (l *lowering) fixFunctionKnob(def *ir.Def) bool {
	blocks := blocksOf(l.program, "knob")
	i := slices.IndexFunc(blocks, func(b *ir.Block) bool { return b.Label == def.Name })
	if i < 0 || blocks[i].Setting("points") == nil || def.Params != nil {
		return false
	}
	b := blocks[i]
	if _, ok := def.Body.(*ir.List); ok {
		for _, name := range []string{"guess", "low", "high"} {
			l.replaced = append(l.replaced, settingsAmong(b, []string{name})...)
			l.overrideSetting(b, &ir.Def{Pos: def.Pos, Name: name, Body: def.Body}, b.Setting(name))
		}
		return true
	}
	if param := l.knobParameter(b, def.Body); mentionsAny(def.Body, []string{param}) || !l.mayBeFunction(def.Body) {
		def.Params = []string{param}
	}
	return false
}

// knobParameter returns the name by which an override's value means the variable of a knob.
func (l *lowering) knobParameter(b *ir.Block, body ir.Expr) string {
	var names []string
	for _, def := range b.Settings {
		names = append(names, def.Params...)
	}
	for _, usual := range []string{"w", "t", "x"} {
		if l.program.Defs[usual] == nil {
			names = append(names, usual)
		}
	}
	if i := slices.IndexFunc(names, func(name string) bool { return mentionsAny(body, []string{name}) }); i >= 0 {
		return names[i]
	}
	return "_"
}
