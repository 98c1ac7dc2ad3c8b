// Package magnus is the general propagator. It takes any Hermitian H0 and dipoles, and
// needs only to apply them to a state.
//
// A step is the commutator-free Magnus scheme of fourth order (S. Blanes and P. C. Moan,
// Appl. Numer. Math. 56, 1519, 2006): two exponentials over half the step, each of the
// Hamiltonian with a constant field that is mixed from the two Gauss points. Both run
// forwards in time, so an absorber of any strength is safe.
package magnus

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

const (
	stages = 2
	root3  = 1.7320508075688772935
)

// mixing[s][g] is the weight of Gauss point g in the field of stage s.
var mixing = [stages][2]float64{{0.5 + root3/3, 0.5 - root3/3}, {0.5 - root3/3, 0.5 + root3/3}}

// An evolver applies exp(−iτH) for constant fields.
type evolver interface {
	advance(psi []complex128, fields []float64)
	// retreat applies the adjoint to chi, and sets slopes to 2 Re⟨chi|∂exp/∂field|psi⟩.
	retreat(slopes []float64, chi, psi []complex128, fields []float64)
	// reserve makes the room that retreat needs.
	reserve()
}

type stepper struct {
	name     string
	stages   int
	exp      evolver
	meters   []operator.Meter
	probes   []operator.Applier
	psi, chi []complex128
	image    []complex128
	// The tape holds, for each step, ψ before each stage and after the last.
	tape           []complex128
	fields, slopes []float64 // of one stage
}

// New returns the stepper for a system and a number of steps.
//
// A field that turns the state by hundreds of radians in one step, far more than any
// step can follow, makes ψ NaN at once instead of taking unbounded time.
func New(sys propagate.System, steps int) propagate.Stepper {
	return newStepper(sys, "commutator-free Magnus, fourth order", newExponential(newGenerator(sys), sys.T/float64(steps)/stages))
}

func newStepper(sys propagate.System, name string, exp evolver) *stepper {
	n := sys.H0.Dim()
	s := &stepper{
		name: name, stages: stages, exp: exp,
		psi: make([]complex128, n), chi: make([]complex128, n), image: make([]complex128, n),
		fields: make([]float64, len(sys.Dipoles)), slopes: make([]float64, len(sys.Dipoles)),
	}
	for _, probe := range sys.Probes {
		s.meters, s.probes = append(s.meters, operator.NewMeter(probe)), append(s.probes, probe.Applier())
	}
	return s
}

// Work estimates the complex multiplications that one propagation takes, whatever its
// steps. They grow as T times the width of H0's spectrum, which is huge with a high wall.
func Work(sys propagate.System) float64 {
	h := newHamiltonian(sys)
	return sys.T * math.Hypot(h.spans[0].radius, h.damping) * h.cost
}

func (s *stepper) Name() string { return s.name }

func (s *stepper) Offsets() []float64 { return []float64{0.5 - root3/6, 0.5 + root3/6} }

func (s *stepper) TapeBytes() int { return 16 * (s.stages + 1) * len(s.psi) }

func (s *stepper) Reserve(steps int) {
	s.tape = make([]complex128, steps*(s.stages+1)*len(s.psi))
	s.exp.reserve()
}

func (s *stepper) SetState(psi []complex128)   { copy(s.psi, psi) }
func (s *stepper) State(dst []complex128)      { copy(dst, s.psi) }
func (s *stepper) AddCostate(chi []complex128) { cmplxs.Add(s.chi, chi) }

func (s *stepper) Vectors() (psi, chi []float64) { return kernel.Floats(s.psi), kernel.Floats(s.chi) }

// taped returns the tape's ψ after that many stages of a step.
func (s *stepper) taped(step, stage int) []complex128 {
	n := len(s.psi)
	return s.tape[(step*(s.stages+1)+stage)*n%len(s.tape):][:n]
}

// mix returns the fields of one stage.
func (s *stepper) mix(p *propagate.Pass, step, stage int) []float64 {
	for c, field := range p.Fields {
		s.fields[c] = mixing[stage][0]*field[0][step] + mixing[stage][1]*field[1][step]
	}
	return s.fields
}

func (s *stepper) Forward(p *propagate.Pass, from, to int, record bool) {
	for step := from; step < to; step++ {
		for stage := range stages {
			if record {
				copy(s.taped(step, stage), s.psi)
			}
			s.exp.advance(s.psi, s.mix(p, step, stage))
		}
		s.endStep(p, step, record)
	}
}

// endStep measures the signals.
func (s *stepper) endStep(p *propagate.Pass, step int, record bool) {
	if record {
		copy(s.taped(step, s.stages), s.psi)
	}
	for i, signal := range p.Signals {
		signal[step+1] = s.meters[i](s.psi)
	}
}

// feed adds to χ the sources at the end of a step.
func (s *stepper) feed(p *propagate.Pass, step int) {
	for i, probe := range s.probes {
		if weight := p.Weights[i][step+1]; weight != 0 {
			probe(s.image, s.taped(step, s.stages))
			cmplxs.AddScaled(s.chi, complex(weight, 0), s.image)
		}
	}
}

func (s *stepper) Backward(p *propagate.Pass, from, to int) {
	for step := to - 1; step >= from; step-- {
		s.feed(p, step)
		for _, slopes := range p.Slopes {
			slopes[0][step], slopes[1][step] = 0, 0
		}
		for stage := stages - 1; stage >= 0; stage-- {
			s.exp.retreat(s.slopes, s.chi, s.taped(step, stage), s.mix(p, step, stage))
			for c, slope := range s.slopes {
				p.Slopes[c][0][step] += mixing[stage][0] * slope
				p.Slopes[c][1][step] += mixing[stage][1] * slope
			}
		}
	}
}
