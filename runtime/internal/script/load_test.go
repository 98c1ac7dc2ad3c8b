package script

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"hgc/runtime/hook"
	"hgc/runtime/internal/script/library"
	"hgc/scripts"
)

const head = "package s\nimport \"hgc/runtime/hook\"\n"

func wantParts(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("got %q, want it to say %q", got, part)
		}
	}
}

// doubling returns forty lines that each define a name by the one before.
func doubling(format string) (text string) {
	for i := range 40 {
		text += "\n" + fmt.Sprintf(format, i+1, i)
	}
	return text
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, place, says string }{
		{"", "1:1", "package schedule"},
		{"func Step() {}", "1:1", "package schedule"},
		{"package s", "1:1", "no hook"},
		{head + "func step(r *hook.Run) {}", "3:6", "func Step(r *hook.Run)"},
		{head + "func Step(r hook.Run) {}", "3:6", "func Step(r *hook.Run), with no result"},
		{head + "func Converged(r *hook.Run) bool { return true }", "3:6", "with no result"},
		{head + "func Step[T any](r *hook.Run) {}", "3:6", "hook's form"},
		{head + "var Step = func(r *hook.Run) {}", "3:5", "hook's form"},
		{head + "func Step(r *hook.Run)", "3:6", "missing function body"},
		{"package s\nimport \"os\"", "2:8", "only cmp, errors, fmt"},
		{"package s\nimport \"unsafe\"", "2:8", "cannot import"},
		{"package s\nimport \"C\"", "2:8", "cannot import"},
		{"package s\nimport \"hook\"", "2:8", `import "hgc/runtime/hook"`},
		{"package s\nfunc Step(r *hook.Run) {}", "2:14", `add import "hgc/runtime/hook"`},
		{stepping("go Step(r)", ""), "4:1", "goroutine"},
		{stepping("<-make(chan int)", ""), "4:8", "channels"},
		{stepping("select {}", ""), "4:1", "channels"},
		{stepping("defer func() { recover() }()", ""), "4:16", "cannot recover"},
		{stepping("for range slices.Values(r.History) { defer r.K() }", ""), "4:38", "defer before the loop"},
		{stepping("if r.J > 0 and r.J < 1 {}", ""), "4:12", "&&"},
		{stepping("", `const a0 = "ab"`+doubling("const a%d = a%d + a%[2]d")), "25:7", "written out"},
		{stepping("", "type a0 int"+doubling("type a%d struct{ x, y a%d }")), "27:6", "written out"},
		{stepping("println(1)", ""), "4:1", "r.Logf"},
		{stepping("γ := 1; γ = r.J; _ = γ", ""), "4:13", "0.0 for 0"},
		{stepping("r.SetK(r.J * r.Iteration)", ""), "4:8", "float64(r.Iteration)"},
		{stepping("r.SetK(r.J^2)", ""), "4:8", "math.Pow"},
		{stepping("r.SetK(r.J**2)", ""), "4:13", "math.Pow"},
		{stepping("r.SetK(exp(r.J))", ""), "4:8", "math.Exp"},
		{stepping("r.SetGamma(r.Gamma)", ""), "4:12", "with brackets"},
		{stepping("r.SetKappa(1)", ""), "4:3", "SetGamma, Get, Set"},
		{stepping("r.log(`x`)", ""), "4:3", "log"},
		{stepping("r.Get('gamma')", ""), "4:7", "double quotes"},
		{stepping("# note", ""), "4:1", "//"},
		{stepping("strings.NewReader(``)", ""), "4:9", "part of package strings"},
		{stepping("f()", "func f() int { }"), "6:16", "missing return"},
		{stepping("//line other.go:70\nx := 1", ""), "5:1", "not used"},
		{stepping("x := make([]float64, 1e12); x[0]++", ""), "4:10", "512 MB"},
		{stepping("x[0][0]++", "var x [1e5][1e5]float64"), "4:", "512 MB"},
		{stepping("var x list; r.Logf(``, x)", "type list []list"), "4:", "field of a struct"},
	} {
		program, diagnostics := Load("s.go", c.text)
		if program != nil || diagnostics.Err() == nil {
			t.Errorf("accepted:\n%s", c.text)
			continue
		}
		wantParts(t, diagnostics[0].Error(), "s.go:"+c.place, c.says)
	}
}

func TestWarnings(t *testing.T) {
	const state = "the package variable x can change"
	for _, c := range []struct{ body, rest, says string }{
		{"", "func Converge(r *hook.Run) {}", "s.go:6:6: Converge is not a hook, and is never called; did you mean Converged?"},
		{"", "func OnReject(r *hook.Run) {}", "did you mean Reject?"},
		{"", "func start() {}", "did you mean Start?"},
		{"", "func Finish(r *hook.Run) {}", "the hooks are"},
		{"step(r)", "func step(r *hook.Run) {}", ""},
		{"x++", "var x int", "s.go:6:5: " + state},
		{"x[1] = 2", "var x = map[int]int{}", state},
		{"func() { x.a[0] = 2 }()", "var x struct{ a [2]int }", state},
		{"x.add()", "type t int; func (p *t) add() { *p++ }; var x t", state},
		{"clear(x)", "var x = []int{1}", state},
		{"x()", "var x = func() func() { n := 0; return func() { n++ } }()", state},
		{"r.SetK(x(1))", "var x = func(k float64) float64 { return k }", ""},
		{"r.SetK(x[0] + slices.Max(x))", "var x = []float64{1}; func init() { x[0] = 0.5 }", ""},
		{"r.SetK(1/2*r.J)", "", "s.go:4:9: 1 / 2 is 0 in Go, which divides whole numbers without remainder; write 1.0/2"},
		{"r.SetK(4/2 + 1.0/2 + 1/2.0 + 1/r.J)", "", ""},
		{"r.SetGamma(10^-3)", "", "not a power"},
		{"r.J = 0", "", "changes nothing"},
	} {
		program, diagnostics := Load("s.go", stepping(c.body, c.rest))
		if program == nil || len(diagnostics) != min(1, len(c.says)) {
			t.Errorf("%s %s: got %q, want %q", c.body, c.rest, diagnostics, c.says)
			continue
		}
		wantParts(t, diagnostics.Error(), c.says)
	}
}

func TestSchedulesLoadCleanly(t *testing.T) {
	for _, s := range scripts.All() {
		if program, diagnostics := Load(s.Name, s.Source); program == nil || diagnostics != nil || !program.Has(Step) {
			t.Errorf("%s: %v", s.Name, diagnostics)
		}
	}
}

// Every native must have a declaration that Go accepts, and that can be compiled.
func TestWholeLibraryLoads(t *testing.T) {
	lib := library.New(environment{})
	for _, path := range lib.Paths() {
		u := check(source{"s.go", strings.Replace(stepping("", ""), "\n", "; import _ \""+path+"\"\n", 1)}, lib)
		if u.errors != nil {
			t.Fatal(u.errors)
		}
		pkg, uses := u.program.ImportedPackage(path).Pkg, ""
		for _, name := range pkg.Scope().Names() {
			if f := u.program.ImportedPackage(path).Func(name); f != nil && f.Object().Exported() && f.TypeParams() == nil {
				uses += "keep(lib." + name + ");"
			}
		}
		if uses != "" {
			start(t, strings.Replace(stepping(uses, "func keep(any) {}"), "\n", "; import lib \""+path+"\"\n", 1), time.Minute)
		}
	}
}

func TestTextAsEditorsSaveIt(t *testing.T) {
	clean := stepping("// it's “so”\nr.Logf(\"“%g” − %c\", 3*-2.0, '×')", "")
	pasted := stepping("// it's “so”\nr.Logf(\"“%g” − %c\",\u00a03×−2.0,\u200b ‘×’)", "")
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, text := range []string{
		clean, pasted, string(wide), "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		strings.Replace(clean, `"hgc/runtime/hook"`, "“hgc/runtime/hook”", 1),
	} {
		in, host := start(t, text, time.Minute)
		if err := in.Call(t.Context(), Step, new(hook.Run), host); err != nil || host.String() != "“-6” − ×\n" {
			t.Errorf("%q: got %q, %v", text, host, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, s := range scripts.All() {
		f.Add(s.Source)
	}
	f.Add(stepping("for i := range 3 { defer fmt.Println(map[int]t{i: {}}) }", "type t struct{ next *t; a [2]any }"))
	f.Fuzz(func(t *testing.T, text string) {
		program, diagnostics := Load("s.go", text)
		if (program == nil) != (diagnostics.Err() != nil) || strings.Contains(diagnostics.Error(), "fault of hgc") {
			t.Fatal(diagnostics)
		}
	})
}

func TestManualsScriptsLoadCleanly(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scripts.md")
	blocks := regexp.MustCompile("(?s)```go[^\n]*\n(.*?)```").FindAllSubmatch(page, -1)
	if len(blocks) == 0 {
		t.Fatal("no script was found", err)
	}
	for _, block := range blocks {
		if _, diagnostics := Load("s.go", string(block[1])); diagnostics != nil {
			t.Errorf("%v in\n%s", diagnostics, block[1])
		}
	}
}
