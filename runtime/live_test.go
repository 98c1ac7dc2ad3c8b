package runtime

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestTheReportLivesWhileTheRunDoes(t *testing.T) {
	t.Parallel()
	const refresh = `http-equiv="refresh"`
	o := plain(t, "solve.method=global", "solve.evaluations=100000000")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var first, later string
	var stored struct {
		Status  Status
		Running bool
	}
	read := func(name string) []byte {
		text, _ := os.ReadFile(filepath.Join(o.Out, name)) // what is missing fails the checks below
		return text
	}
	o.Observer.Opened = func(string) {
		first = string(read("report.html"))
		go func() {
			defer interrupt()
			for end := time.Now().Add(2 * time.Minute); !strings.Contains(later, "Emitted spectrum") && time.Now().Before(end); time.Sleep(50 * time.Millisecond) {
				later = string(read("report.html"))
			}
			_ = json.Unmarshal(read(resultFile), &stored)
		}()
	}
	r, err := Solve(ctx, o)
	noError(t, err)
	for _, want := range []string{refresh, "Running", "gauss(w, centre, 0.1)"} {
		if !strings.Contains(first, want) {
			t.Errorf("the first page lacks %q", want)
		}
	}
	for _, want := range []string{refresh, "Running", "J = ", "Quantities", "forbidden", "<h3>Pulse", "Spectrum of the field", "Emitted spectrum", "The best J so far"} {
		if !strings.Contains(later, want) {
			t.Errorf("a later page lacks %q", want)
		}
	}
	if stored.Status != Interrupted || !stored.Running || strings.Contains(strings.ToLower(first+later), "interrupted") {
		t.Errorf("result.json has %+v, or the page speaks of an interruption", stored)
	}
	if last := string(read("report.html")); r.Running || strings.Contains(last, refresh) || !strings.Contains(last, "Interrupted") {
		t.Error("the run still reads as running after it has stopped")
	}
}
