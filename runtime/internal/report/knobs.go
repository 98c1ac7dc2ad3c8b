package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/stdlib"
)

// inUnit writes a value in a knob's unit.
func inUnit(x float64, digits int, u numerics.Unit) string {
	return strings.TrimSpace(number(u.Of(x), digits) + " " + unitName(u))
}

func unitName(u numerics.Unit) string {
	return strings.NewReplacer("^2", "²", "^3", "³", "^4", "⁴", "^-1", "⁻¹").Replace(u.Name)
}

func (p *RunPage) knobsTable() *table {
	t := &table{Head: []cell{{Text: "Knob"}, numeric("Value")}}
	tried := slices.ContainsFunc(p.KnobDetails, func(k numerics.KnobValue) bool { return k.Fall != nil })
	if tried {
		t.Head = append(t.Head, numeric("If off by"), numeric("J falls by"))
		t.Note = "Each knob is set off by 1% of its scale, within its bounds: a number to its worse side, and a function's values at random. "
	}
	knobs, more := atMost(p.KnobDetails, 40)
	t.Note += leftOut(more, "knob", "knobs.csv")
	for _, k := range knobs {
		value := numeric(inUnit(k.Values[0], 5, k.Unit))
		switch {
		case k.Points != nil:
			value.Text = number(k.Unit.Of(slices.Min(k.Values)), 3) + " to " + inUnit(slices.Max(k.Values), 3, k.Unit)
			if value.Remark = count(len(k.Points), "point"); k.AtLow+k.AtHigh > 0 {
				value.Remark += fmt.Sprintf(", %d at a bound", k.AtLow+k.AtHigh)
			}
		case k.AtLow > 0:
			value.Remark = "its lower bound"
		case k.AtHigh > 0:
			value.Remark = "its upper bound"
		}
		row := []cell{{Text: shortName(k.Name)}, value}
		if k.Fall != nil {
			row = append(row, numeric(inUnit(numerics.Misadjustment*k.Scale, 3, k.Unit)), numeric(number(*k.Fall, 2)))
		} else if tried {
			row = append(row, numeric("–"), numeric("–"))
		}
		t.add(row...)
	}
	return t
}

// settingCharts shows each mask, and each knob that is a function.
func (p *RunPage) settingCharts() (charts []chart) {
	masks, _ := atMost(p.Masks, mostBlocks)
	for _, m := range masks {
		charts = append(charts, p.maskCharts(m)...)
	}
	functions, _ := atMost(slices.DeleteFunc(slices.Clone(p.KnobDetails), func(k numerics.KnobValue) bool { return k.Points == nil }), mostBlocks)
	for _, k := range functions {
		x, y, guess := apply(k.Points, k.PointUnit.Of), apply(k.Values, k.Unit.Of), apply(k.Guess, k.Unit.Of)
		c := chart{title: "Knob " + shortName(k.Name), caption: "The values at its points. A natural cubic spline joins them."}
		c.x = axis{name: "point", unit: unitName(k.PointUnit)}.covering(x)
		c.y = axis{name: shorten(k.Name, longestLabel), unit: unitName(k.Unit)}.covering(y, guess)
		result := curve{x: x, y: y, colour: blue, thin: true}
		if !slices.Equal(y, guess) {
			c.add(curve{label: "guess", x: x, y: guess, colour: pale, thin: true})
			result.label = "result"
		}
		c.add(result, marks{x: x, y: y, colour: blue, glyph: dot, radius: 2})
		charts = append(charts, c)
	}
	return charts
}

func nanometres(omega float64) float64 { return stdlib.Wavelength(omega) / stdlib.Nanometre }

// maskCharts shows a mask's phase, and its amplitude unless that is 1, where the laser has light.
func (p *RunPage) maskCharts(m numerics.Mask) []chart {
	const faint = 0.03 // of the laser's amplitude
	from := slices.IndexFunc(m.Laser, func(a float64) bool { return a >= faint })
	to := len(m.Laser)
	for m.Laser[to-1] < faint {
		to--
	}
	view := func(values []float64) []float64 {
		values = slices.Clone(values[from:to])
		slices.Reverse(values)
		return values
	}
	x, laser := apply(view(m.Omega), nanometres), view(m.Laser)
	along := axis{name: "wavelength", unit: "nm", low: x[0], high: x[len(x)-1]}
	if along.high > 5*along.low { // a spectrum that reaches down to ω = 0
		x = apply(m.Omega[from:to], func(w float64) float64 { return w })
		view = func(values []float64) []float64 { return values[from:to] }
		laser, along = view(m.Laser), frequencyAxis(x[0], x[len(x)-1])
	}
	draw := func(title, name string, y axis, values []float64) chart {
		c := chart{title: titled(title, len(p.Masks), m.Field), x: along, y: y.drawable()}
		light := apply(laser, func(a float64) float64 { return c.y.low + 0.95*a*a*(c.y.high-c.y.low) })
		c.add(curve{label: "laser's power, scaled", x: x, y: light, colour: orange, thin: true}, curve{label: name, x: x, y: values, colour: blue})
		return c
	}
	phase := draw("Phase of the mask", "phase", axis{name: "phase", unit: "rad"}.covering(view(m.Phase), []float64{-0.5, 0.5}), view(m.Phase))
	phase.note("At %s nm the best cubic has a group delay of %s fs, a group-delay dispersion of %s fs² and a third order of %s fs³. It leaves %s rad.",
		number(nanometres(m.Centre), 4), number(m.Delay, 3), number(m.GDD, 4), number(m.TOD, 4), number(math.Round(1e3*m.Residual)/1e3, 2))
	phase.note("The pulse lasts %s fs at half intensity, and %s fs with a flat phase.", number(m.Duration, 3), number(m.Shortest, 3))
	amplitudes := view(m.Amplitude)
	if !slices.ContainsFunc(amplitudes, func(a float64) bool { return math.Abs(a-1) > 1e-9 }) {
		return []chart{phase}
	}
	amplitude := draw("Amplitude of the mask", "amplitude", axis{name: "amplitude", high: 1.05 * max(1, peak(amplitudes))}, amplitudes)
	amplitude.note("It passes %s of the laser's energy.", percent(m.Transmission))
	if peak(amplitudes) > 1+1e-6 {
		amplitude.note("It reaches %s, and no passive shaper goes above 1.", number(peak(amplitudes), 3))
	}
	return []chart{phase, amplitude}
}

// burstCharts shows the light that each power emission's filter passes.
func (p *RunPage) burstCharts() (charts []chart) {
	bursts, _ := atMost(p.Observation.Bursts, mostBlocks)
	for _, b := range bursts {
		c := chart{title: titled("The band's light in time", len(bursts), b.Emission), x: timeAxis(p.Problem.T)}
		top := cmp.Or(peak(b.Intensity), 1)
		scaled := func(y []float64) []float64 { return apply(y, func(v float64) float64 { return v / top }) }
		c.y = axis{name: "intensity over its peak", high: 1.08}
		result := curve{x: b.T, y: scaled(b.Intensity), colour: blue, thin: true}
		c.note("The highest burst has a width at half height of %s, and lies at t = %s. Within that width on either side lies %s%% of the light.",
			shortTime(b.Width), labTime(b.Time, 4, p.Problem.T), number(100*b.Share, 3))
		if p.Guess != nil {
			if i := slices.IndexFunc(p.Guess.Bursts, func(g numerics.Burst) bool { return g.Emission == b.Emission }); i >= 0 {
				g := p.Guess.Bursts[i]
				c.add(curve{label: "guess", x: g.T, y: scaled(g.Intensity), colour: pale, thin: true})
				c.y.high, result.label = 1.08*min(max(1, peak(g.Intensity)/top), 3), "result"
				c.note("The guess has %s and %s%%.", shortTime(g.Width), number(100*g.Share, 3))
			}
		}
		if p.inGas() {
			c.note("It is the power within the aperture, with the filter and the window.")
		} else {
			c.note("The filter is applied, and the window is not.")
		}
		c.add(result)
		charts = append(charts, c)
	}
	return charts
}

func shortTime(t float64) string {
	if t < stdlib.Femtosecond {
		return number(1000*t/stdlib.Femtosecond, 3) + " as"
	}
	return labTime(t, 3, t)
}
