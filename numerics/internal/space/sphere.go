package space

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics/internal/absorber"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/central"
	"hgc/numerics/internal/radial"
	"hgc/numerics/internal/setting"
)

// The limits of a sphere as it is written. A check may pass them.
const (
	maxRadialPoints = 20_000
	maxL            = 511
	maxAmplitudes   = 1 << 19
)

// A Sphere is the size of an atom's space.
type Sphere struct {
	Radius float64 `json:"radius"`
	Points int     `json:"points"`
	LMax   int     `json:"l_max"`
	M      int     `json:"m"`
}

func (s Sphere) waves() int { return s.LMax - max(s.M, -s.M) + 1 }

// Spacing is the mean distance between the radial points, away from the nucleus.
func (s Sphere) Spacing() float64 { return s.Radius / radial.Span(s.Points) }

// A sphere holds one electron in a central potential, with a sharp m about the Z axis.
type sphere struct {
	Sphere
	written Sphere // of which this one may be a refinement
	absorbs bool
	basis   func() radial.Basis
	// contents is what the problem's functions do along the radius.
	contents func() *contents
}

func readSphere(r *setting.Reader, blocks []*ir.Block) Space {
	block := blocks[0]
	var size Sphere
	size.Radius, _ = r.Within(block, "radius", fmt.Sprintf("between %g and %g", 1/maxLength, maxLength), "it is in bohr, unless it has a unit",
		func(x float64) bool { return 1/maxLength <= x && x <= maxLength })
	size.Points = r.Whole(block, "points", radial.MinPoints, maxRadialPoints, "about three for each bohr are enough, and an absorber lets the sphere be small")
	size.LMax = r.Whole(block, "l_max", 0, maxL, "use fewer partial waves; a smaller sphere needs fewer")
	m, _ := r.Within(block, "m", "a whole number", "it is the angular momentum about Z, as in m = 1",
		func(x float64) bool { return x == math.Round(x) && math.Abs(x) < 1e9 })
	switch size.M = int(m); {
	case r.Failed():
	case size.waves() < 2:
		r.Fail(block.Setting("l_max").Pos, "a field along Z changes l by 1; a strong infrared one needs some 40 partial waves",
			"l_max must be above |m| = %d, but is %d", max(size.M, -size.M), size.LMax)
	case size.waves()*size.Points > maxAmplitudes:
		r.Fail(block.Setting("points").Pos, "use fewer points or partial waves; an absorber lets the sphere be small",
			"%d points in each of %d partial waves make %d amplitudes, but the limit is %d", size.Points, size.waves(), size.waves()*size.Points, maxAmplitudes)
	}
	s := sphere{written: size, absorbs: len(setting.Blocks(r.Program, "absorber")) > 0}
	s.contents = sync.OnceValue(func() *contents {
		// The pole at the nucleus is no flaw, so it is left out.
		from := size.Spacing() / 8
		return follow(r, Grid{From: from, To: size.Radius}, "R", map[string]float64{"Z": from})
	})
	return s.resized(size)
}

func (s sphere) resized(size Sphere) sphere {
	s.Sphere = size
	s.basis = sync.OnceValue(func() radial.Basis {
		return radial.Basis{Mesh: radial.NewMesh(size.Radius, size.Points), Angles: radial.NewAngles(size.LMax, size.M)}
	})
	return s
}

func (s sphere) Describe(int) Description {
	return Description{Sphere: &s.Sphere, OneAxis: true, Facts: []Fact{
		{"sphere", fmt.Sprintf("%d points to r = %.6g (%.4g Å)", s.Points, s.Radius, angstroms(s.Radius))},
		// Finite elements need about four points for a wavelength.
		{"spacing", fmt.Sprintf("%.4g away from the nucleus, for momenta up to about %.2g", s.Spacing(), math.Pi/2/s.Spacing())},
		{"partial waves", fmt.Sprintf("l = %d to %d, with m = %d", max(s.M, -s.M), s.LMax, s.M)},
	}}
}

func (s sphere) Scheme(sys propagate.System) propagate.Scheme { return central.Scheme(sys) }

func (s sphere) Dim() int                       { return s.Points * s.waves() }
func (s sphere) Names() []string                { return []string{"R", "Z"} }
func (s sphere) Polar() (radius, height string) { return "R", "Z" }
func (s sphere) Momentum(k int) string          { return s.Point(k) } // no operator here is diagonal in momenta

func (s sphere) Point(j int) string {
	b := s.basis()
	r := b.R[j/b.Waves()]
	return fmt.Sprintf("r = %.6g, z = %.6g", r, r*b.Cos[j%b.Waves()])
}

func (s sphere) Operator(name string) (operator.Operator, error) {
	switch name {
	case "P":
		return &operator.SphereMomentum{Basis: s.basis(), Factor: 1, Vector: true}, nil
	case "R":
		return s.ofRadius(func(r float64) float64 { return r }), nil
	case "Z":
		return &operator.Diagonal{Values: s.basis().Values(func(r, cos float64) complex128 { return complex(r*cos, 0) })}, nil
	}
	return nil, fmt.Errorf("a sphere has R, Z and P^2, but no %s", name)
}

func (s sphere) ofRadius(f func(r float64) float64) operator.Operator {
	return &operator.Diagonal{Values: s.basis().Values(func(r, _ float64) complex128 { return complex(f(r), 0) })}
}

// Wave multiplies a function by √(4π) times the lowest spherical harmonic of the sphere's m,
// which makes 1 for m = 0. The state has the norm of that product over all space.
func (s sphere) Wave(values []complex128) (amplitudes []complex128, warning *ir.Diagnostic) {
	b := s.basis()
	amplitudes = slices.Clone(values)
	for i, r := range b.R {
		row := b.At(amplitudes, i)
		for j, overlap := range b.Overlaps[0] {
			row[j] *= complex(r*math.Sqrt(4*math.Pi*b.Weights[i])*overlap, 0)
		}
	}
	if s.wallShare(amplitudes) > 0.01 {
		warning = &ir.Diagnostic{
			Message: fmt.Sprintf("this wave is cut off by the wall of the sphere, at r = %.6g", s.Radius),
			Remedy:  "raise the radius, or check the wave's width and units",
		}
	}
	return amplitudes, warning
}

// CheckDipole accepts what the propagator can kick with.
func (s sphere) CheckDipole(pos ir.Pos, mu operator.Operator) error {
	if _, ok := central.Dipole(s.basis(), mu); ok {
		return nil
	}
	return setting.Errorf(pos, "write mu = Z, or Z*f(R) for a screened field",
		"on a sphere a field's operator must be Z times a function of R, since the field points along Z")
}

// CheckAbsorber accepts a central potential.
func (s sphere) CheckAbsorber(pos ir.Pos, w []complex128) error {
	if _, slope, ok := s.basis().Linear(w); ok && slope == nil {
		return nil
	}
	return setting.Errorf(pos, "write it as in -0.5i*max(0, (R - 60)/50)^3, or give a width",
		"on a sphere the absorber's potential must be a function of R alone")
}

// Layer widens the layer with the sphere.
func (s sphere) Layer(pos ir.Pos, h0 operator.Operator, width float64) ([]complex128, error) {
	if width >= s.written.Radius {
		return nil, setting.Errorf(pos, "the layer lies inside the wall: make it thinner, or the sphere larger",
			"the absorbing layer fills the whole sphere: it is %g wide, and the radius %g", width, s.written.Radius)
	}
	width *= s.Radius / s.written.Radius
	h, _ := operator.Central(h0) // which H0 has been checked to be
	w, err := absorber.Shell(s.Radius, width, s.Spacing(), h.Kinetic)
	if errors.Is(err, absorber.ErrThin) {
		return nil, setting.Errorf(pos, "make it wider than the wavelengths that it must absorb", "%v: it is %g wide, and a spacing %.4g", err, width, s.Spacing())
	}
	return s.basis().Values(func(r, _ float64) complex128 { return w(r) }), nil
}

func (s sphere) Anchor(string) float64 { return 0 }

func (s sphere) ReachesEdge(w []complex128) bool {
	var most float64
	for _, z := range w {
		most = max(most, cmplx.Abs(z))
	}
	return -imag(w[len(w)-1]) > 1e-3*most
}
