package checkpoint

import (
	"slices"
	"strconv"

	"hgc/numerics"
	"hgc/runtime/internal/result"
)

// A Run is the state that the starts share.
type Run struct {
	// Later holds the overrides that resumes have added.
	Later   []string `json:"later,omitempty"`
	Seconds float64  `json:"seconds"`
}

func (r *Run) valid() bool { return r.Seconds >= 0 && r.Seconds < 1e9 }

// A Start is one search between two steps, with all its hooks called.
type Start struct {
	Standing
	// Search is as it was before the final check of the step size, so that a start
	// that is allowed to go further takes the way of one that never stopped.
	Search numerics.SearchState `json:"search,omitzero"`
	// Global takes its place once a global search has begun.
	Global *numerics.GlobalState `json:"global,omitempty"`
	// Memory holds what each script has remembered, under quoted keys.
	Memory []map[string]Number `json:"memory,omitempty"`
	// Idle counts the steps since the last iteration.
	Idle int `json:"idle"`
}

// A Standing is what a start has achieved. Its slices are only ever appended to, so a
// copy stays valid while the start goes on.
type Standing struct {
	// Status is empty until the start has ended. Tolerance, Limit and Refine are the settings
	// tolerance, iterations and refine that were in force.
	Status    result.Status `json:"status,omitempty"`
	Reason    string        `json:"reason,omitempty"`
	Tolerance float64       `json:"tolerance"`
	Limit     int           `json:"limit"`
	Refine    bool          `json:"refine,omitempty"`
	// Allowed is the share of the run's evaluations that the start has had.
	Allowed int `json:"allowed,omitempty"`

	// First is what the first start began with: the guess, within the constraints.
	First numerics.Field `json:"first,omitempty"`

	Field    numerics.Field    `json:"field"`
	Score    numerics.Score    `json:"score"`
	Progress numerics.Progress `json:"progress"`
	// Quantities are those of the field, with the prices of the bounds. Miss is as in numerics.Rank.
	Quantities []numerics.Quantity `json:"quantities,omitempty"`
	Miss       float64             `json:"miss,omitempty"`
	History    []Row               `json:"history"`
	Changes    []Change            `json:"changes,omitempty"`
	Notices    []string            `json:"notices,omitempty"`
	// Maxima are those of a global search that has ended, the best first.
	Maxima []numerics.Maximum `json:"maxima,omitempty"`
	// Rejected is the highest field that the search did not keep, since it fails its checks.
	Rejected *numerics.Maximum `json:"rejected,omitempty"`
}

// A Row is the score after an iteration, or after a script has changed the problem.
type Row struct {
	numerics.Progress
	J      float64             `json:"J"`
	Terms  numerics.Terms      `json:"terms"`
	Others numerics.OtherTerms `json:"other_terms,omitzero"`
	// Quantities holds the values of the Standing's. An older checkpoint has none.
	Quantities []float64 `json:"quantities,omitempty"`
}

// NewRow returns the row of a score and its quantities.
func NewRow(p numerics.Progress, s numerics.Score, quantities ...numerics.Quantity) Row {
	row := Row{Progress: p, J: s.J, Terms: s.Terms, Others: s.Others}
	for _, q := range quantities {
		row.Quantities = append(row.Quantities, q.Value)
	}
	return row
}

// Score returns J and its terms.
func (r Row) Score() numerics.Score { return numerics.Score{J: r.J, Terms: r.Terms, Others: r.Others} }

// A Change is a value that a script has set, which holds from History[Row] on.
type Change struct {
	Row   int     `json:"row"`
	Name  string  `json:"name"`
	Old   Number  `json:"old"` // NaN if the problem had none
	Value float64 `json:"value"`
	// Refined says that a failed check has set it, and no script.
	Refined bool `json:"refined,omitempty"`
}

func (s *Start) valid() bool {
	last := 0
	for _, c := range s.Changes {
		if c.Row < last || c.Row >= len(s.History) {
			return false
		}
		last = c.Row
	}
	unverified := func(m numerics.Maximum) bool {
		return m.Verification == nil || m.Verification.Passed == slices.ContainsFunc(m.Verification.All(), numerics.Check.Failed)
	}
	if slices.ContainsFunc(s.Maxima, unverified) || s.Rejected != nil && unverified(*s.Rejected) {
		return false
	}
	return len(s.History) > 0 && len(s.Field) > 0 && s.Score.Steps > 0 && s.Idle >= 0
}

// A Number is written as a string, since it need not be finite.
type Number float64

// MarshalText gives the fewest digits that identify n.
func (n Number) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// UnmarshalText undoes MarshalText.
func (n *Number) UnmarshalText(text []byte) error {
	x, err := strconv.ParseFloat(string(text), 64)
	*n = Number(x)
	return err
}
