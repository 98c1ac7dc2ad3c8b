package lsp

import (
	"cmp"
	"regexp"
	"slices"

	"go.lsp.dev/protocol"
)

// capabilities are what the editor has said that it takes, beyond the protocol's first version.
type capabilities struct {
	hoverFormats, completionFormats, signatureFormats []protocol.MarkupKind
	completionKinds                                   []protocol.CompletionItemKind
	symbolKinds                                       []protocol.SymbolKind

	snippets, labelOffsets, nestedSymbols bool
	codeActions, prepareRename            bool
	relatedPlaces, unusedTag              bool // of a diagnostic
}

// valueOf reads what the editor has left out as the zero value.
func valueOf[T any](p *T) T { return *cmp.Or(p, new(T)) }

func capabilitiesOf(all protocol.ClientCapabilities) capabilities {
	c := valueOf(all.TextDocument)
	completion, symbols, diagnostics := valueOf(c.Completion), valueOf(c.DocumentSymbol), valueOf(c.PublishDiagnostics)
	item, signature := valueOf(completion.CompletionItem), valueOf(valueOf(c.SignatureHelp).SignatureInformation)
	return capabilities{
		hoverFormats:      valueOf(c.Hover).ContentFormat,
		completionFormats: item.DocumentationFormat,
		signatureFormats:  signature.DocumentationFormat,
		completionKinds:   valueOf(completion.CompletionItemKind).ValueSet,
		symbolKinds:       valueOf(symbols.SymbolKind).ValueSet,
		snippets:          valueOf(item.SnippetSupport),
		labelOffsets:      valueOf(valueOf(signature.ParameterInformation).LabelOffsetSupport),
		nestedSymbols:     valueOf(symbols.HierarchicalDocumentSymbolSupport),
		codeActions:       valueOf(c.CodeAction).CodeActionLiteralSupport.CodeActionKind.ValueSet != nil,
		prepareRename:     valueOf(valueOf(c.Rename).PrepareSupport),
		relatedPlaces:     valueOf(diagnostics.RelatedInformation),
		unusedTag:         slices.Contains(diagnostics.TagSupport.ValueSet, protocol.DiagnosticTagUnnecessary),
	}
}

// markdownSigns matches the fences of a block of code, and the signs of bold text and of code within a line.
var markdownSigns = regexp.MustCompile("(?m)^```+\\w*(?:\n|$)|\\*\\*([-\\d][^*\n]*)\\*\\*|`([^`\n]+)`")

// markup gives Markdown as plain text, unless the editor prefers Markdown.
func markup(markdown string, formats []protocol.MarkupKind) *protocol.MarkupContent {
	if len(formats) > 0 && formats[0] == protocol.MarkupKindMarkdown {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: markdown}
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: markdownSigns.ReplaceAllString(markdown, "$1$2")}
}

// documentation is a bare string for an editor that names no format.
func documentation(markdown string, formats []protocol.MarkupKind) protocol.InlayHintTooltip {
	if len(formats) == 0 {
		return protocol.String(markup(markdown, nil).Value)
	}
	return markup(markdown, formats)
}

// completionKind replaces a kind that the protocol's first version lacks, unless the editor lists it.
func (c capabilities) completionKind(kind protocol.CompletionItemKind) protocol.CompletionItemKind {
	if kind <= protocol.CompletionItemKindReference || slices.Contains(c.completionKinds, kind) {
		return kind
	}
	return protocol.CompletionItemKindText
}
