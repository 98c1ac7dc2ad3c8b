package control

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A domain says where each unknown of one control may lie, and on what scale.
type domain struct {
	// scale is an unknown's change for a unit change of the optimizer's variable. An unknown
	// whose scale is 0 has no variable, and its entry in the row is 0.
	scale     []float64
	low, high []float64 // they may be infinite
	// neutral is the value of an unknown that nothing else has set.
	neutral []float64
}

func (d *domain) add(scale, low, high, neutral float64) {
	d.scale, d.neutral = append(d.scale, scale), append(d.neutral, neutral)
	d.low, d.high = append(d.low, low), append(d.high, high)
}

func (d *domain) unknowns() *domain { return d }

// gather appends to y the entries of u that can change.
func (d *domain) gather(y, u []float64) []float64 {
	for k, s := range d.scale {
		if s > 0 {
			y = append(y, u[k])
		}
	}
	return y
}

// variables returns the optimizer's variables for a row.
func (d *domain) variables(u []float64) []float64 {
	y := d.gather(nil, u)
	floats.Div(y, d.gather(nil, d.scale))
	return y
}

// scatter sets the entries of u that can change from their variables, and returns u.
func (d *domain) scatter(u, y []float64) []float64 {
	for k, s := range d.scale {
		if s > 0 {
			u[k], y = s*y[0], y[1:]
		}
	}
	return u
}

// clamp moves each unknown that is outside its bounds, or within round-off of one, onto it.
func (d *domain) clamp(u []float64) []float64 {
	for i, s := range d.scale {
		switch slack := 4e-16 * math.Abs(u[i]); {
		case s == 0:
		case u[i] < d.low[i]+slack:
			u[i] = d.low[i]
		case u[i] > d.high[i]-slack:
			u[i] = d.high[i]
		case math.Abs(u[i]-d.neutral[i]) < slack: // only the division by its scale has changed it
			u[i] = d.neutral[i]
		}
	}
	return u
}

// crop returns a copy of u that is as long as mask, and 0 where that is 0.
func crop(mask, u []float64) []float64 {
	out := make([]float64, len(mask))
	for k, v := range u[:min(len(u), len(mask))] {
		if mask[k] > 0 {
			out[k] = v
		}
	}
	return out
}
