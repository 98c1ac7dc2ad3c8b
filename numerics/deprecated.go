package numerics

import (
	"context"

	"hgc/numerics/internal/driver"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/observe"
)

// hgc itself uses nothing in this file. It stays because a release has offered it.

// A Series is a table of functions of one variable.
//
// Deprecated: Use dataset.Dataset.
type Series = observe.Series

// A Map is a function of time and one more variable.
//
// Deprecated: Use dataset.Dataset.
type Map = observe.Map

// Yields are those of the emission blocks.
//
// Deprecated: Use Problem.Quantities.
type Yields = objective.Yields

// FromPulse is FromSpectrum for ε at ascending times. Outside those times ε is 0.
//
// Deprecated: Use FromJoinedPulse.
func (p *Problem) FromPulse(t []float64, eps [][]float64) (field Field, notices []string, err error) {
	return p.j.Controls.FromSamples(t, eps, "")
}

// Spectrum returns the cosine coefficients of a field, as FromSpectrum takes them.
//
// Deprecated: Use the dataset "field" of Datasets.
func (p *Problem) Spectrum(field Field) Series { return observe.Spectrum(p.j.Problem, field) }

// Pulse returns ε(t) from 0 to T, finely enough for a spline through it to give the same J.
//
// Deprecated: Use the dataset "pulse" of Datasets.
func (p *Problem) Pulse(field Field) Series {
	return observe.Pulse(p.j.Problem, p.j.Controls.Crop(field))
}

// ResumeSearch is RestoreSearch for a local search.
//
// Deprecated: Use RestoreSearch.
func (p *Problem) ResumeSearch(saved SearchState) (*Search, error) {
	return p.RestoreSearch(saved, nil)
}

// A GlobalSearch is a Search after GoGlobal.
//
// Deprecated: Use Search.
type GlobalSearch struct{ driver.Search }

// NewGlobalSearch goes on from where a local search stands.
//
// Deprecated: Use Search.GoGlobal.
func (p *Problem) NewGlobalSearch(first *Search) *GlobalSearch {
	return &GlobalSearch{driver.NewSearch(p.j, first.State())}
}

// ResumeGlobalSearch returns a search that goes on exactly as the saved one would have.
//
// Deprecated: Use RestoreSearch.
func (p *Problem) ResumeGlobalSearch(saved GlobalState) (*GlobalSearch, error) {
	s, err := driver.ResumeSearch(p.j, saved)
	if err != nil {
		return nil, err
	}
	return &GlobalSearch{s}, nil
}

// Change carries the search over to a problem with other numbers, and scores its field again.
func (s *GlobalSearch) Change(ctx context.Context, p *Problem) error {
	return driver.ChangeSearch(ctx, &s.Search, p.j)
}
