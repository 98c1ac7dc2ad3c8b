package magnus

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// maxMatrix is the largest system that may be turned into matrices.
const maxMatrix = 512

// A generator applies A = −i·scale·(H0 + W − Σ μ_c f_c − centre) for constant fields f.
//
// The terms of H0 and the dipoles are sorted by kind, and each kind is summed once for all
// the products of a series. With μ = X or μ = P a field then costs nothing.
type generator struct {
	dim     int
	cost    float64 // of one product
	spans   []span  // of H0 with the real part of W, and of each dipole
	damping float64 // half the largest rate of absorption

	absorption                 []float64 // Im W, or nil
	position, momentum, matrix mixture
	others                     []other
	dipoles                    []coupling

	plan           *fft.Plan
	applyMatrix    operator.Applier
	image, scratch []complex128
}

// A span is the interval that holds a spectrum.
type span struct{ centre, radius float64 }

// A mixture is a weighted sum of arrays. Source 0 is H0, and source c + 1 is dipole c.
type mixture struct {
	sources []int
	arrays  [][]complex128
	sum     []complex128 // nil if there are no arrays
}

// An other is a term that cannot be summed with any other.
type other struct {
	source int
	apply  operator.Applier
	weight complex128
}

// A coupling is a dipole: its diagonal if it has nothing else, or else its Applier.
type coupling struct {
	diagonal []complex128
	apply    operator.Applier
}

func newGenerator(sys propagate.System) *generator {
	n := sys.H0.Dim()
	g := &generator{dim: n, image: make([]complex128, n), scratch: make([]complex128, n)}
	g.position.sum = make([]complex128, n)
	sources := slices.Concat([]operator.Operator{sys.H0}, sys.Dipoles)
	if sys.Absorber != nil {
		g.absorption = cmplxs.Imag(make([]float64, n), sys.Absorber)
		g.damping = -slices.Min(g.absorption) / 2
		shift := make([]complex128, n)
		for j, w := range sys.Absorber {
			shift[j] = complex(real(w), 0)
		}
		sources[0] = operator.Add(sys.H0, &operator.Diagonal{Values: shift})
	}
	for _, a := range sources {
		g.cost += operator.Cost(a)
	}
	square := float64(n) * float64(n)
	asMatrix := n <= maxMatrix && square <= g.cost
	if asMatrix {
		g.cost = square
	}
	for source, a := range sources {
		if _, isDiagonal := a.(*operator.Diagonal); asMatrix && !isDiagonal {
			a = operator.Matrix(a)
		}
		switch a.(type) {
		case *operator.Diagonal, *operator.Dense:
			// Numbers from a file may be Hermitian only to their printed digits.
			a = operator.Scale(0.5, operator.Add(a, operator.Adjoint(a)))
		}
		g.add(source, a)
		switch diagonal, isDiagonal := a.(*operator.Diagonal); {
		case source == 0:
		case isDiagonal:
			g.dipoles = append(g.dipoles, coupling{diagonal: diagonal.Values})
		default:
			g.dipoles = append(g.dipoles, coupling{apply: a.Applier()})
		}
	}
	if g.momentum.sum != nil {
		g.plan = fft.New(n)
	}
	if g.matrix.sum != nil {
		g.applyMatrix = (&operator.Dense{N: n, Values: g.matrix.sum}).Applier()
	}
	return g
}

func (g *generator) add(source int, a operator.Operator) {
	lo, hi := eigen.Range(a)
	g.spans = append(g.spans, span{lo/2 + hi/2, hi/2 - lo/2})
	for _, term := range operator.Terms(a) {
		switch term := term.(type) {
		case *operator.Diagonal:
			g.position.add(source, term.Values)
		case *operator.Momentum:
			g.momentum.add(source, term.Values)
		case *operator.Dense:
			g.matrix.add(source, term.Values)
		default:
			g.others = append(g.others, other{source: source, apply: term.Applier()})
		}
	}
}

func (m *mixture) add(source int, array []complex128) {
	m.sources, m.arrays = append(m.sources, source), append(m.arrays, array)
	if m.sum == nil {
		m.sum = make([]complex128, len(array))
	}
}

// weight returns the factor of a source in −i·scale·H.
func weight(source int, fields []float64, scale float64) complex128 {
	if source == 0 {
		return complex(0, -scale)
	}
	return complex(0, scale*fields[source-1])
}

func (m *mixture) load(fields []float64, scale float64) {
	clear(m.sum)
	for i, array := range m.arrays {
		cmplxs.AddScaled(m.sum, weight(m.sources[i], fields, scale), array)
	}
}

// spectrum returns an interval that holds the real parts of the spectrum.
func (g *generator) spectrum(fields []float64) (centre, radius float64) {
	centre, radius = g.spans[0].centre, g.spans[0].radius
	for c, f := range fields {
		centre -= f * g.spans[c+1].centre
		radius += math.Abs(f) * g.spans[c+1].radius
	}
	return centre, radius
}

// load sets A.
func (g *generator) load(fields []float64, centre complex128, scale float64) {
	g.position.load(fields, scale)
	cmplxs.AddConst(complex(0, scale)*centre, g.position.sum)
	for j, rate := range g.absorption {
		g.position.sum[j] += complex(scale*rate, 0)
	}
	g.momentum.load(fields, scale/float64(g.dim))
	g.matrix.load(fields, scale)
	for i := range g.others {
		g.others[i].weight = weight(g.others[i].source, fields, scale)
	}
}

// transpose replaces A by A†. All but the absorber is anti-Hermitian, and changes sign.
func (g *generator) transpose() {
	for j, v := range g.position.sum {
		g.position.sum[j] = cmplx.Conj(v)
	}
	for _, sum := range [][]complex128{g.momentum.sum, g.matrix.sum} {
		for j, v := range sum {
			sum[j] = -v
		}
	}
	for i := range g.others {
		g.others[i].weight *= -1
	}
}

// recur sets dst = A·now + before + c·base. It may be before.
func (g *generator) recur(dst, now, before []complex128, c float64, base []complex128) {
	g.offDiagonal(now)
	n := len(dst)
	image, diagonal := g.image[:n], g.position.sum[:n]
	now, before, base = now[:n], before[:n], base[:n]
	for j := range dst {
		dst[j] = image[j] + diagonal[j]*now[j] + before[j] + complex(c*real(base[j]), c*imag(base[j]))
	}
}

// offDiagonal sets image to all of A·src but the function of X.
func (g *generator) offDiagonal(src []complex128) {
	switch {
	case g.plan != nil:
		copy(g.image, src)
		g.plan.Forward(g.image)
		cmplxs.Mul(g.image, g.momentum.sum)
		g.plan.Inverse(g.image)
		if g.applyMatrix != nil {
			g.applyMatrix(g.scratch, src)
			cmplxs.Add(g.image, g.scratch)
		}
	case g.applyMatrix != nil:
		g.applyMatrix(g.image, src)
	default:
		clear(g.image)
	}
	for _, o := range g.others {
		o.apply(g.scratch, src)
		cmplxs.AddScaled(g.image, o.weight, g.scratch)
	}
}

// addCouplings adds Im⟨bra|μ_c|ket⟩ to each sums[c].
func (g *generator) addCouplings(sums []float64, bra, ket []complex128) {
	for c, mu := range g.dipoles {
		var sum float64
		if mu.apply == nil {
			for j, b := range bra {
				sum += real(mu.diagonal[j]) * (real(b)*imag(ket[j]) - imag(b)*real(ket[j]))
			}
		} else {
			mu.apply(g.scratch, ket)
			for j, b := range bra {
				sum += real(b)*imag(g.scratch[j]) - imag(b)*real(g.scratch[j])
			}
		}
		sums[c] += sum
	}
}
