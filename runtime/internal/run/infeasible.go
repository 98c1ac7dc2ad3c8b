package run

import (
	"fmt"
	"math"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

// limitNames gives the setting behind each status that a limit causes.
var limitNames = map[result.Status]string{result.IterationLimit: "iterations", result.EvaluationLimit: "evaluations", result.TimeLimit: "minutes"}

// judgeBounds returns Infeasible in the place of the status of a search whose best field misses a bound.
func judgeBounds(best *schedule.Entry, status result.Status, reason string) (result.Status, string) {
	if best.Miss == 0 || !status.Finished() || status == result.Stopped {
		return status, reason
	}
	var missed []string
	for _, q := range best.Quantities {
		if q.Bound != nil && !q.Met {
			missed = append(missed, describeMiss(q))
		}
	}
	reason = "the nearest field has " + strings.Join(missed, ", and ")
	if len(missed) > 1 && status == result.Stalled {
		reason = "the bounds conflict: " + reason
	}
	if limit, ok := limitNames[status]; ok {
		return result.Infeasible, fmt.Sprintf("%s; the search has used up its %s, so resume it with a higher solve.%[2]s, or loosen a bound", reason, limit)
	}
	return result.Infeasible, reason + "; loosen a bound, give the field more room (T, its band, its limit, the knobs' ranges), or try method = global"
}

func describeMiss(q numerics.Quantity) string {
	name, bound := "at_least", q.AtLeast
	if bound == nil || q.Value > *bound {
		name, bound = "at_most", q.AtMost
	}
	// Two digits of the difference must show.
	digits := min(max(4, 2+int(math.Ceil(math.Log10(1+math.Abs(q.Value/(q.Value-*bound)))))), 16)
	return fmt.Sprintf("%s = %.*g against %s = %g", q.Path, digits, q.Value, name, *bound)
}
