package lindblad

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// An equation is an open system in the basis in which it is propagated:
//
//	dρ/dt = −i [E, ρ] + M + M†,    M = (G + Σ ε_c G_c) ρ + ½ Σ L ρ L†
//
// E is diagonal, G_c is iμ_c, and G is −i times the rest of H0 + W − (i/2) Σ L†L.
type equation struct {
	*kernel.Square
	energies []float64
	// states has the basis as its columns. It is nil if that is the problem's own.
	states, inverse *operator.Dense
	into, outOf     sparse // the same two, over √2

	pattern           kernel.Pattern // of G and all G_c
	couplings         [][]complex128 // the G_c
	forward, backward generator
	probes            []kernel.Vector

	t             float64
	decays        []*propagate.Decay // those that depend on time
	fixedChannels []channel          // for each that has a fixed operator
}

// A generator holds all of M that does not depend on the fields, or of its adjoint.
// Each jump takes the cheapest of three forms.
type generator struct {
	constant []complex128  // G
	sign     float64       // of the G_c
	table    kernel.Vector // the factors of ρ's elements, from the diagonal jumps; or nil
	moves    []move        // of the jumps with few elements
	jumps    []sparse      // the others, over √2
}

// A move adds factor times one element of ρ to one of M. The places are among their Floats.
type move struct {
	toRe, toIm, fromRe, fromIm int
	factor                     complex128
}

func newEquation(sys propagate.Open) *equation {
	e := &equation{Square: kernel.NewSquare(sys.H0.Dim()), t: sys.T, decays: sys.Varying, fixedChannels: make([]channel, len(sys.Varying))}
	rest := e.chooseBasis(sys.H0)
	if sys.Absorber != nil {
		cmplxs.Add(rest.Values, e.matrix(&operator.Diagonal{Values: sys.Absorber}).Values)
	}
	e.forward.sign, e.backward.sign = 1, -1
	for _, jump := range sys.Jumps {
		l := e.matrix(jump)
		cmplxs.AddScaled(rest.Values, -0.5i, hermitianPart(product(e.Square, adjoint(l), l)).Values)
		e.forward.add(e.Square, l)
		e.backward.add(e.Square, adjoint(l))
	}
	for k, d := range e.decays {
		if d.Operator != nil {
			e.fixedChannels[k] = e.channel(d.Operator)
		}
	}

	constant := scaled(-1i, rest)
	all := []*operator.Dense{constant, adjoint(constant)}
	for _, mu := range sys.Dipoles {
		all = append(all, scaled(1i, hermitianPart(e.matrix(mu))))
	}
	columns := used(all...)
	e.pattern, e.forward.constant, e.backward.constant = e.Pattern(columns), picked(all[0], columns), picked(all[1], columns)
	for _, g := range all[2:] {
		e.couplings = append(e.couplings, picked(g, columns))
	}
	for _, o := range sys.Probes {
		e.probes = append(e.probes, e.packed(hermitianPart(e.matrix(o))))
	}
	return e
}

func (e *equation) packed(m *operator.Dense) kernel.Vector {
	v := e.New(1)
	e.PackMatrix(v, m.Values)
	return v
}

// chooseBasis sets the energies and the basis, and returns what is left of H0.
//
// In the eigenstates of H0 nothing is left, but most operators are full matrices. So a
// large H0 with a few weak couplings keeps the problem's basis.
func (e *equation) chooseBasis(h0 operator.Operator) (rest *operator.Dense) {
	const small, sparseShare, weakShare = 32, 8, 4
	n := h0.Dim()
	rest = hermitianPart(operator.Matrix(h0))
	for i := range n {
		e.energies, rest.Row(i)[i] = append(e.energies, real(rest.Row(i)[i])), 0
	}
	count, spread := len(elements(rest)), slices.Max(e.energies)-slices.Min(e.energies)
	if count == 0 || n > small && count <= n*n/sparseShare && operator.Norm(rest) <= spread/weakShare {
		return rest
	}
	levels, err := eigen.All(h0)
	if err != nil {
		return rest // which is as right, but needs shorter steps
	}
	e.energies, e.inverse = levels.Values, &operator.Dense{N: n, Values: slices.Concat(levels.States...)}
	for k, v := range e.inverse.Values {
		e.inverse.Values[k] = cmplx.Conj(v)
	}
	e.states = adjoint(e.inverse)
	e.into, e.outOf = newSparse(e.Square, scaled(1/math.Sqrt2, e.inverse)), newSparse(e.Square, scaled(1/math.Sqrt2, e.states))
	return zeros(n)
}

// matrix returns an operator's elements in the basis.
func (e *equation) matrix(o operator.Operator) *operator.Dense {
	m := operator.Matrix(o)
	if e.states == nil {
		return m
	}
	return dropRoundOff(product(e.Square, e.inverse, product(e.Square, m, e.states)))
}

// add adds ½ L ρ L† to M.
func (g *generator) add(q *kernel.Square, l *operator.Dense) {
	n, own := l.N, elements(l)
	diagonal := !slices.ContainsFunc(own, func(x element) bool { return x.row != x.column })
	if 2*len(own) > n && !diagonal {
		g.jumps = append(g.jumps, newSparse(q, scaled(1/math.Sqrt2, l)))
		return
	}
	if diagonal && g.table == nil {
		g.table = q.New(1)
	}
	for _, a := range own {
		for _, b := range own {
			m := move{factor: a.value * cmplx.Conj(b.value) * 0.5}
			m.toRe, m.toIm = q.Place(a.row, b.row)
			m.fromRe, m.fromIm = q.Place(a.column, b.column)
			if parts := kernel.Floats(g.table); diagonal {
				parts[m.toRe] += real(m.factor)
				parts[m.toIm] += imag(m.factor)
			} else {
				g.moves = append(g.moves, m)
			}
		}
	}
}

// A workspace applies an equation. It serves one goroutine.
type workspace struct {
	*equation
	values         []complex128 // G with the fields
	scaled         []complex128 // a channel's values with its rate
	m, left, right kernel.Vector
	ones           kernel.Real
}

func (e *equation) workspace() workspace {
	return workspace{
		equation: e, values: make([]complex128, len(e.forward.constant)),
		m: e.New(1), left: e.New(1), right: e.New(1), ones: e.Real(func(int) float64 { return 1 }),
	}
}

// sandwich sets m to a x a†, or adds that to it. x is Hermitian.
func (w *workspace) sandwich(a sparse, x kernel.Vector, add bool) {
	w.Multiply(w.left, a.pattern, a.values, x, false)
	w.Mirror(w.right, w.left, false)
	w.Multiply(w.m, a.pattern, a.values, w.right, add)
}

// apply sets dst to M + M† of a Hermitian x, with the fields and the channels at one point of a substep. dst may be x.
func (w *workspace) apply(dst kernel.Vector, g *generator, fields []float64, channels [][3]channel, point int, x kernel.Vector) {
	copy(w.values, g.constant)
	for c, eps := range fields {
		floats.AddScaled(kernel.Floats(w.values), g.sign*eps, kernel.Floats(w.couplings[c]))
	}
	if g.table != nil {
		w.Blend(w.m, g.table, x, 0, x)
	}
	w.Multiply(w.m, w.pattern, w.values, x, g.table != nil)
	for _, jump := range g.jumps {
		w.sandwich(jump, x, true)
	}
	for _, c := range channels {
		w.addChannel(c[point], x, g == &w.backward)
	}
	to, from := kernel.Floats(w.m), kernel.Floats(x)
	for _, m := range g.moves {
		z := m.factor * complex(from[m.fromRe], from[m.fromIm])
		to[m.toRe] += real(z)
		to[m.toIm] += imag(z)
	}
	w.Mirror(dst, w.m, true)
}

// slope returns the derivative of tr(χ (M + M†)) by a field.
func (w *workspace) slope(c int, chi, x kernel.Vector) float64 {
	w.Multiply(w.left, w.pattern, w.couplings[c], x, false)
	return 2 * w.Overlap(w.ones, chi, w.left)
}

// pack takes a Hermitian matrix of the problem into the basis, and unpack takes it out.
func (w *workspace) pack(dst kernel.Vector, src []complex128) {
	if w.PackMatrix(dst, src); w.states != nil {
		w.sandwich(w.into, dst, false)
		w.Mirror(dst, w.m, true)
	}
}

func (w *workspace) unpack(dst []complex128, src kernel.Vector) {
	if w.states != nil {
		w.sandwich(w.outOf, src, false)
		w.Mirror(w.left, w.m, true)
		src = w.left
	}
	w.UnpackMatrix(dst, src)
}
