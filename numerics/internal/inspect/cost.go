package inspect

// The time of a command is that of one propagation, times the propagations that its parts
// usually take. One propagation is timed with few steps, so that no estimate takes long.

import (
	"context"
	"errors"
	"time"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
)

const (
	// patience bounds the choice of the step, and each timing.
	patience = 2 * time.Second
	// longEnough is the time of a propagation in which what does not grow with the steps hardly
	// counts, and whose steps mostly suffice to keep the wave where it belongs.
	longEnough = 0.1
	// memoryOfProgram is the bytes that hgc takes without a problem.
	memoryOfProgram = 30 << 20
)

// What the parts of a command cost, in propagations with the chosen step.
const (
	choiceOfStep = 4
	timeCheck    = 1.5
	otherCheck   = 2 // in a space of the problem's size
	cheapCheck   = 0.6
	plots        = 2
	scan         = 30 // of one ensemble's variable, for each member of the others
	// The report and the tables take about the same time for every problem.
	reportSeconds           = 0.06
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
	forward, evaluation, err := timePropagation(cores.With(ctx, 1), j, u, in.Steps)
	if err != nil {
		return err
	}
	in.EvaluationSeconds = evaluation

	propagations, builds := 1.0+timeCheck+plots, 1.0
	if settings.Steps == 0 {
		propagations = choiceOfStep + timeCheck + plots
	}
	for _, r := range j.Refinements() {
		size := relativeSize(j.Problem, r.Variation) + relativeSize(j.Problem, r.Baseline)
		if builds += size; r.Cheap {
			propagations += cheapCheck
		} else {
			propagations += otherCheck * size
		}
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

// timePropagation returns the seconds of a propagation with so many steps, and of J with its
// gradient. It scales them from ever more steps, until those take long enough.
func timePropagation(ctx context.Context, j *objective.Functional, u control.Unknowns, steps int) (forward, evaluation float64, err error) {
	const fewest, growth, usualGradient, secondsPerMultiplication = 24, 3, 3, 1e-9
	n := steps
	for n/growth >= fewest && j.LeastWork() == 0 {
		n /= growth
	}
	for ; ; n = min(steps, growth*n) {
		forward, err = timeScore(ctx, j, u, n, false)
		if n == steps || ctx.Err() != nil || forward >= longEnough && (err == nil || forward >= patience.Seconds()) {
			break
		}
	}
	if err == nil {
		evaluation, err = timeScore(ctx, j, u, n, true)
	}
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		forward = max(forward, secondsPerMultiplication*j.LeastWork())
		evaluation, err = usualGradient*forward, nil
	}
	scale := float64(steps) / float64(n)
	return scale * forward, scale * evaluation, err
}

// timeScore times J, for as long as the patience lasts. The first time also pays for the memory, so a short one is repeated.
func timeScore(ctx context.Context, j *objective.Functional, u control.Unknowns, steps int, withGradient bool) (seconds float64, err error) {
	o, err := j.WithSteps(steps)
	if err != nil {
		return 0, err
	}
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for try := 0; err == nil && (try == 0 || try == 1 && seconds < longEnough); try++ {
		var r term.Result
		if r, err = o.Score(ctx, u, withGradient); err == nil && !r.Finite() {
			err = j.Overflow(steps)
		}
		if err == nil && withGradient {
			_, err = o.Gradient(ctx)
		}
		seconds, start = time.Since(start).Seconds(), time.Now()
	}
	return seconds, err
}
