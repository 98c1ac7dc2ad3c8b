package observe

// What a space shows of a state: its densities, and the populations of its surfaces or partial waves.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/radial"
	"hgc/numerics/internal/space"
)

const (
	// The most cells of a density, along time and across it.
	densityTimes, densityCells = 240, 160
	snapshots, snapshotCells   = 4, 180
	// mostViewed is how many surfaces get a density of their own.
	mostViewed = 4
	// mostAdiabatic bounds the surfaces for which adiabatic populations are given.
	mostAdiabatic = 8
)

// A view gathers some datasets from the states of the paths. psi is the state's amplitudes with its weight.
type view struct {
	add      func(row int, s dynamics.State, psi []complex128)
	datasets func() []dataset.Dataset
}

type viewRecorder struct {
	p     *propagation
	views []view
}

func recordViews(p *propagation) recorder {
	r := viewRecorder{p: p}
	switch s := p.Space.(type) {
	case space.Atomic:
		plot := densityPlot(p, "Radial density", "The wall reflects what reaches it.")
		plot.Quantity, plot.Decades = "probability", 10
		r.views = []view{densityView(p, "density", "r", "density", p.Space.(space.Drawable).Profile(densityCells), plot), partialWaves(p, s.ByL())}
	case space.Gridded:
		r.views = gridViews(p, s)
	default:
		return nil
	}
	return r
}

func (r viewRecorder) add(row int, s dynamics.State) {
	if s.Weight == 0 {
		return
	}
	psi := s.Amplitudes()
	for _, v := range r.views {
		v.add(row, s, psi)
	}
}

func (r viewRecorder) finish() error {
	for _, v := range r.views {
		r.p.add(v.datasets()...)
	}
	return nil
}

func densityPlot(p *propagation, title, withoutAbsorber string) dataset.Plot {
	if p.Absorber != nil { // more decades, since what reaches it may be very little
		return dataset.Plot{Title: title, Quantity: "|ψ|²", Decades: 8, Caption: "What reaches the absorber is lost."}
	}
	return dataset.Plot{Title: title, Quantity: "|ψ|²", Decades: 6, Caption: withoutAbsorber}
}

func gridViews(p *propagation, grid space.Gridded) (views []view) {
	surfaces, plane := space.Surfaces(p.Space, p.Dim), space.SecondGridOf(p.Space) != nil
	plot := densityPlot(p, "Density", "The box is periodic: what leaves at one edge comes back at the other.")
	titled := func(title string) dataset.Plot {
		return dataset.Plot{Title: title, Quantity: plot.Quantity, Decades: plot.Decades}
	}
	if plane {
		plot.Title = "Density along x"
	}
	views = append(views, densityView(p, "density", "x", "density", grid.ProfileAlong(0, space.AllSurfaces, densityCells), plot))
	if plane {
		views = append(views, densityView(p, "density_y", "y", "density", grid.ProfileAlong(1, space.AllSurfaces, densityCells), titled("Density along y")),
			snapshotView(p, grid, titled("Density")))
	}
	if surfaces == 0 {
		return views
	}
	populations := populationColumns(p, "surface", surfaces, dataset.Plot{Title: "Population by surface", Caption: "The surfaces of H0 as it is written, counted from 0."})
	views = append(views, columnsView(p, populations, func(row int, _ dynamics.State, psi []complex128) {
		for i, wave := range slices.Collect(slices.Chunk(psi, len(psi)/surfaces)) {
			populations[i].Values[row] += real(cmplxs.Dot(wave, wave))
		}
	}))
	if n := len(adiabaticMeters(p.Problem)); n > 0 {
		views = append(views, adiabaticView(p, n))
	}
	for s := range surfaces {
		v := densityView(p, "density", "x", populations[s].Name, grid.ProfileAlong(0, s, densityCells), titled(fmt.Sprint(plot.Title, " on surface ", s)))
		views = append(views, view{v.add, func() []dataset.Dataset {
			if !amongFullest(populations, s) {
				return nil
			}
			return v.datasets()
		}})
	}
	return views
}

// amongFullest reports whether a surface is ever populated, and is one of the mostViewed fullest.
func amongFullest(populations []dataset.Variable, surface int) bool {
	own, above := floats.Max(populations[surface].Values), 0
	for s, v := range populations {
		if cmp.Or(cmp.Compare(floats.Max(v.Values), own), surface-s) > 0 {
			above++
		}
	}
	return own > 0 && above < mostViewed
}

// densityView gathers a density over time. Each cell is the mean of the samples nearest to
// it, so that a fast oscillation blurs instead of beating against the cells.
func densityView(p *propagation, name, coordinate, variable string, profile space.Profile, plot dataset.Plot) view {
	times, cells := pulse.Times(min(len(p.times)-1, densityTimes), p.T), len(profile.Centres)
	values, weights := make([]float64, len(times)*cells), make([]float64, len(times))
	return view{func(row int, s dynamics.State, psi []complex128) {
		i := int(math.Round(p.times[row] / p.T * float64(len(times)-1)))
		weights[i] += s.Weight
		profile.Add(values[i*cells:][:cells], psi)
	}, func() []dataset.Dataset {
		for i, weight := range weights {
			floats.Scale(1/max(1, weight), values[i*cells:][:cells])
		}
		return []dataset.Dataset{{Name: name, Axes: []dataset.Axis{timeAxis(times), lengthAxis(coordinate, profile.Centres)},
			Variables: []dataset.Variable{{Name: variable, Unit: "1/bohr", Values: values, Plot: plot}}}}
	}}
}

// snapshotView gathers the density on a plane at a few times.
func snapshotView(p *propagation, grid space.Gridded, plot dataset.Plot) view {
	x, profile := grid.Picture(snapshotCells)
	cells := len(x) * len(profile.Centres)
	values, rows, times := make([]float64, snapshots*cells), make([]int, snapshots), make([]float64, snapshots)
	for i := range rows {
		rows[i] = int(math.Round(float64((i+1)*(len(p.times)-1)) / snapshots))
		times[i] = p.times[rows[i]]
	}
	return view{func(row int, _ dynamics.State, psi []complex128) {
		if i := slices.Index(rows, row); i >= 0 {
			profile.Add(values[i*cells:][:cells], psi)
		}
	}, func() []dataset.Dataset {
		return []dataset.Dataset{{Name: "snapshots", Axes: []dataset.Axis{timeAxis(times), lengthAxis("x", x), lengthAxis("y", profile.Centres)},
			Variables: []dataset.Variable{{Name: "density", Unit: "1/bohr²", Values: values, Plot: plot}}}}
	}}
}

func lengthAxis(name string, values []float64) dataset.Axis {
	return dataset.Axis{Name: name, Unit: dataset.Length, Values: values}
}

// populationColumns returns columns of the dynamics for so many surfaces.
func populationColumns(p *propagation, kind string, surfaces int, plot dataset.Plot) (columns []dataset.Variable) {
	plot.Quantity, plot.Population = "population", true
	for s := range surfaces {
		columns = append(columns, dataset.Variable{Name: fmt.Sprint(kind, "_", s), Label: fmt.Sprint("surface ", s), Values: make([]float64, len(p.times)), Plot: plot})
	}
	return columns
}

func columnsView(p *propagation, columns []dataset.Variable, add func(int, dynamics.State, []complex128)) view {
	return view{add, func() []dataset.Dataset {
		return []dataset.Dataset{{Name: "dynamics", Axes: []dataset.Axis{timeAxis(p.times)}, Variables: columns}}
	}}
}

func adiabaticView(p *propagation, surfaces int) view {
	columns := populationColumns(p, "adiabatic", surfaces, dataset.Plot{Title: "Adiabatic populations", Caption: "The eigenstates of the potential matrix at each point, from the lowest."})
	underWay := map[int][]dynamics.Meter{} // by member
	return columnsView(p, columns, func(row int, s dynamics.State, _ []complex128) {
		if underWay[s.Member] == nil {
			m := p.Cases()[s.Member].Problem
			if underWay[s.Member] = adiabaticMeters(m); underWay[s.Member] == nil {
				underWay[s.Member] = metersOf(uncoupled(m.H0, surfaces))
			}
		}
		for i, read := range underWay[s.Member] {
			columns[i].Values[row] += s.Weight * read(s)
		}
		if row == len(p.times)-1 {
			delete(underWay, s.Member)
		}
	})
}

// adiabaticMeters read the populations of the potential matrix's eigenstates, from the
// lowest. There are none unless H0 couples the surfaces.
func adiabaticMeters(m *model.Problem) (meters []dynamics.Meter) {
	for _, term := range operator.Terms(m.H0) {
		if c, ok := term.(*operator.Coupling); ok && c.Surfaces <= mostAdiabatic {
			return metersOf(c)
		}
	}
	return nil
}

func metersOf(potential *operator.Coupling) (meters []dynamics.Meter) {
	system, surfaces, points := eigen.AtEachPoint(potential), potential.Surfaces, potential.Points()
	for rank := range surfaces {
		chosen := make([]complex128, len(system.Values))
		for i, value := range system.Values {
			below := 0
			for other := i % points; other < len(chosen); other += points {
				if system.Values[other] < value || system.Values[other] == value && other < i {
					below++
				}
			}
			if below == rank {
				chosen[i] = 1
			}
		}
		meters = append(meters, dynamics.NewMeter(system.With(chosen)))
	}
	return meters
}

// uncoupled returns the potential of an ensemble's member in which the coupling is 0.
func uncoupled(h0 operator.Operator, surfaces int) *operator.Coupling {
	values := make([]complex128, h0.Dim())
	for j := range values {
		values[j] = complex(real(operator.Symbol(h0, j, 0)), 0)
	}
	return operator.AsCoupling(&operator.Diagonal{Values: values}, surfaces)
}

// partialWaves gathers the population of each l: as columns of the dynamics, as a map, and as its peak and last value.
func partialWaves(p *propagation, profile space.Profile) view {
	waves := len(profile.Centres)
	values := make([]float64, len(p.times)*waves)
	return view{func(row int, _ dynamics.State, psi []complex128) {
		profile.Add(values[row*waves:][:waves], psi)
	}, func() []dataset.Dataset {
		t, l := timeAxis(p.times), dataset.Axis{Name: "l", Values: profile.Centres}
		columns, peaks := make([]dataset.Variable, waves), make([]float64, waves)
		for wave := range columns {
			columns[wave] = dataset.Variable{Name: fmt.Sprint("l_", l.Values[wave]), Values: make([]float64, len(p.times))}
			for row := range p.times {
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

// A waveFunction is the form in which a space's states are written out.
type waveFunction struct {
	axes []dataset.Axis
	unit dataset.Unit
	// fill sets the values over the axes from a state's amplitudes.
	fill func(values, psi []complex128)
}

// waveFunctionOf returns the amplitudes of a matrix problem, ψ on a grid, and on a sphere r·ψ of each partial wave.
func waveFunctionOf(m *model.Problem) waveFunction {
	if sphere, ok := m.Space.(interface{ Basis() radial.Basis }); ok {
		waves := sphere.Basis().NewPartialWaves()
		l := dataset.Axis{Name: "l", Values: m.Space.(space.Atomic).ByL().Centres}
		return waveFunction{[]dataset.Axis{l, lengthAxis("r", waves.R)}, "1/√bohr", func(values, psi []complex128) {
			waves.Load(psi)
			for i := range values {
				wave, point := i/len(waves.R), i%len(waves.R)
				values[i] = complex(waves.Re[wave][point], waves.Im[wave][point]) / complex(math.Sqrt(waves.Weights[point]), 0)
			}
		}}
	}
	var form waveFunction
	if surfaces := space.Surfaces(m.Space, m.Dim); surfaces > 0 {
		form.axes = []dataset.Axis{countingAxis("surface", surfaces)}
	}
	cell := 1.0
	for i, g := range []*space.Grid{m.Space.Describe(m.Dim).Grid, space.SecondGridOf(m.Space)} {
		if g != nil {
			points := floats.Span(make([]float64, g.Points+1), g.From, g.To)[:g.Points]
			form.axes, form.unit = append(form.axes, lengthAxis("xy"[i:i+1], points)), []dataset.Unit{"1/√bohr", "1/bohr"}[i]
			cell *= (g.To - g.From) / float64(g.Points)
		}
	}
	if form.axes == nil {
		form.axes = []dataset.Axis{countingAxis("basis", m.Dim)}
	}
	form.fill = func(values, psi []complex128) { cmplxs.ScaleRealTo(values, 1/math.Sqrt(cell), psi) }
	return form
}
