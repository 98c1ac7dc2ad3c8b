package kernel

import (
	"math"
	"slices"
)

// A Fourier transforms the vectors of its Space. Goroutines may share it.
//
// Element j sits in row j/used and lane j%used. Passes of decimation in frequency
// transform each lane along the rows, with no shuffling. Then each square of width rows
// is transposed, and transformed along what were its lanes. The wave numbers are left
// scrambled, since a filter undoes all this in reverse.
type Fourier struct {
	*Space
	program  []call
	leaf     int     // the radix of the pass that the squares do, or 1
	twiddles Vector  // between the two transforms, used − 1 rows a square
	places   []int32 // of each wave number among the Floats
}

// A pass does butterflies between rows that are span apart.
type pass struct {
	radix, span int
	twiddles    []complex128 // radix − 1 for each butterfly of a block
}

// A call is a kernel's work on some rows: the squares if it has no pass.
type call struct {
	*pass
	inverse  bool
	from, to int // in a Vector
	row      int // the first
	count    int // of blocks or squares
}

// NewFourier returns the transform of length n, or nil unless n is a product of 2, 3
// and 5 that divides evenly among the lanes, as all do that contain a 2 or a 3.
func NewFourier(n int) *Fourier {
	for _, c := range setsFor(func(width int) bool { return n >= width*width }) {
		if f := c.fourier(n); f != nil {
			return f
		}
	}
	return nil
}

func (c *code) fourier(n int) *Fourier {
	i := slices.IndexFunc(c.lanes, func(lanes int) bool { return n%lanes == 0 })
	if i < 0 {
		return nil
	}
	used := c.lanes[i]
	rows := n / used
	f := &Fourier{Space: &Space{code: c, n: n, used: used, rows: ceil(rows, c.width) * c.width}, leaf: 1}
	if leaf := max(c.width, plainLeaf); used == c.width && rows%leaf == 0 {
		f.leaf = leaf
	}
	radices, ok := c.radices(rows / f.leaf)
	if !ok {
		return nil
	}
	if i := slices.Index(radices, 6); i > 0 && radices[0] == 2 && c.split[longRadix] != nil {
		radices[i], radices = longRadix, radices[1:]
	}
	var passes []pass
	waves, span := []int{0}, rows // the lowest wave number of each block
	for i, radix := range append(radices, f.leaf) {
		var next []int
		for _, k := range waves {
			for q := range radix {
				next = append(next, k+q*len(waves))
			}
		}
		waves, span = next, span/radix
		if i < len(radices) {
			passes = append(passes, newPass(radix, span))
		}
	}
	f.plan(passes, 0, rows)

	f.twiddles, f.places = aligned[complex128](f.rows*(used-1)), make([]int32, n)
	twiddles, row := Floats(f.twiddles), 2*c.width
	for r, k := range waves {
		square, lane := r/c.width, r%c.width
		for q := range used {
			f.places[k+q*rows] = int32((square*c.width+q)*row + lane)
			if q > 0 {
				at, w := (square*(used-1)+q-1)*row+lane, root(q*k, n)
				twiddles[at], twiddles[at+c.width] = real(w), imag(w)
			}
		}
	}
	return f
}

// longRadix is a pass that does the work of two, in a set that has the registers for it.
const longRadix = 12

// radices returns the passes for a number of rows: few, since each goes through memory.
func (c *code) radices(rows int) (radices []int, ok bool) {
	choices := []int{8, 6, 5, 4, 3, 2}
	if c == plain {
		choices = choices[2:]
	}
	for _, radix := range choices {
		for rows%radix == 0 && (radix != 8 || rows != 16) {
			radices, rows = append(radices, radix), rows/radix
		}
	}
	slices.Reverse(radices)
	return radices, rows == 1
}

// root is exp(−2πi k/n), for k < n.
func root(k, n int) complex128 {
	// Whole quarter turns are taken out, so that the angle's round-off is small.
	quarters := int(math.Round(4 * float64(k) / float64(n)))
	sin, cos := math.Sincos(math.Pi * float64(quarters*n-4*k) / float64(2*n))
	return complex(cos, sin) * [...]complex128{1, -1i, -1, 1i}[quarters%4]
}

func newPass(radix, span int) pass {
	p := pass{radix, span, make([]complex128, 0, span*(radix-1))}
	for i := range span {
		for q := 1; q < radix; q++ {
			p.twiddles = append(p.twiddles, root(i*q, radix*span))
		}
	}
	return p
}

// Part returns the space of the first n elements, which share their layout.
func (f *Fourier) Part(n int) *Space {
	return &Space{code: f.code, n: n, used: f.used, rows: ceil(ceil(n, f.used), f.width) * f.width}
}

// Transform sets dst to X_k = Σ_j x_j exp(−2πi jk/n), and overwrites x.
func (f *Fourier) Transform(dst []complex128, x Vector) {
	f.run(x[:f.Len()], nil, nil)
	parts, width := Floats(x), f.width
	for k, at := range f.places {
		dst[k] = complex(parts[at], parts[int(at)+width])
	}
}

// InPlace is Transform without the copies. Places says where it finds x_j and leaves X_k.
func (f *Fourier) InPlace(x Vector) { f.run(x[:f.Len()], nil, nil) }

// Places returns the indices of the real parts of x_j and X_k among the Floats of a vector,
// and how far beyond those the imaginary parts are.
func (f *Fourier) Places() (in, out []int32, imaginary int) {
	in = make([]int32, 0, f.n+f.used)
	for row := 0; len(in) < f.n; row++ {
		for lane := range f.used {
			in = append(in, int32(2*row*f.width+lane))
		}
	}
	return in, f.places, f.width
}

// Table lays out a function of the wave number for Filter.
func (f *Fourier) Table(values []complex128) Vector {
	table := f.New(1)
	parts := Floats(table)
	for k, at := range f.places {
		parts[at], parts[int(at)+f.width] = real(values[k])/float64(f.n), imag(values[k])/float64(f.n)
	}
	return table
}

// Filter transforms x, multiplies it by the table's function and transforms it back.
// Meanwhile it loads the vector prefetch, if not nil, into the cache, so that the
// arithmetic hides the wait for a tape.
func (f *Fourier) Filter(x, table, prefetch Vector) {
	if prefetch == nil {
		prefetch = x
	}
	f.run(x[:f.Len()], table[:f.Len()], prefetch[:f.Len()])
}

// cachedElements is how many elements stay in the first cache beside their tables.
const cachedElements = 1024

// plan adds the calls that filter some rows. It finishes one block before it begins the
// next, until the blocks fit the cache.
func (f *Fourier) plan(passes []pass, from, rows int) {
	c := call{row: from, from: from * f.width, to: (from + rows) * f.width, count: ceil(rows, f.width)}
	if len(passes) > 0 {
		c.pass = &passes[0]
		c.count = rows / (c.radix * c.span)
		f.program = append(f.program, c)
		piece := rows
		if rows*f.width > cachedElements && c.span%f.width == 0 {
			piece = c.span
		}
		for done := 0; done < rows; done += piece {
			f.plan(passes[1:], from+done, piece)
		}
		c.inverse = true
	}
	f.program = append(f.program, c)
}

// run filters x, or without a table only transforms it.
func (f *Fourier) run(x, table, prefetch Vector) {
	for i := range f.program {
		switch c := &f.program[i]; {
		case c.pass == nil:
			f.squares(c, x, table, prefetch)
		case c.inverse && table == nil:
		case f.code == plain:
			c.plain(x[c.from:c.to], c.inverse)
		case c.inverse:
			f.join[c.radix](&x[c.from], &c.twiddles[0], c.span, c.count)
		default:
			f.split[c.radix](&x[c.from], &c.twiddles[0], c.span, c.count)
		}
	}
}

func (f *Fourier) squares(c *call, x, table, prefetch Vector) {
	if f.code == plain {
		if table != nil {
			table = table[c.from:c.to]
		}
		plainSquares(x[c.from:c.to], table, f.leaf)
		return
	}
	variant, twiddles := f.used, &f.twiddles[c.row*(f.used-1)]
	if f.leaf > 1 {
		variant = 0
	}
	if table == nil {
		f.finish[variant](&x[c.from], twiddles, nil, nil, c.count)
	} else {
		f.filter[variant](&x[c.from], twiddles, &table[c.from], &prefetch[c.from], c.count)
	}
}
