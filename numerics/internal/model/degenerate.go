package model

// A mixture of a whole degenerate level, with equal weights, is the same in every basis of that
// level. So the members of an ensemble may start from its eigenstates, although each is ambiguous.

import (
	"fmt"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/term"
)

// firstState evaluates psi0. In a member it may be an eigenstate of a degenerate level.
func (b *builder) firstState(def *ir.Def) {
	p := b.problem
	psi, err := b.Refined.State(def, "psi0")
	if p.degenerate = nil; err != nil && p.variation.whole != nil {
		if p.degenerate = b.Refined.DegenerateState(def); p.degenerate != nil {
			psi, err = p.degenerate.Amplitudes, nil
		}
	}
	if b.OK(err) {
		p.Psi0 = psi
	}
}

// checkLevels returns an error if the average over the members depends on the basis of a degenerate level.
func (f *family) checkLevels(cases []Case) ir.Diagnostics {
	if !slices.ContainsFunc(cases, func(c Case) bool { return c.degenerate != nil }) {
		return nil
	}
	// Members are mixed if they differ only in their first state, and J is linear in their sum.
	type mixture struct {
		system      string
		shot, level int
	}
	shaping, linear := f.shapingEnsembles(), f.isLinear(cases[0].Terms)
	mixtureOf := func(c Case) (m mixture) {
		for _, i := range shaping {
			m.system += fmt.Sprintln(c.Values[i])
		}
		if m.level = c.degenerate.First; !linear {
			m.shot = c.Shot
		}
		return m
	}
	cases = slices.DeleteFunc(slices.Clone(cases), func(c Case) bool { return c.degenerate == nil })
	weights := map[mixture][]float64{}
	for _, c := range cases {
		m, d := mixtureOf(c), c.degenerate
		if weights[m] == nil {
			weights[m] = make([]float64, d.Last-d.First+1)
		}
		weights[m][d.Index-d.First] += c.Weight
	}
	const even = 1e-4 // a Boltzmann factor magnifies the round-off of the energies
	for _, c := range cases {
		if w, d := weights[mixtureOf(c)], c.degenerate; slices.Min(w) < (1-even)*slices.Max(w) {
			note := d.Ambiguity
			note.Remedy = fmt.Sprintf("average over the whole level, eigenstate(%d) to eigenstate(%d), with equal weights and average = signals, "+
				"and let nothing but psi0 depend on that variable; or %s", d.First, d.Last, note.Remedy)
			return f.blame(ir.Diagnostics{note}, nil, c.Draw)
		}
	}
	return nil
}

// shapingEnsembles returns the indices of those on which more than the first state depends.
func (f *family) shapingEnsembles() (shaping []int) {
	for i, e := range f.ensembles {
		alone := family{varying: f.program.Dependents(e.Name)}
		if slices.ContainsFunc(f.program.Blocks, func(b *ir.Block) bool { return b.Kind != "ensemble" && alone.varies(b) }) {
			shaping = append(shaping, i)
		}
	}
	return shaping
}

// isLinear reports whether J is linear in the density matrix, so that averaging scores is averaging signals.
func (f *family) isLinear(terms []term.Block) bool {
	return !slices.ContainsFunc(terms, func(t term.Block) bool { return t.Kind != "final" && t.Kind != "forbidden" }) &&
		!slices.ContainsFunc(f.program.Blocks, func(b *ir.Block) bool { return b.Setting("reward") != nil })
}
