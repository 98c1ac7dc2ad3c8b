package verify

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
)

// A Verdict says how far a result can be trusted.
type Verdict string

// The verdicts.
const (
	Verified Verdict = "verified" // every check that applies has passed
	Partial  Verdict = "partial"  // none has failed, but one that applies could not be made
	Failed   Verdict = "failed"
)

// A Verification says whether a score holds on a better discretization.
type Verification struct {
	Verdict Verdict `json:"verdict"`
	// Passed is false if a check that could be made failed.
	Passed bool `json:"passed"`
	// Holds names the terms, and J, that no check has moved.
	Holds  []string `json:"holds"`
	Checks Checks   `json:"checks"`
	// Warnings tell of penalties that moved J. They belong with the run's warnings.
	Warnings []string `json:"-"`
	// Quantities are those of the field, with the floors that the checks bear out. They are not stored here.
	Quantities []objective.Quantity `json:"-"`
}

// UnmarshalJSON implements json.Unmarshaler. It gives a verdict to a result that was stored without one.
func (v *Verification) UnmarshalJSON(text []byte) error {
	type plain Verification
	if err := json.Unmarshal(text, (*plain)(v)); err != nil || v.Verdict != "" {
		return err
	}
	for _, c := range v.Checks.own() {
		c.Needless = strings.HasPrefix(c.Skipped, "the problem is given by matrices")
	}
	v.Verdict = v.Checks.verdict()
	return nil
}

// WhatHolds says which terms have failed a check, and which have not. It is empty if none has.
func (v *Verification) WhatHolds() string {
	var moved []string
	for _, c := range v.All() {
		if c.Failed() {
			moved = append(moved, strings.Fields(c.Moved)...)
		}
	}
	if moved == nil {
		return ""
	}
	slices.SortFunc(moved, func(a, b string) int { return cmp.Or(cmp.Compare(term.Index(a), term.Index(b)), cmp.Compare(a, b)) })
	text := "Does not hold: " + strings.Join(slices.Compact(moved), ", ") + "."
	if len(v.Holds) > 0 {
		text += " Holds: " + strings.Join(v.Holds, ", ") + "."
	}
	return text
}

func (c Checks) verdict() Verdict {
	switch all := c.all(); {
	case slices.ContainsFunc(all, Check.Failed):
		return Failed
	case slices.ContainsFunc(all, Check.Missing):
		return Partial
	}
	return Verified
}

// Checks holds the checks by name. Its JSON is an object with a key for each.
type Checks struct {
	Time Check    `json:"time"`
	Grid Check    `json:"grid"`
	Box  Check    `json:"box"`
	more *[]Check // behind a pointer, so that Checks can be compared
}

// A Check has either a Comparison or the reason why it was Skipped.
type Check struct {
	Name string `json:"-"`
	// With says what the check changes, as in "twice the points".
	With string `json:"with,omitempty"`
	*Comparison
	Skipped string `json:"skipped,omitempty"`
	// Needless says that a skipped check does not apply to the problem.
	Needless bool `json:"needless,omitempty"`
}

// Failed reports whether the check was made, and did not pass.
func (c Check) Failed() bool { return c.Comparison != nil && !c.Passed }

// Missing reports whether the check applies, but could not be made.
func (c Check) Missing() bool { return c.Comparison == nil && !c.Needless }

// own lists the checks that have a field of their own.
func (c *Checks) own() []*Check {
	c.Time.Name, c.Grid.Name, c.Box.Name = "time", "grid", "box"
	return []*Check{&c.Time, &c.Grid, &c.Box}
}

func (c *Checks) add(check Check) {
	own := c.own()
	if i := slices.IndexFunc(own, func(o *Check) bool { return o.Name == check.Name }); i >= 0 {
		*own[i] = check
		return
	}
	if c.more == nil {
		c.more = new([]Check)
	}
	*c.more = append(*c.more, check)
	slices.SortFunc(*c.more, func(a, b Check) int { return cmp.Compare(a.Name, b.Name) })
}

func (c Checks) all() (all []Check) {
	for i, check := range c.own() {
		if check.Comparison != nil || check.Skipped != "" {
			check.With = cmp.Or(check.With, [...]string{halfStep, "twice the points", "a box twice as large"}[i]) // older results lack it
			all = append(all, *check)
		}
	}
	if c.more != nil {
		all = append(all, *c.more...)
	}
	return all
}

// All lists the checks. A nil Verification has none.
func (v *Verification) All() []Check {
	if v == nil {
		return nil
	}
	return v.Checks.all()
}

// MarshalJSON implements json.Marshaler.
func (c Checks) MarshalJSON() ([]byte, error) {
	named := map[string]Check{}
	for _, check := range c.all() {
		named[check.Name] = check
	}
	return json.Marshal(named)
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Checks) UnmarshalJSON(text []byte) error {
	var named map[string]Check
	err := json.Unmarshal(text, &named)
	*c = Checks{}
	for name, check := range named {
		check.Name = name
		c.add(check)
	}
	return err
}

// A Comparison is the outcome of a check that could be made.
type Comparison struct {
	Passed bool `json:"passed"`
	// Change is the largest move of any quantity, relative to itself or to its distance from 1.
	Change float64              `json:"change"`
	J      float64              `json:"J"`
	Terms  objective.Terms      `json:"terms"`
	Others objective.OtherTerms `json:"other_terms,omitzero"`
	// Moved names the terms, and J, that do not hold, with spaces between them. A quantity that is no part of J goes by its path.
	Moved string `json:"moved,omitempty"`
	// Advice says in plain words what failed and what to change.
	Advice string `json:"advice,omitempty"`

	goalChange float64
	mends      *map[string]float64 // behind a pointer, so that a Comparison can be compared
}

// GoalChange returns the largest move of a quantity that has failed the check and is no mere
// penalty. It is 0 if there is none, and for a result that was stored.
func (c Check) GoalChange() float64 {
	if c.Comparison == nil {
		return 0
	}
	return c.goalChange
}

// Enlargement returns the settings, by their --set names, that give the problem what a failed
// check has found it to lack. It is nil if no settings do, and for a result that was stored.
func (c Check) Enlargement() map[string]float64 {
	if !c.Failed() || c.mends == nil {
		return nil
	}
	return *c.mends
}
