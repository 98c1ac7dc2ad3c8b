package header

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"hgc/stdlib"
)

// exactSpellings are the other spellings of units in which case matters.
var exactSpellings = map[string]string{"H": "hartree", "mH": "mhartree", "b": "bohr"}

// spellings are the rest, in lower case.
var spellings = func() map[string]string {
	all := map[string]string{}
	for unit, names := range map[string]string{
		"au":      "atomicunits atomicunit atomic iu unitless dimensionless ea0 ea_0 ebohr rad radian radians",
		"hartree": "ha eh e_h hartrees", "mhartree": "meh mha millihartree", "Ry": "ryd rydberg rydbergs",
		"eV": "electronvolt electronvolts", "J": "joule joules", "K": "kelvins", "PHz": "phz",
		"cm^-1": "cm-1 1/cm cminv invcm cm_1 cm1 rcm wavenumber wavenumbers",
		"bohr":  "a0 a_0 bohrs", "angstrom": "a aa ang angs angstroms", "m": "m", "um": "micron microns",
		"nm": "nanometer nanometers nanometre nanometres nm_air nm_vac",
		"s":  "sec second seconds", "ms": "msec millisec", "us": "usec microsec", "ns": "nsec nanosec",
		"ps": "psec picosec picoseconds", "fs": "fsec femtosec femtoseconds", "as": "asec attosec attoseconds",
		"debye": "d debyes",
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = unit
		}
	}
	return all
}()

var (
	plainSigns = strings.NewReplacer(" ", "", ".", "", "{", "", "}", "", "$", "", `\`, "", "·", "", "**", "^", "*", "", "(-1)", "-1",
		"⁻¹", "^-1", "²", "^2", "µ", "u", "μ", "u", "Å", "A", "\u212b", "A", "å", "a", "ö", "o", "ħ", "hbar", "ℏ", "hbar", "_per_", "/")
	molar = regexp.MustCompile(`^(k?)(cal|j)(?:/|per|p|_|-)?mole?(?:\^?-1|_?1)?$`)
	// QDYN writes a p for the slash, as in MVpcm.
	withoutSlash = regexp.MustCompile(`^([kMGTP]?[VW])[p_]?([cmn]?m\^?2?)$`)
	// What a detector reads has no value in atomic units.
	detectorUnit = regexp.MustCompile(`^(counts?|cts|cps|adu|(counts?|cts)/.+|%|dbm?(/nm)?|arb.*|norm|normali[sz]ed|intensity|[umn]?w(att)?(/.+)?/nm|umol/.+)$`)
	prefixes     = map[string]float64{"": 1, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15}
)

// LookupUnit finds a unit of the language under the spellings of other programs, and in most cases of its letters.
func LookupUnit(text string) (stdlib.Unit, bool) {
	if text == "" || len(text) > MaxLength {
		return stdlib.Unit{}, false
	}
	name := plainSigns.Replace(text)
	lower := strings.ToLower(name)
	own := exactSpellings[name]
	if m := molar.FindStringSubmatch(lower); m != nil {
		own = m[1] + m[2] + "/mol"
	} else if own == "" && (len(name) < 2 || name[0] != 'M') {
		own = spellings[lower]
	}
	if i := slices.IndexFunc(languageUnits, func(u stdlib.Unit) bool { return spells(cmp.Or(own, name), u.Name) }); i >= 0 {
		return languageUnits[i], true
	}
	if detectorUnit.MatchString(lower) {
		return stdlib.Unit{Name: text, Value: 1, Dimension: stdlib.Plain}, true
	}
	u := ratioUnit(withoutSlash.ReplaceAllString(name, "$1/$2"))
	u.Name = text
	return u, u.Value != 0
}

// Units lists those of the language that a header may name. There cm mostly means cm^-1, and mJ a detector's reading.
func Units() []stdlib.Unit { return languageUnits }

var languageUnits = slices.DeleteFunc(stdlib.Units(), func(u stdlib.Unit) bool { return slices.Contains([]string{"cm", "mJ", "uJ", "mrad"}, u.Name) })

// spells ignores case, except where that would confuse milli with mega, pico with peta, or a unit with an index, as in E_nk.
func spells(word, unit string) bool {
	switch {
	case strings.HasSuffix(unit, "K") || strings.HasSuffix(unit, "J"):
		return word == unit
	case strings.ContainsAny(unit[:1], "mMP") && !strings.HasPrefix(word, unit[:1]):
		return false
	}
	return strings.EqualFold(word, unit)
}

// ratioUnit reads a unit with a slash, such as kV/mm, MW/cm2, and Octopus's hbar/eV and H/b.
// Its Value is 0 if the unit is unknown.
func ratioUnit(name string) stdlib.Unit {
	above, below, ok := strings.Cut(name, "/")
	if !ok || above == "" || strings.Contains(below, "/") {
		return stdlib.Unit{}
	}
	length, squared := strings.CutSuffix(below, "2")
	top, _ := LookupUnit(above)
	bottom, _ := LookupUnit(strings.TrimSuffix(length, "^"))
	if strings.EqualFold(strings.TrimSuffix(length, "^"), "cm") {
		bottom = stdlib.Unit{Value: 1e7 * stdlib.Nanometre, Dimension: stdlib.Length}
	}
	prefix, base := prefixes[above[:len(above)-1]], above[len(above)-1]|0x20
	switch {
	case above == "hbar" && bottom.Dimension == stdlib.Energy && !squared:
		return stdlib.Unit{Value: 1 / bottom.Value, Dimension: stdlib.Time}
	case bottom.Dimension != stdlib.Length:
	case base == 'w' && squared:
		perCm := 1e7 * stdlib.Nanometre / bottom.Value
		return stdlib.Unit{Value: prefix * stdlib.WattPerCm2 * perCm * perCm, Dimension: stdlib.Intensity}
	case squared:
	case top.Dimension == stdlib.Energy: // the force on one elementary charge
		return stdlib.Unit{Value: top.Value / bottom.Value, Dimension: stdlib.FieldStrength}
	case base == 'v':
		return stdlib.Unit{Value: prefix * stdlib.ElectronVolt / bottom.Value, Dimension: stdlib.FieldStrength}
	}
	return stdlib.Unit{}
}

// IsUnitWord reports whether a word is a known unit that could hardly be anything else.
func IsUnitWord(word string) bool {
	u, ok := LookupUnit(word)
	return ok && u.Dimension != stdlib.Plain && !isWeakUnit(word)
}

// isWeakUnit reports whether a unit's spelling is also common as a word or a label.
func isWeakUnit(word string) bool {
	word = strings.ToLower(strings.Trim(word, "."))
	return len(word) == 1 || slices.Contains([]string{
		"as", "pm", "um", "mm", "ms", "us", "ha", "eh", "a0", "aa", "aj", "mk", "nk", "uk", "vm", "cm1", "ry", "pa", "bar", "sec", "second", "wavenumber", "wavenumbers",
	}, word)
}

// UnknownUnit matches a word that is plainly a unit, whether or not hgc knows it.
var UnknownUnit = regexp.MustCompile(`^(?:[yzafpnumckMGTP](?:J|eV|Hz|W|V|cal|Pa)|(?i:k?cal|kj|kjoules?|mole?|ergs?|volts?|watts?|tesla|gauss|` +
	`inch|inches|celsius|fahrenheit|esu|statv|calories?|kilo(?:cal|joule|volt|watt)[a-z]*|(?:micro|milli|nano|centi|pico)(?:met|hartree|sec|volt|joule)[a-z]*))$`)

// resemblesUnit reports whether a text that is no known unit still has a word of a unit in it.
func resemblesUnit(text string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(plainSigns.Replace(strings.ReplaceAll(text, " ", "_")), isNotLetter), func(word string) bool {
		return UnknownUnit.MatchString(word) || IsUnitWord(word)
	})
}

// unitStatement matches "energies in X" at the end of a clause, and "units: X".
var unitStatement = regexp.MustCompile(`(?i)\b(?:(?:energ\w+|distances?|lengths?|times?|dipoles?|values)(?: are| is)?(?: given)? in(?: units of)?|units? ?[:=]) *` +
	`([\pL][^\s,;]*?)\.?\s*(?:$|[,;)]|and\b)`)

// MentionedUnit returns the first unit in a title that may be meant for the columns.
// explained reports whether a column has a unit of that kind already.
func MentionedUnit(text string, explained func(stdlib.Unit) bool) (word string, u stdlib.Unit) {
	counts := func(word string) bool {
		var known bool
		u, known = LookupUnit(word)
		return !known || u.Value != 1 && !explained(u)
	}
	afterNumber := false // "an 800 nm pulse" does not describe a column
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t,;|()[]{}:=\"", r) }) {
		_, known := LookupUnit(word)
		if !afterNumber && (IsUnitWord(word) || !known && !isNumeric(word) && strings.Contains(word, "/") && resemblesUnit(word) || UnknownUnit.MatchString(word)) && counts(word) {
			return word, u
		}
		afterNumber = isNumeric(word)
	}
	for _, m := range unitStatement.FindAllStringSubmatch(text, -1) {
		if counts(m[1]) {
			return m[1], u
		}
	}
	return "", u
}
