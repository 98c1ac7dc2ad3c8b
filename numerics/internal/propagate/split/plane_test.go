package split

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
	"hgc/numerics/internal/propagate"
)

// A sheet builds operators on a shape whose points are 1 apart.
type sheet struct{ fft.Shape }

func (s sheet) values(xs, ys []float64, f func(surface int, x, y float64) complex128) (values []complex128) {
	for surface := range s.Surfaces {
		for _, x := range xs {
			for _, y := range ys {
				values = append(values, f(surface, x, y))
			}
		}
	}
	return values
}

// at runs x and y from −1 to 1.
func (s sheet) at(f func(surface int, x, y float64) complex128) []complex128 {
	axis := func(n int) []float64 {
		return table(1, n, func(_, j int) float64 { return 2*float64(j)/float64(n) - 1 })[0]
	}
	return s.values(axis(s.Lines), axis(s.Points), f)
}

func (s sheet) ofX(f func(surface int, x, y float64) float64) operator.Operator {
	return &operator.Diagonal{Values: s.at(func(surface int, x, y float64) complex128 { return complex(f(surface, x, y), 0) })}
}

func (s sheet) ofP(f func(surface int, p, q float64) float64) operator.Operator {
	return &operator.Momentum{Shape: s.Shape, Values: s.values(operator.Wavenumbers(s.Lines, float64(s.Lines)), operator.Wavenumbers(s.Points, float64(s.Points)),
		func(surface int, p, q float64) complex128 { return complex(f(surface, p, q), 0) })}
}

func planeExamples() []example {
	rng := rand.New(rand.NewPCG(1, 2))
	type part = func(s sheet) operator.Operator
	x := func(s sheet) operator.Operator { return s.ofX(func(_ int, x, _ float64) float64 { return 2 * x }) }
	y := func(s sheet) operator.Operator { return s.ofX(func(_ int, _, y float64) float64 { return y }) }
	bent := func(s sheet) operator.Operator {
		return s.ofX(func(surface int, x, y float64) float64 { return math.Sin(x*y + y + float64(surface)) })
	}
	px := func(s sheet) operator.Operator { return s.ofP(func(_ int, p, _ float64) float64 { return p / 2 }) }
	py := func(s sheet) operator.Operator { return s.ofP(func(_ int, _, q float64) float64 { return q / 2 }) }
	matrix := func(s sheet) operator.Operator {
		return operator.OnPoints(operator.Matrix(optest.Hermitian(rng, s.Surfaces)), s.Size())
	}
	coupling := func(s sheet) operator.Operator { return operator.Add(operator.Mul(y(s), matrix(s)), matrix(s)) }
	crossTerm := func(s sheet) operator.Operator { return operator.Mul(px(s), py(s)) }
	flip := func(f part) part {
		return func(s sheet) operator.Operator {
			return operator.Mul(f(s), operator.OnPoints(&operator.Dense{N: 2, Values: []complex128{0, 1, 1, 0}}, s.Size()))
		}
	}
	const none, alike, differing = 0, 1, 2
	on := func(name string, shape fft.Shape, absorber int, extra part, dipoles ...part) example {
		s := sheet{shape}
		kinetic := s.ofP(func(surface int, p, q float64) float64 { return (p*p+q*q)/float64(8+surface) + p/10 + q/20 })
		sys := propagate.System{H0: operator.Add(kinetic, operator.Add(bent(s), extra(s))), T: 2}
		for _, mu := range dipoles {
			sys.Dipoles = append(sys.Dipoles, mu(s))
		}
		state := optest.State(rng, s.Dim())
		sys.Probes = ops{bent(s), py(s), sys.H0, operator.Outer(state, state), optest.Sandwich(y(s), px(s))}
		if absorber != none {
			sys.Absorber = s.at(func(surface int, x, y float64) complex128 {
				return complex(0.05, -0.15) * complex(x*x*(x+1)/2+y*y/float64(1+surface*(absorber-1)), 0)
			})
		}
		return example{name, "Fourier", sys}
	}
	shape := func(surfaces, lines, points int) fft.Shape {
		return fft.Shape{Surfaces: surfaces, Lines: lines, Points: points}
	}
	return []example{
		on("plane", shape(1, 12, 4), none, x, x, y),
		on("plane, absorber", shape(1, 16, 10), alike, x, y, bent),
		on("plane of primes, cross term", shape(1, 7, 7), alike, crossTerm, x),
		on("plane, velocity gauge", shape(1, 6, 7), alike, x, px, py),
		on("surfaces apart", shape(2, 1, 20), differing, y, y),
		on("surfaces, coupled by the field", shape(2, 1, 24), none, y, flip(y)),
		on("surfaces, coupled by H0", shape(3, 1, 11), alike, coupling, y),
		on("surfaces, dipoles that do not commute", shape(3, 1, 12), differing, coupling, coupling, y, bent, coupling),
		on("surfaces on a plane", shape(2, 11, 3), alike, coupling, flip(x), flip(func(s sheet) operator.Operator { return operator.Mul(x(s), y(s)) })),
	}
}

// largePlane is an atom in two fields, as in the example bicircular.
func largePlane(lines, points int) propagate.System {
	s := sheet{fft.Shape{Surfaces: 1, Lines: lines, Points: points}}
	well := s.ofX(func(_ int, x, y float64) float64 { return -1 / math.Sqrt(1+400*(x*x+y*y)) })
	return propagate.System{
		H0:       operator.Add(s.ofP(func(_ int, p, q float64) float64 { return p*p + q*q }), well),
		Absorber: s.at(func(_ int, x, y float64) complex128 { return complex(0, -0.6*(math.Pow(x, 8)+math.Pow(y, 8))) }),
		Dipoles:  ops{s.ofX(func(_ int, x, _ float64) float64 { return x }), s.ofX(func(_ int, _, y float64) float64 { return y })},
		Probes:   ops{well, operator.Mul(well, well)}, T: 20,
	}
}

func TestASecondCoreChangesNoBit(t *testing.T) {
	const steps = 20
	sys := largePlane(67, 64)
	results := func(parallel bool) []float64 {
		s, p := setUp(sys, steps)
		s.(propagate.Divided).Halves().Parallel = parallel
		s.Reserve(0)
		s.SetState(start(sys))
		s.Forward(p, 0, steps, false)
		s.Backward(p, 0, steps)
		return slices.Concat(slices.Concat(p.Signals...), slices.Concat(p.Slopes[0]...), slices.Concat(p.Slopes[1]...))
	}
	if !slices.Equal(results(false), results(true)) {
		t.Error("the signals or slopes differ")
	}
}

// BenchmarkPlane gives the time of one point in one stage, forwards and then backwards with ψ.
func BenchmarkPlane(b *testing.B) {
	const steps = 60
	for _, size := range [][2]int{{48, 48}, {64, 64}, {128, 120}, {256, 256}, {127, 127}} {
		for cores := 1; cores <= 2; cores++ {
			sys := largePlane(size[0], size[1])
			s, p := setUp(sys, steps)
			s.(propagate.Divided).Halves().Parallel = cores == 2
			s.Reserve(0)
			for _, gradient := range []bool{false, true} {
				b.Run(fmt.Sprintf("%dx%d,cores=%d,gradient=%t", size[0], size[1], cores, gradient), func(b *testing.B) {
					psi := start(sys)
					for b.Loop() {
						s.SetState(psi)
						if s.Forward(p, 0, steps, false); gradient {
							s.Backward(p, 0, steps)
						}
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps*6*len(psi)), "ns/point")
				})
			}
		}
	}
}
