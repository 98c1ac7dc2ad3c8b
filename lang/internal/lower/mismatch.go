package lower

// The errors of the dimension analysis: a quantity of the wrong kind, such as a wavelength where a frequency is due.

import (
	"fmt"
	"strings"

	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// agree checks values that must be of one kind, and returns the quantity of their sum.
func (d *dimensions) agree(values ...quantity) quantity {
	leading, known := quantity{pure: true}, true
	for _, q := range values {
		known = known && (q.pure || q.dimension != "")
		if q.dimension != "" && q.certainty() > leading.certainty() {
			leading = q
		}
	}
	for _, q := range values {
		if !leading.scaled && q.conflicts(leading.dimension) {
			d.failOnce(q.pos, q.described()+", but it meets "+leading.text+", which is "+string(leading.dimension), q.remedy(leading.dimension))
			return quantity{}
		}
	}
	if !known {
		return quantity{}
	}
	return leading
}

func (d *dimensions) expect(q quantity, want stdlib.Dimension, what string) {
	// With a dipole that is a pure number, such as sigma_x, a field is an energy.
	if q.conflicts(want) && (want != stdlib.FieldStrength || q.dimension != stdlib.Energy) {
		d.failOnce(q.pos, q.described()+", but "+what+" must be "+string(want), q.remedy(want))
	}
}

func (q quantity) conflicts(want stdlib.Dimension) bool {
	switch {
	case q.dimension == "" || want == "" || q.dimension == want || q.given:
		return false
	case q.scaled:
		return q.optical && want == stdlib.Energy || q.dimension == stdlib.Intensity && want == stdlib.FieldStrength
	}
	return true
}

// checkArguments finds the mistakes that are common in a call of one of the library's functions.
func (d *dimensions) checkArguments(function string, args []quantity) {
	isLength := func(q quantity) bool { return q.dimension == stdlib.Length && !q.scaled }
	switch x := args[0]; function {
	case "photon":
		d.expect(x, stdlib.Length, "the argument of photon")
		if 0 < x.bare && x.bare < 3000 {
			d.warnOnce(x.pos, fmt.Sprintf("this wavelength has no unit, so it is %g bohr, or %.3g nm", x.bare, x.bare/stdlib.Nanometre),
				fmt.Sprintf("write %g nm if that is meant, or else %[1]g bohr", x.bare))
		}
	case "amplitude":
		d.expect(x, stdlib.Intensity, "the argument of amplitude")
		if x.bare > 1e3 {
			d.warnOnce(x.pos, fmt.Sprintf("this intensity has no unit, so it is %g atomic units, or %.3g W/cm^2", x.bare, x.bare/stdlib.WattPerCm2),
				fmt.Sprintf("write %g W/cm^2 if that is meant", x.bare))
		}
	case "gauss":
		d.agree(args[:2]...)
		if width := args[2]; isLength(width) && (x.dimension == stdlib.Energy || args[1].dimension == stdlib.Energy) {
			d.failOnce(width.pos, width.described()+", but the width must be a frequency", "write it as a difference, as in photon(795 nm) - photon(805 nm)")
		}
		d.agree(args...)
	case "rect":
		if low, high := args[1], args[2]; x.dimension == stdlib.Energy && isLength(low) && isLength(high) {
			if low.size < high.size {
				low, high = high, low
			}
			d.failOnce(args[1].pos, args[1].described()+", but "+x.text+" is a frequency",
				"write rect("+x.text+", photon("+low.text+"), photon("+high.text+")): the longer wavelength is the lower frequency")
		}
		d.agree(args...)
	}
}

// checkExponent refuses 10^14 W/cm^2.
func (d *dimensions) checkExponent(e *ir.Binary, base quantity) {
	literal := d.literals[unsigned(e.Y)]
	if literal == nil || literal.Unit.Dimension == stdlib.AnyDimension {
		return
	}
	remedy := "multiply by one of the unit: write …*1 " + literal.Unit.Name
	if _, negative := e.Y.(*ir.Unary); base.bare == 10 {
		remedy = "write the power of ten as one number: 1e" + map[bool]string{true: "-"}[negative] + literal.Text
	}
	d.failOnce(literal.Pos, "the unit of "+literal.Text+" belongs to the exponent here", remedy)
}

func (q quantity) described() string {
	if q.origin != "" && q.origin != q.text {
		return q.text + " is " + string(q.dimension) + " (" + q.origin + ")"
	}
	return q.text + " is " + string(q.dimension)
}

func (q quantity) remedy(want stdlib.Dimension) string {
	type change struct{ from, to stdlib.Dimension }
	switch (change{q.dimension, want}) {
	case change{stdlib.Length, stdlib.Energy}:
		return "write photon(" + q.text + ") for the frequency of light of that wavelength; the longer wavelength is the lower frequency"
	case change{stdlib.Intensity, stdlib.FieldStrength}:
		return "write amplitude(" + q.text + ") for the peak field of that intensity"
	case change{stdlib.Energy, stdlib.Length}, change{stdlib.FieldStrength, stdlib.Intensity}:
		return "a frequency needs no photon(…), and a field no amplitude(…); otherwise check the unit"
	case change{stdlib.Energy, stdlib.Time}, change{stdlib.Time, stdlib.Energy}:
		return "a period and its angular frequency are 2*pi over each other: write 2*pi/(" + q.text + ")"
	}
	if want == stdlib.Plain {
		return "leave the unit out"
	}
	return "give it in " + strings.Join(syntax.UnitNames(want), ", ") + ", or as a bare number in atomic units"
}

func (d *dimensions) failOnce(pos ir.Pos, message, remedy string) {
	if !d.reported[pos] {
		d.reported[pos] = true
		d.fail(pos, message, remedy)
	}
}

func (d *dimensions) warnOnce(pos ir.Pos, message, remedy string) {
	if !d.reported[pos] {
		d.reported[pos] = true
		d.warn(pos, message, remedy)
	}
}
