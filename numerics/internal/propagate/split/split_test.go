package split

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
	"hgc/numerics/internal/propagate"
)

type ops = []operator.Operator

type example struct {
	name, method string
	sys          propagate.System
}

func examples() []example {
	rng := rand.New(rand.NewPCG(1, 2))
	well := func(x float64) float64 { return -1 / math.Sqrt(1+x*x) }
	onGrid := func(name, method string, points int, absorb bool, dipoles, probes func(optest.Grid) ops) example {
		g := optest.Grid{From: -float64(points) / 2, To: float64(points) / 2, Points: points}
		sys := propagate.System{H0: operator.Add(g.Hamiltonian(2, well), operator.Scale(0.1, g.P())), Dipoles: dipoles(g), Probes: probes(g), T: 2}
		if absorb {
			for j := range points {
				sys.Absorber = append(sys.Absorber, complex(0.1, -0.3)*complex(math.Pow(g.At(j)/g.To, 2), 0))
			}
		}
		return example{name, method, sys}
	}
	x := func(g optest.Grid) ops { return ops{operator.Scale(complex(3/g.To, 0), g.X())} }
	bent := func(g optest.Grid) ops {
		return ops{g.OfX(func(x float64) float64 { return max(-3, min(x/8, 1+math.Sin(x)/9)) })}
	}
	two := func(g optest.Grid) ops { return append(x(g), g.OfX(math.Cos)) }
	p := func(g optest.Grid) ops { return ops{g.P()} }
	local := func(g optest.Grid) ops { return ops{g.OfX(well), operator.Identity(g.Points)} }
	every := func(g optest.Grid) ops {
		state := optest.State(rng, g.Points)
		lo, hi := operator.Bounds(g.Hamiltonian(1, well))
		smooth, err := operator.Function(g.Hamiltonian(1, well), lo, hi, func(e float64) (complex128, error) { return complex(math.Cos(e), 0), nil })
		if err != nil {
			panic(err)
		}
		return ops{
			smooth, operator.Add(smooth, x(g)[0]), optest.Sandwich(smooth, x(g)[0]), g.OfX(well), g.P(), g.Hamiltonian(1, well), optest.Sandwich(g.OfX(well), g.P()),
			operator.Outer(state, state), optest.Hermitian(rng, g.Points), operator.Matrix(g.Hamiltonian(1, well)),
		}
	}
	dense := func(name string, n, dipoles int) example {
		sys := propagate.System{H0: optest.Hermitian(rng, n), Probes: ops{optest.Hermitian(rng, n), operator.Identity(n)}, T: 2}
		mu := optest.Hermitian(rng, n)
		for c := range dipoles {
			sys.Dipoles = append(sys.Dipoles, optest.Power(mu, dipoles-c))
		}
		return example{name, "matrices", sys}
	}
	apart := func(name string, n, families int) example {
		e := dense(name, n, 2)
		for range families - 1 {
			e.sys.Dipoles = slices.Insert(e.sys.Dipoles, 1, optest.Hermitian(rng, n))
		}
		return e
	}
	return append(planeExamples(), []example{
		onGrid("atom", "Fourier", 64, false, x, local),
		onGrid("every probe", "Fourier", 48, false, x, every),
		onGrid("absorber", "Fourier", 160, true, bent, local),
		onGrid("absorber, every probe", "Fourier", 45, true, x, every),
		onGrid("too large for matrices", "Fourier", 270, false, x, every),
		onGrid("prime", "Fourier", 37, true, bent, every),
		onGrid("two dipoles", "Fourier", 50, false, two, local),
		onGrid("two dipoles, absorber", "Fourier", 40, true, two, local),
		onGrid("velocity gauge", "Fourier", 36, false, p, every),
		onGrid("velocity gauge, absorber", "Fourier", 35, true, p, local),
		onGrid("small grid, absorber", "matrices", 9, true, two, every),
		dense("two levels", 2, 1),
		dense("five levels, two dipoles", 5, 2),
		dense("eleven levels", 11, 1),
		dense("many levels", 35, 1),
		apart("two families", 3, 2),
		apart("four families", 9, 4),
	}...)
}

func field(c int, t float64) float64 { return 0.6 * math.Cos(1.3*t+float64(c)) }

func table(rows, length int, f func(row, i int) float64) [][]float64 {
	out := make([][]float64, rows)
	for r := range out {
		for i := range length {
			out[r] = append(out[r], f(r, i))
		}
	}
	return out
}

func zero(int, int) float64 { return 0 }

func setUp(sys propagate.System, steps int) (propagate.Stepper, *propagate.Pass) {
	scheme, _ := Prepare(sys)
	s := scheme.Stepper(steps)
	p := &propagate.Pass{
		Signals: table(len(sys.Probes), steps+1, zero),
		Weights: table(len(sys.Probes), steps+1, func(k, i int) float64 { return math.Sin(float64(k + 2*i)) }),
	}
	offsets := s.Offsets()
	for c := range sys.Dipoles {
		p.Fields = append(p.Fields, table(len(offsets), steps, func(stage, i int) float64 {
			return field(c, (float64(i)+offsets[stage])*sys.T/float64(steps))
		}))
		p.Slopes = append(p.Slopes, table(len(offsets), steps, zero))
	}
	return s, p
}

func start(sys propagate.System) []complex128 {
	return optest.State(rand.New(rand.NewPCG(3, 4)), sys.H0.Dim())
}

// rungeKutta solves the equation with no splitting.
func rungeKutta(sys propagate.System, steps int) []complex128 {
	psi, h := start(sys), sys.T/float64(steps)
	h0, dipoles, image := sys.H0.Applier(), mapped(sys.Dipoles, operator.Operator.Applier), slices.Clone(psi)
	rate := func(t, by float64, k []complex128) []complex128 {
		at := cmplxs.AddScaledTo(slices.Clone(psi), psi, complex(by, 0), k)
		out := slices.Clone(psi)
		h0(out, at)
		for j, w := range sys.Absorber {
			out[j] += w * at[j]
		}
		for c, apply := range dipoles {
			apply(image, at)
			cmplxs.AddScaled(out, complex(-field(c, t+by), 0), image)
		}
		cmplxs.Scale(-1i, out)
		return out
	}
	for i := range steps {
		t := float64(i) * h
		k1 := rate(t, 0, psi)
		k2 := rate(t, h/2, k1)
		k3 := rate(t, h/2, k2)
		k4 := rate(t, h, k3)
		for j := range psi {
			psi[j] += complex(h/6, 0) * (k1[j] + 2*k2[j] + 2*k3[j] + k4[j])
		}
	}
	return psi
}

func TestOrderAndSignals(t *testing.T) {
	for _, e := range examples() {
		t.Run(e.name, func(t *testing.T) {
			want, psi := rungeKutta(e.sys, 2000), start(e.sys)
			miss := func(steps int) float64 {
				s, p := setUp(e.sys, steps)
				if !strings.Contains(s.Name(), e.method) {
					t.Errorf("the method is %q", s.Name())
				}
				s.SetState(start(e.sys))
				s.Forward(p, 0, 3, false)
				s.Forward(p, 3, steps, false)
				s.State(psi)
				for k, o := range e.sys.Probes {
					if want := real(cmplxs.Dot(psi, operator.Apply(o, psi))); !(math.Abs(p.Signals[k][steps]-want) < 1e-12) {
						t.Errorf("probe %d gives %v, want %v", k, p.Signals[k][steps], want)
					}
				}
				return cmplxs.Distance(psi, want, 2)
			}
			if coarse, fine := miss(16), miss(32); !(fine < 1e-6 && coarse > 14*fine) {
				t.Errorf("the errors are %.2g with 16 steps and %.2g with 32", coarse, fine)
			}
		})
	}
}

func TestAdjointIsExact(t *testing.T) {
	const steps, nudge = 7, 1e-5
	all := examples()
	for k, e := range slices.Concat(all, all) {
		s, p := setUp(e.sys, steps)
		taped := k < len(all)
		if r, ok := s.(propagate.Reversible); !taped && (!ok || r.ReversibleSteps() < steps) {
			continue
		}
		t.Run(fmt.Sprint(e.name, ", taped=", taped), func(t *testing.T) {
			if s.Reserve(0); taped {
				s.Reserve(steps)
			}
			rng := rand.New(rand.NewPCG(5, 6))
			psi0, target, psi := start(e.sys), optest.State(rng, e.sys.H0.Dim()), start(e.sys)
			score := func() float64 {
				s.SetState(psi0)
				s.Forward(p, 0, 2, taped)
				s.Forward(p, 2, steps, taped)
				s.State(psi)
				j := 2 * real(cmplxs.Dot(target, psi))
				for k, signal := range p.Signals {
					for i := 1; i <= steps; i++ {
						j += p.Weights[k][i] * signal[i]
					}
				}
				return j
			}
			check := func(what string, got float64, move func(by float64)) {
				move(nudge)
				up := score()
				move(-2 * nudge)
				want := (up - score()) / (2 * nudge)
				move(nudge)
				if !(math.Abs(got-want) < 1e-8) {
					t.Errorf("the slope along %s is %v, want %v", what, got, want)
				}
			}
			score()
			s.AddCostate(target)
			s.Backward(p, 2, steps)
			s.Backward(p, 0, 2)
			for c, stages := range p.Fields {
				for stage, values := range stages {
					for i := range values {
						check("a field", p.Slopes[c][stage][i], func(by float64) { values[i] += by })
					}
				}
			}
		})
	}
}

// Over this time the absorber would amplify the round-off of a backward ψ past any bound.
func TestEveryBudgetGivesTheSameSlopes(t *testing.T) {
	const steps = 300
	for _, e := range examples() {
		if e.sys.H0.Dim() > 50 {
			continue
		}
		e.sys.T, e.sys.Probes = 90, e.sys.Probes[:2]
		cmplxs.ScaleReal(20, e.sys.Absorber)
		scheme, _ := Prepare(e.sys)
		slopes := func(budget int, parallel bool) (all []float64, bytes int) {
			_, p := setUp(e.sys, steps)
			d := propagate.NewDriver(scheme, len(p.Fields), start(e.sys), []float64{0, 0}, steps, budget)
			d.Fields, d.Parallel = p.Fields, parallel
			err := d.Forward(t.Context(), true)
			if d.Weights = p.Weights; errors.Join(err, d.Backward(t.Context(), start(e.sys))) != nil {
				t.Fatal("the propagation has failed")
			}
			return slices.Concat(d.Slopes[0]...), d.StateBytes()
		}
		want, whole := slopes(math.MaxInt, false)
		for _, budget := range []int{whole / 10, 0} {
			got, bytes := slopes(budget, false)
			if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(miss < 1e-11) || bytes > whole/3 {
				t.Errorf("%s: in %d bytes of %d the slopes differ by %g", e.name, bytes, whole, miss)
			}
			if other, _ := slopes(budget, true); !slices.Equal(got, other) {
				t.Errorf("%s: a second core changes the slopes", e.name)
			}
		}
	}
}

func TestTheTimeLoopDoesNotAllocate(t *testing.T) {
	for _, e := range examples() {
		s, p := setUp(e.sys, 4)
		s.Reserve(4)
		s.SetState(start(e.sys))
		if n := testing.AllocsPerRun(2, func() { s.Forward(p, 0, 4, true); s.Backward(p, 0, 4) }); n > 0 {
			t.Errorf("%s: %v allocations", e.name, n)
		}
	}
}

func TestWhatCannotBeSplit(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	g := optest.Grid{From: -9, To: 9, Points: 300}
	h0 := g.Hamiltonian(1, math.Abs)
	for name, sys := range map[string]propagate.System{
		"too many families":         {H0: optest.Hermitian(rng, 3), Dipoles: mapped([]int{3, 3, 3, 3, 3}, func(n int) operator.Operator { return optest.Hermitian(rng, n) })},
		"dipoles in X and in P":     {H0: h0, Dipoles: ops{g.X(), g.P()}},
		"X and P in one term":       {H0: g.VaryingMass(math.Cosh, math.Abs), Dipoles: ops{g.X()}},
		"absorber and dense dipole": {H0: optest.Hermitian(rng, 2), Dipoles: ops{optest.Hermitian(rng, 2)}, Absorber: []complex128{0, -1i}},
	} {
		if _, ok := Prepare(sys); ok {
			t.Errorf("%s: got a scheme", name)
		}
	}
}
