// Package absorber shapes the complex potential that takes outgoing waves off a periodic grid.
package absorber

import (
	"errors"
	"fmt"
	"math"

	"hgc/numerics/internal/operator"
)

// MinPoints is the fewest grid spacings that a layer may span.
const MinPoints = 4

// The errors of Layer.
var (
	ErrThin   = fmt.Errorf("an absorbing layer must span at least %d grid spacings", MinPoints)
	ErrWide   = errors.New("the two absorbing layers leave no room between them")
	ErrAtRest = errors.New("H0 has no kinetic energy at the edge of the box, so nothing can move into an absorbing layer")
)

// Layer returns the diagonal of W for a layer of that width inside each edge of a box of
// that length. h0 is the Hamiltonian on the box's grid, and supplies the mass.
func Layer(h0 operator.Operator, length, width float64) ([]complex128, error) {
	n := h0.Dim()
	span := width / length * float64(n)
	if !(span >= MinPoints*(1-1e-12)) {
		return nil, ErrThin
	}
	if 2*width >= length {
		return nil, ErrWide
	}
	k := n / 3
	p := 2 * math.Pi * float64(k) / float64(n) * span
	unit := math.Abs(operator.Kinetic(h0, 0, k)+operator.Kinetic(h0, 0, n-k)) / (2 * p * p)
	if !(unit > 0) {
		return nil, ErrAtRest
	}
	w := make([]complex128, n)
	for j := range w {
		if s := 1 - float64(min(j, n-j))/span; s > 0 {
			w[j] = complex(0, -unit*(40*s+60*s*s*s+50*math.Pi*span*math.Pow(s, 6)))
		}
	}
	return w, nil
}
