package propagate

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/cores"
)

// A worker is a stepper with its tape.
type worker struct {
	Stepper
	states [][]complex128 // ψ after each step of the tape, for the probes that depend on time
}

// stepBytes is the memory that a step takes on a worker's tape.
func (d *Driver) stepBytes() int {
	if len(d.Moving) > 0 {
		return d.Stepper().TapeBytes() + 16*len(d.psi0)
	}
	return d.Stepper().TapeBytes()
}

// layOut sets the plan, and the steps that are taken before the context is checked again.
func (d *Driver) layOut() {
	// A call is short, but long enough for its start to cost nothing.
	d.call = max(ceil(1<<15, max(32, len(d.psi0))), min(32, 1<<23/len(d.psi0)))
	if len(d.Moving) > 0 {
		d.call = 1
	}
	if d.stepBytes()*d.steps > min(d.budget, cachedTape) {
		d.plan = newPlan(d.Stepper(), d.steps, d.stepBytes(), d.budget)
		d.call = d.plan.align(d.steps, d.call)
	}
}

// replaysAside reports whether a second core would replay one stretch while the first carries χ through another.
func (d *Driver) replaysAside() bool {
	_, divided := d.Stepper().(Divided)
	return d.plan.levels > 0 && !d.plan.reverses && !divided
}

func (d *Driver) tapeFits() bool { return d.stepBytes()*d.steps <= d.budget }

// StateBytes is the memory that a recorded Forward and its Backward spend on states and tables, on any number of cores.
func (d *Driver) StateBytes() int {
	bytes := d.plan.bytes
	if d.tapeFits() {
		bytes = d.stepBytes() * d.steps
	}
	if s, ok := d.Stepper().(Sized); ok {
		bytes += s.OwnBytes()
	}
	return bytes
}

// prepare allocates what only a gradient needs.
func (d *Driver) prepare() {
	// A replay gives the same numbers as a whole tape, so the quicker is taken.
	const leastGradients = 3 // which make up for the first touch of a long tape's memory
	replays := d.plan.levels > 0 && !d.plan.reverses
	whole := d.tapeFits() && (!replays || d.gradients >= leastGradients) && (!d.Parallel || !d.replaysAside())
	if d.Weights == nil {
		for _, f := range d.Fields {
			d.Slopes = append(d.Slopes, rows(len(f), d.steps))
		}
		d.Weights = rows(len(d.Signals), d.steps+1)
	} else if whole == (d.checkpoints == nil) {
		return
	}
	if d.checkpoints, d.workers[1] = nil, (worker{}); !whole {
		d.checkpoints = newCheckpoints(d.plan)
	}
	d.reserve(&d.workers[0])
}

func (d *Driver) reserve(w *worker) {
	steps := d.steps
	if d.checkpoints != nil {
		if steps = d.plan.stretch; d.plan.reverses {
			steps = 0
		}
	}
	w.Reserve(steps)
	w.states = nil
	for i := 0; i < steps && len(d.Moving) > 0; i++ {
		w.states = append(w.states, make([]complex128, len(d.psi0)))
	}
}

// stretch returns the nodes at the ends of the k-th.
func (d *Driver) stretch(k int) (from, to int) {
	return k * d.plan.stretch, min((k+1)*d.plan.stretch, d.steps)
}

func (d *Driver) lastStretch() int { return (d.steps - 1) / d.plan.stretch }

// Backward sets Slopes from the weights and from seed, which is ∂J/∂ψ*(T) apart from
// the signals. It must follow a recorded Forward.
func (d *Driver) Backward(ctx context.Context, seed []complex128) error {
	w := &d.workers[0]
	if d.gradients++; d.checkpoints == nil {
		return d.retreat(ctx, w, 0, d.steps, seed)
	}
	if d.Parallel && d.replaysAside() {
		return d.backwardOnTwoCores(ctx, seed)
	}
	for k := d.lastStretch(); k >= 0; k-- {
		from, to := d.stretch(k)
		if !d.plan.reverses {
			if err := d.replay(ctx, w, k); err != nil {
				return err
			}
		} else if to < d.steps {
			d.checkpoints.restore(w, k+1)
		}
		if err := d.retreat(ctx, w, from, to, seed); err != nil {
			return err
		}
	}
	return nil
}

// backwardOnTwoCores lets one core carry χ through its stretch while the other replays the
// next. Then they change roles, so that each tape stays in the cache of its own core.
func (d *Driver) backwardOnTwoCores(ctx context.Context, seed []complex128) error {
	if w := &d.workers[1]; w.Stepper == nil {
		w.Stepper = d.scheme.Stepper(d.steps)
		d.reserve(w)
	}
	var errs [2]error
	k := d.lastStretch() + 1
	turn := func(half int) {
		switch w := &d.workers[half]; {
		case half != k%2 && k > 0:
			errs[half] = d.replay(ctx, w, k-1)
		case half == k%2 && k <= d.lastStretch():
			from, to := d.stretch(k)
			errs[half] = d.retreat(ctx, w, from, to, seed)
		}
	}
	for d.halves.Parallel = true; k >= 0 && errs == [2]error{}; k-- {
		_, chi := d.workers[k%2].Vectors()
		_, handed := d.workers[1-k%2].Vectors()
		copy(chi, handed)
		d.halves.Run(turn)
	}
	return cmp.Or(errs[0], errs[1])
}

// replay puts stretch k on a worker's tape.
func (d *Driver) replay(ctx context.Context, w *worker, k int) error {
	at := d.checkpoints.restore(w, k)
	if at == 0 {
		w.SetState(d.psi0)
	}
	d.unmeasured.Fields = d.Fields
	for ; at <= k; at++ {
		from, to := d.stretch(at)
		if err := d.advance(ctx, w, &d.unmeasured, from, to, at == k); err != nil {
			return err
		}
		d.checkpoints.keep(w, at+1, k)
	}
	return nil
}

// retreat takes a worker's χ down between two nodes. At T it starts from the seed.
func (d *Driver) retreat(ctx context.Context, w *worker, from, to int, seed []complex128) error {
	if to == d.steps {
		_, chi := w.Vectors()
		clear(chi)
		w.AddCostate(seed)
	}
	for to > from {
		if err := cores.Pause(ctx); err != nil {
			return err
		}
		activity.Of(ctx).At("gradient, time step", d.steps-to+1, d.steps)
		for _, m := range d.Moving {
			apply, err := m.At(to)
			if err != nil {
				return err
			}
			psi := d.psi
			if w.states != nil {
				psi = w.states[(to-1)%len(w.states)]
			} else {
				w.State(psi)
			}
			apply(d.image, psi)
			cmplxs.ScaleReal(m.Weights[to], d.image)
			w.AddCostate(d.image)
		}
		node := max(from, (to-1)/d.call*d.call)
		w.Backward(&d.Pass, node, to)
		to = node
	}
	return nil
}
