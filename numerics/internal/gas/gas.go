// Package gas puts a system at every point of a medium with round symmetry, and counts the
// photons that leave it.
//
//	the controls' fields ─▶ driver ─▶ an atom on each ring of each slice ─▶ detector ─▶ photons
//
// The driver is a dynamics.FieldStage and the detector a dynamics.SignalStage, and each has its
// exact adjoint. Both work on the bins ω_k = kπ/T, so time has the period 2T. A field is
// Re Σ a_k exp(−iω_k t), and the slope of J by a complex a is ∂J/∂Re a + i ∂J/∂Im a.
// docs/gas.md has the equations.
package gas

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/material"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/term"
	"hgc/stdlib"
)

const c = stdlib.LightSpeed

// A Gas is the medium of one member of a problem, with its beams and detectors. Goroutines may share it.
type Gas struct {
	// Plan is nil until Choose or Adopt. All versions of a problem have the same, so that J is smooth in the knobs.
	Plan *Plan

	block     *ir.Block
	t         float64
	from, to  float64
	electrons float64
	beams     []beam          // one for each field
	emissions []term.Emission // in the order of the terms
	species   *material.Species

	density                    *eval.Curve
	perDensity                 float64 // turns that curve into atoms in a volume
	polarizability, ionization *eval.Curve
	cuts, breaks               []float64 // of the density

	grid func() *grid // lays it out once
}

// A beam is the Gaussian beam that a field would be in vacuum.
type beam struct {
	pos          ir.Pos
	waist, focus float64
}

// rayleigh returns the beam's Rayleigh length at a frequency.
func (b beam) rayleigh(w float64) float64 { return w * b.waist * b.waist / (2 * c) }

// radius returns that at which the field has fallen to 1/e.
func (b beam) radius(w, z float64) float64 { return b.waist * math.Hypot(1, (z-b.focus)/b.rayleigh(w)) }

// Read returns the gas of a program, or nil if it has none or after an error.
func Read(r *setting.Reader, dipoles []operator.Operator, terms []term.Block) *Gas {
	blocks := setting.Blocks(r.Program, "gas")
	if len(blocks) == 0 {
		refuseSettings(r)
		return nil
	}
	g := &Gas{block: blocks[0], t: r.T, emissions: term.Emissions(terms)}
	g.electrons, _ = r.Positive(g.block, "electrons")
	g.readExtent(r)
	g.readSpecies(r)
	g.readBeams(r, dipoles)
	for _, gate := range setting.Blocks(r.Program, "gate") {
		r.Fail(gate.Pos, "remove one of the two; an ensemble can spread a gate over a beam's intensities",
			"a gate cannot stand beside a gas, whose atoms have one first state")
	}
	if r.Failed() {
		return nil
	}
	return g
}

// refuseSettings refuses those that mean nothing without a gas.
func refuseSettings(r *setting.Reader) {
	for _, block := range r.Program.Blocks {
		for _, def := range block.Settings {
			if IsOptics(block.Kind, def.Name) || block.Kind == "emission" && def.Name == "signal" {
				r.Fail(def.Pos, "add a gas block, or remove "+def.Name, "%s is for a problem with a gas, and this one has a single atom", def.Name)
			}
		}
	}
}

// IsOptics reports whether a setting changes the light alone, and not what an atom does in a given field.
func IsOptics(kind, name string) bool {
	return kind == "gas" || kind == "field" && (name == "waist" || name == "focus") || kind == "emission" && name == "aperture"
}

// readExtent reads where the gas lies, and how dense it is there.
func (g *Gas) readExtent(r *setting.Reader) {
	const longest, densest = 1e12 * stdlib.Nanometre, 1e23 * stdlib.PerCm3
	var hasFrom, hasTo bool
	g.from, hasFrom = r.Real(g.block, "from")
	g.to, hasTo = r.Real(g.block, "to")
	def := cmp.Or(g.block.Setting("density"), g.block.Setting("pressure"))
	if g.perDensity = 1; def.Name == "pressure" {
		temperature := 293 * stdlib.Kelvin
		if g.block.Setting("temperature") != nil {
			temperature, _ = r.Positive(g.block, "temperature")
		}
		g.perDensity = 1 / temperature
	}
	switch g.density = r.Curve(def, "the "+def.Name, "z"); {
	case !hasFrom || !hasTo || g.density == nil || math.IsInf(g.perDensity, 0):
		return
	case !(g.from < g.to):
		r.Fail(g.block.Setting("to").Pos, "the beam runs towards larger z", "the gas must end after it begins, but from is %s and to is %s", mm(g.from), mm(g.to))
		return
	case g.to-g.from > longest:
		r.Fail(g.block.Setting("to").Pos, "check its units", "the gas is %s long, and the limit is 1 km", mm(g.to-g.from))
		return
	}
	outline, most := g.density.Outline(g.from, g.to), 0.0
	for i, n := range g.density.Sample(outline.X) {
		if math.IsNaN(n) {
			_, err := g.density.At(outline.X[i])
			r.OK(err)
			return
		} else if most = max(most, n*g.perDensity); n < 0 {
			r.Fail(def.Pos, "take max(0, …) of it, or bring from and to closer", "the %s cannot be negative, but is so at z = %s", def.Name, mm(outline.X[i]))
			return
		}
	}
	switch g.cuts, g.breaks = outline.Cuts, outline.Breaks; {
	case !outline.Complete || len(g.cuts) > mostPanels:
		r.Fail(def.Pos, "smooth it, and check the units of z", "the %s changes too often between from and to", def.Name)
	case most > densest:
		r.Fail(def.Pos, "give it a unit, as in density = 1e18 cm^-3 or pressure = 50 mbar",
			"the gas has %.3g atoms in a cm³, which is denser than a solid", most/stdlib.PerCm3)
	case most == 0:
		r.Warn(def.Pos, "check its units, and those of from and to", "the gas has no effect, since its %s is 0 throughout", def.Name)
	}
}

func (g *Gas) readSpecies(r *setting.Reader) {
	var names []string
	for _, s := range material.Gases {
		names = append(names, `"`+s.Name+`"`)
	}
	known := "the species are " + strings.Join(names, ", ")
	if def := g.block.Setting("species"); def != nil {
		if name, ok := setting.Evaluate(r, r.Written.Text, def, "the species"); ok {
			if g.species = material.LookupGas(name); g.species == nil {
				r.Fail(def.Pos, known+"; for another, give polarizability(w) and ionization(e)", "there are no data for a gas of %q", name)
			}
		}
	} else if g.block.Setting("polarizability") == nil {
		r.Fail(g.block.Pos, known+"; polarizability = 0 leaves out refraction and absorption", "the gas block needs species or polarizability(w)")
	}
	if def := g.block.Setting("polarizability"); def != nil {
		g.polarizability = r.Curve(def, "the polarizability", "ω")
	}
	if def := g.block.Setting("ionization"); def != nil {
		g.ionization = r.Curve(def, "the rate of ionization", "e")
	}
}

func (g *Gas) readBeams(r *setting.Reader, dipoles []operator.Operator) {
	for i, block := range setting.Blocks(r.Program, "field")[:len(dipoles)] {
		b := beam{pos: setting.Place(block, "waist")}
		if block.Setting("waist") == nil {
			r.Fail(block.Pos, "add the field's 1/e radius at the focus, as in waist = 50 um", "a field in a gas needs a waist")
		}
		b.waist, _ = r.Within(block, "waist", "between 10 nm and 1 m", "give it a unit, as in waist = 50 um",
			func(x float64) bool { return stdlib.Nanometre*10 <= x && x <= 1e9*stdlib.Nanometre })
		b.focus, _ = r.Real(block, "focus")
		g.beams = append(g.beams, b)
		if i > 0 && dipoles[0] != nil && dipoles[i] != nil && operator.FingerprintOf(0, dipoles[i]) != operator.FingerprintOf(0, dipoles[0]) {
			r.Fail(setting.Place(block, "operator"), "give all fields the same operator, and put any factor into the pulse",
				"the beams in a gas have one polarization, but this field's operator differs from the first one's")
		}
	}
}

// alpha returns the polarizability at a frequency.
func (g *Gas) alpha(w float64) complex128 {
	if g.polarizability != nil {
		return g.polarizability.Complex(w)
	}
	return g.species.Polarizability(w)
}

// hasRate reports whether the gas can be ionized.
func (g *Gas) hasRate() bool { return g.ionization != nil || g.species != nil }

// rates returns those in some fields.
func (g *Gas) rates(fields []float64) []float64 {
	if g.ionization != nil {
		return g.ionization.Sample(fields)
	}
	rates := make([]float64, len(fields))
	for i, e := range fields {
		rates[i] = g.species.Rate(e)
	}
	return rates
}

func (g *Gas) setPlan(p *Plan) { g.Plan, g.grid = p, sync.OnceValue(g.newGrid) }

// Thinned returns the gas with a few rings in one slice, or nil if it has hardly more.
func (g *Gas) Thinned() *Gas {
	const rings = 4
	if g.Plan.rings*g.Plan.slices <= 2*rings {
		return nil
	}
	thinned := *g
	thinned.setPlan(g.Plan.with(rings, 1))
	return &thinned
}

// Adopt gives the gas a plan, and checks its functions wherever that reads them.
func (g *Gas) Adopt(r *setting.Reader, p *Plan) {
	if p == nil {
		return
	}
	g.setPlan(p)
	if g.polarizability != nil {
		omega := p.frequencies(g.t)
		for _, e := range g.emissions {
			for _, k := range binsOf(e) {
				omega = append(omega, pulse.Omega(k, g.t))
			}
		}
		for _, w := range omega {
			if a := g.alpha(w); cmplx.IsNaN(a) || cmplx.IsInf(a) {
				r.Fail(g.polarizability.Pos, "it must have a value for the driver and in every band", "the polarizability is not finite at ω = %.6g", w)
				return
			} else if imag(a) < 0 {
				r.Fail(g.polarizability.Pos, "absorption is a positive imaginary part: take conj(…) of it", "the polarizability would amplify the light at ω = %.6g", w)
				return
			}
		}
	}
	if g.ionization != nil {
		fields := pulse.Times(256, 2*p.peak)[1:]
		if i := slices.IndexFunc(g.rates(fields), func(rate float64) bool { return !(rate >= 0) }); i >= 0 {
			if rate, err := g.ionization.At(fields[i]); r.OK(err) {
				r.Fail(g.ionization.Pos, "take max(0, …) of it", "the rate of ionization cannot be negative, but is %.3g at e = %.4g", rate, fields[i])
			}
		}
	}
}

// Response returns what a knob may change in the gas, in units in which 1 matters.
func (g *Gas) Response() (response []complex128) {
	length := g.to - g.from
	for _, b := range g.beams {
		response = append(response, complex(math.Log(b.waist), (b.focus-g.from)/length))
	}
	const thin = 1e17 * stdlib.PerCm3
	for _, n := range g.densities(pulse.Times(32, 1)) {
		response = append(response, complex(math.Asinh(n/thin), math.Log(length)))
	}
	return response
}

// densities returns N at some fractions of the way from the entrance to the exit.
func (g *Gas) densities(fractions []float64) []float64 {
	z := make([]float64, len(fractions))
	for i, x := range fractions {
		z[i] = min(g.to, g.from+x*(g.to-g.from))
	}
	n := g.density.Sample(z)
	for i, v := range n {
		if n[i] = v * g.perDensity; !(v > 0) {
			n[i] = 0
		}
	}
	return n
}

func cis(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// times is the product with a real number, which Go would take as a complex one.
func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// rows returns a matrix of zeros.
func rows[T any](count, length int) [][]T {
	all, out := make([]T, count*length), make([][]T, count)
	for i := range out {
		out[i] = all[i*length:][:length:length]
	}
	return out
}
