package eval

// An eigenstate of a degenerate level is an arbitrary choice, and so an error. The exception
// is a first state in an even mixture of the whole level, which the caller must check.

import (
	"fmt"

	"hgc/lang/ir"
)

// A DegenerateState is eigenstate(Index), of the level from eigenstate(First) to eigenstate(Last).
type DegenerateState struct {
	Index, First, Last int
	Amplitudes         []complex128
	// Ambiguity is the error that the state is by itself.
	Ambiguity ir.Diagnostic
}

// DegenerateState returns nil unless a definition is just one eigenstate of a degenerate level.
func (s *Session) DegenerateState(def *ir.Def) *DegenerateState {
	trial := s.Within(s.For(s.program, nil)) // so that no name keeps the state for another use
	trial.admitsDegenerate = true
	psi, err := guard(trial, func() *state { return trial.problemState(def, def.Name) })
	if d := trial.degenerate; err == nil && d != nil && &d.Amplitudes[0] == &psi.amplitudes[0] {
		return d
	}
	return nil
}

func (s *Session) eigenstate(pos ir.Pos, i int) *state {
	system, form := s.levelsUpTo(pos, "eigenstate", i)
	if !system.Degenerate(i) {
		return &state{system.States[i], form}
	}
	d := &DegenerateState{Index: i, First: i, Last: i, Ambiguity: ir.Diagnostic{
		Pos:     pos,
		Message: fmt.Sprintf("eigenstate(%d) is ambiguous: its level, at energy %.6g, is degenerate", i, system.Values[i]),
		Remedy:  "name the state with basis(n), wave(f) or a list, or lift the degeneracy with a small term in H0",
	}}
	if _, named := s.space.(Separable); named {
		d.Ambiguity.Remedy = "name the state with orbital(n, l)"
	}
	if !s.admitsDegenerate {
		panic(failure{err: d.Ambiguity})
	}
	// All states of the level must come from one solution, to be orthogonal.
	for system.Tied(d.Last) {
		d.Last++
		system, _ = s.levelsUpTo(pos, "eigenstate", d.Last)
	}
	for d.First > 0 && system.Tied(d.First-1) {
		d.First--
	}
	d.Amplitudes, s.degenerate = system.States[i], d
	return &state{d.Amplitudes, form}
}
