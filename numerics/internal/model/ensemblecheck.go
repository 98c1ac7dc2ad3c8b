package model

// A rule and one with twice its points can both miss a narrow peak of the weight, and then
// agree. So the rule of a check has as many points as it takes to integrate the weight itself.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"hgc/lang/ir"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

// weightWithin is the relative error with which a check's rule must integrate the weight and its square.
const weightWithin = 0.005

// A Rule gives an ensemble another number of points.
type Rule struct {
	Name   string
	Points int
}

// ensembleChecks lists a check for each rule.
func (p *Problem) ensembleChecks() (all []Refinement) {
	rules, members := 0, 1
	for _, e := range p.Ensembles {
		if members *= len(e.Values); e.From != e.To {
			rules++
		}
	}
	for i, e := range p.Ensembles {
		if e.From == e.To {
			continue
		}
		v, n := p.variation, len(e.Values)
		points, enough := p.pointsForWeight(i, 2*n, 2*min(mostPoints, mostMembers/(members/n)))
		v.Doubled = Rule{e.Name, points}
		r := Refinement{Variation: &v, Refinement: space.Refinement{
			Name: "ensemble", With: "twice the members of " + e.Name,
			Remedy: fmt.Sprintf("the pulse fits the members, but not what lies between them: raise the points of ensemble %s from %d", e.Name, n),
		}}
		if points > 2*n || !enough {
			r.With = fmt.Sprintf("%d members of %s", points, e.Name)
			r.Remedy = fmt.Sprintf("the %d points of ensemble %s miss the shape of its weight: raise them, or bring from and to closer to its peak", n, e.Name)
		}
		if !enough {
			r.Blind = fmt.Sprintf("not even %d points follow the weight of ensemble %s; bring from and to closer to its peak", points, e.Name)
		}
		if rules > 1 {
			r.Name += "_" + e.Name
		}
		if mended := min(points, mostPoints); mended > n {
			r.Settings = map[string]float64{"ensemble." + e.Name + ".points": float64(mended)}
		}
		all = append(all, r)
	}
	return all
}

// pointsForWeight doubles a number of points, up to most, until their rule integrates the
// weight of the i-th ensemble. It reports whether it does.
func (p *Problem) pointsForWeight(i, points, most int) (_ int, enough bool) {
	e, f := p.Ensembles[i], p.family
	def := e.block.Setting("weight")
	if def == nil {
		return points, true
	}
	r, varies := f.reader(context.Background()), ir.Uses(def.Body, f.varying)
	values := slices.Clone(slices.MaxFunc(p.cases, func(a, b Case) int { return cmp.Compare(a.Weight, b.Weight) }).Values)
	// moments adds the integrals of the weight and of its square over an interval.
	moments := func(sums *[2]float64, from, to float64, n int) {
		x, w := make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(x, w, from, to)
		for k := 0; k < n && !r.Failed(); k++ {
			values[i] = x[k]
			weight, _ := f.weightOf(r, def, values, i, varies)
			sums[0], sums[1] = sums[0]+w[k]*weight, sums[1]+w[k]*weight*weight
		}
	}
	var exact [2]float64
	breaks, perPiece := e.pieces(r, def, varies)
	for k := 1; k < len(breaks); k++ {
		if breaks[k-1] < breaks[k] {
			moments(&exact, breaks[k-1], breaks[k], perPiece)
		}
	}
	for ; ; points = min(2*points, most) {
		var sums [2]float64
		moments(&sums, e.From, e.To, points)
		// A weight that has no value somewhere is reported when the check is set up.
		enough = r.Failed() || !(math.Abs(sums[0]/exact[0]-1) > weightWithin || math.Abs(sums[1]/exact[1]-1) > 2*weightWithin)
		if enough || points >= most {
			return points, enough
		}
	}
}

// pieces divides an ensemble's range so that a Gauss rule of so many points follows the weight on each piece.
func (e Ensemble) pieces(r *setting.Reader, weight *ir.Def, varies bool) (breaks []float64, points int) {
	if !varies {
		if curve := r.Curve(weight, "the weight", "x"); curve != nil {
			return curve.Outline(e.From, e.To).Cuts, 12
		}
	}
	const even = 256 // pieces, where the weight is no plain formula of one variable
	for _, x := range pulse.Times(even, e.To-e.From) {
		breaks = append(breaks, e.From+x)
	}
	return breaks, 4
}
