package split

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/propagate"
)

// A planeKick is the factors of a kick, laid out line by line.
type planeKick []lineFactor

// A lineFactor is a factor in the layout of a plane.
type lineFactor struct {
	matrix kernel.Vector // line by line, and within a line element by element
	fixed  kernel.Vector // or nil
	length float64
	*lineDipoles
}

// lineDipoles is a dipoleSet in the layout of a plane.
//
// A dipole such as X or Y is a sum of a function of the line and one of the point within
// it. Its phase is then a product, and the sines of one line serve all of them.
type lineDipoles struct {
	fields []int
	across [][]float64 // by field, for each line of all surfaces; nil unless all are such sums
	// along holds, by field, one line for each surface. Without across it holds every line.
	along []kernel.Real
}

func layOutDipoles(p *fft.Plane, set dipoleSet) *lineDipoles {
	d := &lineDipoles{fields: set.fields, across: [][]float64{}}
	for _, values := range set.values {
		across, along, ok := asSum(p.Shape, mapped(values, func(v float64) complex128 { return complex(v, 0) }))
		if !ok {
			whole := func(values []float64) kernel.Real { return p.Space.Real(func(j int) float64 { return values[j] }) }
			return &lineDipoles{fields: set.fields, along: mapped(set.values, whole)}
		}
		d.across = append(d.across, realParts(slices.Concat(across...)))
		d.along = append(d.along, p.Line.Lines(p.Surfaces).Real(func(j int) float64 { return real(along[j/p.Points][j%p.Points]) }))
	}
	return d
}

// leastExponent keeps a strong absorber from leaving exactly 0, which the adjoint divides by.
const leastExponent = -200

func layOutKick(p *fft.Plane, factors []factor, sets []*lineDipoles) (kick planeKick) {
	for _, f := range factors {
		out := lineFactor{length: f.length, lineDipoles: &lineDipoles{across: [][]float64{}}}
		if f.matrix != nil {
			elements := p.Surfaces * p.Surfaces
			out.matrix = p.Line.New(p.Lines * elements)
			for k := range p.Lines * elements {
				p.Line.Pack(p.Line.At(out.matrix, k), f.matrix.Values[k%elements*p.Size()+k/elements*p.Points:])
			}
		} else if f.set >= 0 {
			out.lineDipoles = sets[f.set]
		}
		if slices.ContainsFunc(f.fixed, func(z complex128) bool { return z != 0 }) {
			out.fixed = p.Space.New(1)
			values := mapped(f.fixed, func(z complex128) complex128 { return cmplx.Rect(math.Exp(max(real(z), leastExponent)), imag(z)) })
			for k := range p.Surfaces * p.Lines {
				p.Line.Factors(p.Line.At(out.fixed, k), values[k*p.Points:])
			}
		}
		kick = append(kick, out)
	}
	return kick
}

// A kicker applies kicks to the lines of one half of a plane.
type kicker struct {
	*fft.Plane
	kick   planeKick
	fields []float64 // ε of the kick
	angles *kernel.Angles
	ones   kernel.Vector
	// phases and crossed hold a line for each factor and surface.
	phases  kernel.Vector
	crossed kernel.Real // Im(conj(χ) ψ), summed over the lines
	mixed   kernel.Vector
	// slopes is ∂J/∂ε by field, and signals ⟨O⟩ by probe, of this half.
	slopes, signals []float64
}

func newKicker(p *fft.Plane, factors, fields, probes int) *kicker {
	k := &kicker{
		Plane: p, angles: p.Line.Angles(), ones: p.Line.New(1), phases: p.Line.New(factors * p.Surfaces), mixed: p.Line.New(p.Surfaces),
		crossed: p.Line.Lines(factors * p.Surfaces).Real(func(int) float64 { return 0 }), slopes: propagate.Sums(fields), signals: propagate.Sums(probes),
	}
	k.angles.Phases(k.ones)
	return k
}

func (k *kicker) realLine(v kernel.Real, i int) kernel.Real {
	return v[i*k.Line.Len():][:k.Line.Len()]
}

// begin prepares a kick.
func (k *kicker) begin(kick planeKick, fields []float64) {
	k.kick, k.fields = kick, fields
	for i := range kick {
		if f := &kick[i]; f.matrix == nil && f.across != nil {
			for s := range k.Surfaces {
				k.setPhases(i, s, s)
			}
		}
	}
}

// setPhases sets the phases of a factor on a surface from a line of its dipoles.
func (k *kicker) setPhases(factor, surface, line int) {
	f := &k.kick[factor]
	for d, field := range f.fields {
		k.angles.Add(f.length*k.fields[field], k.realLine(f.along[d], line))
	}
	k.angles.Phases(k.Line.At(k.phases, factor*k.Surfaces+surface))
}

// parts returns the three parts of a factor on line i of a surface.
func (k *kicker) parts(factor, surface, i int) (c complex128, phase, fixed kernel.Vector) {
	f, line := &k.kick[factor], surface*k.Lines+i
	if f.across == nil {
		k.setPhases(factor, surface, line)
	}
	var angle float64
	for d, across := range f.across {
		angle += k.fields[f.fields[d]] * across[line]
	}
	if fixed = k.ones; f.fixed != nil {
		fixed = k.Line.At(f.fixed, line)
	}
	return kernel.Phase(f.length * angle), k.Line.At(k.phases, factor*k.Surfaces+surface), fixed
}

// line returns line i of a surface of a padded state.
func (k *kicker) line(x kernel.Vector, surface, i int) kernel.Vector {
	return k.Line.At(x, surface*k.Padded+i)
}

func (k *kicker) mix(x kernel.Vector, i int, matrix kernel.Vector, adjoint bool) {
	n := k.Line.Len()
	k.Line.Mix(x[i*n:], k.Padded, matrix[i*k.Surfaces*k.Surfaces*n:], k.Surfaces, adjoint, k.mixed)
}

// apply kicks line i of every surface.
func (k *kicker) apply(psi kernel.Vector, i int) {
	for factor := range k.kick {
		if matrix := k.kick[factor].matrix; matrix != nil {
			k.mix(psi, i, matrix, false)
			continue
		}
		for s := range k.Surfaces {
			c, phase, fixed := k.parts(factor, s, i)
			k.Line.Turn(k.line(psi, s, i), c, phase, fixed)
		}
	}
}

// retract takes χ and ψ back across the kick, on line i of every surface, and gathers the slopes.
func (k *kicker) retract(chi, psi kernel.Vector, i int) {
	for factor := len(k.kick) - 1; factor >= 0; factor-- {
		f := &k.kick[factor]
		if f.matrix != nil {
			k.mix(chi, i, f.matrix, true)
			k.mix(psi, i, f.matrix, true)
			continue
		}
		for s := range k.Surfaces {
			c, phase, fixed := k.parts(factor, s, i)
			sum := k.Line.Unturn(k.line(chi, s, i), k.line(psi, s, i), c, phase, fixed, k.realLine(k.crossed, factor*k.Surfaces+s))
			for d, across := range f.across {
				k.slopes[f.fields[d]] -= 2 * f.length * sum * across[s*k.Lines+i]
			}
			if f.across == nil {
				k.gather(factor, s, s*k.Lines+i)
			}
		}
	}
}

// gather adds to the slopes what has been summed for a factor on a surface, by a line of its dipoles.
func (k *kicker) gather(factor, surface, line int) {
	f, crossed := &k.kick[factor], k.realLine(k.crossed, factor*k.Surfaces+surface)
	for d, field := range f.fields {
		k.slopes[field] -= 2 * f.length * floats.Dot(crossed, k.realLine(f.along[d], line))
	}
	clear(crossed)
}

// end completes the slopes after all lines have been retracted.
func (k *kicker) end() {
	for i := range k.kick {
		if f := &k.kick[i]; f.matrix == nil && f.across != nil {
			for s := range k.Surfaces {
				k.gather(i, s, s)
			}
		}
	}
}
