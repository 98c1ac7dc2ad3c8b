package stdlib_test

import (
	"math"
	"testing"

	"hgc/lang"
	"hgc/numerics"
)

// Each model is held to what its parameters are said to mean.
func TestModels(t *testing.T) {
	const text = "H0 = sigma_z; mu = sigma_x; T = 10; field { filter(w) = rect(w, 1, 3) }; final { state = basis(0) }"
	source, _ := lang.Parse("p.hgc", func(string) ([]byte, error) { return []byte(text), nil })
	program, diags := source.Lower(nil)
	if program == nil {
		t.Fatal(diags)
	}
	problem, diags := numerics.Build(t.Context(), program, nil)
	if diags.Err() != nil {
		t.Fatal(diags)
	}
	for expression, want := range map[string]float64{
		"soft_coulomb(3, 4)":         -0.2,
		"soft_coulomb_pair(2, 3, 4)": -1.0/3 - 0.2,
		"harmonic(3, 2, 5)":          225,
		"morse(0, 4, 2)":             0,
		"morse(log(2)/2, 4, 2)":      1,
		"morse(100, 4, 2)":           4,
		"toda(0, 3, 2)":              0,
		"toda(0.5, 3, 2)":            3 / math.E,
		"double_well(0, 5, 2)":       5,
		"double_well(-2, 5, 2)":      0,
		"poschl_teller(0.5, 3, 2)":   -3 / math.Pow(math.Cosh(1), 2),
		"square_well(1, 3, 2)":       -3,
		"square_well(1.1, 3, 2)":     0,

		"sin2(2, 8)":           0.5,
		"sin2(9, 8)":           0,
		"blackman(1, 8)":       0.42 - 0.5*math.Cos(math.Pi/4) + 0.08*math.Cos(math.Pi/2),
		"blackman(4, 8)":       1,
		"blackman(-1, 8)":      0,
		"trapezoid(7.5, 8, 2)": 0.25,
		"trapezoid(9, 8, 2)":   0,
		"flat_top(1, 8, 3)":    0.25,
		"flat_top(4, 8, 3)":    1,
		"flat_top(-1, 8, 3)":   0,

		"gauss_fwhm(4, 1, 6)":   0.5,
		"sech_fwhm(-2, 1, 6)":   0.5,
		"lorentz_fwhm(4, 1, 6)": 0.5,
	} {
		e, diags := source.Expression(program, expression)
		if e == nil {
			t.Fatal(diags)
		}
		if got, err := problem.Real(e); err != nil || math.Abs(got-want) > 1e-14*max(1, math.Abs(want)) {
			t.Errorf("%s = %v, %v; want %v", expression, got, err, want)
		}
	}
}
