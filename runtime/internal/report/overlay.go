package report

// The charts of a comparison, with one curve for each run.

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"hgc/numerics/dataset"
)

// curveOf returns the i-th run's curve.
func (p *ComparisonPage) curveOf(i int, x, y []float64) curve {
	return curve{label: shortName(p.Runs[i].Name), x: x, y: y, colour: hues[i%len(hues)], dashed: i >= len(hues), thin: len(x) > 4*fewPoints}
}

// overlays returns a chart for each variable of a dataset. The runs' variables are paired by
// their names, unless each run has only one.
func (p *ComparisonPage) overlays(name string, overlay func([]curve) chart) (charts []chart) {
	variables := func(r ComparedRun) []dataset.Variable { return r.Datasets.Get(name).Variables }
	several := slices.ContainsFunc(p.Runs, func(r ComparedRun) bool { return len(variables(r)) > 1 })
	names, byRun := union(p.Runs, variables, func(v dataset.Variable) string { return map[bool]string{true: v.Name}[several] })
	shown, more := atMost(names, mostBlocks)
	for _, label := range shown {
		var curves []curve
		for i, r := range p.Runs {
			if y := byRun[i][label].Values; len(y) > 1 {
				curves = append(curves, p.curveOf(i, r.Datasets.Get(name).Axes[0].Values, y))
			}
		}
		c := overlay(curves)
		if c.title = titled(c.title, len(names), label); more > 0 {
			c.note("These are the first %d of %d.", len(shown), len(names))
		}
		charts = append(charts, c)
	}
	return charts
}

func (p *ComparisonPage) fieldCharts() (charts []chart) {
	spectra := p.overlays("pulse", spectrumOverlay)
	for i, pulse := range p.overlays("pulse", pulseOverlay) {
		charts = append(charts, pulse, spectra[i])
	}
	return charts
}

// addAll adds the curves, and returns their x and their y.
func (c *chart) addAll(curves []curve) (xs, ys [][]float64) {
	for _, v := range curves {
		c.add(v)
		xs, ys = append(xs, v.x), append(ys, v.y)
	}
	return xs, ys
}

func pulseOverlay(curves []curve) chart {
	c := chart{title: "Pulse"}
	xs, ys := c.addAll(curves)
	c.x, c.y = timeAxis(peak(xs...)), axis{name: "ε", unit: "a.u.", lab: &intensity}.covering([]float64{-peak(ys...), peak(ys...)})
	return c
}

func spectrumOverlay(curves []curve) chart {
	c := chart{title: "Spectrum of the field", caption: "The modulus of the Fourier transform, √(2/π) ∫ ε(t) exp(iωt) dt, which does not depend on when the pulse comes."}
	var bright []float64 // the frequencies at which a spectrum has a fiftieth of its peak
	for i, v := range curves {
		curves[i].x, curves[i].y = amplitudeSpectrum(v.x, v.y)
		for k, least := 0, peak(curves[i].y)/50; k < len(curves[i].y); k++ {
			if curves[i].y[k] > least {
				bright = append(bright, curves[i].x[k])
			}
		}
	}
	_, ys := c.addAll(curves)
	span := axis{}.covering(bright)
	c.x, c.y = frequencyAxis(max(span.low, 0), span.high), axis{name: "|ε(ω)|", unit: "a.u.", high: 1.08 * peak(ys...)}
	return c
}

// amplitudeSpectrum transforms a pulse at even times by the trapezoidal rule. Zeros are appended for a smooth curve.
func amplitudeSpectrum(t, eps []float64) (omega, size []float64) {
	n, step := len(eps), (t[len(t)-1]-t[0])/float64(len(t)-1)
	padded := make([]float64, 1<<bits.Len(uint(max(n, min(8*n, 1<<17)))))
	copy(padded, eps)
	padded[0], padded[n-1] = eps[0]/2, eps[n-1]/2
	for k, z := range fourier.NewFFT(len(padded)).Coefficients(nil, padded) {
		omega, size = append(omega, 2*math.Pi*float64(k)/(step*float64(len(padded)))), append(size, math.Sqrt(2/math.Pi)*step*cmplx.Abs(z))
	}
	return omega, size
}

func emissionOverlay(curves []curve) chart {
	c := chart{title: "Emitted spectrum", caption: "As each run's yield counts it."}
	for i, v := range curves {
		curves[i].y = logarithms(v.y, 2)
	}
	xs, ys := c.addAll(curves)
	c.x, c.y = frequencyAxis(0, peak(xs...)), axis{name: "|F(ω)|²", unit: "a.u.", log: true}
	c.y.low, c.y.high = logRange(ys)
	return c
}

func (p *ComparisonPage) convergence() []chart {
	var curves []curve
	for i, r := range p.Runs {
		history := r.Datasets.Get("history")
		if x, J := history.Variable("evaluations").Values, history.Variable("J").Values; len(x) > 1 && len(J) == len(x) {
			curves = append(curves, p.curveOf(i, x, J))
		}
	}
	if curves == nil {
		return nil
	}
	c := chart{title: "Convergence", caption: "Of each run's best start."}
	xs, ys := c.addAll(curves)
	c.x, c.y = axis{name: "evaluations", whole: true, high: peak(xs...)}, axis{name: "J"}.covering(ys...)
	// A first guess may lie far below all the rest.
	if low, high := extent(apply(ys, func(J []float64) float64 { return J[len(J)-1] })); c.y.low < low-2*max(high-low, math.Abs(high)) {
		c.y = c.y.covering([]float64{low - 2*max(high-low, math.Abs(high)), max(high, slices.Max(slices.Concat(ys...)))})
		c.note("The first values are cut off.")
	}
	return []chart{c}
}
