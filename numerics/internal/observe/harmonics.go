package observe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/term"
)

// Harmonics places a power spectrum in the terms of strong-field physics.
type Harmonics struct {
	// Fundamental is the mean frequency of the fields' lowest strong line. It is 0 if they have none.
	Fundamental float64 `json:"fundamental"`
	// Cutoff is the ionization energy plus the most kinetic energy with which a classical electron
	// returns in these fields. It is 0 unless they drive a bound electron along one axis.
	Cutoff float64 `json:"cutoff,omitempty"`
}

// addHarmonics finds the Harmonics, if any emission is of power.
func addHarmonics(p *propagation) error {
	if !p.detail || !slices.ContainsFunc(term.Emissions(p.Terms), func(e term.Emission) bool { return e.Power }) {
		return nil
	}
	h, fields := &p.out.Harmonics, p.out.Datasets.Get("pulse").Variables
	if len(fields) == 0 {
		return nil
	}
	if h.Fundamental = fundamental(fields, p.T); h.Fundamental == 0 {
		return nil
	}
	if eps, binding := drivenElectron(p.Problem, fields); eps != nil {
		if energy := returnEnergy(eps, p.T/float64(len(eps)-1), 2*math.Pi/h.Fundamental); energy > 0 {
			h.Cutoff = binding + energy
		}
	}
	return nil
}

// withoutCut tapers a field that is still strong near 0 or T, whose side lobes would pass for lines.
func withoutCut(eps []float64) []float64 {
	n := len(eps)
	if middle := eps[n/10 : n-n/10]; floats.Dot(middle, middle) >= 0.95*floats.Dot(eps, eps) {
		return eps
	}
	return window.Hann(slices.Clone(eps))
}

func fundamental(fields []dataset.Variable, T float64) float64 {
	const strong, edge, widest = 0.02, 1e-3, 0.3 // of the peak power, of the line's, and of its frequency
	work := make([]complex128, fft.Smooth(4*(len(fields[0].Values)-1)))
	plan, power := fft.New(len(work)), make([]float64, len(work)/2)
	for _, eps := range fields {
		clear(work)
		for i, v := range withoutCut(eps.Values) {
			work[i] = complex(v, 0)
		}
		plan.Forward(work)
		for k := range power {
			power[k] += squared(work[k])
		}
	}
	least := strong * floats.Max(power)
	first := slices.IndexFunc(power, func(p float64) bool { return p > least })
	if first < 0 {
		return 0
	}
	from, to, top := first, first, 0.0
	for ; to < len(power) && power[to] > edge*top; to++ {
		// The wing of a short pulse's line may run into its second harmonic.
		if top = max(top, power[to]); power[to] < top/20 && to+1 < len(power) && power[to+1] > power[to] && to > 3*first/2 {
			break
		}
	}
	for from > 0 && power[from-1] > edge*top {
		from--
	}
	spacing := 2 * math.Pi * float64(len(fields[0].Values)-1) / (T * float64(len(work)))
	omega := make([]float64, to-from)
	for k := range omega {
		omega[k] = spacing * float64(from+k)
	}
	if mean, spread := stat.PopMeanStdDev(omega, power[from:to]); spread < widest*mean {
		return mean
	}
	return 0
}

// drivenElectron returns the field that a particle feels, and its binding energy. The field is nil
// unless all fields act along one axis, on a bound particle that can leave and has an electron's
// mass and charge. That is when the dipole's sum rule ⟨[μ, [H0, μ]]⟩ gives 1.
func drivenElectron(m *model.Problem, fields []dataset.Variable) (eps []float64, binding float64) {
	if m.Absorber == nil || len(m.Psi0) != m.H0.Dim() {
		return nil, 0
	}
	h, mu := m.H0, m.Controls.Fields[0].Operator
	hPsi, muPsi := operator.Apply(h, m.Psi0), operator.Apply(mu, m.Psi0)
	sum := 2 * real(cmplxs.Dot(muPsi, operator.Apply(h, muPsi))-cmplxs.Dot(operator.Apply(mu, muPsi), hPsi))
	if binding = -real(cmplxs.Dot(m.Psi0, hPsi)); !(binding > 0 && math.Abs(sum-1) < 0.02) {
		return nil, 0
	}
	eps = make([]float64, len(fields[0].Values))
	for c, f := range m.Controls.Fields {
		own := operator.Apply(f.Operator, m.Psi0)
		along := cmplxs.Dot(muPsi, own) / cmplxs.Dot(muPsi, muPsi)
		if math.Abs(real(along))*cmplxs.Norm(muPsi, 2) < (1-1e-6)*cmplxs.Norm(own, 2) {
			return nil, 0
		}
		floats.AddScaled(eps, real(along), fields[c].Values)
	}
	return eps, binding
}

// returnEnergy follows electrons that are freed at rest while the field has half its peak or
// more, and returns the most energy with which one first comes back. It is 3.17 Up in a steady wave.
func returnEnergy(eps []float64, dt, period float64) (most float64) {
	stride := max(1, int(period/dt/256))
	h, least := dt*float64(stride), floats.Norm(eps, math.Inf(1))/2
	for birth := 0; birth < len(eps); birth += stride {
		var x, v float64
		end := min(len(eps), birth+int(1.5*period/dt))
		for i := birth; math.Abs(eps[birth]) >= least && i+stride < end; i += stride {
			a, b := eps[i], eps[i+stride]
			nextX, nextV := x+h*v+h*h*(2*a+b)/6, v+h*(a+b)/2
			if x*nextX < 0 {
				v += (nextV - v) * x / (x - nextX)
				most = max(most, v*v/2)
				break
			}
			x, v = nextX, nextV
		}
	}
	return most
}
