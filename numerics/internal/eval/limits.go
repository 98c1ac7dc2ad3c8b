package eval

// Work is counted, not timed, so that a problem is accepted or refused alike on every
// machine. The unit is about a nanosecond, and work is charged before it is done.
//
// There are two allowances: half a second for expressions, and two minutes for matrix
// products and eigenproblems. Matrix work that is small, deep in calls or often repeated
// is charged to the first, so that functions which multiply their work by calling each
// other are stopped quickly.

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

const (
	// MaxDense is the largest size of a matrix that is stored element by element.
	MaxDense = 2048
	// MaxSize is the largest size of a state.
	MaxSize = 1 << 20

	maxDiagonalized = 512  // points of a grid whose operators may be diagonalized
	maxLowRank      = 64   // levels that a function of level may tell apart on a larger grid
	maxNesting      = 5000 // of expressions, through all calls
	maxFormulaDepth = 20000
	maxParts        = 4096 // terms and factors of an operator that is not a matrix
	maxPartElements = 1 << 25
	maxApplyCost    = 4e9
	maxBytes        = 2 << 30

	expressionAllowance = 5e8
	allowancePerPoint   = 2000
	algebraAllowance    = 120e9
	maxRepeats          = 500
	smallAlgebra        = 2e5
	shallowCalls        = 6

	stepWork    = 500 // one node of an expression; it also stands for the memory of its formula
	elementWork = 16  // one stored number
)

// An account is the work and the memory that a session has used.
type account struct {
	expressions, algebra float64
	// held is the bytes in the values that wait for an operation, and kept in those
	// that have a name or belong to a block.
	held, kept float64
	repeats    map[ir.Pos]int // of algebra, by its place
	exhausted  bool
}

// Exhausted reports whether the session has failed for lack of allowance or been
// cancelled. Its other errors then mean nothing.
func (m *account) Exhausted() bool { return m.exhausted }

func (s *Session) spend(pos ir.Pos, work float64) {
	s.expressions += work
	if s.expressions <= expressionAllowance ||
		s.space != nil && s.expressions <= expressionAllowance+allowancePerPoint*float64(s.space.Dim()) {
		return
	}
	s.exhausted = true
	fail(pos, "look for functions that each call another several times: give such a result a name, or tabulate it in a file",
		"evaluating this takes too much work: the limit is a million steps, or 250 million operations on the points of a grid or band")
}

// spendOnAlgebra charges work on whole matrices, which what describes.
func (s *Session) spendOnAlgebra(pos ir.Pos, work float64, what string) {
	if err := s.ctx.Err(); err != nil {
		s.abandon(err)
	}
	if work < smallAlgebra {
		s.spend(pos, work)
		return
	}
	if s.repeats == nil {
		s.repeats = map[ir.Pos]int{}
	}
	if s.repeats[pos]++; s.calls > shallowCalls || s.repeats[pos] > maxRepeats {
		s.spend(pos, 2*work)
		return
	}
	if s.algebra += work; s.algebra > algebraAllowance {
		s.exhausted = true
		fail(pos, "use fewer points or levels",
			"%s would take too long: the limit on matrix algebra is about two minutes in all, and this brings it to about %.0f s", what, s.algebra/1e9)
	}
	s.keepDryRunShort()
}

// hold counts memory that is in use until the enclosing expression has its value.
func (s *Session) hold(pos ir.Pos, bytes float64) {
	if s.held += bytes; s.held+s.kept > maxBytes {
		s.exhausted = true
		fail(pos, "use fewer points or levels, or fewer named matrices",
			"the problem's matrices and states take too much memory: the limit is %d GB", maxBytes>>30)
	}
}

// keep counts memory that is in use for as long as the problem.
func (s *Session) keep(pos ir.Pos, bytes float64) {
	s.kept += bytes
	s.hold(pos, 0)
}

func operatorBytes(a operator.Operator) float64 {
	if p, ok := a.(*operator.Product); ok {
		sum := 0.0
		for _, factor := range p.Factors {
			sum += operatorBytes(factor)
		}
		return sum
	}
	return 16 * storedNumbers(a)
}

// valueBytes estimates the bytes that a value keeps alive.
func valueBytes(v value) float64 {
	switch v := v.(type) {
	case *state:
		return 16 * float64(len(v.amplitudes))
	case *operand:
		if v.base.op != nil {
			return operatorBytes(v.base.op)
		}
		if v.f.Values() != nil {
			return 16 * float64(v.base.size)
		}
	}
	return 0
}

// abandon ends a session whose context is done.
func (s *Session) abandon(err error) {
	s.exhausted = true
	panic(failure{err: err})
}

// enter guards the stack against recursion. The caller decrements s.nesting.
func (s *Session) enter(pos ir.Pos) {
	s.spend(pos, stepWork)
	if s.nesting++; s.nesting > maxNesting {
		failNesting(pos, maxNesting)
	}
}

func failNesting(pos ir.Pos, limit int) {
	fail(pos, "look for a function that is passed to itself, or shorten the chain of definitions",
		"this is nested too deeply: the limit is %d operations inside each other", limit)
}

// allowDense checks and charges a matrix of size n, before it is allocated.
func (s *Session) allowDense(pos ir.Pos, n int) {
	if n > MaxDense {
		fail(pos, "keep fewer levels, or use a grid and functions of X and P",
			"a full matrix of size %d is too large: the limit is %d", n, MaxDense)
	}
	s.hold(pos, 16*float64(n)*float64(n))
	s.spendOnAlgebra(pos, elementWork*float64(n)*float64(n), "building this matrix")
}

// countParts counts the terms and factors in a, each as often as it is applied.
func countParts(a operator.Operator) int {
	c := operator.ContentsOf(a)
	count := 1 + len(c.Numbers)/8
	for _, part := range c.Parts {
		count += countParts(part)
	}
	return count
}

// limitGrowth keeps sums of products of sums from growing without bound: a small operator
// becomes a matrix once that is cheaper, and a large one is refused.
func (s *Session) limitGrowth(pos ir.Pos, a operator.Operator) operator.Operator {
	n, cost, count := a.Dim(), operator.Cost(a), countParts(a)
	s.spend(pos, 100*float64(count))
	if size := float64(n); n <= maxDiagonalized && cost > 4*size*size {
		return s.matrixOf(pos, a)
	}
	if limit := min(maxParts, maxPartElements/n); count > limit || cost > maxApplyCost {
		fail(pos, "simplify it, or use fewer points",
			"this operator takes too much work to apply: the limit is %d terms and factors, and %.0e operations", limit, maxApplyCost)
	}
	return a
}

func (s *Session) matrixOf(pos ir.Pos, a operator.Operator) *operator.Dense {
	if d, ok := a.(*operator.Dense); ok {
		return d
	}
	s.allowDense(pos, a.Dim())
	s.spendOnAlgebra(pos, 2*float64(a.Dim())*operator.Cost(a), "building this matrix")
	return operator.Matrix(a)
}
