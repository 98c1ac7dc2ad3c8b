package table

import (
	"math"
	"regexp"
	"slices"
)

var phaseHeading = regexp.MustCompile(`(?i)phase|phi|φ|ϕ|\brad|\bdeg|°`)

// unwrapPhase removes the jumps of a whole turn from column i, if its heading says that it is
// a phase. Of any other column that has such jumps it warns.
func (t *table) unwrapPhase(i int, y []complex128) {
	for _, turn := range []float64{2 * math.Pi, 360} {
		switch {
		case !isWrapped(y, turn):
		case phaseHeading.MatchString(t.columns[i].Text):
			for j := 1; j < len(y); j++ {
				y[j] = y[j-1] + complex(math.Remainder(real(y[j]-y[j-1]), turn), 0)
			}
		default:
			t.warn(t.header, `if it is one, name it phase in the header or with "columns=…", and it is unwrapped`,
				"%s jumps by %.4g like a wrapped phase, and the curve between its rows runs through the jumps", t.describe(i), turn)
		}
	}
}

// isWrapped reports whether real values stay within one turn, and somewhere jump by a turn in
// what is otherwise a smooth slope.
func isWrapped(y []complex128, turn float64) bool {
	values := make([]float64, len(y))
	for j, z := range y {
		if values[j] = real(z); imag(z) != 0 {
			return false
		}
	}
	if slices.Max(values)-slices.Min(values) > 1.001*turn {
		return false
	}
	step := func(j int) float64 { return math.Remainder(values[j+1]-values[j], turn) }
	smooth := func(j int) bool { return step(j) != 0 && math.Abs(step(j+1)-step(j)) < turn/12 }
	for j := 2; j+3 < len(values); j++ {
		if math.Abs(values[j+1]-values[j]) > turn/2 && smooth(j-2) && smooth(j-1) && smooth(j) && smooth(j+1) {
			return true
		}
	}
	return false
}
