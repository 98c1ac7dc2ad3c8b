package table

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
)

// A Writer writes CSV whose numbers read back exactly, and whose text no
// spreadsheet takes for a formula. The first error is kept for Flush.
type Writer struct {
	out     *bufio.Writer
	started bool // the row has a cell
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(w, 32<<10)} }

// Text adds a cell for each string. Text that starts like a formula, and is not
// a plain number, gets an apostrophe in front.
func (w *Writer) Text(cells ...string) {
	for _, s := range cells {
		s = escapeFormula(s)
		// Spreadsheets in many countries split at semicolons too.
		if strings.ContainsAny(s, ",;\"\t\r\n") || s != strings.TrimSpace(s) {
			s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
		}
		w.put(append(w.cell(), s...))
	}
}

func escapeFormula(s string) string {
	bare := strings.TrimSpace(s)
	_, err := strconv.ParseFloat(bare, 64)
	isNumber := err == nil && strings.Trim(bare, "+-.eE0123456789") == ""
	if bare == "" || isNumber || !strings.ContainsRune("=+-@＝＋－＠", []rune(bare)[0]) {
		return s
	}
	return "'" + s
}

// Number adds a cell for each number, with the fewest digits that identify it.
// A NaN, which stands for a value that does not apply, leaves its cell empty.
func (w *Writer) Number(cells ...float64) {
	for _, x := range cells {
		b := w.cell()
		switch size := math.Abs(x); {
		case math.IsNaN(x):
		case x == 0 || size >= 1e-4 && size < 1e15:
			b = strconv.AppendFloat(b, x, 'f', -1, 64)
		default:
			b = strconv.AppendFloat(b, x, 'e', -1, 64)
		}
		w.put(b)
	}
}

// EndRow ends the current row.
func (w *Writer) EndRow() {
	w.put(append(w.out.AvailableBuffer(), '\n'))
	w.started = false
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error { return w.out.Flush() }

// cell starts a cell, and returns the buffer to which its content is appended.
func (w *Writer) cell() []byte {
	b := w.out.AvailableBuffer()
	if w.started {
		b = append(b, ',')
	}
	w.started = true
	return b
}

// put leaves its error with the bufio.Writer, which repeats it at Flush.
func (w *Writer) put(b []byte) { _, _ = w.out.Write(b) }
