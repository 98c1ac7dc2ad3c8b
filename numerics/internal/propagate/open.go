package propagate

import (
	"math"
	"slices"

	"hgc/numerics/internal/operator"
)

// An Open system also decays. Its state is a Hermitian density matrix, row by row, with
//
//	dρ/dt = −i (H ρ − ρ H†) + Σ (L ρ L† − ½ {L†L, ρ})
//
// Its Stepper reads ρ for ψ and tr(ρ O) for ⟨ψ|O|ψ⟩. Since that is linear, its costate is
// the Hermitian χ with δJ = tr(χ δρ), and the source of a probe is O itself.
//
// The sizes of the first ρ's eigenvalues must add up to 1 at most. No decay enlarges that sum.
type Open struct {
	System
	Jumps []operator.Operator // each L, with the root of its rate
	// Varying are the terms of the sum that depend on time.
	Varying []*Decay
}

// A Decay is a jump operator and its rate, of which one or both depend on time. Goroutines may share it.
type Decay struct {
	At func(t float64) (rate float64, l operator.Operator, err error)
	// Operator is the one that At always gives, or nil if that varies.
	Operator operator.Operator
	// Cuts are times between which the decay is smooth and slow.
	Cuts []float64
}

// AtEnd returns the system with each decay held at its last value, which must exist.
func (o Open) AtEnd() Open {
	held := Open{System: o.System, Jumps: slices.Clone(o.Jumps)}
	for _, d := range o.Varying {
		rate, l, _ := d.At(o.T)
		held.Jumps = append(held.Jumps, operator.Scale(complex(math.Sqrt(rate), 0), l))
	}
	return held
}

// MaxPurity is the tr ρ² past which a step has proved too long. A stepper then makes ρ
// NaN, so that no search takes such a state for a good one.
const MaxPurity = 1.1

// Loss returns W − (i/2) Σ L†L of the Jumps, the part of the generator that H0 and the fields leave.
func (o Open) Loss() operator.Operator {
	loss := operator.Constant(o.H0.Dim(), 0)
	if o.Absorber != nil {
		loss = &operator.Diagonal{Values: o.Absorber}
	}
	for _, jump := range o.Jumps {
		loss = operator.Add(loss, operator.Scale(-0.5i, operator.Mul(operator.Adjoint(jump), jump)))
	}
	return loss
}
