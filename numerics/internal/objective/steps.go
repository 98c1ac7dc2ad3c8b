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
	// A propagation is cheap if its steps times the length of its state are at most this.
	cheapWork = 5e6
	// In a search, a penalty under this share of the rewards is held against that share.
	slightPenalty = 2e-3
	// mostStalls is how many comparisons in a row may show no gain before that is put down to round-off.
	mostStalls = 3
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
	// Quick is for a field that is scored once. Unless a propagation is cheap, it accepts the
	// first number of steps that proves good enough, and looks for no lower one.
	Quick bool
	// Loose lets a quantity be wrong if J and the bounds do not show it, which serves on the way to a result.
	Loose bool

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

// thinned returns the ladder of a few atoms of a gas, or nil.
func (l *Ladder) thinned() *Ladder {
	p := l.j.Thinned()
	if p == nil {
		return nil
	}
	thinned := New(p).Ladder(l.u, l.accuracy)
	thinned.Quick, thinned.Loose = l.Quick, l.Loose
	return thinned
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

// A gap is how far a rung lies from a higher one.
type gap struct {
	excess float64 // the error over what is allowed
	move   float64 // the largest relative move of a quantity
	// roundOff says that the excess lies within what round-off could be at most.
	roundOff bool
}

// compare judges one rung by a higher one.
func (l *Ladder) compare(ctx context.Context, rung, finer int) (gap, error) {
	var pair [2]trial
	for i, steps := range []int{rungSteps(rung), rungSteps(finer)} {
		var err error
		if pair[i], err = l.trial(ctx, steps); err != nil || !pair[i].Finite() {
			return gap{excess: math.Inf(1), move: math.Inf(1)}, err
		}
	}
	a, b := pair[0], pair[1]
	// The last states must roughly agree, or else two wrong propagations that both emit next to nothing would.
	na, nb := cmplxs.Norm(a.psi, 2), cmplxs.Norm(b.psi, 2)
	apart := math.Sqrt(max(0, na*na+nb*nb-2*cmplx.Abs(cmplxs.Dot(a.psi, b.psi)))) // ignoring a common phase
	apart /= max(0.05, math.Sqrt(l.accuracy))

	p := term.Pair{Blocks: l.j.blocks, A: a.Result, B: b.Result}
	g := l.gapOf(p, l.roundOff)
	suspected := g.excess > margin && apart <= 1 && l.gapOf(p, l.mostRoundOff(p, false)).excess <= margin
	if suspected && l.gapOf(p, l.mostRoundOff(p, true)).excess <= margin {
		measured, err := l.j.RoundOff(ctx, l.u, a.Result)
		if err != nil {
			return g, err
		}
		for i, m := range measured {
			l.roundOff[i] = term.RoundOff{Quantity: max(l.roundOff[i].Quantity, m.Quantity), Value: m.Value}
		}
		g = l.gapOf(p, l.roundOff)
	}
	g.excess, g.roundOff = max(g.excess, apart), suspected
	return g, nil
}

// gapOf holds J to the accuracy. A weak field's J is nearly all penalty, and 1 − p barely
// shows in it, so each quantity must also be roughly right by itself, unless it lies under its floor.
func (l *Ladder) gapOf(p term.Pair, roundOff []term.RoundOff) (g gap) {
	excused := make([]term.RoundOff, len(p.Blocks))
	for i, b := range p.Blocks {
		excused[i] = term.RoundOff{Quantity: scatter * roundOff[i].Quantity, Value: scatter * roundOff[i].Value}
		if max(b.Scale(p.A.Blocks[i].Quantity), b.Scale(p.B.Blocks[i].Quantity)) < roundOff[i].Floor() {
			excused[i] = term.RoundOff{Quantity: math.Inf(1), Value: math.Abs(p.A.Blocks[i].Value - p.B.Blocks[i].Value)}
		}
		allowed := min(100*l.accuracy, max(3*l.accuracy, Settled))
		switch {
		case p.Penalized(i):
			allowed = max(allowed, min(100*l.accuracy, 0.05))
		case b.Bounded():
			g.excess = max(g.excess, p.MoveAtBound(i, excused[i])/(3*l.accuracy))
		case b.Term == nil:
			allowed = max(allowed, Settled)
		}
		move := p.Move(i, excused[i]) * p.Importance(i)
		if p.Penalized(i) && !l.Quick { // a search would pay for it in every evaluation
			move = min(move, p.Effect(i)/slightPenalty)
		}
		if g.move = max(g.move, move); !l.Loose {
			g.excess = max(g.excess, move/allowed)
		}
	}
	g.excess = max(g.excess, p.A.ErrorOfJ(p.B, excused)/l.accuracy)
	return g
}

// mostRoundOff returns the most that a pair's round-off could be. With known it is held near
// what has been measured, since round-off grows but slowly with the steps.
func (l *Ladder) mostRoundOff(p term.Pair, known bool) []term.RoundOff {
	most := make([]term.RoundOff, len(p.Blocks))
	for i, b := range p.B.Blocks {
		limit := suspect * b.Noise
		if p.Blocks[i].Scale(b.Quantity) < (term.RoundOff{Quantity: b.Noise * repeatsOfError(p.B.Steps)}).Floor() { // it may lie under its floor
			limit = math.Inf(1)
		}
		if known && l.roundOff[i].Quantity > 0 {
			limit = min(limit, l.roundOff[i].Floor())
		}
		if p.Distance(i) <= limit {
			most[i] = term.RoundOff{Quantity: p.Distance(i), Value: math.Abs(p.A.Blocks[i].Value - b.Value)}
		}
	}
	return most
}

// Choose returns the field's result at a number of steps that meets the accuracy.
func (l *Ladder) Choose(ctx context.Context) (term.Result, error) { return l.Raise(ctx, 0) }

// Raise is Choose, but never takes fewer steps than given.
func (l *Ladder) Raise(ctx context.Context, steps int) (term.Result, error) {
	if thinned := l.thinned(); thinned != nil {
		r, err := thinned.Raise(ctx, steps)
		if err != nil && !errors.Is(err, ErrNoReward) {
			return r, err
		}
		return l.At(ctx, r.Steps)
	}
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
	if thinned := l.thinned(); thinned != nil {
		return thinned.Review(ctx, steps)
	}
	floor, err := l.floor()
	if err != nil {
		return 0, err
	}
	defer l.ahead.keepOnly()
	rung := max(floor, rungOf(steps))
	l.expect(ctx, rung, rung+reference)
	g, err := l.compare(ctx, rung, rung+reference)
	if err == nil && !(g.excess <= margin && (g.excess > margin/8 || rung == floor)) {
		rung, err = l.settle(ctx, floor, rung, 0.7*margin)
	}
	return rungSteps(rung), err
}

// settle goes up to a rung that is good enough, and then down as far as they stay so.
func (l *Ladder) settle(ctx context.Context, floor, rung int, goal float64) (int, error) {
	previous, stalled := gap{excess: math.Inf(1), move: math.Inf(1)}, 0
	for stride := reference; ; rung += stride {
		if rungSteps(rung) > MaxSteps {
			return 0, l.j.tooManySteps(fmt.Sprintf("J does not settle to an accuracy of %g as the step shrinks", l.accuracy))
		}
		l.expect(ctx, rung, rung+reference)
		g, err := l.compare(ctx, rung, rung+reference)
		if err != nil {
			return 0, err
		}
		if g.excess <= goal {
			break
		}
		if g.excess*l.accuracy < 1e-10 && g.excess > previous.excess {
			return 0, l.j.roundOff(l.accuracy, previous.excess*l.accuracy/goal)
		}
		// What could be round-off, and does not fall as the step shrinks, is round-off.
		if stalled++; !g.roundOff || g.excess < previous.excess/2 {
			stalled = 0
		} else if stalled == mostStalls {
			return rung - (mostStalls-1)*reference, nil
		}
		floor, previous, stride = rung+1, g, l.stride(g.excess/goal, math.Log2(previous.move/g.move)/float64(stride))
		if stalled > 0 || rungSteps(rung+stride) > MaxSteps {
			stride = reference
		}
	}
	if steps := rungSteps(rung); l.Quick && float64(steps)*float64(len(l.trials[steps].psi)) > cheapWork {
		return rung, nil
	}
	for finer := rung + reference; rung > floor; rung-- {
		l.expect(ctx, rung-1, max(floor, rung-2))
		g, err := l.compare(ctx, rung-1, finer)
		if err != nil {
			return 0, err
		}
		if g.excess > goal {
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
		phase = max(phase, c.Controls.At(l.u).Turn(c.Psi0))
	}
	if !(phase < math.Pi*MaxSteps) {
		return 0, l.j.tooManySteps(fmt.Sprintf("the field is so strong that it turns the state by %.3g radians", phase))
	}
	bins := float64(max(l.j.Bins(1e-6), l.j.Controls.At(l.u).Bins(1e-6)))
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
