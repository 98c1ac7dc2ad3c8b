package objective

// How a quantity reads in a summary or a report.

import (
	"fmt"
	"math"
	"strings"

	"hgc/stdlib"
)

// String gives the value with no digit under the round-off floor, and with 1 − p if it is a probability near 1.
func (q Quantity) String() string {
	switch rest := 1 - q.Value; {
	case q.Below > 0 && q.NearOne:
		return fmt.Sprintf("1 − p below %.1g", q.Below)
	case q.Below > 0:
		return fmt.Sprintf("below %.1g", q.Below)
	case !q.NearOne || rest > 0.2 || rest == 0:
		return fmt.Sprintf("%.6g", q.Value)
	case rest < 0:
		return fmt.Sprintf("1 + %.3g", -rest)
	case rest < 1e-6:
		return fmt.Sprintf("1 − %.3g", rest)
	default:
		return fmt.Sprintf("%.6g = 1 − %.3g", q.Value, rest)
	}
}

// Explain gives the Meaning, and the value in a laboratory's terms if there are any.
// It also tells of a check that has moved the value. T is the problem's duration.
func (q Quantity) Explain(T float64) string {
	switch kind, _, _ := strings.Cut(q.Path, "."); {
	case q.Below > 0:
	case q.Change >= 0.01:
		return fmt.Sprintf("%s; uncertain, since a check moves it by %.0f%%", q.Meaning, 100*q.Change)
	case kind == "field": // the intensity at one instant is twice that of a wave with the amplitude ε
		return fmt.Sprintf("%s; %.3g J/cm²", q.Meaning, 2*q.Value/stdlib.WattPerCm2*1e-15/stdlib.Femtosecond)
	case kind == "forbidden":
		return fmt.Sprintf("%s; on average %.3g", q.Meaning, q.Value/T)
	}
	return q.Meaning
}

// Demand puts the bound in words, as in "at least 0.9".
func (b *Bound) Demand() string {
	text := func(x *float64) string {
		if math.Abs(1-*x) < 1e-3 { // what matters is the distance from 1
			return fmt.Sprintf("%.15g", *x)
		}
		return fmt.Sprintf("%.6g", *x)
	}
	switch {
	case b.AtLeast == nil:
		return "at most " + text(b.AtMost)
	case b.AtMost == nil:
		return "at least " + text(b.AtLeast)
	case *b.AtLeast == *b.AtMost:
		return "exactly " + text(b.AtLeast)
	}
	return "from " + text(b.AtLeast) + " to " + text(b.AtMost)
}
