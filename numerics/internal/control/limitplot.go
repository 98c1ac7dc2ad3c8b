package control

import (
	"slices"
	"strconv"
	"strings"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/pulse"
)

// Limits returns the dataset "limits": each bound and what it binds, over time. It leaves out
// a constant limit on one field, which needs no plot of its own.
func (s *Set) Limits(u Unknowns, intervals int) dataset.Dataset {
	d := dataset.Dataset{Name: "limits"}
	plotted := slices.DeleteFunc(slices.Clone(s.limits), func(l *limit) bool { return l.scalable() && len(l.fields) == 1 })
	if len(plotted) == 0 {
		return d
	}
	pulses := s.Pulses(u, intervals)
	times := pulse.Times(len(pulses[0])-1, s.t)
	d.Axes = []dataset.Axis{{Name: "t", Unit: dataset.Time, Values: times}}
	for i, l := range plotted {
		var eps [][]float64
		for _, field := range l.fields {
			eps = append(eps, pulses[field])
		}
		plot, values := dataset.Plot{Title: strings.ToUpper(l.title[:1]) + l.title[1:] + " and its " + l.name, Quantity: "ε"}, eps[0]
		if l.sign == 0 {
			plot.Quantity, values = "|ε|", make([]float64, len(times))
			for j := range values {
				values[j] = l.height(eps, j)
			}
		}
		number, reference := strconv.Itoa(i+1), plot
		reference.Reference = true
		d.Variables = append(d.Variables,
			dataset.Variable{Name: "field" + number, Label: plot.Quantity, Unit: dataset.Field, Values: values, Plot: plot},
			dataset.Variable{Name: "limit" + number, Label: l.name, Unit: dataset.Field, Values: l.curve.Sample(times), Plot: reference})
	}
	return d
}
