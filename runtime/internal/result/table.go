package result

import (
	"hgc/numerics/dataset"
)

// A Table tells how to read a dataset back from its CSV file, whose first columns are its axes.
type Table struct {
	Axes []string `json:"axes"`
	// Complex lists the variables that have the columns NAME.re, NAME.im and NAME.phase.
	Complex []string `json:"complex,omitempty"`
	// Units holds those of the axes and the variables that are no pure numbers.
	Units map[string]dataset.Unit `json:"units,omitempty"`
}

// TablesOf describes the datasets that a run folder holds, by their names.
func TablesOf(list dataset.List) map[string]Table {
	tables := map[string]Table{}
	for _, d := range list {
		if !d.Table {
			continue
		}
		t := Table{Units: map[string]dataset.Unit{}}
		for _, v := range d.Variables {
			if v.Imag != nil {
				t.Complex = append(t.Complex, v.Name)
			}
			if v.Unit != "" {
				t.Units[v.Name] = v.Unit
			}
		}
		for _, a := range d.Axes {
			if t.Axes = append(t.Axes, a.Name); a.Unit != "" {
				t.Units[a.Name] = a.Unit
			}
		}
		tables[d.Name] = t
	}
	return tables
}
