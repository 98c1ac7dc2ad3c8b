package eval

// On a sphere H0 is central, so its levels are those of each partial wave. They are cheap
// to find, and a function of H0 is made of them. A Chebyshev series would not do, since the
// points next to the nucleus stretch the spectrum over millions of hartree.

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/radial"
)

// Spherical is for a space of partial waves.
type Spherical interface{ Basis() radial.Basis }

const (
	// levelWork is the work of finding one level, for each radial point.
	levelWork = 400
	// flatness is the share of its size by which a function of H0 may vary above the levels that are kept.
	flatness = 1e-9
	// maxOrbitalNumbers bounds the radial functions of one operator: 256 MB.
	maxOrbitalNumbers = 32 << 20
)

// argumentsOf returns the coordinates that a function of a point takes. On a sphere it may be one of r alone.
func (s *Session) argumentsOf(f *function, coordinates []value) []value {
	if s.space.Names()[0] == "R" && (f.def == nil || len(f.def.Params) == 1) {
		return coordinates[:1]
	}
	return coordinates
}

// warnOfCore warns if the ground state of a sphere's H0 is the core of a larger atom, whose
// nucleus has more charge than the electron sees from afar.
func (s *Session) warnOfCore(pos ir.Pos, h0 operator.Operator, ground float64) {
	h, ok := operator.Central(h0)
	if !ok || h.Potential == nil {
		return
	}
	last := len(h.R) - 1
	nucleus, ion := -h.R[0]*h.Potential[0], max(0, -h.R[last]*h.Potential[last])
	if nucleus > 2.5 && nucleus-ion > 1.5 {
		s.warn(pos, "name the outer orbital, as in psi0 = orbital(3, 1) for argon's 3p",
			"without psi0 the electron starts in the innermost orbital, at energy %.4g, which the atom's other electrons have filled", ground)
	}
}

// checkCentral refuses an H0 that a sphere cannot propagate.
func (s *Session) checkCentral(pos ir.Pos, h0 operator.Operator) {
	if _, onSphere := s.space.(Spherical); !onSphere {
		return
	}
	if _, ok := operator.Central(h0); !ok {
		fail(pos, "write it as in H0 = P^2/2 - 1/R; a static field is a field block with a constant pulse(t)",
			"on a sphere H0 must be a positive multiple of P^2 plus a real function of R, since each partial wave is propagated by itself")
	}
}

// orbitalLevel returns the level that the arguments n and l of a function name.
func (s *Session) orbitalLevel(pos ir.Pos, name string, args []value) (radial.Hamiltonian, radial.Level) {
	remedy := fmt.Sprintf("add a sphere block, or number the levels as in %s(0)", map[string]string{"orbital": "eigenstate", "energy": "energy"}[name])
	if _, onSphere := s.space.(Spherical); !onSphere && s.spaceErr == nil {
		fail(pos, remedy, "%s(n, l) needs a sphere, and there is none at this point", name)
	}
	s.needSpace(pos, name, remedy)
	n, l := count(pos, "the n of "+name, args[0], 1), count(pos, "the l of "+name, args[1], 0)
	b := s.hamiltonian(pos).base
	h, _ := operator.Central(b.op)
	switch {
	case l >= n:
		fail(pos, "n counts from l + 1, as in 1s = (1, 0) and 3p = (3, 1)", "there is no %s(%d, %d), since l must be below n", name, n, l)
	case l < h.L(0):
		fail(pos, "change l, or the sphere's m", "there is no %s(%d, %d) with m = %d, since l must be |m| or more", name, n, l, h.M)
	case l > h.LMax:
		fail(pos, "raise l_max", "there is no %s(%d, %d), since the sphere's l_max is %d", name, n, l, h.LMax)
	case n-l > len(h.R):
		fail(pos, "use more points", "there is no %s(%d, %d), since the sphere has only %d levels of each l", name, n, l, len(h.R))
	}
	wave, nodes := l-h.L(0), n-l-1
	s.spendOnAlgebra(pos, 4*levelWork*float64(len(h.R)), "finding this orbital")
	level := h.Levels(wave, nodes, nodes+1)[0]
	if !formula.Finite(complex(level.Energy, 0)) {
		fail(pos, "check the sizes of its terms", "the eigenvalues of H0 overflow")
	}
	return h, level
}

func (s *Session) orbital(pos ir.Pos, args []value) value {
	h, level := s.orbitalLevel(pos, "orbital", args)
	s.spend(pos, elementWork*float64(h.Dim()))
	return newState(h.Orbital(level.Wave, level.Radial))
}

// orbitalEnergy is energy(n, l).
func (s *Session) orbitalEnergy(pos ir.Pos, args []value) value {
	h, level := s.orbitalLevel(pos, "energy", args)
	// A negative key is no index of eigenstate(n).
	s.hamiltonian(pos).base.report(-1-level.Wave*len(h.R)-level.Nodes, level.Energy)
	return realScalar(level.Energy)
}

// ofVector computes a function of a sphere's vector P, which must be one of P².
func (s *Session) ofVector(pos ir.Pos, a *operand) (op operator.Operator) {
	p := a.base.op
	if a.polynomial {
		op = s.expand(a.pos, a.f, p, map[*formula.Node]operator.Operator{})
	} else if s.moving == nil && s.isEven(pos, a.f) {
		magnitude := formula.Apply(pos, formula.Pow, eigenvalue, formula.Const(0.5))
		f := formula.Substitute(a.f, []*formula.Node{eigenvalue}, []*formula.Node{magnitude})
		op = s.spectral(a.pos, &base{kind: general, size: p.Dim(), op: operator.Mul(p, p)}, f)
	}
	if op == nil || operator.HasVector(op) {
		fail(a.pos, "write P^2; the velocity along Z is 1i*commutator(H0, Z)", "on a sphere P is a vector, so only P^2 and its functions are defined")
	}
	return op
}

// isEven tries a function of the eigenvalue on both signs of some arguments.
func (s *Session) isEven(pos ir.Pos, f *formula.Node) bool {
	var x []complex128
	for v := 1e-3; v < 1e3; v *= 1.1 {
		x = append(x, complex(v, 0), complex(-v, 0))
	}
	y := s.sample(pos, s.compile(pos, f, eigenvalue), len(x), x)
	for pair := range slices.Chunk(y, 2) {
		if cmplx.Abs(pair[0]-pair[1]) > 1e-12*cmplx.Abs(pair[0]) || notFinite(pair[0]) != notFinite(pair[1]) {
			return false
		}
	}
	return true
}

// ofCentral computes a function of a central Hamiltonian: the constant that it settles to,
// plus a term for each level below that.
func (s *Session) ofCentral(pos ir.Pos, p *formula.Program, b *base, h radial.Hamiltonian) operator.Operator {
	cutoff, rest := s.flatFrom(pos, p, b, h)
	levels := s.orbitalsBelow(pos, b, h, cutoff)
	energies := make([]complex128, len(levels))
	for i, level := range levels {
		energies[i] = complex(b.snapped(level.Energy), 0)
	}
	values := s.sampleFinite(pos, p, len(levels), func(i int) string {
		l := h.L(levels[i].Wave)
		return fmt.Sprintf("orbital(%d, %d), whose eigenvalue is %.6g", l+1+levels[i].Nodes, l, levels[i].Energy)
	}, energies, energies)
	sum := &operator.Orbitals{Of: h}
	for i, z := range values {
		if z != rest {
			sum.Levels, sum.Values = append(sum.Levels, levels[i]), append(sum.Values, z-rest)
		}
	}
	if sum.Levels == nil {
		return operator.Constant(b.size, rest)
	}
	return operator.Add(sum, operator.Constant(b.size, rest))
}

// flatFrom returns the energy from which a function keeps the value rest. If it does not
// settle, that is the top of the spectrum.
func (s *Session) flatFrom(pos ir.Pos, p *formula.Program, b *base, h radial.Hamiltonian) (cutoff float64, rest complex128) {
	_, top := h.Bounds()
	ground, unit := s.lowest(pos, b, 1).Values[0], h.Kinetic/(h.Radius*h.Radius)
	// The rungs are closest about 0, where the levels are.
	var rungs []complex128
	for x := math.Asinh(top / unit); unit*math.Sinh(x) > ground; x -= 0.05 {
		rungs = append(rungs, complex(unit*math.Sinh(x), 0))
	}
	rungs = append(rungs, complex(ground, 0))
	values := s.sample(pos, p, len(rungs), rungs, rungs)
	if slices.ContainsFunc(values, notFinite) {
		return math.Inf(1), 0
	}
	s.spend(pos, 10*float64(len(rungs))*p.Cost())
	limit := flatness * cmplx.Abs(cmplxs.MaxAbs(values))
	for i := 1; i < len(rungs); i++ {
		least, most := p.Enclose([2]float64{real(rungs[i]), real(rungs[i-1])}, [2]float64{})
		if !(most-least <= limit && cmplx.Abs(values[i]-values[0]) <= limit) {
			if i == 1 {
				return math.Inf(1), 0
			}
			return real(rungs[max(0, i-2)]), values[0]
		}
	}
	return ground, values[0]
}

// orbitalsBelow returns all the levels below an energy, and keeps them with their base.
func (s *Session) orbitalsBelow(pos ir.Pos, b *base, h radial.Hamiltonian, energy float64) (levels []radial.Level) {
	counts, total := slices.Repeat([]int{len(h.R)}, h.Waves()), h.Dim()
	if !math.IsInf(energy, 1) {
		counts, total = h.Count(energy)
	}
	if total*len(h.R) > maxOrbitalNumbers {
		fail(pos, smoothForm+", which is constant above some energy; or use a smaller sphere",
			"this function of an operator differs between %d levels of the sphere, and the limit with %d points is %d",
			total, len(h.R), maxOrbitalNumbers/len(h.R))
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.orbitals == nil {
		b.orbitals = make([][]radial.Level, h.Waves())
	}
	missing := 0
	for wave, count := range counts {
		missing += max(0, count-len(b.orbitals[wave]))
	}
	if missing > 0 {
		s.spendOnAlgebra(pos, levelWork*float64(missing*len(h.R)), fmt.Sprintf("finding %d levels of the sphere", total))
		s.hold(pos, 8*float64(missing*len(h.R)))
	}
	for wave, count := range counts {
		if err := s.ctx.Err(); err != nil {
			s.abandon(err)
		}
		if known := len(b.orbitals[wave]); known < count {
			b.orbitals[wave] = append(b.orbitals[wave], h.Levels(wave, known, count)...)
		}
		levels = append(levels, b.orbitals[wave][:count]...)
	}
	return levels
}

// snapped returns the value that energy(…) has given for a level that is degenerate with
// this one, so that H0 <= energy(2, 0) holds hydrogen's 2p too.
func (b *base) snapped(energy float64) float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	least := math.Inf(1)
	for _, e := range b.reported {
		if math.Abs(e-energy) <= eigen.CentralDegeneracy*math.Abs(e) {
			least = min(least, e)
		}
	}
	if math.IsInf(least, 1) {
		return energy
	}
	return least
}
