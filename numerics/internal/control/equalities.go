package control

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
)

// noticeable is the share of a field by which it may be projected without a notice.
const noticeable = 1e-2

// checkEqualities counts the coefficients that zero_ends and zero_area leave free.
// Zero ends mean that the even bins sum to zero, and the odd ones too; zero area that e_0 is 0.
func (b *Band) checkEqualities(r *setting.Reader, block *ir.Block) {
	var bins [2]int
	for k, v := range b.Filter {
		if v != 0 && (k > 0 || !b.ZeroArea) {
			bins[k%2]++
		}
	}
	if b.ZeroArea && b.Filter[0] == 0 {
		r.Warn(setting.Place(block, "zero_area"), "remove it", "zero_area has no effect, since a band without ω = 0 has no area anyway")
	}
	name, free := "zero_area", bins[0]+bins[1]
	if b.ZeroEnds {
		name, free = "zero_ends", max(bins[0]-1, 0)+max(bins[1]-1, 0)
	}
	if free == 0 {
		r.Fail(setting.Place(block, name), "widen the filter, or lengthen T",
			"%s leaves only the field 0, since the band has too few bins, which are π/T = %.4g apart", name, pulse.Omega(1, r.T))
	}
}

// slope sets a to ∂ε/∂y at a fraction of T, and returns it.
func (b *Band) slope(a []float64, fraction float64) []float64 {
	a = a[:0]
	wave, turn := complex(1, 0), cmplx.Rect(1, math.Pi*fraction)
	for k, s := range b.scale {
		if s > 0 {
			a = append(a, pulse.Norm*pulse.Delta(k, b.T)*s*real(wave))
		}
		wave *= turn
	}
	return a
}

// equalities are zero_ends and zero_area.
func (b *Band) equalities() (normals [][]float64) {
	if b.ZeroEnds {
		normals = append(normals, b.slope(nil, 0), b.slope(nil, 1))
	}
	if b.ZeroArea && b.Filter[0] > 0 { // no other cosine has an area
		normals = append(normals, []float64{1})
	}
	return normals
}

func (b *Band) admit(y, e []float64) (notices []string) {
	now := b.scatter(make([]float64, len(e)), y)
	moved, was := floats.Distance(now, e, 2), floats.Norm(e, 2)
	if floats.Norm(now, 2) < 1e-12*was { // only round-off is left
		clear(y)
	}
	if moved <= noticeable*was {
		return nil
	}
	names := "zero_ends and zero_area"
	if !b.ZeroArea {
		names = "zero_ends"
	} else if !b.ZeroEnds {
		names = "zero_area"
	}
	return []string{fmt.Sprintf("%s was changed by %.3g%% to meet %s", b.Title(), 100*moved/was, names)}
}
