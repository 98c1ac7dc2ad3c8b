package stdlib

import (
	"errors"
	"fmt"
	"math"
)

const (
	// roundOff is the relative distance within which two numbers count as one.
	roundOff = 1e-12
	// stepRoundOff is how far below 0 step still gives 1. Its argument is a difference,
	// such as 1.3 − w, whose scale it cannot see; this covers terms up to about 100.
	stepRoundOff = 5e-14
)

// needReal returns z's real part, unless z is complex by more than round-off.
func needReal(function string, z complex128) (float64, error) {
	if math.Abs(imag(z)) > roundOff*math.Abs(real(z)) && math.Abs(imag(z)) > 1e-15 {
		return 0, fmt.Errorf("%s needs a real number, but got %.6g%+.6gi; take re(…) or abs(…) of it", function, real(z), imag(z))
	}
	return real(z), nil
}

func onReal(name string, f func(float64) float64) func([]complex128) (complex128, error) {
	return func(args []complex128) (complex128, error) {
		x, err := needReal(name, args[0])
		return complex(f(x), 0), err
	}
}

func extreme(name string, pick func(a, b float64) float64) func([]complex128) (complex128, error) {
	return func(args []complex128) (complex128, error) {
		best := real(args[0])
		for _, z := range args {
			x, err := needReal(name, z)
			if err != nil {
				return 0, err
			}
			best = pick(best, x)
		}
		return complex(best, 0), nil
	}
}

func step(x float64) float64 {
	switch {
	case x >= -stepRoundOff:
		return 1
	case x < 0:
		return 0
	}
	return math.NaN()
}

func rect(args []complex128) (complex128, error) {
	var reals [3]float64
	for i, z := range args {
		var err error
		if reals[i], err = needReal("rect", z); err != nil {
			return 0, err
		}
	}
	x, low, high := reals[0], reals[1], reals[2]
	slack := func(end float64) float64 {
		switch {
		case end == 0: // has no scale of its own
			return roundOff * min(math.Abs(high-low), 1)
		case math.IsInf(end, 0):
			return 0
		}
		return roundOff * math.Abs(end)
	}
	switch {
	case math.IsNaN(x) || math.IsNaN(low) || math.IsNaN(high):
		return complex(math.NaN(), 0), nil
	case low-slack(low) > high+slack(high):
		return 0, fmt.Errorf("rect(x, low, high) has low = %.6g above high = %.6g; swap them (the longer wavelength is the lower frequency)", low, high)
	case low-slack(low) <= x && x <= high+slack(high):
		return 1, nil
	}
	return 0, nil
}

// gauss is exp(−(x − centre)²/(2 sigma²)).
func gauss(args []complex128) (complex128, error) {
	d, sigma := args[0]-args[1], args[2]
	if sigma == 0 {
		return 0, errors.New("gauss(x, centre, sigma) needs a width sigma other than 0")
	}
	if imag(d) == 0 && imag(sigma) == 0 {
		u := real(d) / real(sigma)
		return complex(math.Exp(-u*u/2), 0), nil
	}
	u := d / sigma
	return exp(-u * u / 2), nil
}

// photon is the angular frequency 2πc/λ.
func photon(args []complex128) (complex128, error) {
	wavelength, err := needReal("photon", args[0])
	if err == nil && wavelength <= 0 {
		err = fmt.Errorf("photon needs a wavelength above 0, such as photon(800 nm), but got %.6g", wavelength)
	}
	return complex(2*math.Pi*LightSpeed/wavelength, 0), err
}

// Wavelength returns that of light in vacuum, from its angular frequency. Both are in atomic units.
func Wavelength(omega float64) float64 { return 2 * math.Pi * LightSpeed / omega }

// amplitude is the peak field of linearly polarized light of a cycle-averaged intensity.
func amplitude(args []complex128) (complex128, error) {
	intensity, err := needReal("amplitude", args[0])
	if err == nil && intensity < 0 {
		err = fmt.Errorf("amplitude needs an intensity of 0 or more, such as amplitude(1e14 W/cm^2), but got %.6g", intensity)
	}
	return complex(math.Sqrt(intensity), 0), err
}
