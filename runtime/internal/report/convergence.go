package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/result"
)

// termCurves returns a curve over x for each named term. It has a gap where terms is nil.
func termCurves(names []string, x []float64, terms []*numerics.Score) []curve {
	curves := make([]curve, len(names))
	for i, name := range names {
		curves[i] = curve{label: name, x: x, colour: hues[i%len(hues)], thin: true, y: apply(terms, func(t *numerics.Score) float64 {
			if t == nil {
				return math.NaN()
			}
			return t.Term(name)
		})}
	}
	return curves
}

// fewPoints is the most points that a curve shows one by one.
const fewPoints = 40

// addDotted adds a curve, and its points if they are few.
func (c *chart) addDotted(v curve) {
	c.add(v)
	if len(v.x) <= fewPoints {
		c.add(marks{x: v.x, y: v.y, colour: v.colour, glyph: dot, radius: 2.2})
	}
}

// searchCharts show how the optimizer got to its field.
func (p *RunPage) searchCharts() []chart {
	var charts []chart
	switch {
	case p.Method == numerics.Global && len(p.History) > 0:
		charts = []chart{p.bestSoFar(), p.maximaChart()}[:min(2, 1+len(p.Maxima))]
	case len(p.History) > 1:
		charts = p.convergence()
	}
	if len(p.History) > 1 {
		charts = append(charts, p.boundCharts()...)
	}
	for _, changes := range p.changesByName() {
		charts = append(charts, p.scheduleChart(changes))
	}
	return charts
}

func (p *RunPage) iterationAxis() axis {
	last := float64(max(p.Iterations, 1))
	if n := len(p.History); n > 0 {
		last = max(last, float64(p.History[n-1].Iteration))
	}
	return axis{name: "iteration", low: -0.02 * last, high: 1.02 * last, whole: true}
}

func (p *RunPage) convergence() []chart {
	x := apply(p.History, func(h checkpoint.Row) float64 { return float64(h.Iteration) })
	terms := apply(p.History, func(h checkpoint.Row) *numerics.Score { return new(h.Score()) })
	total := curve{label: "J", x: x, y: apply(p.History, func(h checkpoint.Row) float64 { return h.J }), colour: ink}
	values := chart{title: "Convergence", x: p.iterationAxis(), caption: "Iteration 0 is the guess."}
	if p.BestStart > 1 {
		values.caption = fmt.Sprintf("Of start %d, the best. Iteration 0 is its random field.", p.BestStart)
	}
	sizes := chart{title: "Sizes of the terms", x: values.x, caption: "The same on a logarithmic scale, without the signs."}

	scripted := p.changesByName()
	for i, changes := range scripted {
		r := guides{label: "a script set " + shortName(changes[0].Name), colour: hues[len(hues)-1-i]}
		r.at = apply(changes, func(c Change) float64 { return float64(c.Iteration) })
		values.add(r)
		sizes.add(r)
	}
	if len(scripted) > 0 {
		values.note("J can jump where a script changes the problem.")
	}

	all, logs := [][]float64{total.y}, [][]float64(nil)
	if slices.Max(total.y) >= 0 { // a J that is a logarithm has no use for 0
		all = append(all, []float64{0})
	}
	final := math.Abs(total.y[len(x)-1])
	for _, v := range termCurves(p.Problem.Terms, x, terms) {
		values.addDotted(v)
		all, final = append(all, v.y), max(final, math.Abs(v.y[len(x)-1]))
		v.y = logarithms(v.y, 1)
		sizes.addDotted(v)
		logs = append(logs, v.y)
	}
	values.addDotted(total)
	low, high := extent(all...)
	if floor := -max(final, high); floor < 0 && low < 5*floor {
		values.note("The axis is cut off: the values go down to %s.", number(low, 3))
		low = floor
	}
	values.y = axis{name: "J and its terms", unit: "a.u."}.covering([]float64{low, high})
	low, high = extent(logs...)
	sizes.y = axis{name: "magnitude", unit: "a.u.", log: true}.covering([]float64{max(min(low, high-1), high-16), high})
	return []chart{values, sizes}
}

// changesByName groups the changes by name, for the first four names that appear.
func (p *RunPage) changesByName() [][]Change {
	var groups [][]Change
	index := map[string]int{}
	for _, c := range p.Changes {
		i, ok := index[c.Name]
		if !ok {
			i, index[c.Name], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], c)
	}
	return groups[:min(len(groups), 4)]
}

// scheduleChart shows the values that scripts gave to one name.
func (p *RunPage) scheduleChart(changes []Change) chart {
	what, last := shortName(changes[0].Name), changes[len(changes)-1]
	c := chart{title: what + ", as set by scripts", x: p.iterationAxis(), y: axis{name: shorten(what, longestLabel)}}
	c.note("Set %s, last to %s after iteration %d.", count(len(changes), "time"), number(last.Value, 4), last.Iteration)
	x := apply(changes, func(c Change) float64 { return float64(c.Iteration) })
	y := apply(changes, func(c Change) float64 { return c.Value })
	if low, high := extent(y); low > 0 && high > 20*low {
		y, c.y.log = logarithms(y, 1), true
	}
	c.y = c.y.covering(y)
	stairs := curve{colour: blue}
	for i, end := range append(x[1:], c.x.high) {
		stairs.x, stairs.y = append(stairs.x, x[i], end), append(stairs.y, y[i], y[i])
	}
	c.add(stairs)
	if len(x) <= fewPoints {
		c.add(marks{x: x, y: y, colour: blue, glyph: dot, radius: 2.2})
	}
	return c
}

// startsSection compares the starts, if there are several.
func (p *RunPage) startsSection() section {
	starts := slices.DeleteFunc(slices.Clone(p.Starts), func(s result.Start) bool { return s.J == nil })
	if len(starts) < 2 {
		return section{}
	}
	others, best := marks{label: "start", colour: blue, glyph: dot, radius: 3}, marks{label: "kept", colour: orange, glyph: ring, radius: 6}
	for _, s := range starts {
		others.at(float64(s.Start), *s.J)
		if s.Start == p.BestStart {
			best.at(float64(s.Start), *s.J)
		}
	}
	c := chart{title: "J of each start", layers: []layer{others, best},
		caption: "Start 1 is the guess, and the others are random. Starts that end apart have found different local maxima, or have not got to theirs."}
	low, high := extent(others.x)
	c.x, c.y = axis{name: "start", low: low - 0.5, high: high + 0.5, whole: true}, axis{name: "J", unit: "a.u."}.covering(others.y)

	slices.SortStableFunc(starts, func(a, b result.Start) int { return cmp.Compare(*b.J, *a.J) })
	ranked, more := atMost(starts, 1000)
	t := &table{Head: []cell{numeric("Start"), numeric("J"), {Text: "Status"}, numeric("Iterations"), numeric("Evaluations")}}
	for _, s := range ranked {
		t.Rows = append(t.Rows, row{Best: s.Start == p.BestStart, Cells: []cell{
			numeric(fmt.Sprint(s.Start)), numeric(number(*s.J, 6)), {Text: statusWords(s.Status)}, numeric(fmt.Sprint(s.Iterations)), numeric(fmt.Sprint(s.Evaluations)),
		}})
	}
	if more > 0 {
		t.Note = fmt.Sprintf("%d more are in result.json.", more)
	}
	return section{Title: "Starts", Figures: drawCharts([]chart{c}), Aside: t}
}

func statusWords(status result.Status) string {
	return strings.ReplaceAll(shortName(string(status)), "_", " ")
}
