package formula

// The gradient of a function by its knobs comes from one sweep backwards over its
// expression, so that many knobs cost about what one does. Each operation contributes its
// partial derivatives, which are expressions too. With λ the weight of a node n, the sum
// that is differentiated changes by Re(λ dn).

import (
	"math/cmplx"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/spline"
)

// A Knob is a real number, or a spline through some, whose values are given later.
type Knob struct {
	// Variable stands for the number. For a spline it marks the places where that is read.
	Variable *Node
	Table    *Table // nil for a number
	// First and Count place its values in the list of all knobs' values.
	First, Count int
}

// NumberKnob returns the knob whose value has that index.
func NumberKnob(index int) *Knob { return &Knob{Variable: Variable(), First: index, Count: 1} }

// SplineKnob returns a natural spline through count values from lo to hi, which is straight outside.
func SplineKnob(name string, first, count int, lo, hi float64) *Knob {
	k := &Knob{Variable: Variable(), First: first, Count: count}
	k.Table = &Table{Name: name, Spline: spline.Natural(lo, hi, make([]float64, count)), knob: k}
	return k
}

// At returns a knob that is held at some values, so that it is no variable.
func (k *Knob) At(values []float64) *Knob {
	held := &Knob{Variable: Real(values[0])}
	if k.Table != nil {
		lo, hi := k.Table.Range()
		held.Table = &Table{Name: k.Table.Name, Spline: spline.Natural(lo, hi, values), knob: held}
	}
	return held
}

func (k *Knob) lookup(pos ir.Pos, x *Node) *Node {
	b := builder(pos)
	lo, hi := k.Table.Range()
	inside := b.call("min", b.call("max", x, Real(lo)), Real(hi))
	read := func(order uint8) *Node {
		return (&Node{op: lookup, order: order, pos: pos, args: []*Node{inside, k.Variable}, table: k.Table}).fold()
	}
	return b.op(Add, read(0), b.op(chain, read(1), b.op(Sub, x, inside)))
}

// A Family is a complex function of one real variable and some knobs. Goroutines may share it.
type Family struct {
	root, x *Node
	knobs   []*Knob // those that it holds
	// program has the steps of root, and then those of the partial derivatives.
	program     *Program
	result      int
	onX, onKnob []bool // what each step depends on
	edges       []edge // from the result down
}

// An edge carries a weight from a step to one of its arguments.
type edge struct {
	step, arg int
	partial   int // the step that holds ∂step/∂arg, or −1 for a reading of a spline
	// An operation without a complex derivative passes on the real part of the weight, or its conjugate.
	realPart, conjugate bool
}

// NewFamily lays out an expression in x and the knobs. It reports false if that holds any other variable.
func NewFamily(root, x *Node, knobs []*Knob) (*Family, bool) {
	f := &Family{root: root, x: x}
	plain, _ := Compile(root)
	variables := []*Node{x}
	held := map[*Node]bool{}
	for _, s := range plain.steps {
		held[s.Node] = true
	}
	for _, k := range knobs {
		if held[k.Variable] {
			f.knobs, variables = append(f.knobs, k), append(variables, k.Variable)
		}
	}
	plain, closed := Compile(root, variables...)
	f.result = plain.Len() - 1
	f.classify(plain)
	all := &Node{op: Where, args: []*Node{root}} // only holds the roots together
	live := make([]bool, plain.Len())
	live[f.result] = true
	for i, s := range slices.Backward(plain.steps) {
		for k, from := range s.from {
			e := edge{step: i, arg: from, partial: -1}
			if !live[i] || !f.onKnob[from] {
				continue
			}
			if s.op != lookup || k == 0 {
				partial := s.partial(k, &e)
				if partial.isZero() {
					continue
				}
				e.partial, all.args = len(all.args), append(all.args, partial)
			}
			f.edges, live[from] = append(f.edges, e), true
		}
	}
	f.program, _ = Compile(all, variables...)
	last := f.program.Len() - 1
	for i, e := range f.edges {
		if e.partial >= 0 {
			f.edges[i].partial = f.program.steps[last].from[e.partial]
		}
	}
	f.program.steps = f.program.steps[:last]
	f.classify(f.program)
	return f, closed
}

func (f *Family) classify(p *Program) {
	f.onX, f.onKnob = make([]bool, p.Len()), make([]bool, p.Len())
	for i, s := range p.steps {
		f.onX[i], f.onKnob[i] = s.input == 0, s.input > 0
		for _, from := range s.from {
			f.onX[i], f.onKnob[i] = f.onX[i] || f.onX[from], f.onKnob[i] || f.onKnob[from]
		}
	}
}

// partial returns the derivative of n by its k-th argument, and tells the edge how to use it.
func (n *Node) partial(k int, e *edge) *Node {
	b := builder(n.pos)
	switch n.name() {
	case "re":
		e.realPart = true
		return Real(1)
	case "im":
		e.realPart = true
		return Const(-1i)
	case "conj":
		e.conjugate = true
		return Real(1)
	case "abs":
		e.realPart = true
		return b.times(b.call("conj", n.args[0]), b.op(Div, Real(1), n))
	}
	if n.op == Where && k == 0 {
		return Const(0)
	}
	rates := slices.Repeat([]*Node{Const(0)}, len(n.args))
	rates[k] = Real(1)
	return b.slope(n, rates)
}

// Cost estimates the work of one value with its gradient, as Program.Cost does.
func (f *Family) Cost() float64 { return f.program.Cost() + 4*float64(len(f.edges)) }

// Knobs lists the knobs that the expression holds.
func (f *Family) Knobs() []*Knob { return f.knobs }

// Follows reports whether the function has a slope by a knob. It has none if the knob only decides where it jumps.
func (f *Family) Follows(k *Knob) bool {
	return f.root == k.Variable || slices.ContainsFunc(f.edges, func(e edge) bool { return f.program.steps[e.arg].Node == k.Variable })
}

// A Member is a family's function at some values of the knobs.
type Member struct {
	*Program // of the one variable
	family   *Family
	values   []float64
	tables   map[*Table]*Table
}

// At returns the function for the values of all knobs.
func (f *Family) At(values []float64) *Member {
	m := &Member{family: f, values: values, tables: map[*Table]*Table{}}
	for _, k := range f.knobs {
		if k.Table != nil {
			lo, hi := k.Table.Range()
			m.tables[k.Table] = &Table{Name: k.Table.Name, Spline: spline.Natural(lo, hi, values[k.First:][:k.Count])}
		}
	}
	nodes := make([]*Node, f.result+1)
	for i, s := range f.program.steps[:len(nodes)] {
		if nodes[i] = s.Node; !f.onKnob[i] {
			continue
		}
		if nodes[i] = m.bind(s); !nodes[i].constant {
			nodes[i].args = make([]*Node, len(s.from))
			for k, from := range s.from {
				nodes[i].args[k] = nodes[from]
			}
			nodes[i].fold()
		}
	}
	m.Program, _ = Compile(nodes[f.result], f.x)
	return m
}

// bind returns a copy of a step's node, with the knobs' values in it.
func (m *Member) bind(s step) *Node {
	if s.input > 0 {
		return Real(m.values[m.family.knobs[s.input-1].First])
	}
	n := *s.Node
	if table := m.tables[n.table]; table != nil {
		n.table = table
	}
	return &n
}

// whole returns the family's program at the member's values, with what does not depend on x computed.
func (m *Member) whole() (p *Program, args []complex128) {
	f := m.family
	p = &Program{steps: slices.Clone(f.program.steps)}
	for i, s := range p.steps {
		args = append(args, make([]complex128, max(0, len(s.from)-len(args)))...)
		if !f.onKnob[i] {
			continue
		}
		n := m.bind(s)
		if p.steps[i].Node = n; f.onX[i] || n.constant {
			continue
		}
		for k, from := range s.from {
			args[k] = p.steps[from].value
		}
		p.steps[i].Node = Const(n.compute(args[:len(s.from)]))
	}
	return p, args
}

// PullBack adds to gradient the derivative, by the knobs' values, of Re Σ weights[j] f(x[j]).
func (m *Member) PullBack(gradient []float64, x, weights []complex128) {
	f := m.family
	if len(f.knobs) == 0 || len(x) == 0 {
		return
	}
	p, args := m.whole()
	block := max(1, min(len(x), 128, 1<<15/p.Len()))
	buffer := scratch.Get().(*[]complex128)
	defer scratch.Put(buffer)
	need := (p.Len() + f.result + 1) * block
	*buffer = slices.Grow((*buffer)[:0], need)[:need]
	rows, sums := (*buffer)[:p.Len()*block], (*buffer)[p.Len()*block:]
	splines := make([]*spline.Adjoint, len(f.knobs))
	for i, k := range f.knobs {
		if k.Table != nil {
			lo, hi := k.Table.Range()
			splines[i] = spline.NewAdjoint(lo, hi, k.Count)
		}
	}
	for start := 0; start < len(x); start += block {
		count := min(block, len(x)-start)
		p.run(rows, args, block, start, count, [][]complex128{x})
		clear(sums)
		copy(sums[f.result*block:], weights[start:start+count])
		for _, e := range f.edges {
			weight := sums[e.step*block:][:count]
			if e.partial >= 0 {
				e.carry(sums[e.arg*block:], weight, rows[e.partial*block:])
				continue
			}
			s, sum := f.program.steps[e.step], splines[p.steps[e.arg].input-1]
			for j, at := range rows[s.from[0]*block:][:count] {
				if real(weight[j]) != 0 {
					sum.Add(real(at), int(s.order), real(weight[j]))
				}
			}
		}
		for i, s := range p.steps[:f.result+1] {
			if s.input > 0 {
				for _, weight := range sums[i*block:][:count] {
					gradient[f.knobs[s.input-1].First] += real(weight)
				}
			}
		}
	}
	for i, sum := range splines {
		if sum != nil {
			sum.AddTo(gradient[f.knobs[i].First:])
		}
	}
}

// carry adds weight times partial to sum. A zero wins over an infinity, and over the NaN of an unused branch.
func (e edge) carry(sum, weight, partial []complex128) {
	for j, w := range weight {
		if e.realPart {
			w = complex(real(w), 0)
		} else if e.conjugate {
			w = cmplx.Conj(w)
		}
		if w != 0 && partial[j] != 0 {
			sum[j] += multiply(w, partial[j])
		}
	}
}
