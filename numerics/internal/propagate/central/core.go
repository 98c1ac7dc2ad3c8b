package central

// Near a heavy nucleus there are levels so far from the first state that a step turns them by
// many radians. The drift maps them to slow false frequencies, where they resonate with the
// harmonics. Their amplitudes stay too small to disturb the dynamics, but an operator such as the
// acceleration magnifies them by the square of their energy, and its signal then hardly converges.
//
// In truth such a level follows the field. With Δ = H0 − centre,
//
//	ψ = ε (Δ⁻¹ μ + Δ⁻² μ Δ) ψ
//
// So where a local probe is read, the far levels get that amplitude in the place of their own:
// the probe gains 2 Re⟨O u|d⟩, with
//
//	d = s(hΔ) [ε (Δ⁻¹ μ + Δ⁻² μ Δ) − (1 + δ·[H0, μ] + iβμ)] u
//
// and s rising from 0 to 1. A smooth function of H0 acts only over a short distance. So d is
// needed only in the first few waves and elements, and is found from those within a small box.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/radial"
)

const (
	// coreWaves is how many get the correction. The barrier keeps the others from the nucleus.
	coreWaves = 4
	// leastCorePhase is the square of the nuclear charge times the step, under which the correction does more harm than good.
	leastCorePhase = 2
	// farPhase is the scale of hΔ on which s rises.
	farPhase = 1.3
	// The radii of d and of the box, in roots of the step.
	coreRadius, boxRadius = 4, 16
)

// farShare is s. It begins as x⁶, which leaves the order of the method alone.
func farShare(x float64) float64 {
	y := x * x / (farPhase * farPhase)
	if y < 1e-2 { // where the difference would lose its digits
		return math.Exp(-y) * y * y * y / 6 * (1 + y/4 + y*y/20)
	}
	return 1 - math.Exp(-y)*(1+y+y*y/2)
}

// A core corrects the local probes. Its vectors are by wave, and hold the points of the box.
type core struct {
	*system
	space    *kernel.Space
	elements int // of the box
	// d = −filter·(u + iβμu) + δ·(below·u + above·u), from the same wave and its two neighbours.
	filter []coreMatrix
	beside [][][2]coreMatrix // by shape and wave
	// Each local probe's two functions of r.
	f0, f1 [][]float64

	u, cosU, d, chi [][]complex128
	image, sum      []complex128
	in, out         kernel.Vector
	source          []float64 // chi as rows
}

// A coreMatrix is a real matrix with its transpose.
type coreMatrix struct{ forward, backward *kernel.Matrix }

// newCore returns nil if the probes need no correction, or if the inner half of the mesh is too small for it.
func (s *system) newCore(step, centre float64) *core {
	edge := func(radius float64) int {
		return 1 + slices.IndexFunc(s.halves[0], func(e element) bool { return e.To >= radius*math.Sqrt(step) })
	}
	c, inner := &core{system: s, elements: edge(boxRadius)}, degree*edge(coreRadius)
	if len(s.local) == 0 || !s.hasHeavyNucleus(step) || c.elements == 0 || slices.Contains(s.halves[0][c.elements-1].Points[1:], radial.None) {
		return nil
	}
	n, waves := degree*c.elements, min(coreWaves+1, s.h0.Waves())
	c.space, c.beside = kernel.NewSpace(n), make([][][2]coreMatrix, len(s.shapes))
	for _, vector := range []*[][]complex128{&c.u, &c.cosU, &c.d, &c.chi} {
		*vector = slices.Collect(slices.Chunk(make([]complex128, waves*n), n))
	}
	c.image, c.sum, c.in, c.out = make([]complex128, n), make([]complex128, n), c.space.New(1), c.space.New(1)
	c.source = s.h0.Layout.Rows(n)
	for _, k := range s.local {
		f0, f1, _ := linear(s.h0.Basis, s.Probes[k])
		c.f0, c.f1 = append(c.f0, f0), append(c.f1, f1)
	}
	for l := range min(coreWaves, waves) {
		if !c.addWave(l, inner, step, centre) {
			return nil
		}
	}
	return c
}

// hasHeavyNucleus judges by the potential at the first point.
func (s *system) hasHeavyNucleus(step float64) bool {
	if s.h0.Potential == nil {
		return false
	}
	charge := s.h0.R[0] * s.h0.Potential[0]
	return charge*charge/(2*s.h0.Kinetic)*step > leastCorePhase
}

// addWave adds the matrices of a wave, for d on so many inner points. It reports whether the levels could be found.
func (c *core) addWave(l, inner int, step, centre float64) bool {
	var levels mat.EigenSym
	if !levels.Factorize(c.hamiltonian(l, centre), true) {
		return false
	}
	states := levels.RawQ()
	// far returns the inner rows of s·f(Δ).
	far := func(f func(energy float64) float64) *mat.Dense {
		weighted, m := mat.NewDense(inner, c.space.Dim(), nil), new(mat.Dense)
		for k, energy := range levels.RawValues() {
			if share := farShare(step * energy); share > 0 {
				for i := range inner {
					weighted.Set(i, k, share*f(energy)*states.At(i, k))
				}
			}
		}
		m.Mul(weighted, states.T())
		return m
	}
	// These multiply δ·μ and δ·μΔ, since [H0, μ] = Δμ − μΔ.
	fieldPerDelta := 12 / (step * step)
	ofDipole := far(func(e float64) float64 { return fieldPerDelta/e - e })
	ofEnergy := far(func(e float64) float64 { return fieldPerDelta/(e*e) + 1 })
	c.filter = append(c.filter, c.matrix(far(func(float64) float64 { return 1 })))
	for shape, g := range c.shapes {
		var pair [2]coreMatrix
		for side, other := range [2]int{l - 1, l + 1} {
			if other < 0 || other == len(c.u) {
				continue
			}
			dipole := func(_, j int, v float64) float64 { return v * g[j] * c.h0.Link(max(l, other)) }
			var first, second, m mat.Dense
			first.Apply(dipole, ofDipole)
			second.Apply(dipole, ofEnergy)
			m.Mul(&second, c.hamiltonian(other, centre))
			m.Add(&m, &first)
			pair[side] = c.matrix(&m)
		}
		c.beside[shape] = append(c.beside[shape], pair)
	}
	return true
}

// hamiltonian returns Δ of a wave within the box.
func (c *core) hamiltonian(wave int, centre float64) *mat.SymDense {
	n := c.space.Dim()
	h := mat.NewSymDense(n, nil)
	for _, e := range c.h0.Elements[:c.elements+1] {
		for row, i := range e.Points {
			for column, k := range e.Points {
				if 0 <= i && i <= k && k < n {
					h.SetSym(i, k, h.At(i, k)+c.h0.Kinetic*e.Laplacian[row][column])
				}
			}
		}
	}
	for i := range n {
		h.SetSym(i, i, h.At(i, i)+c.h0.Diagonal(wave, i)-centre)
	}
	return h
}

// matrix takes the first rows of one.
func (c *core) matrix(m *mat.Dense) coreMatrix {
	laidOut := func(m mat.Matrix) *kernel.Matrix {
		rows, count := m.Dims()
		columns := c.space.New(count)
		for j := range count {
			clear(c.image)
			for i := range rows {
				c.image[i] = complex(m.At(i, j), 0)
			}
			c.space.Pack(c.space.At(columns, j), c.image)
		}
		return c.space.Matrix(columns)
	}
	return coreMatrix{laidOut(m), laidOut(m.T())}
}

// times returns m·x, which is valid until the next call.
func (c *core) times(m *kernel.Matrix, x []complex128) []complex128 {
	c.space.Pack(c.in, x)
	m.Apply(c.out, c.in)
	c.space.Unpack(c.image, c.out)
	return c.image
}

// addCos adds factor·f(r)·cos θ·x to dst, where x is a vector of one wave.
func (c *core) addCos(dst [][]complex128, factor complex128, f []float64, x []complex128, wave int) {
	for _, other := range [2]int{wave - 1, wave + 1} {
		if 0 <= other && other < len(dst) {
			addWeighted(dst[other], scaled(c.h0.Link(max(wave, other)), factor), f, x)
		}
	}
}

// addWeighted adds factor·f·x to dst. A nil function is zero.
func addWeighted(dst []complex128, factor complex128, f []float64, x []complex128) {
	for i, weight := range f[:min(len(f), len(dst))] {
		dst[i] += factor * scaled(weight, x[i])
	}
}

// correct sets u, cosU and d from the rows of the inner half.
func (c *core) correct(rows []float64, j *job) {
	for l, u := range c.u {
		for i := range u {
			u[i] = c.h0.Layout.At(rows, i+1, l)
		}
		clear(c.cosU[l])
	}
	for l := 1; l < len(c.u); l++ {
		link := complex(c.h0.Link(l), 0)
		cmplxs.AddScaled(c.cosU[l-1], link, c.u[l])
		cmplxs.AddScaled(c.cosU[l], link, c.u[l-1])
	}
	for l, filter := range c.filter {
		copy(c.sum, c.u[l])
		for shape, g := range c.shapes {
			addWeighted(c.sum, complex(0, j.beta[shape]), g, c.cosU[l])
		}
		cmplxs.ScaleTo(c.d[l], -1, c.times(filter.forward, c.sum))
		for shape, delta := range j.delta {
			for side, m := range c.beside[shape][l] {
				if m.forward != nil {
					cmplxs.AddScaled(c.d[l], complex(delta, 0), c.times(m.forward, c.u[l-1+2*side]))
				}
			}
		}
	}
}

// addSignals adds the correction of each local probe.
func (c *core) addSignals(signals []float64, j *job) {
	c.correct(j.u.rows[0], j)
	for p := range signals {
		for l := range c.filter {
			clear(c.sum)
			addWeighted(c.sum, 1, c.f0[p], c.u[l])
			addWeighted(c.sum, 1, c.f1[p], c.cosU[l])
			signals[p] += 2 * real(cmplxs.Dot(c.sum, c.d[l]))
		}
	}
}

// weigh is the adjoint of addSignals. It sets the source, and adds to the derivatives by β and δ.
func (c *core) weigh(j *job) {
	c.correct(j.u.rows[0], j)
	for _, chi := range c.chi {
		clear(chi)
	}
	for l, filter := range c.filter {
		z := c.sum
		clear(z)
		for p, weight := range j.weights {
			w := complex(weight, 0)
			addWeighted(z, w, c.f0[p], c.u[l])
			addWeighted(z, w, c.f1[p], c.cosU[l])
			addWeighted(c.chi[l], w, c.f0[p], c.d[l])
			c.addCos(c.chi, w, c.f1[p], c.d[l], l)
		}
		filtered := c.times(filter.backward, z)
		cmplxs.Sub(c.chi[l], filtered)
		for shape, g := range c.shapes {
			c.addCos(c.chi, complex(0, j.beta[shape]), g, filtered, l)
			for i, y := range filtered {
				j.byBeta[shape] += 2 * g[i] * (real(y)*imag(c.cosU[l][i]) - imag(y)*real(c.cosU[l][i]))
			}
		}
		for shape, delta := range j.delta {
			for side, m := range c.beside[shape][l] {
				if other := l - 1 + 2*side; m.backward != nil {
					y := c.times(m.backward, z)
					cmplxs.AddScaled(c.chi[other], complex(delta, 0), y)
					j.byDelta[shape] += 2 * real(cmplxs.Dot(y, c.u[other]))
				}
			}
		}
	}
	for l, chi := range c.chi {
		for i, z := range chi {
			c.h0.Layout.Set(c.source, i, l, z)
		}
	}
}
