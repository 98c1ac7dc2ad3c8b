package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/gas"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

// A Variation is how a problem differs from the one that is written. The zero value changes nothing.
type Variation struct {
	Space space.Space
	// Stretched makes an absorber's potential twice as long.
	Stretched bool
	// Inside lets the terms see only what is inside the written absorber.
	Inside  bool
	Ladders eval.Truncation
	// Doubled gives one ensemble a rule of at least twice the points.
	Doubled Rule
	// Gas is the plan of a gas, or nil to have one chosen.
	Gas *gas.Plan

	whole *ir.Program // that with the ensembles, if this is the problem of one member
}

// A Refinement is a better version of a problem, in which a result should be the same.
type Refinement struct {
	space.Refinement
	// Variation is the better version. If it is nil, Skipped says why.
	Variation *Variation
	// Baseline, if set, is compared with it in the place of the problem itself.
	Baseline *Variation
	// Fallback lets Outer decide alone if the better version cannot be built. The check then
	// passes if the mean of Outer stays under Empty.
	Fallback bool
	Empty    float64
}

// Refinements lists the checks that the problem offers, but for that of the time step.
func (p *Problem) Refinements() (all []Refinement) {
	for _, r := range p.Space.Refinements() {
		all = append(all, p.inSpace(r))
	}
	if r, ok := p.absorberCheck(); ok {
		all = append(all, r)
	}
	if len(p.truncation.Sizes) > 0 && !p.Settings.Whole {
		all = append(all, p.truncationCheck())
	}
	return slices.Concat(all, p.ensembleChecks(), p.gasChecks())
}

// inSpace completes a space's refinement. An absorber grows with its box.
func (p *Problem) inSpace(r space.Refinement) Refinement {
	out := Refinement{Refinement: r}
	if r.Outer != nil && r.Outer.Dim() < p.Dim {
		out.Outer = operator.OnSurfaces(r.Outer, p.Dim/r.Outer.Dim())
	}
	if r.Space != nil {
		v := p.variation
		v.Space, out.Variation = r.Space, &v
	}
	if bounded, ok := p.Space.(space.Bounded); ok && r.Widens && p.Absorber != nil && bounded.ReachesEdge(p.Absorber) {
		out.Outer = nil // the wave is meant to go there, and does not come round
	}
	for _, name := range []string{"width", "stretch"} {
		now, err := p.Number(ir.Path{Kind: "absorber", Name: name})
		if err == nil && r.Widens && r.Settings != nil && (name == "stretch") == p.shapedAbsorber {
			out.Settings = maps.Clone(r.Settings)
			out.Settings["absorber."+name] = 2 * now
		}
	}
	return out
}

// absorberCheck looks for what a potential reflects or lets through, which a larger box
// around it does not show. Inside it, the wave must be the same if the potential lies
// twice as far out and rises half as fast.
func (p *Problem) absorberCheck() (Refinement, bool) {
	bounded, ok := p.Space.(space.Bounded)
	if !ok || !p.shapedAbsorber || !bounded.ReachesEdge(p.Absorber) {
		return Refinement{}, false
	}
	r := p.inSpace(bounded.Wider())
	r.Name, r.With, r.Outer = "absorber", "an absorber twice as long", nil
	r.Remedy = "the absorber reflects the wave, lets it through, or takes a part that would return: it must be longer, smoother and further out"
	if r.Variation != nil {
		inside := p.variation
		inside.Inside, r.Variation.Inside, r.Variation.Stretched = true, true, true
		r.Baseline = &inside
	}
	return r, true
}

func (p *Problem) truncationCheck() Refinement {
	t, v := p.truncation, p.variation
	longest := t.Length(slices.Max(t.Sizes))
	v.Ladders = t
	// Half as many again, unless there are so many ladders that their product grows too fast.
	for v.Ladders.More += min(max(2, longest/2), 64); v.Ladders.More > t.More+1 && v.Ladders.Dim() > max(64, 3*t.Dim()); {
		v.Ladders.More--
	}
	more := fmt.Sprintf("%d more levels", v.Ladders.More-p.Settings.MoreLevels)
	if v.Ladders.More == p.Settings.MoreLevels+1 {
		more = "one more level"
	}
	r := Refinement{Variation: &v, Fallback: true, Empty: 1e-3, Refinement: space.Refinement{
		Name: "levels", With: more, Outer: t.Ends(), Needless: !t.Certain,
		Remedy:   fmt.Sprintf("%d levels are too few: raise %s", longest, cmp.Or(strings.Join(t.Names, " and "), "their number")),
		Hint:     "if the system really has no more, set solve.truncated = false",
		Settings: map[string]float64{"solve.more_levels": float64(v.Ladders.More)},
	}}
	if t.TwoSided != nil {
		// A cut shifts the levels by its population times the coupling, which is strong in such a ladder.
		r.With, r.Empty = more+" at each end", 1e-6
	}
	return r
}

// lengthened builds a problem again with the levels that solve.more_levels adds.
func (b *builder) lengthened() (Variation, bool) {
	p := b.problem
	if p.Settings.MoreLevels == 0 || p.variation.Ladders.More > 0 {
		return Variation{}, false
	}
	if len(p.truncation.Sizes) == 0 {
		b.Warn(setting.Place(blockAt(b.Program, "solve", 0), "more_levels"), "remove it",
			"more_levels has no effect, since H0 is no ladder from annihilate(n) or matrix(n, f)")
		return Variation{}, false
	}
	v := p.variation
	v.Ladders = p.truncation
	v.Ladders.More = p.Settings.MoreLevels
	return v, true
}
