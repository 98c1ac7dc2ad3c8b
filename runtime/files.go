package runtime

import (
	"cmp"
	"io"
	"math"
	"path/filepath"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/table"
)

// The files of a run folder, beside its inputs and its checkpoint.
const (
	resultFile   = "result.json"
	fieldFile    = "field.csv"
	historyFile  = "history.csv"
	pulseFile    = "pulse.csv"
	spectrumFile = "spectrum.csv"
	dynamicsFile = "dynamics.csv"
	reportFile   = "report.html"
)

// writeInterim writes the best field so far, as a run that is killed will leave it.
func (r *run) writeInterim(all standings) error {
	if err := r.writeField(&all[all.best()]); err != nil {
		return err
	}
	return r.writeResult(r.result(all, Interrupted, ""))
}

// writeField writes the field and the history of a start, or the guess if that has not
// been scored. It removes what was derived from an earlier field.
func (r *run) writeField(e *entry) error {
	s := numerics.Series{Y: e.Field}
	if !e.scored() {
		s.Y = r.guess
	}
	bins := 2 // the fewest that tell T
	for i, band := range r.outline.Fields {
		s.Names, bins = append(s.Names, band.Name), max(bins, len(s.Y[i]))
	}
	for k := range bins {
		s.X = append(s.X, float64(k)*math.Pi/r.outline.T)
	}
	if err := r.writeSeries(fieldFile, "omega", s); err != nil {
		return err
	}
	if err := r.folder.Remove(reportFile, pulseFile, spectrumFile, dynamicsFile); err != nil {
		return err
	}
	return r.folder.Write(historyFile, e.writeHistory)
}

func (r *run) writeSeries(file, axis string, s numerics.Series) error {
	return r.folder.Write(file, func(w io.Writer) error { return table.WriteSeries(w, axis, s) })
}

func (r *run) writeObservation(o *numerics.Observation) error {
	if o == nil {
		return nil
	}
	if err := r.writeSeries(pulseFile, "t", o.Pulse); err != nil || len(o.Dynamics.X) == 0 {
		return err
	}
	if err := r.writeSeries(spectrumFile, "omega", o.Spectrum); err != nil {
		return err
	}
	return r.writeSeries(dynamicsFile, "t", o.Dynamics)
}

// rows returns the history, ending with the score that the start has now. That differs
// from the last iteration's if the step has been refined since.
func (e *entry) rows() []checkpoint.Row {
	rows := slices.Clone(e.History)
	if last := len(rows) - 1; last >= 0 {
		rows[last].J, rows[last].Terms = e.Score.J, e.Score.Terms
	}
	return rows
}

var historyColumns = []string{"iteration", "evaluations", "J", "J_max", "J_penal", "J_forb", "J_bound", "J_final", "J_track", "change", "K"}

func (e *entry) writeHistory(out io.Writer) error {
	w := table.NewWriter(out)
	w.Text(historyColumns...)
	column := map[string]int{}
	var values []float64
	for _, c := range e.Changes {
		if _, ok := column[c.Name]; !ok {
			column[c.Name], values = len(values), append(values, float64(c.Old))
			if slices.Contains(historyColumns, c.Name) {
				c.Name = "set." + c.Name
			}
			w.Text(c.Name)
		}
	}
	w.EndRow()
	changes := e.Changes
	for i, row := range e.rows() {
		for ; len(changes) > 0 && changes[0].Row == i; changes = changes[1:] {
			values[column[changes[0].Name]] = changes[0].Value
		}
		t := row.Terms
		w.Number(float64(row.Iteration), float64(row.Evaluations), row.J, t.Max, t.Penal, t.Forb, t.Bound, t.Final, t.Track, row.Change, row.K)
		w.Number(values...)
		w.EndRow()
	}
	return w.Flush()
}

// values returns the last value of each number that a script has set.
func (e *entry) values() map[string]float64 {
	values := map[string]float64{}
	for _, c := range e.Changes {
		values[c.Name] = c.Value
	}
	return values
}

// result describes the run, but for its verification.
func (r *run) result(all standings, status Status, reason string) *Result {
	best := &all[all.best()]
	result := &Result{
		Dir: r.folder.Dir(), Format: Format, Status: status, Reason: reason,
		Score: best.Score, TermNames: r.outline.Terms, Iterations: best.Progress.Iteration, Evaluations: all.evaluations(),
		Seconds: r.ledger.seconds(), Warnings: r.voice.given(), Values: best.values(),
		Problem: filepath.Base(r.in.Request.Problem), Overrides: r.overrides(), T: r.outline.T,
		Version: Version(), Kernels: numerics.Kernels(), Units: "atomic", Coupling: "H = H0 - mu*field",
	}
	if r.in.Request.Evaluate {
		return result
	}
	result.Method, result.BestStart = r.problem.Settings().Method, all.best()+1
	for i := range all {
		e := &all[i]
		s := StartResult{Start: i + 1, Status: cmp.Or(Status(e.Status), Interrupted), Reason: e.Reason,
			Iterations: e.Progress.Iteration, Evaluations: e.Progress.Evaluations, Values: e.values()}
		if e.scored() {
			s.J = &e.Score.J
		}
		result.Starts = append(result.Starts, s)
	}
	return result
}

func (r *run) writeResult(result *Result) error {
	text, err := result.JSON()
	if err != nil {
		return err
	}
	return r.folder.WriteBytes(resultFile, text)
}
