// Package lsp is the language server of .hgc files, which docs/editors.md describes.
//
// Requests are answered in order from the outlines of package assist, and wait for no check.
// Two goroutines work in the background: one checks the open problems after each change
// (check.go), and one looks for the problems that use an open file (workspace.go).
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"hgc/lang/ir"
)

// Options are what the server needs from the rest of hgc.
type Options struct {
	Version string
	// Evaluate, which may be nil, finds the errors that only the evaluation of a problem
	// shows, and the values of its top-level numbers. texts replaces the content of files.
	// It must return soon after ctx ends.
	Evaluate func(ctx context.Context, problem string, texts map[string]string) (ir.Diagnostics, map[string]float64, error)
}

// Serve talks to one editor, until that says exit, in ends, or ctx does.
func Serve(ctx context.Context, in io.Reader, out io.Writer, o Options) error {
	ctx, cancel := context.WithCancel(ctx)
	conn := jsonrpc2.NewConn(jsonrpc2.NewStream(pipes{in, out}), jsonrpc2.WithCodec(codec{}))
	s := &server{options: o, workspace: newWorkspace(), client: protocol.ClientDispatcher(conn), exit: make(chan error, 1)}
	s.checker = newChecker(s.workspace, s.client, o)
	var background sync.WaitGroup
	defer background.Wait()
	defer cancel()
	background.Go(func() { s.checker.run(ctx) })
	background.Go(func() { s.workspace.watch(ctx, s.checker.wake) })
	conn.Go(ctx, s.handle)
	select {
	case err := <-s.exit:
		return err
	case <-conn.Done():
		return conn.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

// codec gives the connection the protocol's JSON, which knows its unions.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

type server struct {
	protocol.UnimplementedServer
	options   Options
	client    protocol.Client
	workspace *workspace
	checker   *checker
	exit      chan error

	initialized, shutDown bool
	editor                capabilities
}

// answered lists the requests that the server knows.
var answered = []string{
	protocol.MethodInitialize, protocol.MethodShutdown,
	protocol.MethodTextDocumentHover, protocol.MethodTextDocumentCompletion, protocol.MethodTextDocumentSignatureHelp,
	protocol.MethodTextDocumentDefinition, protocol.MethodTextDocumentReferences, protocol.MethodTextDocumentDocumentSymbol,
	protocol.MethodTextDocumentPrepareRename, protocol.MethodTextDocumentRename, protocol.MethodTextDocumentCodeAction,
	protocol.MethodTextDocumentFormatting, protocol.MethodTextDocumentSemanticTokensFull,
}

// handle answers one message. Neither wrong parameters nor a panic end the session.
func (s *server) handle(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
	isCall := request.IsCall()
	defer func() {
		if cause := recover(); cause != nil {
			err = jsonrpc2.NewError(jsonrpc2.InternalError, fmt.Sprint("hgc has a fault: ", cause))
		}
		if !isCall {
			err = nil
		}
	}()
	switch method := request.Method(); {
	case method == protocol.MethodExit:
	case s.shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	case !s.initialized && method != protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.ErrorCodesServerNotInitialized), "initialize comes first")
	case s.initialized && method == protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been initialized already")
	case isCall && !slices.Contains(answered, method):
		return nil, jsonrpc2.NewError(jsonrpc2.MethodNotFound, "hgc has no method "+method)
	}
	result, err = protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)(ctx, request)
	if errors.Is(err, jsonrpc2.ErrParse) { // the library's word for parameters of the wrong form
		err = jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
	}
	return result, err
}

func (s *server) Initialize(_ context.Context, p *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	s.initialized, s.editor = true, capabilitiesOf(p.Capabilities)
	s.checker.editor = s.editor
	s.workspace.changeRoots(rootsOf(p), nil)
	yes := protocol.Boolean(true)
	var rename protocol.RenameProvider = yes
	if s.editor.prepareRename {
		rename = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "hgc", Version: protocol.NewOptional(s.options.Version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:      &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes},
			CompletionProvider:    &protocol.CompletionOptions{TriggerCharacters: []string{`"`}},
			SignatureHelpProvider: &protocol.SignatureHelpOptions{TriggerCharacters: []string{"(", ","}},
			RenameProvider:        rename,
			SemanticTokensProvider: &protocol.SemanticTokensOptions{
				Legend: protocol.SemanticTokensLegend{TokenTypes: slices.Clone(tokenTypes), TokenModifiers: []string{"defaultLibrary"}}, Full: yes,
			},
			HoverProvider: yes, DefinitionProvider: yes, ReferencesProvider: yes, DocumentSymbolProvider: yes,
			DocumentFormattingProvider: yes, CodeActionProvider: protocol.Boolean(s.editor.codeActions),
			Workspace: &protocol.WorkspaceOptions{WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes}},
		},
	}, nil
}

// rootsOf returns the editor's folders. An older editor names one, by its URI or its path.
//
//nolint:staticcheck // the deprecated fields are all that such an editor sends
func rootsOf(p *protocol.InitializeParams) []protocol.WorkspaceFolder {
	folders, _ := p.WorkspaceFolders.Get()
	switch path, _ := p.RootPath.Get(); {
	case len(folders) > 0:
	case p.RootURI != nil:
		return []protocol.WorkspaceFolder{{URI: *p.RootURI}}
	case path != "":
		return []protocol.WorkspaceFolder{{URI: uri.File(path)}}
	}
	return folders
}

func (s *server) DidChangeWorkspaceFolders(_ context.Context, p *protocol.DidChangeWorkspaceFoldersParams) error {
	s.workspace.changeRoots(p.Event.Added, p.Event.Removed)
	s.workspace.rescan()
	return nil
}

func (s *server) Shutdown(context.Context) error {
	s.shutDown = true
	return nil
}

func (s *server) Exit(context.Context) error {
	var err error
	if !s.shutDown {
		err = errors.New("the editor said exit without shutdown")
	}
	select {
	case s.exit <- err:
	default:
	}
	return nil
}

func (s *server) DidOpen(_ context.Context, p *protocol.DidOpenTextDocumentParams) error {
	s.workspace.set(p.TextDocument.URI, p.TextDocument.Version, p.TextDocument.Text)
	s.workspace.rescan()
	s.checker.wake()
	return nil
}

func (s *server) DidChange(_ context.Context, p *protocol.DidChangeTextDocumentParams) error {
	for _, change := range p.ContentChanges {
		if whole, ok := change.(*protocol.TextDocumentContentChangeWholeDocument); ok {
			s.workspace.set(p.TextDocument.URI, p.TextDocument.Version, whole.Text)
		}
	}
	s.checker.wake()
	return nil
}

func (s *server) DidClose(_ context.Context, p *protocol.DidCloseTextDocumentParams) error {
	s.workspace.close(p.TextDocument.URI)
	s.workspace.rescan()
	s.checker.wake()
	return nil
}

func (s *server) DidSave(ctx context.Context, _ *protocol.DidSaveTextDocumentParams) error {
	return s.DidChangeWatchedFiles(ctx, nil)
}

func (s *server) DidChangeWatchedFiles(context.Context, *protocol.DidChangeWatchedFilesParams) error {
	s.workspace.rescan()
	s.checker.forget()
	return nil
}
