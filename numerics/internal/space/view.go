package space

// What a space shows of its states, and the parts from which those views are made.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

// A Recording is a propagation whose states are looked at.
type Recording struct {
	Times   []float64           // from 0 to T
	H0      []operator.Operator // of each member
	Absorbs bool
}

func (rec Recording) duration() float64 { return rec.Times[len(rec.Times)-1] }

// A Sample is the state of one path at Times[Row].
type Sample struct {
	Row   int
	State dynamics.State
	// Psi is the state's amplitudes with its weight, so that the densities of all paths add up.
	Psi []complex128
}

// A View gathers datasets from the samples of a Recording. Datasets of one name have the same axes.
type View struct {
	Add      func(Sample)
	Datasets func() []dataset.Dataset
}

// A WaveFunction is the form in which a space's states are written out.
type WaveFunction struct {
	Axes []dataset.Axis
	Unit dataset.Unit
	// Fill sets the values over the axes from a state's amplitudes.
	Fill func(values, psi []complex128)
}

// The most cells of a density, along time and across it.
const densityTimes, densityCells = 240, 160

// A profile is a density along one coordinate.
type profile struct {
	centres []float64 // of the cells
	// add adds the density of a state to the cells.
	add func(cells []float64, psi []complex128)
}

func densityPlot(rec Recording, title, withoutAbsorber string) dataset.Plot {
	if rec.Absorbs { // more decades, since what reaches it may be very little
		return dataset.Plot{Title: title, Quantity: "|ψ|²", Decades: 8, Caption: "What reaches the absorber is lost."}
	}
	return dataset.Plot{Title: title, Quantity: "|ψ|²", Decades: 6, Caption: withoutAbsorber}
}

// densityView gathers a density over time. Each cell is the mean of the samples nearest to
// it, so that a fast oscillation blurs instead of beating against the cells.
func densityView(rec Recording, name, coordinate, variable string, density profile, plot dataset.Plot) View {
	times, cells := pulse.Times(min(len(rec.Times)-1, densityTimes), rec.duration()), len(density.centres)
	values, weights := make([]float64, len(times)*cells), make([]float64, len(times))
	return View{func(s Sample) {
		i := int(math.Round(rec.Times[s.Row] / rec.duration() * float64(len(times)-1)))
		weights[i] += s.State.Weight
		density.add(values[i*cells:][:cells], s.Psi)
	}, func() []dataset.Dataset {
		for i, weight := range weights {
			floats.Scale(1/max(1, weight), values[i*cells:][:cells])
		}
		return []dataset.Dataset{{Name: name, Axes: []dataset.Axis{timeAxis(times), lengthAxis(coordinate, density.centres)},
			Variables: []dataset.Variable{{Name: variable, Unit: "1/bohr", Values: values, Plot: plot}}}}
	}}
}

// columnsView gathers columns of the dynamics.
func columnsView(rec Recording, columns []dataset.Variable, add func(Sample)) View {
	return View{add, func() []dataset.Dataset {
		return []dataset.Dataset{{Name: "dynamics", Axes: []dataset.Axis{timeAxis(rec.Times)}, Variables: columns}}
	}}
}

func lengthAxis(name string, values []float64) dataset.Axis {
	return dataset.Axis{Name: name, Unit: dataset.Length, Values: values}
}

func timeAxis(times []float64) dataset.Axis {
	return dataset.Axis{Name: "t", Unit: dataset.Time, Values: times}
}

// countingAxis runs through n whole numbers from the first.
func countingAxis(name string, first, n int) dataset.Axis {
	a := dataset.Axis{Name: name, Values: make([]float64, n)}
	for i := range a.Values {
		a.Values[i] = float64(first + i)
	}
	return a
}
