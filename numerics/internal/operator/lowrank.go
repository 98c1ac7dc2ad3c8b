package operator

import "gonum.org/v1/gonum/cmplxs"

// A LowRank is Σ |Kets[r]⟩⟨Bras[r]|. A bra is stored as the state that it is the adjoint of.
type LowRank struct {
	N          int
	Kets, Bras [][]complex128
}

// Outer returns |ket⟩⟨bra|.
func Outer(ket, bra []complex128) Operator {
	if len(ket) != len(bra) {
		panic(sizeMismatch)
	}
	return lowRank(len(ket), [][]complex128{ket}, [][]complex128{bra})
}

// Spectral returns Σ values[i] |states[i]⟩⟨states[i]|. There must be a state.
func Spectral(states [][]complex128, values []complex128) Operator {
	var kets, bras [][]complex128
	for i, v := range values {
		if v != 0 {
			kets, bras = append(kets, scaled(v, states[i])), append(bras, states[i])
		}
	}
	return lowRank(len(states[0]), kets, bras)
}

// lowRank returns the cheapest form of Σ |kets[r]⟩⟨bras[r]|.
func lowRank(n int, kets, bras [][]complex128) Operator {
	if len(kets) == 0 {
		return Constant(n, 0)
	}
	l := &LowRank{n, kets, bras}
	if 2*len(kets) >= n {
		return Matrix(l)
	}
	return l
}

// Dim implements Operator.
func (l *LowRank) Dim() int { return l.N }

// Applier implements Operator.
func (l *LowRank) Applier() Applier {
	return func(dst, src []complex128) {
		clear(dst)
		for r, ket := range l.Kets {
			cmplxs.AddScaled(dst, cmplxs.Dot(l.Bras[r], src), ket)
		}
	}
}

// applyToAll returns a applied to each of the states.
func applyToAll(a Operator, states [][]complex128) [][]complex128 {
	apply := a.Applier()
	return mapped(states, func(state []complex128) []complex128 {
		dst := make([]complex128, len(state))
		apply(dst, state)
		return dst
	})
}
