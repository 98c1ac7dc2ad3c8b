package split

// On a grid, a drift is the kinetic energy and a kick is
// all that acts at one point. With surfaces that is a matrix which holds the fields, so it
// has no exponential that could be tabulated. It is therefore split further.
//
// A splitting in two parts is also a product of first-order steps and their mirror images,
// and in that form it keeps its order for any number of parts (R. I. McLachlan, SIAM J. Sci.
// Comput. 16, 151, 1995). So a kick of length a + b is
//
//	W(a) V(a) μ₁(a) … μₙ(a + b) … μ₁(b) V(b) W(b)
//
// where each μ is a set of dipoles that commute. It is a phase in their eigenbasis at the
// point, and all that lies between two phases is one tabulated matrix.

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A grid is K(P) + V(X) on a line or a plane. V and the dipoles may couple surfaces. If nothing
// does, the dipoles may all be functions of the momenta instead. The state is then kept as a
// function of those, and X and P change roles.
type grid struct {
	sys        propagate.System
	shape      fft.Shape
	inMomentum bool
	drift      []complex128
	// common is the part of V + W that commutes with all the rest of a kick.
	common []complex128
	// potential and loss are what is left of V and of W. Each may be nil.
	potential *eigen.Pointwise
	loss      []complex128
	sets      []dipoleSet // the last is in the middle of a kick

	probeMatrices []sharedMatrix // a probe each
}

// A dipoleSet is some dipoles that are diagonal in one basis.
type dipoleSet struct {
	states *operator.Coupling // nil if that is the basis of the surfaces
	fields []int
	values [][]float64
}

// newGrid returns nil if the system has another form. It is a line if nothing is a function of the momenta.
func newGrid(sys propagate.System) *grid {
	shape, _ := operator.ShapeOf(&operator.Sum{Terms: slices.Concat([]operator.Operator{sys.H0}, sys.Dipoles, sys.Probes)})
	g := &grid{
		sys: sys, shape: shape, probeMatrices: make([]sharedMatrix, len(sys.Probes)),
		drift: make([]complex128, shape.Dim()), common: make([]complex128, shape.Dim()),
	}
	potential := operator.Constant(shape.Dim(), 0)
	for _, term := range operator.Terms(sys.H0) {
		switch term := term.(type) {
		case *operator.Momentum:
			g.drift = term.Values
		case *operator.Diagonal, *operator.Coupling:
			potential = term
		default:
			return nil
		}
	}
	if sys.Absorber != nil {
		copy(g.common, sys.Absorber)
	}
	g.inMomentum = slices.ContainsFunc(sys.Dipoles, isA[*operator.Momentum])
	v, isDiagonal := potential.(*operator.Diagonal)
	if !isDiagonal || slices.ContainsFunc(sys.Dipoles, isA[*operator.Coupling]) {
		if g.isLine() || !g.couple(potential) {
			return nil
		}
		return g
	}
	if cmplxs.Add(g.common, v.Values); g.inMomentum {
		g.common, g.drift = g.drift, g.reflected(g.common)
	}
	g.sets = []dipoleSet{{}}
	for c, mu := range sys.Dipoles {
		diagonal, ok := g.diagonal(mu)
		if !ok {
			return nil
		}
		g.sets[0].add(c, realParts(diagonal))
	}
	return g
}

func (g *grid) isLine() bool { return g.shape.Points == g.shape.Dim() }

// diagonal returns the values of an operator that is diagonal in the basis of the state.
func (g *grid) diagonal(a operator.Operator) ([]complex128, bool) {
	position, momentum, ok := operator.Parts(a)
	if _, scalar := operator.Scalar(a); g.inMomentum && !scalar {
		position, momentum = momentum, position
	}
	return position, ok && momentum == nil
}

// reflected returns the values at the opposite points, since two Fourier transforms are a reflection.
func (g *grid) reflected(values []complex128) (out []complex128) {
	for surface := range slices.Chunk(values, g.shape.Size()) {
		for i := range g.shape.Lines {
			out = append(out, surface[(g.shape.Lines-i)%g.shape.Lines*g.shape.Points:][:g.shape.Points]...)
			slices.Reverse(out[len(out)-g.shape.Points+1:])
		}
	}
	return out
}

func (s *dipoleSet) add(field int, values []float64) {
	s.fields, s.values = append(s.fields, field), append(s.values, values)
}

// couple sorts the parts of a kick on coupled surfaces, and reports whether they all act at a point.
func (g *grid) couple(potential operator.Operator) bool {
	v := eigen.AtEachPoint(operator.AsCoupling(potential, g.shape.Surfaces))
	if g.potential = &v; !g.isAlike(g.common) {
		g.loss, g.common = g.common, make([]complex128, g.shape.Dim())
	}
	var alike dipoleSet
	for c, mu := range g.sys.Dipoles {
		if d, ok := mu.(*operator.Diagonal); ok && g.isAlike(d.Values) {
			alike.add(c, realParts(d.Values))
			continue
		}
		matrix := operator.AsCoupling(mu, g.shape.Surfaces)
		if matrix == nil {
			return false
		}
		if !g.admit(c, matrix) {
			own := eigen.AtEachPoint(matrix)
			g.sets = append(g.sets, dipoleSet{own.States, []int{c}, [][]float64{own.Values}})
		}
	}
	if g.sets == nil {
		g.sets = []dipoleSet{{}}
	}
	for i, c := range alike.fields {
		g.sets[len(g.sets)-1].add(c, alike.values[i])
	}
	return true
}

// isAlike reports whether a diagonal operator is the same on every surface.
func (g *grid) isAlike(values []complex128) bool {
	size := g.shape.Size()
	return slices.Equal(values[size:], values[:len(values)-size])
}

// admit adds a dipole to the first set in whose basis it is diagonal, and reports whether there is one.
func (g *grid) admit(field int, mu *operator.Coupling) bool {
	for k, set := range g.sets {
		turned := set.states.Adjoint().Times(mu).Times(set.states)
		var values []float64
		for i := range turned.Surfaces {
			values = append(values, realParts(turned.Element(i, i))...)
			clear(turned.Element(i, i))
		}
		if cmplx.Abs(cmplxs.MaxAbs(turned.Values)) <= 1e-14*floats.Norm(values, math.Inf(1)) {
			g.sets[k].add(field, values)
			return true
		}
	}
	return false
}

// A factor is one part of a kick: a matrix, or else exp(fixed + i·length·Σ ε μ) for a set of dipoles.
type factor struct {
	matrix *operator.Coupling
	fixed  []complex128 // or nil
	set    int          // or −1
	length float64
}

// factors returns the parts of a kick that lasts a + b, in the order in which they act.
func (g *grid) factors(a, b float64) (list []factor) {
	var pending *operator.Coupling
	mix := func(m *operator.Coupling) {
		if pending != nil {
			m = m.Times(pending)
		}
		pending = m
	}
	flush := func() {
		if pending != nil {
			list, pending = append(list, factor{matrix: pending}), nil
		}
	}
	loss := func(t float64) {
		if g.loss != nil && t != 0 {
			flush()
			list = append(list, factor{fixed: exponent(g.loss, t), set: -1})
		}
	}
	potential := func(t float64) {
		if g.potential != nil && t != 0 {
			mix(g.potential.With(mapped(g.potential.Values, func(v float64) complex128 { return cmplx.Rect(1, -v*t) })))
		}
	}
	dipoles := func(set int, t float64, fixed []complex128) {
		states := g.sets[set].states
		if t == 0 {
			return
		}
		if states != nil {
			mix(states.Adjoint())
			flush()
		}
		// Without a basis of their own the dipoles commute with any pending matrix.
		if list = append(list, factor{fixed: fixed, set: set, length: t}); states != nil {
			mix(states)
		}
	}
	middle := len(g.sets) - 1
	loss(a)
	potential(a)
	for set := range middle {
		dipoles(set, a, nil)
	}
	dipoles(middle, a+b, exponent(g.common, a+b))
	for set := middle - 1; set >= 0; set-- {
		dipoles(set, b, nil)
	}
	potential(b)
	loss(b)
	flush()
	return list
}

// exponent returns −i·t times the energies.
func exponent(energies []complex128, t float64) []complex128 {
	return cmplxs.ScaleTo(make([]complex128, len(energies)), complex(0, -t), energies)
}

// asSum splits the values on each surface into a function of the line and one of the point
// within it. It reports false unless their sum gives the values back, but for round-off.
func asSum(shape fft.Shape, values []complex128) (across, along [][]complex128, ok bool) {
	for surface := range slices.Chunk(values, shape.Size()) {
		first, offsets := surface[:shape.Points], make([]complex128, shape.Lines)
		limit := 1e-15 * cmplx.Abs(cmplxs.MaxAbs(surface))
		for i := range offsets {
			offsets[i] = surface[i*shape.Points] - first[0]
			for j, v := range surface[i*shape.Points:][:shape.Points] {
				if d := v - first[j] - offsets[i]; math.Abs(real(d)) > limit || math.Abs(imag(d)) > limit {
					return nil, nil, false
				}
			}
		}
		across, along = append(across, offsets), append(along, first)
	}
	return across, along, true
}
