package lang_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/stdlib"
)

func TestGrouping(t *testing.T) {
	for text, want := range map[string]string{
		"a + b*c":                "(a + (b * c))",
		"a - b - c":              "((a - b) - c)",
		"a/b/c":                  "((a / b) / c)",
		"a/b*c":                  "((a / b) * c)",
		"-a^2":                   "(- (a ^ 2))",
		"-a*b":                   "((- a) * b)",
		"a*-b^c":                 "(a * (- (b ^ c)))",
		"a^b^c":                  "(a ^ (b ^ c))",
		"a**b**c":                "(a ^ (b ^ c))",
		"2^-1":                   "(2 ^ (- 1))",
		"a^-b*c":                 "((a ^ (- b)) * c)",
		"a^-b^c":                 "(a ^ (- (b ^ c)))",
		"+a - -b":                "(a - (- b))",
		"a + 1 < b*2":            "((a + 1) < (b * 2))",
		"(a < b) == c":           "((a < b) == c)",
		"not a < b":              "(not (a < b))",
		"not a and b or c":       "(((not a) and b) or c)",
		"a or b and not not c":   "(a or (b and (not (not c))))",
		"a < b and b != c":       "((a < b) and (b != c))",
		"0.5i + .5 + 5. + 1E+2":  "(((0.5i + 0.5) + 5) + 100)",
		"1/2 bohr":               "(1 / 2)",
		"a +\n# note\n\n b":      "(a + b)",
		"(a\n + b)":              "(a + b)",
		"[[a, b],\n [c, 1,],\n]": "[[a, b], [c, 1]]",
		`table("C:\new\#1")(a)`:  `table("C:\new\#1")(a)`,
		"a − b × c · π":          "(a - ((b * c) * pi))",
		"Θ(a ≤ b) ≥ μ":           "(step((a <= b)) >= mu)",
		"a² + b⁻¹²":              "((a ^ 2) + (b ^ (- 12)))",
		"µ*H₀*𝑎":                 "((mu * H0) * a)",
	} {
		p := mustLower(t, complete("a = 1; b = 2; c = 3\nvalue = "+text))
		if got := show(p.Defs["value"].Body); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

func TestScopes(t *testing.T) {
	p := mustLower(t, complete("a = 1; step = 2; morse = 3; sin2 = 4\nf(b, a) = [a, step, morse, toda, rect, T]"))
	var got []ir.Scope
	items := p.Defs["f"].Body.(*ir.List).Items
	for _, item := range items {
		got = append(got, item.(*ir.Name).Scope)
	}
	if want := []ir.Scope{ir.Parameter, ir.Global, ir.Global, ir.Model, ir.Builtin, ir.Global}; !slices.Equal(got, want) {
		t.Errorf("scopes %v, want %v", got, want)
	}
	if a := items[0].(*ir.Name); a.Index != 1 || a.Pos != (ir.Pos{File: mainFile, Line: 2, Column: 12}) {
		t.Errorf("the parameter is %+v", a)
	}
	if inner := p.Models["blackman"].Body.(*ir.Binary).X.(*ir.Call).Func.(*ir.Name); inner.Scope != ir.Model {
		t.Errorf("the problem's sin2 has changed the library's blackman: %+v", inner)
	}
}

// Each unit makes one literal with its number, whatever the problem calls V, m or as.
func TestUnits(t *testing.T) {
	spellings := map[string]string{"cm⁻¹": "cm^-1", "cm^(-1)": "cm^-1", "Å": "angstrom", "\u212b⁻¹": "angstrom^-1", "µm": "um", "μs": "us", "µK": "uK", "W/cm²": "W/cm^2", "W / cm**2": "W/cm^2"}
	for _, u := range stdlib.Units() {
		spellings[u.Name] = u.Name
	}
	for spelling, name := range spellings {
		names, tight := "V = 7; m = 7; as = 7; cm = 7", spelling
		if len(spelling) == 1 {
			names, tight = "V = 7", " "+spelling
		} else if spelling == "cm" {
			names = "V = 7"
		}
		p := mustLower(t, complete(names+"\nvalue = 1/2.5 "+spelling+"*V\ntight = 2.5"+tight))
		unit, _ := stdlib.LookupUnit(name)
		for _, e := range []ir.Expr{p.Defs["value"].Body.(*ir.Binary).X.(*ir.Binary).Y, p.Defs["tight"].Body} {
			if n, ok := e.(*ir.Number); !ok || math.Abs(real(n.Value)/(2.5*unit.Value)-1) > 1e-15 {
				t.Errorf("2.5 %s is read as %s", spelling, show(e))
			}
		}
	}
}

// The check of dimensions must not refuse a problem that is right.
func TestSoundUnitsPassQuietly(t *testing.T) {
	for _, fragment := range []string{
		"T = 20*2*pi/photon(800 nm)",
		"T = 800 nm/137.036",
		"T = 10 fs + 50",
		"H0 = diag(0, 1.5 eV, 2900 cm^-1, 30 THz, photon(800 nm))",
		"H0 = diag(1 au, 1.5 eV)",
		"H0 = 1e-5*20 nm*sigma_z",
		"mu = 1.08 debye*sigma_x",
		"field { filter(w) = rect(w, photon(810 nm), photon(790 nm)); limit = amplitude(1e14 W/cm^2) }",
		"field { filter(w) = gauss(w, 2*pi*137.036/800 nm, 1/30 fs); limit = 5 MV/cm }",
		"field { filter(w) = gauss(w, 1.55 eV, 0.01); limit = 2 meV }",
		"field { filter(w) = rect(w, 0, 1 eV); guess_pulse(t) = 1 V/nm*sin2(t, 30 fs)*cos(photon(800 nm)*(t - 15 fs)) }",
		"field { filter(w) = gauss(2*pi*137.036/w, 800 nm, 10 nm) }",
		"grid { from = -50 nm; to = 50 nm; points = 64 }\nH0 = P^2/(2*0.067) + square_well(X, 300 meV, 20 nm)\nmu = X - 10 nm",
		"grid { from = 0; to = 4 angstrom; points = 64 }\nH0 = P^2/(2*0.98 amu) + morse(X - 1.27 angstrom, 4.6 eV, 1.87 angstrom^-1)",
	} {
		if _, diags := lower(complete(fragment)); len(diags) > 0 {
			t.Errorf("%s:\n%v", fragment, diags)
		}
	}
}

func TestOverrides(t *testing.T) {
	text := twoLevel + `
forbidden hot  { operator = sigma_z; γ = 1 }
forbidden fast { operator = sigma_y }
final { state = basis(1) }
script "lib/warm.go" { until = 1 }
other(x) = x
`
	for _, c := range []struct {
		sets       []string
		want, gone string
	}{
		{[]string{"T=1", "T = 2*3"}, "T = (2 * 3)\n", ""},
		{[]string{"μ=sigma_y"}, "mu = sigma_y\n", ""},
		{[]string{"ψ0=basis(1)"}, "psi0 = basis(1)\n", ""},
		{[]string{"hat=2*w"}, "hat(w) = (2 * w)\n", ""},
		{[]string{"hat=1"}, "hat(w) = 1\n", ""},
		{[]string{"hat=other"}, "hat = other\n", ""},
		{[]string{"hat(v)=v"}, "hat(v) = v\n", ""},
		{[]string{"field.filter=w <= 1"}, "field/: filter(w) = (w <= 1)\n", ""},
		{[]string{"field.filter(v)=v == 1"}, "field/: filter(v) = (v == 1)\n", ""},
		{[]string{"field.guess_pulse=sin(t)"}, "field/: guess_pulse(t) = sin(t)\n", "guess(w)"},
		{[]string{"emission.allowed=I"}, "emission/third: allowed = I\n", ""},
		{[]string{"emission.third.cutoff=5"}, "emission/third: cutoff = 5\n", ""},
		{[]string{"forbidden.hot.gamma=3"}, "forbidden/hot: gamma = 3\n", "gamma = 1"},
		{[]string{"forbidden.fast.γ=4"}, "forbidden/fast: gamma = 4\n", ""},
		{[]string{"forbidden.1.gamma=5"}, "forbidden/fast: gamma = 5\n", ""},
		{[]string{"final.operator=sigma_z"}, "final/: operator = sigma_z\n", "state"},
		{[]string{"solve.method=relaxation"}, "solve/: method = relaxation\n", ""},
		{[]string{"boundary.κ=2"}, "boundary/: kappa = 2\n", ""},
		{[]string{"script.warm.until=2"}, "script/lib/warm.go: until = 2\n", ""},
		{[]string{"script.lib/warm.go.rate=3"}, "script/lib/warm.go: rate = 3\n", ""},
	} {
		got := meaning(mustLower(t, text, c.sets...))
		if !strings.Contains(got, c.want) || c.gone != "" && strings.Contains(got, c.gone) {
			t.Errorf("%q: want %q and no %q in\n%s", c.sets, c.want, c.gone, got)
		}
	}
}

func TestLoweringLeavesTheSourceAlone(t *testing.T) {
	source, _ := lang.Parse(mainFile, alone(twoLevel).read)
	first, _ := source.Lower(nil)
	want := meaning(first)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if p, diags := source.Lower([]string{"T=1", "field.guess_pulse=t", "solve.seed=2", "hat=1"}); p == nil {
				t.Error(diags)
			}
		})
	}
	group.Wait()
	if again, _ := source.Lower(nil); meaning(again) != want || meaning(first) != want {
		t.Errorf("got\n%swant\n%s", meaning(again), want)
	}
}

func TestWithScripts(t *testing.T) {
	source, _ := lang.Parse(mainFile, alone(twoLevel).read)
	p, diags := source.WithScripts([]string{"ramp", "warm.go"}).Lower([]string{"script.ramp.to=3"})
	if want := "script \"ramp\"\nscript/ramp: to = 3\nscript \"warm.go\"\n"; !strings.HasSuffix(meaning(p), want) {
		t.Errorf("%v\n%s", diags, meaning(p))
	}
	if p, _ := source.Lower(nil); strings.Contains(meaning(p), "script") {
		t.Error("the first source has changed")
	}
}

func TestResolve(t *testing.T) {
	p := mustLower(t, twoLevel+"forbidden a { operator = I }\nforbidden b { operator = I }")
	for name, want := range map[string]ir.Path{
		"T":                 {Name: "T"},
		"ψ0":                {Name: "psi0"},
		"solve.τ":           {Kind: "solve", Name: "tolerance"},
		"forbidden.b.gamma": {Kind: "forbidden", Index: 1, Name: "gamma"},
	} {
		if got, err := lang.Resolve(p, name); got != want || err != nil {
			t.Errorf("%s is %+v, %v; want %+v", name, got, err, want)
		}
	}
	if _, err := lang.Resolve(p, "hatt"); err == nil || !strings.Contains(err.Error(), "did you mean hat?") {
		t.Errorf("hatt gives %v", err)
	}
}

func TestExpression(t *testing.T) {
	source, _ := lang.Parse(mainFile, alone(twoLevel).read)
	p, _ := source.Lower(nil)
	if e, diags := source.Expression(p, "hat(H0)*μ"); e == nil || show(e) != "(hat(H0) * mu)" {
		t.Errorf("got %v, %v", e, diags)
	}
	for text, want := range map[string]string{"X": "needs a grid", "2mu": "2*mu", "haat(1)": "did you mean hat?", "": "missing", "hat(1, 2)": "takes 1 argument"} {
		if e, diags := source.Expression(p, text); e != nil || !strings.Contains(diags.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, diags, want)
		}
	}
}

func TestUse(t *testing.T) {
	files := folder{
		mainFile:       complete("use \"lib\\atom.hgc\"\nuse \"lib/../lib/base.hgc\"\nT = gap*data(1)"),
		"lib/atom.hgc": "use \"base.hgc\"\ngap = 3*scale\nspare = 1\nsolve { iterations = 5 }",
		"lib/base.hgc": "scale = 2\ndata = table(\"v.csv\")",
	}
	source, diags := lang.Parse(mainFile, files.read)
	p, more := source.Lower([]string{"scale=4"})
	if len(diags)+len(more) > 0 {
		t.Fatal(diags, more)
	}
	base := filepath.FromSlash("lib/base.hgc")
	if want := []string{mainFile, filepath.FromSlash("lib/atom.hgc"), base}; !slices.Equal(source.Files(), want) || source.Text(base) != files["lib/base.hgc"] {
		t.Errorf("read %q, want %q", source.Files(), want)
	}
	if path := p.Defs["data"].Body.(*ir.Call).Args[0]; path.Position().File != base {
		t.Errorf("the path v.csv is relative to %s", path.Position().File)
	}
	if got := meaning(p); !strings.Contains(got, "scale = 4\n") || !strings.Contains(got, "iterations = 5\n") {
		t.Errorf("got\n%s", got)
	}

	for text, want := range map[string]string{
		`use "../p.hgc"`:                 "lib/base.hgc:1:5: the file uses itself: p.hgc → lib/atom.hgc → lib/base.hgc → p.hgc",
		"scale = 2; data = sin\ngap = 1": "lib/atom.hgc:2:1: gap is defined twice, first at lib/base.hgc:2",
		"scale = 2pi":                    "lib/base.hgc:1:10: a * is missing",
		"PK\x03\x04":                     "lib/base.hgc: the file is a zip archive",
	} {
		files["lib/base.hgc"] = text
		if _, diags := files.lower(); !strings.Contains(filepath.ToSlash(diags.Error()), want) {
			t.Errorf("%q gives %v, want %s", text, diags, want)
		}
	}
}

func TestUnreadableFile(t *testing.T) {
	for want, err := range map[string]error{
		"p.hgc: the file does not exist":                    fs.ErrNotExist,
		"p.hgc: the file cannot be read: permission denied": &fs.PathError{Op: "open", Path: mainFile, Err: fs.ErrPermission},
		"p.hgc: the file cannot be read: no space":          errors.New("no space"),
	} {
		source, diags := lang.Parse(mainFile, func(string) ([]byte, error) { return nil, err })
		if p, again := source.Lower(nil); p != nil || !strings.HasPrefix(diags.Error(), want) || again.Error() != diags.Error() {
			t.Errorf("got %v and %v, want %s", diags, again, want)
		}
	}
}

func TestExamplesLowerQuietly(t *testing.T) {
	paths, _ := filepath.Glob("../stdlib/examples/*.hgc")
	if paths == nil {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		source, diags := lang.Parse(path, os.ReadFile)
		if _, more := source.Lower(nil); len(diags)+len(more) > 0 {
			t.Error(diags, more)
		}
		if err := checkFormat(source.Text(path)); err != nil {
			t.Error(path, err)
		}
	}
}

// BenchmarkLower is the cost of a sweep's point, or of a script's Set.
func BenchmarkLower(b *testing.B) {
	source, _ := lang.Parse(mainFile, alone(twoLevel).read)
	for b.Loop() {
		if p, diags := source.Lower([]string{"T=50"}); p == nil {
			b.Fatal(diags)
		}
	}
}
