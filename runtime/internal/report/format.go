package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"hgc/stdlib"
)

func finite(x float64) bool { return !math.IsNaN(x - x) }

// number writes x with at most the given significant digits, as it would be printed: −1.5×10⁻⁷.
func number(x float64, digits int) string {
	if !finite(x) {
		return "–"
	}
	if x == 0 {
		return "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	if power >= -4 && power < 6 {
		rounded, _ := strconv.ParseFloat(mantissa+"e"+exponent, 64)
		return minus(strconv.FormatFloat(rounded, 'f', -1, 64))
	}
	if digits > 1 {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return minus(mantissa) + "×" + powerOfTen(power)
}

func minus(s string) string { return strings.Replace(s, "-", "−", 1) }

// The characters of an exponent, raised and on the line.
var (
	raised   = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
	unraised = []rune("0123456789−")
)

func powerOfTen(n int) string {
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return raised[r-'0']
	}, strconv.Itoa(n))
}

func percent(x float64) string {
	if x < 1e-5 {
		return "< 0.001%"
	}
	return number(100*x, 2) + "%"
}

// count gives "1 start" or "3 starts".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func duration(seconds float64) string {
	switch {
	case seconds < 120:
		return number(seconds, 2) + " s"
	case seconds < 7200:
		return number(seconds/60, 2) + " min"
	}
	return number(seconds/3600, 3) + " h"
}

// labTime writes a time in the unit that suits the duration T.
func labTime(t float64, digits int, T float64) string {
	return number(t/timeUnit(T).size, digits) + " " + timeUnit(T).unit
}

// photon writes a frequency, with the energy and wavelength of its photon, or in hertz if it is low.
func photon(omega float64) string {
	if omega == 0 {
		return "0"
	}
	if lab := frequencyAxis(0, omega).lab; lab.unit != "eV" {
		return fmt.Sprintf("%s (%s %s)", number(omega, 4), number(omega/lab.size, 4), lab.unit)
	}
	return fmt.Sprintf("%s (%s eV, %s nm)", number(omega, 4), number(omega/stdlib.ElectronVolt, 4), number(nanometres(omega), 4))
}

// The most bytes that are shown of a user's name and of a message.
const (
	longestLabel   = 30 // of an axis
	longestName    = 60
	longestMessage = 600
)

// shorten makes a user's text one line of printable characters. After most bytes it is
// cut off with an ellipsis.
func shorten(s string, most int) string {
	if len(s) > most {
		for most > 0 && !utf8.RuneStart(s[most]) {
			most--
		}
		s = s[:most] + "…"
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, s)
}

func shortName(s string) string    { return shorten(s, longestName) }
func shortMessage(s string) string { return shorten(s, longestMessage) }

// sentence gives a message a capital, unless it starts with a name, and a full stop.
func sentence(s string) string {
	word, _, _ := strings.Cut(s, " ")
	if word != "" && word != "mu" && word != "hgc" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" {
		s = strings.ToUpper(s[:1]) + s[1:]
	}
	return withFullStop(s)
}

func withFullStop(s string) string {
	if s = strings.TrimSpace(shortMessage(s)); s == "" || strings.ContainsAny(s[len(s)-1:], ".!?") {
		return s
	}
	return s + "."
}

// atMost returns the first n items, and how many are left out.
func atMost[T any](all []T, n int) ([]T, int) {
	n = min(n, len(all))
	return all[:n], len(all) - n
}
