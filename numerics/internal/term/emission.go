package term

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/series"
	"hgc/numerics/internal/setting"
)

// Emission is a yield y, which comes from the spectrum
//
//	F_k = √(2/π) ∫ window(t) ⟨AOA⟩ exp(iω_k t) dt
//
// as ½ Σ Δ_k g_k (Re F_k)², or with Power as ¼ Σ Δ_k g_k |F_k|².
type Emission struct {
	setting.Origin
	// A O A is Operator + i·Imaginary. The second is nil unless O is complex.
	Operator, Imaginary operator.Operator
	Filter              []float64   // g(ω_k) up to the band's last bin, and 0 outside the band
	Window              *eval.Curve // nil for 1
	Power               bool
	// Detector is nil without a gas. With one, y counts photons.
	Detector *Detector

	windowCuts []float64
}

// Emissions returns the emissions among some terms.
func Emissions(terms []Block) (found []Emission) {
	for _, b := range terms {
		if e, ok := b.Term.(Emission); ok {
			found = append(found, e)
		}
	}
	return found
}

func readEmission(r *setting.Reader, block *ir.Block) Block {
	e := readYield(r, block)
	meaning := "yield"
	if e.Detector = readDetector(r, block, e); e.Detector != nil {
		meaning = "photon count"
	}
	return Block{Term: e, Meaning: meaning, Range: e.signs, Reward: readReward(r, block, "y", e.explain)}
}

// signs returns the range of the yield, which takes the signs of the filter.
func (e Emission) signs() (signs Interval) {
	if slices.Min(e.Filter) < 0 {
		signs.Low = math.Inf(-1)
	}
	if slices.Max(e.Filter) > 0 {
		signs.High = math.Inf(1)
	}
	return signs
}

// explain completes the error of a reward that has no value at a yield.
func (e Emission) explain(d *ir.Diagnostic, y float64) {
	d.Message += "; y is the yield of " + e.Title()
	d.Remedy = "start from a field that emits in this band, or keep the reward finite, as in log(y + 1e-12)"
	if y < 0 {
		d.Remedy = "the yield is negative where the filter is: give each sign a block of its own"
	}
}

func readYield(r *setting.Reader, block *ir.Block) Emission {
	e := Emission{Origin: r.Origin(block), Filter: r.Band(block), Power: r.Flag(block, "power")}
	e.readWindow(r, block.Setting("window"))
	parts := e.readOperator(r, block)
	if def := block.Setting("allowed"); def != nil {
		allowed, ok := setting.Evaluate(r, r.Refined.Observable, def, "allowed")
		if c, isConstant := setting.Constant(allowed); isConstant && c == 0 {
			r.Fail(def.Pos, "check that its region or levels lie inside the problem, and its units", "allowed is 0, so nothing can emit")
			return e
		}
		for i, part := range parts {
			if ok && part != nil {
				var err error
				parts[i], err = r.Refined.Sandwich(def.Pos, allowed, part)
				r.OK(err)
			}
		}
	}
	if e.Operator, e.Imaginary = parts[0], parts[1]; e.Imaginary == nil {
		warnIfIdle(r, block, e.Operator)
	}
	return e
}

// readOperator returns the Hermitian A and B of O = A + iB, with nil for one that is missing.
func (e *Emission) readOperator(r *setting.Reader, block *ir.Block) (parts [2]operator.Operator) {
	def := block.Setting("operator")
	if def == nil {
		parts[0] = r.Observable(block)
		return parts
	}
	found, _ := setting.Evaluate(r, r.Refined.HermitianParts, def, "the operator of emission")
	if len(found) == 2 && !e.Power {
		_, err := r.Refined.Observable(def, "the operator of emission")
		if d, ok := errors.AsType[ir.Diagnostic](err); ok {
			r.Fail(d.Pos, d.Remedy+"; or set power = true, which allows a complex operator", "%s", d.Message)
		}
		return parts
	}
	copy(parts[:], found)
	return parts
}

func (e *Emission) readWindow(r *setting.Reader, def *ir.Def) {
	if def == nil {
		return
	}
	var vanishes bool
	if e.Window, vanishes = r.OfTime(def, "the window"); vanishes && e.Window.Bound(0, r.T) == 0 {
		r.Fail(def.Pos, "check its units against those of T", "the window is 0 from t = 0 to T, so nothing is measured")
	} else if e.Window != nil {
		e.windowCuts = r.Outline(def.Pos, "the window", e.Window.Outline(0, r.T)).Cuts
	}
}

// Probes implements Term.
func (e Emission) Probes() []dynamics.Probe {
	if e.Imaginary != nil {
		return []dynamics.Probe{{Operator: e.Operator}, {Operator: e.Imaginary}}
	}
	return []dynamics.Probe{{Operator: e.Operator}}
}

// Weights returns those of the integral of window(t) times a signal.
func (e Emission) Weights(n Nodes) ([]float64, error) {
	if e.Window == nil {
		return n.DT, nil
	}
	weights, _, err := pulse.Weighted(n.Steps, n.T, e.Window.At, e.windowCuts)
	return weights, err
}

// Scorer implements Term.
func (e Emission) Scorer(n Nodes) (Scorer, error) {
	dt, err := e.Weights(n)
	if err != nil {
		return nil, err
	} else if e.Detector != nil {
		return e.countPhotons, nil
	}
	gain := make([]float64, len(e.Filter))
	for k, g := range e.Filter {
		gain[k] = pulse.Delta(k, n.T) * g * pulse.Norm * pulse.Norm
	}
	yield, duration := cosineYield, n.T
	if e.Power {
		yield = powerYield
	}
	if e.Window != nil {
		duration = floats.Norm(dt, 1)
	}
	measure, total := yield(dt, gain), floats.Norm(gain, 1)
	return func(signals []dynamics.Signal, weigh bool) (y, noise float64, err error) {
		// The round-off of the spectrum has a yield of its own, and interferes with the true spectrum.
		doubt := spectralNoise * SizeOf(signals) * duration
		y, own := measure(signals, weigh), total*doubt*doubt/2
		return y, own + 2*math.Sqrt(own*math.Abs(y)), nil
	}, nil
}

// SizeOf returns the scale of some signals' round-off. An operator may vanish on the first state.
func SizeOf(signals []dynamics.Signal) (size float64) {
	for _, s := range signals {
		size = max(size, s.Size)
		if s.Size < faint {
			size = max(size, math.Sqrt(floats.Norm(s.Values, math.Inf(1))))
		}
	}
	return size
}

// cosineYield returns ½ Σ gain_k (Σ_j dt_j s_j cos ω_k t_j)² as a function of the signal s.
func cosineYield(dt, gain []float64) func([]dynamics.Signal, bool) float64 {
	transform := series.New(len(dt)-1, len(gain), []float64{0})
	spectrum, samples := make([]float64, len(gain)), [][]float64{make([]float64, len(dt))}
	return func(signals []dynamics.Signal, weigh bool) (y float64) {
		s := signals[0]
		floats.MulTo(samples[0], dt, s.Values)
		transform.Analyze(spectrum, samples)
		for k, c := range spectrum {
			spectrum[k] = gain[k] * c
			y += spectrum[k] * c / 2
		}
		if weigh {
			transform.Synthesize(samples, spectrum)
			floats.MulTo(s.Weights, dt, samples[0])
		}
		return y
	}
}

// powerYield returns ¼ Σ gain_k |Σ_j dt_j s_j exp(iω_k t_j)|². A second signal is the imaginary part of s.
func powerYield(dt, gain []float64) func([]dynamics.Signal, bool) float64 {
	n := 2 * (len(dt) - 1)
	transform, work := fft.New(n), make([]complex128, n)
	spectrum := make([]complex128, len(gain))
	return func(signals []dynamics.Signal, weigh bool) (y float64) {
		weighted(work, dt, signals)
		transform.Inverse(work)
		for k, g := range gain {
			f := work[k%n]
			spectrum[k] = complex(g/2, 0) * f
			y += real(spectrum[k]*cmplx.Conj(f)) / 2
		}
		if !weigh {
			return y
		}
		clear(work)
		for k, z := range spectrum {
			work[k%n] += z
		}
		transform.Forward(work)
		for j, w := range dt {
			if signals[0].Weights[j] = w * real(work[j]); len(signals) > 1 {
				signals[1].Weights[j] = w * imag(work[j])
			}
		}
		return y
	}
}

// weighted fills dst with dt times the complex signal, and then with zeros.
func weighted(dst []complex128, dt []float64, signals []dynamics.Signal) {
	clear(dst)
	for j, w := range dt {
		if dst[j] = complex(w*signals[0].Values[j], 0); len(signals) > 1 {
			dst[j] += complex(0, w*signals[1].Values[j])
		}
	}
}

// Spectrum returns the first F_k from the signals of the probes.
func (e Emission) Spectrum(signals []dynamics.Signal, T float64, bins int) ([]complex128, error) {
	steps := len(signals[0].Values) - 1
	dt, err := e.Weights(Nodes{Steps: steps, T: T, DT: pulse.Gregory(steps, T)})
	if err != nil {
		return nil, err
	}
	work, spectrum := make([]complex128, 2*steps), make([]complex128, bins)
	weighted(work, dt, signals)
	fft.New(len(work)).Inverse(work)
	for k := range spectrum {
		spectrum[k] = pulse.Norm * work[k%len(work)]
	}
	return spectrum, nil
}
