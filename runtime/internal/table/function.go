package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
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

func function(file string, raw []byte, which numerics.Column, options []string) (f numerics.Samples, ds ir.Diagnostics) {
	call, err := parseOptions(options, functionOptions)
	if err != nil {
		return f, ir.Diagnostics{{Message: err.Error()}}
	}
	t := &table{file: file, use: asFunction, which: &which, options: call.Options, call: call}
	ds = t.run(raw, func() { f = t.takeFunction() })
	return f, ds
}

func (t *table) takeFunction() numerics.Samples {
	if t.format.Chosen {
		t.which = &numerics.Column{}
	}
	t.assignColumns()
	for n, i := range t.used {
		if unit := t.call.units[n]; unit != "" {
			t.columns[i].Unit, t.columns[i].Doubt = unit, header.NoDoubt
		}
	}
	if t.call.spectrum != "" {
		return t.takeSpectrum()
	}
	s := t.samples(t.used[0], t.used[1:], stdlib.AnyDimension, stdlib.AnyDimension)
	t.warnOfUnusedUnit()
	floats.Scale(s.unit, s.x)
	if numerics.Join(t.options.Join) != numerics.JoinSteps {
		t.unwrapPhase(t.used[1], s.y[0])
	}
	return numerics.Samples{X: s.x, Y: s.y[0], Join: numerics.Join(t.options.Join), Pad: t.options.Pad}
}

// assignColumns finds the columns of the argument and of the values.
func (t *table) assignColumns() {
	switch hs := t.options.headings(); {
	case t.options.Columns == "":
		t.checkHeaderWidth()
		if t.isOctopus() {
			t.columns = t.columns[1:]
		}
	case len(hs) != len(t.columns):
		t.fail(t.lines[0], "name each one, with skip for any that is not wanted", "the option columns names %s, but the table has %d", count(len(hs), "column"), len(t.columns))
	default:
		for i, h := range hs {
			t.columns[i].rename(h)
		}
		t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return isSkipped(c.Heading) })
	}
	if len(t.columns) < 2 {
		t.fail(t.lines[0], "put the argument in the first column, and the function's value in the second", "the table has only one column")
	}
	argument := 0
	if name := t.call.argument; name != "" {
		found := t.find(name, -1)
		if n, err := strconv.Atoi(name); found == nil && err == nil && n >= 0 && n < len(t.columns) {
			found = []int{n}
		}
		if len(found) != 1 {
			t.fail(t.header, fmt.Sprintf("give a name from the header, or a number from 0 to %d", len(t.columns)-1), "the argument %s is not one column of the table", scan.Quote(name))
		}
		argument = found[0]
	}
	value := t.chooseColumn(argument)
	t.used = []int{argument, value}
	n := slices.IndexFunc(t.columns, func(c column) bool { return c.Axis() != header.NoAxis })
	if n > 0 && t.columns[0].Text != "" && t.call.argument == "" && t.options.Columns == "" && (n != value || *t.which == numerics.Column{}) {
		t.warn(t.header, "if "+scan.Quote(t.columns[n].Name)+" is meant, "+t.give("argument", t.columns[n].Name), "%s is taken as the argument", t.describe(0))
	}
}

// chooseColumn finds the column that a call of table asks for.
func (t *table) chooseColumn(argument int) int {
	at, n, which := cmp.Or(t.header, t.lines[0]), len(t.columns), t.which
	var names []string
	for i, c := range t.columns[:min(n, 12)] {
		if i != argument {
			names = append(names, scan.Quote(c.Name))
		}
	}
	choices, named := "choose one of "+strings.Join(names, ", "), t.header != 0 || t.options.Columns != ""
	if !named || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		choices = fmt.Sprintf("choose a number from 1 to %d", n-1)
	}
	value := which.Index
	switch {
	case which.Name != "" && !named:
		t.fail(at, choices, "the table has no header in which to find %s", scan.Quote(which.Name))
	case which.Name != "":
		found := t.find(which.Name, -1)
		if len(found) == 0 {
			t.fail(at, choices, "the table has no column %s", scan.Quote(which.Name))
		} else if len(found) > 1 {
			t.fail(at, fmt.Sprintf("choose by number, such as %d", found[len(found)-1]), "the table has several columns named %s", scan.Quote(which.Name))
		}
		value = found[0]
	case value < 0 || value >= n:
		t.fail(at, choices, "the table has no column %d, as the first is number 0", value)
	case value == 0 && n > 2:
		remedy := choices + ", as the second argument of table"
		if n > 4*len(t.lines) && !t.options.Transpose {
			remedy = "if each row is a quantity, " + t.give("transpose", "") + "; or " + remedy
		}
		t.fail(at, remedy, "the table has %d columns beside the first", n-1)
	case value == 0:
		value = 1 - argument
	}
	if value == argument && argument == 0 {
		t.fail(at, "if the argument is "+t.describe(1)+", "+t.give("argument", "1"), "%s is the first column, which is taken as the argument", scan.Quote(which.Name))
	} else if value == argument {
		t.fail(at, choices, "%s is the argument", t.describe(value))
	}
	return value
}

// find returns the columns of a name other than the column except. It ignores case only
// if no name matches exactly.
func (t *table) find(name string, except int) []int {
	for _, matches := range []func(header.Heading) bool{
		func(h header.Heading) bool { return h.Text == name },
		func(h header.Heading) bool { return h.Name == name },
		func(h header.Heading) bool { return strings.EqualFold(h.Text, name) || strings.EqualFold(h.Name, name) },
		func(h header.Heading) bool {
			head, _, _ := header.CutBrackets(h.Name)
			return strings.EqualFold(head, name)
		},
	} {
		var found []int
		for i, c := range t.columns {
			if i != except && matches(c.Heading) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}
