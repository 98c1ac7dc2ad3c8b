package report

import (
	"context"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// browse opens a page from a file in headless Chromium, and returns what that prints.
func browse(t *testing.T, page string, flags ...string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(file, []byte(page), 0o644); err != nil {
		t.Fatal(err)
	}
	return visit(t, (&url.URL{Scheme: "file", Path: file}).String(), flags...)
}

// visit is browse for an address.
func visit(t *testing.T, address string, flags ...string) string {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	// Not t.TempDir: the browser's children may still be writing when the test ends.
	dir, err := os.MkdirTemp("", "hgc-browser")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	flags = append(flags, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir="+filepath.Join(dir, "profile"))
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // it does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, browser, append(flags, address)...)
	var log strings.Builder
	cmd.Stderr, cmd.WaitDelay = &log, time.Minute
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &log)
	}
	return string(out)
}

func TestLayoutOnPhoneAndLaptop(t *testing.T) {
	script, err := os.ReadFile("testdata/measure.js")
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{
		"grid":          runHTML(t, onGrid()),
		"hostile":       runHTML(t, hostileRun(onGrid(), hostile+strings.Repeat("w", 200), 2)),
		"line":          sweepHTML(t, sweepOf([]string{"1e-7", "1e-6", "3e-6"})),
		"map":           sweepHTML(t, sweepOf(counting(30), []string{"relaxation", "photon(800 nm) + 1"})),
		"live":          runHTML(t, underWay(twoLevel())),
		"hostile sweep": sweepHTML(t, hostileSweep()),
		"comparison":    comparisonHTML(t, threeRuns(hostile)),
	}
	for _, name := range []string{"zero field", "constant", "tiny", "one iteration"} {
		pages[name] = runHTML(t, degenerate()[name])
	}
	harness, charts := `<!doctype html><meta charset="utf-8"><script>`+string(script)+"</script>", 0
	for name, page := range pages {
		for _, width := range []int{360, 1280} {
			harness += fmt.Sprintf(`<iframe name="%s" width="%d" height="800" srcdoc="%s"></iframe>`, name, width, html.EscapeString(page))
			charts += strings.Count(page, "<svg")
		}
	}
	harness += fmt.Sprintf(`<iframe name="no scripts" sandbox="allow-same-origin" width="360" srcdoc="%s"></iframe>`, html.EscapeString(pages["grid"]))
	charts += strings.Count(pages["grid"], "<svg")
	_, faults, _ := strings.Cut(browse(t, harness, "--dump-dom"), `<pre id="faults">`)
	if faults, _, _ = strings.Cut(faults, "</pre>"); faults != fmt.Sprint("measured ", charts) {
		t.Errorf("of %d charts, %s", charts, html.UnescapeString(faults))
	}
}

// A spike of one sample in 20,001 is narrower than a pixel, so only the chart's data can show it.
func TestZoomFindsTheValues(t *testing.T) {
	x := tabulate(20_001, func(i float64) float64 { return i / 10 })
	y := apply(x, func(x float64) float64 { return x / 1000 })
	y[12_345] = 3.25
	c := chart{title: "Spike", x: timeAxis(2000), y: axis{name: "y", high: 4}}
	c.add(curve{label: shortName(hostile), x: x, y: y, colour: blue})
	var page strings.Builder
	if err := (&document{Sections: []section{{Figures: drawCharts([]chart{c})}}}).write(&page, Inputs{}); err != nil {
		t.Fatal(err)
	}
	const steps = `<meta charset="utf-8"><script>onload = () => {
		const results = [...document.querySelectorAll("iframe")].map(({ contentDocument: page }) => {
			const chart = page.querySelector("[data-chart]"), [left, , right] = JSON.parse(chart.dataset.chart).frame, box = chart.getBoundingClientRect();
			const send = (type, share) => page.querySelector(".pointer").dispatchEvent(
				new PointerEvent(type, { clientX: box.left + (left + share * (right - left)) * box.width / 440, clientY: box.top + box.height / 2 }));
			for (const [from, to] of [[0.6, 0.65], [0.3, 0.4]]) send("pointerdown", from), send("pointerup", to);
			send("pointermove", 0.45);
			return page.querySelector(".readout").textContent + " | " + [...page.querySelectorAll(".closer text")].map((e) => e.textContent).join(" ");
		});
		document.body.textContent = results.join();
	}</script>`
	frame := `<iframe width="%d" srcdoc="%s"></iframe>`
	got := browse(t, steps+fmt.Sprintf(frame+frame, 360, html.EscapeString(page.String()), 1280, html.EscapeString(page.String())), "--dump-dom")
	_, got, _ = strings.Cut(html.UnescapeString(got), "<body>")
	for _, want := range []string{"t = 1234.5 a.u. (29.86 fs)" + shortName(hostile) + ": 3.25 |", "1232 1234 1236 1238", "t (fs)"} {
		if strings.Count(got, want) != 2 {
			t.Errorf("got %q, want %q at both widths", got, want)
		}
	}
}

func underWay(p *RunPage) *RunPage {
	p.Status, p.Verification, p.Live = "interrupted", nil, &Live{Time: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC), SpectrumAt: 7}
	return p
}

// The server stands in for a run that replaces the file, since it can count the loads.
func TestALivePageReloadsUntilTheRunHasEnded(t *testing.T) {
	pages := []string{runHTML(t, underWay(&RunPage{})), runHTML(t, underWay(twoLevel())), runHTML(t, twoLevel())}
	says(t, pages[1], "Running · J = 25.5", "after 30 iterations", "03:04:05 UTC on 2 January", "after 7 evaluations")
	for _, size := range []string{"360,800", "1280,800"} {
		var loads atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/report.html" {
				_, _ = io.WriteString(w, pages[min(int(loads.Add(1)), len(pages))-1])
			}
		}))
		shown := visit(t, server.URL+"/report.html", "--dump-dom", "--virtual-time-budget=30000", "--window-size="+size)
		if server.Close(); loads.Load() != 3 || !strings.Contains(shown, "Verified") {
			t.Errorf("at %s the page was loaded %d times, and reads %.200q", size, loads.Load(), words(shown))
		}
	}
}

// The page's own policy forbids loading anything, and must still let its styles and pictures through.
func TestBrowserPaintsThePage(t *testing.T) {
	file := filepath.Join(t.TempDir(), "page.png")
	browse(t, runHTML(t, onGrid()), "--screenshot="+file, "--window-size=1000,3000", "--force-color-profile=srgb")
	f, err := os.Open(file)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	shot, err := png.Decode(f)
	if err != nil {
		t.Fatal(err)
	}
	pixels := map[color.Color]int{}
	for y := range shot.Bounds().Dy() {
		for x := 0; x < shot.Bounds().Dx(); x += 2 {
			pixels[color.NRGBAModel.Convert(shot.At(x, y))]++
		}
	}
	for what, c := range map[string]struct {
		colour color.Color
		least  int
	}{"the verdict": {rgb(0xfdeee8), 20_000}, "the curves": {blue, 100}, "the density": {palette()[0], 10_000}} {
		if pixels[c.colour] < c.least {
			t.Errorf("%s: %d pixels", what, pixels[c.colour])
		}
	}
}
