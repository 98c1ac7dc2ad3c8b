package central

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// kicked returns a sweeper for so many waves, and an element's rows of random amplitudes.
func kicked(lMax, m int) (w *sweeper, rows []float64) {
	a := newAtom(20, 23, lMax, m, 1, coulomb)
	w = Scheme(a.System).Stepper(1).(*stepper).sweepers[0]
	rows, rng := w.Rows(degree), rand.New(rand.NewPCG(1, 2))
	for j := range degree * a.Waves() {
		w.Set(rows, j%degree, j/degree, complex(rng.NormFloat64(), rng.NormFloat64()))
	}
	return w, rows
}

func TestBothKicksAgree(t *testing.T) {
	for _, c := range [][2]int{{0, 0}, {7, 0}, {70, -2}, {127, 0}, {200, 1}} {
		w, x := kicked(c[0], c[1])
		w.angles = perRow{0, 1e-9, -0.01, 0.4, 2.999, -3, 7, -40}
		got, want := w.Rows(degree), w.Rows(degree)
		parts, terms := w.taylorLength(0)
		w.kickBySeries(w.allBands(), got, x, x, parts, terms)
		w.kickInAngles(want, x, x)
		if d := floats.Distance(got, want, math.Inf(1)); !(d < 1e-12) {
			t.Errorf("l_max and m = %v: they differ by %g", c, d)
		}
	}
}

func TestTheChoiceOfAKick(t *testing.T) {
	w, _ := kicked(255, 0)
	quicker := func() bool {
		parts, terms := w.taylorLength(0)
		return w.seriesIsQuicker(parts*terms, w.Bands())
	}
	for _, c := range []struct {
		angle float64
		want  bool
	}{{0, true}, {-1, true}, {30, false}, {1e300, false}, {math.NaN(), false}} {
		if w.angles[3] = c.angle; quicker() != c.want {
			t.Errorf("the series is quicker at an angle of %g: want %v", c.angle, c.want)
		}
	}
}

// BenchmarkKicks is the measure for wavesPerTerm. The series has 10 terms.
func BenchmarkKicks(b *testing.B) {
	for _, waves := range []int{16, 48, 96, 256} {
		w, x := kicked(waves-1, 0)
		w.angles = perRow{0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5}
		for way, kick := range map[string]func(dst, src, ahead []float64){"angles": w.kickInAngles, "series": func(dst, src, ahead []float64) {
			w.kickBySeries(w.allBands(), dst, src, ahead, 1, 10)
		}} {
			b.Run(fmt.Sprint(way, "/", waves), func(b *testing.B) {
				for y := w.Rows(degree); b.Loop(); {
					kick(y, x, x)
				}
			})
		}
	}
}
