// Package result is the format of result.json.
package result

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"hgc/numerics"
	"hgc/runtime/internal/inputs"
)

// Format is the version of the run folder's layout. It rises only with a change that
// an older reader would misread.
const Format = 1

// The files of a run folder that other packages look for.
const (
	File       = "result.json"
	FieldFile  = "field.csv"
	ReportFile = "report.html"
)

// A Status says why a run ended.
type Status string

// The statuses of a run.
const (
	Converged       Status = "converged"
	IterationLimit  Status = "iteration_limit"
	TimeLimit       Status = "time_limit"
	EvaluationLimit Status = "evaluation_limit"
	Stalled         Status = "stalled"
	Infeasible      Status = "infeasible" // the search could not meet the bounds
	Stopped         Status = "stopped"    // by a script
	// Interrupted is also what result.json says while the run is under way.
	Interrupted Status = "interrupted"
	Failed      Status = "failed"
	Evaluated   Status = "evaluated"
	Pending     Status = "pending" // of a sweep's point that has not begun
)

// Finished reports whether a run with this status has nothing left to do.
func (s Status) Finished() bool {
	return slices.Contains([]Status{Converged, IterationLimit, TimeLimit, EvaluationLimit, Stalled, Infeasible, Stopped, Evaluated}, s)
}

// A Result is the content of result.json.
type Result struct {
	// Dir is the run folder.
	Dir string `json:"-"`
	// Report is the path of report.html, or empty if the run ended without one.
	Report string `json:"-"`

	Format int    `json:"format"`
	Status Status `json:"status"`
	// Running is set beside Interrupted while the run is under way. A kill leaves it set.
	Running bool `json:"running,omitempty"`
	// Reason is the cause of a stall or a failure, or what a script gave to Stop.
	Reason string `json:"reason,omitempty"`
	numerics.Score
	// Quantities holds what each block measures, with its bound and the price of that.
	Quantities Quantities `json:"quantities,omitempty"`
	Laboratory
	Sample
	// CombinedPeak is the peak of the sum of fields that share an operator, or 0 if none do.
	CombinedPeak float64 `json:"combined_peak_field,omitempty"`
	// VectorPeak is the peak length of the vector of fields with different operators, or 0 if one of them reaches it alone.
	VectorPeak float64 `json:"vector_peak_field,omitempty"`
	// TermNames names the terms that the problem has; the others are 0.
	TermNames []string `json:"terms_used"`
	// Iterations are those of the best start, Evaluations those of all starts.
	Iterations  int `json:"iterations"`
	Evaluations int `json:"evaluations"`
	// Seconds is the wall time, summed over resumes.
	Seconds float64 `json:"seconds"`
	// Verification is nil if none was made.
	Verification *numerics.Verification `json:"verification"`
	Warnings     []string               `json:"warnings"`

	// Values holds the last value of each number that a script set. J belongs to them.
	Values map[string]float64 `json:"values"`
	// Refined holds the settings that refinement ended with. J belongs to them too.
	Refined map[string]float64 `json:"refined"`
	// Starts lists the starts of a solve. BestStart is the number of the one kept.
	Starts    []Start `json:"starts,omitempty"`
	BestStart int     `json:"best_start,omitempty"`
	// Maxima lists the distinct maxima of a global search. The first is the result.
	Maxima []Maximum `json:"maxima,omitempty"`

	// Tables describes the CSV files of the datasets, by their names without .csv.
	Tables map[string]Table `json:"tables,omitempty"`

	Problem   string   `json:"problem"`
	Overrides []string `json:"overrides"`
	Method    string   `json:"method,omitempty"`
	T         float64  `json:"T"`
	Version   string   `json:"version"`
	Kernels   string   `json:"kernels"` // avx512, avx2, neon or go; they round differently
	Units     string   `json:"units"`
	Coupling  string   `json:"coupling"`
}

// A Start is how one start ended.
type Start struct {
	// Start counts from 1, which is the guess.
	Start  int    `json:"start"`
	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"`
	// J is nil if the start was never scored.
	J           *float64           `json:"J"`
	Iterations  int                `json:"iterations"`
	Evaluations int                `json:"evaluations"`
	Values      map[string]float64 `json:"values,omitempty"`
}

// A Maximum is a field to which a global search has converged.
type Maximum struct {
	numerics.Score
	Verdict numerics.Verdict `json:"verdict"`
	// Found counts the evaluations until it was first reached, and Times how often it was.
	Found int `json:"found"`
	Times int `json:"times"`
	// Folder holds its field.csv and pulse.csv. It is relative to the run's, with slashes.
	Folder string `json:"folder"`
}

// Scored reports whether r.Score means anything. It does not if the run was
// interrupted before its guess had been scored.
func (r *Result) Scored() bool { return r.Steps > 0 }

// JSON returns the text of result.json. What has not been scored is null.
func (r *Result) JSON() ([]byte, error) {
	var text []byte
	var err error
	if r.Scored() {
		text, err = json.MarshalIndent(r, "", "  ")
	} else {
		text, err = json.MarshalIndent(struct {
			*Result
			J         *float64        `json:"J"`
			Terms     *numerics.Terms `json:"terms"`
			Norm      *float64        `json:"norm"`
			PeakField *float64        `json:"peak_field"`
		}{Result: r}, "", "  ")
	}
	return append(text, '\n'), err
}

// Read returns the result that a run folder holds.
func Read(dir string) (*Result, error) {
	const most = 64 << 20
	file := filepath.Join(dir, File)
	raw, err := inputs.ReadFile(file, most)
	if err != nil {
		return nil, err
	}
	r := &Result{Dir: filepath.Clean(dir)}
	if err := json.Unmarshal(raw, r); err != nil || r.Format != Format || r.Status == "" {
		return nil, fmt.Errorf("%s is damaged, or from a newer hgc", file)
	}
	if _, err := os.Stat(filepath.Join(dir, ReportFile)); err == nil {
		r.Report = filepath.Join(dir, ReportFile)
	}
	return r, nil
}

// A Sample is the part of a result that tells of ensembles, decay and a gate.
type Sample struct {
	Ensembles []numerics.Scan `json:"ensembles,omitempty"`
	// Purity is that at T, or 0 without decay.
	Purity float64        `json:"purity,omitempty"`
	Gate   *numerics.Gate `json:"gate,omitempty"`
}
