package eigen

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func mustAll(t testing.TB, a operator.Operator) *System {
	t.Helper()
	s, err := All(a)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustLowest(t testing.TB, a operator.Operator, n int) *System {
	t.Helper()
	s, err := Lowest(t.Context(), a, n)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func checkOrthonormal(t *testing.T, s *System) {
	t.Helper()
	for i, a := range s.States {
		for j, b := range s.States[:i+1] {
			overlap := cmplxs.Dot(a, b)
			if i == j {
				overlap--
			}
			if !(cmplx.Abs(overlap) < 1e-13) {
				t.Fatalf("the overlap of states %d and %d is off by %.1e", i, j, overlap)
			}
		}
	}
}

func checkSystem(t *testing.T, a operator.Operator, s *System) {
	t.Helper()
	checkOrthonormal(t, s)
	if !slices.IsSorted(s.Values) {
		t.Errorf("the values are not ascending: %v", s.Values)
	}
	for i, state := range s.States {
		residual := operator.Apply(a, state)
		cmplxs.AddScaled(residual, complex(-s.Values[i], 0), state)
		if r := cmplxs.Norm(residual, 2); !(r <= 1e-13*operator.Norm(a)) {
			t.Errorf("state %d has a residual of %.1e", i, r)
		}
		half := cmplx.Abs(cmplxs.MaxAbs(state)) / 2
		first := state[slices.IndexFunc(state, func(v complex128) bool { return cmplx.Abs(v) > half })]
		if imag(first) != 0 || real(first) <= 0 {
			t.Errorf("state %d leads with %v", i, first)
		}
	}
}

func TestRandomMatrices(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 2, 3, 11, 40} {
		a := optest.Hermitian(rng, n)
		realPart := &operator.Dense{N: n}
		for _, v := range operator.Matrix(a).Values {
			realPart.Values = append(realPart.Values, complex(real(v), 0))
		}
		for _, a := range []operator.Operator{a, realPart, operator.Scale(1e-150, a), operator.Scale(1e150, a)} {
			checkSystem(t, a, mustAll(t, a))
		}
	}
}

func TestDegenerateComplexLevels(t *testing.T) {
	basis := mustAll(t, optest.Hermitian(newRand(), 7)).States
	a := operator.Spectral(basis, []complex128{-1, 0, 0, 0, 1e-7, 2, 2})
	s := mustAll(t, a)
	checkSystem(t, a, s)
	for i, want := range []bool{false, true, true, true, false, true, true} {
		if s.Degenerate(i) != want {
			t.Errorf("Degenerate(%d) = %v", i, !want)
		}
	}
	if !mustLowest(t, a, 2).Degenerate(1) {
		t.Error("Lowest misses the tie of its last level")
	}
}

func TestUncoupledComplexBlocks(t *testing.T) {
	a := &operator.Dense{N: 4, Values: []complex128{0, 1i, 0, 0, -1i, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3}}
	checkSystem(t, a, mustAll(t, a))
}

func TestDiagonalIsExact(t *testing.T) {
	a := &operator.Diagonal{Values: []complex128{3, 5e-17, -1, 0}}
	s := mustAll(t, a)
	checkSystem(t, a, s)
	if !slices.Equal(s.Values, []float64{-1, 0, 5e-17, 3}) || s.Degenerate(0) || !s.Tied(1) || s.Degenerate(3) {
		t.Errorf("got %v with ties %v", s.Values, s.Ties)
	}
}

func TestExactlyHalfDoesNotSetTheSign(t *testing.T) {
	state := []complex128{0.5000000000000001, -1}
	fixPhase(state)
	if state[1] != 1 {
		t.Errorf("got %v", state)
	}
}

func TestMatrixBesideAHighWall(t *testing.T) {
	g := optest.Grid{From: -16, To: 3, Points: 300}
	h := g.Hamiltonian(reducedMass, morse)
	// A constant vector potential makes the matrix complex and leaves the levels alone.
	drift := g.OfP(func(p float64) float64 { return (2*p + 1) / (2 * reducedMass) })
	for _, h := range []operator.Operator{h, operator.Add(h, drift)} {
		s := mustAll(t, h)
		for i, e := range s.Values[:5] {
			if math.Abs(e-morseLevel(i)) > 1e-10 || s.Degenerate(i) {
				t.Errorf("level %d is %.12g, want %.12g", i, e, morseLevel(i))
			}
		}
	}
}

func BenchmarkAll(b *testing.B) {
	for _, c := range []hardCase{
		{name: "real/128", h: box(40, 128).Hamiltonian(1, softCoulomb(1))},
		{name: "complex/128", h: optest.Hermitian(newRand(), 128)},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				mustAll(b, c.h)
			}
		})
	}
}
