package main

// ring emits dst = phases·filter(x), or backwards dst = filter(conj(phases)·x), for a vector that
// has only as many rows as a butterfly takes. After that butterfly the rows are independent,
// and each is multiplied by a small matrix. dst may be x.
func (t target) ring(radix int, backwards bool) {
	f := t.function(map[bool]string{false: "ring", true: "ringBack"}[backwards], radix, "dst, x, table, phases *complex128")
	if 3*radix+2 > t.registers {
		f.maySpill()
	}
	dst, x, table, phases := argument("dst"), argument("x"), argument("table"), argument("phases")
	across := func(src word, entering bool, butterfly func(b *block, z []pair) []pair) {
		f.block(func(b *block) {
			z := make([]pair, radix)
			for q := range z {
				if z[q] = b.loadPair(at(src, q*t.row())); entering && backwards {
					z[q] = b.timesConj(z[q], b.tablePair(at(phases, q*t.row())))
				}
			}
			before := len(b.code)
			z = butterfly(b, z)
			after := len(b.code)
			for q := range z {
				if !entering && !backwards {
					z[q] = b.times(z[q], b.tablePair(at(phases, q*t.row())))
				}
				b.storePair(at(dst, q*t.row()), z[q])
			}
			b.interleave(before, after)
		})
	}
	across(x, true, (*block).butterfly)
	for q := range radix {
		f.block(func(b *block) {
			var p partial
			for lane := range t.width {
				element := at(dst, q*t.row()+8*lane)
				a, z := b.tablePair(at(table, (q*t.width+lane)*t.row())), pair{b.splat(element), b.splat(element.Offset(t.bytes()))}
				if lane == 0 {
					p = partial{pair{b.mul(a.re, z.re), b.mul(a.re, z.im)}, pair{b.mul(a.im, z.re), b.mul(a.im, z.im)}}
					continue
				}
				p.ofRe = pair{b.fma(a.re, z.re, p.ofRe.re), b.fma(a.re, z.im, p.ofRe.im)}
				p.ofIm = pair{b.fma(a.im, z.re, p.ofIm.re), b.fma(a.im, z.im, p.ofIm.im)}
			}
			b.storePair(at(dst, q*t.row()), b.combine(p))
		})
	}
	across(dst, false, (*block).inverseButterfly)
	f.end()
}
