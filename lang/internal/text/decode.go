// Package text turns files as editors save them, and signs as people paste them, into plain text.
package text

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// notText holds the first bytes of files that people take for text.
var notText = []struct{ prefix, what string }{
	{"PK\x03\x04", "a zip archive, such as a Word, Excel or NumPy file"},
	{"\xd0\xcf\x11\xe0", "a Word or Excel file"},
	{"%PDF-", "a PDF file"},
	{`{\rtf`, "rich text (RTF)"},
	{"\x1f\x8b", "compressed with gzip"},
	{"\x93NUMPY", "a binary NumPy file"},
	{"\x89HDF", "an HDF5 file"},
	{"MATLAB 5.0 MAT-file", "a binary MATLAB file"},
	{"MATLAB 7.3 MAT-file", "a binary MATLAB file"},
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n")

// Decode returns raw as UTF-8 with \n line ends and no byte-order mark.
func Decode(raw []byte) (string, error) {
	for _, kind := range notText {
		if bytes.HasPrefix(raw, []byte(kind.prefix)) {
			return "", errors.New("the file is " + kind.what + ", not plain text; save it as plain text (UTF-8)")
		}
	}
	if wide, width := wideEncoding(raw); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(raw)
		if err != nil || len(raw)%width != 0 {
			return "", errors.New("the file ends in the middle of a character, so it is cut short or damaged; save it again as UTF-8")
		}
		raw = decoded
	}
	raw = bytes.TrimPrefix(raw, []byte("\ufeff"))
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", errors.New("the file holds binary data, not plain text; save it as plain text (UTF-8)")
	}
	s := string(raw)
	if !utf8.ValidString(s) {
		s = fromWindows1252(s)
	}
	// DOS programs end a file with Ctrl-Z.
	s = strings.TrimRight(s, "\x1a")
	// ContainsAny would go rune by rune, which takes seconds on a large table.
	if strings.Contains(s, "\r") || strings.Contains(s, "\u2028") || strings.Contains(s, "\u2029") {
		s = lineEnds.Replace(s)
	}
	return s, nil
}

// Guessed reports whether Decode has to take raw for Windows-1252, which nothing in a file
// tells apart from the other old code pages.
func Guessed(raw []byte) bool {
	wide, _ := wideEncoding(raw)
	return wide == nil && !utf8.Valid(raw)
}

// Garbled reports whether s looks like UTF-8 that an editor has read as Windows-1252.
func Garbled(s string) bool {
	raw, err := charmap.Windows1252.NewEncoder().String(s)
	return err == nil && raw != s && utf8.ValidString(raw)
}

// wideEncoding recognizes UTF-32 by its mark, and UTF-16 by its mark or by the zero
// bytes of its ASCII characters. It also returns the bytes in a code unit.
func wideEncoding(raw []byte) (encoding.Encoding, int) {
	head := string(raw[:min(len(raw), 1024)])
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 8*zeros[1-side] }
	switch {
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case strings.HasPrefix(head, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	case strings.HasPrefix(head, "\xff\xfe"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 0
}

// fromWindows1252 decodes the lines that are not UTF-8. It goes by lines, so that one
// comment from an old editor does not garble the Greek letters in the rest.
func fromWindows1252(s string) string {
	var out strings.Builder
	out.Grow(len(s))
	for line := range strings.Lines(s) {
		if utf8.ValidString(line) {
			out.WriteString(line)
			continue
		}
		for i := range len(line) {
			out.WriteRune(charmap.Windows1252.DecodeByte(line[i]))
		}
	}
	return out.String()
}
