// Package spectrum turns the readings of a spectrometer into a power per angular frequency.
package spectrum

import (
	"math"
	"slices"

	"hgc/stdlib"
)

// A Measurement is a spectrometer's readings over ascending wavelengths or frequencies, in atomic units.
type Measurement struct {
	X, Readings    []float64
	OverWavelength bool
	// PerWavelength says that the readings are a power per wavelength, and not per frequency.
	PerWavelength bool
	Decibels      bool
}

// Power returns ascending frequencies, and the power per frequency above a background, on any scale.
// The background is in the unit of the readings, and 0 is none.
func (m Measurement) Power(background float64) (omega, power []float64) {
	if background != 0 {
		background = m.linear(background)
	}
	omega, power = slices.Clone(m.X), make([]float64, len(m.X))
	for j, x := range m.X {
		power[j] = max(0, m.linear(m.Readings[j])-background)
		if m.OverWavelength {
			omega[j] = stdlib.Wavelength(x) // ω = 2πc/λ, as λ = 2πc/ω
		}
	}
	for j, lowest := 0, slices.Min(omega); j < len(omega) && m.PerWavelength; j++ {
		ratio := lowest / omega[j]
		power[j] *= ratio * ratio // |dλ/dω| goes as 1/ω²
	}
	if m.OverWavelength {
		slices.Reverse(omega)
		slices.Reverse(power)
	}
	return omega, power
}

func (m Measurement) linear(reading float64) float64 {
	if m.Decibels {
		return math.Pow(10, min(reading, 1000)/10)
	}
	return reading
}

// DarkLevel returns the level at the quieter end, which is dark counts and noise if the
// spectrum has died away there, and the share of the pulse's peak field that it makes up.
func (m Measurement) DarkLevel() (level, share float64) {
	n := len(m.Readings)
	edge := (n + 19) / 20
	level = min(slices.Max(m.Readings[:edge]), slices.Max(m.Readings[n-edge:]))
	return level, 1 - peakField(m.Power(level))/peakField(m.Power(0))
}

// peakField is ∫ √power dω, the peak field of the shortest pulse with that spectrum.
func peakField(omega, power []float64) (area float64) {
	for j := 1; j < len(omega); j++ {
		area += (omega[j] - omega[j-1]) * (math.Sqrt(power[j]) + math.Sqrt(power[j-1])) / 2
	}
	return area
}
