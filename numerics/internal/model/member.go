package model

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

// membersBudget bounds the bytes of the operators and states that differ among the members.
const membersBudget = 2 << 30

// A Case is one member of a problem. Its Problem has the member's own operators, states,
// terms and levels, and shares all else.
type Case struct {
	*Problem
	Draw
}

// Cases returns the members. A problem without an ensemble is its own only member.
func (p *Problem) Cases() []Case {
	if p.cases == nil {
		return []Case{{p, Draw{Weight: 1}}}
	}
	return p.cases
}

// Strongest returns the members in which some field spreads the first state fastest.
func (p *Problem) Strongest() (found []*Problem) {
	if p.cases == nil {
		return []*Problem{p}
	}
	for field := range p.Controls.Fields {
		strongest, most := p, -1.0
		for _, c := range p.cases {
			if spread := operator.Spread(c.Controls.Fields[field].Operator, c.Psi0); spread > most {
				strongest, most = c.Problem, spread
			}
		}
		if !slices.Contains(found, strongest) {
			found = append(found, strongest)
		}
	}
	return found
}

// Starts returns the first state, or those of a gate.
func (p *Problem) Starts() [][]complex128 {
	if g := term.GateOf(p.Terms); g != nil {
		return g.Starts
	}
	return [][]complex128{p.Psi0}
}

// superposed returns the state that stands for several starts where only one will do.
func superposed(starts [][]complex128) []complex128 {
	psi := make([]complex128, len(starts[0]))
	for j, e := range starts {
		sin, cos := math.Sincos(float64(j*j) * math.Phi) // phases that no operator favours
		cmplxs.AddScaled(psi, complex(cos, sin)/complex(math.Sqrt(float64(len(starts))), 0), e)
	}
	return psi
}

// Probes returns those of the terms, in their order.
func (p *Problem) Probes() (probes []dynamics.Probe) {
	for _, t := range p.Terms {
		probes = append(probes, t.Probes()...)
	}
	return probes
}

// Members returns the equation of motion of each member, with its probes.
func (p *Problem) Members(probes func(member *Problem) []dynamics.Probe) (members []dynamics.Member) {
	for _, c := range p.Cases() {
		system := propagate.System{H0: c.H0, Absorber: c.Absorber, T: p.T}
		for _, f := range c.Controls.Fields {
			system.Dipoles = append(system.Dipoles, f.Operator)
		}
		members = append(members, dynamics.Member{
			Open: propagate.Open{System: system, Jumps: c.Jumps, Varying: c.Varying}, Decays: p.Decays, Scheme: p.Space.Scheme,
			Starts: c.Starts(), Probes: probes(c.Problem), Shot: c.Shot, Weight: c.Weight,
		})
	}
	return members
}

// buildEnsemble is Build for a program with ensembles. The Problem itself is a typical member.
func buildEnsemble(ctx context.Context, program *ir.Program, data Data, v Variation, cache *Cache) (*Problem, ir.Diagnostics) {
	if cache == nil {
		cache = new(Cache)
	}
	f := &family{program: program, written: eval.New(program, data, cache)}
	r := f.reader(ctx)
	space.Read(r, nil)
	readKnobs(r, program, new(control.Set))
	if f.ensembles = readEnsembles(r, v.Doubled); r.Failed() {
		return nil, r.Diagnostics()
	}
	var names []string
	for _, e := range f.ensembles {
		names = append(names, e.Name)
	}
	f.varying = program.Dependents(names...)
	draws := f.draws(r, f.ensembles)
	if f.checkGas(r); r.Failed() {
		return nil, r.Diagnostics()
	}

	v.whole = program
	build := func(d Draw) (*Problem, ir.Diagnostics) { return buildMember(ctx, f.fixed(d.Values), data, v, cache) }
	first := typical(draws, func(int) bool { return true })
	p, notes := build(draws[first])
	if p == nil {
		_, others := build(draws[(first+(len(draws)+1)/2)%len(draws)])
		return nil, f.blame(notes, others, draws[first])
	}
	if wrong := f.checkStates(p, len(draws)); wrong != nil {
		return nil, wrong
	}
	cases, more := f.members(ctx, p, draws)
	if cases == nil {
		return nil, more
	}
	// The strength of a random start comes from the typical member, so that must feel the fields.
	if better := typical(draws, wellCoupled(cases)); better != first {
		if p, notes = build(draws[better]); p == nil {
			return nil, notes
		}
		if cases, more = f.members(ctx, p, draws); cases == nil {
			return nil, more
		}
		first = better
	}
	whole := *p
	whole.Terms, whole.Ensembles, whole.cases, whole.family = cases[first].Terms, f.ensembles, cases, f
	whole.numbers(p.written.For(program, f.varying), program)
	whole.Vary = func(ctx context.Context, v Variation) (*Problem, ir.Diagnostics) {
		return Build(ctx, program, data, v, nil)
	}
	return &whole, merged(notes, more)
}

func (f *family) reader(ctx context.Context) *setting.Reader {
	session := f.written.Session(ctx)
	return &setting.Reader{Program: f.program, Written: session, Refined: session}
}

// typical returns the heaviest of the eligible draws, and of equal ones that nearest the middle of the list.
func typical(draws []Draw, eligible func(i int) bool) int {
	best := -1
	merit := func(i int) float64 {
		return draws[i].Weight * (1 - 1e-9*math.Abs(float64(2*i+1)/float64(len(draws))-1))
	}
	for i := range draws {
		if eligible(i) && (best < 0 || merit(i) > merit(best)) {
			best = i
		}
	}
	return best
}

// wellCoupled picks the members whose weakest coupling, beside the strongest of any member
// to the same field, is at least a quarter of the best that any has.
func wellCoupled(cases []Case) func(i int) bool {
	weakest := slices.Repeat([]float64{1}, len(cases))
	for c := range cases[0].Controls.Fields {
		norms := make([]float64, len(cases))
		for i, member := range cases {
			norms[i] = operator.Norm(member.Controls.Fields[c].Operator)
		}
		strongest := slices.Max(norms)
		for i, norm := range norms {
			if strongest > 0 {
				weakest[i] = min(weakest[i], norm/strongest)
			}
		}
	}
	best := slices.Max(weakest)
	return func(i int) bool { return weakest[i] >= best/4 }
}

// blame names a member in the errors that another member does not have.
func (f *family) blame(notes, others ir.Diagnostics, d Draw) ir.Diagnostics {
	for i, note := range notes {
		if !slices.Contains(others, note) {
			notes[i].Message += " (for " + f.describe(d.Values) + ")"
		}
	}
	return notes
}

// isIdle picks the warnings of a block that does nothing. It may well do nothing in some
// members, as a field does to a molecule that lies across it.
func isIdle(d ir.Diagnostic) bool {
	return d.Warning && (strings.Contains(d.Message, "has no effect") || strings.Contains(d.Message, "cannot steer"))
}

// merged adds the members' warnings to those of the typical one, at most one to a place.
func merged(notes, more ir.Diagnostics) ir.Diagnostics {
	for _, d := range more {
		if !isIdle(d) && !slices.ContainsFunc(notes, func(other ir.Diagnostic) bool { return other.Pos == d.Pos }) {
			notes = append(notes, d)
		}
	}
	return notes
}

// members builds the draws from a member that has been built in full. The cases are nil after an error.
func (f *family) members(ctx context.Context, p *Problem, draws []Draw) (cases []Case, notes ir.Diagnostics) {
	var bytes float64
	var terms [][]term.Block
	for _, d := range draws {
		b := f.member(ctx, p, d.Values)
		own := f.blame(b.Diagnostics(), nil, d)
		if b.Failed() {
			return nil, own
		}
		if bytes += b.Refined.Kept() + 16*float64(p.Dim); bytes > membersBudget {
			return nil, ir.Diagnostics{setting.Errorf(f.ensembles[0].block.Pos, "use fewer members, points or levels",
				"the operators of %d members take too much memory: the limit is %d GB", len(draws), membersBudget>>30)}
		}
		cases, terms, notes = append(cases, Case{b.problem, d}), append(terms, b.problem.Terms), merged(notes, own)
	}
	if ambiguous := f.checkLevels(cases); ambiguous != nil {
		return nil, ambiguous
	}
	term.Align(terms)
	return cases, notes
}

// varies reports whether a block may differ among the members.
func (f *family) varies(block *ir.Block) bool {
	return f.varying["H0"] || f.varying["mu"] && block.Setting("operator") == nil || uses(block, f.varying)
}

func uses(block *ir.Block, names map[string]bool) bool {
	return slices.ContainsFunc(block.Settings, func(def *ir.Def) bool { return ir.Uses(def.Body, names) })
}

// member copies another member, and reads again what may differ.
func (f *family) member(ctx context.Context, like *Problem, values []float64) *builder {
	p, program := *like, f.fixed(values)
	p.Terms, p.Controls.Fields, p.cases = slices.Clone(p.Terms), slices.Clone(p.Controls.Fields), nil
	decayVaries := f.decayVaries()
	if decayVaries {
		p.Jumps, p.Varying = nil, nil
	}
	b := &builder{Reader: &setting.Reader{Program: program, T: p.T}, problem: &p}
	b.Written = like.written.For(program, f.varying).Session(ctx)
	if b.Refined = b.Written; like.refined != like.written {
		b.Refined = like.refined.For(program, f.varying).Session(ctx)
	}
	if !b.OK(ctx.Err()) {
		return b
	}
	if b.hamiltonian(); p.Dim != like.Dim {
		b.Fail(program.Defs["H0"].Pos, "let the ensemble vary the elements alone", "all members must have one size, but H0 has both %d and %d states", like.Dim, p.Dim)
	}
	fields := 0
	for _, block := range program.Blocks {
		switch origin := b.Origin(block); {
		case b.Failed():
			return b
		case block.Kind == "decay" && decayVaries:
			b.decay(block)
		case block.Kind == "field":
			if fields++; f.varies(block) {
				p.Controls.Reread(b.Reader, fields-1, block, f.varying)
			}
		case !f.varies(block):
		case block.Kind == "absorber":
			p.Absorber = nil
			b.absorber(block)
		default:
			if i := slices.IndexFunc(p.Terms, func(t term.Block) bool { return t.Origin == origin }); i >= 0 {
				p.Terms[i] = term.Read(nil, b.Reader, block)[0]
			}
		}
	}
	if g := term.GateOf(p.Terms); g != nil && !slices.Equal(g.Levels, term.GateOf(like.Terms).Levels) {
		b.Fail(blockAt(program, "gate", 0).Pos, "let the ensemble vary the elements alone", "the gate must have one size in all members")
	}
	if like.Gas != nil {
		b.gas(like.Gas.Plan)
	}
	if f.varying["H0"] || f.varying["psi0"] {
		b.initialState()
	}
	if p.variation.Inside && !b.Failed() {
		b.lookInside()
	}
	b.queries()
	return b
}

// At returns the problem with its i-th ensemble's variable held at x, which may lie anywhere.
func (p *Problem) At(ctx context.Context, i int, x float64) (*Problem, error) {
	ensembles, r := slices.Clone(p.Ensembles), p.family.reader(ctx)
	ensembles[i].Values, ensembles[i].rule = []float64{x}, nil
	draws := p.family.draws(r, ensembles)
	if r.Failed() {
		return nil, r.Diagnostics()
	}
	cases, notes := p.family.members(ctx, p, draws)
	if cases == nil {
		return nil, notes
	}
	held := *p
	held.Terms, held.cases = cases[0].Terms, cases
	return &held, nil
}
