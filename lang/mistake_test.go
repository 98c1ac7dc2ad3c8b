package lang_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the present results into testdata")

const expectation = "   ## "

// A fragment is one case of testdata/mistakes. It begins at a line "---", which is followed
// by "whole" if it is not to be completed, or by overrides, each after "--set".
type fragment struct {
	head  string
	lines []string
}

// readMistakes returns the text of each file, and its cases without their expectations.
func readMistakes(t testing.TB) (texts map[string]string, cases map[string][]*fragment) {
	paths, err := filepath.Glob("testdata/mistakes/*.hgc")
	if err != nil || paths == nil {
		t.Fatal("no cases", err)
	}
	texts, cases = map[string]string{}, map[string][]*fragment{}
	for _, path := range paths {
		raw, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = strings.ReplaceAll(string(raw), "\r\n", "\n")
		var current *fragment
		for line := range strings.Lines(texts[path]) {
			line, _, _ = strings.Cut(strings.TrimSuffix(line, "\n"), expectation)
			if strings.HasPrefix(line, "---") {
				current = &fragment{head: line}
				cases[path] = append(cases[path], current)
			} else {
				current.lines = append(current.lines, line)
			}
		}
	}
	return texts, cases
}

func (f *fragment) problem() (text string, sets []string) {
	text = strings.Join(f.lines, "\n")
	if !strings.HasPrefix(f.head, "--- whole") {
		text = complete(text)
	}
	return text, strings.Split(f.head, " --set ")[1:]
}

// annotated returns the case with each diagnostic after its line, as "## column: text".
// One that has no line among the case's own stands on the head.
func (f *fragment) annotated() string {
	text, sets := f.problem()
	lines := append([]string{f.head}, f.lines...)
	_, diags := lower(text, sets...)
	for _, d := range diags {
		line, place := d.Pos.Line, fmt.Sprint(d.Pos.Column)
		if line == 0 || line > len(f.lines) {
			line, place = 0, d.Pos.String()
		}
		if d.Warning {
			place += ": warning"
		}
		lines[line] += expectation + place + strings.TrimPrefix(d.Error(), d.Pos.String())
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestMistakes(t *testing.T) {
	texts, cases := readMistakes(t)
	for path, fragments := range cases {
		var got strings.Builder
		for _, f := range fragments {
			got.WriteString(f.annotated())
		}
		if *update {
			if err := os.WriteFile(path, []byte(got.String()), 0o666); err != nil {
				t.Fatal(err)
			}
			continue
		}
		want := strings.Split(texts[path], "\n")
		for i, line := range strings.Split(got.String(), "\n")[:len(want)] {
			if line != want[i] {
				t.Errorf("%s:%d:\n got %s\nwant %s", path, i+1, line, want[i])
			}
		}
	}
}
