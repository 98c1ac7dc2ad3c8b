package space

// A box that is doubled about its middle grows into the steep wall of a molecule as well,
// which costs many time steps and gains nothing. So refining grows a box where the wave goes.

import "hgc/numerics/internal/operator"

// A Fit finds how far a wave goes past the edges of a box.
type Fit struct {
	// Marks project on strips of the check's larger space.
	Marks []operator.Operator
	// Settings give the box for a wave that has reached some of the marks, or nil for none of them.
	Settings func(reached []bool) map[string]float64
}

func (b box) Fit(check string) *Fit {
	for i, a := range b {
		wide, _ := a.wider()
		if f := a.fit(check, func(mask []complex128) operator.Operator { return b.with(i, wide).ofPosition(i, mask) }); f != nil {
			return f
		}
	}
	return nil
}

// fit puts two marks past each edge: one at the edge, and one an eighth of the box further out.
func (a axis) fit(name string, project func(mask []complex128) operator.Operator) *Fit {
	wide, check := a.wider()
	if name != check.Name || a.absorbs || check.Settings == nil || check.Skipped != "" {
		return nil
	}
	margin, first := (a.Points+7)/8, int((a.From-wide.From)/a.spacing()+0.5)
	f := &Fit{Settings: func(reached []bool) map[string]float64 {
		left, right, open := 0, 0, reached[1] || reached[3]
		if reached[0] {
			left = margin
		}
		if reached[2] {
			right = margin
		}
		if left+right == 0 {
			return nil
		}
		points := smoothCount(float64(a.Points + left + right))
		if open {
			points = smoothCount(1.5 * float64(a.Points))
		}
		switch spare := points - a.Points - left - right; {
		case reached[1] && !reached[3], right == 0:
			left += spare
		case reached[1] == reached[3] && left > 0:
			left += spare / 2
		}
		from := a.From - a.spacing()*float64(left)
		return map[string]float64{a.name("grid", "from"): from, a.name("grid", "to"): from + a.spacing()*float64(points), a.name("grid", "points"): float64(points)}
	}}
	strip := (margin + 1) / 2
	for _, start := range []int{first - strip, first - margin - strip, first + a.Points, first + a.Points + margin} {
		mask := make([]complex128, wide.Points)
		for j := max(0, start); j < min(wide.Points, start+strip); j++ {
			mask[j] = 1
		}
		f.Marks = append(f.Marks, project(mask))
	}
	return f
}
