package eval

// On a grid a state may hold one wave for each of several surfaces, with the surface's index
// running slowest. The size of a value says what it acts on:
//
//   - the size of the grid: the points alone, and every surface alike;
//   - a multiple of that: the surfaces and the points;
//   - any other size, if it is small: the surfaces alone, and every point alike.
//
// Where two of these meet, each is extended to the surfaces and the points.

import (
	"fmt"
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

const (
	maxSurfaces = 32
	// maxCoupling bounds the points times the square of the surfaces. A propagator keeps
	// fourteen or more such tables.
	maxCoupling = 1 << 21
)

// A row is a list that holds operators, on its way to being part of a matrix.
type row struct{ entries []value }

func (*row) kind() string { return "a list of operators" }

// multiSurface returns the space, or nil if it cannot have surfaces.
func (s *Session) multiSurface() MultiSurface {
	space, _ := s.space.(MultiSurface)
	return space
}

// surfacesIn returns how many surfaces a value of some size holds: 1 for the points alone,
// and 0 if it does not act on points.
func (s *Session) surfacesIn(size int) int {
	if s.multiSurface() == nil || size%s.space.Dim() != 0 {
		return 0
	}
	return size / s.space.Dim()
}

// actsOnSurfaces reports whether a value of some size acts on the surfaces alone.
func (s *Session) actsOnSurfaces(size int) bool {
	return s.multiSurface() != nil && s.surfacesIn(size) == 0 && 1 < size && size <= maxSurfaces && size != s.multiSurface().WrittenDim()
}

// surfaceShape returns the shape of the surfaces within that of a value, or nil if it has none.
func (s *Session) surfaceShape(form shape) shape {
	switch surfaces := s.surfacesIn(form.size()); {
	case form == nil:
	case s.actsOnSurfaces(form.size()):
		return form
	case surfaces > 1 && form[len(form)-1] == s.space.Dim():
		return form[:len(form)-1]
	case surfaces > 1:
		return shape{surfaces}
	}
	return nil
}

// onAllPoints returns the shape of so many surfaces on the grid, after checking its limits.
func (s *Session) onAllPoints(pos ir.Pos, surfaces shape) shape {
	count, points := surfaces.size(), s.multiSurface().WrittenDim()
	if count > maxSurfaces {
		fail(pos, "keep fewer surfaces", "%d surfaces are too many: the limit is %d", count, maxSurfaces)
	}
	if count*count*points > maxCoupling {
		fail(pos, "use fewer points or surfaces", "%d surfaces of %d points are too large: the limit is %d points", count, points, maxCoupling/count/count)
	}
	return append(slices.Clone(surfaces), s.space.Dim())
}

// broadcast extends the operators among args if some act on surfaces and some on points.
func (s *Session) broadcast(pos ir.Pos, args []value) []value {
	if s.multiSurface() == nil {
		return args
	}
	var surfaces shape
	onPoints := false
	for _, v := range args {
		if form := shapeOf(v); form != nil && form.size() > 0 {
			onPoints = onPoints || s.surfacesIn(form.size()) > 0
			own := s.surfaceShape(form)
			if own != nil && surfaces != nil && own.size() != surfaces.size() && onPoints {
				fail(pos, "", "the sizes do not match: %d surfaces meet %d", surfaces.size(), own.size())
			}
			if len(own) > len(surfaces) {
				surfaces = own
			}
		}
	}
	if surfaces == nil || !onPoints {
		return args
	}
	form, args := s.onAllPoints(pos, surfaces), slices.Clone(args)
	for i, v := range args {
		if a, ok := v.(*operand); ok {
			args[i] = s.extend(pos, a, form)
		}
	}
	return args
}

// extend returns an operator of the points or of the surfaces as one of a shape with both.
// Any other it returns as it is.
func (s *Session) extend(pos ir.Pos, a *operand, form shape) *operand {
	size, surfaces := a.shape.size(), s.surfacesIn(form.size())
	if surfaces < 2 || size != s.space.Dim() && (size != surfaces || !s.actsOnSurfaces(size)) {
		return a
	}
	op := s.operatorOf(pos, a)
	if size == s.space.Dim() {
		s.spendOnAlgebra(pos, elementWork*float64(form.size()*countParts(op)), "this operator on every surface")
		return operandOf(pos, operator.OnSurfaces(op, surfaces)).withShape(form)
	}
	s.spendOnAlgebra(pos, elementWork*float64(surfaces*form.size()), "this matrix at every point")
	return operandOf(pos, operator.OnPoints(operator.Matrix(op), s.space.Dim())).withShape(form)
}

// sizeOnSurfaces makes an unsized operator, such as projector(basis(1)), as a matrix of
// the target's surfaces. It returns nil if the target has none, or u has factors of its own.
func (s *Session) sizeOnSurfaces(u *unsized, target shape) value {
	surfaces := s.surfacesIn(target.size())
	if surfaces == 1 && (u.state || len(u.shape) > 1) && s.sizedByPoints == nil {
		s.sizedByPoints = &u.pos
	}
	if surfaces < 2 || len(u.shape) > 1 {
		return nil
	}
	if u.state {
		fail(u.pos, "give the wave on each surface, as in [0, wave(f)] or kron(basis(1), wave(f))", "this state names a surface, but no wave on it")
	}
	form := s.surfaceShape(target)
	if !s.actsOnSurfaces(form.size()) {
		return nil
	}
	return s.extend(u.pos, s.giveSize(u, form).(*operand), target)
}

// kronOnGrid returns the product of a matrix and an operator of the points, or nil for other factors.
func (s *Session) kronOnGrid(pos ir.Pos, x, y value, form shape) value {
	left, right := shapeOf(x).size(), shapeOf(y).size()
	if s.surfacesIn(left) > 0 && right > 1 || s.surfacesIn(right) > 1 && left > 1 {
		fail(pos, "write the matrices first, as in kron(sigma_x, X) or simply sigma_x*X", "only the last factor of kron can act on the grid")
	}
	if s.surfacesIn(right) != 1 || left == 1 {
		return nil
	}
	s.onAllPoints(pos, shapeOf(x))
	if isState(x) || !s.actsOnSurfaces(left) {
		return nil
	}
	return s.times(pos, s.extend(pos, x.(*operand), form), s.extend(pos, y.(*operand), form))
}

// listOnGrid returns what a list means if it holds waves or operators of a grid, and otherwise nil.
func (s *Session) listOnGrid(pos ir.Pos, e *ir.List, items []value) value {
	if s.multiSurface() == nil {
		return nil
	}
	has := func(is func(v value) bool) bool { return slices.ContainsFunc(items, is) }
	switch {
	case has(func(v value) bool { _, ok := v.(*row); return ok }):
		var entries []value
		for i, item := range items {
			own := entriesOf(e.Items[i].Position(), item)
			requireSquare(e.Items[i].Position(), len(items), i, len(own))
			entries = append(entries, own...)
		}
		return s.matrixOfOperators(pos, len(items), entries)
	case has(s.isOnPoints("an operator")):
		return &row{items}
	case has(s.isOnPoints("a state")) && len(items) != s.space.Dim():
		form := s.onAllPoints(pos, shape{len(items)})
		s.spend(pos, elementWork*float64(form.size()))
		amplitudes := make([]complex128, form.size())
		for i, item := range items {
			if psi, ok := item.(*state); ok && len(psi.amplitudes) == s.space.Dim() {
				copy(amplitudes[i*s.space.Dim():], psi.amplitudes)
			} else if truth, isNumber := constantTruth(item); truth || !isNumber {
				fail(e.Items[i].Position(), "write a wave or 0 for each surface, as in [0.6*wave(f), 0.8*wave(g), 0]", "this entry is neither a wave nor 0")
			}
		}
		return &state{amplitudes, form}
	}
	return nil
}

func (s *Session) isOnPoints(kind string) func(v value) bool {
	return func(v value) bool { return v.kind() == kind && s.surfacesIn(shapeOf(v).size()) == 1 }
}

func entriesOf(pos ir.Pos, v value) (entries []value) {
	switch v := v.(type) {
	case *row:
		return v.entries
	case *state:
		for _, z := range v.amplitudes[:min(len(v.amplitudes), MaxDense)] {
			entries = append(entries, scalar{formula.Const(z)})
		}
		return entries
	}
	failKind(pos, "a row of a matrix", "a list", v)
	return nil
}

// diagonalOfOperators returns diag(…) if some of its entries are operators of a grid, and otherwise nil.
func (s *Session) diagonalOfOperators(pos ir.Pos, args []value) value {
	if r, ok := args[0].(*row); ok && len(args) == 1 {
		args = r.entries
	}
	if !slices.ContainsFunc(args, s.isOnPoints("an operator")) {
		return nil
	}
	s.onAllPoints(pos, shape{len(args)})
	entries := slices.Repeat([]value{realScalar(0)}, len(args)*len(args))
	for i, v := range args {
		entries[i*len(args)+i] = v
	}
	return s.matrixOfOperators(pos, len(args), entries)
}

// tabulateOperators returns matrix(n, f) if some of its elements are operators of a grid, and otherwise nil.
func (s *Session) tabulateOperators(pos ir.Pos, size, elements value) value {
	f, ok := elements.(*function)
	n := count(pos, "the size of a matrix", size, 1)
	if !ok || !s.actsOnSurfaces(n) {
		return nil
	}
	entries := make([]value, n*n)
	for k := range entries {
		entries[k] = s.call(pos, f, realScalar(float64(k/n)), realScalar(float64(k%n)))
	}
	if !slices.ContainsFunc(entries, s.isOnPoints("an operator")) {
		return nil
	}
	return s.linear(pos, entries, func(entries []value) value { return s.matrixOfOperators(pos, n, entries) })
}

// matrixOfOperators returns the operator with these entries, row by row. Each acts on the points.
func (s *Session) matrixOfOperators(pos ir.Pos, surfaces int, entries []value) value {
	form, points := s.onAllPoints(pos, shape{surfaces}), s.space.Dim()
	s.hold(pos, 16*float64(surfaces*form.size()))
	s.spendOnAlgebra(pos, elementWork*float64(surfaces*form.size()), "building this matrix")
	coupling, rest := operator.NewCoupling(surfaces, points), operator.Constant(form.size(), 0)
	for k, v := range entries {
		what := fmt.Sprintf("element (%d, %d) of this matrix", k/surfaces, k%surfaces)
		requireOperator(pos, what, "a number or a function of the coordinates", v)
		if truth, isNumber := constantTruth(v); isNumber && !truth {
			continue
		}
		for _, term := range operator.Terms(s.operatorOf(pos, s.operandOfShape(pos, what, v, shape{points}))) {
			if d, ok := term.(*operator.Diagonal); ok {
				copy(coupling.Element(k/surfaces, k%surfaces), d.Values)
				continue
			}
			place := &operator.Dense{N: surfaces, Values: make([]complex128, len(entries))}
			place.Values[k] = 1
			rest = s.add(pos, rest, s.multiply(pos, operator.OnPoints(place, points), operator.OnSurfaces(term, surfaces)))
		}
	}
	return operandOf(pos, s.add(pos, rest, coupling.Simplest())).withShape(form)
}

// ofCoupling applies a function to a matrix of functions, point by point.
func (s *Session) ofCoupling(pos ir.Pos, p *formula.Program, c *operator.Coupling) operator.Operator {
	s.spendOnAlgebra(pos, 100*float64(c.Surfaces*len(c.Values)), "this function of an operator")
	system := eigen.AtEachPoint(c)
	eigenvalues := make([]complex128, c.Dim())
	for j := range c.Points() {
		// An eigenvalue of 0 must have no sign, whatever round-off does to it.
		var largest float64
		for i := j; i < c.Dim(); i += c.Points() {
			largest = max(largest, math.Abs(system.Values[i]))
		}
		for i := j; i < c.Dim(); i += c.Points() {
			if math.Abs(system.Values[i]) > negligible*largest {
				eigenvalues[i] = complex(system.Values[i], 0)
			}
		}
	}
	at := func(i int) string {
		return fmt.Sprintf("%s, where the matrix has the eigenvalue %.6g", s.space.Point(i%c.Points()), real(eigenvalues[i]))
	}
	return system.With(s.sampleFinite(pos, p, c.Dim(), at, eigenvalues, eigenvalues)).Simplest()
}

// problemHamiltonian returns H0 on all of the problem's surfaces. If H0 has no matrix, psi0 says how many there are.
func (s *Session) problemHamiltonian(pos ir.Pos) *operand {
	const key = "library H0"
	h := s.hamiltonian(pos)
	if stored, ok := s.names.Load(key); ok {
		h = stored.(*operand)
	} else if def := s.program.Defs["psi0"]; def != nil && s.surfacesIn(h.base.size) == 1 && s.mayHoldSurfaces(def.Body, map[string]bool{}) {
		if form := shapeOf(s.global(def.Pos, "psi0")); s.surfacesIn(form.size()) > 1 {
			h = s.asHamiltonian(h.pos, s.extend(pos, h, form))
		}
		h = s.remember(key, h).(*operand)
	}
	return h
}

// mayHoldSurfaces reports whether an expression has a list or a kron, without evaluating it.
func (s *Session) mayHoldSurfaces(e ir.Expr, seen map[string]bool) bool {
	switch e := e.(type) {
	case *ir.List:
		return true
	case *ir.Name:
		if e.Scope != ir.Global || seen[e.Name] {
			return e.Scope == ir.Builtin && e.Name == "kron"
		}
		seen[e.Name] = true
		return s.mayHoldSurfaces(s.program.Defs[e.Name].Body, seen)
	}
	return slices.ContainsFunc(ir.Parts(e), func(part ir.Expr) bool { return s.mayHoldSurfaces(part, seen) })
}

// checkSurfaces refuses, in a problem with surfaces, a value that was meant for them but took the size of the grid.
func (s *Session) checkSurfaces(problem shape) {
	if s.sizedByPoints != nil && s.surfacesIn(problem.size()) > 1 {
		fail(*s.sizedByPoints, "write the surfaces with their size, such as diag(0, 1) for projector(basis(1)), and multiply by the function of X",
			"this takes its size from the points of the grid, and not from the surfaces")
	}
}

// sizeAdvice returns the remedy for a value whose size is not the problem's.
func (s *Session) sizeAdvice(form, want shape) string {
	switch {
	case s.surfacesIn(want.size()) > 1:
		return fmt.Sprintf("there are %d surfaces: a state has a wave or 0 for each, as in [wave(f), 0], and a matrix a row for each", s.surfacesIn(want.size()))
	case s.surfaceShape(form) != nil:
		return "for coupled surfaces, give H0 a matrix, or start from a state such as psi0 = [wave(f), 0]"
	}
	return ""
}
