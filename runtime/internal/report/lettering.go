package report

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A lettering sets one line of text in Liberation Sans, whose widths Arial and Helvetica
// share, so no font is embedded. It draws exponents as small raised digits, since few fonts
// have all of ⁰ to ⁹, and remembers the widths, for which a layout asks many times.
type lettering struct {
	text.Plain
	face    font.Face
	extents font.Extents
	widths  map[string]vg.Length
}

const (
	fontSize     = 12.5
	exponentSize = 0.75 // of fontSize
)

func newLettering() *lettering {
	face := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, fontSize)
	return &lettering{text.Plain{Fonts: font.DefaultCache}, face, face.Extents(), map[string]vg.Length{}}
}

func (l *lettering) style(x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink, Font: l.face.Font, XAlign: x, YAlign: y, Handler: l}
}

// upright is the style of a label that reads upwards.
func (l *lettering) upright(y text.YAlignment) text.Style {
	s := l.style(draw.XCenter, y)
	s.Rotation = math.Pi / 2
	return s
}

// runs cuts s where it changes between the line and an exponent.
func (l *lettering) runs(s string) iter.Seq2[string, font.Face] {
	small := l.face
	small.Font.Size *= exponentSize
	return func(yield func(string, font.Face) bool) {
		for rest := []rune(s); len(rest) > 0; {
			up, n, face := slices.Contains(raised, rest[0]), 0, l.face
			for ; n < len(rest) && slices.Contains(raised, rest[n]) == up; n++ {
				if up {
					rest[n], face = unraised[slices.Index(raised, rest[n])], small
				}
			}
			if !yield(string(rest[:n]), face) {
				return
			}
			rest = rest[n:]
		}
	}
}

func (l *lettering) width(s string) vg.Length {
	w, ok := l.widths[s]
	if !ok {
		for run, face := range l.runs(s) {
			w += face.Width(run)
		}
		l.widths[s] = w
	}
	return w
}

// Extents implements text.Handler, as do Lines, Box and Draw.
func (l *lettering) Extents(font.Font) font.Extents { return l.extents }

func (l *lettering) Lines(s string) []string { return []string{s} }

func (l *lettering) Box(s string, _ font.Font) (width, height, depth vg.Length) {
	return l.width(s), l.extents.Ascent, l.extents.Descent
}

func (l *lettering) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	c.SetColor(style.Color)
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(style.Rotation)
		at = vg.Point{}
	}
	at.X += vg.Length(style.XAlign) * l.width(s)
	at.Y += vg.Length(style.YAlign)*(l.extents.Ascent+l.extents.Descent) + fontSize - l.extents.Ascent + 1
	for run, face := range l.runs(s) {
		c.FillString(face, at.Add(vg.Point{Y: 1.6 * (fontSize - face.Font.Size)}), run)
		if len(run) < len(s) {
			at.X += face.Width(run)
		}
	}
}
