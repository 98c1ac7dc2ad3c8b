package scan

import (
	"math"
	"strconv"
	"strings"
)

// longestNumber is far more than the characters of any complex number written in full.
const longestNumber = 1000

// Marks say what a cell shows of its file's decimal mark.
type Marks uint8

const (
	surePoint  Marks = 1 << iota // 0.5
	sureComma                    // 0,5
	maybePoint                   // 1.234, which may be 1234
	maybeComma                   // 1,234
	grouped                      // 1,234.5 or 1.234.567, which also sets surePoint or sureComma
)

// Number reads a finite real or complex number. The decimal mark is '.', ',' or 0 for
// whichever the cell has; the other one can then only set off thousands.
func Number(s string, decimal byte) (z complex128, m Marks, ok bool) {
	if len(s) > longestNumber {
		return 0, 0, false
	}
	if x, m, ok := parseReal(s, decimal); ok {
		return complex(x, 0), m, true
	}
	re, im, ok := cutComplex(s)
	if !ok {
		return 0, 0, false
	}
	x, mx, okx := parseReal(re, decimal)
	y, my, oky := parseReal(im, decimal)
	return complex(x, y), mx | my, okx && oky
}

// cutComplex cuts 1+2j, (1+2j), 1 + 2i, 2i and Fortran's (1.0,2.0) into their parts.
func cutComplex(s string) (re, im string, ok bool) {
	bracketed := len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')'
	if bracketed {
		s = strings.TrimSpace(s[1 : len(s)-1])
	}
	s, imaginary := cutImaginaryUnit(s)
	if !imaginary {
		// (5) is not read: an accountant's spreadsheet means −5 by it.
		re, im, ok = strings.Cut(s, ",")
		return strings.TrimSpace(re), strings.TrimSpace(im), ok && bracketed
	}
	s = strings.Replace(s, "+-", "-", 1) // as older NumPy wrote it
	for i := len(s) - 1; i > 0; i-- {
		if (s[i] == '+' || s[i] == '-') && !isExponentLetter(s[i-1]) {
			return strings.TrimSpace(s[:i]), s[i:i+1] + strings.TrimSpace(s[i+1:]), true
		}
	}
	return "0", s, true
}

func cutImaginaryUnit(s string) (string, bool) {
	for _, unit := range [...]string{"j", "i", "im", "J", "I"} {
		if rest, ok := strings.CutSuffix(s, unit); ok {
			return strings.TrimSuffix(rest, "*"), true
		}
	}
	return s, false
}

func isExponentLetter(c byte) bool { return c|0x20 == 'e' || c|0x20 == 'd' || c|0x20 == 'q' }

// parseReal also reads Fortran's 1.0D-03, and its 1.0-100, where an exponent of three
// digits has pushed out the letter.
func parseReal(s string, decimal byte) (x float64, m Marks, ok bool) {
	start := 0
	if s != "" && (s[0] == '+' || s[0] == '-') {
		start++
	}
	end, points, commas := start, 0, 0
	for ; end < len(s); end++ {
		if c := s[end]; c == '.' {
			points++
		} else if c == ',' {
			commas++
		} else if !isDigit(c) {
			break
		}
	}
	if end-start == points+commas {
		return 0, 0, false
	}
	digits, exponent := s[start:end], s[end:]
	plain, m, ok := plainDigits(digits, points, commas, decimal, exponent == "")
	switch {
	case !ok:
		return 0, 0, false
	case exponent == "":
	case isExponentLetter(exponent[0]):
		if exponent[0]|0x20 != 'e' {
			exponent = "e" + exponent[1:]
		}
	case len(exponent) == 4 && (exponent[0] == '+' || exponent[0] == '-') && points == 1:
		exponent = "e" + exponent
	default:
		return 0, 0, false
	}
	if plain != digits || exponent != s[end:] {
		s = s[:start] + plain + exponent
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, m, err == nil && !math.IsInf(x, 0) && strings.IndexByte(exponent, '_') < 0
}

// plainDigits rewrites digits, points and commas with a decimal point and no grouping.
func plainDigits(s string, points, commas int, decimal byte, mayGroup bool) (string, Marks, bool) {
	if points+commas == 0 {
		return s, 0, true
	}
	last := s[strings.LastIndexAny(s, ".,")]
	if decimal == 0 {
		decimal = last
		if points+commas > 1 && (points == 0 || commas == 0) {
			decimal = otherMark(last)
		}
	}
	m, doubt := surePoint, maybePoint
	if decimal == ',' {
		m, doubt = sureComma, maybeComma
	}
	if points+commas == 1 && last == decimal {
		if mayGroup && isGrouped(s, last) {
			m = doubt
		}
		return strings.Replace(s, ",", ".", 1), m, true
	}
	whole, fraction, _ := strings.Cut(s, string(decimal))
	if !mayGroup || strings.ContainsAny(fraction, ".,") || !isGrouped(whole, otherMark(decimal)) {
		return "", 0, false
	}
	return strings.ReplaceAll(whole, string(otherMark(decimal)), "") + "." + fraction, m | grouped, true
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// isGrouped reports whether s is a whole number with its thousands set off by mark.
func isGrouped(s string, mark byte) bool {
	if len(s) < 5 || len(s)%4 == 0 || s[0] == '0' {
		return false
	}
	for i := range len(s) {
		if atMark := (len(s)-i)%4 == 0; atMark && s[i] != mark || !atMark && !isDigit(s[i]) {
			return false
		}
	}
	return true
}
