package inspect

// The time of a command is that of one propagation, times the propagations that its parts
// usually take. One propagation is timed with few steps, so that no estimate takes long.

import (
	"context"
	"errors"
	"math"
	"time"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
)

const (
	// patience bounds the choice of the step, and each timing.
	patience = 2 * time.Second
	// longEnough is the time of a propagation in which what does not grow with the steps hardly counts.
	longEnough = 0.04
	// memoryOfProgram is the bytes that hgc takes without a problem.
	memoryOfProgram = 30 << 20
)

// What the parts of a command cost, in propagations with the chosen step.
const (
	choiceOfStep = 4.5
	coarseCheck  = 0.5 // in a space of the problem's size
	plots        = 1.5
	scan         = 30 // of one ensemble's variable, for each member of the others
	// The report and the tables take about the same time for every problem.
	reportSeconds           = 0.05
	evaluationsPerIteration = 1.3
)

// addCost estimates the steps, the memory and the times. setUp is the time that building the problem took.
func (in *Inspection) addCost(ctx context.Context, j *objective.Functional, field control.Unknowns, setUp time.Duration) (err error) {
	u, settings := j.Controls.Admitted(field), j.Settings
	if in.Steps, err = j.Ladder(u, settings.Accuracy).Estimate(ctx, patience); err != nil {
		return err
	}
	o, err := j.WithSteps(in.Steps)
	if err != nil {
		return err
	}
	in.Propagator, in.MemoryBytes = o.Name(), int64(o.Bytes())+memoryOfProgram
	forward, backward, err := timePropagation(cores.With(ctx, 1), j, u, in.Steps)
	if err != nil {
		return err
	}
	in.EvaluationSeconds = forward + backward

	propagations, builds := plots+1, 1.0
	if settings.Steps == 0 {
		propagations = plots + choiceOfStep
	}
	for _, r := range j.Refinements() {
		size := relativeSize(j.Problem, r.Variation) + relativeSize(j.Problem, r.Baseline)
		propagations, builds = propagations+coarseCheck*size, builds+size
	}
	for _, e := range j.Ensembles {
		propagations += scan / float64(len(e.Values))
	}
	in.EvalSeconds = builds*setUp.Seconds() + propagations*forward + reportSeconds

	evaluations := float64(settings.Evaluations)
	if !j.Controls.Free() {
		evaluations = 0
	} else if settings.Method != model.Global {
		evaluations = min(evaluations, float64(settings.Starts)*(1+evaluationsPerIteration*float64(settings.Iterations)))
	}
	in.RunSeconds = in.EvalSeconds + min(60*settings.Minutes, in.EvaluationSeconds*evaluations)
	return nil
}

// relativeSize returns the work of a variation over that of the problem, and 0 for none.
func relativeSize(m *model.Problem, v *model.Variation) float64 {
	if v == nil {
		return 0
	}
	size := 1.0
	if points, ok := v.Space.(eval.Coordinates); ok {
		size = float64(points.Dim()) / float64(m.Space.(eval.Coordinates).Dim())
	} else if v.Ladders.More > 0 {
		size = float64(v.Ladders.Dim()) / float64(m.Dim)
	}
	if m.Decays {
		size *= size
	}
	if v.Doubled.Name != "" {
		size *= 2
	}
	return size
}

// timePropagation returns the seconds of a propagation with so many steps, and of its adjoint.
func timePropagation(ctx context.Context, j *objective.Functional, u control.Unknowns, steps int) (forward, backward float64, err error) {
	const fewest, growth, usualAdjoint, secondsPerMultiplication = 24, 4, 2, 1e-9
	n := steps
	for n/growth >= fewest && j.LeastWork() == 0 {
		n /= growth
	}
	for ; ; n = min(steps, growth*n) {
		limited, cancel := context.WithTimeout(ctx, patience)
		forward, backward, err = timeEvaluation(limited, j, u, n)
		cancel()
		scale := float64(steps) / float64(n)
		switch {
		case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
			forward = max(scale*forward, secondsPerMultiplication*j.LeastWork())
			return forward, usualAdjoint * forward, nil
		case ctx.Err() != nil || n == steps || err == nil && forward >= longEnough:
			return scale * forward, scale * backward, err
		}
	}
}

// timeEvaluation times J and its gradient. The first evaluation also pays for its memory, so a short one is timed again.
func timeEvaluation(ctx context.Context, j *objective.Functional, u control.Unknowns, steps int) (forward, backward float64, err error) {
	o, err := j.WithSteps(steps)
	if err != nil {
		return 0, 0, err
	}
	forward, backward = math.Inf(1), math.Inf(1)
	for try := 0; try == 0 || try < 2 && forward < 4*longEnough; try++ {
		start := time.Now()
		r, err := o.Score(ctx, u, true)
		if forward = min(forward, time.Since(start).Seconds()); err == nil && !r.Finite() {
			err = j.Overflow(steps)
		}
		if err != nil {
			return forward, 0, err
		}
		start = time.Now()
		_, err = o.Gradient(ctx)
		if backward = min(backward, time.Since(start).Seconds()); err != nil {
			return forward, 0, err
		}
	}
	return forward, backward, nil
}
