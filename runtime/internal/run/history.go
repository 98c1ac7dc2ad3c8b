package run

import (
	"math"
	"slices"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/schedule"
)

// rowsOf returns the history, ending with the score that the start has now. That differs
// from the last iteration's if the step has been refined since.
func rowsOf(e *schedule.Entry) []checkpoint.Row {
	rows := slices.Clone(e.History)
	if last := len(rows) - 1; last >= 0 {
		rows[last] = checkpoint.NewRow(rows[last].Progress, e.Score, e.Quantities...)
	}
	return rows
}

// historyOf returns the dataset of a start's iterations.
func historyOf(e *schedule.Entry) dataset.Dataset {
	rows := rowsOf(e)
	column := func(of func(checkpoint.Row) float64) []float64 {
		values := make([]float64, len(rows))
		for i, row := range rows {
			values[i] = of(row)
		}
		return values
	}
	d := dataset.Dataset{Name: "history", Table: true,
		Axes: []dataset.Axis{{Name: "iteration", Values: column(func(r checkpoint.Row) float64 { return float64(r.Iteration) })}}}
	add := func(name string, of func(checkpoint.Row) float64) {
		d.Variables = append(d.Variables, dataset.Variable{Name: name, Values: column(of)})
	}
	add("evaluations", func(r checkpoint.Row) float64 { return float64(r.Evaluations) })
	add("J", func(r checkpoint.Row) float64 { return r.J })
	for _, kind := range numerics.TermKinds() {
		add(kind.Name, func(r checkpoint.Row) float64 { return r.Score().Term(kind.Name) })
	}
	add("change", func(r checkpoint.Row) float64 { return r.Change })
	add("K", func(r checkpoint.Row) float64 { return r.K })

	for _, v := range changedValues(e.Changes, len(rows)) {
		if v.Name == "iteration" || d.Variable(v.Name).Name != "" {
			v.Name = "set." + v.Name
		}
		d.Variables = append(d.Variables, v)
	}
	for i, q := range e.Quantities {
		add(q.Path, func(r checkpoint.Row) float64 {
			if i >= len(r.Quantities) { // in a row from a release that kept none
				return math.NaN()
			}
			return r.Quantities[i]
		})
	}
	return d
}

// changedValues returns, for each number that was changed, the value that belongs to each row.
func changedValues(changes []checkpoint.Change, rows int) (all []dataset.Variable) {
	for i, c := range changes {
		if slices.ContainsFunc(all, func(v dataset.Variable) bool { return v.Name == c.Name }) {
			continue
		}
		values, value := make([]float64, 0, rows), float64(c.Old)
		for _, later := range changes[i:] {
			if later.Name != c.Name {
				continue
			}
			for len(values) < min(later.Row, rows) {
				values = append(values, value)
			}
			value = later.Value
		}
		all = append(all, dataset.Variable{Name: c.Name, Values: append(values, slices.Repeat([]float64{value}, rows-len(values))...)})
	}
	return all
}

// valuesOf returns the last value of each number that a script has set, or else that refinement has.
func valuesOf(changes []checkpoint.Change, refined bool) map[string]float64 {
	values := map[string]float64{}
	for _, c := range changes {
		if c.Refined == refined {
			values[c.Name] = c.Value
		}
	}
	return values
}
