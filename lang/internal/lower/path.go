package lower

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"hgc/lang/internal/spell"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// Resolve returns what a --set name stands for: name, kind.setting or kind.label.setting.
// It may stand for what the program lacks but could have. An error is an ir.Diagnostic.
func Resolve(p *ir.Program, name string) (ir.Path, error) {
	name = strings.TrimSpace(name)
	kindName, rest, dotted := strings.Cut(name, ".")
	if !dotted {
		return resolveTopLevel(p, name)
	}
	label, setting := "", rest
	if i := strings.LastIndex(rest, "."); i >= 0 { // a script's label may hold dots
		label, setting = rest[:i], rest[i+1:]
	}
	kind := stdlib.LookupBlock(kindName)
	switch {
	case kind == nil:
		return refuse(unknownKind(kindName))
	case setting == "":
		return refuse("the name of a setting is missing after "+name, "write "+name+"SETTING")
	case !kind.Open && kind.Setting(Canonical(setting)) == nil:
		if slices.ContainsFunc(blocksOf(p, kindName), func(b *ir.Block) bool { return b.Label == setting }) {
			return refuse(name+" is a block, not a setting", "add one of its settings: "+spell.List(settingNames(kind), "or"))
		}
		return refuse(unknownSetting(kind, setting))
	}
	index, err := resolveLabel(blocksOf(p, kindName), kind, label, setting)
	return ir.Path{Kind: kindName, Index: index, Name: Canonical(setting)}, err
}

func refuse(message, remedy string) (ir.Path, error) {
	return ir.Path{}, ir.Diagnostic{Message: message, Remedy: remedy}
}

func resolveTopLevel(p *ir.Program, written string) (ir.Path, error) {
	name := Canonical(written)
	switch {
	case p.Defs[name] != nil || slices.Contains(problemNames, name):
		return ir.Path{Name: name}, nil
	case name == "":
		return refuse("the name is missing", "write NAME=EXPRESSION, as in T=200")
	case isReserved(name):
		return refuse(reserved[name].meaning+", and cannot be set", "name a definition or a setting of the problem")
	case stdlib.LookupBlock(name) != nil:
		return refuse(name+" is a block, not a value", "name one of its settings, as in "+name+".SETTING")
	}
	names := slices.Concat(sortedKeys(p.Defs), problemNames)
	paths := map[string][]string{} // by the setting's name
	var settings []string
	for _, kind := range stdlib.Blocks() {
		blocks := blocksOf(p, kind.Kind)
		for _, s := range kind.Settings {
			if blocks == nil && kind.Kind == "solve" {
				paths[s.Name] = append(paths[s.Name], "solve."+s.Name)
			}
			paths[s.Name] = append(paths[s.Name], pathsOf(blocks, s.Name)...)
			if paths[s.Name] != nil {
				settings = append(settings, s.Name)
			}
		}
	}
	message := "the problem has no top-level name " + written
	near := name
	if paths[name] == nil {
		near = spell.Nearest(name, append(names, settings...))
	}
	switch {
	case near == "":
		return refuse(message, "it defines "+spell.List(sortedKeys(p.Defs), "and")+"; a setting is named by its path, as in solve.iterations")
	case slices.Contains(names, near):
		return refuse(message, "did you mean "+near+"?")
	}
	return refuse(message, "did you mean "+spell.List(paths[near], "or")+"?")
}

// pathsOf gives the path of a setting in each of the blocks, which are of one kind.
func pathsOf(blocks []*ir.Block, setting string) []string {
	labels := map[string]int{}
	for _, b := range blocks {
		labels[b.Label]++
	}
	var paths []string
	for i, b := range blocks {
		middle := "." + b.Label + "."
		switch {
		case labels[b.Label] > 1:
			middle = "." + strconv.Itoa(i) + "."
		case b.Label == "" || len(blocks) == 1:
			middle = "."
		}
		paths = append(paths, b.Kind+middle+setting)
	}
	return paths
}

// resolveLabel picks one of the blocks of a kind. Two script blocks may have the same
// label, so a block may also be named by its place among them, from 0.
func resolveLabel(blocks []*ir.Block, kind *stdlib.Block, label, setting string) (int, error) {
	if label == "" && (len(blocks) == 1 || len(blocks) == 0 && !kind.Open) {
		return 0, nil
	}
	var matches []int
	var labels []string
	for i, b := range blocks {
		if Canonical(b.Label) == Canonical(label) || kind.Open && strings.TrimSuffix(path.Base(b.Label), ".go") == label {
			matches = append(matches, i)
		}
		labels = append(labels, b.Label)
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	if i, err := strconv.Atoi(label); err == nil && 0 <= i && i < len(blocks) {
		return i, nil
	}
	choices := "write " + spell.List(pathsOf(blocks, setting), "or")
	switch {
	case len(blocks) == 0:
		return 0, ir.Diagnostic{Message: "the problem has no " + kind.Kind + " block", Remedy: "add the block to the file"}
	case label == "" || len(matches) > 1:
		return 0, ir.Diagnostic{Message: "the problem has several " + kind.Kind + " blocks", Remedy: choices}
	}
	if near := spell.Nearest(label, labels); near != "" {
		choices = "did you mean " + kind.Kind + "." + near + "." + setting + "?"
	}
	return 0, ir.Diagnostic{Message: "no " + kind.Kind + " block is labelled " + label, Remedy: choices}
}
