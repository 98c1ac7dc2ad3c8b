package eval

import (
	"fmt"
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
	"hgc/stdlib"
)

// An operation is anything that takes numbers to a number: a sign, a scalar function
// of the library, a table, or a derivative.
type operation struct {
	name    string
	op      formula.Op
	builtin *stdlib.Builtin
	spline  *formula.Table
	// formula is a function of the variables.
	formula   *formula.Node
	variables []*formula.Node
}

var (
	unaryOperations = map[string]operation{"-": {name: "-", op: formula.Neg}, "not": {name: "not", op: formula.Not}}

	binaryOperations = func() map[string]operation {
		operations := map[string]operation{}
		for name, op := range map[string]formula.Op{
			"+": formula.Add, "-": formula.Sub, "*": formula.Mul, "/": formula.Div, "^": formula.Pow,
			"<": formula.Less, ">": formula.Less, "<=": formula.LessEqual, ">=": formula.LessEqual, // operands swapped
			"==": formula.Equal, "!=": formula.NotEqual, "and": formula.And, "or": formula.Or,
		} {
			operations[name] = operation{name: name, op: op}
		}
		return operations
	}()
)

func (o operation) node(pos ir.Pos, args []*formula.Node) *formula.Node {
	var n *formula.Node
	switch {
	case o.builtin != nil:
		n = formula.Call(pos, o.builtin, args...)
	case o.spline != nil:
		n = formula.Lookup(pos, o.spline, args[0])
	case o.formula != nil:
		n = formula.Substitute(o.formula, o.variables, args)
	default:
		n = formula.Apply(pos, o.op, args...)
	}
	if n.Depth() > maxFormulaDepth {
		failNesting(pos, maxFormulaDepth)
	}
	return n
}

// operate applies an operation to numbers, states or operators.
func (s *Session) operate(pos ir.Pos, o operation, args ...value) value {
	if values, slopes, tag := splitAll(args); tag > 0 {
		return s.operateOnDuals(pos, o, values, slopes, tag)
	}
	nodes := make([]*formula.Node, len(args))
	scalars, states := 0, 0
	for i, v := range args {
		switch v := v.(type) {
		case scalar:
			nodes[i] = v.Node
			scalars++
		case *state, *operand, *unsized:
			if isState(v) {
				states++
			}
		case *function:
			fail(pos, fmt.Sprintf("give it its argument, as in %s(X) or %[1]s(w)", v.name),
				"%s is a function, so %s cannot take it", v.name, o.name)
		default:
			fail(pos, "", "%s needs numbers or operators, but is given %s", o.name, v.kind())
		}
	}
	switch {
	case scalars == len(args):
		return scalar{o.node(pos, nodes)}
	case states > 0:
		checkStateOperation(pos, o, args)
		return s.whenSized(pos, true, args, func(s *Session, args []value) value { return s.onStates(pos, o, args) })
	}
	return s.whenSized(pos, false, args, func(s *Session, args []value) value { return s.onOperators(pos, o, args) })
}

// onOperators applies an operation to numbers and operators of one size.
func (s *Session) onOperators(pos ir.Pos, o operation, args []value) value {
	form := commonShape(pos, args)
	b, ok := commonBase(args)
	polynomial := isPolynomial(o, args)
	if !ok && len(args) == 2 && formula.Add <= o.op && o.op <= formula.Div {
		return s.algebraOf(pos, o.op, args[0].(*operand), args[1].(*operand)).withShape(form)
	}
	if !ok || !polynomial && !s.isNormal(pos, b) {
		// The operands may still turn out to be diagonal together, or Hermitian.
		args = slices.Clone(args)
		rebased := map[*operand]*operand{}
		for i, v := range args {
			if a, isOperand := v.(*operand); isOperand {
				if rebased[a] == nil {
					rebased[a] = s.rebase(pos, a)
				}
				args[i] = rebased[a]
			}
		}
		if b, ok = commonBase(args); !ok {
			fail(pos, "apply it to functions of X alone, of P alone, or of H0 and level, and multiply the results",
				"%s needs functions of one and the same operator, since it acts on eigenvalues", o.name)
		}
		if !s.isNormal(pos, b) {
			fail(pos, "", "%s acts on an operator through its eigenvalues, so the operator must be Hermitian, and this one is not", o.name)
		}
	}
	nodes := make([]*formula.Node, len(args))
	for i, v := range args {
		if a, ok := v.(*operand); ok {
			nodes[i] = a.f
			polynomial = polynomial && a.polynomial
		} else {
			nodes[i] = v.(scalar).Node
		}
	}
	f := o.node(pos, nodes)
	_, constant := f.Constant()
	return &operand{base: b, f: f, polynomial: polynomial || constant, shape: form, pos: pos}
}

// isPolynomial reports whether sums and products of the operands give the result.
func isPolynomial(o operation, args []value) bool {
	var last complex128
	lastIsNumber := false
	for _, v := range args {
		if x, ok := v.(scalar); ok {
			if last, lastIsNumber = x.Constant(); !lastIsNumber {
				return false
			}
		} else {
			last, lastIsNumber = v.(*operand).f.Constant()
		}
	}
	switch o.op {
	case formula.Add, formula.Sub, formula.Mul, formula.Neg:
		return true
	case formula.Div:
		return lastIsNumber
	case formula.Pow:
		k := real(last)
		return lastIsNumber && imag(last) == 0 && k == math.Trunc(k) && 0 <= k && k <= math.MaxInt32
	}
	return false
}

// algebraOf adds, subtracts, multiplies or divides operators of different bases.
// A/B is A times the inverse of B.
func (s *Session) algebraOf(pos ir.Pos, op formula.Op, x, y *operand) *operand {
	if op == formula.Div {
		y = s.onOperators(pos, binaryOperations["/"], []value{scalar{formula.Const(1)}, y}).(*operand)
	}
	a, b := s.operatorOf(pos, x), s.operatorOf(pos, y)
	switch op {
	case formula.Add:
		return operandOf(pos, s.add(pos, a, b))
	case formula.Sub:
		return operandOf(pos, s.add(pos, a, s.scale(pos, -1, b)))
	}
	return operandOf(pos, s.multiply(pos, a, b))
}

// storedNumbers estimates the numbers that a holds at its top level, which a sum or a multiple copies.
func storedNumbers(a operator.Operator) float64 {
	count := 0
	for _, term := range operator.Terms(a) {
		c := operator.ContentsOf(term)
		if len(c.Parts) > 0 {
			count += a.Dim()
			continue
		}
		for _, values := range c.Numbers {
			count += len(values)
		}
	}
	return float64(count)
}

func (s *Session) scale(pos ir.Pos, c complex128, a operator.Operator) operator.Operator {
	s.spendOnAlgebra(pos, elementWork*storedNumbers(a), "this product")
	return operator.Scale(c, a)
}

func (s *Session) add(pos ir.Pos, a, b operator.Operator) operator.Operator {
	s.spendOnAlgebra(pos, elementWork*(storedNumbers(a)+storedNumbers(b)), "this sum")
	return s.limitGrowth(pos, operator.Add(a, b))
}

func (s *Session) multiply(pos ir.Pos, a, b operator.Operator) operator.Operator {
	s.allowBandProduct(pos, a, b)
	// A matrix, or an operator of low rank, has the other factor applied to each of its columns.
	copying := elementWork * (storedNumbers(a) + storedNumbers(b))
	work := copying
	for _, pair := range [][2]operator.Operator{{a, b}, {b, a}} {
		switch x := pair[0].(type) {
		case *operator.Dense:
			work = max(work, 2*float64(x.N)*operator.Cost(pair[1]))
		case *operator.LowRank:
			work = max(work, 2*float64(len(x.Kets))*operator.Cost(pair[1]))
		}
	}
	placeholder := s.placeholder(a, b, work)
	if s.spendOnAlgebra(pos, work, "this matrix product"); placeholder != nil {
		return placeholder
	}
	s.checkByDryRun()
	product := s.reuse(work-copying, func() key { return operator.FingerprintOf(0, a, b) }, func() operator.Operator { return operator.Mul(a, b) })
	return s.limitGrowth(pos, product)
}
