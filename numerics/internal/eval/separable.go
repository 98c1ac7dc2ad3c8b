package eval

// In a Separable space the levels of H0 are cheap to find, and a function of H0 is a sum over
// them. A Chebyshev series would not do, since such a spectrum may span millions of hartree.

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

const (
	// flatness is the share of its size by which a function of H0 may vary above the levels that are kept.
	flatness = 1e-9
	// maxLevelBytes bounds the levels in one function of an operator.
	maxLevelBytes = 256 << 20
)

// separate returns the space's own eigenproblem for an operator, or nil if it has none.
func (s *Session) separate(a operator.Operator) (Eigenproblem, error) {
	if space, ok := s.space.(Separable); ok {
		return space.Separate(a)
	}
	return nil, nil
}

// eigenproblem is separate for a general base, which keeps the result.
func (s *Session) eigenproblem(b *base) Eigenproblem {
	b.separation.Do(func() { b.separated, _ = s.separate(b.op) }) // any other operator takes the general methods
	return b.separated
}

// namedLevel returns the level that the arguments of orbital or energy name by its quantum numbers.
func (s *Session) namedLevel(pos ir.Pos, name string, args []value) (energy float64, amplitudes []complex128) {
	remedy := fmt.Sprintf("add a sphere block, or number the levels as in %s(0)", map[string]string{"orbital": "eigenstate", "energy": "energy"}[name])
	if _, ok := s.space.(Separable); !ok && s.spaceErr == nil {
		fail(pos, remedy, "%s(n, l) needs a sphere, and there is none at this point", name)
	}
	var numbers []int
	for i, q := range s.needSpace(pos, name, remedy).(Separable).QuantumNumbers() {
		numbers = append(numbers, count(pos, "the "+q.Name+" of "+name, args[i], q.Least))
	}
	b := s.hamiltonian(pos).base
	problem := s.eigenproblem(b)
	work, _ := problem.LevelCost()
	s.spendOnAlgebra(pos, 4*work, "finding this orbital")
	s.spend(pos, elementWork*float64(b.size))
	energy, amplitudes, err := problem.Level(name, numbers)
	if err != nil {
		failWith(pos, err)
	}
	if !formula.Finite(complex(energy, 0)) {
		fail(pos, "check the sizes of its terms", "the eigenvalues of H0 overflow")
	}
	return energy, amplitudes
}

// namedEnergy is energy(n, l).
func (s *Session) namedEnergy(pos ir.Pos, args []value) value {
	energy, _ := s.namedLevel(pos, "energy", args)
	s.hamiltonian(pos).base.report(energy, unnumbered)
	return realScalar(energy)
}

// sumOverLevels computes a function of a separated operator: the constant that it settles to,
// plus a term for each level below that.
func (s *Session) sumOverLevels(pos ir.Pos, p *formula.Program, b *base, problem Eigenproblem) operator.Operator {
	cutoff, rest := s.flatFrom(pos, p, b, problem)
	total, missing := problem.Count(cutoff)
	work, bytes := problem.LevelCost()
	if float64(total)*bytes > maxLevelBytes {
		fail(pos, smoothForm+", which is constant above some energy; or use fewer points",
			"this function of an operator differs between %d levels, and the limit with these points is %.0f", total, math.Floor(maxLevelBytes/bytes))
	}
	s.spendOnAlgebra(pos, work*float64(missing), fmt.Sprintf("finding %d levels", total))
	s.hold(pos, bytes*float64(missing))
	levels, err := problem.Below(s.ctx, cutoff)
	if err != nil {
		s.abandon(err)
	}
	energies := make([]complex128, total)
	for i, e := range levels.Energies {
		energies[i] = complex(b.snapped(e, problem), 0)
	}
	at := func(i int) string {
		return fmt.Sprintf("%s, whose eigenvalue is %.6g", levels.Name(i), levels.Energies[i])
	}
	values := s.sampleFinite(pos, p, total, at, energies, energies)
	cmplxs.AddConst(-rest, values)
	return operator.Add(levels.Sum(values), operator.Constant(b.size, rest))
}

// flatFrom returns the energy from which a function keeps the value rest. If it does not
// settle, that is +Inf.
func (s *Session) flatFrom(pos ir.Pos, p *formula.Program, b *base, problem Eigenproblem) (cutoff float64, rest complex128) {
	unit, top := problem.Scales()
	ground := s.lowest(pos, b, 1).Values[0]
	// The samples are closest about 0, where the levels are.
	var energies []complex128
	for x := math.Asinh(top / unit); unit*math.Sinh(x) > ground; x -= 0.05 {
		energies = append(energies, complex(unit*math.Sinh(x), 0))
	}
	energies = append(energies, complex(ground, 0))
	values := s.sample(pos, p, len(energies), energies, energies)
	if slices.ContainsFunc(values, notFinite) {
		return math.Inf(1), 0
	}
	s.spend(pos, 10*float64(len(energies))*p.Cost())
	limit := flatness * cmplx.Abs(cmplxs.MaxAbs(values))
	for i := 1; i < len(energies); i++ {
		least, most := p.Enclose([2]float64{real(energies[i]), real(energies[i-1])}, [2]float64{})
		if !(most-least <= limit && cmplx.Abs(values[i]-values[0]) <= limit) {
			if i == 1 {
				return math.Inf(1), 0
			}
			return real(energies[i-2]), values[0]
		}
	}
	return ground, values[0]
}

// snapped returns the value that energy(…) has given for a level that is degenerate with
// this one, so that H0 <= energy(2, 0) holds the whole shell.
func (b *base) snapped(energy float64, problem Eigenproblem) float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	least := math.Inf(1)
	for r := range b.reported {
		if problem.Degenerate(r.energy, energy) {
			least = min(least, r.energy)
		}
	}
	if math.IsInf(least, 1) {
		return energy
	}
	return least
}
