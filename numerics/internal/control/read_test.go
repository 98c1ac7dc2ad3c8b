package control_test

import "testing"

func TestALaserNeedsItsTablesWhereItHasLight(t *testing.T) {
	const defs = `red = table("red"); blue = table("blue"); middle = table("middle"); far = table("wavelength")` + "\n"
	laser := func(spectrum string) string { return defs + "field { laser(w) = " + spectrum + "; peak = 0.01 }" }
	checkNotes(t, levels, map[string]string{
		laser("red(w) + 0.1*blue(w)"):                                 "",
		laser("sqrt(max(0, red(w) - 1e-6))*exp(1i*red(w))"):           "",
		laser("red(w)*exp(1i*where(abs(w - 1) < 0.1, middle(w), 0))"): "",
		laser("red(w)*exp(1i*far(w))"):                                `the table "wavelength" is read at`,
		laser("red(w)*exp(1i*middle(w))"):                             `the table "middle" is read at`,
		laser("red(w)*(1 + middle(w))"):                               `the table "middle" is read at`,
		laser("red(w) + far(w); cutoff = 1.5"):                        `the table "wavelength" is read at`,
	})
}

func TestABandOfTooFewBinsGetsAWarning(t *testing.T) {
	const wide = "field { filter(w) = rect(w, 0.5, 1.5) }\n"
	checkNotes(t, levels, map[string]string{
		"field { filter(w) = rect(w, 0.99, 1.01) }":                          "too few bins",
		"field { filter(w) = gauss(w, 1, 0.015) }":                           "too few bins",
		"field { filter(w) = gauss(w, 1, 0.028) }":                           "",
		"field { filter(w) = rect(w, 0, 0.1) }":                              "",
		wide + "emission { filter(w) = rect(w, 1.95, 2.05) }":                "too few bins",
		wide + "emission { filter(w) = rect(w, 1.9, 2.1) }":                  "",
		wide + "emission { filter(w) = rect(w, 1, 9)*(cos(2*pi*w) > 0.98) }": "too few bins",
	})
}
