package eval

// annihilate(n) and matrix(n, f) often cut an endless ladder off at n levels. To check that
// cut, a program is evaluated again with those ladders longer. Past a cut at the bottom, f is
// given negative rows and columns.

import (
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

// A Truncation says which factors of a space are ladders that have been cut off.
type Truncation struct {
	// Sizes are those of the ladders as written, and Shape those of all the factors of H0.
	Sizes, Shape []int
	// TwoSided are the Sizes of those that are cut at both ends.
	TwoSided []int
	// Names are those of the numbers that set the Sizes.
	Names []string
	// Certain is false if they come from matrix(n, f), which may as well be a whole system.
	Certain bool
	// More is how many levels each ladder gets at each end that is cut.
	More int
}

// Lengthen gives the ladders more levels. It must precede any evaluation of an operator.
func (e *Evaluator) Lengthen(t Truncation) { e.ladders.Truncation = t }

// below returns how many levels go under the first of a ladder that is written with n.
func (t Truncation) below(n int) int {
	if slices.Contains(t.TwoSided, n) {
		return t.More
	}
	return 0
}

// Length returns the size to build for one that is written as n.
func (t Truncation) Length(n int) int {
	if slices.Contains(t.Sizes, n) {
		return t.below(n) + n + t.More
	}
	return n
}

// checkLengthened refuses an H0 that has kept its size, as a matrix from a file does.
func (t Truncation) checkLengthened(pos ir.Pos, size int) {
	if t.TwoSided != nil && t.More > 0 && size != t.Dim() {
		fail(pos, "write it with matrix(n, f)", "H0 has a fixed size, so it cannot be given more levels")
	}
}

// Dim is the size of a state.
func (t Truncation) Dim() int {
	dim := 1
	for _, n := range t.Shape {
		dim *= t.Length(n)
	}
	return dim
}

// Ends returns the projector on the states in which any ladder is on a level next to a cut.
// It is nil if no ladder is a factor of H0.
func (t Truncation) Ends() operator.Operator {
	values := make([]complex128, t.Dim())
	for i := range values {
		rest := i
		for _, n := range slices.Backward(t.Shape) {
			length := t.Length(n)
			if level := rest % length; level == length-1 && slices.Contains(t.Sizes, n) || level == 0 && slices.Contains(t.TwoSided, n) {
				values[i] = 1
			}
			rest /= length
		}
	}
	if !slices.Contains(values, 1) {
		return nil
	}
	return &operator.Diagonal{Values: values}
}

// BasisIndex returns where the i-th basis state of the problem as written stands now.
func (t Truncation) BasisIndex(i int) int {
	index, stride := 0, 1
	for _, n := range slices.Backward(t.Shape) {
		index, i, stride = index+(t.below(n)+i%n)*stride, i/n, stride*t.Length(n)
	}
	return index + i*stride
}

// basisIndex is BasisIndex in a space of some shape, which may be a part of the problem's.
func (s *Session) basisIndex(pos ir.Pos, i int, form shape) int {
	switch t := s.ladders.Truncation; {
	case t.More > 0 && form.size() == t.Dim():
		return t.BasisIndex(i)
	case t.More > 0 && len(form) > 1:
		fail(pos, "write it as a kron of one state for each factor", "basis(%d) means another state when a factor has more levels", i)
	case t.More > 0 && slices.Contains(t.TwoSided, form.size()-2*t.More):
		return t.More + i
	}
	return i
}
