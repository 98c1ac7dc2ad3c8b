package report

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/result"
)

var (
	styleElement = regexp.MustCompile(`(?s)<style>.*?</style>|<script>.*?</script>`)
	tag          = regexp.MustCompile(`<[^>]*>`)
	imageData    = regexp.MustCompile(`data:image/png;base64,([^"]*)`)
)

// words returns what a reader sees of a page.
func words(page string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tag.ReplaceAllString(styleElement.ReplaceAllString(page, ""), " "))), " ")
}

// says checks that a page has some phrases, in order.
func says(t *testing.T, page string, phrases ...string) {
	t.Helper()
	rest := words(page)
	for _, phrase := range phrases {
		_, after, found := strings.Cut(rest, phrase)
		if !found {
			t.Fatalf("no %q in %.1500q", phrase, rest)
		}
		rest = after
	}
}

// sound checks what holds for every page.
func sound(t *testing.T, page string) {
	t.Helper()
	if len(page) >= 3_000_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
	if !utf8.ValidString(page) {
		t.Error("the page is not UTF-8")
	}
	page = strings.Replace(imageData.ReplaceAllString(page, ""), "<script>"+string(zoomScript().Text), "", 1)
	for _, fault := range []string{"NaN", "Inf", "%!", "ZgotmplZ", "<script", "http:", "https:"} {
		if i := strings.Index(page, fault); i >= 0 {
			t.Fatalf("the page has %s: %q", fault, page[max(0, i-100):min(len(page), i+50)])
		}
	}
}

func pictures(t *testing.T, page string) []*image.Paletted {
	t.Helper()
	return apply(imageData.FindAllStringSubmatch(page, -1), func(match []string) *image.Paletted {
		raw, _ := base64.StdEncoding.DecodeString(match[1])
		img, err := png.Decode(bytes.NewReader(raw))
		if err != nil {
			t.Fatal(err)
		}
		return img.(*image.Paletted)
	})
}

func TestRunTellsItsStoryInOrder(t *testing.T) {
	page := runHTML(t, onGrid())
	sound(t, page)
	says(t, page, "Verification failed · J = 25.5", "a box twice as large", "Add an absorber.", "J_max", "25.75", "J_penal", "−0.25", "69% failed",
		"100 a.u. = 2.419 fs", "2.25×10¹⁶ W/cm²", "J_forb moves by 7%",
		"Convergence", "a script set forbidden.gamma", "Of start 2, the best", "last to 0.1 after iteration 20",
		"Pulse", "t (a.u.)", "t (fs)", "W/cm", "Spectrum of the field", "photon energy (eV)", "filter",
		"Emitted spectrum", "target band", "guess", "Populations", "level 1", "Density", "x (bohr)", "Time and frequency",
		"Starts", "iteration limit", "--set T=100", "H0 = diag(1, 4)")
	if page != runHTML(t, onGrid()) {
		t.Error("the same run gave another page")
	}
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		status       result.Status
		reason       string
		verification *numerics.Verification
		tone, phrase string
	}{
		{"converged", "", passing(), good, "Verified · J = 25.5 The result holds with half the time step. The search converged after 30 iterations."},
		{"converged", "", nil, doubtful, "Not verified"},
		{"converged", "", &numerics.Verification{Passed: true}, doubtful, "Not verified"},
		{"converged", "", failing(), bad, "does not hold with a box twice as large"},
		{"iteration_limit", "", passing(), good, "solve.iterations"},
		{"time_limit", "", passing(), good, "solve.minutes"},
		{"stalled", "the gradient is zero", passing(), doubtful, "30 iterations: the gradient is zero."},
		{"stopped", "enough", passing(), good, "A script stopped the search after 30 iterations: enough."},
		{"evaluated", "", passing(), good, "without a search"},
		{"interrupted", "", nil, doubtful, "hgc resume"},
		{"failed", "grow.go:3: no such name", nil, bad, "grow.go:3: no such name."},
	} {
		page := runHTML(t, &RunPage{Result: result.Result{Status: c.status, Reason: c.reason, Verification: c.verification, Iterations: 30, Score: numerics.Score{J: 25.5, Steps: 1}}})
		says(t, page, c.phrase)
		if !strings.Contains(page, `class="verdict `+c.tone+`"`) {
			t.Errorf("%s: the verdict is not %s", c.phrase, c.tone)
		}
	}
}

func TestVerdictOwnsUpToSkippedChecks(t *testing.T) {
	p := &RunPage{Result: result.Result{Status: "converged", Verification: passing()}}
	p.Verification.Verdict, p.Verification.Checks.Box.Needless = numerics.Partial, false
	page := runHTML(t, p)
	says(t, page, "Verification is partial", "could not be tried with a box twice as large, so it may still be wrong.")
	if strings.Contains(page, "Verified") {
		t.Error("a partial verification is shown as verified")
	}
}

// everyNumber visits the data that a page plots.
func everyNumber(p *RunPage, change func(float64) float64) {
	for _, d := range slices.Concat(p.Observation.Datasets, p.Guess.Datasets) {
		for _, v := range d.Variables {
			copy(v.Values, apply(v.Values, change))
		}
	}
	for i := range p.History {
		h := &p.History[i]
		h.J, h.Terms.Max, h.Terms.Penal = change(h.J), change(h.Terms.Max), change(h.Terms.Penal)
	}
	for i := range p.Changes {
		p.Changes[i].Value = change(p.Changes[i].Value)
	}
	for i := range p.Starts {
		*p.Starts[i].J = change(*p.Starts[i].J)
	}
}

// degenerate returns runs that have little to draw.
func degenerate() map[string]*RunPage {
	runs := map[string]*RunPage{"nothing": {}}
	for name, spoil := range map[string]func(p *RunPage){
		"zero field":    func(p *RunPage) { everyNumber(p, func(float64) float64 { return 0 }) },
		"constant":      func(p *RunPage) { everyNumber(p, func(v float64) float64 { return 1 + 1e-9*math.Sin(v) }) },
		"tiny":          func(p *RunPage) { everyNumber(p, func(v float64) float64 { return 1e-120 * v }) },
		"one iteration": func(p *RunPage) { p.History, p.Iterations, p.Changes = p.History[:2], 1, p.Changes[:0] },
		"guess alone":   func(p *RunPage) { p.History, p.Iterations, p.Guess, p.Status = p.History[:1], 0, nil, "evaluated" },
		"running": func(p *RunPage) {
			p.Status, p.Observation.Datasets, p.Guess, p.Verification = "interrupted", p.Observation.Datasets[:2], nil, nil
		},
		"failed": func(p *RunPage) {
			*p = RunPage{Result: result.Result{Status: "failed", Reason: "no room"}, Problem: p.Problem, Inputs: p.Inputs}
		},
		"no emission": func(p *RunPage) {
			p.Problem.Emissions, p.Observation.Datasets = nil, without(p, "spectrum", "time_frequency")
		},
		"one bin": func(p *RunPage) {
			first(p.Observation, "field").Values, p.Problem.Fields[0].Filter = []float64{2}, []float64{1}
		},
	} {
		runs[name] = onGrid()
		spoil(runs[name])
	}
	return runs
}

func TestDegenerateRuns(t *testing.T) {
	pages := map[string]string{}
	for name, p := range degenerate() {
		pages[name] = runHTML(t, p)
		t.Run(name, func(t *testing.T) { sound(t, pages[name]) })
	}
	says(t, pages["zero field"], "The field is zero.", "Nothing is emitted in the band.")
	says(t, pages["tiny"], "Nothing is emitted.", "round-off", "Expectation value", "round-off")
	says(t, pages["running"], "Interrupted", "Convergence", "Spectrum of the field")
	says(t, pages["failed"], "The run failed", "No room.", "H0 = diag(1, 4)")
	for name, absent := range map[string]string{"failed": "<svg", "guess alone": "Convergence", "no emission": "Emitted spectrum"} {
		if strings.Contains(pages[name], absent) {
			t.Errorf("%s: the page has %s", name, absent)
		}
	}
}

func TestExtremeNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	extremes := []float64{0, 5e-324, -1e-310, 1e-160, 1e160, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	for i := range 2 * len(extremes) {
		p := onGrid()
		everyNumber(p, func(v float64) float64 {
			switch {
			case i < len(extremes):
				return extremes[i]
			case random.IntN(20) == 0:
				return extremes[random.IntN(i-len(extremes)+1)]
			}
			return v
		})
		sound(t, runHTML(t, p))
	}
}

const hostile = `</pre></svg><img src=x onerror=alert(1)>"'&lt;{{.}}%s` + "\x00\xff\u202e"

// hostileRun has markup wherever a user's text goes, n times over.
func hostileRun(p *RunPage, text string, n int) *RunPage {
	p.Name, p.Version, p.Reason, p.Method = text, text, text, text
	p.Warnings, p.Sets = slices.Repeat([]string{text}, n), slices.Repeat([]string{text}, n)
	p.Sources = slices.Repeat([]Source{{text, strings.Repeat(text+"\n# "+text+"\n", n)}}, n)
	p.Verification.Checks.Box.Advice, p.Verification.Checks.Grid.Skipped = text, text
	p.Problem.Fields[0].Name, p.Problem.Emissions[0].Name, first(p.Observation, "dynamics").Name = text, text, text
	first(p.Observation, "dynamics").Plot = dataset.Plot{Title: text, Caption: text}
	p.Changes[0].Name, p.Starts[0].Status = text, result.Status(text)
	return p
}

func TestUsersTextStaysText(t *testing.T) {
	for _, page := range []string{runHTML(t, hostileRun(onGrid(), hostile, 2)), sweepHTML(t, hostileSweep())} {
		sound(t, page)
		says(t, page, `</pre></svg><img src=x onerror=alert(1)>"'&lt;{{.}}%s`)
		if strings.Contains(page, "<img") || strings.ContainsAny(page, "\x00\u202e") {
			t.Error("a user's text became markup")
		}
	}
}

// Noise is what neither thinning nor compression can shrink.
func TestLargestRunStaysSmall(t *testing.T) {
	const points, blocks = 5000, 12
	random := rand.New(rand.NewPCG(3, 4))
	noise := func(int) []float64 { return tabulate(points, func(float64) float64 { return random.Float64() }) }
	p := hostileRun(onGrid(), strings.Repeat(`"`, 700), 100)
	series := table1("", dataset.Axis{Name: p.Name, Values: tabulate(points, func(i float64) float64 { return 100 * i / points })})
	p.Problem.Fields, p.Problem.Emissions = nil, nil
	for i := range 3 * blocks {
		series.Variables = append(series.Variables, dataset.Variable{Name: p.Name, Values: noise(i), Plot: dataset.Plot{Title: fmt.Sprint(i, p.Name)}})
		comb := apply(noise(i), func(v float64) float64 { return math.Round(2*v - 1) })
		p.Problem.Fields = append(p.Problem.Fields, numerics.Band{Name: p.Name, Filter: noise(i)})
		p.Problem.Emissions = append(p.Problem.Emissions, numerics.Band{Name: p.Name, Filter: comb})
	}
	for _, series.Name = range []string{"pulse", "field", "spectrum", "dynamics"} {
		put(p, series)
	}
	for _, name := range []string{"density", "time_frequency"} {
		put(p, sampleMap(name, 100, 480, 320, 0, 1, func(_, _ float64) float64 { return math.Pow(10, -6*random.Float64()) }))
	}
	p.Guess, p.History, p.Problem.Terms = p.Observation, nil, apply(numerics.TermKinds(), func(k numerics.TermKind) string { return k.Name })
	for i := range points {
		v := random.Float64()
		p.History = append(p.History, checkpoint.NewRow(numerics.Progress{Iteration: i}, numerics.Score{J: v, Terms: numerics.Terms{Max: v, Penal: v, Forb: v, Bound: v, Final: v, Track: v}}))
		p.Changes = append(p.Changes, Change{i, string(rune('a' + i%5)), v})
		p.Starts = append(p.Starts, result.Start{Start: i + 1, Status: "iteration_limit", J: &v, Iterations: points, Evaluations: points})
	}
	page := runHTML(t, p)
	t.Logf("%d bytes", len(page))
	sound(t, page)
	says(t, page, "For 70 more warnings", "For 30 more fields", "too long to show whole")
}

func TestDensityIsUpright(t *testing.T) {
	p := onGrid()
	put(p, sampleMap("density", 100, 1000, 1000, -40, 40, func(t, x float64) float64 {
		if t == 0 && x > 39.9 {
			return 1 // one cell in a million: early, and at the top
		}
		return 0
	}))
	img := pictures(t, runHTML(t, p))[0]
	if img.ColorIndexAt(0, 0) != shades-1 || bytes.Count(img.Pix, []byte{0}) != len(img.Pix)-1 {
		t.Error("the top left pixel alone should be lit")
	}
}

func TestTimeAndFrequencyTakesAUnitThatSuitsItsRange(t *testing.T) {
	p := onGrid()
	for unit, high := range map[string]float64{"eV": 0.1, "GHz": 1e-6} {
		put(p, sampleMap("time_frequency", p.Problem.T, 8, 8, 0, high, func(_, _ float64) float64 { return 1 }))
		if got := p.timeFrequency()[0].y.lab.unit; got != unit {
			t.Errorf("frequencies up to %g are shown in %s, and should be in %s", high, got, unit)
		}
	}
}

func TestAnyDatasetIsDrawnByItsHint(t *testing.T) {
	p := twoLevel()
	energy := dataset.Axis{Name: "energy", Unit: dataset.Energy, Values: []float64{0.1, 0.2}}
	wave := dataset.Variable{Name: "wave", Unit: "1/hartree", Values: []float64{3, 30}, Imag: []float64{4, 40}, Plot: dataset.Plot{Title: "Electrons", Caption: "Two of them."}}
	put(p, table1("electrons", energy, wave, dataset.Variable{Name: "hidden", Values: []float64{1, 2}}))
	put(p, dataset.Dataset{Name: "film", Axes: []dataset.Axis{{Name: "t", Unit: dataset.Time, Values: []float64{0, 41.34}}, energy, energy},
		Variables: []dataset.Variable{{Name: "light", Values: make([]float64, 8), Plot: dataset.Plot{Title: "Film"}}}})
	page := runHTML(t, p)
	sound(t, page)
	says(t, page, "Film at t = 0", "Film at t = 41.34 (1 fs)", "Electrons", "energy (a.u.)", "wave (1/hartree)", "10 20 30 40 50", "(eV)", "Two of them.")
	if strings.Contains(words(page), "hidden") {
		t.Error("a variable without a title was drawn")
	}
}

func TestRoundOffShowsNoDigits(t *testing.T) {
	p := twoLevel()
	p.Score, p.History = numerics.Score{Steps: 1, J: 6.543e-33, Terms: numerics.Terms{Max: 6.543e-33}}, nil
	p.Quantities = []numerics.Quantity{{Path: "emission", Meaning: "yield", Term: "J_max", Value: 6.543e-33, Below: 4e-28}}
	page := runHTML(t, p)
	if says(t, page, "J = round-off", "below 4×10⁻²⁸", "J_max emission round-off"); strings.Contains(words(page), "6.54") {
		t.Error("the page has digits of round-off")
	}
}

func TestCaptionsHaveTheRightFigures(t *testing.T) {
	p := twoLevel()
	p.Problem.T = 10 * math.Pi / 0.0569542 // bin 10 is 800 nm
	first(p.Observation, "field").Values[10] = -100
	first(p.Observation, "pulse").Values[827] = -1 // at 41.35
	for k, v := range first(p.Observation, "spectrum").Values {
		first(p.Guess, "spectrum").Values[k] = v / 5
	}
	says(t, runHTML(t, p), "Peak 1 a.u. (3.51×10¹⁶ W/cm²) at t = 1 fs", "(1.55 eV, 800 nm)", "25 times")
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorIsReturned(t *testing.T) {
	if err := WriteRun(fullDisk{}, &RunPage{}); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
