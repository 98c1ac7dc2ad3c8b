package observe

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/operator"
)

// addPeaks finds the peaks that no single field shows: that of the sum of fields whose operators
// are multiples of one, and that of the vector whose components have different operators.
func addPeaks(p *propagation) error {
	fields, pulses := p.Controls.Fields, p.out.Datasets.Get("pulse").Variables
	if len(fields) < 2 {
		return nil
	}
	random, probe := rand.New(rand.NewPCG(1, 2)), make([]complex128, fields[0].Operator.Dim())
	for j := range probe {
		probe[j] = complex(random.NormFloat64(), random.NormFloat64())
	}
	images := make([][]complex128, len(fields))
	for c, f := range fields {
		images[c] = operator.Apply(f.Operator, probe)
	}
	length, strongest := make([]float64, len(pulses[0].Values)), 0.0
	for c, first := range images {
		if first == nil {
			continue
		}
		sum, names := slices.Clone(pulses[c].Values), []string{fields[c].Name()}
		for d := c + 1; d < len(images); d++ {
			if factor, ok := multiple(images[d], first); ok {
				floats.AddScaled(sum, factor, pulses[d].Values)
				names, images[d] = append(names, fields[d].Name()), nil
			}
		}
		peak := peakOf(sum)
		if strongest = max(strongest, peak); len(names) > 1 && peak > 0 {
			p.out.CombinedPeak = max(p.out.CombinedPeak, peak)
			p.warn(fmt.Sprintf("the fields %s couple through one operator, and act as one pulse whose peak is %.4g; "+
				"a limit binds each of them, not their sum", strings.Join(names, " and "), peak))
		}
		for i, eps := range sum {
			length[i] = math.Hypot(length[i], eps)
		}
	}
	if peak := peakOf(length); peak > 1.001*strongest {
		p.out.VectorPeak = peak
	}
	return nil
}

// peakOf returns the greatest magnitude of a smooth function, from the parabola through its samples there.
func peakOf(samples []float64) float64 {
	i := floats.MaxIdx(samples)
	if low := floats.MinIdx(samples); -samples[low] > samples[i] {
		i = low
	}
	if i == 0 || i == len(samples)-1 {
		return math.Abs(samples[i])
	}
	a, b, c := samples[i-1], samples[i], samples[i+1]
	if bend := a - 2*b + c; bend != 0 && math.Abs(bend) < 0.1*math.Abs(b) { // or else it has a jump there
		b -= (c - a) * (c - a) / (8 * bend)
	}
	return math.Abs(b)
}

// multiple returns the factor for which a = factor·b, if there is one.
func multiple(a, b []complex128) (factor float64, ok bool) {
	if a == nil {
		return 0, false
	}
	overlap, na, nb := cmplxs.Dot(b, a), cmplxs.Norm(a, 2), cmplxs.Norm(b, 2)
	return real(overlap) / (nb * nb), na*nb > 0 && cmplx.Abs(overlap) > (1-1e-12)*na*nb
}
