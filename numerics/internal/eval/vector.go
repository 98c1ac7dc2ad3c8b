package eval

import (
	"math/cmplx"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// ofVector computes a function of the vector P, which must be one of P².
func (s *Session) ofVector(pos ir.Pos, a *operand) (op operator.Operator) {
	p := a.base.op
	if a.polynomial {
		op = s.expand(a.pos, a.f, p, map[*formula.Node]operator.Operator{})
	} else if s.moving == nil && s.isEven(pos, a.f) {
		magnitude := formula.Apply(pos, formula.Pow, eigenvalue, formula.Const(0.5))
		f := formula.Substitute(a.f, []*formula.Node{eigenvalue}, []*formula.Node{magnitude})
		op = s.spectral(a.pos, &base{kind: general, size: p.Dim(), op: operator.Mul(p, p)}, f)
	}
	if op == nil || operator.HasVector(op) {
		fail(a.pos, "write P^2; the velocity along Z is 1i*commutator(H0, Z)", "in three dimensions P is a vector, so only P^2 and its functions are defined")
	}
	return op
}

// isEven tries a function of the eigenvalue on both signs of some arguments.
func (s *Session) isEven(pos ir.Pos, f *formula.Node) bool {
	var x []complex128
	for v := 1e-3; v < 1e3; v *= 1.1 {
		x = append(x, complex(v, 0), complex(-v, 0))
	}
	y := s.sample(pos, s.compile(pos, f, eigenvalue), len(x), x)
	for pair := range slices.Chunk(y, 2) {
		if cmplx.Abs(pair[0]-pair[1]) > 1e-12*cmplx.Abs(pair[0]) || notFinite(pair[0]) != notFinite(pair[1]) {
			return false
		}
	}
	return true
}
