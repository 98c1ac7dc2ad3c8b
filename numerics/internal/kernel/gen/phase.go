package main

import (
	"math"
	"slices"
)

// sine and cosine are the polynomials in r² for sin(πr)/r and cos(πr), where |r| ≤ ½.
// Their error is below round-off.
var sine, cosine = economized(1, 8), economized(0, 9)

// economized returns that many terms for the odd or even part of exp(iπr). It takes
// the Taylor series, and cancels its highest powers with Chebyshev polynomials of 2r.
func economized(parity, terms int) []float64 {
	const degree = 26
	series := make([]float64, degree)
	chebyshev := [][]float64{{1}, {0, 2}}
	for k, term := 0, 1.0; k < degree; k++ {
		series[k] = term * float64(1-k&2)
		term *= math.Pi / float64(k+1)
		next := append([]float64{0}, chebyshev[k+1]...)
		for i := range next {
			next[i] *= 4
			if i <= k {
				next[i] -= chebyshev[k][i]
			}
		}
		chebyshev = append(chebyshev, next)
	}
	for k := degree - 1; k >= 2*terms; k-- {
		share := series[k] / chebyshev[k][k]
		for i, c := range chebyshev[k] {
			series[i] -= share * c
		}
	}
	out := make([]float64, terms)
	for i := range out {
		out[i] = series[2*i+parity]
	}
	return out
}

// polar returns size·exp(iπu) for each u. The chains of several are interleaved, since
// one alone would leave the multipliers waiting.
func (b *block) polar(u []*value, size func(i int) *value) []pair {
	// Adding this rounds to a whole number, whose parity is then the last bit.
	rounder := b.constant(3 << 51)
	rounded, r, squares := slices.Clone(u), slices.Clone(u), slices.Clone(u)
	for i := range u {
		rounded[i] = b.add(u[i], rounder)
		r[i] = b.sub(u[i], b.sub(rounded[i], rounder))
		squares[i] = b.mul(r[i], r[i])
	}
	z := make([]pair, len(u))
	for i := range z {
		z[i] = pair{b.constant(cosine[len(cosine)-1]), b.constant(sine[len(sine)-1])}
	}
	for k := len(cosine) - 2; k >= 0; k-- {
		for i := range z {
			z[i].re = b.fma(z[i].re, squares[i], b.constant(cosine[k]))
			if k < len(sine)-1 {
				z[i].im = b.fma(z[i].im, squares[i], b.constant(sine[k]))
			}
		}
	}
	for i := range z {
		sign := b.op(opLastBit, rounded[i])
		signed := b.op(opXor, sign, size(i))
		z[i] = pair{b.mul(z[i].re, signed), b.mul(z[i].im, b.mul(r[i], signed))}
	}
	return z
}

// storePhases sets some rows of dst to size·exp(iπ·angle).
func (b *block) storePhases(dst, angle, size Mem, rows int) {
	u := make([]*value, rows)
	for i := range u {
		u[i] = b.table(angle.Offset(i * b.bytes()))
	}
	for i, z := range b.polar(u, func(i int) *value { return b.table(size.Offset(i * b.bytes())) }) {
		b.storePair(dst.Offset(i*b.row()), z)
	}
}

// phases emits dst = size·exp(iπ·angle).
func (t target) phases() {
	f := t.function("phases", single, "dst *complex128, angle, size *float64, rows int")
	dst, angle, size := f.rows("dst"), f.reals("angle"), f.reals("size")
	f.loop(argument("rows"), t.registers/8, []cursor{dst, angle, size}, func(b *block, items int) {
		b.storePhases(dst.item(0), angle.item(0), size.item(0), items)
	})
	f.end()
}

// A mode is what a kick does with its phases. The order is that of package kernel.
type mode int

const (
	apply   mode = iota // x *= phase
	record              // and psi = x
	retract             // sum μ Im(conj(x) psi), then x *= conj(phase)
	undo                // and psi *= conj(phase)
	modes
)

// A kicker emits the part of a kick that does not depend on where the phases come from.
type kicker struct {
	mode
	x, psi, dipole cursor
	sum            *value
}

func (f *function) kicker(m mode) kicker {
	k := kicker{m, f.rows("x"), f.rows("psi"), f.reals("dipole"), f.pin()}
	f.zero(k.sum)
	return k
}

func (k kicker) row(b *block, i int, phase pair) {
	x := b.loadPair(k.x.item(i))
	if k.mode == apply || k.mode == record {
		x = b.times(x, phase)
		b.storePair(k.x.item(i), x)
		if k.mode == record {
			b.storePair(k.psi.item(i), x)
		}
		return
	}
	psi := b.loadPair(k.psi.item(i))
	b.accumulate(k.sum, b.cross(x, psi), b.table(k.dipole.item(i)))
	b.storePair(k.x.item(i), b.timesConj(x, phase))
	if k.mode == undo {
		b.storePair(k.psi.item(i), b.timesConj(psi, phase))
	}
}

// cross is Im(conj(x) y).
func (b *block) cross(x, y pair) *value { return b.fnma(x.im, y.re, b.mul(x.re, y.im)) }

// kick emits a kick by size·exp(iπ(angle + theta·dipole)).
func (t target) kick(m mode) {
	f := t.function("kick", int(m), "x, psi *complex128, dipole, angle, size *float64, theta float64, rows int) (sum float64")
	k, angle, size := f.kicker(m), f.reals("angle"), f.reals("size")
	theta := f.scalar(parameter("theta"))
	f.loop(argument("rows"), t.registers/8, []cursor{k.x, k.psi, k.dipole, angle, size}, func(b *block, items int) {
		u := make([]*value, items)
		for i := range u {
			u[i] = b.fma(theta, b.table(k.dipole.item(i)), b.table(angle.item(i)))
		}
		for i, phase := range b.polar(u, func(i int) *value { return b.table(size.item(i)) }) {
			k.row(b, i, phase)
		}
	})
	f.returnTotal(k.sum)
}

// ramp emits a kick by fixed·exp(iπ·theta·dipole), where that angle grows by π·turn from
// row to row. The even and the odd rows each have a recurrence, to halve the latency.
func (t target) ramp(m mode) {
	f := t.function("ramp", int(m), "x, psi *complex128, dipole *float64, fixed *complex128, theta, turn float64, rows int) (sum float64")
	k, fixed := f.kicker(m), f.rows("fixed")
	even, odd, stride := f.pinPair(), f.pinPair(), f.pinPair()
	f.block(func(b *block) {
		turn := func(u *value) pair { return b.polar([]*value{u}, func(int) *value { return b.constant(1) })[0] }
		b.assignPair(stride, turn(b.splat(parameter("turn"))))
		b.assignPair(even, turn(b.mul(b.splat(parameter("theta")), b.table(k.dipole.item(0)))))
		b.assignPair(odd, b.times(even, stride))
		b.assignPair(stride, b.times(stride, stride))
	})
	f.loop(argument("rows"), 2, []cursor{k.x, k.psi, k.dipole, fixed}, func(b *block, items int) {
		for i, z := range []pair{even, odd}[:items] {
			phase := b.times(z, b.tablePair(fixed.item(i)))
			b.assignPair(z, b.times(z, stride))
			k.row(b, i, phase)
		}
	})
	f.returnTotal(k.sum)
}
