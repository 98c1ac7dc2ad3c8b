// Package scan cuts the text of a table into lines and cells, and reads their numbers.
package scan

import (
	"fmt"
	"iter"
	"strings"
	"unicode"

	"hgc/runtime/internal/table/header"
)

// A Line is a line of the file that holds a letter, a digit, Fortran's stars of overflow, or an ellipsis.
type Line struct {
	Number  int
	Text    string // without the mark of a comment, or a comment at its end
	Comment bool
}

// Lines yields all but empty lines, rows of empty cells and rules.
func Lines(text string) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		number := 0
		for s := range strings.Lines(text) {
			number++
			l := Line{Number: number, Text: strings.TrimRight(s, "\r\n\x1a")}
			if rest, ok := cutComment(l.Text); ok {
				l.Text, l.Comment = rest, true
			} else {
				l.Text = cutRemark(l.Text)
			}
			if (strings.ContainsFunc(l.Text, isAlphanumeric) || !l.Comment && (isOverflow(l.Text) || isElided(l.Text))) && !yield(l) {
				return
			}
		}
	}
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isOverflow recognizes a row in which Fortran had room for none of the numbers.
func isOverflow(s string) bool {
	return strings.Contains(s, "***") && strings.ContainsAny(strings.Trim(s, " \t,;"), " \t,;")
}

// IsEllipsis reports whether a cell is what NumPy, pandas or Julia print in place of rows or columns.
func IsEllipsis(cell string) bool {
	return cell == "..." || cell == ".." || cell == "…" || cell == "⋮" || cell == "⋱"
}

// isElided recognizes a line of nothing but ellipses.
func isElided(s string) bool {
	words := strings.FieldsFunc(s[:min(len(s), header.MaxLength)], isSeparator)
	return len(words) > 0 && IsEllipsis(words[0]) && !strings.ContainsFunc(s, isAlphanumeric)
}

// cutComment returns the text of a line that is a comment in the manner of a shell,
// MATLAB, Fortran, C or Grace. A spreadsheet may have put it in quotes.
func cutComment(s string) (string, bool) {
	s = strings.TrimLeft(s, " \t")
	bare := strings.TrimPrefix(s, `"`)
	if bare == "" || isSpreadsheetError(bare) {
		return "", false
	}
	if strings.IndexByte("#%!@", bare[0]) < 0 && !strings.HasPrefix(bare, "//") {
		return "", false
	}
	return s[:len(s)-len(bare)] + strings.TrimLeft(bare, "#%!@/ \t"), true
}

// cutRemark drops a comment that follows a row.
func cutRemark(s string) string {
	if strings.IndexByte(s, '#') < 0 && strings.IndexByte(s, '%') < 0 && strings.IndexByte(s, '!') < 0 {
		return s // as nearly always, and found much faster this way
	}
	quoted := false
	for i := range len(s) {
		switch c := s[i]; c {
		case '"':
			quoted = !quoted
		case '#', '%', '!':
			if quoted || i == 0 || s[i-1] != ' ' && s[i-1] != '\t' || isSpreadsheetError(s[i:]) {
				continue
			}
			// A % with no word after it means per cent. It stays, so that its cell is refused.
			if c == '#' || strings.ContainsFunc(s[i:min(len(s), i+header.MaxLength)], unicode.IsLetter) {
				return s[:i-1]
			}
		}
	}
	return s
}

// isSpreadsheetError reports whether s starts with what a spreadsheet writes in place of
// a number: #N/A, #DIV/0!, #NAME? and their translations, or ##### before a separator.
func isSpreadsheetError(s string) bool {
	if !strings.HasPrefix(s, "#") {
		return false
	}
	word, rest := s, ""
	if i := strings.IndexAny(s, " \t,;\""); i >= 0 {
		word, rest = s[:i], s[i:]
	}
	if strings.Trim(word, "#") == "" {
		return len(word) > 3 && len(rest) > 1 && rest[0] != ' ' && StartsLikeNumber(rest[1:])
	}
	return word == "#N/A" || word == "#NV" ||
		len(word) > 3 && word == strings.ToUpper(word) && strings.ContainsAny(word[len(word)-1:], "!?")
}

// ResemblesRow reports whether a line may be a row of numbers, damaged or not, under
// any separator: at least half of its words resemble numbers.
func ResemblesRow(s string) bool {
	words, numbers := 0, 0
	for word := range strings.FieldsFuncSeq(s, isSeparator) {
		if word = strings.Trim(word, `"'()[]`); word == "" || word == "+" || word == "-" {
			continue
		}
		if words == 0 && header.AxisOf(word) != header.NoAxis {
			return false
		}
		words++
		if resemblesNumber(word) {
			numbers++
		}
	}
	return numbers > 0 && 2*numbers >= words || isElided(s)
}

func isSeparator(r rune) bool { return r == ' ' || r == '\t' || r == ',' || r == ';' || r == '|' }

func resemblesNumber(word string) bool {
	if StartsLikeNumber(word) || isSpreadsheetError(word) || strings.HasPrefix(word, "***") {
		return true
	}
	switch strings.ToLower(strings.TrimLeft(word, "+-")) {
	case "nan", "inf", "infinity", "na", "n/a", "null", "none":
		return true
	}
	// One slip before the digits: O.5, <0.1, ~2.5.
	for i := range word {
		if i > 0 {
			return strings.Contains(word, ".") && StartsLikeNumber(word[i:])
		}
	}
	return false
}

func StartsLikeNumber(s string) bool {
	s = strings.TrimLeft(s, "+-.,")
	return s != "" && isDigit(s[0])
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// Quote shows a user's text in a message, shortened and without control characters.
func Quote(s string) string {
	const most = 48
	if s = strings.Join(strings.Fields(s), " "); len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	return fmt.Sprintf("%q", s)
}
