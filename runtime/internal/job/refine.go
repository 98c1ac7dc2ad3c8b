package job

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"hgc/lang"
	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
)

// The limits of refinement. A state may grow to the larger of growthLimit times its written
// size and sizeAlwaysAllowed, and no setting is enlarged more than roundLimit times.
const (
	growthLimit       = 16
	sizeAlwaysAllowed = 1 << 13
	roundLimit        = 12
)

// A scored is a score in one variant, by which a field that has been checked is known again.
type scored struct {
	values string
	score  numerics.Score
}

// Verify checks a field, unless that has been done.
func (j *Job) Verify(ctx context.Context, v Variant, field numerics.Field, score numerics.Score, threads int) (*numerics.Verification, error) {
	key := scored{fmt.Sprint(v.Values), score}
	if known, ok := j.verified.Load(key); ok {
		return known.(*numerics.Verification), nil
	}
	found, err := v.Problem.Verify(ctx, field, score, threads)
	if err == nil {
		j.verified.Store(key, found)
	}
	return found, err
}

// A Refinement is a problem that has been enlarged where a field failed its checks.
type Refinement struct {
	Variant
	// Changes are the new settings, without their Row. There are none if nothing was enlarged.
	Changes []checkpoint.Change
	// Remark says why a failed check was left as it is.
	Remark string
}

// A Candidate is a field in the problem that some changes have led to.
type Candidate struct {
	Variant
	Past  []checkpoint.Change
	Field numerics.Field
	Score numerics.Score
}

// Refines reports whether a failed check may enlarge a variant: if the user asks for that, or if hgc has chosen a size itself.
func (j *Job) Refines(v Variant) bool {
	return v.Problem.Settings().Refine || j.Verifies && j.Problem.Settings().Chosen != ""
}

// Refine checks a field, and enlarges once whatever fails by moving a reward by leastMove or more.
// It checks again after each enlargement, since one flaw can fail several checks.
func (j *Job) Refine(ctx context.Context, c Candidate, leastMove float64, threads int) (Refinement, error) {
	out := Refinement{Variant: c.Variant}
	tried := map[string]bool{}
	for {
		found, err := j.Verify(ctx, out.Variant, c.Field, c.Score, threads)
		if err != nil {
			return out, err
		}
		checks := slices.DeleteFunc(found.All(), func(check numerics.Check) bool {
			allowed := c.Problem.Settings().Refine || slices.Contains(strings.Fields(j.Problem.Settings().Chosen), check.Name)
			return !allowed || tried[check.Name] || check.Enlargement() == nil || check.GoalChange() < leastMove
		})
		if len(checks) == 0 {
			return out, nil
		}
		check := slices.MinFunc(checks, func(a, b numerics.Check) int { return cmp.Compare(placeInLine(a), placeInLine(b)) })
		tried[check.Name] = true
		next, changes, why := j.enlarge(ctx, out.Variant, slices.Concat(c.Past, out.Changes), check.Enlargement())
		var then numerics.Score
		if why == "" {
			if then, err = next.Problem.Score(ctx, c.Field); err != nil {
				why = "the larger problem cannot be scored: " + err.Error()
			} else if check.GoalChange() == 0 {
				why = j.whyUnsettled(ctx, next, c, then, check, threads)
			}
		}
		switch {
		case ctx.Err() != nil:
			return out, ctx.Err()
		case why != "":
			out.Remark = cmp.Or(out.Remark, fmt.Sprintf("refining has stopped at the %s check, since %s", check.Name, why))
		default:
			out.Variant, out.Changes, c.Score = next, append(out.Changes, changes...), then
		}
	}
}

// placeInLine orders the failed checks. A long step can fail all the others, and a wave that meets
// the edge of the box is thrown to momenta that fail the grid's. Rewards come before penalties.
func placeInLine(check numerics.Check) int {
	if check.Name == "time" {
		return 0
	}
	n := 2
	if strings.HasPrefix(check.Name, "box") {
		n = 1
	}
	if check.GoalChange() == 0 {
		n += 2
	}
	return n
}

// enlarge returns the problem with the settings that mend a check, or says why it cannot.
func (j *Job) enlarge(ctx context.Context, v Variant, past []checkpoint.Change, settings map[string]float64) (_ Variant, changes []checkpoint.Change, why string) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		rounds := 0
		for _, c := range past {
			if c.Refined && c.Name == name {
				rounds++
			}
		}
		if rounds >= roundLimit {
			return v, nil, fmt.Sprintf("%s has been changed %d times", name, rounds)
		}
		old := math.NaN()
		if path, err := lang.Resolve(v.Program, name); err == nil {
			if written, err := v.Problem.Number(path); err == nil { // one that hgc has chosen is not written
				old = written
			}
		}
		if settings[name] != old {
			changes = append(changes, checkpoint.Change{Name: name, Old: checkpoint.Number(old), Value: settings[name], Refined: true})
		}
	}
	if changes == nil {
		return v, nil, "no setting mends it"
	}
	next, _, err := j.Revise(ctx, v, ValuesAfter(slices.Concat(past, changes)))
	if err != nil {
		return v, nil, "the larger problem cannot be set up: " + err.Error()
	}
	if size, limit := next.Problem.Describe().Dim, max(sizeAlwaysAllowed, growthLimit*j.Outline.Dim); size > limit {
		return v, nil, fmt.Sprintf("a state would have %d numbers, and its limit is %d", size, limit)
	}
	return next, changes, ""
}

// whyUnsettled looks one refinement ahead, when only penalties have failed a check. One that
// counts the levels or the momenta of the grid moves as far again, and has no limit to refine towards.
func (j *Job) whyUnsettled(ctx context.Context, next Variant, c Candidate, then numerics.Score, check numerics.Check, threads int) string {
	const settling = 0.5
	score := c.Score
	found, err := j.Verify(ctx, next, c.Field, then, threads)
	if err != nil {
		return err.Error()
	}
	moved := slices.DeleteFunc(strings.Fields(check.Moved), func(name string) bool { return name == "J" })
	for _, again := range found.All() {
		switch {
		case again.Name != check.Name || len(moved) == 0:
		case again.Missing():
			return fmt.Sprintf("only %s moves, and one refinement further it cannot be checked", moved[0])
		case again.Failed() && math.Abs(again.J-then.J) > settling*math.Abs(check.J-score.J):
			name, further := moved[0], numerics.Score{Terms: again.Terms, Others: again.Others}
			return fmt.Sprintf("%s goes from %.4g to %.4g to %.4g and does not settle: this penalty depends on the grid itself",
				name, score.Term(name), then.Term(name), further.Term(name))
		}
	}
	return ""
}

// Refined tells of new settings among the run's progress.
func (n *Notifier) Refined(changes []checkpoint.Change) {
	var settings []string
	for _, v := range ValuesAfter(changes) {
		settings = append(settings, fmt.Sprintf("%s = %.6g", v.Name, v.Number))
	}
	fmt.Fprintf(n, "A check has failed; going on with %s.\n", strings.Join(settings, ", "))
}
