package script

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"hgc/runtime/hook"
)

func TestEveryMemberOfRun(t *testing.T) {
	in, host := start(t, stepping(`
		r.SetK(r.K() / 2)
		r.SetGamma(3 * r.Gamma())
		r.Remember("n", r.Recall("n", 10) + 1)
		r.Set("n", 2 * r.Get("n"))
		r.Logf("%v", []any{r.Iteration, r.Evaluations, r.J, r.Terms, r.Change, r.Norm, r.PeakField, len(r.History)})
		fmt.Println(r.K(), r.Gamma(), r.Arg("n", 0), r.Arg("none", 7), r.Text("name", ""), r.Text("none", "-"), r.Expect("X"))
		r.Stop("enough")`, ""), time.Minute)
	r := &hook.Run{Iteration: 1, Evaluations: 2, J: 3, Terms: hook.Terms{Max: 4, Track: 5}, Change: 6, Norm: 7, PeakField: 8, History: make([]hook.Record, 9)}
	for _, h := range hooks {
		if err := in.Call(t.Context(), h, r, host); err != nil || in.Has(h) != (h == Step) {
			t.Fatal(h, err)
		}
	}
	if want := "[1 2 3 {4 0 0 0 0 5} 6 7 8 9]\n0.25 0.003 22 7 centre - [0 0.25 0.5]\nstop: enough\n"; host.String() != want {
		t.Errorf("got %q, want %q", host, want)
	}
}

// A rescorer changes J when γ is set, as a run does.
type rescorer struct {
	*recorder
	run *hook.Run
}

func (h rescorer) SetGamma(g float64) error {
	h.run.J -= g
	return nil
}

func TestScriptSeesNewScore(t *testing.T) {
	in, host := start(t, stepping(`fmt.Println(r.J); r.SetGamma(2); fmt.Println(r.J)`, ""), time.Minute)
	r := &hook.Run{J: 5}
	if err := in.Call(t.Context(), Step, r, rescorer{host, r}); err != nil || host.String() != "5\n3\n" {
		t.Errorf("got %q, %v", host, err)
	}
}

func TestInstancesHaveTheirOwnVariables(t *testing.T) {
	program, _ := Load("s.go", stepping("n++; fmt.Print(n)", "var n = 5"))
	host := newRecorder()
	for range 2 {
		in, err := program.Start(host, time.Minute)
		for i := 0; i < 2 && err == nil; i++ {
			err = in.Call(t.Context(), Step, new(hook.Run), host)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if host.String() != "6767" {
		t.Errorf("got %s", host)
	}
}

func TestFaults(t *testing.T) {
	const memory = "512 MB"
	for _, c := range []struct{ body, rest, place, says string }{
		{`panic("no")`, "", "4:6: in Step", "panic: no"},
		{`f()`, `func f() { panic(fmt.Errorf("n = %d", 2)) }`, "6:17: in f, called from Step", "panic: n = 2"},
		{"_ = r.History[len(r.History)-1]", "", "4:14", "index out of range [-1] with length 0"},
		{"var a [2]int; a[r.Iteration+2]++", "", "4:", "index out of range [2] with length 2"},
		{`_ = "ab"[r.Iteration+2]`, "", "4:", "index out of range [2] with length 2"},
		{"_ = r.History[1:]", "", "4:", "slice bounds out of range"},
		{"_ = [1]hook.Record(r.History)", "", "4:", "cannot convert slice"},
		{"_ = make([]int, r.Iteration-1)", "", "4:", "length -1"},
		{"_ = 1 / r.Iteration", "", "4:7", "divide by zero"},
		{"_ = 1 << (r.Iteration - 1)", "", "4:", "negative shift"},
		{"var m map[int]int; m[0] = 1", "", "4:", "nil map"},
		{"r = nil; _ = r.J", "", "4:", "nil pointer"},
		{"r = nil; r.K()", "", "4:", "nil pointer"},
		{"var e error; _ = e.Error()", "", "4:", "nil pointer"},
		{"var f func(); f()", "", "4:", "nil function"},
		{"_ = any(1).(string)", "", "4:", "int, not string"},
		{"_ = any(Step) == any(Step)", "", "4:", "uncomparable"},
		{"_ = map[any]int{[]int{}: 1}", "", "4:", "unhashable"},
		{"slices.Max([]int{})", "", "4:11: in Step", "empty list"},
		{"sort.Slice(1, nil)", "", "4:", "Swapper"},
		{"sort.Slice([]int{1, 2}, func(i, j int) bool {\npanic(i) })", "", "5:6", "panic: 1"},
		{"x := []any{nil}; x[0] = x; fmt.Println(x)", "", "4:", "holds itself"},
		{`r.Get("γ2")`, "", "4:6: in Step", "no such number: γ2"},
		{"Step(r)", "", "4:5: in Step", "nested more than"},
		{"fmt.Print(t(0))", "type t int; func (x t) String() string { return fmt.Sprint(x) }", "6:", "nested more than"},
		{"f(0)", "func f(n int) { if n == 9000 { panic(n) }; defer func() {}(); f(n + 1) }", "6:", "panic: 9000"},
		{"_ = make([]float64, r.Iteration+1e11)", "", "4:9", memory},
		{"_ = make([]float64, uint64(r.Iteration)-1)", "", "4:9", memory},
		{`strings.Repeat("ab", 1e12)`, "", "4:", memory},
		{`s := strings.Repeat("a", 1e6); strings.ReplaceAll(s, "a", s)`, "", "4:", memory},
		{`s := "ab"; for { s += s }`, "", "4:", memory},
		{"var all [][]byte; for { all = append(all, make([]byte, 1e7)) }", "", "4:", memory},
		{`for { fmt.Print(strings.Repeat("a", 1e6)) }`, "", "4:", "printed more than 16 MB"},
	} {
		in, host := start(t, stepping(c.body, c.rest), time.Minute)
		err := in.Call(t.Context(), Step, new(hook.Run), host)
		if err == nil {
			t.Errorf("%s: no error", c.body)
			continue
		}
		wantParts(t, err.Error(), "s.go:"+c.place, c.says)
		if again := in.Call(t.Context(), Step, new(hook.Run), host); !errors.Is(again, err) {
			t.Errorf("%s: called again, got %v", c.body, again)
		}
	}
}

func TestGarbageIsNotHeld(t *testing.T) {
	in, host := start(t, stepping("for range 100 { _ = make([]byte, 1e7) }", ""), time.Minute)
	if err := in.Call(t.Context(), Step, new(hook.Run), host); err != nil {
		t.Error(err)
	}
}

func TestDeferredCallsRunOnPanic(t *testing.T) {
	in, host := start(t, stepping("defer fmt.Print(2)\nfunc() { defer fmt.Print(1); panic(0) }()", ""), time.Minute)
	if err := in.Call(t.Context(), Step, new(hook.Run), host); err == nil || host.String() != "12" || !strings.HasPrefix(err.Error(), "s.go:5:") {
		t.Errorf("got %q, %v", host, err)
	}
}

func TestEndlessCalls(t *testing.T) {
	for _, body := range []string{
		"for {}", "again: goto again", "for i := 0; i >= 0; i |= 1 {}", "defer func() { for {} }(); panic(0)",
		`for { r.Expect("X") }`, "for range slices.Values(make([]int, 1e6)) { for {} }",
		"math.Jn(3e7, 1e9)", // A native cannot be interrupted, and is left behind.
	} {
		in, host := start(t, stepping(body, ""), time.Minute)
		in.limit = 20 * time.Millisecond
		err := in.Call(t.Context(), Step, new(hook.Run), host)
		if err == nil {
			t.Fatalf("%s: no error", body)
		}
		wantParts(t, err.Error(), "s.go:", "in Step", "limit of 20ms")
	}
}

func TestPropagationsAreNotTimed(t *testing.T) {
	in, host := start(t, stepping(`r.Expect("X")`, ""), time.Minute)
	in.limit, host.delay = 500*time.Millisecond, 600*time.Millisecond
	if err := in.Call(t.Context(), Step, new(hook.Run), host); err != nil {
		t.Error(err)
	}
}

func TestCausesAreWrapped(t *testing.T) {
	in, host := start(t, stepping(`r.Set("x", 1); fmt.Print("went on")`, ""), time.Minute)
	if err := in.Call(t.Context(), Step, new(hook.Run), host); !errors.Is(err, errUnknown) || host.Len() > 0 {
		t.Errorf("got %q, %v", host, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in, host = start(t, stepping("for {}", ""), time.Minute)
	if err := in.Call(ctx, Step, new(hook.Run), host); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestFaultsWhileSettingUp(t *testing.T) {
	for rest, says := range map[string]string{
		"var x = []int{}[0:][0]":      "index out of range",
		"var x = new(hook.Run).K()":   "no run yet",
		"func init() { panic(`no`) }": "panic: no",
	} {
		program, diagnostics := Load("s.go", stepping("", rest))
		if program == nil {
			t.Fatal(diagnostics)
		}
		_, err := program.Start(newRecorder(), time.Minute)
		if err == nil {
			t.Fatalf("%s: no error", rest)
		}
		wantParts(t, err.Error(), "s.go:6:", "variables were set up", says)
	}
}

func BenchmarkLoad(b *testing.B) {
	for name, text := range map[string]string{
		"schedule": stepping("r.SetK(min(1, 1.2*r.K()))", ""),
		"table":    stepping("r.SetK(table[0])", "var table = []float64{"+strings.Repeat("0.125, ", 1000)+"}"),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if program, diagnostics := Load("s.go", text); program == nil {
					b.Fatal(diagnostics)
				}
			}
		})
	}
}

// BenchmarkLoop reports the time of one turn of a loop that sums a slice.
func BenchmarkLoop(b *testing.B) {
	in, host := start(b, stepping("sum := 0.0; for range r.Iteration/1000 + 1 { for _, v := range x { sum += v } }", "var x = make([]float64, 1000)"), time.Hour)
	b.ResetTimer()
	if err := in.Call(b.Context(), Step, &hook.Run{Iteration: b.N}, host); err != nil {
		b.Fatal(err)
	}
}
