package magnus

// A wall such as 1e10·step(x − a) keeps the wave out. But a splitting sees only its phase in one
// step, and a polynomial would have to span its height. So its points are cut out of the
// Hamiltonian instead. That moves a level by less than the kinetic energy over wallHeight.

import (
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

const (
	// In units of the highest kinetic energy, a wall is at least wallHeight high, and all else under belowWall.
	wallHeight, belowWall = 1e5, 1e2
	// mostInWall is the amplitude that a first state may have in the wall.
	mostInWall = 1e-5
	// leastTouch is the amplitude that the kinetic energy would carry into the wall within T, from which a splitting needs short steps.
	leastTouch = 3e-3
)

// WithWalls returns the scheme that choose gives for a system, or for the system without the points of its hard walls.
// A splitting is far quicker than what serves then, so it is kept while the wave may stay away from the walls.
func WithWalls(sys propagate.System, choose func(propagate.System) propagate.Scheme) propagate.Scheme {
	usual := choose(sys)
	w, ok := findWalls(sys)
	if !ok || w.amplitude(sys.Starts, operator.Identity(sys.H0.Dim())) > mostInWall {
		return usual
	}
	cut := sync.OnceValue(func() propagate.Scheme { return w.cut(sys, choose) })
	if usual.Work > 0 || sys.T*w.amplitude(sys.Starts, w.kinetic) > leastTouch {
		return cut()
	}
	scheme := usual
	scheme.Stepper = func(steps int) propagate.Stepper {
		if float64(steps) > sys.T*w.highest { // so many cost as much as the polynomials
			return cut().Stepper(steps)
		}
		return usual.Stepper(steps)
	}
	return scheme
}

// walls are the points of a grid where the potential is far above the kinetic energy.
type walls struct {
	kinetic   operator.Operator
	highest   float64      // its norm
	potential []complex128 // 0 in the walls
	outside   []int        // the other points
}

// findWalls takes none if a field could lift the wave into them, as from one surface to another.
func findWalls(sys propagate.System) (w walls, ok bool) {
	n := sys.H0.Dim()
	w.kinetic = operator.Constant(n, 0)
	for _, term := range operator.Terms(sys.H0) {
		if d, isDiagonal := term.(*operator.Diagonal); isDiagonal {
			w.potential = slices.Clone(d.Values)
		} else {
			w.kinetic = operator.Add(w.kinetic, term)
		}
	}
	_, onGrid := operator.ShapeOf(w.kinetic)
	if !onGrid || w.potential == nil || slices.ContainsFunc(sys.Dipoles, func(mu operator.Operator) bool { _, _, ok := operator.Parts(mu); return !ok }) {
		return w, false
	}
	bottom, _ := operator.Bounds(&operator.Diagonal{Values: w.potential})
	w.highest = operator.Norm(w.kinetic)
	for j, v := range w.potential {
		switch height := (real(v) - bottom) / w.highest; {
		case height > wallHeight:
			w.potential[j], ok = 0, true
		case height < belowWall:
			w.outside = append(w.outside, j)
		default:
			return w, false
		}
	}
	return w, ok
}

// amplitude returns the largest norm within the walls of an operator's images of the states.
func (w walls) amplitude(states [][]complex128, o operator.Operator) (largest float64) {
	for _, psi := range states {
		image := operator.Apply(o, psi)
		for _, j := range w.outside {
			image[j] = 0
		}
		largest = max(largest, cmplxs.Norm(image, 2))
	}
	return largest
}

// cut returns the scheme in which nothing leads into the walls. If few points are left, it takes matrices of those alone.
func (w walls) cut(sys propagate.System, choose func(propagate.System) propagate.Scheme) propagate.Scheme {
	sys.H0 = operator.Add(w.kinetic, &operator.Diagonal{Values: w.potential})
	if len(w.outside) > maxMatrix {
		mask := &operator.Diagonal{Values: make([]complex128, len(w.potential))}
		for _, j := range w.outside {
			mask.Values[j] = 1
		}
		return choose(mapOperators(sys, func(o operator.Operator) operator.Operator { return operator.Mul(mask, operator.Mul(o, mask)) }))
	}
	if sys = mapOperators(sys, w.restricted); sys.Absorber != nil {
		sys.Absorber = w.pick(nil, sys.Absorber)
	}
	scheme := choose(sys)
	whole := scheme
	whole.Stepper = func(steps int) propagate.Stepper {
		return &restrictedStepper{scheme.Stepper(steps), w, make([]complex128, len(w.outside))}
	}
	return whole
}

func mapOperators(sys propagate.System, f func(operator.Operator) operator.Operator) propagate.System {
	sys.H0, sys.Dipoles, sys.Probes = f(sys.H0), slices.Clone(sys.Dipoles), slices.Clone(sys.Probes)
	for _, list := range [][]operator.Operator{sys.Dipoles, sys.Probes} {
		for i, o := range list {
			list[i] = f(o)
		}
	}
	return sys
}

// pick appends the values outside the walls.
func (w walls) pick(dst, values []complex128) []complex128 {
	for _, j := range w.outside {
		dst = append(dst, values[j])
	}
	return dst
}

// restricted returns a Hermitian operator's elements between the points outside the walls.
func (w walls) restricted(o operator.Operator) operator.Operator {
	if d, ok := o.(*operator.Diagonal); ok {
		return &operator.Diagonal{Values: w.pick(nil, d.Values)}
	}
	apply, unit, column := o.Applier(), make([]complex128, o.Dim()), make([]complex128, o.Dim())
	transposed := &operator.Dense{N: len(w.outside)}
	for _, j := range w.outside {
		unit[j] = 1
		apply(column, unit)
		unit[j], transposed.Values = 0, w.pick(transposed.Values, column)
	}
	for k, z := range transposed.Values {
		transposed.Values[k] = cmplx.Conj(z)
	}
	return transposed
}

// A restrictedStepper holds only the points outside the walls.
type restrictedStepper struct {
	propagate.Stepper
	walls
	part []complex128
}

func (s *restrictedStepper) SetState(psi []complex128) { s.Stepper.SetState(s.pick(s.part[:0], psi)) }
func (s *restrictedStepper) AddCostate(chi []complex128) {
	s.Stepper.AddCostate(s.pick(s.part[:0], chi))
}

func (s *restrictedStepper) State(dst []complex128) {
	s.Stepper.State(s.part)
	clear(dst)
	for k, j := range s.outside {
		dst[j] = s.part[k]
	}
}
