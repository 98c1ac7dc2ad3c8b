package eval

// A chain of a thousand large products would run for two minutes before it met the limit on
// matrix algebra. So before a setting spends long on products, it is evaluated in a dry run, with
// each product charged but not made. If that passes a limit, the setting is refused at once.

import (
	"errors"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

// worthDryRun is the matrix work from which a setting gets a dry run. That is given
// up once it has really done that much itself.
const worthDryRun = 5e8

// An outermost expression is a setting's, with the account as it stood before.
type outermost struct {
	expr   ir.Expr
	frame  frame
	before float64 // of algebra
}

// A dryRun counts the work that its session has been charged but spared.
type dryRun struct{ spared float64 }

var errDryRunTooLong = errors.New("the dry run takes too long")

// checkByDryRun fails if the outermost expression is bound to pass a limit.
func (s *Session) checkByDryRun() {
	top := s.outermost
	if top.expr == nil || len(top.frame.args) > 0 || s.algebra-top.before < worthDryRun {
		return
	}
	s.outermost.expr = nil
	// No value is shared, since the placeholders must not be remembered.
	r := s.inSameSpace(s.program, nil).Session(s.ctx)
	r.algebra, r.dryRun = top.before, &dryRun{spared: top.before}
	if failed := r.attempt(func() { r.evaluate(top.expr, top.frame) }); r.exhausted {
		s.exhausted = true
		panic(failed)
	}
}

// placeholder returns, in a dry run, a full factor for a product that takes that much work.
func (s *Session) placeholder(a, b operator.Operator, work float64) operator.Operator {
	if s.dryRun == nil || work < smallAlgebra {
		return nil
	}
	for _, factor := range []operator.Operator{a, b} {
		if operator.Absorbs(factor) {
			s.dryRun.spared += work
			return factor
		}
	}
	return nil
}

// keepDryRunShort ends a dry run that is about to do long work itself.
func (s *Session) keepDryRunShort() {
	if s.dryRun != nil && s.algebra-s.dryRun.spared > worthDryRun {
		panic(failure{err: errDryRunTooLong})
	}
}
