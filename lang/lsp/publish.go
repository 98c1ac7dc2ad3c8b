package lsp

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"hgc/lang/internal/assist"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
)

// shown is what the editor has been told of one file.
type shown struct {
	document *document
	notes    []note
}

// A note is a diagnostic at a place in a file.
type note struct {
	ir.Diagnostic
	span syntax.Span
	// elsewhere says that the diagnostic is in another file, which is named at span.
	elsewhere bool
}

// publish tells the editor of each file whose text or diagnostics have changed.
func (c *checker) publish(ctx context.Context) {
	now := map[string]shown{}
	for _, problem := range slices.Sorted(maps.Keys(c.findings)) {
		f := c.findings[problem]
		for _, d := range f.files {
			notes := now[d.path].notes
			for _, n := range c.notesFor(d, f) {
				if !slices.Contains(notes, n) {
					notes = append(notes, n)
				}
			}
			if d.isOpen() || notes != nil {
				now[d.path] = shown{d, notes}
			}
		}
	}
	c.mu.Lock()
	before := c.shown
	c.shown = now
	c.mu.Unlock()
	// A write fails only once the editor has gone.
	for path, s := range before {
		if now[path].document == nil {
			_ = c.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: s.document.uri, Diagnostics: []protocol.Diagnostic{}})
		}
	}
	for path, s := range now {
		if s.document != before[path].document || !slices.Equal(s.notes, before[path].notes) {
			list := make([]protocol.Diagnostic, len(s.notes))
			for i, n := range s.notes {
				list[i] = c.diagnostic(s.document, n)
			}
			_ = c.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: s.document.uri, Version: s.document.version, Diagnostics: list})
		}
	}
}

// notesFor places a problem's diagnostics in one of its files. The first error of a used file
// is repeated at its use, and all that is wrong with a table or a script shows where it is named.
func (c *checker) notesFor(d *document, f *findings) (notes []note) {
	repeated := map[string]bool{}
	for _, diag := range f.diagnostics {
		path := filepath.Clean(diag.Pos.File)
		isSource := indexOf(f.files, path) >= 0
		if path == d.path {
			notes = append(notes, note{Diagnostic: diag, span: d.spanAt(diag.Pos)})
		} else if isSource && (diag.Warning || repeated[path]) {
			continue
		} else if span, ok := c.mention(d, path); ok {
			repeated[path], notes = true, append(notes, note{diag, span, true})
		} else if !isSource && d == f.files[0] {
			notes = append(notes, note{diag, d.spanAt(ir.Pos{}), diag.Pos.File != ""})
		}
	}
	return notes
}

// mention finds the string through which a document reads a file.
func (c *checker) mention(d *document, path string) (syntax.Span, bool) {
	for _, e := range d.outline().Entries {
		for _, t := range e.Tokens {
			if !t.IsString() {
				continue
			}
			if d.beside(t.Text()) == path {
				return t.Span(), true
			}
			if e.Form == syntax.Use {
				if used, err := c.workspace.document(d.beside(t.Text())); err == nil && indexOf(c.workspace.filesOf(used), path) >= 0 {
					return t.Span(), true
				}
			}
		}
	}
	return syntax.Span{}, false
}

// spanAt widens a position to its token, and a number's to its unit. What concerns the whole
// file marks the first line.
func (d *document) spanAt(pos ir.Pos) syntax.Span {
	if pos.Column == 0 {
		return syntax.Span{Line: max(pos.Line, 1), Column: 1, End: len(d.raw) + 1}
	}
	e, i, ok := d.outline().TokenAt(assist.Place{Line: pos.Line, Column: pos.Column})
	if !ok {
		return syntax.Span{Line: pos.Line, Column: pos.Column, End: pos.Column + 1}
	}
	span := e.Tokens[i].Span()
	if i+1 < len(e.Tokens) {
		if _, isUnit := e.Tokens[i+1].Unit(); isUnit {
			span.End = e.Tokens[i+1].Span().End
		}
	}
	return span
}

func (c *checker) diagnostic(d *document, n note) protocol.Diagnostic {
	out := protocol.Diagnostic{Range: d.span(n.span), Severity: protocol.DiagnosticSeverityError, Source: protocol.NewOptional("hgc")}
	text := n.Message
	if n.Warning {
		out.Severity = protocol.DiagnosticSeverityWarning
	}
	if n.elsewhere {
		at := n.Pos
		at.File = filepath.Base(at.File)
		text = at.String() + ": " + text
		if filepath.IsAbs(n.Pos.File) && c.editor.relatedPlaces {
			place := protocol.Position{Line: uint32(max(at.Line-1, 0))}
			there := protocol.Location{URI: uri.File(n.Pos.File), Range: protocol.Range{Start: place, End: place}}
			out.RelatedInformation = []protocol.DiagnosticRelatedInformation{{Location: there, Message: n.Message}}
		}
	} else if isUnused(n.Diagnostic) && c.editor.unusedTag {
		out.Tags = protocol.NewDiagnosticTags(protocol.DiagnosticTagUnnecessary)
	}
	if n.Remedy != "" {
		text += "\nhint: " + n.Remedy
	}
	out.Message = protocol.String(text)
	return out
}

var suggestion = regexp.MustCompile(`^did you mean ([^\s,?]+)(?:, in Latin letters)?\?`)

// CodeAction offers the spelling that a remedy suggests for a word.
func (s *server) CodeAction(_ context.Context, p *protocol.CodeActionParams) (actions []protocol.CommandOrCodeAction, err error) {
	d, err := s.document(p.TextDocument)
	s.checker.mu.Lock()
	current := s.checker.shown[pathOf(p.TextDocument.URI)]
	s.checker.mu.Unlock()
	if err != nil || current.document != d || !s.editor.codeActions {
		return nil, err
	}
	for _, n := range current.notes {
		at, m := d.span(n.span), suggestion.FindStringSubmatch(n.Remedy)
		e, i, ok := d.outline().TokenAt(assist.Place{Line: n.span.Line, Column: n.span.Column})
		if m == nil || !ok || n.elsewhere || at.Start.Line < p.Range.Start.Line || at.Start.Line > p.Range.End.Line {
			continue
		}
		// Any other message is about more than this one word, as in W/cm2.
		word, isValue := e.Tokens[i].Text(), strings.Contains(n.Message, " must be ")
		if e.Tokens[i].IsName() && (isValue || strings.HasPrefix(n.Message, word+" ") || strings.HasSuffix(n.Message, " "+word)) {
			actions = append(actions, &protocol.CodeAction{
				Title: fmt.Sprintf("Change %s to %s", word, m[1]), Kind: new(protocol.CodeActionKindQuickFix),
				Diagnostics: []protocol.Diagnostic{s.checker.diagnostic(d, n)},
				Edit:        &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{d.uri: {{Range: at, NewText: m[1]}}}},
			})
		}
	}
	return actions, nil
}
