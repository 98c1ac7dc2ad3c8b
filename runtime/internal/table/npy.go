package table

import (
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"

	"hgc/runtime/internal/table/scan"
)

// NumPy's .npy, as numpy.lib.format describes it: a magic string, a version, the length
// of the header, the header as a Python dictionary, and the elements.

const numPyMagic = "\x93NUMPY"

var (
	numPyType    = regexp.MustCompile(`'descr': *'?([<>|=]?)([^,']*)`)
	numPyShape   = regexp.MustCompile(`'shape': *\(([^)]*)\)`)
	numPyFortran = regexp.MustCompile(`'fortran_order': *True`)
)

// elementSizes holds the bytes of each type that is read.
var elementSizes = map[string]int{"f8": 8, "f4": 4, "c16": 16, "c8": 8, "i8": 8, "i4": 4, "i2": 2, "i1": 1, "u8": 8, "u4": 4, "u2": 2, "u1": 1, "b1": 1}

// readNumPy fills the columns from an array that numpy.save wrote. Its rows count as lines.
func (t *table) readNumPy(raw []byte) {
	const again = "save it again, with numpy.save"
	head, data := cutNumPyHeader(raw)
	descr, shape := numPyType.FindStringSubmatch(head), numPyShape.FindStringSubmatch(head)
	if descr == nil || shape == nil {
		t.fail(0, again, "the NumPy file is damaged: its header cannot be read")
	}
	code, size, lengths := descr[2], elementSizes[descr[2]], strings.FieldsFunc(shape[1], func(r rune) bool { return strings.ContainsRune(", L", r) })
	switch {
	case code == "O":
		t.fail(0, "save its numbers, as in numpy.save(file, H.full()) for QuTiP or H.toarray() for SciPy", "the file holds a Python object, and no array of numbers")
	case size == 0:
		t.fail(0, "save it as a plain array, as in numpy.save(file, a.astype(complex))", "the array's elements are of the type %s, which is not read", scan.Quote(code))
	case len(lengths) != 2:
		t.fail(0, "save a matrix, or a table as numpy.column_stack([x, y])", "the array has %s, and not 2", count(len(lengths), "dimension"))
	}
	rows, _ := strconv.Atoi(lengths[0]) // 0 if it is no number
	width, _ := strconv.Atoi(lengths[1])
	byColumns := numPyFortran.MatchString(head)
	if t.options.Transpose {
		rows, width, byColumns = width, rows, !byColumns
	}
	switch {
	case rows < 1 || width < 1:
		t.fail(0, "", "the array holds no numbers")
	case float64(rows)*float64(width) > maxCells:
		t.fail(0, "keep fewer rows or columns", "the table has more than the limit of %d numbers", maxCells)
	case len(data) != rows*width*size:
		t.fail(0, again+", one array to a file", "the file has %d bytes of numbers, but an array of %d by %d has %d", len(data), rows, width, rows*width*size)
	case width > scan.MaxColumns || t.use != asMatrix && width > 4*rows && rows <= 8: // as numpy.array([x, y]) is
		remedy := "if each row is a quantity, " + t.give("transpose", "")
		if t.options.Transpose {
			remedy = "leave out transpose"
		}
		t.fail(0, remedy, "the array has %s of %d numbers", count(rows, "row"), width)
	}
	t.columns, t.lines = make([]column, width), make([]int, rows)
	for i := range t.columns {
		c := &t.columns[i]
		c.values, c.filled = make([]complex128, rows), rows
		for row := range rows {
			at := row*width + i
			if byColumns {
				at = i*rows + row
			}
			z := numPyElement(data[at*size:][:size], code[0], descr[1] == ">")
			if c.bad == 0 && (cmplx.IsNaN(z) || cmplx.IsInf(z)) {
				c.bad, c.badText = row+1, fmt.Sprint(math.Abs(real(z))+math.Abs(imag(z)))
			}
			t.lines[row], c.values[row] = row+1, z
		}
	}
}

// cutNumPyHeader returns nothing for a file that ends within its header.
func cutNumPyHeader(raw []byte) (head string, data []byte) {
	start := 12
	if len(raw) < start {
		return "", nil
	} else if raw[len(numPyMagic)] == 1 { // the first version gives the length in two bytes
		start = 10
	}
	end := float64(start) + real(numPyElement(raw[8:start], 'u', false))
	if end > float64(len(raw)) {
		return "", nil
	}
	return string(raw[start:int(end)]), raw[int(end):]
}

func numPyElement(b []byte, kind byte, bigEndian bool) complex128 {
	if half := len(b) / 2; kind == 'c' {
		return complex(real(numPyElement(b[:half], 'f', bigEndian)), real(numPyElement(b[half:], 'f', bigEndian)))
	}
	var bits uint64
	for i, x := range b {
		if bigEndian {
			i = len(b) - 1 - i
		}
		bits |= uint64(x) << (8 * i)
	}
	switch unused := 64 - 8*len(b); {
	case kind == 'f' && len(b) == 4:
		return complex(float64(math.Float32frombits(uint32(bits))), 0)
	case kind == 'f':
		return complex(math.Float64frombits(bits), 0)
	case kind == 'i':
		return complex(float64(int64(bits<<unused)>>unused), 0)
	}
	return complex(float64(bits), 0)
}
