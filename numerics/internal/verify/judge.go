package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
)

// What a symmetry makes zero is up to this many times its round-off on points that lack the
// symmetry. The quantity is then said to lie below that value.
const brokenSymmetry = 1e6

// An outcome is a check that has been made or skipped.
type outcome struct {
	Check
	// For each block: how far its quantity moves, and the floor under which it lies in both results, or 0.
	moves, floors []float64
	inexact       []string // the terms that move, but fail nothing
	warnings      []string
}

// largestMove is infinite for a check that could not be made.
func (o outcome) largestMove() float64 {
	if o.Comparison == nil {
		return math.Inf(1)
	}
	if !o.Passed {
		return max(o.Change, passMark)
	}
	return o.Change
}

func skipped(r model.Refinement, why error) outcome {
	o := outcome{Check: Check{Name: r.Name, With: r.With, Skipped: why.Error(), Needless: r.Needless}}
	if r.Hint != "" && !r.Needless {
		o.Skipped += "; " + r.Hint
	}
	return o
}

// measure finds how far each quantity moves. One that lies under its round-off floor holds if
// it does so in the other result too, whose own floor may be higher.
func (v verifier) measure(ctx context.Context, r model.Refinement, p term.Pair, other *objective.Functional) (moves, floors []float64) {
	moves, floors = make([]float64, len(p.Blocks)), make([]float64, len(p.Blocks))
	var own []term.RoundOff
	for i, b := range p.Blocks {
		moves[i] = p.Move(i, term.RoundOff{Value: v.roundOff[i].Value})
		floor, scale := v.roundOff[i].Floor(), b.Scale(p.B.Blocks[i].Quantity)
		if b.Scale(v.base.Blocks[i].Quantity) >= floor {
			continue
		}
		if r.Asymmetric && scale < brokenSymmetry*p.B.Blocks[i].Noise {
			floor = max(floor, 2*scale)
		}
		if scale >= floor && own == nil {
			own, _ = other.RoundOffIfNear(ctx, v.u, p.B) // after an error they are too low, and the check fails
		}
		if scale >= floor {
			floor = own[i].Floor()
		}
		if scale < floor {
			moves[i], floors[i] = clearPass*p.Distance(i)/(2*floor), floor
		} else if moves[i] < passMark { // it lies at its floor, and holds
			floors[i] = 2 * scale
		}
	}
	return moves, floors
}

// judge compares each quantity by itself, so that a large one that holds cannot cover a small
// one that does not, and no reward can hide a move or magnify it. It compares J too, in which
// terms that hold may cancel.
func (v verifier) judge(ctx context.Context, r model.Refinement, base term.Result, better *objective.Functional, other term.Result) outcome {
	if !other.Finite() || !base.Finite() {
		return skipped(r, errors.New("J overflows with "+r.With))
	}
	p := term.Pair{Blocks: v.problem.Blocks(), A: base, B: other}
	score := objective.ScoreOf(v.shifted(p), 0)
	c := &Comparison{J: score.J, Terms: score.Terms, Others: score.Others, mends: &r.Settings}
	o := outcome{Check: Check{Name: r.Name, With: r.With, Comparison: c}}
	o.moves, o.floors = v.measure(ctx, r, p, better)

	var moved []string
	var finding string
	var penaltyChange float64
	for i, block := range p.Blocks {
		move, name := o.moves[i]*p.Importance(i), nameOf(block)
		missed := block.Bounded() && block.Meets(base.Blocks[i], term.BoundTolerance) && !block.Meets(other.Blocks[i], passMark)
		c.Change = max(c.Change, move)
		switch {
		case move < passMark && !missed:
			continue
		case !term.Kinds[block.Part].Reward && p.Penalized(i) && move < penaltyMark && p.Effect(i) < penaltyEffect:
			o.inexact = append(o.inexact, name)
			o.warnings = append(o.warnings, fmt.Sprintf("%s with %s, which is too little to matter for J", movement(p, i), r.With))
			continue
		// The advice tells of a goal if one moves, since that is what the user came for.
		case term.Kinds[block.Part].Reward || !p.Penalized(i):
			if move > c.goalChange {
				finding, c.goalChange = movement(p, i), move
			}
		case c.goalChange == 0 && move > penaltyChange:
			finding, penaltyChange = movement(p, i), move
		}
		if !slices.Contains(moved, name) {
			moved = append(moved, name)
		}
	}
	if r.Baseline == nil {
		if move := p.MoveOfJ(o.moves); move >= passMark {
			moved, c.Change = append(moved, "J"), max(c.Change, move)
			finding = cmp.Or(finding, "J, in which the terms nearly cancel, "+fromTo(v.base.J(), c.J))
		} else if math.Abs(c.J-v.base.J()) >= passMark*math.Abs(v.base.J()) && slices.Max(o.floors) == 0 {
			o.inexact = append(o.inexact, "J") // a reward is steep
		}
	}
	if c.Passed = moved == nil; c.Passed {
		return o
	}
	c.Moved = strings.Join(moved, " ")
	c.Advice = fmt.Sprintf("%s with %s, so %s", finding, r.With, r.Remedy)
	if r.Settings != nil && !v.problem.Settings.Refine {
		c.Advice += " (--refine does this)"
	}
	if r.Hint != "" {
		c.Advice += "; " + r.Hint
	}
	if c.goalChange == 0 && slices.Contains(moved, "J") && len(moved) > 1 {
		o.warnings = append(o.warnings, fmt.Sprintf("%s with %s, which takes J from %.4g to %.4g", finding, r.With, v.base.J(), c.J))
	}
	return o
}

// shifted returns the run's result with its terms moved by as much as those of a pair, which
// may have another time step or baseline. A reward that has no value in the pair stays as it is.
func (v verifier) shifted(p term.Pair) term.Result {
	r := v.base
	for i, b := range p.Blocks {
		if from, to := p.A.Blocks[i], p.B.Blocks[i]; !from.Undefined() && !to.Undefined() {
			r.Terms[b.Part] += to.Value - from.Value
		}
	}
	return r
}

// nameOf returns the term that a block adds to, or else its path.
func nameOf(block term.Block) string {
	if block.Reward == nil {
		return strings.Join(strings.Fields(block.Path), "_")
	}
	return term.Kinds[block.Part].Name
}

// movement says how the quantity of block i moves.
func movement(p term.Pair, i int) string {
	block, from, to := p.Blocks[i], p.A.Blocks[i].Quantity, p.B.Blocks[i].Quantity
	what := "the " + block.Meaning + " of " + block.Title()
	if block.Name() == block.Kind {
		what = "the " + block.Kind + " block's " + block.Meaning
	}
	if block.Reward != nil {
		what += " (" + nameOf(block) + ")"
	}
	if block.NearOne(from) && block.NearOne(to) {
		return fmt.Sprintf("1 − p of %s %s", what, fromTo(1-from, 1-to))
	}
	return what + " " + fromTo(from, to)
}

func fromTo(a, b float64) string {
	verb, digits := "falls", 2
	switch {
	case a < 0 || b < 0:
		verb = "goes"
	case b > a:
		verb = "rises"
	}
	if math.Abs(a-b) < 0.3*math.Abs(a) || max(math.Abs(a), math.Abs(b)) >= 10 {
		digits = 4
	}
	return fmt.Sprintf("%s from %.*g to %.*g", verb, digits, a, digits, b)
}

// conclude joins the outcomes, of which that of the time step is the first.
func (v verifier) conclude(j *objective.Functional, outcomes []outcome) *Verification {
	out := &Verification{Holds: append(v.problem.TermNames(), "J"), Quantities: j.Floored(v.base, v.roundOff)}
	outcomes = append(outcomes, v.checkRoundOff(out.Quantities)...)
	time := outcomes[0]
	for _, o := range outcomes {
		doubtful := o.inexact
		if o.Failed() {
			doubtful = append(strings.Fields(o.Moved), doubtful...)
			if time.Failed() && o.Name != time.Name {
				o.Advice += "; but mend the time step first, which may be the whole cause"
			}
		}
		out.Holds = slices.DeleteFunc(out.Holds, func(name string) bool { return slices.Contains(doubtful, name) })
		out.Warnings = append(out.Warnings, o.warnings...)
		out.Checks.add(o.Check)
		for i, move := range o.moves {
			q := &out.Quantities[i]
			if q.Change = max(q.Change, move); o.floors[i] > q.Below {
				q.Below = objective.RoundUp(o.floors[i])
			}
		}
	}
	out.Verdict = out.Checks.verdict()
	out.Passed = out.Verdict != Failed
	// J does not hold by its penalty alone.
	if !out.Passed && !slices.ContainsFunc(out.Holds, func(name string) bool { return term.Index(name) >= 0 && term.Kinds[term.Index(name)].Reward }) {
		out.Holds = slices.DeleteFunc(out.Holds, func(name string) bool { return name == "J" })
	}
	return out
}

// checkRoundOff returns a check that could not be made if a reward is only round-off.
func (v verifier) checkRoundOff(quantities []objective.Quantity) []outcome {
	for i, b := range v.problem.Terms {
		if !b.RewardIsRoundOff(v.base.Blocks[i], v.roundOff[i]) {
			continue
		}
		what, remedy := "the "+b.Meaning, "log(y + 1e-20)"
		if quantities[i].NearOne {
			what, remedy = "1 − p", "log(1 - p + 1e-10)"
		}
		where := "cannot be told from round-off in some members"
		if below := quantities[i].Below; below > 0 {
			where = fmt.Sprintf("lies below %g, where it cannot be told from round-off", below)
		}
		why := fmt.Sprintf("%s of %s %s, so its reward has no meaning; keep the reward finite, as in %s", what, b.Title(), where, remedy)
		return []outcome{{Check: Check{Name: "round_off", With: "other round-off", Skipped: why}, inexact: []string{nameOf(b), "J"}}}
	}
	return nil
}
