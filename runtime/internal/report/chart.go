package report

import (
	"fmt"
	"html/template"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// All charts have one size, which is readable both two abreast and alone on a phone, and
// one frame, so that their axes line up. The margins hold the rulers.
const (
	chartWidth, chartHeight  = 440, 290
	marginLeft, marginRight  = 62, 50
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
	colours        *axis   // the scale of a picture's colours
}

// A layer draws data, and says how it appears in the key, if at all.
type layer interface {
	plot.Plotter
	key() key
}

// A key is an entry of a chart's legend. Shape is a class of the style sheet.
type key struct {
	Label, Shape string
	colour       color.NRGBA
}

// Colour gives the key's colour to the template.
func (k key) Colour() string {
	return fmt.Sprintf("#%02x%02x%02x%02x", k.colour.R, k.colour.G, k.colour.B, k.colour.A)
}

// A figure is a chart as the template takes it.
type figure struct {
	Title, Caption string
	Keys           []key
	SVG            template.HTML
}

func (c *chart) add(layers ...layer) { c.layers = append(c.layers, layers...) }

// note adds a sentence to the caption.
func (c *chart) note(format string, args ...any) {
	c.caption = strings.TrimSpace(c.caption + " " + fmt.Sprintf(format, args...))
}

func drawAll(charts []chart) []figure {
	l := newLettering()
	return apply(charts, func(c chart) figure { return c.draw(l) })
}

func (c chart) draw(l *lettering) figure {
	f := figure{Title: c.title, Caption: c.caption}
	for _, layer := range c.layers {
		if k := layer.key(); k.Label != "" && !slices.Contains(f.Keys, k) {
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
		Max: vg.Point{X: chartWidth - marginRight, Y: chartHeight - bareMargin + below},
	}
	if c.x.twin != nil {
		frame.Max.Y -= marginTop - bareMargin
	}
	c.plot(l, svg, frame)
	if c.colours != nil {
		frame.Min.Y, frame.Max.Y = marginBottom, marginBottom+colourBarHeight
		colourBar(*c.colours).plot(l, svg, frame)
	}
	f.SVG = inline(svg)
	return f
}

// plot draws c with its data in frame.
func (c chart) plot(l *lettering, svg vg.Canvas, frame vg.Rectangle) {
	const across, up = 7, 7
	x, y := c.x.drawable(), c.y.drawable()
	p := plot.New()
	p.BackgroundColor = nil
	bottom, left := fitting(l, x.ruler, across, frame.Size().X), y.ruler(up)
	if y.name == "" {
		left = ruler{}
	}
	if y.categories != nil {
		left = y.ruler(12)
	}
	setAxis(l, &p.X, x, bottom)
	setAxis(l, &p.Y, y, left)

	b := border{l: l}
	if x.twin != nil {
		b.top = fitting(l, x.twinRuler, across, frame.Size().X)
	}
	if y.twin != nil {
		b.right = y.twinRuler(up)
	}
	p.Add(gridLines(left.ticks))
	for _, layer := range c.layers {
		p.Add(layer)
	}
	p.Add(b)

	// gonum lays out from the outside in. Ask where the data would go, and make up the
	// difference; on the right there is room enough for a label to overhang.
	area := draw.Canvas{Canvas: svg, Rectangle: frame}
	area.Min.X -= p.DataCanvas(area).Min.X - frame.Min.X
	area.Min.Y -= p.DataCanvas(area).Min.Y - frame.Min.Y
	if area.Min.X < 1 {
		area.Min.X = 1
	}
	for range 2 {
		area.Max = area.Max.Add(frame.Max.Sub(p.DataCanvas(area).Max))
	}
	p.Draw(area)
}

// fitting returns the ruler with the most ticks whose labels stand clear of each other.
func fitting(l *lettering, rule func(most int) ruler, most int, room vg.Length) ruler {
	for ; ; most-- {
		r := rule(most)
		var widest vg.Length
		for _, t := range r.ticks {
			widest = max(widest, l.width(t.Label))
		}
		if most == 2 || (widest+8)*vg.Length(len(r.ticks)) <= room {
			return r
		}
	}
}

func setAxis(l *lettering, to *plot.Axis, a axis, r ruler) {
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
	l          *lettering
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
		c.FillText(b.l.style(draw.XLeft, draw.YCenter), vg.Point{X: c.Max.X + tickLength + 2, Y: y}, t.Label)
	}
	if b.right.label != "" {
		c.FillText(b.l.upright(draw.YBottom), vg.Point{X: chartWidth - 5, Y: c.Center().Y}, b.right.label)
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

// inline makes an element of the page out of an SVG file. vgsvg has escaped all text, so
// what is replaced here can only be its own markup: it calls a PNG a JPEG, keeps an image
// from filling its rectangle, and names the font at each word, where the style sheet does it once.
func inline(svg *vgsvg.Canvas) template.HTML {
	var file strings.Builder
	_, _ = svg.WriteTo(&file) // a Builder does not fail
	_, body, _ := strings.Cut(file.String(), "<g ")
	body = strings.ReplaceAll(body, `xlink:href="data:image/jpg;`, `preserveAspectRatio="none" href="data:image/png;`)
	body = strings.ReplaceAll(body, "\n\t"+`style="font-family:Liberation Sans;font-variant:none;font-weight:normal;font-style:normal;`, ` style="`)
	w, h := svg.Size()
	return template.HTML(fmt.Sprintf(`<svg viewBox="0 0 %g %g"><g %s`, w, h, body))
}
