package table

import (
	"bytes"
	"strings"

	"hgc/lang"
	"hgc/lang/ir"
)

// The limits of a table.
const (
	MaxBytes     = 256 << 20
	maxLines     = 1 << 22
	maxLineBytes = 2 << 20
	maxCells     = 1 << 24
	maxColumns   = 1 << 14
	// Of what stands above the rows, and again of what stands below them.
	maxTitles, maxTitleBytes = 10_000, 4 << 20
)

// decode returns the text of a file. It first applies the limits that need no decoding,
// which is slow beside them.
func (t *table) decode(raw []byte) (string, ir.Diagnostics) {
	if len(raw) > MaxBytes {
		return "", t.fail(0, "keep fewer rows or fewer digits", "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	if kind, remedy := binaryKind(raw); kind != "" {
		return "", t.fail(0, remedy, "this is %s, not a text table", kind)
	}
	end := []byte{'\n'}
	lines := bytes.Count(raw, end)
	if lines == 0 {
		end[0] = '\r'
		lines = bytes.Count(raw, end)
	}
	if lines > maxLines {
		return "", t.fail(0, "keep fewer rows: a spline needs only a few for each oscillation", "the file has more than the limit of %d lines", maxLines)
	}
	number := 0
	for l := range bytes.SplitSeq(raw, end) {
		if number++; len(l) > maxLineBytes {
			return "", t.fail(number, "write one row on each line", "this line is longer than the limit of %d MiB", maxLineBytes>>20)
		}
	}
	text, err := lang.Decode(raw)
	if err != nil {
		return "", t.fail(0, "", "%v", err)
	}
	if !isASCII(text) {
		text = strings.Map(lang.Plain, text)
	}
	return text, nil
}

func isASCII(s string) bool {
	var all byte
	for i := range len(s) {
		all |= s[i]
	}
	return all < 0x80
}

// binaryKind recognizes the files in which numbers are commonly kept other than as text.
func binaryKind(raw []byte) (kind, remedy string) {
	starts := func(magic string) bool { return bytes.HasPrefix(raw, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return "a spreadsheet or an archive", "save the table as CSV"
	case starts("\x93NUMPY"):
		return "a NumPy array", "write it with numpy.savetxt"
	case starts("MATLAB 5.0 MAT-file"), starts("MATLAB 7.3 MAT-file"):
		return "a MAT-file", "write it with writematrix, or save -ascii -double"
	case starts("\x89HDF"):
		return "an HDF5 file", "export the table as text"
	case starts("\x1f\x8b"):
		return "a compressed file", "unpack it with gunzip"
	}
	return "", ""
}
