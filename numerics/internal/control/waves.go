package control

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

// Waves are the fields at some unknowns. One that has no value counts as 0.
type Waves struct {
	set  *Set
	list []wave
}

// At returns the fields at unknowns that fit the controls.
func (s *Set) At(u Unknowns) Waves { return Waves{s, s.waves(u)} }

// waves returns each field at some unknowns. One that is off, or has no value, is nil.
func (s *Set) waves(u Unknowns) []wave {
	all := make([]wave, len(s.Fields))
	for i, c := range s.controls {
		c.waves(all, u[i])
	}
	return all
}

// Bins counts the frequencies kπ/T up to the last where a field can have that share of its peak.
func (w Waves) Bins(share float64) (bins int) {
	for _, field := range w.list {
		if field != nil {
			bins = max(bins, field.bins(share))
		}
	}
	return bins
}

// Peak returns the largest |ε| of any field.
func (w Waves) Peak() (peak float64) {
	for _, field := range w.list {
		if field != nil {
			peak = max(peak, field.peak())
		}
	}
	return peak
}

// Pulses returns each field at evenly spaced times from 0 to T, in at least so many intervals.
func (w Waves) Pulses(intervals int) (pulses [][]float64) {
	intervals = fft.Smooth(intervals)
	for _, field := range w.list {
		if field == nil {
			pulses = append(pulses, make([]float64, intervals+1))
		} else {
			pulses = append(pulses, field.even(intervals))
		}
	}
	return pulses
}

// Turn returns the largest phase that any field alone puts across a state, with its mean strength.
func (w Waves) Turn(psi []complex128) (phase float64) {
	for c, eps := range w.Pulses(max(1, 2*w.Bins(0))) {
		rms := floats.Norm(eps, 2) / math.Sqrt(float64(len(eps)))
		phase = max(phase, rms*w.set.t*operator.Spread(w.set.Fields[c].Operator, psi))
	}
	return phase
}

// Limits returns the dataset "limits": each bound and what it binds, over time. It leaves out
// a constant limit on one field, which the plot of the pulse shows.
func (w Waves) Limits(intervals int) dataset.Dataset {
	d := dataset.Dataset{Name: "limits"}
	plotted := slices.DeleteFunc(slices.Clone(w.set.limits), func(l *limit) bool { return l.scalable() && len(l.fields) == 1 })
	if len(plotted) == 0 {
		return d
	}
	pulses := w.Pulses(intervals)
	times := pulse.Times(len(pulses[0])-1, w.set.t)
	d.Axes = []dataset.Axis{{Name: "t", Unit: dataset.Time, Values: times}}
	for _, l := range plotted {
		var eps [][]float64
		for _, field := range l.fields {
			eps = append(eps, pulses[field])
		}
		title, quantity, values := "Bounds on "+l.title, "ε", eps[0]
		if l.sign == 0 {
			title, quantity, values = "Limit on "+l.title, "|ε|", make([]float64, len(times))
			for j := range values {
				values[j] = l.height(eps, j)
			}
		}
		add := func(label string, values []float64, reference bool) {
			d.Variables = append(d.Variables, dataset.Variable{Name: "curve" + strconv.Itoa(len(d.Variables)+1), Label: label, Unit: dataset.Atomic,
				Values: values, Plot: dataset.Plot{Title: title, Quantity: quantity, Reference: reference}})
		}
		if !slices.ContainsFunc(d.Variables, func(v dataset.Variable) bool { return v.Plot.Title == title }) {
			add(quantity, values, false)
		}
		add(l.name, l.curve.Sample(times), true)
	}
	return d
}
