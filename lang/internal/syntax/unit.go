package syntax

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"hgc/lang/internal/spell"
	"hgc/stdlib"
)

// longestUnit is the number of tokens in cm^(-1).
const longestUnit = 6

var unitSpellings = strings.NewReplacer("Å", "angstrom", "µm", "um", "μm", "um", "^(-1)", "^-1")

func lookupUnit(spelling string) (stdlib.Unit, bool) {
	return stdlib.LookupUnit(unitSpellings.Replace(norm.NFC.String(spelling)))
}

// joinUnits makes one token, in place, of each unit that follows a number on a line.
// No name can stand there, so a user's V or m never changes what V/m means.
func joinUnits(line []token) []token {
	out := line[:0]
	for i := 0; i < len(line); i++ {
		t := line[i]
		if t.kind == tokName && len(out) > 0 && out[len(out)-1].kind == tokNumber {
			for n := min(longestUnit, len(line)-i); n > 0; n-- {
				if n > 1 && line[i+1].kind != tokOperator {
					continue
				}
				spelling := joined(line[i : i+n])
				if _, ok := lookupUnit(spelling); ok {
					t.kind, t.text, t.end = tokUnit, spelling, line[i+n-1].end
					i += n - 1
					break
				}
			}
		}
		out = append(out, t)
	}
	return out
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

// unitsByOtherNames holds what people write for a unit, beyond a slip in its spelling.
var unitsByOtherNames = map[string]string{
	"cm": "cm^-1", "cm-1": "cm^-1", "wavenumber": "cm^-1", "wavenumbers": "cm^-1",
	"A": "angstrom", "Ang": "angstrom", "AA": "angstrom", "D": "debye", "u": "amu", "Da": "amu",
	"Ha": "hartree", "Eh": "hartree", "a0": "bohr", "micron": "um", "microns": "um",
	"femtosecond": "fs", "femtoseconds": "fs", "fsec": "fs", "psec": "ps", "nanometer": "nm", "nanometre": "nm",
}

// foreignUnits are units that hgc lacks, and that are no misspelling of one that it has.
var foreignUnits = map[string]bool{
	"s": true, "ms": true, "us": true, "sec": true, "min": true, "Hz": true, "kHz": true, "PHz": true,
	"mm": true, "kg": true, "J": true, "mJ": true, "Ry": true, "MeV": true, "W/m^2": true,
	"kcal/mol": true, "kJ/mol": true, "rad": true, "deg": true,
}

func unitNames() []string {
	var names []string
	for _, u := range stdlib.Units() {
		names = append(names, u.Name)
	}
	return names
}

// explainAfterNumber words the mistake of a name that follows a number and is no unit.
func explainAfterNumber(number token, rest []token) mistake {
	name := rest[0]
	product := "to multiply, write " + number.text + "*" + name.text
	attached := number.touches(name)
	switch {
	case name.is("i") || name.is("j") || attached && name.is("im"):
		return mistake{name, "an imaginary number ends in i, with no space", "write " + number.text + "i"}
	case attached && strings.HasPrefix(name.text, "_"):
		return mistake{name, "a number cannot hold _", "write its digits together, or as in 1e6"}
	case attached && (name.is("e") || name.is("E")):
		return mistake{name, "the exponent of " + number.text + name.text + " is missing", "write it with no space, as in 1e-3"}
	case attached && isFortranExponent(rest):
		return mistake{name, "an exponent is written with e, not " + name.text[:1], "write it as in 1.5e-3; " + product}
	case attached && name.text[0] == 'x' && strings.HasPrefix(name.text, "x10"):
		return mistake{name, "x is not a multiplication sign", "write a power of ten as in 5e13"}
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
		if foreignUnits[spelling] && (!attached || len(spelling) > 1) {
			return mistake{name, spelling + " is not a unit that hgc knows", "the units are " + spell.List(unitNames(), "and") + "; " + product}
		}
		if near == "" && stdlib.Lookup(name.text) == nil && len(spelling) > 1 {
			near = spell.Nearest(spelling, unitNames())
		}
		if near != "" && (!attached || len(spelling) > 1) {
			return mistake{name, spelling + " is not a unit", "did you mean " + near + "? Or, " + product}
		}
	}
	if attached || stdlib.Lookup(name.text) != nil {
		return mistake{name, "a * is missing between " + number.text + " and " + name.text, "write " + number.text + "*" + name.text}
	}
	return mistake{name, name.text + " follows a number, but is not a unit", product + "; the units are " + spell.List(unitNames(), "and")}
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
