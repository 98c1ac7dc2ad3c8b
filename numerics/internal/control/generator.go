package control

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Generator makes unknowns for a search to begin from: at random, or by changing good ones.
type Generator struct{ set *Set }

// Generator returns that of the set.
func (s *Set) Generator() Generator { return Generator{s} }

// Noise returns the n-th random unknowns of the problem's seed. Positive n are the starts'.
func (g Generator) Noise(n int64) (u Unknowns) {
	s := g.set
	random := rand.New(rand.NewPCG(uint64(s.seed), uint64(n)))
	for _, c := range s.controls {
		u = append(u, c.random(random, s.psi0))
	}
	return u
}

// The starts' strengths, in units of the natural one. A weak start tends to reach
// the highest J, since the gradient shapes it before it is strong, but may fall back to zero.
const (
	weakest   = 0.25
	strongest = 4
)

// Start returns the n-th start of a search with several. Multiples of the golden ratio
// spread the strengths evenly over their range, however few starts there are.
func (g Generator) Start(n int) Unknowns {
	u := g.Noise(int64(n))
	_, fraction := math.Modf(float64(n) * math.Phi)
	for i := range g.set.Bands() {
		floats.Scale(weakest*math.Pow(strongest/weakest, fraction), u[i])
	}
	return g.set.Admitted(u)
}

// Tone returns u with each band replaced by a line at a random frequency, whose peak field is that of like.
// Noise has the colour of its filter, and a local search is slow to move it to a resonance.
func (g Generator) Tone(u, like Unknowns, random *rand.Rand) Unknowns {
	const (
		narrowest, widest = 1.0, 3.0 // in bins
		flattening        = 0.3      // the odds of a frequency are this power of its filter
	)
	out := g.set.Crop(u)
	for i, b := range g.set.Bands() {
		odds := make([]float64, len(b.Filter))
		for k, f := range b.Filter {
			odds[k] = math.Pow(f, flattening)
		}
		floats.CumSum(odds, odds)
		centre, _ := slices.BinarySearch(odds, random.Float64()*odds[len(odds)-1])
		width := narrowest * math.Pow(widest/narrowest, random.Float64())
		line := make([]float64, len(b.Filter))
		for k, f := range b.Filter {
			if x := float64(k-centre) / width; f > 0 {
				line[k] = random.NormFloat64() * math.Exp(-x*x/2) * min(1, f/b.Filter[centre])
			}
		}
		if peak := floats.Norm(b.course(line), math.Inf(1)); peak > 0 {
			floats.ScaleTo(out[i], floats.Norm(b.course(like[i]), math.Inf(1))/peak, line)
		}
	}
	return out
}
