// Package lower checks parsed files and overrides, and makes the IR of them.
//
// It works in passes. The statements are gathered into a draft, and the overrides
// applied to it. Names are resolved, which copies every expression, so that the parsed
// files stay as they are and may be lowered again. The remaining passes only look:
// at the blocks, the calls, the graph of definitions, and the dimensions.
package lower

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// A lowering is the state of one call of Lower.
type lowering struct {
	program *ir.Program
	// order lists the top-level names as the source does.
	order []string
	// spelt holds the top-level names as they were written.
	spelt map[string]string
	// literals holds the numbers that were written with a unit.
	literals map[*ir.Number]*syntax.Literal
	// replaced holds what the overrides took out of the files.
	replaced []*ir.Def
	// lostBlock says that a block was dropped for its unknown kind.
	lostBlock bool
	diags     ir.Diagnostics
	errors    int
}

func newLowering(p *ir.Program) *lowering {
	return &lowering{program: p, spelt: map[string]string{}, literals: map[*ir.Number]*syntax.Literal{}}
}

func (l *lowering) fail(pos ir.Pos, message, remedy string) {
	l.add(ir.Diagnostic{Pos: pos, Message: message, Remedy: remedy})
}

func (l *lowering) warn(pos ir.Pos, message, remedy string) {
	l.add(ir.Diagnostic{Pos: pos, Warning: true, Message: message, Remedy: remedy})
}

func (l *lowering) add(diags ...ir.Diagnostic) {
	for _, d := range diags {
		if !d.Warning {
			l.errors++
		}
		l.diags = append(l.diags, d)
	}
}

// tooManyErrors reports that no further error would be shown, so checks may stop.
func (l *lowering) tooManyErrors() bool { return l.errors > syntax.MaxErrors }

// Lower makes the program of a problem's statements, in which the use statements have
// been replaced. The program is nil after an error.
func Lower(file string, statements []syntax.Statement, sets []string) (*ir.Program, ir.Diagnostics) {
	l := draft(file, statements)
	for _, set := range sets {
		l.override(set)
	}
	// After a refused override, a name may only seem missing or unused.
	clean := l.errors == 0
	l.resolveAll()
	l.checkSettings()
	clean = clean && l.errors == 0
	l.checkCalls()
	l.checkRequired(clean)
	if g, ok := l.checkMeaning(); ok && clean {
		l.checkKnobsUsed(g)
		l.checkUnused(g)
		l.checkIneffective()
	}
	if l.errors > 0 {
		return nil, l.diags
	}
	return l.program, l.diags
}

// checkMeaning runs the passes that follow names to their definitions. It skips them if the
// definitions form a cycle or too long a chain.
func (l *lowering) checkMeaning() (graph, bool) {
	g, ok := l.checkCycles()
	if ok {
		l.checkSpace(g)
		l.checkDeclared(g)
		l.checkDimensions()
		l.checkGridUnit()
		l.eachDef(l.checkUnitUse)
		l.eachDef(l.checkVariables)
	}
	return g, ok
}

// Check returns the mistakes in statements that have Broken parts. It says nothing of
// what is missing or unused, since a broken part may hold it.
func Check(file string, statements []syntax.Statement) ir.Diagnostics {
	l := draft(file, statements)
	l.resolveAll()
	l.checkSettings()
	l.checkCalls()
	l.checkMeaning()
	return l.diags
}

// Expression resolves one expression among the names of a program.
func Expression(p *ir.Program, origin, text string) (ir.Expr, ir.Diagnostics) {
	def, diags := syntax.ParseDefinition(origin, "expression = "+text)
	if def == nil {
		return nil, diags
	}
	l := newLowering(p)
	l.add(diags...)
	l.order = sortedKeys(p.Defs)
	e := l.resolve(def.Body, scope{def: def})
	l.checkCallsIn(e)
	l.checkSpaceNames(e)
	if l.errors > 0 {
		return nil, l.diags
	}
	return e, l.diags
}

// models are the library's definitions. They see each other and the built-in names, even
// those that a problem defines anew.
var models = sync.OnceValue(func() map[string]*ir.Def {
	file, diags := syntax.Parse("library", stdlib.Models(), 0)
	defs := map[string]*ir.Def{}
	for _, s := range file.Statements {
		defs[s.Def.Name] = s.Def
	}
	l := newLowering(&ir.Program{Models: defs})
	for _, def := range defs {
		def.Body = l.resolve(def.Body, scope{def: def})
	}
	if err := append(diags, l.diags...).Err(); err != nil {
		panic(err)
	}
	return defs
})

// draft gathers the statements into a program whose expressions are still unresolved.
func draft(file string, statements []syntax.Statement) *lowering {
	l := newLowering(&ir.Program{File: file, Defs: map[string]*ir.Def{}, Models: models()})
	type identity struct{ kind, label string }
	seen := map[identity]*ir.Block{}
	for _, s := range statements {
		switch {
		case s.Def != nil:
			l.define(s.Def)
		case s.Block != nil:
			block := l.draftBlock(s.Block)
			id := identity{block.Kind, Canonical(block.Label)}
			switch first := seen[id]; {
			case !l.checkHead(block):
			case first != nil && id.kind != "script":
				l.failRepeated(block, first)
			default:
				seen[id] = block
				l.declare(block)
				l.program.Blocks = append(l.program.Blocks, block)
			}
		}
	}
	return l
}

func (l *lowering) define(written *ir.Def) {
	def := canonicalDef(written)
	switch first := l.program.Defs[def.Name]; {
	case isReserved(def.Name):
		l.fail(def.Pos, reserved[def.Name].meaning+", and cannot be defined", reserved[def.Name].remedy)
	case first != nil:
		l.failTwice(written, l.spelt[def.Name], first.Pos)
	default:
		l.program.Defs[def.Name] = def
		l.spelt[def.Name] = written.Name
		l.order = append(l.order, def.Name)
	}
}

func (l *lowering) draftBlock(written *ir.Block) *ir.Block {
	block := &ir.Block{Pos: written.Pos, Kind: Canonical(written.Kind), Label: written.Label}
	seen := map[string]*ir.Def{}
	for _, setting := range written.Settings {
		def := canonicalDef(setting)
		if first := seen[def.Name]; first != nil {
			l.failTwice(setting, first.Name, first.Pos)
			continue
		}
		seen[def.Name] = setting
		block.Settings = append(block.Settings, def)
	}
	return block
}

func (l *lowering) failTwice(second *ir.Def, firstName string, first ir.Pos) {
	message := fmt.Sprintf("%s is defined twice, first at %s", second.Name, place(first, second.Pos))
	if firstName != second.Name {
		message += " in its other spelling, " + firstName
	}
	l.fail(second.Pos, message, "remove or rename one of the two")
}

// place describes pos in a message about from: by its line alone if they share a file.
func place(pos, from ir.Pos) string {
	if pos.File == from.File && pos.Line > 0 {
		return fmt.Sprintf("line %d", pos.Line)
	}
	pos.Column = 0
	return pos.String()
}

// eachDef visits the top-level definitions, with no block, and then the settings.
func (l *lowering) eachDef(visit func(block *ir.Block, def *ir.Def)) {
	for _, name := range l.order {
		visit(nil, l.program.Defs[name])
	}
	for _, block := range l.program.Blocks {
		for _, def := range block.Settings {
			visit(block, def)
		}
	}
}

// walk visits e and everything in it.
func walk(e ir.Expr, visit func(ir.Expr)) {
	visit(e)
	for _, part := range ir.Parts(e) {
		walk(part, visit)
	}
}

func sortedKeys(defs map[string]*ir.Def) []string { return slices.Sorted(maps.Keys(defs)) }
