package stdlib

import (
	"math"
	"testing"
)

// The units are derived here from the defining constants of the SI and three measured
// values of CODATA 2018, none of which unit.go quotes but c.
func TestUnitsAgainstCODATA(t *testing.T) {
	const (
		h, e, c           = 6.62607015e-34, 1.602176634e-19, 299792458.0
		rydberg, alpha, u = 10973731.568160, 7.2973525693e-3, 1.66053906660e-27

		hartree   = 2 * h * c * rydberg
		bohr      = alpha / (4 * math.Pi * rydberg)
		second    = 2 * math.Pi * hartree / h
		kilogram  = alpha * alpha * c * c / hartree
		voltPerM  = e * bohr / hartree
		epsilon0  = e * e / (2 * alpha * h * c)
		wattPerM2 = 2 * voltPerM * voltPerM / (epsilon0 * c)

		// The measured values are given to this.
		tolerance = 1e-10
		pascal    = bohr * bohr * bohr / hartree
	)
	want := map[string]float64{
		"as": 1e-18 * second, "fs": 1e-15 * second, "ps": 1e-12 * second, "ns": 1e-9 * second,
		"meV": 1e-3 * e / hartree, "eV": e / hartree, "keV": 1e3 * e / hartree, "hartree": 1, "cm^-1": 100 * h * c / hartree,
		"MHz": 1e6 * h / hartree, "GHz": 1e9 * h / hartree, "THz": 1e12 * h / hartree,
		"pm": 1e-12 / bohr, "angstrom": 1e-10 / bohr, "nm": 1e-9 / bohr, "um": 1e-6 / bohr, "bohr": 1,
		"angstrom^-1": 1e10 * bohr, "nm^-1": 1e9 * bohr, "bohr^-1": 1,
		"amu": u * kilogram, "debye": 1e-21 / c / (e * bohr),
		"V/m": voltPerM, "V/cm": 1e2 * voltPerM, "kV/cm": 1e5 * voltPerM, "MV/cm": 1e8 * voltPerM,
		"GV/m": 1e9 * voltPerM, "V/nm": 1e9 * voltPerM, "V/angstrom": 1e10 * voltPerM,
		"W/cm^2": 1e4 * wattPerM2, "GW/cm^2": 1e13 * wattPerM2, "TW/cm^2": 1e16 * wattPerM2,
		"kcal/mol": 4184 / 6.02214076e23 / hartree, "kJ/mol": 1000 / 6.02214076e23 / hartree, "K": 1.380649e-23 / hartree, "kelvin": 1.380649e-23 / hartree,
		"us": 1e-6 * second, "ms": 1e-3 * second, "s": second, "Hz": h / hartree, "kHz": 1e3 * h / hartree, "PHz": 1e15 * h / hartree,
		"ueV": 1e-6 * e / hartree, "mhartree": 1e-3, "Ry": h * c * rydberg / hartree, "mRy": 1e-3 * h * c * rydberg / hartree, "J": 1 / hartree, "aJ": 1e-18 / hartree,
		"cal/mol": 4.184 / 6.02214076e23 / hartree, "J/mol": 1 / 6.02214076e23 / hartree,
		"mK": 1.380649e-26 / hartree, "uK": 1.380649e-29 / hartree, "nK": 1.380649e-32 / hartree, "mm": 1e-3 / bohr, "m": 1 / bohr,
		"GV/cm": 1e11 * voltPerM, "kV/m": 1e3 * voltPerM, "MV/m": 1e6 * voltPerM, "V/mm": 1e3 * voltPerM, "kV/mm": 1e6 * voltPerM,
		"mW/cm^2": 10 * wattPerM2, "kW/cm^2": 1e7 * wattPerM2, "MW/cm^2": 1e10 * wattPerM2, "PW/cm^2": 1e19 * wattPerM2, "W/m^2": wattPerM2,
		"mJ": 1e-3 / hartree, "uJ": 1e-6 / hartree, "cm": 1e-2 / bohr, "cm^-3": 1e6 * bohr * bohr * bohr, "m^-3": bohr * bohr * bohr, "mrad": 1e-3,
		"Pa": pascal, "mbar": 100 * pascal, "bar": 1e5 * pascal, "Torr": 101325.0 / 760 * pascal,
		"au": 1,
	}
	if len(Units()) != len(want) {
		t.Errorf("%d units, want %d", len(Units()), len(want))
	}
	for name, value := range want {
		if unit, _ := LookupUnit(name); math.Abs(unit.Value/value-1) > tolerance {
			t.Errorf("1 %s is %.12g, want %.12g", name, unit.Value, value)
		}
	}
	if got, want := real(call(t, "photon", 800*Nanometre)), h*c/800e-9/hartree; math.Abs(got/want-1) > tolerance {
		t.Errorf("photon(800 nm) is %.12g, want %.12g", got, want)
	}
	if got, want := real(call(t, "amplitude", 1e14*WattPerCm2)), math.Sqrt(2e18/(epsilon0*c))*voltPerM; math.Abs(got/want-1) > tolerance {
		t.Errorf("amplitude(1e14 W/cm^2) is %.12g, want %.12g", got, want)
	}
}
