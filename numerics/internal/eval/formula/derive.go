package formula

// Derivatives are taken symbolically, so they are exact to round-off, nest to any
// order, and need no step whose scale would have to be guessed. The variable is real.
// A jump counts as flat, and abs, min and max have the slope of the side in force.

import (
	"maps"
	"math"

	"hgc/lang/ir"
	"hgc/stdlib"
)

// Derive returns the derivative of f with respect to a variable.
func Derive(f, variable *Node) *Node { return DeriveAlong(f, map[*Node]*Node{variable: Const(1)}) }

// DeriveAlong returns the rate at which f changes, given the rates of its variables.
func DeriveAlong(f *Node, rates map[*Node]*Node) *Node {
	zero, done := Const(0), maps.Clone(rates)
	var derive func(n *Node) *Node
	derive = func(n *Node) *Node {
		if d, ok := done[n]; ok {
			return d
		}
		if n.constant || n.op == leaf {
			return zero
		}
		slopes := make([]*Node, len(n.args))
		flat := true
		for i, a := range n.args {
			slopes[i] = derive(a)
			flat = flat && slopes[i].isZero()
		}
		if done[n] = zero; !flat {
			done[n] = builder(n.pos).slope(n, slopes)
		}
		return done[n]
	}
	return derive(f)
}

// Substitute returns f with each of xs in the place of its variable.
func Substitute(f *Node, variables, xs []*Node) *Node {
	done := map[*Node]*Node{}
	for i, v := range variables {
		done[v] = xs[i]
	}
	var rewrite func(n *Node) *Node
	rewrite = func(n *Node) *Node {
		if m, ok := done[n]; ok {
			return m
		}
		if n.constant || n.op == leaf {
			return n
		}
		m := *n
		m.args = make([]*Node, len(n.args))
		for i, a := range n.args {
			m.args[i] = rewrite(a)
		}
		done[n] = m.fold()
		return &m
	}
	return rewrite(f)
}

func (n *Node) isZero() bool { return n.constant && n.value == 0 }

// A builder makes nodes at one place, and drops terms that are zero.
type builder ir.Pos

func (b builder) op(op Op, args ...*Node) *Node { return Apply(ir.Pos(b), op, args...) }

func (b builder) call(name string, args ...*Node) *Node {
	return Call(ir.Pos(b), stdlib.Lookup(name), args...)
}

func (b builder) plus(x, y *Node) *Node {
	switch {
	case x.isZero():
		return y
	case y.isZero():
		return x
	}
	return b.op(Add, x, y)
}

// times lets 0 win over an infinity: the far side of 1/(1 + exp(x)) is flat.
func (b builder) times(x, y *Node) *Node {
	switch {
	case x.isZero() || (y.constant && y.value == 1):
		return x
	case y.isZero() || (x.constant && x.value == 1):
		return y
	}
	return b.op(chain, x, y)
}

func (b builder) minus(x, y *Node) *Node { return b.plus(x, b.op(Neg, y)) }
func (b builder) square(x *Node) *Node   { return b.op(Mul, x, x) }

// slope returns the derivative of n, given those of its arguments in d.
func (b builder) slope(n *Node, d []*Node) *Node {
	a := n.args
	switch n.op {
	case Add:
		return b.plus(d[0], d[1])
	case Sub:
		return b.minus(d[0], d[1])
	case Neg:
		return b.op(Neg, d[0])
	case Mul, chain:
		return b.plus(b.times(d[0], a[1]), b.times(a[0], d[1]))
	case Div:
		return b.times(b.minus(d[0], b.times(n, d[1])), b.op(Div, Real(1), a[1]))
	case Pow:
		inBase := b.times(b.times(a[1], b.op(Pow, a[0], b.op(Sub, a[1], Real(1)))), d[0])
		return b.plus(inBase, b.times(b.times(n, b.call("log", a[0])), d[1]))
	case Where:
		return b.op(Where, a[0], d[1], d[2])
	case lookup:
		next := *n
		next.order = min(n.order+1, 4)
		return b.times(&next, d[0])
	case builtin:
		return b.builtinSlope(n, d)
	}
	return Const(0)
}

func (b builder) builtinSlope(n *Node, d []*Node) *Node {
	x, one := n.args[0], Real(1)
	var outer *Node
	switch name := n.function.Name; name {
	case "step", "rect", "floor":
		return Const(0)
	case "re", "im", "conj":
		return b.call(name, d[0])
	case "abs":
		return b.times(b.call("re", b.times(b.call("conj", x), d[0])), b.op(Div, one, n))
	case "min", "max":
		slope := d[len(d)-1]
		for i := len(d) - 2; i >= 0; i-- {
			slope = b.op(Where, b.op(Equal, n.args[i], n), d[i], slope)
		}
		return slope
	case "gauss":
		u := b.op(Div, b.op(Sub, x, n.args[1]), n.args[2])
		du := b.op(Div, b.minus(b.minus(d[0], d[1]), b.times(u, d[2])), n.args[2])
		return b.op(Neg, b.times(b.times(n, u), du))
	case "sqrt", "amplitude":
		outer = b.op(Div, Real(0.5), n)
	case "photon":
		outer = b.op(Neg, b.op(Div, n, x))
	case "exp":
		outer = n
	case "log":
		outer = b.op(Div, one, x)
	case "sin":
		outer = b.call("cos", x)
	case "cos":
		outer = b.op(Neg, b.call("sin", x))
	case "tan":
		outer = b.plus(one, b.square(n))
	case "asin":
		outer = b.op(Div, one, b.call("cos", n))
	case "acos":
		outer = b.op(Div, Real(-1), b.call("sin", n))
	case "atan":
		outer = b.op(Div, one, b.plus(one, b.square(x)))
	case "sinh":
		outer = b.call("cosh", x)
	case "cosh":
		outer = b.call("sinh", x)
	case "tanh":
		outer = b.square(b.call("sech", x))
	case "sech":
		outer = b.op(Neg, b.times(n, b.call("tanh", x)))
	case "erf":
		outer = b.times(Real(2/math.SqrtPi), b.call("exp", b.op(Neg, b.square(x))))
	default:
		panic("formula: no derivative of " + name)
	}
	return b.times(outer, d[0])
}
