package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

// Guess returns the problem's guess within the bands. A field without one gets a seeded start.
func Guess(p *model.Problem) ([][]float64, ir.Diagnostics) {
	var notes ir.Diagnostics
	e := make([][]float64, len(p.Fields))
	for c, f := range p.Fields {
		var got Fit
		switch {
		case f.GuessPulse != nil:
			var err error
			if got, err = fitPulse(f, p.T, 0, f.GuessPulse); err != nil {
				return nil, append(notes, model.Locate(f.GuessPos, err)...)
			}
		case f.Guess != nil:
			got = fitSpectrum(f, p.T, f.Guess)
		default:
			space := NewSpace(p)
			y, _ := space.Admit(Noise(p, 1))
			e[c] = space.Field(y)[c]
			continue
		}
		if !got.finite() {
			return nil, append(notes, ir.Diagnostic{Pos: f.GuessPos, Message: "the guess is too large to compute with", Remedy: "check its units"})
		}
		e[c] = got.E
		for _, doubt := range got.doubts("the guess") {
			notes = append(notes, ir.Diagnostic{Pos: f.GuessPos, Warning: true, Message: doubt})
		}
	}
	return e, notes
}

// turn is the phase, in radians, that a field of natural strength would put across
// the first state if it never changed its sign: enough to stir it, too little to wreck it.
const turn = 8

// natural returns the energy ∫ε² dt of a field of natural strength.
func natural(p *model.Problem, f model.Field) float64 {
	spread, bound := objective.Spread(f.Operator, p.Psi0), operator.Norm(f.Operator)
	if spread <= 1e-6*bound { // the first state is one of the operator's own
		spread = bound
	}
	if spread == 0 {
		return 0
	}
	rms := turn / (spread * p.T)
	if f.Limit > 0 {
		rms = min(rms, f.Limit/4)
	}
	return rms * rms * p.T
}

func source(p *model.Problem, n int64) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(p.Settings.Seed), uint64(n)))
}

// Noise returns the n-th random field of the problem's seed: shaped like the filters, of natural strength.
// Positive n are the starts'.
func Noise(p *model.Problem, n int64) [][]float64 {
	random := source(p, n)
	e := make([][]float64, len(p.Fields))
	for c, f := range p.Fields {
		e[c] = shaped(random, f, p.T, natural(p, f))
	}
	return e
}

func shaped(random *rand.Rand, f model.Field, T, energy float64) []float64 {
	e, peak := make([]float64, len(f.Filter)), slices.Max(f.Filter)
	for k, v := range f.Filter {
		if v > 0 {
			e[k] = random.NormFloat64() * v / peak
		}
	}
	floats.Scale(math.Sqrt(energy/pulse.Energy(e, T)), e)
	return e
}

// The starts' strengths, in units of the natural one. A weak start tends to climb
// highest, since the gradient shapes it before it is strong, but may fall back to zero.
const (
	weakest   = 0.25
	strongest = 4
)

// Start returns the n-th start of a search with several. Multiples of the golden ratio
// spread the strengths evenly over their range, however few starts there are.
func Start(p *model.Problem, n int) [][]float64 {
	e := Noise(p, int64(n))
	_, u := math.Modf(float64(n) * math.Phi)
	for c := range e {
		floats.Scale(weakest*math.Pow(strongest/weakest, u), e[c])
	}
	return e
}
