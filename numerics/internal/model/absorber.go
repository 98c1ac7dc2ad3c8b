package model

import (
	"math"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

func (b *builder) absorber(block *ir.Block) {
	if def := block.Setting("potential"); def != nil {
		b.problem.shapedAbsorber = true
		b.absorbingPotential(def, b.stretched(block, b.problem.variation.Stretched, false))
		return
	}
	if def := block.Setting("stretch"); def != nil {
		b.Fail(def.Pos, "raise the width instead", "stretch belongs to an absorber that is given by its potential")
	}
	width, ok := b.Positive(block, "width")
	edges, hasEdges := b.problem.Space.(space.Bounded)
	if !ok || !hasEdges || b.problem.H0 == nil {
		return
	}
	pos := block.Setting("width").Pos
	switch w, err := edges.Layer(pos, b.problem.H0, width); {
	case !b.OK(err):
	case !operator.IsFinite(&operator.Diagonal{Values: w}):
		b.Fail(pos, "check the mass in H0", "the absorbing layer overflows")
	default:
		b.problem.Absorber = w
	}
}

// stretched returns the session in which to evaluate an absorber's potential. With twice, it is
// stretched by that much more. With held, it keeps past the written box the value that it has at the edge.
func (b *builder) stretched(block *ir.Block, twice, held bool) *eval.Session {
	stretch, ok := b.Positive(block, "stretch")
	if twice {
		stretch *= 2
	}
	bounded, grows := b.problem.Space.(space.Bounded)
	if !ok || !grows || stretch == 1 && !held {
		return b.Refined
	}
	edges := map[string][2]float64{}
	for _, name := range bounded.Names() {
		lo, hi := b.Written.Range(name)
		edges[name] = [2]float64{lo, hi}
	}
	return b.Refined.Mapped(func(name string, x float64) float64 {
		if held {
			x = min(max(x, edges[name][0]), edges[name][1])
		}
		return bounded.Anchor(name) + (x-bounded.Anchor(name))/stretch
	})
}

// potential returns an absorber's potential on every surface.
func (b *builder) potential(def *ir.Def, session *eval.Session) ([]complex128, bool) {
	values, ok := setting.Evaluate(b.Reader, session.Potential, def, "the absorber's potential")
	switch dim := b.problem.Dim; {
	case !ok || dim == 0 || dim == len(values):
		return values, ok
	case len(values) == b.problem.Space.(eval.Coordinates).Dim():
		return slices.Repeat(values, dim/len(values)), true
	}
	b.Fail(def.Pos, "write one function for all surfaces, or diag(…) with an entry for each",
		"the sizes do not match: the absorber's potential has size %d, but the problem has size %d", len(values), b.problem.Dim)
	return nil, false
}

// lookInside makes every term blind to the places where the written absorber has begun to act.
func (b *builder) lookInside() {
	block := blockAt(b.Program, "absorber", 0)
	w, ok := b.potential(block.Setting("potential"), b.stretched(block, false, true))
	if !ok {
		return
	}
	least, most := math.Inf(1), 0.0
	for _, z := range w {
		least, most = min(least, -imag(z)), max(most, -imag(z))
	}
	mask := make([]complex128, len(w))
	for j, z := range w {
		mask[j] = complex(math.Exp((imag(z)+least)/(1e-3*(most-least)+1e-300)), 0)
	}
	for i := range b.problem.Terms {
		b.problem.Terms[i].Mask = &operator.Diagonal{Values: mask}
	}
}

func (b *builder) absorbingPotential(def *ir.Def, session *eval.Session) {
	values, ok := b.potential(def, session)
	if !ok {
		return
	}
	var loss, gain, size float64
	worst := 0
	w := make([]complex128, len(values))
	for j, z := range values {
		if imag(z) > gain {
			gain, worst = imag(z), j
		}
		loss, size = max(loss, -imag(z)), max(size, math.Abs(real(z)))
		w[j] = complex(real(z), min(imag(z), 0))
	}
	// A refined space reads a table between its rows, where the spline may overshoot a little.
	slack := 1e-12 * max(loss, size)
	if session != b.Written {
		slack = max(slack, 0.01*loss)
	}
	switch {
	case gain > slack:
		b.Fail(def.Pos, "an absorber's imaginary part is 0 or negative, as in -1i*f(X) with f ≥ 0; cap a table's overshoot with min(0, …)",
			"the absorber's potential is a gain: its imaginary part is +%.4g at %s", gain, b.Refined.DescribePoint(len(w), worst))
	case loss == 0:
		b.Warn(def.Pos, "it needs a negative imaginary part inside the box, as in -1i*f(X)", "the absorber absorbs nothing, since its potential is real everywhere")
	}
	if loss > 0 || size > 0 {
		b.problem.Absorber = w
	}
}
