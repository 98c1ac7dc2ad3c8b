package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 25.54321: "25.54", -0.5: "−0.5", 1e-4: "0.0001", 1.5e-7: "1.5×10⁻⁷", 123456: "123500", 999999: "1×10⁶", -3.5094e16: "−3.509×10¹⁶", math.Inf(1): "–",
	} {
		if got := number(x, 4); got != want {
			t.Errorf("%g: got %s, want %s", x, got, want)
		}
	}
}

// readTick returns the value that a reader takes from a tick and its ruler's label.
func readTick(t *testing.T, r ruler, tick plot.Tick) float64 {
	t.Helper()
	parse := func(s string) float64 {
		v, err := strconv.ParseFloat(strings.ReplaceAll(strings.Map(unraise, s), "−", "-"), 64)
		if err != nil {
			t.Fatalf("%q: %v", r.label, err)
		}
		return v
	}
	v := parse(tick.Label)
	if _, rest, ok := strings.Cut(r.label, "(10"); ok {
		v *= math.Pow(10, parse(strings.Fields(rest)[0]))
	}
	return v
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		span := math.Pow(10, 24*random.Float64()-12)
		low := span * random.NormFloat64() * math.Pow(10, float64(random.IntN(4)))
		a := frequencyAxis(low, low+span).drawable()
		hartree := map[string]float64{"eV": 27.211386245988, "GHz": 6.579683920502e6, "MHz": 6.579683920502e9, "kHz": 6.579683920502e12}[a.lab.unit]
		for unit, r := range map[float64]ruler{1: a.ruler(7), hartree: a.labRuler(7)} {
			if n := len(r.ticks); n < 2 || n > 8 {
				t.Fatalf("%d ticks from %g to %g", n, a.low, a.high)
			}
			for _, tick := range r.ticks {
				if got := readTick(t, r, tick); math.Abs(got/unit-tick.Value) > 1e-6*span {
					t.Fatalf("%s: %s stands at %g", r.label, tick.Label, tick.Value)
				}
			}
		}

		r := intensity.squaredRuler(span)
		if len(r.ticks) < 5 {
			t.Fatalf("%d intensities up to a field of %g", len(r.ticks), span)
		}
		for _, tick := range r.ticks {
			if got, want := readTick(t, r, tick), 3.50945e16*tick.Value*tick.Value; math.Abs(got-want) > 1e-5*want {
				t.Fatalf("%s: %s stands at a field of %g", r.label, tick.Label, tick.Value)
			}
		}
	}
}

func TestThinningKeepsPeaks(t *testing.T) {
	const n = 100_000
	v := curve{x: tabulate(n, func(i float64) float64 { return i / n }), y: tabulate(n, func(i float64) float64 { return 0.5 + 0.1*math.Sin(i) })}
	v.y[31_415], v.y[31_416] = 1, 0
	p := plot.New()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	points := v.points(draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}, p)
	at := slices.Index(points, vg.Point{X: 0.31415, Y: 1})
	if len(points) > 1000 || at < 0 || points[at+1].Y != 0 {
		t.Errorf("%d points, with the peak at %d", len(points), at)
	}
}

func TestShadedBands(t *testing.T) {
	p := RunPage{}
	p.Problem.T = math.Pi
	filter := []float64{0, 1e-3, 1, 0.5, 0, -0.2, 0, 0.02}
	if got := p.passbands(filter, 1); !slices.Equal(got, [][2]float64{{1.5, 3.5}, {6.5, 7.5}}) {
		t.Errorf("wanted: %v", got)
	}
	if got := p.passbands(filter, -1); !slices.Equal(got, [][2]float64{{4.5, 5.5}}) {
		t.Errorf("suppressed: %v", got)
	}
}
