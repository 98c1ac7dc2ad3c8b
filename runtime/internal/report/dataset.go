package report

// Any dataset is drawn as the Plot of its variables says.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/stdlib"
)

// sampled returns the axis and the i-th variable of an observation's dataset, or nil twice.
func sampled(o *numerics.Observation, name string, i int) (x, y []float64) {
	if o == nil {
		return nil, nil
	}
	d := o.Datasets.Get(name)
	if i >= len(d.Variables) {
		return nil, nil
	}
	return d.Axes[0].Values, d.Variables[i].Values
}

// datasetCharts returns the charts of populations, then the heat maps, then the other curves.
func datasetCharts(list dataset.List) (populations, maps, curves []chart) {
	for _, d := range list {
		for _, group := range byTitle(d.Variables) {
			switch {
			case len(d.Axes) > 1:
				maps = append(maps, heatMaps(d.Axes, group[0])...)
			case group[0].Plot.Population:
				populations = append(populations, populationChart(d.Axes[0], group))
			default:
				curves = append(curves, lineChart(d.Axes[0], group))
			}
		}
	}
	return populations, maps, curves
}

// byTitle groups the variables that are to be drawn. A complex one is replaced by its modulus.
func byTitle(variables []dataset.Variable) (groups [][]dataset.Variable) {
	for _, v := range variables {
		if v.Plot.Title == "" || len(v.Values) == 0 {
			continue
		}
		if v.Imag != nil {
			v.Values = slices.Clone(v.Values)
			for i, im := range v.Imag {
				v.Values[i] = math.Hypot(v.Values[i], im)
			}
		}
		i := slices.IndexFunc(groups, func(g []dataset.Variable) bool { return g[0].Plot.Title == v.Plot.Title })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], v)
	}
	return groups
}

// axisOf returns the axis of a coordinate, with a laboratory's scale if its unit has one.
func axisOf(a dataset.Axis) axis {
	low, high := extent(a.Values)
	x := axis{name: shorten(a.Name, longestLabel), unit: string(a.Unit)}
	switch a.Unit {
	case dataset.Time:
		x.unit, x.lab = "a.u.", timeUnit(max(-low, high))
	case dataset.Energy:
		if x = frequencyAxis(low, high); a.Name != "omega" {
			x.name = shorten(a.Name, longestLabel)
		}
	case dataset.Length:
		x.lab = &labUnit{name: x.name, unit: "Å", size: stdlib.Nanometre / 10}
	case "":
		x.whole = !slices.ContainsFunc(a.Values, func(v float64) bool { return v != math.Round(v) })
	}
	x.low, x.high = low, high
	return x
}

// cellsOf is axisOf for the evenly spaced centres of a heat map's cells.
func cellsOf(a dataset.Axis) axis {
	x := axisOf(a)
	if a.Unit != dataset.Time { // which runs from 0 to T in every chart
		half := (x.high - x.low) / float64(2*max(1, len(a.Values)-1))
		x.low, x.high = x.low-half, x.high+half
	}
	return x
}

// scaleOf returns the axis of a variable's values, for a range that holds these.
func scaleOf(v dataset.Variable, values ...[]float64) axis {
	y := axis{name: shorten(cmp.Or(v.Plot.Quantity, v.Name), longestLabel), unit: string(v.Unit)}
	if v.Plot.Decades > 0 {
		y.log, y.high = true, math.Log10(cmp.Or(peak(values...), 1))
		y.low = y.high - v.Plot.Decades
		return y
	}
	if v.Unit == dataset.Field {
		y.unit, y.lab = "a.u.", &intensity
	}
	return y.covering(values...)
}

func chartOf(x axis, plot dataset.Plot) chart {
	return chart{title: shorten(plot.Title, 2*longestName), caption: shortMessage(plot.Caption), x: x}
}

// addCurves adds the variables, of which at most len(hues) are no references.
func (c *chart) addCurves(x []float64, group []dataset.Variable) {
	hue := 0
	for _, v := range group {
		line := curve{x: x, y: v.Values, colour: ink, thin: len(x) > 4*fewPoints, dashed: v.Plot.Reference}
		if len(group) > 1 {
			line.label = shortName(cmp.Or(v.Label, v.Name))
		}
		if c.y.log {
			line.y = logarithms(v.Values, 1)
		}
		if !v.Plot.Reference {
			line.colour, hue = hues[hue%len(hues)], hue+1
		}
		c.add(line)
	}
}

func valuesOf(v dataset.Variable) []float64 { return v.Values }

func lineChart(x dataset.Axis, group []dataset.Variable) chart {
	c := chartOf(axisOf(x), group[0].Plot)
	shown, more := atMost(group, len(hues))
	values := apply(shown, valuesOf)
	if c.y = scaleOf(group[0], values...); c.y.log {
		c.y.high += 0.3
	} else if size := peak(values...); size > 0 && size < roundOff {
		c.note(roundOffNote)
	}
	if more > 0 {
		c.note("These are the first %d of %d.", len(shown), len(group))
	}
	c.addCurves(x.Values, shown)
	return c
}

// populationChart shows the fullest populations. In a weak field all but one show only on a logarithmic scale.
func populationChart(x dataset.Axis, group []dataset.Variable) chart {
	c := chartOf(axisOf(x), group[0].Plot)
	c.y = axis{name: cmp.Or(group[0].Plot.Quantity, "population"), low: -0.03, high: 1.05}
	peaks, order := make([]float64, len(group)), []int{}
	var references []dataset.Variable
	for i, v := range group {
		if v.Plot.Reference {
			references = append(references, v)
		} else {
			peaks[i], order = peak(v.Values), append(order, i)
		}
	}
	all := len(order)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(peaks[b], peaks[a]) })
	if order, _ = atMost(order, len(hues)); all > 1 && peaks[order[1]] < 0.02 && peaks[order[1]] > 1e-14 {
		c.y.log, c.y.low, c.y.high = true, math.Log10(peaks[order[1]])-4, 0.3
	}
	order = slices.DeleteFunc(order, func(i int) bool { return all > 2 && !c.y.log && peaks[i] < 0.005 })
	if slices.Sort(order); len(order) < all {
		c.note("The fullest %d are drawn.", len(order))
	}
	c.addCurves(x.Values, append(apply(order, func(i int) dataset.Variable { return group[i] }), references...))
	return c
}

// heatMaps returns the map of a variable over two axes, or one for each value of the first of three.
func heatMaps(axes []dataset.Axis, v dataset.Variable) (charts []chart) {
	if len(axes) > 3 {
		return nil
	}
	across, up := axes[len(axes)-2], axes[len(axes)-1]
	colours := scaleOf(v, v.Values)
	if !colours.log {
		colours.low, colours.high = extent(v.Values)
	}
	for values := range slices.Chunk(v.Values, len(across.Values)*len(up.Values)) {
		c := chartOf(cellsOf(across), v.Plot)
		c.y, c.colours = cellsOf(up), &colours
		c.add(heatMap{values: slices.Collect(slices.Chunk(values, len(up.Values))), scale: colours, sharp: c.x.whole || c.y.whole})
		if len(axes) == 3 {
			c.title += " at " + coordinate(axes[0], len(charts))
		}
		charts = append(charts, c)
	}
	return charts
}

// coordinate writes the i-th value of an axis, as in "t = 41.3 (1 fs)".
func coordinate(a dataset.Axis, i int) string {
	x := axisOf(a)
	text := x.name + " = " + number(a.Values[i], 4)
	if x.lab != nil {
		text += fmt.Sprintf(" (%s %s)", number(a.Values[i]/x.lab.size, 3), x.lab.unit)
	}
	return text
}
