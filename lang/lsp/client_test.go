package lsp

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// An editor talks to a server through pipes, about files in a folder of its own.
type editor struct {
	testing.TB
	protocol.Server
	conn   jsonrpc2.Conn
	dir    string
	texts  map[string]string
	served chan error

	mu       sync.Mutex
	versions map[string]int32
	told     map[uri.URI]*protocol.PublishDiagnosticsParams
}

func connect(tb testing.TB, o Options) *editor {
	e := &editor{TB: tb, dir: filepath.Join(tb.TempDir(), "a #μ folder"), served: make(chan error, 1),
		texts: map[string]string{}, versions: map[string]int32{}, told: map[uri.URI]*protocol.PublishDiagnosticsParams{}}
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	var running sync.WaitGroup
	running.Go(func() { e.served <- Serve(context.Background(), serverIn, serverOut, o) })
	e.conn = jsonrpc2.NewConn(jsonrpc2.NewStream(pipes{clientIn, clientOut}), jsonrpc2.WithCodec(codec{}))
	e.conn.Go(context.Background(), func(_ context.Context, r *jsonrpc2.Request) (any, error) {
		if p := new(protocol.PublishDiagnosticsParams); r.Method() == protocol.MethodTextDocumentPublishDiagnostics {
			e.mu.Lock()
			defer e.mu.Unlock()
			err := protocol.Unmarshal(r.Params(), p)
			e.told[p.URI] = p
			return nil, err
		}
		return nil, nil
	})
	e.Server = protocol.ServerDispatcher(e.conn)
	tb.Cleanup(func() {
		_ = clientOut.Close()
		running.Wait()
		_ = serverOut.Close()
	})
	return e
}

const allCapabilities = `{"textDocument": {
	"hover": {"contentFormat": ["markdown", "plaintext"]},
	"completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}, "completionItemKind": {"valueSet": [19, 21, 22]}},
	"signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"], "parameterInformation": {"labelOffsetSupport": true}}},
	"documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": {"valueSet": [23]}},
	"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
	"rename": {"prepareSupport": true},
	"publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}}
}}`

// start saves the files, given as names and texts in turn, and then initializes a server.
func start(tb testing.TB, o Options, files ...string) *editor {
	e := connect(tb, o)
	for pair := range slices.Chunk(files, 2) {
		e.save(pair[0], pair[1])
	}
	_, err := e.call("initialize", fmt.Sprintf(`{"capabilities": %s, "workspaceFolders": [{"uri": %q, "name": ""}]}`, allCapabilities, uri.File(e.dir)))
	e.check(err)
	return e
}

func (e *editor) check(err error) {
	e.Helper()
	if err != nil {
		e.Fatal(err)
	}
}

func (e *editor) id(name string) protocol.TextDocumentIdentifier {
	return protocol.TextDocumentIdentifier{URI: uri.File(filepath.Join(e.dir, name))}
}

func (e *editor) name(u uri.URI) string {
	name, _ := filepath.Rel(e.dir, u.FsPath())
	return filepath.ToSlash(name)
}

func (e *editor) save(name, text string) {
	e.check(os.MkdirAll(filepath.Dir(filepath.Join(e.dir, name)), 0o777))
	e.check(os.WriteFile(filepath.Join(e.dir, name), []byte(text), 0o666))
	e.texts[name] = text
}

// write opens or changes a file, and returns the place of the ‸ in the text, which is left out.
func (e *editor) write(name, marked string) protocol.TextDocumentPositionParams {
	e.Helper()
	before, after, _ := strings.Cut(marked, "‸")
	text := before + after
	e.texts[name] = text
	e.versions[name]++
	if version := e.versions[name]; version == 1 {
		e.check(e.DidOpen(e.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: protocol.TextDocumentItem{URI: e.id(name).URI, LanguageID: "hgc", Version: 1, Text: text}}))
	} else {
		e.check(e.DidChange(e.Context(), &protocol.DidChangeTextDocumentParams{
			TextDocument:   protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: e.id(name), Version: version},
			ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangeWholeDocument{Text: text}},
		}))
	}
	line := before[strings.LastIndex(before, "\n")+1:]
	return protocol.TextDocumentPositionParams{TextDocument: e.id(name), Position: protocol.Position{
		Line: uint32(strings.Count(before, "\n")), Character: uint32(len(utf16.Encode([]rune(line)))),
	}}
}

// offset finds a position in a text by counting UTF-16, apart from the server's way.
func offset(text string, p protocol.Position) int {
	lines := strings.SplitAfter(text, "\n")
	if int(p.Line) >= len(lines) {
		return len(text)
	}
	units := utf16.Encode([]rune(strings.TrimRight(lines[p.Line], "\r\n")))
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(units[:min(int(p.Character), len(units))])))
}

func (e *editor) covered(name string, r protocol.Range) string {
	return e.texts[name][offset(e.texts[name], r.Start):offset(e.texts[name], r.End)]
}

func applied(text string, edits []protocol.TextEdit) string {
	edits = slices.Clone(edits)
	slices.SortFunc(edits, func(a, b protocol.TextEdit) int { return offset(text, b.Range.Start) - offset(text, a.Range.Start) })
	out := text
	for _, edit := range edits {
		out = out[:offset(text, edit.Range.Start)] + edit.NewText + out[offset(text, edit.Range.End):]
	}
	return out
}

// await waits until the diagnostics of a file's last version are as wanted. Each is given
// by the start of "E «the text that it covers» its message", with W for a warning.
func (e *editor) await(name string, want ...string) {
	e.Helper()
	got := []string{"nothing was published"}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		e.mu.Lock()
		p := e.told[e.id(name).URI]
		e.mu.Unlock()
		if p == nil {
			continue
		}
		if version, _ := p.Version.Get(); version != e.versions[name] {
			continue
		}
		got = nil
		for _, d := range p.Diagnostics {
			got = append(got, " EW"[d.Severity:d.Severity+1]+" «"+e.covered(name, d.Range)+"» "+string(d.Message.(protocol.String)))
		}
		if slices.EqualFunc(got, want, strings.HasPrefix) {
			return
		}
	}
	e.Fatalf("%s has %q, want %q", name, got, want)
}

func (e *editor) hover(marked string) string {
	e.Helper()
	h, err := e.Hover(e.Context(), &protocol.HoverParams{TextDocumentPositionParams: e.write("p.hgc", marked)})
	e.check(err)
	if h == nil || h.Contents == nil {
		return ""
	}
	return h.Contents.(*protocol.MarkupContent).Value
}

func (e *editor) complete(marked string) []protocol.CompletionItem {
	e.Helper()
	result, err := e.Completion(e.Context(), &protocol.CompletionParams{TextDocumentPositionParams: e.write("p.hgc", marked)})
	e.check(err)
	return result.(*protocol.CompletionList).Items
}

// rename returns the new text of each file that changes.
func (e *editor) rename(name, marked, to string) (map[string]string, error) {
	edit, err := e.Rename(e.Context(), &protocol.RenameParams{TextDocumentPositionParams: e.write(name, marked), NewName: to})
	if err != nil {
		return nil, err
	}
	texts := map[string]string{}
	for u, edits := range edit.Changes {
		texts[e.name(u)] = applied(e.texts[e.name(u)], edits)
	}
	return texts, nil
}

// rest completes H0 and mu to a problem.
const rest = "\nT = 10\nfield { filter(w) = rect(w, 0.5, 1.5) }\nfinal { state = basis(1) }\n"

const system = "H0 = diag(0, 1)\nmu = sigma_x\n"
