package observe

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// addSpectra adds "spectrum", which is what each yield is made of: Re F, or |F| with power, as a root
// mean square over several shots. It also adds "complex_spectrum", the F of the mean signal.
func addSpectra(p *propagation) error {
	axes := []dataset.Axis{frequencyAxis(pulse.Frequencies(0, p.bins, p.T))}
	scored := dataset.Dataset{Name: "spectrum", Axes: axes, Table: true}
	whole := dataset.Dataset{Name: "complex_spectrum", Axes: axes, Table: true}
	for _, e := range p.emissions() {
		size, mean := make([]float64, p.bins), make([]complex128, p.bins)
		for shot, weight := range p.shots {
			amplitudes, err := e.Spectrum(e.byShot[shot], p.T, p.bins)
			if err != nil {
				return err
			}
			cmplxs.AddScaled(mean, complex(weight, 0), amplitudes)
			for k, f := range amplitudes {
				own := real(f)
				if e.Power {
					own = cmplx.Abs(f)
				}
				if len(p.shots) > 1 {
					own = math.Hypot(size[k], math.Sqrt(weight)*own)
				}
				size[k] = own
			}
		}
		scored.Variables = append(scored.Variables, dataset.Variable{Name: e.Name(), Unit: dataset.Atomic, Values: size})
		whole.Variables = append(whole.Variables, complexVariable(e.Name(), dataset.Atomic, mean))
	}
	if p.add(scored); whole.Variables != nil {
		p.add(whole)
	}
	return nil
}

// addSignals adds "signals": at every time step, ⟨O⟩ of each block that is watched throughout.
func addSignals(p *propagation) error {
	d := dataset.Dataset{Name: "signals", Axes: []dataset.Axis{timeAxis(pulse.Times(p.steps, p.T))}, Table: true}
	for i, b := range p.Terms {
		if b.Probes()[0].When != dynamics.Throughout {
			continue
		}
		byShot := p.signalsOf(i)
		v := dataset.Variable{Name: b.Column(b.Kind), Unit: dataset.Atomic, Values: p.mean(byShot, 0)}
		if e, ok := b.Term.(term.Emission); ok {
			if v.Name = e.Name(); e.Imaginary != nil { // the name is that of its spectrum
				v.Imag = p.mean(byShot, 1)
			}
		}
		d.Variables = append(d.Variables, v)
	}
	if d.Variables != nil {
		p.add(d)
	}
	return nil
}
