package scan

import (
	"slices"
	"strings"
)

// MaxColumns is the limit of a table's width.
const MaxColumns = 1 << 14

// A Separator is the character between cells. A space stands for any run of blanks.
type Separator byte

// Separators are in order of preference: a semicolon or a tab is never part of a number,
// and only they and the comma can show that a cell is empty.
var Separators = [...]Separator{';', '\t', ',', '|', ' '}

// DetectSeparator returns the separator under which most of the first lines are rows of numbers
// of one width, and that width.
func DetectSeparator(text string) (Separator, int) {
	const sampleLines, sampleBytes = 200, 1 << 20
	var sample []string
	size := 0
	for l := range Lines(text) {
		if l.Comment || !strings.ContainsAny(l.Text, "0123456789") {
			continue
		}
		if len(l.Text) > sampleBytes || ResemblesRow(l.Text) || StartsLikeNumber(strings.TrimLeft(l.Text, " \t\"")) {
			sample = append(sample, l.Text)
			if size += len(l.Text); len(sample) == sampleLines || size > sampleBytes {
				break
			}
		}
	}
	best, bestWidth, bestScore := Separator(' '), 1, 0
	var cells []string
	for _, d := range Separators {
		scores := map[int]int{}
		for _, s := range sample {
			cells = d.Split(cells[:0], s)
			if len(cells) > MaxColumns {
				return d, len(cells)
			}
			if len(cells) < 2 && d != ' ' {
				continue
			}
			// A row with text in it counts for less, so that "0,5 1,5" is cut at the space.
			switch numbers, words := d.CountCells(cells); {
			case numbers > 0 && words == 0 && len(cells) > 1:
				scores[len(cells)] += 4
			case numbers > 1:
				scores[len(cells)] += 2
			case numbers > 0:
				scores[len(cells)]++
			default:
				continue
			}
			if score := scores[len(cells)]; score > bestScore {
				best, bestWidth, bestScore = d, len(cells), score
			}
		}
	}
	return best, bestWidth
}

// CountCells counts the cells that are numbers, and those that hold anything else.
func (d Separator) CountCells(cells []string) (numbers, words int) {
	for _, cell := range cells {
		if _, _, ok := Number(d.DropThousands(cell), 0); ok {
			numbers++
		} else if cell != "" {
			words++
		}
	}
	return numbers, words
}

// Split appends the cells of a line to dst, without blanks and quotes around them.
// It stops once there are more than maxColumns.
func (d Separator) Split(dst []string, s string) []string {
	s = d.dropBrackets(s)
	for len(dst) <= MaxColumns {
		if d == ' ' {
			if s = strings.TrimLeft(s, " \t"); s == "" {
				break
			}
		}
		end := d.cellEnd(s)
		dst = append(dst, Unquote(s[:end]))
		if d == ' ' {
			dst = joinMatlabComplex(dst)
		}
		if end == len(s) {
			break
		}
		s = s[end+1:]
	}
	return dst
}

// dropBrackets drops the brackets around a row that was printed as a list or a MATLAB literal.
func (d Separator) dropBrackets(s string) string {
	if d != ' ' && d != ',' {
		return s
	}
	bare := strings.TrimLeft(strings.TrimPrefix(s, "array("), " \t[")
	if !StartsLikeNumber(strings.TrimPrefix(bare, "(")) {
		return s
	}
	if i := strings.LastIndexByte(bare, ']'); i >= 0 && strings.Trim(bare[i:], "]),; \t") == "" {
		return joinNumPyComplex(strings.TrimRight(bare[:i], "] "), d)
	}
	return strings.TrimRight(bare, "; ")
}

// joinNumPyComplex drops the padding of "0. -0.5j", as NumPy prints one number inside brackets.
func joinNumPyComplex(row string, d Separator) string {
	if d != ' ' || !strings.HasSuffix(row, "j") {
		return row
	}
	var closed strings.Builder
	whole := true // the last word ended a number
	for word := range strings.FieldsSeq(row) {
		if whole || word[0] != '+' && word[0] != '-' || !strings.HasSuffix(word, "j") {
			closed.WriteByte(' ')
		}
		closed.WriteString(word)
		whole = strings.HasSuffix(word, "j")
	}
	return closed.String()
}

// cellEnd finds the separator after the first cell of s. One inside quotes or inside
// the parentheses of a complex number does not count.
func (d Separator) cellEnd(s string) int {
	i := 0
	for i < len(s) && s[i] == ' ' {
		i++
	}
	const longestComplex = 100
	switch {
	case i < len(s) && s[i] == '"':
		for j := i + 1; j < len(s); j++ {
			if s[j] != '"' {
				continue
			}
			if j++; j == len(s) || s[j] != '"' {
				i = j
				break
			}
		}
	case i < len(s) && s[i] == '(':
		i += strings.IndexByte(s[i:min(len(s), i+longestComplex)], ')') + 1
	}
	for ; i < len(s); i++ {
		if s[i] == byte(d) || d == ' ' && s[i] == '\t' {
			break
		}
	}
	return i
}

func Unquote(s string) string {
	s = strings.TrimSpace(s)
	if n := len(s); n >= 2 && s[0] == s[n-1] && (s[0] == '"' || s[0] == '\'') {
		return strings.TrimSpace(strings.ReplaceAll(s[1:n-1], `""`, `"`))
	}
	return s
}

// joinMatlabComplex makes one cell of the last three if they read "1 + 2i", as MATLAB prints it.
func joinMatlabComplex(cells []string) []string {
	n := len(cells)
	if n < 3 || cells[n-2] != "+" && cells[n-2] != "-" || len(cells[n-3]) > longestNumber {
		return cells
	}
	if _, imaginary := cutImaginaryUnit(cells[n-1]); !imaginary {
		return cells
	}
	return append(cells[:n-3], cells[n-3]+cells[n-2]+cells[n-1])
}

// DropThousands drops the spaces or apostrophes of 12 345,6 and 12'345.6. Only between
// semicolons can a space not be a separator.
func (d Separator) DropThousands(cell string) string {
	if d != ';' {
		return cell
	}
	i := strings.IndexAny(cell, " '")
	if i < 0 {
		return cell
	}
	whole, _, _ := strings.Cut(strings.ReplaceAll(cell, ",", "."), ".")
	if i < len(whole) && isGrouped(strings.TrimLeft(whole, "+-"), cell[i]) {
		return strings.ReplaceAll(whole, cell[i:i+1], "") + cell[len(whole):]
	}
	return cell
}

// FillsRow reports whether cells of text stand where a row's numbers would.
func (d Separator) FillsRow(cells []string, width int) bool {
	if len(cells) != width {
		return false
	}
	numbers, _ := d.CountCells(cells)
	return numbers > 0 || width > 1 && !slices.ContainsFunc(cells, func(s string) bool { return s == "" || strings.Contains(s, " ") })
}
