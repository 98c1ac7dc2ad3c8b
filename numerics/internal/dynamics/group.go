package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

const (
	// mostDrift is the most that round-off moves a norm by in the longest propagation.
	mostDrift = 1e-7
	// tapeBudget is the memory that one group may spend on keeping every state.
	tapeBudget = 256 << 20
	// movingShare times the multiply-adds, and so roughly the memory, of the operators O(t) that
	// are kept from one propagation to the next must fit the budget.
	movingShare = 64
)

// A group is the paths that one stepper carries. Its state is theirs end to end, and so
// are its signals. A group of one path is a Dynamics by itself.
type group struct {
	paths  []*path
	scheme propagate.Scheme
	size   int // of one path's state
	// The stepped probes' values at t = 0, and their sizes.
	values, sizes []float64
}

func newGroup(paths []*path, scheme propagate.Scheme) *group {
	g := &group{paths: paths, scheme: scheme, size: paths[0].size()}
	for _, p := range paths {
		x := p.first(p)
		for _, probe := range p.probes {
			if probe.stepped() {
				value, size := p.mean(probe.Operator, x)
				g.values, g.sizes = append(g.values, value), append(g.sizes, size)
			}
		}
	}
	return g
}

func (g *group) Shots() []float64 { return []float64{1} }
func (g *group) Divided() bool    { return g.scheme.Divided }
func (g *group) Work() float64    { return g.scheme.Work }

func (g *group) Bytes(steps int) int {
	return g.fixedBytes(steps) + min(tapeBudget, 8*16*g.size*len(g.paths)*steps)
}

// fixedBytes estimates all memory but the tape: the fields and their slopes at each
// stage, the signals and their weights, and a stepper's phases, twiddles and scratch.
func (g *group) fixedBytes(steps int) int {
	const stages = 8
	p := g.paths[0]
	return 8*steps*(len(p.Dipoles)*(2*stages+12)+len(p.probes)*(10+2*len(g.paths))+1) + 40*16*g.size*len(g.paths)
}

type groupSolver struct {
	*group
	driver  *propagate.Driver
	steps   int
	end     []float64 // ε(T)
	signals []Signal
}

func (g *group) Solver(steps int) Solver { return g.solver(steps, tapeBudget) }

func (g *group) solver(steps, budget int) *groupSolver {
	s := &groupSolver{group: g, steps: steps, end: make([]float64, len(g.paths[0].Dipoles))}
	var first []complex128
	for _, p := range g.paths {
		first = append(first, p.first(p)...)
	}
	s.driver = propagate.NewDriver(g.scheme, len(s.end), first, g.values, steps, budget)
	for _, p := range g.paths {
		for _, probe := range p.probes {
			var signal Signal
			switch {
			case probe.When == amplitude:
				signal = Signal{Values: make([]float64, 2), Weights: make([]float64, 2)}
			case probe.When != Throughout:
				signal = Signal{Values: []float64{0}, Weights: []float64{0}}
			case probe.moves():
				m := s.driver.Moving[s.driver.Watch(p.moving(probe, steps, float64(budget/movingShare)))]
				signal = Signal{Values: m.Signal, Weights: m.Weights, Size: 1}
			}
			s.signals = append(s.signals, signal)
		}
	}
	return s
}

// moving returns a probe's source at each node, and keeps those that fit a budget of multiply-adds.
func (p *path) moving(probe Probe, steps int, budget float64) func(node int) (operator.Applier, error) {
	at, kept := probe.AtNodes(steps, p.T), make([]operator.Applier, steps+1)
	return func(node int) (operator.Applier, error) {
		if kept[node] != nil {
			return kept[node], nil
		}
		op, err := at(node)
		if err != nil {
			return nil, err
		}
		apply, cost := p.source(op)
		if budget > 0 {
			kept[node], budget = apply, budget-cost
		}
		return apply, nil
	}
}

func (s *groupSolver) Name() string       { return s.driver.Stepper().Name() }
func (s *groupSolver) Offsets() []float64 { return s.driver.Stepper().Offsets() }
func (s *groupSolver) Fields() Fields     { return Fields{s.driver.Fields, s.end} }

func (s *groupSolver) Bytes() int {
	return s.fixedBytes(s.steps) + s.driver.StateBytes()
}

// part returns the k-th path's part of the group's state.
func (g *group) part(x []complex128, k int) []complex128 { return x[k*g.size:][:g.size] }

func (s *groupSolver) Final() ([]complex128, float64) {
	return s.driver.Final, s.paths[0].state(s.part(s.driver.Final, 0)).Norm()
}

func (s *groupSolver) useCores(ctx context.Context) {
	s.driver.Parallel = cores.Of(ctx) > 1
}

func (s *groupSolver) Forward(ctx context.Context, record bool) ([]Signal, error) {
	s.useCores(ctx)
	return s.measure(s.driver.Forward(ctx, record))
}

func (s *groupSolver) Walk(ctx context.Context, stride int, visit func(int, State)) ([]Signal, error) {
	s.useCores(ctx)
	return s.measure(s.driver.Walk(ctx, stride, func(node int, x []complex128) {
		for k, p := range s.paths {
			visit(node, p.state(s.part(x, k)))
		}
	}))
}

// signalsOf returns those of the k-th path.
func (s *groupSolver) signalsOf(k int) []Signal {
	n := len(s.paths[k].probes)
	return s.signals[k*n:][:n]
}

// measure gathers the signals of a propagation, unless it has failed.
func (s *groupSolver) measure(err error) ([]Signal, error) {
	if err != nil {
		return nil, err
	}
	stepped := 0
	for k, p := range s.paths {
		x := s.part(s.driver.Final, k)
		// A ket's norm moves only by round-off unless there is an absorber. That must not show in 1 − p.
		norm := 1.0
		if state := p.state(x); state.Rho == nil && p.Absorber == nil {
			if drifted := state.Norm(); math.Abs(drifted-1) < mostDrift {
				norm = drifted
			}
		}
		for i, probe := range p.probes {
			switch out := &s.signalsOf(k)[i]; {
			case probe.When == amplitude:
				a := cmplxs.Dot(probe.Targets[0], x)
				out.Values[0], out.Values[1] = real(a)/math.Sqrt(norm), imag(a)/math.Sqrt(norm)
			case probe.When == AtEnd:
				out.Values[0], out.Size = p.mean(probe.Operator, x)
				out.Values[0] /= norm
			case probe.When == RateAtEnd:
				out.Values[0], out.Size = p.rate(probe.Operator, x, s.end)
			case probe.stepped():
				out.Values, out.Size = s.driver.Signals[stepped], s.sizes[stepped]
				if s.driver.Weights != nil {
					out.Weights = s.driver.Weights[stepped]
				}
				stepped++
			}
		}
	}
	return s.signals, nil
}

// Backward starts the costate from the probes at T.
func (s *groupSolver) Backward(ctx context.Context) (Fields, error) {
	s.useCores(ctx)
	seed, end := make([]complex128, len(s.driver.Final)), make([]float64, len(s.end))
	for k, p := range s.paths {
		x, chi := s.part(s.driver.Final, k), s.part(seed, k)
		for i, probe := range p.probes {
			switch w := s.signalsOf(k)[i].Weights; probe.When {
			case amplitude:
				cmplxs.AddScaled(chi, complex(w[0]/2, w[1]/2), probe.Targets[0])
			case AtEnd:
				apply, _ := p.source(probe.Operator)
				y := slices.Clone(x)
				apply(y, x)
				cmplxs.AddScaled(chi, complex(w[0], 0), y)
			case RateAtEnd:
				p.addRate(chi, end, w[0], probe.Operator, x, s.end)
			}
		}
	}
	return Fields{s.driver.Slopes, end}, s.driver.Backward(ctx, seed)
}
