package numerics

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// The members of the random samples: s is averaged by scores, and q by signals.
var (
	shotValues, shotWeights     = []float64{0.8, 1.1, 1.3}, []float64{0.8 / 3.2, 1.1 / 3.2, 1.3 / 3.2}
	signalValues, signalWeights = []float64{0, 1}, []float64{1.0 / 3, 2.0 / 3}
)

// randomSample writes a problem whose seed's bits choose scores, signals, decay and a gate.
func randomSample(seed uint64) string {
	d := &drafter{Rand: rand.New(rand.NewPCG(seed, 2))}
	d.line("T = 3*?")
	d.line([]string{"s = 0.9", "ensemble s { values = [0.8, 1.1, 1.3]; weight(x) = x }"}[seed&1])
	d.line([]string{"q = 1", "ensemble q { values = [0, 1]; weight(x) = 1 + x; average = signals }"}[seed>>1&1])
	decays, gate := seed&4 != 0, seed&8 != 0
	if seed%5 == 4 {
		d.line("grid { from = -3.5; to = 4; points = 8 }\nA = X\nB = P\nH0 = P^2/2 + ?*X^2/2", d.pick("", " + 0.1*s*X"))
		d.line(d.pick("", "absorber { potential = -s*?*1i*(X/4)^4 }"))
	} else {
		d.line(fmt.Sprintf("n = %d", 2+d.IntN(6)))
		d.line("rungs(j, k) = (j == k)*(j + 0.1*j^2)*?\nplain(j, k) = cos(?*(j + k))/(1 + (j - k)^2)\ntwist(j, k) = exp(?*1i*(j - k))*(abs(j - k) == 1)")
		d.line("A = matrix(n, plain)\nB = matrix(n, twist)\nH0 = matrix(n, rungs)", d.pick("", " + 0.2*s*A", " + 0.2*q*B"))
	}
	if gate {
		d.line("gate { matrix = ", d.pick("[[0, 1], [1, 0]]", "[[1, 1i], [1i, 1]]/sqrt(2)", "diag(1, exp(1i*s))"),
			d.pick("", "; levels = [1, 0]"), d.pick("", "; reward(p) = p^2"), " }")
	} else {
		d.line("psi0 = ", d.pick("eigenstate(q)", "eigenstate(0) + 1i*s*eigenstate(1)"))
	}
	for i := 0; decays && i <= d.IntN(2); i++ {
		d.line(fmt.Sprintf("decay d%d { operator = %s; rate = 0.2*?*%s }", i,
			d.pick("A + 1i*B", "A", "ketbra(eigenstate(0), eigenstate(1))", "level"), d.pick("1", "s", "q")))
	}
	d.line("field a { operator = ", d.pick("s*A", "A + q*B", "B"), "; filter(w) = 9*step(3 - w); guess(w) = 0.4*?*rect(w, 0.3, 2.5) }")
	d.line(d.pick("", "field b { operator = s*B; filter(w) = 20*gauss(w, 1, ?); guess(w) = 0.3*rect(w, 0.3, 2.5) }"))
	d.line("emission { operator = ", d.pick("A", "s*B", "A + 1i*s*B"), "; power = true; filter(w) = gauss(w, 2*?, 0.7)", d.pick("", "; reward(y) = log(y + 0.1)"), " }")
	for i := range 1 + d.IntN(2) {
		d.line(fmt.Sprintf(d.pick(
			"forbidden b%d { operator = %s; gamma = 0.1*? }",
			"boundary b%d { operator = %s; kappa = ? }",
			"final b%d { operator = %s; reward(p) = tanh(?*p) }",
			"track b%d { operator = %s; weight(t) = sin(pi*t/T)^2 }",
			"track b%d { operator(t) = cos(?*t)*(%s) + t*H0/T }",
		), i, d.pick("A", "s*B", "A*B + B*A + q*A", "level == 1")))
	}
	return d.String()
}

func forRandomSamples(t *testing.T, count uint64, test func(t *testing.T, text string, seed uint64)) {
	t.Helper()
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomSample(seed)
			defer func() {
				if t.Failed() {
					t.Log("\n" + text)
				}
			}()
			test(t, text, seed)
		})
	}
}

// plainSample scores each member as a problem of its own, and averages as the manual says.
func plainSample(t *testing.T, text string, seed uint64, field Field) (terms term.Values) {
	t.Helper()
	const steps = 200
	choose := func(bit uint64, values, weights []float64, alone float64) ([]float64, []float64) {
		if seed&bit == 0 {
			return []float64{alone}, []float64{1}
		}
		return values, weights
	}
	ss, sWeights := choose(1, shotValues, shotWeights, 0.9)
	qs, qWeights := choose(2, signalValues, signalWeights, 1)
	for i, s := range ss {
		var mean [][]dynamics.Signal
		var p *Problem
		for k, q := range qs {
			p = fromText(t, text, fmt.Sprint("s=", s), fmt.Sprint("q=", q))
			own := plainSignals(t, p.j.Problem, p.j.Controls.At(field).Pulses(2*steps))
			for j, signals := range own {
				for n, signal := range signals {
					if floats.Scale(qWeights[k], signal.Values); k > 0 {
						floats.Add(signal.Values, mean[j][n].Values)
					}
				}
			}
			mean = own
		}
		for _, signals := range mean {
			r := term.Result{Blocks: make([]term.Share, len(p.j.Terms))}
			for n, b := range p.j.Terms {
				scorer := must(b.Scorer(term.Nodes{Steps: steps, T: p.j.T, DT: pulse.Gregory(steps, p.j.T)}))(t)
				q, _, err := scorer(signals[:len(b.Probes())], false)
				check(t, err)
				must(r.AddShot(n, b, 1, q, 0))(t)
				signals = signals[len(b.Probes()):]
			}
			floats.AddScaled(terms[:], sWeights[i]/float64(len(mean)), r.Terms[:])
		}
	}
	return terms
}

func TestRandomSamplesMeetTheirAccuracy(t *testing.T) {
	forRandomSamples(t, 32, func(t *testing.T, text string, seed uint64) {
		p := fromText(t, text)
		got, want := objective.ResultOf(score(t, p, p.Guess())).Terms, plainSample(t, text, seed, p.Guess())
		want[term.Penalty] = got[term.Penalty]
		if off := floats.Distance(got[:], want[:], 1) / floats.Norm(want[:], 1); !(off <= p.Settings().Accuracy) {
			t.Errorf("the terms are %v, and plainly %v: off by %.2g", got, want, off)
		}
	})
}

func TestRandomSampleGradients(t *testing.T) {
	forRandomSamples(t, 64, func(t *testing.T, text string, seed uint64) {
		if seed/16%2 == 0 {
			checkGradient(t, fromText(t, text), 40+int(seed%7))
		} else {
			checkSlopes(t, fromText(t, text+formulaFields(seed, "A", "s*B", "A + q*B")), 40+int(seed%7))
		}
	})
}

func TestCoresChangeNoStep(t *testing.T) {
	forRandomSamples(t, 16, func(t *testing.T, text string, _ uint64) {
		p := fromText(t, text)
		on := func(cores int) []float64 {
			ctx, u := WithCores(t.Context(), cores), p.Guess()
			chosen := must(p.j.Ladder(u, 1e-5).Choose(ctx))(t)
			tooFew := must(p.j.Ladder(u, 1e-7).Review(ctx, chosen.Steps))(t)
			tooMany := must(p.j.Ladder(u, 1e-3).Review(ctx, 4*chosen.Steps))(t)
			return []float64{chosen.J(), float64(chosen.Steps), float64(tooFew), float64(tooMany)}
		}
		if one, two := on(1), on(2); !slices.Equal(one, two) {
			t.Errorf("J and the steps are %v on one core, and %v on two", one, two)
		}
	})
}

func TestCoresChangeNoBit(t *testing.T) {
	forRandomSamples(t, 16, func(t *testing.T, text string, _ uint64) {
		p := fromText(t, text)
		on := func(cores int) []float64 {
			o, ctx := must(p.j.WithSteps(40))(t), WithCores(t.Context(), cores)
			r := must(o.Score(ctx, p.Guess(), true))(t)
			return append(slices.Concat(must(o.Gradient(ctx))(t)...), r.J())
		}
		if one := on(1); !slices.Equal(one, on(2)) || !slices.Equal(one, on(5)) {
			t.Error("J or its gradient depends on the cores")
		}
	})
}
