package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"hgc/lang/ir"
)

// The header is one of the lines above the rows, and may be a comment. A line that starts
// with t, omega, x or r, or that has a name for each column and a unit, is certainly
// the header. If there is no such line, the last with a name for each column is taken.
// A line of units may follow. What is above the header is a title; anything else but a
// comment between it and the rows is a damaged row.

// A candidate is a line read as a header.
type candidate struct {
	headings []heading
	certain  bool // it starts with the name of an axis, or has a unit
}

func (t *table) readHeader(d separator) ir.Diagnostics {
	at, c := t.findHeader(d)
	rest := t.preamble[at+1:]
	markLabels(c.headings)
	if at >= 0 {
		t.header = t.preamble[at].number
		if len(rest) > 0 {
			if units := d.unitRow(rest[0].text, len(c.headings)); units != nil {
				for i, unit := range units {
					if unit != "" {
						c.headings[i].unit, c.headings[i].doubt = unit, noDoubt
					}
				}
				t.unitLine, rest = rest[0].number, rest[1:]
			}
		}
	}
	for i, l := range t.preamble {
		if l.comment {
			continue
		}
		below := i >= len(t.preamble)-len(rest)
		cells := d.split(nil, l.text)
		numbers, words := d.countCells(cells)
		switch {
		case below && resemblesRow(l.text), below && numbers > 0 && d.fillsRow(cells, len(t.columns)), numbers > 1 && words == 0:
			return t.fail(l.number, damagedRemedy, "%s is not a row of %s", quote(l.text), count(len(t.columns), "number"))
		case below && at >= 0 && !t.preamble[at].comment:
			return t.fail(l.number, damagedRemedy, "%s stands between the header on line %d and the numbers", quote(l.text), t.header)
		}
	}
	if t.headings != nil {
		// A format's own names hold for as many columns as there are.
		t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.filled == 0 })
		c.headings = t.headings[:min(len(t.headings), len(t.columns))]
		for i := len(c.headings); i < len(t.columns); i++ {
			h := *cmp.Or(t.furtherLike, &heading{unit: "counts"})
			h.text, h.name = fmt.Sprint(i), fmt.Sprint(i)
			c.headings = append(c.headings, h)
		}
	}
	t.setHeadings(c.headings)
	return nil
}

// findHeader returns the header's index in t.preamble, or −1.
func (t *table) findHeader(d separator) (int, candidate) {
	if t.headings != nil {
		return -1, candidate{}
	}
	const reach = 100
	best, bestRank, found := -1, 0, candidate{}
	for i := len(t.preamble) - 1; i >= max(0, len(t.preamble)-reach); i-- {
		l := t.preamble[i]
		if !l.comment && strings.HasSuffix(strings.TrimSpace(l.text), " =") {
			break // a console prints "H =" right above the numbers
		}
		c, ok := t.candidate(d, l)
		if !ok || i > 0 && d.unitRow(l.text, len(c.headings)) != nil && t.isHeader(d, t.preamble[i-1], len(c.headings)) {
			continue
		}
		rank := 1
		switch {
		case !l.comment && (c.certain || d != ' ' && d.fillsRow(d.split(nil, l.text), len(t.columns))):
			rank = 4
		case c.certain:
			rank = 3
		case !l.comment:
			rank = 2
		}
		// Of two lines that both look like a header, take the upper: the lower may be a damaged row.
		if rank > bestRank || rank == 4 && !found.certain {
			best, bestRank, found = i, rank, c
		}
	}
	return best, found
}

func (t *table) isHeader(d separator, l line, width int) bool {
	c, ok := t.candidate(d, l)
	return ok && len(c.headings) == width
}

// candidate cuts a line into names in each way that headers are written.
func (t *table) candidate(d separator, l line) (c candidate, ok bool) {
	if len(l.text) > longestHeading*(len(t.columns)+10) || !l.comment && resemblesRow(l.text) {
		return c, false
	}
	filled := 0
	for _, column := range t.columns {
		filled += min(column.filled, 1)
	}
	var partial candidate
	for way, names := range [][]string{
		d.names(l.text),
		separator('\t').names(l.text),
		separator(',').names(l.text),
		separator(';').names(l.text),
		nonEmpty(strings.Split(l.text, "  ")),
		separator(' ').names(l.text),
		nonEmpty(strings.SplitAfter(strings.ReplaceAll(l.text, ")", ")\x00"), "\x00")),
		nonEmpty(strings.SplitAfter(l.text, "]")),
	} {
		if len(names) == 0 || slices.ContainsFunc(names, isProse) {
			continue
		}
		hs, units, given := make([]heading, len(names)), false, 0
		for i, name := range names {
			hs[i] = parseHeading(strings.Trim(name, "\x00,; \t"), hs[0].name)
			_, known := lookupUnit(hs[i].unit)
			units, given = units || known, given+min(len(name), 1)
		}
		startsWithAxis := hs[0].axis() != noAxis
		if given == filled || len(hs) == len(t.columns) && given > 1 {
			return candidate{hs, startsWithAxis || units}, true
		}
		// A header with too few or too many names is kept, so that the error can point at it.
		words := way == 0 && d != ' ' && !l.comment && d.fillsRow(names, len(names))
		if partial.headings == nil && given > 1 && (startsWithAxis || words) && (!l.comment || given < filled) {
			partial = candidate{hs, startsWithAxis}
		}
	}
	return partial, partial.headings != nil
}

// isProse recognizes the parts of a remark such as "T = 100".
func isProse(name string) bool {
	_, _, number := parseCell(name, 0)
	return number || strings.Contains(name, "=") && !strings.ContainsAny(name, "([") && strings.Contains(" "+name+" ", " = ")
}

// names cuts a header into cells. Between blanks, a unit stays with the name before it.
func (d separator) names(s string) []string {
	cells := d.split(nil, s)
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if d != ' ' {
		return cells
	}
	var names []string
	open := false // the last name awaits more
	for _, cell := range cells {
		n := len(names)
		if n > 0 && (open || cell == "in" || cell == "/" || strings.HasPrefix(cell, "[") || strings.HasPrefix(cell, "(")) && len(names[n-1]) < longestHeading {
			names[n-1] += " " + cell
		} else {
			names = append(names, cell)
		}
		last := names[len(names)-1]
		open = cell == "in" || cell == "/" || strings.Count(last, "[") > strings.Count(last, "]") || strings.Count(last, "(") > strings.Count(last, ")")
	}
	return names
}

func nonEmpty(cells []string) []string {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return slices.DeleteFunc(cells, func(s string) bool { return s == "" })
}

// unitRow returns the units on a line that holds one for each of width names, or nil.
func (d separator) unitRow(s string, width int) []string {
	for n, way := range [...]separator{d, ' ', ' '} {
		cells := way.split(nil, s)
		if n == 2 { // Octopus has a blank within the brackets of [Iter n.].
			cells = way.names(strings.ReplaceAll(s, "[", "_ ["))
			for i := range cells {
				cells[i] = strings.TrimPrefix(cells[i], "_ ")
			}
		}
		for way != ' ' && len(cells) < width {
			cells = append(cells, "")
		}
		if len(cells) < width || len(nonEmpty(slices.Clone(cells[width:]))) > 0 || len(s) > longestHeading*width {
			continue
		}
		cells = cells[:width]
		sure, plausible := false, 0
		for i, cell := range cells {
			name, inner, bracketed := cutBrackets(cell)
			if bracketed = bracketed && name == ""; bracketed {
				cell = inner
			}
			if cell == "-" || cell == "1" {
				cell = ""
			}
			_, known := lookupUnit(cell)
			above, _, _ := strings.Cut(cell, "/")
			known = known && !slices.Contains([]string{"b", "H", "J"}, cell) || unknownUnit.MatchString(above)
			if sure = sure || isUnitWord(cell); known || bracketed || cell == "" {
				plausible++
			}
			cells[i] = cell
		}
		// "Energies in eV" is a remark, not a row of units. Between blanks, only one
		// unknown unit is accepted beside the known ones, and it must have a slash.
		if plausible == width || sure && (way != ' ' || plausible+1 == width && strings.Contains(s, "/")) && !slices.ContainsFunc(cells, isHeading) {
			return cells
		}
	}
	return nil
}

func isHeading(cell string) bool { return parseHeading(cell, "").unit != "" || axisOf(cell) != noAxis }

// setHeadings gives the columns their headings, and drops those that only the layout made:
// an empty one, and the unnamed row numbers that pandas and R write.
func (t *table) setHeadings(headings []heading) {
	unnamed := func(h heading) bool { return h.text == "" }
	if len(headings) <= len(t.columns) && (len(headings) == len(t.columns) || slices.ContainsFunc(headings, unnamed)) {
		for i, h := range headings {
			t.columns[i].heading = h
		}
		if len(headings) > 2 && unnamed(headings[0]) && isIndex(t.columns[0].values) {
			t.columns, headings = t.columns[1:], headings[1:]
		}
	}
	t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.filled == 0 && c.text == "" })
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.text != "" }) {
		t.namesInHeader = len(t.columns)
		return
	}
	headings = slices.DeleteFunc(headings, unnamed)
	t.namesInHeader = len(headings)
	for i := range min(len(headings), len(t.columns)) {
		t.columns[i].heading = headings[i]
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
	name := strings.ToLower(c.name)
	return slices.Contains([]string{"iter", "iteration", "step", "index", "n", "i"}, name) && isIndex(c.values)
}

// checkHeaderWidth makes sure that a header, if there is one, names every column.
func (t *table) checkHeaderWidth() ir.Diagnostics {
	if t.header == 0 || t.namesInHeader == len(t.columns) {
		return nil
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
	return t.fail(t.header, remedy, "the header names %s, but the rows have %d", count(t.namesInHeader, "column"), len(t.columns))
}
