package split

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A planeStepper goes through the state twice for each stage, in pieces that fit a core's
// first cache. For each group of lines it ends one drift, kicks, and begins the next drift.
// For each block of lines it does the middle of that drift. Two cores share the pieces.
type planeStepper struct {
	states
	*plane
	tape
	filter                     *fft.Plane
	offsets                    []float64
	kicks                      []planeKick
	drifts, adjoints, inverses []fft.Filter
	probes                     []probe
	// paddedPsi and paddedChi are psi and chi themselves, unless the plane is padded.
	paddedPsi, paddedChi kernel.Vector

	halves  propagate.Halves
	kickers [2]*kicker
	// The tasks are method values, which are made once since that allocates.
	kickTask, retractTask, driftTask func(half int)
	job                              job
}

// A job is what both halves are to do next.
type job struct {
	stage           int
	fields, weights []float64
	slot            kernel.Vector // of the tape, or nil
	// psiEnters and psiLeaves say that ψ comes from a drift, and goes on to one.
	psiEnters, psiLeaves bool
	psi, chi             *fft.Filter // each nil if that state does not drift
}

// leastDivided is the size under which a second core gains less than it costs to pass it the state.
const leastDivided = 8000

func (p *plane) isDivided() bool { return p.shape.Dim() >= leastDivided && p.shape.Lines > 1 }

func (p *plane) stepper(steps, budget int) propagate.Stepper {
	s := &planeStepper{plane: p, filter: fft.NewPlane(p.shape)}
	s.kickTask, s.retractTask, s.driftTask = s.kickHalf, s.retractHalf, s.driftHalf
	scheme, basis := nystrom, plainBasis(s.filter.Space)
	if p.inMomentum {
		scheme, basis = general, planeBasis(s.filter)
	}
	s.states = newStates(s.filter.Space, basis, basis)
	if s.paddedPsi, s.paddedChi = s.psi, s.chi; s.isPadded() {
		s.paddedPsi, s.paddedChi = s.filter.NewPadded(), s.filter.NewPadded()
	}
	h := p.sys.T / float64(steps)
	s.offsets = partialSums(scheme.inner)
	s.layOutKicks(scheme, h)
	s.probes = mapped(p.sys.Probes, s.newProbe)
	s.job.fields, s.job.weights = make([]float64, len(p.sys.Dipoles)), make([]float64, len(s.probes))

	var loss float64
	for _, w := range p.sys.Absorber {
		loss = max(loss, -imag(w)*h)
	}
	s.tape = newPlaneTape(s.space, len(s.kicks), steps, budget, loss)
	s.drifts = palindrome(scheme.inner, func(w float64) fft.Filter { return s.newDrift(w*h, false) })
	s.adjoints = palindrome(scheme.inner, func(w float64) fft.Filter { return s.newDrift(w*h, true) })
	if s.inverses = s.adjoints; p.inMomentum && loss > 0 && s.reverses() {
		s.inverses = palindrome(scheme.inner, func(w float64) fft.Filter { return s.newDrift(-w*h, false) })
	}
	return s
}

// newPlaneTape is newTape for large states. It keeps checkpoints even if they pass the budget,
// since the driver's replay then takes far less memory than with a whole tape.
func newPlaneTape(space *kernel.Space, kicks, steps, budget int, loss float64) tape {
	t := newTape(space, kicks, steps, budget, loss)
	if t.TapeBytes() > budget/steps && 0 < loss && loss < maxGrowth {
		t = newTape(space, kicks, 1, 0, 0)
		t.interval = int(math.Min(maxGrowth/loss, float64(steps)))
	}
	return t
}

func (s *planeStepper) layOutKicks(scheme composition, h float64) {
	sets := mapped(s.sets, func(set dipoleSet) *lineDipoles { return layOutDipoles(s.filter, set) })
	if s.potential == nil {
		s.kicks = palindrome(scheme.outer, func(w float64) planeKick { return layOutKick(s.filter, s.factors(w*h, 0), sets) })
	} else {
		// Each first-order step takes what the one before has left of a weight.
		var before float64
		for stage, w := range scheme.outer {
			after := w - before
			if stage == len(scheme.inner) {
				before, after = w, 0
			}
			if s.kicks = append(s.kicks, layOutKick(s.filter, s.factors(before*h, after*h), sets)); stage < len(scheme.inner) {
				before = scheme.inner[stage] - after
			}
		}
	}
	factors := 0
	for _, kick := range s.kicks {
		factors = max(factors, len(kick))
	}
	for half := range s.kickers {
		s.kickers[half] = newKicker(s.filter, factors, len(s.sys.Dipoles), len(s.sys.Probes))
	}
}

func (s *planeStepper) newDrift(t float64, adjoint bool) fft.Filter {
	exp := func(energies []complex128) []complex128 {
		return mapped(energies, func(e complex128) complex128 {
			if adjoint {
				return cmplx.Exp(complex(0, t) * cmplx.Conj(e))
			}
			return cmplx.Exp(complex(0, -t) * e)
		})
	}
	if across, along, ok := asSum(s.shape, s.drift); ok && s.shape.Lines > 1 && !s.inMomentum {
		return s.filter.Product(mapped(across, exp), mapped(along, exp))
	}
	return fft.Filter{Table: s.filter.Table(exp(s.drift))}
}

func planeBasis(p *fft.Plane) basis {
	transform, work, scale := fft.NewTransform(p.Shape), make([]complex128, p.Dim()), 1/math.Sqrt(float64(p.Size()))
	return basis{
		into: func(dst kernel.Vector, psi []complex128) {
			transform.Forward(cmplxs.ScaleRealTo(work, scale, psi))
			p.Space.Pack(dst, work)
		},
		outOf: func(dst []complex128, x kernel.Vector) {
			p.Space.Unpack(dst, x)
			transform.Inverse(dst)
			cmplxs.ScaleReal(scale, dst)
		},
	}
}

func (s *planeStepper) newProbe(o operator.Operator) probe {
	if diagonal, ok := s.diagonal(o); ok {
		return probe{weight: s.space.Real(func(j int) float64 { return real(diagonal[j]) })}
	}
	p := probe{weight: s.ones}
	switch d, isDiagonal := o.(*operator.Diagonal); {
	case !s.inMomentum:
		p.apply = operator.PackedOnPlane(o, s.filter)
	case isDiagonal:
		p.apply = operator.PackedOnPlane(&operator.Momentum{Values: s.reflected(d.Values), Shape: s.shape}, s.filter)
	default:
		p.apply = s.transformed(o)
	}
	if operator.Cost(o) > costlyOperator*float64(o.Dim()) {
		meter, plain := operator.NewMeter(o), make([]complex128, o.Dim())
		p.expect = func(psi kernel.Vector) float64 {
			s.psiBasis.outOf(plain, psi)
			return meter(plain)
		}
	}
	return p
}

func (s *planeStepper) Name() string {
	if s.potential != nil {
		return "fourth-order splitting with Fourier transforms, and a matrix at each point"
	}
	return "fourth-order splitting with Fourier transforms"
}

func (s *planeStepper) Offsets() []float64        { return s.offsets }
func (s *planeStepper) Halves() *propagate.Halves { return &s.halves }
func (s *planeStepper) isPadded() bool            { return s.filter.Padded != s.shape.Lines }

func (s *planeStepper) run(task func(half int)) {
	if !s.isDivided() {
		s.halves.Parallel = false
	}
	s.halves.Run(task)
}

// share returns the pieces that a half takes of so many.
func share(half, pieces int) (from, to int) { return half * pieces / 2, (half + 1) * pieces / 2 }

func (s *planeStepper) pad(padded, x kernel.Vector) {
	if s.isPadded() {
		s.filter.Pad(padded, x)
	}
}

func (s *planeStepper) unpad(x, padded kernel.Vector) {
	if s.isPadded() {
		s.filter.Unpad(x, padded)
	}
}

func (s *planeStepper) setStage(p *propagate.Pass, i, stage int) {
	s.job.stage = stage
	for c, field := range p.Fields {
		s.job.fields[c] = field[stage][i]
	}
}

func (s *planeStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	s.pad(s.paddedPsi, s.psi)
	for i := from; i < to; i++ {
		for stage := range s.kicks {
			s.setStage(p, i, stage)
			if s.job.slot = nil; record {
				s.job.slot = s.slot(i, stage)
			}
			if s.run(s.kickTask); stage < len(s.drifts) {
				s.job.psi, s.job.chi = &s.drifts[stage], nil
				s.run(s.driftTask)
			}
		}
		s.unpad(s.psi, s.paddedPsi)
		for k, o := range s.probes {
			if p.Signals[k][i+1] = s.kickers[0].signals[k] + s.kickers[1].signals[k]; o.apply != nil {
				p.Signals[k][i+1] = s.measure(o, s.psi)
			}
		}
	}
}

func (s *planeStepper) driftHalf(half int) {
	from, to := share(half, s.shape.Surfaces*s.filter.Columns.Blocks())
	for block := from; block < to; block++ {
		if s.job.chi != nil {
			s.filter.Block(half, s.paddedChi, block, *s.job.chi)
		}
		if s.job.psi != nil {
			s.filter.Block(half, s.paddedPsi, block, *s.job.psi)
		}
	}
}

// join ends a drift on a group of lines, and empties those that are padding.
func (s *planeStepper) join(x kernel.Vector, group int) {
	f := s.filter
	for surface := range f.Surfaces {
		lines := f.Surface(x, surface)
		f.Columns.Join(lines, group)
		for i := group; i < f.Padded; i += f.Columns.Groups() {
			if i >= f.Lines {
				clear(f.Line.At(lines, i))
			}
		}
	}
}

// split begins a drift on a group of lines.
func (s *planeStepper) split(x kernel.Vector, group int) {
	for surface := range s.shape.Surfaces {
		s.filter.Columns.Split(s.filter.Surface(x, surface), group)
	}
}

func (s *planeStepper) kickHalf(half int) {
	k, j, groups := s.kickers[half], &s.job, s.filter.Columns.Groups()
	from, to := share(half, groups)
	if from == to {
		return
	}
	atNode := j.stage == len(s.drifts)
	k.begin(s.kicks[j.stage], j.fields)
	if atNode {
		clear(k.signals)
	}
	for group := from; group < to; group++ {
		if j.stage > 0 {
			s.join(s.paddedPsi, group)
		}
		for i := group; i < k.Lines; i += groups {
			k.apply(s.paddedPsi, i)
			for surface := 0; surface < k.Surfaces && (atNode || j.slot != nil); surface++ {
				psi, line := k.line(s.paddedPsi, surface, i), surface*k.Lines+i
				if j.slot != nil {
					copy(k.Line.At(j.slot, line), psi)
				}
				for n, o := range s.probes {
					if atNode && o.apply == nil {
						k.signals[n] += k.Line.Overlap(k.realLine(o.weight, line), psi, psi)
					}
				}
			}
		}
		if !atNode {
			s.split(s.paddedPsi, group)
		}
	}
}

func (s *planeStepper) Backward(p *propagate.Pass, from, to int) {
	j := &s.job
	s.pad(s.paddedPsi, s.psi)
	for i := to - 1; i >= from; i-- {
		psi := s.psi
		if slot := s.slot(i, len(s.drifts)); slot != nil {
			psi = slot
		}
		for k, o := range s.probes {
			if j.weights[k] = p.Weights[k][i+1]; o.apply != nil {
				s.feed(o, j.weights[k], psi)
			}
		}
		s.pad(s.paddedChi, s.chi)
		j.psiLeaves = false
		for stage := len(s.drifts); stage >= 0; stage-- {
			s.setStage(p, i, stage)
			j.slot, j.psiEnters, j.psiLeaves = s.slot(i, stage), j.psiLeaves, stage > 0 && s.slot(i, stage-1) == nil
			s.run(s.retractTask)
			for c, slopes := range p.Slopes {
				slopes[stage][i] = s.kickers[0].slopes[c] + s.kickers[1].slopes[c]
			}
			if stage > 0 {
				if j.psi, j.chi = nil, &s.adjoints[stage-1]; j.psiLeaves {
					j.psi = &s.inverses[stage-1]
				}
				s.run(s.driftTask)
			}
		}
		s.unpad(s.psi, s.paddedPsi)
		s.unpad(s.chi, s.paddedChi)
	}
}

func (s *planeStepper) retractHalf(half int) {
	k, j, groups := s.kickers[half], &s.job, s.filter.Columns.Groups()
	from, to := share(half, groups)
	if from == to {
		return
	}
	atNode := j.stage == len(s.drifts)
	k.begin(s.kicks[j.stage], j.fields)
	clear(k.slopes)
	for group := from; group < to; group++ {
		if !atNode {
			s.join(s.paddedChi, group)
		}
		if j.psiEnters {
			s.join(s.paddedPsi, group)
		}
		for i := group; i < k.Lines; i += groups {
			for surface := 0; surface < k.Surfaces && (atNode || j.slot != nil); surface++ {
				psi, line := k.line(s.paddedPsi, surface, i), surface*k.Lines+i
				if j.slot != nil {
					copy(psi, k.Line.At(j.slot, line))
				}
				for n, o := range s.probes {
					if atNode && o.apply == nil && j.weights[n] != 0 {
						k.Line.AddWeighted(k.line(s.paddedChi, surface, i), j.weights[n], k.realLine(o.weight, line), psi)
					}
				}
			}
			k.retract(s.paddedChi, s.paddedPsi, i)
		}
		if j.stage > 0 {
			s.split(s.paddedChi, group)
		}
		if j.psiLeaves {
			s.split(s.paddedPsi, group)
		}
	}
	k.end()
}
