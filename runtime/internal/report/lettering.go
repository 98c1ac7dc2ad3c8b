package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A lettering is the text.Handler of the charts. It measures in Liberation Sans, whose
// widths Arial and Helvetica share. But no font is embedded, and a reader may have none of
// them; so it writes the SVG of each label itself, anchored where it is aligned, which vgsvg
// cannot do. Exponents become small raised digits, since few fonts have all of ⁰ to ⁹.
type lettering struct {
	face    font.Face
	extents font.Extents
	widths  map[string]vg.Length // a layout asks for each many times
	svg     strings.Builder      // the labels of the current chart, with y pointing down from its foot
}

const (
	fontSize = 12.5
	spread   = 1.25 // how much wider a reader's font may be
)

func newLettering() *lettering {
	face := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, fontSize)
	return &lettering{face: face, extents: face.Extents(), widths: map[string]vg.Length{}}
}

func (l *lettering) style(x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Font: l.face.Font, XAlign: x, YAlign: y, Handler: l}
}

func (l *lettering) width(s string) vg.Length {
	w, ok := l.widths[s]
	if !ok {
		w = l.face.Width(strings.Map(lower, s))
		l.widths[s] = w
	}
	return w
}

func (l *lettering) widest(r ruler) (w vg.Length) {
	for _, t := range r.ticks {
		w = max(w, l.width(t.Label))
	}
	return w
}

// fit cuts the middle out of a label that is too long, so its unit stays.
func (l *lettering) fit(s string, room vg.Length) string {
	for rest := []rune(s); spread*l.width(s) > room && len(rest) > 2; {
		cut := len(rest) / 2
		rest = slices.Delete(rest, cut, cut+1)
		s = string(rest[:cut]) + "…" + string(rest[cut:])
	}
	return s
}

// lower puts a character of an exponent on the line.
func lower(r rune) rune {
	if i := slices.Index(raised, r); i >= 0 {
		return unraised[i]
	}
	return r
}

func (l *lettering) Cache() *font.Cache             { return font.DefaultCache }
func (l *lettering) Extents(font.Font) font.Extents { return l.extents }
func (l *lettering) Lines(s string) []string        { return []string{s} }

func (l *lettering) Box(s string, _ font.Font) (width, height, depth vg.Length) {
	return l.width(s), l.extents.Ascent, l.extents.Descent
}

// Draw takes any rotation for a quarter turn, so that the label reads upwards.
func (l *lettering) Draw(_ vg.Canvas, s string, style text.Style, at vg.Point) {
	// The distance from the point up to the baseline.
	rise := vg.Length(style.YAlign)*(l.extents.Ascent+l.extents.Descent) + fontSize - l.extents.Ascent
	if style.YAlign == draw.YCenter {
		rise = -0.36*fontSize - l.extents.Descent // half a digit, and what gonum adds to a tick's place
	}
	if style.Rotation == 0 {
		fmt.Fprintf(&l.svg, `<text x="%.1f" y="%.1f"`, at.X, -at.Y-rise)
	} else {
		fmt.Fprintf(&l.svg, `<text transform="rotate(-90)" x="%.1f" y="%.1f"`, at.Y, at.X-rise)
	}
	switch style.XAlign {
	case draw.XLeft:
		l.svg.WriteString(` text-anchor="start"`)
	case draw.XRight:
		l.svg.WriteString(` text-anchor="end"`)
	}
	l.svg.WriteByte('>')
	for shifted := false; s != ""; {
		up := strings.IndexFunc(s, func(r rune) bool { return lower(r) != r }) == 0
		n := strings.IndexFunc(s, func(r rune) bool { return (lower(r) != r) != up })
		if n < 0 {
			n = len(s)
		}
		switch run := template.HTMLEscapeString(strings.Map(lower, s[:n])); {
		case up:
			l.svg.WriteString(`<tspan dy="-5" font-size="75%">` + run + `</tspan>`)
		case shifted:
			l.svg.WriteString(`<tspan dy="5">` + run + `</tspan>`)
		default:
			l.svg.WriteString(run)
		}
		s, shifted = s[n:], up
	}
	l.svg.WriteString("</text>")
}
