// Package operator holds linear operators that know their structure.
//
// A state is a []complex128 of amplitudes in the problem's basis. On a grid that
// basis is position, with the plain Euclidean norm and no factor of dx.
package operator

// An Operator is a linear map of states. It never changes, so goroutines may share it.
type Operator interface {
	// Dim is the length of the states that it acts on.
	Dim() int
	// Applier returns a function that applies the operator. The function owns
	// its scratch space, so it does not allocate and serves one goroutine.
	Applier() Applier
}

// An Applier sets dst to the operator times src. The two must not overlap.
type Applier func(dst, src []complex128)
