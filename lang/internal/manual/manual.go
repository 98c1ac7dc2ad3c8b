// Package manual looks up the language's names in the tables of docs/.
//
// A table is known by its header. Under Name, Block or Setting, each code span of a row's
// first cell is an entry, and under Units each one of that cell. A setting belongs to the
// block that the nearest heading above it names, or to every block that has it if none does.
package manual

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"hgc/docs"
	"hgc/stdlib"
)

// An Entry is what the manual says of one name.
type Entry struct {
	// Forms are the ways to write it, such as filter(w).
	Forms []string
	// Text is in Markdown.
	Text string
	// Page is the file in docs/.
	Page string
}

// Name returns the entry of a name of the library, or of one that hgc reads, such as T.
func Name(name string) Entry { return index()[key{"Name", "", name}] }

// Block returns the entry of a kind of block.
func Block(kind string) Entry { return index()[key{"Block", "", kind}] }

// Setting returns the entry of a block's setting.
func Setting(kind, name string) Entry {
	if e, ok := index()[key{"Setting", kind, name}]; ok {
		return e
	}
	return index()[key{"Setting", "", name}]
}

// Unit returns the entry of a unit.
func Unit(name string) Entry { return index()[key{"Units", "", name}] }

// Script returns the entry of a built-in script. Its Forms are its arguments, each as
// name or as name = default.
func Script(name string) Entry { return index()[key{"Script", "", name}] }

// Scripts lists the built-in scripts.
func Scripts() (names []string) {
	for k := range index() {
		if k.table == "Script" {
			names = append(names, k.name)
		}
	}
	slices.Sort(names)
	return names
}

type key struct{ table, block, name string }

// A section is the text between two headings.
type section struct {
	page string
	// kinds are the blocks that its heading names, or else the nearest heading above.
	kinds []string
	// own says that its own heading names them.
	own      bool
	formulas []string
	prose    []string
	tables   [][][]string
}

var index = sync.OnceValue(func() map[key]Entry {
	entries := map[key]Entry{}
	pages, _ := docs.Pages.ReadDir(".") // embedded files can always be read
	var sections []*section
	for _, page := range pages {
		text, _ := docs.Pages.ReadFile(page.Name())
		sections = append(sections, readPage(page.Name(), string(text))...)
	}
	// Of two entries for one name, that of a reference page holds.
	isReference := func(s *section) bool { return s.page == "language.md" || s.page == "blocks.md" }
	for _, first := range []bool{true, false} {
		for _, s := range sections {
			if isReference(s) == first {
				s.addTo(entries)
			}
		}
	}
	for _, kind := range stdlib.Blocks() {
		k := key{"Block", "", kind.Kind}
		if i := slices.IndexFunc(sections, func(s *section) bool { return s.defines(kind.Kind) }); i >= 0 {
			s := sections[i]
			entries[k] = Entry{Text: paragraphs(slices.Concat([]string{entries[k].Text}, s.formulas, s.prose[:min(len(s.prose), 1)])), Page: s.page}
		}
	}
	return entries
})

// defines reports whether the section is the one that describes a kind of block.
func (s *section) defines(kind string) bool {
	hasSettings := slices.ContainsFunc(s.tables, func(t [][]string) bool { return t[0][0] == "Setting" })
	return s.own && slices.Contains(s.kinds, kind) && (hasSettings || s.page == "blocks.md")
}

var (
	heading  = regexp.MustCompile(`^(#+) (.*)`)
	codeSpan = regexp.MustCompile("`([^`]+)`")
	link     = regexp.MustCompile(`\[([^\]]+)\]\([^)]*\)`)
	symbol   = regexp.MustCompile(`^\pL(?:[,.]| [≥>]|$)`)
	word     = regexp.MustCompile(`\w+`)
)

func readPage(page, text string) (sections []*section) {
	s := &section{page: page}
	var above [7][]string // the kinds that each level's last heading named
	for _, block := range blocksOf(text) {
		switch m := heading.FindStringSubmatch(block); {
		case m != nil:
			level := min(len(m[1]), 6)
			s = &section{page: page, kinds: kindsIn(m[2])}
			if s.own = s.kinds != nil; !s.own {
				s.kinds = above[level-1]
			}
			for i := level; i < len(above); i++ {
				above[i] = s.kinds
			}
			sections = append(sections, s)
		case strings.HasPrefix(block, "|"):
			s.tables = append(s.tables, readTable(block))
		case strings.HasPrefix(block, "    "):
			if s.tables == nil {
				s.formulas = append(s.formulas, "```text\n"+strings.ReplaceAll(block[4:], "\n    ", "\n")+"\n```")
			}
		default:
			s.prose = append(s.prose, link.ReplaceAllString(strings.ReplaceAll(block, "\n", " "), "$1"))
		}
	}
	return sections
}

// blocksOf cuts a page at its empty lines, and leaves out fenced code.
func blocksOf(text string) (blocks []string) {
	var lines []string
	fenced := false
	for line := range strings.Lines(text + "\n\n") {
		line = strings.TrimRight(line, " \r\n")
		switch {
		case strings.HasPrefix(strings.TrimSpace(line), "```"):
			fenced = !fenced
		case fenced:
		case line != "":
			lines = append(lines, line)
		case lines != nil:
			blocks, lines = append(blocks, strings.Join(lines, "\n")), nil
		}
	}
	return blocks
}

// kindsIn lists the kinds of block that a heading names, as knob or as Knobs.
func kindsIn(heading string) (kinds []string) {
	for _, w := range word.FindAllString(strings.ToLower(heading), -1) {
		if w = strings.TrimSuffix(w, "s"); stdlib.LookupBlock(w) != nil {
			kinds = append(kinds, w)
		}
	}
	return kinds
}

func readTable(block string) (rows [][]string) {
	for i, line := range strings.Split(block, "\n") {
		if i == 1 {
			continue // the rule under the header
		}
		cells := strings.Split(strings.Trim(strings.ReplaceAll(line, `\|`, "\x00"), "|"), "|")
		for j, cell := range cells {
			cells[j] = link.ReplaceAllString(strings.TrimSpace(strings.ReplaceAll(cell, "\x00", "|")), "$1")
		}
		rows = append(rows, cells)
	}
	return rows
}

func spans(cell string) (texts []string) {
	for _, m := range codeSpan.FindAllStringSubmatch(cell, -1) {
		texts = append(texts, m[1])
	}
	return texts
}

func (s *section) addTo(entries map[key]Entry) {
	add := func(k key, e Entry) {
		if _, taken := entries[k]; !taken {
			e.Page = s.page
			entries[k] = e
		}
	}
	for _, table := range s.tables {
		header := table[0]
		for _, row := range table[1:] {
			if len(row) != len(header) || len(row) < 2 {
				continue
			}
			if i := slices.Index(header, "Units"); i >= 0 {
				for _, name := range spans(row[i]) {
					_, remark, _ := strings.Cut(row[len(row)-1], ". ") // after the size of one of the units
					add(key{"Units", "", name}, Entry{Text: strings.TrimSpace(row[0] + ". " + remark)})
				}
			}
			for name, forms := range formsIn(row[0]) {
				switch last := len(row) - 1; {
				case header[0] == "Name" && strings.HasPrefix(header[last], "Arguments"):
					add(key{"Script", "", name}, Entry{Forms: spans(row[last]), Text: describe(header, row)})
				case header[0] == "Name":
					add(key{"Name", "", name}, Entry{Forms: forms, Text: describe(header, row)})
				case header[0] == "Block":
					add(key{"Block", "", name}, Entry{Text: row[1] + "."})
				case header[0] == "Setting":
					text := paragraphs([]string{describe(header, row), s.formulasFor(name, row[last]), s.sentencesOn(name)})
					for _, kind := range s.kinds {
						add(key{"Setting", kind, name}, Entry{Forms: forms, Text: text})
					}
					if s.kinds == nil {
						add(key{"Setting", "", name}, Entry{Forms: forms, Text: text})
					}
				}
			}
		}
	}
}

// formsIn groups the code spans of a cell by the name that they begin with.
func formsIn(cell string) map[string][]string {
	forms := map[string][]string{}
	for _, form := range spans(cell) {
		name := form[:strings.IndexAny(form+" ", "( ")]
		forms[name] = append(forms[name], form)
	}
	return forms
}

// describe gives a row's meaning, and then its other cells under their headers.
func describe(header, row []string) string {
	main := max(slices.Index(header, "Meaning"), 1)
	var rest []string
	for i := 1; i < len(row); i++ {
		if i != main && row[i] != "" {
			rest = append(rest, header[i]+": "+row[i]+".")
		}
	}
	meaning := row[main]
	if len(formsIn(row[0])) > 1 && meaning != "" {
		meaning = row[0] + ": " + meaning
	}
	return paragraphs([]string{meaning, strings.Join(rest, " ")})
}

// formulasFor returns the section's formulas if a setting stands in them, by its name or by
// the letter with which its meaning begins.
func (s *section) formulasFor(name, meaning string) string {
	if text := strings.Join(s.formulas, "\n\n"); symbol.MatchString(meaning) || slices.Contains(word.FindAllString(text, -1), name) {
		return text
	}
	return ""
}

// sentencesOn returns the sentences of the section that name a setting.
func (s *section) sentencesOn(name string) string {
	var found []string
	for _, paragraph := range s.prose {
		for _, sentence := range strings.SplitAfter(paragraph, ". ") {
			if strings.Contains(sentence, "`"+name+"`") || strings.Contains(sentence, "`"+name+"(") {
				found = append(found, strings.TrimSpace(sentence))
			}
		}
	}
	return strings.Join(found, " ")
}

func paragraphs(texts []string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n\n")
}
