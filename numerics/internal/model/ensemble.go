package model

// An ensemble block gives its name several values. The problem's members are the product
// of all such blocks, and each is the program with numbers in the place of those names.

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/setting"
)

const (
	// mostMembers bounds the product of all ensembles, and mostPoints one rule. A check may take twice either.
	mostMembers, mostPoints = 20_000, 1000
	// leastWeight is that under which a member is left out, lest its share underflow.
	leastWeight = 1e-200
)

// An Ensemble is a variable over which J is averaged.
type Ensemble struct {
	Name    string
	Unit    string // in which the values are written, or empty
	Signals bool   // the signals are averaged, and not the scores
	Values  []float64
	// From and To bound a Gauss–Legendre rule. They are equal for a list.
	From, To float64

	rule  []float64 // the weights of the quadrature, or ones
	block *ir.Block
}

// Average returns the word for what is averaged.
func (e Ensemble) Average() string {
	if e.Signals {
		return "signals"
	}
	return "scores"
}

// readEnsembles returns the ensembles of scores, and then those of signals. One of them may get another rule.
func readEnsembles(r *setting.Reader, other Rule) (all []Ensemble) {
	var signals []Ensemble
	members := 1.0
	for _, block := range setting.Blocks(r.Program, "ensemble") {
		e := Ensemble{Name: block.Label, Unit: r.Program.Defs[block.Label].Body.(*ir.Declared).Unit, block: block}
		if def := block.Setting("values"); def != nil {
			e.readList(r, def)
			members *= float64(len(e.Values))
		} else {
			members *= float64(e.readRule(r, other))
		}
		if members > mostMembers {
			r.Fail(block.Pos, "use fewer values; a rule with from, to and points needs far fewer than an even list",
				"the ensembles have %.0f members in all, but the limit is %d", members, mostMembers)
			return nil
		}
		if def := block.Setting("average"); def != nil && def.Body.(*ir.Word).Value == "signals" {
			e.Signals = true
			signals = append(signals, e)
		} else {
			all = append(all, e)
		}
	}
	return append(all, signals...)
}

func (e *Ensemble) readList(r *setting.Reader, def *ir.Def) {
	for _, name := range []string{"from", "to"} {
		if other := e.block.Setting(name); other != nil && def.Pos.Line > 0 { // an override takes the place of the whole rule
			r.Fail(other.Pos, "remove it", "an ensemble takes either values, or from, to and points")
		}
	}
	e.Values, _ = setting.Evaluate(r, r.Written.Reals, def, "values")
	e.rule = slices.Repeat([]float64{1}, len(e.Values))
}

// readRule returns the points as written.
func (e *Ensemble) readRule(r *setting.Reader, other Rule) int {
	if e.block.Setting("from") == nil || e.block.Setting("to") == nil {
		r.Fail(e.block.Pos, "write them as in from = 0.9; to = 1.1; points = 5", "an ensemble with points needs from and to")
		return 0
	}
	from, hasFrom := r.Real(e.block, "from")
	to, hasTo := r.Real(e.block, "to")
	points := r.Whole(e.block, "points", 1, mostPoints, "use fewer; a rule of n points is exact for polynomials of degree 2n − 1")
	if !hasFrom || !hasTo || points == 0 {
		return 0
	}
	if !(from < to) || math.IsInf(to-from, 0) {
		r.Fail(e.block.Setting("to").Pos, "for a single member, write values = […]", "to must lie above from, but they are %g and %g", to, from)
		return 0
	}
	n := points
	if other.Name == e.Name {
		n = other.Points
	}
	e.From, e.To, e.Values, e.rule = from, to, make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(e.Values, e.rule, -1, 1)
	for i, x := range e.Values {
		if 2*i+1 == n {
			x = 0
		}
		e.Values[i] = from/2 + to/2 + x*(to-from)/2
	}
	slices.Sort(e.Values) // the weights are symmetric
	return points
}

// A Draw is a member's place in the ensembles.
type Draw struct {
	Values []float64 // one for each of the problem's Ensembles
	// Weight is positive, and those of all members add up to 1.
	Weight float64
	// Shot numbers, from 0 and in order, the sets of members whose signals are averaged.
	Shot int
}

// A family is a program whose ensembles are still open.
type family struct {
	program   *ir.Program
	ensembles []Ensemble
	// varying holds the ensembles' names, and all that depend on them.
	varying map[string]bool
	written *eval.Evaluator
}

// fixed returns the program of one member.
func (f *family) fixed(values []float64) *ir.Program {
	p := *f.program
	p.Defs = maps.Clone(p.Defs)
	p.Blocks = slices.DeleteFunc(slices.Clone(p.Blocks), func(b *ir.Block) bool { return b.Kind == "ensemble" })
	for i, e := range f.ensembles {
		p.Defs[e.Name] = &ir.Def{Pos: e.block.Pos, Name: e.Name, Body: &ir.Number{Pos: e.block.Pos, Value: complex(values[i], 0)}}
	}
	return &p
}

// describe names a member in a message.
func (f *family) describe(values []float64) string {
	var parts []string
	for i, e := range f.ensembles {
		parts = append(parts, fmt.Sprintf("%s = %.6g", e.Name, values[i]))
	}
	return strings.Join(parts, ", ")
}

// draws returns the members that have a weight, with the last ensemble varying fastest. The
// product of the signals' weights adds up to 1 within each shot, and that of all weights over all members.
func (f *family) draws(r *setting.Reader, ensembles []Ensemble) (kept []Draw) {
	all, perShot := [][]float64{nil}, 1
	for _, e := range ensembles {
		var longer [][]float64
		for _, values := range all {
			for _, x := range e.Values {
				longer = append(longer, append(slices.Clone(values), x))
			}
		}
		if all = longer; e.Signals {
			perShot *= len(e.Values)
		}
	}
	ofScores, ofSignals := slices.Repeat([]float64{1}, len(all)), slices.Repeat([]float64{1}, len(all))
	stride := len(all)
	for i, e := range ensembles {
		stride /= len(e.Values)
		switch weights := f.weights(r, all, e, i, stride); {
		case weights == nil:
			return nil
		case e.Signals:
			floats.Mul(ofSignals, weights)
		default:
			floats.Mul(ofScores, weights)
		}
	}
	for shot := range slices.Chunk(ofSignals, perShot) {
		if sum := floats.Sum(shot); sum > leastWeight {
			floats.Scale(1/sum, shot)
		}
	}
	total, shot, last := floats.Dot(ofScores, ofSignals), -1, -1
	for k, values := range all {
		if weight := ofScores[k] * ofSignals[k] / total; weight > leastWeight {
			if k/perShot != last {
				shot, last = shot+1, k/perShot
			}
			kept = append(kept, Draw{values, weight, shot})
		}
	}
	if kept == nil {
		r.Fail(ensembles[0].block.Pos, "check that their weights overlap", "no member has a weight in all of the ensembles at once")
	}
	return kept
}

// weights returns those that the i-th ensemble, whose values are stride members apart, gives
// to all members. The largest is 1, so that no sum overflows. They are nil after an error.
func (f *family) weights(r *setting.Reader, all [][]float64, e Ensemble, i, stride int) []float64 {
	def, weights := e.block.Setting("weight"), slices.Repeat([]float64{1}, len(all))
	if e.rule == nil { // it is held at one value
		return weights
	}
	varies := def != nil && ir.Uses(def.Body, f.varying)
	for k, values := range all {
		own := k / stride % len(e.Values)
		if !varies && k != own*stride {
			weights[k] = weights[own*stride]
			continue
		}
		if def != nil {
			var ok bool
			if weights[k], ok = f.weightOf(r, def, values, i, varies); !ok {
				return nil
			}
		}
		weights[k] *= e.rule[own] / 2
	}
	largest := floats.Max(weights)
	if largest == 0 {
		r.Fail(def.Pos, "check its units against those of the values, and subtract the lowest energy in a Boltzmann factor",
			"the weights of ensemble %s are all 0", e.Name)
		return nil
	}
	for k := range weights {
		weights[k] /= largest
	}
	return weights
}

// weightOf evaluates the i-th ensemble's weight for one member.
func (f *family) weightOf(r *setting.Reader, def *ir.Def, values []float64, i int, varies bool) (float64, bool) {
	session := r.Written
	if varies {
		session = r.Written.Within(f.written.For(f.fixed(values), f.varying))
	}
	at := fmt.Sprintf("%s = %.6g", f.ensembles[i].Name, values[i])
	weight, err := session.RealAt(def, "the weight at "+at, values[i])
	if r.OK(err) && weight < 0 {
		r.Fail(def.Pos, "a weight is a member's share of the sample", "the weight must be 0 or more, but is %g at %s", weight, at)
	}
	return weight, !r.Failed()
}
