package eigen

// A line that has far more points than its low states need gets them from a coarse grid.
// They are only the start of the iteration, which then has little or nothing left to do.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
)

// A line is the operator K(P) + V(X) on one axis.
type line struct{ kinetic, potential []float64 }

// lineOf reports whether a is a line.
func lineOf(a operator.Operator) (line, bool) {
	n := a.Dim()
	position, momentum, ok := operator.Parts(a)
	if shape, _ := operator.ShapeOf(a); !ok || shape.Points < n {
		return line{}, false
	}
	l := line{make([]float64, n), make([]float64, n)}
	cmplxs.Real(l.kinetic[:len(momentum)], momentum)
	cmplxs.Real(l.potential[:len(position)], position)
	return l, true
}

func complexOf(values []float64) []complex128 {
	return cmplxs.Complex(make([]complex128, len(values)), values, make([]float64, len(values)))
}

// coarsened returns the line on m points. Its potential dips by hidden between them, and
// the momenta that it lacks have at least the energy dropped.
func (l line) coarsened(m int) (coarse line, hidden, dropped float64) {
	n := len(l.potential)
	coarse = line{slices.Concat(l.kinetic[:m/2], l.kinetic[n-m/2:]), make([]float64, m)}
	at := func(j int) float64 { return l.potential[(j+n)%n] }
	for i := range m {
		j, x := i*n/m, float64(i*n%m)/float64(m)
		left, right := at(j), at(j+1)
		bend := (2-x)*(at(j-1)-2*left+right) + (1+x)*(left-2*right+at(j+2))
		// The cubic must not overshoot at a wall.
		coarse.potential[i] = min(max(left+x*(right-left)-x*(1-x)*bend/6, min(left, right)), max(left, right))
	}
	for j, v := range l.potential[:n-n/m-1] {
		hidden = max(hidden, min(coarse.potential[j*m/n], coarse.potential[j*m/n+1])-v)
	}
	hidden = max(hidden, floats.Min(coarse.potential)-floats.Min(l.potential[n-n/m-1:]))
	return coarse, hidden, floats.Min(l.kinetic[m/2:n-m/2]) - floats.Min(coarse.kinetic)
}

// sketch returns nearly the n lowest states, or nil if no coarse grid holds them.
func (l line) sketch(ctx context.Context, n int) [][]complex128 {
	const fewest, saving, margin = 512, 8, 100
	for m := fewest; saving*m <= len(l.potential) && n <= MaxLowest; m *= 4 {
		coarse, hidden, dropped := l.coarsened(m)
		if !(margin*hidden < dropped) || blockSize(n) > widestBlock(m) {
			continue
		}
		s, err := iterate(ctx, operator.Add(&operator.Momentum{Values: complexOf(coarse.kinetic)}, &operator.Diagonal{Values: complexOf(coarse.potential)}), n)
		if err != nil {
			return nil
		}
		kinetic := s.Values[n-1] - floats.Min(coarse.potential) - floats.Min(coarse.kinetic)
		// A well that the coarse grid steps over could hold a state that the iteration never meets.
		if margin*kinetic < dropped && margin*hidden < s.Values[n-1]-s.Values[0] {
			return interpolated(s.States, len(l.potential))
		}
	}
	return nil
}

// interpolated returns states on more points, with the same momenta.
func interpolated(states [][]complex128, points int) [][]complex128 {
	m := len(states[0])
	few, many := fft.NewTransform(fft.Shape{Surfaces: 1, Lines: 1, Points: m}), fft.NewTransform(fft.Shape{Surfaces: 1, Lines: 1, Points: points})
	fine := newRows(len(states), points)
	for i, state := range states {
		few.Forward(state)
		cmplxs.ScaleReal(1/math.Sqrt(float64(m)*float64(points)), state)
		copy(fine[i], state[:m/2])
		copy(fine[i][points-m/2+1:], state[m/2+1:])
		many.Inverse(fine[i])
	}
	return fine
}
