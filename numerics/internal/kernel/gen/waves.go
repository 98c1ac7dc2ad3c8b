package main

// The kernels of kernel.Waves, whose twins say what each computes. A row is two planes,
// of real and of imaginary parts, and each plane is span bytes long. A kernel walks along
// the planes a register at a time, which is a column, and works on all rows of an element.

import "slices"

// These are as in package kernel.
const (
	degree   = 8
	interior = degree - 1
	poles    = 2
	// The places in a column of an element's table.
	firstInverse    = 2 * poles * interior
	firstMultiplier = firstInverse + interior*degree/2
	elementEntries  = firstMultiplier + poles
)

// A planes addresses the planes that follow a pointer. One register reaches nine of them.
type planes struct {
	bases     []word
	multiples map[int]word // of the span
}

const planesPerBase = 9

// spans loads the parameter span and its odd multiples.
func spans() map[int]word {
	span := argument("span")
	multiples := map[int]word{1: span}
	for _, k := range []int{3, 5, 7} {
		multiples[k] = newWord()
		isa.multiply(multiples[k], span, k)
	}
	return multiples
}

func newPlanes(base word, count int, multiples map[int]word) planes {
	p := planes{[]word{base}, multiples}
	if count > planesPerBase {
		second := newWord()
		isa.multiply(second, multiples[1], planesPerBase)
		isa.increase(second, base)
		p.bases = append(p.bases, second)
	}
	return p
}

func (p planes) at(k int) Mem {
	m := Mem{Base: p.bases[k/planesPerBase]}
	if k %= planesPerBase; k > 0 {
		scale := k & -k
		m.Index, m.Scale = p.multiples[k/scale], scale
	}
	return m
}

func (b *block) loadRow(p planes, i int) pair {
	return pair{b.load(p.at(2 * i)), b.load(p.at(2*i + 1))}
}

func (b *block) storeRow(p planes, i int, z pair) {
	b.store(p.at(2*i), z.re)
	b.store(p.at(2*i+1), z.im)
}

// columns returns the cursors that move planes on by one register.
func (t target) columns(all ...planes) (cursors []cursor) {
	for _, p := range all {
		for _, base := range p.bases {
			cursors = append(cursors, cursor{base, t.bytes()})
		}
	}
	return cursors
}

// groups cuts n rows into as few parts as leave their sums room in the registers.
func (t target) groups(n int) (parts [][]int) {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return slices.Collect(slices.Chunk(rows, (t.registers-6)/2))
}

// plusTimes is sum + z·w, with w conjugated for the adjoint.
func (b *block) plusTimes(sum, z, w pair, adjoint bool) pair {
	if adjoint {
		return b.plusTimes(sum.swapped(), z.swapped(), w, false).swapped()
	}
	re, im := b.fma(z.re, w.re, sum.re), b.fma(z.im, w.re, sum.im)
	return pair{b.fnma(z.im, w.im, re), b.fma(z.re, w.im, im)}
}

func (b *block) zeroPair() pair { return pair{b.op(opZero), b.op(opZero)} }

func variant(second bool) int {
	if second {
		return 1
	}
	return 0
}

func (t target) wavesCondense(adjoint bool) {
	f := t.function("wavesCondense", variant(adjoint), "sums *float64, table *complex128, x *float64, span, columns int")
	multiples := spans()
	sums, x := newPlanes(argument("sums"), 4*poles, multiples), newPlanes(argument("x"), 2*(degree+1), multiples)
	table := cursor{argument("table"), elementEntries * t.row()}
	f.repeat(argument("columns"), append(t.columns(sums, x), table), func() {
		f.block(func(b *block) {
			entry := func(k int) pair { return b.tablePair(at(table.word, k*t.row())) }
			var far, near [poles]pair
			for p := range poles {
				far[p], near[p] = b.loadRow(sums, p), b.loadRow(x, degree)
			}
			for i := range interior {
				z := b.loadRow(x, i+1)
				for p := range poles {
					far[p] = b.plusTimes(far[p], z, entry(2*p*interior+i), adjoint)
					near[p] = b.plusTimes(near[p], z, entry((2*p+1)*interior+i), adjoint)
				}
			}
			for p := range poles {
				b.storeRow(sums, p, far[p])
				b.storeRow(sums, poles+p, b.plusTimes(near[p], far[p], entry(firstMultiplier+p), adjoint))
			}
		})
	})
	f.end()
}

func (t target) wavesSubstitute(adjoint bool) {
	f := t.function("wavesSubstitute", variant(adjoint), "solved *float64, table *complex128, sums *float64, span, columns int")
	multiples := spans()
	solved, sums := newPlanes(argument("solved"), 4*poles, multiples), newPlanes(argument("sums"), 2*poles, multiples)
	table := cursor{argument("table"), 2 * poles * t.row()}
	f.repeat(argument("columns"), append(t.columns(solved, sums), table), func() {
		f.block(func(b *block) {
			entry := func(k int) pair { return b.tablePair(at(table.word, k*t.row())) }
			for p := range poles {
				z := b.plusTimes(b.zeroPair(), b.loadRow(sums, p), entry(2*p), adjoint)
				b.storeRow(solved, p, b.plusTimes(z, b.loadRow(solved, poles+p), entry(2*p+1), adjoint))
			}
		})
	})
	f.end()
}

func (t target) wavesExpand(adjoint bool) {
	f := t.function("wavesExpand", variant(adjoint), "dst *float64, table *complex128, x, solved *float64, span, columns int")
	multiples := spans()
	dst, x := newPlanes(argument("dst"), 2*(degree+1), multiples), newPlanes(argument("x"), 2*(degree+1), multiples)
	solved, table := newPlanes(argument("solved"), 4*poles, multiples), cursor{argument("table"), elementEntries * t.row()}
	f.repeat(argument("columns"), append(t.columns(dst, x, solved), table), func() {
		f.block(func(b *block) {
			entry := func(k int) pair { return b.tablePair(at(table.word, k*t.row())) }
			for _, rows := range t.groups(interior) {
				var sums [interior]pair
				for _, i := range rows {
					sums[i] = b.zeroPair()
				}
				add := func(z pair, place func(i int) int) {
					for _, i := range rows {
						sums[i] = b.plusTimes(sums[i], z, entry(place(i)), adjoint)
					}
				}
				for c := range 2 * poles {
					add(b.loadRow(solved, c%2*poles+c/2), func(i int) int { return c*interior + i })
				}
				for k := range interior {
					add(b.loadRow(x, k+1), func(i int) int { return firstInverse + max(i, k)*(max(i, k)+1)/2 + min(i, k) })
				}
				for _, i := range rows {
					b.storeRow(dst, i+1, sums[i])
				}
			}
			bridge := b.loadRow(x, degree)
			for p := range poles {
				z := b.loadRow(solved, poles+p)
				bridge = pair{b.add(bridge.re, z.re), b.add(bridge.im, z.im)}
			}
			b.storeRow(dst, degree, bridge)
		})
	})
	f.end()
}

// wavesTransform emits one tile of a real matrix, height registers tall, times 2·degree planes.
// It waits on no memory, so with each term it asks the cache for stride more bytes of ahead.
func (t target) wavesTransform(height int) {
	f := t.function("wavesTransform", height, "dst, m, x, ahead *float64, span, terms, stride int")
	ahead, stride := argument("ahead"), argument("stride")
	multiples := spans()
	dst, from, rounds, advance := newPlanes(argument("dst"), 1, multiples), argument("x"), newWord(), newWord()
	isa.set(rounds, 2*degree/t.width)
	isa.multiply(advance, multiples[1], t.width)
	sums := make([]*value, height*t.width)
	for i := range sums {
		sums[i] = f.pin()
	}
	f.repeat(rounds, nil, func() {
		f.zero(sums...)
		m, element := cursor{argument("m"), height * t.bytes()}, newWord()
		isa.move(element, from)
		x := newPlanes(element, 1, multiples)
		f.repeat(argument("terms"), []cursor{m, {element, 8}}, func() {
			f.block(func(b *block) {
				column := make([]*value, height)
				for h := range column {
					column[h] = b.table(at(m.word, h*t.bytes()))
				}
				for k := range t.width {
					z := b.splat(x.at(k))
					for h, a := range column {
						b.accumulate(sums[k*height+h], a, z)
					}
					if k%2 == 0 {
						b.prefetch(at(ahead, 64*(k/2)))
					}
				}
			})
			isa.increase(ahead, stride)
		})
		f.block(func(b *block) {
			for i, sum := range sums {
				b.store(dst.at(i/height).Offset(i%height*t.bytes()), sum)
			}
		})
		isa.increase(from, advance)
		isa.increase(dst.bases[0], advance)
	})
	f.end()
}

// wavesRotate emits the kick of degree rows, in the angles. half is the length of half a plane in bytes.
func (t target) wavesRotate() {
	f := t.function("wavesRotate", single, "x, nodes, angles *float64, half, columns int")
	x, nodes, half, thrice := argument("x"), f.reals("nodes"), argument("half"), newWord()
	isa.multiply(thrice, half, 3)
	together := t.registers / 8
	f.repeat(argument("columns"), []cursor{{x, t.bytes()}, nodes}, func() {
		rows, angles, rounds := make([]word, together), cursor{argument("angles"), 8 * together}, newWord()
		isa.set(rounds, degree/together)
		for i := range rows {
			rows[i] = newWord()
		}
		isa.move(rows[0], x)
		f.repeat(rounds, []cursor{angles}, func() {
			for i := 1; i < together; i++ {
				isa.point(rows[i], Mem{Base: rows[i-1], Index: half, Scale: 4})
			}
			f.block(func(b *block) {
				u, cosines := make([]*value, together), b.table(nodes.item(0))
				for i := range u {
					u[i] = b.mul(cosines, b.splat(at(angles.word, 8*i)))
				}
				for i, z := range b.polar(u, func(int) *value { return b.constant(1) }) {
					// The even and the odd half of the real plane, and then of the imaginary one.
					p := planes{rows[i : i+1], map[int]word{1: half, 3: thrice}}
					for parity := range 2 {
						re, im := p.at(parity), p.at(3-parity)
						turned := b.times(pair{b.load(re), b.load(im)}, z)
						b.store(re, turned.re)
						b.store(im, turned.im)
					}
				}
			})
			isa.point(rows[0], Mem{Base: rows[together-1], Index: half, Scale: 4})
		})
	})
	f.end()
}

// wavesCouple emits dst = base + links·x, for a matrix that joins neighbouring l.
func (t target) wavesCouple() {
	f := t.function("wavesCouple", single, "dst, base, x, links *float64, half, columns, planes int")
	half, links := argument("half"), cursor{argument("links"), 4 * t.bytes()}
	starts := []cursor{f.reals("dst"), f.reals("base"), f.reals("x")}
	factors := []*value{f.pin(), f.pin(), f.pin(), f.pin()}
	f.repeat(argument("columns"), append(starts, links), func() {
		f.block(func(b *block) {
			for i, factor := range factors {
				b.assign(factor, b.load(at(links.word, i*t.bytes())))
			}
		})
		dst, base, x := newWord(), newWord(), newWord()
		for i, r := range []word{dst, base, x} {
			isa.move(r, starts[i].word)
		}
		odd := func(r word) Mem { return Mem{Base: r, Index: half, Scale: 1} }
		f.repeat(argument("planes"), nil, func() {
			f.block(func(b *block) {
				toEven := b.fma(factors[0], b.load(odd(x)), b.load(at(base, 0)))
				toOdd := b.fma(factors[2], b.load(at(x, 0)), b.load(odd(base)))
				b.store(at(dst, 0), b.fma(factors[1], b.load(odd(x).Offset(-8)), toEven))
				b.store(odd(dst), b.fma(factors[3], b.load(at(x, 8)), toOdd))
			})
			for _, r := range []word{dst, base, x} {
				isa.point(r, Mem{Base: r, Index: half, Scale: 2})
			}
		})
	})
	f.end()
}

func (t target) wavesMix() {
	f := t.function("wavesMix", single, "dst, base, m, x *float64, c float64, span, columns int")
	multiples, c := spans(), f.scalar(parameter("c"))
	dst, base := newPlanes(argument("dst"), 2*(degree+1), multiples), newPlanes(argument("base"), 2*(degree+1), multiples)
	x, m := newPlanes(argument("x"), 2*(degree+1), multiples), argument("m")
	f.repeat(argument("columns"), t.columns(dst, base, x), func() {
		f.block(func(b *block) {
			for _, rows := range t.groups(degree + 1) {
				var sums [degree + 1]pair
				for _, i := range rows {
					sums[i] = b.loadRow(base, i)
				}
				for k := range degree + 1 {
					z := b.loadRow(x, k)
					z = pair{b.mul(z.re, c), b.mul(z.im, c)}
					for _, i := range rows {
						a := b.splat(at(m, 8*(i*(degree+1)+k)))
						sums[i] = pair{b.fma(a, z.re, sums[i].re), b.fma(a, z.im, sums[i].im)}
					}
				}
				for _, i := range rows {
					b.storeRow(dst, i, sums[i])
				}
			}
		})
	})
	f.end()
}

// wavesHorner emits dst = base + i·c·angles[row]·links·x for some rows, which take length bytes. For each
// row and column it asks the cache for as much of ahead as it writes.
func (t target) wavesHorner() {
	f := t.function("wavesHorner", single, "dst, base, x, links, angles, ahead *float64, c float64, half, columns, rows, length int")
	half, thrice, length := argument("half"), newWord(), argument("length")
	isa.multiply(thrice, half, 3)
	// The even and the odd half of the real plane, and then of the imaginary one.
	halves := func(name string) planes { return planes{[]word{argument(name)}, map[int]word{1: half, 3: thrice}} }
	dst, base, x := halves("dst"), halves("base"), halves("x")
	links, c := cursor{argument("links"), 4 * t.bytes()}, f.scalar(parameter("c"))
	ahead, factors := cursor{argument("ahead"), 4 * t.bytes()}, []*value{f.pin(), f.pin(), f.pin(), f.pin()}
	f.repeat(argument("columns"), append(t.columns(dst, base, x), links), func() {
		f.block(func(b *block) {
			for i, factor := range factors {
				b.assign(factor, b.mul(c, b.load(at(links.word, i*t.bytes()))))
			}
		})
		angles, rows := cursor{argument("angles"), 8}, argument("rows")
		f.repeat(rows, []cursor{angles, ahead}, func() {
			f.block(func(b *block) {
				for line := 0; line < ahead.step; line += cacheLine {
					b.prefetch(at(ahead.word, line))
				}
				angle := b.splat(at(angles.word, 0))
				for parity := range 2 {
					coupled := func(from Mem) *value {
						return b.fma(factors[2*parity+1], b.load(from.Offset(16*parity-8)), b.mul(factors[2*parity], b.load(from)))
					}
					re := b.fnma(angle, coupled(x.at(3-parity)), b.load(base.at(parity)))
					im := b.fma(angle, coupled(x.at(1-parity)), b.load(base.at(2+parity)))
					b.store(dst.at(parity), re)
					b.store(dst.at(2+parity), im)
				}
			})
			for _, p := range []planes{dst, base, x} {
				isa.point(p.bases[0], Mem{Base: p.bases[0], Index: half, Scale: 4})
			}
		})
		for _, p := range []planes{dst, base, x} {
			isa.decrease(p.bases[0], length)
		}
	})
	f.end()
}

// wavesForm emits Re x†·m·y from the upper triangle of m.
func (t target) wavesForm() {
	f := t.function("wavesForm", single, "m, x, y *float64, span, columns int) (sum float64")
	multiples, m := spans(), argument("m")
	x, y := newPlanes(argument("x"), 2*(degree+1), multiples), newPlanes(argument("y"), 2*(degree+1), multiples)
	first, second := []*value{f.pin(), f.pin()}, []*value{f.pin(), f.pin()}
	f.zero(append(first, second...)...)
	f.repeat(argument("columns"), t.columns(x, y), func() {
		f.block(func(b *block) {
			var rows [degree + 1]pair
			for k := range rows {
				rows[k] = pair{b.table(y.at(2 * k)), b.table(y.at(2*k + 1))}
			}
			for i, z := range rows {
				entry := func(k int) *value { return b.splat(at(m, 8*(i*(degree+1)+k))) }
				a := b.mul(entry(i), b.constant(0.5))
				sum := pair{b.mul(a, z.re), b.mul(a, z.im)}
				for k := i + 1; k <= degree; k++ {
					a = entry(k)
					sum = pair{b.fma(a, rows[k].re, sum.re), b.fma(a, rows[k].im, sum.im)}
				}
				into, bra := [][]*value{first, second}[i%2], b.loadRow(x, i)
				b.accumulate(into[0], bra.re, sum.re)
				b.accumulate(into[1], bra.im, sum.im)
			}
		})
	})
	f.block(func(b *block) {
		half := b.add(b.add(first[0], first[1]), b.add(second[0], second[1]))
		b.assign(second[0], b.add(half, half))
	})
	f.returnTotal(second[0])
}

// wavesDot emits the real or the imaginary part of Σ weights·conj(x)·y over degree rows.
func (t target) wavesDot(imaginary bool) {
	f := t.function("wavesDot", variant(imaginary), "weights, x, y *float64, span, columns int) (sum float64")
	multiples, weights := spans(), argument("weights")
	x, y := newPlanes(argument("x"), 2*degree, multiples), newPlanes(argument("y"), 2*degree, multiples)
	sums := make([]*value, degree)
	for i := range sums {
		sums[i] = f.pin()
	}
	f.zero(sums...)
	f.repeat(argument("columns"), t.columns(x, y), func() {
		f.block(func(b *block) {
			for i, sum := range sums {
				p, q := b.loadRow(x, i), b.loadRow(y, i)
				if imaginary {
					b.assign(sum, b.fnma(p.im, q.re, b.fma(p.re, q.im, sum)))
				} else {
					b.accumulate(sum, p.re, q.re)
					b.accumulate(sum, p.im, q.im)
				}
			}
		})
	})
	f.block(func(b *block) {
		b.assign(sums[0], b.mul(sums[0], b.splat(at(weights, 0))))
		for i := 1; i < degree; i++ {
			b.accumulate(sums[0], sums[i], b.splat(at(weights, 8*i)))
		}
	})
	f.returnTotal(sums[0])
}

// wavesAddRows emits dst += c·weights·x over degree rows.
func (t target) wavesAddRows() {
	f := t.function("wavesAddRows", single, "dst, weights, x *float64, c float64, span, columns int")
	multiples, weights := spans(), argument("weights")
	dst, x := newPlanes(argument("dst"), 2*degree, multiples), newPlanes(argument("x"), 2*degree, multiples)
	factors := make([]*value, degree)
	for i := range factors {
		factors[i] = f.pin()
	}
	f.block(func(b *block) {
		for i, factor := range factors {
			b.assign(factor, b.mul(b.splat(parameter("c")), b.splat(at(weights, 8*i))))
		}
	})
	f.repeat(argument("columns"), t.columns(dst, x), func() {
		f.block(func(b *block) {
			for i, factor := range factors {
				z, sum := b.loadRow(x, i), b.loadRow(dst, i)
				b.storeRow(dst, i, pair{b.fma(factor, z.re, sum.re), b.fma(factor, z.im, sum.im)})
			}
		})
	})
	f.end()
}

// waves emits all the kernels of kernel.Waves.
func (t target) waves() {
	for _, second := range []bool{false, true} {
		t.wavesCondense(second)
		t.wavesSubstitute(second)
		t.wavesExpand(second)
		t.wavesDot(second)
	}
	for height := 1; height <= 3; height++ {
		t.wavesTransform(height)
	}
	t.wavesRotate()
	t.wavesCouple()
	t.wavesHorner()
	t.wavesMix()
	t.wavesForm()
	t.wavesAddRows()
}
