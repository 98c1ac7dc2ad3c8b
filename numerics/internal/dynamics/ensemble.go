package dynamics

import (
	"context"
	"math"
	"slices"
	"sync"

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

// An ensemble runs several groups between the stages. All sums go in the order of the
// groups, so no result depends on the cores.
type ensemble struct {
	groups  []*group
	before  func(Layout) FieldStage
	probes  []Probe // of the first member, for their kinds
	shots   []float64
	members []Member
	counts  []int // of each member's paths
	length  int   // of all paths' states
}

func newEnsemble(members []Member, paths []*path, groups []*group, before func(Layout) FieldStage) *ensemble {
	e := &ensemble{groups: groups, before: before, probes: members[0].Probes, members: members, counts: make([]int, len(members))}
	starts := len(members[0].Starts)
	e.shots = make([]float64, (members[len(members)-1].Shot+1)*starts)
	for _, m := range members {
		for j := range starts {
			e.shots[m.Shot*starts+j] += m.Weight / float64(starts)
		}
	}
	for _, p := range paths {
		if e.counts[p.member]++; p.Weight > 0 {
			e.length += p.size()
		}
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
	return min(sum, e.share(ensembleBudget)+2*largest) + e.ownBytes(steps)
}

// share returns what the ensemble may use of a budget. With members that have no weight, as a gas
// has, it is half. A knob there makes a new solver while the last one lives, and the two must fit 1 GB.
func (e *ensemble) share(budget int) int {
	if e.members[len(e.members)-1].Weight == 0 {
		return budget / 2
	}
	return budget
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
	// offsets joins those of all the steppers that differ, and spans[i] is group i's stretch of it.
	offsets []float64
	spans   [][2]int

	fields       Fields
	fieldStage   FieldStage
	signalStages []SignalStage // by probe
	signals      []Signal
	final        []complex128
	norm         float64
}

func (e *ensemble) Solver(steps int) Solver {
	s := &ensembleSolver{
		ensemble: e, steps: steps, budget: min(tapeBudget, max(leastTape, e.share(tapesBudget)/len(e.groups))),
		solvers: make([]*groupSolver, len(e.groups)),
	}
	passing := 0
	for i, g := range e.groups {
		solver := g.solver(steps, s.budget)
		if s.addOffsets(solver.Offsets()); i == 0 {
			s.name = solver.Name()
		}
		if bytes := solver.Bytes(); s.kept == i && s.bytes+bytes <= e.share(ensembleBudget) {
			s.solvers[i], s.kept, s.bytes = solver, i+1, s.bytes+bytes
		} else {
			passing = max(passing, bytes)
		}
	}
	s.bytes += 2*passing + e.ownBytes(steps)
	layout := Layout{Members: e.members, Shots: e.shots, Steps: steps, Offsets: s.offsets}
	s.fields, s.fieldStage, s.signals = layout.NewFields(), e.before(layout), make([]Signal, len(e.shots)*len(e.probes))
	for _, p := range e.probes {
		if p.Stage != nil {
			s.signalStages = append(s.signalStages, p.Stage(layout))
		} else {
			s.signalStages = append(s.signalStages, newMean(layout, p.samples(steps)))
		}
	}
	return s
}

func (s *ensembleSolver) addOffsets(own []float64) {
	for _, span := range slices.Backward(s.spans) {
		if slices.Equal(s.offsets[span[0]:span[1]], own) {
			s.spans = append(s.spans, span)
			return
		}
	}
	s.spans, s.offsets = append(s.spans, [2]int{len(s.offsets), len(s.offsets) + len(own)}), append(s.offsets, own...)
}

// connect lets the solver of group i read the fields at its site.
func (s *ensembleSolver) connect(i int) {
	fields := s.fieldStage.Fields(s.groups[i].paths[0].Site)
	for c, field := range fields.Stages {
		s.solvers[i].driver.Fields[c] = field[s.spans[i][0]:s.spans[i][1]]
	}
	s.solvers[i].end = fields.End
}

func (s *ensembleSolver) Name() string                   { return s.name }
func (s *ensembleSolver) Offsets() []float64             { return s.offsets }
func (s *ensembleSolver) Fields() Fields                 { return s.fields }
func (s *ensembleSolver) Bytes() int                     { return s.bytes }
func (s *ensembleSolver) Final() ([]complex128, float64) { return s.final, s.norm }

// each calls run for every group, and gather for one after the other. Several
// run at once, unless inTurn is set and they have a weight.
func (s *ensembleSolver) each(ctx context.Context, inTurn bool, run func(ctx context.Context, i int) error, gather func(i int)) error {
	var to int
	for from := 0; from < len(s.groups); from = to {
		if to = max(s.kept, min(from+cores.Of(ctx), len(s.groups))); inTurn && s.groups[from].paths[0].Weight > 0 {
			to = from + 1
		}
		for i := from; i < to; i++ {
			if i >= s.kept {
				s.solvers[i] = s.groups[i].solver(s.steps, s.budget)
			}
			s.connect(i)
		}
		err := cores.Each(ctx, to-from, func(ctx context.Context, k int) error { return run(ctx, from+k) })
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
	return s.propagate(ctx, false, func(ctx context.Context, i int) error {
		_, err := s.solvers[i].Forward(ctx, record && i < s.kept)
		return err
	})
}

func (s *ensembleSolver) Walk(ctx context.Context, stride int, visit func(int, State)) ([]Signal, error) {
	return s.propagate(ctx, true, func(ctx context.Context, i int) error {
		if s.groups[i].paths[0].Weight == 0 {
			_, err := s.solvers[i].Forward(ctx, false)
			return err
		}
		_, err := s.solvers[i].Walk(ctx, stride, visit)
		return err
	})
}

// propagate runs every group, and returns the shots' signals.
func (s *ensembleSolver) propagate(ctx context.Context, inTurn bool, run func(context.Context, int) error) ([]Signal, error) {
	if err := s.fieldStage.Forward(ctx, s.fields); err != nil {
		return nil, err
	}
	for _, stage := range s.signalStages {
		stage.Clear()
	}
	s.final, s.norm = slices.Grow(s.final[:0], s.length), 0
	if err := s.each(ctx, inTurn, run, func(i int) { s.add(s.solvers[i]) }); err != nil {
		return nil, err
	}
	for probe, stage := range s.signalStages {
		for shot, signal := range stage.Forward() {
			s.signals[shot*len(s.probes)+probe] = signal
		}
	}
	return s.signals, nil
}

// add takes in a group's signals and last states.
func (s *ensembleSolver) add(solver *groupSolver) {
	for k, p := range solver.paths {
		x := solver.part(solver.driver.Final, k)
		if s.norm += p.weight * p.state(x).Norm(); p.Weight > 0 {
			s.final = append(s.final, x...)
			cmplxs.ScaleReal(math.Sqrt(max(p.weight, p.Weight/float64(s.counts[p.member]))), s.final[len(s.final)-len(x):])
		}
		for probe, own := range solver.signalsOf(k) {
			s.signalStages[probe].Add(Source{p.member, p.start.j, p.weight}, own)
		}
	}
}

func (s *ensembleSolver) Backward(ctx context.Context) (Fields, error) {
	own := make([]Fields, len(s.groups))
	var weighing sync.Mutex
	err := s.each(ctx, false, func(ctx context.Context, i int) (err error) {
		solver := s.solvers[i]
		if i >= s.kept {
			if _, err := solver.Forward(ctx, true); err != nil {
				return err
			}
		}
		weighing.Lock()
		for k, p := range solver.paths {
			for probe, signal := range solver.signalsOf(k) {
				s.signalStages[probe].Weigh(Source{p.member, p.start.j, p.weight}, signal)
			}
		}
		weighing.Unlock()
		own[i], err = solver.Backward(ctx)
		return err
	}, func(i int) {
		slopes := s.fieldStage.Slopes(s.groups[i].paths[0].Site)
		floats.Add(slopes.End, own[i].End)
		for c, rows := range own[i].Stages {
			for k, row := range rows {
				floats.Add(slopes.Stages[c][s.spans[i][0]+k], row)
			}
		}
		own[i] = Fields{}
	})
	if err != nil {
		return Fields{}, err
	}
	return s.fieldStage.Backward(ctx)
}
