package stdlib

import (
	"math"
	"slices"
)

// The atomic units and their neighbours in SI, from CODATA 2018.
const (
	timeInSeconds    = 2.4188843265857e-17
	hartreeInEV      = 27.211386245988
	hartreeInPerCm   = 219474.6313632
	bohrInMetres     = 5.29177210903e-11
	electronMassInU  = 5.48579909065e-4
	dipoleInCm       = 8.4783536255e-30 // coulomb metres
	fieldInVPerMetre = 5.14220674763e11
	permittivity     = 8.8541878128e-12
	lightSpeedInSI   = 299792458
	perM3            = bohrInMetres * bohrInMetres * bohrInMetres

	// The SI fixes the elementary charge and the constants of Avogadro and Boltzmann.
	joule        = 1 / (1.602176634e-19 * hartreeInEV)
	joulePerMole = joule / 6.02214076e23
	kelvin       = 1.380649e-23 * joule // a temperature T stands for the energy kT

	// The unit of intensity is that of strong-field physics, ½ε₀cE² at a peak field of
	// one atomic unit, so that intensity = field².
	intensityInWPerCm2 = 0.5 * permittivity * lightSpeedInSI * fieldInVPerMetre * fieldInVPerMetre / 1e4
)

// The values in atomic units of the units that results are shown in.
const (
	Femtosecond  = 1e-15 / timeInSeconds
	ElectronVolt = 1 / hartreeInEV
	Nanometre    = 1e-9 / bohrInMetres
	WattPerCm2   = 1 / intensityInWPerCm2 // intensity in W/cm² = field² / WattPerCm2
	Joule        = joule
	Kelvin       = kelvin
	PerCm3       = 1e6 * perM3
	Millibar     = 100 * joule * perM3
)

// LightSpeed is c in atomic units.
const LightSpeed = 137.035999084

// A Dimension is the kind of quantity that a unit measures, as a message names it.
// With ħ = 1 an angular frequency is an energy.
type Dimension string

// The dimensions of the units.
const (
	AnyDimension  Dimension = ""
	Plain         Dimension = "a plain number"
	Time          Dimension = "a time"
	Energy        Dimension = "an energy or frequency"
	Length        Dimension = "a length"
	InverseLength Dimension = "an inverse length"
	Mass          Dimension = "a mass"
	Dipole        Dimension = "a dipole moment"
	FieldStrength Dimension = "a field strength"
	Intensity     Dimension = "an intensity"
	Density       Dimension = "a number density"
	Pressure      Dimension = "a pressure"
)

// A Unit may follow a number.
type Unit struct {
	Name      string
	Value     float64 // in atomic units
	Dimension Dimension
}

// Units lists the units of problems and of data files.
func Units() []Unit { return slices.Clone(units) }

// LookupUnit returns the unit of exactly that name.
func LookupUnit(name string) (Unit, bool) {
	i := slices.IndexFunc(units, func(u Unit) bool { return u.Name == name })
	if i < 0 {
		return Unit{}, false
	}
	return units[i], true
}

var units = []Unit{
	{"as", 1e-3 * Femtosecond, Time},
	{"fs", Femtosecond, Time},
	{"ps", 1e3 * Femtosecond, Time},
	{"ns", 1e6 * Femtosecond, Time},
	{"us", 1e9 * Femtosecond, Time},
	{"ms", 1e12 * Femtosecond, Time},
	{"s", 1e15 * Femtosecond, Time},

	{"eV", ElectronVolt, Energy},
	{"meV", 1e-3 * ElectronVolt, Energy},
	{"ueV", 1e-6 * ElectronVolt, Energy},
	{"keV", 1e3 * ElectronVolt, Energy},
	{"hartree", 1, Energy},
	{"mhartree", 1e-3, Energy},
	{"Ry", 0.5, Energy},
	{"mRy", 0.5e-3, Energy},
	{"J", joule, Energy},
	{"mJ", 1e-3 * joule, Energy},
	{"uJ", 1e-6 * joule, Energy},
	{"aJ", 1e-18 * joule, Energy},
	{"kcal/mol", 4184 * joulePerMole, Energy},
	{"kJ/mol", 1000 * joulePerMole, Energy},
	{"cal/mol", 4.184 * joulePerMole, Energy},
	{"J/mol", joulePerMole, Energy},
	{"K", kelvin, Energy},
	{"kelvin", kelvin, Energy},
	{"mK", 1e-3 * kelvin, Energy},
	{"uK", 1e-6 * kelvin, Energy},
	{"nK", 1e-9 * kelvin, Energy},
	{"cm^-1", 1 / hartreeInPerCm, Energy},
	{"PHz", 2 * math.Pi * 1e15 * timeInSeconds, Energy},
	{"THz", 2 * math.Pi * 1e12 * timeInSeconds, Energy},
	{"GHz", 2 * math.Pi * 1e9 * timeInSeconds, Energy},
	{"MHz", 2 * math.Pi * 1e6 * timeInSeconds, Energy},
	{"kHz", 2 * math.Pi * 1e3 * timeInSeconds, Energy},
	{"Hz", 2 * math.Pi * timeInSeconds, Energy},

	{"nm", Nanometre, Length},
	{"um", 1e3 * Nanometre, Length},
	{"mm", 1e6 * Nanometre, Length},
	{"cm", 1e7 * Nanometre, Length},
	{"m", 1e9 * Nanometre, Length},
	{"pm", 1e-3 * Nanometre, Length},
	{"angstrom", 0.1 * Nanometre, Length},
	{"bohr", 1, Length},

	{"nm^-1", 1 / Nanometre, InverseLength},
	{"angstrom^-1", 10 / Nanometre, InverseLength},
	{"bohr^-1", 1, InverseLength},

	{"cm^-3", PerCm3, Density},
	{"m^-3", perM3, Density},
	{"Pa", Millibar / 100, Pressure},
	{"mbar", Millibar, Pressure},
	{"bar", 1000 * Millibar, Pressure},
	{"Torr", 1013.25 / 760 * Millibar, Pressure},
	{"mrad", 1e-3, Plain},

	{"amu", 1 / electronMassInU, Mass},
	{"debye", 1e-21 / lightSpeedInSI / dipoleInCm, Dipole},

	{"V/m", 1 / fieldInVPerMetre, FieldStrength},
	{"V/cm", 1e2 / fieldInVPerMetre, FieldStrength},
	{"kV/cm", 1e5 / fieldInVPerMetre, FieldStrength},
	{"MV/cm", 1e8 / fieldInVPerMetre, FieldStrength},
	{"GV/cm", 1e11 / fieldInVPerMetre, FieldStrength},
	{"kV/m", 1e3 / fieldInVPerMetre, FieldStrength},
	{"MV/m", 1e6 / fieldInVPerMetre, FieldStrength},
	{"GV/m", 1e9 / fieldInVPerMetre, FieldStrength},
	{"V/mm", 1e3 / fieldInVPerMetre, FieldStrength},
	{"kV/mm", 1e6 / fieldInVPerMetre, FieldStrength},
	{"V/nm", 1e9 / fieldInVPerMetre, FieldStrength},
	{"V/angstrom", 1e10 / fieldInVPerMetre, FieldStrength},

	{"W/cm^2", WattPerCm2, Intensity},
	{"mW/cm^2", 1e-3 * WattPerCm2, Intensity},
	{"kW/cm^2", 1e3 * WattPerCm2, Intensity},
	{"MW/cm^2", 1e6 * WattPerCm2, Intensity},
	{"GW/cm^2", 1e9 * WattPerCm2, Intensity},
	{"TW/cm^2", 1e12 * WattPerCm2, Intensity},
	{"PW/cm^2", 1e15 * WattPerCm2, Intensity},
	{"W/m^2", 1e-4 * WattPerCm2, Intensity},

	{"au", 1, AnyDimension},
}
