package gas

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// A Sample holds the gas of each shot.
type Sample []*Gas

// Dynamics puts the members on the axis, where the driver is strongest. With detect, their first probes are
// the emissions'. Copies of the members then fill the gas, and those probes give the photons in each bin.
func (s Sample) Dynamics(members []dynamics.Member, detect bool) dynamics.Dynamics {
	a := &arrangement{Sample: s}
	for shot := range s {
		a.sites = append(a.sites, site{shot, 0})
	}
	members, own := slices.Clone(members), make([][]dynamics.Member, len(s))
	for i, m := range members {
		members[i].Site, own[m.Shot] = m.Shot, append(own[m.Shot], m)
	}
	if a.shares = make([]float64, len(members)); !detect {
		return dynamics.New(members, a.newDrivers)
	}
	for shot, g := range s {
		var weight float64
		for _, m := range own[shot] {
			weight += m.Weight
		}
		for atom := range g.Plan.rings * g.Plan.slices {
			for _, m := range own[shot] {
				a.shares = append(a.shares, m.Weight/weight)
				m.Site, m.Weight = len(a.sites), 0
				members = append(members, m)
			}
			a.sites = append(a.sites, site{shot, 1 + atom})
		}
	}
	members[0].Probes = slices.Clone(members[0].Probes)
	for i := range s[0].emissions {
		members[0].Probes[i].Stage = func(l dynamics.Layout) dynamics.SignalStage { return a.newDetectors(l, i) }
	}
	return dynamics.New(members, a.newDrivers)
}

// An arrangement says where the members of a Dynamics are.
type arrangement struct {
	Sample
	sites  []site
	shares []float64 // of each member among the atoms of its site; 0 on the axis
}

// A site is a row of a shot's driver.sites.
type site struct{ shot, row int }

// drivers is the FieldStage.
type drivers struct {
	*arrangement
	dynamics.Layout
	low     int // the first bin
	plan    *fft.Plan
	work    []complex128
	shifts  wave      // exp(−iω·offset·step) for each offset and bin
	weights []float64 // of each offset in an integral over a step, as a share of T

	input  wave
	shots  []*driver
	slopes []wave // by each shot's sites
	// pending holds the slopes by the fields of one site, until another is asked for.
	pending     dynamics.Fields
	pendingSite int
}

func (a *arrangement) newDrivers(l dynamics.Layout) dynamics.FieldStage {
	p := a.Sample[0].Plan
	d := &drivers{arrangement: a, Layout: l, low: p.low, plan: fft.New(2 * l.Steps), work: make([]complex128, 2*l.Steps), weights: stepWeights(l.Offsets)}
	floats.Scale(1/float64(l.Steps), d.weights)
	d.shifts, d.shots = rows[complex128](len(l.Offsets), p.high-p.low), make([]*driver, len(a.Sample))
	for s, offset := range l.Offsets {
		for k := range d.shifts[s] {
			d.shifts[s][k] = cis(-math.Pi * float64(p.low+k) * offset / float64(l.Steps))
		}
	}
	return d
}

// stepWeights returns the least weights with which some offsets integrate a cubic over a step, or come nearest to it.
func stepWeights(offsets []float64) []float64 {
	powers := mat.NewDense(4, len(offsets), nil)
	for s, x := range offsets {
		powers.SetCol(s, []float64{1, x - 0.5, (x-0.5)*(x-0.5) - 1.0/12, (x - 0.5) * (x - 0.5) * (x - 0.5)})
	}
	var svd mat.SVD
	var weights mat.VecDense
	svd.Factorize(powers, mat.SVDThin)
	svd.SolveVecTo(&weights, mat.NewVecDense(4, []float64{1, 0, 0, 0}), svd.Rank(1e-10))
	floats.Scale(1/mat.Sum(&weights), weights.RawVector().Data)
	return weights.RawVector().Data
}

// synthesize sets the samples at each offset to its factor times the field of a spectrum. Without factors they are 1.
func (d *drivers) synthesize(samples [][]float64, spectrum []complex128, factors []float64) {
	for s, row := range samples {
		clear(d.work)
		for k, a := range spectrum {
			d.work[(d.low+k)%len(d.work)] += a * d.shifts[s][k]
		}
		d.plan.Forward(d.work)
		for i := range d.Steps {
			row[i] = real(d.work[i])
		}
		if factors != nil {
			floats.Scale(factors[s], row)
		}
	}
}

// analyze adds the adjoint of synthesize to a spectrum.
func (d *drivers) analyze(spectrum []complex128, samples [][]float64, factors []float64) {
	for s, row := range samples {
		clear(d.work)
		for i, v := range row[:d.Steps] {
			d.work[i] = complex(v, 0)
		}
		d.plan.Inverse(d.work)
		factor := 1.0
		if factors != nil {
			factor = factors[s]
		}
		for k := range spectrum {
			spectrum[k] += times(factor, d.work[(d.low+k)%len(d.work)]*cmplx.Conj(d.shifts[s][k]))
		}
	}
}

// atEnd returns exp(−iωT) for the k-th of the driver's frequencies.
func (d *drivers) atEnd(k int) float64 { return float64(1 - 2*((d.low+k)%2)) }

func (d *drivers) Forward(ctx context.Context, in dynamics.Fields) error {
	d.input, d.slopes = rows[complex128](len(in.Stages), len(d.shifts[0])), nil
	for f, samples := range in.Stages {
		d.analyze(d.input[f], samples, d.weights)
	}
	return cores.Each(ctx, len(d.shots), func(ctx context.Context, shot int) (err error) {
		d.shots[shot], err = d.Sample[shot].grid().drive(ctx, d.input)
		return err
	})
}

// Fields gives the whole driver to the first field, since all have one operator.
func (d *drivers) Fields(site int) dynamics.Fields {
	fields, spectrum := d.NewFields(), d.shots[d.sites[site].shot].sites[d.sites[site].row]
	d.synthesize(fields.Stages[0], spectrum, nil)
	for k, a := range spectrum {
		fields.End[0] += d.atEnd(k) * real(a)
	}
	return fields
}

func (d *drivers) Slopes(site int) dynamics.Fields {
	if d.slopes == nil || site != d.pendingSite {
		d.takePending()
		d.pending, d.pendingSite = d.NewFields(), site
	}
	return d.pending
}

func (d *drivers) takePending() {
	if d.slopes == nil {
		for _, one := range d.shots {
			d.slopes = append(d.slopes, one.zeros(len(one.sites)))
		}
		return
	}
	at := d.sites[d.pendingSite]
	spectrum := d.slopes[at.shot][at.row]
	d.analyze(spectrum, d.pending.Stages[0], nil)
	for k := range spectrum {
		spectrum[k] += complex(d.atEnd(k)*d.pending.End[0], 0)
	}
}

func (d *drivers) Backward(ctx context.Context) (dynamics.Fields, error) {
	d.takePending()
	byInput, slopes := make([]wave, len(d.shots)), d.NewFields()
	err := cores.Each(ctx, len(d.shots), func(ctx context.Context, shot int) (err error) {
		byInput[shot], err = d.shots[shot].pullBack(ctx, d.slopes[shot])
		return err
	})
	if err != nil {
		return slopes, err
	}
	for _, other := range byInput[1:] {
		byInput[0].add(1, other)
	}
	for f, spectrum := range byInput[0] {
		d.synthesize(slopes.Stages[f], spectrum, d.weights)
	}
	return slopes, nil
}

// detectors is the SignalStage of one emission. Its signals hold the photons in each bin, before the filter.
type detectors struct {
	*arrangement
	members []dynamics.Member
	plan    *fft.Plan
	work    []complex128
	shots   []*detector
	signals []dynamics.Signal
}

// A detector is an emission in one shot.
type detector struct {
	term.Emission
	window []float64 // the weights of the transform in time
	bins   []int
	// dipoles holds, for each of the bins, the spectrum of every atom. slopes holds those of J by them, or is nil.
	dipoles, slopes wave
	toDipole        []complex128
	size            float64 // of the atoms' signals
	channels        []channel
}

func (a *arrangement) newDetectors(l dynamics.Layout, emission int) dynamics.SignalStage {
	d := &detectors{arrangement: a, members: l.Members, plan: fft.New(2 * l.Steps), work: make([]complex128, 2*l.Steps)}
	for _, g := range a.Sample {
		one := &detector{Emission: g.emissions[emission]}
		one.window, _ = one.Weights(term.Nodes{Steps: l.Steps, T: g.t, DT: pulse.Gregory(l.Steps, g.t)}) // the term's Scorer reports an error
		one.bins = binsOf(one.Emission)
		one.dipoles = rows[complex128](len(one.bins), g.Plan.rings*g.Plan.slices)
		for _, k := range one.bins {
			one.toDipole = append(one.toDipole, toDipole(one.Emission, pulse.Omega(k, g.t)))
		}
		d.shots = append(d.shots, one)
		d.signals = append(d.signals, dynamics.Signal{Values: make([]float64, len(one.Filter)), Weights: make([]float64, len(one.Filter))})
	}
	return d
}

func (d *detectors) Clear() {
	for _, one := range d.shots {
		one.slopes, one.size = nil, 0
		for _, row := range one.dipoles {
			clear(row)
		}
	}
}

func (d *detectors) Add(from dynamics.Source, own dynamics.Signal) {
	at, share := d.sites[d.members[from.Member].Site], d.shares[from.Member]
	if at.row == 0 {
		return
	}
	one := d.shots[at.shot]
	clear(d.work)
	for j, w := range one.window {
		d.work[j] = complex(share*w*own.Values[j], 0)
	}
	d.plan.Inverse(d.work)
	for b, k := range one.bins {
		one.dipoles[b][at.row-1] += one.toDipole[b] * d.work[k%len(d.work)]
	}
	one.size = max(one.size, term.SizeOf([]dynamics.Signal{own}))
}

// keptChannels bounds the numbers in the channels of one emission that are kept. The others are made again when needed.
const keptChannels = 8 << 20

// channel returns that of a detector's b-th bin.
func (d *detectors) channel(shot, b int) channel {
	one, g := d.shots[shot], d.Sample[shot].grid()
	if b < len(one.channels) {
		return one.channels[b]
	}
	ch := g.channelTo(one.bins[b], one.Detector.Aperture)
	if b == len(one.channels) && b*len(d.shots)*len(ch.measure)*(g.Plan.rings+2*g.Plan.slices) < keptChannels {
		one.channels = append(one.channels, ch)
	}
	return ch
}

// Forward gives each signal the Size whose square is the yield of a spectrum as large as the atoms' signals could make it.
func (d *detectors) Forward() []dynamics.Signal {
	for shot, one := range d.shots {
		var gain float64
		for b, k := range one.bins {
			ch := d.channel(shot, b)
			d.signals[shot].Values[k] = ch.photons(one.dipoles[b])
			gain += math.Abs(one.Filter[k]) * squared(one.toDipole[b]) * ch.gain()
		}
		d.signals[shot].Size = one.size * floats.Norm(one.window, 1) * math.Sqrt(gain)
	}
	return d.signals
}

func (d *detectors) Weigh(from dynamics.Source, own dynamics.Signal) {
	at, share := d.sites[d.members[from.Member].Site], d.shares[from.Member]
	if clear(own.Weights); at.row == 0 {
		return
	}
	one := d.shots[at.shot]
	for b := len(one.slopes); b < len(one.bins); b++ {
		one.slopes = append(one.slopes, d.channel(at.shot, b).pullBack(one.dipoles[b], d.signals[at.shot].Weights[one.bins[b]]))
	}
	clear(d.work)
	for b, k := range one.bins {
		d.work[k%len(d.work)] += cmplx.Conj(one.toDipole[b]) * one.slopes[b][at.row-1]
	}
	d.plan.Forward(d.work)
	for j, w := range one.window {
		own.Weights[j] = share * w * real(d.work[j])
	}
}

// stagesOf returns those of a solver of a Sample's Dynamics.
func stagesOf(s dynamics.Solver) (before *drivers, after []*detectors) {
	field, signals := dynamics.Stages(s)
	for _, stage := range signals {
		if d, ok := stage.(*detectors); ok {
			after = append(after, d)
		}
	}
	return field.(*drivers), after
}

// Compare serves the derivative by a knob that changes the light alone, without propagating any atom. The solver
// belongs to a sample that is nearly s, and has just given these signals and a gradient. Compare returns the
// signals that s would make of the same atoms' spectra, and the change of J that comes from the atoms' fields.
func (s Sample) Compare(ctx context.Context, solver dynamics.Solver, signals []dynamics.Signal) (_ []dynamics.Signal, change float64, err error) {
	before, after := stagesOf(solver)
	signals = slices.Clone(signals)
	for shot, g := range s {
		moved, err := g.grid().drive(ctx, before.input)
		if err != nil {
			return nil, 0, err
		}
		for row, spectrum := range moved.sites.add(-1, before.shots[shot].sites) {
			change += real(cmplxs.Dot(before.slopes[shot][row], spectrum))
		}
		for i, stage := range after {
			e, one := g.emissions[i], stage.shots[shot]
			photons := make([]float64, max(len(e.Filter), len(one.Filter)))
			for b, k := range one.bins {
				photons[k] = g.grid().channelTo(k, e.Detector.Aperture).photons(one.dipoles[b])
			}
			signals[shot*len(signals)/len(s)+i].Values = photons[:len(e.Filter)]
		}
	}
	return signals, change, nil
}
