package report

import (
	"cmp"
	"math"
	"slices"

	"hgc/numerics"
	"hgc/numerics/dataset"
)

// mostCharts is how many charts of one kind the datasets get.
const mostCharts = 12

func (p *RunPage) responseSection() section {
	populations, maps, curves := datasetCharts(p.datasetsOf(""))
	title, charts, hidden := "What it does", p.emissionCharts(), 0
	if p.inGas() {
		title = "The atom on the axis, where the driver is strongest"
	} else {
		charts = append(charts, p.burstCharts()...)
	}
	for _, kind := range [][]chart{populations, maps, p.timeFrequency(), curves} {
		shown, more := atMost(kind, mostCharts)
		charts, hidden = append(charts, shown...), hidden+more
	}
	note := leftOut(len(p.Problem.Emissions)-mostBlocks, "emission", "spectrum.csv") + leftOut(hidden, "plot", "the tables")
	if p.Live != nil && p.Live.SpectrumAt > 0 {
		note = "This is what the field emitted after " + count(p.Live.SpectrumAt, "evaluation") + ". The other plots follow when the run has ended."
	}
	return section{Title: title, Figures: drawCharts(charts), Note: note}
}

func (p *RunPage) datasetsOf(topic string) dataset.List {
	return slices.DeleteFunc(slices.Clone(p.Observation.Datasets), func(d dataset.Dataset) bool { return d.Topic != topic })
}

// spectrum returns that of the i-th emission, or nil.
func (p *RunPage) spectrum(i int) []float64 {
	_, y := sampled(p.Observation, "spectrum", i)
	return y
}

func (p *RunPage) emissionCharts() (charts []chart) {
	bands, _ := atMost(p.Problem.Emissions, mostBlocks)
	for i, band := range bands {
		switch {
		case p.spectrum(i) == nil:
			continue
		case !band.Power:
			charts = append(charts, p.emittedSpectrum(i, band))
		case p.sameSpectrum(i)[0] == i:
			charts = append(charts, p.powerSpectrum(p.sameSpectrum(i)))
		}
		if band.Power {
			charts = append(charts, p.wideBand(i)...)
		}
	}
	return charts
}

func (p *RunPage) emittedSpectrum(i int, band numerics.Band) chart {
	omega, f := sampled(p.Observation, "spectrum", i)
	c := chart{title: titled("Emitted spectrum", len(p.Problem.Emissions), band.Name), x: frequencyAxis(0, omega[len(omega)-1])}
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
	seen, _ := slices.BinarySearch(omega, c.x.high)
	// Leave ω = 0 out of the scale unless the filter asks for it: a permanent dipole is huge there.
	from := 1
	if len(band.Filter) > 0 && math.Abs(band.Filter[0]) >= peak(band.Filter)/100 {
		from = 0
	}
	inView := func(v curve) []float64 { return v.y[from:min(seen+1, len(v.y))] }

	result := curve{x: omega, y: logarithms(f, 2), colour: blue, thin: true}
	shown := [][]float64{inView(result)}
	strength, at := inBand(f, band.Filter)
	switch {
	case strength == 0:
		c.note("Nothing is emitted in the band.")
	case p.emitsNothing(i):
		c.note("Nothing is emitted. " + roundOffNote)
	default:
		c.note("In the band, strongest at ω = %s.", photon(omega[at]))
	}
	if x, first := sampled(p.Guess, "spectrum", i); first != nil {
		guess := curve{label: "guess", x: x, y: logarithms(first, 2), colour: pale, thin: true}
		c.add(guess)
		result.label, shown = "result", append(shown, inView(guess))
		if before, _ := inBand(first, band.Filter); before > 0 && strength > 0 {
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
	return peak(p.spectrum(emission)) < roundOff*p.Problem.T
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

// timeFrequency shows the first emission's spectrogram, with its band.
func (p *RunPage) timeFrequency() []chart {
	d := p.Observation.Datasets.Get("time_frequency")
	if d.Name == "" || p.emitsNothing(0) {
		return nil
	}
	v, omega, band := d.Variables[0], d.Axes[1].Values, p.Problem.Emissions[0]
	v.Plot = dataset.Plot{Title: titled("Time and frequency of the emission", len(p.Problem.Emissions), band.Name), Quantity: "windowed power",
		Caption: "The spectrum in a Gaussian window that slides along t.", Decades: 5}
	edges := guides{label: "edges of the band", horizontal: true, colour: rgb(0xff5a3c)}
	// The colours reach three decades below the band's emission, however much stronger the driving line is.
	if r := p.passbands(apply(band.Filter, math.Abs), 1); len(r) > 0 {
		edges.at = []float64{r[0][0], r[len(r)-1][1]}
		row, _ := slices.BinarySearch(omega[:len(omega)-1], float64(peakIndex(band.Filter))*p.binWidth())
		if inside := peak(apply(slices.Collect(slices.Chunk(v.Values, len(omega))), func(column []float64) float64 { return column[row] })); inside > 0 {
			v.Plot.Decades = min(max(v.Plot.Decades, math.Log10(peak(v.Values)/inside)+3), 16)
		}
	}
	c := heatMaps(d.Axes, v)[0]
	if orders, unit := p.orderAxis(omega[len(omega)-1]); band.Power {
		orders.low, orders.high = c.y.low/unit, c.y.high/unit
		c.y, edges.at = orders, apply(edges.at, func(w float64) float64 { return w / unit })
	}
	c.add(edges)
	return []chart{c}
}
