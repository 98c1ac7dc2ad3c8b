package lang_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"hgc/lang"
	"hgc/lang/ir"
)

// FuzzProblem holds any text and override to the rules of checkProblem.
func FuzzProblem(f *testing.F) {
	f.Add([]byte(twoLevel), "field.filter=hat(w)")
	f.Add([]byte(untidy), "T=5 fs")
	_, cases := readMistakes(f)
	for _, fragments := range cases {
		for _, fragment := range fragments {
			text, sets := fragment.problem()
			f.Add([]byte(text), append(sets, "T=1")[0])
		}
	}
	f.Fuzz(func(t *testing.T, raw []byte, set string) {
		if err := checkProblem(string(raw), set); err != nil {
			t.Fatal(err)
		}
	})
}

// checkProblem demands that a text gives either a program or an error that can be shown,
// and that formatting it changes nothing but its layout, once.
func checkProblem(text, set string) error {
	source, diags := lang.Parse(mainFile, folder{mainFile: text}.read)
	for _, sets := range [][]string{nil, {set}} {
		p, more := source.Lower(sets)
		if (p == nil) != (more.Err() != nil) {
			return fmt.Errorf("the program is %s, with the diagnostics %w", meaning(p), more)
		}
		if diags = append(diags, more...); p != nil {
			meaning(p) // panics at a node that is not of the IR
			_, more = source.Expression(p, set)
			diags = append(diags, more...)
		}
	}
	for _, d := range diags {
		if err := checkDiagnostic(d, source.Text(d.Pos.File)); err != nil {
			return err
		}
	}
	return checkFormat(text)
}

func checkDiagnostic(d ir.Diagnostic, text string) error {
	lines := strings.Split(text, "\n")
	if d.Message == "" || d.Pos.File == "" || d.Pos.Line > len(lines) ||
		d.Pos.Line > 0 && (d.Pos.Column < 1 || d.Pos.Column > utf8.RuneCountInString(lines[d.Pos.Line-1])+1) {
		return fmt.Errorf("no cause or no place in the file: %w", d)
	}
	if shown := lang.Render(d, text, false); strings.ContainsFunc(shown, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
		return fmt.Errorf("a control character is shown: %q", shown)
	}
	return nil
}

func checkFormat(text string) error {
	before, diags := lower(text)
	once, refusal := lang.Format(mainFile, []byte(text))
	if refusal.Err() != nil {
		if before != nil {
			return fmt.Errorf("a sound problem cannot be formatted: %w", refusal)
		}
		return nil
	}
	if twice, refusal := lang.Format(mainFile, once); string(twice) != string(once) {
		return fmt.Errorf("formatted once:\n%s\ntwice:\n%s\n%w", once, twice, refusal)
	}
	after, diagsAfter := lower(string(once))
	if meaning(before) != meaning(after) {
		return fmt.Errorf("formatting changed\n%s\n%w\ninto\n%s\n%w", meaning(before), diags, meaning(after), diagsAfter)
	}
	decoded, err := lang.Decode([]byte(text))
	if err != nil {
		return err
	}
	if a, b := strings.Count(decoded, "#"), strings.Count(string(once), "#"); b < a {
		return fmt.Errorf("%d of %d comments are left in\n%s", b, a, once)
	}
	return nil
}
