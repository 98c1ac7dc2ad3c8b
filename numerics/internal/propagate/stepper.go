// Package propagate solves i dψ/dt = (H0 + W − Σ μ_c ε_c(t)) ψ in equal steps, and
// carries the exact adjoint of those steps back.
package propagate

import "hgc/numerics/internal/operator"

// A System is a driven Hamiltonian, and the operators that are watched on the way.
type System struct {
	H0       operator.Operator
	Absorber []complex128 // the diagonal of W, or nil
	Dipoles  []operator.Operator
	Probes   []operator.Operator // Hermitian
	T        float64
	// Starts are first states that are typical of those to come. They help to choose a scheme.
	Starts [][]complex128
	// Stepwise says that the state will be asked for after every step.
	Stepwise bool
}

// A Scheme is the way in which one System is propagated. Goroutines may share it.
type Scheme struct {
	// Stepper returns a stepper for that many steps.
	Stepper func(steps int) Stepper
	// Work counts the multiplications that a propagation needs at any step, or is 0 if the step decides.
	Work float64
	// Divided says that a step gains from a second core.
	Divided bool
}

// A Stepper is one scheme, set up for one System and one number of steps. It serves
// one goroutine. Forward and Backward allocate only for an operator that depends on time.
//
// Node i is the time i·T/steps. A stepper keeps ψ and χ in a layout of its own; what
// crosses this interface is in the problem's basis.
type Stepper interface {
	// Name describes the scheme to a user.
	Name() string
	// Offsets are the times within a step, as fractions of it, at which the fields
	// are read. They may lie outside [0, 1].
	Offsets() []float64
	// TapeBytes is the memory that a step takes on the tape.
	TapeBytes() int
	// Reserve makes room on the tape for that many steps.
	Reserve(steps int)

	// SetState and State write and read ψ.
	SetState(psi []complex128)
	State(dst []complex128)
	// Vectors returns the memory that holds ψ and χ = ∂J/∂ψ* between calls. The Driver may
	// put back a copy that it has taken at the node where the next call begins.
	Vectors() (psi, chi []float64)
	// Forward takes ψ from node from to node to, and sets Signals at the nodes
	// from < i ≤ to. With record, step i goes to the tape's slot i modulo the steps
	// reserved, so that a stretch may be recorded and played back in pieces.
	Forward(p *Pass, from, to int, record bool)

	// AddCostate adds to χ.
	AddCostate(chi []complex128)
	// Backward takes χ from node to down to node from. At each node from < i ≤ to it
	// first adds Σ_p Weights[p][i] O_p ψ to χ, and then sets Slopes for step i − 1.
	// The tape must hold those steps. The Slopes of step from may be completed by the next call.
	Backward(p *Pass, from, to int)
}

// These are the abilities that a Stepper may have.
type (
	// A Sized stepper has large tables.
	Sized interface{ OwnBytes() int }

	// A Reversible stepper that has reserved no steps runs ψ backwards beside χ. An absorber
	// then amplifies round-off, which limits the steps.
	Reversible interface{ ReversibleSteps() int }

	// A Divided stepper splits each step in two halves. The Driver tells it when a second
	// core is free, and takes all its steps with that one stepper.
	Divided interface{ Halves() *Halves }
)

// A Pass holds the time series of one propagation and its adjoint.
type Pass struct {
	// Fields[c][s][i] is ε_c at the time (i + Offsets[s])·T/steps, for i < steps.
	Fields [][][]float64
	// Slopes[c][s][i] is ∂J/∂Fields[c][s][i].
	Slopes [][][]float64
	// Signals[p][i] is ⟨ψ|O_p|ψ⟩ at node i ≤ steps. A replay has none.
	Signals [][]float64
	// Weights[p][i] is ∂J/∂Signals[p][i].
	Weights [][]float64
}
