package layout

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
	"hgc/stdlib"
)

// An input of Duo, the program for diatomic molecules, holds each curve as a block:
// a title such as "poten 1", keywords, "values", the rows and "end". Its manual is at
// duo.readthedocs.io. A call of table chooses a block as it would a column.

// A duoBlock is one curve.
type duoBlock struct {
	title, name string
	unit        string // by default; "" if the title is not known
	keywords    []duoKeyword
	first, last int // the indices of the lines "values" and "end"
}

type duoKeyword struct {
	line  int
	words []string // in lower case
}

var (
	duoValues = regexp.MustCompile(`(?im)^[ \t]*values[ \t]*(\(.*)?$`)
	duoGrid   = regexp.MustCompile(`(?im)^[ \t]*type[ \t]+grid\b`)
	duoTitle  = regexp.MustCompile(`^(?:(?:abinitio|reference|anchor) )?(\S+) \S+( \S+)?$`)
	duoName   = regexp.MustCompile(`(?i)^\s*name\s+(?:"([^"]*)"|'([^']*)'|(\S+))`)
	// duoKinds holds the kinds of curve by their default unit.
	duoKinds = map[string]*regexp.Regexp{
		"cm^-1":       regexp.MustCompile(`^(poten|potential|spin-?[a-z-]+|diabat\w*|lambda-?[opq2+-]+)$`),
		"debye":       regexp.MustCompile(`^(dipole(-x|-moment|tm)?|tm)$`),
		"angstrom^-1": regexp.MustCompile(`^nac$`),
		"au":          regexp.MustCompile(`^(quadrupole|l2|l\*\*2|l_?\+|l[xy]|lxly|lplus|bob-?(rot|vib)|brot|alpha|beta)$`),
	}
)

// duoUnit returns the default unit of the curve that a title announces, or "" if the line is no known title.
func duoUnit(title string) string {
	m := duoTitle.FindStringSubmatch(title)
	for unit, kinds := range duoKinds {
		if m != nil && kinds.MatchString(m[1]) {
			return unit
		}
	}
	return ""
}

// duoWords cuts a line into words in lower case. A comment stands in parentheses, which may nest.
func duoWords(line string) []string {
	depth, previous := 0, ' '
	return strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case r == '(' && (depth > 0 || unicode.IsSpace(previous)): // not that of sqrt(2)
			depth++
		case r == ')' && depth > 0:
			depth--
		case depth == 0 && r != ',':
			previous = r
			return unicode.ToLower(r)
		}
		previous = ' '
		return ' '
	}, line))
}

// duoBlocks returns every block that has values, whether its title is known or not.
func duoBlocks(all []string) (blocks []duoBlock) {
	open := &duoBlock{}
	for i, s := range all {
		words := duoWords(s)
		switch title := strings.Join(words, " "); {
		case len(words) == 0:
		case words[0] == "end":
			if open.last = i; open.first > 0 {
				blocks = append(blocks, *open)
			}
			open = &duoBlock{}
		case open.first > 0:
		case words[0] == "values":
			open.first, open.last = i, len(all)
		case open.title == "" || open.unit == "" && duoUnit(title) != "": // settings of one line may precede a block
			open = &duoBlock{title: title, unit: duoUnit(title)}
		default:
			open.keywords = append(open.keywords, duoKeyword{i + 1, words})
			if m := duoName.FindStringSubmatch(s); m != nil {
				open.name = m[1] + m[2] + m[3]
			}
		}
	}
	if open.first > 0 {
		blocks = append(blocks, *open)
	}
	return blocks
}

// cutDuo returns the rows of one block of a Duo input, and notes its units and factor.
// Any other text is returned as it is.
func (l *Layout) cutDuo(text string, which numerics.Column) (string, error) {
	const largest = 8 << 20
	if len(text) > largest || !strings.Contains(strings.ToLower(text), "values") || !duoValues.MatchString(text) {
		return text, nil
	}
	all := strings.Split(text, "\n")
	blocks := duoBlocks(all)
	if blocks == nil || !duoGrid.MatchString(text) && !slices.ContainsFunc(blocks, func(b duoBlock) bool { return b.unit != "" }) {
		return text, nil
	}
	b, err := chooseBlock(blocks, which)
	if err != nil {
		return "", err
	}
	if err := l.readKeywords(b); err != nil {
		return "", err
	}
	rows := make([]string, b.last)
	for i := b.first + 1; i < b.last; i++ {
		// A third column holds weights or flags for fitting.
		cells := duoWords(all[i])
		rows[i] = strings.Join(cells[:min(len(cells), 2)], " ")
	}
	l.Chosen = true
	return strings.Join(rows, "\n"), nil
}

func chooseBlock(blocks []duoBlock, which numerics.Column) (duoBlock, error) {
	var found []duoBlock
	var titles []string
	for i, b := range blocks {
		if len(titles) < 12 {
			titles = append(titles, scan.Quote(b.title))
		}
		switch name := strings.Join(strings.Fields(which.Name), " "); {
		case which == numerics.Column{}, which.Index == i+1, name != "" && (strings.EqualFold(name, b.title) || which.Name == b.name):
			found = append(found, b)
		}
	}
	remedy := "choose one of " + strings.Join(titles, ", ") + ", as the second argument of table"
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1 && which.Name != "":
		return duoBlock{}, errorAt(0, fmt.Sprintf("choose one by its place in the file, from 1 to %d", len(blocks)), "this Duo input has several curves named %s", scan.Quote(which.Name))
	case len(found) > 1:
		return duoBlock{}, errorAt(0, remedy, "this Duo input has %d curves", len(blocks))
	}
	return duoBlock{}, errorAt(0, remedy, "this Duo input has no curve %s", cmp.Or(which.Name, fmt.Sprint(which.Index)))
}

// readKeywords takes Duo's defaults for the units that a block does not give.
func (l *Layout) readKeywords(b duoBlock) error {
	const byHand = `copy its rows to a file of their own, and give their units as in "units=angstrom,au"`
	if b.unit == "" {
		return errorAt(b.first+1, byHand, "%s is a kind of curve whose unit hgc does not know", scan.Quote(b.title))
	}
	length, unit := "angstrom", b.unit
	usual, _ := header.LookupUnit(b.unit)
	for _, k := range b.keywords {
		switch text := strings.Join(k.words, " "); k.words[0] {
		case "type":
			if text != "type grid" {
				return errorAt(k.line, "write its formula in the problem, or let Duo print the curve on a grid", "the curve %s is given by the parameters of a formula, and not on a grid", scan.Quote(b.title))
			}
		case "morph", "morphing":
			return errorAt(k.line, "let Duo print the curve on a grid", "the curve %s only scales another", scan.Quote(b.title))
		case "units":
			l.Header = k.line
			for _, word := range k.words[1:] {
				word = strings.Replace(word, "ae0", "ea0", 1)
				switch u, known := header.LookupUnit(word); {
				case u.Dimension != usual.Dimension && (u.Name == "cm^-1" || u.Name == "debye"): // Duo's own units scale nothing
				case usual.Dimension == stdlib.InverseLength && u.Name != "angstrom":
					return errorAt(k.line, byHand, "Duo's manual does not say what %s does to a non-adiabatic coupling", scan.Quote(word))
				case u.Dimension == stdlib.Length:
					length = word
				case known && u.Dimension != usual.Dimension && u.Value != 1:
					return errorAt(k.line, byHand, "%s is no unit of the curve %s", scan.Quote(word), scan.Quote(b.title))
				default:
					unit = word
				}
			}
		case "factor":
			for _, word := range k.words[1:] {
				sign, rest := complex(1, 0), strings.TrimLeft(word, "+-")
				if word[0] == '-' {
					sign = -1
				}
				z, _, ok := scan.Number(rest, '.')
				if named, is := map[string]complex128{"i": 1i, "sqrt(2)": math.Sqrt2}[rest]; is {
					z, ok = named, true
				}
				if !ok {
					return errorAt(k.line, "write a product of numbers, i and sqrt(2)", "%s is not a factor", scan.Quote(word))
				}
				l.Factors[1] *= sign * z
			}
		case "adjust": // after the factor
			shift, _, ok := scan.Number(append(k.words, "")[1], '.')
			u, known := header.LookupUnit(append(k.words, b.unit, b.unit)[2])
			if !ok || !known {
				return errorAt(k.line, "write one number and its unit", "%s cannot be applied", scan.Quote(text))
			}
			l.Shift = real(shift) * u.Value
		}
	}
	l.Header, l.Ungrouped = cmp.Or(l.Header, b.first+1), true
	l.Headings = []header.Heading{{Text: "r", Name: "r", Unit: length}, {Text: b.title, Name: b.title, Unit: unit}}
	return nil
}
