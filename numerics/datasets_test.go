package numerics

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"hgc/numerics/dataset"
)

func datasetsOf(t *testing.T, text string, sets ...string) dataset.List {
	t.Helper()
	p := fromText(t, text, sets...)
	list := must(p.Observe(t.Context(), p.Guess(), score(t, p, p.Guess()).Steps, true))(t).Datasets
	for _, d := range list {
		points := 1
		for _, a := range d.Axes {
			points *= len(a.Values)
		}
		for _, v := range d.Variables {
			if len(v.Values) != points || v.Imag != nil && len(v.Imag) != points {
				t.Errorf("%s of %s has %d values for %d points", v.Name, d.Name, len(v.Values), points)
			}
		}
	}
	return list
}

func elementIs(t *testing.T, v dataset.Variable, i int, want complex128) {
	t.Helper()
	if got := complex(v.Values[i], v.Imag[i]); !(cmplx.Abs(got-want) < 1e-5) {
		t.Errorf("element %d of %s is %.6f, want %.6f", i, v.Name, got, want)
	}
}

func axesOf(d dataset.Dataset) (names string) {
	for _, a := range d.Axes {
		names += " " + a.Name
	}
	return strings.TrimSpace(names)
}

const freeBeat = "H0 = diag(0, gap)\ngap = 1\nmu = sigma_x\nT = 20\npsi0 = [1, 1]/sqrt(2)\nfield { pulse(t) = 0 }\n"

func TestSignalsAndComplexSpectrumOfAFreeBeat(t *testing.T) {
	list := datasetsOf(t, freeBeat+"emission { power = true; filter(w) = rect(w, 0.5, 1.5) }")
	signals, spectrum := list.Get("signals"), list.Get("complex_spectrum")
	for i, time := range signals.Axes[0].Values {
		if got := signals.Variable("emission").Values[i]; math.Abs(got-math.Cos(time)) > 1e-6 {
			t.Fatalf("at t = %g the signal is %g", time, got)
		}
	}
	integral := func(w float64) complex128 { return (cmplx.Rect(1, 20*w) - 1) / complex(0, w) }
	for k, w := range spectrum.Axes[0].Values[:12] {
		elementIs(t, spectrum.Variable("emission"), k, complex(math.Sqrt(2/math.Pi)/2, 0)*(integral(w+1)+integral(w-1)))
	}
}

func TestFinalStates(t *testing.T) {
	const goal = "final { state = basis(1) }\n"
	for _, c := range []struct {
		name, text, axes string
		at               func(d dataset.Dataset) (element int, want complex128)
	}{
		{"ket", freeBeat + goal, "basis", func(dataset.Dataset) (int, complex128) { return 1, cmplx.Rect(math.Sqrt(0.5), -20) }},
		{"members", strings.Replace(freeBeat, "gap = 1", "ensemble gap { values = [1, 2] }", 1) + goal, "member basis",
			func(dataset.Dataset) (int, complex128) { return 3, cmplx.Rect(math.Sqrt(0.5), -40) }},
		{"decay", freeBeat + goal + "decay { operator = [[0, 1], [0, 0]]; rate = 0.1 }", "row column",
			func(dataset.Dataset) (int, complex128) { return 1, cmplx.Rect(0.5*math.Exp(-1), 20) }},
		{"gate", "H0 = diag(0, 1)\nmu = sigma_x\nT = 20\nfield { pulse(t) = 0 }\ngate { levels = [0, 1]; matrix = sigma_z }", "start basis",
			func(dataset.Dataset) (int, complex128) { return 3, cmplx.Rect(1, -20) }},
		{"line", "grid { from = -8; to = 8; points = 64 }\nH0 = (P^2 + X^2)/2\nmu = X\nT = 2\npsi0 = wave(exp(-X^2/2)/pi^0.25)\nfield { pulse(t) = 0 }\nfinal { operator = X^2 }", "x",
			func(dataset.Dataset) (int, complex128) {
				return 36, cmplx.Rect(math.Exp(-0.5)/math.Pow(math.Pi, 0.25), -1)
			}},
		{"sphere", "sphere { radius = 30; points = 103; l_max = 2 }\nH0 = P^2/2 - 1/R\nmu = Z\nT = 2\npsi0 = wave(exp(-R)/sqrt(pi))\nfield { pulse(t) = 0 }\nfinal { operator = R }", "l r",
			func(d dataset.Dataset) (int, complex128) {
				r := d.Axes[1].Values[10]
				return 10, cmplx.Rect(2*r*math.Exp(-r), 1)
			}},
	} {
		t.Run(c.name, func(t *testing.T) {
			state := datasetsOf(t, c.text).Get("state")
			if got := axesOf(state); got != c.axes {
				t.Fatalf("the axes are %q, want %q", got, c.axes)
			}
			element, want := c.at(state)
			elementIs(t, state.Variables[0], element, want)
		})
	}
}

func TestThePeakOfAVector(t *testing.T) {
	const two = "H0 = diag(0, 1)\nT = 40\nfinal { state = basis(1) }\n" +
		"field x { operator = sigma_x; pulse(t) = 0.03*sin2(t, T)*cos(t - T/2) }\nfield y { operator = sigma_y; pulse(t) = 0.04*sin2(t, T)*cos(t - T/2) }"
	for set, want := range map[string]float64{"T=40": 0.05, "field.y.operator=sigma_x": 0, "field.x.pulse(t)=0": 0} {
		p := fromText(t, two, set)
		if got := must(p.Observe(t.Context(), p.Guess(), 100, false))(t).VectorPeak; math.Abs(got-want) > 1e-6 {
			t.Errorf("with %s the peak is %g, want %g", set, got, want)
		}
	}
}
