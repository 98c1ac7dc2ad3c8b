package objective

import (
	"fmt"

	"hgc/lang/ir"
	"hgc/numerics/internal/model"
)

// The limits of one propagation.
const (
	MaxSteps  = model.MaxSteps
	maxMemory = model.MaxMemory
	// maxWork bounds the complex multiplications of the general propagator: about a quarter of an hour.
	maxWork = 1e12
)

// Bytes is a generous estimate of the memory of an objective whose steps are not yet known.
func (f *Functional) Bytes() int {
	return f.dynamics.Bytes(max(f.Settings.Steps, min(100*f.Controls.Bins(0), MaxSteps)))
}

func (f *Functional) affordable(steps, bytes int) error {
	// A result at the limit is still checked with half the step.
	if steps > 2*MaxSteps {
		return f.tooManySteps(fmt.Sprintf("this problem needs %d time steps", steps))
	}
	if work := f.dynamics.Work(); work > maxWork {
		return ir.Diagnostic{
			Pos: f.TPos,
			Message: fmt.Sprintf("this problem needs the general propagator, whose work grows as T times the range of H0: "+
				"one propagation would take %.1g multiplications, and the limit is %.0g", work, maxWork),
			Remedy: "cap a steep potential, as in min(V(X), 100); use fewer points, or shorten T",
		}
	}
	if bytes > maxMemory {
		return ir.Diagnostic{
			Pos: f.TPos,
			Message: fmt.Sprintf("%d time steps of a state of size %d need about %.0f GB of memory, and the limit is %d GB",
				steps, f.Dim, float64(bytes)/(1<<30), maxMemory>>30),
			Remedy: "shorten T, use fewer points, or loosen solve.accuracy",
		}
	}
	return nil
}

func (f *Functional) tooManySteps(cause string) error {
	return ir.Diagnostic{
		Pos:     f.TPos,
		Message: fmt.Sprintf("%s, and the limit is %d time steps", cause, MaxSteps),
		Remedy:  "check the units of T, H0 and the field; shorten T, or loosen solve.accuracy",
	}
}

func (f *Functional) roundOff(asked, reached float64) error {
	return ir.Diagnostic{
		Pos:     f.SolvePos,
		Message: fmt.Sprintf("round-off keeps J from an accuracy of %g", asked),
		Remedy:  fmt.Sprintf("set solve.accuracy to %.0e or more", 2*reached),
	}
}

// Overflow is the error for a J that is not finite.
func (f *Functional) Overflow(steps int) error {
	remedy := "check the sizes of the field, the filters and the operators"
	if f.Settings.Steps > 0 {
		remedy = "raise solve.steps, or leave it out to have the step chosen"
	}
	return ir.Diagnostic{Pos: f.SolvePos, Message: fmt.Sprintf("J or its gradient overflows with %d time steps", steps), Remedy: remedy}
}
