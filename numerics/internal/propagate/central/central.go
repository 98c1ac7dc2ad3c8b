// Package central propagates one electron in a central potential, in fields along Z and
// in the length gauge.
//
// A step is a kick exp(iθμ), which is exact since μ is diagonal in the angles, and a drift
// by H0 + W with the whole potential and the centrifugal barrier. The drift is the (2, 2)
// Padé approximant of the exponential about the first state's energy. It is unitary without
// an absorber and stable at any step, so the huge energies next to the nucleus set no limit.
//
// Such a splitting is of second order, but nearly all of its error is a change of
// coordinates: the kicks leave the electron displaced by h²ε/12 at the nodes. So the
// stepper carries the displaced state u, and whatever is read off comes from
//
//	ψ = exp(iβμ) (1 + δ·[H0, μ]) u,    δ = h²ε/12
//
// where β is the part of the node's kick that belongs to the step before. For μ = Z what
// remains at second order is a phase, and the scheme is of fourth order for the price of one
// kick and one drift (a processed method: S. Blanes, F. Casas and J. Ros, SIAM J. Sci.
// Comput. 21, 711, 1999). With this Padé approximant the displacement is also exact for the
// first state's response through levels that the step does not resolve, such as argon's 1s.
//
// The elements are split into an inner and an outer half. Each is eliminated from its end
// towards the middle, so two cores meet once a step and exchange three rows.
package central

import (
	"slices"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/radial"
)

const degree = kernel.Degree

// A system is a propagate.System in the form that the steppers share.
type system struct {
	propagate.System
	h0       radial.Hamiltonian
	absorber []complex128 // by point, or nil
	// A shape is g(r) of a dipole g(r)·cos θ. Fields with equal dipoles share one.
	shapes  [][]float64
	shapeOf []int // by field
	// The probes are those of the form f0(r) + f1(r)·cos θ, and the others, by their index in Probes.
	local, general []int

	halves     [2][]element
	commutator kernel.Real // the links of [L², cos θ]
	roundOff   float64
	bands      []band // by their number, from none to all
}

// perRow holds a number for each row of an element but the first, which belongs to the element before.
type perRow = [degree]float64

// An element of a half has its rows in the order from the half's end towards the middle.
type element struct {
	radial.Element
	// counts is 1 for a row that counts in a sum. The middle row counts in the inner half only.
	counts perRow
	shapes []shapeTable
	probes []probeTable // of the local probes
}

// A shapeTable holds μ = g·cos θ and [H0, μ] = radial·cos θ + angular·[L², cos θ].
type shapeTable struct {
	g, countedG, angular perRow
	radial               kernel.RadialBlock
}

// A probeTable holds O = f0 + f1·cos θ, and [O, [H0, μ]] for each shape, which is the
// change of O under the displacement.
type probeTable struct {
	hasF0, hasF1 bool
	f0, f1       perRow
	changes      []change
}

// A change is constant + linear·cos θ + quadratic·cos² θ.
type change struct {
	constant          perRow
	linear, quadratic kernel.RadialBlock
}

// Dipole returns g(r) of an operator g(r)·cos θ, if it has that form.
func Dipole(b radial.Basis, mu operator.Operator) ([]float64, bool) {
	f0, f1, ok := linear(b, mu)
	if f1 == nil {
		f1 = make([]float64, len(b.R))
	}
	return f1, ok && f0 == nil
}

// linear writes a Hermitian operator as f0(r) + f1(r)·cos θ. A part that is zero is nil.
func linear(b radial.Basis, o operator.Operator) (f0, f1 []float64, ok bool) {
	d, ok := o.(*operator.Diagonal)
	if !ok {
		return nil, nil, false
	}
	constant, slope, ok := b.Linear(d.Values)
	realParts := func(values []complex128) (parts []float64) {
		for _, v := range values {
			parts = append(parts, real(v))
		}
		return parts
	}
	return realParts(constant), realParts(slope), ok
}

// Scheme returns the propagator of a system. Its H0 must be operator.Central, each of its
// dipoles a Dipole, and its absorber a function of R.
func Scheme(sys propagate.System) propagate.Scheme {
	return propagate.Scheme{Stepper: newSystem(sys).stepper, Divided: sys.H0.Dim() >= minDivided}
}

func newSystem(sys propagate.System) *system {
	h0, ok := operator.Central(sys.H0)
	if !ok {
		panic("central: H0 is not central")
	}
	s := &system{System: sys, h0: h0, roundOff: roundOff}
	if sys.Absorber != nil {
		s.absorber, _, _ = h0.Linear(sys.Absorber)
	}
	for _, mu := range sys.Dipoles {
		g, _ := Dipole(h0.Basis, mu)
		shape := slices.IndexFunc(s.shapes, func(other []float64) bool { return slices.Equal(g, other) })
		if shape < 0 {
			shape, s.shapes = len(s.shapes), append(s.shapes, g)
		}
		s.shapeOf = append(s.shapeOf, shape)
	}
	link := func(to, from int) float64 { return h0.Link(max(to, from)) }
	for n := range h0.Layout.Bands() + 1 {
		lowest := h0.Layout.Lowest(n)
		s.bands = append(s.bands, band{lowest, lowest.Links(link)})
	}
	s.commutator = h0.Layout.Links(func(to, from int) float64 { return (h0.Barrier(to) - h0.Barrier(from)) * link(to, from) })

	s.divide()
	for k, o := range sys.Probes {
		f0, f1, ok := linear(h0.Basis, o)
		if !ok {
			s.general = append(s.general, k)
			continue
		}
		s.local = append(s.local, k)
		for _, half := range s.halves {
			for e := range half {
				half[e].probes = append(half[e].probes, s.probeTable(&half[e], f0, f1))
			}
		}
	}
	return s
}

// divide sets the halves, with their dipoles.
func (s *system) divide() {
	elements := s.h0.Elements
	inner := len(elements) * 9 / 16 // which are less work, with fewer waves and smaller kicks
	for _, e := range elements[:inner] {
		s.halves[0] = append(s.halves[0], element{Element: e})
	}
	for _, e := range slices.Backward(elements[inner:]) {
		slices.Reverse(e.Points[:])
		slices.Reverse(e.Laplacian[:])
		for i := range e.Laplacian {
			slices.Reverse(e.Laplacian[i][:])
		}
		s.halves[1] = append(s.halves[1], element{Element: e})
	}
	for h, half := range s.halves {
		for i := range half {
			e := &half[i]
			for row, point := range e.Points[1:] {
				if isOuterMiddle := h == 1 && i == len(half)-1 && row == degree-1; point != radial.None && !isOuterMiddle {
					e.counts[row] = 1
				}
			}
			for _, g := range s.shapes {
				e.shapes = append(e.shapes, s.shapeTable(e, g))
			}
		}
	}
}

// at returns the values of a function in an element's rows. A nil function is zero.
func (e *element) at(f []float64) (values [degree + 1]float64) {
	for row, point := range e.Points {
		if f != nil && point != radial.None {
			values[row] = f[point]
		}
	}
	return values
}

func (s *system) shapeTable(e *element, shape []float64) (t shapeTable) {
	g, r := e.at(shape), e.at(s.h0.R)
	for i := range g {
		for k := range g {
			t.radial[i][k] = s.h0.Kinetic * e.Laplacian[i][k] * (g[k] - g[i])
		}
	}
	for row, counts := range e.counts {
		if t.g[row] = g[row+1]; counts != 0 {
			t.countedG[row], t.angular[row] = g[row+1], s.h0.Kinetic*g[row+1]/(r[row+1]*r[row+1])
		}
	}
	return t
}

// probeTable uses [cos θ, [L², cos θ]] = 2 − 2cos² θ.
func (s *system) probeTable(e *element, constant, slope []float64) probeTable {
	t, f0, f1 := probeTable{}, e.at(constant), e.at(slope)
	for row, counts := range e.counts {
		t.f0[row], t.f1[row] = counts*f0[row+1], counts*f1[row+1]
	}
	// A probe such as an absorbing layer is zero in most elements.
	t.hasF0, t.hasF1 = f0 != [degree + 1]float64{}, f1 != [degree + 1]float64{}
	for _, shape := range e.shapes {
		var c change
		for i, row := range shape.radial {
			for k, d := range row {
				c.linear[i][k], c.quadratic[i][k] = (f0[i]-f0[k])*d, (f1[i]-f1[k])*d
			}
		}
		for row, angular := range shape.angular {
			c.constant[row] = 2 * angular * f1[row+1]
			c.quadratic[row+1][row+1] = -c.constant[row]
		}
		t.changes = append(t.changes, c)
	}
	return t
}
