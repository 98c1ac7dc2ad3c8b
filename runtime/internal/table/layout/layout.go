// Package layout reduces the files of known programs and instruments to plain rows of numbers.
package layout

import (
	"fmt"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table/header"
)

// A Layout is what a known format says of its rows.
type Layout struct {
	Header   int // the line that names the columns or their units, or 0
	Headings []header.Heading
	// Further gives its unit to the columns beyond Headings. They are counts otherwise.
	Further   *header.Heading
	Ungrouped bool // the format never sets off thousands
	// Chosen says that the file held several curves, and the rows are those that were asked for.
	Chosen bool
	// Factors multiply the first column and the others, and Shift is then added to the values, in atomic units.
	Factors [2]complex128
	Shift   float64
	// SpectrumUnits are those of a spectrometer's two columns, which hold only if they are read as a spectrum.
	SpectrumUnits [2]string
	// PerBin says that the readings are a Fourier spectrometer's power in bins of equal frequency, whatever the axis.
	PerBin bool
}

// Reduce returns a text as plain rows, each on its old line. A text of no known format is returned as
// it is. curve chooses among the curves of a file, and is nil if no function is wanted.
func (l *Layout) Reduce(text string, curve *numerics.Column) (_ string, err error) {
	l.Factors = [2]complex128{1, 1}
	if curve != nil {
		if text, err = l.cutDuo(text, *curve); err != nil {
			return "", err
		}
	}
	return l.joinConsole(joinWrapped(l.cutInstrument(text)))
}

// longestPreamble bounds the search for a format's markers, in bytes.
const longestPreamble = 64 << 10

// blank keeps only the line ends of a text.
func blank(s string) string { return strings.Repeat("\n", strings.Count(s, "\n")) }

func errorAt(line int, remedy, format string, args ...any) error {
	return ir.Diagnostic{Pos: ir.Pos{Line: line}, Message: fmt.Sprintf(format, args...), Remedy: remedy}
}
