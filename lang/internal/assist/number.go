package assist

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hgc/stdlib"
)

var exponentPadding = regexp.MustCompile(`e(?:\+|(-))0*`)

// number writes so many digits of x, as the language does.
func number(x float64, digits int) string {
	return exponentPadding.ReplaceAllString(strconv.FormatFloat(x+0, 'g', digits, 64), "e$1")
}

func inUnit(x float64, name string) string {
	unit, _ := stdlib.LookupUnit(name)
	return number(x/unit.Value, 5) + " " + name
}

// inFittingUnit takes the largest of the units, given in rising order, that x holds at least once.
func inFittingUnit(x float64, names ...string) string {
	for _, name := range slices.Backward(names[1:]) {
		if unit, _ := stdlib.LookupUnit(name); math.Abs(x) >= unit.Value {
			return inUnit(x, name)
		}
	}
	return inUnit(x, names[0])
}

// readings gives a number of a dimension in laboratory units, the most common one first.
func readings(x float64, d stdlib.Dimension) []string {
	times := []string{"as", "fs", "ps", "ns", "us", "ms"}
	switch d {
	case stdlib.Time:
		return slices.Compact([]string{inUnit(x, "fs"), inFittingUnit(x, times...)})
	case stdlib.Energy:
		list := []string{inUnit(x, "eV"), inUnit(x, "cm^-1"), inFittingUnit(x, "Hz", "kHz", "MHz", "GHz", "THz")}
		if x > 0 {
			list = append(list, "a wavelength of "+inUnit(stdlib.Wavelength(x), "nm"), "a period of "+inFittingUnit(2*math.Pi/x, times...))
		}
		return list
	case stdlib.Length:
		if x >= 10*stdlib.Nanometre {
			return []string{inUnit(x, "nm"), "the wavelength of " + inUnit(stdlib.Wavelength(x), "eV")}
		}
		return []string{inUnit(x, "angstrom"), inUnit(x, "nm")}
	case stdlib.InverseLength:
		return []string{inUnit(x, "angstrom^-1")}
	case stdlib.FieldStrength:
		return []string{inUnit(x, "V/nm"), "the peak field of " + inUnit(x*x, "W/cm^2")}
	case stdlib.Intensity:
		return []string{inUnit(x, "W/cm^2"), "a peak field of " + inUnit(math.Sqrt(math.Abs(x)), "V/nm")}
	}
	units := stdlib.Units()
	if i := slices.IndexFunc(units, func(u stdlib.Unit) bool { return u.Dimension == d }); i >= 0 && d != stdlib.AnyDimension && d != stdlib.Plain {
		return []string{inUnit(x, units[i].Name)}
	}
	return nil
}

// describeValue writes a number in atomic and in laboratory units. One of an unknown
// dimension gets the three commonest readings.
func describeValue(z complex128, d stdlib.Dimension, unknown bool) string {
	x := real(z)
	text := "**" + number(x, 7) + "**"
	switch {
	case imag(z) != 0:
		return strings.Replace(fmt.Sprintf("**%s + %si**", number(x, 7), number(imag(z), 7)), "+ -", "- ", 1)
	case x == 0:
	case readings(x, d) != nil:
		return fmt.Sprintf("%s in atomic units. As %s: %s", text, d, strings.Join(readings(x, d), ", "))
	case unknown:
		energy := inUnit(x, "eV")
		if x > 0 {
			energy += " (" + inUnit(stdlib.Wavelength(x), "nm") + ")"
		}
		return fmt.Sprintf("%s. That is %s if an energy, %s if a time, and %s if a length", text, energy, inUnit(x, "fs"), inUnit(x, "angstrom"))
	}
	return text
}
