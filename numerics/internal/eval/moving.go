package eval

// An operator that depends on time is evaluated anew at each time, by the same
// interpreter and with the same checks. Two caches keep that cheap:
//
//   - a part of a function's body that holds no parameter is evaluated once;
//   - in c(t)·f(H0) + d(t)·g(H0), f and g are turned into operators once.

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

const (
	maxKeptFunctions = 16
	// The work at one time step that brings a warning, and an error.
	slowWork, maxWork = 1e6, 1e8
)

// A movingCache is what the sessions of one time-dependent operator share.
type movingCache struct {
	fixed map[ir.Expr]*atomic.Pointer[value]

	functions map[functionKey]operator.Operator
	// firstTime is true during the first evaluation, which alone adds to the functions.
	firstTime bool
}

type functionKey struct {
	base      *base
	signature string
}

// Moving returns a setting that is an observable, or else a function that gives one at
// each time from 0 to T. Goroutines may share that function.
func (s *Session) Moving(def *ir.Def, what string, T float64) (fixed operator.Operator, at func(t float64) (operator.Operator, error), err error) {
	return s.inTime(def, T, func(s *Session, v value) operator.Operator { return s.observable(def.Pos, what, v) })
}

// MovingOperator is Moving for an operator that need not be Hermitian.
func (s *Session) MovingOperator(def *ir.Def, what string, T float64) (fixed operator.Operator, at func(t float64) (operator.Operator, error), err error) {
	return s.inTime(def, T, func(s *Session, v value) operator.Operator { return s.finiteOperator(def.Pos, what, v) })
}

// IsFunction reports whether a setting's value is a function.
func (s *Session) IsFunction(def *ir.Def) (is bool) {
	s.attempt(func() { _, is = s.valueOf(def).(*function) }) // an error shows when the value is read
	return is
}

func (s *Session) inTime(def *ir.Def, T float64, read func(*Session, value) operator.Operator) (fixed operator.Operator, at func(t float64) (operator.Operator, error), err error) {
	err = s.attempt(func() {
		v := s.valueOf(def)
		f, ok := v.(*function)
		if !ok {
			fixed = read(s, v)
			return
		}
		m := &movingCache{fixed: map[ir.Expr]*atomic.Pointer[value]{}, functions: map[functionKey]operator.Operator{}}
		if f.def != nil && !m.markFixed(s.program, f.def, map[*ir.Def]bool{}) && len(f.def.Params) == 1 {
			fixed = read(s, s.call(def.Pos, f, realScalar(0)))
			return
		}
		s.hamiltonian(def.Pos) // whose errors have nothing to do with the time
		evaluator := s.Evaluator
		evaluate := func(ctx context.Context, t float64) (*Session, operator.Operator, error) {
			s := &Session{Evaluator: evaluator, ctx: ctx, moving: m}
			op, err := guard(s, func() operator.Operator { return read(s, s.call(def.Pos, f, realScalar(t))) })
			return s, op, atTime(err, t)
		}
		// The first times are irrational, so that no sine hides a term by vanishing.
		for i, fraction := range []float64{0.2360679, 0.6180339, 0, 1} {
			m.firstTime = i == 0
			trial, op, err := evaluate(s.ctx, fraction*T)
			if err != nil {
				s.exhausted = trial.exhausted
				panic(failure{err: err})
			}
			s.Warnings = append(s.Warnings, trial.Warnings...)
			if i == 1 {
				s.checkWorkPerStep(def.Pos, trial.expressions+trial.algebra-1000*storedNumbers(op)-10*operator.Cost(op))
			}
		}
		at = func(t float64) (operator.Operator, error) {
			_, op, err := evaluate(context.Background(), t)
			return op, err
		}
	}).err
	return fixed, at, err
}

// atTime adds the time to an error.
func atTime(err error, t float64) error {
	var d ir.Diagnostic
	if err == nil || !errors.As(err, &d) {
		return err
	}
	d.Message = fmt.Sprintf("at t = %.6g, %s", t, d.Message)
	return d
}

func (s *Session) checkWorkPerStep(pos ir.Pos, work float64) {
	const remedy = "write it as a sum of fixed operators, each times a function of t"
	switch {
	case work > maxWork:
		fail(pos, remedy, "this operator takes too much work to build anew at each time step: about %.1f s, and the limit is %.1f s", work/1e9, maxWork/1e9)
	case work > slowWork:
		s.warn(pos, remedy, "this operator takes about %.0f ms to build anew at each time step, so the run will be slow", work/1e6)
	}
}

// markFixed finds the largest parts without a parameter in a function, and in all that it
// calls. It reports whether the function uses a parameter at all.
func (m *movingCache) markFixed(program *ir.Program, def *ir.Def, seen map[*ir.Def]bool) bool {
	seen[def] = true
	var varies func(e ir.Expr) bool
	varies = func(e ir.Expr) bool {
		if e, ok := e.(*ir.Name); ok {
			if callee := program.Defs[e.Name]; e.Scope == ir.Global && callee != nil && len(callee.Params) > 0 && !seen[callee] {
				m.markFixed(program, callee, seen)
			}
			return e.Scope == ir.Parameter
		}
		parts := ir.Parts(e)
		var fixed []ir.Expr
		for _, part := range parts {
			if !varies(part) {
				fixed = append(fixed, part)
			}
		}
		if len(fixed) == len(parts) {
			return false
		}
		for _, part := range fixed {
			m.fixed[part] = new(atomic.Pointer[value])
		}
		return true
	}
	if varies(def.Body) {
		return true
	}
	m.fixed[def.Body] = new(atomic.Pointer[value])
	return false
}

// fixedPart returns the value of an expression without parameters.
func (s *Session) fixedPart(e ir.Expr) value {
	slot := s.moving.fixed[e]
	if slot.Load() == nil {
		v := s.compute(e, frame{})
		if a, ok := v.(*operand); ok {
			v = s.precompute(e.Position(), a)
		}
		slot.CompareAndSwap(nil, &v)
	}
	return *slot.Load()
}

// spectralAtTime is spectral, term by term if each term is an operator on its own.
func (s *Session) spectralAtTime(pos ir.Pos, b *base, f *formula.Node) (op operator.Operator) {
	if failed := s.attempt(func() { op = s.byTerms(pos, b, f) }); failed.err == nil {
		return op
	} else if s.exhausted {
		panic(failed)
	}
	return s.spectral(pos, b, f)
}

func (s *Session) byTerms(pos ir.Pos, b *base, f *formula.Node) operator.Operator {
	s.spend(pos, stepWork)
	if _, ok := f.Constant(); ok {
		return operator.Constant(b.size, number(pos, "the operator", scalar{f}))
	}
	args := f.Args()
	factor := func(i int) (complex128, bool) { c, ok := args[i].Constant(); return c, ok && formula.Finite(c) }
	switch f.Op() {
	case formula.Add:
		return s.add(pos, s.byTerms(pos, b, args[0]), s.byTerms(pos, b, args[1]))
	case formula.Sub:
		return s.add(pos, s.byTerms(pos, b, args[0]), s.scale(pos, -1, s.byTerms(pos, b, args[1])))
	case formula.Neg:
		return s.scale(pos, -1, s.byTerms(pos, b, args[0]))
	case formula.Mul:
		for i := range args {
			if c, ok := factor(i); ok {
				return s.scale(pos, c, s.byTerms(pos, b, args[1-i]))
			}
		}
	case formula.Div:
		if c, ok := factor(1); ok && c != 0 {
			return s.scale(pos, 1/c, s.byTerms(pos, b, args[0]))
		}
	}
	if f == eigenvalue {
		return b.op
	}
	m, name := s.moving, functionKey{b, s.compile(pos, f, eigenvalue, levelIndex).Signature()}
	op := m.functions[name]
	if op == nil {
		if op = s.spectral(pos, b, f); m.firstTime && len(m.functions) < maxKeptFunctions {
			m.functions[name] = op
		}
	}
	return op
}
