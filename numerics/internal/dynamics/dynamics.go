// Package dynamics turns fields into the signals of some probes, and the derivative of
// J by those signals into its derivative by the fields. Its cases are a ket, a density
// matrix, a gate's several starts of either kind, and an ensemble of any of those.
//
// Every case comes down to paths: one first state each, under one equation. A group
// propagates one path, or several small ones side by side. An ensemble runs many groups,
// between the stages that give them their fields and join their signals.
package dynamics

import (
	"context"
	"slices"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A Probe is a Hermitian operator whose mean is watched.
type Probe struct {
	Operator operator.Operator
	// At gives an operator that depends on time. It is used if Operator is nil.
	At   func(t float64) (operator.Operator, error)
	When When
	// Targets are, for a Fidelity, the states that the member's starts should reach.
	Targets [][]complex128
	// Sampled, if set, takes the place of At in a propagation of so many steps.
	Sampled func(steps int) func(node int) (operator.Operator, error)
	// Stage joins the signals of the paths. If it is nil, they are averaged.
	Stage func(Layout) SignalStage
}

// AtNodes returns the operator at each node of a probe that depends on time.
func (p Probe) AtNodes(steps int, T float64) func(node int) (operator.Operator, error) {
	if p.Sampled != nil {
		return p.Sampled(steps)
	}
	return func(node int) (operator.Operator, error) { return p.At(T * (float64(node) / float64(steps))) }
}

// When says what a probe's signal holds.
type When int

// The signals of a probe.
const (
	Throughout When = iota // ⟨O⟩ at every node, from 0 to T
	AtEnd                  // ⟨O⟩ at T
	RateAtEnd              // d⟨O⟩/dt at T
	Fidelity               // the process fidelity at T, of the map from the starts to the Targets
	amplitude              // the real and the imaginary part of a ket's overlap with its one target, at T
)

// A Signal is what a probe has measured.
type Signal struct {
	Values  []float64
	Weights []float64 // ∂J/∂Values, for Backward
	Size    float64   // the scale of the values' round-off
}

// Fields holds ε(t) of every field block, or the derivative of J by it.
type Fields struct {
	// Stages[c][s][i] belongs to field c at the time (i + Offsets[s])·T/steps.
	Stages [][][]float64
	End    []float64 // at T
}

// A Member is one system, with its first states and its probes. All the members of a
// Dynamics have the same size, fields, number of starts and the same kinds of probe.
type Member struct {
	propagate.Open // without probes
	// Decays says that the state is a density matrix. It is the same for all members.
	Decays bool
	// Scheme is the method of the system's space, which chooses how a ket is propagated.
	Scheme func(propagate.System) propagate.Scheme
	// Starts holds the first state, or those of a gate.
	Starts [][]complex128
	Probes []Probe
	// Shot numbers, from 0 and in order, the sets of members whose signals are averaged.
	Shot int
	// Weight is the member's part in a mean, and those of all members add up to 1. One of
	// weight 0 serves a SignalStage alone: Walk and Final leave it out.
	Weight float64
	// Site numbers, from 0 and in order, the sets of members that feel the same fields.
	Site int
}

// New returns the dynamics of one or more members. If before is nil, they all feel the controls' fields.
func New(members []Member, before func(Layout) FieldStage) Dynamics {
	paths := pathsOf(members)
	var groups []*group
	for rest := paths; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Site == rest[0].Site {
			n++
		}
		groups, rest = append(groups, groupsOf(rest[:n])...), rest[n:]
	}
	if before == nil {
		if len(paths) == 1 && !slices.ContainsFunc(members[0].Probes, func(p Probe) bool { return p.Stage != nil }) {
			return groups[0]
		}
		before = newUniform
	}
	return newEnsemble(members, paths, groups, before)
}

// Dynamics is an equation of motion with its first states and its probes. Goroutines may share it.
type Dynamics interface {
	// Shots returns the weight of each set of signals that a solver gives. They add up to 1.
	// Each start of a gate is a shot of its own, and they all get the same fidelity.
	Shots() []float64
	Solver(steps int) Solver
	// Work counts the multiplications that a propagation needs at any step, or is 0 if the step decides.
	Work() float64
	// Divided reports whether one propagation gains from a second core.
	Divided() bool
	// Bytes is a generous estimate of a solver's memory, before there is one.
	Bytes(steps int) int
}

// A Solver propagates in a fixed number of steps. It serves one goroutine, and
// uses as many cores as a context allows. No result depends on them.
type Solver interface {
	// Name describes the scheme to a user.
	Name() string
	// Offsets are the times within a step, as fractions of it, at which the fields are read.
	Offsets() []float64
	// Fields is where the caller puts the fields.
	Fields() Fields
	// Forward returns a signal for each probe, shot after shot. With record, one Backward may follow.
	Forward(ctx context.Context, record bool) ([]Signal, error)
	// Backward returns the derivative of J by the fields, from the signals' Weights.
	Backward(ctx context.Context) (Fields, error)
	// Walk is Forward that shows each path's state at every stride-th node, and at T.
	Walk(ctx context.Context, stride int, visit func(node int, s State)) ([]Signal, error)
	// Final returns the state at T, and the probability that is left in it. Of several paths
	// it gives all states end to end, each times the root of its weight, for comparing two solutions.
	Final() (state []complex128, norm float64)
	// Bytes is the memory that Forward and Backward need.
	Bytes() int
}
