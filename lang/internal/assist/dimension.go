package assist

// What a number measures, so that it can be shown in laboratory units.
//
// A unit settles it, but w0 = 0.06 has none. So dimensions also flow backwards, from the
// settings and from T and H0 to the names that they use: gauss(w, w0, 0.01) in a filter
// makes w0 a frequency. In atomic units a bare factor may hide a dimension, so the result
// is a likely reading. It is shown, and never used to refuse a problem.

import (
	"math"
	"strings"

	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// A measure is a dimension as powers of energy, length and dipole moment, with ħ = 1.
// Its zero value is an unknown dimension.
type measure struct {
	powers [3]float64
	known  bool
	// factor marks a value made of bare literals, which may or may not have a dimension.
	factor bool
}

func powers(energy, length, dipole float64) measure {
	return measure{powers: [3]float64{energy, length, dipole}, known: true}
}

var measures = map[stdlib.Dimension]measure{
	stdlib.Plain: powers(0, 0, 0), stdlib.Energy: powers(1, 0, 0), stdlib.Time: powers(-1, 0, 0),
	stdlib.Length: powers(0, 1, 0), stdlib.InverseLength: powers(0, -1, 0), stdlib.Mass: powers(-1, -2, 0),
	stdlib.Dipole: powers(0, 0, 1), stdlib.FieldStrength: powers(1, 0, -1), stdlib.Intensity: powers(2, 0, -2),
}

var plain = measures[stdlib.Plain]

// times returns the measure of m·n^power.
func (m measure) times(n measure, power float64) measure {
	switch {
	case m.factor && n.factor:
		return m
	case !m.known && !m.factor || !n.known && !n.factor:
		return measure{}
	}
	for i := range m.powers {
		m.powers[i] += power * n.powers[i]
	}
	return measure{powers: m.powers, known: true}
}

func (m measure) dimension() stdlib.Dimension {
	for d, named := range measures {
		if m == named {
			return d
		}
	}
	return stdlib.AnyDimension
}

// A frame is one call of a function.
type frame struct {
	*function
	args []argument
}

type argument struct {
	measure
	expr ir.Expr // nil for the variable of a setting
	in   *frame
}

// An inference holds what has been learned of a problem's names and bare literals.
type inference struct {
	*Problem
	visits   int
	names    map[*syntax.Entry]measure
	literals map[ir.Pos]measure
	open     map[*syntax.Entry]bool
}

var problemDimensions = map[string]stdlib.Dimension{"T": stdlib.Time, "H0": stdlib.Energy}

// infer looks at the statement first, in case the problem is too large to be read whole.
func (p *Problem) infer(first *syntax.Entry) *inference {
	n := &inference{Problem: p, names: map[*syntax.Entry]measure{}, literals: map[ir.Pos]measure{}, open: map[*syntax.Entry]bool{}}
	for name, d := range problemDimensions {
		n.names[p.names[name]] = measures[d]
	}
	entries := []*syntax.Entry{first}
	for _, inBlocks := range []bool{true, false} {
		for _, f := range p.Files {
			for _, e := range f.Entries {
				if (e.Block != nil) == inBlocks {
					entries = append(entries, e)
				}
			}
		}
	}
	for learned := -1; learned < len(n.names) && n.visits < maxVisits; {
		learned = len(n.names)
		for _, e := range entries {
			n.statement(e)
		}
	}
	return n
}

func (n *inference) statement(e *syntax.Entry) {
	f := n.parse(symbol{entry: e})
	if f == nil {
		return
	}
	in := &frame{f, make([]argument, len(f.params))}
	setting := settingOf(e)
	if setting == nil {
		n.expect(f.body, in, n.names[e])
		return
	}
	variable := []argument{{measure: measures[setting.ParamDimension]}}
	if len(f.params) == 1 {
		in.args = variable
	} else if s, _ := n.resolve(f.body, f); s.isFunction() { // as in filter = source
		if g := n.parse(s); g != nil && len(g.params) == 1 {
			in = &frame{g, variable}
		}
	}
	n.expect(in.body, in, measures[setting.Dimension])
}

// named returns the measure of a top-level name, a setting or a constant.
func (n *inference) named(s symbol) measure {
	if s.role == Setting && settingOf(s.entry) != nil && settingOf(s.entry).Dimension != stdlib.AnyDimension {
		return measures[settingOf(s.entry).Dimension]
	}
	if s.role == Library {
		return builtinMeasure(s.name)
	}
	m := n.names[s.entry]
	if f := n.parse(s); !m.known && f != nil && f.params == nil && !n.open[s.entry] {
		n.open[s.entry] = true
		m = n.of(f.body, &frame{function: f})
		delete(n.open, s.entry)
		if m.factor = false; m.known {
			n.names[s.entry] = m
		}
	}
	return m
}

func builtinMeasure(name string) measure {
	switch b := stdlib.Lookup(name); {
	case b == nil || b.IsFunction():
		return measure{}
	case b.Kind == stdlib.Constant:
		return measure{factor: true}
	case name == "X" || name == "Y" || name == "Z" || name == "R":
		return measures[stdlib.Length]
	case name == "P" || strings.HasPrefix(name, "P_"):
		return measures[stdlib.InverseLength]
	}
	return plain
}

// of returns the measure of an expression, as far as its parts show it.
func (n *inference) of(e ir.Expr, in *frame) measure {
	if n.visits++; n.visits > maxVisits {
		return measure{}
	}
	switch e := e.(type) {
	case *syntax.Literal:
		if e.Unit.Dimension == stdlib.AnyDimension {
			return measure{factor: true}
		}
		return measures[e.Unit.Dimension]
	case *ir.Name:
		s, i := n.resolve(e, in.function)
		if s.role == Parameter {
			return in.args[i].measure
		}
		return n.named(s)
	case *ir.Unary:
		return n.of(e.X, in)
	case *ir.List:
		return n.common(e.Items, in, measure{})
	case *ir.Binary:
		switch e.Op {
		case "+", "-":
			return n.common([]ir.Expr{e.X, e.Y}, in, measure{})
		case "*", "/":
			return n.of(e.X, in).times(n.of(e.Y, in), signOf(e.Op))
		case "^":
			if power, ok := exponent(e.Y); ok {
				return measure{factor: true}.times(n.of(e.X, in), power)
			}
			return measure{}
		}
		return plain
	case *ir.Call:
		if callee := n.enter(e, in); callee != nil {
			return n.of(callee.body, callee)
		}
		r := n.ruleFor(e, in)
		if r.power != 0 {
			return measure{factor: true}.times(n.common(r.alike, in, measure{}), r.power)
		}
		return r.result
	}
	return measure{}
}

// expect passes the measure that an expression should have down to its names and literals.
func (n *inference) expect(e ir.Expr, in *frame, want measure) {
	if n.visits++; n.visits > maxVisits {
		return
	}
	alike := func(list []ir.Expr, want measure) {
		want = n.common(list, in, want)
		for _, e := range list {
			n.expect(e, in, want)
		}
	}
	switch e := e.(type) {
	case *syntax.Literal:
		if want.known && !n.literals[e.Pos].known {
			n.literals[e.Pos] = want
		}
	case *ir.Name:
		switch s, i := n.resolve(e, in.function); {
		case !want.known:
		case s.role == Parameter && in.args[i].expr != nil:
			n.expect(in.args[i].expr, in.args[i].in, want)
		case s.role == Global && !n.named(s).known:
			n.names[s.entry] = want
		}
	case *ir.Unary:
		n.expect(e.X, in, want)
	case *ir.List:
		alike(e.Items, want)
	case *ir.Binary:
		switch e.Op {
		case "+", "-":
			alike([]ir.Expr{e.X, e.Y}, want)
		case "*", "/":
			x, y, sign := n.of(e.X, in), n.of(e.Y, in), signOf(e.Op)
			n.expect(e.X, in, share(x, y, want.times(y, -sign)))
			n.expect(e.Y, in, share(y, x, plain.times(want.times(x, -1), sign)))
		case "^":
			if power, ok := exponent(e.Y); ok {
				n.expect(e.X, in, share(n.of(e.X, in), measure{}, plain.times(want, 1/power)))
			}
		default:
			alike([]ir.Expr{e.X, e.Y}, measure{})
		}
	case *ir.Call:
		if callee := n.enter(e, in); callee != nil {
			n.expect(callee.body, callee, want)
		} else if r := n.ruleFor(e, in); r.power != 0 {
			alike(r.alike, plain.times(want, 1/r.power))
			return
		} else if r.alike != nil {
			alike(r.alike, r.argument)
			return
		}
		for _, arg := range e.Args {
			n.expect(arg, in, measure{})
		}
	}
}

// share returns what to expect of one factor of a product, given what the other leaves for it.
func share(own, other, left measure) measure {
	switch {
	case own.known:
		return own
	case own.factor && other != plain:
		return measure{}
	}
	return left
}

// common returns the measure of values that must agree. A name's is the surest, since no
// bare factor can hide in it. Next comes the one that is wanted.
func (n *inference) common(list []ir.Expr, in *frame, want measure) measure {
	found, allFactors := want, true
	for _, e := range list {
		m := n.of(e, in)
		if _, isName := e.(*ir.Name); isName && m.known {
			return m
		}
		if allFactors = allFactors && m.factor; !found.known {
			found = m
		}
	}
	found.factor = allFactors && !found.known
	return found
}

// enter returns the frame of a call of a function that is written in the language, or nil.
func (n *inference) enter(call *ir.Call, in *frame) *frame {
	s, _ := n.resolve(call.Func, in.function)
	f := n.parse(s)
	if f == nil || len(f.params) != len(call.Args) {
		return nil
	}
	callee := &frame{function: f}
	for _, arg := range call.Args {
		callee.args = append(callee.args, argument{n.of(arg, in), arg, in})
	}
	return callee
}

// A rule says how a built-in function treats dimensions. The arguments alike agree. Either
// the result is a power of them, or argument and result are as given.
type rule struct {
	alike            []ir.Expr
	power            float64
	argument, result measure
}

func (n *inference) ruleFor(call *ir.Call, in *frame) rule {
	s, _ := n.resolve(call.Func, in.function)
	b, r := stdlib.Lookup(s.name), rule{alike: call.Args}
	if s.role != Library || b == nil {
		return rule{}
	}
	switch s.name {
	case "abs", "re", "im", "conj", "min", "max", "diag", "dagger":
		r.power = 1
	case "where":
		r.alike, r.power = call.Args[1:], 1
	case "sqrt":
		r.power = 0.5
	case "photon":
		r.argument, r.result = measures[stdlib.Length], measures[stdlib.Energy]
	case "amplitude":
		r.argument, r.result = measures[stdlib.Intensity], measures[stdlib.FieldStrength]
	case "energy":
		r.argument, r.result = plain, measures[stdlib.Energy]
	case "gauss", "rect", "step", "projector", "ketbra":
		r.result = plain
	case "annihilate", "basis", "eigenstate":
		r.argument, r.result = plain, plain
	default:
		if b.Kind != stdlib.Scalar {
			return rule{}
		}
		r.argument, r.result = plain, plain
	}
	return r
}

func signOf(op string) float64 {
	if op == "/" {
		return -1
	}
	return 1
}

// exponent returns a power that is written as a number other than 0.
func exponent(e ir.Expr) (float64, bool) {
	if minus, ok := e.(*ir.Unary); ok && minus.Op == "-" {
		power, ok := exponent(minus.X)
		return -power, ok
	}
	if l, ok := e.(*syntax.Literal); ok {
		return real(l.Value), math.Abs(real(l.Value)) > 0
	}
	return 0, false
}
