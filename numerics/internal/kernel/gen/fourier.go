package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pass emits a pass of decimation in frequency ("split"), or its inverse ("join").
// There are radix−1 twiddle factors for each of the span butterflies of a block.
func (t target) pass(radix int, inverse bool) {
	f := t.function(map[bool]string{false: "split", true: "join"}[inverse], radix, "x, twiddles *complex128, span, blocks int")
	if 3*radix+2 > t.registers {
		f.maySpill()
	}
	x, blocks := argument("x"), argument("blocks")
	// odd[q] is q rows' stride; the addressing modes supply the powers of two.
	odd := map[int]reg.Register{1: GP64()}
	IMUL3Q(U32(t.row()), argument("span"), odd[1])
	for q := 3; q < radix; q += 2 {
		odd[q] = GP64()
		IMUL3Q(U32(q), odd[1], odd[q])
	}
	row := func(q int) Mem {
		if q == 0 {
			return at(x, 0)
		}
		return Mem{Base: x, Index: odd[q/(q&-q)], Scale: uint8(q & -q)}
	}

	Label("block")
	twiddles, count := argument("twiddles"), argument("span")
	f.loop(count, 1, []cursor{{x, t.row()}, {twiddles, 16 * (radix - 1)}}, func(b *block, _ int) {
		twiddle := func(q int) pair { return pair{b.splat(at(twiddles, 16*q-16)), b.splat(at(twiddles, 16*q-8))} }
		z := make([]pair, radix)
		for q := range z {
			z[q] = b.tablePair(row(q))
			if inverse && q > 0 {
				z[q] = b.timesConj(z[q], twiddle(q))
			}
		}
		if inverse {
			z = b.inverseButterfly(z)
		} else {
			z = b.butterfly(z)
		}
		for q := range z {
			if !inverse && q > 0 {
				z[q] = b.times(z[q], twiddle(q))
			}
			b.storePair(row(q), z[q])
		}
	})
	LEAQ(row(radix-1), x)
	DECQ(blocks)
	JG(LabelRef("block"))
	f.end()
}

const cacheLine = 64

// square emits the end of a transform, on squares of as many rows as a vector has
// lanes. A square is transposed, so that the butterfly across its lanes is again between
// registers. With lanes = 0 all lanes are in use, and the last pass over the rows is
// done here too. A filter goes on to multiply by a table and to undo all that it did,
// and meanwhile asks the cache for as much of soon as it has of x.
func (t target) square(lanes int, filter bool) {
	f := t.function(map[bool]string{false: "finish", true: "filter"}[filter], lanes, "x, twiddles, table, soon *complex128, squares int")
	withPass := lanes == 0
	if withPass {
		lanes = t.width
	}
	x := cursor{argument("x"), t.width * t.row()}
	twiddles := cursor{argument("twiddles"), (lanes - 1) * t.row()}
	table := cursor{argument("table"), x.step}
	soon := cursor{argument("soon"), x.step}
	f.loop(argument("squares"), 1, []cursor{x, twiddles, table, soon}, func(b *block, _ int) {
		row := func(c cursor, q int) Mem { return at(c.Register, q*t.row()) }
		z := make([]pair, t.width)
		for q := range z {
			z[q] = b.tablePair(row(x, q))
		}
		if withPass {
			z = b.butterfly(z)
		}
		z = b.transposePairs(z)[:lanes]
		for q := 1; q < lanes; q++ {
			z[q] = b.times(z[q], b.tablePair(row(twiddles, q-1)))
		}
		z = b.butterfly(z)
		if filter {
			for line := 0; line < soon.step; line += cacheLine {
				b.effect(func(...Op) { PREFETCHT1(at(soon.Register, line)) })
			}
			for q := range z {
				z[q] = b.times(z[q], b.tablePair(row(table, q)))
			}
			z = b.inverseButterfly(z)
			for q := 1; q < lanes; q++ {
				z[q] = b.timesConj(z[q], b.tablePair(row(twiddles, q-1)))
			}
			for len(z) < t.width {
				z = append(z, pair{b.constant(0), b.constant(0)})
			}
			z = b.transposePairs(z)
			if withPass {
				z = b.inverseButterfly(z)
			}
		}
		for q := range z {
			b.storePair(row(x, q), z[q])
		}
	})
	f.end()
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
	round := func(distance int, low, high emitter) {
		for i := range v {
			if j := i + distance; i&distance == 0 {
				v[i], v[j] = b.op(low, v[i], v[j]), b.op(high, v[i], v[j])
			}
		}
	}
	parts := func(selector uint8) emitter {
		return func(o ...Op) {
			if b.width == 4 {
				VPERM2F128(U8(selector), o[0], o[1], o[2])
			} else {
				VSHUFF64X2(U8(selector), o[0], o[1], o[2])
			}
		}
	}
	round(1, VUNPCKLPD, VUNPCKHPD)
	if b.width == 4 {
		round(2, parts(0x20), parts(0x31))
	} else {
		round(2, parts(0x88), parts(0xdd))
		round(4, parts(0x88), parts(0xdd))
	}
	return v
}
