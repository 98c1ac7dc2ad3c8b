package propagate

import (
	"cmp"
	"context"
	"math"
)

// The adjoint needs ψ at every stage, latest first. There are three ways to have it:
//
//   - The stepper runs ψ backwards, and needs no tape.
//   - The whole tape fits the budget, and Forward fills it.
//   - Forward keeps ψ only at checkpoints, and Backward replays the stretch after each
//     onto a short tape. With about √steps checkpoints the memory grows as points × √steps,
//     at the price of one more propagation. A second core takes that price away: while one
//     core carries χ through its stretch, the other replays the next. Then they change roles,
//     so that each tape stays in the cache of its own core.
type memory struct {
	workers [2]worker
	halves  Halves
	// stretch is the steps on a tape: all, unless they are replayed from checkpoints.
	stretch     int
	checkpoints [][]complex128
}

// A worker is a stepper with its tape.
type worker struct {
	Stepper
	states [][]complex128 // ψ after each step of the tape, for the probes that depend on time
}

// cachedTape is about the most bytes that stay in a processor's cache. Two cores replay a longer tape faster than one reads it.
const cachedTape = 16 << 20

// Replay returns the steps of a stretch and the bytes of a replay, from those of a step on the tape and of a state.
func Replay(steps, step, state int) (stretch, bytes int) {
	stretch = int(math.Ceil(math.Sqrt(float64(steps) * float64(state) / float64(2*step))))
	return stretch, 2*stretch*step + (steps/stretch+1)*state
}

// stepBytes is the memory that a step takes on a worker's tape.
func (d *Driver) stepBytes() int {
	step := d.Stepper().TapeBytes()
	if step > 0 && len(d.Moving) > 0 {
		step += 16 * len(d.psi0)
	}
	return step
}

// eitherWay reports whether the cores may decide between a whole tape and a replay.
func (d *Driver) eitherWay() bool {
	s, ok := d.Stepper().(Exact)
	return ok && s.ReplaysExactly() && d.stepBytes()*d.steps > cachedTape
}

// stepsPerCall is how many steps are taken before the context is checked again. Round-off
// depends on where the calls end, so that must be the same for a whole tape as for a replay.
func (d *Driver) stepsPerCall() int {
	if len(d.Moving) > 0 {
		return 1
	}
	steps := int(math.Ceil(32768 / float64(max(32, len(d.psi0)))))
	if d.eitherWay() {
		stretch, _ := Replay(d.steps, d.stepBytes(), 16*len(d.psi0))
		return min(steps, stretch)
	}
	return steps
}

// tapeSize returns the steps on a tape, and the bytes that the states take in all.
func (d *Driver) tapeSize(parallel bool) (stretch, bytes int) {
	step, either := d.stepBytes(), d.eitherWay()
	if step*d.steps <= d.budget && (!parallel || !either) {
		return d.steps, step * d.steps
	}
	if stretch, bytes = Replay(d.steps, step, 16*len(d.psi0)); either {
		stretch -= stretch % d.stepsPerCall()
	}
	return stretch, bytes
}

// StateBytes is the memory that a recorded Forward and its Backward spend on states and tables, on any number of cores.
func (d *Driver) StateBytes() int {
	_, bytes := d.tapeSize(false)
	if s, ok := d.Stepper().(Sized); ok {
		bytes += s.OwnBytes()
	}
	return bytes
}

// prepare allocates what only a gradient needs.
func (d *Driver) prepare() {
	if d.stretch == 0 {
		for _, f := range d.Fields {
			d.Slopes = append(d.Slopes, rows(len(f), d.steps))
		}
		d.Weights = rows(len(d.Signals), d.steps+1)
	}
	stretch, _ := d.tapeSize(d.Parallel)
	if stretch == d.stretch {
		return
	}
	d.stretch, d.checkpoints, d.workers[1] = stretch, nil, worker{}
	if stretch < d.steps {
		d.checkpoints = d.states((d.steps + stretch - 1) / stretch)
	}
	d.reserve(&d.workers[0])
}

func (d *Driver) reserve(w *worker) {
	w.Reserve(d.stretch)
	if len(d.Moving) > 0 && w.TapeBytes() > 0 {
		w.states = d.states(d.stretch)
	}
}

func (d *Driver) states(count int) [][]complex128 {
	out := make([][]complex128, count)
	for i := range out {
		out[i] = make([]complex128, len(d.psi0))
	}
	return out
}

// Backward sets Slopes from the weights and from seed, which is ∂J/∂ψ*(T) apart from
// the signals. It must follow a recorded Forward, and overwrites seed.
func (d *Driver) Backward(ctx context.Context, seed []complex128) error {
	stride := d.stepsPerCall()
	retreat := func(w *worker, from, to int) error {
		w.ClearCostate()
		w.AddCostate(seed)
		whole := to - (to-from)%stride // the calls end where those of Forward did
		err := d.retreat(ctx, w, whole, to)
		if err == nil {
			err = d.retreat(ctx, w, from, whole)
		}
		w.Costate(seed)
		return err
	}
	if d.checkpoints == nil {
		return retreat(&d.workers[0], 0, d.steps)
	}

	divide(d.Stepper(), false) // the second core replays
	end := func(k int) int { return min((k+1)*d.stretch, d.steps) }
	replay := func(w *worker, k int) error {
		w.SetState(d.checkpoints[k])
		return d.advance(ctx, w, k*d.stretch, end(k), true, false)
	}
	var errs [2]error
	k := len(d.checkpoints)
	if !d.Parallel {
		for k--; k >= 0 && errs[0] == nil; k-- {
			if errs[0] = replay(&d.workers[0], k); errs[0] == nil {
				errs[0] = retreat(&d.workers[0], k*d.stretch, end(k))
			}
		}
		return errs[0]
	}

	if w := &d.workers[1]; w.Stepper == nil {
		w.Stepper = d.create()
		d.reserve(w)
	}
	turn := func(half int) {
		switch w := &d.workers[half]; {
		case half != k%2 && k > 0:
			errs[half] = replay(w, k-1)
		case half == k%2 && k < len(d.checkpoints):
			errs[half] = retreat(w, k*d.stretch, end(k))
		}
	}
	for d.halves.Parallel = true; k >= 0 && errs == [2]error{}; k-- {
		d.halves.Run(turn)
	}
	return cmp.Or(errs[0], errs[1])
}
