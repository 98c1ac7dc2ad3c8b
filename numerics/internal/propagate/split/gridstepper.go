package split

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
)

// A gridStepper is what the steppers of a line and of a plane share. Their steps begin and end with a kick.
type gridStepper struct {
	*grid
	states
	composition
	h       float64
	offsets []float64
	probes  []probe
}

// A linear map sets dst to its image of x. The two must not overlap.
type linear = func(dst, x kernel.Vector)

// A probe is an operator on a stepper's vectors: weight times what apply gives.
type probe struct {
	weight kernel.Real
	apply  linear                      // nil for the identity
	expect func(kernel.Vector) float64 // a shorter way to the expectation, or nil
}

// newStepper takes the layout of the filter, and the way to apply an operator in it.
func (g *grid) newStepper(steps int, space *kernel.Space, packed func(operator.Operator) linear) *gridStepper {
	s := &gridStepper{grid: g, composition: nystrom, h: g.sys.T / float64(steps)}
	held := basis{space.Pack, space.Unpack}
	if g.inMomentum {
		s.composition, held = general, fourierBasis(g.shape, space)
	}
	s.states, s.offsets = newStates(space, held), partialSums(s.inner)
	for k, o := range g.sys.Probes {
		s.probes = append(s.probes, s.newProbe(o, &g.probeMatrices[k], packed))
	}
	return s
}

func fourierBasis(shape fft.Shape, space *kernel.Space) basis {
	transform, work, scale := fft.NewTransform(shape), make([]complex128, shape.Dim()), 1/math.Sqrt(float64(shape.Size()))
	return basis{
		into: func(dst kernel.Vector, psi []complex128) {
			transform.Forward(cmplxs.ScaleRealTo(work, scale, psi))
			space.Pack(dst, work)
		},
		outOf: func(dst []complex128, x kernel.Vector) {
			space.Unpack(dst, x)
			transform.Inverse(dst)
			cmplxs.ScaleReal(scale, dst)
		},
	}
}

func (s *gridStepper) Name() string {
	if s.potential != nil {
		return "fourth-order splitting with Fourier transforms, and a matrix at each point"
	}
	return "fourth-order splitting with Fourier transforms"
}

func (s *gridStepper) Offsets() []float64 { return s.offsets }

// maxGrowth is the logarithm of the factor by which round-off may grow while ψ runs backwards.
const maxGrowth = 8

// ReversibleSteps implements propagate.Reversible.
func (s *gridStepper) ReversibleSteps() int {
	var loss float64
	for _, w := range s.sys.Absorber {
		loss = max(loss, -imag(w)*s.h)
	}
	return int(min(maxGrowth/loss, math.MaxInt32))
}

// driftIsLossy reports whether the inverse of a drift differs from its adjoint.
func (s *gridStepper) driftIsLossy() bool { return s.inMomentum && s.sys.Absorber != nil }

// Costs are those of operator.Cost.
const (
	// Up to cachedMatrix points a matrix stays in a core's cache, where it multiplies
	// matrixGain times as fast as other operators do.
	cachedMatrix, matrixGain = 256, 4
	// An operator with more multiplications a point than this costs far more than a change of layout.
	costlyOperator = 64
)

// A sharedMatrix is the matrix of a probe that all the steppers of a grid share.
type sharedMatrix struct {
	once   sync.Once
	matrix *kernel.Matrix
}

// newProbe picks the quickest way to apply an operator to a state on the grid.
func (s *gridStepper) newProbe(o operator.Operator, shared *sharedMatrix, packed func(operator.Operator) linear) probe {
	if diagonal, ok := s.diagonal(o); ok {
		return probe{weight: s.layout.Real(func(j int) float64 { return real(diagonal[j]) })}
	}
	n, cost := float64(o.Dim()), operator.Cost(o)
	if s.isLine() && n <= cachedMatrix && n*n < matrixGain*cost {
		shared.once.Do(func() { shared.matrix = s.matrixOf(s.applier(o, packed)) })
		return probe{weight: s.ones, apply: shared.matrix.Apply}
	}
	p := probe{weight: s.ones, apply: s.applier(o, packed)}
	if cost > costlyOperator*n && !isA[matrix](o) {
		meter, plain := operator.NewMeter(o), make([]complex128, o.Dim())
		p.expect = func(psi kernel.Vector) float64 {
			s.outOf(plain, psi)
			return meter(plain)
		}
	}
	return p
}

// applier returns an operator as a map of the stepper's vectors.
func (s *gridStepper) applier(o operator.Operator, packed func(operator.Operator) linear) linear {
	if !s.inMomentum {
		return packed(o)
	}
	if d, ok := o.(*operator.Diagonal); ok {
		return packed(&operator.Momentum{Values: s.reflected(d.Values), Shape: s.shape})
	}
	apply, plain, image := o.Applier(), make([]complex128, o.Dim()), make([]complex128, o.Dim())
	return func(dst, x kernel.Vector) {
		s.outOf(plain, x)
		apply(image, plain)
		s.into(dst, image)
	}
}

func (s *gridStepper) matrixOf(apply linear) *kernel.Matrix {
	space := s.layout
	unit, x, columns := make([]complex128, space.Dim()), space.New(1), space.New(space.Dim())
	for j := range unit {
		unit[j] = 1
		space.Pack(x, unit)
		unit[j] = 0
		apply(space.At(columns, j), x)
	}
	return space.Matrix(columns)
}

func (s *gridStepper) imageOf(o probe, psi kernel.Vector) kernel.Vector {
	if o.apply == nil {
		return psi
	}
	o.apply(s.image, psi)
	return s.image
}

// measure returns ⟨ψ|O|ψ⟩.
func (s *gridStepper) measure(o probe, psi kernel.Vector) float64 {
	if o.expect != nil {
		return o.expect(psi)
	}
	return s.layout.Overlap(o.weight, psi, s.imageOf(o, psi))
}

// feed adds w·Oψ to χ.
func (s *gridStepper) feed(o probe, w float64, psi kernel.Vector) {
	if w != 0 {
		s.layout.AddWeighted(s.chi, w, o.weight, s.imageOf(o, psi))
	}
}
