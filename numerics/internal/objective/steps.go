package objective

import (
	"context"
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

// A trial is a field's result at some number of steps.
type trial struct {
	term.Result
	psi []complex128
}

// A Ladder measures the error of one field's J at any number of steps.
type Ladder struct {
	// EachTerm is the accuracy of each block of J, relative to its own size.
	EachTerm float64

	j        *Functional
	u        control.Unknowns
	accuracy float64
	trials   map[int]trial
	ahead    lookahead
}

// Ladder returns a ladder for a field, and an accuracy relative to the sizes of J's terms.
func (f *Functional) Ladder(u control.Unknowns, accuracy float64) *Ladder {
	return &Ladder{EachTerm: 100 * accuracy, j: f, u: u, accuracy: accuracy, trials: map[int]trial{}}
}

// Know tells the ladder a result and its final state, to save it a propagation.
func (l *Ladder) Know(r term.Result, psi []complex128) {
	l.trials[r.Steps] = trial{r, slices.Clone(psi)}
}

// At returns the field's result with that many steps.
func (l *Ladder) At(ctx context.Context, steps int) (term.Result, error) {
	if t, ok := l.trials[steps]; ok {
		return t.Result, nil
	}
	t, found := l.ahead.take(steps)
	var err error
	if !found {
		t, err = l.try(ctx, steps)
	}
	if err == nil {
		l.trials[steps] = t
	}
	return t.Result, err
}

func (l *Ladder) try(ctx context.Context, steps int) (trial, error) {
	o, err := l.j.WithSteps(steps)
	if err != nil {
		return trial{}, err
	}
	r, err := o.Score(ctx, l.u, false)
	if err != nil {
		return trial{Result: r}, err
	}
	psi, _ := o.Final()
	return trial{r, slices.Clone(psi)}, nil
}

// excess returns the error at one rung, judged by a higher one, over what is allowed.
//
// J must meet the accuracy. A weak field's J is nearly all penalty, which has no error,
// so each block must also be roughly right by itself, and so must the last state:
// else two wrong propagations that both emit next to nothing would agree.
func (l *Ladder) excess(ctx context.Context, rung, finer int) (float64, error) {
	low, high := rungSteps(rung), rungSteps(finer)
	for _, steps := range []int{low, high} {
		if r, err := l.At(ctx, steps); err != nil || !r.Finite() {
			return math.Inf(1), err
		}
	}
	a, b := l.trials[low], l.trials[high]
	ratio := func(distance, allowed float64) float64 {
		if distance == 0 {
			return 0
		}
		return distance / allowed
	}
	distance, size := b.Compare(a.Result, term.All)
	whole := ratio(distance, l.accuracy*size)
	each := ratio(b.LargestMove(a.Result), l.EachTerm)

	na, nb := cmplxs.Norm(a.psi, 2), cmplxs.Norm(b.psi, 2)
	apart := math.Sqrt(max(0, na*na+nb*nb-2*cmplx.Abs(cmplxs.Dot(a.psi, b.psi)))) // ignoring a common phase
	return max(whole, each, apart/max(0.05, math.Sqrt(l.accuracy))), nil
}

// Choose returns the field's result at the fewest steps that meet the accuracy.
func (l *Ladder) Choose(ctx context.Context) (term.Result, error) { return l.Raise(ctx, 0) }

// Raise is Choose, but never takes fewer steps than given.
func (l *Ladder) Raise(ctx context.Context, steps int) (term.Result, error) {
	floor, err := l.floor()
	if err != nil {
		return term.Result{}, err
	}
	defer l.ahead.keepOnly()
	floor = max(floor, rungOf(steps))
	return l.climb(ctx, floor, floor, margin)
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
	l.expect(ctx, rung, rung+reference, rung+2*reference)
	excess, err := l.excess(ctx, rung, rung+reference)
	if err != nil || excess <= margin && (excess > margin/8 || rung == floor) {
		return rungSteps(rung), err
	}
	r, err := l.climb(ctx, floor, rung, 0.7*margin)
	return r.Steps, err
}

// climb goes up in strides to a rung that is good enough, and then down as far as they stay so.
func (l *Ladder) climb(ctx context.Context, floor, rung int, goal float64) (term.Result, error) {
	for previous := math.Inf(1); ; rung += reference {
		if rungSteps(rung) > MaxSteps {
			return term.Result{}, l.j.tooManySteps(fmt.Sprintf("J does not settle to an accuracy of %g as the step shrinks", l.accuracy))
		}
		l.expect(ctx, rung, rung+reference, rung+2*reference)
		excess, err := l.excess(ctx, rung, rung+reference)
		if err != nil {
			return term.Result{}, err
		}
		if excess <= goal {
			break
		}
		if excess*l.accuracy < 1e-10 && excess > previous {
			return term.Result{}, l.j.roundOff(l.accuracy, previous*l.accuracy/goal)
		}
		floor, previous = rung+1, excess
	}
	for finer := rung + reference; rung > floor; rung-- {
		l.expect(ctx, rung-1, max(floor, rung-2))
		excess, err := l.excess(ctx, rung-1, finer)
		if err != nil {
			return term.Result{}, err
		}
		if excess > goal {
			break
		}
	}
	return l.At(ctx, rungSteps(rung))
}

// floor returns the lowest rung worth trying: one that samples every band, and folds no
// beat of a signal into one. Two rungs that both did could agree by chance. It refuses at
// once what is too fast for any rung.
func (l *Ladder) floor() (int, error) {
	var phase float64
	for _, c := range l.j.Strongest() {
		controls := c.Controls
		controls.Complete(c.T, c.Psi0, c.Settings.Seed)
		phase = max(phase, controls.Turn(l.u))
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
	ladder, steps := f.Ladder(u, accuracy), f.Settings.Steps
	if steps == 0 {
		return ladder.Choose(ctx)
	}
	r, err := ladder.At(ctx, steps)
	if err == nil && !r.Finite() {
		err = f.Overflow(steps)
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
