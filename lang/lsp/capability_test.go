package lsp

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// call sends parameters as JSON, or none, and returns the answer as JSON.
func (e *editor) call(method, params string) (string, error) {
	var sent, answer protocol.LSPAny
	if params != "" {
		sent = protocol.LSPAny(params)
	}
	_, err := e.conn.Call(e.Context(), method, sent, &answer)
	return string(answer), err
}

func TestErrorCodes(t *testing.T) {
	e := start(t, Options{})
	for _, c := range []struct {
		method, params string
		want           jsonrpc2.Code
	}{
		{"unknown", "", -32601}, {"$/unknown", "[]", -32601}, {"textDocument/codeLens", "[1]", -32601},
		{"textDocument/hover", "[1]", -32602}, {"textDocument/hover", "", -32602}, {"textDocument/formatting", "{}", -32602},
		{"textDocument/rename", `{"position": "here"}`, -32602}, {"initialize", "{}", -32600},
		{"textDocument/hover", fmt.Sprintf(`{"textDocument": {"uri": %q}}`, e.id("absent.hgc").URI), -32803},
	} {
		_, err := e.call(c.method, c.params)
		if got, ok := errors.AsType[*jsonrpc2.Error](err); !ok || got.Code != c.want {
			t.Errorf("%s %s: got %#v, want the code %d", c.method, c.params, err, c.want)
		}
	}
}

func TestEditorWithoutCapabilities(t *testing.T) {
	e := connect(t, Options{})
	offer, err := e.call("initialize", `{"capabilities": {}}`)
	if err != nil || !strings.Contains(offer, `"renameProvider":true`) || !strings.Contains(offer, `"codeActionProvider":false`) {
		t.Errorf("the server offers %s, %v", offer, err)
	}
	for _, c := range []struct{ method, text, want, unwanted string }{
		{"hover", "‸T = 1000", `"plaintext","value":"T = 1000\n\n1000 in atomic units`, "`"},
		{"completion", "fi‸", `"documentation":"field {`, `$1`},
		{"completion", "x = ‸", `"label":"pi"`, `"kind":21`},
		{"signatureHelp", "x = rect(1, ‸", `{"label":"low"}`, "markdown"},
		{"documentSymbol", "solve { seed = 1 }", `"containerName":"solve"`, `"kind":23`},
	} {
		at := e.write("p.hgc", c.text)
		params, _ := protocol.Marshal(at)
		if got, err := e.call("textDocument/"+c.method, string(params)); err != nil || !strings.Contains(got, c.want) || strings.Contains(got, c.unwanted) {
			t.Errorf("%s of %q: got %.300s, %v, want %s and no %s", c.method, c.text, got, err, c.want, c.unwanted)
		}
	}
}

// The problem lies too far from the file that it uses to be found without the workspace's root.
func TestEveryWayToNameTheRoot(t *testing.T) {
	for _, way := range []string{"rootUri", "rootPath", "later"} {
		e := connect(t, Options{})
		e.save("a/b/p.hgc", "use \"../../c/d/system.hgc\"\ngap = 1"+rest)
		root, _ := json.Marshal(map[string]string{way: map[string]string{"rootUri": string(uri.File(e.dir)), "rootPath": e.dir}[way]})
		_, err := e.call("initialize", string(root))
		e.check(err)
		e.write("c/d/system.hgc", "H0 = diag(0, gap)\nmu = sigma_x\n")
		if way == "later" {
			e.await("c/d/system.hgc", "E «gap» gap is not defined")
			added := []protocol.WorkspaceFolder{{URI: uri.File(e.dir)}}
			e.check(e.DidChangeWorkspaceFolders(t.Context(), &protocol.DidChangeWorkspaceFoldersParams{Event: protocol.WorkspaceFoldersChangeEvent{Added: added}}))
		}
		e.await("c/d/system.hgc")
	}
}
