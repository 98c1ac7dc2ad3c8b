package objective

import (
	"fmt"

	"hgc/lang/ir"
	"hgc/numerics/internal/model"
)

// The limits of one propagation.
const (
	MaxSteps  = model.MaxSteps
	maxMemory = 8 << 30
	// maxWork bounds the complex multiplications of the general propagator: about a quarter of an hour.
	maxWork = 1e12
)

// seriesBytes estimates the memory of all that is as long as the steps: the fields
// and their slopes at each stage, the signals and their weights, and the transforms.
func (p *Plan) seriesBytes(steps int) int {
	const stages = 8
	return 8 * steps * (len(p.system.Dipoles)*(2*stages+12) + (len(p.system.Probes)+len(p.Problem.Tracks))*12 + 1)
}

// tableBytes estimates the memory of a stepper's phases, twiddles and scratch.
func (p *Plan) tableBytes() int { return 40 * 16 * p.Problem.Dim }

// Bytes estimates the memory of an objective that gives gradients.
func (o *Objective) Bytes() int {
	return o.plan.seriesBytes(o.Steps) + o.Driver.StateBytes() + o.plan.tableBytes()
}

// Bytes is a generous estimate for an objective whose steps are not yet known.
func (p *Plan) Bytes() int {
	bins := 0
	for _, f := range p.Problem.Fields {
		bins = max(bins, len(f.Filter))
	}
	steps := max(p.Problem.Settings.Steps, min(100*bins, MaxSteps))
	return p.seriesBytes(steps) + min(p.budget, 8*16*p.Problem.Dim*steps) + p.tableBytes()
}

func (p *Plan) affordable(steps, stateBytes int) error {
	// A result at the limit is still checked with half the step.
	if steps > 2*MaxSteps {
		return p.tooManySteps(fmt.Sprintf("this problem needs %d time steps", steps))
	}
	if p.work > maxWork {
		return ir.Diagnostic{
			Pos: p.Problem.TPos,
			Message: fmt.Sprintf("this problem needs the general propagator, whose work grows as T times the range of H0: "+
				"one propagation would take %.1g multiplications, and the limit is %.0g", p.work, maxWork),
			Remedy: "cap a steep potential, as in min(V(X), 100); use fewer points, or shorten T",
		}
	}
	if bytes := p.seriesBytes(steps) + stateBytes; bytes > maxMemory {
		return ir.Diagnostic{
			Pos: p.Problem.TPos,
			Message: fmt.Sprintf("%d time steps of a state of size %d need about %.0f GB of memory, and the limit is %d GB",
				steps, p.Problem.Dim, float64(bytes)/(1<<30), maxMemory>>30),
			Remedy: "shorten T, use fewer points, or loosen solve.accuracy",
		}
	}
	return nil
}

func (p *Plan) tooManySteps(cause string) error {
	return ir.Diagnostic{
		Pos:     p.Problem.TPos,
		Message: fmt.Sprintf("%s, and the limit is %d time steps", cause, MaxSteps),
		Remedy:  "check the units of T, H0 and the field; shorten T, or loosen solve.accuracy",
	}
}

func (p *Plan) roundOff(asked, reached float64) error {
	return ir.Diagnostic{
		Pos:     p.Problem.SolvePos,
		Message: fmt.Sprintf("round-off keeps J from an accuracy of %g", asked),
		Remedy:  fmt.Sprintf("set solve.accuracy to %.0e or more", 2*reached),
	}
}
