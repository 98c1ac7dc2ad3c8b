package objective

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/term"
)

// The step is chosen by experiment, since the error of J is no simple power of it: it
// has resonances where a step spans a whole period, and aliases of fast oscillations.
//
// The numbers of steps that may be chosen form a ladder, six rungs to a factor of two.
// A rung's error is its distance from a rung that is some way higher. That ratio is no
// whole number, for with n and 2n steps a frequency can take the same alias twice.
const (
	rungsPerOctave = 6
	lowestRung     = 16 // steps
	// reference is how many rungs higher the rung for comparison stands: about 1.6 times the
	// steps, which a scheme of fourth order makes six times as accurate.
	reference = 4
	// margin allows for that rung's own error.
	margin = 0.8
	// scatter times the round-off that has been measured is excused, since that is a small sample.
	scatter = 4
	// Settled is the relative error of a quantity that is too small to sway a check.
	Settled = 2.5e-3
)

func rungSteps(rung int) int {
	return fft.Smooth(int(lowestRung * math.Exp2(float64(rung)/rungsPerOctave)))
}

// rungOf returns the lowest rung with at least that many steps.
func rungOf(steps int) int {
	rung := 0
	for rungSteps(rung) < steps {
		rung++
	}
	return rung
}

// A Ladder measures the error of one field's quantities at any number of steps.
type Ladder struct {
	// Quick accepts the first number of steps that proves good enough, and looks for no lower one.
	Quick bool

	j        *Functional
	u        control.Unknowns
	accuracy float64
	trials   map[int]trial
	roundOff []term.RoundOff // the most that has been measured
	ahead    lookahead
}

// Ladder returns a ladder for a field, and an accuracy relative to the sizes of J's terms.
func (f *Functional) Ladder(u control.Unknowns, accuracy float64) *Ladder {
	if at, err := f.At(context.Background(), u); err == nil { // else the first trial tells of the error
		f = at
	}
	return &Ladder{j: f, u: u, accuracy: accuracy, trials: map[int]trial{}, roundOff: make([]term.RoundOff, len(f.blocks))}
}

// Know tells the ladder a result and its final state, to save it a propagation.
func (l *Ladder) Know(r term.Result, psi []complex128) {
	l.trials[r.Steps] = trial{Result: r, psi: slices.Clone(psi)}
}

// At returns the field's result with that many steps. With ErrNoReward its quantities hold.
func (l *Ladder) At(ctx context.Context, steps int) (term.Result, error) {
	t, err := l.trial(ctx, steps)
	return t.Result, cmp.Or(err, t.undefined)
}

func (l *Ladder) trial(ctx context.Context, steps int) (t trial, err error) {
	t, found := l.trials[steps]
	if !found {
		t, found = l.ahead.take(steps)
	}
	if !found {
		t, err = l.try(ctx, steps)
	}
	if err == nil {
		l.trials[steps] = t
	}
	return t, err
}

func (l *Ladder) try(ctx context.Context, steps int) (trial, error) {
	if t, ok := l.j.recent.get(l.u, steps); ok {
		return t, nil
	}
	o, err := l.j.WithSteps(steps)
	if err != nil {
		return trial{}, err
	}
	r, err := o.Score(ctx, l.u, false)
	if err != nil && !errors.Is(err, ErrNoReward) {
		return trial{Result: r}, err
	}
	psi, _ := o.Final()
	t := trial{r, slices.Clone(psi), err}
	l.j.recent.put(l.u, t)
	return t, nil
}

// excess returns the error at one rung, judged by a higher one, over what is allowed.
func (l *Ladder) excess(ctx context.Context, rung, finer int) (float64, error) {
	var pair [2]trial
	for i, steps := range []int{rungSteps(rung), rungSteps(finer)} {
		var err error
		if pair[i], err = l.trial(ctx, steps); err != nil || !pair[i].Finite() {
			return math.Inf(1), err
		}
	}
	a, b := pair[0], pair[1]
	// The last states must roughly agree, or else two wrong propagations that both emit next to nothing would.
	na, nb := cmplxs.Norm(a.psi, 2), cmplxs.Norm(b.psi, 2)
	apart := math.Sqrt(max(0, na*na+nb*nb-2*cmplx.Abs(cmplxs.Dot(a.psi, b.psi)))) // ignoring a common phase
	apart /= max(0.05, math.Sqrt(l.accuracy))

	p := term.Pair{Blocks: l.j.blocks, A: a.Result, B: b.Result}
	if apart <= 1 && l.mayBeRoundOff(p) {
		measured, err := l.j.RoundOff(ctx, l.u, a.Result)
		if err != nil {
			return 0, err
		}
		for i, m := range measured {
			l.roundOff[i] = term.RoundOff{Quantity: max(l.roundOff[i].Quantity, m.Quantity), Value: m.Value}
		}
	}
	return max(apart, l.excessOf(p, scaled(l.roundOff, scatter))), nil
}

// excessOf holds J to the accuracy. A weak field's J is nearly all penalty, and 1 − p barely
// shows in it, so each quantity must also be roughly right by itself.
func (l *Ladder) excessOf(p term.Pair, excused []term.RoundOff) float64 {
	excess := p.A.ErrorOfJ(p.B, excused) / l.accuracy
	for i, b := range p.Blocks {
		allowed := min(100*l.accuracy, max(3*l.accuracy, Settled))
		switch {
		case p.Penalized(i):
			allowed = max(allowed, min(100*l.accuracy, 0.05))
		case b.Bounded():
			excess = max(excess, p.MoveAtBound(i, excused[i])/(3*l.accuracy))
		case b.Term == nil:
			allowed = max(allowed, Settled)
		}
		if floor := l.roundOff[i].Floor(); max(b.Scale(p.A.Blocks[i].Quantity), b.Scale(p.B.Blocks[i].Quantity)) >= floor {
			excess = max(excess, p.Move(i, excused[i])*p.Importance(i)/allowed)
		}
	}
	return excess
}

// mayBeRoundOff reports whether a pair fails, and round-off could make it pass.
func (l *Ladder) mayBeRoundOff(p term.Pair) bool {
	if l.excessOf(p, scaled(l.roundOff, scatter)) <= margin {
		return false
	}
	most := make([]term.RoundOff, len(p.Blocks))
	for i, b := range p.B.Blocks {
		if most[i].Quantity = suspect * b.Noise; l.roundOff[i].Quantity > 0 { // it grows but slowly with the steps
			most[i].Quantity = min(most[i].Quantity, l.roundOff[i].Floor())
		}
		if p.Distance(i) <= most[i].Quantity {
			most[i].Value = math.Inf(1)
		}
	}
	return l.excessOf(p, most) <= margin
}

func scaled(roundOff []term.RoundOff, factor float64) (out []term.RoundOff) {
	for _, r := range roundOff {
		out = append(out, term.RoundOff{Quantity: factor * r.Quantity, Value: factor * r.Value})
	}
	return out
}

// Choose returns the field's result at a number of steps that meets the accuracy.
func (l *Ladder) Choose(ctx context.Context) (term.Result, error) { return l.Raise(ctx, 0) }

// Raise is Choose, but never takes fewer steps than given.
func (l *Ladder) Raise(ctx context.Context, steps int) (term.Result, error) {
	floor, err := l.floor()
	if err != nil {
		return term.Result{}, err
	}
	defer l.ahead.keepOnly()
	floor = max(floor, rungOf(steps))
	rung, err := l.settle(ctx, floor, floor, margin)
	if err != nil {
		return term.Result{}, err
	}
	return l.At(ctx, rungSteps(rung))
}

// Review returns the steps to go on with, given the present ones. It leaves them alone
// if they are right, and otherwise leaves room for the field to change.
func (l *Ladder) Review(ctx context.Context, steps int) (int, error) {
	floor, err := l.floor()
	if err != nil {
		return 0, err
	}
	defer l.ahead.keepOnly()
	rung := max(floor, rungOf(steps))
	l.expect(ctx, rung, rung+reference)
	excess, err := l.excess(ctx, rung, rung+reference)
	if err == nil && !(excess <= margin && (excess > margin/8 || rung == floor)) {
		rung, err = l.settle(ctx, floor, rung, 0.7*margin)
	}
	return rungSteps(rung), err
}

// settle goes up to a rung that is good enough, and then down as far as they stay so.
func (l *Ladder) settle(ctx context.Context, floor, rung int, goal float64) (int, error) {
	for previous, stride := math.Inf(1), reference; ; rung += stride {
		if rungSteps(rung) > MaxSteps {
			return 0, l.j.tooManySteps(fmt.Sprintf("J does not settle to an accuracy of %g as the step shrinks", l.accuracy))
		}
		l.expect(ctx, rung, rung+reference)
		excess, err := l.excess(ctx, rung, rung+reference)
		if err != nil {
			return 0, err
		}
		if excess <= goal {
			break
		}
		if excess*l.accuracy < 1e-10 && excess > previous {
			return 0, l.j.roundOff(l.accuracy, previous*l.accuracy/goal)
		}
		floor, previous, stride = rung+1, excess, l.stride(excess/goal, math.Log2(previous/excess)/float64(stride))
		if rungSteps(rung+stride) > MaxSteps {
			stride = min(stride, reference)
		}
	}
	for finer := rung + reference; rung > floor && !l.Quick; rung-- {
		l.expect(ctx, rung-1, max(floor, rung-2))
		excess, err := l.excess(ctx, rung-1, finer)
		if err != nil {
			return 0, err
		}
		if excess > goal {
			break
		}
	}
	return rung, nil
}

// stride returns how many rungs higher to try next, given by what factor the error is too
// large and how many bits it has lately fallen by in a rung. Once the error is small and falls
// steadily, the scheme's order predicts the rung. Until then each trial serves in two comparisons.
func (l *Ladder) stride(excess, fall float64) int {
	const ofFourthOrder, small, spare = 4.0 / rungsPerOctave, 0.03, 0.3
	if math.IsInf(fall, 0) || !(fall > ofFourthOrder/2 && excess*l.accuracy < small) {
		return reference
	}
	rungs := int(math.Ceil(math.Log2(excess)/max(fall, ofFourthOrder) + spare))
	if rungs <= reference+1 && rungs > 1 {
		return reference
	}
	return rungs
}

// Finer returns the steps against which the ladder holds a number of steps.
func Finer(steps int) int { return rungSteps(rungOf(steps) + reference) }

// Fewest returns the fewest steps that sample the field and the signals.
func (l *Ladder) Fewest() (int, error) {
	floor, err := l.floor()
	return rungSteps(floor), err
}

// floor returns the lowest rung worth trying: one that samples every band, and folds no
// beat of a signal into one. Two rungs that both did could agree by chance. It refuses at
// once what is too fast for any rung.
func (l *Ladder) floor() (int, error) {
	var phase float64
	for _, c := range l.j.Strongest() {
		phase = max(phase, c.Controls.Turn(l.u, c.Psi0))
	}
	if !(phase < math.Pi*MaxSteps) {
		return 0, l.j.tooManySteps(fmt.Sprintf("the field is so strong that it turns the state by %.3g radians", phase))
	}
	bins := float64(max(l.j.Bins(1e-6), l.j.Controls.BinsAt(l.u, 1e-6)))
	steps := 1.5 * bins
	if omega, watched := l.j.beat(); watched {
		// n steps fold bin k onto bin 2n − k. The field makes beats of its own, at twice its phase.
		if steps = max(steps, 0.6*(bins+(omega*l.j.T+2*phase)/math.Pi)); steps > MaxSteps {
			return 0, l.j.tooManySteps(fmt.Sprintf("psi0 makes a signal swing at ω = %.4g, which takes %.2g samples", omega, steps))
		}
	}
	return rungOf(int(steps)), nil
}

// Measure scores some unknowns at the steps that the problem names, or else that an accuracy needs.
func (f *Functional) Measure(ctx context.Context, u control.Unknowns, accuracy float64) (term.Result, error) {
	return f.Ladder(u, accuracy).Measure(ctx)
}

// Measure is Choose, unless the problem names its steps.
func (l *Ladder) Measure(ctx context.Context) (term.Result, error) {
	steps := l.j.Settings.Steps
	if steps == 0 {
		return l.Choose(ctx)
	}
	r, err := l.At(ctx, steps)
	if err == nil && !r.Finite() {
		err = l.j.Overflow(steps)
	}
	return r, err
}

// beat returns the highest frequency in any member's signals without a field, and whether any is watched throughout.
func (f *Functional) beat() (omega float64, watched bool) {
	f.beats.Do(func() {
		for _, c := range f.Cases() {
			probes := slices.DeleteFunc(c.Probes(), func(p dynamics.Probe) bool { return p.When != dynamics.Throughout })
			if f.watched = len(probes) > 0; !f.watched {
				return
			}
			for _, psi := range c.Starts() {
				f.omega = max(f.omega, dynamics.HighestBeat(c.H0, psi, probes, f.T, f.Settings.Accuracy))
			}
		}
	})
	return f.omega, f.watched
}
