package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics/dataset"
)

// laboratoryUnits are those of the datasets that are not atomic.
var laboratoryUnits = []dataset.Unit{dataset.Nanometre, dataset.Radian, "um", "mm", "mrad", "cm^-3", "W/cm^2", "J/cm^2", "1/eV", "1/(eV msr)"}

// WriteDataset writes a dataset as CSV: a column for each axis and each variable, and a row for
// each point. A complex variable has three columns, for its two parts and its phase.
func WriteDataset(out io.Writer, d dataset.Dataset) error {
	w, points := NewWriter(out), 1
	head := func(name string, unit dataset.Unit) {
		if slices.Contains(laboratoryUnits, unit) {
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

// ReadDataset reads what WriteDataset writes of a real dataset with one axis. An empty cell is NaN.
func ReadDataset(file string, raw []byte) (d dataset.Dataset, ds ir.Diagnostics) {
	t := &table{file: file, use: asFields}
	names, _ := csv.NewReader(bytes.NewReader(raw)).Read() // the reader finds what is wrong with the header
	for _, name := range names {
		if bare := strings.TrimPrefix(name, "'"); escapeFormula(bare) == name {
			name = bare
		}
		t.labels = append(t.labels, name)
	}
	ds = t.run(raw, func() {
		t.checkHeaderWidth()
		t.checkCells(0)
		for i, c := range t.columns {
			values := make([]float64, len(c.values))
			for row, z := range c.values {
				values[row] = real(z)
			}
			if i == 0 {
				d.Axes = []dataset.Axis{{Name: c.Text, Values: values}}
			} else {
				d.Variables = append(d.Variables, dataset.Variable{Name: c.Text, Values: values})
			}
		}
	})
	return d, ds
}
