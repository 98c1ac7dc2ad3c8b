package lower

import (
	"fmt"
	"slices"
	"strings"

	"hgc/lang/internal/spell"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// The limits that keep every later pass over the IR within its stack.
const (
	maxDefinitionChain = 1000  // definitions, each of which uses the next
	maxDepth           = 20000 // operations, through all of those
)

// usesOf returns the top-level names in an expression, and the built-in ones that stand for H0's levels.
func usesOf(body ir.Expr) (names []*ir.Name) {
	walk(body, func(e ir.Expr) {
		if name, ok := e.(*ir.Name); ok && (name.Scope == ir.Global || name.Scope == ir.Builtin && slices.Contains(ir.LevelNames, name.Name)) {
			names = append(names, name)
		}
	})
	return names
}

// target is the top-level name that a use depends on.
func target(name *ir.Name) string {
	if name.Scope == ir.Builtin {
		return "H0"
	}
	return name.Name
}

func depthOf(e ir.Expr) int {
	deepest := 0
	for _, part := range ir.Parts(e) {
		deepest = max(deepest, depthOf(part))
	}
	return deepest + 1
}

// A graph holds the uses of each definition and setting.
type graph map[*ir.Def][]*ir.Name

// checkCycles reports whether no definition depends on itself, or on too long a chain.
func (l *lowering) checkCycles() (graph, bool) {
	g := graph{}
	l.eachDef(func(_ *ir.Block, def *ir.Def) { g[def] = usesOf(def.Body) })

	type height struct{ chain, depth int }
	done := map[*ir.Def]height{}
	open := map[*ir.Def]int{} // the length of path when the definition was entered
	var path []*ir.Name
	ok, tooDeep := true, false
	var visit func(def *ir.Def) height
	visit = func(def *ir.Def) height {
		if h, seen := done[def]; seen {
			return h
		}
		open[def] = len(path)
		var below height
		for _, name := range g[def] {
			next := l.program.Defs[target(name)]
			if next == nil {
				continue
			}
			path = append(path, name)
			if start, isOpen := open[next]; isOpen {
				l.failCycle(next, path[start:])
				ok = false
			} else {
				h := visit(next)
				below = height{max(below.chain, h.chain), max(below.depth, h.depth)}
			}
			path = path[:len(path)-1]
		}
		delete(open, def)
		h := height{below.chain + 1, below.depth + depthOf(def.Body)}
		if !tooDeep && (h.chain > maxDefinitionChain || h.depth > maxDepth) {
			tooDeep = true
			l.fail(def.Pos, fmt.Sprintf("%s rests on a chain longer than the limit of %d definitions or %d operations", def.Name, maxDefinitionChain, maxDepth),
				"write it in closed form, or put its values in a file for table or read_matrix")
		}
		done[def] = h
		return h
	}
	l.eachDef(func(_ *ir.Block, def *ir.Def) { visit(def) })
	return g, ok && !tooDeep
}

func (l *lowering) failCycle(def *ir.Def, cycle []*ir.Name) {
	if l.tooManyErrors() {
		return
	}
	names := []string{def.Name}
	remedy := "a name has one value, whatever the order of the lines: give the new value another name"
	if len(def.Params) > 0 {
		remedy = "a function cannot call itself: write it in closed form"
	}
	if stdlib.Lookup(def.Name) != nil || l.program.Models[def.Name] != nil {
		remedy = "this " + def.Name + " hides the library's: give it another name"
	}
	for _, name := range cycle {
		names = append(names, name.Name)
		if name.Scope == ir.Builtin {
			names = append(names, "H0")
			remedy = name.Name + " comes from the levels of H0, so H0 cannot be made of it; use diag, basis or matrix"
		}
	}
	if len(names) > 12 {
		names = slices.Concat(names[:6], []string{"…"}, names[len(names)-3:])
	}
	l.fail(cycle[0].Pos, def.Name+" is defined in terms of itself: "+strings.Join(names, " → "), remedy)
}

// dependencies lists the roots and the definitions that they depend on.
func (l *lowering) dependencies(g graph, roots []*ir.Def) []*ir.Def {
	reached := slices.Clone(roots)
	seen := map[*ir.Def]bool{nil: true}
	for i := 0; i < len(reached); i++ {
		for _, name := range g[reached[i]] {
			if def := l.program.Defs[target(name)]; !seen[def] {
				seen[def] = true
				reached = append(reached, def)
			}
		}
	}
	return reached
}

// roots lists what hgc itself reads.
func (l *lowering) roots() []*ir.Def {
	var roots []*ir.Def
	needsMu := slices.ContainsFunc(l.program.Blocks, defaultsToMu)
	l.eachDef(func(block *ir.Block, def *ir.Def) {
		if block != nil || slices.Contains(problemNames, def.Name) && (def.Name != "mu" || needsMu) {
			roots = append(roots, def)
		}
	})
	return roots
}

// checkUnused warns of definitions that nothing refers to.
func (l *lowering) checkUnused(g graph) {
	used := map[string]bool{}
	for _, uses := range g {
		for _, name := range uses {
			used[target(name)] = true
		}
	}
	for _, def := range l.roots() {
		used[def.Name] = used[def.Name] || l.program.Defs[def.Name] == def
	}
	// A name that only an override has left unused is no mistake in the file.
	wasUsed := map[string]bool{}
	for _, def := range l.replaced {
		walk(def.Body, func(e ir.Expr) {
			if name, ok := e.(*ir.Name); ok {
				wasUsed[Canonical(name.Name)] = true
			}
		})
	}
	unless := ""
	if blocksOf(l.program, "script") != nil {
		unless = " unless a script reads it"
	}
	for _, name := range l.order {
		def := l.program.Defs[name]
		overridden := def.Pos.Line == 0
		misspelt := intendedName(name) != "" && l.program.Defs[intendedName(name)] == nil
		switch {
		case isKnob(def): // which has a check of its own
		case used[name] || wasUsed[name] && !overridden:
		case misspelt && intendedName(name) != "psi0" && l.errors > 0: // reported as missing
		case overridden || def.Pos.File == l.program.File || misspelt: // a shared file may hold more than this problem needs
			l.warn(def.Pos, l.spelt[name]+" is never used, so it has no effect"+unless, remedyForUnused(name))
		}
	}
}

func remedyForUnused(name string) string {
	switch {
	case name == "mu":
		return "every block names an operator of its own: remove mu, or use it in one"
	case intendedName(name) != "":
		return "did you mean " + intendedName(name) + "? Note that " + howItDiffers(name)
	case kindsWith(name) != nil:
		return "if it is meant as a setting, move it into the " + spell.List(kindsWith(name), "or") + " block"
	}
	return "use it or remove it"
}
