package eval

import (
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/stdlib"
)

// A frame is the call whose body is being evaluated.
type frame struct {
	args []value
	// caller is the user's call, if the body is the library's. Errors point to it.
	caller *ir.Pos
}

func (f frame) place(e ir.Expr) ir.Pos {
	if f.caller != nil {
		return *f.caller
	}
	return e.Position()
}

func (s *Session) evaluate(e ir.Expr, f frame) value {
	if s.moving != nil && len(s.directions) == 0 && s.moving.fixed[e] != nil {
		return s.fixedPart(e)
	}
	return s.compute(e, f)
}

func (s *Session) compute(e ir.Expr, f frame) value {
	pos, held := f.place(e), s.held
	if s.nesting == 0 && s.dryRun == nil {
		s.outermost = outermost{e, f, s.algebra}
	}
	s.enter(pos)
	var v value
	switch e := e.(type) {
	case *ir.Number:
		v = scalar{formula.Const(e.Value)}
	case *ir.String:
		v = text{e}
	case *ir.Word:
		v = word(e.Value)
	case *Knob:
		v = e.value()
	case *ir.Declared:
		fail(pos, "", "the name that this %s block declares has no single value", e.Kind)
	case *ir.Name:
		v = s.name(pos, e, f)
	case *ir.Unary:
		v = s.operate(pos, unaryOperations[e.Op], s.evaluate(e.X, f))
	case *ir.Binary:
		v = s.binary(pos, e, f)
	case *ir.Call:
		v = s.callExpression(pos, e, f)
	case *ir.List:
		v = s.linear(pos, s.evaluateAll(e.Items, f), func(items []value) value {
			if onGrid := s.listOnGrid(pos, e, items); onGrid != nil {
				return onGrid
			}
			return s.list(pos, e, items)
		})
	default:
		panic(fmt.Sprintf("eval: unknown expression %T", e))
	}
	s.nesting--
	s.held = held
	if _, named := e.(*ir.Name); !named {
		s.hold(pos, valueBytes(v))
	} else if u, ok := v.(*unsized); ok {
		u.named.Store(true)
	}
	return v
}

func (s *Session) evaluateAll(es []ir.Expr, f frame) []value {
	values := make([]value, len(es))
	for i, e := range es {
		values[i] = s.evaluate(e, f)
	}
	return values
}

func (s *Session) name(pos ir.Pos, n *ir.Name, f frame) value {
	switch n.Scope {
	case ir.Parameter:
		if f.args[n.Index] == nil {
			fail(pos, "differentiate by the parameter, or take the derivative outside this function",
				"a derivative by a coordinate cannot see how the parameter %s depends on it", n.Name)
		}
		return f.args[n.Index]
	case ir.Global:
		return s.globalWithSlopes(pos, n.Name)
	case ir.Model:
		def := s.program.Models[n.Name]
		if len(def.Params) == 0 {
			return s.evaluate(def.Body, frame{caller: &pos})
		}
		return &function{name: n.Name, def: def, library: true}
	}
	switch b := stdlib.Lookup(n.Name); {
	case b.Kind == stdlib.Constant:
		return scalar{formula.Const(b.Value)}
	case b.IsFunction():
		return &function{name: n.Name, builtin: b}
	}
	return s.libraryOperator(pos, n.Name)
}

// global returns the value of a top-level name. Two goroutines may both compute it,
// but both return the one that was stored first, so that a base stays one base.
func (s *Session) global(pos ir.Pos, name string) value {
	if v, ok := s.names.Load(name); ok {
		return v.(value)
	}
	def := s.program.Defs[name]
	if def == nil {
		fail(pos, "", "%s is not defined", name)
	}
	if s.isBeingEvaluated(name) {
		// Lowering has refused every cycle of names, so this one runs through H0's levels.
		s.failCycle(pos)
	}
	if failed, ok := s.broken[name]; ok {
		panic(failed)
	}
	var v value
	failed := s.attempt(func() {
		s.unfinished, s.calls, s.directions = append(s.unfinished, name), 0, nil
		if v = s.definition(def); name == "H0" {
			v = s.asHamiltonian(def.Pos, v)
		} else if a, ok := v.(*operand); ok {
			v = s.precompute(def.Pos, a)
		} else if f, ok := v.(*function); ok && f.spline != nil && f.name == "table" {
			v = &function{name: name, spline: f.spline}
		}
	})
	if failed.err != nil {
		if s.broken == nil {
			s.broken = map[string]failure{}
		}
		s.broken[name] = failed
		panic(failed)
	}
	s.keep(def.Pos, valueBytes(v))
	return s.remember(name, v)
}

func (s *Session) isBeingEvaluated(name string) bool { return slices.Contains(s.unfinished, name) }

func (s *Session) remember(name string, v value) value {
	stored, _ := s.names.LoadOrStore(name, v)
	return stored.(value)
}

func (s *Session) failCycle(pos ir.Pos) {
	fail(pos, "build H0 without level, eigenstate and energy; basis(n) and diag(…) do not need H0",
		"H0 depends on its own levels, which makes a cycle: level, eigenstate and energy all come from H0")
}

// definition returns the value of a top-level definition or a setting.
func (s *Session) definition(def *ir.Def) value {
	if len(def.Params) > 0 {
		return &function{name: def.Name, def: def}
	}
	return s.evaluate(def.Body, frame{})
}

// constantTruth returns the truth of a condition that is a plain number.
func constantTruth(v value) (truth, ok bool) {
	x, ok := v.(scalar)
	if !ok {
		return false, false
	}
	z, ok := x.Constant()
	return z != 0, ok && formula.Finite(z)
}

func (s *Session) binary(pos ir.Pos, e *ir.Binary, f frame) value {
	x := s.evaluate(e.X, f)
	if truth, ok := constantTruth(x); ok && e.Op == "and" && !truth {
		return scalar{formula.Const(0)}
	} else if ok && e.Op == "or" && truth {
		return scalar{formula.Const(1)}
	}
	y := s.evaluate(e.Y, f)
	if e.Op == ">" || e.Op == ">=" {
		x, y = y, x
	}
	return s.operate(pos, binaryOperations[e.Op], x, y)
}

func (s *Session) callExpression(pos ir.Pos, e *ir.Call, f frame) value {
	callee := s.evaluate(e.Func, f)
	g, ok := callee.(*function)
	if !ok {
		what := "this"
		if n, ok := e.Func.(*ir.Name); ok {
			what = n.Name
		}
		fail(pos, "write * to multiply", "%s is %s, not a function, so it takes no argument", what, callee.kind())
	}
	if g.builtin != nil && g.name == "derivative" && len(e.Args) == 2 {
		return s.derivativeCall(pos, e.Args[0], e.Args[1], f)
	}
	if g.builtin == nil || g.name != "where" || len(e.Args) != 3 {
		args := s.evaluateAll(e.Args, f)
		v := s.call(pos, g, args...)
		if g.builtin != nil && (g.name == "matrix" || g.name == "annihilate") {
			s.noteSizeName(e.Args[0], args[0])
		}
		return v
	}
	condition := s.evaluate(e.Args[0], f)
	switch truth, ok := constantTruth(condition); {
	case ok && truth:
		return s.evaluate(e.Args[1], f)
	case ok:
		return s.evaluate(e.Args[2], f)
	}
	return s.call(pos, g, condition, s.evaluate(e.Args[1], f), s.evaluate(e.Args[2], f))
}

func (s *Session) call(pos ir.Pos, g *function, args ...value) value {
	least, most := 1, 1
	switch {
	case g.def != nil:
		least, most = len(g.def.Params), len(g.def.Params)
	case g.builtin != nil:
		least, most = g.builtin.MinArgs, g.builtin.MaxArgs
	}
	if len(args) < least || len(args) > most {
		noun := "arguments"
		if least == 1 {
			noun = "argument"
		}
		fail(pos, "", "%s takes %d %s, but is given %d here", g.name, least, noun, len(args))
	}
	switch {
	case g.spline != nil:
		return s.operate(pos, operation{name: g.name, spline: g.spline}, args...)
	case g.def == nil && g.builtin.Kind == stdlib.Scalar:
		return s.operate(pos, operation{name: g.name, builtin: g.builtin}, args...)
	case g.def == nil:
		s.enter(pos)
		v := s.specialOfDuals(pos, g.name, args)
		s.nesting--
		return v
	}
	f := frame{args: args}
	if g.library {
		caller := pos
		f.caller = &caller
	}
	s.calls++
	v := s.evaluate(g.def.Body, f)
	s.calls--
	return v
}
