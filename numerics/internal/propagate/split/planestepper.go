package split

import (
	"math/cmplx"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A planeStepper goes through the state twice for each stage, in pieces that fit a core's
// first cache. For each group of lines it ends one drift, kicks, and begins the next drift.
// For each block of lines it does the middle of that drift. Two cores share the pieces.
type planeStepper struct {
	*gridStepper
	tape
	filter                     *fft.Plane
	kicks                      []planeKick
	drifts, adjoints, inverses []fft.Filter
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
	psi, chi        *fft.Filter   // each nil if that state does not drift
}

// leastDivided is the size under which a second core gains less than it costs to pass it the state.
const leastDivided = 8000

func (g *grid) isDivided() bool { return g.shape.Dim() >= leastDivided && g.shape.Lines > 1 }

func (g *grid) planeStepper(steps int) propagate.Stepper {
	filter := fft.NewPlane(g.shape)
	s := &planeStepper{filter: filter}
	s.gridStepper = g.newStepper(steps, filter.Space, func(o operator.Operator) linear { return operator.PackedOnPlane(o, filter) })
	s.kickTask, s.retractTask, s.driftTask = s.kickHalf, s.retractHalf, s.driftHalf
	if s.paddedPsi, s.paddedChi = s.psi, s.chi; s.isPadded() {
		s.paddedPsi, s.paddedChi = filter.NewPadded(), filter.NewPadded()
	}
	s.layOutKicks(s.composition, s.h)
	s.job.fields, s.job.weights = make([]float64, len(g.sys.Dipoles)), make([]float64, len(s.probes))
	s.tape, s.drifts = tape{space: s.layout, kicks: len(s.kicks)}, s.filters(g.drift, s.h)
	return s
}

func (s *planeStepper) Reserve(steps int) {
	s.tape.Reserve(steps)
	s.adjoints = s.filters(mapped(s.drift, cmplx.Conj), -s.h)
	if s.inverses = s.adjoints; s.reverses() && s.driftIsLossy() {
		s.inverses = s.filters(s.drift, -s.h)
	}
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

// filters returns that of each drift in a step of length h.
func (s *planeStepper) filters(energies []complex128, h float64) []fft.Filter {
	across, along, isSum := asSum(s.shape, energies)
	return palindrome(s.inner, func(w float64) fft.Filter {
		exp := func(energies []complex128) []complex128 { return mapped(exponent(energies, w*h), cmplx.Exp) }
		if isSum && s.shape.Lines > 1 && !s.inMomentum {
			return s.filter.Product(mapped(across, exp), mapped(along, exp))
		}
		return fft.Filter{Table: s.filter.Table(exp(energies))}
	})
}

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
				s.job.slot, _ = s.slot(i, stage, 0)
			}
			if s.run(s.kickTask); stage < len(s.drifts) {
				s.job.psi, s.job.chi = &s.drifts[stage], nil
				s.run(s.driftTask)
			}
		}
		s.unpad(s.psi, s.paddedPsi)
		for k, signal := range p.Signals {
			if signal[i+1] = s.kickers[0].signals[k] + s.kickers[1].signals[k]; s.probes[k].apply != nil {
				signal[i+1] = s.measure(s.probes[k], s.psi)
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
		if slot, _ := s.slot(i, len(s.drifts), 0); slot != nil {
			psi = slot
		}
		for k, o := range s.probes {
			if j.weights[k] = p.Weights[k][i+1]; o.apply != nil {
				s.feed(o, j.weights[k], psi)
			}
		}
		s.pad(s.paddedChi, s.chi)
		for stage := len(s.drifts); stage >= 0; stage-- {
			s.setStage(p, i, stage)
			j.slot, _ = s.slot(i, stage, 0)
			s.run(s.retractTask)
			for c, slopes := range p.Slopes {
				slopes[stage][i] = s.kickers[0].slopes[c] + s.kickers[1].slopes[c]
			}
			if stage > 0 {
				if j.psi, j.chi = nil, &s.adjoints[stage-1]; s.reverses() {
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
		if !atNode && s.reverses() {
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
		if j.stage > 0 && s.reverses() {
			s.split(s.paddedPsi, group)
		}
	}
	k.end()
}
