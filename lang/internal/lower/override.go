package lower

import (
	"errors"
	"slices"
	"strings"

	"hgc/lang/internal/syntax"
	"hgc/lang/internal/text"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// CutOverride cuts NAME(a, b)=EXPRESSION into its parts, and returns its position too.
func CutOverride(set string) (pos ir.Pos, name, params, value string) {
	head, value, _ := strings.Cut(set, "=")
	name = strings.Map(text.Plain, head)
	if i := strings.Index(name, "("); i >= 0 {
		name, params = name[:i], name[i:]
	}
	name = strings.TrimSpace(name)
	return ir.Pos{File: strings.TrimSpace("--set " + name)}, name, params, value
}

// override applies one NAME=EXPRESSION or NAME(a, b)=EXPRESSION to the draft.
func (l *lowering) override(set string) {
	if l.tooManyErrors() {
		return
	}
	pos, name, params, value := CutOverride(set)
	if !strings.Contains(set, "=") {
		l.fail(pos, "there is no value", "write NAME=EXPRESSION as one word, as in --set T=200 or --set 'T = 50 fs'")
		return
	}
	path, err := Resolve(l.program, name)
	if d, ok := errors.AsType[ir.Diagnostic](err); ok {
		l.fail(pos, d.Message, d.Remedy)
		return
	}
	block, old := l.find(path)
	// The parser sees the setting's own name, so that its remedies can be typed.
	parsed, diags := syntax.ParseDefinition(pos.File, path.Name+params+" = "+value)
	if l.lostQuotes(old, parsed, value) {
		l.fail(pos, name+" is a string, which stands in double quotes", "keep them from the shell, as in --set '"+name+`="`+value+`"'`)
		return
	}
	l.add(diags...)
	if parsed == nil {
		return
	}
	def := canonicalDef(parsed)
	if path.Kind == "" && l.fixFunctionKnob(def) {
		return
	}
	if old != nil {
		l.replaced = append(l.replaced, old)
		l.undeclare(old)
	}
	if path.Kind == "" {
		l.overrideTopLevel(def, old)
		return
	}
	if block == nil {
		block = &ir.Block{Pos: pos, Kind: path.Kind}
		l.program.Blocks = append(l.program.Blocks, block)
	}
	l.overrideSetting(block, def, old)
}

// find returns the block and the definition at a path, where the draft has them.
func (l *lowering) find(path ir.Path) (*ir.Block, *ir.Def) {
	if path.Kind == "" {
		return nil, l.program.Defs[path.Name]
	}
	if blocks := blocksOf(l.program, path.Kind); blocks != nil {
		return blocks[path.Index], blocks[path.Index].Setting(path.Name)
	}
	return nil, nil
}

// lostQuotes reports whether a string is being replaced by a path that a shell unquoted.
func (l *lowering) lostQuotes(old, parsed *ir.Def, value string) bool {
	if old == nil || old.Name == "method" || strings.Contains(value, `"`) {
		return false
	}
	if _, wasString := old.Body.(*ir.String); !wasString {
		return false
	}
	if parsed == nil {
		return true
	}
	name, ok := parsed.Body.(*ir.Name)
	return ok && l.program.Defs[Canonical(name.Name)] == nil
}

// overrideTopLevel replaces a definition. A function keeps its parameters, unless the new
// value is itself a function, as in V=other_potential.
func (l *lowering) overrideTopLevel(def, old *ir.Def) {
	if old == nil {
		l.order, l.spelt[def.Name] = append(l.order, def.Name), def.Name
	} else if def.Params == nil && (mentionsAny(def.Body, old.Params) || !l.mayBeFunction(def.Body)) {
		def.Params = old.Params
	}
	l.program.Defs[def.Name] = def
}

// mayBeFunction reports whether an unresolved expression names a function or reads a table.
func (l *lowering) mayBeFunction(e ir.Expr) bool {
	for range maxDefinitionChain {
		if call, ok := e.(*ir.Call); ok {
			name, ok := call.Func.(*ir.Name)
			return ok && name.Name == "table"
		}
		name, ok := e.(*ir.Name)
		if !ok {
			return false
		}
		def := l.program.Defs[Canonical(name.Name)]
		if def == nil {
			b := stdlib.Lookup(Canonical(name.Name))
			return b == nil || b.IsFunction()
		}
		if len(def.Params) > 0 {
			return true
		}
		e = def.Body
	}
	return false
}

// overrideSetting replaces a setting, and any that excludes it. A bare value may use
// the parameter that the file gave the setting, or else the usual one.
func (l *lowering) overrideSetting(block *ir.Block, def, old *ir.Def) {
	if setting := settingOf(block, def); def.Params == nil && setting != nil && setting.Param != "" {
		switch usual := []string{setting.Param}; {
		case old != nil && mentionsAny(def.Body, old.Params):
			def.Params = old.Params
		case mentionsAny(def.Body, usual) && l.program.Defs[setting.Param] == nil:
			def.Params = usual
		}
	}
	if i := slices.Index(block.Settings, old); i >= 0 {
		block.Settings[i] = def
		return
	}
	var excluded []*ir.Def
	kind := stdlib.LookupBlock(block.Kind)
	for _, group := range exclusive(kind) {
		if slices.Contains(group, def.Name) {
			excluded = settingsAmong(block, group)
		}
	}
	// What belonged to a setting goes with it, as the guess does with a filter.
	block.Settings = append(slices.DeleteFunc(block.Settings, func(d *ir.Def) bool {
		s := kind.Setting(d.Name)
		dependent := excluded != nil && s != nil && slices.Contains(s.With, excluded[0].Name) && !slices.Contains(s.With, def.Name)
		gone := dependent || slices.Contains(excluded, d)
		if gone {
			l.replaced = append(l.replaced, d)
		}
		return gone
	}), def)
}

// mentionsAny reports whether an unresolved expression holds one of the names.
func mentionsAny(body ir.Expr, names []string) bool {
	found := false
	walk(body, func(e ir.Expr) {
		if name, ok := e.(*ir.Name); ok && slices.Contains(names, Canonical(name.Name)) {
			found = true
		}
	})
	return found
}
