package report

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// polarization shows one of two fields against the other.
func (p *RunPage) polarization() []chart {
	const mostPoints, shape = 4000, float64(chartWidth-2*bareMargin-marginLeft) / (chartHeight - bareMargin - marginBottom)
	d := p.Problem
	if len(d.Fields) != 2 || d.OneAxis {
		return nil
	}
	t, x := sampled(p.Observation, "pulse", 0)
	_, y := sampled(p.Observation, "pulse", 1)
	size := make([]float64, len(y))
	for i := range size {
		size[i] = math.Hypot(x[i], y[i])
	}
	reach := 1.08 * peak(size)
	if reach == 0 {
		return nil
	}
	c := chart{title: "Polarization", caption: "The path of the field's tip, if the two fields act at right angles."}
	// The samples lie far closer than a drawing needs.
	const mostSkipped = 4
	stride := min((len(size)+mostPoints-1)/mostPoints, mostSkipped)
	from := max(0, min(peakIndex(size)-stride*mostPoints/2, len(size)-stride*mostPoints))
	to := min(len(size), from+stride*mostPoints)
	if to-from < len(size) {
		c.note("Only the cycles around the peak are drawn.")
	}
	var path orbit
	for i := from; i < to; i += stride {
		path.x, path.y = append(path.x, x[i]), append(path.y, y[i])
	}
	c.x = axis{name: "ε " + shorten(d.Fields[0].Name, longestLabel), unit: "a.u.", low: -shape * reach, high: shape * reach}
	c.y = axis{name: "ε " + shorten(d.Fields[1].Name, longestLabel), unit: "a.u.", low: -reach, high: reach}
	c.colours, c.layers = &axis{name: "t", unit: "a.u.", low: t[from], high: t[to-1]}, []layer{path}
	return []chart{c}
}

// An orbit joins points in their order, and runs through the palette as it goes.
type orbit struct{ x, y []float64 }

func (orbit) legend() legendEntry { return legendEntry{} }

func (o orbit) Plot(c draw.Canvas, p *plot.Plot) {
	last := len(o.x) - 1
	for shade := range shades {
		var path vg.Path
		for i := shade * last / shades; i <= (shade+1)*last/shades; i++ {
			if at := canvasPoint(c, p, o.x[i], o.y[i]); path == nil {
				path.Move(at)
			} else {
				path.Line(at)
			}
		}
		stroke(c, draw.LineStyle{Color: palette()[shade], Width: 1.1}, path)
	}
}
