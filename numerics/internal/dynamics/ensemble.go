package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/cores"
)

const (
	// ensembleBudget bounds the memory of the solvers that are kept. The groups beyond it
	// get one only while they run, and are propagated again for the gradient.
	ensembleBudget = 512 << 20
	// The groups' tapes share tapesBudget equally, but none is asked to do with less than leastTape.
	tapesBudget, leastTape = 448 << 20, 256 << 10
)

// An ensemble runs several groups under the same fields. All sums go in the order of the
// groups, so no result depends on the cores.
type ensemble struct {
	groups  []*group
	probes  []Probe // of the first member, for their kinds
	shots   []float64
	starts  int // of each member
	members []Member
	counts  []int // of each member's paths
	length  int   // of all paths' states
}

func newEnsemble(members []Member, paths []*path, groups []*group) *ensemble {
	e := &ensemble{groups: groups, probes: members[0].Probes, members: members, counts: make([]int, len(members))}
	e.starts = len(members[0].Starts)
	e.shots = make([]float64, (members[len(members)-1].Shot+1)*e.starts)
	for _, m := range members {
		for j := range e.starts {
			e.shots[m.Shot*e.starts+j] += m.Weight / float64(e.starts)
		}
	}
	for _, p := range paths {
		e.counts[p.member]++
		e.length += p.size()
	}
	return e
}

func (e *ensemble) Shots() []float64 { return e.shots }

func (e *ensemble) Divided() bool { return len(e.groups) > 1 || e.groups[0].Divided() }

func (e *ensemble) Work() (work float64) {
	for _, g := range e.groups {
		work += g.Work()
	}
	return work
}

func (e *ensemble) Bytes(steps int) int {
	var sum, largest int
	for _, g := range e.groups {
		sum, largest = sum+g.Bytes(steps), max(largest, g.fixedBytes(steps))
	}
	return min(sum, ensembleBudget+2*largest) + e.ownBytes(steps)
}

// ownBytes is the memory of the shots' signals and of the last states.
func (e *ensemble) ownBytes(steps int) (bytes int) {
	for _, p := range e.probes {
		bytes += 16 * len(e.shots) * p.samples(steps)
	}
	return bytes + 16*e.length
}

// samples is the length of a probe's signal.
func (p Probe) samples(steps int) int {
	if p.When == Throughout {
		return steps + 1
	}
	return 1
}

type ensembleSolver struct {
	*ensemble
	steps, budget int
	name          string
	bytes         int

	// solvers[:kept] stay from one propagation to the next.
	solvers []*groupSolver
	kept    int
	// offsets joins those of all the steppers that differ, and stages[i] is group i's stretch of it.
	offsets []float64
	stages  [][2]int

	fields, slopes Fields
	signals        []Signal
	// overlaps holds Σ_j ⟨t_j|ψ_j⟩ for each member and probe, where that is a fidelity of kets.
	overlaps []complex128
	final    []complex128
	norm     float64
}

func (e *ensemble) Solver(steps int) Solver {
	s := &ensembleSolver{
		ensemble: e, steps: steps, budget: min(tapeBudget, max(leastTape, tapesBudget/len(e.groups))),
		solvers: make([]*groupSolver, len(e.groups)), overlaps: make([]complex128, len(e.members)*len(e.probes)),
	}
	passing := 0
	for i, g := range e.groups {
		solver := g.solver(steps, s.budget)
		if s.addOffsets(solver.Offsets()); i == 0 {
			s.name = solver.Name()
		}
		if bytes := solver.Bytes(); s.kept == i && s.bytes+bytes <= ensembleBudget {
			s.solvers[i], s.kept, s.bytes = solver, i+1, s.bytes+bytes
		} else {
			passing = max(passing, bytes)
		}
	}
	s.bytes += 2*passing + e.ownBytes(steps)
	s.fields = s.newFields()
	for i, solver := range s.solvers[:s.kept] {
		s.connect(solver, i)
	}
	for range e.shots {
		for _, p := range e.probes {
			s.signals = append(s.signals, Signal{Values: make([]float64, p.samples(steps))})
		}
	}
	return s
}

func (s *ensembleSolver) addOffsets(own []float64) {
	for _, span := range slices.Backward(s.stages) {
		if slices.Equal(s.offsets[span[0]:span[1]], own) {
			s.stages = append(s.stages, span)
			return
		}
	}
	s.stages, s.offsets = append(s.stages, [2]int{len(s.offsets), len(s.offsets) + len(own)}), append(s.offsets, own...)
}

func (s *ensembleSolver) newFields() Fields {
	f := Fields{End: make([]float64, len(s.members[0].Dipoles))}
	for range f.End {
		f.Stages = append(f.Stages, slices.Collect(slices.Chunk(make([]float64, len(s.offsets)*s.steps), s.steps)))
	}
	return f
}

// connect lets the solver of group i read the common fields.
func (s *ensembleSolver) connect(solver *groupSolver, i int) *groupSolver {
	for c, field := range s.fields.Stages {
		solver.driver.Fields[c] = field[s.stages[i][0]:s.stages[i][1]]
	}
	solver.end = s.fields.End
	return solver
}

func (s *ensembleSolver) Name() string                   { return s.name }
func (s *ensembleSolver) Offsets() []float64             { return s.offsets }
func (s *ensembleSolver) Fields() Fields                 { return s.fields }
func (s *ensembleSolver) Bytes() int                     { return s.bytes }
func (s *ensembleSolver) Final() ([]complex128, float64) { return s.final, s.norm }

// each calls run for every group, several at once unless inTurn is set, and gather for one after the other.
func (s *ensembleSolver) each(ctx context.Context, inTurn bool, run func(ctx context.Context, i int) error, gather func(i int)) error {
	var to int
	for from := 0; from < len(s.groups); from = to {
		if to = max(s.kept, min(from+cores.Of(ctx), len(s.groups))); inTurn {
			to = from + 1
		}
		err := cores.Each(ctx, to-from, func(ctx context.Context, k int) error {
			if i := from + k; i >= s.kept {
				s.solvers[i] = s.connect(s.groups[i].solver(s.steps, s.budget), i)
			}
			return run(ctx, from+k)
		})
		if err != nil {
			return err
		}
		for i := from; i < to; i++ {
			if gather(i); i >= s.kept {
				s.solvers[i] = nil
			}
		}
	}
	return nil
}

func (s *ensembleSolver) Forward(ctx context.Context, record bool) ([]Signal, error) {
	for i := range s.signals {
		if record && s.signals[i].Weights == nil {
			s.signals[i].Weights = make([]float64, len(s.signals[i].Values))
		}
	}
	return s.average(ctx, false, func(ctx context.Context, i int) error {
		_, err := s.solvers[i].Forward(ctx, record && i < s.kept)
		return err
	})
}

func (s *ensembleSolver) Walk(ctx context.Context, stride int, visit func(int, State)) ([]Signal, error) {
	return s.average(ctx, true, func(ctx context.Context, i int) error {
		_, err := s.solvers[i].Walk(ctx, stride, visit)
		return err
	})
}

// signal returns that of a probe in the shot of a member's j-th start.
func (s *ensembleSolver) signal(m *Member, j, probe int) *Signal {
	return &s.signals[(m.Shot*s.starts+j)*len(s.probes)+probe]
}

// receivers returns the starts whose shots get a path's signal: all for a fidelity, and else its own.
func (e *ensemble) receivers(p *path, probe int) (from, to int) {
	if e.probes[probe].When == Fidelity {
		return 0, e.starts
	}
	return p.start.j, p.start.j + 1
}

// share returns the factor with which a path's signal enters its shot's. For kets a
// fidelity has the square of the sum of the paths' signals in the place of that.
func (e *ensemble) share(m *Member, weight float64, probe int) float64 {
	if e.probes[probe].When == Fidelity {
		weight = m.Weight / float64(e.starts*e.starts*e.starts)
	}
	return weight / e.shots[m.Shot*e.starts]
}

// average propagates every group, and returns the shots' signals.
func (s *ensembleSolver) average(ctx context.Context, inTurn bool, run func(context.Context, int) error) ([]Signal, error) {
	for i := range s.signals {
		clear(s.signals[i].Values)
		s.signals[i].Size = 0
	}
	clear(s.overlaps)
	s.final, s.norm = slices.Grow(s.final[:0], s.length), 0
	if err := s.each(ctx, inTurn, run, func(i int) { s.add(s.solvers[i]) }); err != nil {
		return nil, err
	}
	for i, z := range s.overlaps {
		m, probe := &s.members[i/len(s.probes)], i%len(s.probes)
		for j := 0; j < s.starts && s.probes[probe].When == Fidelity; j++ {
			out := s.signal(m, j, probe)
			out.Values[0] += s.share(m, 0, probe) * (real(z)*real(z) + imag(z)*imag(z))
			out.Size = 1
		}
	}
	return s.signals, nil
}

// add adds a group's signals to those of the shots.
func (s *ensembleSolver) add(solver *groupSolver) {
	for k, p := range solver.paths {
		x := solver.part(solver.driver.Final, k)
		s.norm += p.weight * p.state(x).Norm()
		s.final = append(s.final, x...)
		cmplxs.ScaleReal(math.Sqrt(max(p.weight, p.Weight/float64(s.counts[p.member]))), s.final[len(s.final)-len(x):])
		for i, own := range solver.signalsOf(k) {
			if p.probes[i].When == amplitude {
				s.overlaps[p.member*len(s.probes)+i] += complex(own.Values[0], own.Values[1])
				continue
			}
			share := s.share(p.Member, p.weight, i)
			for j, to := s.receivers(p, i); j < to; j++ {
				out := s.signal(p.Member, j, i)
				floats.AddScaled(out.Values, share, own.Values)
				out.Size += share * own.Size
			}
		}
	}
}

// weigh is the adjoint of add and of the squares in average.
func (s *ensembleSolver) weigh(solver *groupSolver) {
	for k, p := range solver.paths {
		for i, own := range solver.signalsOf(k) {
			clear(own.Weights)
			for j, to := s.receivers(p, i); j < to; j++ {
				weights := s.signal(p.Member, j, i).Weights
				floats.AddScaled(own.Weights[:len(weights)], s.share(p.Member, p.weight, i), weights)
			}
			if z := s.overlaps[p.member*len(s.probes)+i]; p.probes[i].When == amplitude {
				own.Weights[0], own.Weights[1] = 2*own.Weights[0]*real(z), 2*own.Weights[0]*imag(z)
			}
		}
	}
}

func (s *ensembleSolver) Backward(ctx context.Context) (Fields, error) {
	if s.slopes.End == nil {
		s.slopes = s.newFields()
	}
	clear(s.slopes.End)
	for _, row := range slices.Concat(s.slopes.Stages...) {
		clear(row)
	}
	own := make([]Fields, len(s.groups))
	return s.slopes, s.each(ctx, false, func(ctx context.Context, i int) (err error) {
		if i >= s.kept {
			if _, err := s.solvers[i].Forward(ctx, true); err != nil {
				return err
			}
		}
		s.weigh(s.solvers[i])
		own[i], err = s.solvers[i].Backward(ctx)
		return err
	}, func(i int) {
		floats.Add(s.slopes.End, own[i].End)
		for c, rows := range own[i].Stages {
			for k, row := range rows {
				floats.Add(s.slopes.Stages[c][s.stages[i][0]+k], row)
			}
		}
		own[i] = Fields{}
	})
}
