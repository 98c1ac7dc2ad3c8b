package observe

import (
	"hgc/numerics/dataset"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/pulse"
)

// addGas propagates all the atoms of a gas, and adds what the detectors see. The other datasets are of the atom on the axis.
func addGas(p *propagation) error {
	if p.Gas == nil || !p.detail {
		return nil
	}
	o, err := objective.New(p.Problem).WithSteps(p.scoredSteps)
	if err != nil {
		return err
	}
	o.Load(p.u)
	signals, err := o.Forward(p.ctx, false)
	if err != nil {
		return err
	}
	var pulses [][]float64
	for _, v := range p.out.Datasets.Get("pulse").Variables {
		pulses = append(pulses, v.Values)
	}
	seen := gas.Observe(o.Solver, signals, o.Shots(), pulses)
	for _, d := range seen.Datasets {
		d.Topic = dataset.Gas
		p.add(d)
	}
	for i, power := range seen.Bursts {
		if power != nil {
			p.keepBurst(Burst{Emission: seen.Emissions[i].Emission, T: pulse.Times(len(power)-1, p.T), Intensity: power})
		}
	}
	p.out.Gas, p.out.Warnings = &seen.Summary, append(p.out.Warnings, seen.Warnings...)
	return nil
}
