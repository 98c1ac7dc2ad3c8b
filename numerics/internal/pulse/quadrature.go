package pulse

import "math"

// gregory holds the coefficients of the end differences in Gregory's formula.
// With more of them, some weights turn negative.
var gregory = []float64{1. / 12, 1. / 24, 19. / 720, 3. / 160, 863. / 60480, 275. / 24192, 33953. / 3628800}

// Gregory returns weights that integrate over [0, T] from steps + 1 evenly spaced
// samples. They are the trapezoid rule's, which is exact for any oscillation that the
// samples resolve but for the ends, with those ends corrected to eighth order.
func Gregory(steps int, T float64) []float64 {
	h := T / float64(steps)
	w := make([]float64, steps+1)
	for i := range w {
		w[i] = h
	}
	w[0], w[steps] = h/2, h/2
	for m, c := range gregory[:min(steps, len(gregory))] {
		term := -c * h // times (−1)^i binomial(m + 1, i)
		for i := 0; i <= m+1; i++ {
			w[i] += term
			w[steps-i] += term
			term *= -float64(m+1-i) / float64(i+1)
		}
	}
	return w
}

// Weighted returns weights for ∫ w(t) g(t) dt from steps + 1 evenly spaced samples of a
// smooth g. w may jump, as a time window does: g is replaced by the polynomial through
// the nearest samples, and its product with w is integrated adaptively.
func Weighted(steps int, T float64, w func(t float64) (float64, error)) ([]float64, error) {
	r := productRule{w: w, T: T, steps: float64(steps), degree: min(5, steps)}
	ends := make([]float64, steps+1)
	for i := range ends {
		ends[i] = r.at(float64(i))
		r.scale = max(r.scale, math.Abs(ends[i]))
	}
	r.splits = 64*steps + 1<<16
	weights := make([]float64, steps+1)
	for i := 0; i < steps && r.err == nil; i++ {
		r.first = min(max(0, i-r.degree/2), steps-r.degree)
		r.panel(weights[r.first:], float64(i), float64(i+1), ends[i], ends[i+1])
	}
	return weights, r.err
}

// A productRule counts time in steps.
type productRule struct {
	w             func(t float64) (float64, error)
	T, steps      float64
	degree, first int // of the polynomial, and its first sample
	scale         float64
	splits        int // how many more times a panel may be halved
	err           error
}

func (r *productRule) at(x float64) float64 {
	if r.err != nil {
		return 0
	}
	v, err := r.w(r.T * (x / r.steps))
	r.err = err
	return v
}

// panel adds [a, b] by Lobatto's five-point rule, unless Simpson's rule disagrees on w
// alone. Both rules hold the ends, so a jump anywhere between them shows.
func (r *productRule) panel(weights []float64, a, b, wa, wb float64) {
	mid, half := (a+b)/2, (b-a)/2
	inner := half * math.Sqrt(3./7)
	x := [5]float64{a, mid - inner, mid, mid + inner, b}
	v := [5]float64{wa, r.at(x[1]), r.at(mid), r.at(x[3]), wb}
	lobatto := [5]float64{1. / 10, 49. / 90, 32. / 45, 49. / 90, 1. / 10}

	doubt := -(v[0] + 4*v[2] + v[4]) / 3
	for i, c := range lobatto {
		doubt += c * v[i]
		r.scale = max(r.scale, math.Abs(v[i]))
	}
	if math.Abs(doubt)*half > 1e-8*r.scale && r.splits > 0 {
		r.splits--
		r.panel(weights, a, mid, wa, v[2])
		r.panel(weights, mid, b, v[2], wb)
		return
	}
	for i, c := range lobatto {
		u := x[i] - float64(r.first)
		for j := 0; j <= r.degree; j++ {
			basis := half * c * v[i] * r.T / r.steps
			for m := 0; m <= r.degree; m++ {
				if m != j {
					basis *= (u - float64(m)) / float64(j-m)
				}
			}
			weights[j] += basis
		}
	}
}
