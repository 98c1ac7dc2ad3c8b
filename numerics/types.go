package numerics

import "hgc/numerics/internal/model"

// Data supplies the files that a program names.
type Data = model.Data

// A Column chooses a column of a table.
type Column = model.Column

// Settings are those of the solve block, with the defaults filled in.
type Settings = model.Settings

// The optimizers that Settings.Method names.
const (
	BFGS       = "bfgs"
	Relaxation = "relaxation"
)

// A Field holds, for each field block, the coefficients e_k from k = 0 to the last
// bin of the block's band. They are 0 outside the band.
type Field [][]float64

// Terms are the parts of J. One that the problem lacks is 0.
type Terms struct {
	Max   float64 `json:"J_max"`
	Penal float64 `json:"J_penal"`
	Forb  float64 `json:"J_forb"`
	Bound float64 `json:"J_bound"`
	Final float64 `json:"J_final"`
	Track float64 `json:"J_track"`
}

// A Score is what a field achieves. Its numbers are finite.
type Score struct {
	J         float64 `json:"J"`
	Terms     Terms   `json:"terms"`
	Norm      float64 `json:"norm"` // squared, at T
	PeakField float64 `json:"peak_field"`
	Steps     int     `json:"steps"`
}

// A Description is the outline of a problem.
type Description struct {
	T         float64
	Dim       int
	Grid      *Grid // nil for a matrix problem
	Absorber  bool
	Fields    []Band
	Emissions []Band
	// Terms names the terms that the problem has, such as J_max, in the order of Terms.
	Terms []string
}

// A Grid is periodic: x_j = From + j (To − From)/Points.
type Grid struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Points int     `json:"points"`
}

// A Band is the filter of a field or an emission.
type Band struct {
	// Name is the block's label, or else its kind, numbered if there are several.
	// It heads the block's column in a Series.
	Name string
	// Filter is its value at ω_k = kπ/T up to the band's last bin, and 0 outside the band.
	Filter []float64
	Limit  float64 // of a field; 0 for none
}

// A Series is a table of functions of one variable.
type Series struct {
	X     []float64
	Names []string
	Y     [][]float64 // Y[i] belongs to Names[i], and is as long as X
}

// A Map is a function of time and one more variable, on a grid coarse enough to draw.
type Map struct {
	T, Y   []float64   // evenly spaced
	Values [][]float64 // Values[i][j] ≥ 0 at T[i], Y[j]
}

// An Observation is what a field does, in detail.
type Observation struct {
	// Pulse is ε(t) of each field, from 0 to T.
	Pulse Series
	// Signal is ⟨AOA⟩(t) of each emission at every time step.
	Signal Series
	// Spectrum is C[⟨AOA⟩] of each emission over ω. Without an emission it has no Names.
	Spectrum Series
	// Dynamics holds the observables, then "norm", then Levels populations, over t.
	Dynamics Series
	Levels   int
	// Density is |ψ(x, t)|² for each unit of length, or nil without a grid.
	Density *Map
	// TimeFrequency is the windowed power of the first emission over t and ω, or nil.
	TimeFrequency *Map
	// Warnings say what had to be left out.
	Warnings []string
}

// A Verification says whether a score holds on a better discretization.
type Verification struct {
	// Passed is false if a check that could be made failed.
	Passed bool   `json:"passed"`
	Checks Checks `json:"checks"`
	// Warnings tell of penalties that moved. They belong with the run's warnings.
	Warnings []string `json:"-"`
}

// Checks score a field again with half the step, twice the points, and twice the box.
type Checks struct {
	Time Check `json:"time"`
	Grid Check `json:"grid"`
	Box  Check `json:"box"`
}

// A Check has either a Comparison or the reason why it was Skipped.
type Check struct {
	*Comparison
	Skipped string `json:"skipped,omitempty"`
}

// A Comparison is the outcome of a check that could be made.
type Comparison struct {
	Passed bool `json:"passed"`
	// Change is how far J_max, J_final and J_track move, relative to their summed sizes.
	Change float64 `json:"change"`
	J      float64 `json:"J"`
	Terms  Terms   `json:"terms"`
	// Advice says in plain words what failed and what to change.
	Advice string `json:"advice,omitempty"`
}

// An Inspection is what can be said of a problem before it is solved.
type Inspection struct {
	T         float64    `json:"T"`
	Dimension int        `json:"dimension"`
	Grid      *Grid      `json:"grid,omitempty"`
	Levels    []float64  `json:"levels"` // the lowest energies
	Spacing   float64    `json:"bin_spacing"`
	Bands     []BandInfo `json:"bands"`

	Propagator string `json:"propagator"`
	Steps      int    `json:"steps"` // for the guess
	// EvaluationSeconds is the time of one J and gradient, RunSeconds that of a solve
	// that reaches its iteration limit at the same step, on one core.
	EvaluationSeconds float64 `json:"evaluation_seconds"`
	RunSeconds        float64 `json:"run_seconds"`
	MemoryBytes       int64   `json:"memory_bytes"` // for each start that runs at once

	Warnings []string `json:"warnings"`
}

// A BandInfo describes the band of one block.
type BandInfo struct {
	Kind string `json:"kind"` // "field" or "emission"
	Name string `json:"name"`
	Bins int    `json:"bins"`
	// Low and High enclose the bins where the filter has a hundredth of its peak or more.
	Low         float64      `json:"low"`
	High        float64      `json:"high"`
	Transitions []Transition `json:"transitions"`
}

// A Transition is a pair of levels that a band's operator couples.
type Transition struct {
	Lower    int     `json:"lower"`
	Upper    int     `json:"upper"`
	Omega    float64 `json:"omega"`
	Strength float64 `json:"strength"` // |⟨upper|O|lower⟩|
	Inside   bool    `json:"inside"`   // in the band, rather than near it
}

// An Outcome is what came of one step of a Search.
type Outcome int

// The outcomes of a step.
const (
	// Accepted means that the field has improved.
	Accepted Outcome = iota
	// Rejected means that a relaxation trial failed, and K has been halved.
	Rejected
	// Converged means that the tolerance is met. The step may have been an
	// iteration as well, which Progress.Iteration shows.
	Converged
	// Stalled means that no way up was found from a point that is no maximum worth the name.
	Stalled
)

// Progress counts the work of a Search.
type Progress struct {
	Iteration   int     `json:"iteration"`
	Evaluations int     `json:"evaluations"`
	Change      float64 `json:"change"` // ‖e_new − e‖/‖e_new‖ of the last iteration
	K           float64 `json:"K"`
}
