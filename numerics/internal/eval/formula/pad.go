package formula

import "slices"

// A Reading is a place where an expression reads a file's table.
type Reading struct {
	*Node
	// Amplitude says that the table is a factor of the expression or of one of its terms, so that a
	// 0 in it means "nothing here". In a phase or an exponent it does not.
	Amplitude bool
}

func (n *Node) readsFile() bool { return n.op == lookup && n.table.knob == nil }

// Readings lists those of an expression.
func Readings(f *Node) (readings []Reading) {
	p, _ := Compile(f)
	inner := make([]bool, p.Len()) // a step is used other than as an amplitude
	for i, s := range slices.Backward(p.steps) {
		if s.readsFile() {
			readings = append(readings, Reading{s.Node, !inner[i]})
		}
		for k, from := range s.from {
			inner[from] = inner[from] || inner[i] || !s.passesAmplitude(k)
		}
	}
	return readings
}

// passesAmplitude reports whether the k-th argument is an amplitude if the node is one.
func (n *Node) passesAmplitude(k int) bool {
	switch n.op {
	case Mul, Neg:
		return true
	case Add, Sub:
		return !n.args[1-k].constant || n.op == Sub && k == 0 // less a background
	case Div, Pow:
		return k == 0
	case Where:
		return k > 0
	}
	return slices.Contains([]string{"sqrt", "abs", "re", "im", "conj", "max", "min"}, n.name())
}

// Padded returns f with each table taken as 0 outside its rows, but for one reading, which may be nil.
func Padded(f, except *Node) *Node {
	p, _ := Compile(f)
	nodes := make([]*Node, p.Len())
	for i, s := range p.steps {
		if nodes[i] = s.Node; s.from == nil {
			continue
		}
		n := *s.Node
		n.args = make([]*Node, len(s.from))
		for k, from := range s.from {
			n.args[k] = nodes[from]
		}
		if nodes[i] = &n; n.readsFile() && s.Node != except {
			b := builder(n.pos)
			first, last := n.table.Range()
			nodes[i] = b.op(Where, b.call("rect", n.args[0], Real(first), Real(last)), &n, Real(0))
		}
	}
	return nodes[len(nodes)-1]
}
