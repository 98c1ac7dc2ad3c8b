package control

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics/internal/setting"
)

// limits reads the limit, low and high of the field that is to be added next.
func (r *Reader) limits(block *ir.Block, f *Field) {
	s := r.set
	var own []*limit
	size := 0.0
	for _, side := range []struct {
		name string
		sign float64
	}{{"limit", 0}, {"low", -1}, {"high", 1}} {
		if l := r.limit(block, side.name, side.sign); l != nil {
			l.pos, l.title, l.fields = f.Pos, f.Title(), []int{len(s.Fields)}
			if own, size = append(own, l), max(size, l.size); l.scalable() {
				f.Limit = l.size
			}
		}
	}
	for i, l := range own {
		if l.sign != 0 {
			l.size = size
		}
		for _, other := range own[:i] {
			r.checkRoom(setting.Place(block, l.name), l, other)
		}
	}
	if own != nil && (own[0].sign == 0 || len(own) > 1) { // both sides are bounded
		f.ceiling = own[0].size
	}
	s.limits = append(s.limits, own...)
}

// jointLimit reads a limit block, once the fields are known.
func (r *Reader) jointLimit(block *ir.Block) {
	s, l := r.set, r.limit(block, "modulus", 0)
	if l == nil {
		return
	}
	var names []string
	for i, f := range s.Fields {
		if def := block.Setting("fields"); def == nil ||
			slices.ContainsFunc(ir.Parts(def.Body), func(label ir.Expr) bool { return label.(*ir.Word).Value == f.Label }) {
			l.fields, names = append(l.fields, i), append(names, f.Name())
			s.Fields[i].ceiling = min(cmp.Or(f.ceiling, l.size), l.size)
		}
	}
	if l.pos, l.name, l.title = block.Pos, "limit", "the modulus of ("+strings.Join(names, ", ")+")"; len(names) == 1 {
		l.title = s.Fields[l.fields[0]].Title()
	}
	s.limits = append(s.limits, l)
}

// limit reads a setting that is a number or a function of time. It is nil if that is absent or wrong.
func (r *Reader) limit(block *ir.Block, name string, sign float64) *limit {
	def := block.Setting(name)
	if def == nil {
		return nil
	}
	curve, _ := r.OfTime(def, name)
	if curve == nil {
		return nil
	}
	l := &limit{name: name, sign: sign, curve: curve, outline: r.Outline(def.Pos, name, curve.Outline(0, r.T))}
	values := curve.Sample(l.outline.X)
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
		_, err := curve.At(l.outline.X[i])
		r.OK(err)
		return nil
	}
	l.jumps = l.outline.Jumps
	least, most := slices.Min(values), slices.Max(values)
	l.size, l.level, l.constant = max(-least, most), l.bounds(0)[0], least == most
	switch {
	case l.constant && l.level > largestValue: // no field gets there
	case l.size > largestValue:
		r.Fail(def.Pos, "check its units; a limit may be left out", "%s reaches %.3g, and the most is %g", name, l.size, largestValue)
	case sign == 0 && l.constant && most <= 0:
		r.Fail(def.Pos, "", "%s must be positive, but is %g", name, most)
	case sign == 0 && least < -1e-9*l.size:
		r.Fail(def.Pos, "take abs(…) of it; a field's low and high bound one side each", "%s bounds a modulus, so it cannot be negative, but is %.4g at t = %.6g",
			name, least, l.outline.X[slices.Index(values, least)])
	default:
		return l
	}
	return nil
}

// checkRoom refuses two limits of one field that leave it no value at some time.
func (r *Reader) checkRoom(pos ir.Pos, a, b *limit) {
	times := slices.Concat(a.outline.X, b.outline.X)
	boundsB := b.bounds(times...)
	for j, bound := range a.bounds(times...) {
		if t := times[j]; bound+boundsB[j] < -1e-9*a.size {
			r.Fail(pos, "move one of them", "%s and %s leave %s no value at t = %.6g, where they are %.5g and %.5g",
				b.name, a.name, a.title, t, b.written(t), a.written(t))
			return
		}
	}
}

// sizeLimits gives a size to each limit that has none of its own, as low = 0 has not.
func (s *Set) sizeLimits() {
	for _, l := range s.limits {
		if natural := s.Fields[l.fields[0]].naturalStrength(s.psi0, s.t); l.sign != 0 && l.size <= 1e-3*natural {
			l.size = cmp.Or(natural, 1)
		}
	}
}
