// Package lindblad propagates a density matrix by products of n × n matrices, and never
// builds the superoperator.
//
// A step is Lawson's method (SIAM J. Numer. Anal. 4, 372, 1967): the classical Runge–Kutta
// scheme in the interaction picture of H0, whose phases are therefore exact at any step.
// Each stage adds a matrix M + M† whose trace is 0, so ρ stays Hermitian to the last bit
// and keeps its trace to round-off. The adjoint reads the stages from a tape, and nothing
// is ever run backwards, so damping of any strength leaves the gradient exact.
package lindblad

import (
	"math"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

const stages = 4

// Prepare returns the scheme for an open system.
func Prepare(sys propagate.Open) propagate.Scheme {
	e := newEquation(sys)
	return propagate.Scheme{Stepper: func(steps int) propagate.Stepper { return newStepper(e, steps) }}
}

type stepper struct {
	workspace
	h float64
	// substeps holds those of each step, or is nil if no decay depends on time.
	substeps [][]substep
	kept     int // the bytes of their operators

	// The substep that is being taken: its length, its channels, and the weight of each sample of a field at each point.
	length   float64
	channels [][3]channel
	weights  [3][3]float64
	// turn is exp(−i(E_j − E_k)·length/2), and back its conjugate.
	turn, back kernel.Vector

	rho, chi  kernel.Vector
	u, k, sum kernel.Vector
	tape      kernel.Vector // ρ at the four stages of each step, or of its first substep
	again     kernel.Vector // the same for all substeps of one step
	spare     kernel.Vector // for a stage that is not recorded
	fields    []float64
	reserved  int
}

func newStepper(e *equation, steps int) *stepper {
	s := &stepper{
		workspace: e.workspace(), h: e.t / float64(steps), fields: make([]float64, len(e.couplings)),
		turn: e.New(1), back: e.New(1), rho: e.New(1), chi: e.New(1), u: e.New(1), k: e.New(1), sum: e.New(1), spare: e.New(1),
	}
	if s.begin(0, &substep{to: 1, channels: [][3]channel{}}); e.decays != nil {
		s.substeps = substeps(e.decays, e.t, steps)
	}
	return s
}

// begin prepares a substep of step i.
func (s *stepper) begin(i int, sub *substep) {
	s.channels = s.channelsOf(i, sub)
	for point, u := range [3]float64{sub.from, (sub.from + sub.to) / 2, sub.to} {
		s.weights[point] = [3]float64{(1 - u) * (1 - 2*u), 4 * u * (1 - u), u * (2*u - 1)}
	}
	length := (sub.to - sub.from) * s.h
	if length == s.length {
		return
	}
	s.length = length
	turn, back := kernel.Floats(s.turn), kernel.Floats(s.back)
	for j, a := range s.energies {
		for k, b := range s.energies[:j+1] {
			sin, cos := math.Sincos((b - a) * length / 2)
			re, im := s.Place(j, k)
			turn[re], turn[im], back[re], back[im] = cos, sin, cos, -sin
			re, im = s.Place(k, j)
			turn[re], turn[im], back[re], back[im] = cos, -sin, cos, sin
		}
	}
}

// mostSubsteps is those of one step.
func (s *stepper) mostSubsteps() (most int) {
	for _, step := range s.substeps {
		most = max(most, len(step))
	}
	return most
}

// OwnBytes implements propagate.Sized.
func (s *stepper) OwnBytes() int {
	count := 0
	for _, step := range s.substeps {
		count += len(step)
	}
	return s.mostSubsteps()*s.TapeBytes() + count*(64+72*len(s.decays)) + min(keptBytes, count*s.movingBytes())
}

func (s *stepper) Name() string {
	return "fourth-order Runge–Kutta for the density matrix, in the interaction picture"
}

func (s *stepper) Offsets() []float64 { return []float64{0, 0.5, 1} }
func (s *stepper) TapeBytes() int     { return 16 * stages * s.Len() }

func (s *stepper) Reserve(steps int) {
	s.tape, s.reserved, s.again = s.New(steps*stages), steps, s.New(s.mostSubsteps()*stages)
}

func (s *stepper) SetState(rho []complex128) { s.pack(s.rho, rho) }
func (s *stepper) State(dst []complex128)    { s.unpack(dst, s.rho) }

func (s *stepper) Vectors() (rho, chi []float64) { return kernel.Floats(s.rho), kernel.Floats(s.chi) }

func (s *stepper) AddCostate(chi []complex128) {
	s.pack(s.k, chi)
	s.Blend(s.chi, nil, s.chi, 1, s.k)
}

// slot returns the place of the k-th four stages on a tape.
func (s *stepper) slot(tape kernel.Vector, k int) kernel.Vector {
	return tape[k*stages*s.Len():][:stages*s.Len()]
}

// stageIn returns the place of ρ at a stage within a slot, which may be nil.
func (s *stepper) stageIn(slot kernel.Vector, stage int) kernel.Vector {
	if slot == nil {
		return s.spare
	}
	return s.At(slot, stage)
}

// pointOf holds each stage's time: the start, the middle or the end of a substep.
var pointOf = [stages]int{0, 1, 1, 2}

// rate sets dst to a generator's image of x, with the fields at a stage of step i.
func (s *stepper) rate(dst kernel.Vector, g *generator, p *propagate.Pass, i, stage int, x kernel.Vector) {
	w := &s.weights[pointOf[stage]]
	for c, field := range p.Fields {
		s.fields[c] = w[0]*field[0][i] + w[1]*field[1][i] + w[2]*field[2][i]
	}
	s.apply(dst, g, s.fields, s.channels, pointOf[stage], x)
}

func (s *stepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for i := from; i < to; i++ {
		var slot kernel.Vector
		if record {
			slot = s.slot(s.tape, i%s.reserved)
		}
		switch {
		case math.IsNaN(real(s.rho[0])):
		case s.substeps == nil:
			s.advance(p, i, slot)
		default:
			for k := range s.substeps[i] {
				s.begin(i, &s.substeps[i][k])
				s.advance(p, i, slot)
				slot = nil
			}
		}
		for k, signal := range p.Signals {
			signal[i+1] = s.Overlap(s.ones, s.probes[k], s.rho)
		}
	}
	if !(s.Overlap(s.ones, s.rho, s.rho) <= propagate.MaxPurity) {
		s.Blend(s.rho, nil, s.rho, math.NaN(), s.rho)
	}
}

// advance takes ρ through one step or substep, and puts its stages into a slot unless that is nil.
// With R the half turn and f the rate at each stage's time,
//
//	y₂ = R (ρ + h/2 f ρ),   y₃ = R ρ + h/2 f y₂,   y₄ = R (R ρ + h f y₃)
//	ρ ← R (R (ρ + h/6 f ρ) + h/3 f y₂ + h/3 f y₃) + h/6 f y₄
func (s *stepper) advance(p *propagate.Pass, i int, slot kernel.Vector) {
	h, rho, u, k, sum := s.length, s.rho, s.u, s.k, s.sum
	copy(slot, rho)
	s.rate(k, &s.forward, p, i, 0, rho)
	y := s.stageIn(slot, 1)
	s.Blend(y, s.turn, rho, h/2, k)
	s.Blend(sum, s.turn, rho, h/6, k)
	s.Blend(u, s.turn, rho, 0, rho)

	s.rate(k, &s.forward, p, i, 1, y)
	y = s.stageIn(slot, 2)
	s.Blend(y, nil, u, h/2, k)
	s.Blend(sum, nil, sum, h/3, k)

	s.rate(k, &s.forward, p, i, 2, y)
	y = s.stageIn(slot, 3)
	s.Blend(y, s.turn, u, h, k)
	s.Blend(sum, s.turn, sum, h/3, k)

	s.rate(k, &s.forward, p, i, 3, y)
	s.Blend(rho, nil, sum, h/6, k)
}

func (s *stepper) Backward(p *propagate.Pass, from, to int) {
	for i := to - 1; i >= from; i-- {
		for j, o := range s.probes {
			if w := p.Weights[j][i+1]; w != 0 {
				s.Blend(s.chi, nil, s.chi, w, o)
			}
		}
		for _, slopes := range p.Slopes {
			slopes[0][i], slopes[1][i], slopes[2][i] = 0, 0, 0
		}
		slot := s.slot(s.tape, i%s.reserved)
		if s.substeps == nil {
			s.retreat(p, i, slot)
			continue
		}
		substeps := s.substeps[i]
		if len(substeps) > 1 { // the tape holds only the first
			copy(s.rho, slot)
			slot = s.again
			for k := range substeps {
				s.begin(i, &substeps[k])
				s.advance(p, i, s.slot(slot, k))
			}
		}
		for k := len(substeps) - 1; k >= 0; k-- {
			s.begin(i, &substeps[k])
			s.retreat(p, i, s.slot(slot, k))
		}
	}
}

// retreat is advance with the adjoint rate, the opposite turn and the stages in reverse.
func (s *stepper) retreat(p *propagate.Pass, i int, slot kernel.Vector) {
	h, chi, u, k, sum, y := s.length, s.chi, s.u, s.k, s.sum, s.spare
	// stage sets k from the costate x of a stage's rate, which enters the step with a weight.
	stage := func(stage int, weight float64, x kernel.Vector) {
		for c, slopes := range p.Slopes {
			slope := weight * s.slope(c, x, s.At(slot, stage))
			for sample, w := range &s.weights[pointOf[stage]] {
				slopes[sample][i] += w * slope
			}
		}
		s.rate(k, &s.backward, p, i, stage, x)
	}
	stage(3, h/6, chi)
	s.Blend(y, s.back, chi, h/2, k)
	s.Blend(sum, s.back, chi, h/6, k)
	s.Blend(u, s.back, chi, 0, chi)

	stage(2, h/3, y)
	s.Blend(y, nil, u, h/2, k)
	s.Blend(sum, nil, sum, h/3, k)

	stage(1, h/3, y)
	s.Blend(y, s.back, u, h, k)
	s.Blend(sum, s.back, sum, h/3, k)

	stage(0, h/6, y)
	s.Blend(chi, nil, sum, h/6, k)
}
