package report

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/result"
)

func tabulate(n int, f func(i float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(float64(i))
	}
	return values
}

func gauss(x, centre, sigma float64) float64 {
	return math.Exp(-(x - centre) * (x - centre) / (2 * sigma * sigma))
}

// table1 is a dataset over one axis.
func table1(name string, x dataset.Axis, variables ...dataset.Variable) dataset.Dataset {
	return dataset.Dataset{Name: name, Axes: []dataset.Axis{x}, Variables: variables}
}

// sampleMap is a density over t and x, or else a spectrogram.
func sampleMap(name string, T float64, n, m int, low, high float64, f func(t, y float64) float64) dataset.Dataset {
	t := dataset.Axis{Name: "t", Unit: dataset.Time, Values: tabulate(n, func(i float64) float64 { return T * i / float64(n-1) })}
	y := dataset.Axis{Name: "omega", Unit: dataset.Energy, Values: tabulate(m, func(j float64) float64 { return low + (high-low)*j/float64(m) })}
	v := dataset.Variable{Name: name}
	if name == "density" {
		y.Name, y.Unit, v.Plot = "x", dataset.Length, dataset.Plot{Title: "Density", Decades: 6}
	}
	for _, t := range t.Values {
		v.Values = append(v.Values, apply(y.Values, func(y float64) float64 { return f(t, y) })...)
	}
	return dataset.Dataset{Name: name, Axes: []dataset.Axis{t, y}, Variables: []dataset.Variable{v}}
}

// put adds a dataset to a page, in the place of any of that name.
func put(p *RunPage, d dataset.Dataset) { p.Observation.Datasets = append(without(p, d.Name), d) }

func without(p *RunPage, names ...string) dataset.List {
	return slices.DeleteFunc(p.Observation.Datasets, func(d dataset.Dataset) bool { return slices.Contains(names, d.Name) })
}

func first(o *numerics.Observation, name string) *dataset.Variable {
	return &o.Datasets.Get(name).Variables[0]
}

func passing() *numerics.Verification {
	return &numerics.Verification{Verdict: numerics.Verified, Passed: true, Checks: numerics.Checks{
		Time: numerics.Check{Comparison: &numerics.Comparison{Passed: true, Change: 2e-6, J: 25.5}},
		Grid: numerics.Check{Skipped: "the problem has no grid", Needless: true},
		Box:  numerics.Check{Skipped: "the problem has no grid", Needless: true},
	}}
}

func failing() *numerics.Verification {
	v := passing()
	v.Verdict, v.Passed = numerics.Failed, false
	v.Checks.Box = numerics.Check{Comparison: &numerics.Comparison{Change: 0.69, J: 7.9, Advice: "add an absorber"}}
	return v
}

// twoLevel has the shape and the sizes of a run of the two-level problem.
func twoLevel() *RunPage {
	const T, steps = 100.0, 2000
	t := tabulate(steps+1, func(i float64) float64 { return T * i / steps })
	omega := tabulate(400, func(k float64) float64 { return k * math.Pi / T })
	observe := func(strength float64) *numerics.Observation {
		upper := apply(t, func(t float64) float64 { return (0.5 + 0.05*math.Cos(2*t)) * math.Pow(math.Tanh(t/20), 2) })
		times, bins := dataset.Axis{Name: "t", Unit: dataset.Time, Values: t}, dataset.Axis{Name: "omega", Unit: dataset.Energy, Values: omega}
		population := dataset.Plot{Title: "Populations", Population: true}
		return &numerics.Observation{Datasets: dataset.List{
			table1("pulse", times, dataset.Variable{Name: "field", Values: apply(t, func(t float64) float64 { return strength * gauss(t, 30, 20) * math.Cos(t) })}),
			table1("field", bins, dataset.Variable{Name: "field", Values: apply(omega[:70], func(w float64) float64 { return 5 * gauss(w, 1, 0.1) * math.Cos(30*w) })}),
			table1("spectrum", bins, dataset.Variable{Name: "emission", Values: apply(omega, func(w float64) float64 {
				return strength * (gauss(w, 1, 0.2) + 30*strength*strength*gauss(w, 3, 0.05) + 1e-3/(1+w*w)) * math.Cos(37*w)
			})}),
			table1("dynamics", times,
				dataset.Variable{Name: "mu", Values: apply(t, func(t float64) float64 { return math.Tanh(t/20) * math.Sin(3*t) }), Plot: dataset.Plot{Title: "Expectation value: mu"}},
				dataset.Variable{Name: "level_0", Label: "level 0", Values: apply(upper, func(p float64) float64 { return 1 - p }), Plot: population},
				dataset.Variable{Name: "level_1", Label: "level 1", Values: upper, Plot: population}),
			sampleMap("time_frequency", T, 200, 150, 0, 6, func(t, w float64) float64 {
				return gauss(w, 1, 0.2)*gauss(t, 30, 20) + gauss(w, 3, 0.2)*t/T + 1e-6*(1+math.Sin(t*w))
			}),
		}}
	}
	filter := apply(omega[:70], func(w float64) float64 { return 20 / math.Cosh(20*math.Pow(w-1, 4)) })
	p := &RunPage{
		Name: "tls", Result: result.Result{Version: "v1.2.3", Status: "converged", Method: "bfgs", Iterations: 30, Evaluations: 41, Seconds: 0.05, Verification: passing(),
			Score: numerics.Score{J: 25.5, Terms: numerics.Terms{Max: 25.75, Penal: -0.25}, Norm: 1, PeakField: 0.8, Steps: steps}},
		Problem: numerics.Description{T: T, Dim: 2, Terms: []string{"J_max", "J_penal"},
			Fields:    []numerics.Band{{Name: "field", Filter: filter}},
			Emissions: []numerics.Band{{Name: "emission", Filter: apply(omega[:160], func(w float64) float64 { return gauss(w, 3, 0.22) })}},
		},
		Observation: observe(0.8), Guess: observe(0.1),
		Inputs: Inputs{Sources: []Source{{"tls.hgc", "# Triple the frequency.\n\nH0 = diag(1, 4)\nT  = 100 # long enough\n"}}},
	}
	for i := range p.Iterations + 1 {
		s := math.Tanh(float64(i+1) / 6)
		p.History = append(p.History, checkpoint.NewRow(numerics.Progress{Iteration: i}, numerics.Score{J: 25.75*s*s - 0.25*s, Terms: numerics.Terms{Max: 25.75 * s * s, Penal: -0.25 * s}}))
	}
	return p
}

// onGrid has all that a run can have.
func onGrid() *RunPage {
	p := twoLevel()
	p.Problem.Grid, p.Problem.Fields[0].Limit = &numerics.Grid{From: -40, To: 40, Points: 128}, 0.9
	put(p, sampleMap("density", p.Problem.T, 300, 128, -40, 40, func(t, x float64) float64 { return gauss(x, t/5*math.Sin(t/3), 1+t/30) }))
	p.Verification, p.Sets, p.Warnings = failing(), []string{"T=100"}, []string{"J_forb moves by 7% of J with twice the points"}
	p.Changes = []Change{{5, "forbidden.gamma", 1e-3}, {12, "forbidden.gamma", 1e-2}, {20, "forbidden.gamma", 0.1}}
	p.BestStart, p.Starts = 2, []result.Start{
		{Start: 1, Status: "converged", J: new(20.0), Iterations: 12, Evaluations: 15},
		{Start: 2, Status: "converged", J: new(25.5), Iterations: 30, Evaluations: 41},
		{Start: 3, Status: "iteration_limit", J: new(3.0), Iterations: 100, Evaluations: 120},
	}
	return p
}

// sweepOf multiplies lists of values. Point 2 fails its verification, and point 4 fails to run.
func sweepOf(lists ...[]string) *SweepPage {
	p := &SweepPage{Name: "tls", Version: "v1.2.3", Terms: []string{"J_max", "J_penal"}, Points: []Point{{}}, Inputs: twoLevel().Inputs}
	for n, list := range lists {
		p.Varied = append(p.Varied, []string{"T", "alpha", "solve.seed"}[n%3])
		var points []Point
		for _, pt := range p.Points {
			for _, v := range list {
				points = append(points, Point{Values: append(pt.Values[:n:n], v)})
			}
		}
		p.Points = points
	}
	for i := range p.Points {
		pt, J := &p.Points[i], 10+5*math.Sin(float64(i))
		pt.Folder, pt.Status, pt.Verification = fmt.Sprint("point", i+1), "converged", passing()
		pt.Score = &numerics.Score{J: J, Terms: numerics.Terms{Max: J + 1, Penal: -1}}
		switch i + 1 {
		case 2:
			pt.Verification, pt.Score.J = failing(), 20
		case 4:
			pt.Status, pt.Reason, pt.Score, pt.Verification = "failed", "the filter misses every bin", nil, nil
		}
	}
	return p
}

func runHTML(t testing.TB, p *RunPage) string {
	t.Helper()
	var b bytes.Buffer
	if err := WriteRun(&b, p); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func sweepHTML(t testing.TB, p *SweepPage) string {
	t.Helper()
	var b bytes.Buffer
	if err := WriteSweep(&b, p); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func BenchmarkWriteRun(b *testing.B) {
	for name, p := range map[string]*RunPage{"two-level": twoLevel(), "grid": onGrid()} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			size := 0
			for b.Loop() {
				size = len(runHTML(b, p))
			}
			b.ReportMetric(float64(size), "page-bytes")
		})
	}
}
