package numerics

import (
	"context"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/observe"
)

// What a laboratory sets, and what it then sees.
type (
	KnobValue = control.KnobValue
	Unit      = control.Unit
	Mask      = control.Mask
	Harmonics = observe.Harmonics
	Burst     = observe.Burst
)

// Misadjustment is the share of its scale by which Sensitivities sets a knob off.
const Misadjustment = control.Misadjustment

// AtTheGuess begins a warning of Build that holds only for the knobs' guess.
const AtTheGuess = "at the guess, "

// Knobs returns how the knobs are set in a field, in the order of their blocks.
func (p *Problem) Knobs(field Field) []KnobValue {
	return p.j.Controls.Knobs().Values(p.j.Controls.Crop(field))
}

// Sensitivities is Knobs, with how much J falls when each is a little off. After an error some lack that.
func (p *Problem) Sensitivities(ctx context.Context, field Field, steps int) ([]KnobValue, error) {
	return p.j.Sensitivities(ctx, p.j.Controls.Crop(field), steps)
}

// WithKnobs returns a field with the knobs of the same names set as in a list, and the others at
// their guess. A function's points must be equally spaced. The notices say what did not match.
func (p *Problem) WithKnobs(field Field, list []KnobValue) (set Field, notices []string) {
	return p.j.Controls.WithKnobs(field, list)
}

// Masks returns what the shapers of the laser fields must do.
func (p *Problem) Masks(field Field) []Mask { return p.j.Controls.At(p.j.Controls.Crop(field)).Masks() }

// Fits reports whether a field has the rows that the problem's own fields have.
func (p *Problem) Fits(field Field) bool {
	return slices.EqualFunc(field, p.guess, func(a, b []float64) bool { return len(a) == len(b) })
}

// Cautions returns what a laboratory should know of a field, such as light that lies outside 0 to T.
func (p *Problem) Cautions(field Field) []string {
	return p.j.Controls.At(p.j.Controls.Crop(field)).Cautions()
}
