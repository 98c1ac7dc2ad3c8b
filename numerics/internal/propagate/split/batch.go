package split

import (
	"slices"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A batch is one small system, or several of one size with each in a lane of the registers.
// Its state is theirs end to end, and its signals are the first system's, then the second's,
// and so on. All feel the same fields, and the slopes are the sums of theirs.
type batch struct {
	systems  []*small
	families [][]int
	open     bool // the states are density matrices
	stepwise bool
	size     int // of one system's state
	t        float64
	space    *kernel.Space
}

// Kets returns the scheme for up to kernel.MostLanes systems that agree in their size and in the
// numbers of their dipoles and probes. Their jumps are ignored. It reports whether there is one.
func Kets(systems ...propagate.Open) (propagate.Scheme, bool) {
	return (&batch{}).scheme(systems, smallKet)
}

// Densities is Kets for density matrices, whose decay must not depend on time.
func Densities(systems ...propagate.Open) (propagate.Scheme, bool) {
	if slices.ContainsFunc(systems, func(sys propagate.Open) bool { return sys.Varying != nil }) {
		return propagate.Scheme{}, false
	}
	return (&batch{open: true}).scheme(systems, smallDensity)
}

// maxFamilies is where the general propagator of a single ket becomes the quicker one.
const maxFamilies = 4

func (b *batch) scheme(systems []propagate.Open, read func(propagate.Open, [][]int) *small) (propagate.Scheme, bool) {
	b.families, b.t, b.stepwise = familiesOf(systems), systems[0].T, systems[0].Stepwise
	if len(b.families) > maxFamilies && !b.open && len(systems) == 1 {
		return propagate.Scheme{}, false
	}
	for _, sys := range systems {
		s := read(sys, b.families)
		if s == nil {
			return propagate.Scheme{}, false
		}
		b.systems, b.size = append(b.systems, s), s.toProblem.N
	}
	if b.space = kernel.NewSpace(b.size); len(systems) > 1 {
		b.space = kernel.NewLanes(b.size, len(systems))
	}
	return propagate.Scheme{Stepper: b.stepper}, true
}

func (b *batch) stepper(steps int) propagate.Stepper {
	h := b.t / float64(steps)
	if a := kernel.NewAbreast(b.size); a != nil && len(b.systems) == 1 && !b.open && !b.stepwise {
		return newAbreastStepper(b, a, h)
	}
	return newChainStepper(b, h)
}

// Name implements propagate.Stepper.
func (b *batch) Name() string {
	name := "fourth-order splitting with exact matrices"
	if b.open {
		name += " for the density matrix"
	}
	if len(b.systems) > 1 {
		name += ", in vector lanes"
	}
	return name
}

// Offsets implements propagate.Stepper.
func (b *batch) Offsets() []float64 {
	_, _, offsets := Composition()
	return offsets
}

// inLanes returns the elements of the space, from a vector of each system.
func inLanes[T any](b *batch, vector func(s *small) []T) []T {
	all := make([]T, b.space.Dim())
	for k, s := range b.systems {
		for i, v := range vector(s) {
			all[i*b.space.Lanes()+k] = v
		}
	}
	return all
}

// columns lays out a matrix of each system.
func (b *batch) columns(matrices []matrix) kernel.Vector {
	out, column, lanes := b.space.New(b.size), make([]complex128, b.space.Dim()), b.space.Lanes()
	for j := range b.size {
		for k, m := range matrices {
			for i := range b.size {
				column[i*lanes+k] = m.Values[i*b.size+j]
			}
		}
		b.space.Pack(b.space.At(out, j), column)
	}
	return out
}

// basis returns the map between the systems' states, end to end, and a vector, given by a matrix of each system for each way.
func (b *batch) basis(into, outOf []matrix) basis {
	there, back := b.space.Matrix(b.columns(into)), b.space.Matrix(b.columns(outOf))
	work, plain, lanes := b.space.New(1), make([]complex128, b.space.Dim()), b.space.Lanes()
	return basis{
		into: func(dst kernel.Vector, all []complex128) {
			clear(plain)
			for k := range b.systems {
				for i, z := range all[k*b.size:][:b.size] {
					plain[i*lanes+k] = z
				}
			}
			b.space.Pack(work, plain)
			there.Apply(dst, work)
		},
		outOf: func(all []complex128, x kernel.Vector) {
			back.Apply(work, x)
			b.space.Unpack(plain, work)
			for k := range b.systems {
				for i := range b.size {
					all[k*b.size+i] = plain[i*lanes+k]
				}
			}
		},
	}
}
