package control

// The gradient treats a jump as flat. That is right if a knob moves a window whose
// content is 0 at its edge, as the duration in sin2(t, duration) does. It is wrong if the
// field itself jumps there, and such a formula is refused.

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/eval/formula"
)

const (
	// slightJump is the share of a function's peak under which a jump does no harm.
	slightJump = 1e-4
	smoothEdge = "write a smooth edge such as (1 + tanh((x - edge)/width))/2, or use sin2, flat_top or gauss; hgc sweep can scan a sharp one"
)

// checkJumps refuses a family that jumps where a knob decides, at some values of the knobs or
// between them. span returns the range of the variable that matters at some values.
func (r *Reader) checkJumps(f *formula.Family, what, variable string, trials [][]float64, span func([]float64) (lo, hi float64)) {
	switches := slices.DeleteFunc(f.Switches(), func(s formula.Switch) bool { return r.knobInside(f, s) == nil })
	refuse := func(s formula.Switch, where string) {
		r.Fail(s.Pos, smoothEdge, "knob %s stands inside %s, and %s jumps %s, so the search would have no slope to follow", r.knobInside(f, s).Name, s.Name, what, where)
	}
	for n, values := range trials {
		lo, hi := span(values)
		if len(switches) == 0 || !(hi > lo) {
			continue
		}
		m := f.At(values)
		o := m.Outline(lo, hi)
		least, near := slightJump*largest(o.Y), 1e-10*max(hi-lo, hi)
		for _, x := range o.Jumps {
			y := valuesOf(m, x-near, x+near)
			if i := firstChange(m.Positions(switches, x-near), m.Positions(switches, x+near)); i >= 0 && cmplx.Abs(y[1]-y[0]) > least {
				refuse(switches[i], fmt.Sprintf("at %s = %.6g", variable, x))
				return
			}
		}
		still := slices.DeleteFunc(slices.Clone(switches), func(s formula.Switch) bool { return s.Moves })
		if i, before, after := flip(f, still, trials[(n+1)%len(trials)], values); i >= 0 {
			step := valuesOf(before, o.X...)
			if cmplxs.Sub(step, valuesOf(after, o.X...)); largest(step) > least {
				refuse(still[i], "as it turns")
				return
			}
		}
	}
}

// knobInside returns a knob that can turn a switch, or nil.
func (r *Reader) knobInside(f *formula.Family, s formula.Switch) *Knob {
	for _, k := range r.knobs.List {
		if !slices.Equal(k.Low, k.High) && f.Turns(s, k.Knob) {
			return k
		}
	}
	return nil
}

// flip finds a switch that differs between two values of the knobs, and the function just
// before and after it changes. The index is −1 if there is none.
func flip(f *formula.Family, switches []formula.Switch, a, b []float64) (i int, before, after *formula.Member) {
	before, after = f.At(a), f.At(b)
	first := before.Positions(switches, 0)
	if firstChange(first, after.Positions(switches, 0)) < 0 {
		return -1, nil, nil
	}
	for range 40 {
		middle := floats.AddTo(make([]float64, len(a)), a, b)
		floats.Scale(0.5, middle)
		if m := f.At(middle); firstChange(first, m.Positions(switches, 0)) < 0 {
			a, before = middle, m
		} else {
			b, after = middle, m
		}
	}
	return firstChange(first, after.Positions(switches, 0)), before, after
}

func firstChange(a, b []complex128) int {
	for i := range a {
		if a[i] != b[i] {
			return i
		}
	}
	return -1
}

func valuesOf(m *formula.Member, x ...float64) []complex128 {
	in, out := make([]complex128, len(x)), make([]complex128, len(x))
	for i, v := range x {
		in[i] = complex(v, 0)
	}
	m.Eval(out, in)
	return out
}

// largest returns the greatest finite magnitude.
func largest(values []complex128) (top float64) {
	for _, z := range values {
		if size := cmplx.Abs(z); size > top && size <= math.MaxFloat64 {
			top = size
		}
	}
	return top
}
