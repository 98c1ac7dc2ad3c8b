package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hgc/numerics"
)

func counting(n int) []string {
	return apply(tabulate(n, func(i float64) float64 { return i + 1 }), func(v float64) string { return fmt.Sprint(v) })
}

func hostileSweep() *SweepPage {
	p := sweepOf([]string{hostile, "<img>", "2"}, []string{"<img>", "1"})
	p.Name, p.Varied[0], p.Sets = hostile, "<img>", []string{hostile}
	p.Points[0].Folder, p.Points[3].Reason = `javascript:x/"a b#?`, hostile
	return p
}

func marked(c chart, label string) marks {
	for _, l := range c.layers {
		if m, ok := l.(marks); ok && m.label == label {
			return m
		}
	}
	return marks{}
}

func TestSweepOverOneName(t *testing.T) {
	p := sweepOf([]string{"30 fs", "10 fs", "20fs", "40 fs"})
	p.Points[0].Status = "iteration_limit"
	page := sweepHTML(t, p)
	sound(t, page)
	// Point 2 has the highest J, but failed its verification.
	says(t, page, "2 of 4 points verified", "is 14.5465, at T = 20fs", "at a limit: 1 point", "J over T", "T (fs)", "failed verification", "box 69%", "the filter misses every bin")
	c := p.charts()[0]
	line := c.layers[0].(curve)
	if !slices.Equal(line.x, []float64{10, 20, 30, 40}) || line.y[0] != 20 || line.y[2] != 10 || !math.IsNaN(line.y[3]) {
		t.Errorf("the curve is %v over %v", line.y, line.x)
	}
	if m := marked(c, "failed verification"); !slices.Equal(m.x, []float64{10}) || m.y[0] != 20 {
		t.Errorf("marked as failed: %v, %v", m.x, m.y)
	}
}

// A sweep over seeds copies this same point to best/.
func TestTheBestPointIsTheMostTrusted(t *testing.T) {
	p := sweepOf([]string{"1", "2", "3"})
	p.Points[2].Verification.Verdict = numerics.Partial // its J is higher than the first's, as is that of the second, which fails
	if got := p.Best(); got != 0 {
		t.Errorf("the best point is %d", got)
	}
	says(t, sweepHTML(t, p), "The highest J of those that can be trusted most is 10, at T = 1")
}

func TestSweepOverTwoNames(t *testing.T) {
	p := sweepOf([]string{"1", "2", "3"}, []string{"low", "high"})
	page := sweepHTML(t, p)
	sound(t, page)
	says(t, page, "J over T and alpha", "A grey cell", "alpha = low")
	if m := marked(p.charts()[0], "failed verification"); !slices.Equal(m.x, []float64{0}) || m.y[0] != 1 {
		t.Errorf("marked as failed: %v, %v", m.x, m.y)
	}
	img := pictures(t, page)[0]
	w, h := img.Rect.Dx(), img.Rect.Dy()
	if highest, failed := img.ColorIndexAt(w/6, h/4), img.ColorIndexAt(w/2, h/4); highest != shades-1 || failed != shades {
		t.Errorf("the highest cell has shade %d, and the failed one %d", highest, failed)
	}
}

func TestThirdNameShowsItsBestTrustedPoint(t *testing.T) {
	p := sweepOf(counting(2), counting(2), counting(2))
	says(t, sweepHTML(t, p), "the best point over solve.seed")
	cells := p.bestAt(p.parameter(0), p.parameter(1))
	if cells[0][0] != &p.Points[0] || cells[0][1] != &p.Points[2] || cells[1][1] != &p.Points[7] {
		t.Error("a cell shows another point")
	}
}

func TestAxesOfASweep(t *testing.T) {
	for _, c := range []struct {
		values        []string
		unit          string
		numbers, logs bool
	}{
		{[]string{"1e-4", "1e-3", "1e-2"}, "", true, true},
		{counting(100), "", true, false},
		{[]string{"-1", "0", "+1000"}, "", true, false},
		{[]string{"1eV", "2e1 eV"}, "eV", true, false},
		{[]string{"1 fs", "2 ps"}, "", false, false},
		{[]string{"2*pi", "3*pi"}, "", false, false},
		{[]string{"nan", "inf", "1e999"}, "", false, false},
	} {
		a, _ := sweepOf(c.values).parameter(0).curveAxis()
		if a.unit != c.unit || (a.categories == nil) != c.numbers || a.log != c.logs {
			t.Errorf("%q gave %+v", c.values, a)
		}
	}
	if d := sweepOf([]string{"800.01", "800.02"}).parameter(0); d.labels[0] == d.labels[1] {
		t.Errorf("two values have one label: %q", d.labels)
	}
}

func TestDegenerateSweeps(t *testing.T) {
	pending := sweepOf(counting(3))
	for i := range pending.Points {
		pending.Points[i] = Point{Values: pending.Points[i].Values, Status: "pending"}
	}
	says(t, sweepHTML(t, pending), "0 of 3 points verified", "Not finished: 3 points")
	for _, p := range []*SweepPage{{}, pending, sweepOf(counting(1)), sweepOf(counting(1), counting(5)), sweepOf([]string{"1", "1.0", "1"}), sweepOf([]string{"-1e308", "1e308"})} {
		sound(t, sweepHTML(t, p))
	}
}

func TestLinksStayInTheFolder(t *testing.T) {
	if want := `href="./javascript:x/%22a%20b%23%3F/report.html"`; !strings.Contains(sweepHTML(t, hostileSweep()), want) {
		t.Errorf("no %s", want)
	}
}

func TestLargestSweepsStaySmall(t *testing.T) {
	for _, p := range []*SweepPage{sweepOf(counting(20_000)), sweepOf(counting(150), counting(150)), sweepOf(counting(2500), counting(8))} {
		for i := range p.Points {
			if pt := &p.Points[i]; i%2 == 0 {
				pt.Verification, pt.Reason = failing(), strings.Repeat(`"`, 1000)
			}
		}
		page := sweepHTML(t, p)
		t.Logf("%d bytes", len(page))
		sound(t, page)
		says(t, page, "more points, see sweep.csv")
	}
}
