package kernel

import "math"

// Degree is the number of rows that a finite element adds. An element has one more,
// since its first row is the last of the element before. Those two are its bridges.
const Degree = 8

// wavesCode is the kernels of Waves. Those with two variants have the adjoint, or the
// imaginary part, second.
type wavesCode struct {
	wavesCondense   [2]func(sums *float64, table *complex128, x *float64, span, columns int)
	wavesSubstitute [2]func(solved *float64, table *complex128, sums *float64, span, columns int)
	wavesExpand     [2]func(dst *float64, table *complex128, x, solved *float64, span, columns int)
	wavesTransform  [4]func(dst, m, x, ahead *float64, span, terms, stride int) // by the height of a tile
	wavesRotate     func(x, nodes, angles *float64, half, columns int)
	wavesCouple     func(dst, base, x, links *float64, half, columns, planes int)
	wavesHorner     func(dst, base, x, links, angles, ahead *float64, c float64, half, columns, rows, length int)
	wavesMix        func(dst, base, m, x *float64, c float64, span, columns int)
	wavesForm       func(m, x, y *float64, span, columns int) float64
	wavesDot        [2]func(weights, x, y *float64, span, columns int) float64
	wavesAddRows    func(dst, weights, x *float64, c float64, span, columns int)
}

// Waves is a layout for the partial waves of an atom. A row holds all waves at one radius:
// a plane of real parts, and then one of imaginary parts. A plane has the waves 0, 2, 4, …
// in its first half and 1, 3, 5, … in its second, each padded with zeros to whole
// registers. Its methods work on the rows of one element. Goroutines may share it.
type Waves struct {
	*code
	count, half int
	// The methods work on the first used places of each half. A kernel takes those in one run
	// of columns from each of the starts.
	used, columns int
	starts        []int
}

// NewWaves returns the layout for count ≥ 1 partial waves.
func NewWaves(count int) *Waves {
	return setsFor(func(width int) bool { return count > width })[0].waves(count)
}

func (c *code) waves(count int) *Waves {
	half := ceil(ceil(count, 2), c.width) * c.width
	return &Waves{code: c, count: count, half: half, used: half, columns: 2 * half / c.width, starts: []int{0}}
}

// Row is the length of a row.
func (w *Waves) Row() int { return 4 * w.half }

// Rows returns that many rows of zeros.
func (w *Waves) Rows(count int) []float64 { return aligned[float64](count * w.Row()) }

func (w *Waves) plane() int { return 2 * w.half }
func (w *Waves) span() int  { return 8 * w.plane() }

// lane returns the place of a wave in a plane.
func (w *Waves) lane(wave int) int { return wave%2*w.half + wave/2 }

func (w *Waves) at(x []float64, row, lane int) complex128 {
	return complex(x[row*w.Row()+lane], x[row*w.Row()+w.plane()+lane])
}

func (w *Waves) set(x []float64, row, lane int, z complex128) {
	x[row*w.Row()+lane], x[row*w.Row()+w.plane()+lane] = real(z), imag(z)
}

// At returns a wave's amplitude in a row.
func (w *Waves) At(x []float64, row, wave int) complex128 { return w.at(x, row, w.lane(wave)) }

// Set sets a wave's amplitude in a row.
func (w *Waves) Set(x []float64, row, wave int, z complex128) { w.set(x, row, w.lane(wave), z) }

// Column copies a wave's amplitudes in the first len(re) rows to re and im.
func (w *Waves) Column(re, im, x []float64, wave int) {
	x, step, plane := x[w.lane(wave):], w.Row(), w.plane()
	for row := range re {
		re[row], im[row] = x[row*step], x[row*step+plane]
	}
}

// SetColumn is the inverse of Column.
func (w *Waves) SetColumn(x []float64, wave int, re, im []float64) {
	x, step, plane := x[w.lane(wave):], w.Row(), w.plane()
	for row, v := range re {
		x[row*step], x[row*step+plane] = v, im[row]
	}
}

// Planes returns the four parts of a row.
func (w *Waves) Planes(x []float64, row int) (evenRe, oddRe, evenIm, oddIm []float64) {
	x, n := x[row*w.Row():], w.half
	return x[:n], x[n : 2*n], x[2*n : 3*n], x[3*n : 4*n]
}

// rowsOf passes so many rows to a kernel, from a place in the first plane.
func (w *Waves) rowsOf(x []float64, rows, start int) *float64 {
	return &x[: rows*w.Row() : len(x)][start]
}

func variant(second bool) int {
	if second {
		return 1
	}
	return 0
}

// A WaveMatrix is a real matrix that keeps the even waves and the odd ones apart.
type WaveMatrix struct {
	*Waves
	values [2][]float64 // by parity: tile by tile, a tile being a few registers of every column
	tiles  int          // in each parity
}

// Matrix returns the matrix that takes place k of one half of a plane to place i of the same half.
func (w *Waves) Matrix(element func(parity, i, k int) float64) *WaveMatrix {
	m := &WaveMatrix{Waves: w}
	for top := 0; top < w.half; top += w.tile(top) {
		m.tiles++
	}
	for parity := range m.values {
		values := aligned[float64](w.half * w.terms())[:0]
		for top := 0; top < w.half; top += w.tile(top) {
			for k := range w.terms() {
				for i := top; i < top+w.tile(top); i++ {
					if values = append(values, 0); i < w.terms() {
						values[len(values)-1] = element(parity, i, k)
					}
				}
			}
		}
		m.values[parity] = values
	}
	return m
}

// terms is the length of half a plane without its padding.
func (w *Waves) terms() int { return ceil(w.count, 2) }

// tile returns how many numbers the tile that begins at top is tall.
func (w *Waves) tile(top int) int {
	switch left := w.half - top; {
	case w.code == plain || left <= 3*w.width:
		return left
	case left == 4*w.width:
		return 2 * w.width
	}
	return 3 * w.width
}

// Apply sets Degree rows of dst to m times those of x. The two must not overlap.
func (m *WaveMatrix) Apply(dst, x []float64) { m.ApplyFetching(dst, x, nil) }

// ApplyFetching is Apply that meanwhile brings ahead, which is needed next, into the cache.
func (m *WaveMatrix) ApplyFetching(dst, x, ahead []float64) {
	dst, x = dst[:Degree*m.Row()], x[:Degree*m.Row()]
	terms := m.terms()
	share := len(ahead) / (2 * m.tiles) // of one call
	if share == 0 {
		ahead = x
	}
	for parity, values := range m.values {
		from := parity * m.half
		if m.code == plain {
			for ; from < len(x); from += 2 * m.plane() {
				plainTransform(dst[from:][:terms], dst[from+m.plane():][:terms], values, x[from:][:terms], x[from+m.plane():][:terms])
			}
			continue
		}
		for top := 0; top < m.half; top += m.tile(top) {
			stride := 8 * share * m.width / (2 * Degree * terms)
			m.wavesTransform[m.tile(top)/m.width](&dst[from+top], &values[top*terms], &x[from], &ahead[0], m.span(), terms, stride)
			ahead = ahead[share:]
		}
	}
}

func plainTransform(re, im, m, xRe, xIm []float64) {
	for i := range re {
		var a, b float64
		for k, v := range xRe {
			element := m[k*len(re)+i]
			a, b = a+element*v, b+element*xIm[k]
		}
		re[i], im[i] = a, b
	}
}

// Nodes lays out a number for each place in half a plane, for Rotate.
func (w *Waves) Nodes(values []float64) Real {
	nodes := aligned[float64](w.half)
	for j, v := range values {
		nodes[j] = v / math.Pi
	}
	return nodes
}

// Rotate applies exp(i·angles[row]·nodes[j]·σx) to the places j of the two halves, in Degree rows.
func (w *Waves) Rotate(x []float64, nodes Real, angles *[Degree]float64) {
	if w.code != plain {
		w.wavesRotate(w.rowsOf(x, Degree, 0), first(nodes, w.half), &angles[0], 8*w.half, w.half/w.width)
		return
	}
	for row, angle := range angles {
		evenRe, oddRe, evenIm, oddIm := w.Planes(x, row)
		for j, node := range nodes {
			z := rect(1, angle*node)
			a, b := complex(evenRe[j], oddIm[j])*z, complex(oddRe[j], evenIm[j])*z
			evenRe[j], oddIm[j], oddRe[j], evenIm[j] = real(a), imag(a), real(b), imag(b)
		}
	}
}

// Links lays out the matrix whose only elements join neighbouring waves, for Couple.
func (w *Waves) Links(element func(to, from int) float64) Real {
	links := aligned[float64](4 * w.used)
	for j := range w.used {
		for i, waves := range [4][2]int{{2 * j, 2*j + 1}, {2 * j, 2*j - 1}, {2*j + 1, 2 * j}, {2*j + 1, 2*j + 2}} {
			if to, from := waves[0], waves[1]; from >= 0 && max(to, from) < w.count {
				links[(j/w.width*4+i)*w.width+j%w.width] = element(to, from)
			}
		}
	}
	return links
}

// Couple sets that many rows of dst to base + links·x. dst may be base, but not x.
func (w *Waves) Couple(dst, base, x []float64, links Real, rows int) {
	if w.code != plain {
		w.wavesCouple(w.rowsOf(dst, rows, 0), w.rowsOf(base, rows, 0), w.rowsOf(x, rows, 0), first(links, 4*w.used), 8*w.half, w.used/w.width, 2*rows)
		return
	}
	for from := 0; from < rows*w.Row(); from += w.plane() {
		for j := range w.half {
			even, odd, link := from+j, from+w.half+j, links[4*j:][:4]
			dst[even] = base[even] + link[0]*x[odd] + link[1]*x[odd-1]
			dst[odd] = base[odd] + link[2]*x[even] + link[3]*x[even+1]
		}
	}
}

// Horner sets a row of dst for each angle, to base + i·c·angles[row]·links·x. dst may be base, but not x.
// Meanwhile it brings as much as it writes into the cache, from the start of ahead.
func (w *Waves) Horner(dst, base, x, ahead []float64, c float64, angles []float64, links Real) {
	if rows := len(angles); w.code != plain {
		w.wavesHorner(w.rowsOf(dst, rows, 0), w.rowsOf(base, rows, 0), w.rowsOf(x, rows, 0), first(links, 4*w.used), &angles[0], &ahead[0],
			c, 8*w.half, w.used/w.width, rows, 8*rows*w.Row())
		return
	}
	for row, angle := range angles {
		c, re, im := c*angle, row*w.Row(), row*w.Row()+w.plane()
		for even := range w.half {
			odd, link := even+w.half, links[4*even:][:4]
			dst[re+even] = base[re+even] - c*(link[0]*x[im+odd]+link[1]*x[im+odd-1])
			dst[re+odd] = base[re+odd] - c*(link[2]*x[im+even]+link[3]*x[im+even+1])
			dst[im+even] = base[im+even] + c*(link[0]*x[re+odd]+link[1]*x[re+odd-1])
			dst[im+odd] = base[im+odd] + c*(link[2]*x[re+even]+link[3]*x[re+even+1])
		}
	}
}

// A RadialBlock is a real matrix between the rows of an element.
type RadialBlock [Degree + 1][Degree + 1]float64

// Mix sets an element's rows of dst to base + c·m·x. dst may be base, but not x.
func (w *Waves) Mix(dst, base []float64, c float64, m *RadialBlock, x []float64) {
	const rows = Degree + 1
	if w.code != plain {
		for _, at := range w.starts {
			w.wavesMix(w.rowsOf(dst, rows, at), w.rowsOf(base, rows, at), &m[0][0], w.rowsOf(x, rows, at), c, w.span(), w.columns)
		}
		return
	}
	n := w.Row()
	copy(dst[:rows*n], base)
	for i := range m {
		for k, a := range m[i] {
			addScaled(dst[i*n:][:n], c*a, x[k*n:][:n])
		}
	}
}

func addScaled(dst []float64, c float64, x []float64) {
	for j, v := range x[:len(dst)] {
		dst[j] += c * v
	}
}

func dot(x, y []float64) (sum float64) {
	for j, v := range y[:len(x)] {
		sum += x[j] * v
	}
	return sum
}

// Form returns Re x†·m·y over an element's rows. It reads only the upper triangle, so m
// must be symmetric, and y must be x times a symmetric matrix of the waves.
func (w *Waves) Form(m *RadialBlock, x, y []float64) (sum float64) {
	if w.code != plain {
		for _, at := range w.starts {
			sum += w.wavesForm(&m[0][0], w.rowsOf(x, Degree+1, at), w.rowsOf(y, Degree+1, at), w.span(), w.columns)
		}
		return sum
	}
	n := w.Row()
	for i := range m {
		sum += m[i][i] * dot(x[i*n:][:n], y[i*n:])
		for k := i + 1; k <= Degree; k++ {
			sum += 2 * m[i][k] * dot(x[i*n:][:n], y[k*n:])
		}
	}
	return sum
}

// Dot returns Re Σ weights[row]·conj(x)·y over Degree rows.
func (w *Waves) Dot(weights *[Degree]float64, x, y []float64) (sum float64) {
	if w.code != plain {
		for _, at := range w.starts {
			sum += w.wavesDot[0](&weights[0], w.rowsOf(x, Degree, at), w.rowsOf(y, Degree, at), w.span(), w.columns)
		}
		return sum
	}
	for row, weight := range weights {
		sum += weight * dot(x[row*w.Row():][:w.Row()], y[row*w.Row():])
	}
	return sum
}

// Cross returns the imaginary part of the sum whose real part is Dot.
func (w *Waves) Cross(weights *[Degree]float64, x, y []float64) (sum float64) {
	if w.code != plain {
		for _, at := range w.starts {
			sum += w.wavesDot[1](&weights[0], w.rowsOf(x, Degree, at), w.rowsOf(y, Degree, at), w.span(), w.columns)
		}
		return sum
	}
	for row, weight := range weights {
		re, im, n := row*w.Row(), row*w.Row()+w.plane(), w.plane()
		sum += weight * (dot(x[re:][:n], y[im:]) - dot(x[im:][:n], y[re:]))
	}
	return sum
}

// AddRows adds c·weights[row]·x to Degree rows of dst.
func (w *Waves) AddRows(dst []float64, c float64, weights *[Degree]float64, x []float64) {
	if w.code != plain {
		for _, at := range w.starts {
			w.wavesAddRows(w.rowsOf(dst, Degree, at), &weights[0], w.rowsOf(x, Degree, at), c, w.span(), w.columns)
		}
		return
	}
	for row, weight := range weights {
		addScaled(dst[row*w.Row():][:w.Row()], c*weight, x[row*w.Row():])
	}
}
