package gas

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/pulse"
)

// mostPanels bounds the pieces into which the density falls.
const mostPanels = 2048

// A profile is the density along the beam, as a parabola on each of some panels.
type profile struct {
	// stations divide the gas into pieces that are shorter where it is dense.
	stations []float64
	panels   []panel // between the stations and the density's jumps and kinks
	column   float64 // ∫N dz through the whole gas
}

type panel struct {
	from, to float64
	before   float64    // ∫N dz up to from
	legendre [3]float64 // the coefficients of N
}

func (g *Gas) profile(pieces int) *profile {
	const samples = 1024
	fractions := pulse.Times(samples, 1)
	n := g.densities(fractions)
	mean, measure := max(floats.Sum(n)/samples, math.SmallestNonzeroFloat64), make([]float64, samples+1)
	for i := range samples {
		measure[i+1] = measure[i] + 1 + (n[i]+n[i+1])/2/mean
	}
	p := &profile{stations: []float64{g.from}}
	for _, share := range pulse.Times(pieces, measure[samples])[1:pieces] {
		i, _ := slices.BinarySearch(measure, share)
		x := float64(i) - (measure[i]-share)/(measure[i]-measure[i-1])
		p.stations = append(p.stations, g.from+(g.to-g.from)*x/samples)
	}
	p.stations = append(p.stations, g.to)

	edges := slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.stations, g.breaks))))
	nodes, weights := legendre(5)
	for i, to := range edges[1:] {
		one, at := panel{from: edges[i], to: to, before: p.column}, make([]float64, len(nodes))
		for k, x := range nodes {
			at[k] = (one.from + x*(to-one.from) - g.from) / (g.to - g.from)
		}
		for k, density := range g.densities(at) {
			x, part := nodes[k], weights[k]*density
			floats.AddScaled(one.legendre[:], part, []float64{1, 3 * (2*x - 1), 5 * (6*x*(x-1) + 1)})
		}
		p.panels, p.column = append(p.panels, one), p.column+one.legendre[0]*(to-one.from)
	}
	return p
}

// at returns N at z, and its integral from the entrance.
func (p panel) at(z float64) (density, column float64) {
	x, a := (z-p.from)/(p.to-p.from), p.legendre
	return a[0] + a[1]*(2*x-1) + a[2]*(6*x*(x-1)+1), p.before + (p.to-p.from)*x*(a[0]+(x-1)*(a[1]+a[2]*(2*x-1)))
}

// panelAt returns the one that holds z.
func (p *profile) panelAt(z float64) panel {
	i := slices.IndexFunc(p.panels, func(one panel) bool { return z <= one.to })
	return p.panels[(i+len(p.panels))%len(p.panels)]
}

// A point belongs to a rule for integrals along the beam.
type point struct{ z, dz, density, column float64 }

// points returns a Gauss rule on each panel, with as many points as a function of it says.
func (p *profile) points(count func(panel) int) (all []point) {
	for _, one := range p.panels {
		nodes, weights := legendre(count(one))
		for k, x := range nodes {
			at := point{z: one.from + x*(one.to-one.from), dz: weights[k] * (one.to - one.from)}
			at.density, at.column = one.at(at.z)
			all = append(all, at)
		}
	}
	return all
}

// densest returns the largest mean of N on a panel.
func (p *profile) densest() (most float64) {
	for _, one := range p.panels {
		most = max(most, one.legendre[0])
	}
	return most
}

var legendreRules sync.Map

// legendre returns the Gauss rule on [0, 1], with ascending nodes. The caller must not change it.
func legendre(n int) (nodes, weights []float64) {
	rule, ok := legendreRules.Load(n)
	if !ok {
		x, w := make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(x, w, 0, 1)
		slices.Sort(x) // the weights are symmetric
		rule, _ = legendreRules.LoadOrStore(n, [2][]float64{x, w})
	}
	return rule.([2][]float64)[0], rule.([2][]float64)[1]
}

// polynomials are orthonormal under a weight along the beam. Their Gauss rule gives the slices.
type polynomials struct {
	from, length float64
	// (x − diagonal[m])·p_m = beside[m+1]·p_(m+1) + beside[m]·p_(m−1), with x from 0 to 1.
	diagonal, beside []float64
	// nodes holds the z of the rule, and cardinal[j] the coefficients of the polynomial that is 1 at the j-th alone.
	nodes    []float64
	cardinal [][]float64
}

// newPolynomials finds n of them by Stieltjes' recurrence, from a weight that is known at many more points.
func newPolynomials(points []point, weight func(point) float64, from, to float64, n int) *polynomials {
	p := &polynomials{from: from, length: to - from, diagonal: make([]float64, n), beside: make([]float64, n+1)}
	x, last, now := make([]float64, len(points)), make([]float64, len(points)), make([]float64, len(points))
	for i, at := range points {
		x[i], now[i] = (at.z-from)/p.length, math.Sqrt(at.dz*weight(at))
	}
	floats.Scale(1/floats.Norm(now, 2), now)
	jacobi := mat.NewSymDense(n, nil)
	for m := range n {
		next := floats.MulTo(make([]float64, len(x)), x, now)
		p.diagonal[m] = floats.Dot(next, now)
		floats.AddScaled(next, -p.diagonal[m], now)
		floats.AddScaled(next, -p.beside[m], last)
		p.beside[m+1] = floats.Norm(next, 2)
		floats.Scale(1/p.beside[m+1], next)
		last, now = now, next
		if jacobi.SetSym(m, m, p.diagonal[m]); m > 0 {
			jacobi.SetSym(m-1, m, p.beside[m])
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(jacobi, false)
	for _, node := range eigen.Values(nil) {
		z := from + node*p.length
		values := p.values(z)
		floats.Scale(1/floats.Dot(values, values), values)
		p.nodes, p.cardinal = append(p.nodes, z), append(p.cardinal, values)
	}
	return p
}

func (p *polynomials) values(z float64) []float64 {
	x, values := (z-p.from)/p.length, make([]float64, len(p.diagonal))
	last, now := 0.0, 1.0
	for m := range values {
		values[m] = now
		last, now = now, ((x-p.diagonal[m])*now-p.beside[m]*last)/p.beside[m+1]
	}
	return values
}

// shares returns that of each node in the interpolation at z.
func (p *polynomials) shares(z float64) []float64 {
	values, shares := p.values(z), make([]float64, len(p.nodes))
	for j, cardinal := range p.cardinal {
		shares[j] = floats.Dot(cardinal, values)
	}
	return shares
}
