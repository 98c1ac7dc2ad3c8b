package control

import (
	"slices"

	"hgc/numerics/internal/spline"
)

// Carry returns the unknowns of another problem with the same fields, as this one's. Knobs are
// matched by name, since fixing one takes it away.
func (s *Set) Carry(from *Set, u Unknowns) Unknowns {
	out := s.Crop(u)
	if s.knobs == nil || from.knobs == nil {
		return out
	}
	out, _ = s.WithKnobs(out, from.knobs.Values(u))
	return out
}

// WithKnobs returns u with the knobs of the same names set as in a list, and the others at
// their guess. A function's points must be equally spaced. The notices say what did not match.
func (s *Set) WithKnobs(u Unknowns, list []KnobValue) (out Unknowns, notices []string) {
	if out = s.Crop(u); s.knobs == nil {
		return out, nil
	}
	row := slices.Clone(s.knobs.neutral)
	for _, k := range s.knobs.List {
		switch i := slices.IndexFunc(list, func(v KnobValue) bool { return v.Name == k.Name }); {
		case slices.Equal(k.Low, k.High):
		case i < 0:
			notices = append(notices, "it has no knob "+k.Name+", which stays at its guess")
		case (k.Points == nil) != (list[i].Points == nil):
			notices = append(notices, "knob "+k.Name+" is a number in one problem and a function in the other, and stays at its guess")
		default:
			k.take(row, list[i].Points, list[i].Values)
		}
	}
	out[len(out)-1] = row
	return s.Crop(out), notices
}

// take sets the knob's part of a row from values at equally spaced points, which may be others than its own.
func (k *Knob) take(row, points, values []float64) {
	if slices.Equal(points, k.Points) {
		copy(row[k.First:], values)
		return
	}
	curve := spline.Natural(points[0], points[len(points)-1], values)
	for i, x := range k.Points {
		inside := min(max(x, points[0]), points[len(points)-1])
		row[k.First+i] = real(curve.At(inside, 0)) + real(curve.At(inside, 1))*(x-inside)
	}
}
