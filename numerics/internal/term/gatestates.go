package term

// The states on which a gate acts are given by their numbers, or as states.

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/setting"
)

// readLevels returns the numbers in a list, or nil if there is none. For a list of states it
// returns those too, and their places as the numbers.
func readLevels(r *setting.Reader, def *ir.Def, dim int) (levels []int, states [][]complex128, ok bool) {
	if def == nil {
		return nil, nil, true
	}
	items, err := r.Refined.StateList(def)
	if !r.OK(err) {
		return nil, nil, false
	}
	if items == nil {
		levels, ok = readLevelNumbers(r, def, dim)
		return levels, nil, ok
	}
	for i := range items {
		levels = append(levels, i)
	}
	states, ok = readOrthonormal(r, items)
	return levels, states, ok
}

// readOrthonormal normalizes some states, and refuses them unless they are orthogonal. It takes
// out the overlaps that rounded amplitudes leave, which would let a fidelity pass 1.
func readOrthonormal(r *setting.Reader, items []*ir.Def) (states [][]complex128, ok bool) {
	for j, item := range items {
		psi, ok := setting.Evaluate(r, r.Refined.State, item, fmt.Sprintf("entry %d of levels (counting from 0)", j))
		if !ok {
			return nil, false
		}
		for i, other := range states {
			overlap := cmplxs.Dot(other, psi)
			if cmplx.Abs(overlap) > unitaryWithin {
				r.Fail(item.Pos, "list each state once, and look for a wrong sign; different eigenstates of H0 are always orthogonal",
					"the gate's states are not orthogonal: entries %d and %d of levels (counting from 0) overlap by %.4g, and not 0", i, j, cmplx.Abs(overlap))
				return nil, false
			}
			cmplxs.AddScaled(psi, -overlap, other)
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(psi, 2), psi)
		states = append(states, psi)
	}
	return states, true
}

// firstLevels returns 0, 1, … n − 1. In a product of ladders those are seldom the ones that are meant.
func firstLevels(r *setting.Reader, pos ir.Pos, n int) (levels []int) {
	for i := range n {
		levels = append(levels, i)
	}
	t, _ := r.Written.Truncation() // H0 has been evaluated
	if len(t.Shape) > 1 && n == 1<<len(t.Shape) && slices.Min(t.Shape) >= 2 && slices.Max(t.Shape[1:]) > 2 {
		r.Warn(pos, "list the qubits' states, as in levels = [0, 1, 3, 4] for two ladders of three levels",
			"the gate acts on the first %d basis states, of which some are guard levels", n)
	}
	return levels
}

func readLevelNumbers(r *setting.Reader, def *ir.Def, dim int) (levels []int, ok bool) {
	list, ok := setting.Evaluate(r, r.Written.Reals, def, "levels")
	listed := map[float64]bool{}
	for _, x := range list {
		switch n, whole := eval.Whole(x); {
		case !whole || n < 0 || n >= float64(dim):
			r.Fail(def.Pos, "indices start at 0", "each of levels must be a whole number from 0 to %d, but one is %g", dim-1, x)
			return nil, false
		case listed[n]:
			r.Fail(def.Pos, "list each level once", "levels lists %g twice", n)
			return nil, false
		default:
			levels, listed[n] = append(levels, int(n)), true
		}
	}
	return levels, ok
}
