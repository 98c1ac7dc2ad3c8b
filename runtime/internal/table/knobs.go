package table

import (
	"io"
	"math"
	"slices"
	"strings"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
	"hgc/stdlib"
)

var knobColumns = []string{"knob", "point", "value"}

// WriteKnobs writes a row for each number, and for each point of a function, in atomic units.
func WriteKnobs(out io.Writer, knobs []numerics.KnobValue) error {
	w := NewWriter(out)
	w.Text(knobColumns...)
	w.EndRow()
	for _, k := range knobs {
		for i, value := range k.Values {
			point := math.NaN()
			if k.Points != nil {
				point = k.Points[i]
			}
			w.Text(k.Name)
			w.Number(point, value)
			w.EndRow()
		}
	}
	return w.Flush()
}

// A knobHeader is the line that names the columns of a table of knobs, in any order and case.
type knobHeader struct {
	line      int
	separator scan.Separator
	headings  []header.Heading
}

// column returns the index of the first column with one of some names, or −1.
func (h knobHeader) column(names ...string) int {
	return slices.IndexFunc(h.headings, func(h header.Heading) bool {
		return slices.Contains(names, strings.TrimSuffix(strings.ToLower(h.Name), "s"))
	})
}

func findKnobHeader(text string) (h knobHeader, ok bool) {
	for l := range scan.Lines(text[:min(len(text), knobHeaderReach)]) {
		if !strings.Contains(strings.ToLower(l.Text), "value") {
			continue
		}
		for _, d := range scan.Separators {
			h = knobHeader{line: l.Number, separator: d}
			for _, name := range d.Names(l.Text) {
				h.headings = append(h.headings, header.Parse(name, "knob"))
			}
			// A pulse's file may have the same words in a title, or as the labels of its fields.
			named := h.column("knob") >= 0 && (d != ' ' || len(h.headings) == 2) || h.column("knob", "name") >= 0 && h.column("point") >= 0
			if named && h.column("value") >= 0 && !isFieldAxis(h.headings[0]) {
				return h, true
			}
		}
	}
	return h, false
}

const knobHeaderReach = 16 << 10 // bytes

// HoldsKnobs reports whether a file has the header of a table of knobs.
func HoldsKnobs(raw []byte) bool {
	text, _ := lang.Decode(raw[:min(len(raw), knobHeaderReach)]) // what is no text holds none
	_, ok := findKnobHeader(plainSigns(text))
	return ok
}

const knobForms = "under the header knob,point,value, write name,,value for a number, and name,point,value for each of a function's equally spaced points"

// readKnobRows takes all below the header for rows, but a footer of sentences.
func (t *table) readKnobRows(text string) {
	h, ok := findKnobHeader(text)
	if t.knobs, t.header = h, h.line; !ok {
		t.fail(0, knobForms, "no header names the columns knob and value")
	}
	last, rows := 0, 0
	for l := range scan.Lines(text) {
		cells := scan.NonEmpty(h.separator.Split(nil, l.Text))
		isSentence := len(cells) == 1 && strings.Contains(cells[0], " ") && !scan.ResemblesRow(l.Text)
		if l.Number > h.line && !l.Comment && !isSentence {
			last, rows = l.Number, rows+1
		}
	}
	if rows == 0 || rows*len(h.headings) > maxCells {
		t.fail(h.line, knobForms, "the table has %s", count(rows, "row"))
	}
	t.readRows(text, h.separator, len(h.headings), h.line+1, last, rows)
	for i := range t.columns {
		t.columns[i].Heading = h.headings[i]
	}
}

// Knobs reads what WriteKnobs writes, also after a person or a spreadsheet has edited it.
func Knobs(file string, raw []byte, o Options) (knobs []numerics.KnobValue, ds ir.Diagnostics) {
	t := &table{file: file, use: asKnobs, keepsCells: true, options: Options{Decimal: o.Decimal}}
	ds = t.run(raw, func() { knobs = t.takeKnobs() })
	return knobs, ds
}

func (t *table) takeKnobs() (knobs []numerics.KnobValue) {
	if t.knobs.headings == nil {
		t.fail(0, knobForms, "an array names no knobs")
	}
	name, point, value, unit := t.knobs.column("knob", "name"), t.knobs.column("point"), t.knobs.column("value"), t.knobs.column("unit")
	// numbers returns a column in atomic units, with NaN for an empty cell.
	numbers := func(i int) []float64 {
		if i < 0 {
			return slices.Repeat([]float64{math.NaN()}, len(t.lines))
		}
		scale, xs := t.unitOf(i, stdlib.AnyDimension), make([]float64, len(t.lines))
		for row, z := range t.columns[i].values {
			if xs[row] = real(z) * scale; t.lines[row] == t.columns[i].bad || imag(z) != 0 || math.Abs(xs[row]) >= 1e100 {
				t.fail(t.lines[row], knobForms, "%s in %s is not a real number below 1e100", scan.Quote(t.cells[row][i]), t.describe(i))
			}
		}
		return xs
	}
	points, values, index, lastLine := numbers(point), numbers(value), map[string]int{}, map[string]int{}
	for row, line := range t.lines {
		cells := append(t.cells[row], make([]string, len(t.columns))...)
		if math.IsNaN(values[row]) || cells[name] == "" {
			t.fail(line, knobForms, "this row lacks the knob's name or its value")
		}
		if unit >= 0 && cells[unit] != "" {
			u, known := header.LookupUnit(cells[unit])
			if !known || t.columns[value].Unit != "" {
				t.fail(line, "give the value in atomic units, and leave this cell empty", "the unit %s cannot be applied", scan.Quote(cells[unit]))
			}
			values[row] *= u.Value
		}
		n, again := index[cells[name]]
		if !again {
			n, index[cells[name]], knobs = len(knobs), len(knobs), append(knobs, numerics.KnobValue{Name: cells[name]})
		} else if math.IsNaN(points[row]) || knobs[n].Points == nil {
			t.fail(line, knobForms, "this knob has a value already")
		}
		k := &knobs[n]
		if k.Values, lastLine[k.Name] = append(k.Values, values[row]), line; !math.IsNaN(points[row]) {
			k.Points = append(k.Points, points[row])
		}
	}
	for _, k := range knobs {
		if k.Points != nil && !equallySpaced(k.Points) {
			t.fail(lastLine[k.Name], knobForms, "the points of this knob must be two or more, ascending and equally spaced")
		}
	}
	return knobs
}

func equallySpaced(x []float64) bool {
	spacing := (x[len(x)-1] - x[0]) / float64(len(x)-1)
	for i, v := range x {
		if !(math.Abs(v-x[0]-float64(i)*spacing) < 0.01*spacing) {
			return false
		}
	}
	return true
}
