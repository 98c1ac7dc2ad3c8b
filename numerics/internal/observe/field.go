package observe

import (
	"slices"
	"strconv"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/pulse"
	"hgc/stdlib"
)

// FieldDatasets returns those that need no propagation: "pulse", "limits" if one needs a plot, "field" if
// any field is a band, and "mask", "mask2", … for the lasers.
func FieldDatasets(m *model.Problem, u control.Unknowns) dataset.List {
	waves := m.Controls.At(m.Controls.Crop(u))
	list := dataset.List{pulseOf(m, waves)}
	if limits := waves.Limits(len(list[0].Axes[0].Values) - 1); limits.Variables != nil {
		list = append(list, limits)
	}
	if s := Spectrum(m, u); s.Names != nil {
		field := dataset.Dataset{Name: "field", Axes: []dataset.Axis{frequencyAxis(s.X)}, Table: true}
		for i, name := range s.Names {
			e := make([]float64, len(s.X))
			copy(e, s.Y[i])
			field.Variables = append(field.Variables, dataset.Variable{Name: name, Unit: dataset.Atomic, Values: e})
		}
		list = append(list, field)
	}
	for i, mask := range waves.Masks() {
		if list = append(list, maskOf(mask)); i > 0 {
			list[len(list)-1].Name += strconv.Itoa(i + 1)
		}
	}
	return list
}

// maskOf returns a mask over the wavelength, as a shaper's software takes it, where the laser has light.
func maskOf(m control.Mask) dataset.Dataset {
	var rows []int
	for j, laser := range slices.Backward(m.Laser) {
		if laser >= control.Dim {
			rows = append(rows, j)
		}
	}
	reversed := func(name string, unit dataset.Unit, values []float64) dataset.Variable {
		v := dataset.Variable{Name: name, Unit: unit}
		for _, j := range rows {
			v.Values = append(v.Values, values[j])
		}
		return v
	}
	wavelength := dataset.Axis{Name: "wavelength", Unit: dataset.Nanometre}
	for _, j := range rows {
		wavelength.Values = append(wavelength.Values, stdlib.Wavelength(m.Omega[j])/stdlib.Nanometre)
	}
	return dataset.Dataset{Name: "mask", Axes: []dataset.Axis{wavelength}, Table: true, Variables: []dataset.Variable{
		reversed("amplitude", "", m.Amplitude), reversed("phase", dataset.Radian, m.Phase), reversed("laser", "", m.Laser), reversed("omega", dataset.Energy, m.Omega),
	}}
}

// pulseOf returns ε(t) from 0 to T, finely enough for a spline through it to give the same J.
func pulseOf(m *model.Problem, waves control.Waves) dataset.Dataset {
	const fewest, most, perBin = 1000, 1 << 22, 32
	intervals := max(fewest, min(perBin*waves.Bins(0), max(most, perBin*m.Controls.Bins(0))))
	d := dataset.Dataset{Name: "pulse", Table: true}
	for c, eps := range waves.Pulses(intervals) {
		d.Variables = append(d.Variables, dataset.Variable{Name: m.Controls.Fields[c].Name(), Unit: dataset.Field, Values: eps})
		intervals = len(eps) - 1
	}
	d.Axes = []dataset.Axis{timeAxis(pulse.Times(intervals, m.T))}
	return d
}
