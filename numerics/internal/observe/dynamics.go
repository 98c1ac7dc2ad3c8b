package observe

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/term"
)

// Populations are given for all the levels of a small system, and else for the lowest.
const smallSystem, lowestLevels = 16, 8

// A dynamicsRecorder makes "dynamics": the observables, the norm and the levels' populations,
// averaged over all paths.
type dynamicsRecorder struct {
	p        *propagation
	levels   int // how many populations it gives
	columns  []dataset.Variable
	underWay map[int][]dynamics.Meter // by member, one for each column
	t        float64                  // the present time
	failed   error
}

func recordDynamics(p *propagation) recorder {
	r := &dynamicsRecorder{p: p, levels: p.Dim, underWay: map[int][]dynamics.Meter{}}
	if r.levels > smallSystem {
		r.levels = levelsToShow(p.Problem)
	}
	for _, c := range p.Cases() {
		if p.ctx.Err() != nil { // which ends the propagation too
			return nil
		}
		if _, _, err := c.Levels(r.levels); err != nil {
			p.warn("the populations are left out: " + err.Error())
			r.levels = 0
		}
	}
	r.columns, _ = r.columnsOf(p.Problem)
	for i := range r.columns {
		r.columns[i].Values = make([]float64, len(p.times))
	}
	return r
}

// levelsToShow returns how many of the lowest levels get a column. Named levels reach past
// those that psi0 fills, since an atom seldom starts in its lowest.
func levelsToShow(m *model.Problem) int {
	const most, above = 32, 4
	count := lowestLevels
	if _, ok := m.Space.(eval.Separable); !ok {
		return count
	}
	_, states, _ := m.Levels(min(most, m.Dim)) // the caller meets any error again
	for n, state := range states {
		if (dynamics.State{Psi: m.Psi0}).Population(state) > 0.01 {
			count = max(count, min(n+1+above, len(states)))
		}
	}
	return count
}

// columnsOf returns the columns without their values, and what reads each in a member's state.
func (r *dynamicsRecorder) columnsOf(m *model.Problem) (columns []dataset.Variable, meters []dynamics.Meter) {
	add := func(v dataset.Variable, read dynamics.Meter) {
		columns, meters = append(columns, v), append(meters, read)
	}
	for _, f := range m.Controls.Fields {
		add(dataset.Variable{Name: f.Column("dipole"), Unit: dataset.Atomic}, dynamics.NewMeter(f.Operator))
	}
	for _, b := range m.Terms {
		add(dataset.Variable{Name: b.Column(b.Kind), Unit: dataset.Atomic}, r.meter(b))
	}
	if m.Decays {
		add(dataset.Variable{Name: "purity", Plot: dataset.Plot{Title: "Purity", Quantity: "tr ρ²", Caption: "It is 1 for a pure state."}}, dynamics.State.Purity)
	}
	_, states, err := m.Levels(r.levels)
	r.failed = cmp.Or(r.failed, err)
	plot := dataset.Plot{Title: "Norm", Quantity: "population", Population: true}
	if len(states) > 0 {
		plot.Title, plot.Caption = "Populations", fmt.Sprintf("Of the lowest %d eigenstates of H0.", len(states))
	}
	norm := dataset.Variable{Name: "norm", Plot: plot}
	norm.Plot.Reference = true
	add(norm, dynamics.State.Norm)
	for n, state := range states {
		v := dataset.Variable{Name: fmt.Sprint("level_", n), Label: fmt.Sprint("level ", n), Plot: plot}
		if named, ok := m.Space.(eval.Separable); ok && r.columns == nil {
			v.Label = named.LevelName(state)
			v.Name = "orbital_" + v.Label
		}
		add(v, func(s dynamics.State) float64 { return s.Population(state) })
	}
	return columns, meters
}

// meter reads what a term watches. For a gate that is the population of its levels.
func (r *dynamicsRecorder) meter(b term.Block) dynamics.Meter {
	probe := b.Probes()[0]
	if probe.Operator != nil {
		return dynamics.NewMeter(probe.Operator)
	}
	return func(s dynamics.State) float64 {
		op, err := probe.At(r.t)
		if r.failed = cmp.Or(r.failed, err); err != nil {
			return 0
		}
		return dynamics.NewMeter(op)(s)
	}
}

func (r *dynamicsRecorder) add(row int, s dynamics.State) {
	if s.Weight == 0 {
		return
	}
	if r.t = r.p.times[row]; r.underWay[s.Member] == nil {
		_, r.underWay[s.Member] = r.columnsOf(r.p.Cases()[s.Member].Problem)
	}
	for i, read := range r.underWay[s.Member] {
		r.columns[i].Values[row] += s.Weight * read(s)
	}
	if row == len(r.p.times)-1 {
		delete(r.underWay, s.Member)
	}
}

func (r *dynamicsRecorder) finish() error {
	plotObservables(r.columns[:len(r.p.Controls.Fields)+len(r.p.Terms)])
	r.p.add(dataset.Dataset{Name: "dynamics", Axes: []dataset.Axis{timeAxis(r.p.times)}, Variables: r.columns, Table: true})
	return r.failed
}

// plotObservables gives each observable a plot. Those that are the same, as a dipole and its
// emission often are, share one.
func plotObservables(columns []dataset.Variable) {
	for i := range columns {
		v := &columns[i]
		size := floats.Norm(v.Values, math.Inf(1))
		same := slices.IndexFunc(columns[:i], func(other dataset.Variable) bool {
			return other.Plot.Title != "" && floats.Distance(v.Values, other.Values, math.Inf(1)) <= 1e-9*size
		})
		if same >= 0 {
			columns[same].Plot.Title += ", " + v.Name
		} else {
			v.Plot = dataset.Plot{Title: "Expectation value: " + v.Name}
		}
	}
}
