package eval

// What a block takes: each method evaluates a definition and checks its kind and size.
// The argument what names the definition in an error.

import (
	"fmt"
	"math/cmplx"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// valueOf returns the value of a setting, or of a top-level definition.
func (s *Session) valueOf(def *ir.Def) value {
	if s.program.Defs[def.Name] == def {
		return s.global(def.Pos, def.Name)
	}
	return s.definition(def)
}

// Real returns a finite real number.
func (s *Session) Real(def *ir.Def, what string) (float64, error) {
	return guard(s, func() float64 { return realNumber(def.Pos, what, s.valueOf(def)) })
}

// Text returns what stands between double quotes.
func (s *Session) Text(def *ir.Def, what string) (string, error) {
	return guard(s, func() string {
		v := s.valueOf(def)
		if _, ok := v.(text); !ok {
			failKind(def.Pos, what, "a text in double quotes", v)
		}
		return v.(text).Value
	})
}

// State returns a state of the problem's size, normalized.
func (s *Session) State(def *ir.Def, what string) ([]complex128, error) {
	return guard(s, func() []complex128 { return normalized(def.Pos, what, s.problemState(def, what)) })
}

// Projector returns the projector on a state of the problem's size.
func (s *Session) Projector(def *ir.Def, what string) (operator.Operator, error) {
	return guard(s, func() operator.Operator {
		psi := newState(normalized(def.Pos, what, s.problemState(def, what)))
		return s.observable(def.Pos, what, s.outer(def.Pos, "ketbra", []value{psi, psi}))
	})
}

func (s *Session) problemState(def *ir.Def, what string) *state {
	v := s.valueOf(def)
	if !isState(v) {
		failKind(def.Pos, what, "a state", v)
	}
	form := s.problemHamiltonian(def.Pos).shape
	psi := s.giveSize(v, form).(*state)
	s.checkSize(def.Pos, what, psi.shape, form)
	return psi
}

func (s *Session) checkSize(pos ir.Pos, what string, form, want shape) {
	s.checkSurfaces(want)
	if form.size() != want.size() {
		fail(pos, s.sizeAdvice(form, want), "the sizes do not match: %s has size %d, but the problem has size %d", what, form.size(), want.size())
	}
}

// Observable returns a finite Hermitian operator of the problem's size.
func (s *Session) Observable(def *ir.Def, what string) (operator.Operator, error) {
	return guard(s, func() operator.Operator { return s.observable(def.Pos, what, s.valueOf(def)) })
}

func (s *Session) observable(pos ir.Pos, what string, v value) operator.Operator {
	if a, ok := v.(*operand); ok && s.broken["H0"].err != nil {
		s.hermitian(pos, what, s.operatorOf(pos, a)) // an error of its own says more than H0's again
	}
	a := s.problemOperand(pos, what, v)
	fresh := a.computed.Load() == nil
	op := s.hermitian(pos, what, s.operatorOf(pos, a))
	if fresh {
		s.keep(pos, operatorBytes(op))
	}
	return op
}

// HermitianParts returns a finite operator of the problem's size: alone if it is
// Hermitian, and else as the two Hermitian A and B of A + iB.
func (s *Session) HermitianParts(def *ir.Def, what string) ([]operator.Operator, error) {
	return guard(s, func() []operator.Operator {
		v := s.valueOf(def)
		op := s.operatorOf(def.Pos, s.problemOperand(def.Pos, what, v))
		if s.checkFinite(def.Pos, what, op); s.isHermitian(def.Pos, op) {
			return []operator.Operator{s.observable(def.Pos, what, v)}
		}
		var parts []operator.Operator
		for _, factor := range []complex128{0.5, -0.5i} {
			half := s.scale(def.Pos, factor, op)
			part := withoutRoundOff(s.add(def.Pos, half, operator.Adjoint(half)))
			s.keep(def.Pos, operatorBytes(part))
			parts = append(parts, part)
		}
		return parts
	})
}

func (s *Session) problemOperand(pos ir.Pos, what string, v value) *operand {
	if v.kind() != "an operator" && v.kind() != "a number" {
		failKind(pos, what, "an operator", v)
	}
	return s.operandOfShape(pos, what, v, s.problemHamiltonian(pos).shape)
}

// operandOfShape gives a number or an operator a size, or checks the one that it has.
func (s *Session) operandOfShape(pos ir.Pos, what string, v value, form shape) *operand {
	if x, ok := v.(scalar); ok {
		return &operand{base: &base{size: form.size()}, f: x.Node, polynomial: true, shape: form, pos: pos}
	}
	a := s.extend(pos, s.giveSize(v, form).(*operand), form)
	s.checkSize(pos, what, a.shape, form)
	return a
}

// Sandwich returns allowed·o·allowed.
func (s *Session) Sandwich(pos ir.Pos, allowed, o operator.Operator) (operator.Operator, error) {
	return guard(s, func() operator.Operator {
		a := s.multiply(pos, s.multiply(pos, allowed, o), allowed)
		s.checkFinite(pos, "the emitted operator, between its allowed factors,", a)
		return withoutRoundOff(a)
	})
}

// Potential returns the values on the grid of a function of the coordinates, for one
// surface or for each. They may be complex.
func (s *Session) Potential(def *ir.Def, what string) ([]complex128, error) {
	return guard(s, func() []complex128 { return s.onPoints(def.Pos, what, s.valueOf(def), true) })
}

func (s *Session) checkFinite(pos ir.Pos, what string, a operator.Operator) {
	s.spendOnAlgebra(pos, 10*storedNumbers(a), "checking this operator")
	if !operator.IsFinite(a) || !formula.Finite(complex(operator.Norm(a), 0)) {
		fail(pos, "check the sizes of its terms", "%s is not finite: its elements overflow", what)
	}
}

// hermitian checks that a is finite and Hermitian, and removes what round-off has left.
func (s *Session) hermitian(pos ir.Pos, what string, a operator.Operator) operator.Operator {
	s.checkFinite(pos, what, a)
	if !s.isHermitian(pos, a) {
		cause, remedy := s.whyNotHermitian(a)
		fail(pos, remedy, "%s is not Hermitian%s", what, cause)
	}
	return withoutRoundOff(a)
}

func (s *Session) whyNotHermitian(a operator.Operator) (cause, remedy string) {
	const takeReal = "take re(…) of it; a loss belongs in absorber { potential = … }"
	for _, term := range operator.Terms(a) {
		if operator.IsHermitian(term) {
			continue
		}
		switch term := term.(type) {
		case *operator.Diagonal:
			i := mostImaginary(term.Values)
			return fmt.Sprintf(": it has the complex value %s at %s", formula.Format(term.Values[i]), s.DescribePoint(term.Dim(), i)), takeReal
		case *operator.Momentum:
			i := mostImaginary(term.Values)
			return fmt.Sprintf(": it has the complex value %s at %s", formula.Format(term.Values[i]), s.space.Momentum(i)), takeReal
		case *operator.Coupling:
			i, j, point, _ := term.Asymmetry()
			return fmt.Sprintf(": at %s element (%d, %d) is %s, so element (%d, %d) must be %s, but is %s", s.space.Point(point), i, j, formula.Format(term.Element(i, j)[point]),
					j, i, formula.Format(cmplx.Conj(term.Element(i, j)[point])), formula.Format(term.Element(j, i)[point])),
				"mend the element, or add the adjoint, as in A + dagger(A); a loss belongs in absorber { potential = … }"
		case operator.Elements:
			i, j, _ := operator.Asymmetry(term)
			if i == j {
				return fmt.Sprintf(": its diagonal element %d is %s, which is not real", i, formula.Format(term.At(i, i))), takeReal
			}
			return fmt.Sprintf(": element (%d, %d) is %s, so element (%d, %d) must be %s, but is %s", i, j, formula.Format(term.At(i, j)),
					j, i, formula.Format(cmplx.Conj(term.At(i, j))), formula.Format(term.At(j, i))),
				"mend the element, or add the adjoint, as in A + dagger(A)"
		}
	}
	return "", "make each product symmetric, as in (X*P + P*X)/2 or P*f(X)*P, or add the adjoint, as in A + dagger(A)"
}

func mostImaginary(values []complex128) int {
	worst := 0
	for i, z := range values {
		if max(imag(z), -imag(z)) > max(imag(values[worst]), -imag(values[worst])) {
			worst = i
		}
	}
	return worst
}

// withoutRoundOff makes an operator that is nearly Hermitian exactly so, where its
// form allows. One that is exact already is returned itself.
func withoutRoundOff(a operator.Operator) operator.Operator {
	switch a := a.(type) {
	case *operator.Diagonal:
		if values := realParts(a.Values); values != nil {
			return &operator.Diagonal{Values: values}
		}
	case *operator.Momentum:
		if values := realParts(a.Values); values != nil {
			return a.With(values)
		}
	case operator.Elements:
		exact := true
		a.Each(func(i, j int, z complex128) { exact = exact && z == cmplx.Conj(a.At(j, i)) })
		if !exact {
			half := operator.Scale(0.5, a)
			return operator.Add(half, operator.Adjoint(half))
		}
	case *operator.Coupling:
		if adjoint := a.Adjoint(); !slices.Equal(a.Values, adjoint.Values) {
			return operator.Add(operator.Scale(0.5, a), operator.Scale(0.5, adjoint))
		}
	case *operator.Sum:
		terms := slices.Clone(a.Terms)
		for i, term := range terms {
			if exact := withoutRoundOff(term); exact != term && operator.IsHermitian(term) {
				terms[i] = exact
			}
		}
		if !slices.Equal(terms, a.Terms) {
			return &operator.Sum{Terms: terms}
		}
	}
	return a
}

// realParts returns nil if the values are real.
func realParts(values []complex128) []complex128 {
	if imag(values[mostImaginary(values)]) == 0 {
		return nil
	}
	parts := make([]complex128, len(values))
	for i, z := range values {
		parts[i] = complex(real(z), 0)
	}
	return parts
}
