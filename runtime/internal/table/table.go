// Package table reads tables of numbers as people and programs save them, and writes CSV.
//
// Reading goes in stages:
//
//	decode.go       bytes to text
//	package layout  the formats of known programs to plain rows
//	package scan    text to lines, cells and numbers
//	rows.go         the rows, from the first line of numbers to the last
//	header.go       the header above them, whose names and units package header reads
//
// Function, Matrix, Fields and Knobs then take the columns that they need.
//
// Nothing is guessed. A line is passed over as a title or a footer only if it cannot be
// a damaged row, and whatever has two readings is an error that names the way to choose.
// A cell that is no number is an error only once its column is used, so that a column
// of remarks does no harm.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/layout"
	"hgc/runtime/internal/table/scan"
)

// A table is a file's rows and what its header says of them.
type table struct {
	file    string
	use     use
	options Options
	call    callOptions      // of table or read_matrix
	which   *numerics.Column // of table
	labels  []string         // of the fields that are wanted

	format layout.Layout

	preamble      []scan.Line // what precedes the rows
	header        int         // the header's line, or 0
	namesInHeader int         // how many columns the header names, which need not be len(columns)
	columns       []column
	lines         []int // of each row

	unitLine int      // the line of units under the header, or 0
	rowNames []string // the first cells that are no numbers, if the table is to be transposed

	knobs      knobHeader // of a table of knobs
	keepsCells bool
	cells      [][]string // of each row, if they are kept

	used      []int    // the columns that are read, the argument first
	usedNames []string // what --columns calls them

	warnings ir.Diagnostics
}

// A use is what a table is read for. It decides how the user can settle a doubt.
type use int

const (
	asFields use = iota
	asFunction
	asMatrix
	asKnobs
)

// hasFlags reports whether the options come from the command line, and not from a call in the problem.
func (u use) hasFlags() bool { return u == asFields || u == asKnobs }

// A column holds NaN for an empty cell, and also for a bad one.
type column struct {
	header.Heading
	isLabel bool // the heading is exactly a field's name, so no part of it is a unit
	values  []complex128
	filled  int // cells that are not empty
	// The first lines on which the cell is empty, is not a number, and is missing from a short row.
	empty, bad, short int
	badText           string
}

// rename gives the column a heading from the option columns. One without a unit keeps the file's.
func (c *column) rename(h header.Heading) {
	if h.Unit == "" {
		h.Unit, h.Doubt, h.Word = c.Unit, c.Doubt, c.Word
	}
	c.Heading = h
}

// stopped is the error that ends a reading. As in text/template, it travels by panic
// from fail to run, and never leaves the package.
type stopped ir.Diagnostic

func (t *table) fail(line int, remedy, format string, args ...any) {
	panic(stopped{Pos: ir.Pos{File: t.file, Line: line}, Message: fmt.Sprintf(format, args...), Remedy: remedy})
}

func (t *table) warn(line int, remedy, format string, args ...any) {
	t.warnings = append(t.warnings, ir.Diagnostic{Pos: ir.Pos{File: t.file, Line: line}, Warning: true, Message: fmt.Sprintf(format, args...), Remedy: remedy})
}

// run fills t with at least one row and one column, and calls take. It returns the first error, or else the warnings.
func (t *table) run(raw []byte, take func()) (ds ir.Diagnostics) {
	defer func() {
		cause := recover()
		if d, ok := cause.(stopped); ok {
			ds = ir.Diagnostics{ir.Diagnostic(d)}
		} else if cause != nil {
			panic(cause)
		}
	}()
	switch {
	case len(raw) > MaxBytes:
		t.fail(0, "keep fewer rows or fewer digits", "the file is larger than the limit of %d MiB", MaxBytes>>20)
	case bytes.HasPrefix(raw, []byte(numPyMagic)):
		t.readNumPy(raw)
	case t.use == asKnobs:
		t.readKnobRows(plainSigns(t.decode(raw)))
	default:
		t.readText(t.decode(raw))
	}
	take()
	return t.warnings
}

func (t *table) readText(text string) {
	text, hidden := t.hideLabels(text)
	text, err := t.format.Reduce(plainSigns(text), t.which)
	if d, ok := errors.AsType[ir.Diagnostic](err); ok {
		t.fail(d.Pos.Line, d.Remedy, "%s", d.Message)
	}
	d, width := scan.DetectSeparator(text[:min(len(text), maxTitleBytes+maxLineBytes)])
	if width > scan.MaxColumns {
		t.fail(0, "write one row on each line", "the table has more than the limit of %d columns", scan.MaxColumns)
	}
	first, last, rows := t.findRows(text, d, width)
	t.readRows(text, d, width, first, last, rows)
	for i, c := range t.columns {
		factor := t.format.Factors[min(i, 1)]
		for row := 0; row < len(c.values) && factor != 1; row++ {
			if cmplx.Abs(c.values[row])*cmplx.Abs(factor) > maxMagnitude {
				t.fail(t.lines[row], "check the factor", "a number is over %g", maxMagnitude)
			}
			c.values[row] *= factor
		}
	}
	t.readHeader(d)
	t.restoreLabels(hidden)
	if t.options.Transpose {
		t.transpose()
	}
}

// transpose makes a column of each row. A first column of text gives their names.
func (t *table) transpose() {
	if len(t.lines) > scan.MaxColumns {
		t.fail(0, "leave out transpose", "the table has more than the limit of %d columns", scan.MaxColumns)
	}
	old, columns := t.columns, make([]column, len(t.lines))
	t.header, t.namesInHeader = 0, 0
	if len(t.rowNames) == len(columns) && len(old) > 1 {
		old, t.header, t.namesInHeader = old[1:], t.lines[0], len(columns)
		for i, name := range t.rowNames {
			columns[i].Heading = header.Parse(name, columns[0].Name)
		}
	}
	for _, c := range old {
		if c.bad != 0 {
			t.fail(c.bad, damagedRemedy, "%s is not a finite number", scan.Quote(c.badText))
		}
		for i, z := range c.values {
			if columns[i].values = append(columns[i].values, z); cmplx.IsNaN(z) {
				columns[i].empty = t.lines[i]
			}
		}
	}
	t.columns, t.lines = columns, slices.Repeat(t.lines[:1], len(old))
}

// describe names column i for a message.
func (t *table) describe(i int) string {
	if text := t.columns[i].Text; text != "" {
		return "the column " + scan.Quote(text)
	}
	n, ending := i+1, "th"
	if n%100/10 != 1 && i%10 < 3 {
		ending = []string{"st", "nd", "rd"}[i%10]
	}
	return fmt.Sprintf("the %d%s column", n, ending)
}

// count gives "1 column" or "3 columns".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
