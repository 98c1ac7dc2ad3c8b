package split

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// commuteTolerance is how far from an eigenstate of a dipole a state may be, relative to the
// dipole's norm.
const commuteTolerance = 1e-11

// familiesOf sorts the dipoles into families, whose members commute in every one of the systems.
func familiesOf(systems []propagate.Open) (families [][]int) {
	for c := range systems[0].Dipoles {
		clashes := func(other int) bool {
			return slices.ContainsFunc(systems, func(sys propagate.Open) bool { return !commute(sys.Dipoles[c], sys.Dipoles[other]) })
		}
		if i := slices.IndexFunc(families, func(family []int) bool { return !slices.ContainsFunc(family, clashes) }); i >= 0 {
			families[i] = append(families[i], c)
		} else {
			families = append(families, []int{c})
		}
	}
	return families
}

// commute tries two operators on a state that has no symmetry.
func commute(a, b operator.Operator) bool {
	psi := make([]complex128, a.Dim())
	for j := range psi {
		psi[j] = cmplx.Rect(1, float64((j+1)*(j+1)))
	}
	ab, ba := operator.Apply(a, operator.Apply(b, psi)), operator.Apply(b, operator.Apply(a, psi))
	return cmplxs.Distance(ab, ba, 2) <= commuteTolerance*operator.Norm(a)*operator.Norm(b)*cmplxs.Norm(psi, 2)
}

// commonBasis returns states that are eigenstates of all the dipoles, and each dipole's
// eigenvalues. It fails if the dipoles do not commute.
func commonBasis(dipoles []operator.Operator) (states [][]complex128, values [][]float64, ok bool) {
	// With weights that have no rational ratio, states that are degenerate in the mixture are so in each dipole.
	mixture := operator.Constant(dipoles[0].Dim(), 0)
	for c, d := range dipoles {
		if norm := operator.Norm(d); norm > 0 {
			mixture = operator.Add(mixture, operator.Scale(complex(math.Exp(-0.3*float64(c%8))/norm, 0), d))
		}
	}
	system, err := eigen.All(mixture)
	if err != nil {
		return nil, nil, false
	}
	image := make([]complex128, mixture.Dim())
	for _, d := range dipoles {
		apply, limit := d.Applier(), commuteTolerance*operator.Norm(d)
		var mu []float64
		for _, state := range system.States {
			value := operator.Expect(apply, state, image)
			cmplxs.AddScaled(image, complex(-value, 0), state)
			if len(dipoles) > 1 && cmplxs.Norm(image, 2) > limit {
				return nil, nil, false
			}
			mu = append(mu, value)
		}
		values = append(values, mu)
	}
	return system.States, values, true
}

// positionBasis is commonBasis for dipoles that are diagonal already.
func positionBasis(dipoles []operator.Operator) (states [][]complex128, values [][]float64, ok bool) {
	for _, d := range dipoles {
		diagonal, ok := d.(*operator.Diagonal)
		if !ok {
			return nil, nil, false
		}
		values = append(values, realParts(diagonal.Values))
	}
	identity := operator.Matrix(operator.Identity(dipoles[0].Dim()))
	for j := range identity.N {
		states = append(states, identity.Row(j))
	}
	return states, values, true
}
