package table

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"hgc/lang"
	"hgc/runtime/internal/table/scan"
)

// The limits of a table.
const (
	MaxBytes     = 256 << 20
	maxLines     = 1 << 22
	maxLineBytes = 2 << 20
	maxCells     = 1 << 24
	// These apply to the text above the rows, and separately to the text below them.
	maxTitles, maxTitleBytes = 10_000, 4 << 20
)

// decode returns the text of a file. Decoding is slow, so it first checks the limits on
// the raw bytes.
func (t *table) decode(raw []byte) string {
	raw = t.dropPadding(raw)
	// Refuse a binary file by its first bytes, before complaining of its lines.
	if _, err := lang.Decode(raw[:min(len(raw), 4096)]); err != nil {
		t.fail(0, "save the table as CSV, or with numpy.save, numpy.savetxt or MATLAB's writematrix", "%v", err)
	}
	end := []byte{'\n'}
	lines := bytes.Count(raw, end)
	if lines == 0 {
		end[0] = '\r'
		lines = bytes.Count(raw, end)
	}
	if lines > maxLines {
		t.fail(0, "keep fewer rows: a spline needs only a few for each oscillation", "the file has more than the limit of %d lines", maxLines)
	}
	number := 0
	for l := range bytes.SplitSeq(raw, end) {
		if number++; len(l) > maxLineBytes {
			t.fail(number, "write one row on each line", "this line is longer than the limit of %d MiB", maxLineBytes>>20)
		}
	}
	text, err := lang.Decode(raw)
	if err != nil {
		t.fail(0, "", "%v", err)
	}
	return text
}

// dropPadding removes the NUL bytes with which instruments fill up a name or end a string.
// Within a row they are refused, since they may stand where a crash has lost digits.
func (t *table) dropPadding(raw []byte) []byte {
	if bytes.IndexByte(raw, 0) < 0 {
		return raw
	}
	head := raw[:min(len(raw), 4096)]
	_, err := lang.Decode(head)
	isWide := err == nil && bytes.IndexByte(head, 0) >= 0
	if isWide || bytes.HasPrefix(raw, []byte("\xff\xfe")) || bytes.HasPrefix(raw, []byte("\xfe\xff")) ||
		slices.ContainsFunc(head, func(c byte) bool { return c != 0 && c < '\t' || c > '\r' && c < '\x1a' }) {
		return raw
	}
	// rows counts the lines like rows. One alone may be a title, such as a serial number.
	text, number, rows := make([]byte, 0, len(raw)), 0, 0
	for l := range bytes.Lines(raw) {
		number++
		n := bytes.Count(l, []byte{0})
		if n == 0 && rows > 1 {
			text = append(text, l...)
			continue
		}
		content := bytes.TrimRight(l, "\r\n")
		inner := bytes.Trim(content, "\x00")
		clean := bytes.ReplaceAll(inner, []byte{0}, []byte{' '})
		isRow := len(clean) > maxLineBytes || scan.ResemblesRow(string(clean))
		ended := len(content) < len(l)
		harmless := bytes.IndexByte(inner, 0) < 0 && (n == 1 || ended && bytes.HasPrefix(content, inner) && isRow || !ended && !isRow)
		if n > 0 && (isRow || rows > 0) && !harmless {
			t.fail(number, "copy or export the file again", "this line has NUL bytes where numbers may have been lost")
		}
		if isRow && scan.StartsLikeNumber(string(bytes.TrimSpace(clean))) {
			rows++
		} else if rows == 1 && bytes.ContainsFunc(clean, unicode.IsLetter) {
			rows = 0
		}
		text = append(append(text, clean...), l[len(content):]...)
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return raw
	}
	return text
}

// plainSigns replaces pasted signs by the ASCII ones that they show.
func plainSigns(text string) string {
	var all byte
	for i := range len(text) {
		all |= text[i]
	}
	if all < 0x80 { // as nearly always, and found much faster this way
		return text
	}
	return strings.Map(lang.Plain, text)
}
