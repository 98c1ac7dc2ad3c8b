package material

import (
	"math"
	"math/cmplx"
	"testing"

	"hgc/stdlib"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.5g, want %.5g", what, got, want)
	}
}

func TestRefractionAt800nm(t *testing.T) {
	const density = 1000 * stdlib.Millibar / (273 * stdlib.Kelvin)
	for name, want := range map[string]float64{"He": 3.429e-5, "Ne": 6.609e-5, "Ar": 2.7615e-4, "Kr": 4.197e-4, "Xe": 6.851e-4} {
		near(t, "n − 1 of "+name, 2*math.Pi*density*real(LookupGas(name).Polarizability(1.5498*eV)), want, 2e-4)
	}
}

func TestCrossSections(t *testing.T) {
	const megabarn = 1e-4 * stdlib.Nanometre * stdlib.Nanometre
	for _, c := range []struct {
		name         string
		energy, want float64
	}{{"Ar", 30, 27.3}, {"Ar", 40, 4.68}, {"Ar", 45, 1.15}, {"Ne", 60, 6.89}, {"Ne", 90, 4.71}} {
		w := c.energy * eV
		near(t, "the cross-section of "+c.name, 4*math.Pi*w*imag(LookupGas(c.name).Polarizability(w))/stdlib.LightSpeed/megabarn, c.want, 5e-3)
	}
}

func TestThePolarizabilityIsJoined(t *testing.T) {
	for _, s := range Gases {
		for _, w := range []float64{Visible, 29.3 * eV} {
			if below, above := s.Polarizability(w*(1-1e-7)), s.Polarizability(w*(1+1e-7)); cmplx.Abs(above-below) > 1e-4*cmplx.Abs(above) {
				t.Errorf("%s jumps from %.5g to %.5g at %.3g eV", s.Name, below, above, w/eV)
			}
		}
		// The middle range is fitted at one frequency alone, and must go on as the measured one does.
		near(t, "α of "+s.Name+" at 4 eV", real(s.Polarizability(4*eV)), s.sellmeier(4*eV), 0.03)
		if electrons := s.offset * (29.3 * eV) * (29.3 * eV); math.Abs(electrons) > 1 {
			t.Errorf("the Kramers–Kronig integral of %s misses Henke's f1 by %.3g electrons", s.Name, electrons)
		}
		for w := 0.1 * eV; w < 2*Highest; w *= 1.01 {
			if a := s.Polarizability(w); !(imag(a) >= 0 && cmplx.Abs(a) < 1000) {
				t.Fatalf("%s has α = %g at %g eV", s.Name, a, w/eV)
			}
		}
	}
}

// For hydrogen the formula is Landau and Lifshitz's (4/E) exp(−2/3E).
func TestTheRateOfHydrogen(t *testing.T) {
	near(t, "the rate", (&Species{Binding: 0.5}).Rate(0.05), 4/0.05*math.Exp(-2/(3*0.05)), 1e-12)
}
