package absorber

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/operator/optest"
)

// green returns ⟨d|(k² − P² + i0)⁻¹|0⟩ on an endless grid of spacing 1, whose momenta
// end at ±π. The pole is taken out of the integral and added in closed form.
func green(k float64, d int) complex128 {
	x := float64(d)
	smooth := func(q float64) float64 { return (math.Cos(q*x) - math.Cos(k*x)) / (k*k - q*q) }
	var sum float64
	for _, part := range [][2]float64{{0, k}, {k, math.Pi}} {
		sum += quad.Fixed(smooth, part[0], part[1], 20+d, quad.Legendre{}, 0)
	}
	pole := complex(math.Log((math.Pi+k)/(math.Pi-k))/math.Pi, -1) / complex(2*k, 0)
	return complex(sum/math.Pi, 0) + complex(math.Cos(k*x), 0)*pole
}

// scatter solves the Lippmann–Schwinger equation ψ = exp(ikx) + GWψ for the two layers
// that meet at the edge of the box, and returns the probabilities that leave them.
func scatter(t *testing.T, span int, k float64) (reflected, transmitted float64) {
	t.Helper()
	g := optest.Grid{To: float64(8 * span), Points: 8 * span}
	w := mustLayer(t, g.Hamiltonian(0.5, flat), g, float64(span))
	w = slices.Concat(w[g.Points-span+1:], w[:span])
	n := len(w)
	kernel := make([]complex128, n)
	for d := range kernel {
		kernel[d] = green(k, d)
	}
	a, b := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
	for i := range n {
		for j := range n {
			v := -kernel[max(i-j, j-i)] * w[j]
			if i == j {
				v++
			}
			a.Set(i, j, real(v))
			a.Set(n+i, n+j, real(v))
			a.Set(n+i, j, imag(v))
			a.Set(i, n+j, -imag(v))
		}
		b.SetVec(i, math.Cos(k*float64(i)))
		b.SetVec(n+i, math.Sin(k*float64(i)))
	}
	var psi mat.VecDense
	if err := psi.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	back, on := complex128(0), complex128(1)
	for j := range n {
		source := w[j] * complex(psi.AtVec(j), psi.AtVec(n+j)) * complex(0, -0.5/k)
		back += source * cmplx.Rect(1, k*float64(j))
		on += source * cmplx.Rect(1, -k*float64(j))
	}
	return math.Pow(cmplx.Abs(back), 2), math.Pow(cmplx.Abs(on), 2)
}

// With -v this prints the table in docs/absorber.md.
func TestCurve(t *testing.T) {
	spans := []int{8, 16, 32, 96}
	table := []string{"| Wave | 8 points | 16 points | 32 points | 96 points |", "|---|---|---|---|---|"}
	row := func(name string, momentum func(span float64) float64, limits ...float64) {
		line := "| " + name + " |"
		for i, span := range spans {
			k := momentum(float64(span))
			if k >= math.Pi {
				line += " |"
				continue
			}
			r, through := scatter(t, span, k)
			line += fmt.Sprintf(" %.0e / %.0e |", r, through)
			if !(r+through <= limits[i]) {
				t.Errorf("%s, %d points: %.1e is reflected and %.1e transmitted", name, span, r, through)
			}
		}
		table = append(table, strings.ReplaceAll(line, "e-0", "e-"))
	}
	waves := func(count float64, limits ...float64) {
		row(fmt.Sprintf("width = %g λ", count), func(span float64) float64 { return 2 * math.Pi * count / span }, limits...)
	}
	fraction := func(f float64, limits ...float64) {
		row(fmt.Sprintf("p = %g p_max", f), func(float64) float64 { return f * math.Pi }, limits...)
	}
	waves(0.25, 0.4, 0.4, 0.4, 0.4)
	waves(0.5, 0.1, 0.1, 0.1, 0.1)
	waves(0.75, 0.02, 0.02, 0.02, 0.02)
	waves(1, 1e-3, 1e-3, 1e-3, 1e-3)
	waves(2, 1e-4, 1e-4, 1e-4, 1e-4)
	waves(4, 0, 2e-6, 2e-6, 2e-6)
	waves(8, 0, 0, 1e-7, 1e-8)
	fraction(0.5, 1e-4, 2e-6, 1e-7, 1e-9)
	fraction(0.7, 1e-3, 1e-5, 1e-7, 1e-8)
	fraction(0.8, 0.02, 1e-4, 1e-6, 1e-8)
	fraction(0.9, 0.3, 0.01, 1e-3, 1e-6)
	t.Log("\n" + strings.Join(table, "\n"))
}
