package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Metric says how a change of each variable is measured.
//
// A positive entry marks an amplitude. The entry is its weight, and amplitudes are judged
// together, relative to their size. An entry of 0 marks a variable whose origin means nothing,
// and for which a change of 1 is large whatever its value.
type Metric []float64

// AllAmplitudes reports whether every variable is an amplitude.
func (m Metric) AllAmplitudes() bool { return !slices.Contains(m, 0) }

// split returns the amplitudes among y, and the other variables.
func (m Metric) split(y []float64) (amplitudes, others []float64) {
	if m.AllAmplitudes() {
		return y, nil
	}
	for k, v := range y {
		if m[k] > 0 {
			amplitudes = append(amplitudes, v)
		} else {
			others = append(others, v)
		}
	}
	return amplitudes, others
}

// Amplitude returns the length of the amplitudes among y, without their weights.
func (m Metric) Amplitude(y []float64) float64 {
	amplitudes, _ := m.split(y)
	return floats.Norm(amplitudes, 2)
}

// Size returns the length of the amplitudes among y, with their weights.
func (m Metric) Size(y []float64) float64 {
	return floats.Norm(floats.MulTo(make([]float64, len(y)), y, m), 2)
}

// Shift returns the largest part of a step that is no amplitude's.
func (m Metric) Shift(step []float64) float64 {
	_, others := m.split(step)
	return floats.Norm(others, math.Inf(1))
}

// Change is the distance between two points: that of the amplitudes relative to the second
// point's, or the root mean square of the other variables' if that is larger.
func (m Metric) Change(from, to []float64) (change float64) {
	step := along(to, -1, from)
	switch distance, size := m.Size(step), m.Size(to); {
	case distance == 0:
	case size < 1e-300*distance:
		change = 1 // the whole of it has gone
	default:
		change = distance / size
	}
	if _, others := m.split(step); others != nil {
		change = max(change, floats.Norm(others, 2)/math.Sqrt(float64(len(others))))
	}
	return change
}

// length is that of y, to which a variable that is no amplitude adds 1 whatever its value.
func (m Metric) length(y []float64) float64 {
	amplitudes, others := m.split(y)
	return math.Hypot(floats.Norm(amplitudes, 2), math.Sqrt(float64(len(others))))
}
