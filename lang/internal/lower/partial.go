package lower

import (
	"slices"

	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// A Partial is as much as can be lowered of a problem that is being typed. Unlike a
// checked program it may have Broken parts and cycles.
type Partial struct {
	*ir.Program
	inferred map[ir.Pos]exponents
}

// NewPartial resolves statements, and infers their dimensions in at most so many steps. It
// begins with the definition or setting at first, in case the steps run out.
func NewPartial(statements []syntax.Statement, first ir.Pos, steps int) *Partial {
	l := draft("", statements)
	l.errors = syntax.MaxErrors + 1 // no remedies are sought
	l.resolveAll()
	d := l.newDimensions(steps)
	d.inferred = map[ir.Pos]exponents{}
	type statement struct {
		block *ir.Block
		def   *ir.Def
	}
	var asked, settings, topLevel []statement
	l.eachDef(func(block *ir.Block, def *ir.Def) {
		d.note(def.Pos, exponentsOf[wantedDimension(block, def)])
		switch s := (statement{block, def}); {
		case def.Pos == first:
			asked = append(asked, s)
		case block != nil:
			settings = append(settings, s)
		default:
			topLevel = append(topLevel, s)
		}
	})
	for before := -1; before < len(d.inferred) && d.budget > 0; {
		before = len(d.inferred)
		for _, s := range slices.Concat(asked, settings, topLevel) {
			clear(d.results)
			q := d.statement(s.block, s.def)
			d.infer(q, d.inferred[s.def.Pos])
			if s.def.Params == nil {
				d.note(s.def.Pos, q.likely)
			}
		}
	}
	return &Partial{l.program, d.inferred}
}

// Dimension returns the likely dimension of the definition, setting or literal at a place.
// One that is known and has no name, such as a time squared, is AnyDimension.
func (p *Partial) Dimension(at ir.Pos) (_ stdlib.Dimension, known bool) {
	for dimension, x := range exponentsOf {
		if x == p.inferred[at] {
			return dimension, true
		}
	}
	return stdlib.AnyDimension, p.inferred[at].known
}
