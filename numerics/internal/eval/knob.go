package eval

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
)

// A Knob is an expression that can take the place of a knob's declaration.
type Knob struct {
	ir.Pos
	Name string
	*formula.Knob
}

func (k *Knob) value() value {
	if k.Table != nil {
		return &function{name: k.Name, spline: k.Table}
	}
	return scalar{k.Variable}
}

// SetKnob gives a declared name its value. It must precede any evaluation that uses the name.
func (e *Evaluator) SetKnob(name string, k *formula.Knob) {
	e.names.Store(name, (&Knob{Name: name, Knob: k}).value())
}

// WithoutKnobs returns an Evaluator in which no knob has been set.
func (e *Evaluator) WithoutKnobs() *Evaluator {
	var names []string
	for _, block := range e.program.Blocks {
		if block.Kind == "knob" {
			names = append(names, block.Label)
		}
	}
	if names == nil {
		return e
	}
	return e.For(e.program, e.program.Dependents(names...))
}

// Formula returns a setting that is a number or a function, with x as its argument. It may
// hold knobs, and be complex. With a nil x, the setting must be a number.
func (s *Session) Formula(def *ir.Def, what string, x *formula.Node) (*formula.Node, error) {
	return guard(s, func() *formula.Node {
		v := s.valueOf(def)
		if f, ok := v.(*function); ok && x != nil {
			v = s.call(def.Pos, f, scalar{x})
		}
		n, ok := v.(scalar)
		if !ok {
			failKind(def.Pos, "the value of "+what, "a number", v)
		}
		return n.Node
	})
}

// Family lays out a formula of x and the knobs, and charges so many uses of it.
func (s *Session) Family(pos ir.Pos, root, x *formula.Node, knobs []*formula.Knob, uses int) (*formula.Family, error) {
	return guard(s, func() *formula.Family {
		f, closed := formula.NewFamily(root, x, knobs)
		if !closed {
			failVarying(pos, "a field")
		}
		s.spend(pos, float64(uses)*(f.Cost()+elementWork))
		return f
	})
}

// WhyNotFinite explains why a program of one variable has no finite value at x.
func WhyNotFinite(p *formula.Program, x float64, pos ir.Pos, context string) ir.Diagnostic {
	return faultError(p.Explain(0, []complex128{complex(x, 0)}), pos, context)
}
