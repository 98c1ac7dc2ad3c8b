package magnus

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
	"hgc/numerics/internal/propagate"
)

type operators = []operator.Operator

type testCase struct {
	name string
	propagate.System
}

// anyStepper returns the general stepper, or the special one that a system is made for.
func anyStepper(sys propagate.System, steps int) propagate.Stepper {
	if _, banded := sys.Dipoles[0].(*operator.Banded); banded {
		scheme, _ := Ladder(sys)
		return scheme.Stepper(steps)
	}
	if sys.H0.Dim() == diagonalized {
		return newExact(sys, steps)
	}
	return New(sys, steps)
}

// diagonalized is the size of the test cases for exact exponentials.
const diagonalized = 5

func ladderCases() []testCase {
	const n = 70
	lowering := operator.Diagonals{}
	for i := range n - 1 {
		lowering.At(n, 1)[i] = complex(math.Sqrt(float64(i+1)/n), 0)
	}
	a := lowering.Operator(n)
	h0 := operator.Scale(4, operator.Mul(operator.Adjoint(a), a))
	x, p := operator.Add(a, operator.Adjoint(a)), operator.Add(operator.Scale(1i, a), operator.Scale(-1i, operator.Adjoint(a)))
	return []testCase{
		{"ladder", propagate.System{H0: h0, Dipoles: operators{x, p}}},
		{"coupled ladder", propagate.System{H0: operator.Add(h0, operator.Scale(0.1, p)), Dipoles: operators{operator.Mul(x, x)}}},
	}
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(5, 6)) }

func trap(x float64) float64 { return x * x / 8 }

// edges is an absorber with a real part.
func edges(g optest.Grid, strength float64) []complex128 {
	w := make([]complex128, g.Points)
	for j := range w {
		w[j] = complex(-0.3, -1) * complex(strength*math.Pow(g.At(j)/g.To, 4), 0)
	}
	return w
}

func testCases() []testCase {
	rng := newRand()
	random := func(n int) operator.Operator { return optest.Hermitian(rng, n) }
	g := optest.Grid{From: -9, To: 9, Points: 40}
	h, x, p := g.Hamiltonian(1, trap), g.X(), g.P()
	squeeze := operator.Scale(0.1, operator.Add(operator.Mul(x, p), operator.Mul(p, x)))
	bump := optest.State(rng, g.Points)
	cases := []testCase{
		{"one level", propagate.System{H0: random(1), Dipoles: operators{random(1)}, Absorber: []complex128{-0.1i}}},
		{"no H0", propagate.System{H0: operator.Constant(2, 0), Dipoles: operators{random(2), random(2)}}},
		{"two fields", propagate.System{H0: random(3), Dipoles: operators{random(3), random(3)}}},
		{"decaying levels", propagate.System{
			H0: &operator.Diagonal{Values: []complex128{40, 41, 43}}, Dipoles: operators{random(3)}, Absorber: []complex128{0, -0.2i, -3i},
		}},
		{"large matrices", propagate.System{H0: random(26), Dipoles: operators{random(26), operator.Add(random(26), operator.Identity(26))}}},
		{"velocity gauge", propagate.System{H0: h, Dipoles: operators{p}, Absorber: edges(g, 2)}},
		{"X and P", propagate.System{H0: h, Dipoles: operators{x, p}}},
		{"varying mass", propagate.System{
			H0: g.VaryingMass(func(x float64) float64 { return 2 + math.Tanh(x) }, trap), Dipoles: operators{x}, Absorber: edges(g, 1),
		}},
		{"squeezing", propagate.System{H0: operator.Add(h, operator.Outer(bump, bump)), Dipoles: operators{squeeze}}},
	}
	cases = append(cases, ladderCases()...)
	cases = append(cases,
		testCase{"exact exponentials", propagate.System{H0: random(diagonalized), Dipoles: operators{random(diagonalized), random(diagonalized)}}},
		testCase{"degenerate levels", propagate.System{H0: operator.Identity(diagonalized), Dipoles: operators{random(diagonalized)}}},
	)
	for i := range cases {
		n := cases[i].H0.Dim()
		cases[i].T, cases[i].Probes = 2, operators{cases[i].Dipoles[0], random(n)}
	}
	return cases
}

func pulse(c int, t float64) float64 { return 0.4 * math.Cos(float64(2+c)*t+float64(c)) }

func grid(rows, columns int) [][]float64 {
	out := make([][]float64, rows)
	for i := range out {
		out[i] = make([]float64, columns)
	}
	return out
}

// A run is a stepper with its time series, for J = Σ Weights·Signals + 2 Re⟨seed|ψ(T)⟩.
type run struct {
	propagate.Stepper
	propagate.Pass
	steps           int
	psi0, seed, psi []complex128
}

func newRun(sys propagate.System, steps int, field func(c int, t float64) float64) *run {
	rng, n := newRand(), sys.H0.Dim()
	r := &run{Stepper: anyStepper(sys, steps), steps: steps, psi0: optest.State(rng, n), seed: optest.State(rng, n), psi: make([]complex128, n)}
	r.Reserve(steps)
	for c := range sys.Dipoles {
		r.Fields, r.Slopes = append(r.Fields, grid(len(r.Offsets()), steps)), append(r.Slopes, grid(len(r.Offsets()), steps))
		for s, offset := range r.Offsets() {
			for i := range steps {
				r.Fields[c][s][i] = field(c, (float64(i)+offset)*sys.T/float64(steps))
			}
		}
	}
	r.Signals, r.Weights = grid(len(sys.Probes), steps+1), grid(len(sys.Probes), steps+1)
	for _, weights := range r.Weights {
		for i := range weights {
			weights[i] = rng.NormFloat64()
		}
	}
	return r
}

func (r *run) score() float64 {
	r.SetState(r.psi0)
	r.Forward(&r.Pass, 0, r.steps, true)
	r.State(r.psi)
	j := 2 * real(cmplxs.Dot(r.seed, r.psi))
	for p, signal := range r.Signals {
		j += floats.Dot(signal, r.Weights[p])
	}
	return j
}

func (r *run) gradient() {
	r.score()
	_, chi := r.Vectors()
	clear(chi)
	r.AddCostate(r.seed)
	r.Backward(&r.Pass, 0, r.steps)
}

// slope returns a function that sets dst = −iH(t)·src, from plain matrices.
func slope(sys propagate.System, field func(int, float64) float64) func(dst, src []complex128, t float64) {
	h0, image := operator.Matrix(sys.H0).Applier(), make([]complex128, sys.H0.Dim())
	var dipoles []operator.Applier
	for _, mu := range sys.Dipoles {
		dipoles = append(dipoles, operator.Matrix(mu).Applier())
	}
	return func(dst, src []complex128, t float64) {
		h0(dst, src)
		for j, w := range sys.Absorber {
			dst[j] += w * src[j]
		}
		for c, mu := range dipoles {
			mu(image, src)
			cmplxs.AddScaled(dst, complex(-field(c, t), 0), image)
		}
		cmplxs.Scale(-1i, dst)
	}
}

func rungeKutta(sys propagate.System, psi0 []complex128, steps int) []complex128 {
	f, h := slope(sys, pulse), sys.T/float64(steps)
	psi, next, at, k := slices.Clone(psi0), slices.Clone(psi0), slices.Clone(psi0), slices.Clone(psi0)
	for i := range steps {
		for s, offset := range []float64{0, 0.5, 0.5, 1} {
			cmplxs.AddScaledTo(at, psi, complex(offset*h, 0), k)
			f(k, at, (float64(i)+offset)*h)
			cmplxs.AddScaled(next, complex([]float64{1, 2, 2, 1}[s]*h/6, 0), k)
		}
		copy(psi, next)
	}
	return psi
}

func TestFourthOrder(t *testing.T) {
	for _, c := range testCases() {
		t.Run(c.name, func(t *testing.T) {
			coarse, fine := newRun(c.System, 40, pulse), newRun(c.System, 80, pulse)
			want := rungeKutta(c.System, fine.psi0, 12000)
			coarse.score()
			fine.score()
			e1, e2 := cmplxs.Distance(coarse.psi, want, 2), cmplxs.Distance(fine.psi, want, 2)
			if order := math.Log2(e1 / e2); !(order > 3.8 && e2 < 1e-5) {
				t.Errorf("the errors are %.1e and %.1e: order %.2f", e1, e2, order)
			}
			for p, probe := range c.Probes {
				if got, want := fine.Signals[p][80], real(cmplxs.Dot(fine.psi, operator.Apply(probe, fine.psi))); math.Abs(got-want) > 1e-13 {
					t.Errorf("signal %d ends at %g, want %g", p, got, want)
				}
			}
		})
	}
}

// padeExponential returns exp(−iHT)·psi for constant fields, through a real matrix of twice the size.
func padeExponential(sys propagate.System, field func(int, float64) float64, psi []complex128) []complex128 {
	n, f := len(psi), slope(sys, field)
	m, column := mat.NewDense(2*n, 2*n, nil), make([]complex128, n)
	for j := range n {
		unit := make([]complex128, n)
		unit[j] = complex(sys.T, 0)
		f(column, unit, 0)
		for i, v := range column {
			m.Set(i, j, real(v))
			m.Set(n+i, n+j, real(v))
			m.Set(n+i, j, imag(v))
			m.Set(i, n+j, -imag(v))
		}
	}
	var u mat.Dense
	u.Exp(m)
	clear(column)
	for i := range n {
		for j, v := range psi {
			column[i] += complex(u.At(i, j), u.At(n+i, j)) * v
		}
	}
	return column
}

// With a constant field all the error is the exponential's, from the shortest series to many parts.
func TestConstantFieldIsExact(t *testing.T) {
	g := optest.Grid{From: -9, To: 9, Points: 16}
	constant := func(int, float64) float64 { return -0.3 }
	for _, strength := range []float64{0, 1e-6, 0.02, 1, 10, 100} {
		for _, duration := range []float64{1e-9, 1e-3, 0.1, 1, 7, 12.5, 40} {
			sys := propagate.System{H0: g.Hamiltonian(0.5, trap), Dipoles: operators{g.X()}, Absorber: edges(g, strength), T: duration}
			r := newRun(sys, 1, constant)
			r.score()
			if d := cmplxs.Distance(r.psi, padeExponential(sys, constant, r.psi0), 2); !(d < 1e-13*(1+duration)) {
				t.Errorf("absorber %g, T = %g: off by %.1e", strength, duration, d)
			}
		}
	}
}

func checkGradient(t *testing.T, r *run) {
	t.Helper()
	r.gradient()
	rng := newRand()
	for c, field := range r.Fields {
		for s, values := range field {
			direction := make([]float64, r.steps)
			for i := range direction {
				direction[i] = rng.NormFloat64()
			}
			at := func(shift float64) float64 {
				field[s] = floats.AddScaledTo(make([]float64, r.steps), values, shift, direction)
				return r.score()
			}
			const d = 1e-5
			want := (8*(at(d)-at(-d)) - at(2*d) + at(-2*d)) / (12 * d)
			field[s] = values
			if got := floats.Dot(direction, r.Slopes[c][s]); !(math.Abs(got-want) < 1e-7*floats.Norm(r.Slopes[c][s], 2)) {
				t.Errorf("field %d, point %d: the slope is %.10g, want %.10g", c, s, got, want)
			}
		}
	}
}

func TestGradient(t *testing.T) {
	for _, c := range testCases() {
		t.Run(c.name, func(t *testing.T) {
			checkGradient(t, newRun(c.System, 7, pulse))
			checkGradient(t, newRun(c.System, 7, func(int, float64) float64 { return 0 }))
			c.T = 24 // which cuts an exponential into parts
			checkGradient(t, newRun(c.System, 2, pulse))
		})
	}
}

func TestReplayOnAShortTape(t *testing.T) {
	const steps, stretch = 10, 4
	for _, c := range testCases() {
		whole, r := newRun(c.System, steps, pulse), newRun(c.System, steps, pulse)
		whole.gradient()
		r.Reserve(stretch)
		r.AddCostate(r.seed)
		for from := steps / stretch * stretch; from >= 0; from -= stretch {
			to := min(from+stretch, steps)
			r.SetState(r.psi0)
			r.Forward(&r.Pass, 0, from, false)
			r.Forward(&r.Pass, from, to, true)
			r.Backward(&r.Pass, from+1, to)
			r.Backward(&r.Pass, from, from+1)
		}
		if !slices.Equal(slices.Concat(slices.Concat(r.Slopes...)...), slices.Concat(slices.Concat(whole.Slopes...)...)) {
			t.Errorf("%s: the slopes differ", c.name)
		}
	}
}

func TestNormHoldsOverManySteps(t *testing.T) {
	// Hermitian to ten digits, as from a file.
	h := &operator.Dense{N: 2, Values: []complex128{1e-10i, 0.3333333333i, -0.3333333334i, 1}}
	levels := &operator.Diagonal{Values: []complex128{1e-10i, 1}}
	for _, h := range (operators{h, levels}) {
		r := newRun(propagate.System{H0: h, Dipoles: operators{optest.Hermitian(newRand(), 2)}, T: 5000}, 50000, pulse)
		r.score()
		if drift := cmplxs.Norm(r.psi, 2) - 1; !(math.Abs(drift) < 1e-10) {
			t.Errorf("%T: the norm drifts by %.1e", h, drift)
		}
	}
}

func TestAbsurdFieldFailsAtOnce(t *testing.T) {
	for _, c := range testCases()[1:] {
		for _, strength := range []float64{1e12, 1e308, math.Inf(1), math.NaN()} {
			r := newRun(c.System, 3, func(int, float64) float64 { return strength })
			if r.gradient(); !cmplx.IsNaN(r.psi[0]) {
				t.Errorf("%s: a field of %g gives %v", c.name, strength, r.psi[0])
			}
		}
	}
}

func TestWorkGrowsWithAWall(t *testing.T) {
	g := optest.Grid{From: -9, To: 9, Points: 64}
	work := func(wall float64) float64 {
		h := g.Hamiltonian(1, func(x float64) float64 { return wall * math.Floor(math.Abs(x)/8) })
		return Work(propagate.System{H0: h, Dipoles: operators{g.P()}, T: 10})
	}
	if ratio := work(1e9) / work(1e6); math.Abs(ratio-1000) > 1 {
		t.Errorf("a wall 1000 times as high takes %g times the work", ratio)
	}
}

func TestTimeLoopDoesNotAllocate(t *testing.T) {
	for _, c := range testCases() {
		if n := testing.AllocsPerRun(2, newRun(c.System, 3, pulse).gradient); n != 0 {
			t.Errorf("%s: %g allocations", c.name, n)
		}
	}
}

func BenchmarkGradient(b *testing.B) {
	rng := newRand()
	levels := func(n int) propagate.System {
		x, y := optest.Hermitian(rng, n), optest.Hermitian(rng, n)
		return propagate.System{H0: optest.Hermitian(rng, n), Dipoles: operators{x, y}, Probes: operators{x, y}, T: 60}
	}
	g := optest.Grid{From: -80, To: 80, Points: 256}
	atom := func(x float64) float64 { return -1 / math.Sqrt(1+x*x) }
	mass := func(x float64) float64 { return 1 + math.Exp(-x*x) }
	for _, c := range []testCase{
		{"3 levels", levels(3)},
		{"11 levels", levels(11)},
		{"40 levels", levels(40)},
		{"256 points, X and P", propagate.System{H0: g.Hamiltonian(1, atom), Dipoles: operators{g.X(), g.P()}, Probes: operators{g.X()}, T: 100}},
		{"256 points, varying mass", propagate.System{
			H0: g.VaryingMass(mass, atom), Absorber: edges(g, 1), Dipoles: operators{g.X()}, Probes: operators{g.X()}, T: 100,
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newRun(c.System, 300, func(c int, t float64) float64 { return pulse(c, t) / 8 })
			for b.Loop() {
				r.gradient()
			}
		})
	}
}
