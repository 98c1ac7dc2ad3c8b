package table

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"hgc/numerics"
	"hgc/stdlib"
)

// samples are columns of values, sorted so that their argument x ascends strictly.
type samples struct {
	x     []float64 // as written, since its digits tell how it was rounded
	unit  float64   // of x
	y     [][]complex128
	lines []int
}

// samples sorts the rows, drops those that only repeat another, and converts the values.
func (t *table) samples(axis int, values []int, xKind, yKind stdlib.Dimension) (s samples) {
	all := append([]int{axis}, values...)
	t.checkCells(all...)
	s.unit = t.unitOf(axis, xKind)
	xs := t.columns[axis].values
	order := make([]int, 0, len(xs))
	for row, z := range xs {
		if t.options.Empty == "skip" && slices.ContainsFunc(all, func(i int) bool { return cmplx.IsNaN(t.columns[i].values[row]) }) {
			continue
		}
		if imag(z) != 0 || math.Abs(real(z)*s.unit) > maxMagnitude {
			t.fail(t.lines[row], "mend the row", "%s needs real numbers below %g", t.describe(axis), maxMagnitude)
		}
		order = append(order, row)
	}
	// The two rows of a jump keep their order along the argument, also in a table that descends.
	if n := len(order); n > 0 && real(xs[order[0]]) > real(xs[order[n-1]]) && t.allowsJumps() {
		slices.Reverse(order)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(real(xs[a]), real(xs[b])) })
	kept := order[:0]
	for _, row := range order {
		if n := len(kept); n == 0 || real(xs[row])*s.unit != real(xs[kept[n-1]])*s.unit {
			kept = append(kept, row)
			continue
		}
		earlier := kept[len(kept)-1]
		if !slices.ContainsFunc(values, func(i int) bool { return t.value(i, row) != t.value(i, earlier) }) {
			continue
		}
		remedy := "remove one of the rows, or write the column with more digits"
		if n := len(kept); (n == 1 || xs[kept[n-2]] != xs[row]) && xKind != stdlib.Energy {
			if t.allowsJumps() {
				kept = append(kept, row)
				continue
			}
			remedy = "if the value jumps there, " + t.give("join", "lines") + "; otherwise " + remedy
		}
		t.fail(t.lines[row], remedy, "%s has %g here and on line %d, with different values beside it", t.describe(axis), real(xs[row]), t.lines[earlier])
	}
	if len(kept) == 0 {
		t.fail(t.lines[0], "", "every row has an empty cell")
	}
	s.x, s.lines = make([]float64, len(kept)), make([]int, len(kept))
	for j, row := range kept {
		s.x[j], s.lines[j] = real(xs[row]), t.lines[row]
	}
	// A jump becomes a ramp that is too short to matter, and ends at the jump's place.
	for j := 1; j < len(s.x); j++ {
		if s.x[j] == s.x[j-1] {
			gap := 1e-12 * max(math.Abs(s.x[0]), math.Abs(s.x[len(s.x)-1]), 1e-200)
			if j > 1 {
				gap = min(gap, (s.x[j]-s.x[j-2])/2)
			}
			if s.x[j-1] -= gap; s.x[j-1]*s.unit >= s.x[j]*s.unit || j > 1 && s.x[j-1]*s.unit <= s.x[j-2]*s.unit {
				t.fail(s.lines[j], "remove one of the rows", "this jump is too close to the row before it")
			}
		}
	}
	for _, i := range values {
		y := t.converted(i, kept, yKind)
		s.y = append(s.y, y)
	}
	return s
}

// allowsJumps reports whether two rows may have one argument.
func (t *table) allowsJumps() bool {
	return t.options.Join == string(numerics.JoinLines) || t.options.Join == string(numerics.JoinSteps)
}

// maxMagnitude leaves room to add and subtract numbers without overflow.
const maxMagnitude = 1e300

// value reads an empty cell as 0; checkCells has made sure that the user wants that.
func (t *table) value(i, row int) complex128 {
	if z := t.columns[i].values[row]; !cmplx.IsNaN(z) {
		return z
	}
	return 0
}

// converted returns some rows of column i in atomic units.
func (t *table) converted(i int, rows []int, kind stdlib.Dimension) []complex128 {
	unit := t.unitOf(i, kind)
	y := make([]complex128, len(rows))
	for j, row := range rows {
		z := t.value(i, row)
		if y[j] = complex(real(z)*unit+t.format.Shift, imag(z)*unit); !(cmplx.Abs(y[j]) <= maxMagnitude) {
			t.fail(t.lines[row], "check the unit", "a number in %s is over %g in atomic units", t.describe(i), maxMagnitude)
		}
	}
	return y
}
