package lsp

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"hgc/lang/internal/assist"
)

// maxListed bounds the entries of a folder that completion reads.
const maxListed = 2000

var completionKinds = map[assist.Role]protocol.CompletionItemKind{
	assist.Global: protocol.CompletionItemKindVariable, assist.Parameter: protocol.CompletionItemKindVariable,
	assist.Library: protocol.CompletionItemKindConstant, assist.BlockKind: protocol.CompletionItemKindStruct,
	assist.Label: protocol.CompletionItemKindModule, assist.Setting: protocol.CompletionItemKindProperty,
	assist.Word: protocol.CompletionItemKindKeyword,
}

func (s *server) Completion(_ context.Context, p *protocol.CompletionParams) (protocol.CompletionResult, error) {
	v, err := s.view(p.TextDocument)
	if err != nil {
		return nil, err
	}
	found := v.problem.Complete(v.outline(), v.place(p.Position))
	list := &protocol.CompletionList{IsIncomplete: found.Partial || found.Files != "", Items: []protocol.CompletionItem{}}
	for i, c := range found.Candidates {
		item := protocol.CompletionItem{Label: c.Label, Kind: completionKinds[c.Role], SortText: protocol.NewOptional(fmt.Sprintf("%04d", i))}
		switch {
		case c.IsFunction:
			item.Kind = protocol.CompletionItemKindFunction
		case c.IsUnit:
			item.Kind = protocol.CompletionItemKindUnit
		}
		text := cmp.Or(c.Insert, c.Label)
		if s.editor.snippets && c.Snippet != "" {
			text, item.InsertTextFormat = c.Snippet, protocol.InsertTextFormatSnippet
		}
		item.TextEdit = &protocol.TextEdit{Range: v.span(found.Replaces), NewText: text}
		if c.Detail != "" {
			item.Detail.Set(c.Detail)
		}
		if c.Help != "" {
			item.Documentation = documentation(c.Help, s.editor.completionFormats)
		}
		list.Items = append(list.Items, item)
	}
	if found.Files != "" {
		list.Items = append(list.Items, v.completeFiles(found)...)
	}
	for i := range list.Items {
		list.Items[i].Kind = s.editor.completionKind(list.Items[i].Kind)
	}
	return list, nil
}

// completeFiles lists the folder that a string names so far.
func (d *document) completeFiles(found assist.Completion) (items []protocol.CompletionItem) {
	folder := found.Typed[:strings.LastIndexAny(found.Typed, `/\`)+1]
	found.Replaces.Column += utf8.RuneCountInString(folder)
	if info, err := os.Stat(d.beside(folder)); err != nil || !info.IsDir() || !d.uri.IsFile() {
		return nil
	}
	dir, err := os.Open(d.beside(folder))
	if err != nil {
		return nil
	}
	defer dir.Close()                    //nolint:errcheck // it was only read
	entries, _ := dir.ReadDir(maxListed) // those that could be read will do
	for _, e := range entries {
		name, kind := e.Name(), protocol.CompletionItemKindFile
		switch {
		case strings.HasPrefix(name, ".") || strings.ContainsAny(name, "\"\r\n") || d.beside(folder+name) == d.path:
			continue
		case e.IsDir():
			name, kind = name+"/", protocol.CompletionItemKindFolder
		case found.Files != "*" && !strings.HasSuffix(name, found.Files):
			continue
		}
		items = append(items, protocol.CompletionItem{Label: name, Kind: kind, TextEdit: &protocol.TextEdit{Range: d.span(found.Replaces), NewText: name}})
	}
	return items
}
