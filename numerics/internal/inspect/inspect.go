// Package inspect says what can be said of a problem before it is solved.
package inspect

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/space"
)

// An Inspection is what can be said of a problem before it is solved.
type Inspection struct {
	T         float64             `json:"T"`
	Dimension int                 `json:"dimension"`
	Space     []space.Fact        `json:"-"` // the next four in words
	Grid      *space.Grid         `json:"grid,omitempty"`
	GridY     *space.Grid         `json:"grid_y,omitempty"`
	Surfaces  int                 `json:"surfaces,omitempty"`
	Sphere    *space.Sphere       `json:"sphere,omitempty"`
	Members   int                 `json:"members,omitempty"`  // of all ensembles together
	Levels    []float64           `json:"levels"`             // the lowest energies
	Orbitals  []string            `json:"orbitals,omitempty"` // their names, if the space has any
	Initial   int                 `json:"initial_level"`      // the one that the first state fills most
	Spacing   float64             `json:"bin_spacing"`
	Bands     []BandInfo          `json:"bands"`
	Knobs     []control.KnobValue `json:"knobs,omitempty"`

	Propagator string `json:"propagator"`
	Steps      int    `json:"steps"` // for the guess
	// These are times on one core. EvaluationSeconds is that of one J and gradient. EvalSeconds is
	// that of hgc eval, from the set-up to the report. RunSeconds adds a search that reaches its limit at the same step.
	EvaluationSeconds float64 `json:"evaluation_seconds"`
	EvalSeconds       float64 `json:"eval_seconds"`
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

// Inspect looks at a problem with a field as its guess. setUp is the time that building it took.
func Inspect(ctx context.Context, j *objective.Functional, field control.Unknowns, setUp time.Duration) (*Inspection, error) {
	m := j.Problem
	d := Describe(m)
	in := &Inspection{
		T: m.T, Dimension: m.Dim, Space: d.Space, Grid: d.Grid, GridY: d.GridY, Surfaces: d.Surfaces, Sphere: d.Sphere, Members: d.Members,
		Spacing: pulse.Omega(1, m.T), Levels: []float64{}, Warnings: []string{},
	}
	spectrum, err := levels(m)
	if err != nil {
		in.Warnings = append(in.Warnings, "the levels could not be found: "+err.Error())
	}
	in.Levels = append(in.Levels, spectrum.energies[:min(len(spectrum.energies), listedLevels)]...)
	in.Initial = spectrum.initial
	if named, ok := m.Space.(eval.Separable); ok {
		for _, state := range spectrum.states[:len(in.Levels)] {
			in.Orbitals = append(in.Orbitals, named.LevelName(state))
		}
	}
	in.addBands(m, spectrum)
	in.Knobs = m.Controls.Knobs().Values(field)
	if bounded, ok := m.Space.(space.Bounded); ok {
		in.Warnings = append(in.Warnings, spaceWarnings(m, bounded, spectrum.states)...)
	}
	return in, in.addCost(ctx, j, field, setUp)
}

// LevelName is a level's name, or else its number.
func (in *Inspection) LevelName(n int) string {
	if n < len(in.Orbitals) {
		return in.Orbitals[n]
	}
	return strconv.Itoa(n)
}

// spaceWarnings looks at whether the space holds the ground state and the first state.
func spaceWarnings(m *model.Problem, s space.Bounded, states [][]complex128) (warnings []string) {
	if len(states) > 0 {
		warnings = s.Warnings("the ground state", states[0])
	}
	if len(states) == 0 || cmplx.Abs(cmplxs.Dot(states[0], m.Psi0)) < 1-1e-9 {
		warnings = append(warnings, s.Warnings("psi0", m.Psi0)...)
	}
	var rate float64
	for j, w := range m.Absorber {
		rate -= 2 * imag(w) * squared(m.Psi0[j])
	}
	if loss := -math.Expm1(-rate * m.T); loss > 1e-3 {
		warnings = append(warnings, fmt.Sprintf("psi0 reaches into the absorber, which would take about %.3g%% of it without any field; widen the grid", 100*loss))
	}
	return warnings
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
