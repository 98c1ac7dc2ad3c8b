package inspect

import (
	"slices"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

// A Description is the outline of a problem.
type Description struct {
	T   float64
	Dim int
	// Space describes the space in words. The next four give the same in numbers.
	Space     []space.Fact
	Grid      *space.Grid // of a line or a plane
	GridY     *space.Grid // of a plane, whose Grid is that of X
	Surfaces  int         // 0 for a single wave
	Sphere    *space.Sphere
	OneAxis   bool // all fields act along one line
	Absorber  bool
	Members   int // of all ensembles together; 0 without any
	Fields    []Band
	Emissions []Band
	// Terms names the terms that the problem has, such as J_max, in the order of Terms.
	Terms []string
	// Free is false if every field is fixed, so that a search has nothing to choose.
	Free bool
}

// A Band is the filter of a field or an emission.
type Band struct {
	// Name is the block's label, or else its kind, numbered if there are several.
	// It heads the block's column in a Series.
	Name string
	// Filter is its value at ω_k = kπ/T up to the band's last bin, and 0 outside the band.
	// It is nil for a field that is a pulse or a laser.
	Filter []float64
	Power  bool    // of an emission
	Limit  float64 // of a field; 0 for none
}

// Describe returns a problem's outline.
func Describe(m *model.Problem) Description {
	s := m.Space.Describe(m.Dim)
	d := Description{T: m.T, Dim: m.Dim, Space: s.Facts, Grid: s.Grid, GridY: s.GridY, Surfaces: s.Surfaces, Sphere: s.Sphere, OneAxis: s.OneAxis, Absorber: m.Absorber != nil}
	if len(m.Ensembles) > 0 {
		d.Members = len(m.Cases())
	}
	for _, f := range m.Controls.Fields {
		d.Fields = append(d.Fields, Band{Name: f.Name(), Limit: f.Limit})
	}
	for _, b := range m.Controls.Bands() {
		d.Fields[b.Index].Filter = slices.Clone(b.PenaltyFilter)
	}
	for _, e := range term.Emissions(m.Terms) {
		d.Emissions = append(d.Emissions, Band{Name: e.Name(), Filter: slices.Clone(e.Filter), Power: e.Power})
	}
	d.Terms, d.Free = m.TermNames(), m.Controls.Free()
	return d
}
