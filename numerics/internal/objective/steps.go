package objective

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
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
	// reference is how many rungs higher the yardstick stands: about 1.6 times the
	// steps, which a scheme of fourth order makes six times as accurate.
	reference = 4
	// margin allows for the yardstick's own error.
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
	Result
	psi []complex128
}

// A Gauge measures the error of one field's J at any number of steps.
type Gauge struct {
	plan     *Plan
	e        [][]float64
	accuracy float64
	trials   map[int]trial
}

// Gauge returns a gauge for a field, and an accuracy relative to the sizes of J's terms.
func (p *Plan) Gauge(e [][]float64, accuracy float64) *Gauge {
	return &Gauge{plan: p, e: e, accuracy: accuracy, trials: map[int]trial{}}
}

// Know tells the gauge a result and its final state, to save it a propagation.
func (g *Gauge) Know(r Result, psi []complex128) { g.trials[r.Steps] = trial{r, slices.Clone(psi)} }

// At returns the field's result with that many steps.
func (g *Gauge) At(ctx context.Context, steps int) (Result, error) {
	if t, ok := g.trials[steps]; ok {
		return t.Result, nil
	}
	o, err := g.plan.New(steps)
	if err != nil {
		return Result{}, err
	}
	r, err := o.Score(ctx, g.e, false)
	if err == nil {
		g.Know(r, o.Driver.Final)
	}
	return r, err
}

// excess returns the error at one rung, judged by a higher one, over what is allowed.
//
// J must meet the accuracy. A weak field's J is nearly all penalty, which has no error,
// so the rewards must also be roughly right by themselves, and so must the last state:
// else two wrong propagations that both emit next to nothing would agree.
func (g *Gauge) excess(ctx context.Context, rung, yardstick int) (float64, error) {
	low, high := rungSteps(rung), rungSteps(yardstick)
	for _, steps := range []int{low, high} {
		if r, err := g.At(ctx, steps); err != nil || !r.Finite() {
			return math.Inf(1), err
		}
	}
	a, b := g.trials[low], g.trials[high]
	ratio := func(distance, allowed float64) float64 {
		if distance == 0 {
			return 0
		}
		return distance / allowed
	}
	distance, size := b.Compare(a.Result, Max, Penal, Forb, Bound, Final, Track)
	whole := ratio(distance, g.accuracy*size)
	distance, size = b.Compare(a.Result, Rewards...)
	rewards := ratio(distance, 100*g.accuracy*size)

	na, nb := cmplxs.Norm(a.psi, 2), cmplxs.Norm(b.psi, 2)
	apart := math.Sqrt(max(0, na*na+nb*nb-2*cmplx.Abs(cmplxs.Dot(a.psi, b.psi)))) // but for a phase
	return max(whole, rewards, apart/max(0.05, math.Sqrt(g.accuracy))), nil
}

// Choose returns the field's result at the fewest steps that meet the accuracy. The
// search begins at hint steps, which may be 0.
func (g *Gauge) Choose(ctx context.Context, hint int) (Result, error) {
	floor, err := g.floor()
	if err != nil {
		return Result{}, err
	}
	return g.climb(ctx, floor, max(floor, rungOf(hint)), margin)
}

// Raise is Choose, but never takes fewer steps than given.
func (g *Gauge) Raise(ctx context.Context, steps int) (Result, error) {
	floor, err := g.floor()
	if err != nil {
		return Result{}, err
	}
	floor = max(floor, rungOf(steps))
	return g.climb(ctx, floor, floor, margin)
}

// Review returns the steps to go on with, given the present ones. It leaves them alone
// if they are right, and otherwise leaves room for the field to change.
func (g *Gauge) Review(ctx context.Context, steps int) (int, error) {
	floor, err := g.floor()
	if err != nil {
		return 0, err
	}
	rung := max(floor, rungOf(steps))
	excess, err := g.excess(ctx, rung, rung+reference)
	if err != nil || excess <= margin && (excess > margin/8 || rung == floor) {
		return rungSteps(rung), err
	}
	r, err := g.climb(ctx, floor, rung, 0.7*margin)
	return r.Steps, err
}

// climb goes up in strides to a rung that is good enough, and then down as far as they stay so.
func (g *Gauge) climb(ctx context.Context, floor, rung int, goal float64) (Result, error) {
	for previous := math.Inf(1); ; rung += reference {
		if rungSteps(rung) > MaxSteps {
			return Result{}, g.plan.tooManySteps(fmt.Sprintf("J does not settle to an accuracy of %g as the step shrinks", g.accuracy))
		}
		excess, err := g.excess(ctx, rung, rung+reference)
		if err != nil {
			return Result{}, err
		}
		if excess <= goal {
			break
		}
		if excess*g.accuracy < 1e-10 && excess > previous {
			return Result{}, g.plan.roundOff(g.accuracy, previous*g.accuracy/goal)
		}
		floor, previous = rung+1, excess
	}
	for yardstick := rung + reference; rung > floor; rung-- {
		excess, err := g.excess(ctx, rung-1, yardstick)
		if err != nil {
			return Result{}, err
		}
		if excess > goal {
			break
		}
	}
	return g.At(ctx, rungSteps(rung))
}

// floor returns the lowest rung worth trying: one that samples every band without
// aliasing. It refuses at once a field that turns the state too fast for any rung.
func (g *Gauge) floor() (int, error) {
	p, bins := g.plan.Problem, 0
	for c, f := range p.Fields {
		bins = max(bins, strongBins(f.Filter))
		// The phase that the field alone puts across the state, with its mean strength.
		phase := math.Sqrt(pulse.Energy(g.e[c], p.T)*p.T) * Spread(f.Operator, p.Psi0)
		if !(phase < math.Pi*MaxSteps) {
			return 0, g.plan.tooManySteps(fmt.Sprintf("the field is so strong that it turns the state by %.3g radians", phase))
		}
	}
	for _, b := range p.Emissions {
		bins = max(bins, strongBins(b.Filter))
	}
	return rungOf(bins + bins/2), nil
}

// strongBins counts the bins up to the last where a filter matters.
func strongBins(filter []float64) int {
	_, high := pulse.Span(filter, 1e6)
	return high + 1
}

// Spread returns the standard deviation of an operator in a state of norm 1.
func Spread(o operator.Operator, psi []complex128) float64 {
	image := operator.Apply(o, psi)
	cmplxs.AddScaled(image, -cmplxs.Dot(psi, image), psi)
	return cmplxs.Norm(image, 2)
}
