package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/runtime"
)

// quantities lists what each block measures, and then the bounds with their prices.
func (a *app) quantities(r *runtime.Result) {
	const most = 40
	var values, bounds [][]string
	priced := false
	for _, q := range r.Quantities {
		if len(values) < most {
			values = append(values, []string{q.Path, aligned(q.String()), q.Explain(r.T)})
		}
		if q.Bound == nil {
			continue
		}
		row := []string{q.Path, " " + q.Demand(), "NOT MET"}
		if q.Met {
			row[2] = "met"
		}
		switch {
		case q.Price == nil:
		case *q.Price == 0:
			row = append(row, "slack, so it costs nothing")
		case strings.HasPrefix(q.Path, "forbidden") && *q.Price > 0 && q.Term == "":
			row, priced = append(row, fmt.Sprintf("price %.5g, the gamma that does the same", *q.Price)), true
		default:
			row, priced = append(row, fmt.Sprintf("price %.5g", *q.Price)), true
		}
		bounds = append(bounds, row)
	}
	if more := len(r.Quantities) - most; more > 0 {
		values = append(values, []string{fmt.Sprintf("and %d more, in result.json", more)})
	}
	if priced {
		bounds = append(bounds, []string{"The price is the derivative of the best J by the bound."})
	}
	a.block(values)
	a.block(bounds)
}

// boundPaths name the blocks whose values and prices a sweep's summary lists.
type boundPaths []string

// boundColumns returns the first two blocks that have a bound.
func boundColumns(points []runtime.SweepPoint) (paths boundPaths) {
	for _, p := range points {
		for _, q := range p.Quantities {
			if q.Bound != nil && len(paths) < 2 && !slices.Contains(paths, q.Path) {
				paths = append(paths, q.Path)
			}
		}
	}
	return paths
}

func (paths boundPaths) head() (cells []string) {
	for _, path := range paths {
		cells = append(cells, " "+path, " price")
	}
	return cells
}

func (paths boundPaths) cells(p runtime.SweepPoint) []string {
	cells := make([]string, 2*len(paths))
	for _, q := range p.Quantities {
		if i := slices.Index(paths, q.Path); i >= 0 {
			value, _, _ := strings.Cut(q.String(), " = ")
			if cells[2*i] = aligned(value); q.Bound != nil && q.Price != nil {
				cells[2*i+1] = fmt.Sprintf("% .4g", *q.Price)
			}
		}
	}
	return cells
}

// block prints rows after an empty line, if there are any.
func (a *app) block(rows [][]string) {
	if rows != nil {
		fmt.Fprintln(a.stdout)
		columns(a.stdout, "  ", rows)
	}
}

// aligned leaves room for a sign.
func aligned(number string) string {
	if strings.HasPrefix(number, "-") {
		return number
	}
	return " " + number
}

// partOfJ writes a term of J, or J itself for "". It has no digits if it is no more than the
// round-off of its quantities.
func partOfJ(r *runtime.Result, term string, value float64) string {
	floor := 0.0
	for _, q := range r.Quantities {
		if q.Term != "" && (term == "" || q.Term == term) && !q.NearOne {
			floor += q.Below
		}
	}
	if value != 0 && math.Abs(value) <= floor {
		return " round-off"
	}
	return signed(value)
}
