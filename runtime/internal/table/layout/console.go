package layout

import (
	"regexp"
	"strconv"
	"strings"

	"hgc/runtime/internal/table/scan"
)

// The consoles of MATLAB and Octave print a common factor above a matrix, and break a
// wide one into blocks of columns.
var (
	commonFactor = regexp.MustCompile(`^\s*(?:(\d+(?:\.\d*)?[eE][+-]?\d+)\s*\*|Common scale factor is (\S+))\s*$`)
	columnBlock  = regexp.MustCompile(`^\s*Columns? (\d+)(?: (?:through|and) (\d+))?:?\s*$`)
	sparseEntry  = regexp.MustCompile(`^\s*\(\d+, ?\d+\)\s+(?:-> *)?[-\d.]`)
)

// joinConsole returns a console's matrix as plain rows, and notes its factor.
// Any other text is returned as it is.
func (l *Layout) joinConsole(text string) (string, error) {
	const reach = 20 // lines in which a console shows itself
	found, number := false, 0
	for s := range strings.Lines(text[:min(len(text), longestPreamble)]) {
		if number++; sparseEntry.MatchString(s) {
			return "", errorAt(number, "save full(A) instead", "%s is an element of a sparse matrix", scan.Quote(s))
		}
		if found = commonFactor.MatchString(s) || columnBlock.MatchString(s); found || number == reach || scan.ResemblesRow(s) {
			break
		}
	}
	if !found {
		return text, nil
	}
	all := strings.Split(text, "\n")
	var (
		rows          [][]string // the parts of each row, one from each block
		homes         []int      // the index of each row's line in the first block
		blocks, row   int
		columns, head int // the last column so far, and the line that announced it
	)
	short := func() error {
		return errorAt(head, "copy the whole matrix again", "the blocks of columns do not fit together here")
	}
	for i, s := range all {
		if m := commonFactor.FindStringSubmatch(s); m != nil && l.Factors[0] == 1 && blocks == 0 && i < reach {
			if factor, err := strconv.ParseFloat(m[1]+m[2], 64); err == nil && factor != 0 && factor-factor == 0 {
				l.Factors, all[i] = [2]complex128{complex(factor, 0), complex(factor, 0)}, ""
			}
		} else if m := columnBlock.FindStringSubmatch(s); m != nil {
			if row != len(rows) {
				return "", short()
			}
			if head = i + 1; m[1] != strconv.Itoa(columns+1) {
				return "", short()
			}
			last, _ := strconv.Atoi(m[2])
			columns, blocks, row, all[i] = max(last, columns+1), blocks+1, 0, ""
		} else if blocks > 0 && scan.ResemblesRow(s) {
			if blocks == 1 {
				rows, homes = append(rows, nil), append(homes, i)
			} else if row == len(rows) {
				return "", short()
			}
			rows[row], all[i] = append(rows[row], s), ""
			row++
		}
	}
	if row != len(rows) {
		return "", short()
	}
	for row, i := range homes {
		all[i] = strings.Join(rows[row], " ")
	}
	return strings.Join(all, "\n"), nil
}

var nestedList = regexp.MustCompile(`(?m)^[^\[\n#]*\[\[[ \t]*[-+.\d]`)

// joinWrapped puts each row of a matrix that NumPy has printed on one line. A row ends at its ].
func joinWrapped(text string) string {
	if head := text[:min(len(text), longestPreamble)]; !strings.Contains(head, "[[") || !nestedList.MatchString(head) {
		return text
	}
	all := strings.Split(text, "\n")
	for i := 0; i < len(all); i++ {
		first := i
		for i < len(all)-1 && strings.Contains(all[first], "[") && !strings.Contains(all[i], "]") {
			i++
		}
		row := strings.Join(all[first:i+1], " ")
		clear(all[first : i+1])
		all[first] = row
	}
	return strings.Join(all, "\n")
}
