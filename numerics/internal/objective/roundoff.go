package objective

// Round-off is measured, and not assumed: the field is scored again with the first states
// and T changed in their last digits. That leaves the physics as it is, and changes every
// rounding on the way. A Share's Noise only says where that is worth the propagations.

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/term"
)

const (
	// repeats is how many times the field is scored again.
	repeats = 2
	// stateError is added to each element of a first state, since a computed eigenstate is no more
	// exact. A stepper's rounded tables err the same way in each step, so it is added again for every so many steps.
	stateError, stepsPerError = 1e-14, 400
	// suspect times a quantity's Noise is more than round-off moves it by from one time step to another.
	suspect = 50
)

func repeatsOfError(steps int) float64 { return max(1, float64(steps)/stepsPerError) }

// RoundOff measures that of each block of a result.
func (f *Functional) RoundOff(ctx context.Context, u control.Unknowns, r term.Result) ([]term.RoundOff, error) {
	found := make([]term.RoundOff, len(r.Blocks))
	for n := range repeats {
		perturbed := newFunctional(f.Problem, f.blocks, f.probes, perturbation{n + 1, stateError * repeatsOfError(r.Steps)})
		again, err := perturbed.Ladder(u, 0).At(ctx, r.Steps)
		if err != nil && !errors.Is(err, ErrNoReward) || !again.Finite() {
			return found, err
		}
		for i := range found {
			d := r.Deviation(again, i)
			// A step that is unstable magnifies round-off without limit, and must not be excused by it.
			d.Quantity = min(d.Quantity, suspect*repeatsOfError(r.Steps)*r.Blocks[i].Noise)
			found[i] = term.RoundOff{Quantity: max(found[i].Quantity, d.Quantity), Value: max(found[i].Value, d.Value)}
		}
	}
	return found, nil
}

// A perturbation changes the last digits of a problem. The zero value changes nothing.
type perturbation struct {
	seed int
	size float64 // of what is added to each element of a first state
}

func (p perturbation) apply(members []dynamics.Member) {
	n := p.seed
	if n == 0 {
		return
	}
	random := rand.New(rand.NewPCG(uint64(n), 0))
	for i := range members {
		m := &members[i]
		m.T *= 1 + float64(n)*0x1p-51
		m.Starts = slices.Clone(m.Starts)
		for j, psi := range m.Starts {
			psi = cmplxs.ScaleTo(make([]complex128, len(psi)), cmplx.Rect(1, float64(n)), psi)
			for k := range psi {
				psi[k] += cmplx.Rect(p.size, 2*math.Pi*random.Float64())
			}
			cmplxs.ScaleReal(1/cmplxs.Norm(psi, 2), psi)
			m.Starts[j] = psi
		}
	}
}

// RoundOffIfNear is RoundOff, but gives zeros without a propagation if every quantity is far above any round-off.
func (f *Functional) RoundOffIfNear(ctx context.Context, u control.Unknowns, r term.Result) ([]term.RoundOff, error) {
	for i, b := range f.blocks {
		if s := r.Blocks[i]; b.Term != nil && s.Least(b) < (term.RoundOff{Quantity: repeatsOfError(r.Steps) * s.Noise}).Floor() {
			return f.RoundOff(ctx, u, r)
		}
	}
	return make([]term.RoundOff, len(r.Blocks)), nil
}

// Floored returns the quantities of a result, with Below set for those under their floor.
func (f *Functional) Floored(r term.Result, roundOff []term.RoundOff) []Quantity {
	all := f.Quantities(r)
	for i := range all {
		if floor := roundOff[i].Floor(); f.blocks[i].Scale(all[i].Value) < floor {
			all[i].Below = RoundUp(floor)
		}
	}
	return all
}

// RoundUp returns the next number of one digit.
func RoundUp(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x+math.Pow10(int(math.Floor(math.Log10(x))))/2, 'e', 0, 64), 64)
	return rounded
}
