package lsp

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"hgc/lang"
)

func TestCompletion(t *testing.T) {
	e := start(t, Options{}, "lib.hgc", "gap = 1", "data/v.csv", "", "mine.go", "")
	long := strings.Repeat("[1, sin(2)],\n", 100) + strings.Repeat("ω, ", 400)
	for _, c := range []struct {
		text string
		// Choosing pick gives want. The labels of never are not offered, and first comes first.
		pick, want, first, never string
	}{
		{text: "T = 1\ngr‸", pick: "field", never: "T filter sin"},
		{text: "bou‸", pick: "boundary", want: "boundary {\n\tkappa = $1\n}"},
		{text: "fiel‸ x { }", pick: "field", want: "field x { }"},
		{text: "emission { ‸ }", pick: "filter", want: "emission { filter(w) =  }", first: "filter", never: "limit grid"},
		{text: "field { guess = 1; lim‸", pick: "limit", want: "field { guess = 1; limit = ", never: "guess guess_pulse"},
		{text: "field {\n  cutoff = 1\n\n  ‸\nT = 1", pick: "limit", never: "cutoff"},
		{text: "field { lim‸ = 1 }", pick: "limit", want: "field { limit = 1 }"},
		{text: "field { }‸", pick: "solve", never: "filter"},
		{text: "solve\n{\n  method = ‸\n}", first: "bfgs", never: "sin"},
		{text: "field { zero_ends = ‸ }", first: "true"},
		{text: "𝜔0 = 1; μ = 2; f(y) = 3*𝜔‸", pick: "𝜔0", want: "𝜔0 = 1; μ = 2; f(y) = 3*𝜔0", first: "y", never: "f field fs"},
		{text: "use \"lib.hgc\"\nH0 = diag(0,\n  g‸)", pick: "gap"},
		{text: "field { filter(w) = ‸\nlater = 1", pick: "later"},
		{text: "f(y) = [" + long + "photon(8 ‸)]", pick: "nm", want: "f(y) = [" + long + "photon(8 nm)]", first: "nm"},
		{text: "f(y) = [" + long + "\n‸]", first: "y"},
		{text: "x = [" + long + "1]\n‸", pick: "field"},
		{text: "x = mo‸", pick: "morse", want: "x = morse"},
		{text: "T = 30 ‸", pick: "fs", want: "T = 30 fs", first: "as", never: "sin"},
		{text: "x = amplitude(1e14 W/c‸)", pick: "W/cm^2", want: "x = amplitude(1e14 W/cm^2)", first: "W/cm^2"},
		{text: "x = 2000 cm^-‸", pick: "cm^-1", want: "x = 2000 cm^-1"},
		{text: "n = 2\nx = 2 fs/n‸", pick: "n", want: "n = 2\nx = 2 fs/n"},
		{text: "use \"‸\"", pick: "lib.hgc", want: "use \"lib.hgc\"", never: "mine.go"},
		{text: "V = table(\"data/‸", pick: "v.csv", want: "V = table(\"data/v.csv"},
		{text: "script \"‸", pick: "mine.go", first: "anneal-gamma"},
		{text: "script \"ramp\" { to = 1; ‸ }", pick: "stages", never: "to"},
		{text: "x = 30‸"}, {text: "x = table(\"a\"‸)"}, {text: "x = 1e‸"}, {text: "x = 1 # si‸"}, {text: "field { } # ‸"}, {text: "f(‸"}, {text: "field pu‸"},
	} {
		items := e.complete(c.text)
		var labels []string
		for _, item := range items {
			labels = append(labels, item.Label)
		}
		i := slices.Index(labels, c.pick)
		switch {
		case c.pick+c.first == "" && labels != nil, c.pick != "" && i < 0, c.first != "" && slices.Index(labels, c.first) != 0,
			slices.ContainsFunc(strings.Fields(c.never), func(label string) bool { return slices.Contains(labels, label) }):
			t.Errorf("%q offers %v", c.text, labels)
		case c.want != "":
			if got := applied(e.texts["p.hgc"], []protocol.TextEdit{*items[i].TextEdit.(*protocol.TextEdit)}); got != c.want {
				t.Errorf("%q becomes %q, want %q", c.text, got, c.want)
			}
		}
	}
}

func TestSignature(t *testing.T) {
	e := start(t, Options{})
	for text, want := range map[string]string{
		"x = gauss(w, [1, 2]*(3 + ‸": "centre", "x = rect(w, photon(8), ‸)": "high", "f(ω, b) = 1\nx = f(1,‸": "b",
		"x = table(\"a\", ‸": "column", "x = diag(1, 2, 3, 4, ‸": "…", "x = sin(1)‸": "", "sin(‸": "",
	} {
		help, err := e.SignatureHelp(t.Context(), &protocol.SignatureHelpParams{TextDocumentPositionParams: e.write("p.hgc", text)})
		e.check(err)
		got := ""
		if help != nil && help.Signatures != nil {
			i, _ := help.ActiveParameter.Get()
			s := help.Signatures[*help.ActiveSignature]
			at := s.Parameters[i].Label.(protocol.ParameterInformationLabelTuple)
			got = string([]rune(s.Label)[at[0]:at[1]])
		}
		if got != want {
			t.Errorf("%q is at %q, want %q", text, got, want)
		}
	}
}

func TestDefinition(t *testing.T) {
	e := start(t, Options{}, "lib.hgc", "# ω\r\n𝛼 = 1; γ = 2")
	for text, want := range map[string]string{
		"use \"lib.hgc\"\nx = gam‸ma":        "lib.hgc 1:8 γ",
		"w = 1\nf(a, w) = w‸":                "p.hgc 1:5 w",
		"field { limit = w‸ }\nw = 1":        "p.hgc 1:0 w",
		"use \"li‸b.hgc\"":                   "lib.hgc 0:0 ",
		"limit = 1\nfield { lim‸it = 1 }":    "",
		"bfgs = 1\nsolve { method = b‸fgs }": "",
	} {
		result, err := e.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.write("p.hgc", text)})
		e.check(err)
		got := ""
		if at, ok := result.(*protocol.Location); ok {
			got = fmt.Sprintf("%s %d:%d %s", e.name(at.URI), at.Range.Start.Line, at.Range.Start.Character, e.covered(e.name(at.URI), at.Range))
		}
		if got != want {
			t.Errorf("%q leads to %q, want %q", text, got, want)
		}
	}
}

func TestRename(t *testing.T) {
	e := start(t, Options{})
	for _, c := range [][3]string{
		{"‸γ = 1 # γ\nf(gamma) = gamma\nforbidden { gamma = 2*gamma + γ }", "rate", "rate = 1 # γ\nf(gamma) = gamma\nforbidden { gamma = 2*rate + rate }"},
		{"w = 1\nf(w) = ‸w*w; g(w) = w", "ω", "w = 1\nf(ω) = ω*ω; g(w) = w"},
		{"‸V = 1; x = 2 V/m*V", "U", "U = 1; x = 2 V/m*U"},
		{"‸c = 1\nscript \"ramp\" { name = \"c\"; to = c }", "d", "d = 1\nscript \"ramp\" { name = \"d\"; to = d }"},
		{"field ‸x { }\nx = 1", "pump", "field pump { }\nx = 1"},
		{"‸a = 1\nb = a + (", "sin", "sin = 1\nb = sin + ("},
		{"field { filter(‸w) = w }", "filter", "field { filter(filter) = filter }"},
		{"‸a = 1\nb = sin(a)", "sin", "sin means something else at p.hgc:2"},
		{"‸a = 1\nf(x) = a*x", "x", "x means something else at p.hgc:2"},
		{"b = 1\nf(‸x) = b*x", "b", "b means something else"},
		{"f(‸x, y) = x", "y", "y means something else"},
		{"‸a = 1\nγ = 2", "gamma", "gamma is defined already, at p.hgc:2"},
		{"field ‸a { }\nfield b { }", "b", "has that label"},
		{"‸a = 1", "X", "a meaning of its own"}, {"‸a = 1", "ψ0", "a meaning of its own"},
		{"‸a = 1", "2a", "a name is made of"}, {"‸a = 1", "or", "a name is made of"}, {"‸a = 1", "b = 2 #", "a name is made of"}, {"‸a = 1", "", "a name is made of"},
		{"‸T = 1", "long", "hgc itself reads T"}, {"a = ‸sin(1)", "b", "a name of the language"}, {"a = 1 +‸ 2", "b", "no name here"},
	} {
		texts, err := e.rename("p.hgc", c[0], c[1])
		if err != nil && !strings.Contains(err.Error(), c[2]) || err == nil && texts["p.hgc"] != c[2] {
			t.Errorf("%q to %s gives %q and %v, want %q", c[0], c[1], texts, err, c[2])
		}
	}
}

func TestRenameFollowsSharedFiles(t *testing.T) {
	const other = "use \"lib.hgc\"\ngap = 2\ntaken = 1"
	e := start(t, Options{}, "lib.hgc", "H0 = diag(0, gap)", "other.hgc", other, "apart.hgc", "gap = 3",
		"p.run1/inputs/inputs.json", "{}", "p.run1/inputs/p.hgc", "use \"../../lib.hgc\"\ngap = 4")
	got, err := e.rename("p.hgc", "use \"lib.hgc\"\n‸gap = 1", "Δ")
	want := map[string]string{"p.hgc": "use \"lib.hgc\"\nΔ = 1", "lib.hgc": "H0 = diag(0, Δ)", "other.hgc": strings.ReplaceAll(other, "gap", "Δ")}
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("got %q and %v", got, err)
	}
	if _, err := e.rename("p.hgc", "use \"lib.hgc\"\n‸gap = 1", "taken"); err == nil || !strings.Contains(err.Error(), "other.hgc:3") {
		t.Errorf("a clash in the other problem gives %v", err)
	}
	if got, _ := e.rename("p.hgc", "use \"lib.hgc\"\n‸taken = 1", "own"); len(got) != 1 {
		t.Errorf("a name that the shared file lacks changes %q", got)
	}
	uses, err := e.References(t.Context(), &protocol.ReferenceParams{TextDocumentPositionParams: e.write("p.hgc", "use \"lib.hgc\"\n‸gap = 1")})
	if err != nil || len(uses) != 1 || e.name(uses[0].URI) != "lib.hgc" {
		t.Errorf("the references are %v, %v", uses, err)
	}
}

func TestOutline(t *testing.T) {
	e := start(t, Options{})
	at := e.write("p.hgc", "V(x) = x^2 # c\nfield pump {\n  limit = 2 V/m\n}\noops oops\nsolve {\n  K = 1\nT = (")
	result, err := e.DocumentSymbol(t.Context(), &protocol.DocumentSymbolParams{TextDocument: at.TextDocument})
	e.check(err)
	var got []string
	for _, s := range result.(protocol.DocumentSymbolSlice) {
		for _, s := range append([]protocol.DocumentSymbol{s}, s.Children...) {
			got = append(got, s.Name+"|"+*s.Detail+"|"+e.covered("p.hgc", s.Range))
		}
	}
	want := []string{"V(x)|x^2|V(x) = x^2", "field pump||field pump {\n  limit = 2 V/m\n}", "limit|2 V/m|limit = 2 V/m", "solve||solve {\n  K = 1", "K|1|K = 1", "T|(|T = ("}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestColours(t *testing.T) {
	e := start(t, Options{})
	at := e.write("p.hgc", "𝛼 = pi; sin = 1\nf(x) = x*sin*cos(𝛼)")
	tokens, err := e.SemanticTokensFull(t.Context(), &protocol.SemanticTokensParams{TextDocument: at.TextDocument})
	e.check(err)
	var got []string
	var p protocol.Position
	for t := range slices.Chunk(tokens.Data, 5) {
		if p.Line += t[0]; t[0] > 0 {
			p.Character = 0
		}
		p.Character += t[1]
		got = append(got, e.covered("p.hgc", protocol.Range{Start: p, End: protocol.Position{Line: p.Line, Character: p.Character + t[2]}})+":"+tokenTypes[t[3]]+"*"[:t[4]])
	}
	if want := "𝛼:variable pi:enumMember* sin:variable f:function x:parameter x:parameter sin:variable cos:function* 𝛼:variable"; strings.Join(got, " ") != want {
		t.Errorf("got %s", got)
	}
}

func TestFormattingIsThatOfFmt(t *testing.T) {
	e := start(t, Options{})
	for text, mostEdits := range map[string]int{
		"\n\nμ=1\n\n\n\nT = 2 # 𝜔\nfield{limit=1;}\n\n": 8, "a = 1\n\nb=2\n\nc = 3\n": 1, "a = 1\n": 0, "a=1\r\n\r\n\r\nbb=2": 3,
		";\n;\na=1\u2028b=2\nc=3\n": 4, "\ufeffa = 1\n": 1, "": 0, "a = (": 0,
	} {
		edits, err := e.Formatting(t.Context(), &protocol.DocumentFormattingParams{TextDocument: e.write("p.hgc", text).TextDocument})
		e.check(err)
		tidy, diags := lang.Format("p.hgc", []byte(text))
		want := string(tidy)
		if diags.Err() != nil {
			want = text
		} else if strings.Contains(text, "\r") {
			want = strings.ReplaceAll(want, "\n", "\r\n")
		}
		if got := applied(text, edits); got != want || len(edits) > mostEdits {
			t.Errorf("%q becomes %q in %d edits, want %q", text, got, len(edits), want)
		}
	}
}
