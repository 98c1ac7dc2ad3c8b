package run

import (
	"cmp"
	"path/filepath"

	"hgc/numerics"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

// describe returns the result of the run, but for its verification.
func (r *Run) describe(all schedule.Standings, status result.Status, reason string) *result.Result {
	best := all.Leader()
	res := &result.Result{
		Format: result.Format, Status: status, Reason: reason,
		Score: best.Score, Quantities: best.Quantities, TermNames: r.Outline.Terms, Iterations: best.Progress.Iteration, Evaluations: all.Evaluations(),
		Seconds: r.Tracker.Seconds(), Warnings: r.Notify.Warnings(), Values: valuesOf(best.Changes, false), Refined: valuesOf(best.Changes, true),
		Problem: filepath.Base(r.Inputs.Request.Problem), Overrides: r.Overrides(), T: r.Outline.T,
		Version: result.Version(), Kernels: numerics.Kernels(), Units: "atomic", Coupling: "H = H0 - mu*field",
	}
	if res.SetKnobs(r.knobsOf(best)); r.Folder != nil {
		res.Dir = r.Folder.Dir()
	}
	if r.Inputs.Request.Evaluate {
		return res
	}
	res.Method, res.BestStart = r.Problem.Settings().Method, all.Best()+1
	res.Maxima = describeMaxima(best.Maxima)
	for i := range all {
		e := &all[i]
		s := result.Start{Start: i + 1, Status: cmp.Or(e.Status, result.Interrupted), Reason: e.Reason,
			Iterations: e.Progress.Iteration, Evaluations: e.Progress.Evaluations, Values: valuesOf(e.Changes, false)}
		if e.Scored() {
			s.J = &e.Score.J
		}
		res.Starts = append(res.Starts, s)
	}
	return res
}

// knobsOf returns the knobs of a start, unless a script has changed which there are.
func (r *Run) knobsOf(e *schedule.Entry) []numerics.KnobValue {
	switch {
	case !e.Scored():
		return r.Problem.Knobs(r.Guess)
	case r.Problem.Fits(e.Field):
		return r.Problem.Knobs(e.Field)
	}
	return nil
}

// page fills in what the report takes from a result and from the starts.
func (r *Run) page(all schedule.Standings, res *result.Result) *report.RunPage {
	best := all.Leader()
	p := &report.RunPage{Result: *res, Name: res.Problem, History: rowsOf(best), Inputs: r.Sources()}
	for _, c := range best.Changes {
		if c.Value != float64(c.Old) && !c.Refined {
			p.Changes = append(p.Changes, report.Change{Iteration: best.History[c.Row].Iteration, Name: c.Name, Value: c.Value})
		}
	}
	return p
}
