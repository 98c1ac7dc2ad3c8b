package eval

// What ensembles, decay and gates take.

import (
	"maps"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// For returns an Evaluator in the same space for a program that differs only in some
// top-level names. It starts with the values of all the others.
func (e *Evaluator) For(program *ir.Program, differing map[string]bool) *Evaluator {
	other := e.inSameSpace(program, e.cache)
	for name, v := range e.names.Range {
		if !differing[name.(string)] {
			other.names.Store(name, v)
		}
	}
	e.ladders.mutex.Lock()
	other.ladders.seen = maps.Clone(e.ladders.seen)
	e.ladders.mutex.Unlock()
	e.files.Lock()
	defer e.files.Unlock()
	other.splines, other.matrices = maps.Clone(e.splines), maps.Clone(e.matrices)
	return other
}

// Kept returns the bytes of the values that the session has added to its Evaluator.
func (s *Session) Kept() float64 { return s.kept }

// Reals returns a list of real numbers, or a single one.
func (s *Session) Reals(def *ir.Def, what string) ([]float64, error) {
	return guard(s, func() (list []float64) {
		switch v := s.valueOf(def).(type) {
		case scalar:
			return []float64{realNumber(def.Pos, what, v)}
		case *state:
			for _, z := range v.amplitudes {
				list = append(list, realNumber(def.Pos, "each of "+what, scalar{formula.Const(z)}))
			}
		default:
			failKind(def.Pos, what, "a list of numbers, such as [0, 1]", v)
		}
		return list
	})
}

// RealAt returns a setting that is a number, or a function's value at x.
func (s *Session) RealAt(def *ir.Def, what string, x float64) (float64, error) {
	return guard(s, func() float64 {
		v := s.valueOf(def)
		if f, ok := v.(*function); ok {
			v = s.call(def.Pos, f, realScalar(x))
		}
		return realNumber(def.Pos, what, v)
	})
}

// finiteOperator returns a finite operator of the problem's size, which need not be Hermitian.
func (s *Session) finiteOperator(pos ir.Pos, what string, v value) operator.Operator {
	op := s.operatorOf(pos, s.problemOperand(pos, what, v))
	s.checkFinite(pos, what, op)
	return op
}

// Matrix returns a finite matrix of any size. One without a size of its own, such as I, gets the given one.
func (s *Session) Matrix(def *ir.Def, what string, size int) (*operator.Dense, error) {
	return guard(s, func() *operator.Dense {
		v := s.valueOf(def)
		if v.kind() != "an operator" {
			failKind(def.Pos, what, "a matrix, such as [[0, 1], [1, 0]]", v)
		}
		m := s.matrixOf(def.Pos, s.operatorOf(def.Pos, s.giveSize(v, shape{size}).(*operand)))
		s.checkFinite(def.Pos, what, m)
		return m
	})
}

// BasisStates returns states by their numbers, which must be below the problem's size as written.
// They are the levels of H0 in a space with points, whose basis would change with the grid.
func (s *Session) BasisStates(pos ir.Pos, numbers []int) ([][]complex128, error) {
	return guard(s, func() (states [][]complex128) {
		form := s.hamiltonian(pos).shape
		for _, i := range numbers {
			if s.space != nil {
				states = append(states, s.eigenstate(pos, i).amplitudes)
				continue
			}
			psi := make([]complex128, form.size())
			psi[s.basisIndex(pos, i, form)] = 1
			states = append(states, psi)
		}
		return states
	})
}

// StateList returns the items of a setting that is a list of states, such as
// [eigenstate(0), eigenstate(2)], and nil for any other value.
func (s *Session) StateList(def *ir.Def) (items []*ir.Def, err error) {
	body := def.Body
	for n, ok := body.(*ir.Name); ok && n.Scope == ir.Global && len(s.program.Defs[n.Name].Params) == 0; n, ok = body.(*ir.Name) {
		body = s.program.Defs[n.Name].Body
	}
	list, ok := body.(*ir.List)
	if !ok {
		return nil, nil
	}
	for _, item := range list.Items {
		items = append(items, &ir.Def{Pos: item.Position(), Body: item})
	}
	return guard(s, func() []*ir.Def {
		if slices.ContainsFunc(items, func(item *ir.Def) bool { return isState(s.definition(item)) }) {
			return items
		}
		return nil
	})
}

// Within starts a session of another Evaluator, which ends when this one's context does.
func (s *Session) Within(e *Evaluator) *Session { return e.Session(s.ctx) }
