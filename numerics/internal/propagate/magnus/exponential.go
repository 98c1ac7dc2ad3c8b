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

	"gonum.org/v1/gonum/cmplxs"
)

const (
	// maxGrowth is the logarithm of the largest term that an absorber may cause.
	maxGrowth = 5
	// The time may be cut into spareParts, and twice those that H0 calls for up to maxParts.
	spareParts = 8
	maxParts   = 256
)

// An exponential applies exp(−iτH) for constant fields, and its adjoint.
type exponential struct {
	*generator
	tau      float64
	capacity int // the most parts

	// What plan chose.
	parts        int
	coefficients []float64
	centre       complex128
	radius       float64
	phase        complex128

	now, before []complex128
	starts      [][]complex128 // ψ before each part
	terms       [][]complex128 // the φ_k of one part
}

func newExponential(g *generator, tau float64) *exponential {
	return &exponential{
		generator: g, tau: tau,
		capacity: spareParts + int(min(maxParts, 2*partsFor(tau*g.spans[0].radius, tau*g.damping))),
		now:      make([]complex128, g.dim), before: make([]complex128, g.dim),
	}
}

// reserve makes the room that retreat needs.
func (e *exponential) reserve() {
	if e.starts != nil {
		return
	}
	n := e.dim
	rows, all := make([][]complex128, e.capacity+tableLength), make([]complex128, (e.capacity+tableLength)*n)
	for i := range rows {
		rows[i] = all[i*n : (i+1)*n]
	}
	e.starts, e.terms = rows[:e.capacity], rows[e.capacity:]
}

// growth returns ρ for the corner of a spectrum that reaches ±a ± ib, with a, b ≤ 1.
func growth(a, b float64) float64 {
	major := (math.Sqrt((1+a)*(1+a)+b*b) + math.Sqrt((1-a)*(1-a)+b*b)) / 2
	return major + math.Sqrt(max(0, major*major-1))
}

// partsFor returns the parts needed where τH reaches ±a ± ib from its centre.
func partsFor(a, b float64) float64 {
	parts := a / mostArgument
	if b > 0 {
		x := max(a, b)
		rho := growth(a/x, b/x)
		parts = max(parts, x*(rho-1/rho)/2/maxGrowth)
	}
	return max(1, math.Ceil(parts))
}

// plan chooses the series for these fields, and reports whether there is one.
func (e *exponential) plan(fields []float64) bool {
	centre, radius := e.spectrum(fields)
	parts := partsFor(e.tau*radius, e.tau*e.damping)
	if !(parts <= float64(e.capacity)) {
		return false
	}
	tau := e.tau / parts
	s := seriesFor(tau * max(radius, e.damping))
	e.parts, e.centre, e.radius = int(parts), complex(centre, -e.damping), s.x/tau
	sin, cos := math.Sincos(-tau * centre)
	e.phase, e.coefficients = complex(cos, sin), s.coefficients[:s.plain]
	if e.damping > 0 {
		e.phase *= complex(math.Exp(-tau*e.damping), 0)
		e.coefficients = s.coefficients[:s.length(growth(radius/e.radius, e.damping/e.radius))]
	}
	e.load(fields, e.centre, 2/e.radius)
	return true
}

// advance applies the exponential to psi.
func (e *exponential) advance(psi []complex128, fields []float64) {
	if !e.plan(fields) {
		cmplxs.Scale(cmplx.NaN(), psi)
		return
	}
	for range e.parts {
		e.sum(psi, psi, e.phase, nil)
	}
}

// retreat applies the adjoint to chi, and sets slopes to 2 Re⟨chi|∂exp/∂field|psi⟩.
func (e *exponential) retreat(slopes []float64, chi, psi []complex128, fields []float64) {
	clear(slopes)
	if !e.plan(fields) {
		cmplxs.Scale(cmplx.NaN(), chi)
		return
	}
	copy(e.starts[0], psi)
	for part := 1; part < e.parts; part++ {
		e.sum(e.starts[part], e.starts[part-1], e.phase, nil)
	}
	for part := e.parts - 1; part >= 0; part-- {
		e.expand(e.starts[part])
		e.transpose()
		cmplxs.Scale(cmplx.Conj(e.phase), chi)
		e.sum(chi, chi, 1, slopes)
		if part > 0 {
			e.transpose()
		}
	}
	for c := range slopes {
		slopes[c] *= -4 / e.radius // ∂A/∂field = 2iμ/radius
	}
}

// expand sets the terms to φ_0/2, φ_1, φ_2, … as far as the derivative needs them.
func (e *exponential) expand(psi []complex128) {
	terms := e.terms[:len(e.coefficients)-1]
	cmplxs.ScaleRealTo(terms[0], 0.5, psi)
	clear(e.before)
	before := e.before
	for k := 1; k < len(terms); k++ {
		e.recur(terms[k], terms[k-1], before, 0, psi)
		if before = terms[k-1]; k == 1 {
			before = psi
		}
	}
}

// sum sets dst, which may be src, to factor times the series applied to src. If there
// are slopes, it adds Im Σ ⟨λ_{k+1}|μ|terms_k⟩ to them.
func (e *exponential) sum(dst, src []complex128, factor complex128, slopes []float64) {
	now, before := e.now, e.before
	last := len(e.coefficients) - 1
	cmplxs.ScaleRealTo(now, e.coefficients[last], src)
	clear(before)
	for k := last - 1; ; k-- {
		if slopes != nil {
			e.addCouplings(slopes, now, e.terms[k])
		}
		if k == 0 {
			break
		}
		e.recur(before, now, before, e.coefficients[k], src)
		now, before = before, now
	}
	cmplxs.ScaleReal(0.5, now)
	e.recur(before, now, before, e.coefficients[0], src)
	cmplxs.ScaleTo(dst, factor, before)
}
