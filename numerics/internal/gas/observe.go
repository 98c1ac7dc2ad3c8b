package gas

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

// A Summary says what happens in a gas, in atomic units. Of several shots it describes the heaviest.
type Summary struct {
	Rings  int `json:"rings"`
	Slices int `json:"slices"`
	// Energy is that of the driver's pulse.
	Energy float64 `json:"energy"`
	// Ionized holds the share on the axis after the pulse, at the entrance and at the exit.
	Ionized [2]float64 `json:"ionized"`
	// Length is that of a uniform gas with the same atoms and the same highest density.
	Length    float64 `json:"length"`
	Emissions []Yield `json:"emissions"`
}

// A Yield says what decides one emission's photons.
type Yield struct {
	Emission string `json:"emission"`
	// Efficiency is the energy of the photons behind the filter, over that of the driver.
	Efficiency float64 `json:"efficiency"`
	// The absorption length is that of the densest place, and the coherence length that on the axis where the light
	// gets out. One that is infinite is left out.
	AbsorptionLength float64 `json:"absorption_length,omitempty"`
	CoherenceLength  float64 `json:"coherence_length,omitempty"`
	// Unabsorbed is the share of the light that the gas would let out if all places added in
	// phase. Matched is what their phases leave of that, and Collected what the aperture takes.
	Unabsorbed float64 `json:"unabsorbed"`
	Matched    float64 `json:"matched"`
	Collected  float64 `json:"collected"`
	// Limit says in words which of them limits the yield.
	Limit string `json:"limit"`
}

// An Observation holds all that a report shows of a gas.
type Observation struct {
	Summary
	Datasets dataset.List
	// Bursts holds each emission's power at the detector, at evenly spaced times from 0 to T.
	Bursts   [][]float64
	Warnings []string
}

// Observe looks at a solver that has just given these signals, for shots of these weights.
// pulses holds the controls' fields at evenly spaced times from 0 to T.
func Observe(solver dynamics.Solver, signals []dynamics.Signal, shots []float64, pulses [][]float64) *Observation {
	before, after := stagesOf(solver)
	shot := floats.MaxIdx(shots)
	d := before.shots[shot]
	ionized := d.ionized()
	o := &Observation{Warnings: d.warnings(pulses), Summary: Summary{
		Rings: d.Plan.rings, Slices: d.Plan.slices, Energy: d.energy(), Ionized: [2]float64{ionized[0], ionized[len(ionized)-1]},
	}}
	if d.column > 0 {
		o.Length = d.column / d.densest()
	}
	if len(after) > 0 {
		o.Datasets = append(o.Datasets, d.spectra(signals, shots))
	}
	var lights []light
	for _, stage := range after {
		lights = append(lights, light{d, stage.shots[shot]})
	}
	o.addLights(d, lights)
	o.Datasets = append(o.Datasets, d.alongAxis(), d.waveforms(), d.profiles())
	return o
}

// spectra returns "photons", which is the mean over the shots.
func (g *grid) spectra(signals []dynamics.Signal, shots []float64) dataset.Dataset {
	first, end := math.MaxInt, 0
	for _, e := range g.emissions {
		low, high := pulse.Span(e.Filter, 1e6)
		first, end = min(first, max(0, low-1)), max(end, high+2)
	}
	d := dataset.Dataset{Name: "photons", Table: true, Axes: []dataset.Axis{{Name: "omega", Unit: dataset.Energy, Values: pulse.Frequencies(first, end, g.t)}}}
	for i, e := range g.emissions {
		v := dataset.Variable{Name: e.Name(), Unit: "1/eV", Values: make([]float64, end-first), Plot: dataset.Plot{
			Title: "Photons at the detector", Quantity: "photons", Caption: "In one pulse, within the aperture and behind the filter.",
		}}
		for shot, weight := range shots {
			photons := signals[shot*len(signals)/len(shots)+i].Values
			for k := first; k < min(end, len(photons)); k++ {
				v.Values[k-first] += weight * e.Filter[k] * photons[k] * stdlib.ElectronVolt / pulse.Delta(k, g.t)
			}
		}
		d.Variables = append(d.Variables, v)
	}
	return d
}

// addLights adds each emission's yield and burst, its far field, and "build_up".
func (o *Observation) addLights(d *driver, lights []light) {
	if len(lights) == 0 {
		return
	}
	points := d.pointsToShow()
	along := dataset.Dataset{Name: "build_up", Table: true, Axes: []dataset.Axis{{Name: "z", Unit: "mm"}}}
	z := d.from
	for _, at := range points {
		z += at.dz
		along.Axes[0].Values = append(along.Axes[0].Values, z/millimetre)
	}
	var shown [][]float64
	for _, l := range lights {
		g := l.growth(points)
		o.Emissions, o.Bursts = append(o.Emissions, l.yield(g, points, o.Energy)), append(o.Bursts, l.burst())
		along.Variables = append(along.Variables, dataset.Variable{Name: l.Name(), Values: g.photons, Plot: dataset.Plot{
			Title: "Build-up along the gas", Quantity: "photons", Caption: "What the detector would count if the gas ended at z.",
		}})
		far := l.farField()
		if slices.ContainsFunc(shown, func(other []float64) bool { return slices.Equal(other, far.Variables[0].Values) }) {
			continue // an earlier emission differs only in its aperture
		}
		title := "Coherence and absorption lengths"
		if shown = append(shown, far.Variables[0].Values); len(shown) > 1 {
			far.Name, far.Variables[0].Plot.Title, title = l.Column("far_field"), "Far field of "+l.Title(), title+" of "+l.Title()
		}
		o.Datasets = append(o.Datasets, far)
		coherence, absorption := d.lengths(g.mismatch, math.Pi), d.lengths(g.absorption, 1)
		both := slices.Concat(coherence, absorption)
		plot := dataset.Plot{Title: title, Quantity: "length", Decades: 0.7 + math.Log10(floats.Max(both)/floats.Min(both)), Caption: "On the axis, for the mean of the band. " +
			"The yield nears its limit where the coherence length is five absorption lengths, and the gas three. Both are cut off at 100 times its length."}
		along.Variables = append(along.Variables,
			dataset.Variable{Name: l.Column("coherence"), Label: "coherence", Unit: "mm", Values: coherence, Plot: plot},
			dataset.Variable{Name: l.Column("absorption"), Label: "absorption", Unit: "mm", Values: absorption, Plot: plot})
	}
	o.Datasets = append(o.Datasets, along)
}

// lengths returns a number over each of some rates, in mm.
func (g *grid) lengths(rates []float64, over float64) (lengths []float64) {
	for _, rate := range rates {
		lengths = append(lengths, min(over/math.Abs(rate), 100*(g.to-g.from))/millimetre)
	}
	return lengths
}

// pointsToShow returns enough for a curve, and for the light at either end of every band.
func (g *grid) pointsToShow() []point {
	points := g.points(func(panel) int { return 1 + 96/len(g.panels) })
	for _, e := range g.emissions {
		low, high := pulse.Span(e.Filter, 100)
		for _, k := range []int{max(1, low), max(1, high)} {
			omega := pulse.Omega(k, g.t)
			if own := g.pointsFor(omega, g.accepted(omega, math.Inf(1))); len(own) > len(points) {
				points = own
			}
		}
	}
	return points
}

// energy returns that of the beams together, as they enter.
func (d *driver) energy() (sum float64) {
	for k, omega := range d.omega {
		for f, a := range d.beams {
			for other, b := range d.beams {
				// The overlap of two Gaussian beams is the same at every z.
				overlap := complex(math.Pi*a.waist*b.waist*a.waist*b.waist, 0) / complex(a.waist*a.waist+b.waist*b.waist, 2*c*(b.focus-a.focus)/omega)
				z := d.input[other][k]
				sum += c / (4 * math.Pi) * d.t * real(overlap*d.input[f][k]*complex(real(z), -imag(z)))
			}
		}
	}
	return sum
}

// alongAxis returns "along_axis".
func (d *driver) alongAxis() dataset.Dataset {
	z, density := make([]float64, len(d.stations)), make([]float64, len(d.stations))
	intensity, neutral := slices.Clone(z), slices.Clone(z)
	for n, at := range d.stations {
		beams := d.zeros(1)
		d.addBeams(beams, at, []float64{0}, nil)
		density[n], _ = d.panelAt(at).at(at)
		z[n], density[n] = at/millimetre, max(0, density[n])/stdlib.PerCm3
		intensity[n], neutral[n] = math.Pow(d.peakOf(d.axis[n]), 2)/stdlib.WattPerCm2, math.Pow(d.peakOf(beams[0]), 2)/stdlib.WattPerCm2
	}
	plot := dataset.Plot{Title: "The driver's peak on the axis", Quantity: "intensity"}
	set := dataset.Dataset{Name: "along_axis", Table: true, Axes: []dataset.Axis{{Name: "z", Unit: "mm", Values: z}}, Variables: []dataset.Variable{
		{Name: "density", Unit: "cm^-3", Values: density, Plot: dataset.Plot{Title: "Density of the gas"}},
		{Name: "intensity", Label: "with the plasma", Unit: "W/cm^2", Values: intensity, Plot: plot},
	}}
	if floats.Min(density) > 0.999*floats.Max(density) {
		set.Variables[0].Plot = dataset.Plot{}
	}
	if plot.Reference = true; d.scattered != nil {
		set.Variables = append(set.Variables,
			dataset.Variable{Name: "without_plasma", Label: "without it", Unit: "W/cm^2", Values: neutral, Plot: plot},
			dataset.Variable{Name: "ionized", Values: d.ionized(), Plot: dataset.Plot{Title: "Ionized share on the axis", Quantity: "η", Caption: "After the pulse, from the gas's rate."}})
	}
	return set
}

// waveforms returns "driver", the field on the axis before and after the gas.
func (d *driver) waveforms() dataset.Dataset {
	set := dataset.Dataset{Name: "driver", Table: true}
	for i, spectrum := range [][]complex128{d.axis[0], d.axis[len(d.axis)-1]} {
		v := dataset.Variable{Name: ends[i], Unit: dataset.Field, Plot: dataset.Plot{Title: "The driver before and after the gas", Quantity: "E", Caption: "On the axis, at the time t − z/c."}}
		for _, e := range d.inTime(spectrum) {
			v.Values = append(v.Values, real(e))
		}
		set.Variables, set.Axes = append(set.Variables, v), []dataset.Axis{{Name: "t", Unit: dataset.Time, Values: pulse.Times(len(v.Values)-1, d.t)}}
	}
	return set
}

var ends = [2]string{"entrance", "exit"}

// profiles returns "beam", the fluence across the beam before and after the gas.
func (d *driver) profiles() dataset.Dataset {
	const micrometre, joulePerCm2 = millimetre / 1000, stdlib.Joule / (100 * millimetre * millimetre)
	main := d.beams[d.Plan.main]
	radii := pulse.Times(64, 2*max(main.radius(d.Plan.carrier, d.from), main.radius(d.Plan.carrier, d.to)))
	set := dataset.Dataset{Name: "beam", Table: true, Axes: []dataset.Axis{{Name: "r", Unit: "um", Values: floats.ScaleTo(slices.Clone(radii), 1/micrometre, radii)}}}
	for i, z := range []float64{d.from, d.to} {
		field := d.zeros(len(radii))
		if d.addBeams(field, z, radii, nil); i > 0 && d.scattered != nil {
			field.addProduct(d.plasma.modesAt(radii), d.scattered, false)
		}
		v := dataset.Variable{Name: ends[i], Unit: "J/cm^2", Plot: dataset.Plot{Title: "The beam before and after the gas", Quantity: "fluence"}}
		for _, spectrum := range field {
			v.Values = append(v.Values, c/(4*math.Pi)*d.t*floats.Sum(powerOf(spectrum))/joulePerCm2)
		}
		set.Variables = append(set.Variables, v)
	}
	return set
}

// limit says what holds a yield back.
func (d *driver) limit(y Yield, phase float64) string {
	percent := func(share float64) string { return fmt.Sprintf("%.2g%%", 100*share) }
	var text string
	switch least := min(y.Matched, y.Unabsorbed, y.Collected); {
	case least > 0.5:
		text = "the amount of gas: most of the light adds up and gets out, so more pressure or length gives more"
	case least == y.Matched:
		text = "phase matching, which leaves " + percent(least) + " of the light"
		if phase > 1 {
			text += "; the driver's crests lag behind the light, so less gas or more ionization brings them together"
		} else if phase < -1 {
			text += "; the atoms' phase runs ahead of the light, so less ionization, more neutral gas or another focus may help"
		}
	case least == y.Unabsorbed:
		text = "absorption, which lets " + percent(least) + " of the light out, so more gas gives little more"
	default:
		text = "the aperture, which takes " + percent(least) + " of the light"
	}
	beams := d.zeros(1)
	d.addBeams(beams, d.to, []float64{0}, nil)
	if left := math.Pow(d.peakOf(d.axis[len(d.axis)-1])/cmp.Or(d.peakOf(beams[0]), math.NaN()), 2); left < 0.8 {
		text += "; the plasma defocuses the driver to " + percent(left) + " of its intensity"
	}
	return text
}
