package operator_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
)

func atom(x float64) float64 { return 1 - 1/math.Sqrt(1+x*x) }

func below(edge, width float64) func(float64) float64 {
	return func(e float64) float64 { return 0.5 * (1 - math.Tanh((e-edge)/width)) }
}

func function(a operator.Operator, lo, hi float64, f func(float64) float64) (operator.Operator, error) {
	return operator.Function(a, lo, hi, func(e float64) (complex128, error) { return complex(f(e), 0), nil })
}

func mustFunction(t testing.TB, a operator.Operator, lo, hi float64, f func(float64) float64) operator.Operator {
	t.Helper()
	s, err := function(a, lo, hi, f)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestChebyshevAgreesWithDiagonalizing(t *testing.T) {
	g := optest.Grid{From: -40, To: 40, Points: 128}
	psi := optest.State(rand.New(rand.NewPCG(8, 9)), g.Points)
	for _, h := range []operator.Operator{
		g.Hamiltonian(1, atom),
		g.VaryingMass(func(x float64) float64 { return 2 + math.Tanh(x) }, atom),
	} {
		levels, err := eigen.All(h)
		if err != nil {
			t.Fatal(err)
		}
		lo, hi := eigen.Range(h)
		for name, f := range map[string]func(float64) float64{
			"soft edge":  below(1, 0.2),
			"steep edge": below(0.9, 0.01),
			"window":     func(e float64) float64 { return math.Exp(-square((e - levels.Values[1]) / 0.01)) },
			"thermal":    func(e float64) float64 { return math.Exp(-e) },
			"line":       func(e float64) float64 { return 3 - e },
			"constant":   func(float64) float64 { return 2 },
		} {
			values := make([]complex128, g.Points)
			for i, e := range levels.Values {
				values[i] = complex(f(e), 0)
			}
			s := mustFunction(t, h, lo, hi, f)
			for _, psi := range [][]complex128{psi, levels.States[0], levels.States[1], levels.States[g.Points-1]} {
				want := operator.Apply(operator.Spectral(levels.States, values), psi)
				if d := cmplxs.Distance(operator.Apply(s, psi), want, 2); !(d < 1e-9) {
					t.Errorf("%s: off by %.1e", name, d)
				}
				if d := operator.NewMeter(s)(psi) - real(cmplxs.Dot(psi, want)); !(math.Abs(d) < 1e-9) {
					t.Errorf("%s: the expectation is off by %.1e", name, d)
				}
			}
			if !operator.IsHermitian(s) {
				t.Errorf("%s is not Hermitian", name)
			}
		}
	}
}

func TestChebyshevRefuses(t *testing.T) {
	h := optest.Grid{From: -4, To: 4, Points: 8}.Hamiltonian(1, atom)
	for name, c := range map[string]struct {
		f    func(float64) float64
		want error
	}{
		"jump":        {math.Floor, operator.ErrSharp},
		"small jump":  {func(e float64) float64 { return 1 + 1e-8*math.Floor(e) }, operator.ErrSharp},
		"kink":        {func(e float64) float64 { return math.Abs(e - 1) }, operator.ErrSharp},
		"root":        {math.Sqrt, operator.ErrSharp},
		"steep edge":  {below(5, 1e-4), operator.ErrSharp},
		"narrow peak": {func(e float64) float64 { return math.Exp(-square((e - 3.3) / 1e-4)) }, operator.ErrSharp},
		"pole":        {math.Log, operator.ErrNotFinite},
	} {
		if _, err := function(h, 0, 13, c.f); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	window := func(e float64) float64 { return math.Exp(-square((e - 2) / 0.1)) }
	if _, err := function(h, 0, 1e13, window); !errors.Is(err, operator.ErrSharp) {
		t.Errorf("a window under a high wall: got %v, want ErrSharp", err)
	}
	own := errors.New("outside the table")
	if _, err := operator.Function(h, 0, 13, func(float64) (complex128, error) { return 0, own }); !errors.Is(err, own) {
		t.Errorf("got %v, want the function's own error", err)
	}
}

func BenchmarkChebyshev(b *testing.B) {
	h := optest.Grid{From: -640, To: 640, Points: 2048}.Hamiltonian(1, atom)
	lo, hi := eigen.Range(h)
	s := mustFunction(b, h, lo, hi, below(1, 0.2))
	psi, dst := optest.State(rand.New(rand.NewPCG(8, 9)), h.Dim()), make([]complex128, h.Dim())
	b.Run("expand", func(b *testing.B) {
		for b.Loop() {
			mustFunction(b, h, lo, hi, below(1, 0.2))
		}
	})
	b.Run("apply", func(b *testing.B) {
		apply := s.Applier()
		for b.Loop() {
			apply(dst, psi)
		}
	})
	b.Run("measure", func(b *testing.B) {
		meter := operator.NewMeter(s)
		for b.Loop() {
			meter(psi)
		}
	})
}
