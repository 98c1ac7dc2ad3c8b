package search

import "hgc/numerics/internal/model"

// ScaledAs returns the problem with the scales in which a saved search counts its variables.
func (p *Problem) ScaledAs(saved State) *Problem {
	controls := p.Controls.WithScales(saved.state.Scales)
	if controls == p.Controls {
		return p
	}
	scaled := *p
	scaled.Controls = controls
	scaled.With = func(settings model.Settings) *Problem { return p.With(settings).ScaledAs(saved) }
	return &scaled
}
