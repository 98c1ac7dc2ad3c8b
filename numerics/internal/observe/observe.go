// Package observe follows a field's propagation in detail, and returns the datasets of the
// tables and the plots.
//
// A new dataset is one file, and one line in recorders or in analyses.
package observe

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/dataset"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// A recorder looks at the states while they are propagated.
type recorder interface {
	// add is given the state of every path at each of the propagation's times, which row indexes.
	add(row int, s dynamics.State)
	// finish adds the recorder's datasets to the propagation.
	finish() error
}

// recorders lists what makes the recorders of a detailed observation. Each returns nil for a
// problem to which it does not apply. Columns stand in a table in this order.
var recorders = []func(*propagation) recorder{recordDynamics, recordGate, recordViews, recordState}

// analyses lists what adds datasets or warnings once the signals are known.
var analyses = []func(*propagation) error{addSpectra, addSignals, addBursts, warnOfCuts, addPeaks, addHarmonics, addSpectrogram, addGas}

// A propagation is that of one field, with what has been found of it so far.
type propagation struct {
	*model.Problem
	ctx    context.Context
	out    *Observation
	u      control.Unknowns
	detail bool
	// steps is at least scoredSteps, those of the field's score.
	steps, scoredSteps int
	bins               int       // of the spectra
	times              []float64 // at which the recorders see the states

	// shots holds the weight of each set of members whose signals are averaged.
	shots []float64
	// signals holds, for each shot in turn, those of all the terms' probes.
	signals []dynamics.Signal
}

// The bounds on the times at which the state is looked at.
const fewestRows, mostRows = 600, 2500

// Observe propagates a field with at least so many steps. Without detail it gives only
// the datasets of the field, and those that need no more than the signals.
func Observe(ctx context.Context, m *model.Problem, u control.Unknowns, steps int, detail bool) (*Observation, error) {
	p := &propagation{Problem: m, ctx: ctx, out: &Observation{Datasets: FieldDatasets(m, u)}, u: u, detail: detail, steps: steps, scoredSteps: steps}
	for _, e := range term.Emissions(m.Terms) {
		p.bins = max(p.bins, 3*len(e.Filter), m.Controls.At(u).Bins(0))
	}
	if steps < 2*p.bins { // the whole spectrum must be sampled well
		p.steps = max(steps, fft.Smooth(min(2*p.bins, objective.MaxSteps)))
	}
	if detail {
		p.steps = max(p.steps, fewestRows)
	}
	if err := p.propagate(); err != nil {
		return nil, err
	}
	for _, analyse := range analyses {
		if err := analyse(p); err != nil {
			return nil, err
		}
	}
	p.out.fillDeprecated(pulse.Times(p.steps, p.T))
	return p.out, nil
}

// propagate finds the signals, and with detail runs the recorders.
func (p *propagation) propagate() error {
	j := objective.WatchingEach(p.Problem, func(member *model.Problem) (probes []dynamics.Probe) {
		for _, b := range member.Terms {
			probes = append(probes, b.Probes()...)
		}
		return probes
	})
	o, err := j.WithSteps(p.steps)
	if err != nil {
		return err
	}
	o.Load(p.u)
	var running []recorder
	if p.shots = o.Shots(); p.detail {
		stride := strideOf(p.steps, p.mostLooks())
		running = p.startRecorders(stride)
		p.signals, err = o.Walk(p.ctx, stride, func(node int, s dynamics.State) {
			for _, r := range running {
				r.add((node+stride-1)/stride, s)
			}
		})
	} else {
		p.signals, err = o.Forward(p.ctx, false)
	}
	if err != nil {
		return err
	}
	if _, norm := o.Final(); math.IsNaN(norm) || math.IsInf(norm, 0) {
		return j.Overflow(p.steps)
	}
	for _, r := range running {
		if err := r.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (p *propagation) startRecorders(stride int) (running []recorder) {
	for node := 0; node < p.steps+stride; node += stride {
		p.times = append(p.times, p.T*(float64(min(node, p.steps))/float64(p.steps)))
	}
	for _, start := range recorders {
		if r := start(p); r != nil {
			running = append(running, r)
		}
	}
	return running
}

// mostLooks returns the most times at which the state is looked at. One look costs two to four time
// steps. A large state gets one for every 16 steps, unless the half cycles of a field need more.
func (p *propagation) mostLooks() int {
	const large, fewest, stepsPerRow, rowsPerHalfCycle = 1024, 480, 16, 16
	if p.Dim < large {
		return mostRows
	}
	rows := max(fewest, p.steps/stepsPerRow)
	for _, eps := range p.out.Datasets.Get("pulse").Variables {
		rows = max(rows, rowsPerHalfCycle*halfCycles(eps.Values))
	}
	return min(rows, mostRows)
}

// halfCycles counts those that reach a hundredth of a field's peak.
func halfCycles(eps []float64) (n int) {
	least, last := floats.Norm(eps, math.Inf(1))/100, 0.0
	for _, v := range eps {
		if math.Abs(v) > least && v*last <= 0 {
			n, last = n+1, v
		}
	}
	return n
}

// strideOf returns the steps between two rows of the dynamics: a divisor, if one is near.
func strideOf(steps, rows int) int {
	least := (steps + rows - 1) / rows
	for stride := least; stride <= 2*least; stride++ {
		if steps%stride == 0 {
			return stride
		}
	}
	return least
}

// add adds datasets. The variables of one whose name is taken join the earlier one, which has the same axes.
func (p *propagation) add(sets ...dataset.Dataset) {
	for _, d := range sets {
		if i := slices.IndexFunc(p.out.Datasets, func(other dataset.Dataset) bool { return other.Name == d.Name }); i >= 0 {
			p.out.Datasets[i].Variables = append(p.out.Datasets[i].Variables, d.Variables...)
		} else {
			p.out.Datasets = append(p.out.Datasets, d)
		}
	}
}

func (p *propagation) warn(text string) { p.out.Warnings = append(p.out.Warnings, text) }

// signalsOf returns, for each shot, the signals of the i-th term's probes.
func (p *propagation) signalsOf(i int) (byShot [][]dynamics.Signal) {
	first := 0
	for _, b := range p.Terms[:i] {
		first += len(b.Probes())
	}
	for all := range slices.Chunk(p.signals, len(p.signals)/len(p.shots)) {
		byShot = append(byShot, all[first:][:len(p.Terms[i].Probes())])
	}
	return byShot
}

// mean returns the signal of one of a term's probes, averaged over the shots.
func (p *propagation) mean(byShot [][]dynamics.Signal, probe int) []float64 {
	mean := make([]float64, len(byShot[0][probe].Values))
	for shot, weight := range p.shots {
		floats.AddScaled(mean, weight, byShot[shot][probe].Values)
	}
	return mean
}

// An emission is a block with its signals in each shot.
type emission struct {
	term.Emission
	byShot [][]dynamics.Signal
}

func (p *propagation) emissions() (all []emission) {
	for i, b := range p.Terms {
		if e, ok := b.Term.(term.Emission); ok {
			e.Detector = nil // these are the signals of one atom
			all = append(all, emission{e, p.signalsOf(i)})
		}
	}
	return all
}

// Expect returns the mean ⟨O⟩ of an expression at steps + 1 evenly spaced times from 0 to T.
func Expect(ctx context.Context, m *model.Problem, u control.Unknowns, steps int, x ir.Expr) ([]float64, error) {
	probes := map[*model.Problem][]dynamics.Probe{}
	for _, c := range m.Cases() {
		op, err := c.Observable(x)
		if err != nil {
			return nil, err
		}
		probes[c.Problem] = []dynamics.Probe{{Operator: op}}
	}
	o, err := objective.WatchingEach(m, func(member *model.Problem) []dynamics.Probe { return probes[member] }).WithSteps(steps)
	if err != nil {
		return nil, err
	}
	o.Load(u)
	signals, err := o.Forward(ctx, false)
	if err != nil {
		return nil, err
	}
	mean := make([]float64, steps+1)
	for shot, weight := range o.Shots() {
		floats.AddScaled(mean, weight, signals[shot].Values)
	}
	return mean, nil
}

func timeAxis(times []float64) dataset.Axis {
	return dataset.Axis{Name: "t", Unit: dataset.Time, Values: times}
}

func frequencyAxis(omega []float64) dataset.Axis {
	return dataset.Axis{Name: "omega", Unit: dataset.Energy, Values: omega}
}

// countingAxis runs from 0 to n − 1.
func countingAxis(name string, n int) dataset.Axis {
	a := dataset.Axis{Name: name, Values: make([]float64, n)}
	for i := range a.Values {
		a.Values[i] = float64(i)
	}
	return a
}

func complexVariable(name string, unit dataset.Unit, values []complex128) dataset.Variable {
	v := dataset.Variable{Name: name, Unit: unit, Values: make([]float64, len(values)), Imag: make([]float64, len(values))}
	for i, z := range values {
		v.Values[i], v.Imag[i] = real(z), imag(z)
	}
	return v
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
