package space

// The radial density on a sphere, and the populations of its partial waves.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
)

func (s sphere) axisOfL() dataset.Axis { return countingAxis("l", s.basis().L(0), s.waves()) }

// WaveFunction is r·ψ of each partial wave.
func (s sphere) WaveFunction(int) WaveFunction {
	waves := s.basis().NewPartialWaves()
	return WaveFunction{[]dataset.Axis{s.axisOfL(), lengthAxis("r", slices.Clone(waves.R))}, "1/√bohr", func(values, psi []complex128) {
		waves.Load(psi)
		for i := range values {
			wave, point := i/len(waves.R), i%len(waves.R)
			values[i] = complex(waves.Re[wave][point], waves.Im[wave][point]) / complex(math.Sqrt(waves.Weights[point]), 0)
		}
	}}
}

func (s sphere) Views(rec Recording) []View {
	plot := densityPlot(rec, "Radial density", "The wall reflects what reaches it.")
	plot.Quantity, plot.Decades = "probability", 10
	return []View{densityView(rec, "density", "r", "density", s.profile(), plot), partialWaves(rec, s.byL())}
}

// profile is the probability for each unit of radius. A point stands for a shell as thick
// as its weight, which it shares among the cells that the shell meets.
func (s sphere) profile() (p profile) {
	b := s.basis()
	cells := min(densityCells, s.Points)
	width := s.Radius / float64(cells)
	for c := range cells {
		p.centres = append(p.centres, width*(float64(c)+0.5))
	}
	type part struct {
		point, cell int
		share       float64
	}
	var parts []part
	from := (s.Radius - floats.Sum(b.Weights)) / 64 // nearly all of what is missing belongs to the wall
	for point, weight := range b.Weights {
		to := from + weight
		for c := int(from / width); c < cells && float64(c)*width < to; c++ {
			overlap := min(to, float64(c+1)*width) - max(from, float64(c)*width)
			parts = append(parts, part{point, c, max(0, overlap) / (weight * width)})
		}
		from = to
	}
	var shells []float64
	p.add = func(cells []float64, psi []complex128) {
		shells = s.shells(shells[:0], psi)
		for _, p := range parts {
			cells[p.cell] += p.share * shells[p.point]
		}
	}
	return p
}

// byL is the population of each partial wave.
func (s sphere) byL() (p profile) {
	waves := s.basis().NewPartialWaves()
	p.centres = s.axisOfL().Values
	p.add = func(cells []float64, psi []complex128) {
		waves.Load(psi)
		for wave := range cells {
			cells[wave] += waves.Population(wave)
		}
	}
	return p
}

// partialWaves gathers the population of each l: as columns of the dynamics, as a map, and as its peak and last value.
func partialWaves(rec Recording, density profile) View {
	waves := len(density.centres)
	values := make([]float64, len(rec.Times)*waves)
	return View{func(s Sample) {
		density.add(values[s.Row*waves:][:waves], s.Psi)
	}, func() []dataset.Dataset {
		t, l := timeAxis(rec.Times), dataset.Axis{Name: "l", Values: density.centres}
		columns, peaks := make([]dataset.Variable, waves), make([]float64, waves)
		for wave := range columns {
			columns[wave] = dataset.Variable{Name: fmt.Sprint("l_", l.Values[wave]), Values: make([]float64, len(rec.Times))}
			for row := range rec.Times {
				columns[wave].Values[row] = values[row*waves+wave]
			}
			peaks[wave] = floats.Max(columns[wave].Values)
		}
		overTime := dataset.Plot{Title: "Population by l over time", Quantity: "population", Decades: 10,
			Caption: "In the length gauge, where the field's push on a distant electron raises l."}
		byL := dataset.Plot{Title: "Population by l", Quantity: "population", Decades: min(3-math.Log10(peaks[waves-1]), 16),
			Caption: fmt.Sprintf("The highest wave holds at most %.2g. The l_max check tells whether that matters.", peaks[waves-1])}
		return []dataset.Dataset{
			{Name: "dynamics", Axes: []dataset.Axis{t}, Variables: columns},
			{Name: "partial_waves", Axes: []dataset.Axis{t, l}, Variables: []dataset.Variable{{Name: "population", Values: values, Plot: overTime}}},
			{Name: "partial_wave_peaks", Axes: []dataset.Axis{l}, Variables: []dataset.Variable{
				{Name: "final", Label: "at T", Values: values[len(values)-waves:], Plot: byL},
				{Name: "peak", Label: "the most at any time", Values: peaks, Plot: byL},
			}},
		}
	}}
}
