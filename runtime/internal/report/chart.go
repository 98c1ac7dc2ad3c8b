package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// All charts have one size, which is readable side by side on a desktop and alone on a
// phone. They also have one frame, so that their axes line up. The margins hold the rulers.
const (
	chartWidth, chartHeight  = 440, 290
	marginLeft, marginRight  = 62, 55
	marginBottom, marginTop  = 38, 38
	tickLength, bareMargin   = 4, 10
	colourBarHeight, barRoom = 9, 52
)

// A chart is a figure before it is drawn. Only the axes and the layers go into the SVG.
// The rest is HTML, which wraps to the reader's screen.
type chart struct {
	title, caption string
	x, y           axis
	layers         []layer // from the back to the front
	colours        *axis   // the scale of a heat map's colours
}

// A layer draws data. Its legend has no Label if it is not to be listed.
type layer interface {
	plot.Plotter
	legend() legendEntry
}

// A legendEntry names a layer under its chart. Shape is a class of the style sheet.
type legendEntry struct {
	Label, Shape string
	colour       color.NRGBA
}

// Colour gives the entry's colour to the template.
func (k legendEntry) Colour() string {
	return fmt.Sprintf("#%02x%02x%02x%02x", k.colour.R, k.colour.G, k.colour.B, k.colour.A)
}

// A figure is a chart as the template takes it.
type figure struct {
	Title, Caption string
	Keys           []legendEntry
	SVG            template.HTML
	Data           string // data as JSON
	data           *chartData
}

func (c *chart) add(layers ...layer) { c.layers = append(c.layers, layers...) }

// note adds a sentence to the caption.
func (c *chart) note(format string, args ...any) {
	c.caption = strings.TrimSpace(c.caption + " " + fmt.Sprintf(format, args...))
}

func drawCharts(charts []chart) []figure {
	l := newTypesetter()
	return apply(charts, func(c chart) figure { return c.draw(l) })
}

func (c chart) draw(l *typesetter) figure {
	f := figure{Title: c.title, Caption: c.caption}
	for _, layer := range c.layers {
		if k := layer.legend(); k.Label != "" && !slices.Contains(f.Keys, k) {
			f.Keys = append(f.Keys, k)
		}
	}
	var below vg.Length
	if c.colours != nil {
		below = barRoom
	}
	svg := vgsvg.New(chartWidth, chartHeight+below)
	frame := vg.Rectangle{
		Min: vg.Point{X: marginLeft, Y: marginBottom + below},
		Max: vg.Point{X: chartWidth - 2*bareMargin, Y: chartHeight - bareMargin + below},
	}
	if c.x.lab != nil {
		frame.Max.Y -= marginTop - bareMargin
	}
	if c.y.lab != nil {
		frame.Max.X = chartWidth - marginRight
	}
	frame = c.plot(l, svg, frame)
	f.data = c.data(frame)
	if c.colours != nil {
		frame.Min.Y, frame.Max.Y = marginBottom, marginBottom+colourBarHeight
		colourBar(*c.colours).plot(l, svg, frame)
	}
	f.SVG = inlineSVG(svg, l)
	return f
}

// plot draws c with its data in frame. Long labels narrow the frame; it returns the one used.
func (c chart) plot(l *typesetter, svg vg.Canvas, frame vg.Rectangle) vg.Rectangle {
	const across, up = 7, 7
	x, y := c.x.drawable(), c.y.drawable()
	var left ruler // a colour bar has none
	switch {
	case y.categories != nil:
		left = y.ruler(2 * up)
	case y.name != "":
		left = y.ruler(up)
	}
	left.label = l.abbreviate(left.label, frame.Size().Y+2*bareMargin)
	frame.Min.X = max(frame.Min.X, l.widest(left)+2*fontSize+tickLength+2)
	b := border{l: l}
	if x.lab != nil {
		b.top = densestRuler(l, x.labRuler, across, frame.Size().X)
	}
	if y.lab != nil {
		b.right = y.labRuler(up)
	}

	p := plot.New()
	p.BackgroundColor = nil
	setAxis(l, &p.X, x, densestRuler(l, x.ruler, across, frame.Size().X))
	setAxis(l, &p.Y, y, left)
	p.Y.Label.Padding = 6
	p.Add(gridLines(left.ticks))
	for _, layer := range c.layers {
		p.Add(layer)
	}
	p.Add(b)

	// gonum lays out from the outside in. Ask where the data would go, and make up the difference.
	area := draw.Canvas{Canvas: svg, Rectangle: frame}
	for range 2 {
		data := p.DataCanvas(area)
		area.Min, area.Max = area.Min.Add(frame.Min.Sub(data.Min)), area.Max.Add(frame.Max.Sub(data.Max))
	}
	p.Draw(area)
	return frame
}

// densestRuler returns the ruler with the most ticks whose labels stand clear of each other.
func densestRuler(l *typesetter, rule func(most int) ruler, most int, room vg.Length) ruler {
	for ; ; most-- {
		r := rule(most)
		if most == 2 || (fontMargin*l.widest(r)+6)*vg.Length(len(r.ticks)) <= room {
			return r
		}
	}
}

func setAxis(l *typesetter, to *plot.Axis, a axis, r ruler) {
	to.Min, to.Max = a.low, a.high
	to.Padding, to.LineStyle = 0, frameLine
	to.Label.Text, to.Label.Padding = r.label, 3
	to.Label.TextStyle = l.style(draw.XCenter, draw.YBottom)
	to.Tick.Label = l.style(to.Tick.Label.XAlign, to.Tick.Label.YAlign)
	to.Tick.Marker, to.Tick.Length, to.Tick.LineStyle = plot.ConstantTicks(r.ticks), tickLength, frameLine
}

var frameLine = draw.LineStyle{Color: grey, Width: 0.6}

// gridLines run across from the ticks of the vertical axis.
type gridLines []plot.Tick

func (g gridLines) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	for _, t := range g {
		y := c.Y(p.Y.Norm(t.Value))
		segment(&path, c.Min.X, y, c.Max.X, y)
	}
	stroke(c, draw.LineStyle{Color: faint, Width: 0.6}, path)
}

// A border closes the frame at the top and on the right, where gonum has no axes.
type border struct {
	l          *typesetter
	top, right ruler
}

func (b border) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	segment(&path, c.Min.X, c.Max.Y, c.Max.X, c.Max.Y)
	path.Line(vg.Point{X: c.Max.X, Y: c.Min.Y})
	above := b.l.style(draw.XCenter, draw.YBottom)
	for _, t := range b.top.ticks {
		x := c.X(p.X.Norm(t.Value))
		segment(&path, x, c.Max.Y, x, c.Max.Y+tickLength)
		c.FillText(above, vg.Point{X: x, Y: c.Max.Y + tickLength + 1}, t.Label)
	}
	c.FillText(above, vg.Point{X: c.Center().X, Y: c.Max.Y + tickLength + fontSize + 5}, b.top.label)
	for _, t := range b.right.ticks {
		y := c.Y(p.Y.Norm(t.Value))
		segment(&path, c.Max.X, y, c.Max.X+tickLength, y)
		y = min(max(y, c.Min.Y+4), c.Max.Y-4) // clear of the labels around the corner
		c.FillText(b.l.style(draw.XLeft, draw.YCenter), vg.Point{X: c.Max.X + tickLength + 2, Y: y + b.l.extents.Descent}, t.Label)
	}
	if b.right.label != "" {
		above.Rotation = math.Pi / 2
		c.FillText(above, vg.Point{X: chartWidth - 5, Y: c.Center().Y}, b.right.label)
	}
	stroke(c, frameLine, path)
}

func segment(path *vg.Path, x0, y0, x1, y1 vg.Length) {
	path.Move(vg.Point{X: x0, Y: y0})
	path.Line(vg.Point{X: x1, Y: y1})
}

func stroke(c draw.Canvas, style draw.LineStyle, path vg.Path) {
	if len(path) > 0 {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}

// inlineSVG turns vgsvg's file and the typesetter's labels into an element of the page, and
// clears the labels. It also mends vgsvg's images, which are marked as JPEG though they are
// PNG, and would not be stretched to fill their rectangle.
func inlineSVG(svg *vgsvg.Canvas, l *typesetter) template.HTML {
	var file strings.Builder
	_, _ = svg.WriteTo(&file) // a Builder does not fail
	_, body, _ := strings.Cut(file.String(), "<g ")
	body, _, _ = strings.Cut(body, "</svg>")
	body = strings.ReplaceAll(body, `xlink:href="data:image/jpg;`, `preserveAspectRatio="none" href="data:image/png;`)
	w, h := svg.Size()
	defer l.svg.Reset()
	return template.HTML(fmt.Sprintf(`<svg viewBox="0 0 %g %g"><g %s<g transform="translate(0 %[2]g)" font-size="%[4]g" text-anchor="middle">%s</g></svg>`,
		w, h, body, fontSize, l.svg.String()))
}
