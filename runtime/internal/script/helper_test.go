package script

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"hgc/runtime/hook"
)

// A recorder is a host that writes down what it is asked.
type recorder struct {
	strings.Builder
	numbers map[string]float64
	delay   time.Duration // of Expect
}

var errUnknown = errors.New("no such number")

func (h *recorder) K() (float64, error)      { return h.Get("K") }
func (h *recorder) SetK(k float64) error     { return h.Set("K", k) }
func (h *recorder) Gamma() (float64, error)  { return h.Get("gamma") }
func (h *recorder) SetGamma(g float64) error { return h.Set("gamma", g) }
func (h *recorder) Stop(reason string)       { h.Logf("stop: %s", reason) }

func (h *recorder) Get(name string) (float64, error) {
	if value, ok := h.numbers[name]; ok {
		return value, nil
	}
	return 0, fmt.Errorf("%w: %s", errUnknown, name)
}

func (h *recorder) Set(name string, value float64) error {
	if _, err := h.Get(name); err != nil {
		return err
	}
	return h.Remember(name, value)
}

func (h *recorder) Expect(string) ([]float64, error) {
	time.Sleep(h.delay)
	return []float64{0, 0.25, 0.5}, nil
}

func (h *recorder) Arg(name string) (float64, bool, error) {
	value, ok := h.Recall(name)
	return value, ok, nil
}

func (h *recorder) Text(name string) (string, bool, error) { return "centre", name == "name", nil }

func (h *recorder) Remember(key string, value float64) error {
	h.numbers[key] = value
	return nil
}

func (h *recorder) Recall(key string) (float64, bool) {
	value, ok := h.numbers[key]
	return value, ok
}

func (h *recorder) Logf(format string, args ...any) { fmt.Fprintf(h, format+"\n", args...) }

func newRecorder() *recorder {
	return &recorder{numbers: map[string]float64{"K": 0.5, "gamma": 1e-3}}
}

// start loads and starts a script, which prints to the host.
func start(t testing.TB, text string, limit time.Duration) (*Instance, *recorder) {
	t.Helper()
	program, diagnostics := Load("s.go", text)
	if program == nil {
		t.Fatal(diagnostics)
	}
	host := newRecorder()
	in, err := program.Start(host, limit)
	if err != nil {
		t.Fatal(err)
	}
	return in, host
}

// stepping returns a script whose Step has the body, on line 4, and which imports
// what it mentions.
func stepping(body, rest string) string {
	imports := `"hgc/runtime/hook"`
	for _, name := range []string{"fmt", "math", "slices", "sort", "strings"} {
		if strings.Contains(body+rest, name+".") {
			imports += fmt.Sprintf("; %q", name)
		}
	}
	return fmt.Sprintf("package s\nimport (%s)\nfunc Step(r *hook.Run) {\n%s\n}\n%s\n", imports, body, rest)
}

var _ hook.Host = (*recorder)(nil)
