package numerics

import (
	"context"

	"hgc/numerics/internal/activity"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/inspect"
	"hgc/numerics/internal/objective"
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

// DescribeAt is Describe with the knobs as a field has them, since a filter may hold some.
func (p *Problem) DescribeAt(field Field) Description {
	if at, err := p.j.AtKnobs(context.Background(), p.j.Controls.Crop(field)); err == nil {
		return inspect.Describe(at)
	}
	return p.Describe()
}

// awaitAt is activity.Await for work on one field, in the problem as that field's knobs make it.
func awaitAt[T any](ctx context.Context, p *Problem, field Field, what string, work func(context.Context, *objective.Functional, Field) (T, error)) (T, error) {
	return activity.Await(ctx, what, func(ctx context.Context) (none T, err error) {
		field := p.j.Controls.Crop(field)
		j, err := p.j.At(ctx, field)
		if err != nil {
			return none, err
		}
		return work(ctx, j, field)
	})
}
