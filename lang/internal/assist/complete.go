package assist

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"hgc/lang/internal/lower"
	"hgc/lang/internal/manual"
	"hgc/lang/internal/syntax"
	"hgc/stdlib"
)

// A Candidate is something that may be typed at the cursor.
type Candidate struct {
	Label, Detail string
	// Help is in Markdown.
	Help       string
	Role       Role
	IsFunction bool
	IsUnit     bool
	// Insert is the text to put in, if it is more than the label. Snippet is the same with
	// numbered places for the cursor, if it has any.
	Insert, Snippet string
}

// A Completion holds the candidates for a stretch of text, the likeliest first.
type Completion struct {
	Replaces   syntax.Span
	Candidates []Candidate
	// Partial says that there were too many to list.
	Partial bool
	// Files is set inside a string that may name a file: to the extension that is due, or
	// to "*". Typed is that string up to the cursor.
	Files, Typed string
}

// maxNames bounds the top-level names that are offered at once.
const maxNames = 300

// A cursor is the statement that is being typed.
type cursor struct {
	// entry ends with the word at the cursor, to which a letter has been added, so that it
	// is a token even when nothing has been typed yet.
	entry *syntax.Entry
	// before holds the tokens before that word, and word is the last one.
	before []syntax.Token
	word   syntax.Token
	// block is the head of the enclosing block in the whole file, or nil.
	block *syntax.Entry
	// shift takes a token's column on the cursor's line to that in the file.
	shift int
}

// cursorAt outlines the statement up to a place anew, since what follows only misleads. It
// reports false inside a comment.
func (f *File) cursorAt(at Place) (cursor, bool) {
	from, skipped := Place{1, 1}, ""
	var block *syntax.Entry
	if i := f.entryIndex(at); i >= 0 {
		e := f.Entries[i]
		if block = e.Block; e.Form == syntax.BlockHead {
			block = e
		}
		from, skipped = shorten(e, at)
	}
	if block != nil && (block.Closed && !at.before(endOf(block.Last)) || !opening(block).before(at)) {
		block = nil
	}
	entries, _ := syntax.Outline(f.Path, skipped+f.between(from, at)+"x")
	if entries == nil {
		return cursor{}, false
	}
	e := entries[len(entries)-1]
	last := len(e.Tokens) - 1
	c := cursor{entry: e, before: e.Tokens[:last], word: e.Tokens[last], block: block}
	if at.Line == from.Line {
		c.shift = from.Column - 1 - utf8.RuneCountInString(skipped)
	}
	return c, endOf(c.word) == Place{at.Line - from.Line + 1, at.Column + 1 - c.shift}
}

// shorten returns the place from which to read a statement. Of a long one, such as a matrix,
// that is shortly before the cursor, and skipped stands for the rest: its head and open brackets.
func shorten(e *syntax.Entry, at Place) (from Place, skipped string) {
	const kept = 500
	first := tokenIndex(e, at) - kept
	if first <= e.Body {
		return startOf(e.Tokens[0]), ""
	}
	var open []string
	for i := e.Body; i < first; i++ {
		switch t := e.Tokens[i]; {
		case t.IsSign("(") && i > 0 && e.Tokens[i-1].IsName():
			open = append(open, e.Tokens[i-1].Text()+"(")
		case t.IsSign("(") || t.IsSign("["):
			open = append(open, t.Text())
		case len(open) == 0:
		case t.IsSign(")") || t.IsSign("]"):
			open = open[:len(open)-1]
		case t.IsSign(",") && len(open[len(open)-1]) < kept:
			open[len(open)-1] += ","
		}
	}
	return startOf(e.Tokens[first]), head(e) + " = " + strings.Join(open, "")
}

func opening(block *syntax.Entry) Place { return startOf(block.Tokens[len(block.Tokens)-1]) }

// Complete returns what may stand at a place.
func (p *Problem) Complete(f *File, at Place) Completion {
	c, ok := f.cursorAt(at)
	if !ok {
		return Completion{}
	}
	out := Completion{Replaces: syntax.Span{Line: at.Line, Column: c.word.Span().Column + c.shift, End: at.Column}}
	n := len(c.before)
	switch unit := c.unitStart(); {
	case c.word.IsSign(`"`):
		return f.completeString(c, out)
	case unit > 0:
		out.Replaces.Column = c.entry.Tokens[unit].Span().Column + c.shift
		out.Candidates = append(c.units(), keywords("and", "or")...)
	case !c.word.IsName() || n > 0 && (c.before[n-1].IsNumber() || c.before[n-1].IsString()):
	case n == 0:
		// A statement that is there already keeps its =, or its {.
		e, i, exists := f.wordAt(at)
		out.Candidates = p.statementStarts(c.block, e)
		if exists && i == 0 && e.Form != syntax.Malformed {
			for i := range out.Candidates {
				out.Candidates[i].Insert, out.Candidates[i].Snippet = "", ""
			}
		}
	case c.entry.Form != syntax.Definition:
	case c.before[n-1].EndsValue():
		out.Candidates = keywords("and", "or")
	default:
		out.Candidates, out.Partial = p.values(c)
	}
	return out
}

func keywords(words ...string) (list []Candidate) {
	for _, w := range words {
		list = append(list, Candidate{Label: w, Role: Word})
	}
	return list
}

func (c cursor) setting() *stdlib.Setting {
	if kind := kindOf(c.block); kind != nil && c.entry.Form == syntax.Definition {
		return kind.Setting(nameOf(c.entry))
	}
	return nil
}

// unitStart returns the index of the token at which a unit is being typed, or 0. A unit may
// be several tokens, as W/cm^2 is until it is complete.
func (c cursor) unitStart() int {
	tokens := c.entry.Tokens
	typed := ""
	for i := len(tokens) - 1; i > 0 && len(tokens)-i <= 6; i-- {
		typed = tokens[i].Text() + typed
		if endOf(tokens[i-1]) == startOf(tokens[i]) {
			continue
		}
		begun := func(u stdlib.Unit) bool { return strings.HasPrefix(u.Name, typed[:len(typed)-1]) }
		if tokens[i-1].IsNumber() && (i == len(tokens)-1 || slices.ContainsFunc(stdlib.Units(), begun)) {
			return i
		}
		break
	}
	return 0
}

// units lists first those that suit the place.
func (c cursor) units() []Candidate {
	var want stdlib.Dimension
	switch call, _ := c.call(); {
	case call == "photon":
		want = stdlib.Length
	case call == "amplitude":
		want = stdlib.Intensity
	case c.setting() != nil && (call != "" || c.setting().Dimension == stdlib.AnyDimension):
		want = c.setting().ParamDimension
	case c.setting() != nil:
		want = c.setting().Dimension
	default:
		want = lower.NameDimension(nameOf(c.entry))
	}
	var suited, others []Candidate
	for _, u := range stdlib.Units() {
		candidate := Candidate{Label: u.Name, Detail: string(u.Dimension), Help: unitEntry(u), IsUnit: true}
		if u.Dimension == want && want != stdlib.AnyDimension {
			suited = append(suited, candidate)
		} else {
			others = append(others, candidate)
		}
	}
	return append(suited, others...)
}

func (f *File) completeString(c cursor, out Completion) Completion {
	out.Replaces.Column++
	out.Typed = f.between(Place{out.Replaces.Line, out.Replaces.Column}, Place{out.Replaces.Line, out.Replaces.End})
	switch first := c.entry.Tokens[0].Text(); {
	case len(c.before) == 1 && first == "use":
		out.Files = ".hgc"
	case len(c.before) == 1 && first == "script":
		out.Files = ".go"
		for _, name := range manual.Scripts() {
			out.Candidates = append(out.Candidates, Candidate{Label: name, Role: Label, Help: manual.Script(name).Text})
		}
	case c.block == nil || nameOf(c.block) != "script":
		if _, argument := c.call(); argument == 0 {
			out.Files = "*"
		}
	}
	return out
}

// statementStarts lists how a statement may begin, in a block or at the top level. The
// statement typed, which may be nil, does not count as being there.
func (p *Problem) statementStarts(block, typed *syntax.Entry) (list []Candidate) {
	if block != nil {
		return settingsLeft(block, typed)
	}
	for _, name := range lower.ProblemNames() {
		if p.names[name] == nil || p.names[name] == typed {
			list = append(list, Candidate{Label: name, Role: Global, Help: problemEntry(name), Insert: name + " = "})
		}
	}
	for _, kind := range stdlib.Blocks() {
		list = append(list, Candidate{Label: kind.Kind, Detail: "block", Role: BlockKind, Help: blockEntry(kind.Kind), Snippet: blockSnippet(&kind)})
	}
	return append(list, Candidate{Label: "use", Detail: "another file's statements", Role: Word, Snippet: `use "$1"`})
}

// blockSnippet writes a block with the settings that it needs.
func blockSnippet(kind *stdlib.Block) string {
	text, places := kind.Kind, 0
	place := func() string { places++; return fmt.Sprint("$", places) }
	switch {
	case kind.Open:
		text += ` "` + place() + `"`
	case declaresName(kind):
		text += " " + place()
	}
	var lines []string
	for _, s := range kind.Settings {
		if s.Required || kind.OneOf != nil && s.Name == kind.OneOf[0] {
			lines = append(lines, lower.LeftSide(&s)+" = "+place())
		}
	}
	if lines == nil {
		lines = []string{place()}
	}
	return text + " {\n\t" + strings.Join(lines, "\n\t") + "\n}"
}

// settingsLeft lists the settings that a block may still take, the required ones first.
func settingsLeft(block, typed *syntax.Entry) (list []Candidate) {
	kind := kindOf(block)
	if kind == nil {
		return nil
	}
	taken := map[string]bool{}
	for _, e := range block.Settings {
		if e.Form != syntax.Definition || e == typed {
			continue
		}
		taken[nameOf(e)] = true
		for _, group := range [][]string{kind.OneOf, kind.AtMostOne} {
			for _, name := range group {
				taken[name] = taken[name] || slices.Contains(group, nameOf(e))
			}
		}
	}
	for _, required := range []bool{true, false} {
		for _, s := range kind.Settings {
			if !taken[s.Name] && (s.Required || slices.Contains(kind.OneOf, s.Name)) == required {
				list = append(list, Candidate{Label: s.Name, Detail: byDefault(s.Default), Role: Setting, Help: settingEntry(kind.Kind, s.Name), Insert: lower.LeftSide(&s) + " = "})
			}
		}
	}
	_, script := scriptOf(block)
	for _, form := range script.Forms {
		if name, value, _ := strings.Cut(form, " = "); !taken[name] {
			list = append(list, Candidate{Label: name, Detail: byDefault(value), Role: Setting, Help: script.Text, Insert: name + " = "})
		}
	}
	return list
}

func byDefault(value string) string {
	if value == "" {
		return ""
	}
	return "by default " + value
}

// values lists the names that an expression sees, from the innermost scope outwards.
func (p *Problem) values(c cursor) (list []Candidate, partial bool) {
	if s := c.setting(); s != nil && len(c.before) == c.entry.Body {
		if s.Words != nil {
			return keywords(s.Words...), false
		}
		if s.Default == "false" || s.Default == "true" {
			list = keywords("true", "false")
		}
	}
	for _, t := range c.entry.Params() {
		list = append(list, Candidate{Label: t.Text(), Detail: "parameter", Role: Parameter})
	}
	seen := map[string]bool{}
	for _, candidate := range list {
		seen[lower.Canonical(candidate.Label)] = true
	}
	if c.block == nil {
		seen[nameOf(c.entry)] = true // a name cannot be defined in terms of itself
	}
	typed := c.word.Text()
	_, size := utf8.DecodeLastRuneInString(typed)
	typed, partial = typed[:len(typed)-size], len(p.order) > maxNames
	for _, name := range p.order {
		e := p.names[name]
		if t, _ := declared(e); !seen[name] && (!partial || len(list) < maxNames && strings.HasPrefix(t.Text(), typed)) {
			list = append(list, Candidate{Label: t.Text(), Detail: detail(e), Role: Global, IsFunction: e.Body > 2})
		}
	}
	library := slices.Clone(models().order)
	for _, b := range stdlib.Builtins() {
		library = append(library, b.Name)
	}
	slices.Sort(library)
	for _, name := range library {
		if s := p.lookup(name); s.role == Library && !seen[name] {
			list = append(list, Candidate{Label: name, Detail: usages(name)[0], Role: Library, IsFunction: s.isFunction(), Help: libraryEntry(name)})
		}
	}
	return append(list, keywords("not")...), partial
}

func detail(e *syntax.Entry) string {
	if e.Form == syntax.BlockHead {
		return head(e)
	}
	return head(e) + " = " + summary(e)
}

// call returns the function whose arguments the cursor is in, or "", and which argument, from 0.
func (c cursor) call() (name string, argument int) {
	depth := 0
	for i := len(c.before) - 1; i > c.entry.Body; i-- {
		switch t := c.before[i]; {
		case t.IsSign(")") || t.IsSign("]"):
			depth++
		case t.IsSign(",") && depth == 0:
			argument++
		case !t.IsSign("(") && !t.IsSign("["):
		case depth > 0:
			depth--
		case t.IsSign("(") && c.before[i-1].IsName():
			return lower.Canonical(c.before[i-1].Text()), argument
		default:
			argument = 0
		}
	}
	return "", 0
}

// A Signature shows the call that is being typed.
type Signature struct {
	// Forms are the ways to call the function, such as rect(x, low, high).
	Forms    []string
	Help     string
	Argument int
}

// Signature returns the call that a place is in.
func (p *Problem) Signature(f *File, at Place) (Signature, bool) {
	c, ok := f.cursorAt(at)
	if !ok || c.entry.Form != syntax.Definition {
		return Signature{}, false
	}
	name, argument := c.call()
	switch s := p.lookup(name); {
	case !s.isFunction() || paramIndex(c.entry, name) >= 0:
		return Signature{}, false
	case s.role == Library:
		return Signature{usages(name), manual.Name(name).Text, argument}, true
	default:
		return Signature{[]string{head(s.entry)}, code(p.file(s.entry.File).excerpt(s.entry)), argument}, true
	}
}
