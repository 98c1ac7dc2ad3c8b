package numerics

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
)

// Inspect says what can be said of a problem before it is solved, with a field as its guess.
func (p *Problem) Inspect(ctx context.Context, field Field) (*Inspection, error) {
	m := p.model
	in := &Inspection{T: m.T, Dimension: m.Dim, Grid: p.Describe().Grid, Spacing: pulse.Omega(1, m.T), Levels: []float64{}, Warnings: []string{}}
	spectrum, err := p.levels()
	if err != nil {
		in.Warnings = append(in.Warnings, "the levels could not be found: "+err.Error())
	}
	in.Levels = append(in.Levels, spectrum.energies[:min(len(spectrum.energies), listedLevels)]...)
	p.inspectBands(in, spectrum)
	if m.Grid != nil {
		in.Warnings = append(in.Warnings, p.gridDoubts(spectrum.states)...)
	}
	return in, p.inspectCost(ctx, in, field)
}

// gridDoubts looks at whether the grid holds the ground state and the first state.
func (p *Problem) gridDoubts(states [][]complex128) (doubts []string) {
	m := p.model
	examine := func(name string, psi []complex128) {
		if share := edgeShare(psi, 0); share > touching {
			doubts = append(doubts, fmt.Sprintf("%s touches the edge of the box, where its density is %.1g of its peak; "+
				"widen the grid, unless X is meant to be periodic", name, share))
		}
		momenta := slices.Clone(psi)
		fft.New(len(psi)).Forward(momenta)
		if share := edgeShare(momenta, (len(psi)+1)/2); share > touching {
			doubts = append(doubts, fmt.Sprintf("%s reaches the grid's highest momentum, where its density is %.1g of its peak; use more points", name, share))
		}
	}
	if len(states) > 0 {
		examine("the ground state", states[0])
	}
	if len(states) == 0 || cmplx.Abs(cmplxs.Dot(states[0], m.Psi0)) < 1-1e-9 {
		examine("psi0", m.Psi0)
	}
	var rate float64
	for j, w := range m.Absorber {
		rate -= 2 * imag(w) * squared(m.Psi0[j])
	}
	if loss := -math.Expm1(-rate * m.T); loss > 1e-3 {
		doubts = append(doubts, fmt.Sprintf("psi0 reaches into the absorber, which would take about %.3g%% of it without any field; widen the grid", 100*loss))
	}
	return doubts
}

// touching is the density, relative to its peak, above which a state counts as reaching an edge.
const touching = 1e-6

// edgeShare returns the density on either side of the seam before index j, relative to its peak.
func edgeShare(psi []complex128, j int) float64 {
	n := len(psi)
	return max(squared(psi[j%n]), squared(psi[(j+n-1)%n])) / squared(cmplxs.MaxAbs(psi))
}

// inspectCost chooses the steps, and times an evaluation.
func (p *Problem) inspectCost(ctx context.Context, in *Inspection, field Field) error {
	space, settings := p.space(), p.model.Settings
	y, _ := space.Admit(field)
	e := space.Field(y)
	r, err := p.measure(ctx, e, settings.Accuracy)
	if err != nil {
		return err
	}
	o, err := p.plan.New(r.Steps)
	if err != nil {
		return err
	}
	// The first evaluation also pays for its memory, so a short one is timed again.
	const patience, tries = 200 * time.Millisecond, 3
	in.EvaluationSeconds = math.Inf(1)
	for begun, n := time.Now(), 0; n < tries && time.Since(begun) < patience; n++ {
		start := time.Now()
		if _, err := o.Score(ctx, e, true); err != nil {
			return err
		}
		if _, err := o.Gradient(ctx); err != nil {
			return err
		}
		in.EvaluationSeconds = min(in.EvaluationSeconds, time.Since(start).Seconds())
	}
	const evaluationsPerIteration, program = 1.3, 30 << 20
	in.Propagator, in.Steps, in.MemoryBytes = o.Driver.Stepper().Name(), r.Steps, int64(o.Bytes())+program
	in.RunSeconds = min(60*settings.Minutes,
		in.EvaluationSeconds*float64(settings.Starts)*(1+evaluationsPerIteration*float64(settings.Iterations)))
	return nil
}
