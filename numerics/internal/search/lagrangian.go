package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// Bounds are held by the method of multipliers (Nocedal and Wright, Numerical Optimization,
// 2nd ed., §17.4). The optimizer maximizes the augmented Lagrangian, here called the merit:
//
//	J − Σ (μ² − λ²)/2ρ,   μ = max(0, λ + ρv)
//
// where v is a bound's violation, λ its multiplier and ρ its stiffness. Its gradient takes one
// pass backwards however many bounds there are. From time to time λ is replaced by μ, and at
// the end it is the bound's price. Without bounds the merit is J.
const (
	// λ is updated once an iteration gains less than this share of what the update would change,
	updateShare = 0.5
	// but not within so many evaluations of the last, since it costs one.
	updateInterval = 5
	// While a violation is above the first number, the interval is the second. λ grows severalfold
	// each time then, and would soon leave J no say in the way to the bound.
	far, farInterval = 0.3, 25
	// ρ is set anew when the size of J has grown by this factor. It follows a fall by no more at a time,
	// since a step that overshoots a bound may take J to nothing.
	sizeDrift = 3
	// A bound is made stiffer by the factor if its violation is far and growing, as under a J that is
	// convex in it, or if the optimizer has stopped and the last update has left more than this share.
	contraction, stiffening = 0.25, 5
	// A bound whose multiplier passes so many times the size of J cannot be met from here.
	hopeless = 1e7
	// projectionCost is the most evaluations that meetBounds makes.
	projectionCost = 7
)

// multipliers define the merit. They are replaced and never changed.
type multipliers struct {
	Each []multiplier `json:"each,omitempty"`
	// Size follows that of J up to the last update, and Evaluations the count at that time.
	Size        float64 `json:"size,omitempty"`
	Evaluations int     `json:"evaluations,omitempty"`
	// Shift sums what the updates have added to the merit.
	Shift float64 `json:"shift,omitempty"`
}

type multiplier struct {
	Lambda float64 `json:"lambda"`
	Rho    float64 `json:"rho"`
	// Stiffer is the factor by which ρ is above its usual value.
	Stiffer float64 `json:"stiffer"`
	// Violation is that at the last update.
	Violation float64 `json:"violation"`
}

// force returns μ.
func (m multiplier) force(violation float64) float64 { return max(0, m.Lambda+m.Rho*violation) }

// fit reports whether saved multipliers, and the result beside them, can belong to some bounds.
func (m multipliers) fit(bounds []Bound, r term.Result) bool {
	return len(m.Each) == len(bounds) && (len(bounds) == 0 || m.Size > 0 && bounds[len(bounds)-1].Index < len(r.Blocks)) &&
		!slices.ContainsFunc(m.Each, func(each multiplier) bool { return !(each.Lambda >= 0 && each.Rho > 0 && each.Stiffer >= 1) })
}

// A merit is the function of the quantities that an optimizer is given.
type merit struct {
	multipliers
	// rewards and penalty are the weights of the two parts of J.
	rewards, penalty float64
}

// of returns the merit of a result, the summed sizes of its terms, and the weights of its gradient.
func (m merit) of(bounds []Bound, r term.Result) (value, size float64, w objective.Weights) {
	value, size, w = r.J(), r.Size, objective.Weights{Rewards: m.rewards, Penalty: m.penalty}
	if m.rewards != 1 || m.penalty != 1 {
		_, size = r.Compare(r, func(k term.Kind) bool { return k.Name != term.Kinds[term.Penalty].Name })
		value, size = m.rewards*withoutPenalty(r)-m.penalty*penalty(r), m.rewards*size+m.penalty*penalty(r)
	}
	if len(bounds) > 0 {
		w.Quantities = make([]float64, len(r.Blocks))
	}
	for i, b := range bounds {
		v, slope := b.violation(r)
		each := m.Each[i]
		mu := each.force(v)
		cost := (mu - each.Lambda) * (mu + each.Lambda) / (2 * each.Rho)
		value, size = value-cost, size+math.Abs(cost)
		w.Quantities[b.Index] -= mu * slope
	}
	return value, size, w
}

// overshoots reports whether a trial has gone from beyond a bound to far inside it, and lost most of J.
// The merit is flat there, so a line search would stop, although the best fields lie in between.
func overshoots(bounds []Bound, from, to term.Result) bool {
	return to.J() < from.J()-from.Size/2 && slices.ContainsFunc(bounds, func(b Bound) bool {
		before, _ := b.violation(from)
		after, _ := b.violation(to)
		return before > 0 && after < -far
	})
}

// meritOf returns that of any result, with the search's multipliers and the true penalty.
func (s *Local) meritOf(r term.Result) float64 {
	value, _, _ := merit{s.state.At.Multipliers, 1, 1}.of(s.problem.Bounds, r)
	return value
}

// stiffness returns the usual ratio of ρ to λ or the size of J, whichever is larger. A stiffer bound
// makes a narrower valley, which costs BFGS many steps, unless there are only a few unknowns.
func (s *Local) stiffness() float64 {
	if len(s.f.vars.Scale) <= 6 {
		return 10
	}
	return 3
}

// sizeOfJ is the scale of the multipliers. It is positive even if J is 0.
func (s *Local) sizeOfJ(r term.Result) float64 { return positiveOr(r.Size, s.f.typical*s.f.typical/2) }

// firstMultipliers returns those of a search that begins at a result.
func (s *Local) firstMultipliers(r term.Result) (m multipliers) {
	for _, b := range s.problem.Bounds {
		v, _ := b.violation(r)
		m.Size, m.Evaluations = s.sizeOfJ(r), s.state.Evaluations
		m.Each = append(m.Each, multiplier{Rho: s.stiffness() * m.Size, Stiffer: 1, Violation: v})
	}
	return m
}

// forces returns μ of each bound at a point.
func (p *Problem) forces(at point) []float64 {
	forces := make([]float64, len(p.Bounds))
	for i, b := range p.Bounds {
		v, _ := b.violation(at.Result)
		forces[i] = at.Multipliers.Each[i].force(v)
	}
	return forces
}

// held reports whether any bound holds the search back.
func (s *Local) held() bool {
	return slices.ContainsFunc(s.problem.forces(s.state.At), func(mu float64) bool { return mu > 0 })
}

// balanced reports whether every bound is either reached or exerts no force.
func (s *Local) balanced() bool {
	at, tolerance := s.state.At, term.BoundTolerance/4
	if s.Rough {
		tolerance = max(tolerance, s.problem.Settings.Accuracy)
	}
	for i, mu := range s.problem.forces(at) {
		if mu > 0 && !s.problem.Bounds[i].reached(at.Result, tolerance) {
			return false
		}
	}
	return true
}

// infeasible reports whether a bound is missed although its multiplier has grown as far as it may.
func (s *Local) infeasible() bool {
	at := s.state.At
	for i, m := range at.Multipliers.Each {
		if v, _ := s.problem.Bounds[i].violation(at.Result); v > 0 && m.Lambda >= hopeless*at.Multipliers.Size {
			return true
		}
	}
	return false
}

// updateDue reports whether new multipliers would do more than the last iteration, which gained so much.
func (s *Local) updateDue(gain float64) bool {
	at, m := s.state.At, s.state.At.Multipliers
	if m.Each == nil || s.infeasible() {
		return false
	}
	if s.sizeOfJ(at.Result) > sizeDrift*m.Size {
		return true
	}
	change, interval := 0.0, updateInterval
	for i, mu := range s.problem.forces(at) {
		change += (mu - m.Each[i].Lambda) * (mu - m.Each[i].Lambda) / (2 * m.Each[i].Rho)
		if mu-m.Each[i].Lambda > far*m.Each[i].Rho {
			interval = farInterval
		}
	}
	return s.state.Evaluations >= m.Evaluations+interval && gain < updateShare*change
}

// updateMultipliers replaces each λ by μ. stopped says that the optimizer has come to its end with the old ones.
func (s *Local) updateMultipliers(ctx context.Context, stopped bool) error {
	at, old, wasHeld := s.state.At, s.state.At.Multipliers, s.held()
	next := multipliers{Size: max(s.sizeOfJ(at.Result), old.Size/sizeDrift), Evaluations: s.state.Evaluations}
	for i, b := range s.problem.Bounds {
		v, _ := b.violation(at.Result)
		m := old.Each[i]
		// Far from a bound, the violation says nothing of its price.
		m.Lambda = min(m.force(min(v, 1)), hopeless*next.Size)
		slow := stopped && !b.reached(at.Result, term.BoundTolerance/4) && v*m.Violation > contraction*m.Violation*m.Violation
		switch {
		case m.Lambda == 0:
			m.Stiffer = max(1, m.Stiffer/2)
		case slow || v > max(far, m.Violation):
			m.Stiffer = min(stiffening*m.Stiffer, hopeless)
		}
		m.Rho, m.Violation = s.stiffness()*m.Stiffer*max(m.Lambda, next.Size), v
		next.Each = append(next.Each, m)
	}
	s.state.At.Multipliers = next
	if wasHeld || slices.ContainsFunc(old.Each, func(m multiplier) bool { return m.Lambda > 0 }) {
		var err error
		if s.state.At, err = s.score(ctx, at.Y, at.Result.Steps); err != nil {
			return err
		}
	}
	s.state.At.Multipliers.Shift, s.state.BFGS.Gain = old.Shift+s.state.At.J-at.J, 0
	return nil
}

// returnToBounds goes on from the Kept field, which meets the bounds, after the way from it has led to a
// lower maximum or to none. Stiffer bounds hold the search nearer to it this time.
func (s *Local) returnToBounds(ctx context.Context) (err error) {
	s.state.Restarts++
	s.state.Iteration++
	s.restoreKept()
	at := s.state.At
	m := s.firstMultipliers(at.Result)
	for i := range m.Each {
		m.Each[i].Stiffer = math.Pow(stiffening, float64(2*s.state.Restarts))
		m.Each[i].Rho *= m.Each[i].Stiffer
	}
	s.state.At.Multipliers = m
	s.state.At, err = s.score(ctx, at.Y, at.Result.Steps)
	return err
}

// relaxWithinBounds is relax for a merit that is far steeper beyond a bound than J is anywhere.
// No step is long beside the field, K recovers after each success, and short steps on a slope are not the end.
func (s *Local) relaxWithinBounds(ctx context.Context, l *optimize.Landscape) (optimize.Move, error) {
	const longest, recovery = 0.3, 1.2
	at := s.state.At
	s.state.K = min(s.state.K, longest*positiveOr(floats.Norm(at.Y, 2), s.f.typical)/floats.Norm(at.G, 2))
	move, err := s.relax(ctx, l)
	if err != nil || move.To == nil {
		return move, err
	}
	s.state.K = max(s.state.K, min(recovery*s.state.K, s.problem.Settings.K))
	if move.Status == optimize.Converged {
		var level bool
		if _, level, err = l.FreeSlope(ctx, *move.To); !level {
			move.Status = optimize.Moved
		}
	}
	return move, err
}

// meetBounds moves a field that misses its bounds to the nearest that meets them, by Newton's
// method on the violations. It leaves the search as it was if that brings the field no nearer.
func (s *Local) meetBounds(ctx context.Context) error {
	from, bounds := s.state.At, s.problem.Bounds
	if s.problem.miss(from.Result) == 0 || s.infeasible() {
		return nil
	}
	last := s.state.Evaluations + projectionCost - 1
	l := s.landscape(from.Result.Steps)
	s.f.merit = merit{multipliers: multipliers{Each: slices.Repeat([]multiplier{{Rho: 1}}, len(bounds))}}
	at, err := l.At(ctx, from.Y)
	for err == nil && s.state.Evaluations+optimize.RootTrials <= last && s.problem.miss(s.f.resultAt(at.Y)) > 0 {
		var next *optimize.Point
		if next, err = l.TowardsRoot(ctx, at); next == nil {
			break
		}
		at = *next
	}
	if err != nil || slices.Equal(at.Y, from.Y) {
		return err
	}
	// The forces before the move are the best estimate of the prices.
	each := slices.Clone(from.Multipliers.Each)
	for i, mu := range s.problem.forces(from) {
		each[i].Lambda = mu
	}
	s.state.At.Multipliers.Each = each
	s.state.At, err = s.score(ctx, at.Y, from.Result.Steps)
	return err
}

// hasObjective reports whether J tells apart the fields that meet the bounds.
func (p *Problem) hasObjective() bool { return p.Rewarded || p.Controls.HasBands() }

// Satisfied reports whether the bounds are all that a problem asks for, and a search has met them.
func (p *Problem) Satisfied(s State) bool {
	return p.Bounds != nil && !p.hasObjective() && p.miss(s.state.At.Result) == 0
}

// Reserve is the most evaluations that Settle makes.
func (p *Problem) Reserve() int {
	if len(p.Bounds) == 0 {
		return 1
	}
	return 2 + projectionCost
}

// Quantities implements Method.
func (s *Local) Quantities() []objective.Quantity { return s.problem.Priced(s.State()) }

// Priced returns the quantities of a search's field, with the prices of the bounds unless it misses one.
func (p *Problem) Priced(s State) []objective.Quantity {
	at := s.state.At
	all := p.Quantities(at.Result)
	if all == nil || p.miss(at.Result) > 0 {
		return all
	}
	for i, mu := range p.forces(at) {
		b := p.Bounds[i]
		q := all[b.Index].Bound
		if q.Price == nil {
			q.Price = new(0.0)
		}
		if _, slope := b.logarithmic(b.value); mu > 0 && p.hasObjective() {
			*q.Price += b.sign * mu * slope
		}
	}
	return all
}
