package report

import (
	"cmp"
	"math"
	"slices"

	"hgc/numerics"
)

func (p *RunPage) responseSection() section {
	o := p.Observation
	if o == nil {
		return section{}
	}
	charts, note := p.emissionCharts(), leftOut(len(p.Problem.Emissions)-mostBlocks, "emission", "spectrum.csv")
	var observed []chart
	if d := o.Dynamics; len(d.X) > 0 && len(d.Y) > o.Levels {
		norm := len(d.Y) - o.Levels - 1
		charts = append(append(charts, p.surfaceCharts()...), p.populations(norm))
		if len(o.Purity) > 0 {
			charts = append(charts, p.purity())
		}
		var more int
		observed, more = atMost(p.observables(norm), mostBlocks)
		note += leftOut(more, "observable", "dynamics.csv")
	}
	if isDrawable(o.Density) && p.Problem.Sphere != nil {
		charts = append(charts, p.atomCharts()...)
	} else if isDrawable(o.Density) {
		charts = append(charts, p.withViews(p.density())...)
	}
	if isDrawable(o.TimeFrequency) && len(p.Problem.Emissions) > 0 && !p.emitsNothing(0) {
		charts = append(charts, p.timeFrequency())
	}
	return section{Title: "What it does", Figures: drawCharts(append(charts, observed...)), Note: note}
}

func (p *RunPage) emissionCharts() (charts []chart) {
	bands, _ := atMost(p.Problem.Emissions, mostBlocks)
	for i, band := range bands {
		switch {
		case len(column(p.Observation.Spectrum, i)) == 0:
		case !band.Power:
			charts = append(charts, p.emittedSpectrum(i, band))
		case p.sameSpectrum(i)[0] == i:
			charts = append(charts, p.powerSpectrum(p.sameSpectrum(i)))
		}
		if band.Power && len(column(p.Observation.Spectrum, i)) > 0 {
			charts = append(charts, p.wideBand(i)...)
		}
	}
	return append(charts, p.burstCharts()...)
}

func (p *RunPage) emittedSpectrum(i int, band numerics.Band) chart {
	s := p.Observation.Spectrum
	c := chart{title: titled("Emitted spectrum", len(p.Problem.Emissions), band.Name), x: frequencyAxis(0, s.X[min(len(s.X), len(s.Y[i]))-1])}
	fields, _ := atMost(p.Problem.Fields, mostBlocks)
	var driven [][2]float64
	for _, field := range fields {
		driven = append(driven, p.passbands(field.Filter, 1)...)
	}
	slices.SortFunc(driven, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	wanted, unwanted := p.passbands(band.Filter, 1), p.passbands(band.Filter, -1)
	c.add(shading{"field's band", driven, tint(orange)}, shading{"target band", wanted, tint(green)}, shading{"suppressed band", unwanted, tint(red)})
	if all := slices.Concat(driven, wanted, unwanted); len(all) > 0 {
		c.x.high = min(c.x.high, 2*peak(apply(all, func(r [2]float64) float64 { return r[1] })))
	}
	seen, _ := slices.BinarySearch(s.X, c.x.high)
	// Leave ω = 0 out of the scale unless the filter asks for it: a permanent dipole is huge there.
	from := 1
	if len(band.Filter) > 0 && math.Abs(band.Filter[0]) >= peak(band.Filter)/100 {
		from = 0
	}
	inView := func(v curve) []float64 { return v.y[from:min(seen+1, len(v.y))] }

	result := curve{x: s.X, y: logarithms(s.Y[i], 2), colour: blue, thin: true}
	shown := [][]float64{inView(result)}
	strength, at := inBand(s.Y[i], band.Filter)
	switch {
	case strength == 0:
		c.note("Nothing is emitted in the band.")
	case p.emitsNothing(i):
		c.note("Nothing is emitted. " + roundOffNote)
	default:
		c.note("In the band, strongest at ω = %s.", photon(s.X[at]))
	}
	if g := p.Guess; g != nil && len(column(g.Spectrum, i)) > 0 {
		guess := curve{label: "guess", x: g.Spectrum.X, y: logarithms(g.Spectrum.Y[i], 2), colour: pale, thin: true}
		c.add(guess)
		result.label, shown = "result", append(shown, inView(guess))
		if before, _ := inBand(g.Spectrum.Y[i], band.Filter); before > 0 && strength > 0 {
			c.note("Weighted by the filter, the band holds %s times what the guess emits there.", number(strength/before, 3))
		}
	}
	c.add(result)
	c.y = axis{name: "|C[⟨O⟩](ω)|²", unit: "a.u.", log: true}
	c.y.low, c.y.high = logRange(shown)
	return c
}

// An expectation value that stays under roundOff is taken for 0.
const (
	roundOff     = 1e-13
	roundOffNote = "Values this small are likely to be round-off."
)

func (p *RunPage) emitsNothing(emission int) bool {
	return peak(column(p.Observation.Spectrum, emission)) < roundOff*p.Problem.T
}

// inBand returns Σ |g| C² and the bin with the largest term.
func inBand(spectrum, filter []float64) (sum float64, at int) {
	most := 0.0
	for k := range min(len(spectrum), len(filter)) {
		part := math.Abs(filter[k]) * spectrum[k] * spectrum[k]
		if sum += part; part > most {
			most, at = part, k
		}
	}
	return sum, at
}

// logRange returns a range of the vertical axis for curves of logarithms. It cuts off
// only their deepest dips.
func logRange(curves [][]float64) (low, high float64) {
	_, high = extent(curves...)
	low = high - 3
	for _, logs := range curves {
		if logs = slices.DeleteFunc(slices.Clone(logs), func(v float64) bool { return !finite(v) }); len(logs) > 0 {
			slices.Sort(logs)
			low = min(low, logs[len(logs)/20]-0.5)
		}
	}
	return max(low, high-20), high + 0.6
}

// observables shows the first n functions of the dynamics. Those that are the same, as
// a dipole and its emission often are, share a chart.
func (p *RunPage) observables(n int) (charts []chart) {
	d := p.Observation.Dynamics
	var shown [][]float64
	for i, y := range d.Y[:n] {
		if d.Names[i] == "purity" { // which has a chart of its own
			continue
		}
		size := peak(y)
		same := slices.IndexFunc(shown, func(other []float64) bool {
			return slices.EqualFunc(y, other, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*size })
		})
		if same >= 0 {
			charts[same].title = shorten(charts[same].title+", "+d.Names[i], 2*longestName)
			continue
		}
		shown, charts = append(shown, y), append(charts, chart{
			title: "Expectation value: " + shortName(d.Names[i]), layers: []layer{curve{x: d.X, y: y, colour: blue, thin: true}},
			x: timeAxis(p.Problem.T), y: axis{name: shorten(d.Names[i], longestLabel), unit: "a.u."}.covering(y),
		})
		if size > 0 && size < roundOff {
			charts[len(charts)-1].caption = roundOffNote
		}
	}
	return charts
}

// populations shows the norm and the most populated levels. In the dynamics, the norm
// has the index norm, and the levels follow it.
func (p *RunPage) populations(norm int) chart {
	d := p.Observation.Dynamics
	c := chart{title: "Populations", x: timeAxis(p.Problem.T), y: axis{name: "population", low: -0.03, high: 1.05}}
	levels := d.Y[norm+1:]
	peaks, order := make([]float64, len(levels)), make([]int, len(levels))
	for n, y := range levels {
		peaks[n], order[n] = peak(y), n
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(peaks[b], peaks[a]) })
	order, _ = atMost(order, len(hues))
	// In a weak field the excited levels show only on a logarithmic scale.
	scaled := func(y []float64) []float64 { return y }
	if len(order) > 1 && peaks[order[1]] < 0.02 && peaks[order[1]] > 1e-14 {
		scaled = func(y []float64) []float64 { return logarithms(y, 1) }
		c.y.log, c.y.low, c.y.high = true, math.Log10(peaks[order[1]])-4, 0.3
	}
	order = slices.DeleteFunc(order, func(n int) bool { return len(levels) > 2 && !c.y.log && peaks[n] < 0.005 })
	slices.Sort(order)
	for i, n := range order {
		c.add(curve{label: p.levelName(n), x: d.X, y: scaled(levels[n]), colour: hues[i], thin: true})
	}
	c.add(curve{label: "norm", x: d.X, y: scaled(d.Y[norm]), colour: ink, dashed: true, thin: true})
	switch {
	case len(levels) == 0:
		c.title = "Norm"
	case len(order) < len(levels):
		c.note("The fullest %d of the lowest %d eigenstates of H0.", len(order), len(levels))
	default:
		c.note("The lowest %s of H0.", count(len(levels), "eigenstate"))
	}
	return c
}

// purity shows tr ρ² over time.
func (p *RunPage) purity() chart {
	o := p.Observation
	c := chart{title: "Purity", x: timeAxis(p.Problem.T), y: axis{name: "tr ρ²"}.covering(o.Purity, []float64{1})}
	c.add(curve{x: o.Dynamics.X, y: o.Purity, colour: blue})
	c.note("It is 1 for a pure state, and ends at %s.", number(o.Purity[len(o.Purity)-1], 5))
	return c
}

func isDrawable(m *numerics.Map) bool {
	return m != nil && len(m.Values) > 0 && len(m.Y) > 1 && !slices.ContainsFunc(m.Values, func(v []float64) bool { return len(v) != len(m.Y) })
}

func (p *RunPage) density() chart {
	decades, caption := 6.0, "The box is periodic: what leaves at one edge comes back at the other."
	if p.Problem.Absorber {
		decades, caption = 8, "What reaches the absorber is lost." // more decades, since that may be very little
	}
	c := p.mapChart(p.Observation.Density, lengthAxis("X"), axis{name: "|ψ|²", unit: "1/bohr"}, decades)
	c.title, c.caption = "Density", caption
	return c
}

func (p *RunPage) timeFrequency() chart {
	m, band := p.Observation.TimeFrequency, p.Problem.Emissions[0]
	edges := guides{label: "edges of the band", horizontal: true, colour: rgb(0xff5a3c)}
	// The colours reach three decades below the band's emission, however much stronger the driving line is.
	decades := 5.0
	if r := p.passbands(apply(band.Filter, math.Abs), 1); len(r) > 0 {
		edges.at = []float64{r[0][0], r[len(r)-1][1]}
		row, _ := slices.BinarySearch(m.Y[:len(m.Y)-1], float64(peakIndex(band.Filter))*p.binWidth())
		if inside := peak(apply(m.Values, func(column []float64) float64 { return column[row] })); inside > 0 {
			decades = min(max(decades, math.Log10(peak(m.Values...)/inside)+3), 16)
		}
	}
	y, unit := frequencyAxis(m.Y[0], m.Y[len(m.Y)-1]), 1.0
	if band.Power {
		y, unit = p.orderAxis(m.Y[len(m.Y)-1])
	}
	over := func(omega float64) float64 { return omega / unit }
	edges.at = apply(edges.at, over)
	c := p.mapChart(&numerics.Map{T: m.T, Y: apply(m.Y, over), Values: m.Values}, y, axis{name: "windowed power", unit: "a.u."}, decades)
	c.title = titled("Time and frequency of the emission", len(p.Problem.Emissions), band.Name)
	c.caption = "The spectrum in a Gaussian window that slides along t."
	c.add(edges)
	return c
}

// mapChart draws a map over t and y, with colours that span some decades below its peak.
func (p *RunPage) mapChart(m *numerics.Map, y, colours axis, decades float64) chart {
	half := (m.Y[1] - m.Y[0]) / 2
	y.low, y.high = m.Y[0]-half, m.Y[len(m.Y)-1]+half
	colours.log, colours.high = true, math.Log10(cmp.Or(peak(m.Values...), 1))
	colours.low = colours.high - decades
	return chart{x: timeAxis(p.Problem.T), y: y, colours: &colours, layers: []layer{heatMap{values: m.Values, scale: colours}}}
}
