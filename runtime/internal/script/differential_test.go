package script

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hgc/runtime/hook"
)

var (
	seed     = flag.Uint64("seed", 1, "of the first random script")
	programs = flag.Uint64("programs", 3, "how many random scripts to compare")
)

// shown is the state that the corpus sees.
var shown = hook.Run{Terms: hook.Terms{Forb: -1}, History: []hook.Record{{J: 1}, {Iteration: 1, Terms: hook.Terms{Max: 2}}}}

// TestAgainstCompiler runs the corpus, the scripts that try every operator, and some
// random ones, both compiled and interpreted. To search further:
//
//	go test -run AgainstCompiler -seed 100 -programs 200
func TestAgainstCompiler(t *testing.T) {
	corpus := map[string]string{"operators": operatorScript()}
	files, _ := filepath.Glob("testdata/corpus/*.go")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		corpus[strings.TrimSuffix(filepath.Base(file), ".go")] = string(text)
	}
	for i := range *programs {
		corpus[fmt.Sprint("random", *seed+i)] = randomScript(*seed + i)
	}
	for name, want := range compiledOutput(t, corpus) {
		t.Run(name, func(t *testing.T) {
			in, host := start(t, corpus[name], time.Minute)
			if err := in.Call(t.Context(), Start, &shown, host); err != nil {
				t.Fatal(err)
			}
			got, want := strings.Split(host.String(), "\n"), strings.Split(want, "\n")
			if len(got) != len(want) || len(want) < 3 {
				t.Errorf("got %d lines, want %d", len(got), len(want))
			}
			for i := range min(len(got), len(want)) {
				if got[i] != want[i] {
					t.Fatalf("line %d\ninterpreted: %s\n   compiled: %s", i+1, got[i], want[i])
				}
			}
		})
	}
}

const driver = `package main

import (
	"fmt"

	"hgc/runtime/hook"
	%s
)

type host struct{ hook.Host }

func (host) Logf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func run(start func(*hook.Run)) {
	r := shown
	if err := hook.Call(start, &r, host{}); err != nil {
		panic(err)
	}
	fmt.Print("\f")
}

var shown = hook.Run{Terms: %#v, History: %#v}

func main() {
	%s
}
`

// compiledOutput builds the scripts into one program, and returns what each prints.
func compiledOutput(t *testing.T, corpus map[string]string) map[string]string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("there is no Go toolchain to compare with")
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "runtime", "hook"), os.DirFS("../../hook")); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"go.mod": "module hgc\ngo 1.26\n"}
	names := slices.Sorted(maps.Keys(corpus))
	var imports, calls string
	for _, name := range names {
		// The init functions would all print before main begins.
		text, inits := corpus[name], ""
		for i := 0; strings.Contains(text, "func init()"); i++ {
			text = strings.Replace(text, "func init()", fmt.Sprintf("func Init%d()", i), 1)
			inits += fmt.Sprintf("%s.Init%d()\n", name, i)
		}
		files[name+"/script.go"] = text
		imports += fmt.Sprintf("%s \"hgc/%[1]s\"\n", name)
		calls += fmt.Sprintf("%srun(%s.Start)\n", inits, name)
	}
	files["main.go"] = fmt.Sprintf(driver, imports, shown.Terms, shown.History, calls)
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var problems strings.Builder
	// Without optimization, no product is fused with a sum, which Go allows but does not ask for.
	command := exec.CommandContext(t.Context(), "go", "run", "-trimpath", "-gcflags=hgc/...=-N -l", ".")
	command.Dir, command.Stderr = dir, &problems
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &problems)
	}
	outputs := map[string]string{}
	for i, text := range strings.Split(string(out), "\f")[:len(names)] {
		outputs[names[i]] = text
	}
	return outputs
}
