package optimize

import (
	"context"
	"math"
	"testing"
)

// A ramp rises towards the wall y₀ = 1. Along the wall it has a ridge at y₁ = 0, which may be sharp.
type ramp struct {
	sharp bool
	y     []float64
}

const rampSlope, ridgeCurvature = 1000, 1e4

func (r *ramp) Value(_ context.Context, y []float64) (j, size float64, err error) {
	r.y = y
	if r.sharp {
		return rampSlope*y[0] - rampSlope*math.Abs(y[1]), 1, nil
	}
	return rampSlope*y[0] - ridgeCurvature*y[1]*y[1]/2, 1, nil
}

func (r *ramp) Gradient(context.Context) ([]float64, error) {
	if r.sharp {
		return []float64{rampSlope, -math.Copysign(rampSlope, r.y[1])}, nil
	}
	return []float64{rampSlope, -ridgeCurvature * r.y[1]}, nil
}

func (*ramp) Violated(y []float64) []Inequality {
	if y[0] > 1+Slack {
		return []Inequality{{Normal: []float64{1, 0}, Bound: 1}}
	}
	return nil
}

func (*ramp) HoldsOrigin() bool { return true }

func (*ramp) Reach(y, d []float64) float64 {
	if d[0] <= 0 {
		return math.Inf(1)
	}
	return max(0, (1+2*Slack-y[0])/d[0])
}

func TestSearchThatEndsWithinTheSlackOfAWall(t *testing.T) {
	for _, c := range []struct {
		name   string
		sharp  bool
		offset float64
		want   Status
	}{
		{"a gain under the cost of the slack", false, 1e-5, Converged},
		{"a kink", true, 0, Stuck},
	} {
		f := &ramp{sharp: c.sharp}
		l := &Landscape{Function: f, Region: Region{Convex: []ConvexSet{f}}, Metric: []float64{1, 1}, Tolerance: 1e-4}
		at, err := l.At(t.Context(), []float64{1 + 1.9*Slack, c.offset})
		if err != nil {
			t.Fatal(err)
		}
		if _, move, err := (BFGS{}).Step(t.Context(), l, at); err != nil || move.Status != c.want {
			t.Errorf("%s: the status is %d, and should be %d (%v)", c.name, move.Status, c.want, err)
		}
	}
}

func TestRelaxationThatEndsWithinTheSlackOfAConstraint(t *testing.T) {
	f := &ramp{}
	l := &Landscape{Function: f, Region: Region{Convex: []ConvexSet{f}}, Metric: []float64{1, 1}, Tolerance: 1e-8}
	at, err := l.At(t.Context(), []float64{1 + 1.9*Slack, 1e-5})
	r, move := Relaxation{K: 1}, Move{Status: Rejected}
	for trials := 0; err == nil && move.Status == Rejected && trials < 30; trials++ {
		r, move, err = r.Step(t.Context(), l, at)
	}
	if err != nil || move.Status != Converged {
		t.Errorf("the status is %d with K = %g (%v)", move.Status, r.K, err)
	}
}
