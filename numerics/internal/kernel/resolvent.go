package kernel

import "math/cmplx"

// These kernels apply 1 + Σ_p c_p A_p⁻¹ to each wave, for complex symmetric matrices A_p
// that are made of finite elements. An element's interior rows are eliminated, which leaves
// a tridiagonal system for the bridges. That is eliminated from an element's first bridge
// towards its last, and solved in the other direction. The adjoint conjugates every factor.

// Poles is the number of matrices A_p, and Interior that of an element's rows between its bridges.
const (
	Poles    = 2
	Interior = Degree - 1
)

// The places in a column of an element's table.
const (
	firstInverse    = 2 * Poles * Interior
	firstMultiplier = firstInverse + Interior*Degree/2
	elementEntries  = firstMultiplier + Poles
)

// Factors are what one element needs for one wave.
type Factors struct {
	// Response is the interior's solution where the first or the last bridge is 1.
	Response [Poles][2][Interior]complex128
	// Inverse is 1 + Σ c_p A_p⁻¹ of the interior alone. Only its lower triangle is read.
	Inverse [Interior][Interior]complex128
	// Multiplier takes the first bridge's equation out of the last's.
	Multiplier [Poles]complex128
	// Pivot is c_p over the first bridge's pivot.
	Pivot [Poles]complex128
}

// An Element holds the Factors of all waves.
type Element struct {
	*Waves
	table, bridge []complex128
}

// ElementBytes is the memory of one Element.
func (w *Waves) ElementBytes() int { return 16 * (elementEntries + 2*Poles) * w.plane() }

// Elements returns that many, with all factors zero.
func (w *Waves) Elements(count int) []Element {
	n, m := elementEntries*w.plane(), 2*Poles*w.plane()
	tables, bridges, elements := aligned[complex128](count*n), aligned[complex128](count*m), make([]Element, count)
	for e := range elements {
		elements[e] = Element{w, tables[e*n:][:n], bridges[e*m:][:m]}
	}
	return elements
}

// Table returns what Expand and Condense read, for fetching it ahead.
func (e *Element) Table() []float64 { return Floats(e.table) }

// SetFactors stores the factors of a wave.
func (e *Element) SetFactors(wave int, f *Factors) {
	column, lane := e.lane(wave)/e.width, e.lane(wave)%e.width
	table, bridge := Floats(e.table[column*elementEntries*e.width:]), Floats(e.bridge[column*2*Poles*e.width:])
	put := func(parts []float64, k int, z complex128) {
		parts[2*k*e.width+lane], parts[(2*k+1)*e.width+lane] = real(z), imag(z)
	}
	for p := range Poles {
		for side, response := range f.Response[p] {
			for i, z := range response {
				put(table, (2*p+side)*Interior+i, z)
			}
		}
		put(table, firstMultiplier+p, f.Multiplier[p])
		put(bridge, 2*p, f.Pivot[p])
		put(bridge, 2*p+1, f.Multiplier[p])
	}
	for i := range Interior {
		for k, z := range f.Inverse[i][:i+1] {
			put(table, firstInverse+i*(i+1)/2+k, z)
		}
	}
}

// conjugatedIf lets the twins apply the adjoint as conj(M·conj(x)).
func conjugatedIf(adjoint bool, z complex128) complex128 {
	if adjoint {
		return cmplx.Conj(z)
	}
	return z
}

// Condense eliminates the element from the right-hand side x. sums has a row a pole for
// the first bridge, to which it adds, and then for the last, which it sets.
func (e *Element) Condense(sums, x []float64, adjoint bool) {
	if e.code != plain {
		for _, at := range e.starts {
			e.wavesCondense[variant(adjoint)](e.rowsOf(sums, 2*Poles, at), &e.table[at*elementEntries], e.rowsOf(x, Degree+1, at), e.span(), e.columns)
		}
		return
	}
	for lane := range e.plane() {
		table := e.table[lane*elementEntries:][:elementEntries]
		var in [Degree]complex128
		for i := range in {
			in[i] = conjugatedIf(adjoint, e.at(x, i+1, lane))
		}
		for p := range Poles {
			far, near := conjugatedIf(adjoint, e.at(sums, p, lane)), in[Interior]
			for i, z := range in[:Interior] {
				far, near = far+z*table[2*p*Interior+i], near+z*table[(2*p+1)*Interior+i]
			}
			e.set(sums, p, lane, conjugatedIf(adjoint, far))
			e.set(sums, Poles+p, lane, conjugatedIf(adjoint, near+far*table[firstMultiplier+p]))
		}
	}
}

// Substitute solves for the first bridge, from its sums and the last bridge's solution.
// solved is laid out like the sums, and holds the solutions times c_p.
func (e *Element) Substitute(solved, sums []float64, adjoint bool) {
	if e.code != plain {
		for _, at := range e.starts {
			e.wavesSubstitute[variant(adjoint)](e.rowsOf(solved, 2*Poles, at), &e.bridge[at*2*Poles], e.rowsOf(sums, Poles, at), e.span(), e.columns)
		}
		return
	}
	for lane := range e.plane() {
		for p := range Poles {
			pivot, multiplier := e.bridge[2*(lane*Poles+p)], e.bridge[2*(lane*Poles+p)+1]
			e.set(solved, p, lane, conjugatedIf(adjoint, pivot)*e.at(sums, p, lane)+conjugatedIf(adjoint, multiplier)*e.at(solved, Poles+p, lane))
		}
	}
}

// Expand sets all rows of dst but the first to the result, given the solution at both
// bridges. dst must not be x.
func (e *Element) Expand(dst, x, solved []float64, adjoint bool) {
	if e.code != plain {
		for _, at := range e.starts {
			e.wavesExpand[variant(adjoint)](e.rowsOf(dst, Degree+1, at), &e.table[at*elementEntries], e.rowsOf(x, Degree+1, at), e.rowsOf(solved, 2*Poles, at), e.span(), e.columns)
		}
		return
	}
	for lane := range e.plane() {
		table := e.table[lane*elementEntries:][:elementEntries]
		var in, out [Interior]complex128
		for i := range in {
			in[i] = conjugatedIf(adjoint, e.at(x, i+1, lane))
			row := table[firstInverse+i*(i+1)/2:][:i+1]
			for k, a := range row[:i] {
				out[i], out[k] = out[i]+a*in[k], out[k]+a*in[i]
			}
			out[i] += row[i] * in[i]
		}
		for c := range 2 * Poles {
			z := conjugatedIf(adjoint, e.at(solved, c%2*Poles+c/2, lane))
			for i, a := range table[c*Interior:][:Interior] {
				out[i] += a * z
			}
		}
		for i, z := range out {
			e.set(dst, i+1, lane, conjugatedIf(adjoint, z))
		}
		e.set(dst, Degree, lane, e.at(x, Degree, lane)+e.at(solved, Poles, lane)+e.at(solved, Poles+1, lane))
	}
}

// tryWaves runs every kernel of Waves on seeded numbers.
func tryWaves(w *Waves) []complex128 {
	const rows, keptStates, keptNumbers = Degree + 1, 6, 2
	t := newTrial(nil)
	t.results = make([]complex128, 0, keptStates*rows*w.count+keptNumbers)
	random := func() complex128 { return complex(t.number(0), t.number(0)) }
	filled := func() []float64 {
		x := w.Rows(rows)
		for j := range rows * w.count {
			w.Set(x, j/w.count, j%w.count, random())
		}
		return x
	}
	keep := func(x []float64) {
		for j := range rows * w.count {
			t.results = append(t.results, w.At(x, j/w.count, j%w.count))
		}
	}

	e := w.Elements(1)[0]
	for wave := range w.count {
		f := Factors{Multiplier: [Poles]complex128{random(), random()}, Pivot: [Poles]complex128{random(), random()}}
		for j := range Interior * Interior {
			f.Inverse[j/Interior][j%Interior], f.Response[j%2][j/2%2][j/4%Interior] = random(), random()
		}
		e.SetFactors(wave, &f)
	}
	x, y, sums, solved := filled(), filled(), filled(), filled()
	for _, adjoint := range []bool{false, true} {
		e.Condense(sums, x, adjoint)
		e.Substitute(solved, sums, adjoint)
		e.Expand(y, x, solved, adjoint)
		keep(sums)
		keep(y)
	}

	var block RadialBlock
	var weights [Degree]float64
	for j := range rows * rows {
		block[j/rows][j%rows], weights[j%Degree] = t.number(0), 9*t.number(0)
	}
	links := w.Links(func(int, int) float64 { return t.number(0) })
	w.Couple(x, sums, y, links, rows)
	w.Horner(x, x, y, y, 0.9, weights[:], links)
	w.Mix(x, x, 0.7, &block, solved)
	w.AddRows(x, -0.3, &weights, y)
	keep(x)
	t.results = append(t.results, complex(w.Dot(&weights, x, y), w.Cross(&weights, x, y)), complex(w.Form(&block, x, y), 0))

	values := make([]float64, 2*w.terms()*w.terms())
	for j := range values {
		values[j] = t.number(0)
	}
	w.Matrix(func(parity, i, k int) float64 { return values[(parity*w.terms()+i)*w.terms()+k] }).Apply(y, x)
	w.Rotate(y, w.Nodes(values[:w.terms()]), &weights)
	keep(y)
	return t.results
}
