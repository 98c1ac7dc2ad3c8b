package lang_test

import (
	"strings"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
)

func TestRender(t *testing.T) {
	_, diags := lower("\nμ =\t2X")
	want := "p.hgc:2:6: error: a * is missing between 2 and X\n" +
		"    2 | μ = 2X\n" +
		"      |      ^\n" +
		"  hint: write 2*X\n"
	if got := lang.Render(diags[0], "\nμ =\t2X", false); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	warning := ir.Diagnostic{Pos: ir.Pos{File: "--set T"}, Warning: true, Message: "a\x1b[2Jb"}
	if got, want := lang.Render(warning, "", false), "--set T: warning: a\ufffd[2Jb\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := lang.Render(warning, "", true); !strings.Contains(got, "\x1b[1;33mwarning:\x1b[0m") {
		t.Errorf("no colour in %q", got)
	}
}

func TestCaretStandsUnderItsCharacter(t *testing.T) {
	for line, cells := range map[string]int{
		"a = $":        4,
		"波长 = $":       7,
		"X\u0302 = $":  4,
		"a\u200bb = $": 5,
		"a = " + strings.Repeat("1 + ", 500) + "$" + strings.Repeat(" + 1", 500): 61,
	} {
		_, diags := lower(line)
		rows := strings.Split(lang.Render(diags[len(diags)-1], line, false), "\n")
		if want := "      | " + strings.Repeat(" ", cells) + "^"; rows[2] != want || len(rows[1]) > 140 || !strings.Contains(rows[1], "$") {
			t.Errorf("got\n%s\n%s\nwant\n%s", rows[1], rows[2], want)
		}
	}
}
