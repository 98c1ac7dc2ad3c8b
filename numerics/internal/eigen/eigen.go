// Package eigen finds the eigenvalues and eigenstates of Hermitian operators: all of
// them from the matrix, or the lowest few of a large grid without one.
package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/operator"
)

// MaxLowest is the most states that Lowest finds on a large grid.
const MaxLowest = 256

const (
	// Up to alwaysDense points the matrix is the quicker way to even one state.
	alwaysDense = 96
	// Up to maxDense points the matrix is affordable if the iteration fails.
	maxDense = 2048
	// degeneracy is the relative gap under which two levels count as one. At that gap
	// round-off mixes their states by about 1e-5.
	degeneracy = 1e-11
)

// The errors of All and Lowest.
var (
	ErrTooMany       = fmt.Errorf("a large grid gives only its lowest %d states", MaxLowest)
	ErrNoConvergence = errors.New("the search for the eigenstates did not converge")
)

// A System holds the lowest eigenvalues of an operator in ascending order, and their
// orthonormal states. A state's first component above half its largest magnitude is
// real and positive.
type System struct {
	Values []float64
	States [][]complex128
	// Ties[i] says that level i coincides with level i + 1, even if the system ends at level i.
	Ties []bool
}

// Tied returns Ties[i].
func (s *System) Tied(i int) bool { return s.Ties[i] }

// Degenerate reports whether level i coincides with a neighbour, so that its state is
// an arbitrary choice.
func (s *System) Degenerate(i int) bool { return s.Ties[i] || i > 0 && s.Ties[i-1] }

// All returns every eigenvalue and state of a finite Hermitian operator.
func All(a operator.Operator) (*System, error) { return direct(a, a.Dim()) }

// Lowest returns the n lowest eigenvalues and states of a finite Hermitian operator,
// for 1 ≤ n ≤ a.Dim(). The result depends on nothing but a and n.
func Lowest(ctx context.Context, a operator.Operator, n int) (*System, error) {
	dim := a.Dim()
	if n < 1 || n > dim {
		panic("eigen: number of states out of range")
	}
	if n > MaxLowest && dim > maxDense {
		return nil, ErrTooMany
	}
	switch a.(type) {
	case *operator.Diagonal, *operator.Dense:
		return direct(a, n)
	}
	if dim <= alwaysDense || dim <= maxDense && blockSize(n) > widestBlock(dim) {
		return direct(a, n)
	}
	s, err := iterate(ctx, a, n)
	if errors.Is(err, ErrNoConvergence) && dim <= maxDense {
		return direct(a, n)
	}
	return s, err
}

// direct returns the n lowest states without iteration.
func direct(a operator.Operator, n int) (*System, error) {
	if d, ok := a.(*operator.Diagonal); ok {
		return ofDiagonal(d, n), nil
	}
	m := operator.Matrix(a)
	values, states, err := hermitian(m)
	if err != nil {
		return nil, err
	}
	var coupling float64
	for i := range m.N {
		coupling = max(coupling, cmplxs.Norm(m.Row(i)[:i], 1)+cmplxs.Norm(m.Row(i)[i+1:], 1))
	}
	if err := refine(m, coupling, values, states); err != nil {
		return nil, err
	}
	// Round-off may have swapped a refined level with its twin that was not.
	order := make([]int, m.N)
	floats.ArgsortStable(values, order)
	lowest := make([][]complex128, n)
	for i := range lowest {
		lowest[i] = states[order[i]]
	}
	return newSystem(values, lowest, func(i int) float64 { return coupling + math.Abs(values[i]) }), nil
}

func ofDiagonal(d *operator.Diagonal, n int) *System {
	values, order := cmplxs.Real(make([]float64, d.Dim()), d.Values), make([]int, d.Dim())
	floats.ArgsortStable(values, order)
	states := make([][]complex128, n)
	for i := range states {
		states[i] = make([]complex128, d.Dim())
		states[i][order[i]] = 1
	}
	// The floor makes 0.1 + 0.2 − 0.3 the same level as 0.
	floor := 1e-4 * operator.Norm(d)
	return newSystem(values, states, func(i int) float64 { return floor + math.Abs(values[i]) })
}

// newSystem fixes the states' phases and finds the degenerate levels. values has one more
// entry than states, if there is a higher level. scale(i) sets the round-off of level i.
func newSystem(values []float64, states [][]complex128, scale func(i int) float64) *System {
	n := len(states)
	s := &System{Values: values[:n:n], States: states, Ties: make([]bool, n)}
	for i, state := range states {
		fixPhase(state)
		s.Ties[i] = i+1 < len(values) && values[i+1]-values[i] <= degeneracy*scale(i)
	}
	return s
}

// fixPhase makes the first component above half the largest magnitude real and positive.
func fixPhase(state []complex128) {
	// The margin keeps round-off from promoting a component of exactly half.
	half := (0.5 + 1e-9) * cmplx.Abs(cmplxs.MaxAbs(state))
	for i, v := range state {
		if size := cmplx.Abs(v); size > half {
			cmplxs.Scale(complex(real(v)/size, -imag(v)/size), state)
			state[i] = complex(size, 0)
			return
		}
	}
}
