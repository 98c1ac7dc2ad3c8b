package kernel

import "slices"

// A trial runs kernels on seeded numbers, and gathers the results in the plain layout.
type trial struct {
	*Space
	seed    uint64
	results []complex128
}

func newTrial(s *Space) *trial { return &trial{Space: s} }

// number returns the next one between −½ and ½, from Knuth's linear congruential generator.
func (t *trial) number(int) float64 {
	t.seed = t.seed*6364136223846793005 + 1442695040888963407
	return float64(int64(t.seed)) / (1 << 64)
}

func (t *trial) values(imaginary float64) []complex128 {
	return t.fill(make([]complex128, t.n), imaginary)
}

func (t *trial) fill(v []complex128, imaginary float64) []complex128 {
	for j := range v {
		v[j] = complex(t.number(j), imaginary*t.number(j))
	}
	return v
}

func (t *trial) vectors(count int, imaginary float64) Vector {
	v := t.New(count)
	if t.width == 1 && t.Len() == t.n {
		return t.fill(v, imaginary)
	}
	values := make([]complex128, t.n)
	for k := range count {
		t.Pack(t.At(v, k), t.fill(values, imaginary))
	}
	return v
}

func (t *trial) keep(v Vector, numbers ...float64) {
	t.results = slices.Grow(t.results, len(v)/t.Len()*t.n+len(numbers))
	for k := range len(v) / t.Len() {
		t.results = append(t.results, make([]complex128, t.n)...)
		t.Unpack(t.results[len(t.results)-t.n:], t.At(v, k))
	}
	for _, x := range numbers {
		t.results = append(t.results, complex(x, 0))
	}
}

func tryFourier(f *Fourier) []complex128 {
	t := newTrial(f.Space)
	x, spectrum := t.vectors(1, 1), make([]complex128, f.n)
	f.Filter(x, f.Table(t.values(1)), nil)
	t.keep(x)
	f.Transform(spectrum, x)
	return append(t.results, spectrum...)
}

// tryPasses takes two rows of lanes through each kernel that does butterflies of one radix.
// The plain passes have fewer radices, so the twin here is the definition.
func tryPasses(c *code, radix, lanes int) []complex128 {
	t := newTrial(&Space{code: c, n: 2 * radix * lanes, used: c.width, rows: 2 * radix * lanes / c.width})
	x, w := t.vectors(1, 1), t.fill(make([]complex128, 2*radix), 1)
	for q := range w {
		w[q] += 0.7 // so that no result fades below the tolerance
	}
	if c != plain {
		c.split[radix](&x[0], &w[0], 2, 1)
		c.joinLines[radix](&x[0], &w[1], 2, 2)
		c.splitLines[radix](&x[0], &w[2], 2, 2)
		c.join[radix](&x[0], &w[1], 2, 1)
		c.filterLines[radix](&x[0], &w[0], 2, 2)
		t.keep(x)
		return t.results
	}
	var roots [8]complex128
	for k := range radix {
		roots[k] = root(k, radix)
	}
	for j := range 2 * lanes {
		var z [8]complex128
		for q := range radix {
			z[q] = x[2*q*lanes+j]
		}
		own := j / lanes * (radix - 1)
		definedSplit(z[:radix], &roots, w[own:])
		definedJoin(z[:radix], &roots, w[1:])
		definedSplit(z[:radix], &roots, w[2:])
		definedJoin(z[:radix], &roots, w[1+own:])
		definedSplit(z[:radix], &roots, w[1:])
		z[0] *= w[0]
		definedTransform(z[:radix], &roots)
		for q := range radix {
			x[2*q*lanes+j] = z[(radix-q)%radix]
		}
	}
	return x
}

func definedTransform(z []complex128, roots *[8]complex128) {
	var sums [8]complex128
	for k := range z {
		turn := 0
		for _, v := range z {
			sums[k] += v * roots[turn]
			if turn += k; turn >= len(z) {
				turn -= len(z)
			}
		}
	}
	copy(z, sums[:])
}

func definedSplit(z []complex128, roots *[8]complex128, twiddles []complex128) {
	definedTransform(z, roots)
	for q := range z[1:] {
		z[q+1] *= twiddles[q]
	}
}

func definedJoin(z []complex128, roots *[8]complex128, twiddles []complex128) {
	for q := range z[1:] {
		z[q+1] = timesConj(z[q+1], twiddles[q])
	}
	slices.Reverse(z[1:])
	definedTransform(z, roots)
}

// tryProducts tries a complex and a real matrix that have that many columns.
func tryProducts(s *Space, columns int) []complex128 {
	t := newTrial(s)
	x, y := t.vectors(1, 1), t.New(1)
	s.Matrix(t.vectors(columns, 1)).Apply(y, x)
	t.keep(y)
	s.Matrix(t.vectors(columns, 0)).Apply(x, y)
	t.keep(x)
	return t.results
}

func tryChain(s *Space, columns int) []complex128 {
	t := newTrial(s)
	x, y, drifts := t.vectors(1, 1), t.New(1), []Vector{t.vectors(columns, 1), t.vectors(columns, 1)}
	s.Matrix(drifts[0]).Apply(y, x)
	t.keep(y)

	mu := Floats(t.values(1))
	c := s.Dipoles([][]float64{mu[:s.n], mu[s.n:]}).Chain([][]complex128{t.values(9), t.values(9)}, drifts, drifts)
	phases, both, slopes := t.New(2), t.New(4), make([]float64, 2)
	psi, chi := both[:len(phases)], both[len(phases):]
	c.Advance(psi, phases, x, [][]float64{{3, -20}, {0.1, 7}})
	copy(c.Costate(), y)
	c.Retreat(chi, phases)
	c.Slopes(slopes, 1, chi, psi)
	s.Blend(s.At(chi, 0), nil, s.At(chi, 0), 0.5, c.Costate())
	t.keep(both, slopes...)
	return t.results
}

func tryKicks(s *Space) []complex128 {
	t := newTrial(s)
	mu := make([]float64, s.n)
	for j := range mu {
		if mu[j] = t.number(j); j < 3*s.n/5 {
			mu[j] = float64(j)/float64(s.n) - 0.2
		}
	}
	k, w := s.Dipoles([][]float64{mu}).Kick(t.values(30)), s.Real(t.number)
	both, theta, slopes := t.vectors(2, 1), []float64{11}, make([]float64, 2)
	x, y := s.At(both, 0), s.At(both, 1)
	s.Recur(x, x, y, k.factor, -2, y, 0.7, k.factor)
	k.Apply(x, y, theta)
	k.Apply(x, nil, theta)
	s.AddWeighted(x, 3, w, y)
	k.Retract(x, y, theta, slopes[:1], false)
	k.Retract(x, y, theta, slopes[1:], true)
	t.keep(both, slopes[0], slopes[1], s.Overlap(w, x, y))
	return t.results
}

// tryWaveMatrix runs the one kernel of Waves that depends on their count. It sums the rows, with weights.
func tryWaveMatrix(w *Waves) []complex128 {
	t, x, y := newTrial(nil), w.Rows(Degree), w.Rows(Degree)
	for wave := range w.count {
		for row := range Degree {
			w.Set(x, row, wave, complex(t.number(0), t.number(0)))
		}
	}
	w.Matrix(func(parity, i, k int) float64 { return float64((5*i+3*k+parity)%17 - 8) }).Apply(y, x)
	sums := make([]complex128, w.count)
	for wave := range sums {
		for row := range Degree {
			sums[wave] += scale(float64(1+row), w.At(y, row, wave))
		}
	}
	return sums
}
