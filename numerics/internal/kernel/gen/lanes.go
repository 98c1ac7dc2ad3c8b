package main

// laneWise is the height that stands for a matrix with other elements in each lane. Its tiles have one row.
const laneWise = 0

func (t target) sideBySide() {
	t.product(laneWise)
	t.advance(laneWise)
	t.retreat(laneWise)
	t.laneOverlaps()
	t.addLanes()
}

// laneOverlaps emits dst = Re Σ conj(x)·y, for each lane by itself.
func (t target) laneOverlaps() {
	f := t.function("laneOverlaps", single, "dst *float64, x, y *complex128, rows int")
	dst, x, y, sum := f.reals("dst"), f.rows("x"), f.rows("y"), f.pinPair()
	f.zero(sum.re, sum.im)
	f.loop(argument("rows"), 1, []cursor{x, y}, func(b *block, _ int) {
		p, q := b.tablePair(x.item(0)), b.tablePair(y.item(0))
		b.accumulate(sum.re, p.re, q.re)
		b.accumulate(sum.im, p.im, q.im)
	})
	f.block(func(b *block) { b.store(dst.item(0), b.add(sum.re, sum.im)) })
	f.end()
}

// addLanes emits dst += c·x, with a c for each lane.
func (t target) addLanes() {
	f := t.function("addLanes", single, "dst *complex128, c *float64, x *complex128, rows int")
	dst, c, x := f.rows("dst"), f.reals("c"), f.rows("x")
	f.loop(argument("rows"), 1, []cursor{dst, x}, func(b *block, _ int) {
		factor, z, sum := b.table(c.item(0)), b.loadPair(x.item(0)), b.loadPair(dst.item(0))
		b.storePair(dst.item(0), pair{b.fma(factor, z.re, sum.re), b.fma(factor, z.im, sum.im)})
	})
	f.end()
}
