package model

import (
	"cmp"
	"context"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

// A builder fills in a Problem.
type builder struct {
	*setting.Reader
	problem *Problem
}

// Build evaluates and checks a program. The Problem is nil if the diagnostics hold an
// error, as they do if ctx ends. The cache may be nil.
func Build(ctx context.Context, program *ir.Program, data Data, v Variation, cache *Cache) (*Problem, ir.Diagnostics) {
	build := buildMember
	if blockAt(program, "ensemble", 0) != nil {
		build = buildEnsemble
	}
	p, notes := build(ctx, program, data, v, cache)
	if p == nil {
		return nil, notes
	}
	p.openRanges(ctx)
	if wrong := p.checkBounds(program); wrong != nil {
		return nil, append(notes, wrong...)
	}
	return p, notes
}

// checkBounds holds each bound against the range of its quantity's mean over the members.
func (p *Problem) checkBounds(program *ir.Program) (errors ir.Diagnostics) {
	for i, b := range p.Blocks() {
		if !b.Bounded() {
			continue
		}
		var possible term.Interval
		for _, c := range p.Cases() {
			own := c.Blocks()[i].Range()
			possible = term.Interval{Low: possible.Low + c.Weight*own.Low, High: possible.High + c.Weight*own.High}
		}
		errors = append(errors, b.CheckBounds(program, possible)...)
	}
	return errors
}

// buildMember is Build for a program without ensembles.
func buildMember(ctx context.Context, program *ir.Program, data Data, v Variation, cache *Cache) (*Problem, ir.Diagnostics) {
	b := &builder{Reader: &setting.Reader{Program: program}, problem: &Problem{program: program, variation: v}}
	b.Written = eval.New(program, data, cache).Session(ctx)
	if b.Refined = b.Written; v.Space != nil || v.Ladders.More > 0 {
		b.Refined = eval.New(program, data, cache).Session(ctx)
		b.Refined.Lengthen(v.Ladders)
	}
	// What is cheap comes first, so that a limit is met before any long computation.
	b.problem.Space = space.Read(b.Reader, v.Space)
	b.settings()
	b.duration()
	b.checkBlockCount()
	controls, parameters := readKnobs(b.Reader, cmp.Or(v.whole, program), &b.problem.Controls)
	b.hamiltonian()
	b.limitDecay()
	for _, block := range program.Blocks {
		switch {
		case b.Stopped():
		case block.Kind == "absorber":
			b.absorber(block)
		case block.Kind == "decay":
			b.decay(block)
		case block.Kind == "field":
			controls.Field(block)
			b.problem.Fluences = append(b.problem.Fluences, term.ReadFluence(b.Reader, block))
		default:
			b.problem.Terms = term.Read(b.problem.Terms, b.Reader, block)
		}
	}
	b.gas(nil)
	b.checkFit()
	b.initialState()
	if v.Inside && !b.Failed() {
		b.lookInside()
	}
	if b.Failed() {
		return nil, b.Diagnostics()
	}
	b.problem.truncation, _ = b.Refined.Truncation() // H0 has been evaluated
	if longer, ok := b.lengthened(); ok {
		return buildMember(ctx, program, data, longer, cache)
	}
	b.queries()
	b.problem.Parameters = parameters
	controls.Close(b.problem.Psi0, b.problem.Settings.Seed, b.problem.response(ctx))
	b.planGas(ctx)
	b.checkParameters(ctx)
	b.checkMethod()
	if b.checkSteps(); b.Failed() {
		return nil, b.Diagnostics()
	}
	b.problem.Vary = func(ctx context.Context, v Variation) (*Problem, ir.Diagnostics) {
		return Build(ctx, program, data, v, nil)
	}
	return b.problem, b.problem.withoutIdle(b.Diagnostics())
}

// blockAt returns the i-th block of a kind, or nil.
func blockAt(program *ir.Program, kind string, i int) *ir.Block {
	if blocks := setting.Blocks(program, kind); i < len(blocks) {
		return blocks[i]
	}
	return nil
}

func (b *builder) duration() {
	def := b.Program.Defs["T"]
	b.problem.TPos = def.Pos
	T, ok := setting.Evaluate(b.Reader, b.Written.Real, def, "T")
	switch {
	case !ok:
	case T <= 0:
		b.Fail(def.Pos, "T is the duration of the pulse, as in T = 100 or T = 50 fs", "T must be positive, but is %g", T)
	case T < 1/maxMagnitude || T > maxMagnitude:
		b.Fail(def.Pos, "check its units", "T must be between %g and %g, but is %g", 1/maxMagnitude, maxMagnitude, T)
	default:
		b.T, b.problem.T = T, T
	}
}

func (b *builder) hamiltonian() {
	if b.Stopped() {
		return
	}
	if h, err := b.Refined.Hamiltonian(); b.OK(err) {
		b.problem.H0, b.problem.Dim = h, h.Dim()
	}
}

func (b *builder) initialState() {
	// After an error, the user should not wait for the ground state of a large problem.
	const quick = 512
	if blockAt(b.Program, "gate", 0) != nil {
		if g := term.GateOf(b.problem.Terms); g != nil {
			b.problem.Psi0 = superposed(g.Starts)
		}
		return
	}
	warned := len(b.Refined.Warnings)
	if def := b.Program.Defs["psi0"]; b.Stopped() || b.Failed() && b.problem.Dim > quick {
		return
	} else if def != nil {
		b.firstState(def)
	} else if psi, err := b.Refined.GroundState(); b.OK(err) {
		b.problem.Psi0 = psi
	}
	bounded, ok := b.problem.Space.(space.Bounded)
	if !ok || b.Failed() {
		return
	}
	def, name := b.Program.Defs["psi0"], "psi0"
	if def == nil {
		def, name = b.Program.Defs["H0"], "the ground state"
	}
	if remedy, leans := bounded.OnEdge(b.problem.Psi0); leans && len(b.Refined.Warnings) == warned { // a wave that is cut off has a warning of its own
		b.Warn(def.Pos, remedy, "%s sits at the edge of the box, so it belongs to the box and not to the system", name)
	}
}
