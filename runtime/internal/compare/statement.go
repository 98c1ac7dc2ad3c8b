package compare

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
)

// statement lists all that states a run's problem: its definitions and settings after the
// overrides, what scripts and refinement have changed, and the other files that it read.
func statement(dir string, res *result.Result) (all []report.Definition, err error) {
	in, err := inputs.Load(dir)
	if err != nil {
		return nil, err
	}
	source, _ := in.Parse() // Lower repeats its errors
	program, diags := source.WithScripts(in.Request.Scripts).Lower(res.Overrides)
	if program == nil { // a script that the file has too runs once
		if program, _ = source.Lower(res.Overrides); program == nil {
			return nil, diags
		}
	}
	add := func(name, text string) { all = append(all, report.Definition{Name: name, Text: text}) }
	written := source.Written(res.Overrides)
	define := func(prefix string, def *ir.Def) {
		if prefix += def.Name; def.Params != nil {
			prefix += "(" + strings.Join(def.Params, ", ") + ")"
		}
		add(prefix, written[def.Pos])
	}
	for _, name := range slices.Sorted(maps.Keys(program.Defs)) {
		if declared, ok := program.Defs[name].Body.(*ir.Declared); ok {
			add(name, "set by the "+declared.Kind+" block")
		} else {
			define("", program.Defs[name])
		}
	}
	seen := map[string]int{}
	for _, b := range program.Blocks {
		path := strings.TrimSuffix(b.Kind+"."+b.Label, ".")
		if seen[path]++; seen[path] > 1 { // only scripts repeat
			path += fmt.Sprintf(" (%d)", seen[path])
		}
		if b.Kind == "script" {
			add(path, "runs")
		}
		for _, def := range b.Settings {
			define(path+".", def)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(res.Values)) {
		add(name+", as a script left it", fmt.Sprint(res.Values[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(res.Refined)) {
		add(name+", refined", fmt.Sprint(res.Refined[name]))
	}
	switch r := in.Request; {
	case r.Field != nil:
		add("the given field", fingerprint(fmt.Append(nil, r.Field)))
	case r.FromRun:
		add("the given field", filepath.Dir(r.Guess))
	case r.Guess != "":
		add("the given field", r.Guess)
	}
	files := map[string]string{}
	for _, path := range in.Paths() {
		if !slices.ContainsFunc(source.Files(), func(file string) bool { return filepath.Clean(file) == filepath.Clean(path) }) {
			files[filepath.Base(path)] = strings.TrimPrefix(files[filepath.Base(path)]+"; "+fingerprint(in.Kept(path)), "; ")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		add("the file "+name, files[name])
	}
	return all, nil
}

func fingerprint(content []byte) string {
	sum := sha256.Sum256(content)
	return fmt.Sprintf("%d bytes, SHA-256 %x", len(content), sum[:4])
}
