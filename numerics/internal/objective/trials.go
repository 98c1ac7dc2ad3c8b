package objective

import (
	"slices"
	"sync"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/term"
)

// A trial is a field's result at some number of steps.
type trial struct {
	term.Result
	psi []complex128
	// undefined is the error of a reward that has no value.
	undefined error
}

// recentTrials keeps the trials of the field that was tried last, so that the checks and the
// report repeat no propagation of the choice of the step. It never changes a result.
type recentTrials struct {
	mutex   sync.Mutex
	u       control.Unknowns
	bySteps map[int]trial
}

func (r *recentTrials) get(u control.Unknowns, steps int) (trial, bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	t, ok := r.bySteps[steps]
	return t, ok && slices.EqualFunc(r.u, u, slices.Equal)
}

func (r *recentTrials) put(u control.Unknowns, t trial) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.bySteps == nil || !slices.EqualFunc(r.u, u, slices.Equal) {
		r.u, r.bySteps = nil, map[int]trial{}
		for _, row := range u {
			r.u = append(r.u, slices.Clone(row))
		}
	}
	r.bySteps[t.Steps] = t
}
