package eval

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"hgc/lang/ir"
	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// allLevelsUpTo is the size up to which finding all levels is as quick as finding the lowest.
const allLevelsUpTo = 96

// asHamiltonian checks the value of H0, and makes it the base whose eigenstates level numbers.
func (s *Session) asHamiltonian(pos ir.Pos, v value) *operand {
	requireOperator(pos, "H0", "an operator", v)
	form := shapeOf(v)
	if form == nil || form.size() == 0 {
		form = s.impliedShape(pos)
	}
	a := s.operandOfShape(pos, "H0", v, form)
	op := s.hermitian(pos, "H0", s.operatorOf(pos, a))
	s.ladders.checkLengthened(pos, op.Dim())
	problem, err := s.separate(op)
	if err != nil {
		failWith(pos, err)
	}
	yes := true
	h := &operand{
		base: &base{kind: general, size: op.Dim(), op: op, hamiltonian: true, hermitian: &yes},
		f:    eigenvalue, polynomial: true, shape: a.shape, pos: pos,
	}
	h.base.separation.Do(func() { h.base.separated = problem })
	h.computed.Store(&op)
	return h
}

// impliedShape finds a size for an H0 that has none of its own, such as 0.
func (s *Session) impliedShape(pos ir.Pos) shape {
	if s.space != nil || s.spaceErr != nil {
		return shape{s.needSpace(pos, "H0", "").Dim()}
	}
	var candidates []ir.Expr
	for _, name := range []string{"mu", "psi0"} {
		if s.program.Defs[name] != nil {
			candidates = append(candidates, &ir.Name{Pos: pos, Name: name, Scope: ir.Global})
		}
	}
	for _, b := range s.program.Blocks {
		if def := b.Setting("operator"); b.Kind == "field" && def != nil {
			candidates = append(candidates, def.Body)
		}
	}
	for _, e := range candidates {
		if n, ok := e.(*ir.Name); ok && s.isBeingEvaluated(n.Name) {
			continue
		}
		if form := shapeOf(s.evaluate(e, frame{})); form != nil && form.size() > 0 {
			return form
		}
	}
	fail(pos, sizeRemedy, "the size of H0 cannot be told, since numbers, I and basis(n) fit any size")
	return nil
}

func (s *Session) hamiltonian(pos ir.Pos) *operand {
	h := s.global(pos, "H0").(*operand)
	if s.space != nil && h.base.size != s.space.Dim() && s.surfacesIn(h.base.size) == 0 {
		fail(h.pos, "build H0 from X and P, or remove the grid block",
			"the sizes do not match: H0 has size %d, but the grid has %d points", h.base.size, s.space.Dim())
	}
	return h
}

// lowest returns n levels or more. How many depends on n alone, so that a result never
// depends on what was asked for before.
func (s *Session) lowest(pos ir.Pos, b *base, n int) *eigen.System {
	switch {
	case isMatrix(b.op, maxBandedLevels) || b.size <= allLevelsUpTo:
		n = b.size
	case n > 1:
		n = min(b.size, max(4, 1<<bits.Len(uint(n-1))))
	}
	return s.system(pos, b, n)
}

// system returns the n lowest levels of a general base.
func (s *Session) system(pos ir.Pos, b *base, n int) *eigen.System {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if system := b.systems[n]; system != nil {
		return system
	}
	if n > eigen.MaxLowest && b.size > MaxDense {
		fail(pos, "use fewer points, or a lower level", "%v", eigen.ErrTooMany)
	}
	// The work is charged even if the cache spares it, so that the cache cannot
	// change whether a problem is accepted.
	problem := s.eigenproblem(b)
	work := eigenWork(b.op, problem, n)
	calls := s.calls
	if b.hamiltonian { // found once, however deep the call that first needs them
		s.calls = 0
	}
	s.spendOnAlgebra(pos, work, fmt.Sprintf("finding the levels of an operator of size %d", b.size))
	s.calls = calls
	s.hold(pos, 16*float64(n)*float64(b.size))
	solve := func() (*eigen.System, int) { return s.solve(pos, b.op, problem, n), 16 * n * b.size }
	var system *eigen.System
	if s.moving != nil && !b.hamiltonian || work < worthCaching {
		system, _ = solve()
	} else {
		system = cached(s.cache, func() key { return operator.FingerprintOf(n, b.op) }, solve)
	}
	if b.systems == nil {
		b.systems = map[int]*eigen.System{}
	}
	b.systems[n] = system
	return system
}

func eigenWork(a operator.Operator, separated Eigenproblem, levels int) float64 {
	n, k := float64(a.Dim()), float64(levels)
	direct := 5000 + 200*n*n + 10*n*n*n
	switch a.(type) {
	case *operator.Diagonal:
		return n * (200 + 8*k)
	case *operator.Dense:
		return direct
	}
	if separated != nil {
		each, _ := separated.LevelCost()
		return (k+50)*each + k*elementWork*n
	}
	if levels == a.Dim() {
		return direct
	}
	return math.Min(direct, 100*(k+2)*(operator.Cost(a)+n*k))
}

// solve runs the eigensolver.
func (s *Session) solve(pos ir.Pos, a operator.Operator, separated Eigenproblem, n int) (system *eigen.System) {
	what := fmt.Sprintf("finding the lowest %d levels", n)
	if n == 1 {
		what = "finding the ground state"
	} else if n == a.Dim() {
		what = fmt.Sprintf("finding all %d levels", n)
	}
	ctx, task := activity.Begin(s.ctx, what)
	defer task.End()
	var err error
	if separated != nil {
		system = separated.Lowest(n)
	} else {
		system, err = eigen.Lowest(ctx, a, n)
	}
	if err != nil && ctx.Err() != nil {
		s.abandon(ctx.Err())
	}
	if errors.Is(err, eigen.ErrNoConvergence) {
		fail(pos, "cap a very high wall with min(…), use fewer points, or give the state as wave(f)", "%v", err)
	} else if err != nil {
		failWith(pos, err)
	}
	for _, e := range system.Values {
		if !formula.Finite(complex(e, 0)) {
			fail(pos, "check the sizes of its terms", "the eigenvalues of this operator overflow")
		}
	}
	return system
}

// levelsUpTo returns a system that holds level i of H0, which the function name asks for.
func (s *Session) levelsUpTo(pos ir.Pos, name string, i int) (*eigen.System, shape) {
	h := s.hamiltonian(pos)
	return s.levelsOf(pos, h, name, i), h.shape
}

func (s *Session) levelsOf(pos ir.Pos, h *operand, name string, i int) *eigen.System {
	if i >= h.base.size {
		fail(pos, "indices start at 0", "there is no %s(%d), since H0 has %d levels", name, i, h.base.size)
	}
	return s.lowest(pos, h.base, i+1)
}

func (s *Session) energy(pos ir.Pos, index value) value {
	i := count(pos, "the index of energy", index, 0)
	system, _ := s.levelsUpTo(pos, "energy", i)
	s.hamiltonian(pos).base.report(system.Values[i], i)
	return realScalar(system.Values[i])
}

// A reportedLevel is a value that energy(…) has given, with the level's index.
type reportedLevel struct {
	energy float64
	index  int
}

// unnumbered is the index of a level that was named by its quantum numbers.
const unnumbered = -1

func (b *base) report(energy float64, index int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.reported == nil {
		b.reported = map[reportedLevel]bool{}
	}
	b.reported[reportedLevel{energy, index}] = true
}

// Hamiltonian returns H0.
func (s *Session) Hamiltonian() (operator.Operator, error) {
	return guard(s, func() operator.Operator { return s.problemHamiltonian(s.file()).base.op })
}

// GroundState returns the state that a problem without psi0 starts from.
func (s *Session) GroundState() ([]complex128, error) {
	return guard(s, func() []complex128 {
		h := s.hamiltonian(s.file())
		system := s.lowest(h.pos, h.base, 1)
		if system.Degenerate(0) {
			fail(h.pos, "say where to start, as in psi0 = basis(0) or psi0 = wave(f), or lift the degeneracy with a small term",
				"the ground state of H0 is degenerate, at energy %.6g, so the initial state is ambiguous", system.Values[0])
		}
		if problem := s.eigenproblem(h.base); problem != nil {
			s.warnOf(h.pos, problem.CheckGroundState(system.Values[0]))
		}
		return system.States[0]
	})
}

// Levels returns the lowest n energies of H0 and their states, which the caller must not change.
func (s *Session) Levels(n int) ([]float64, [][]complex128, error) {
	if n < 1 {
		return nil, nil, nil
	}
	system, err := guard(s, func() *eigen.System {
		h := s.problemHamiltonian(s.file())
		return s.levelsOf(h.pos, h, "eigenstate", n-1)
	})
	if err != nil {
		return nil, nil, err
	}
	return system.Values[:n:n], system.States[:n:n], nil
}
