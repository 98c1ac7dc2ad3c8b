package main

// A matrix is stored tile by tile, a tile being a few rows of every column. offsets
// holds the place of each element in a vector, in bytes.

const matrixParameters = "dst, m, x *complex128, offsets *int, columns, tiles int"

// partial holds the four real products of a row of a tile with a vector, so that no
// sum waits for another: the row's real part times x, and its imaginary part times x.
type partial struct{ ofRe, ofIm pair }

func (b *block) combine(p partial) pair {
	return pair{b.sub(p.ofRe.re, p.ofIm.im), b.add(p.ofRe.im, p.ofIm.re)}
}

// accumulateProduct adds a·z to the pinned sums.
func (b *block) accumulateProduct(sum partial, a, z pair) {
	b.accumulate(sum.ofRe.re, a.re, z.re)
	b.accumulate(sum.ofRe.im, a.re, z.im)
	b.accumulate(sum.ofIm.re, a.im, z.re)
	b.accumulate(sum.ofIm.im, a.im, z.im)
}

// tiles emits the loop over a matrix, which moves m past it. begin comes before each tile,
// and finish stores its result through the cursors.
func (f *function) tiles(height int, m, x word, cursors []cursor, begin func(), finish func(b *block, i int, p partial)) {
	f.repeat(argument("tiles"), cursors, func() {
		begin()
		sums := make([]partial, max(1, height))
		for i := range sums {
			sums[i] = partial{f.pinPair(), f.pinPair()}
			f.zero(sums[i].ofRe.re, sums[i].ofRe.im, sums[i].ofIm.re, sums[i].ofIm.im)
		}
		offsets, offset := cursor{argument("offsets"), 8}, newWord()
		f.repeat(argument("columns"), []cursor{offsets, {m, len(sums) * f.row()}}, func() {
			isa.read(offset, offsets.item(0))
			element := Mem{Base: x, Index: offset, Scale: 1}
			f.block(func(b *block) {
				z := pair{b.splat(element), b.splat(element.Offset(f.bytes()))}
				if height == laneWise {
					z = b.tablePair(element)
				}
				for i, sum := range sums {
					b.accumulateProduct(sum, b.tablePair(at(m, i*f.row())), z)
				}
			})
		})
		f.block(func(b *block) {
			for i, sum := range sums {
				finish(b, i, sum)
			}
		})
	})
}

// product emits dst = m·x.
func (t target) product(height int) {
	f := t.function("product", height, matrixParameters)
	dst := argument("dst")
	f.tiles(height, argument("m"), argument("x"), []cursor{{dst, max(1, height) * t.row()}}, func() {}, func(b *block, i int, p partial) {
		b.storePair(at(dst, i*t.row()), b.combine(p))
	})
	f.end()
}

// realProduct emits dst = m·x for a real matrix. Its tiles have four rows, in the place
// of the real and imaginary parts of two.
func (t target) realProduct() {
	f := t.function("realProduct", single, matrixParameters)
	dst := argument("dst")
	f.tiles(2, argument("m"), argument("x"), []cursor{{dst, 4 * t.row()}}, func() {}, func(b *block, i int, p partial) {
		b.storePair(at(dst, 2*i*t.row()), p.ofRe)
		b.storePair(at(dst, (2*i+1)*t.row()), p.ofIm)
	})
	f.end()
}

// advance emits count times: dst = phases·(m·x), and then x = dst, with the next matrix, phases
// and dst. It finds the phases, size·exp(iπ·angle), while each product waits for the last.
func (t target) advance(height int) {
	f := t.function("advance", height, matrixParameters+", phases *complex128, angle, size *float64, count int")
	rows, m, x, start := max(1, height), argument("m"), argument("x"), newWord()
	dst, phases, angle, size := argument("dst"), argument("phases"), argument("angle"), argument("size")
	cursors := []cursor{{dst, rows * t.row()}, {phases, rows * t.row()}, {angle, rows * t.bytes()}, {size, rows * t.bytes()}}
	findPhases := func() {
		together := t.registers / 8
		for first := 0; first < rows; first += together {
			f.block(func(b *block) {
				b.storePhases(at(phases, first*t.row()), at(angle, first*t.bytes()), at(size, first*t.bytes()), min(together, rows-first))
			})
		}
	}
	f.repeat(argument("count"), nil, func() {
		isa.move(start, dst)
		f.tiles(height, m, x, cursors, findPhases, func(b *block, i int, p partial) {
			b.storePair(at(dst, i*t.row()), b.times(b.combine(p), b.tablePair(at(phases, i*t.row()))))
		})
		isa.move(x, start)
	})
	f.end()
}

// retreat emits count times: unkicked = m·x and dst = conj(phases)·unkicked, and then x = dst,
// with the next matrix and the vectors before these three.
func (t target) retreat(height int) {
	f := t.function("retreat", height, matrixParameters+", phases, unkicked *complex128, count int")
	m, x, start := argument("m"), argument("x"), newWord()
	dst, phases, unkicked := argument("dst"), argument("phases"), argument("unkicked")
	step := max(1, height) * t.row()
	cursors := []cursor{{dst, step}, {phases, step}, {unkicked, step}}
	f.repeat(argument("count"), nil, func() {
		isa.move(start, dst)
		f.tiles(height, m, x, cursors, func() {}, func(b *block, i int, p partial) {
			z := b.combine(p)
			b.storePair(at(unkicked, i*t.row()), z)
			b.storePair(at(dst, i*t.row()), b.timesConj(z, b.tablePair(at(phases, i*t.row()))))
		})
		isa.move(x, start)
		isa.multiply(start, argument("tiles"), 2*step)
		for _, c := range cursors {
			isa.decrease(c.word, start)
		}
	})
	f.end()
}
