package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A page stays under 3 MB, because every list and text on it is cut to a limit, and
// every chart has a limited resolution.

//go:embed page.html
var pageText string

//go:embed page.css
var styleText string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageText)) })

// A document is a page as the template takes it.
type document struct {
	Name, Kind, Version string
	Verdict             verdict
	Live                bool // the browser loads the page again every few seconds
	Cards               []card
	Warnings            []string
	Sections            []section
	Sets                []string
	Listings            []listing
	Omitted             string // says what was left out of the listings
	Style               template.CSS
	Script              script
}

// A verdict is the first thing on a page. Its Tone is one of those below.
type verdict struct {
	Tone, Headline, J string
	Details           []string
}

// The tones of a verdict or a cell, which are classes of the style sheet.
const good, doubtful, bad, running = "good", "doubtful", "bad", "running"

// A card is a small table under the verdict.
type card struct {
	Title string
	*table
}

// A section is a group of figures. Aside stands among them, and Table below them.
type section struct {
	Title, Note  string
	Figures      []figure
	Aside, Table *table
}

type table struct {
	Head []cell
	Rows []row
	Note string
}

type row struct {
	Cells []cell
	Best  bool
}

// A cell has a smaller Remark after its Text. Class is a class of the style sheet.
type cell struct {
	Text, Remark, Class, Link string
	Span                      int // columns, if more than one
}

func numeric(text string) cell { return cell{Text: text, Class: "number"} }

func (t *table) add(cells ...cell) { t.Rows = append(t.Rows, row{Cells: cells}) }

// leftOut says where to find things that have no room on the page.
func leftOut(n int, noun, file string) string {
	if n <= 0 {
		return ""
	}
	return fmt.Sprintf("For %s, see %s. ", count(n, "more "+noun), file)
}

// A listing is a source file as numbered lines.
type listing struct {
	Name  string
	Lines template.HTML
}

func (d *document) write(w io.Writer, in Inputs) error {
	d.Name, d.Version, d.Style = shortName(d.Name), shortName(d.Version), template.CSS(styleText)
	d.Sections = slices.DeleteFunc(d.Sections, func(s section) bool { return len(s.Figures) == 0 && s.Table == nil })
	d.addListings(in)
	if err := d.shareData(); err != nil {
		return err
	}
	d.Script = zoomScript()
	// One write, and none if the page cannot be made.
	var page strings.Builder
	if err := pageTemplate().Execute(&page, d); err != nil {
		return err
	}
	_, err := io.WriteString(w, page.String())
	return err
}

func (d *document) addListings(in Inputs) {
	const mostBytes, longestLine = 250_000, 2000
	sets, moreSets := atMost(in.Sets, 40)
	sources, moreSources := atMost(in.Sources, 40)
	d.Sets = apply(sets, shortMessage)
	d.Omitted = leftOut(moreSets, "override", "result.json") + leftOut(moreSources, "file", "the folder")
	room := mostBytes
	for i, s := range sources {
		comment := "#"
		if strings.Contains("\n"+s.Text, "\npackage ") {
			comment = "//"
		}
		var b strings.Builder
		// One long file leaves room for the start of each of the others.
		for line := range strings.Lines(s.Text) {
			if b.Len() > room-2000*(len(sources)-1-i) {
				d.Omitted += fmt.Sprintf("%s is too long to show whole. ", shortName(filepath.Base(s.Name)))
				break
			}
			line = strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")
			writeLine(&b, shorten(line, longestLine), comment)
		}
		room -= b.Len()
		d.Listings = append(d.Listings, listing{shortName(filepath.Base(s.Name)), template.HTML(b.String())})
	}
}

// writeLine escapes a line of source, and sets off its comment.
func writeLine(b *strings.Builder, line, comment string) {
	end, quoted := 0, false
	for ; end < len(line) && (quoted || !strings.HasPrefix(line[end:], comment)); end++ {
		quoted = quoted != (line[end] == '"')
	}
	b.WriteString("<span>" + template.HTMLEscapeString(line[:end]))
	if end < len(line) {
		b.WriteString("<i>" + template.HTMLEscapeString(line[end:]) + "</i>")
	}
	b.WriteString("\n</span>")
}
