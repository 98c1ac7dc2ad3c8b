package central

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/magnus"
	"hgc/numerics/internal/radial"
)

type atom struct {
	radial.Basis
	propagate.System
}

func (a atom) of(f func(r, cos float64) float64) operator.Operator {
	return &operator.Diagonal{Values: a.Values(func(r, cos float64) complex128 { return complex(f(r, cos), 0) })}
}

func newAtom(radius float64, points, lMax, m int, t float64, v func(r float64) float64) atom {
	a := atom{Basis: radial.Basis{Mesh: radial.NewMesh(radius, points), Angles: radial.NewAngles(lMax, m)}}
	a.H0 = operator.Add(&operator.SphereMomentum{Basis: a.Basis, Factor: 0.5}, a.of(func(r, _ float64) float64 { return v(r) }))
	a.Dipoles, a.T = []operator.Operator{a.of(func(r, cos float64) float64 { return r * cos })}, t
	return a
}

func (a *atom) absorbFrom(inner float64) {
	a.Absorber = a.Values(func(r, _ float64) complex128 { return complex(0, -0.5*math.Pow(max(0, (r-inner)/(a.Radius-inner)), 3)) })
}

func (a atom) orbital(wave, nodes int) []complex128 {
	h, _ := operator.Central(a.H0)
	return a.Orbital(wave, h.Levels(wave, nodes, nodes+1)[0].Radial)
}

func drive(a atom, psi0 []complex128, steps, budget int, scheme propagate.Scheme, field func(c int, t float64) float64) *propagate.Driver {
	var signals []float64
	for _, probe := range a.Probes {
		signals = append(signals, operator.NewMeter(probe)(psi0))
	}
	d := propagate.NewDriver(scheme, len(a.Dipoles), psi0, signals, steps, budget)
	for c, fields := range d.Fields {
		for s, offset := range d.Stepper().Offsets() {
			for i := range steps {
				fields[s][i] = field(c, (float64(i)+offset)*a.T/float64(steps))
			}
		}
	}
	return d
}

func (a atom) driver(psi0 []complex128, steps, budget int, field func(c int, t float64) float64) *propagate.Driver {
	return drive(a, psi0, steps, budget, Scheme(a.System), field)
}

func forward(t testing.TB, d *propagate.Driver, record bool) *propagate.Driver {
	t.Helper()
	if err := d.Forward(context.Background(), record); err != nil {
		t.Fatal(err)
	}
	return d
}

func coulomb(r float64) float64 { return -1 / r }

func argon(r float64) float64 { return -(1 + 5.4*math.Exp(-r) + 11.6*math.Exp(-3.682*r)) / r }

// withProbes adds one probe of each kind.
func (a *atom) withProbes(psi0 []complex128) {
	a.Probes = []operator.Operator{
		a.of(func(r, cos float64) float64 { return -cos / (r * r) }),
		a.of(func(r, cos float64) float64 { return max(0, r-3) + math.Exp(-r)*cos }),
		a.of(func(r, cos float64) float64 { return r * cos * cos }),
		operator.Outer(psi0, psi0),
	}
}

// The field is not zero at either end, and neither is its integral.
func offsetField(c int, t float64) float64 { return 0.05 + 0.1*math.Cos(0.9*t+float64(c)) }

// Magnus shares nothing with the stepper but the basis.
func TestFourthOrderAgainstMagnus(t *testing.T) {
	for _, c := range []struct{ points, lMax, m, wave int }{{39, 8, 0, 2}, {36, 8, -1, 1}} {
		a := newAtom(60, c.points, c.lMax, c.m, 2, coulomb)
		a.absorbFrom(8)
		psi0 := a.orbital(c.wave, 0)
		a.withProbes(psi0)
		const fine = 32
		want := forward(t, drive(a, psi0, fine, 0, propagate.Scheme{Stepper: func(steps int) propagate.Stepper { return magnus.New(a.System, steps) }}, offsetField), false)
		errorAt := func(steps int) (worst float64) {
			got := forward(t, a.driver(psi0, steps, 0, offsetField), false)
			for p, signal := range got.Signals {
				for i, v := range signal {
					worst = max(worst, math.Abs(v-want.Signals[p][i*fine/steps]))
				}
			}
			return max(worst, math.Abs(1-cmplx.Abs(cmplxs.Dot(got.Final, want.Final))/real(cmplxs.Dot(want.Final, want.Final))))
		}
		if coarse, finer := errorAt(4), errorAt(8); !(finer < 1e-6 && finer < coarse/13) {
			t.Errorf("%+v: the errors are %g and, with half the step, %g", c, coarse, finer)
		}
	}
}

func TestTheNormIsKept(t *testing.T) {
	a := newAtom(30, 70, 12, 0, 100, argon)
	d := forward(t, a.driver(a.orbital(1, 1), 250, 0, func(_ int, t float64) float64 { return 0.3 * math.Pow(math.Sin(math.Pi*t/100), 8) * math.Cos(t) }), false)
	if norm := cmplxs.Norm(d.Final, 2); !(math.Abs(norm-1) < 1e-11) {
		t.Errorf("the norm is 1 + %g", norm-1)
	}
}

// The field holds the frequencies at which a long step makes the core levels resonate. The shortest step needs no correction.
func TestTheAccelerationOfAHeavyAtomConverges(t *testing.T) {
	a := newAtom(30, 103, 5, 0, 40, argon)
	a.absorbFrom(15)
	a.Probes = []operator.Operator{a.of(func(r, cos float64) float64 { return cos * (argon(r+1e-6) - argon(r-1e-6)) / 2e-6 })}
	signal := func(steps int) (samples []float64) {
		field := func(_ int, t float64) float64 { return 0.02 * math.Pow(math.Sin(math.Pi*t/40), 4) * math.Cos(1.2*t) }
		d := forward(t, a.driver(a.orbital(1, 1), steps, 0, field), false)
		for i := range 50 {
			samples = append(samples, d.Signals[0][i*steps/50])
		}
		return samples
	}
	want := signal(12000)
	for steps, tolerance := range map[int]float64{250: 1e-3, 1000: 2e-5} {
		if miss := floats.Distance(signal(steps), want, 2) / floats.Norm(want, 2); !(miss < tolerance) {
			t.Errorf("%d steps miss the signal by %g", steps, miss)
		}
	}
}

// A random J is linear in the signals and quadratic in the last state.
type randomJ struct {
	weights, moving [][]float64
	target          []complex128
}

func (j randomJ) value(d *propagate.Driver) float64 {
	sum := math.Pow(cmplx.Abs(cmplxs.Dot(j.target, d.Final)), 2) + real(cmplxs.Dot(j.target, d.Final))
	for p, w := range j.weights {
		sum += floats.Dot(w, d.Signals[p])
	}
	for p, w := range j.moving {
		sum += floats.Dot(w, d.Moving[p].Signal)
	}
	return sum
}

func (j randomJ) backward(t testing.TB, d *propagate.Driver) {
	for p, w := range j.weights {
		copy(d.Weights[p], w)
	}
	for p, w := range j.moving {
		copy(d.Moving[p].Weights, w)
	}
	seed := slices.Clone(j.target)
	cmplxs.Scale(cmplxs.Dot(j.target, d.Final)+0.5, seed)
	if err := d.Backward(context.Background(), seed); err != nil {
		t.Fatal(err)
	}
}

func TestGradientAgainstDifferences(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m, steps := rng.IntN(4)-1, 1+rng.IntN(40)
		points, lMax := radial.MinPoints+rng.IntN(150), 3+rng.IntN(30)
		if seed == 5 { // enough waves for the kick by a series
			points, lMax = 39, 130
		}
		a := newAtom(15, points, lMax, m, 0.3*float64(steps), coulomb)
		if seed%4 == 3 { // the probes are corrected near the nucleus
			a = newAtom(40, 100+points/4, lMax, m, a.T, argon)
		}
		if seed%2 == 0 {
			a.absorbFrom(2)
		}
		for range seed % 3 {
			a.Dipoles = append(a.Dipoles, a.of(func(r, cos float64) float64 { return math.Tanh(r) * cos }))
		}
		psi0 := a.orbital(1, 0)
		cmplxs.AddScaled(psi0, 0.5i, a.orbital(0, 1))
		a.withProbes(psi0)
		random := func(count int) (rows [][]float64) {
			for range count {
				rows = append(rows, make([]float64, steps+1))
				for i := range steps + 1 {
					rows[len(rows)-1][i] = rng.NormFloat64() * float64(rng.IntN(3))
				}
			}
			return rows
		}
		j := randomJ{random(len(a.Probes)), random(int(seed / 2 % 2)), a.orbital(0, 0)}
		driver := func(budget int, parallel bool) *propagate.Driver {
			d := a.driver(psi0, steps, budget, offsetField)
			for range j.moving {
				d.Watch(func(node int) (operator.Applier, error) {
					return a.of(func(r, cos float64) float64 { return math.Sin(r*cos + float64(node)) }).Applier(), nil
				})
			}
			d.Parallel = parallel
			return d
		}
		d := forward(t, driver(1<<40, false), true)
		j.backward(t, d)
		if corrected := d.Stepper().(*stepper).sweepers[0].core != nil; corrected != (seed%4 == 3) {
			t.Errorf("seed %d: corrected is %t", seed, corrected)
		}

		// Neither the cores nor an earlier pass may change a bit, and checkpoints only round-off.
		for _, c := range []struct {
			budget    int
			parallel  bool
			tolerance float64
		}{{1 << 40, true, 0}, {0, false, 1e-12}} {
			other := driver(c.budget, c.parallel)
			for range 2 {
				j.backward(t, forward(t, other, true))
			}
			got, want := slices.Concat(slices.Concat(other.Slopes...)...), slices.Concat(slices.Concat(d.Slopes...)...)
			if !(floats.Distance(got, want, 2) <= c.tolerance*floats.Norm(want, 2)) {
				t.Errorf("seed %d: %+v changes the slopes by %g", seed, c, floats.Distance(got, want, 2))
			}
		}

		var want float64
		const h = 1e-6
		shifted := [2]*propagate.Driver{driver(0, false), driver(0, false)}
		for c, slopes := range d.Slopes {
			for s, direction := range random(2) {
				want += floats.Dot(slopes[s], direction[:steps])
				floats.AddScaled(shifted[0].Fields[c][s], h, direction[:steps])
				floats.AddScaled(shifted[1].Fields[c][s], -h, direction[:steps])
			}
		}
		got := (j.value(forward(t, shifted[0], false)) - j.value(forward(t, shifted[1], false))) / (2 * h)
		if !(math.Abs(got-want) < 1e-6*(1+math.Abs(want))) {
			t.Errorf("seed %d: the differences give %.10g, and the adjoint %.10g", seed, got, want)
		}
	}
}

// The sphere is far larger than the electron needs. Without a field, only the costate leaves the atom.
func TestTheReachLosesOnlyRoundOff(t *testing.T) {
	const steps = 150
	a := newAtom(400, 407, 39, 0, 45, coulomb)
	a.absorbFrom(300)
	psi0 := a.orbital(0, 0)
	a.withProbes(psi0)
	a.Probes = a.Probes[:2]
	weights := [][]float64{make([]float64, steps+1), make([]float64, steps+1)}
	for i := range steps - 20 {
		weights[0][i], weights[1][i] = math.Sin(0.3*float64(i)), 1e-3
	}
	for name, field := range map[string]func(int, float64) float64{
		"no field":     func(int, float64) float64 { return 0 },
		"faint field":  func(c int, t float64) float64 { return 1e-7 * offsetField(c, t) },
		"sudden field": func(c int, t float64) float64 { return min(1, math.Floor(t/20)) * offsetField(c, t) },
	} {
		var results [2][]float64
		for k, share := range []float64{0, roundOff} {
			s := newSystem(a.System)
			s.roundOff = share
			d := forward(t, drive(a, psi0, steps, 1<<40, propagate.Scheme{Stepper: s.stepper}, field), true)
			if reach := d.Stepper().(*stepper).ket.kicked.reach; share > 0 && (reach[1][0] > 0 || reach[0][0] == 0) {
				t.Errorf("%s: the reach is %v", name, reach)
			}
			randomJ{weights: weights, target: make([]complex128, len(psi0))}.backward(t, d)
			results[k] = slices.Concat(d.Signals[0], d.Signals[1], d.Slopes[0][0], kernel.Floats(d.Final))
		}
		if miss := floats.Distance(results[0], results[1], math.Inf(1)); !(miss < 1e-12) {
			t.Errorf("%s: the results differ by %g", name, miss)
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	a := newAtom(15, 40, 5, 0, 3, coulomb)
	psi0 := a.orbital(0, 0)
	a.withProbes(psi0)
	d := forward(t, a.driver(psi0, 10, 1<<30, offsetField), true)
	d.Weights[0][3], d.Weights[3][5] = 1, 1
	s := d.Stepper()
	if n := testing.AllocsPerRun(2, func() {
		s.SetState(psi0)
		s.Forward(&d.Pass, 0, 10, true)
		s.Backward(&d.Pass, 0, 10)
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

// ionization is hydrogen in a pulse of 800 nm and 1e14 W/cm².
func ionization(steps, budget int) (*propagate.Driver, []complex128) {
	a := newAtom(110, 300, 47, 0, 500, coulomb)
	a.absorbFrom(60)
	a.Probes = []operator.Operator{a.of(func(r, cos float64) float64 { return -cos / (r * r) })}
	potential := func(t float64) float64 {
		u := math.Abs(t - 250)
		if u >= 244 {
			return 0
		} else if u > 170 {
			u = 170 + 150/math.Pi*math.Tan(math.Pi*(u-170)/150)
		}
		return 0.938582 * math.Exp(-3.5425304363e-5*u*u) * math.Cos(0.05695*(t-250))
	}
	psi0 := a.orbital(0, 0)
	return a.driver(psi0, steps, budget, func(_ int, t float64) float64 { return (potential(t+1e-3) - potential(t-1e-3)) / 2e-3 }), psi0
}

func BenchmarkIonization(b *testing.B) {
	const steps = 2000
	for _, parallel := range []bool{false, true} {
		b.Run(fmt.Sprint("forward/parallel=", parallel), func(b *testing.B) {
			d, _ := ionization(steps, 0)
			for d.Parallel = parallel; b.Loop(); {
				forward(b, d, false)
			}
		})
		for _, budget := range []int{64 << 20, 1 << 30} {
			b.Run(fmt.Sprint("gradient/parallel=", parallel, "/MB=", budget>>20), func(b *testing.B) {
				d, psi0 := ionization(steps, budget)
				j := randomJ{weights: [][]float64{slices.Repeat([]float64{1}, steps+1)}, target: psi0}
				j.backward(b, forward(b, d, true))
				for d.Parallel = parallel; b.Loop(); {
					j.backward(b, forward(b, d, true))
				}
			})
		}
	}
}

func BenchmarkSetUp(b *testing.B) {
	d, psi0 := ionization(2000, 0)
	for b.Loop() {
		psi0[0] += 1e-9
		d.Stepper().SetState(psi0)
	}
}
