package cli

import (
	"fmt"

	"hgc/runtime"
	"hgc/stdlib"
)

// gas says what limits the yield of a gas.
func (a *app) gas(r *runtime.Result) {
	g := r.Gas
	if g == nil {
		return
	}
	rows := [][]string{{"gas", fmt.Sprintf("%d rings in %d slices; a driver of %.3g µJ", g.Rings, g.Slices, 1e6*g.Energy/stdlib.Joule)}}
	if g.Ionized != [2]float64{} {
		rows = append(rows, []string{"ionized", fmt.Sprintf("%.2g%% on the axis at the entrance, %.2g%% at the exit", 100*g.Ionized[0], 100*g.Ionized[1])})
	}
	for _, y := range g.Emissions {
		rows = append(rows, []string{named("efficiency", y.Emission, len(g.Emissions)), fmt.Sprintf("%.3g", y.Efficiency)}, []string{"  limited by", y.Limit})
	}
	a.block(rows)
}
