package table

import (
	"io"
	"math"

	"hgc/numerics/dataset"
)

// WriteDataset writes a dataset as CSV: a column for each axis and each variable, and a row for
// each point. A complex variable has three columns, for its two parts and its phase.
func WriteDataset(out io.Writer, d dataset.Dataset) error {
	w, points := NewWriter(out), 1
	head := func(name string, unit dataset.Unit) {
		if unit == dataset.Nanometre || unit == dataset.Radian {
			name += " (" + string(unit) + ")"
		}
		w.Text(name)
	}
	for _, a := range d.Axes {
		head(a.Name, a.Unit)
		points *= len(a.Values)
	}
	for _, v := range d.Variables {
		if v.Imag != nil {
			w.Text(v.Name+".re", v.Name+".im", v.Name+".phase")
		} else {
			head(v.Name, v.Unit)
		}
	}
	w.EndRow()
	for i := range points {
		stride := points
		for _, a := range d.Axes {
			stride /= len(a.Values)
			w.Number(a.Values[i/stride%len(a.Values)])
		}
		for _, v := range d.Variables {
			if w.Number(v.Values[i]); v.Imag != nil {
				w.Number(v.Imag[i], math.Atan2(v.Imag[i], v.Values[i]))
			}
		}
		w.EndRow()
	}
	return w.Flush()
}
