package lsp

import (
	"context"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"hgc/lang/ir"
	"hgc/stdlib"
)

func TestDiagnosticsCoverTheirWord(t *testing.T) {
	e := start(t, Options{})
	for text, want := range map[string][]string{
		"H0 = diag(0, 1); μ = sigma_x*ω":                         {"E «ω» ω is not defined"},
		"𝜔 = 1; 𝛼 = 2; H0 = diag(𝛼, 𝜔); μ = oops":                {"E «oops» oops is not defined"},
		"\ufeffH0 = diag(0, oops)\r\nmu = 2sigma_x\r\n":          {"E «oops»", "E «sigma_x» a * is missing between 2 and sigma_x\nhint: write 2*sigma_x"},
		"# a\u2028H0 = diag(0,\u200b\toops); mu = sigma_x":       {"E «oops»"},
		system + "solve { minutes = 30 fs }":                     {"E «30 fs» 30 fs is a time"},
		system + "spare = 1":                                     {"W «spare» spare is never used"},
		"mu = sigma_x # no H0":                                   {"E «mu = sigma_x # no H0» the Hamiltonian H0 is not defined"},
		system + "solve { method = bfgs":                         {"E «{» the { of this solve block is never closed"},
		system + "use \".\"":                                     {"E «\".\"» the file"},
		system + "x = " + strings.Repeat("(", 300):               {"E «(» brackets are nested deeper"},
		system + "# " + strings.Repeat("long ", 500_000) + "\n ": {"E «H0 = diag(0, 1)» the problem's text is larger"},
	} {
		e.write("p.hgc", text+rest)
		e.await("p.hgc", want...)
	}
	e.write("p.hgc", system+rest)
	e.await("p.hgc")
}

func TestExamplesAreClean(t *testing.T) {
	e := start(t, Options{})
	for _, example := range stdlib.Examples() {
		e.write("p.hgc", example.Source)
		e.await("p.hgc")
	}
}

func TestErrorsInUsedFiles(t *testing.T) {
	e := start(t, Options{}, "lib/a.hgc", `use "b.hgc"`, "lib/b.hgc", "μ = sigma_x\r\nH0 = diag(0, gap)")
	e.write("p.hgc", `use "lib/a.hgc"`+rest)
	e.await("lib/b.hgc", "E «gap» gap is not defined")
	e.await("p.hgc", `E «"lib/a.hgc"» b.hgc:2:14: gap is not defined`)

	e.write("p.hgc", "use \"lib/a.hgc\"\ngap = 1"+rest)
	e.await("lib/b.hgc")
	e.await("p.hgc")

	// The editor's text counts, until the file is closed without being saved.
	e.write("lib/b.hgc", "μ = sigma_x\nH0 = diag(0, gap*oops)")
	e.await("p.hgc", `E «"lib/a.hgc"» b.hgc:2:18: oops`)
	e.check(e.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: e.id("lib/b.hgc")}))
	e.await("p.hgc")

	e.save("lib/a.hgc", `use "gone.hgc"`)
	e.check(e.DidChangeWatchedFiles(t.Context(), &protocol.DidChangeWatchedFilesParams{}))
	e.await("lib/a.hgc", `E «"gone.hgc"» the file`)
}

func TestDefinitionsAreCheckedInTheirProblem(t *testing.T) {
	e := start(t, Options{}, "far/away/p.hgc", "use \"../../a/b/lib.hgc\"\ngap = 1"+rest, "a/b/lib.hgc", "")
	e.write("a/b/lib.hgc", "H0 = diag(0, gap)\nmu = oops\nspare = 2")
	e.await("a/b/lib.hgc", "E «oops»")

	// Those that no problem uses lack nothing, and have nothing to spare.
	e.write("alone.hgc", "duration = 2\nV(x) = x^2 + oops")
	e.await("alone.hgc", "E «oops»")
	e.write("alone.hgc", "duration = 2\nV(x) = x^2")
	e.await("alone.hgc")

	e.write("one.hgc", `use "two.hgc"`)
	e.write("two.hgc", `use "one.hgc"`)
	e.await("one.hgc", `E «"two.hgc"» two.hgc:1:5: the file uses itself`, `E «"two.hgc"» the file uses itself`)
}

func TestEvaluation(t *testing.T) {
	begun, ended := make(chan bool), make(chan bool)
	e := start(t, Options{Evaluate: func(ctx context.Context, problem string, texts map[string]string) (ir.Diagnostics, map[string]float64, error) {
		if strings.Contains(texts[problem], "endless") {
			close(begun)
			<-ctx.Done()
			close(ended)
			return nil, nil, ctx.Err()
		}
		return ir.Diagnostics{
			{Pos: ir.Pos{File: problem, Line: 2, Column: 1}, Message: "wrong size"},
			{Pos: ir.Pos{File: strings.TrimSuffix(problem, "p.hgc") + "v.csv", Line: 7}, Warning: true, Message: "odd row"},
		}, map[string]float64{"w1": 0.5}, nil
	}})
	e.write("p.hgc", system+rest+"# endless")
	<-begun
	_, err := e.DocumentSymbol(t.Context(), &protocol.DocumentSymbolParams{TextDocument: e.id("p.hgc")})
	e.check(err)
	at := e.write("p.hgc", system+`‸w1 = energy(1)*table("v.csv")(0)`+rest)
	<-ended
	e.await("p.hgc", "E «mu» wrong size", `W «"v.csv"» v.csv:7: odd row`)
	h, err := e.Hover(t.Context(), &protocol.HoverParams{TextDocumentPositionParams: at})
	e.check(err)
	if got := h.Contents.(*protocol.MarkupContent).Value; !strings.Contains(got, "13.606 eV") {
		t.Errorf("the hover is %q", got)
	}
}

func TestQuickFix(t *testing.T) {
	e := start(t, Options{})
	for wrong, want := range map[string]string{
		"solve { iteratoins = 3 }":    "solve { iterations = 3 }",
		"solve { method = bgfs }":     "solve { method = bfgs }",
		"psi0 = eigenstat(1)":         "psi0 = eigenstate(1)",
		"psi0 = [1, 1e14 W/cm2]":      "",
		"slove { iterations = 3 }":    "solve { iterations = 3 }",
		"psi0 = [1, sin(1 fsec)] # ω": "psi0 = [1, sin(1 fs)] # ω",
	} {
		at := e.write("p.hgc", system+"‸"+wrong+rest)
		e.await("p.hgc", "E")
		actions, err := e.CodeAction(t.Context(), &protocol.CodeActionParams{TextDocument: at.TextDocument, Range: protocol.Range{Start: at.Position, End: at.Position}})
		e.check(err)
		got := ""
		for _, action := range actions {
			got = strings.Split(applied(e.texts["p.hgc"], action.(*protocol.CodeAction).Edit.Changes[at.TextDocument.URI]), "\n")[2]
		}
		if got != want {
			t.Errorf("%s becomes %q, want %q", wrong, got, want)
		}
	}
}

func TestLifeCycle(t *testing.T) {
	e := connect(t, Options{})
	if _, err := e.Hover(t.Context(), &protocol.HoverParams{}); err == nil {
		t.Error("a request before initialize was answered")
	}
	_, err := e.Initialize(t.Context(), &protocol.InitializeParams{})
	e.check(err)
	e.check(e.conn.Notify(t.Context(), "textDocument/didOpen", []int{1}))
	e.check(e.conn.Notify(t.Context(), "$/unknown", nil))
	e.write("p.hgc", system+rest)
	e.await("p.hgc")
	e.check(e.Shutdown(t.Context()))
	e.check(e.Exit(t.Context()))
	e.check(<-e.served)
}
