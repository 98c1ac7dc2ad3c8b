package observe

import (
	"slices"
	"strconv"
	"strings"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/pulse"
)

// An Observation is what a field does, in detail. It is the mean over the members of any
// ensembles and the starts of a gate.
type Observation struct {
	// Datasets holds every table and plot.
	Datasets dataset.List
	// Harmonics and Bursts are for the emissions with power.
	Harmonics Harmonics
	Bursts    []Burst
	Gate      *Gate // or nil
	// Gas is nil without one. With one, the datasets of states and spectra are those of the atom on the axis.
	Gas *gas.Summary
	// CombinedPeak is the peak of the sum of fields that share an operator, or 0 if none do.
	CombinedPeak float64
	// VectorPeak is the peak length of the vector of fields with different operators, or 0 if one of them reaches it alone.
	VectorPeak float64
	// Warnings say what had to be left out, and what a laboratory would not see.
	Warnings []string

	// Deprecated: Use the datasets "pulse", "signals", "spectrum" and "dynamics".
	Pulse, Signal, Spectrum, Dynamics Series
	// Levels counts the populations with which Dynamics ends.
	//
	// Deprecated: Use the dataset "dynamics".
	Levels int
	// Deprecated: Use the column "purity" of the dataset "dynamics".
	Purity []float64
	// Deprecated: Use the datasets "density" and "time_frequency".
	Density, TimeFrequency *Map
	// Deprecated: Use the datasets.
	Scene
	// Deprecated: Use the datasets.
	Atom
}

// A Series is a table of functions of one variable.
type Series struct {
	X     []float64
	Names []string
	Y     [][]float64 // Y[i] belongs to Names[i], and is as long as X
}

// A Map is a function of time and one more variable, on a grid coarse enough to draw.
type Map struct {
	T, Y   []float64   // evenly spaced
	Values [][]float64 // Values[i][j] ≥ 0 at T[i], Y[j]
}

// A Scene is the part of an Observation that only a plane or surfaces have.
type Scene struct {
	Views    []View
	Pictures []Picture
	// Surfaces holds the population of each over t, and Adiabatic those of the potential matrix's eigenstates.
	Surfaces, Adiabatic Series
}

// A View is the density over time along one coordinate, on one surface or, for −1, on all.
type View struct {
	Coordinate string
	Surface    int
	*Map
}

// A Picture is the density on a plane at one time: Values[i][j] at X[i], Y[j].
type Picture struct {
	T      float64
	X, Y   []float64
	Values [][]float64
}

// An Atom is the part of an Observation that only a sphere has.
type Atom struct {
	// Orbitals names the levels whose populations are given, as in 3p.
	Orbitals []string
	// ByL holds the population of each partial wave over t, from l = |m| up.
	ByL Series
}

// AllDynamics is Dynamics followed by the populations of the surfaces or the partial waves.
//
// Deprecated: Use the dataset "dynamics".
func (o *Observation) AllDynamics() Series {
	d, s, a, l := o.Dynamics, o.Surfaces, o.Adiabatic, o.ByL
	return Series{d.X, slices.Concat(d.Names, s.Names, a.Names, l.Names), slices.Concat(d.Y, s.Y, a.Y, l.Y)}
}

// Pulse returns ε(t) from 0 to T, finely enough for a spline through it to give the same J.
func Pulse(m *model.Problem, u control.Unknowns) Series {
	return seriesOf(pulseOf(m, m.Controls.At(u)))
}

// Spectrum returns the cosine coefficients of the fields that are bands. A column ends with its band.
func Spectrum(m *model.Problem, u control.Unknowns) (s Series) {
	bins := 2 // the fewest that tell T
	for i, b := range m.Controls.Bands() {
		s.add(b.Name(), u[i])
		bins = max(bins, len(u[i]))
	}
	s.X = pulse.Frequencies(0, bins, m.T)
	return s
}

func (s *Series) add(name string, y []float64) { s.Names, s.Y = append(s.Names, name), append(s.Y, y) }

func seriesOf(d dataset.Dataset) Series {
	s := Series{X: d.Axes[0].Values}
	for _, v := range d.Variables {
		s.add(v.Name, v.Values)
	}
	return s
}

// mapOf returns the i-th variable of a dataset with two axes, or nil if there is none.
func mapOf(d dataset.Dataset, i int) *Map {
	if i >= len(d.Variables) {
		return nil
	}
	return &Map{d.Axes[0].Values, d.Axes[1].Values, slices.Collect(slices.Chunk(d.Variables[i].Values, len(d.Axes[1].Values)))}
}

// fillDeprecated sets the deprecated fields from the datasets, whose numbers they share.
func (o *Observation) fillDeprecated(times []float64) {
	get := o.Datasets.Get
	o.Pulse, o.Spectrum, o.Signal.X = seriesOf(get("pulse")), seriesOf(get("spectrum")), times
	for _, name := range o.Spectrum.Names {
		o.Signal.add(name, get("signals").Variable(name).Values)
	}
	o.Purity, o.Density, o.TimeFrequency = get("dynamics").Variable("purity").Values, mapOf(get("density"), 0), mapOf(get("time_frequency"), 0)
	for _, v := range get("dynamics").Variables {
		to := &o.Dynamics
		switch kind, _, _ := strings.Cut(v.Name, "_"); kind {
		case "surface":
			to = &o.Surfaces
		case "adiabatic":
			to = &o.Adiabatic
		case "l":
			to = &o.ByL
		case "orbital":
			o.Orbitals, o.Levels = append(o.Orbitals, v.Label), o.Levels+1
		case "level":
			o.Levels++
		}
		to.X = get("dynamics").Axes[0].Values
		to.add(v.Name, v.Values)
	}
	if alongY := mapOf(get("density_y"), 0); alongY != nil {
		o.Views = []View{{"Y", -1, alongY}}
	}
	for i, v := range get("density").Variables {
		if surface, err := strconv.Atoi(strings.TrimPrefix(v.Name, "surface_")); err == nil {
			o.Views = append(o.Views, View{"X", surface, mapOf(get("density"), i)})
		}
	}
	if d := get("snapshots"); d.Name != "" {
		x, y := d.Axes[1].Values, d.Axes[2].Values
		rows := slices.Collect(slices.Chunk(d.Variables[0].Values, len(y)))
		for i, t := range d.Axes[0].Values {
			o.Pictures = append(o.Pictures, Picture{t, x, y, rows[i*len(x):][:len(x)]})
		}
	}
}
