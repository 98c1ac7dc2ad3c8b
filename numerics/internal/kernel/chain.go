package kernel

import "slices"

// A Chain is the stages of one step of a small system: each is a matrix and a kick. Its
// methods take a vector for each stage, end to end. It serves one goroutine.
type Chain struct {
	*Kicks
	before, after *Matrix
	work          Vector
}

// Chain returns a chain, given for each kick its fixed exponent, the columns of the matrix
// that comes before it, and those of the adjoint of the matrix that comes after it.
func (d *Dipoles) Chain(fixed [][]complex128, before, after []Vector) *Chain {
	after = slices.Clone(after)
	slices.Reverse(after)
	return &Chain{Kicks: d.Kicks(fixed), before: d.matrices(before...), after: d.matrices(after...), work: d.New(len(fixed))}
}

// Advance takes psi through the stages. It sets phases to the factor of each kick, from
// theta[dipole][stage], and kicked to the state after it. psi may be the last vector of
// kicked, if there are several.
func (c *Chain) Advance(kicked, phases, psi Vector, theta [][]float64) {
	m, n := c.before, c.Len()
	if all := c.stages * n; c.code != plain {
		c.advance[m.variant()](first(kicked, all), &m.values[0], first(psi, n), &m.offsets[0], len(m.offsets), c.rows/m.height,
			first(phases, all), &c.angles(theta)[0], &c.size[0], c.stages)
		return
	}
	c.Phases(phases, theta)
	for k := range c.stages {
		next := c.At(kicked, k)
		plainProduct(next, m.values[k*n*len(m.offsets):], psi[:len(m.offsets)])
		for j, phase := range c.At(phases, k) {
			next[j] *= phase
		}
		psi = next
	}
}

// Costate returns the vector that Retreat works on.
func (c *Chain) Costate() Vector { return c.At(c.work, 0) }

// Retreat takes the Costate back through two or more stages, last first, and sets kicked to
// the costate after each kick.
func (c *Chain) Retreat(kicked, phases Vector) {
	m, chi, last := c.after, c.Costate(), c.stages-1
	n := len(chi)
	if c.code != plain {
		c.retreat[m.variant()](&c.At(c.work, last)[0], &m.values[0], first(chi, n), &m.offsets[0], len(m.offsets), c.rows/m.height,
			&c.At(phases, last)[0], &c.At(kicked, last)[0], c.stages)
		return
	}
	for k := last; k >= 0; k-- {
		unkicked := c.At(kicked, k)
		plainProduct(unkicked, m.values[(last-k)*n*len(m.offsets):], chi[:len(m.offsets)])
		for j, phase := range c.At(phases, k) {
			chi[j] = timesConj(unkicked[j], phase)
		}
	}
}
