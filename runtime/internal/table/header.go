package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
)

// The header is one of the lines above the rows, and may be a comment. A line that starts
// with t, omega, x or r, or that has a name for each column and a unit, is certainly
// the header. If there is no such line, the last with a name for each column is taken.
// A line of units may follow. What is above the header is a title; anything else but a
// comment between it and the rows is a damaged row.

// A candidate is a line read as a header.
type candidate struct {
	headings []header.Heading
	certain  bool // it starts with the name of an axis, or has a unit
}

func (t *table) readHeader(d scan.Separator) {
	at, c := t.findHeader(d)
	rest := t.preamble[at+1:]
	header.MarkLabels(c.headings)
	if at >= 0 {
		t.header = t.preamble[at].Number
		if len(rest) > 0 {
			if units := d.UnitRow(rest[0].Text, len(c.headings)); units != nil {
				for i, unit := range units {
					if unit != "" {
						c.headings[i].Unit, c.headings[i].Doubt = unit, header.NoDoubt
					}
				}
				t.unitLine, rest = rest[0].Number, rest[1:]
			}
		}
	}
	for i, l := range t.preamble {
		if l.Comment {
			continue
		}
		below := i >= len(t.preamble)-len(rest)
		cells := d.Split(nil, l.Text)
		numbers, words := d.CountCells(cells)
		switch {
		case below && scan.ResemblesRow(l.Text), below && numbers > 0 && d.FillsRow(cells, len(t.columns)), numbers > 1 && words == 0:
			t.fail(l.Number, damagedRemedy, "%s is not a row of %s", scan.Quote(l.Text), count(len(t.columns), "number"))
		case below && at >= 0 && !t.preamble[at].Comment:
			t.fail(l.Number, damagedRemedy, "%s stands between the header on line %d and the numbers", scan.Quote(l.Text), t.header)
		}
	}
	if t.format.Headings != nil {
		t.header = t.format.Header
		// A format's own names hold for as many columns as there are.
		t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.filled == 0 })
		c.headings = t.format.Headings[:min(len(t.format.Headings), len(t.columns))]
		for i := len(c.headings); i < len(t.columns); i++ {
			h := *cmp.Or(t.format.Further, &header.Heading{Unit: "counts"})
			h.Text, h.Name = fmt.Sprint(i), fmt.Sprint(i)
			c.headings = append(c.headings, h)
		}
	}
	t.setHeadings(c.headings)
}

// findHeader returns the header's index in t.preamble, or −1.
func (t *table) findHeader(d scan.Separator) (int, candidate) {
	if t.format.Headings != nil {
		return -1, candidate{}
	}
	const reach = 100
	best, bestRank, found := -1, 0, candidate{}
	for i := len(t.preamble) - 1; i >= max(0, len(t.preamble)-reach); i-- {
		l := t.preamble[i]
		if !l.Comment && strings.HasSuffix(strings.TrimSpace(l.Text), " =") {
			break // a console prints "H =" right above the numbers
		}
		c, ok := t.candidate(d, l)
		if !ok || i > 0 && d.UnitRow(l.Text, len(c.headings)) != nil && t.isHeader(d, t.preamble[i-1], len(c.headings)) {
			continue
		}
		rank := 1
		switch {
		case !l.Comment && (c.certain || d != ' ' && d.FillsRow(d.Split(nil, l.Text), len(t.columns))):
			rank = 4
		case c.certain:
			rank = 3
		case !l.Comment:
			rank = 2
		}
		// Of two lines that both look like a header, take the upper: the lower may be a damaged row.
		if rank > bestRank || rank == 4 && !found.certain {
			best, bestRank, found = i, rank, c
		}
	}
	return best, found
}

func (t *table) isHeader(d scan.Separator, l scan.Line, width int) bool {
	c, ok := t.candidate(d, l)
	return ok && len(c.headings) == width
}

// candidate cuts a line into names in each way that headers are written.
func (t *table) candidate(d scan.Separator, l scan.Line) (c candidate, ok bool) {
	if len(l.Text) > header.MaxLength*(len(t.columns)+10) || !l.Comment && scan.ResemblesRow(l.Text) {
		return c, false
	}
	filled := 0
	for _, column := range t.columns {
		filled += min(column.filled, 1)
	}
	var partial candidate
	for way, names := range [][]string{
		d.Names(l.Text),
		scan.Separator('\t').Names(l.Text),
		scan.Separator(',').Names(l.Text),
		scan.Separator(';').Names(l.Text),
		scan.NonEmpty(strings.Split(l.Text, "  ")),
		scan.Separator(' ').Names(l.Text),
		scan.NonEmpty(strings.SplitAfter(strings.ReplaceAll(l.Text, ")", ")\x00"), "\x00")),
		scan.NonEmpty(strings.SplitAfter(l.Text, "]")),
	} {
		if len(names) == 0 || slices.ContainsFunc(names, isProse) {
			continue
		}
		hs, units, given := make([]header.Heading, len(names)), false, 0
		for i, name := range names {
			hs[i] = header.Parse(strings.Trim(name, "\x00,; \t"), hs[0].Name)
			_, known := header.LookupUnit(hs[i].Unit)
			units, given = units || known, given+min(len(name), 1)
		}
		startsWithAxis := hs[0].Axis() != header.NoAxis
		if given == filled || len(hs) == len(t.columns) && given > 1 {
			return candidate{hs, startsWithAxis || units}, true
		}
		// A header with too few or too many names is kept, so that the error can point at it.
		words := way == 0 && d != ' ' && !l.Comment && d.FillsRow(names, len(names))
		if partial.headings == nil && given > 1 && (startsWithAxis || words) && (!l.Comment || given < filled) {
			partial = candidate{hs, startsWithAxis}
		}
	}
	return partial, partial.headings != nil
}

// isProse recognizes the parts of a remark such as "T = 100".
func isProse(name string) bool {
	_, _, number := scan.Number(name, 0)
	return number || strings.Contains(name, "=") && !strings.ContainsAny(name, "([") && strings.Contains(" "+name+" ", " = ")
}

// setHeadings gives the columns their headings, and drops those that only the layout made:
// an empty one, and the unnamed row numbers that pandas and R write.
func (t *table) setHeadings(headings []header.Heading) {
	unnamed := func(h header.Heading) bool { return h.Text == "" }
	if len(headings) <= len(t.columns) && (len(headings) == len(t.columns) || slices.ContainsFunc(headings, unnamed)) {
		for i, h := range headings {
			t.columns[i].Heading = h
		}
		if len(headings) > 2 && unnamed(headings[0]) && isIndex(t.columns[0].values) {
			t.columns, headings = t.columns[1:], headings[1:]
		}
	}
	t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.filled == 0 && c.Text == "" })
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.Text != "" }) {
		t.namesInHeader = len(t.columns)
		return
	}
	headings = slices.DeleteFunc(headings, unnamed)
	t.namesInHeader = len(headings)
	for i := range min(len(headings), len(t.columns)) {
		t.columns[i].Heading = headings[i]
	}
}

func isIndex(values []complex128) bool {
	for i, z := range values {
		if z != values[0]+complex(float64(i), 0) {
			return false
		}
	}
	return values[0] == 0 || values[0] == 1
}

// isCounter reports whether a column only numbers the rows, as Octopus's Iter does.
func (c column) isCounter() bool {
	name := strings.ToLower(c.Name)
	return slices.Contains([]string{"iter", "iteration", "step", "index", "n", "i"}, name) && isIndex(c.values)
}

// checkHeaderWidth makes sure that a header, if there is one, names every column.
func (t *table) checkHeaderWidth() {
	if t.header == 0 || t.namesInHeader == len(t.columns) {
		return
	}
	remedy := "remove the line if it is no header"
	if t.use == asFunction && len(t.columns) <= 16 {
		names := []string{"x"}
		for i := 1; i < len(t.columns); i++ {
			names = append(names, fmt.Sprint("y", i))
		}
		remedy = "to name the columns yourself, " + t.give("columns", strings.Join(names, ","))
	}
	if len(t.columns) > t.namesInHeader {
		remedy += "; numbers with decimal commas need semicolons between them"
	}
	t.fail(t.header, remedy, "the header names %s, but the rows have %d", count(t.namesInHeader, "column"), len(t.columns))
}
