package propagate

import (
	"context"

	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/operator"
)

// A Moving probe is an operator that depends on time.
type Moving struct {
	At func(node int) (operator.Applier, error)
	// Signal and Weights are as in a Pass.
	Signal, Weights []float64
}

// A Driver runs a Stepper from 0 to T and back. It serves one goroutine.
type Driver struct {
	Pass
	Moving []Moving
	// Final is ψ(T) after Forward.
	Final []complex128
	// Parallel lets the driver or its stepper use a second goroutine. It does not change the result.
	Parallel bool

	scheme        Scheme
	steps, budget int
	psi0          []complex128
	workers       [2]worker
	halves        Halves
	call          int          // the steps that a stepper takes at a time
	plan          plan         // or none, if the whole tape is short
	checkpoints   *checkpoints // or nil, if the whole tape is kept
	gradients     int          // taken so far
	unmeasured    Pass         // for a replay
	psi, image    []complex128 // scratch
}

// NewDriver returns a driver of so many fields, which starts from psi0, where the stepper's probes have those
// signals. budget is how many bytes may be spent on the states that the adjoint needs.
func NewDriver(scheme Scheme, fields int, psi0 []complex128, signals []float64, steps, budget int) *Driver {
	n := len(psi0)
	d := &Driver{
		scheme: scheme, steps: steps, budget: budget, psi0: psi0,
		Final: make([]complex128, n), psi: make([]complex128, n), image: make([]complex128, n),
	}
	d.workers[0].Stepper = scheme.Stepper(steps)
	for range fields {
		d.Fields = append(d.Fields, rows(len(d.Stepper().Offsets()), steps))
	}
	d.Signals = rows(len(signals), steps+1)
	for p, first := range signals {
		d.Signals[p][0] = first
	}
	d.layOut()
	return d
}

func rows(count, length int) [][]float64 {
	out := make([][]float64, count)
	for i := range out {
		out[i] = make([]float64, length)
	}
	return out
}

// Stepper returns the scheme in use.
func (d *Driver) Stepper() Stepper { return d.workers[0].Stepper }

// Watch adds a probe that depends on time, before the first Forward, and returns its index in Moving.
func (d *Driver) Watch(at func(node int) (operator.Applier, error)) int {
	d.Moving = append(d.Moving, Moving{At: at, Signal: make([]float64, d.steps+1), Weights: make([]float64, d.steps+1)})
	d.layOut()
	return len(d.Moving) - 1
}

// Forward propagates through Fields, and sets the signals and Final. With record, one
// Backward may follow.
func (d *Driver) Forward(ctx context.Context, record bool) error {
	w := &d.workers[0]
	if record {
		d.prepare()
	}
	if err := d.begin(); err != nil {
		return err
	}
	if !record || d.checkpoints == nil {
		err := d.advance(ctx, w, &d.Pass, 0, d.steps, record)
		w.State(d.Final)
		return err
	}
	clear(d.checkpoints.stretches)
	for k := range d.lastStretch() + 1 {
		d.checkpoints.keep(w, k, d.lastStretch())
		from, to := d.stretch(k)
		if err := d.advance(ctx, w, &d.Pass, from, to, false); err != nil {
			return err
		}
	}
	w.State(d.Final)
	return nil
}

// Walk is Forward without a record. It shows ψ to visit at the nodes 0, stride, 2·stride, … and at T.
func (d *Driver) Walk(ctx context.Context, stride int, visit func(node int, psi []complex128)) error {
	w := &d.workers[0]
	if err := d.begin(); err != nil {
		return err
	}
	visit(0, d.psi0)
	for from := 0; from < d.steps; from += stride {
		to := min(from+stride, d.steps)
		if err := d.advance(ctx, w, &d.Pass, from, to, false); err != nil {
			return err
		}
		w.State(d.Final)
		visit(to, d.Final)
	}
	return nil
}

func (d *Driver) begin() error {
	if s, ok := d.Stepper().(Divided); ok {
		s.Halves().Parallel = d.Parallel
	}
	d.workers[0].SetState(d.psi0)
	return d.measure(0, d.psi0)
}

// advance takes a worker's ψ between two nodes. With the unmeasured pass it may run
// while the other worker retreats.
func (d *Driver) advance(ctx context.Context, w *worker, p *Pass, from, to int, record bool) error {
	measure := p != &d.unmeasured
	for from < to {
		if err := cores.Pause(ctx); err != nil {
			return err
		}
		if measure {
			activity.Of(ctx).At("time step", from+1, d.steps)
		}
		node := min(to, (from/d.call+1)*d.call)
		w.Forward(p, from, node, record)
		if from = node; len(d.Moving) == 0 || !record && !measure {
			continue
		}
		psi := d.psi
		if record {
			psi = w.states[(node-1)%len(w.states)]
		}
		w.State(psi)
		if measure {
			if err := d.measure(node, psi); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Driver) measure(node int, psi []complex128) error {
	for _, m := range d.Moving {
		apply, err := m.At(node)
		if err != nil {
			return err
		}
		m.Signal[node] = operator.Expect(apply, psi, d.image)
	}
	return nil
}
