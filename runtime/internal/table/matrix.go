package table

import (
	"slices"

	"hgc/lang/ir"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
	"hgc/stdlib"
)

// Matrix returns the rows of a file of real or complex numbers, which are all of one length.
// A unit in the header counts if every column has it.
func Matrix(file string, raw []byte, options ...string) (matrix [][]complex128, ds ir.Diagnostics) {
	call, err := parseOptions(options, matrixOptions)
	if err != nil {
		return nil, ir.Diagnostics{{Message: err.Error()}}
	}
	t := &table{file: file, use: asMatrix, options: call.Options, call: call}
	ds = t.run(raw, func() { matrix = t.takeMatrix() })
	return matrix, ds
}

func (t *table) takeMatrix() [][]complex128 {
	if slices.ContainsFunc(t.preamble, func(l scan.Line) bool { return l.Number == t.header && !l.Comment }) {
		t.checkHeaderWidth()
	}
	n, given := len(t.columns), t.call.units[0]
	mixed := slices.ContainsFunc(t.columns, func(c column) bool { return c.Unit != t.columns[0].Unit })
	for i := range n {
		if c := &t.columns[i]; mixed || given != "" {
			c.Unit, c.Doubt = given, header.NoDoubt
		} else if i > 0 && c.Doubt != header.Ambiguous {
			c.Doubt = header.NoDoubt // one warning is enough
		}
		t.used = append(t.used, i)
	}
	t.checkCells(t.used...)
	t.warnOfUnusedUnit()
	rows, cells := make([]int, len(t.lines)), make([]complex128, len(t.lines)*n)
	for row := range rows {
		rows[row] = row
	}
	for i := range n {
		for row, z := range t.converted(i, rows, stdlib.AnyDimension) {
			cells[row*n+i] = z
		}
	}
	return slices.Collect(slices.Chunk(cells, n))
}
