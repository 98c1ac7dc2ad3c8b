package space

// The densities in a box, and the populations of its surfaces.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
)

const (
	snapshots, snapshotCells = 4, 180
	// mostViewed is how many surfaces get a density of their own.
	mostViewed = 4
	// mostAdiabatic bounds the surfaces for which adiabatic populations are given.
	mostAdiabatic = 8
)

// WaveFunction is ψ on the points of each surface.
func (b box) WaveFunction(dim int) WaveFunction {
	form, cell := WaveFunction{Unit: []dataset.Unit{"1/√bohr", "1/bohr"}[len(b)-1]}, 1.0
	if dim > b.Dim() {
		form.Axes = []dataset.Axis{countingAxis("surface", 0, dim/b.Dim())}
	}
	for _, a := range b {
		points, _ := a.cells(a.Points)
		form.Axes, cell = append(form.Axes, lengthAxis(strings.ToLower(a.coordinate), points)), cell*a.spacing()
	}
	form.Fill = func(values, psi []complex128) { cmplxs.ScaleRealTo(values, 1/math.Sqrt(cell), psi) }
	return form
}

func (b box) Views(rec Recording) []View {
	plot := densityPlot(rec, "Density", "The box is periodic: what leaves at one edge comes back at the other.")
	titled := func(title string) dataset.Plot {
		return dataset.Plot{Title: title, Quantity: plot.Quantity, Decades: plot.Decades}
	}
	var others []View
	if len(b) > 1 {
		plot.Title = "Density along x"
		others = []View{densityView(rec, "density_y", "y", "density", b.profile(1), titled("Density along y")), b.snapshotView(rec, titled("Density"))}
	}
	alongX := b.profile(0)
	views := append([]View{densityView(rec, "density", "x", "density", alongX, plot)}, others...)
	surfaces := rec.H0[0].Dim() / b.Dim()
	if surfaces == 1 {
		return views
	}
	populations := populationColumns(rec, "surface", surfaces, dataset.Plot{Title: "Population by surface", Caption: "The surfaces of H0 as it is written, counted from 0."})
	views = append(views, columnsView(rec, populations, func(s Sample) {
		for i, population := range populations {
			population.Values[s.Row] += real(cmplxs.Dot(b.surface(s.Psi, i), b.surface(s.Psi, i)))
		}
	}))
	if surfaces <= mostAdiabatic && slices.ContainsFunc(rec.H0, func(h operator.Operator) bool { return couplingOf(h) != nil }) {
		views = append(views, adiabaticView(rec, surfaces))
	}
	for i, population := range populations {
		own := profile{alongX.centres, func(cells []float64, psi []complex128) { alongX.add(cells, b.surface(psi, i)) }}
		v := densityView(rec, "density", "x", population.Name, own, titled(fmt.Sprint(plot.Title, " on surface ", i)))
		views = append(views, View{v.Add, func() []dataset.Dataset {
			if !amongFullest(populations, i) {
				return nil
			}
			return v.Datasets()
		}})
	}
	return views
}

// surface returns the part of a state on one surface.
func (b box) surface(psi []complex128, i int) []complex128 { return psi[i*b.Dim():][:b.Dim()] }

// cells merges the points into at most so many cells, and returns their centres and the points in each.
func (g Grid) cells(most int) (centres []float64, merged int) {
	merged = (g.Points + most - 1) / most
	for j := 0; j < g.Points; j += merged {
		centres = append(centres, g.From+g.spacing()*(float64(j)+float64(merged-1)/2))
	}
	return centres, merged
}

// profile returns the density along axis i, summed over the other axis and the surfaces.
func (b box) profile(i int) profile {
	centres, merged := b[i].cells(densityCells)
	perLength := 1 / (b[i].spacing() * float64(merged))
	cellOf := make([]int32, b.Dim())
	for j := range cellOf {
		cellOf[j] = int32(b.place(i, j) / merged)
	}
	return profile{centres, func(cells []float64, psi []complex128) {
		for wave := range slices.Chunk(psi, len(cellOf)) {
			for j, z := range wave {
				cells[cellOf[j]] += perLength * squared(z)
			}
		}
	}}
}

// snapshotView gathers the density on a plane at a few times.
func (b box) snapshotView(rec Recording, plot dataset.Plot) View {
	x, mergedX := b[0].cells(snapshotCells)
	y, mergedY := b[1].cells(snapshotCells)
	perArea := 1 / (b[0].spacing() * b[1].spacing() * float64(mergedX*mergedY))
	values, rows, times := make([]float64, snapshots*len(x)*len(y)), make([]int, snapshots), make([]float64, snapshots)
	for i := range rows {
		rows[i] = int(math.Round(float64((i+1)*(len(rec.Times)-1)) / snapshots))
		times[i] = rec.Times[rows[i]]
	}
	return View{func(s Sample) {
		if i := slices.Index(rows, s.Row); i >= 0 {
			for j, z := range s.Psi {
				values[(i*len(x)+b.place(0, j)/mergedX)*len(y)+b.place(1, j)/mergedY] += perArea * squared(z)
			}
		}
	}, func() []dataset.Dataset {
		return []dataset.Dataset{{Name: "snapshots", Axes: []dataset.Axis{timeAxis(times), lengthAxis("x", x), lengthAxis("y", y)},
			Variables: []dataset.Variable{{Name: "density", Unit: "1/bohr²", Values: values, Plot: plot}}}}
	}}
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

// populationColumns returns columns of the dynamics for so many surfaces.
func populationColumns(rec Recording, kind string, surfaces int, plot dataset.Plot) (columns []dataset.Variable) {
	plot.Quantity, plot.Population = "population", true
	for s := range surfaces {
		columns = append(columns, dataset.Variable{Name: fmt.Sprint(kind, "_", s), Label: fmt.Sprint("surface ", s), Values: make([]float64, len(rec.Times)), Plot: plot})
	}
	return columns
}

func adiabaticView(rec Recording, surfaces int) View {
	columns := populationColumns(rec, "adiabatic", surfaces, dataset.Plot{Title: "Adiabatic populations", Caption: "The eigenstates of the potential matrix at each point, from the lowest."})
	underWay := map[int][]dynamics.Meter{} // by member
	return columnsView(rec, columns, func(s Sample) {
		member := s.State.Member
		if underWay[member] == nil {
			underWay[member] = adiabaticMeters(rec.H0[member], surfaces)
		}
		for i, read := range underWay[member] {
			columns[i].Values[s.Row] += s.State.Weight * read(s.State)
		}
		if s.Row == len(rec.Times)-1 {
			delete(underWay, member)
		}
	})
}

// couplingOf returns the potential matrix, or nil if H0 couples no surfaces.
func couplingOf(h0 operator.Operator) *operator.Coupling {
	for _, term := range operator.Terms(h0) {
		if c, ok := term.(*operator.Coupling); ok {
			return c
		}
	}
	return nil
}

// adiabaticMeters read the populations of the potential matrix's eigenstates, from the lowest.
func adiabaticMeters(h0 operator.Operator, surfaces int) (meters []dynamics.Meter) {
	potential := couplingOf(h0)
	if potential == nil { // in this member of an ensemble
		values := make([]complex128, h0.Dim())
		for j := range values {
			values[j] = complex(real(operator.Symbol(h0, j, 0)), 0)
		}
		potential = operator.AsCoupling(&operator.Diagonal{Values: values}, surfaces)
	}
	system, points := eigen.AtEachPoint(potential), potential.Points()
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
