package eval

import (
	"slices"
	"sync"
	"sync/atomic"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// The variables of a function of a general base: an eigenvalue and, for H0, its index.
var eigenvalue, levelIndex = formula.Variable(), formula.Variable()

// An operand is the function f of a base.
type operand struct {
	base *base
	f    *formula.Node
	// polynomial says that sums and products of the base give f, so that the base need
	// not be diagonalized, nor be Hermitian.
	polynomial bool
	shape      shape
	pos        ir.Pos // of the last operation

	computed atomic.Pointer[operator.Operator]
}

type baseKind int

const (
	identity baseKind = iota // f is a number, times I
	position                 // f is made of data, one value for each basis state
	momentum                 // f is made of data, one value for each wave number
	general                  // f is a function of eigenvalue and levelIndex
)

// A base is what an operand is a function of. All diagonal operators of one size have
// the same base, as have all functions of P.
type base struct {
	kind     baseKind
	size     int
	op       operator.Operator  // of a general base
	momentum *operator.Momentum // any function of a momentum base
	// hamiltonian says that the base is H0.
	hamiltonian bool

	mutex     sync.Mutex
	hermitian *bool
	systems   map[int]*eigen.System // by the number of levels
	reported  map[reportedLevel]bool

	separation sync.Once
	separated  Eigenproblem // or nil
}

// operandOf makes an operand of an operator.
func operandOf(pos ir.Pos, a operator.Operator) *operand {
	n := a.Dim()
	if d, ok := a.(*operator.Dense); ok {
		a = operator.Compact(d)
	}
	w := &operand{base: &base{size: n}, polynomial: true, shape: shape{n}, pos: pos}
	if c, ok := operator.Scalar(a); ok {
		w.f = formula.Const(c)
	} else if d, ok := a.(*operator.Diagonal); ok {
		w.base.kind, w.f = position, formula.Data(d.Values)
	} else if m, ok := a.(*operator.Momentum); ok {
		w.base.kind, w.base.momentum, w.f = momentum, m, formula.Data(m.Values)
	} else {
		w.base.kind, w.base.op, w.f = general, a, eigenvalue
	}
	if !operator.HasVector(a) { // which operatorOf must refuse
		w.computed.Store(&a)
	}
	return w
}

// withShape sets the shape of an operand that is not shared yet.
func (a *operand) withShape(form shape) *operand {
	a.shape = form
	return a
}

// commonBase returns the base of which all the operands among args are functions.
func commonBase(args []value) (*base, bool) {
	var b *base
	for _, v := range args {
		a, ok := v.(*operand)
		switch {
		case !ok:
		case b == nil || b.kind == identity:
			b = a.base
		case a.base.kind == identity:
		case a.base.kind != b.kind || b.kind == general && a.base != b:
			return nil, false
		}
	}
	return b, true
}

// isNormal reports whether any scalar function applies to the base.
func (s *Session) isNormal(pos ir.Pos, b *base) bool {
	if b.kind != general {
		return true
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.hermitian == nil {
		hermitian := s.isHermitian(pos, b.op)
		b.hermitian = &hermitian
	}
	return *b.hermitian
}

func (s *Session) isHermitian(pos ir.Pos, a operator.Operator) bool {
	s.spendOnAlgebra(pos, 4*operator.Cost(a)+40*storedNumbers(a), "checking this operator")
	if !operator.IsFinite(a) {
		fail(pos, "check the sizes of its terms", "this operator is not finite: its elements overflow")
	}
	return operator.IsHermitian(a)
}

// rebase returns a as a function of itself, or, if it is anti-Hermitian, of itself over i.
func (s *Session) rebase(pos ir.Pos, a *operand) *operand {
	op := s.operatorOf(pos, a)
	w := operandOf(pos, op)
	if s.isNormal(pos, w.base) {
		return w
	}
	turned := operandOf(pos, s.scale(pos, -1i, op))
	f := formula.Apply(pos, formula.Mul, formula.Const(1i), turned.f)
	return &operand{base: turned.base, f: f, polynomial: true, shape: a.shape, pos: pos}
}

// precompute computes a named diagonal operator once, for all its uses. If it is not
// finite it stays a formula, since a later where(…) may leave those points out.
func (s *Session) precompute(pos ir.Pos, a *operand) *operand {
	if a.base.kind != position && a.base.kind != momentum || a.f.Values() != nil {
		return a
	}
	values := s.sample(pos, s.compile(pos, a.f), a.base.size)
	if slices.ContainsFunc(values, notFinite) {
		return a
	}
	return &operand{base: a.base, f: formula.Data(values), shape: a.shape, pos: a.pos}
}

func notFinite(z complex128) bool { return !formula.Finite(z) }

func (s *Session) compile(pos ir.Pos, f *formula.Node, variables ...*formula.Node) *formula.Program {
	p, closed := formula.Compile(f, variables...)
	s.spend(pos, 200*float64(p.Len()))
	if !closed {
		failVarying(pos, "this")
	}
	return p
}

func (s *Session) sample(pos ir.Pos, p *formula.Program, n int, inputs ...[]complex128) []complex128 {
	s.spend(pos, float64(n)*(p.Cost()+elementWork))
	values := make([]complex128, n)
	p.Eval(values, inputs...)
	return values
}

// sampleFinite is sample for an operator's eigenvalues. at describes the i-th of them.
func (s *Session) sampleFinite(pos ir.Pos, p *formula.Program, n int, at func(i int) string, inputs ...[]complex128) []complex128 {
	values := s.sample(pos, p, n, inputs...)
	if i := slices.IndexFunc(values, notFinite); i >= 0 {
		failAt(p.Explain(i, inputs...), pos, "the result is not finite at "+at(i))
	}
	return values
}

// operatorOf returns the operator that an operand stands for.
func (s *Session) operatorOf(pos ir.Pos, a *operand) operator.Operator {
	if op := a.computed.Load(); op != nil {
		return *op
	}
	var op operator.Operator
	n := a.base.size
	switch _, constant := a.f.Constant(); {
	case constant:
		s.spend(pos, elementWork*float64(n))
		op = operator.Constant(n, number(pos, "the operator", scalar{a.f}))
	case a.base.kind == momentum:
		op = a.base.momentum.With(s.sampleFinite(pos, s.compile(pos, a.f), n, s.space.Momentum))
	case a.base.kind != general:
		at := func(i int) string { return s.DescribePoint(n, i) }
		op = &operator.Diagonal{Values: s.sampleFinite(pos, s.compile(pos, a.f), n, at)}
	case operator.HasVector(a.base.op):
		op = s.ofVector(pos, a)
	case a.polynomial:
		held := s.held
		op = s.expand(a.pos, a.f, a.base.op, map[*formula.Node]operator.Operator{})
		s.held = held
	case s.moving != nil:
		op = s.spectralAtTime(a.pos, a.base, a.f)
	default:
		op = s.spectral(a.pos, a.base, a.f)
	}
	a.computed.Store(&op)
	return op
}

// expand computes a polynomial f of the operator x by sums and products.
func (s *Session) expand(pos ir.Pos, f *formula.Node, x operator.Operator, done map[*formula.Node]operator.Operator) operator.Operator {
	if f == eigenvalue {
		return x
	}
	if op, ok := done[f]; ok {
		return op
	}
	s.spend(pos, stepWork)
	args := f.Args()
	arg := func(i int) operator.Operator { return s.expand(pos, args[i], x, done) }
	factor := func(n *formula.Node) complex128 { return number(pos, "the operator", scalar{n}) }
	var op operator.Operator
	switch _, constant := f.Constant(); {
	case constant:
		s.spend(pos, elementWork*float64(x.Dim()))
		op = operator.Constant(x.Dim(), factor(f))
	case f.Op() == formula.Add:
		op = s.add(pos, arg(0), arg(1))
	case f.Op() == formula.Sub:
		op = s.add(pos, arg(0), s.scale(pos, -1, arg(1)))
	case f.Op() == formula.Neg:
		op = s.scale(pos, -1, arg(0))
	case f.Op() == formula.Mul:
		op = s.multiply(pos, arg(0), arg(1))
	case f.Op() == formula.Div:
		op = s.scale(pos, factor(formula.Apply(pos, formula.Div, formula.Const(1), args[1])), arg(0))
	default:
		op = s.power(pos, arg(0), int(real(factor(args[1]))))
	}
	s.hold(pos, operatorBytes(op))
	done[f] = op
	return op
}

func (s *Session) power(pos ir.Pos, a operator.Operator, k int) operator.Operator {
	switch {
	case k == 0:
		return operator.Identity(a.Dim())
	case k == 1:
		return a
	case k%2 == 1:
		return s.multiply(pos, s.power(pos, a, k-1), a)
	}
	half := s.power(pos, a, k/2)
	return s.multiply(pos, half, half)
}
