package kernel

import "slices"

// A space of lanes holds several small vectors side by side, one in each lane, so that row i
// holds element i of them all. A Matrix for it has a matrix of its own for each lane.

// laneWise is the height, among the kernels, of a matrix in a space of lanes.
const laneWise = 0

// MostLanes is the most vectors that a space holds side by side.
func MostLanes() int { return setsFor(func(int) bool { return true })[0].width }

// NewLanes returns a space for count ≤ MostLanes vectors of length n. Its Lanes may be more than count.
func NewLanes(n, count int) *Space { return NewSpace(count).laneSpace(n) }

func (c *code) laneSpace(n int) *Space {
	return &Space{code: c, n: n * c.width, used: c.width, rows: n, sideBySide: c != plain}
}

// Lanes counts the vectors that the space holds side by side. Element i of the k-th is
// element i·Lanes + k of the space.
func (s *Space) Lanes() int {
	if s.sideBySide {
		return s.width
	}
	return 1
}

// columns counts those of a matrix for the space.
func (s *Space) columns() int { return s.n / s.Lanes() }

// LaneOverlaps sets dst[k] to Re⟨x|y⟩ of the k-th vectors side by side. dst has an element for each lane.
func (s *Space) LaneOverlaps(dst []float64, ones Real, x, y Vector) {
	if n := s.Len(); s.sideBySide {
		s.laneOverlaps(first(dst, s.width), first(x, n), first(y, n), s.rows)
		return
	}
	dst[0] = s.Overlap(ones, x, y)
}

// AddLanes adds c[k] times the k-th vector of x to that of dst. c has an element for each lane.
func (s *Space) AddLanes(dst Vector, c []float64, ones Real, x Vector) {
	if n := s.Len(); s.sideBySide {
		s.addLanes(first(dst, n), first(c, s.width), first(x, n), s.rows)
		return
	}
	s.AddWeighted(dst, c[0], ones, x)
}

// tryLanes runs a chain in a space of lanes. Every lane gets the same numbers but for a
// factor, which the last lane's results are free of.
func tryLanes(s *Space) []complex128 {
	n, lanes := s.columns(), s.Lanes()
	t := newTrial(plain.space(n))
	spread := func() (all []complex128) {
		for _, z := range t.values(1) {
			for k := range lanes {
				all = append(all, scale(float64(lanes-k), z))
			}
		}
		return all
	}
	vectors := func(count int) Vector {
		v := s.New(count)
		for k := range count {
			s.Pack(s.At(v, k), spread())
		}
		return v
	}
	x, y, ones, drifts := vectors(1), s.New(1), s.Real(func(int) float64 { return 1 }), []Vector{vectors(n), vectors(n)}
	s.Matrix(vectors(n)).Apply(y, x)
	c := s.Dipoles([][]float64{make([]float64, s.n)}).Chain([][]complex128{spread(), spread()}, drifts, drifts)
	phases, psi, chi, sums := s.New(2), s.New(2), s.New(2), make([]float64, lanes)
	c.Advance(psi, phases, x, [][]float64{{0, 0}})
	copy(c.Costate(), y)
	c.Retreat(chi, phases)
	y = c.Costate()
	s.LaneOverlaps(sums, ones, x, y)
	s.AddLanes(y, sums, ones, x)
	all := make([]complex128, s.n)
	for v := range slices.Chunk(slices.Concat(psi, chi, y), s.Len()) {
		s.Unpack(all, v)
		for i := range n {
			t.results = append(t.results, all[(i+1)*lanes-1])
		}
	}
	return t.results
}
