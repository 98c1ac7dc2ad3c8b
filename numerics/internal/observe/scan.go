package observe

import (
	"context"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
)

// A Scan is J against one ensemble's variable, averaged over any other ensembles.
type Scan struct {
	Name    string `json:"name"`
	Average string `json:"average"` // scores or signals
	Members int    `json:"members"`
	// Unit is the one in which the values are written, for showing them. All here are in atomic units.
	Unit control.Unit `json:"unit,omitzero"`
	// Low and High enclose the ensemble: they are its rule's bounds, or its outermost members.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Points ascend. They leave out the values at which the problem has no meaning, as
	// basis(0.5) has none, and all but some members of a large ensemble.
	Points []ScanPoint `json:"points"`
}

// A ScanPoint is J with the variable held at one value.
type ScanPoint struct {
	Value float64 `json:"value"`
	J     float64 `json:"J"`
	// Weight is that of the members with this value. It is 0 between and beyond them.
	Weight float64 `json:"weight,omitempty"`
}

// Range returns the least and the greatest J at the members, or else between them. It reports whether there is any.
func (s Scan) Range(members bool) (least, most float64, found bool) {
	var js []float64
	for _, p := range s.Points {
		if p.Weight > 0 == members && s.Low <= p.Value && p.Value <= s.High {
			js = append(js, p.J)
		}
	}
	if js == nil {
		return 0, 0, false
	}
	return slices.Min(js), slices.Max(js), true
}

// Scans scores a field along each ensemble's variable, with at least so many steps. The only error is the context's.
func Scans(ctx context.Context, m *model.Problem, u control.Unknowns, steps int) (all []Scan, err error) {
	for i := range m.Ensembles {
		s := emptyScan(m, i)
		enough := steps
		if m.Settings.Steps == 0 {
			enough = stepsAlone(ctx, m, u, i, steps, s.Low, s.High)
		}
		scored := make([]bool, len(s.Points))
		err := cores.Each(ctx, len(s.Points), func(ctx context.Context, k int) error {
			if held, err := m.At(ctx, i, s.Points[k].Value); err == nil {
				r, err := objective.New(held).Ladder(u, 0).At(ctx, enough)
				s.Points[k].J, scored[k] = r.J(), err == nil && r.Finite()
			}
			return ctx.Err()
		})
		if err != nil {
			return nil, err
		}
		planned := s.Points
		s.Points = []ScanPoint{}
		for k, p := range planned {
			if scored[k] {
				s.Points = append(s.Points, p)
			}
		}
		all = append(all, s)
	}
	return all, nil
}

// stepsAlone returns the steps that some values need. A member alone may have another
// propagator than all have together, and no lighter members to hide its error among.
func stepsAlone(ctx context.Context, m *model.Problem, u control.Unknowns, i, steps int, values ...float64) int {
	for _, x := range values {
		if held, err := m.At(ctx, i, x); err == nil {
			if r, err := objective.New(held).Ladder(u, 10*m.Settings.Accuracy).Raise(ctx, steps); err == nil {
				steps = r.Steps
			}
		}
	}
	return steps
}

// emptyScan returns a scan with its values: the members, some between them, and a few beyond.
func emptyScan(m *model.Problem, i int) Scan {
	const (
		mostGaps, aim, mostParts = 40, 20, 8
		beyond, reach            = 3, 0.15 // the points on each side, and their share of the span
	)
	e, weights := m.Ensembles[i], map[float64]float64{}
	var knots []float64
	for _, c := range m.Cases() {
		weights[c.Values[i]] += c.Weight
		knots = append(knots, c.Values[i])
	}
	if e.From < e.To {
		knots = append(knots, e.From, e.To)
	}
	slices.Sort(knots)
	knots = slices.Compact(knots)
	gaps := len(knots) - 1
	s := Scan{Name: e.Name, Unit: control.UnitNamed(e.Unit), Average: e.Average(), Members: len(weights), Low: knots[0], High: knots[gaps]}

	values := []float64{s.High}
	for g := range min(gaps, mostGaps) {
		k, parts := g*gaps/min(gaps, mostGaps), min(mostParts, max(2, (aim+gaps-1)/gaps))
		for part := range parts {
			values = append(values, knots[k]+(knots[k+1]-knots[k])*float64(part)/float64(parts))
		}
	}
	for k := range beyond {
		past := (s.High - s.Low) * reach * float64(k+1) / beyond
		values = append(values, s.Low-past, s.High+past)
	}
	slices.Sort(values)
	for _, x := range slices.Compact(values) {
		s.Points = append(s.Points, ScanPoint{Value: x, Weight: weights[x]})
	}
	return s
}
