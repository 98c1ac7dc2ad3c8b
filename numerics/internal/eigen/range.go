package eigen

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/lapack/gonum"

	"hgc/numerics/internal/operator"
)

// From a random start, k Lanczos steps miss an end of the spectrum by more than ε of its
// width with a probability under 1.65 √dim exp(−√ε (2k − 1)) (Kuczyński and Woźniakowski,
// SIAM J. Matrix Anal. Appl. 13, 1094, 1992). With these values that is 1e-12 √dim.
const (
	lanczosSteps = 100
	rangeMargin  = 0.02
)

// Range returns an interval that holds the spectrum of a finite Hermitian operator. It is
// within a few per cent of the narrowest, where operator.Bounds may be many times too wide.
func Range(a operator.Operator) (lo, hi float64) {
	lo, hi = operator.Bounds(a)
	if _, _, plain := operator.Parts(a); plain {
		return lo, hi
	}
	const small = 24 // up to this size the matrix is quicker
	if a.Dim() <= small {
		if values, _, err := hermitian(operator.Matrix(a)); err == nil {
			return values[0], values[len(values)-1]
		}
	} else if values, ok := ritzValues(a); ok {
		least, most := values[0], values[len(values)-1]
		margin := rangeMargin * (most - least) / (1 - 2*rangeMargin)
		return max(lo, least-margin), min(hi, most+margin)
	}
	return lo, hi
}

// ritzValues returns the ascending eigenvalues of a's Lanczos matrix. The vectors lose
// their orthogonality, which repeats eigenvalues but does not move the outermost.
func ritzValues(a operator.Operator) (values []float64, ok bool) {
	rng, apply := rand.New(rand.NewPCG(1, 2)), a.Applier()
	rows := newRows(3, a.Dim())
	before, now, next := rows[0], rows[1], rows[2]
	for i := range now {
		now[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	var couplings []float64
	for norm := cmplxs.Norm(now, 2); len(values) < lanczosSteps && norm > 1e-300; {
		cmplxs.ScaleReal(1/norm, now)
		apply(next, now)
		cmplxs.AddScaled(next, complex(-norm, 0), before)
		value := real(cmplxs.Dot(now, next))
		cmplxs.AddScaled(next, complex(-value, 0), now)
		norm = cmplxs.Norm(next, 2)
		values, couplings = append(values, value), append(couplings, norm)
		before, now, next = now, next, before
	}
	return values, gonum.Implementation{}.Dsterf(len(values), values, couplings)
}
