package assist

import (
	"cmp"
	"strconv"
	"strings"

	"hgc/lang/internal/lower"
	"hgc/lang/internal/manual"
	"hgc/lang/internal/syntax"
	"hgc/stdlib"
)

// Hover describes the word at a place, in Markdown. The text is empty if there is nothing to say.
func (p *Problem) Hover(f *File, at Place) (string, syntax.Span) {
	e, i, ok := f.wordAt(at)
	if !ok {
		return "", syntax.Span{}
	}
	t := e.Tokens[i]
	if unit, ok := t.Unit(); ok {
		return paragraphs(p.describeLiteral(e, i-1), unitEntry(unit)), t.Span()
	}
	if t.IsNumber() {
		return p.describeLiteral(e, i), t.Span()
	}
	return p.describe(p.symbolAt(e, i)), t.Span()
}

func (p *Problem) describe(s symbol) string {
	switch s.role {
	case Global:
		return paragraphs(code(p.file(s.entry.File).excerpt(s.entry)), p.describeNumber(s), problemEntry(s.name))
	case Parameter:
		text := code(head(s.entry)) + "\n\nA parameter."
		if setting := settingOf(s.entry); setting != nil && setting.ParamDimension != stdlib.AnyDimension {
			text += " It is " + string(setting.ParamDimension) + ", in atomic units."
		}
		return text
	case Library:
		return libraryEntry(s.name)
	case BlockKind:
		return blockEntry(s.name)
	case Label:
		return cmp.Or(scriptEntry(s.entry), blockEntry(nameOf(s.entry)))
	case Setting:
		return paragraphs(p.describeNumber(s), cmp.Or(settingEntry(nameOf(s.entry.Block), s.name), scriptEntry(s.entry.Block)))
	case Word:
		return settingEntry(nameOf(s.entry.Block), nameOf(s.entry))
	}
	return problemEntry(s.name)
}

func (p *Problem) describeNumber(s symbol) string {
	partial := p.lowerAround(s.entry)
	z, ok := p.value(s, partial.Program)
	if !ok {
		return ""
	}
	d, known := partial.Dimension(s.entry.Position(0))
	if s.role == Setting && (d == stdlib.Plain || !known) && len(s.entry.Tokens) == s.entry.Body+1 && !s.entry.Last.IsName() {
		return "" // it would repeat the line
	}
	return describeValue(z, d, !known && s.role == Global)
}

// describeLiteral converts the number that is the i-th token of a statement.
func (p *Problem) describeLiteral(e *syntax.Entry, i int) string {
	t := e.Tokens[i]
	x, err := strconv.ParseFloat(t.Text(), 64)
	if err != nil {
		return ""
	}
	if i+1 < len(e.Tokens) {
		if unit, ok := e.Tokens[i+1].Unit(); ok && unit.Dimension != stdlib.AnyDimension {
			return describeValue(complex(x*unit.Value, 0), unit.Dimension, false)
		}
	}
	d, _ := p.lowerAround(e).Dimension(e.Position(i))
	if readings(x, d) == nil || x == 0 {
		return ""
	}
	return describeValue(complex(x, 0), d, false)
}

// fromManual lays out an entry under a title in code.
func fromManual(title string, e manual.Entry) string {
	if e.Page == "" {
		return code(title)
	}
	return paragraphs(code(title), e.Text, "Manual: docs/"+e.Page)
}

func problemEntry(name string) string {
	if !isProblemName(name) {
		return ""
	}
	return manual.Name(name).Text
}

// usages lists the ways to write a name of the library.
func usages(name string) []string {
	if model := models().names[name]; model != nil {
		return []string{head(model)}
	}
	return strings.Split(cmp.Or(stdlib.Lookup(name).Usage, name), " or ")
}

func libraryEntry(name string) string {
	return fromManual(strings.Join(usages(name), "\n"), manual.Name(name))
}

func unitEntry(u stdlib.Unit) string {
	return paragraphs(manual.Unit(u.Name).Text, "1 "+u.Name+" is "+number(u.Value, 7)+" in atomic units.")
}

func blockEntry(name string) string {
	kind := stdlib.LookupBlock(name)
	if kind == nil {
		return ""
	}
	var settings []string
	for _, s := range kind.Settings {
		settings = append(settings, lower.LeftSide(&s))
	}
	return fromManual(name+" { "+cmp.Or(strings.Join(settings, "; "), "…")+" }", manual.Block(name))
}

func settingEntry(kindName, name string) string {
	kind := stdlib.LookupBlock(kindName)
	if kind == nil || kind.Setting(name) == nil {
		return ""
	}
	return fromManual(kindName+" { "+lower.LeftSide(kind.Setting(name))+" = … }", manual.Setting(kindName, name))
}

// scriptOf returns the manual's entry for a block that names a built-in script.
func scriptOf(block *syntax.Entry) (name string, e manual.Entry) {
	if label, ok := block.Label(); ok && nameOf(block) == "script" {
		return label.Text(), manual.Script(label.Text())
	}
	return "", e
}

func scriptEntry(block *syntax.Entry) string {
	if name, e := scriptOf(block); e.Page != "" {
		return fromManual(`script "`+name+`"`, e)
	}
	return ""
}
