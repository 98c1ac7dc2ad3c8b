package split

import "hgc/numerics/internal/kernel"

// A basis is a map between the problem's states and a stepper's vectors.
type basis struct {
	into  func(dst kernel.Vector, psi []complex128)
	outOf func(dst []complex128, x kernel.Vector)
}

// states holds ψ and χ for a stepper, with the methods that read and write them.
type states struct {
	basis
	costateInto func(dst kernel.Vector, chi []complex128)
	layout      *kernel.Space
	psi, chi    kernel.Vector
	ones        kernel.Real
	image       kernel.Vector // scratch
}

func newStates(layout *kernel.Space, b basis) states {
	return states{
		basis: b, costateInto: b.into, layout: layout, psi: layout.New(1), chi: layout.New(1),
		ones: layout.Real(func(int) float64 { return 1 }), image: layout.New(1),
	}
}

func (s *states) SetState(psi []complex128)     { s.into(s.psi, psi) }
func (s *states) State(dst []complex128)        { s.outOf(dst, s.psi) }
func (s *states) Vectors() (psi, chi []float64) { return kernel.Floats(s.psi), kernel.Floats(s.chi) }

func (s *states) AddCostate(chi []complex128) {
	s.costateInto(s.image, chi)
	s.layout.AddWeighted(s.chi, 1, s.ones, s.image)
}
