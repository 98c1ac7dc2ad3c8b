package table

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/stdlib"
)

// setFrequencies fills f.X with frequencies.
func (t *table) setFrequencies(f *FieldFile, s samples, T float64) {
	if s.x[0] < 0 {
		t.fail(s.lines[0], "give the coefficients of the cosine series from ω = 0 up, or the pulse over t", "the spectrum has a negative frequency")
	}
	if o := t.options; o.Times != "" || o.Join != "" || o.Pad || o.Crop {
		t.warn(t.header, "leave them out", "--times, --join, --pad and --crop have no effect on a spectrum")
	}
	bin := math.Pi / T
	first := math.Round(s.x[0] * s.unit / bin)
	f.X = snapToGrid(s, [2]float64{first * bin, (first + float64(len(s.x)-1)) * bin})
}

// setTimes fills f.X with times, and makes sure that they are those of the problem.
func (t *table) setTimes(f *FieldFile, s samples, T float64) {
	n := len(s.x)
	if n < 2 {
		t.fail(s.lines[0], "give the field at enough times to follow its oscillations", "the pulse has only one time")
	}
	slot := T / float64(n)
	x := snapToGrid(s, [2]float64{0, T}, [2]float64{slot / 2, T - slot/2}, [2]float64{0, T - slot})
	f.X = x
	firstGap, lastGap := x[1]-x[0], x[n-1]-x[n-2]
	const margin = 1.02
	// A value covers half a step on each side of its time, or the whole step after it.
	early, late := x[0] > margin*firstGap/2, T-x[n-1] > margin*lastGap/2
	oneSlot := late && T-x[n-1] <= margin*lastGap
	span := fmt.Sprintf("the pulse runs from t = %s to %s, but the problem from 0 to T = %s", showTime(x[0]), showTime(x[n-1]), showTime(T))
	unit := ""
	if s.unit == 1 {
		unit = "; if its times are not in atomic units, give their unit: for fs, " + t.sayUnit(t.used[0], "fs")
	}
	pad := "take the field as 0 elsewhere with --pad" + unit
	o := t.options
	startsLate, endsEarly := !o.Pad && early, !o.Pad && late && !oneSlot
	unclear := !o.Pad && oneSlot && o.Times == "" && f.Join != numerics.JoinSteps
	switch before := x[0] < -margin*firstGap; {
	case !o.Crop && (before || x[n-1] > T+margin*lastGap):
		at, remedy := s.lines[n-1], "drop the rest with --crop, or change T"+unit
		if before {
			at, remedy = s.lines[0], "shift its times to start at 0, or drop the rest with --crop"
		}
		if startsLate || endsEarly || unclear {
			remedy += ", and take the field as 0 elsewhere with --pad"
		}
		t.fail(at, remedy, "%s", span)
	case startsLate:
		t.fail(s.lines[0], pad, "%s", span)
	case unclear:
		t.fail(s.lines[n-1], "give --times starts if each value holds until the next time, as in QuTiP, or --times nodes if it is the field at its time",
			"the pulse ends one step before T = %s", showTime(T))
	case endsEarly:
		t.fail(s.lines[n-1], pad, "%s", span)
	}
	if x[0] >= T || x[n-1] <= 0 {
		t.fail(s.lines[0], "shift its times to start at 0"+unit, "%s", span)
	}
	points := 4 // a cubic, as between the samples
	switch {
	case f.Join == numerics.JoinSteps:
		points = 1
	case t.options.Times == "starts":
		f.holdThroughSlots(T)
		f.Join, points = numerics.JoinSpline, 1
	case f.Join == numerics.JoinLines:
		points = 2
	}
	if !early && f.X[0] > 0 {
		f.extend(0, 0, points)
	}
	if n := len(f.X); f.X[n-1] < T && (!late || oneSlot && (t.options.Times != "" || f.Join == numerics.JoinSteps && !t.options.Pad)) {
		f.extend(n, T, points)
	}
}

// extend inserts a row at the start or the end, at time at, from the polynomial through
// the nearest points. Without it a pulse given at midpoints would drop to 0 half a step
// from each end, and that jump would fill the wings of the filter.
func (f *FieldFile) extend(row int, at float64, points int) {
	var weights []float64
	var from int
	for n := min(points, len(f.X)); n > 0; n-- {
		from = max(0, row-n)
		x, gain := f.X[from:from+n], 0.0
		weights = slices.Repeat([]float64{1}, n)
		for i := range x {
			for j := range x {
				if j != i {
					weights[i] *= (at - x[j]) / (x[i] - x[j])
				}
			}
			gain += math.Abs(weights[i])
		}
		// The gain is how much the polynomial amplifies noise: 15 for a cubic, one even step
		// beyond its points. Where crowded points give more, use a lower degree.
		if gain < 16 {
			break
		}
	}
	for c, y := range f.Y {
		f.Y[c] = slices.Insert(y, row, floats.Dot(weights, y[from:from+len(weights)]))
	}
	f.X = slices.Insert(f.X, row, at)
}

// holdThroughSlots samples each slot several times, so that a spline through the samples
// has the spectrum of the staircase. The last slot is as long as the one before it.
func (f *FieldFile) holdThroughSlots(T float64) {
	n := len(f.X)
	edges := append(slices.Clone(f.X), 2*f.X[n-1]-f.X[n-2])
	if n > 2 && f.X[n-1] >= T {
		n-- // the end of the last slot
	}
	parts := max(1, min(64, (1<<16)/n))
	x, y := make([]float64, 0, n*parts), make([][]float64, len(f.Y))
	for i := range n {
		for part := range parts {
			at := edges[i] + (edges[i+1]-edges[i])*(float64(part)+0.5)/float64(parts)
			if len(x) > 0 && at <= x[len(x)-1] {
				continue
			}
			x = append(x, at)
			for c := range y {
				y[c] = append(y[c], f.Y[c][i])
			}
		}
	}
	f.X, f.Y = x, y
}

// looksLikeSlotStarts reports whether column i runs from 0 to one step before T,
// so that one message can name all the flags that a file needs.
func (t *table) looksLikeSlotStarts(i int, T float64) bool {
	xs, unit := t.columns[i].values, 1.0
	if u, ok := header.LookupUnit(t.columns[i].Unit); ok {
		unit = u.Value
	}
	slot := T / float64(len(xs))
	return xs[0] == 0 && math.Abs(real(xs[len(xs)-1])*unit+slot-T) < slot/4
}

func showTime(t float64) string {
	if t == 0 {
		return "0"
	}
	return fmt.Sprintf("%.6g (%.4g fs)", t, t/stdlib.Femtosecond)
}
