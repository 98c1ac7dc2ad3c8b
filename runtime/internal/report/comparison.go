package report

import (
	"bytes"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/numerics/dataset"
)

// MostCompared is how many runs can be told apart: each hue, solid and dashed.
const MostCompared = 2 * len(hues)

// A ComparisonPage is what the comparison of some runs shows.
type ComparisonPage struct {
	Version  string
	Runs     []ComparedRun
	Warnings []string
}

// A ComparedRun is what result.json says of a run, its problem, and the datasets pulse, spectrum and history.
type ComparedRun struct {
	RunPage
	Link      string // to its report, with slashes; may be empty
	Statement []Definition
	Datasets  dataset.List
}

// A Definition is a part of a problem, as it was written.
type Definition struct{ Name, Text string }

// IsComparison reports whether WriteComparison has written a page.
func IsComparison(page []byte) bool { return bytes.Contains(page, []byte("· hgc comparison</title>")) }

// WriteComparison writes the page that compares some runs.
func WriteComparison(w io.Writer, p *ComparisonPage) error {
	differences, names := p.differences()
	d := document{Name: count(len(p.Runs), "run"), Kind: "comparison", Version: p.Version, Verdict: p.verdict(names), Warnings: apply(p.Warnings, shortMessage)}
	d.Sections = []section{
		{Title: "What differs in the problems", Table: differences},
		{Title: "The results", Table: p.results()},
		{Title: "The fields", Figures: drawCharts(p.fieldCharts())},
		{Title: "What they achieve", Figures: drawCharts(append(p.overlays("spectrum", emissionOverlay), p.convergence()...))},
	}
	return d.write(w, Inputs{})
}

func (p *ComparisonPage) verdict(differing []string) verdict {
	v := verdict{Tone: good, Headline: "The problems are the same"}
	if shown, more := atMost(differing, 4); more > 0 {
		v.Headline = "The problems differ in " + strings.Join(shown, ", ") + fmt.Sprintf(" and %d more", more)
	} else if len(shown) > 0 {
		v.Headline = "The problems differ in " + joinWithAnd(shown)
	} else if slices.ContainsFunc(p.Runs, func(r ComparedRun) bool { return r.Statement == nil }) {
		v.Headline = "Not every problem could be read"
	}
	for _, r := range p.Runs {
		if own := r.verdict(); own.Tone != good {
			v.Tone, v.Details = doubtful, append(v.Details, shortName(r.Name)+": "+withFullStop(own.Headline))
		}
	}
	if v.Tone == good {
		v.Details = []string{"Every result is verified."}
	}
	return v
}

// newTable returns a table with a column for each run.
func (p *ComparisonPage) newTable() *table {
	return &table{Head: append([]cell{{}}, apply(p.Runs, func(r ComparedRun) cell { return cell{Text: shortName(r.Name)} })...)}
}

// union lists the names of all runs once, in the order in which they first come.
func union[T any](runs []ComparedRun, items func(ComparedRun) []T, name func(T) string) (names []string, byRun []map[string]T) {
	seen := map[string]bool{}
	for _, r := range runs {
		own := map[string]T{}
		for _, item := range items(r) {
			if own[name(item)] = item; !seen[name(item)] {
				seen[name(item)], names = true, append(names, name(item))
			}
		}
		byRun = append(byRun, own)
	}
	return names, byRun
}

// differences returns the definitions that differ in more than their spaces, and their names.
func (p *ComparisonPage) differences() (t *table, differing []string) {
	const mostRows = 60
	names, byRun := union(p.Runs, func(r ComparedRun) []Definition { return r.Statement }, func(d Definition) string { return d.Name })
	t = p.newTable()
	for _, name := range names {
		texts, distinct := apply(byRun, func(own map[string]Definition) string { return own[name].Text }), map[string]bool{}
		for i, text := range texts {
			if p.Runs[i].Statement != nil {
				distinct[strings.ReplaceAll(text, " ", "")] = true
			}
		}
		if len(distinct) < 2 {
			continue
		}
		if distinct[""] {
			t.Note = "A dash means that the run has no such line, so any default holds. "
		}
		if differing = append(differing, shortName(name)); len(differing) <= mostRows {
			t.add(append([]cell{{Text: shortName(name)}}, apply(fromFirstDifference(texts), sourceCell)...)...)
		}
	}
	if differing == nil {
		return nil, nil
	}
	t.Note += leftOut(len(differing)-mostRows, "difference", "the runs' inputs")
	return t, differing
}

const longestDefinition = 160

func sourceCell(text string) cell {
	if text == "" {
		return cell{Text: "–", Class: "muted"}
	}
	return cell{Text: shorten(text, longestDefinition), Class: "source"}
}

// fromFirstDifference drops the start that long texts share, such as the first rows of a matrix.
func fromFirstDifference(texts []string) []string {
	given := slices.DeleteFunc(slices.Sorted(slices.Values(texts)), func(s string) bool { return s == "" })
	first, last, shared := given[0], given[len(given)-1], 0
	for shared < len(first) && first[shared] == last[shared] {
		shared++
	}
	if shared < longestDefinition-40 || first == last {
		return texts
	}
	return apply(texts, func(s string) string {
		if s == "" {
			return s
		}
		return "…" + strings.ToValidUTF8(s[shared-40:], "")
	})
}

func (p *ComparisonPage) results() *table {
	t, none := p.newTable(), cell{Text: "–", Class: "muted"}
	add := func(title cell, of func(i int, r ComparedRun) cell) {
		cells := []cell{title}
		for i, r := range p.Runs {
			cells = append(cells, of(i, r))
		}
		t.add(cells...)
	}
	scored := func(title cell, of func(r ComparedRun) cell) {
		add(title, func(_ int, r ComparedRun) cell {
			if !r.Scored() {
				return none
			}
			return of(r)
		})
	}
	add(cell{Text: "Verdict"}, func(_ int, r ComparedRun) cell {
		v := r.verdict()
		c := cell{Text: v.Headline, Class: v.Tone, Remark: statusWords(r.Status)}
		if r.Link != "" {
			c.Link = "./" + (&url.URL{Path: r.Link}).EscapedPath()
		}
		return c
	})
	paths, quantities := union(p.Runs, func(r ComparedRun) []numerics.Quantity { return r.Quantities }, func(q numerics.Quantity) string { return q.Path })
	paths, moreQuantities := atMost(paths, mostQuantities)
	for _, path := range paths {
		first := quantities[slices.IndexFunc(quantities, func(own map[string]numerics.Quantity) bool { return own[path].Path != "" })][path]
		add(cell{Text: shortName(path), Remark: shortName(first.Meaning)}, func(i int, _ ComparedRun) cell {
			if q, ok := quantities[i][path]; ok {
				return quantityCell(q)
			}
			return none
		})
	}
	scored(cell{Text: "J"}, func(r ComparedRun) cell { return cell{Text: number(r.J, 7)} })
	t.Rows[len(t.Rows)-1].Best = true
	terms, _ := union(p.Runs, func(r ComparedRun) []string { return r.Problem.Terms }, func(term string) string { return term })
	terms, _ = atMost(terms, mostQuantities)
	for _, term := range terms {
		scored(cell{Text: shortName(term), Remark: numerics.TermMeaning(term)}, func(r ComparedRun) cell {
			if !slices.Contains(r.Problem.Terms, term) {
				return none
			}
			return cell{Text: number(r.Term(term), 6)}
		})
	}
	names, knobs := union(p.Runs, func(r ComparedRun) []numerics.KnobValue { return r.KnobDetails }, func(k numerics.KnobValue) string { return k.Name })
	names, moreKnobs := atMost(names, mostQuantities)
	for _, name := range names {
		add(cell{Text: shortName(name), Remark: "knob"}, func(i int, _ ComparedRun) cell {
			if k := knobs[i][name]; len(k.Values) > 0 {
				return knobCell(k)
			}
			return none
		})
	}
	scored(cell{Text: "Peak field"}, func(r ComparedRun) cell {
		return cell{Text: number(r.PeakField, 4), Remark: number(r.PeakField*r.PeakField/intensity.size, 3) + " W/cm²"}
	})
	scored(cell{Text: "Work"}, func(r ComparedRun) cell {
		return cell{Text: count(max(r.Evaluations, 1), "evaluation"), Remark: duration(r.Seconds)}
	})
	t.Note = "J can be compared only where the runs have the same rewards and penalties. " +
		leftOut(moreQuantities, "block", "result.json") + leftOut(moreKnobs, "knob", "result.json")
	return t
}

func quantityCell(q numerics.Quantity) cell {
	value, rest, _ := strings.Cut(typeset(q.String()), " = ")
	switch {
	case q.Bound == nil:
		return cell{Text: value, Remark: rest}
	case q.Met:
		return cell{Text: value, Remark: typeset(q.Demand()) + ": met", Class: good}
	}
	return cell{Text: value, Remark: typeset(q.Demand()) + ": not met", Class: bad}
}

func knobCell(k numerics.KnobValue) cell {
	low, high := extent(k.Values)
	c := cell{Text: number(k.Unit.Of(low), 5)}
	if len(k.Values) > 1 {
		c.Text, c.Remark = c.Text+" to "+number(k.Unit.Of(high), 5), "at "+count(len(k.Values), "point")
	}
	c.Text += " " + shortName(k.Unit.Name)
	return c
}
