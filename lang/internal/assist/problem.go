package assist

import (
	"slices"

	"hgc/lang/internal/lower"
	"hgc/lang/internal/syntax"
	"hgc/stdlib"
)

// A Problem is a file and those that it uses. It serves one goroutine.
type Problem struct {
	Files []*File
	// Evaluated may hold the values of top-level names that take more than arithmetic,
	// such as energy(1) - energy(0).
	Evaluated map[string]float64

	names map[string]*syntax.Entry
	order []string
}

// NewProblem gathers the top-level names of files.
func NewProblem(files []*File) *Problem {
	p := &Problem{Files: files, names: map[string]*syntax.Entry{}}
	for _, f := range files {
		for _, e := range f.Entries {
			if t, ok := declared(e); ok {
				if name := lower.Canonical(t.Text()); p.names[name] == nil {
					p.names[name], p.order = e, append(p.order, name)
				}
			}
		}
	}
	return p
}

func (p *Problem) file(path string) *File {
	return p.Files[slices.IndexFunc(p.Files, func(f *File) bool { return f.Path == path })]
}

// A Role says what a name stands for.
type Role int

// The roles of a name.
const (
	Unknown Role = iota
	Global
	Parameter
	Library
	BlockKind
	Label
	Setting
	Word // as bfgs
)

// A symbol is a name with its role.
type symbol struct {
	role Role
	name string
	// entry defines a Global or a Parameter. For a Library name it is the model, or nil.
	entry *syntax.Entry
}

// symbolAt says what the i-th token of a statement names.
func (p *Problem) symbolAt(e *syntax.Entry, i int) symbol {
	t := e.Tokens[i]
	if !t.IsName() && !namesNumber(e, i) && (e.Form != syntax.BlockHead || !t.IsString()) {
		return symbol{}
	}
	name := lower.Canonical(t.Text())
	switch {
	case e.Form == syntax.BlockHead && i == 0:
		return symbol{BlockKind, name, e}
	case e.Form == syntax.BlockHead && !declaresName(kindOf(e)):
		return symbol{Label, name, e}
	case e.Block != nil && i == 0:
		return symbol{Setting, name, e}
	case i > 0 && paramIndex(e, name) >= 0:
		return symbol{Parameter, name, e}
	case i == e.Body && settingOf(e) != nil && settingOf(e).Words != nil,
		e.Block != nil && lower.ListsFields(nameOf(e.Block), nameOf(e)):
		return symbol{Word, name, e}
	}
	return p.lookup(name)
}

// namesNumber reports whether a token is the string of script "ramp" { name = "centre" }.
func namesNumber(e *syntax.Entry, i int) bool {
	return i == e.Body && e.Tokens[i].IsString() && e.Block != nil && nameOf(e.Block) == "script" && nameOf(e) == "name"
}

// paramIndex returns the index of the token that declares a parameter, or −1.
func paramIndex(e *syntax.Entry, name string) int {
	const most = 100 // the language's limit
	for i := 2; i < min(e.Body-1, 2*most+2); i += 2 {
		if lower.Canonical(e.Tokens[i].Text()) == name {
			return i
		}
	}
	return -1
}

// lookup resolves a name that is no parameter.
func (p *Problem) lookup(name string) symbol {
	switch {
	case p.names[name] != nil:
		return symbol{Global, name, p.names[name]}
	case models().names[name] != nil || stdlib.Lookup(name) != nil:
		return symbol{Library, name, models().names[name]}
	}
	return symbol{name: name}
}

func (s symbol) isFunction() bool {
	if s.role == Library && s.entry == nil {
		return stdlib.Lookup(s.name).IsFunction()
	}
	return (s.role == Global || s.role == Library) && s.entry.Body > 2
}

// Definition returns where the name at a place is defined.
func (p *Problem) Definition(f *File, at Place) (Location, bool) {
	e, i, ok := f.wordAt(at)
	if !ok {
		return Location{}, false
	}
	switch s := p.symbolAt(e, i); s.role {
	case Global:
		t, _ := declared(s.entry)
		return Location{s.entry.File, t.Span()}, true
	case Parameter:
		return Location{f.Path, e.Tokens[paramIndex(e, s.name)].Span()}, true
	}
	return Location{}, false
}

// PathAt returns the string at a place, which may name a file.
func (f *File) PathAt(at Place) (string, bool) {
	if e, i, ok := f.wordAt(at); ok && e.Tokens[i].IsString() {
		return e.Tokens[i].Text(), true
	}
	return "", false
}

// EachName visits the names of a file in order, with what they stand for, until visit returns false.
func (p *Problem) EachName(f *File, visit func(at syntax.Span, role Role, isFunction bool) bool) {
	for _, e := range f.Entries {
		for i, t := range e.Tokens {
			if s := p.symbolAt(e, i); t.IsName() && !visit(t.Span(), s.role, s.isFunction()) {
				return
			}
		}
	}
}

// An Item is a line of a file's outline.
type Item struct {
	Name, Detail string
	Role         Role
	IsFunction   bool
	From, To     Place
	NameSpan     syntax.Span
	Settings     []Item
}

// Items lists the definitions and blocks of a file.
func (f *File) Items() (items []Item) {
	for _, e := range f.Entries {
		first := e.Tokens[0]
		item := Item{Name: head(e), Role: Global, IsFunction: e.Body > 2, From: startOf(first), To: endOf(e.Last), NameSpan: first.Span()}
		switch {
		case e.Form == syntax.BlockHead:
			item.Role = BlockKind
			items = append(items, item)
		case e.Form != syntax.Definition:
		case e.Block == nil:
			item.Detail = summary(e)
			items = append(items, item)
		default:
			item.Role, item.Detail = Setting, summary(e)
			block := &items[len(items)-1]
			block.Settings = append(block.Settings, item)
		}
	}
	return items
}
