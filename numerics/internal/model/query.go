package model

import (
	"context"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// queries sets the functions that evaluate more of a problem later, each in a session of its own.
func (b *builder) queries() {
	p, refined := b.problem, b.Refined.Evaluator
	p.written, p.refined = b.Written.Evaluator, refined
	p.numbers(p.written, b.Program)
	p.Levels = func(n int) ([]float64, [][]complex128, error) { return start(refined).Levels(n) }
	p.Observable = func(e ir.Expr) (operator.Operator, error) {
		return start(refined).Observable(&ir.Def{Pos: e.Position(), Body: e}, "the observable")
	}
}

func start(e *eval.Evaluator) *eval.Session { return e.Session(context.Background()) }

// numbers sets the queries that have one answer for all members, and for all values of the knobs.
func (p *Problem) numbers(written *eval.Evaluator, program *ir.Program) {
	p.Number = func(path ir.Path) (float64, error) { return number(start(written.WithoutKnobs()), program, path) }
	p.Real = func(e ir.Expr) (float64, error) {
		return start(written.WithoutKnobs()).Real(&ir.Def{Pos: e.Position(), Body: e}, "this")
	}
}

func number(s *eval.Session, program *ir.Program, path ir.Path) (float64, error) {
	name, def := path.Name, program.Defs[path.Name]
	if path.Kind != "" {
		name, def = path.Kind+"."+path.Name, nil
		block := blockAt(program, path.Kind, path.Index)
		if block == nil && path.Kind != "solve" {
			return 0, setting.Errorf(ir.Pos{}, "", "%s has no value, since the problem has no %s block", name, path.Kind)
		}
		if block != nil {
			def = block.Setting(path.Name)
		}
	}
	if def != nil {
		return s.Real(def, name)
	}
	if x, ok := setting.Default(path.Kind, path.Name); ok {
		return x, nil
	}
	return 0, setting.Errorf(ir.Pos{}, "give it one in the problem", "%s has no number as its value", name)
}
