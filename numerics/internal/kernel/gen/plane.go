package main

// plane emits the kernels for a plane and for coupled surfaces.
func (t target) plane() {
	for _, radix := range []int{2, 3, 4, 5, 6, 8} {
		t.across("splitLines", radix, func(b *crossing, z []pair, w func(int) pair) []pair {
			z = b.butterfly(z)
			after := len(b.code)
			for q := 1; q < radix; q++ {
				z[q] = b.times(z[q], w(q-1))
			}
			b.middle[1] = after
			return z
		})
		t.across("joinLines", radix, func(b *crossing, z []pair, w func(int) pair) []pair {
			for q := 1; q < radix; q++ {
				z[q] = b.timesConj(z[q], w(q-1))
			}
			b.middle[0] = len(b.code)
			return b.inverseButterfly(z)
		})
		t.across("filterLines", radix, func(b *crossing, z []pair, w func(int) pair) []pair {
			z = b.butterfly(z)
			for q := range z {
				z[q] = b.times(z[q], w(q))
			}
			return b.inverseButterfly(z)
		})
	}
	t.turnLine()
	t.unturnLine()
	t.mix(false)
	t.mix(true)
}

// A crossing is a block whose instructions from middle[0] to middle[1] keep their order.
type crossing struct {
	*block
	middle [2]int
}

// across emits a kernel that maps the same row of radix lines, for every row. The lines
// are stride rows apart, and all rows share the factors.
func (t target) across(name string, radix int, body func(b *crossing, z []pair, factor func(q int) pair) []pair) {
	f := t.function(name, radix, "x, factors *complex128, stride, rows int")
	if 3*radix+2 > t.registers {
		f.maySpill()
	}
	x, factors := f.rows("x"), argument("factors")
	line := t.strided(x.word, "stride", radix)
	f.loop(argument("rows"), 1, []cursor{x}, func(b *block, _ int) {
		z := make([]pair, radix)
		for q := range z {
			z[q] = b.loadPair(line(q))
		}
		c := &crossing{b, [2]int{len(b.code), 0}}
		z = body(c, z, func(q int) pair { return pair{b.splat(at(factors, 16*q)), b.splat(at(factors, 16*q+8))} })
		if c.middle[1] == 0 {
			c.middle[1] = len(b.code)
		}
		for q := range z {
			b.storePair(line(q), z[q])
		}
		b.interleave(c.middle[0], c.middle[1])
	})
	f.end()
}

// turnLine emits x *= (re + i·im)·phase·fixed.
func (t target) turnLine() {
	f := t.function("turnLine", single, "x, phase, fixed *complex128, re, im float64, rows int")
	x, phase, fixed := f.rows("x"), f.rows("phase"), f.rows("fixed")
	c := pair{f.scalar(parameter("re")), f.scalar(parameter("im"))}
	f.loop(argument("rows"), 1, []cursor{x, phase, fixed}, func(b *block, _ int) {
		turned := b.times(b.loadPair(x.item(0)), b.tablePair(fixed.item(0)))
		b.storePair(x.item(0), b.times(turned, b.times(c, b.tablePair(phase.item(0)))))
	})
	f.end()
}

// unturnLine emits the adjoint of turnLine on chi, and its inverse on psi. It first adds
// Im(conj(chi) psi) to cross, and it returns the sum of those.
func (t target) unturnLine() {
	f := t.function("unturnLine", single, "chi, psi, phase, fixed *complex128, cross *float64, re, im float64, rows int) (sum float64")
	chi, psi, phase, fixed, cross := f.rows("chi"), f.rows("psi"), f.rows("phase"), f.rows("fixed"), f.reals("cross")
	sum := f.pin()
	f.zero(sum)
	c := pair{f.scalar(parameter("re")), f.scalar(parameter("im"))}
	f.loop(argument("rows"), 1, []cursor{chi, psi, phase, fixed, cross}, func(b *block, _ int) {
		size := b.tablePair(fixed.item(0))
		inverse := b.div(b.constant(1), b.fma(size.re, size.re, b.mul(size.im, size.im)))
		x, y := b.loadPair(chi.item(0)), b.loadPair(psi.item(0))
		product := b.cross(x, y)
		b.store(cross.item(0), b.add(product, b.load(cross.item(0))))
		b.accumulate(sum, product, b.constant(1))
		w := b.times(b.times(c, b.tablePair(phase.item(0))), size)
		b.storePair(chi.item(0), b.timesConj(x, w))
		y = b.timesConj(y, w)
		b.storePair(psi.item(0), pair{b.mul(y.re, inverse), b.mul(y.im, inverse)})
	})
	f.returnTotal(sum)
}

// mix emits dst = Σ_k weights_k·x_k for count lines, or with conj(weights_k). The lines
// of weights and of x are weightStride and stride rows apart.
func (t target) mix(conjugate bool) {
	f := t.function(map[bool]string{false: "mix", true: "mixConj"}[conjugate], single, "dst, weights, x *complex128, weightStride, stride, count, rows int")
	dst, weights, x := f.rows("dst"), f.rows("weights"), f.rows("x")
	weightStride, stride, sum := newWord(), newWord(), f.pinPair()
	isa.multiply(weightStride, argument("weightStride"), t.row())
	isa.multiply(stride, argument("stride"), t.row())
	f.repeat(argument("rows"), []cursor{dst, weights, x}, func() {
		w, v := newWord(), newWord()
		isa.move(w, weights.word)
		isa.move(v, x.word)
		f.zero(sum.re, sum.im)
		f.repeat(argument("count"), nil, func() {
			f.block(func(b *block) {
				times := b.times
				if conjugate {
					times = b.timesConj
				}
				z := times(b.tablePair(at(v, 0)), b.tablePair(at(w, 0)))
				b.accumulate(sum.re, z.re, b.constant(1))
				b.accumulate(sum.im, z.im, b.constant(1))
			})
			isa.increase(w, weightStride)
			isa.increase(v, stride)
		})
		f.block(func(b *block) { b.storePair(dst.item(0), sum) })
	})
	f.end()
}
