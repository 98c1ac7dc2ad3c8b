package formula

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"
)

// A Program is an expression laid out for evaluation. Goroutines may share it.
type Program struct {
	steps []step // each after its arguments; the last is the result
}

type step struct {
	*Node
	from  []int // the steps that give the arguments
	input int   // which variable this is, or -1
}

// Compile lays out an expression in the given variables. It reports false if the
// expression holds any other.
func Compile(root *Node, variables ...*Node) (*Program, bool) {
	p := new(Program)
	index := map[*Node]int{}
	closed := true
	var visit func(n *Node) int
	visit = func(n *Node) int {
		if i, ok := index[n]; ok {
			return i
		}
		s := step{Node: n, input: -1}
		switch {
		case n.constant || n.data != nil:
		case n.op == leaf:
			s.input = slices.Index(variables, n)
			closed = closed && s.input >= 0
		default:
			s.from = make([]int, len(n.args))
			for i, a := range n.args {
				s.from[i] = visit(a)
			}
		}
		index[n] = len(p.steps)
		p.steps = append(p.steps, s)
		return len(p.steps) - 1
	}
	visit(root)
	return p, closed
}

// Len is the number of distinct operations, constants and variables.
func (p *Program) Len() int { return len(p.steps) }

// Cost estimates the work of one value, in units of about a nanosecond.
func (p *Program) Cost() float64 {
	cost := 0.0
	for _, s := range p.steps {
		switch {
		case s.from == nil:
			cost += 0.5
		case s.op <= Div:
			cost += 2
		case s.op == builtin || s.op == lookup || s.op == Pow:
			cost += 20 + 5*float64(len(s.from))
		default:
			cost += 12
		}
	}
	return cost
}

// Uses reports whether the expression holds the variable.
func (p *Program) Uses(variable *Node) bool {
	return slices.ContainsFunc(p.steps, func(s step) bool { return s.Node == variable })
}

// Jumps reports whether the expression holds an operation whose value can jump.
func (p *Program) Jumps() bool {
	return slices.ContainsFunc(p.steps, func(s step) bool {
		if s.constant || s.op != builtin {
			return !s.constant && Not <= s.op && s.op <= Where
		}
		return s.function.Name == "step" || s.function.Name == "rect" || s.function.Name == "floor"
	})
}

// Signature returns a text that two programs share only if they are the same function
// of their variables. It is for programs without data.
func (p *Program) Signature() string {
	var b []byte
	for _, s := range p.steps {
		b = append(b, byte(s.op), s.order, byte(s.input))
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(real(s.value)))
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(imag(s.value)))
		b = binary.AppendUvarint(b, uint64(len(s.from)))
		for _, from := range s.from {
			b = binary.AppendUvarint(b, uint64(from))
		}
		if s.function != nil || s.table != nil {
			b = fmt.Appendf(b, "%p %p;", s.function, s.table)
		}
	}
	return string(b)
}

var scratch = sync.Pool{New: func() any { return new([]complex128) }}

// Eval sets dst[i] to the value for the i-th entries of the inputs, of which there is
// one for each variable, and of the data.
func (p *Program) Eval(dst []complex128, inputs ...[]complex128) {
	// A block of each step's values should stay in the cache.
	block := max(1, min(len(dst), 128, 1<<15/len(p.steps)))
	buffer := scratch.Get().(*[]complex128)
	defer scratch.Put(buffer)
	widest := 0
	for _, s := range p.steps {
		widest = max(widest, len(s.from))
	}
	need := len(p.steps)*block + widest
	*buffer = slices.Grow((*buffer)[:0], need)[:need]
	rows, args := (*buffer)[widest:], (*buffer)[:widest]
	for start := 0; start < len(dst); start += block {
		count := min(block, len(dst)-start)
		p.run(rows, args, block, start, count, inputs)
		copy(dst[start:start+count], rows[(len(p.steps)-1)*block:])
	}
}

// run fills row i with count values of step i, from entry start on.
func (p *Program) run(rows, args []complex128, stride, start, count int, inputs [][]complex128) {
	row := func(i int) []complex128 { return rows[i*stride:][:count] }
	for i, s := range p.steps {
		out := row(i)
		switch {
		case s.constant:
			for j := range out {
				out[j] = s.value
			}
		case s.data != nil:
			copy(out, s.data[start:])
		case s.input >= 0:
			copy(out, inputs[s.input][start:])
		case s.op <= Div:
			arithmetic(s.op, out, row(s.from[0]), row(s.from[1]))
		default:
			args := args[:len(s.from)]
			for j := range out {
				// A function of the slower of two coordinates meets the same arguments many times in a row.
				repeats := j > 0
				for k, from := range s.from {
					z := rows[from*stride+j]
					args[k], repeats = z, repeats && z == args[k]
				}
				if repeats {
					out[j] = out[j-1]
				} else {
					out[j] = s.compute(args)
				}
			}
		}
	}
}

func arithmetic(op Op, out, x, y []complex128) {
	switch op {
	case Add:
		for j := range out {
			out[j] = add(x[j], y[j])
		}
	case Sub:
		for j := range out {
			out[j] = add(x[j], -y[j])
		}
	case Mul:
		for j := range out {
			out[j] = multiply(x[j], y[j])
		}
	case Div:
		for j := range out {
			out[j] = divide(x[j], y[j])
		}
	}
}
