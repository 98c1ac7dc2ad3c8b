package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// A Local search follows the gradient from one start. It drives an optimizer, keeps the time
// step right as the field changes, leaves dead ends, and tests that its end is a maximum.
type Local struct {
	// Rough makes the search end where its optimizer does, without the tests of a maximum.
	// It is not part of the State. A search that has converged so may be stepped again without it.
	Rough bool

	problem *Problem
	state   state
	f       *function
	notices []string
	// side is set in the Local that carries out another's continuation.
	side *continuation
}

var _ Method = (*Local)(nil)

// New brings a field inside the constraints, and scores it.
func New(ctx context.Context, p *Problem, field control.Unknowns) (*Local, error) {
	s := &Local{problem: p, f: newFunction(p)}
	var y []float64
	y, s.notices = s.f.vars.Admit(field)
	s.state.K, s.state.Seed = p.Settings.K, seedOf(y)
	if p.Settings.Starts == 1 && p.Settings.Method != model.Global { // which try other starts themselves
		s.state.NewStarts = mostRestarts
	}
	return s, s.begin(ctx, y)
}

// Unguessed tells a search that its first field was hgc's choice, so that a poor maximum is worth another start.
func (s *Local) Unguessed() { s.state.Unguessed = true }

// Branch is New for a field that was made from another search's. It takes over that
// search's time step until the next review, and what it has learnt of the curvature and the prices.
func Branch(ctx context.Context, p *Problem, from State, field control.Unknowns) (s *Local, err error) {
	s = &Local{problem: p, f: newFunction(p)}
	y, _ := s.f.vars.Admit(field)
	s.state = state{Seed: seedOf(y), Farthest: s.f.vars.Metric.Size(y), Reviewed: from.state.Reviewed}
	s.state.K, s.state.Reviewed.Evaluations = p.Settings.K, 0
	s.state.At.Multipliers = multipliers{Each: from.state.At.Multipliers.Each, Size: from.state.At.Multipliers.Size}
	s.state.BFGS = optimize.BFGS{Curvature: from.state.BFGS.Curvature}
	s.state.At, err = s.score(ctx, y, from.state.At.Result.Steps)
	return s, err
}

// Clone returns a copy that shares no working memory.
func (s *Local) Clone() *Local {
	c := *s
	c.f = newFunction(s.problem)
	return &c
}

// begin starts at y, with steps that suit it and nothing learnt of the curvature.
func (s *Local) begin(ctx context.Context, y []float64) error {
	r, err := s.f.Measure(ctx, s.f.vars.Unknowns(y), s.accuracy())
	if err != nil {
		return err
	}
	if s.state.At.Multipliers.Each == nil {
		s.state.At.Multipliers = s.firstMultipliers(r)
	}
	if s.state.At, err = s.score(ctx, y, r.Steps); err != nil {
		return err
	}
	s.state.BFGS, s.state.Farthest = optimize.BFGS{}, s.f.vars.Metric.Size(y)
	s.markReviewed()
	return nil
}

// landscape returns the function that is being maximized, at so many steps.
func (s *Local) landscape(steps int) *optimize.Landscape {
	f := s.f
	f.steps, f.merit, f.from, f.count, f.seen = steps, merit{s.state.At.Multipliers, 1, 1}, nil, &s.state.Evaluations, f.seen[:0]
	l := &optimize.Landscape{Function: f, Region: f.vars.Region, Metric: f.vars.Metric, Tolerance: s.problem.Settings.Tolerance, Typical: f.typical}
	if s.side != nil {
		f.merit.penalty = s.side.Weight
		s.side.setStop(l, s.state.At)
	}
	return l
}

// relaxes reports whether the optimizer is relaxation.
func (s *Local) relaxes() bool { return s.side == nil && s.problem.Settings.Method == model.Relaxation }

// score scores y with its gradient.
func (s *Local) score(ctx context.Context, y []float64, steps int) (point, error) {
	at, err := s.landscape(steps).At(ctx, y)
	if err != nil {
		return point{}, err
	}
	if math.IsInf(at.J, -1) {
		return point{}, cmp.Or(s.f.failure, error(NoValue{errors.New("the gradient of J overflows")}))
	}
	return s.f.complete(at), nil
}

// atomically undoes what change did to the search, if it fails.
func (s *Local) atomically(change func() error) error {
	before := *s
	err := change()
	if err != nil {
		*s = before
	}
	return err
}

// Advance implements Method.
func (s *Local) Advance(ctx context.Context, b Budget) (Outcome, error) {
	step := s.CheckedStep
	if s.problem.Settings.Refine { // a field that fails its checks is then met with a larger grid
		step = s.Step
	}
	return s.Within(ctx, b.Evaluations-s.problem.Reserve(), step)
}

// Within takes a step of this search, unless that would bring its evaluations above most.
func (s *Local) Within(ctx context.Context, most int, step func(context.Context) (Outcome, error)) (outcome Outcome, err error) {
	// A continuation goes on after most errors, but nothing goes on after its context has ended.
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s.f.allow = func(count int) bool {
		if count >= most {
			stop(ErrSpent)
		}
		return count < most
	}
	defer func() { s.f.allow = nil }()
	err = s.atomically(func() error {
		outcome, err = step(ctx)
		if errors.Is(context.Cause(ctx), ErrSpent) || s.state.Evaluations > most {
			return ErrSpent
		}
		return err
	})
	return outcome, err
}

// Step makes one iteration, or one trial of relaxation.
func (s *Local) Step(ctx context.Context) (outcome Outcome, err error) {
	err = s.atomically(func() error {
		next := s.state.Iteration + 1
		s.state.Cause = ""
		outcome, err = s.step(ctx)
		s.state.Iteration = min(s.state.Iteration, next) // although it may have moved twice
		s.state.Ended = outcome == Converged || outcome == Stalled
		return err
	})
	return outcome, err
}

func (s *Local) step(ctx context.Context) (Outcome, error) {
	if !s.problem.Controls.Free() { // a script has fixed the last unknown
		return Converged, nil
	}
	if s.problem.Satisfied(s.State()) {
		return Converged, nil
	}
	if s.problem.Bounds != nil && s.problem.miss(s.state.At.Result) == 0 {
		s.keep()
	}
	if err := s.beginCoarse(ctx); err != nil {
		return 0, err
	}
	if s.state.Continuation != nil {
		return s.followContinuation(ctx)
	}
	switch collapsed, err := s.collapsed(ctx); {
	case err != nil:
		return 0, err
	case collapsed:
		return s.restart(ctx)
	}
	if clipped, err := s.dropWings(ctx); err != nil || clipped {
		return Accepted, err
	}
	before := s.state.At.J
	switch status, err := s.iterate(ctx); {
	case err != nil:
		return 0, err
	case status == optimize.Rejected:
		return Rejected, nil
	case status == optimize.Moved && s.updateDue(s.state.At.J-before):
		return Accepted, s.updateMultipliers(ctx, false)
	case status == optimize.Moved && s.creeping():
		return s.saveEarly(ctx)
	case status == optimize.Moved:
		return Accepted, nil
	case s.state.Coarse:
		s.endCoarse()
		return Accepted, s.review(ctx, false)
	default:
		return s.conclude(ctx, status)
	}
}

// iterate makes one move of the optimizer, with a time step that suits both its ends.
func (s *Local) iterate(ctx context.Context) (optimize.Status, error) {
	// A move may show that the step was too long for it. It is then made again with
	// more steps, and the loop ends because they only rise.
	for mayLower := true; ; mayLower = false {
		from := s.state.At
		move, err := s.move(ctx)
		if err != nil {
			return 0, err
		}
		if move.Status == optimize.Rejected {
			return move.Status, nil
		}
		if move.To != nil {
			s.state.At = s.f.complete(*move.To)
		}
		ended := move.Status != optimize.Moved
		if ended || s.reviewDue() {
			if err := s.review(ctx, mayLower && !ended); err != nil {
				return 0, err
			}
		}
		if steps := s.state.At.Result.Steps; steps != from.Result.Steps {
			if move.To == nil {
				continue
			}
			if from, err = s.score(ctx, from.Y, steps); err != nil && !lacksValue(err) {
				return 0, err
			}
			if err == nil && s.state.At.J <= from.J {
				s.state.At, s.state.BFGS = from, optimize.BFGS{}
				continue
			}
		}
		if move.To != nil {
			s.state.Iteration++
			s.state.Change, s.state.Farthest = move.Change, max(s.state.Farthest, s.f.vars.Metric.Size(s.state.At.Y))
		}
		return move.Status, nil
	}
}

// dropWings makes the first move of BFGS if the guess's J is mostly penalty from the wings of a
// filter: it drops them. Following the gradient instead would shrink the whole guess to nothing.
func (s *Local) dropWings(ctx context.Context) (bool, error) {
	p, vars := s.problem, s.f.vars
	burdened := -s.state.At.Result.Terms[term.Penalty] > s.state.At.Size/2
	if s.state.Iteration > 0 || s.relaxes() || !burdened {
		return false, nil
	}
	field := p.Controls.WithoutWings(s.Field())
	if field == nil {
		return false, nil
	}
	before := s.state
	y, _ := vars.Admit(field)
	if err := s.begin(ctx, y); err != nil || s.state.At.J <= before.At.J {
		before.Evaluations = s.state.Evaluations
		s.state = before
		return false, err
	}
	s.state.Iteration++
	s.state.Change = vars.Metric.Change(before.At.Y, y)
	return true, nil
}

// move asks the problem's optimizer for a step from where the search stands.
func (s *Local) move(ctx context.Context) (move optimize.Move, err error) {
	landscape := s.landscape(s.state.At.Result.Steps)
	s.f.from = new(s.state.At.Result)
	if s.relaxes() && s.problem.Bounds != nil {
		return s.relaxWithinBounds(ctx, landscape)
	}
	if s.relaxes() {
		return s.relax(ctx, landscape)
	}
	s.state.BFGS, move, err = s.state.BFGS.Step(ctx, landscape, s.state.At.Point)
	return move, err
}

func (s *Local) relax(ctx context.Context, l *optimize.Landscape) (optimize.Move, error) {
	next, move, err := optimize.Relaxation{K: s.state.K}.Step(ctx, l, s.state.At.Point)
	s.state.K = next.K
	return move, err
}

// Change implements Method.
func (s *Local) Change(ctx context.Context, now *Problem) error {
	return s.atomically(func() error {
		old, before, vars, infeasible := s.problem, s.state.At, s.f.vars, s.infeasible()
		field := now.Controls.Carry(old.Controls, s.Field())
		s.problem, s.f = now, newFunction(now)
		if old.Settings.K != now.Settings.K {
			s.state.K = now.Settings.K
		}
		y, notices := s.f.vars.Admit(field)
		s.notices = append(s.notices, notices...)
		steps, err := s.f.Steps(ctx, s.f.vars.Unknowns(y), before.Result.Steps, s.accuracy())
		if err != nil {
			return err
		}
		if infeasible || !slices.EqualFunc(old.Bounds, now.Bounds, func(a, b Bound) bool { return a.Index == b.Index && a.sign == b.sign }) {
			s.state.At.Multipliers = s.firstMultipliers(before.Result)
		}
		if s.state.At, err = s.score(ctx, y, steps); err != nil {
			return err
		}
		// What was learnt of the curvature still serves after a small change.
		if notices != nil || !vars.Like(s.f.vars) ||
			old.Settings.Method != now.Settings.Method || math.Abs(s.state.At.J-before.J) > 0.01*before.Size {
			s.state.BFGS = optimize.BFGS{}
		}
		if s.state.Ended { // a new stage has its own dead ends
			s.state.Restarts = 0
		}
		s.state.Kept, s.state.Rejected, s.state.Cause, s.state.Ended = nil, nil, "", false
		s.state.Continuation, s.state.Fallback, s.state.Tried = nil, nil, [aims]optimize.Floats{}
		s.markReviewed()
		return nil
	})
}

// Conclude implements Method. A local search knows no maximum but its own.
func (s *Local) Conclude(context.Context, int) ([]Maximum, error) { return nil, nil }

// Settle ends a search. It returns to any better field that it has left, and makes sure that the score
// meets the accuracy, and the field its bounds if it can. Take State first, to go on later as if it had not stopped.
func (s *Local) Settle(ctx context.Context) error {
	return s.atomically(func() error {
		s.endCoarse()
		// The field may yet be moved onto its bounds, and then beat the Kept one.
		if s.problem.miss(s.state.At.Result) == 0 {
			s.restoreKept()
		}
		if err := s.review(ctx, false); err != nil {
			return err
		}
		if err := s.meetBounds(ctx); err != nil || s.problem.Bounds == nil {
			return err
		}
		s.restoreKept()
		return s.review(ctx, false)
	})
}

// Field returns the current field.
func (s *Local) Field() control.Unknowns { return s.f.vars.Unknowns(s.state.At.Y) }

// Progress returns the work done so far.
func (s *Local) Progress() Progress { return s.state.Progress }

// SetK sets relaxation's K.
func (s *Local) SetK(k float64) { s.state.K = k }

// Notices returns what the user should hear, once.
func (s *Local) Notices() []string {
	notices := s.notices
	s.notices = nil
	return notices
}
