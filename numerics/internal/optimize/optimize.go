// Package optimize maximizes a function of a vector. It knows no physics.
//
// The variables y are taken to be preconditioned: the function is −½‖y‖² plus a
// reward. An optimizer is a plain value whose Step returns the next one and changes
// nothing, so a step can be abandoned, and the state saved between any two.
package optimize

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Function is what is maximized.
type Function interface {
	// Value returns J at y, or −Inf where it cannot be had, and the summed sizes
	// of its terms, which is the scale for every tolerance.
	Value(ctx context.Context, y []float64) (j, size float64, err error)
	// Gradient returns the gradient at the y of the last call to Value.
	Gradient(ctx context.Context) ([]float64, error)
}

// A Landscape is a function on a region, with the rule for stopping.
type Landscape struct {
	Function  Function
	Region    Region
	Metric    Metric
	Tolerance float64
	// Typical is a sensible length for y. It sizes the steps that leave y = 0.
	Typical float64
	// Steepest, unless it is 0, is the largest slope that counts as level ground.
	Steepest float64
}

// A Point is a place that has been scored. Its gradient G lies in the region's plane.
type Point struct {
	Y    Floats  `json:"y"`
	G    Floats  `json:"gradient"`
	J    float64 `json:"J"`
	Size float64 `json:"size"`
}

// A Status is what came of a step.
type Status int

// The outcomes of a step.
const (
	Moved     Status = iota
	Rejected         // a trial failed, and the next will be shorter
	Converged        // the step may have moved as well
	Stuck            // no step helps, although the gradient has not vanished
)

// A Move is the result of a step.
type Move struct {
	Status Status
	To     *Point  // nil if the step stayed where it was
	Change float64 // the relative length of the move
}

// At scores y with its gradient. The point's J is −Inf if either is not finite.
func (l *Landscape) At(ctx context.Context, y []float64) (Point, error) {
	j, size, err := l.Function.Value(ctx, y)
	if err != nil || math.IsInf(j, -1) {
		return Point{Y: y, J: math.Inf(-1)}, err
	}
	return l.complete(ctx, Point{Y: y, J: j, Size: size})
}

// complete adds the gradient to the point that was scored last.
func (l *Landscape) complete(ctx context.Context, p Point) (Point, error) {
	g, err := l.Function.Gradient(ctx)
	if err != nil {
		return p, err
	}
	if n := floats.Dot(g, g); math.IsNaN(n) || math.IsInf(n, 0) {
		p.J = math.Inf(-1)
	}
	l.Region.Flatten(g)
	p.G = g
	return p, nil
}

// level reports whether a slope, the part of the gradient that no constraint holds, is as
// small as at a maximum. ‖slope‖·‖y‖ is what J would gain, to first order, from a
// change of y as large as y; that has no units once it is divided by J's size.
func (l *Landscape) level(at Point, slope []float64) bool {
	if l.Steepest > 0 {
		return floats.Norm(slope, 2) <= l.Steepest
	}
	return floats.Norm(slope, 2)*l.length(at.Y) <= math.Sqrt(max(l.Tolerance, 1e-8))*at.Size
}

// giveUp tells a maximum that is reached to round-off from a failure.
func (l *Landscape) giveUp(at Point, slope []float64) Move {
	if l.level(at, slope) {
		return Move{Status: Converged}
	}
	return Move{Status: Stuck}
}

// length is the size of y, to which steps are scaled.
func (l *Landscape) length(y []float64) float64 {
	if n := l.Metric.length(y); n > 0 {
		return n
	}
	return l.Typical
}

// along returns y + α d.
func along(y []float64, alpha float64, d []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(y)), y, alpha, d)
}

func scaled(c float64, v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), c, v)
}
