package dynamics

import (
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/lindblad"
	"hgc/numerics/internal/propagate/split"
)

// density is the Lindblad equation of a density matrix.
type density struct {
	propagate.Open
	mutex sync.Mutex
	rates map[operator.Operator][][]complex128
}

func (d *density) size() int                   { return d.H0.Dim() * d.H0.Dim() }
func (*density) holdsMixtures() bool           { return true }
func (*density) show(s *State, x []complex128) { s.Rho = x }

// Up to smallOpen levels a density matrix is quickest with its superoperator, and up
// to smallOpenOneField if a single field lets a step do with few products.
const smallOpen, smallOpenOneField = 4, 6

func (d *density) alone(sys propagate.Open) propagate.Scheme {
	if n := sys.H0.Dim(); n <= smallOpen || n <= smallOpenOneField && len(sys.Dipoles) == 1 {
		if scheme, ok := d.sideBySide(sys); ok {
			return scheme
		}
	}
	return lindblad.Prepare(sys)
}

func (*density) sideBySide(systems ...propagate.Open) (propagate.Scheme, bool) {
	return split.Densities(systems...)
}

func (*density) first(p *path) []complex128 {
	if p.mixture == nil {
		return operator.Matrix(p.start.among(p.Starts)).Values
	}
	var kets [][]complex128
	var shares []complex128
	for _, m := range p.mixture {
		kets, shares = append(kets, m.Starts[0]), append(shares, complex(m.Weight/p.weight, 0))
	}
	return operator.Matrix(operator.Spectral(kets, shares)).Values
}

func (*density) source(o operator.Operator) (operator.Applier, float64) {
	elements := operator.Matrix(o).Values
	return func(dst, _ []complex128) { copy(dst, elements) }, float64(len(elements))
}

// mean takes the operator's own size for that of the round-off, which reaches every element of ρ.
func (*density) mean(o operator.Operator, rho []complex128) (value, size float64) {
	return real(cmplxs.Dot(operator.Matrix(o).Values, rho)), operator.Norm(o)
}

// ratesOf returns the elements of dO/dt at T in the Heisenberg picture without the fields, and
// then those of its derivative by each field.
func (d *density) ratesOf(o operator.Operator) [][]complex128 {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.rates[o] != nil {
		return d.rates[o]
	}
	// under returns i(H†O − OH).
	under := func(h operator.Operator) operator.Operator {
		half := operator.Matrix(operator.Scale(-1i, operator.Mul(o, h)))
		return operator.Add(half, operator.Adjoint(half))
	}
	last := d.AtEnd()
	free := under(operator.Add(d.H0, last.Loss()))
	for _, jump := range last.Jumps {
		free = operator.Add(free, operator.Mul(operator.Adjoint(jump), operator.Mul(o, jump)))
	}
	rates := [][]complex128{operator.Matrix(free).Values}
	for _, mu := range d.Dipoles {
		rates = append(rates, operator.Matrix(under(operator.Scale(-1, mu))).Values)
	}
	if d.rates == nil {
		d.rates = map[operator.Operator][][]complex128{}
	}
	d.rates[o] = rates
	return rates
}

// rateWith returns the elements of dO/dt with those fields.
func (d *density) rateWith(o operator.Operator, fields []float64) []complex128 {
	rates := d.ratesOf(o)
	sum := append([]complex128(nil), rates[0]...)
	for c, eps := range fields {
		cmplxs.AddScaled(sum, complex(eps, 0), rates[c+1])
	}
	return sum
}

func (d *density) rate(o operator.Operator, rho []complex128, fields []float64) (value, size float64) {
	return d.mean(&operator.Dense{N: o.Dim(), Values: d.rateWith(o, fields)}, rho)
}

func (d *density) addRate(chi []complex128, slopes []float64, weight float64, o operator.Operator, rho []complex128, fields []float64) {
	cmplxs.AddScaled(chi, complex(weight, 0), d.rateWith(o, fields))
	for c, elements := range d.ratesOf(o)[1:] {
		slopes[c] += weight * real(cmplxs.Dot(elements, rho))
	}
}
