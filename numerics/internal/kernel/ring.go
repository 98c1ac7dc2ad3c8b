package kernel

import "slices"

// A Ring filters vectors of so few rows that a Fourier's squares would be half empty.
// One butterfly across the rows leaves them independent of each other, and all the rest of
// the filter is a small matrix for each. Its twin is a Fourier. Goroutines may share it.
type Ring struct {
	*Space
	ones Vector
}

// ringRadices are the rows that a ring can have.
var ringRadices = []int{3, 4, 5, 6, 8}

// NewRing returns the ring of length n, or nil if a Fourier is the better or the only way.
func NewRing(n int) *Ring {
	const shortest, longest = 17, 63
	if sets, _ := chosen(); n >= shortest && n <= longest {
		for _, c := range sets {
			if r := c.newRing(n); r != nil {
				return r
			}
		}
	}
	return nil
}

func (c *code) newRing(n int) *Ring {
	if c == plain || n%c.width != 0 || !slices.Contains(ringRadices, n/c.width) {
		return nil
	}
	s := &Space{code: c, n: n, used: c.width, rows: n / c.width}
	r := &Ring{s, s.New(1)}
	s.Pack(r.ones, slices.Repeat([]complex128{1}, n))
	return r
}

// Table lays out a function of the wave number for Filter. After the butterfly, row q holds
// the wave numbers that leave q when divided by the number of rows.
func (r *Ring) Table(values []complex128) Vector {
	table, w := r.New(r.width), r.width
	parts := Floats(table)
	for q := range r.rows {
		for distance := 1 - w; distance < w; distance++ {
			var sum complex128
			for k := q; k < r.n; k += r.rows {
				sum += values[k] * root(k*(r.n-distance)%r.n, r.n)
			}
			for lane := max(0, distance); lane < min(w, w+distance); lane++ {
				at := (q*w+lane-distance)*2*w + lane
				parts[at], parts[at+w] = real(sum)/float64(r.n), imag(sum)/float64(r.n)
			}
		}
	}
	return table
}

// Filter transforms x, multiplies it by the table's function and transforms it back.
func (r *Ring) Filter(x, table Vector) { r.Advance(x, x, table, r.ones) }

// Advance sets dst to x, filtered and then multiplied by the phases. dst may be x.
func (r *Ring) Advance(dst, x, table, phases Vector) {
	r.ring[r.rows](first(dst, r.n), first(x, r.n), first(table, r.n*r.width), first(phases, r.n))
}

// Retreat is the adjoint of Advance, given the table of the conjugate function.
func (r *Ring) Retreat(dst, x, table, phases Vector) {
	r.ringBack[r.rows](first(dst, r.n), first(x, r.n), first(table, r.n*r.width), first(phases, r.n))
}

// tryRing needs no transform: its table is any matrices, and its twin the definition.
func tryRing(c *code, radix, width int) []complex128 {
	t := newTrial(&Space{code: c, n: radix * width, used: c.width, rows: radix * width / c.width})
	x, y, table := t.vectors(1, 1), t.New(1), t.vectors(width, 1)
	phases := t.At(table, 1)
	if c != plain {
		r := Ring{Space: t.Space}
		r.Advance(y, x, table, phases)
		r.Retreat(x, y, table, phases)
		t.keep(x)
		return t.results
	}
	definedRing(y, x, table, radix)
	for j, phase := range phases {
		y[j] = timesConj(y[j]*phase, phase)
	}
	definedRing(x, y, table, radix)
	return x
}

// definedRing sets dst to x filtered, and overwrites x.
func definedRing(dst, x, table Vector, radix int) {
	var roots, z [8]complex128
	for k := range radix {
		roots[k] = root(k, radix)
	}
	row := len(x) / radix
	across := func(x Vector, sign int) {
		for lane := range row {
			for q := range radix {
				z[q] = x[q*row+lane]
			}
			definedTransform(z[:radix], &roots)
			for q := range radix {
				x[q*row+lane] = z[(radix+sign*q)%radix]
			}
		}
	}
	across(x, 1)
	for q := range radix {
		plainProduct(dst[q*row:][:row], table[q*row*row:], x[q*row:][:row])
	}
	across(dst, -1)
}
