package report

// A line chart carries its data, from which zoom.js shows values and draws a closer view.
// The drawn SVG needs neither.

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

//go:embed zoom.js
var zoomText string

// A script is the page's one script, and the hash by which its security policy admits it.
type script struct {
	Text template.JS
	Hash string
}

func zoomScript() script {
	text := strings.ReplaceAll(zoomText, "\r", "") // as a browser does before it hashes
	sum := sha256.Sum256([]byte(text))
	return script{template.JS(text), base64.StdEncoding.EncodeToString(sum[:])}
}

// pointsOnPage bounds the points of all layers together. One takes at most 28 bytes, and most take 10.
const pointsOnPage = 60_000

type chartData struct {
	Frame  [4]vg.Length `json:"frame"` // left, top, right and bottom in the SVG
	X      axisData     `json:"x"`
	Y      axisData     `json:"y"`
	Layers []layerData  `json:"layers"`
}

type axisData struct {
	Name       string    `json:"name"`
	Unit       string    `json:"unit"`
	Range      []float64 `json:"range,omitempty"`
	Log        bool      `json:"log,omitempty"`
	Whole      bool      `json:"whole,omitempty"`
	Categories []string  `json:"categories,omitempty"`
	Lab        *axisData `json:"lab,omitempty"`
	Size       float64   `json:"size,omitempty"` // of a labUnit, as is Squared
	Squared    bool      `json:"squared,omitempty"`
}

// A layerData has the Shape of its legend, or "band" for a shading, or "level" for horizontal guides.
type layerData struct {
	Shape  string  `json:"shape"`
	Label  string  `json:"label"`
	Colour string  `json:"colour"`
	X      numbers `json:"x,omitempty"`
	Y      numbers `json:"y,omitempty"`
	// Even says that X holds only the ends of equally spaced values.
	Even bool `json:"even,omitempty"`
}

// numbers are written with null for a gap. A short list gets more digits, since it may be a search that converges.
type numbers []float64

func (list numbers) MarshalJSON() ([]byte, error) {
	digits, out := 7, []byte("[")
	if len(list) <= 500 {
		digits = 12
	}
	for i, v := range list {
		if i > 0 {
			out = append(out, ',')
		}
		if math.IsNaN(v) {
			out = append(out, "null"...)
		} else {
			out = strconv.AppendFloat(out, min(max(v, -1e300), 1e300), 'g', digits, 64)
		}
	}
	return append(out, ']'), nil
}

func (a axis) data() axisData {
	a = a.drawable()
	d := axisData{Name: a.name, Unit: a.unit, Range: []float64{a.low, a.high}, Log: a.log, Whole: a.whole, Categories: a.categories}
	if a.lab != nil {
		d.Lab = &axisData{Name: a.lab.name, Unit: a.lab.unit, Size: a.lab.size, Squared: a.lab.squared}
	}
	return d
}

// data returns nil unless the chart is made of curves, marks, shadings and guides.
func (c chart) data(frame vg.Rectangle) *chartData {
	d := &chartData{Frame: [4]vg.Length{frame.Min.X, chartHeight - frame.Max.Y, frame.Max.X, chartHeight - frame.Min.Y}, X: c.x.data(), Y: c.y.data()}
	for _, layer := range c.layers {
		key := layer.legend()
		l := layerData{Shape: key.Shape, Label: key.Label, Colour: key.Colour()}
		switch layer := layer.(type) {
		case curve:
			l.X, l.Y = layer.within(d.X.Range[0], d.X.Range[1])
		case marks:
			l.X, l.Y = layer.x[:min(len(layer.x), len(layer.y))], layer.y[:min(len(layer.x), len(layer.y))]
		case shading:
			l.Shape = "band"
			for _, r := range layer.ranges {
				l.X = append(l.X, r[0], r[1])
			}
		case guides:
			if l.X = layer.at; layer.horizontal {
				l.Shape = "level"
			}
		default:
			return nil
		}
		if len(l.X) > 0 {
			d.Layers = append(d.Layers, l)
		}
	}
	return d
}

// shareData gives each figure its data as JSON. The longest layers are thinned until all fit.
func (d *document) shareData() error {
	var figures []*figure
	var lengths []int
	for _, s := range d.Sections {
		for i, f := range s.Figures {
			if f.data != nil {
				figures = append(figures, &s.Figures[i])
				lengths = append(lengths, apply(f.data.Layers, func(l layerData) int { return len(l.X) })...)
			}
		}
	}
	slices.Sort(lengths)
	room, most := pointsOnPage, 0
	for i, n := range lengths {
		most = min(n, room/(len(lengths)-i))
		room -= most
	}
	for _, f := range figures {
		for i := range f.data.Layers {
			f.data.Layers[i].thin(max(most, 4))
		}
		text, err := json.Marshal(f.data)
		if err != nil {
			return err
		}
		f.Data = string(text)
	}
	return nil
}

// thin keeps at most so many points. Of neighbours it keeps the lowest and the highest, so no peak is lost.
func (l *layerData) thin(most int) {
	n := len(l.X)
	switch {
	case l.Y == nil:
		l.X = l.X[:min(n, most&^1)] // the ends of a band stay together
	case n > most:
		var x, y numbers
		for from, size := 0, (n-1)/(most/2)+1; from < n; from += size {
			for _, i := range extremes(l.Y, from, min(from+size, n)) {
				x, y = append(x, l.X[i]), append(y, l.Y[i])
			}
		}
		l.X, l.Y = x, y
	case n > 2:
		step := (l.X[n-1] - l.X[0]) / float64(n-1)
		for i, x := range l.X {
			if !(math.Abs(x-l.X[0]-float64(i)*step) <= 1e-6*step) {
				return
			}
		}
		l.X, l.Even = numbers{l.X[0], l.X[n-1]}, true
	}
}
