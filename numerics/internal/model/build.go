package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
)

// A builder fills in a Problem. It goes on after an error, with a zero in the place of
// what failed, so that one run reports every mistake that does not hide behind another.
type builder struct {
	program *ir.Program
	variant Variant
	problem *Problem
	// written evaluates on the grid as written, and space on the variant's. Numbers and
	// filters come from the first, so that T = 10/energy(1) and each band stay the
	// same in every variant; states and operators come from the second.
	written, space *eval.Session
	diags          ir.Diagnostics
	errors         int
}

// terms holds what each kind of block adds to a problem. The runtime reads script blocks.
var terms = map[string]func(*builder, *ir.Block){
	"absorber":  (*builder).absorber,
	"field":     (*builder).field,
	"emission":  (*builder).emission,
	"forbidden": (*builder).forbidden,
	"boundary":  (*builder).boundary,
	"final":     (*builder).final,
	"track":     (*builder).track,
}

// Build evaluates and checks a program. The Problem is nil if the diagnostics hold an
// error, as they do if ctx ends. The cache may be nil.
func Build(ctx context.Context, program *ir.Program, data Data, variant Variant, cache *Cache) (*Problem, ir.Diagnostics) {
	b := &builder{program: program, variant: variant, problem: new(Problem)}
	b.written = eval.New(program, data, cache).Session(ctx)
	if b.space = b.written; variant != AsWritten {
		b.space = eval.New(program, data, cache).Session(ctx)
	}
	// What is cheap comes first, so that a limit is met before any long computation.
	b.grid()
	b.settings()
	b.duration()
	b.checkBlockCount()
	b.hamiltonian()
	for _, block := range program.Blocks {
		if add := terms[block.Kind]; add != nil && !b.stopped() {
			add(b, block)
		}
	}
	b.checkSteps()
	b.initialState()
	if b.errors > 0 {
		return nil, b.diagnostics()
	}
	b.queries()
	return b.problem, b.diagnostics()
}

// stopped reports whether looking for more errors would be of no use.
func (b *builder) stopped() bool {
	return b.errors >= maxErrors || b.written.Exhausted() || b.space.Exhausted()
}

// ok records an error, and reports whether there was none.
func (b *builder) ok(err error) bool {
	if err == nil {
		return true
	}
	for _, d := range Locate(b.file(), err) {
		b.add(d)
	}
	return false
}

// Locate returns an error's diagnostics, or makes it one at a place.
func Locate(at ir.Pos, err error) ir.Diagnostics {
	if several, ok := errors.AsType[ir.Diagnostics](err); ok {
		return several
	}
	one, ok := errors.AsType[ir.Diagnostic](err)
	if !ok {
		one = ir.Diagnostic{Pos: at, Message: err.Error()}
	}
	return ir.Diagnostics{one}
}

// evaluate calls a method of a session on a definition, and records its error.
func evaluate[T any](b *builder, method func(*ir.Def, string) (T, error), def *ir.Def, what string) (result T, ok bool) {
	if b.stopped() {
		return result, false
	}
	result, err := method(def, what)
	return result, b.ok(err)
}

func (b *builder) add(d ir.Diagnostic) {
	if slices.Contains(b.diags, d) {
		return
	}
	if !d.Warning {
		b.errors++
	}
	b.diags = append(b.diags, d)
}

func diagnostic(pos ir.Pos, remedy, format string, args ...any) ir.Diagnostic {
	return ir.Diagnostic{Pos: pos, Message: fmt.Sprintf(format, args...), Remedy: remedy}
}

func (b *builder) fail(pos ir.Pos, remedy, format string, args ...any) {
	b.add(diagnostic(pos, remedy, format, args...))
}

func (b *builder) warn(pos ir.Pos, remedy, format string, args ...any) {
	d := diagnostic(pos, remedy, format, args...)
	d.Warning = true
	b.add(d)
}

// diagnostics returns all that was found, in the order of the files.
func (b *builder) diagnostics() ir.Diagnostics {
	for _, d := range b.space.Warnings {
		b.add(d)
	}
	elsewhere := func(d ir.Diagnostic) string {
		if d.Pos.File == b.program.File {
			return ""
		}
		return d.Pos.File
	}
	slices.SortStableFunc(b.diags, func(x, y ir.Diagnostic) int {
		return cmp.Or(cmp.Compare(elsewhere(x), elsewhere(y)), cmp.Compare(x.Pos.Line, y.Pos.Line), cmp.Compare(x.Pos.Column, y.Pos.Column))
	})
	return b.diags
}

func (b *builder) file() ir.Pos { return ir.Pos{File: b.program.File} }

// blockAt returns the i-th block of a kind, or nil.
func blockAt(program *ir.Program, kind string, i int) *ir.Block {
	for _, block := range program.Blocks {
		if block.Kind == kind {
			if i == 0 {
				return block
			}
			i--
		}
	}
	return nil
}

func (b *builder) duration() {
	def := b.program.Defs["T"]
	b.problem.TPos = def.Pos
	T, ok := evaluate(b, b.written.Real, def, "T")
	switch {
	case !ok:
	case T <= 0:
		b.fail(def.Pos, "T is the duration of the pulse, as in T = 100 or T = 50 fs", "T must be positive, but is %g", T)
	case T < 1/maxMagnitude || T > maxMagnitude:
		b.fail(def.Pos, "check its units", "T must be between %g and %g, but is %g", 1/maxMagnitude, maxMagnitude, T)
	default:
		b.problem.T = T
	}
}

func (b *builder) hamiltonian() {
	if b.stopped() {
		return
	}
	if h, err := b.space.Hamiltonian(); b.ok(err) {
		b.problem.H0, b.problem.Dim = h, h.Dim()
	}
}

func (b *builder) initialState() {
	// After an error, the user should not wait for the ground state of a large problem.
	const quick = 512
	if def := b.program.Defs["psi0"]; b.stopped() || b.errors > 0 && b.problem.Dim > quick {
		return
	} else if def != nil {
		b.problem.Psi0, _ = evaluate(b, b.space.State, def, "psi0")
	} else if psi, err := b.space.GroundState(); b.ok(err) {
		b.problem.Psi0 = psi
	}
}

// observable returns a block's operator, or mu if it has none. It is nil after an error.
func (b *builder) observable(block *ir.Block) operator.Operator {
	def, what := block.Setting("operator"), "the operator of "+block.Kind
	if def == nil {
		def, what = b.program.Defs["mu"], "mu"
	}
	op, _ := evaluate(b, b.space.Observable, def, what)
	return op
}
