package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// The hues are near those of Okabe and Ito, which colour-blind readers can tell apart.
var (
	ink, grey, pale, faint, white = rgb(0x1c2430), rgb(0x7b8494), rgb(0xaab1bd), rgb(0xe7eaef), rgb(0xffffff)

	blue, orange, green, red = rgb(0x0067b0), rgb(0xe69500), rgb(0x009e73), rgb(0xd5400e)
	hues                     = [...]color.NRGBA{blue, orange, green, red, rgb(0xb85fa0), rgb(0x56b4e9), rgb(0x8a6a1f), rgb(0x5b3fa8)}
)

func tint(c color.NRGBA) color.NRGBA {
	c.A = 48
	return c
}

// canvasPoint returns where a point is drawn. A point far outside the frame is moved closer,
// since clipping cannot handle infinities.
func canvasPoint(c draw.Canvas, p *plot.Plot, x, y float64) vg.Point {
	near := func(v float64) float64 { return min(max(v, -1e3), 1e3) }
	return vg.Point{X: c.X(near(p.X.Norm(x))), Y: c.Y(near(p.Y.Norm(y)))}
}

// A curve joins points whose x ascends. It has a gap where y is NaN.
type curve struct {
	label  string
	x, y   []float64
	colour color.NRGBA
	dashed bool
	thin   bool
	filled bool // the area under it is drawn, and no line
}

func (v curve) legend() legendEntry {
	switch {
	case v.filled:
		return legendEntry{v.label, "area", v.colour}
	case v.dashed:
		return legendEntry{v.label, "dashed", v.colour}
	}
	return legendEntry{v.label, "line", v.colour}
}

// within returns the points in a range of x, and their neighbours.
func (v curve) within(low, high float64) (x, y []float64) {
	n := min(len(v.x), len(v.y))
	from, _ := slices.BinarySearch(v.x[:n], low)
	to, _ := slices.BinarySearch(v.x[:n], high)
	from, to = max(from-1, 0), min(to+1, n)
	return v.x[from:to], v.y[from:to]
}

// extremes returns the places of the lowest and the highest of some values, in order.
func extremes(y []float64, from, to int) []int {
	low, high := from, from
	for i := from + 1; i < to; i++ {
		if y[i] < y[low] || math.IsNaN(y[low]) {
			low = i
		}
		if y[i] > y[high] || math.IsNaN(y[high]) {
			high = i
		}
	}
	return slices.Compact([]int{min(low, high), max(low, high)})
}

// points returns the curve within the frame's width. Of the points in one narrow column only
// the lowest and the highest are kept, which bounds the page's size and loses no peak.
// Values beyond the top or bottom are put just outside.
func (v curve) points(c draw.Canvas, p *plot.Plot) []vg.Point {
	const columns = 480
	x, y := v.within(p.X.Min, p.X.Max)
	points := make([]vg.Point, 0, min(len(x), 2*columns+4))
	width := (p.X.Max - p.X.Min) / columns
	for from, to := 0, 1; from < len(x); from, to = to, to+1 {
		for to < len(x) && x[to] < x[from]+width {
			to++
		}
		for _, i := range extremes(y, from, to) {
			points = append(points, canvasPoint(c, p, x[i], y[i]))
		}
	}
	return points
}

func isGap(p vg.Point) bool { return math.IsNaN(float64(p.X + p.Y)) }

func (v curve) Plot(c draw.Canvas, p *plot.Plot) {
	points := v.points(c, p)
	if v.filled {
		if points = slices.DeleteFunc(points, isGap); len(points) > 1 {
			zero := canvasPoint(c, p, 0, 0).Y
			points = append(points, vg.Point{X: points[len(points)-1].X, Y: zero}, vg.Point{X: points[0].X, Y: zero})
			c.FillPolygon(v.colour, c.ClipPolygonXY(points))
		}
		return
	}
	style := draw.LineStyle{Color: v.colour, Width: 1.4}
	if v.thin {
		style.Width = 0.9
	}
	if v.dashed {
		style.Dashes = []vg.Length{4, 3}
	}
	var path vg.Path
	for len(points) > 0 {
		n := slices.IndexFunc(points, isGap)
		if n < 0 {
			n = len(points)
		}
		for _, line := range c.ClipLinesXY(points[:n]) {
			for i, point := range line {
				if i == 0 {
					path.Move(point)
				} else {
					path.Line(point)
				}
			}
		}
		points = points[min(n+1, len(points)):]
	}
	stroke(c, style, path)
}

// A glyph is the shape of a mark, and its class in the style sheet.
type glyph string

const (
	dot   glyph = "dot"
	ring  glyph = "ring"
	cross glyph = "cross"
)

// marks puts a glyph at each point, unless an earlier glyph would hide it.
type marks struct {
	label  string
	x, y   []float64
	colour color.NRGBA
	glyph  glyph
	radius vg.Length
	halo   bool // a white edge sets the glyph off from a heat map
}

func (m marks) legend() legendEntry {
	if len(m.x) == 0 {
		return legendEntry{}
	}
	return legendEntry{m.label, string(m.glyph), m.colour}
}

func (m *marks) at(x, y float64) { m.x, m.y = append(m.x, x), append(m.y, y) }

func (m marks) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	r := m.radius
	cell := r
	if len(m.x) > 500 {
		cell = max(2*r, 8)
	}
	taken := map[[2]int]bool{}
	for i := range min(len(m.x), len(m.y)) {
		at := canvasPoint(c, p, m.x[i], m.y[i])
		spot := [2]int{int(at.X / cell), int(at.Y / cell)}
		if isGap(at) || !c.Contains(at) || taken[spot] {
			continue
		}
		taken[spot] = true
		if m.glyph == cross {
			segment(&path, at.X-r, at.Y-r, at.X+r, at.Y+r)
			segment(&path, at.X-r, at.Y+r, at.X+r, at.Y-r)
		} else {
			path.Move(vg.Point{X: at.X + r, Y: at.Y})
			path.Arc(at, r, 0, 2*math.Pi)
		}
	}
	if m.halo {
		stroke(c, draw.LineStyle{Color: white, Width: min(3.2, 1.2*r)}, path)
	}
	if m.glyph != dot {
		stroke(c, draw.LineStyle{Color: m.colour, Width: min(1.6, 0.6*r)}, path)
	} else if len(path) > 0 {
		c.SetColor(m.colour)
		c.Fill(path)
	}
}

// shading tints ranges of x. A narrow range is widened until it can be seen.
type shading struct {
	label  string
	ranges [][2]float64 // ascending
	colour color.NRGBA
}

func (s shading) legend() legendEntry {
	if len(s.ranges) == 0 {
		return legendEntry{}
	}
	return legendEntry{s.label, "area", s.colour}
}

func (s shading) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	done := c.Min.X
	for _, r := range s.ranges {
		from, to := canvasPoint(c, p, r[0], 0).X, canvasPoint(c, p, r[1], 0).X
		if to <= done || from >= c.Max.X {
			continue
		}
		from = max(from, done)
		done = min(max(to, from+2), c.Max.X)
		path = append(path, vg.Rectangle{Min: vg.Point{X: from, Y: c.Min.Y}, Max: vg.Point{X: done, Y: c.Max.Y}}.Path()...)
	}
	if len(path) > 0 {
		c.SetColor(s.colour)
		c.Fill(path)
	}
}

// guides are dashed lines at values of x, or of y if they are horizontal. Where there are many,
// they shrink to ticks at the top.
type guides struct {
	label      string
	at         []float64 // ascending
	horizontal bool
	colour     color.NRGBA
}

func (r guides) legend() legendEntry {
	switch {
	case len(r.at) == 0:
		return legendEntry{}
	case r.horizontal:
		return legendEntry{r.label, "dashed", r.colour}
	}
	return legendEntry{r.label, "rule", r.colour}
}

func (r guides) Plot(c draw.Canvas, p *plot.Plot) {
	style, foot := draw.LineStyle{Color: r.colour, Width: 0.9, Dashes: []vg.Length{3, 3}}, c.Min.Y
	if len(r.at) > 16 {
		style.Dashes, foot = nil, c.Max.Y-7
	}
	var path vg.Path
	last := vg.Length(math.Inf(-1))
	for _, v := range r.at {
		switch at := canvasPoint(c, p, v, v); {
		case r.horizontal && c.ContainsY(at.Y) && at.Y > last+1:
			segment(&path, c.Min.X, at.Y, c.Max.X, at.Y)
			last = at.Y
		case !r.horizontal && c.ContainsX(at.X) && at.X > last+1:
			segment(&path, at.X, foot, at.X, c.Max.Y)
			last = at.X
		}
	}
	stroke(c, style, path)
}
