package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"hgc/stdlib"
)

// An axis is the range of a quantity. On a logarithmic axis, low, high and all that is
// drawn against it are logarithms.
type axis struct {
	name, unit string
	low, high  float64
	log        bool
	whole      bool     // only whole numbers get a tick
	categories []string // the labels of 0, 1, …
	// lab is the same quantity in laboratory units, on the opposite side.
	lab *labUnit
}

// A labUnit is a laboratory unit. Its size is in the axis's atomic units. If it is squared,
// it measures the square of the axis's quantity, as an intensity does of a field.
type labUnit struct {
	name, unit string
	size       float64
	squared    bool
}

// A ruler is the label and the ticks along one side.
type ruler struct {
	label string
	ticks []plot.Tick
}

var intensity = labUnit{name: "intensity", unit: "W/cm²", size: stdlib.WattPerCm2, squared: true}

func timeAxis(T float64) axis {
	return axis{name: "t", unit: "a.u.", high: T, lab: timeUnit(T)}
}

// timeUnit returns the laboratory's unit for a duration.
func timeUnit(T float64) *labUnit {
	u := &labUnit{name: "t", unit: "fs", size: stdlib.Femtosecond}
	for _, longer := range []string{"ps", "ns", "µs", "ms"} {
		if T >= 5000*u.size {
			u.unit, u.size = longer, 1000*u.size
		}
	}
	return u
}

func frequencyAxis(low, high float64) axis {
	lab := &labUnit{name: "photon energy", unit: "eV", size: stdlib.ElectronVolt}
	for _, lower := range []struct {
		name  string
		under float64 // of that unit
	}{{"GHz", 100}, {"MHz", 500}, {"kHz", 500}} {
		if u, _ := stdlib.LookupUnit(lower.name); max(-low, high) < lower.under*u.Value {
			lab = &labUnit{name: "frequency", unit: u.Name, size: u.Value}
		}
	}
	return axis{name: "ω", unit: "a.u.", low: low, high: high, lab: lab}
}

// extent returns the least and the greatest finite value, or 0 twice if there is none.
func extent(lists ...[]float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, list := range lists {
		for _, v := range list {
			if v < low && finite(v) {
				low = v
			}
			if v > high && finite(v) {
				high = v
			}
		}
	}
	if low > high {
		return 0, 0
	}
	return low, high
}

// peak returns the greatest finite magnitude.
func peak(lists ...[]float64) float64 {
	low, high := extent(lists...)
	return max(-low, high)
}

// covering returns the axis with a range that holds the values, and a margin.
func (a axis) covering(lists ...[]float64) axis {
	a.low, a.high = extent(lists...)
	margin := 0.06*a.high - 0.06*a.low
	a.low, a.high = a.low-margin, a.high+margin
	return a
}

// drawable widens a range that is so narrow that its ticks would read alike, and limits
// one that is so wide that arithmetic on it would overflow.
func (a axis) drawable() axis {
	const least, most, resolution = 1e-290, 1e290, 1e-6
	if !finite(a.low) || !finite(a.high) {
		a.low, a.high = 0, 0
	}
	a.low, a.high = min(max(a.low, -most), most), min(max(a.high, -most), most)
	middle, size := (a.low+a.high)/2, max(math.Abs(a.low), math.Abs(a.high))
	switch span := a.high - a.low; {
	case size < least, span <= 0 && (a.log || a.whole) && size < 1e9:
		a.low, a.high = middle-1, middle+1
	case span <= 1e-12*size:
		a.low, a.high = middle-size/10, middle+size/10
	case span < resolution*size:
		a.low, a.high = middle-resolution*size/2, middle+resolution*size/2
	}
	return a
}

// ruler returns at most the given number of ticks.
func (a axis) ruler(most int) ruler {
	switch {
	case a.categories != nil:
		r := ruler{label: label(a.name, 0, a.unit)}
		for i := 0; i < len(a.categories); i += (len(a.categories) + most - 1) / most {
			r.ticks = append(r.ticks, plot.Tick{Value: float64(i), Label: cmp.Or(a.categories[i], " ")})
		}
		return r
	case a.log:
		return ruler{label(a.name, 0, a.unit), logTicks(a.low, a.high, most)}
	}
	step := roundStep((a.high - a.low) / float64(most))
	if a.whole {
		step = max(step, 1)
	}
	power := commonPower(max(-a.low, a.high))
	return ruler{label(a.name, power, a.unit), linearTicks(a.low, a.high, step, power)}
}

// labRuler returns the ticks in laboratory units, at their places on a.
func (a axis) labRuler(most int) ruler {
	t := a.lab
	if t.squared {
		return t.squaredRuler(min(-a.low, a.high))
	}
	r := axis{name: t.name, unit: t.unit, low: a.low / t.size, high: a.high / t.size}.ruler(most)
	for i := range r.ticks {
		r.ticks[i].Value *= t.size
	}
	return r
}

// squaredRuler marks round values of the square on both sides of 0, up to reach.
func (t labUnit) squaredRuler(reach float64) ruler {
	top := reach * reach / t.size
	if !finite(top) || top < 1e-290 {
		return ruler{}
	}
	power := 0
	if top < 1 || top >= 1e4 {
		power = decade(top)
	}
	r := ruler{label(t.name, power, t.unit), []plot.Tick{{Label: "0"}}}
	last := math.Inf(1)
	for d := decade(top); d > decade(top)-3; d-- {
		for _, digit := range [...]float64{8, 6, 5, 4, 3, 2, 1} {
			v := digit * math.Pow10(d)
			if at := math.Sqrt(v * t.size); at <= reach && at > reach/5 && last-at > reach/4 {
				text := number(v/math.Pow10(power), 1)
				r.ticks, last = append(r.ticks, plot.Tick{Value: at, Label: text}, plot.Tick{Value: -at, Label: text}), at
			}
		}
	}
	return r
}

func label(name string, power int, unit string) string {
	if power != 0 {
		unit = strings.TrimSpace(powerOfTen(power) + " " + unit)
	}
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func decade(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }

// commonPower is the power of ten that goes into the label, to keep the ticks short.
func commonPower(size float64) int {
	if size >= 0.01 && size < 1e5 {
		return 0
	}
	return decade(size)
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not under x.
func roundStep(x float64) float64 {
	unit := math.Pow10(decade(x))
	for _, digit := range [...]float64{1, 2, 5} {
		if digit*unit >= x*(1-1e-9) {
			return digit * unit
		}
	}
	return 10 * unit
}

func linearTicks(low, high, step float64, power int) []plot.Tick {
	var ticks []plot.Tick
	decimals := max(0, power-decade(step))
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9; i++ {
		text := "0"
		if i != 0 {
			text = minus(strconv.FormatFloat(i*step/math.Pow10(power), 'f', decimals, 64))
		}
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, low), high), Label: text})
	}
	return ticks
}

func logTicks(low, high float64, most int) []plot.Tick {
	if high-low < 2.5 {
		return denseLogTicks(low, high)
	}
	var ticks []plot.Tick
	step := math.Ceil((high - low) / float64(most))
	for i := math.Ceil(low / step); i <= high/step; i++ {
		text := "1"
		if i != 0 {
			text = powerOfTen(int(i * step))
		}
		ticks = append(ticks, plot.Tick{Value: i * step, Label: text})
	}
	return ticks
}

// denseLogTicks also marks 2, 3 or 5 times a power of ten, for a range of few decades.
func denseLogTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	digits := []float64{1, 3}
	if high-low < 1.5 {
		digits = []float64{1, 2, 5}
	}
	for d := math.Floor(low); d <= high; d++ {
		for _, digit := range digits {
			ticks = append(ticks, plot.Tick{Value: d + math.Log10(digit), Label: number(digit*math.Pow(10, d), 1)})
		}
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < low || t.Value > high })
}

// logarithms returns log₁₀(|v|^power) of each value, which is −∞ for 0.
func logarithms(values []float64, power float64) []float64 {
	return apply(values, func(v float64) float64 { return power * math.Log10(math.Abs(v)) })
}

func apply[T, U any](values []T, f func(T) U) []U {
	out := make([]U, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}
