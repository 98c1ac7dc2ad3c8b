package split

// A batch is one small system, or several of one size with each in a lane of the registers.
// Its state is theirs end to end, and its signals are the first system's, then the second's,
// and so on. All feel the same fields, and the slopes are the sums of theirs.
//
// Dipoles that do not commute are kicked group by group, each in its own eigenbasis.

import (
	"math"
	"slices"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

type batch struct {
	systems []small
	groups  [][]int
	open    bool
	size    int // of one system's state
	t       float64
	space   *kernel.Space
}

// Batch returns the scheme for up to kernel.MostLanes systems that agree in their size and
// in the numbers of their dipoles and probes. With open they are density matrices, and
// otherwise kets without an absorber. It returns false if an eigenproblem fails.
func Batch(systems []propagate.Open, open bool) (propagate.Scheme, bool) {
	b := &batch{groups: commuting(systems), open: open, size: systems[0].H0.Dim(), t: systems[0].T}
	for _, sys := range systems {
		s, ok := newSmall(sys, b.groups, open)
		if !ok {
			return propagate.Scheme{}, false
		}
		b.systems = append(b.systems, s)
	}
	if open {
		b.size *= b.size
	}
	if b.space = kernel.NewSpace(b.size); len(systems) > 1 {
		b.space = kernel.NewLanes(b.size, len(systems))
	}
	return propagate.Scheme{Stepper: b.stepper}, true
}

// links returns the kicks of a step, each after a drift into the basis of its group. The last
// is a drift alone, which leads to the problem's basis.
func links(groups int) []kick {
	all := general.kicks(groups)
	all[0].drift = general.outer[0]
	return append(all, kick{family: -1, drift: general.outer[0]})
}

// pack lays out the i-th element of each system's vector.
func (b *batch) pack(dst kernel.Vector, scratch []complex128, element func(system, i int) complex128) {
	lanes := b.space.Lanes()
	for k := range b.systems {
		for i := range b.size {
			scratch[i*lanes+k] = element(k, i)
		}
	}
	b.space.Pack(dst, scratch)
}

// columns lays out a matrix of each system.
func (b *batch) columns(matrices []*operator.Dense) kernel.Vector {
	out, scratch := b.space.New(b.size), make([]complex128, b.space.Dim())
	for j := range b.size {
		b.pack(b.space.At(out, j), scratch, func(k, i int) complex128 { return matrices[k].Row(i)[j] })
	}
	return out
}

// chain returns the links of a step of length h. Backwards, a link's kick is the one before its matrix.
func (b *batch) chain(all []kick, h float64) *kernel.Chain {
	drifts := map[float64][]*operator.Dense{}
	type passage struct {
		drift    float64
		from, to int
	}
	made := map[passage][2]kernel.Vector{}
	var forward, backward []kernel.Vector
	from := -1
	for _, l := range all {
		key := passage{l.drift, from, l.family}
		if _, ok := made[key]; !ok {
			if drifts[l.drift] == nil {
				drifts[l.drift] = mapped(b.systems, func(s small) *operator.Dense { return s.driftOver(l.drift*h, b.size) })
			}
			matrices := slices.Clone(drifts[l.drift])
			for k, s := range b.systems {
				matrices[k] = s.between(matrices[k], from, l.family)
			}
			made[key] = [2]kernel.Vector{b.columns(matrices), b.columns(mapped(matrices, func(m *operator.Dense) *operator.Dense { return dagger(m) }))}
		}
		forward, backward, from = append(forward, made[key][0]), append(backward, made[key][1]), l.family
	}
	dipoles := make([][]float64, len(b.systems[0].dipoles))
	for c := range dipoles {
		dipoles[c] = make([]float64, b.space.Dim())
		for k, s := range b.systems {
			for i, v := range s.dipoles[c] {
				dipoles[c][i*b.space.Lanes()+k] = v
			}
		}
	}
	return b.space.Dipoles(dipoles).Chain(slices.Repeat([][]complex128{make([]complex128, b.space.Dim())}, len(all)), forward, backward)
}

func (s small) driftOver(t float64, size int) *operator.Dense {
	if t == 0 {
		return operator.Matrix(operator.Identity(size))
	}
	return s.drift(t)
}

// between returns m as a map from one group's basis to another's. −1 is the problem's.
func (s small) between(m *operator.Dense, from, to int) *operator.Dense {
	if from >= 0 {
		m = operator.Matrix(operator.Mul(m, s.bases[from]))
	}
	if to >= 0 {
		m = operator.Matrix(operator.Mul(dagger(s.bases[to]), m))
	}
	return m
}

// A batchStepper keeps only the state at each node, and takes a step again for its adjoint:
// for so small a system that is quicker than a long tape.
type batchStepper struct {
	*batch
	links []kick
	chain *kernel.Chain
	// lengths[c][k] is the time for which link k kicks with field c.
	lengths, theta [][]float64
	// A ket's probes are matrices, and a density matrix's are vectors.
	matrices []*kernel.Matrix
	vectors  []kernel.Vector

	x, chi, image, tape kernel.Vector
	// phases begins with a vector of ones, and then has one for each link.
	phases, kicked, costates kernel.Vector
	ones                     kernel.Real
	byLane, slopes           []float64
	plain                    []complex128
}

func (b *batch) stepper(steps, _ int) propagate.Stepper {
	space, all, h := b.space, links(len(b.groups)), b.t/float64(steps)
	s := &batchStepper{
		batch: b, links: all, chain: b.chain(all, h), lengths: make([][]float64, len(b.systems[0].dipoles)),
		x: space.New(1), image: space.New(1),
		phases: space.New(len(all) + 1), kicked: space.New(len(all)), costates: space.New(len(all)),
		ones: space.Real(func(int) float64 { return 1 }), byLane: make([]float64, space.Lanes()),
		slopes: make([]float64, len(all)-1), plain: make([]complex128, space.Dim()),
	}
	s.chi = s.chain.Costate()
	b.pack(s.phases, s.plain, func(int, int) complex128 { return 1 })
	for c := range s.lengths {
		s.lengths[c], s.theta = make([]float64, len(all)), append(s.theta, make([]float64, len(all)))
		for k, l := range all {
			if l.family >= 0 && slices.Contains(b.groups[l.family], c) {
				s.lengths[c][k] = l.length * h
			}
		}
	}
	for p := range b.systems[0].probes {
		if !b.open {
			s.matrices = append(s.matrices, space.Matrix(b.columns(mapped(b.systems, func(m small) *operator.Dense { return m.probes[p] }))))
			continue
		}
		s.vectors = append(s.vectors, space.New(1))
		b.pack(s.vectors[p], s.plain, func(k, i int) complex128 { return b.systems[k].probes[p].Values[i] })
	}
	return s
}

func (s *batchStepper) Name() string {
	name := "fourth-order splitting with exact matrices"
	if s.open {
		name += " for the density matrix"
	}
	if len(s.systems) > 1 {
		name += ", in vector lanes"
	}
	return name
}

func (s *batchStepper) Offsets() []float64 {
	_, _, offsets := Composition()
	return offsets
}

// OwnBytes implements propagate.Sized.
func (s *batchStepper) OwnBytes() int { return 16 * len(s.x) * len(s.links) * (2*s.size + 6) }

func (s *batchStepper) TapeBytes() int    { return 16 * len(s.x) }
func (s *batchStepper) Reserve(steps int) { s.tape = s.space.New(steps) }

func (s *batchStepper) SetState(x []complex128)  { s.into(s.x, x) }
func (s *batchStepper) State(dst []complex128)   { s.outOf(dst, s.x) }
func (s *batchStepper) ClearCostate()            { clear(s.chi) }
func (s *batchStepper) Costate(dst []complex128) { s.outOf(dst, s.chi) }

func (s *batchStepper) AddCostate(chi []complex128) {
	s.into(s.image, chi)
	s.space.Blend(s.chi, nil, s.chi, 1, s.image)
}

func (s *batchStepper) into(dst kernel.Vector, all []complex128) {
	s.pack(dst, s.plain, func(k, i int) complex128 { return all[k*s.size+i] })
}

func (s *batchStepper) outOf(all []complex128, x kernel.Vector) {
	s.space.Unpack(s.plain, x)
	for j := range all {
		all[j] = s.plain[j%s.size*s.space.Lanes()+j/s.size]
	}
}

func (s *batchStepper) slot(i int) kernel.Vector {
	return s.space.At(s.tape, i%(len(s.tape)/len(s.x)))
}

// advance takes step i from x, and returns the state after it.
func (s *batchStepper) advance(p *propagate.Pass, i int, x kernel.Vector) kernel.Vector {
	for c, theta := range s.theta {
		field, lengths := p.Fields[c], s.lengths[c]
		for k := range theta {
			theta[k] = lengths[k] * field[s.links[k].stage][i]
		}
	}
	s.chain.Advance(s.kicked, s.phases[len(x):], x, s.theta)
	return s.kicked[len(s.kicked)-len(x):]
}

// source returns the y for which a probe's signal is Re⟨x|y⟩.
func (s *batchStepper) source(probe int, x kernel.Vector) kernel.Vector {
	if s.open {
		return s.vectors[probe]
	}
	s.matrices[probe].Apply(s.image, x)
	return s.image
}

func (s *batchStepper) Forward(p *propagate.Pass, from, to int, record bool) {
	x, probes := s.x, len(s.systems[0].probes)
	for i := from; i < to; i++ {
		if record {
			copy(s.slot(i), x)
		}
		x = s.advance(p, i, x)
		for probe := range probes {
			s.space.LaneOverlaps(s.byLane, s.ones, x, s.source(probe, x))
			for k := range s.systems {
				p.Signals[k*probes+probe][i+1] = s.byLane[k]
			}
		}
	}
	copy(s.x, x)
	// Two drifts of a step run backwards, where a decay that the step does not resolve is a gain.
	if s.space.LaneOverlaps(s.byLane, s.ones, x, x); slices.Max(s.byLane) > propagate.MaxPurity {
		s.space.Blend(s.x, nil, x, math.NaN(), x)
	}
}

func (s *batchStepper) Backward(p *propagate.Pass, from, to int) {
	probes, factor := len(s.systems[0].probes), 1.0
	if s.open {
		factor = 0.5 // since δJ is Re⟨χ|δρ⟩, and not twice that
	}
	for i := to - 1; i >= from; i-- {
		x := s.advance(p, i, s.slot(i))
		for probe := range probes {
			for k := range s.systems {
				s.byLane[k] = p.Weights[k*probes+probe][i+1]
			}
			s.space.AddLanes(s.chi, s.byLane, s.ones, s.source(probe, x))
		}
		s.chain.Retreat(s.costates, s.phases)
		for c, slopes := range p.Slopes {
			for _, stage := range slopes {
				stage[i] = 0
			}
			s.chain.Slopes(s.slopes, c, s.costates[len(x):], s.kicked)
			for k, slope := range s.slopes {
				slopes[s.links[k].stage][i] += factor * s.lengths[c][k] * slope
			}
		}
	}
}
