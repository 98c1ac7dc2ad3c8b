package eval

import (
	"fmt"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
)

// A Curve is a real function of one real variable, such as a filter. It is compiled,
// so it needs no Session, and goroutines may share it.
type Curve struct {
	Pos            ir.Pos
	what, name     string // of the function and of its variable, for errors
	node, variable *formula.Node
	program        *formula.Program
}

// Curve returns a setting that is a function of the named variable, or a number.
func (s *Session) Curve(def *ir.Def, what, name string) (*Curve, error) {
	x := formula.Variable()
	node, err := s.Formula(def, what, x)
	if err != nil {
		return nil, err
	}
	return guard(s, func() *Curve { return &Curve{def.Pos, what, name, node, x, s.compile(def.Pos, node, x)} })
}

// Slope returns the derivative of a curve.
func (s *Session) Slope(c *Curve) (*Curve, error) {
	return guard(s, func() *Curve {
		slope := *c
		slope.what, slope.node = "the slope of "+c.what, s.derive(c.Pos, c.node, c.variable)
		slope.program = s.compile(c.Pos, slope.node, c.variable)
		return &slope
	})
}

// Charge counts n values of a curve against the session's allowance.
func (s *Session) Charge(c *Curve, n int) error {
	return s.attempt(func() { s.spend(c.Pos, float64(n)*(c.program.Cost()+elementWork)) }).err
}

// Sample returns the values at xs, with NaN for one that is not finite and real.
func (c *Curve) Sample(xs []float64) []float64 {
	buffer := make([]complex128, 2*len(xs))
	in, out := buffer[:len(xs)], buffer[len(xs):]
	for i, x := range xs {
		in[i] = complex(x, 0)
	}
	c.program.Eval(out, in)
	values := make([]float64, len(xs))
	for i, z := range out {
		if values[i] = real(z); !isFiniteReal(z) {
			values[i] = math.NaN()
		}
	}
	return values
}

func isFiniteReal(z complex128) bool { return formula.Finite(z) && formula.IsReal(z) }

// At returns the value at x, or says why there is none.
func (c *Curve) At(x float64) (float64, error) {
	z := c.Complex(x)
	switch {
	case isFiniteReal(z):
		return real(z), nil
	case formula.Finite(z):
		return 0, ir.Diagnostic{
			Pos:     c.Pos,
			Message: fmt.Sprintf("%s must be real, but is %s at %s = %.6g", c.what, formula.Format(z), c.name, x),
			Remedy:  "take re(…) or abs(…), and look for a root or power of a negative number",
		}
	}
	return 0, faultError(c.fault(x), c.Pos, fmt.Sprintf("%s is not finite at %s = %.6g", c.what, c.name, x))
}

// Complex returns the value at x of a curve that need not be real.
func (c *Curve) Complex(x float64) complex128 {
	buffer := [2]complex128{complex(x, 0)}
	c.program.Eval(buffer[1:], buffer[:1])
	return buffer[1]
}

func (c *Curve) fault(x float64) formula.Fault {
	return c.program.Explain(0, []complex128{complex(x, 0)})
}

// Overflows reports whether the curve has no value at x only because a number on the
// way is too large, as in exp(x)/exp(2*x).
func (c *Curve) Overflows(x float64) bool {
	return !formula.Finite(c.Complex(x)) && c.fault(x).Overflow
}

// Bound returns a number that the curve's magnitude does not pass between lo and hi.
// It is +Inf if nothing can be said.
func (c *Curve) Bound(lo, hi float64) float64 {
	least, most := c.program.Enclose([2]float64{lo, hi})
	return max(-least, most)
}
