package eval

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
	"hgc/stdlib"
)

// special calls a function of the library that is more than arithmetic.
func (s *Session) special(pos ir.Pos, name string, args []value) value {
	switch name {
	case "where":
		return s.operate(pos, operation{name: name, op: formula.Where}, args...)
	case "derivative":
		return s.derivative(pos, args[0], args[1])
	case "diag":
		if onGrid := s.diagonalOfOperators(pos, args); onGrid != nil {
			return onGrid
		}
		return s.diag(pos, args)
	case "matrix":
		if onGrid := s.tabulateOperators(pos, args[0], args[1]); onGrid != nil {
			return onGrid
		}
		return s.matrix(pos, args[0], args[1])
	case "dagger":
		return s.dagger(pos, args[0])
	case "commutator":
		for _, v := range args {
			if v.kind() != "an operator" && v.kind() != "a number" {
				failKind(pos, "an argument of commutator", "an operator", v)
			}
		}
		times := binaryOperations["*"]
		return s.operate(pos, binaryOperations["-"], s.operate(pos, times, args[0], args[1]), s.operate(pos, times, args[1], args[0]))
	case "kron":
		return s.kron(pos, args)
	case "projector", "ketbra":
		return s.outer(pos, name, args)
	case "annihilate":
		return s.annihilate(pos, args[0])
	case "eigenstate":
		return s.eigenstate(pos, count(pos, "the index of eigenstate", args[0], 0))
	case "orbital":
		_, amplitudes := s.namedLevel(pos, name, args)
		return newState(amplitudes)
	case "energy":
		if len(args) == 2 {
			return s.namedEnergy(pos, args)
		}
		return s.energy(pos, args[0])
	case "basis":
		return s.basis(pos, args[0])
	case "wave":
		return s.wave(pos, args[0])
	case "table":
		return s.table(pos, args)
	case "transmission":
		return s.transmission(pos, args)
	case "read_matrix":
		return s.readMatrix(pos, args)
	}
	panic("eval: no implementation of " + name)
}

// namedOperator returns an operator of the library.
func (s *Session) namedOperator(pos ir.Pos, name string) value {
	key := "library " + name // a user may have a sigma_x of their own
	if v, ok := s.names.Load(key); ok {
		return v.(value)
	}
	var op operator.Operator
	switch name {
	case "I":
		return &unsized{shape: shape{0}, pos: pos, make: func(_ *Session, form shape) value {
			return &operand{base: &base{size: form.size()}, f: formula.Const(1), polynomial: true, shape: form, pos: pos}
		}}
	case "level":
		h := s.hamiltonian(pos)
		return &operand{base: h.base, f: levelIndex, shape: h.shape, pos: pos}
	case "sigma_x":
		op = &operator.Dense{N: 2, Values: []complex128{0, 1, 1, 0}}
	case "sigma_y":
		op = &operator.Dense{N: 2, Values: []complex128{0, -1i, 1i, 0}}
	case "sigma_z":
		op = &operator.Diagonal{Values: []complex128{1, -1}}
	default:
		op = s.coordinate(pos, name)
	}
	return s.remember(key, operandOf(pos, op))
}

func (s *Session) dagger(pos ir.Pos, v value) value {
	conj := operation{name: "dagger", builtin: stdlib.Lookup("conj")}
	switch {
	case v.kind() == "a number":
		return s.operate(pos, conj, v)
	case isState(v):
		fail(pos, "ketbra(a, b) is |a⟩⟨b|, and projector(a) is |a⟩⟨a|", "dagger does not apply to a state")
	case v.kind() != "an operator":
		failKind(pos, "the argument of dagger", "an operator", v)
	}
	return s.whenSized(pos, false, []value{v}, func(s *Session, args []value) value {
		a := args[0].(*operand)
		switch {
		case a.base.kind != general || !a.polynomial:
			return s.operate(pos, conj, a)
		case a.f == eigenvalue && s.isNormal(pos, a.base):
			return a
		}
		op := s.operatorOf(pos, a)
		s.spendOnAlgebra(pos, elementWork*(storedNumbers(op)+float64(countParts(op)*op.Dim())), "this adjoint")
		return operandOf(pos, operator.Adjoint(op)).withShape(a.shape)
	})
}

// traced calls a function of numbers on variables, and returns what it does to them.
func (s *Session) traced(pos ir.Pos, what string, f *function, variables ...*formula.Node) *formula.Node {
	args := make([]value, len(variables))
	for i, v := range variables {
		args[i] = scalar{v}
	}
	v := s.call(pos, f, args...)
	result, ok := v.(scalar)
	if !ok {
		failKind(pos, what, "a number", v)
	}
	return result.Node
}

// derive differentiates f, and charges for the nodes that this makes.
func (s *Session) derive(pos ir.Pos, f, variable *formula.Node) *formula.Node {
	p, _ := formula.Compile(f)
	s.spend(pos, 8*stepWork*float64(p.Len()))
	slope := formula.Derive(f, variable)
	if slope.Depth() > maxFormulaDepth {
		failNesting(pos, maxFormulaDepth)
	}
	return slope
}

func (s *Session) derivative(pos ir.Pos, of, at value) value {
	f, ok := of.(*function)
	if !ok {
		fail(pos, "define V(x) = …, and write derivative(V, X)",
			"the first argument of derivative must be the name of a function, but is %s", of.kind())
	}
	if at.kind() != "a number" && at.kind() != "an operator" {
		failKind(pos, "the second argument of derivative", "a number or an operator", at)
	}
	variable := formula.Variable()
	slope := s.derive(pos, s.traced(pos, "the value of a function that is differentiated", f, variable), variable)
	return s.operate(pos, operation{name: "derivative", formula: slope, variables: []*formula.Node{variable}}, at)
}
