package lower

// The label of some kinds of block declares a name, whose value the solver supplies.

import (
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/stdlib"
)

// declare defines the name that a block declares, if it is of such a kind.
func (l *lowering) declare(b *ir.Block) {
	switch d := stdlib.LookupDeclaration(b.Kind); {
	case d == nil:
	case b.Label == "":
		l.fail(b.Pos, "this "+b.Kind+" block needs the name that it declares", "write it after the kind, as in "+d.Example)
	case slices.Contains(problemNames, Canonical(b.Label)):
		l.fail(b.Pos, "hgc reads "+b.Label+" itself, so no "+b.Kind+" block can declare it", "choose another name, as in "+d.Example)
	default:
		l.define(&ir.Def{Pos: b.Pos, Name: b.Label, Body: &ir.Declared{Pos: b.Pos, Kind: b.Kind}})
		b.Label = Canonical(b.Label)
	}
}

// undeclare drops the block of a declared name to which an override gives a value.
func (l *lowering) undeclare(old *ir.Def) {
	declared, ok := old.Body.(*ir.Declared)
	if !ok {
		return
	}
	l.program.Blocks = slices.DeleteFunc(l.program.Blocks, func(b *ir.Block) bool {
		if b.Pos == declared.Pos {
			l.replaced = append(l.replaced, b.Settings...)
		}
		return b.Pos == declared.Pos
	})
}

// checkDeclared checks that each declared name stands only where its kind allows.
func (l *lowering) checkDeclared(g graph) {
	for _, name := range l.order {
		declared, ok := l.program.Defs[name].Body.(*ir.Declared)
		if !ok {
			continue
		}
		kind, dependent := stdlib.LookupDeclaration(declared.Kind), l.program.Dependents(name)
		l.eachDef(func(block *ir.Block, def *ir.Def) {
			place, what := def.Name, def.Name
			if block != nil {
				place, what = block.Kind+"."+def.Name, def.Name+" of "+block.Kind
			}
			i := slices.IndexFunc(g[def], func(use *ir.Name) bool { return dependent[target(use)] })
			if i < 0 || block == nil && !slices.Contains(problemNames, def.Name) || slices.Contains(kind.Places, place) || l.tooManyErrors() {
				return
			}
			use, through := g[def][i], ""
			if use.Scope == ir.Builtin {
				through = ", through the levels of H0,"
			} else if use.Name != name {
				through = ", through " + l.spelt[use.Name] + ","
			}
			l.fail(use.Pos, fmt.Sprintf("%s depends%s on %s, which %s", what, through, l.spelt[name], kind.Meaning), kind.Remedy)
		})
	}
}
