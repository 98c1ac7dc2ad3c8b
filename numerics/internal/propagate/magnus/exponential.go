package magnus

// With the spectrum of H mapped into [−1, 1] by H = centre + radius·Y, and x = τ·radius,
//
//	exp(−iτH) ψ = exp(−iτ·centre) Σ (2 − δ_k0) J_k(x) φ_k,    φ_k = (−i)^k T_k(Y) ψ
//	φ_0 = ψ,    φ_1 = ½ A φ_0,    φ_{k+1} = A φ_k + φ_{k−1},    A = −2iY
//
// (H. Tal-Ezer and R. Kosloff, J. Chem. Phys. 81, 3967, 1984). Clenshaw's recurrence sums
// the series. Run on χ with A†, that same recurrence is the adjoint of the one for φ: its
// terms λ_k give the derivative of the polynomial, Σ ⟨λ_{k+1}|∂A|φ_k⟩, with the first halved.
// The series is summed to round-off, so the choice of centre, radius and length, which
// follows the field, leaves no trace in the result or in its derivative.
//
// An absorber moves the spectrum off the real axis, where T_k grows as ρ^k. The series
// is then longer, and the time is cut into parts short enough for the sum to lose few digits.

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/kernel"
)

const (
	// maxGrowth is the logarithm of the largest term that an absorber may cause.
	maxGrowth = 5
	// There is room for twice the parts that H0 needs, up to maxParts, and for spareParts more.
	spareParts = 8
	maxParts   = 256
)

// An exponential applies exp(−iτH) for constant fields, and its adjoint.
type exponential struct {
	*generator
	tau      float64
	capacity int // the most parts

	// What chooseSeries chose.
	partCount    int
	coefficients []float64
	radius       float64
	phase        complex128

	in, now, before kernel.Vector
	starts          [][]complex128  // ψ before each part
	terms           []kernel.Vector // the φ_k of one part
}

func newExponential(g *generator, tau float64) *exponential {
	return &exponential{
		generator: g, tau: tau,
		capacity: spareParts + int(min(maxParts, 2*partsFor(tau*g.spans[0].radius, tau*g.damping))),
		in:       g.New(1), now: g.New(1), before: g.New(1),
	}
}

// reserve makes the room that retreat needs.
func (e *exponential) reserve() {
	e.starts = slices.Collect(slices.Chunk(make([]complex128, e.capacity*e.Dim()), e.Dim()))
	e.terms = slices.Collect(slices.Chunk(e.New(tableLength), e.Len()))
}

// growth returns ρ for the corner of a spectrum that reaches ±a ± ib, with a, b ≤ 1.
func growth(a, b float64) float64 {
	major := (math.Sqrt((1+a)*(1+a)+b*b) + math.Sqrt((1-a)*(1-a)+b*b)) / 2
	return major + math.Sqrt(max(0, major*major-1))
}

// partsFor returns the parts needed where τH reaches ±a ± ib from its centre.
func partsFor(a, b float64) float64 {
	parts := a / maxArgument
	if b > 0 {
		x := max(a, b)
		rho := growth(a/x, b/x)
		parts = max(parts, x*(rho-1/rho)/2/maxGrowth)
	}
	return max(1, math.Ceil(parts))
}

// chooseSeries does so for these fields, and reports whether there is one.
func (e *exponential) chooseSeries(fields []float64) bool {
	spectrum := e.spectrum(fields)
	centre, radius := spectrum.centre, spectrum.radius
	parts := partsFor(e.tau*radius, e.tau*e.damping)
	if !(parts <= float64(e.capacity)) {
		return false
	}
	tau := e.tau / parts
	s := seriesFor(tau * max(radius, e.damping))
	e.partCount, e.radius = int(parts), s.x/tau
	sin, cos := math.Sincos(-tau * centre)
	e.phase, e.coefficients = complex(cos, sin), s.coefficients[:s.lossless]
	if e.damping > 0 {
		e.phase *= complex(math.Exp(-tau*e.damping), 0)
		e.coefficients = s.coefficients[:s.length(growth(radius/e.radius, e.damping/e.radius))]
	}
	e.load(fields, centre, 2/e.radius)
	return true
}

// advance applies the exponential to psi.
func (e *exponential) advance(psi []complex128, fields []float64) {
	if !e.chooseSeries(fields) {
		cmplxs.Scale(cmplx.NaN(), psi)
		return
	}
	for range e.partCount {
		e.forward(psi, psi)
	}
}

// forward takes one part.
func (e *exponential) forward(dst, src []complex128) {
	e.Pack(e.in, src)
	e.Unpack(dst, e.sum(1, nil))
	cmplxs.Scale(e.phase/2, dst)
}

// retreat applies the adjoint to chi, and sets slopes to 2 Re⟨chi|∂exp/∂field|psi⟩.
func (e *exponential) retreat(slopes []float64, chi, psi []complex128, fields []float64) {
	clear(slopes)
	if !e.chooseSeries(fields) {
		cmplxs.Scale(cmplx.NaN(), chi)
		return
	}
	copy(e.starts[0], psi)
	for part := 1; part < e.partCount; part++ {
		e.forward(e.starts[part], e.starts[part-1])
	}
	for part := e.partCount - 1; part >= 0; part-- {
		e.expand(e.starts[part])
		e.negateAbsorption()
		cmplxs.Scale(cmplx.Conj(e.phase)/2, chi)
		e.Pack(e.in, chi)
		e.Unpack(chi, e.sum(-1, slopes))
		if part > 0 {
			e.negateAbsorption()
		}
	}
	for c := range slopes {
		slopes[c] *= -8 / e.radius // ∂A/∂field = 2iμ/radius, and χ was halved
	}
}

// expand sets the terms to φ_0/2, φ_1, φ_2, … as far as the derivative needs them.
func (e *exponential) expand(psi []complex128) {
	terms := e.terms[:len(e.coefficients)-1]
	e.Pack(terms[0], psi)
	cmplxs.ScaleReal(0.5, terms[0])
	e.Next(terms[1], terms[0], 0, terms[0], 0, terms[0])
	for k, b := 2, 2.0; k < len(terms); k, b = k+1, 1 {
		e.Next(terms[k], terms[k-1], b, terms[k-2], 0, terms[k-2])
	}
}

// sum returns twice the series in sign·A applied to in. If there are slopes, it adds
// Im Σ ⟨λ_{k+1}|μ|terms_k⟩ to them. It works on sign^k λ_k, whose recurrence has A itself.
func (e *exponential) sum(sign float64, slopes []float64) kernel.Vector {
	now, before := e.now, e.before
	last := len(e.coefficients) - 1
	parity := 1.0
	if last%2 == 1 {
		parity = sign
	}
	copy(now, e.in)
	cmplxs.ScaleReal(parity*e.coefficients[last], now)
	clear(before)
	for k := last - 1; k >= 0; k-- {
		for c := range slopes {
			slopes[c] += parity * e.couplings[c](now, e.terms[k])
		}
		parity *= sign
		b := 1.0
		if k == 0 {
			b = 2
		}
		e.Next(before, now, b, before, b*parity*e.coefficients[k], e.in)
		now, before = before, now
	}
	return now
}
