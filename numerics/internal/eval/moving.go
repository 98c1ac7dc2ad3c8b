package eval

import (
	"context"
	"errors"
	"fmt"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

// A Moving is an observable that may depend on time. One of its fields is nil.
type Moving struct {
	Fixed operator.Operator
	// At may be called from several goroutines.
	At func(t float64) (operator.Operator, error)
}

// Moving returns a setting that is an observable, or a function that gives one.
func (s *Session) Moving(def *ir.Def, what string) (Moving, error) {
	return guard(s, func() Moving {
		v := s.valueOf(def)
		f, ok := v.(*function)
		if !ok {
			return Moving{Fixed: s.observable(def.Pos, what, v)}
		}
		return Moving{At: func(t float64) (operator.Operator, error) {
			s := &Session{Evaluator: s.Evaluator, ctx: context.Background(), fleeting: true}
			op, err := guard(s, func() operator.Operator {
				return s.observable(def.Pos, what, s.call(def.Pos, f, realScalar(t)))
			})
			var d ir.Diagnostic
			if errors.As(err, &d) {
				d.Message = fmt.Sprintf("at t = %.6g, %s", t, d.Message)
				return nil, d
			}
			return op, err
		}}
	})
}
