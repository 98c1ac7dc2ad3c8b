// Package header finds the name and the unit in the heading of a column.
package header

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hgc/stdlib"
)

// A Heading is what a header says of one column.
type Heading struct {
	Text string // as written
	Name string // without the unit
	Unit string // as written; it may be unknown

	// A doubt is about a word of the text. It is told only if the column is used.
	Doubt Doubt
	Word  string
}

// A Doubt says how a word of a heading might be read otherwise.
type Doubt int

const (
	NoDoubt    Doubt = iota
	MayBeUnit        // the word is read as part of the name, with a warning
	MayBeLabel       // the word is read as the unit, with a warning
	Ambiguous        // the user must say which
)

// An Axis is what a field is a function of.
type Axis int

const (
	NoAxis Axis = iota
	TimeAxis
	OmegaAxis
	otherAxis // a name that only a header would start with
)

func AxisOf(name string) Axis {
	switch strings.ToLower(name) {
	case "t", "time", "times", "tlist":
		return TimeAxis
	case "omega", "ω", "w":
		return OmegaAxis
	case "x", "r":
		return otherAxis
	}
	return NoAxis
}

// Axis takes "frequency" for ω only with a unit, which settles the factor of 2π.
func (h Heading) Axis() Axis {
	if name := strings.ToLower(h.Name); name == "frequency" || name == "freq" {
		if u, ok := LookupUnit(h.Unit); ok && u.Dimension == stdlib.Energy {
			return OmegaAxis
		}
	}
	return AxisOf(h.Name)
}

// What the names of columns say that they hold, in lower case.
var (
	methodName = regexp.MustCompile(`^([ru]?hf|scf|mcscf|cis|cisd|qcisd|f?ci|mrci|cc|ccsdt?|mp|casscf|caspt|nevpt|eom|adc|dft|tddft)$`)
	quantities = []struct {
		dimension stdlib.Dimension
		name      *regexp.Regexp
	}{
		{stdlib.Dipole, regexp.MustCompile(`^(mu|μ|µ|d|m|t?dmc?|[dm][xyz]|mu[xyz])$|dip|moment`)},
		{stdlib.Energy, regexp.MustCompile(`^(v|e|u|en|de|pec|pes|etot|epot|state|level)$|energ|^pot`)},
		{stdlib.Time, regexp.MustCompile(`^(t|tau|times?|tlist|delay)$`)},
		{stdlib.Length, regexp.MustCompile(`^(r|x|y|z|q|bond|wave|lambda|λ|radius|separation|position)$|^dist|length`)},
	}
)

func isNotLetter(r rune) bool { return !unicode.IsLetter(r) }

// QuantityOf returns the kind of quantity that a column's name speaks of, if any.
func QuantityOf(name string) stdlib.Dimension {
	words := strings.FieldsFunc(strings.ToLower(name), isNotLetter)
	if n := len(words); n > 0 && methodName.MatchString(words[n-1]) {
		return stdlib.Energy
	}
	for _, word := range words {
		for _, q := range quantities {
			if q.name.MatchString(word) {
				return q.dimension
			}
		}
	}
	return stdlib.AnyDimension
}

// Parse finds the unit in t [fs], t (fs), t/fs, t in fs, t fs and t_fs.
// first is the name of the first column, or "" if this is that column.
func Parse(text, first string) Heading {
	text = strings.TrimSpace(text)
	h := Heading{Text: text, Name: text}
	if len(text) > MaxLength {
		return h
	}
	if name, inner, ok := CutBrackets(text); ok {
		attached := strings.HasPrefix(text, name+"(")
		switch inside := Parse(name, first); {
		case inside.Unit != "" && inside.Doubt == NoDoubt && IsUnitWord(inside.Unit) && !IsUnitWord(inner):
			h.Name, h.Unit = inside.Name+text[len(name):], inside.Unit // E [eV] (relative)
		case strings.HasSuffix(text, ")") && isArgument(name, inner, first):
			h.Doubt, h.Word = inside.Doubt, inside.Word
		case attached && stateLabel.MatchString(inner) && QuantityOf(name) == stdlib.Energy && !IsUnitWord(inner) && !strings.ContainsAny(inner, "KJ"):
		default:
			h.setUnit(strings.TrimRight(name, " _/,"), inner, attached, first == "")
		}
		return h
	}
	if m := innerBrackets.FindStringSubmatch(text); m != nil && (IsUnitWord(m[2]) || resemblesUnit(m[2]) || text[len(m[1])] == '[') {
		h.setUnit(strings.TrimSpace(m[1])+m[3], m[2], false, first == "")
		return h
	}
	if m := factor.FindStringSubmatch(text); m != nil {
		h.Name, h.Unit = m[1], m[2] // E*1000 and E/1e3 are scaled, in ways that authors mean differently
		return h
	}
	h.findSuffix(first == "")
	return h
}

var (
	// stateLabel matches A, b, S1, A' and X1Sigma+.
	stateLabel    = regexp.MustCompile(`^[A-Za-z]($|['0-9])`)
	innerBrackets = regexp.MustCompile(`^([^\[(]+)[\[(]([^\])]+)[\])](.+)$`)
	factor        = regexp.MustCompile(`^(.*[^ ])(?: *[*×·/] *| x ?)(10\^\S+|100+|1(?:\.0)?[eE][-+]?\d+)$`)
	derivative    = regexp.MustCompile(`^d\w+/d\w+$`)
)

// setUnit takes a word for the unit. A single letter may be the label of a state or a
// method instead, as in V(A) and CIS(D), so it must suit the name.
func (h *Heading) setUnit(name, word string, attached, isFirst bool) {
	h.Name, h.Unit = name, word
	u, known := LookupUnit(word)
	if !known || len(word) > 1 || u.Value == 1 {
		return
	}
	switch quantity := QuantityOf(name); {
	case attached && word == "J": // a rotational quantum number, more often than joules
		h.Doubt, h.Word = Ambiguous, word
	case quantity == u.Dimension, isFirst && quantity != stdlib.Energy:
	case quantity == stdlib.AnyDimension && !attached:
		h.Doubt, h.Word = MayBeLabel, word
	default:
		h.Doubt, h.Word = Ambiguous, word
	}
}

// findSuffix looks for a unit that follows the name without brackets.
func (h *Heading) findSuffix(isFirst bool) {
	text := h.Text
	type cut struct {
		name, word string
		announced  bool // what stands between them is used for little but units
	}
	var cuts []cut
	if name, word, ok := strings.Cut(text, " in "); ok {
		cuts = append(cuts, cut{strings.TrimSpace(name), strings.TrimSpace(word), true})
	}
	for i := 1; i < len(text)-1; i++ {
		if c := text[i]; strings.IndexByte("/ _,:.-", c) >= 0 {
			cuts = append(cuts, cut{strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:]), c == '/' && !derivative.MatchString(text) || c == ','})
		}
	}
	if _, isUnit := LookupUnit(text); isUnit {
		return // a header of units alone is only warned of, like a title
	}
	for _, c := range cuts {
		// mu_as and V_A are names; t_as, x_pm, t/s and R/A have units.
		u, known := LookupUnit(c.word)
		suits := QuantityOf(c.name) == u.Dimension && u.Dimension != stdlib.AnyDimension
		switch {
		case !known:
		case c.announced || IsUnitWord(c.word) || AxisOf(c.name) == TimeAxis || suits && len(c.word) > 1:
			h.setUnit(c.name, c.word, false, isFirst)
			h.Name = strings.TrimSuffix(h.Name, " in")
			return
		case suits && u.Value != 1:
			h.Doubt, h.Word = MayBeUnit, c.word
		}
	}
	for _, c := range slices.Backward(cuts) {
		switch {
		case resemblesUnit(c.word) || c.announced && strings.Contains(c.word, "/"):
			h.Name, h.Unit, h.Doubt = c.name, c.word, NoDoubt
		case h.Unit == "" && (c.announced || c.word == "cm" || AxisOf(c.name) == TimeAxis):
			h.Doubt, h.Word = MayBeUnit, c.word
		}
	}
	if h.Unit != "" || h.Doubt != NoDoubt {
		return
	}
	// A unit may also be run together with the name, as in EkJmol and VeV.
	for i := 1; i < len(text)-1; i++ {
		if word := text[i:]; QuantityOf(text[:i]) != stdlib.AnyDimension && (UnknownUnit.MatchString(word) || IsUnitWord(word)) && !strings.ContainsRune(text, ' ') {
			if u, known := LookupUnit(word); !known || u.Dimension == QuantityOf(text[:i]) {
				h.Doubt, h.Word = MayBeUnit, word
				return
			}
		}
	}
}

// MarkLabels reads the letters of mu(X), mu(A), mu(D) as labels, since they tell apart
// columns of one name.
func MarkLabels(hs []Heading) {
	labelled := map[string]int{}
	cut := func(h Heading) (string, bool) {
		name, inner, ok := CutBrackets(h.Text)
		return name, ok && h.Text == name+"("+inner+")" && stateLabel.MatchString(inner) && !IsUnitWord(inner)
	}
	seen := map[string]bool{}
	for _, h := range hs {
		if name, ok := cut(h); ok && !seen[h.Text] {
			labelled[name]++
			seen[h.Text] = true
		}
	}
	for i, h := range hs {
		if name, ok := cut(h); ok && labelled[name] > 1 {
			hs[i] = Heading{Text: h.Text, Name: h.Text}
		}
	}
}

const MaxLength = 200

// CutBrackets cuts "name [inner]" or "name (inner)", or the like with braces or angle brackets.
func CutBrackets(text string) (name, inner string, ok bool) {
	for _, pair := range [...]string{"[]", "()", "{}", "<>"} {
		if text == "" || text[len(text)-1] != pair[1] {
			continue
		}
		depth := 0
		for i := len(text) - 1; i >= 0; i-- {
			if text[i] == pair[1] {
				depth++
			} else if text[i] == pair[0] {
				if depth--; depth > 0 {
					continue
				}
				name, inner = strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:len(text)-1])
				// <x> is an expectation value, and V_{12} has an index.
				return name, inner, pair == "[]" || pair == "()" || name != "" && (text[i-1] == ' ' || resemblesUnit(inner))
			}
		}
	}
	return "", "", false
}

// isArgument reports whether name(inner) is a function of inner, or a numbered column.
func isArgument(name, inner, first string) bool {
	switch strings.ToLower(name) {
	case "re", "im", "real", "imag", "abs":
		return !IsUnitWord(inner)
	}
	return AxisOf(inner) != NoAxis || strings.EqualFold(inner, first) || inner == "y" || inner == "z" ||
		isNumeric(inner) && !strings.ContainsFunc(inner, func(r rune) bool { return r > '9' })
}

var isNumeric = regexp.MustCompile(`^[-+.,]*\d`).MatchString
