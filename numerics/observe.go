package numerics

import (
	"context"
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

const (
	// The bounds on the times at which the state is looked at.
	fewestRows = 600
	mostRows   = 2500
	// Populations are given for all the levels of a small system, and else for the lowest.
	smallSystem  = 16
	lowestLevels = 8
)

// Observe propagates a field with at least so many steps. Without detail it leaves out
// Dynamics and the maps.
func (p *Problem) Observe(ctx context.Context, field Field, steps int, detail bool) (*Observation, error) {
	m, e := p.model, control.Crop(p.model, field)
	bins := 0
	var probes []operator.Operator
	for _, b := range m.Emissions {
		bins, probes = max(bins, 3*len(b.Filter)), append(probes, b.Operator)
		for _, f := range m.Fields {
			bins = max(bins, len(f.Filter))
		}
	}
	if steps < 2*bins { // the whole spectrum must be sampled well
		steps = max(steps, fft.Smooth(min(2*bins, objective.MaxSteps)))
	}
	if detail && steps < fewestRows {
		steps = fewestRows
	}
	o, err := objective.Watching(m, probes...).New(steps)
	if err != nil {
		return nil, err
	}
	o.Drive(e)

	out := &Observation{Pulse: p.Pulse(e)}
	if detail {
		err = p.watch(ctx, o, out)
	} else {
		err = o.Driver.Forward(ctx, false)
	}
	if err != nil {
		return nil, err
	}
	if cmplxs.HasNaN(o.Driver.Final) || cmplx.IsInf(cmplxs.Sum(o.Driver.Final)) {
		return nil, p.overflow(steps)
	}

	out.Signal.X = pulse.Times(steps, m.T)
	for k := range bins {
		out.Spectrum.X = append(out.Spectrum.X, pulse.Omega(k, m.T))
	}
	for i, b := range m.Emissions {
		name := blockName("emission", b.Block, i, len(m.Emissions))
		spectrum, _ := pulse.Transform(o.Driver.Signals[i], m.T, bins)
		out.Signal.add(name, o.Driver.Signals[i])
		out.Spectrum.add(name, spectrum)
	}
	if detail && len(m.Emissions) > 0 {
		_, high := strongBins(m.Emissions[0].Filter)
		out.TimeFrequency = spectrogram(out.Spectrum.Y[0], m.T, min(bins-1, max(high+high/2, 16)))
	}
	return out, nil
}

func (s *Series) add(name string, y []float64) { s.Names, s.Y = append(s.Names, name), append(s.Y, y) }

// A column is one quantity of the dynamics.
type column struct {
	name string
	read func(node int, psi []complex128) (float64, error)
}

// watch propagates, and fills in the dynamics and the density.
func (p *Problem) watch(ctx context.Context, o *objective.Objective, out *Observation) error {
	m := p.model
	columns := append(p.observables(o), column{"norm", func(_ int, psi []complex128) (float64, error) { return real(cmplxs.Dot(psi, psi)), nil }})
	levels := m.Dim
	if levels > smallSystem {
		levels = lowestLevels
	}
	_, states, err := m.Levels(levels)
	if err != nil {
		out.Warnings = append(out.Warnings, "the populations are left out: "+err.Error())
	}
	out.Levels = len(states)
	for n, state := range states {
		columns = append(columns, column{fmt.Sprintf("level_%d", n), func(_ int, psi []complex128) (float64, error) {
			return squared(cmplxs.Dot(state, psi)), nil
		}})
	}
	for _, g := range columns {
		out.Dynamics.add(g.name, nil)
	}

	stride := strideOf(o.Steps)
	film := newFilm(m, (o.Steps+stride-1)/stride)
	var failed error
	err = o.Driver.Walk(ctx, stride, func(node int, psi []complex128) {
		out.Dynamics.X = append(out.Dynamics.X, m.T*(float64(node)/float64(o.Steps)))
		for i, g := range columns {
			v, err := g.read(node, psi)
			if err != nil {
				failed = err
			}
			out.Dynamics.Y[i] = append(out.Dynamics.Y[i], v)
		}
		film.expose(float64(node)/float64(o.Steps), psi)
	})
	out.Density = film.develop()
	if err != nil {
		return err
	}
	return failed
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// strideOf returns the steps between two rows of the dynamics: a divisor, if one is near.
func strideOf(steps int) int {
	least := (steps + mostRows - 1) / mostRows
	for stride := least; stride <= 2*least; stride++ {
		if steps%stride == 0 {
			return stride
		}
	}
	return least
}

// observables returns a column for the operator of each block.
func (p *Problem) observables(o *objective.Objective) (columns []column) {
	m := p.model
	name := func(kind string, b model.Block, i, count int) string {
		if b.Label != "" {
			return kind + "_" + b.Label
		}
		return blockName(kind, b, i, count)
	}
	meter := func(name string, op operator.Operator) {
		read := operator.NewMeter(op)
		columns = append(columns, column{name, func(_ int, psi []complex128) (float64, error) { return read(psi), nil }})
	}
	for i, b := range m.Fields {
		meter(name("dipole", b.Block, i, len(m.Fields)), b.Operator)
	}
	for i, signal := range o.Driver.Signals {
		columns = append(columns, column{name("emission", m.Emissions[i].Block, i, len(m.Emissions)), func(node int, _ []complex128) (float64, error) {
			return signal[node], nil
		}})
	}
	for i, b := range m.Forbidden {
		meter(name("forbidden", b.Block, i, len(m.Forbidden)), b.Operator)
	}
	for i, b := range m.Boundaries {
		meter(name("boundary", b.Block, i, len(m.Boundaries)), b.Operator)
	}
	for i, b := range m.Finals {
		meter(name("final", b.Block, i, len(m.Finals)), b.Operator)
	}
	for i, b := range m.Tracks {
		if b.Operator != nil {
			meter(name("track", b.Block, i, len(m.Tracks)), b.Operator)
			continue
		}
		columns = append(columns, column{name("track", b.Block, i, len(m.Tracks)), func(node int, psi []complex128) (float64, error) {
			op, err := b.At(m.T * (float64(node) / float64(o.Steps)))
			if err != nil {
				return 0, err
			}
			return operator.NewMeter(op)(psi), nil
		}})
	}
	return columns
}
