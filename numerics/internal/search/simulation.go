package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
	"hgc/numerics/internal/verify"
)

// Simulated returns the problem whose fields are scored by propagating them.
func Simulated(j *objective.Functional) *Problem { return simulated(j, j.Settings.Accuracy) }

// simulated is Simulated for a problem whose result must meet an accuracy.
func simulated(j *objective.Functional, final float64) *Problem {
	// cheapWork bounds the size of a state times its time steps and the members of an ensemble.
	const cheapWork = 300_000
	blocks := j.Blocks()
	return &Problem{
		Controls: &j.Controls, Settings: j.Settings,
		NewEvaluator: func() Evaluator { return &simulation{j: j, final: final} },
		With: func(settings model.Settings) *Problem {
			changed := *j.Problem
			changed.Settings = settings
			return simulated(objective.New(&changed), final)
		},
		Quantities: j.Quantities, Bounds: boundsOf(blocks),
		Rewarded: slices.ContainsFunc(blocks, func(b term.Block) bool { return b.Reward != nil }),
		Cheap:    func(steps int) bool { return j.Dim*steps*len(j.Cases()) <= cheapWork },
		Ceiling:  sync.OnceValue(func() float64 { return ceiling(j.Terms) }),
	}
}

type simulation struct {
	j         *objective.Functional
	final     float64              // the accuracy of a result
	objective *objective.Objective // at the steps last asked for
	// recent holds the last evaluations, one of which spares Steps a propagation.
	recent [2]propagation
}

type propagation struct {
	u      control.Unknowns
	result term.Result
	psi    []complex128
}

func (s *simulation) Evaluate(ctx context.Context, u control.Unknowns, steps int) (term.Result, error) {
	if s.objective == nil || s.objective.Steps != steps {
		s.objective = nil // let the old tape go first
		o, err := s.j.WithSteps(steps)
		if err != nil {
			return term.Result{}, err
		}
		s.objective = o
	}
	r, err := s.objective.Score(ctx, u, true)
	if err = s.noValue(ctx, r, err); err != nil {
		return r, err
	}
	psi, _ := s.objective.Final()
	s.recent = [2]propagation{{u, r, slices.Clone(psi)}, s.recent[0]}
	return r, nil
}

// noValue returns the error of a propagation as Evaluate does.
func (s *simulation) noValue(ctx context.Context, r term.Result, err error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return NoValue{err}
	case !r.Finite():
		return NoValue{s.j.Overflow(r.Steps)}
	}
	return nil
}

func (s *simulation) Gradient(ctx context.Context, w objective.Weights) (control.Unknowns, error) {
	g, err := s.objective.GradientOf(ctx, w)
	var square float64
	for _, v := range slices.Concat(g...) {
		square += v * v
	}
	if err == nil && !(square <= math.MaxFloat64) {
		err = NoValue{s.j.Overflow(s.objective.Steps)}
	}
	return g, err
}

func (s *simulation) Score(ctx context.Context, u control.Unknowns, steps int) (term.Result, error) {
	r, err := s.j.Ladder(u, 0).At(ctx, steps)
	return r, s.noValue(ctx, r, err)
}

func (s *simulation) Measure(ctx context.Context, u control.Unknowns, accuracy float64) (term.Result, error) {
	return s.ladder(u, accuracy).Measure(ctx)
}

// ladder spares a field that is no result the many steps that a faint quantity would need.
func (s *simulation) ladder(u control.Unknowns, accuracy float64) *objective.Ladder {
	ladder := s.j.Ladder(u, accuracy)
	ladder.Loose = accuracy > s.final
	return ladder
}

func (s *simulation) Steps(ctx context.Context, u control.Unknowns, steps int, accuracy float64) (int, error) {
	if fixed := s.j.Settings.Steps; fixed > 0 {
		return fixed, nil
	}
	ladder := s.ladder(u, accuracy)
	for _, known := range s.recent {
		if slices.EqualFunc(known.u, u, slices.Equal) {
			ladder.Know(known.result, known.psi)
		}
	}
	return ladder.Review(ctx, steps)
}

func (s *simulation) Verify(ctx context.Context, u control.Unknowns, score objective.Score, threads int) (*verify.Verification, error) {
	return verify.Verify(ctx, s.j, u, score, threads)
}

// ceiling estimates the most that the rewards can give, if they are all final ones.
func ceiling(blocks []term.Block) (sum float64) {
	const samples = 16
	for _, b := range blocks {
		if b.Reward == nil || !term.Kinds[b.Part].Reward {
			continue
		}
		if b.Kind != "final" && b.Kind != "gate" {
			return math.Inf(1)
		}
		possible := rangeOf(b)
		lo, hi := possible.Low, possible.High
		most := math.Inf(-1)
		for i := range samples + 1 {
			if value, _, err := b.Reward(lo + (hi-lo)*float64(i)/samples); err == nil {
				most = max(most, value)
			}
		}
		sum += most
	}
	return sum
}

// Bytes is a generous estimate of the memory of one Local.
func Bytes(j *objective.Functional) int64 {
	const curvature = 16 << 20
	return int64(j.Bytes()) + curvature
}
