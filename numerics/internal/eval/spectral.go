package eval

// A function of a general Hermitian base is computed in the first way that fits:
//
//  1. The base is H0 and is diagonal in x or p: the function acts on its values.
//  2. It is a function of level that is constant above a few levels: a constant plus an
//     operator of low rank, from the lowest states alone.
//  3. The base is small, or is a matrix already: it is diagonalized.
//  4. The function is smooth: a Chebyshev series, and no matrix at all.

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

const smoothForm = "use a smooth form, such as below(E) = 0.5*(1 - tanh((E - edge)/width)) with below(H0)"

func (s *Session) spectral(pos ir.Pos, b *base, f *formula.Node) operator.Operator {
	p := s.compile(pos, f, eigenvalue, levelIndex)
	switch op := b.op.(type) {
	case *operator.Diagonal:
		return &operator.Diagonal{Values: s.onDiagonal(pos, p, op.Values)}
	case *operator.Momentum:
		return op.With(s.onDiagonal(pos, p, op.Values))
	case *operator.Coupling:
		if !p.Uses(levelIndex) {
			return s.ofCoupling(pos, p, op)
		}
	}
	if problem := s.eigenproblem(b); problem != nil && !p.Uses(levelIndex) {
		return s.sumOverLevels(pos, p, b, problem)
	}
	if p.Uses(levelIndex) && b.size > allLevelsUpTo {
		if levels, rest, ok := s.constantTail(pos, p, b); ok {
			return s.fromLevels(pos, p, b, s.lowest(pos, b, levels+1), levels+1, rest)
		}
	}
	if isMatrix(b.op, MaxDense) || b.size <= s.diagonalizable() {
		return s.fromLevels(pos, p, b, s.system(pos, b, b.size), b.size, 0)
	}
	if p.Uses(levelIndex) {
		fail(pos, smoothForm+", where edge may be energy(n)",
			"on a grid of more than %d points a function of level must be constant from level %d up, since more would need H0 diagonalized",
			s.diagonalizable(), maxLowRank)
	}
	return s.chebyshev(pos, p, b)
}

// diagonalizable returns the largest size that is diagonalized. A refined space gets
// twice as much, so that a problem which can be solved can also be checked.
func (s *Session) diagonalizable() int {
	switch {
	case s.space == nil:
		return MaxDense
	case s.refined:
		return 2 * maxDiagonalized
	}
	return maxDiagonalized
}

// onDiagonal applies p to the values of a diagonal H0.
func (s *Session) onDiagonal(pos ir.Pos, p *formula.Program, diagonal []complex128) []complex128 {
	n := len(diagonal)
	s.spend(pos, 100*float64(n))
	energies, order := cmplxs.Real(make([]float64, n), diagonal), make([]int, n)
	floats.ArgsortStable(energies, order)
	tied := func(i int) bool { return energies[i+1]-energies[i] <= 1e-13*math.Abs(energies[i]) }
	values := make([]complex128, n)
	for level, z := range s.onLevels(pos, p, energies, tied) {
		values[order[level]] = z
	}
	return values
}

// onLevels applies p to ascending eigenvalues. tied(i) says that i and i + 1 are one level.
func (s *Session) onLevels(pos ir.Pos, p *formula.Program, energies []float64, tied func(i int) bool) []complex128 {
	n := len(energies)
	eigenvalues := make([]complex128, n)
	for i, e := range energies {
		eigenvalues[i] = complex(e, 0)
	}
	at := func(i int) string { return fmt.Sprintf("level %d, whose eigenvalue is %.6g", i, energies[i]) }
	values := s.sampleFinite(pos, p, n, at, eigenvalues, indices(n))
	if p.Uses(levelIndex) {
		s.checkTies(pos, values, tied)
	}
	return values
}

func indices(n int) []complex128 {
	values := make([]complex128, n)
	for i := range values {
		values[i] = complex(float64(i), 0)
	}
	return values
}

// checkTies looks for a function of level that differs within a degenerate level. A jump
// there is an error. A gentle slope is only a warning, since the highest levels of a
// periodic grid come in close pairs.
func (s *Session) checkTies(pos ir.Pos, values []complex128, tied func(i int) bool) {
	var span, worst float64
	where := 0
	for i, z := range values {
		span = max(span, cmplx.Abs(z-values[0]))
		if i > 0 && tied(i-1) && cmplx.Abs(z-values[i-1]) > worst {
			worst, where = cmplx.Abs(z-values[i-1]), i-1
		}
	}
	const (
		message = "this function of level is ambiguous: levels %d and %d are degenerate, so their order is arbitrary, but it treats them differently"
		remedy  = "give both the same value, use a function of H0, or lift the degeneracy"
	)
	switch {
	case worst >= 0.75*span && worst > 0:
		fail(pos, remedy, message, where, where+1)
	case worst > 1e-6*span:
		s.warn(pos, remedy, message, where, where+1)
	}
}

// constantTail reports whether p has one value, rest, on all but a few of the lowest levels.
func (s *Session) constantTail(pos ir.Pos, p *formula.Program, b *base) (levels int, rest complex128, ok bool) {
	n := b.size
	if p.Uses(eigenvalue) {
		s.spend(pos, 10*maxLowRank*p.Cost())
		lo, hi := operator.Bounds(b.op)
		for levels := range maxLowRank {
			if least, most := p.Enclose([2]float64{lo, hi}, [2]float64{float64(levels), float64(n - 1)}); least == most && !math.IsInf(most, 0) {
				return levels, complex(most, 0), true
			}
		}
		return 0, 0, false
	}
	index := indices(n)
	values := s.sample(pos, p, n, index, index)
	if slices.ContainsFunc(values, notFinite) {
		values = s.sampleFinite(pos, p, n, func(i int) string { return fmt.Sprint("level ", i) }, index, index)
	}
	rest = values[n-1]
	noise := negligible * cmplx.Abs(cmplxs.MaxAbs(values[:maxLowRank]))
	for levels = n; levels > 0 && cmplx.Abs(values[levels-1]-rest) <= noise; levels-- {
	}
	return levels, rest, levels < maxLowRank
}

// negligible is the part of a function's largest value that round-off hides in its matrix.
const negligible = 1e-15

// fromLevels sums p over the first levels of a system of b. On all others it is rest.
func (s *Session) fromLevels(pos ir.Pos, p *formula.Program, b *base, system *eigen.System, levels int, rest complex128) operator.Operator {
	n := b.size
	values := s.onLevels(pos, p, b.energies(system, levels), system.Tied)
	noise := negligible * cmplx.Abs(cmplxs.MaxAbs(values))
	if levels == n && n > 2 && cmplx.Abs(values[(n-1)/2]-values[n-1]) <= noise {
		rest = values[n-1]
	}
	rank := 0.0
	for i := range values {
		if values[i] -= rest; cmplx.Abs(values[i]) <= noise {
			values[i] = 0
		} else {
			rank++
		}
	}
	work := elementWork * rank * float64(n)
	if 2*rank >= float64(n) {
		work += 2 * rank * float64(n) * float64(n)
	}
	s.spendOnAlgebra(pos, work, "this function of an operator")
	sum := s.reuse(work, func() key {
		return operator.FingerprintOf(len(system.States), b.op, &operator.Diagonal{Values: values})
	},
		func() operator.Operator { return operator.Spectral(system.States[:levels], values) })
	return operator.Add(sum, operator.Constant(n, rest))
}

// energies returns the first eigenvalues of a system, such that round-off cannot decide
// a comparison: H0 <= energy(3) holds level 3, and an eigenvalue of 0 has no sign, and one
// that is a whole number, a half or a quarter is exactly so.
func (b *base) energies(system *eigen.System, levels int) []float64 {
	energies := slices.Clone(system.Values[:levels])
	noise := 4e-16 * math.Sqrt(float64(b.size)) * max(-energies[0], energies[levels-1])
	reach := 4e-15 * math.Sqrt(float64(b.size)) * operator.Norm(b.op)
	for i, e := range energies {
		if math.Abs(e) <= noise {
			energies[i] = 0
		} else if exact := math.Round(4*e) / 4; math.Abs(e-exact) <= min(reach, 1e-11*math.Abs(e)) {
			energies[i] = exact
		}
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for r := range b.reported {
		if r.index != unnumbered && r.index < levels {
			energies[r.index] = r.energy
		}
	}
	return energies
}

func (s *Session) chebyshev(pos ir.Pos, p *formula.Program, b *base) operator.Operator {
	sharp := func() {
		fail(pos, smoothForm+", a larger width, or level <= n for the lowest levels",
			"this function of an operator is too sharp for a grid of %d points: only grids up to %d points are diagonalized, and a larger one needs a function that a polynomial can follow",
			b.size, s.diagonalizable())
	}
	if p.Jumps() {
		sharp()
	}
	s.spend(pos, 4*operator.MaxDegree*(p.Cost()+200))
	lo, hi := s.spectrumOf(pos, b)
	x, y := make([]complex128, 1), make([]complex128, 1)
	op, err := operator.Function(b.op, lo, hi, func(e float64) (complex128, error) {
		x[0] = complex(e, 0)
		if p.Eval(y, x, x); notFinite(y[0]) {
			context := fmt.Sprintf("on a large grid this function must be finite over the operator's whole range, %.6g to %.6g, and at %.6g it is not", lo, hi, e)
			return 0, faultError(p.Explain(0, x, x), pos, context)
		}
		return y[0], nil
	})
	if errors.Is(err, operator.ErrSharp) {
		sharp()
	} else if err != nil {
		failWith(pos, err)
	}
	if _, flat := operator.Scalar(op); flat { // a window may be so narrow that no sample has met it
		if least, most := p.Enclose([2]float64{lo, hi}, [2]float64{}); most-least > negligible*max(-least, most) {
			sharp()
		}
	}
	return s.limitGrowth(pos, op)
}

// spectrumOf returns an interval that holds the eigenvalues of a base. For H0 it starts
// at the ground state, since a function such as exp(−β H0) or sqrt(H0) may be huge or
// singular between that and the bottom of the potential.
func (s *Session) spectrumOf(pos ir.Pos, b *base) (lo, hi float64) {
	s.spendOnAlgebra(pos, 200*operator.Cost(b.op), "finding the range of this operator")
	lo, hi = eigen.Range(b.op)
	if b.hamiltonian {
		lo = max(lo, s.lowest(pos, b, 1).Values[0]-1e-9*(hi-lo))
	}
	return lo, hi
}
