package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/runtime/internal/table/scan"
)

const damagedRemedy = "mend it, or put # before it if it is no row"

// A markedCell is a cell with a point or a comma in it.
type markedCell struct {
	line int
	text string
}

// firstMarks holds the first cell with each bit of marks.
type firstMarks [5]markedCell

func (s *firstMarks) add(m scan.Marks, line int, text string) {
	for i := range s {
		if m&(1<<i) != 0 && s[i].line == 0 {
			s[i] = markedCell{line, text}
		}
	}
}

// readRows fills the columns. The decimal mark shows only once all cells have been
// seen, so a file in which 1,234 turns out to be a whole number is read twice.
func (t *table) readRows(text string, d scan.Separator, width, first, last, rows int) {
	decimal := map[string]byte{"point": '.', "comma": ','}[t.options.Decimal]
	if seen := t.fill(text, d, width, first, last, rows, decimal); decimal == 0 {
		if decimal = t.chooseDecimal(seen); decimal != 0 {
			t.fill(text, d, width, first, last, rows, decimal)
		}
	}
}

// findRows returns the lines of the first and the last row and a bound on the number of
// rows. It keeps what is above them, and makes sure that what is below is only a footer.
func (t *table) findRows(text string, d scan.Separator, width int) (first, last, rows int) {
	var (
		cells []string
		tail  []scan.Line // enough of the end to hold any footer
		bytes int         // of the titles, and later of the footer
	)
	isRow := func(l scan.Line) bool {
		cells = d.Split(cells[:0], l.Text)
		numbers, words := d.CountCells(cells)
		return len(cells) >= width && (numbers > 0 && words == 0 || numbers > 1 && scan.StartsLikeNumber(cells[0]) || numbers > max(1, words))
	}
	for l := range scan.Lines(text) {
		if first == 0 && (l.Comment || !isRow(l)) {
			if t.preamble = append(t.preamble, l); len(t.preamble) > maxTitles || bytes+len(l.Text) > maxTitleBytes {
				t.fail(l.Number, "remove the text above the table", "no row of numbers within the limit of %d lines or %d MiB", maxTitles, maxTitleBytes>>20)
			}
			bytes += len(l.Text)
			continue
		}
		if l.Comment {
			continue
		}
		first = cmp.Or(first, l.Number)
		if rows++; rows*width > maxCells {
			t.fail(l.Number, "keep fewer rows or columns", "the table has more than the limit of %d numbers", maxCells)
		}
		if tail = append(tail, l); len(tail) == 2*maxTitles {
			tail = slices.Delete(tail, 0, maxTitles)
		}
	}
	if first == 0 {
		for _, l := range t.preamble {
			if !l.Comment && scan.ResemblesRow(l.Text) {
				t.fail(l.Number, "write numbers alone, with commas, semicolons, tabs or spaces between them", "%s is not a row of numbers", scan.Quote(l.Text))
			}
		}
		t.fail(0, "", "the file holds no rows of numbers")
	}
	// The table ends at the last line that may be a row. If that is damaged, fill refuses it.
	bytes = 0
	for i, l := range slices.Backward(tail) {
		if isRow(l) || scan.ResemblesRow(l.Text) || d.FillsRow(cells, width) {
			return first, l.Number, rows
		}
		if bytes += len(l.Text); bytes > maxTitleBytes || len(tail)-i >= maxTitles {
			break
		}
	}
	t.fail(tail[len(tail)-1].Number, "remove it", "the text below the table reaches the limit of %d lines or %d MiB", maxTitles, maxTitleBytes>>20)
	return first, last, rows
}

// fill reads the lines from first to last into the columns.
func (t *table) fill(text string, d scan.Separator, width, first, last, rows int, decimal byte) (seen firstMarks) {
	t.columns, t.lines, t.rowNames, t.cells = make([]column, width), make([]int, 0, rows), nil, nil
	for i := range t.columns {
		t.columns[i].values = make([]complex128, 0, rows)
	}
	var cells []string
	var marksSeen scan.Marks
	for l := range scan.Lines(text) {
		if l.Number > last {
			break
		}
		if l.Comment || l.Number < first {
			continue
		}
		cells = d.Split(cells[:0], l.Text)
		for len(cells) > width && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if slices.ContainsFunc(cells, scan.IsEllipsis) {
			t.fail(l.Number, "save the whole array, as with numpy.savetxt or numpy.save", "the ... stands for numbers that were left out when this was printed")
		}
		if len(cells) > width {
			t.fail(l.Number, damagedRemedy, "%s has %s, but the table has %s", scan.Quote(l.Text), count(len(cells), "cell"), count(width, "column"))
		}
		t.lines = append(t.lines, l.Number)
		for i := range t.columns {
			c, z := &t.columns[i], complex(math.NaN(), 0)
			switch {
			case i >= len(cells):
				c.short = cmp.Or(c.short, l.Number)
			case cells[i] == "":
				c.empty = cmp.Or(c.empty, l.Number)
			default:
				c.filled++
				if value, m, ok := scan.Number(d.DropThousands(cells[i]), decimal); ok {
					z = value
					if m&^marksSeen != 0 {
						marksSeen |= m
						seen.add(m, l.Number, cells[i])
					}
					break
				}
				if c.bad == 0 {
					c.bad, c.badText = l.Number, cells[i]
				}
				if i == 0 && t.options.Transpose {
					t.rowNames = append(t.rowNames, cells[i])
				}
			}
			c.values = append(c.values, z)
		}
		if t.keepsCells {
			t.cells = append(t.cells, slices.Clone(cells))
		}
	}
	for _, c := range t.columns {
		if c.short != 0 && c.filled > 0 {
			t.fail(c.short, damagedRemedy, "this row is short of the table's %s", count(width, "column"))
		}
	}
	return seen
}

// chooseDecimal returns the mark with which the file must be read again, or 0 if every
// mark in it was rightly taken for a decimal one.
func (t *table) chooseDecimal(seen firstMarks) byte {
	point, comma, doubtPoint, doubtComma, groups := seen[0], seen[1], seen[2], seen[3], seen[4]
	unsure := func(s markedCell, mark string) {
		whole, fraction := strings.ReplaceAll(s.text, mark, ""), strings.ReplaceAll(s.text, ",", ".")
		first, second := "point", "comma"
		if mark == "," {
			first, second = second, first
		}
		t.fail(s.line, "for the first, "+t.give("decimal", first)+"; for the second, "+t.give("decimal", second),
			"%s may mean %s or %s", scan.Quote(s.text), fraction, whole)
	}
	switch {
	case point.line != 0 && comma.line != 0:
		late, early := point, comma
		if comma.line >= point.line {
			late, early = comma, point
		}
		t.fail(late.line, "use one decimal mark throughout", "%s has another decimal mark than %s on line %d", scan.Quote(late.text), scan.Quote(early.text), early.line)
	case t.format.Ungrouped:
	case comma.line != 0 && doubtPoint.line != 0:
		if groups.line != 0 {
			return ','
		}
		unsure(doubtPoint, ".")
	case comma.line == 0 && doubtComma.line != 0:
		if groups.line != 0 {
			return '.'
		}
		unsure(doubtComma, ",")
	}
	return 0
}

// checkCells makes sure that every cell of some columns is a number.
func (t *table) checkCells(columns ...int) {
	for _, i := range columns {
		if c := t.columns[i]; c.bad != 0 {
			remedy := "mend the row, or put # before it"
			if t.options.Decimal != "" && strings.ContainsAny(c.badText, ".,") {
				remedy = fmt.Sprintf("check %sdecimal %s, or %s", map[bool]string{true: "--"}[t.use.hasFlags()], t.options.Decimal, remedy)
			}
			t.fail(c.bad, remedy, "%s in %s is not a finite number", scan.Quote(c.badText), t.describe(i))
		}
	}
	for n, i := range columns {
		c := t.columns[i]
		empty := cmp.Or(c.empty, c.short)
		switch {
		case empty == 0 || t.options.Empty == "skip":
		case t.use == asMatrix && t.options.Empty == "":
			t.fail(empty, "to read it as 0, "+t.give("empty", "zero"), "a cell of %s is empty", t.describe(i))
		case n == 0 && t.use != asMatrix:
			t.fail(empty, "to leave out such rows, "+t.give("empty", "skip"), "a cell of %s is empty, and 0 cannot stand for the argument", t.describe(i))
		case t.options.Empty == "":
			t.fail(empty, "to leave out such rows, "+t.give("empty", "skip")+"; to read the cell as 0, "+t.give("empty", "zero"), "a cell of %s is empty", t.describe(i))
		}
	}
}
