package main

// Butterflies of any small radix are built by recursion: the prime-factor map where
// the factors are coprime, Cooley–Tukey otherwise. A constant factor is not applied
// but carried beside its value until an addition can absorb it in an FMA.

import "math"

// A pair is a vector of complex numbers.
type pair struct{ re, im *value }

// swapped is i·conj(z). Swapping before and after a transform inverts its sign.
func (z pair) swapped() pair { return pair{z.im, z.re} }

func (b *block) loadPair(m Mem) pair  { return pair{b.load(m), b.load(m.Offset(b.bytes()))} }
func (b *block) tablePair(m Mem) pair { return pair{b.table(m), b.table(m.Offset(b.bytes()))} }

func (b *block) storePair(m Mem, z pair) {
	b.store(m, z.re)
	b.store(m.Offset(b.bytes()), z.im)
}

// times is z·w, and timesConj is z·conj(w).
func (b *block) times(z, w pair) pair {
	re, im := b.mul(z.re, w.re), b.mul(z.re, w.im)
	return pair{b.fnma(z.im, w.im, re), b.fma(z.im, w.re, im)}
}

func (b *block) timesConj(z, w pair) pair { return b.times(z.swapped(), w).swapped() }

// A term is factor·v.
type term struct {
	v      *value
	factor float64
}

func (t term) by(c float64) term { return term{t.v, t.factor * c} }

func near(x, y float64) bool { return math.Abs(x-y) < 1e-14 }

// plus adds two terms in one instruction.
func (b *block) plus(x, y term) term {
	// The sum keeps x's factor, so x should be the one whose factor is 1, or else ±1.
	rank := func(t term) float64 { return math.Abs(math.Abs(t.factor)-1) - 1e-3*math.Copysign(1, t.factor) }
	if rank(y) < rank(x) {
		x, y = y, x
	}
	switch ratio := y.factor / x.factor; {
	case near(ratio, 0):
		return x
	case near(ratio, 1):
		return term{b.add(x.v, y.v), x.factor}
	case near(ratio, -1):
		return term{b.sub(x.v, y.v), x.factor}
	case ratio < 0:
		return term{b.fnma(y.v, b.constant(-ratio), x.v), x.factor}
	default:
		return term{b.fma(y.v, b.constant(ratio), x.v), x.factor}
	}
}

func (b *block) settle(t term) *value {
	if near(t.factor, 1) {
		return t.v
	}
	return b.mul(t.v, b.constant(t.factor))
}

// A point is a complex term.
type point struct{ re, im term }

func (p point) by(c float64) point { return point{p.re.by(c), p.im.by(c)} }
func (p point) timesI() point      { return point{p.im.by(-1), p.re} }

func (b *block) sum(p, q point) point { return point{b.plus(p.re, q.re), b.plus(p.im, q.im)} }

// rotate multiplies p by exp(−2πi k/n).
func (b *block) rotate(p point, k, n int) point {
	s, c := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
	switch {
	case near(s, 0):
		return p.by(math.Round(c))
	case near(c, 0):
		return p.timesI().by(math.Round(s))
	}
	return b.sum(p.by(c), p.timesI().by(s))
}

// butterfly returns the forward transform of x.
func (b *block) butterfly(x []pair) []pair {
	in := make([]point, len(x))
	for i, z := range x {
		in[i] = point{term{z.re, 1}, term{z.im, 1}}
	}
	out := make([]pair, len(x))
	for i, p := range b.transform(in) {
		out[i] = pair{b.settle(p.re), b.settle(p.im)}
	}
	return out
}

func (b *block) inverseButterfly(x []pair) []pair { return swapAll(b.butterfly(swapAll(x))) }

func swapAll(x []pair) []pair {
	out := make([]pair, len(x))
	for i, z := range x {
		out[i] = z.swapped()
	}
	return out
}

func (b *block) transform(x []point) []point {
	switch n := len(x); n {
	case 1:
		return x
	case 2:
		return []point{b.sum(x[0], x[1]), b.sum(x[0], x[1].by(-1))}
	case 3, 5:
		return b.oddPrime(x)
	case 4, 8:
		return b.composite(x, 2, false)
	case 6:
		return b.composite(x, 2, true)
	case 12:
		return b.composite(x, 3, true)
	}
	panic("no butterfly of this radix")
}

// oddPrime pairs x[j] with x[n−j], whose sum meets cosines and whose difference sines.
func (b *block) oddPrime(x []point) []point {
	n := len(x)
	sums, differences := make([]point, n/2+1), make([]point, n/2+1)
	out := make([]point, n)
	out[0] = x[0]
	for j := 1; j <= n/2; j++ {
		sums[j], differences[j] = b.sum(x[j], x[n-j]), b.sum(x[j], x[n-j].by(-1))
		out[0] = b.sum(out[0], sums[j])
	}
	for k := 1; k <= n/2; k++ {
		even, odd := x[0], point{}
		for j := 1; j <= n/2; j++ {
			s, c := math.Sincos(2 * math.Pi * float64(j*k%n) / float64(n))
			even = b.sum(even, sums[j].by(c))
			if j == 1 {
				odd = differences[j].by(s)
			} else {
				odd = b.sum(odd, differences[j].by(s))
			}
		}
		out[k], out[n-k] = b.sum(even, odd.timesI().by(-1)), b.sum(even, odd.timesI())
	}
	return out
}

// composite does q transforms of length p, then p of length q = n/p.
func (b *block) composite(x []point, p int, coprime bool) []point {
	n := len(x)
	q := n / p
	middle := make([][]point, p)
	for j := range q {
		column := make([]point, p)
		for i := range p {
			if coprime {
				column[i] = x[(i*q+j*p)%n]
			} else {
				column[i] = x[i*q+j]
			}
		}
		for k, y := range b.transform(column) {
			if !coprime {
				y = b.rotate(y, j*k, n)
			}
			middle[k] = append(middle[k], y)
		}
	}
	out := make([]point, n)
	for r := range p {
		y := b.transform(middle[r])
		for k := r; k < n; k += p {
			if coprime {
				out[k] = y[k%q]
			} else {
				out[k] = y[k/p]
			}
		}
	}
	return out
}
