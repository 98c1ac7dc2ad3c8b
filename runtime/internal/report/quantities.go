package report

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
)

// mostQuantities is how many a table shows.
const mostQuantities = 40

var exponent = regexp.MustCompile(`e[-+]\d+\b`)

// typeset writes the numbers in a text as number does.
func typeset(text string) string {
	return strings.ReplaceAll(exponent.ReplaceAllStringFunc(text, func(e string) string {
		power, _ := strconv.Atoi(e[1:])
		return "×" + powerOfTen(power)
	}), "-", "−")
}

func isBounded(q numerics.Quantity) bool { return q.Bound != nil }

func bounded(all []numerics.Quantity) []numerics.Quantity {
	return slices.DeleteFunc(slices.Clone(all), func(q numerics.Quantity) bool { return !isBounded(q) })
}

// floorOf returns the size under which a value of a quantity is known to be round-off, or 0.
func floorOf(q numerics.Quantity) float64 {
	if q.NearOne {
		return 0
	}
	return q.Below
}

func aboveFloor(x float64, digits int, floor float64) string {
	if x != 0 && math.Abs(x) <= floor {
		return "round-off"
	}
	return number(x, digits)
}

// partOfJ writes a value of a term of J, or of J itself for "". It has no digits if it is no more
// than the round-off of its quantities.
func (p *RunPage) partOfJ(term string, x float64, digits int) string {
	floor := 0.0
	for _, q := range p.Quantities {
		if q.Term != "" && (term == "" || q.Term == term) {
			floor += floorOf(q)
		}
	}
	return aboveFloor(x, digits, floor)
}

// quantitiesTable gives what each block measures, beside its value at the guess.
func (p *RunPage) quantitiesTable() *table {
	shown, more := atMost(p.Quantities, mostQuantities)
	t := &table{Head: []cell{{Text: "Block"}, numeric("Result")}, Note: leftOut(more, "block", "result.json")}
	withGuess := len(p.History) > 1 && p.History[0].Iteration == 0 && len(p.History[0].Quantities) == len(p.Quantities)
	if withGuess {
		t.Head = append(t.Head, numeric("Initial"))
	}
	for i, q := range shown {
		cells := []cell{{Text: shortName(q.Path), Remark: typeset(q.Explain(p.Problem.T))}, valueCell(q)}
		if withGuess {
			cells = append(cells, numeric(aboveFloor(p.History[0].Quantities[i], 3, floorOf(q))))
		}
		t.add(cells...)
	}
	return t
}

func (p *RunPage) boundsTable() *table {
	shown, more := atMost(bounded(p.Quantities), mostQuantities)
	t := &table{Head: []cell{{Text: "Bound"}, {Text: "Met"}}}
	priced := slices.ContainsFunc(shown, func(q numerics.Quantity) bool { return q.Price != nil })
	if priced {
		t.Head, t.Note = append(t.Head, numeric("Price")), "The price is the derivative of the best J by the bound. "
	}
	for _, q := range shown {
		cells := []cell{{Text: shortName(q.Path), Remark: typeset(q.Demand())}, metCell(q)}
		if priced {
			cells = append(cells, priceCell(q))
		}
		t.add(cells...)
	}
	t.Note += leftOut(more, "bound", "result.json")
	return t
}

// valueCell puts 1 − p under a probability, and marks a value that misses its bound.
func valueCell(q numerics.Quantity) cell {
	c := numeric("")
	if c.Text, c.Remark, _ = strings.Cut(typeset(q.String()), " = "); isBounded(q) && !q.Met {
		c.Class += " " + bad
	}
	return c
}

func metCell(q numerics.Quantity) cell {
	if q.Met {
		return cell{Text: "yes", Class: good}
	}
	return cell{Text: "no", Remark: "it is " + typeset(q.String()), Class: bad}
}

func priceCell(q numerics.Quantity) cell {
	if q.Price == nil {
		return numeric("–")
	}
	c := numeric(number(*q.Price, 4))
	switch {
	case *q.Price == 0:
		c.Remark = "the bound is slack"
	case strings.HasPrefix(q.Path, "forbidden") && *q.Price > 0 && q.Term == "":
		c.Remark = "the γ that does the same"
	}
	return c
}

// quantityAxis returns an axis for some values of a quantity, and what places a value on it.
// Probabilities that lie near 1 are drawn as 1 − p, and values that are far apart as logarithms.
func quantityAxis(q numerics.Quantity, values []float64) (a axis, place func(float64) float64) {
	a.name, place = shorten(q.Path, longestLabel), func(v float64) float64 { return v }
	low, high := extent(values)
	switch {
	case q.NearOne && high < 1 && 1-low > 30*(1-high):
		a.name, a.log, place = "1 − "+a.name, true, func(v float64) float64 { return math.Log10(1 - v) }
	case low > 0 && high > 100*low:
		a.log, place = true, math.Log10
	}
	return a.covering(apply(values, place)), place
}

// limitsOf returns the bounds that a quantity has.
func limitsOf(q numerics.Quantity) (limits []float64) {
	if q.Bound == nil {
		return nil
	}
	for _, limit := range []*float64{q.AtLeast, q.AtMost} {
		if limit != nil {
			limits = append(limits, *limit)
		}
	}
	return limits
}

// boundCharts shows how the search has approached each bound.
func (p *RunPage) boundCharts() (charts []chart) {
	x := apply(p.History, func(h checkpoint.Row) float64 { return float64(h.Iteration) })
	for i, q := range p.Quantities {
		if !isBounded(q) || len(charts) == mostBlocks {
			continue
		}
		values := apply(p.History, func(h checkpoint.Row) float64 {
			if i >= len(h.Quantities) {
				return math.NaN()
			}
			return h.Quantities[i]
		})
		y, place := quantityAxis(q, append(limitsOf(q), values...))
		c := chart{title: "The bound on " + shortName(q.Path), x: p.iterationAxis(), y: y, caption: sentence("the " + q.Meaning + " must be " + typeset(q.Demand()))}
		c.add(guides{label: "bound", at: slices.Sorted(slices.Values(apply(limitsOf(q), place))), horizontal: true, colour: red})
		c.addDotted(curve{x: x, y: apply(values, place), colour: blue})
		charts = append(charts, c)
	}
	return charts
}
