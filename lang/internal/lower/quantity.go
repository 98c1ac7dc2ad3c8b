package lower

import (
	"fmt"
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/stdlib"
)

// A quantity is what the dimension analysis knows of a value. Its zero value knows nothing.
type quantity struct {
	// What is certain. Only this can refuse a problem.
	dimension stdlib.Dimension
	pure      bool    // it has no unit
	bare      float64 // its value, if it is a literal without a unit
	size      float64 // the value of the literal that gave it its dimension
	given     bool    // it is a setting's parameter
	scaled    bool    // it has been multiplied by a value without a unit
	optical   bool    // it is a length that is likely a wavelength
	// pos and text are where and how it was written, and origin the literal behind it.
	pos          ir.Pos
	text, origin string

	// What is likely. This only decides how a number is shown.
	likely exponents
	isName bool   // it is a name alone, in which no bare factor can hide
	unit   string // in which it was written, such as fs^2; "" for a bare number
	// infer, unless nil, passes the dimension that the value should have down to its names and literals.
	infer func(want exponents)
}

// certainty ranks values by how likely their dimension is the intended one.
func (q quantity) certainty() int {
	switch {
	case q.dimension == "":
		return 0
	case q.given:
		return math.MaxInt
	case q.scaled:
		return 1
	case q.optical:
		return 2
	}
	return 3
}

// exponents give a dimension as powers of energy, length and dipole moment, with ħ = 1.
// The zero value is an unknown dimension.
type exponents struct {
	powers [3]float64
	known  bool
	// factor marks a value made of bare literals, which may or may not have a dimension.
	factor bool
}

func powers(energy, length, dipole float64) exponents {
	return exponents{powers: [3]float64{energy, length, dipole}, known: true}
}

var exponentsOf = map[stdlib.Dimension]exponents{
	stdlib.Plain: powers(0, 0, 0), stdlib.Energy: powers(1, 0, 0), stdlib.Time: powers(-1, 0, 0),
	stdlib.Length: powers(0, 1, 0), stdlib.InverseLength: powers(0, -1, 0), stdlib.Mass: powers(-1, -2, 0),
	stdlib.Dipole: powers(0, 0, 1), stdlib.FieldStrength: powers(1, 0, -1), stdlib.Intensity: powers(2, 0, -2),
	stdlib.Density: powers(0, -3, 0), stdlib.Pressure: powers(1, -3, 0),
}

var unknown, bareFactor, plain = exponents{}, exponents{factor: true}, powers(0, 0, 0)

// times returns the dimension of x·y^power.
func (x exponents) times(y exponents, power float64) exponents {
	switch {
	case x.factor && y.factor:
		return x
	case x == unknown || y == unknown:
		return unknown
	}
	for i := range x.powers {
		x.powers[i] += power * y.powers[i]
	}
	return exponents{powers: x.powers, known: true}
}

func (x exponents) raised(power float64) exponents { return bareFactor.times(x, power) }

// common returns the likely dimension of values that must agree: a name's, or else the wanted one, or else the first.
func common(values []quantity, want exponents) exponents {
	found, allFactors := want, true
	for _, q := range values {
		if q.isName && q.likely.known {
			return q.likely
		}
		if allFactors = allFactors && q.likely.factor; !found.known {
			found = q.likely
		}
	}
	found.factor = allFactors && !found.known
	return found
}

// forFactor returns what to expect of one factor of a product, given what the other leaves for it.
func forFactor(own, other, left exponents) exponents {
	switch {
	case own.known:
		return own
	case own.factor && other != plain:
		return unknown
	}
	return left
}

const (
	// radians is the unit of a multiple of pi.
	radians = "rad"
	// mixed is the unit of what has one that cannot be named.
	mixed = "?"
)

// combinedUnit returns the unit of an operation, from those of its operands.
func combinedUnit(e *ir.Binary, x, y string) string {
	bare := func(unit string) bool { return unit == "" || unit == radians }
	power, _ := e.Y.(*ir.Number)
	switch unit, _ := stdlib.LookupUnit(x); {
	case e.Op == "^" && unit.Dimension == stdlib.Time && power != nil && slices.Contains([]complex128{2, 3, 4}, power.Value):
		return fmt.Sprintf("%s^%g", x, real(power.Value))
	case e.Op == "^" && x != "":
	case y == "" || e.Op != "/" && !bare(x) && (y == radians || e.Op != "*"):
		return x
	case e.Op != "/" && bare(x):
		return y
	}
	return mixed
}
