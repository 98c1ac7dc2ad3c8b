package eval

// What an Evaluator asks of a space. Package space lists which space has which ability.

import (
	"context"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
)

// Coordinates is a space that has points. Its errors and warnings have no place; the caller adds one.
type Coordinates interface {
	// Dim is the length of a state.
	Dim() int
	// Names lists the coordinates, in the order in which wave(f) passes them to f.
	Names() []string
	// Operator returns a coordinate or a momentum by its name, or says why there is none.
	Operator(name string) (operator.Operator, error)
	// Wave turns the values of a function on the points into amplitudes. It warns if the
	// space does not hold the function.
	Wave(values []complex128) ([]complex128, *ir.Diagnostic)
	// Point and Momentum name a basis state and a wave number in a message, as in "x = 2".
	Point(i int) string
	Momentum(i int) string
}

// A MultiSurface space can hold one wave for each of several surfaces.
type MultiSurface interface {
	// WrittenDim is the Dim of the space that the program declares, of which this may be a refinement.
	WrittenDim() int
}

// A Radial space has a radius as its first coordinate. A function of a point may take that alone.
type Radial interface {
	// Polar names the radius and the height along the axis. Each depends on the other: dR/dZ and dZ/dR are both Z/R.
	Polar() (radius, height string)
}

// A Separable space has a symmetry by which it finds and names the levels of its Hamiltonians.
type Separable interface {
	// Separate returns the eigenproblem of an operator, or says what form H0 must have.
	Separate(h operator.Operator) (Eigenproblem, error)
	// QuantumNumbers are the arguments of orbital.
	QuantumNumbers() []QuantumNumber
	// LevelName names an eigenstate of H0, as in 3p.
	LevelName(state []complex128) string
}

// A QuantumNumber is a whole number from Least up.
type QuantumNumber struct {
	Name  string
	Least int
}

// An Eigenproblem finds the levels of one operator in a Separable space. Goroutines may share it.
type Eigenproblem interface {
	// Lowest returns the n lowest levels.
	Lowest(n int) *eigen.System
	// Level returns the level with some quantum numbers. An error names the function that asks for it.
	Level(function string, numbers []int) (energy float64, state []complex128, err error)
	// Count returns how many levels lie below an energy, and how many of those Below has yet to find.
	Count(energy float64) (total, missing int)
	// Below returns those levels. The only error is the context's.
	Below(ctx context.Context, energy float64) (Levels, error)
	// Degenerate reports whether two energies count as one level.
	Degenerate(a, b float64) bool
	// Scales returns about the least spacing of the levels, and a bound on the highest.
	Scales() (spacing, top float64)
	// LevelCost returns the work of finding one level, in about nanoseconds, and the bytes that it takes.
	LevelCost() (work, bytes float64)
	// CheckGroundState warns if the ground state, at that energy, is unlikely to be meant as the first state.
	CheckGroundState(energy float64) *ir.Diagnostic
}

// Levels are some levels of an Eigenproblem.
type Levels struct {
	Energies []float64
	// Name names the i-th in a message.
	Name func(i int) string
	// Sum returns Σ values[i] |i⟩⟨i|.
	Sum func(values []complex128) operator.Operator
}
