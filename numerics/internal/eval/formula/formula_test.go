package formula

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"hgc/lang/ir"
	"hgc/stdlib"
)

func scalars() (functions []*stdlib.Builtin) {
	for _, b := range stdlib.Builtins() {
		if b.Kind == stdlib.Scalar {
			functions = append(functions, stdlib.Lookup(b.Name))
		}
	}
	return functions
}

func valueAt(f, x *Node, at float64) complex128 {
	p, _ := Compile(f, x)
	out := make([]complex128, 1)
	p.Eval(out, []complex128{complex(at, 0)})
	return out[0]
}

func TestEveryFunctionHasItsDerivative(t *testing.T) {
	x, pos := Variable(), ir.Pos{}
	line := func(i int) *Node { return Apply(pos, Add, Apply(pos, Mul, Real(0.3+float64(i)), x), Real(0.1)) }
	formulas := map[string]*Node{}
	for _, f := range scalars() {
		args := make([]*Node, f.MinArgs)
		for i := range args {
			args[i] = line(i)
		}
		formulas[f.Name] = Call(pos, f, args...)
	}
	for name, op := range map[string]Op{"+": Add, "-": Sub, "*": Mul, "/": Div, "^": Pow, "<": Less} {
		formulas[name] = Apply(pos, op, line(0), line(1))
	}
	for name, f := range formulas {
		const at, h = 0.7, 1e-6
		want := (valueAt(f, x, at+h) - valueAt(f, x, at-h)) / (2 * h)
		if got := valueAt(Derive(f, x), x, at); !(cmplx.Abs(got-want) <= 1e-8*(1+cmplx.Abs(want))) {
			t.Errorf("the slope of %s is %v, want %v", name, got, want)
		}
	}
}

func randomFormula(rng *rand.Rand, x *Node, depth int) *Node {
	if depth == 0 {
		if rng.IntN(2) == 0 {
			return x
		}
		return Real(float64(rng.IntN(13)-6) / 2)
	}
	args := func(n int) []*Node {
		nodes := make([]*Node, n)
		for i := range nodes {
			nodes[i] = randomFormula(rng, x, rng.IntN(depth))
		}
		return nodes
	}
	if functions := scalars(); rng.IntN(2) == 0 {
		f := functions[rng.IntN(len(functions))]
		return Call(ir.Pos{}, f, args(f.MinArgs)...)
	}
	switch op := Add + Op(rng.IntN(int(Where))); op {
	case Neg, Not:
		return Apply(ir.Pos{}, op, args(1)...)
	case Where:
		return Apply(ir.Pos{}, op, args(3)...)
	default:
		return Apply(ir.Pos{}, op, args(2)...)
	}
}

func TestEnclosuresHoldEveryValue(t *testing.T) {
	rng, x := rand.New(rand.NewPCG(1, 2)), Variable()
	bounded := 0
	const trials = 5000
	for trial := range trials {
		p, _ := Compile(randomFormula(rng, x, 4), x)
		from := float64(rng.IntN(17)-8) / 2
		to := from + float64(1+rng.IntN(8))/4
		lo, hi := p.Enclose([2]float64{from, to})
		if math.IsInf(lo, -1) && math.IsInf(hi, 1) {
			continue
		}
		bounded++
		in, out := make([]complex128, 17), make([]complex128, 17)
		for i := range in {
			in[i] = complex(from+(to-from)*float64(i)/16, 0)
		}
		p.Eval(out, in)
		for i, z := range out {
			if slack := 1e-12 * (1 + cmplx.Abs(z)); Finite(z) && (real(z) < lo-slack || real(z) > hi+slack || !IsReal(z)) {
				t.Fatalf("trial %d: the value %v at %v is outside [%g, %g]", trial, z, in[i], lo, hi)
			}
		}
	}
	if bounded < trials/2 {
		t.Errorf("only %d formulas have a bound", bounded)
	}
}
