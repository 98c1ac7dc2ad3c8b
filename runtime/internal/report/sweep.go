package report

import (
	"fmt"
	"io"
	"math"
	"net/url"
	"path"
	"slices"
	"strings"
)

// WriteSweep writes the report of a sweep.
func WriteSweep(w io.Writer, p *SweepPage) error {
	d := document{Name: p.Name, Kind: "sweep", Version: p.Version, Verdict: p.verdict()}
	d.Sections = []section{{Title: "Results", Figures: drawAll(p.charts())}, {Title: "Points", Table: p.pointsTable()}}
	return d.write(w, p.Inputs)
}

// A standing is how far a point can be trusted.
type standing int

const (
	verified standing = iota
	unchecked
	refuted // by its verification
	unfinished
	broken
	standings
)

func (pt *Point) standing() standing {
	passed, failed := outcomes(pt.Verification)
	switch {
	case pt.Status == "failed":
		return broken
	case pt.Status == "pending" || pt.Status == "interrupted" || pt.Score == nil:
		return unfinished
	case len(failed) > 0:
		return refuted
	case len(passed) > 0:
		return verified
	}
	return unchecked
}

// j is NaN for a point that has not run to its end.
func (pt *Point) j() float64 {
	if pt.standing() >= unfinished {
		return math.NaN()
	}
	return pt.Score.J
}

// value returns the expression of varied name i.
func (pt *Point) value(i int) string {
	if i >= len(pt.Values) {
		return ""
	}
	return pt.Values[i]
}

// best returns the point with the highest J that no check speaks against, or −1.
func (p *SweepPage) best() int {
	best := -1
	for i := range p.Points {
		if pt := &p.Points[i]; pt.standing() < refuted && (best < 0 || pt.j() > p.Points[best].j()) {
			best = i
		}
	}
	return best
}

// mostNames is how many varied names are shown.
const mostNames = 8

func (p *SweepPage) verdict() verdict {
	var n [standings]int
	short := 0
	for i, pt := range p.Points {
		n[p.Points[i].standing()]++
		if pt.Status == "stalled" || strings.HasSuffix(pt.Status, "_limit") {
			short++
		}
	}
	v := verdict{Tone: doubtful, Headline: fmt.Sprintf("%d of %s verified", n[verified], count(len(p.Points), "point"))}
	switch {
	case n[verified] == len(p.Points) && n[verified] > 0:
		v.Tone = good
	case n[verified]+n[unchecked]+n[unfinished] == 0:
		v.Tone = bad
	}
	if best := p.best(); best >= 0 {
		pt := &p.Points[best]
		var where []string
		for i, varied := range p.Varied[:min(len(p.Varied), mostNames)] {
			where = append(where, name(varied)+" = "+name(pt.value(i)))
		}
		which := "The highest J"
		if n[refuted] > 0 {
			which += " of those that did not fail verification"
		}
		v.Details = append(v.Details, fmt.Sprintf("%s is %s, at %s.", which, number(pt.j(), 6), listed(where)))
	}
	for s, words := range [standings]string{
		unchecked:  "Not checked on a finer discretization: %s.",
		refuted:    "Failed verification: %s, whose J should not be relied on.",
		unfinished: "Not finished: %s. If the sweep has stopped, hgc resume on its folder runs what is missing.",
		broken:     "Failed to run: %s. The table says why.",
	} {
		if words != "" && n[s] > 0 {
			v.Details = append(v.Details, fmt.Sprintf(words, count(n[s], "point")))
		}
	}
	if short > 0 {
		v.Details = append(v.Details, fmt.Sprintf("Stalled, or stopped at a limit: %s, whose J may not be the highest possible.", count(short, "point")))
	}
	return v
}

func (p *SweepPage) pointsTable() *table {
	varied, _ := first(p.Varied, mostNames)
	t := &table{Head: []cell{numeric("Point")}}
	for _, v := range varied {
		t.Head = append(t.Head, cell{Text: name(v)})
	}
	t.Head = append(t.Head, numeric("J"))
	for _, term := range p.Terms {
		t.Head = append(t.Head, numeric(term))
	}
	t.Head = append(t.Head, cell{Text: "Status"}, cell{Text: "Verification"})

	room, best := 1_200_000, p.best()
	for i := range p.Points {
		if room < 0 && i != best {
			continue
		}
		cells := p.Points[i].cells(i+1, len(varied), p.Terms)
		t.Rows = append(t.Rows, row{Cells: cells, Best: i == best})
		for _, c := range cells {
			room -= 40 + 5*(len(c.Text)+len(c.Remark)+len(c.Link)) // as if all were escaped
		}
	}
	t.Note = leftOut(len(p.Points)-len(t.Rows), "point", "sweep.csv")
	return t
}

func (pt *Point) cells(index, names int, terms []string) []cell {
	cells := []cell{numeric(fmt.Sprint(index))}
	if pt.Folder != "" && len(pt.Folder) < longestMessage {
		cells[0].Link = "./" + (&url.URL{Path: path.Join(pt.Folder, "report.html")}).EscapedPath()
	}
	for i := range names {
		cells = append(cells, cell{Text: name(pt.value(i)), Class: "value"})
	}
	if pt.Score == nil {
		cells = append(cells, slices.Repeat([]cell{{}}, 1+len(terms))...)
	} else {
		cells = append(cells, numeric(number(pt.Score.J, 6)))
		for _, term := range terms {
			cells = append(cells, numeric(number(pt.Score.Terms.Of(term), 4)))
		}
	}
	status, checked := cell{Text: statusWords(pt.Status), Remark: message(pt.Reason)}, cell{}
	switch pt.standing() {
	case verified:
		checked = cell{Text: "passed", Class: good}
	case unchecked:
		checked = cell{Text: "not checked", Class: "muted"}
	case refuted:
		_, failed := outcomes(pt.Verification)
		checked = cell{Text: "failed", Class: bad, Remark: listed(apply(failed, func(c check) string { return c.name + " " + percent(c.Change) }))}
	case broken:
		status.Class = bad
	}
	return append(cells, status, checked)
}
