package main

// recur emits dst = image + diagonal·now + b·before + c·base.
func (t target) recur() {
	f := t.function("recur", single, "dst, image, diagonal, now, before, base *complex128, b, c float64, rows int")
	dst, image, diagonal, now := f.rows("dst"), f.rows("image"), f.rows("diagonal"), f.rows("now")
	before, base := f.rows("before"), f.rows("base")
	ofBefore, ofBase := f.scalar(parameter("b")), f.scalar(parameter("c"))
	f.loop(argument("rows"), 1, []cursor{dst, image, diagonal, now, before, base}, func(b *block, _ int) {
		plus := func(sum pair, factor *value, x pair) pair {
			return pair{b.fma(factor, x.re, sum.re), b.fma(factor, x.im, sum.im)}
		}
		sum := plus(b.loadPair(image.item(0)), ofBase, b.tablePair(base.item(0)))
		sum = plus(sum, ofBefore, b.tablePair(before.item(0)))
		d, z := b.loadPair(diagonal.item(0)), b.loadPair(now.item(0))
		sum = plus(sum, d.re, z)
		b.storePair(dst.item(0), pair{b.fnma(d.im, z.im, sum.re), b.fma(d.im, z.re, sum.im)})
	})
	f.end()
}
