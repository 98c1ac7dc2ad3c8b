package hgc

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"hgc/lang/ir"
	"hgc/runtime"
)

// A Definition gives a value to a top-level name, or to a setting by its path, as in "T" or
// "solve.method". Numbers are in atomic units.
type Definition struct {
	name, expression string
	// An array is an .npy file that the expression reads, so that a run folder keeps it as an input.
	file  string
	array []byte
	fault string
}

// Expression defines a name by the text of an expression, such as "50 fs" or "bfgs".
func Expression(name, text string) Definition { return Definition{name: name, expression: text} }

// Number defines a real number.
func Number(name string, x float64) Definition {
	z := complex(x, 0)
	return Definition{name: name, expression: literal(z), fault: faultOf([]complex128{z})}
}

// Vector defines a state, or a list of numbers.
func Vector(name string, elements []complex128) Definition {
	items := make([]string, len(elements))
	for i, z := range elements {
		items[i] = literal(z)
	}
	return Definition{name: name, expression: "[" + strings.Join(items, ", ") + "]", fault: faultOf(elements)}
}

// Matrix defines an operator by its rows.
func Matrix(name string, rows [][]complex128) Definition {
	for i, row := range rows {
		if len(row) != len(rows) {
			return Definition{name: name, fault: fmt.Sprintf("a matrix must be square, but row %d of %d has %d elements", i, len(rows), len(row))}
		}
	}
	return fromArray(name, "read_matrix", len(rows), slices.Concat(rows...))
}

// Table defines a function by its values y at the arguments x, as the language's table does.
func Table(name string, x []float64, y []complex128) Definition {
	if len(x) != len(y) {
		return Definition{name: name, fault: fmt.Sprintf("the table has %d arguments, but %d values", len(x), len(y))}
	}
	elements := make([]complex128, 0, 2*len(x))
	for i := range x {
		elements = append(elements, complex(x[i], 0), y[i])
	}
	return fromArray(name, "table", len(x), elements)
}

// fromArray returns a definition that calls a reader on an array. The file is named after
// its content, so that it hides no other.
func fromArray(name, reader string, rows int, elements []complex128) Definition {
	if fault := faultOf(elements); fault != "" {
		return Definition{name: name, fault: fault}
	}
	array := npyFile(rows, elements)
	sum := sha256.Sum256(array)
	file := fmt.Sprintf("array-%x.npy", sum[:6])
	return Definition{name: name, expression: fmt.Sprintf("%s(%q)", reader, file), file: file, array: array}
}

// npyFile returns a complex matrix in version 1 of NumPy's format.
func npyFile(rows int, elements []complex128) []byte {
	const headerBytes = 118 // so that the numbers begin at a multiple of 64
	header := fmt.Sprintf("{'descr': '<c16', 'fortran_order': False, 'shape': (%d, %d), }", rows, len(elements)/rows)
	file := fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%-*s\n", headerBytes, headerBytes-1, header)
	for _, z := range elements {
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(real(z)))
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(imag(z)))
	}
	return file
}

func literal(z complex128) string {
	if imag(z) == 0 {
		return strconv.FormatFloat(real(z), 'g', -1, 64)
	}
	return strconv.FormatComplex(z, 'g', -1, 128)
}

func faultOf(elements []complex128) string {
	switch {
	case len(elements) == 0:
		return "the array is empty"
	case slices.ContainsFunc(elements, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) }):
		return "a number is NaN or infinite"
	}
	return ""
}

// check returns the error of the first definition that could not be made.
func check(definitions []Definition) error {
	for _, d := range definitions {
		if d.fault != "" {
			return runtime.Messages{{Diagnostic: ir.Diagnostic{Pos: ir.Pos{File: d.name}, Message: d.fault}}}
		}
	}
	return nil
}
