package lsp

import (
	"context"
	"os"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"hgc/lang"
	"hgc/lang/internal/assist"
	"hgc/lang/internal/syntax"
)

// A view is a document as a part of its problem.
type view struct {
	*document
	files   []*document
	problem *assist.Problem
}

func newView(d *document, files []*document) view {
	outlines := make([]*assist.File, len(files))
	for i, file := range files {
		outlines[i] = file.outline()
	}
	return view{d, files, assist.NewProblem(outlines)}
}

// document returns the document that a request is about.
func (s *server) document(id protocol.TextDocumentIdentifier) (*document, error) {
	if id.URI == "" {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, "the request names no document")
	}
	d, err := s.workspace.document(pathOf(id.URI))
	if err != nil {
		return nil, refuse(err)
	}
	return d, nil
}

func (s *server) view(id protocol.TextDocumentIdentifier) (view, error) {
	d, err := s.document(id)
	if err != nil {
		return view{}, err
	}
	v := newView(d, s.workspace.problemOf(d))
	v.problem.Evaluated = s.checker.values(v.files)
	return v, nil
}

func (v view) location(at assist.Location) protocol.Location {
	d := v.files[indexOf(v.files, at.File)]
	return protocol.Location{URI: d.uri, Range: d.span(at.Span)}
}

func (s *server) Hover(_ context.Context, p *protocol.HoverParams) (*protocol.Hover, error) {
	v, err := s.view(p.TextDocument)
	if err != nil {
		return nil, err
	}
	text, span := v.problem.Hover(v.outline(), v.place(p.Position))
	if text == "" {
		return nil, nil
	}
	return &protocol.Hover{Contents: markup(text, s.editor.hoverFormats), Range: new(v.span(span))}, nil
}

func (s *server) Definition(_ context.Context, p *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	v, err := s.view(p.TextDocument)
	if err != nil {
		return nil, err
	}
	at := v.place(p.Position)
	if found, ok := v.problem.Definition(v.outline(), at); ok {
		return new(v.location(found)), nil
	}
	if path, ok := v.outline().PathAt(at); ok {
		if info, err := os.Stat(v.beside(path)); err == nil && info.Mode().IsRegular() {
			return &protocol.Location{URI: uri.File(v.beside(path))}, nil
		}
	}
	return nil, nil
}

func (s *server) SignatureHelp(_ context.Context, p *protocol.SignatureHelpParams) (*protocol.SignatureHelp, error) {
	v, err := s.view(p.TextDocument)
	if err != nil {
		return nil, err
	}
	call, ok := v.problem.Signature(v.outline(), v.place(p.Position))
	if !ok {
		return nil, nil
	}
	help := &protocol.SignatureHelp{}
	for i, form := range call.Forms {
		info := protocol.SignatureInformation{Label: form, Documentation: documentation(call.Help, s.editor.signatureFormats)}
		name, list, _ := strings.Cut(strings.TrimSuffix(form, ")"), "(")
		column := utf16Length(name + "(")
		for param := range strings.SplitSeq(list, ", ") {
			var label protocol.ParameterInformationLabel = protocol.String(param)
			if s.editor.labelOffsets {
				label = protocol.ParameterInformationLabelTuple{column, column + utf16Length(param)}
			}
			info.Parameters = append(info.Parameters, protocol.ParameterInformation{Label: label})
			column += utf16Length(param + ", ")
		}
		if last := len(info.Parameters) - 1; help.ActiveSignature == nil && (call.Argument <= last || i == len(call.Forms)-1) {
			help.ActiveSignature, help.ActiveParameter = new(uint32(i)), protocol.NewNullable(uint32(min(call.Argument, last)))
		}
		help.Signatures = append(help.Signatures, info)
	}
	return help, nil
}

func utf16Length(text string) uint32 {
	l := newLayout(text)
	return uint32(l.units(l.length))
}

// maxSymbols bounds an outline, and maxColoured the names that are told apart by colour.
const (
	maxSymbols  = 5000
	maxColoured = 50000
)

func (s *server) DocumentSymbol(_ context.Context, p *protocol.DocumentSymbolParams) (protocol.DocumentSymbolResult, error) {
	d, err := s.document(p.TextDocument)
	if err != nil {
		return nil, err
	}
	symbols := s.symbols(d, d.outline().Items())
	if s.editor.nestedSymbols {
		return protocol.DocumentSymbolSlice(symbols), nil
	}
	flat := protocol.SymbolInformationSlice{}
	add := func(symbol protocol.DocumentSymbol, block *string) {
		flat = append(flat, protocol.SymbolInformation{
			BaseSymbolInformation: protocol.BaseSymbolInformation{Name: symbol.Name, Kind: symbol.Kind, ContainerName: block},
			Location:              protocol.Location{URI: d.uri, Range: symbol.Range},
		})
	}
	for _, symbol := range symbols {
		add(symbol, nil)
		for _, setting := range symbol.Children {
			add(setting, &symbol.Name)
		}
	}
	return flat, nil
}

func (s *server) symbols(d *document, items []assist.Item) []protocol.DocumentSymbol {
	list := make([]protocol.DocumentSymbol, min(len(items), maxSymbols))
	for i := range list {
		item, kind := items[i], protocol.SymbolKindConstant
		switch {
		case item.Role == assist.BlockKind && slices.Contains(s.editor.symbolKinds, protocol.SymbolKindStruct):
			kind = protocol.SymbolKindStruct
		case item.Role == assist.BlockKind:
			kind = protocol.SymbolKindClass
		case item.Role == assist.Setting:
			kind = protocol.SymbolKindProperty
		case item.IsFunction:
			kind = protocol.SymbolKindFunction
		}
		list[i] = protocol.DocumentSymbol{
			Name: item.Name, Detail: new(item.Detail), Kind: kind,
			Range: d.stretch(item.From, item.To), SelectionRange: d.span(item.NameSpan), Children: s.symbols(d, item.Settings),
		}
	}
	return list
}

var tokenTypes = []string{"variable", "function", "parameter", "enumMember"}

// SemanticTokensFull marks what a syntax file cannot know: parameters, functions that are
// not called, and the library's names, unless the problem defines them anew.
func (s *server) SemanticTokensFull(_ context.Context, p *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	v, err := s.view(p.TextDocument)
	if err != nil {
		return nil, err
	}
	data := []uint32{}
	var previous protocol.Position
	v.problem.EachName(v.outline(), func(span syntax.Span, role assist.Role, isFunction bool) bool {
		var kind string
		switch {
		case isFunction:
			kind = "function"
		case role == assist.Parameter:
			kind = "parameter"
		case role == assist.Word || role == assist.Library:
			kind = "enumMember"
		case role == assist.Global:
			kind = "variable"
		default:
			return true
		}
		at, modifiers := v.span(span), uint32(0)
		if role == assist.Library {
			modifiers = 1
		}
		if at.Start.Line != previous.Line {
			previous.Character = 0
		}
		data = append(data, at.Start.Line-previous.Line, at.Start.Character-previous.Character,
			at.End.Character-at.Start.Character, uint32(slices.Index(tokenTypes, kind)), modifiers)
		previous = at.Start
		return len(data) < 5*maxColoured
	})
	return &protocol.SemanticTokens{Data: data}, nil
}

// Formatting leaves a file with a syntax error as it is. It alone parses a whole file, so
// it lets later requests pass.
func (s *server) Formatting(ctx context.Context, p *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	d, err := s.document(p.TextDocument)
	if err != nil {
		return nil, err
	}
	jsonrpc2.Async(ctx)
	tidy, diags := lang.Format(d.path, []byte(d.raw))
	if diags.Err() != nil {
		return nil, nil
	}
	if strings.Contains(d.raw, "\r\n") {
		return d.editsTo(strings.ReplaceAll(string(tidy), "\n", "\r\n")), nil
	}
	return d.editsTo(string(tidy)), nil
}

// editsTo replaces only lines that differ, so that the cursor and the marks stay where they are.
// The formatter keeps the order of the lines, and drops only empty ones.
func (d *document) editsTo(text string) []protocol.TextEdit {
	old, tidy := slices.Collect(strings.Lines(d.raw)), slices.Collect(strings.Lines(text))
	l, edits := d.layout(), []protocol.TextEdit{}
	offset := 0
	for i, line := range old {
		from := offset
		offset += len([]rune(line))
		var want string
		switch {
		case i == len(old)-1:
			want = strings.Join(tidy, "")
		case len(tidy) > 0 && (strings.TrimSpace(line) != "" || strings.TrimSpace(tidy[0]) == ""):
			want, tidy = tidy[0], tidy[1:]
		}
		if want != line {
			edits = append(edits, protocol.TextEdit{Range: protocol.Range{Start: l.positionAt(from), End: l.positionAt(offset)}, NewText: want})
		}
	}
	return edits
}
