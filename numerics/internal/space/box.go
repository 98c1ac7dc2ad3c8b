package space

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/magnus"
	"hgc/numerics/internal/setting"
)

// A box is a line, X, or a plane, X and Y, on which Y runs fastest. A state holds its points
// once for each surface.
type box []axis

func readBox(r *setting.Reader, blocks []*ir.Block) Space {
	blocks = slices.SortedFunc(slices.Values(blocks), func(a, b *ir.Block) int { return strings.Compare(a.Label, b.Label) })
	b := make(box, len(blocks))
	for i, block := range blocks {
		b[i] = readAxis(r, block, "XY"[i:i+1], func() []map[string]float64 { return b.cuts(r, i) })
	}
	if len(b) == 1 || r.Failed() {
		return b
	}
	b[0].across, b[1].across = b[1].Points, b[0].Points
	if float64(b[0].Points)*float64(b[1].Points) > maxPoints {
		r.Fail(blocks[1].Setting("points").Pos, "use fewer points; an absorber lets the box be small",
			"a plane of %d by %d points is too large: the limit is %d in all, such as 720 by 720", b[0].Points, b[1].Points, maxPoints)
	}
	return b
}

func (b box) Describe(dim int) (d Description) {
	for _, a := range b {
		d.Facts = append(d.Facts,
			Fact{strings.TrimSpace("grid " + a.label), fmt.Sprintf("%d points from %.6g to %.6g (%.4g to %.4g Å)", a.Points, a.From, a.To, angstroms(a.From), angstroms(a.To))},
			Fact{"spacing", fmt.Sprintf("%.4g, for momenta up to %.4g", a.spacing(), math.Pi/a.spacing())})
	}
	b = slices.Clone(b) // the caller may change the grids
	if d.Grid = &b[0].Grid; len(b) > 1 {
		d.GridY = &b[1].Grid
	}
	if dim > b.Dim() {
		d.Surfaces = dim / b.Dim()
		d.Facts = append(d.Facts, Fact{"surfaces", fmt.Sprint(d.Surfaces)})
	}
	d.OneAxis = len(b) == 1 && d.Surfaces == 0
	return d
}

func (b box) Scheme(sys propagate.System) propagate.Scheme {
	return magnus.WithWalls(sys, splitOrMagnus)
}

func (b box) Dim() int { return b[0].Points * b.stride(0) }

func (b box) WrittenDim() int {
	dim := 1
	for _, a := range b {
		dim *= a.written.Points
	}
	return dim
}

// stride is the distance in a state between neighbours along axis i.
func (b box) stride(i int) int {
	if i+1 < len(b) {
		return b[i+1].Points
	}
	return 1
}

// place returns where element j of a state lies along axis i.
func (b box) place(i, j int) int { return j / b.stride(i) % b[i].Points }

func (b box) shape(surfaces int) fft.Shape {
	points := b[len(b)-1].Points
	return fft.Shape{Surfaces: surfaces, Lines: b.Dim() / points, Points: points}
}

// spread turns a function along axis i into one of all the points.
func (b box) spread(i int, along []complex128) []complex128 {
	values := make([]complex128, b.Dim())
	for j := range values {
		values[j] = along[b.place(i, j)]
	}
	return values
}

func (b box) ofPosition(i int, along []complex128) operator.Operator {
	return &operator.Diagonal{Values: b.spread(i, along)}
}

func (b box) ofMomentum(i int, along []complex128) operator.Operator {
	m := &operator.Momentum{Values: b.spread(i, along)}
	if len(b) > 1 {
		m.Shape = b.shape(1)
	}
	return m
}

// ridge returns, for each place along axis i, the greatest size of the values that lie there.
func (b box) ridge(i int, values []complex128, size func(complex128) float64) []float64 {
	ridge := make([]float64, b[i].Points)
	for j, z := range values {
		ridge[b.place(i, j)] = max(ridge[b.place(i, j)], size(z))
	}
	return ridge
}

func (b box) Names() []string { return []string{"X", "Y"}[:len(b)] }

func (b box) Point(j int) string {
	if len(b) == 1 {
		return fmt.Sprintf("x = %.6g", b[0].at(b.place(0, j)))
	}
	return fmt.Sprintf("x = %.6g, y = %.6g", b[0].at(b.place(0, j)), b[1].at(b.place(1, j)))
}

func (b box) Momentum(k int) string {
	if len(b) == 1 {
		return fmt.Sprintf("p = %.6g", b[0].wavenumbers()[b.place(0, k)])
	}
	return fmt.Sprintf("p_x = %.6g, p_y = %.6g", b[0].wavenumbers()[b.place(0, k)], b[1].wavenumbers()[b.place(1, k)])
}

func (b box) Operator(name string) (operator.Operator, error) {
	for i, a := range b {
		values := make([]complex128, a.Points)
		switch {
		case name == a.coordinate:
			for j := range values {
				values[j] = complex(a.at(j), 0)
			}
			return b.ofPosition(i, values), nil
		case name == "P_"+a.coordinate || name == "P" && len(b) == 1:
			for k, p := range a.wavenumbers() {
				values[k] = complex(p, 0)
			}
			return b.ofMomentum(i, values), nil
		}
	}
	if len(b) == 1 {
		return nil, fmt.Errorf("a line has X and P, but no %s", name)
	}
	return nil, fmt.Errorf("a plane has X, Y, P_X and P_Y, but no %s", name)
}

// Wave gives a state the norm of its function, and so its weight in a sum with eigenstates.
func (b box) Wave(values []complex128) (amplitudes []complex128, warning *ir.Diagnostic) {
	cell := 1.0
	for i, a := range b {
		cell *= a.spacing()
		ridge := b.ridge(i, values, cmplx.Abs)
		if !a.periodic && math.Abs(ridge[0]-ridge[a.Points-1]) > 0.1*slices.Max(ridge) {
			warning = &ir.Diagnostic{
				Message: fmt.Sprintf("this wave is cut off by the edge of the box, which runs from %.6g to %.6g%s", a.From, a.To, a.along()),
				Remedy:  "widen the box, or check the wave's centre and units",
			}
		}
	}
	return cmplxs.ScaleRealTo(make([]complex128, len(values)), math.Sqrt(cell), values), warning
}
