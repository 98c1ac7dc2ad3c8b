package main

// longRadix takes the place of two passes, in a set that has the registers for it.
const longRadix = 12

// pass emits a pass of decimation in frequency ("split"), or its inverse ("join").
// There are radix−1 twiddle factors for each of the span butterflies of a block.
func (t target) pass(radix int, inverse bool) {
	f := t.function(map[bool]string{false: "split", true: "join"}[inverse], radix, "x, twiddles *complex128, span, blocks int")
	if 3*radix+2 > t.registers {
		f.maySpill()
	}
	x, blocks := argument("x"), argument("blocks")
	row := t.strided(x, "span", radix)

	isa.label("block")
	twiddles, count := argument("twiddles"), argument("span")
	f.loop(count, 1, []cursor{{x, t.row()}, {twiddles, 16 * (radix - 1)}}, func(b *block, _ int) {
		twiddle := func(q int) pair { return pair{b.splat(at(twiddles, 16*q-16)), b.splat(at(twiddles, 16*q-8))} }
		z := make([]pair, radix)
		for q := range z {
			z[q] = b.loadPair(row(q))
			if inverse && q > 0 {
				z[q] = b.timesConj(z[q], twiddle(q))
			}
		}
		before := len(b.code)
		if inverse {
			z = b.inverseButterfly(z)
		} else {
			z = b.butterfly(z)
		}
		after := len(b.code)
		for q := range z {
			if !inverse && q > 0 {
				z[q] = b.times(z[q], twiddle(q))
			}
			b.storePair(row(q), z[q])
		}
		b.interleave(before, after)
	})
	isa.point(x, row(radix-1))
	isa.again(blocks, "block")
	f.end()
}

// strided returns the addresses of count rows from x on, which are as many rows apart as a parameter says.
func (t target) strided(x word, parameter string, count int) func(q int) Mem {
	odd := map[int]word{1: newWord()} // q strides; the addressing modes supply the powers of two
	isa.multiply(odd[1], argument(parameter), t.row())
	for q := 3; q < count; q += 2 {
		odd[q] = newWord()
		isa.multiply(odd[q], odd[1], q)
	}
	return func(q int) Mem {
		if q == 0 {
			return at(x, 0)
		}
		return Mem{Base: x, Index: odd[q/(q&-q)], Scale: q & -q}
	}
}

const cacheLine = 64

// square emits the end of a transform, on squares of as many rows as a vector has
// lanes. A square is transposed, so that the butterfly across its lanes is again between
// registers. With lanes = 0 all lanes are in use, and the last pass over the rows is
// done here too. A filter goes on to multiply by a table and to undo all that it did,
// and meanwhile asks the cache for as much of prefetch as it has of x.
func (t target) square(lanes int, filter bool) {
	f := t.function(map[bool]string{false: "finish", true: "filter"}[filter], lanes, "x, twiddles, table, prefetch *complex128, squares int")
	s := square{f, lanes, lanes == 0, filter}
	if s.withPass {
		s.lanes = t.width
	}
	switch {
	case !filter:
		s.sweep(s.enter, s.middle)
	case t.architecture == "arm64":
		s.sweep(s.enter, s.middle, s.leave)
	default:
		// One long chain has too few independent operations. Three short loops let the
		// processor overlap the squares, which gains a tenth to a fifth.
		s.sweep(s.enter)
		s.sweep(s.middle)
		s.sweep(s.leave)
	}
	f.end()
}

// A square is the parts of that kernel.
type square struct {
	*function
	lanes            int
	withPass, filter bool
}

// places are the addresses of what goes with one square.
type places struct{ twiddles, table, prefetch Mem }

// A part maps the rows of a square.
type part func(b *block, z []pair, in places) []pair

// sweep emits a loop that takes every square through some parts.
func (s square) sweep(parts ...part) {
	x := cursor{argument("x"), s.width * s.row()}
	twiddles := cursor{argument("twiddles"), (s.lanes - 1) * s.row()}
	table, prefetch := cursor{argument("table"), x.step}, cursor{argument("prefetch"), x.step}
	s.repeat(argument("squares"), []cursor{x, twiddles, table, prefetch}, func() {
		s.block(func(b *block) {
			z := make([]pair, s.width)
			for q := range z {
				z[q] = b.tablePair(at(x.word, q*s.row()))
			}
			for _, p := range parts {
				z = p(b, z, places{twiddles.item(0), table.item(0), prefetch.item(0)})
			}
			for q := range z {
				b.storePair(at(x.word, q*s.row()), z[q])
			}
		})
	})
}

// fetch asks the cache for a third of a square, so that the requests are spread over the three parts.
func (s square) fetch(b *block, in places, third int) {
	lines := s.width * s.row() / cacheLine
	for line := third * lines / 3; s.filter && line < (third+1)*lines/3; line++ {
		b.prefetch(in.prefetch.Offset(line * cacheLine))
	}
}

func (s square) enter(b *block, z []pair, in places) []pair {
	s.fetch(b, in, 0)
	if s.withPass {
		z = b.butterfly(z)
	}
	return b.transposePairs(z)[:s.lanes]
}

func (s square) middle(b *block, z []pair, in places) []pair {
	read := func(m Mem, q int) pair { return b.tablePair(m.Offset(q * s.row())) }
	z = z[:s.lanes]
	for q := 1; q < s.lanes; q++ {
		z[q] = b.times(z[q], read(in.twiddles, q-1))
	}
	z = b.butterfly(z)
	if !s.filter {
		return z
	}
	s.fetch(b, in, 1)
	for q := range z {
		z[q] = b.times(z[q], read(in.table, q))
	}
	z = b.inverseButterfly(z)
	for q := 1; q < s.lanes; q++ {
		z[q] = b.timesConj(z[q], read(in.twiddles, q-1))
	}
	return z
}

func (s square) leave(b *block, z []pair, in places) []pair {
	s.fetch(b, in, 2)
	for z = z[:s.lanes]; len(z) < s.width; {
		z = append(z, pair{b.constant(0), b.constant(0)})
	}
	if z = b.transposePairs(z); s.withPass {
		z = b.inverseButterfly(z)
	}
	return z
}

func (b *block) transposePairs(z []pair) []pair {
	re, im := make([]*value, len(z)), make([]*value, len(z))
	for q := range z {
		re[q], im[q] = z[q].re, z[q].im
	}
	re, im = b.transpose(re), b.transpose(im)
	out := make([]pair, len(z))
	for q := range out {
		out[q] = pair{re[q], im[q]}
	}
	return out
}

// transpose interleaves neighbouring rows, then deals out their 128-bit parts.
func (b *block) transpose(v []*value) []*value {
	even, odd := opEvenLanes, opOddLanes
	for distance := 1; distance < b.width; distance *= 2 {
		for i := range v {
			if j := i + distance; i&distance == 0 {
				v[i], v[j] = b.op(even, v[i], v[j]), b.op(odd, v[i], v[j])
			}
		}
		even, odd = opEvenParts, opOddParts
	}
	return v
}
