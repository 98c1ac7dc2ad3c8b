// Package lang turns the text of a .hgc problem into its IR, and formats that text.
//
// Parse reads a file and those that it uses, once. Source.Lower then applies overrides
// and makes a checked ir.Program, as often as a sweep or a script needs one.
// docs/language.md describes the language.
package lang

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"hgc/lang/internal/lower"
	"hgc/lang/internal/syntax"
	"hgc/lang/internal/text"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// A Source is a parsed problem file with the files that it uses.
// It does not change, so goroutines may share it.
type Source struct {
	path       string
	files      []string
	texts      map[string]string
	guessed    map[string]bool    // the files that were taken for Windows-1252
	statements []syntax.Statement // with those of each used file in the place of its use
	errors     ir.Diagnostics     // what Parse reported, if that held an error
}

// Parse reads the problem at path and all that it uses. The Source is never nil, so
// that errors can be shown with their lines.
func Parse(path string, read ReadFunc) (*Source, ir.Diagnostics) {
	l := loader{source: &Source{path: path, texts: map[string]string{}, guessed: map[string]bool{}}, read: read, seen: map[string]bool{}}
	l.load(path, ir.Pos{File: path})
	s := l.source
	if l.diags.Err() == nil {
		return s, s.sortAndCap(l.diags)
	}
	if !l.incomplete {
		l.diags = append(l.diags, lower.Check(path, s.statements)...)
	}
	s.errors = s.sortAndCap(l.diags)
	return s, slices.Clone(s.errors)
}

// Lower applies the overrides in order, each NAME=EXPRESSION or NAME(x)=EXPRESSION, and
// makes every check that needs no evaluation. The program is nil if the diagnostics hold
// an error. An override's position is the file "--set NAME".
func (s *Source) Lower(sets []string) (*ir.Program, ir.Diagnostics) {
	if s.errors != nil {
		return nil, slices.Clone(s.errors)
	}
	p, diags := lower.Lower(s.path, s.statements, sets)
	return p, s.sortAndCap(diags)
}

// WithScripts returns the source with one more script block for each label. The blocks are
// empty until overrides give them arguments. Their position is the file "--script".
func (s *Source) WithScripts(labels []string) *Source {
	extended := *s
	extended.statements = slices.Clip(s.statements)
	for _, label := range labels {
		block := &ir.Block{Pos: ir.Pos{File: "--script"}, Kind: "script", Label: label}
		extended.statements = append(extended.statements, syntax.Statement{Block: block})
	}
	return &extended
}

// Resolve returns what a --set name stands for, which may be a setting or a block that
// the program leaves to its defaults. An error suggests the nearest spelling.
func Resolve(p *ir.Program, name string) (ir.Path, error) { return lower.Resolve(p, name) }

// Expression reads one expression among the top-level names of p. It is nil after an error.
func (s *Source) Expression(p *ir.Program, expression string) (ir.Expr, ir.Diagnostics) {
	e, diags := lower.Expression(p, "expression", expression)
	return e, s.sortAndCap(diags)
}

// Defines reports whether the text defines a top-level name, or has a block that declares it.
func (s *Source) Defines(name string) bool {
	name = lower.Canonical(strings.TrimSpace(name))
	return slices.ContainsFunc(s.statements, func(st syntax.Statement) bool {
		return st.Def != nil && lower.Canonical(st.Def.Name) == name ||
			st.Block != nil && stdlib.LookupDeclaration(st.Block.Kind) != nil && lower.Canonical(st.Block.Label) == name
	})
}

// Written returns the right side of each definition and setting as it was written, on one line
// and without comments. The keys are the positions that Lower gives them with these overrides.
func (s *Source) Written(sets []string) map[ir.Pos]string {
	texts := map[ir.Pos]string{}
	for _, file := range s.files {
		entries, _ := syntax.Outline(file, s.texts[file])
		for _, e := range entries {
			texts[e.Position(0)] = e.RightSide()
		}
	}
	for _, set := range sets {
		at, _, _, value := lower.CutOverride(set)
		if entries, _ := syntax.Outline(at.File, "x = "+value); entries != nil {
			texts[at] = entries[0].RightSide()
		}
	}
	return texts
}

// Text returns the decoded text of one of Files, or "".
func (s *Source) Text(file string) string { return s.texts[file] }

// Files lists the files that were read, the problem's own first.
func (s *Source) Files() []string { return slices.Clone(s.files) }

// sortAndCap puts diagnostics in the order of the files, and drops repeats and any past the limit.
func (s *Source) sortAndCap(diags ir.Diagnostics) ir.Diagnostics {
	slices.SortStableFunc(diags, func(a, b ir.Diagnostic) int {
		return cmp.Or(
			cmp.Compare(slices.Index(s.files, a.Pos.File), slices.Index(s.files, b.Pos.File)),
			cmp.Compare(a.Pos.Line, b.Pos.Line),
			cmp.Compare(a.Pos.Column, b.Pos.Column))
	})
	var kept, notes ir.Diagnostics
	counts := map[bool]int{}
	for _, d := range slices.Compact(diags) {
		counts[d.Warning]++
		switch n := counts[d.Warning]; {
		case n <= syntax.MaxErrors:
			kept = append(kept, s.withEncodingRemedy(d))
		case n == syntax.MaxErrors+1:
			what := map[bool]string{false: "errors", true: "warnings"}[d.Warning]
			notes = append(notes, ir.Diagnostic{Pos: ir.Pos{File: s.path}, Warning: d.Warning, Message: fmt.Sprintf("only the first %d %s are shown", syntax.MaxErrors, what)})
		}
	}
	return append(kept, notes...)
}

// withEncodingRemedy suggests saving as UTF-8, if the line may have been decoded wrongly.
func (s *Source) withEncodingRemedy(d ir.Diagnostic) ir.Diagnostic {
	line, _ := lineOf(s.texts[d.Pos.File], d.Pos.Line)
	code, _, _ := strings.Cut(line, "#")
	switch {
	case text.Garbled(code):
		d.Remedy = "an editor has garbled the Greek letters or signs of this line: type them again, and save the file as UTF-8"
	case s.guessed[d.Pos.File] && strings.ContainsFunc(code, func(r rune) bool { return r > unicode.MaxASCII && text.Plain(r) == r }):
		d.Remedy = strings.TrimPrefix(d.Remedy+" (the file was read as Windows-1252: if this line is not what you typed, save it as UTF-8)", " ")
	}
	return d
}
