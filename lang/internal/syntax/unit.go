package syntax

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"hgc/lang/internal/spell"
	"hgc/stdlib"
)

// longestUnit is the number of tokens in cm^(-1).
const longestUnit = 6

var unitSpellings = strings.NewReplacer("Å", "angstrom", "µ", "u", "μ", "u", "^(-1)", "^-1")

func lookupUnit(spelling string) (stdlib.Unit, bool) {
	return stdlib.LookupUnit(unitSpellings.Replace(norm.NFC.String(spelling)))
}

// joinUnits makes one token, in place, of each unit that follows a number on a line.
// No name can stand there, so a user's V or m never changes what V/m means. But 2m is a
// product that lacks its *, far more often than a length.
func joinUnits(line []token) []token {
	out := line[:0]
	for i := 0; i < len(line); i++ {
		t := line[i]
		if t.kind == tokName && len(out) > 0 && out[len(out)-1].kind == tokNumber {
			if n := unitLength(line[i:]); n > 0 && (n > 1 || len(t.text) > 1 || t.is("K") || !out[len(out)-1].touches(t)) {
				t.kind, t.text, t.end = tokUnit, joined(line[i:i+n]), line[i+n-1].end
				i += n - 1
			}
		}
		out = append(out, t)
	}
	return out
}

// unitLength counts the tokens of the longest unit that tokens begin with.
func unitLength(tokens []token) int {
	n := min(longestUnit, len(tokens))
	if n > 2 && tokens[0].is("cm") && tokens[1].is("-") && (tokens[2].is("1") || tokens[2].is("3")) {
		return 0 // a mistyped cm^-1 or cm^-3, and no difference
	}
	if n > 1 && !tokens[1].is("/") && !tokens[1].is("^") {
		n = 1
	}
	for ; n > 0; n-- {
		if _, ok := lookupUnit(joined(tokens[:n])); ok {
			break
		}
	}
	return n
}

// unitAt returns the unit that begins at tokens[i], or "".
func unitAt(tokens []token, i int) string {
	rest := tokens[min(i, len(tokens)):]
	return joined(rest[:unitLength(rest)])
}

// joined writes tokens with a space only where two words would run together.
func joined(tokens []token) string {
	var b strings.Builder
	for i, t := range tokens {
		if i > 0 && tokens[i-1].endsValue() && t.startsValue() && !t.opens() {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}

// unitsByOtherNames maps other common names of units to hgc's.
var unitsByOtherNames = map[string]string{
	"W": "W/cm^2", "Wcm": "W/cm^2", "cm": "cm^-1", "cm-1": "cm^-1", "cm-3": "cm^-3", "wavenumber": "cm^-1", "wavenumbers": "cm^-1",
	"A": "angstrom", "Ang": "angstrom", "AA": "angstrom", "D": "debye", "u": "amu", "Da": "amu",
	"kcal": "kcal/mol", "kJ": "kJ/mol", "Ha": "hartree", "Eh": "hartree", "a0": "bohr", "micron": "um", "microns": "um",
	"femtosecond": "fs", "femtoseconds": "fs", "sec": "s", "fsec": "fs", "psec": "ps", "nanometer": "nm", "nanometre": "nm",
}

// foreignUnits are units that hgc lacks, and that are no misspelling of one that it has.
var foreignUnits = map[string]stdlib.Dimension{
	"MeV": stdlib.Energy, "nJ": stdlib.Energy, "mHz": stdlib.Energy, "kg": stdlib.Mass,
}

// UnitNames lists the units of a dimension, or all of them.
func UnitNames(dimension stdlib.Dimension) []string {
	var names []string
	for _, u := range stdlib.Units() {
		if dimension == stdlib.AnyDimension || u.Dimension == dimension {
			names = append(names, u.Name)
		}
	}
	return names
}

// explainAfterNumber describes the mistake of a name that follows a number and is no unit.
func explainAfterNumber(tokens []token, i int) mistake {
	number, name, rest := tokens[i-1], tokens[i], tokens[i:]
	product := "to multiply, write " + productAt(tokens, i)
	attached := number.touches(name)
	switch {
	case name.is("i") || name.is("j") || attached && name.is("im"):
		return mistake{name, "an imaginary number ends in i, with no space", "write " + number.text + "i"}
	case attached && strings.HasPrefix(name.text, "_"):
		return mistake{name, "a number cannot hold _", "write its digits together, or as in 1e6"}
	case attached && (name.is("e") || name.is("E")):
		return mistake{name, "the exponent of " + number.text + name.text + " is missing", "write it with no space, as in 1e-3"}
	case attached && isFortranExponent(rest):
		return mistake{name, "an exponent is written with e, not " + name.text[:1], "write it as in 1.5e-3"}
	case strings.HasPrefix(name.text, "x10") || name.is("x") && at(rest, 1).is("10"):
		return mistake{name, "x is not a multiplication sign", "write a power of ten as in 5e13"}
	case name.is("deg") || name.is("degrees") || name.is("rad"):
		return mistake{name, "an angle has no unit", "write it in radians: " + number.text + "*pi/180 for degrees"}
	case name.is("min") || name.is("minutes") || name.is("h") && !attached || name.is("hours"):
		return mistake{name, name.text + " is not a unit", "a time limit is a bare number of minutes, as in minutes = 90; " + product}
	case name.is("a") && len(rest) > 2 && rest[1].is(".") && rest[2].is("u"):
		return mistake{name, "a.u. is not how atomic units are written", "leave it out, since a bare number is in atomic units, or write au"}
	}
	// The would-be unit runs on while its tokens touch, as in W/cm2.
	n := 1
	for n < min(len(rest), longestUnit) && rest[n-1].touches(rest[n]) && rest[n].kind != tokPunct && rest[n].kind != tokBad && !rest[n].is("*") {
		n++
	}
	for _, spelling := range []string{joined(rest[:n]), name.text} {
		near := unitsByOtherNames[spelling]
		if foreignUnits[spelling] != "" && (!attached || len(spelling) > 1) {
			return mistake{name, spelling + " is not a unit that hgc knows", "convert it to " + spell.List(UnitNames(foreignUnits[spelling]), "or")}
		}
		if near == "" && stdlib.Lookup(name.text) == nil && len(spelling) > 1 {
			near = spell.Nearest(spelling, UnitNames(stdlib.AnyDimension))
		}
		if near != "" && (!attached || len(spelling) > 1) {
			return mistake{name, spelling + " is not a unit", "did you mean " + near + "? Or, " + product}
		}
	}
	if attached || stdlib.Lookup(name.text) != nil {
		return mistake{name, "a * is missing between " + number.text + " and " + name.text, "write " + productAt(tokens, i)}
	}
	return mistake{name, name.text + " follows a number, but is not a unit", product + "; docs/language.md lists the units"}
}

func isFortranExponent(rest []token) bool {
	name := rest[0].text
	if name[0] != 'd' && name[0] != 'D' {
		return false
	}
	if len(name) > 1 {
		return strings.Trim(name[1:], "0123456789") == ""
	}
	return len(rest) > 2 && rest[0].touches(rest[1]) && (rest[1].is("-") || rest[1].is("+")) && rest[2].kind == tokNumber
}
