package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/stdlib"
)

// Function returns a column of a table over its argument, both in atomic units.
// A column's name that the table lacks is taken for the first option, if it looks like one.
func Function(file string, raw []byte, which numerics.Column, options ...string) (numerics.Samples, ir.Diagnostics) {
	s, ds := function(file, raw, which, options)
	if ds.Err() != nil && isOption(which.Name) {
		return function(file, raw, numerics.Column{}, append([]string{which.Name}, options...))
	}
	return s, ds
}

func function(file string, raw []byte, which numerics.Column, options []string) (none numerics.Samples, ds ir.Diagnostics) {
	t := &table{file: file, use: asFunction, which: which}
	var err error
	if t.call, err = parseOptions(options, functionOptions); err != nil {
		return none, ir.Diagnostics{{Message: err.Error()}}
	}
	t.options = t.call.Options
	if t, ds = read(t, raw); ds != nil {
		return none, ds
	}
	if ds := t.assignColumns(); ds != nil {
		return none, ds
	}
	argument, value := &t.columns[t.used[0]], &t.columns[t.used[1]]
	if t.call.spectrum != "" && argument.unit == "" {
		argument.unit = t.spectrumUnits[0]
	}
	for i, c := range [...]*column{argument, value} {
		if unit := t.call.units[i]; unit != "" {
			c.unit, c.doubt = unit, noDoubt
		}
	}
	if _, known := lookupUnit(value.unit); t.call.spectrum != "" && (!known || value.doubt != noDoubt) && value.text != "" {
		value.unit, value.doubt = "counts", noDoubt // the scale is dropped in any case
	}
	s, ds := t.samples(t.used[0], t.used[1:], stdlib.AnyDimension, stdlib.AnyDimension)
	if ds != nil {
		return none, ds
	}
	if t.call.spectrum != "" {
		spectrum, ds := t.toSpectrum(s)
		if ds != nil {
			return none, ds
		}
		return spectrum, t.warnings
	}
	t.warnOfUnusedUnit()
	for j := range s.x {
		s.x[j] *= s.unit
	}
	if numerics.Join(t.options.Join) != numerics.JoinSteps {
		t.unwrapPhase(t.used[1], s.y[0])
	}
	return numerics.Samples{X: s.x, Y: s.y[0], Join: numerics.Join(t.options.Join), Pad: t.options.Pad}, t.warnings
}

// assignColumns finds the columns of the argument and of the values.
func (t *table) assignColumns() (ds ir.Diagnostics) {
	switch hs := t.options.headings(); {
	case t.options.Columns == "":
		if ds := t.checkHeaderWidth(); ds != nil {
			return ds
		}
		if t.isOctopus() {
			t.columns = t.columns[1:]
		}
	case len(hs) != len(t.columns):
		return t.fail(t.lines[0], "name each one, with skip for any that is not wanted", "the option columns names %s, but the table has %d", count(len(hs), "column"), len(t.columns))
	default:
		for i, h := range hs {
			if c := t.columns[i]; h.unit == "" {
				h.unit, h.doubt, h.word = c.unit, c.doubt, c.word
			}
			t.columns[i].heading = h
		}
		t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return isSkipped(c.heading) })
	}
	if len(t.columns) < 2 {
		return t.fail(t.lines[0], "put the argument in the first column, and the function's value in the second", "the table has only one column")
	}
	argument := 0
	if name := t.call.argument; name != "" {
		found := t.find(name, -1)
		if n, err := strconv.Atoi(name); found == nil && err == nil && n >= 0 && n < len(t.columns) {
			found = []int{n}
		}
		if len(found) != 1 {
			return t.fail(t.header, fmt.Sprintf("give a name from the header, or a number from 0 to %d", len(t.columns)-1), "the argument %s is not one column of the table", quote(name))
		}
		argument = found[0]
	}
	value, ds := t.chooseColumn(argument)
	if ds != nil {
		return ds
	}
	t.used = []int{argument, value}
	n := slices.IndexFunc(t.columns, func(c column) bool { return c.axis() != noAxis })
	if n > 0 && t.columns[0].text != "" && t.call.argument == "" && t.options.Columns == "" && (n != value || t.which == numerics.Column{}) {
		t.warn(t.header, "if "+quote(t.columns[n].name)+" is meant, "+t.give("argument", t.columns[n].name), "%s is taken as the argument", t.describe(0))
	}
	return nil
}

// chooseColumn finds the column that a call of table asks for.
func (t *table) chooseColumn(argument int) (int, ir.Diagnostics) {
	at, n, which := cmp.Or(t.header, t.lines[0]), len(t.columns), t.which
	var names []string
	for i, c := range t.columns[:min(n, 12)] {
		if i != argument {
			names = append(names, quote(c.name))
		}
	}
	choices, named := "choose one of "+strings.Join(names, ", "), t.header != 0 || t.options.Columns != ""
	if !named || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		choices = fmt.Sprintf("choose a number from 1 to %d", n-1)
	}
	value := which.Index
	switch {
	case which.Name != "" && !named:
		return 0, t.fail(at, choices, "the table has no header in which to find %s", quote(which.Name))
	case which.Name != "":
		found := t.find(which.Name, -1)
		if len(found) == 0 {
			return 0, t.fail(at, choices, "the table has no column %s", quote(which.Name))
		} else if len(found) > 1 {
			return 0, t.fail(at, fmt.Sprintf("choose by number, such as %d", found[len(found)-1]), "the table has several columns named %s", quote(which.Name))
		}
		value = found[0]
	case value < 0 || value >= n:
		return 0, t.fail(at, choices, "the table has no column %d, as the first is number 0", value)
	case value == 0 && n > 2:
		remedy := choices + ", as the second argument of table"
		if n > 4*len(t.lines) && !t.options.Transpose {
			remedy = "if each row is a quantity, " + t.give("transpose", "") + "; or " + remedy
		}
		return 0, t.fail(at, remedy, "the table has %d columns beside the first", n-1)
	case value == 0:
		value = 1 - argument
	}
	if value == argument && argument == 0 {
		return 0, t.fail(at, "if the argument is "+t.describe(1)+", "+t.give("argument", "1"), "%s is the first column, which is taken as the argument", quote(which.Name))
	} else if value == argument {
		return 0, t.fail(at, choices, "%s is the argument", t.describe(value))
	}
	return value, nil
}

// find returns the columns of a name other than the column except. It ignores case only
// if no name matches exactly.
func (t *table) find(name string, except int) []int {
	for _, matches := range []func(heading) bool{
		func(h heading) bool { return h.text == name },
		func(h heading) bool { return h.name == name },
		func(h heading) bool { return strings.EqualFold(h.text, name) || strings.EqualFold(h.name, name) },
		func(h heading) bool { head, _, _ := cutBrackets(h.name); return strings.EqualFold(head, name) },
	} {
		var found []int
		for i, c := range t.columns {
			if i != except && matches(c.heading) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// Matrix returns the rows of a file of real or complex numbers, which are all of one length.
// A unit in the header counts if every column has it.
func Matrix(file string, raw []byte, options ...string) ([][]complex128, ir.Diagnostics) {
	call, err := parseOptions(options, matrixOptions)
	if err == nil && call.Empty == "skip" {
		err = errors.New(`a matrix cannot leave out a row; write "empty=zero"`)
	}
	if err != nil {
		return nil, ir.Diagnostics{{Message: err.Error()}}
	}
	t, ds := read(&table{file: file, use: asMatrix, options: call.Options, call: call}, raw)
	if ds != nil {
		return nil, ds
	}
	if slices.ContainsFunc(t.preamble, func(l line) bool { return l.number == t.header && !l.comment }) {
		if ds := t.checkHeaderWidth(); ds != nil {
			return nil, ds
		}
	}
	n := len(t.columns)
	mixed := slices.ContainsFunc(t.columns, func(c column) bool { return c.unit != t.columns[0].unit })
	all, rows := make([]int, n), make([]int, len(t.lines))
	for i := range all {
		c := &t.columns[i]
		if all[i] = i; mixed || call.units[0] != "" {
			c.unit, c.doubt = call.units[0], noDoubt
		} else if i > 0 && c.doubt != ambiguous {
			c.doubt = noDoubt // one warning is enough
		}
	}
	t.used = all
	if ds := t.checkCells(all...); ds != nil {
		return nil, ds
	}
	t.warnOfUnusedUnit()
	matrix, cells := make([][]complex128, len(rows)), make([]complex128, len(rows)*n)
	for row := range rows {
		rows[row], matrix[row] = row, cells[row*n:(row+1)*n:(row+1)*n]
	}
	for i := range all {
		y, ds := t.converted(i, rows, stdlib.AnyDimension)
		if ds != nil {
			return nil, ds
		}
		for row, z := range y {
			matrix[row][i] = z
		}
	}
	return matrix, t.warnings
}
