package observe

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/space"
)

// mostAmplitudes bounds the size of the dataset of the final state.
const mostAmplitudes = 1 << 20

// A stateRecorder makes "state", the state at T. Without decay that is the ket of each
// member, and with decay the mean density matrix. A gate has either for each of its starts.
type stateRecorder struct {
	p      *propagation
	set    dataset.Dataset
	form   space.WaveFunction
	size   int // of one state
	starts int
	values []complex128
}

func recordState(p *propagation) recorder {
	r := &stateRecorder{p: p, set: dataset.Dataset{Name: "state", Table: true}, size: p.Dim, starts: len(p.Starts())}
	count := r.starts
	if members := len(p.Cases()); members > 1 && !p.Decays {
		r.set.Axes, count = append(r.set.Axes, countingAxis("member", members)), count*members
	}
	if r.starts > 1 {
		r.set.Axes = append(r.set.Axes, countingAxis("start", r.starts))
	}
	if p.Decays {
		r.set.Axes, r.size = append(r.set.Axes, countingAxis("row", p.Dim), countingAxis("column", p.Dim)), p.Dim*p.Dim
	} else {
		r.form = p.Space.WaveFunction(p.Dim)
		r.set.Axes = append(r.set.Axes, r.form.Axes...)
	}
	if count*r.size > mostAmplitudes {
		return nil
	}
	r.values = make([]complex128, count*r.size)
	return r
}

func (r *stateRecorder) add(row int, s dynamics.State) {
	switch {
	case row < len(r.p.times)-1 || s.Weight == 0:
	case s.Rho != nil:
		cmplxs.AddScaled(r.values[s.Start()*r.size:][:r.size], complex(s.Weight*float64(r.starts), 0), s.Rho)
	default:
		r.form.Fill(r.values[(s.Member*r.starts+s.Start())*r.size:][:r.size], s.Psi)
	}
}

func (r *stateRecorder) finish() error {
	name := "psi"
	if r.p.Decays {
		name = "rho"
	}
	r.set.Variables = []dataset.Variable{complexVariable(name, r.form.Unit, r.values)}
	if r.p.add(r.set); r.set.Axes[0].Name == "member" {
		r.p.add(r.members())
	}
	return nil
}

// members returns the weight of each member, and its value of each ensemble's variable.
func (r *stateRecorder) members() dataset.Dataset {
	d := dataset.Dataset{Name: "members", Axes: slices.Clone(r.set.Axes[:1]), Variables: []dataset.Variable{{Name: "weight"}}, Table: true}
	for _, e := range r.p.Ensembles {
		d.Variables = append(d.Variables, dataset.Variable{Name: "ensemble." + e.Name, Unit: dataset.Atomic})
	}
	for _, c := range r.p.Cases() {
		for i, x := range append([]float64{c.Weight}, c.Values...) {
			d.Variables[i].Values = append(d.Variables[i].Values, x)
		}
	}
	return d
}
