package observe

import (
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/space"
)

// A viewRecorder feeds the space's own views.
type viewRecorder struct {
	p     *propagation
	views []space.View
}

func recordViews(p *propagation) recorder {
	rec := space.Recording{Times: p.times, Absorbs: p.Absorber != nil}
	for _, c := range p.Cases() {
		rec.H0 = append(rec.H0, c.H0)
	}
	if views := p.Space.Views(rec); views != nil {
		return viewRecorder{p, views}
	}
	return nil
}

func (r viewRecorder) add(row int, s dynamics.State) {
	if s.Weight == 0 {
		return
	}
	sample := space.Sample{Row: row, State: s, Psi: s.Amplitudes()}
	for _, v := range r.views {
		v.Add(sample)
	}
}

func (r viewRecorder) finish() error {
	for _, v := range r.views {
		r.p.add(v.Datasets()...)
	}
	return nil
}
