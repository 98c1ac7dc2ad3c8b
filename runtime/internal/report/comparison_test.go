package report

import (
	"math"
	"strings"
	"testing"

	"hgc/numerics"
	"hgc/runtime/internal/result"
)

func threeRuns(text string) *ComparisonPage {
	p := &ComparisonPage{}
	for i, run := range []*RunPage{twoLevel(), onGrid(), {Result: result.Result{Status: "interrupted"}}} {
		r := ComparedRun{RunPage: *run, Link: text + "/report.html"}
		r.Name = string(rune('a'+i)) + text
		r.Statement = []Definition{{"same", "1" + strings.Repeat(" ", i) + "+ 1"}, {"matrix", strings.Repeat("0, ", 1000) + r.Name}, {r.Name, text}}
		if run.Observation != nil {
			r.Datasets, r.Quantities = run.Observation.Datasets, []numerics.Quantity{{Path: "final." + text, Value: float64(i) + 0.25}}
		}
		p.Runs = append(p.Runs, r)
	}
	return p
}

func comparisonHTML(t *testing.T, p *ComparisonPage) string {
	t.Helper()
	var page strings.Builder
	if err := WriteComparison(&page, p); err != nil {
		t.Fatal(err)
	}
	sound(t, page.String())
	return page.String()
}

func TestComparisonTellsWhatDiffers(t *testing.T) {
	page := comparisonHTML(t, threeRuns("x"))
	says(t, page, "3 runs", "The problems differ in matrix, ax, bx and cx", "bx: Verification failed.", "cx: ",
		"matrix", "0, ax", "0, bx", "0, cx", "ax x – –", "final.x 0.25 1.25 –", "Pulse", "ax bx", "Spectrum of the field", "Emitted spectrum")
	if strings.Contains(words(page), "same 1") {
		t.Error("spaces count as a difference")
	}
	if page = comparisonHTML(t, threeRuns(hostile)); strings.Contains(page, hostile) {
		t.Error("a user's text is not escaped")
	}
}

// A Gaussian pulse of width σ has the spectrum σ exp(−σ²(ω − ω₀)²/2), wherever it lies in time.
func TestAmplitudeSpectrum(t *testing.T) {
	const sigma, carrier = 8, 1.5
	times := tabulate(1001, func(i float64) float64 { return i / 5 })
	omega, size := amplitudeSpectrum(times, apply(times, func(t float64) float64 { return gauss(t, 70, sigma) * math.Sin(carrier*t) }))
	for k, w := range omega {
		if want := sigma * math.Exp(-sigma*sigma*(w-carrier)*(w-carrier)/2); math.Abs(size[k]-want) > 1e-9 {
			t.Fatalf("at %v: got %v, want %v", w, size[k], want)
		}
	}
}
