package assist

import (
	"slices"
	"strings"
	"unicode/utf8"

	"hgc/lang/internal/syntax"
)

// head writes the left side of a definition, or the kind and label of a block.
func head(e *syntax.Entry) string {
	text := e.Tokens[0].Text()
	if label, ok := e.Label(); ok {
		return text + " " + label.Text()
	}
	var params []string
	for _, t := range e.Params() {
		params = append(params, t.Text())
	}
	if params != nil {
		text += "(" + strings.Join(params, ", ") + ")"
	}
	return text
}

// summary writes the start of a definition's right side.
func summary(e *syntax.Entry) string { return clip(e.RightSide(), 60) }

func clip(text string, bytes int) string {
	if len(text) <= bytes {
		return text
	}
	for !utf8.RuneStart(text[bytes]) {
		bytes--
	}
	return text[:bytes] + "…"
}

// excerpt returns the lines of a statement, with the comment that stands right above it.
func (f *File) excerpt(e *syntax.Entry) string {
	const mostLines, mostBytes = 8, 160
	first, last := startOf(e.Tokens[0]).Line-1, endOf(e.Last).Line
	top := first
	for top > 0 && first-top < mostLines && strings.HasPrefix(strings.TrimSpace(f.lines[top-1]), "#") {
		top--
	}
	var lines []string
	for _, line := range f.lines[top:min(last, first+mostLines)] {
		lines = append(lines, clip(line, mostBytes))
	}
	if last > first+mostLines {
		lines = append(lines, "…")
	}
	return strings.Join(lines, "\n")
}

// code sets text as a block of Markdown, whose fence the text cannot close.
func code(text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + "hgc\n" + text + "\n" + fence
}

func paragraphs(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n\n")
}
