package layout

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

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
	keywords    []duoKeyword
	first, last int // the indices of the lines "values" and "end"
}

type duoKeyword struct {
	line  int
	words []string // in lower case
}

var (
	duoValues  = regexp.MustCompile(`(?im)^[ \t]*values[ \t]*(\(.*)?$`)
	duoTitle   = regexp.MustCompile(`^(?:(?:abinitio|reference) )?(poten|potential|dipole|dipole-x|tm|quadrupole|spin-?[a-z-]+|diabat\w*|lambda-?[opq2+-]+|l2|l\*\*2|l\+|l_\+|l[xy]|lplus|bob-?rot|brot|nac) \S+( \S+)?$`)
	duoName    = regexp.MustCompile(`(?i)^\s*name\s+(?:"([^"]*)"|'([^']*)'|(\S+))`)
	duoComment = regexp.MustCompile(`(^|[ \t])\([^)]*\)?`)
)

// duoBlocks returns the curves of a Duo input, or nil if the lines are none.
func duoBlocks(all []string) (blocks []duoBlock) {
	var open *duoBlock
	for i, s := range all {
		words := strings.Fields(strings.ToLower(strings.ReplaceAll(duoComment.ReplaceAllString(s, " "), ",", " ")))
		switch title := strings.Join(words, " "); {
		case len(words) == 0:
		case open == nil:
			if duoTitle.MatchString(title) {
				open = &duoBlock{title: title, last: len(all)}
			}
		case words[0] == "end":
			if open.last = i; open.first > 0 {
				blocks = append(blocks, *open)
			}
			open = nil
		case open.first > 0:
		case words[0] == "values":
			open.first = i
		default:
			open.keywords = append(open.keywords, duoKeyword{i + 1, words})
			if m := duoName.FindStringSubmatch(s); m != nil {
				open.name = m[1] + m[2] + m[3]
			}
		}
	}
	if open != nil && open.first > 0 {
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
	if blocks == nil {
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
		cells := strings.Fields(strings.ReplaceAll(duoComment.ReplaceAllString(all[i], " "), ",", " "))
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
	length, unit := "angstrom", "cm^-1"
	switch kind := duoTitle.FindStringSubmatch(b.title)[1]; {
	case strings.HasPrefix(kind, "dipole"):
		unit = "debye"
	case !strings.HasPrefix(kind, "poten") && !strings.HasPrefix(kind, "spin") && !strings.HasPrefix(kind, "diabat") && !strings.HasPrefix(kind, "lambda"):
		unit = "au"
	}
	usual := unit
	for _, k := range b.keywords {
		switch text := strings.Join(k.words, " "); k.words[0] {
		case "type":
			if text != "type grid" {
				return errorAt(k.line, "write its formula in the problem, or let Duo print the curve on a grid", "the curve %s is given by the parameters of a formula, and not on a grid", scan.Quote(b.title))
			}
		case "morphing":
			return errorAt(k.line, "let Duo print the curve on a grid", "the curve %s only scales another", scan.Quote(b.title))
		case "units":
			l.Header = k.line
			for _, word := range k.words[1:] {
				if u, _ := header.LookupUnit(word); u.Dimension == stdlib.Length {
					length = word
				} else {
					unit = strings.Replace(word, "ae0", "ea0", 1)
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
		case "adjust":
			shift, _, ok := scan.Number(append(k.words, "")[1], '.')
			u, known := header.LookupUnit(append(k.words, usual, usual)[2])
			if !ok || !known || slices.ContainsFunc(b.keywords, func(k duoKeyword) bool { return k.words[0] == "factor" }) {
				return errorAt(k.line, "write one number and its unit, in a block without a factor", "%s cannot be applied", scan.Quote(text))
			}
			l.Shift = real(shift) * u.Value
		}
	}
	l.Header, l.Ungrouped = cmp.Or(l.Header, b.first+1), true
	l.Headings = []header.Heading{{Text: "r", Name: "r", Unit: length}, {Text: b.title, Name: b.title, Unit: unit}}
	return nil
}
