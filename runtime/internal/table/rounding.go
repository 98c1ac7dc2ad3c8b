package table

import (
	"math"
	"strconv"
	"strings"
)

// A program that prints six digits makes even times look uneven, and T look like another
// number. Both would reach the field as noise. So where a column lies on an even grid to
// within its own rounding, the grid takes its place.

// roundingBound returns a function that bounds the rounding error of a column's numbers,
// from the most significant digits and the most decimals that any of them shows.
func roundingBound(xs []float64) func(x float64) float64 {
	const fewest = 5 // with fewer digits, the numbers are round rather than rounded
	digits, decimals := fewest, 0
	var buf []byte
	for i := 0; i < len(xs); i += 1 + len(xs)/1000 {
		buf = strconv.AppendFloat(buf[:0], math.Abs(xs[i]), 'e', -1, 64)
		mantissa, exponent, _ := strings.Cut(string(buf), "e")
		n := max(1, len(mantissa)-1)
		power, _ := strconv.Atoi(exponent)
		digits, decimals = max(digits, n), max(decimals, n-1-power)
	}
	largest := max(math.Abs(xs[0]), math.Abs(xs[len(xs)-1]))
	relative := func(x float64) float64 {
		return 0.51 * math.Pow(10, math.Floor(math.Log10(math.Abs(x)))+1-float64(min(digits, 15)))
	}
	fixed := min(0.51*math.Pow(10, -float64(decimals)), relative(largest))
	return func(x float64) float64 { return max(relative(x), fixed) }
}

// snapToGrid returns the column in atomic units, on the first of some even grids that it fits.
// A grid is given by its first and last point.
func snapToGrid(s samples, grids ...[2]float64) []float64 {
	n := len(s.x)
	x := make([]float64, n)
	for i := range x {
		x[i] = s.x[i] * s.unit
	}
	if n < 2 {
		return x
	}
	bound := roundingBound(s.x)
	ends := max(bound(s.x[0]), bound(s.x[n-1])) * s.unit
	even := make([]float64, n)
next:
	for g, grid := range append(grids, [2]float64{x[0], x[n-1]}) {
		step, slack := (grid[1]-grid[0])/float64(n-1), 0.0
		if g == len(grids) {
			slack = ends // this grid's own ends are rounded
		}
		exact := true
		for i := range x {
			even[i] = grid[0] + float64(i)*step
			off := math.Abs(x[i] - even[i])
			if off > 0.45*step || off > 0 && off > slack+bound(s.x[i])*s.unit || i > 0 && even[i] <= even[i-1] {
				continue next
			}
			exact = exact && off <= 1e-15*math.Abs(x[i])
		}
		if exact {
			return x // as it was written, bit for bit
		}
		even[n-1] = grid[1]
		return even
	}
	return x
}
