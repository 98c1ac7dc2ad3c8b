package split

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// An abreastStepper takes the steps of a chainStepper, for a state of a few elements. It
// finds the matrices of a strip of steps all at once, so that only one small product a step
// has to wait for the one before. Its tape holds each step's matrix, and ψ before it.
//
// At a node, both ψ and χ are held as the last kick left them.
type abreastStepper struct {
	*kernel.Abreast
	*batch
	fromNode, toNode operator.Applier
	psi, chi, added  []complex128
	kicks            []abreastKick
	probes           [][2][]complex128 // O and iO
	still            *kernel.Turn      // no kick at all
	ones             []float64

	fields, slopes []kernel.Strips // by dipole and stage
	units          []kernel.Strips // the basis states
	// record is the columns of the steps' matrices, and then before.
	record, before, image, source kernel.Strips
	numbers                       *kernel.Strip
	tape                          [][]float64 // by strip of the record
}

type abreastKick struct {
	*kernel.Turn
	drift, adjoint []complex128 // the matrix before the kick, row by row
	// For each dipole that takes part:
	fields, slopes     []*kernel.Strip
	halfTurns, weights [][]float64
	kicked             kernel.Strips
}

func newAbreastStepper(b *batch, a *kernel.Abreast, h float64) *abreastStepper {
	n, m := b.size, b.systems[0]
	toNode := m.drift(m.toProblem, general.outer[0]*h, m.toFamily[0])
	state := func() kernel.Strips { return kernel.NewStrips(2 * n) }
	stages := func([]float64) kernel.Strips { return kernel.NewStrips(len(general.inner)) }
	s := &abreastStepper{
		Abreast: a, batch: b, toNode: toNode.Applier(), fromNode: dagger(toNode).Applier(),
		psi: make([]complex128, n), chi: make([]complex128, n), added: make([]complex128, n),
		still: a.Turn(make([]complex128, n)), ones: slices.Repeat([]float64{1}, n),
		fields: mapped(m.dipoles, stages), slopes: mapped(m.dipoles, stages),
		record: kernel.NewStrips(2 * n * (n + 1)), image: state(), source: state(), numbers: &kernel.NewStrips(1)[0],
	}
	s.before = s.record[2*n*n:]
	for j := range n {
		s.units = append(s.units, state())
		copy(s.units[j][2*j][:], slices.Repeat([]float64{1}, kernel.StripLength))
	}
	from := 0
	for _, k := range general.kicks(len(b.families)) {
		time, drift := k.length*h, m.drift(m.toFamily[k.family], k.drift*h, m.toFamily[from])
		kick := abreastKick{Turn: a.Turn(m.kickExponent(time)), drift: drift.Values, adjoint: dagger(drift).Values, kicked: state()}
		for _, c := range b.families[k.family] {
			kick.fields, kick.slopes = append(kick.fields, &s.fields[c][k.stage]), append(kick.slopes, &s.slopes[c][k.stage])
			kick.halfTurns = append(kick.halfTurns, mapped(m.dipoles[c], func(mu float64) float64 { return time * mu / math.Pi }))
			kick.weights = append(kick.weights, mapped(m.dipoles[c], func(mu float64) float64 { return -2 * time * mu }))
		}
		s.kicks, from = append(s.kicks, kick), k.family
	}
	for _, o := range m.probes {
		held := product(product(dagger(toNode), o), toNode).Values
		s.probes = append(s.probes, [2][]complex128{held, cmplxs.ScaleTo(slices.Clone(held), 1i, held)})
	}
	return s
}

func (s *abreastStepper) TapeBytes() int { return 8 * len(s.record) }

func (s *abreastStepper) Reserve(steps int) {
	s.tape = mapped(s.record, func(kernel.Strip) []float64 { return make([]float64, steps) })
}

func (s *abreastStepper) SetState(psi []complex128) { s.fromNode(s.psi, psi) }
func (s *abreastStepper) State(dst []complex128)    { s.toNode(dst, s.psi) }

func (s *abreastStepper) Vectors() (psi, chi []float64) {
	return kernel.Floats(s.psi), kernel.Floats(s.chi)
}

func (s *abreastStepper) AddCostate(chi []complex128) {
	s.fromNode(s.added, chi)
	cmplxs.Add(s.chi, s.added)
}

// load sets the kicks of the steps between two nodes. The rest of a strip keeps what it had, and is not used.
func (s *abreastStepper) load(p *propagate.Pass, from, to int) {
	for c, stages := range p.Fields {
		for stage, field := range stages {
			copy(s.fields[c][stage][:], field[from:to])
		}
	}
	for i := range s.kicks {
		k := &s.kicks[i]
		k.Set(k.fields, k.halfTurns)
	}
}

func (s *abreastStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for ; from < to; from += kernel.StripLength {
		end := min(to, from+kernel.StripLength)
		count := end - from
		s.load(p, from, end)
		for j, x := range s.units {
			column := s.record[j*len(x):]
			for i := range s.kicks {
				s.kicks[i].Advance(column, s.kicks[i].drift, x)
				x = column
			}
		}
		s.advance(count)
		if record {
			for i, tape := range s.tape {
				steps := s.record[i][:count]
				copy(tape, steps[copy(tape[from%len(tape):], steps):])
			}
		}
		after := s.source
		for i, part := range kernel.Floats(s.psi) {
			copy(after[i][:], s.before[i][1:count])
			after[i][count-1] = part
		}
		for k, signal := range p.Signals {
			s.still.Advance(s.image, s.probes[k][1], after)
			clear(s.numbers[:])
			s.AddCross(s.numbers, s.ones, after, s.image)
			copy(signal[from+1:end+1], s.numbers[:])
		}
	}
}

func (s *abreastStepper) Backward(p *propagate.Pass, from, to int) {
	for ; to > from; to -= kernel.StripLength {
		start := max(from, to-kernel.StripLength)
		s.load(p, start, to)
		for i, tape := range s.tape {
			steps := s.record[i][:to-start]
			copy(steps[copy(steps, tape[start%len(tape):]):], tape)
		}
		psi := s.before
		for i := range s.kicks {
			k := &s.kicks[i]
			k.Advance(k.kicked, k.drift, psi)
			psi = k.kicked
		}
		clear(s.source)
		for k, o := range s.probes {
			copy(s.numbers[:], p.Weights[k][start+1:to+1])
			s.still.Advance(s.image, o[0], psi)
			s.AddWeighted(s.source, s.numbers, s.image)
		}
		s.retreat(to - start)
		for _, slopes := range s.slopes {
			clear(slopes)
		}
		for i := len(s.kicks) - 1; i >= 0; i-- {
			k := &s.kicks[i]
			for c, slopes := range k.slopes {
				s.AddCross(slopes, k.weights[c], s.source, k.kicked)
			}
			if i > 0 {
				k.Retreat(s.source, k.adjoint, s.source)
			}
		}
		for c, stages := range p.Slopes {
			for stage, slopes := range stages {
				copy(slopes[start:to], s.slopes[c][stage][:])
			}
		}
	}
}

// element returns the k-th complex number of step i.
func element(x kernel.Strips, k, i int) complex128 { return complex(x[2*k][i], x[2*k+1][i]) }

func setElement(x kernel.Strips, k, i int, z complex128) { x[2*k][i], x[2*k+1][i] = real(z), imag(z) }

// advance takes ψ through the matrices of the record, and notes it before each.
func (s *abreastStepper) advance(count int) {
	if len(s.psi) == 2 { // in registers, which is three times as fast
		u, a, b := s.record[:12], s.psi[0], s.psi[1]
		for i := range min(count, kernel.StripLength) {
			setElement(u, 4, i, a)
			setElement(u, 5, i, b)
			a, b = element(u, 0, i)*a+element(u, 2, i)*b, element(u, 1, i)*a+element(u, 3, i)*b
		}
		s.psi[0], s.psi[1] = a, b
		return
	}
	u, psi := s.record, s.psi
	for i := range min(count, kernel.StripLength) {
		var next [kernel.MostAbreast]complex128
		for j, z := range psi {
			setElement(s.before, j, i, z)
			for row := range psi {
				next[row] += element(u, j*len(psi)+row, i) * z
			}
		}
		for j := range psi {
			psi[j] = next[j]
		}
	}
}

// retreat takes χ back through the matrices of the record. Each step's source is added to
// χ at the end of that step, and replaced by the sum.
func (s *abreastStepper) retreat(count int) {
	if len(s.chi) == 2 {
		u, source, a, b := s.record[:8], s.source[:4], s.chi[0], s.chi[1]
		for i := min(count, kernel.StripLength) - 1; i >= 0; i-- {
			a, b = a+element(source, 0, i), b+element(source, 1, i)
			setElement(source, 0, i, a)
			setElement(source, 1, i, b)
			a, b = conjTimes(element(u, 0, i), a)+conjTimes(element(u, 1, i), b), conjTimes(element(u, 2, i), a)+conjTimes(element(u, 3, i), b)
		}
		s.chi[0], s.chi[1] = a, b
		return
	}
	u, chi := s.record, s.chi
	for i := min(count, kernel.StripLength) - 1; i >= 0; i-- {
		var next [kernel.MostAbreast]complex128
		for row, z := range chi {
			z += element(s.source, row, i)
			setElement(s.source, row, i, z)
			for j := range chi {
				next[j] += conjTimes(element(u, j*len(chi)+row, i), z)
			}
		}
		for j := range chi {
			chi[j] = next[j]
		}
	}
}

func conjTimes(w, z complex128) complex128 {
	return complex(real(w)*real(z)+imag(w)*imag(z), real(w)*imag(z)-imag(w)*real(z))
}
