package formula

import (
	"errors"
	"fmt"
	"slices"

	"hgc/lang/ir"
)

// A Fault is the operation that first made a value infinite or NaN.
type Fault struct {
	Pos           ir.Pos
	Cause, Remedy string
	// Overflow says that the value exists, but is too large for a float64.
	Overflow bool
	// OutsideTable says that a table was read where it has no rows.
	OutsideTable bool
}

// Explain says why the i-th value of Eval is not finite.
func (p *Program) Explain(i int, inputs ...[]complex128) Fault {
	rows := make([]complex128, len(p.steps))
	widest := 0
	values := make(map[*Node]complex128, len(rows))
	for _, s := range p.steps {
		widest = max(widest, len(s.from))
	}
	p.run(rows, make([]complex128, widest), 1, i, 1, inputs)
	for j, s := range p.steps {
		values[s.Node] = rows[j]
	}
	return explain(p.steps[len(rows)-1].Node, values)
}

// Explain says why a constant is not finite.
func (n *Node) Explain() Fault { return explain(n, nil) }

func explain(n *Node, values map[*Node]complex128) Fault {
	for {
		args := make([]complex128, len(n.args))
		for i, a := range n.args {
			if args[i] = a.value; !a.constant {
				args[i] = values[a]
			}
		}
		culprit := slices.IndexFunc(args, isNaN)
		if culprit < 0 {
			culprit = slices.IndexFunc(args, func(z complex128) bool { return !Finite(z) })
		}
		if n.op == Where && culprit >= 0 && !isNaN(args[0]) {
			if culprit = 1; args[0] == 0 {
				culprit = 2
			}
		}
		if culprit < 0 {
			return n.fault(args)
		}
		n = n.args[culprit]
	}
}

// fault describes a node that is not finite although its arguments are.
func (n *Node) fault(args []complex128) Fault {
	const avoid = "leave that point out with where(condition, value, 0), or soften the pole"
	f := Fault{Pos: n.pos}
	if n.op == leaf {
		f.Cause = "a number is infinite"
		return f
	}
	_, err := n.try(args)
	switch {
	case n.op == lookup && err != nil:
		first, last := n.table.Range()
		f.OutsideTable = true
		f.Cause = fmt.Sprintf("the table %q is read at %s, but only runs from %.6g to %.6g (in atomic units)",
			n.table.Name, Format(args[0]), first, last)
		f.Remedy = "extend the table, stay inside it, or give a value beyond it with where(condition, inside, beyond)"
	case errors.Is(err, errUnfit):
		f.Cause = fmt.Sprintf("%s and %s cannot be compared, since complex numbers have no order", Format(args[0]), Format(args[1]))
		f.Remedy = "take re(…) or abs(…)"
	case err != nil:
		f.Cause = err.Error()
	case n.op == Div && args[1] == 0:
		f.Cause, f.Remedy = "this divides by zero", avoid
	case n.op == Pow && args[0] == 0:
		f.Cause, f.Remedy = fmt.Sprintf("this raises 0 to the power %s", Format(args[1])), avoid
	case n.op == builtin && size(args[0]) <= 1:
		f.Cause, f.Remedy = fmt.Sprintf("%s(%s) is infinite", n.function.Name, Format(args[0])), avoid
	case n.op == builtin:
		f.Cause, f.Overflow = fmt.Sprintf("%s(%s) overflows", n.function.Name, Format(args[0])), true
	default:
		f.Cause, f.Overflow = "this overflows", true
	}
	if f.Overflow {
		f.Remedy = "numbers end at 1.8e308: check the signs and units, or cap the value with min(…)"
	}
	return f
}
