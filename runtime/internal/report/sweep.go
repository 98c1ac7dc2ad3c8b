package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"net/url"
	"path"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/result"
)

// WriteSweep writes the report of a sweep.
func WriteSweep(w io.Writer, p *SweepPage) error {
	d := document{Name: p.Name, Kind: "sweep", Version: p.Version, Verdict: p.verdict()}
	d.Live = slices.ContainsFunc(p.Points, func(pt Point) bool { return pt.Status == "running" })
	d.Sections = append(p.tradeOffSections(), section{Title: "Results", Figures: drawCharts(p.charts())}, section{Title: "Points", Table: p.pointsTable()})
	return d.write(w, p.Inputs)
}

// An outcome is how far a point can be trusted.
type outcome int

const (
	verified outcome = iota
	partial
	unchecked
	failedCheck
	infeasible
	unfinished
	failedRun
	outcomeCount
)

func (pt *Point) outcome() outcome {
	passed, failed := sortChecks(pt.Verification)
	switch {
	case pt.Status == result.Failed:
		return failedRun
	case pt.Status == result.Pending || pt.Status == "running" || pt.Status == result.Interrupted || pt.Score == nil:
		return unfinished
	case pt.Status == result.Infeasible:
		return infeasible
	case len(failed) > 0:
		return failedCheck
	case pt.Verification != nil && pt.Verification.Verdict == numerics.Partial:
		return partial
	case len(passed) > 0:
		return verified
	}
	return unchecked
}

// finalJ is NaN for a point that has not run to its end.
func (pt *Point) finalJ() float64 {
	if pt.outcome() >= unfinished {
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

func (pt *Point) quantity(path string) (q numerics.Quantity, ok bool) {
	i := slices.IndexFunc(pt.Quantities, func(q numerics.Quantity) bool { return q.Path == path })
	if i < 0 {
		return q, false
	}
	return pt.Quantities[i], true
}

// quantities returns the first few quantities of the best point.
func (p *SweepPage) quantities() (shown []numerics.Quantity) {
	if best := p.Best(); best >= 0 {
		shown, _ = atMost(p.Points[best].Quantities, mostNames)
	}
	return shown
}

// Best returns the point with the highest J among those that can be trusted most, or −1 if none has finished.
func (p *SweepPage) Best() int {
	best := -1
	for i := range p.Points {
		if pt := &p.Points[i]; pt.outcome() < unfinished && (best < 0 || pt.beats(&p.Points[best])) {
			best = i
		}
	}
	return best
}

func (pt *Point) beats(other *Point) bool {
	return cmp.Or(cmp.Compare(other.outcome(), pt.outcome()), cmp.Compare(pt.finalJ(), other.finalJ())) > 0
}

// mostNames is how many varied names are shown.
const mostNames = 8

func (p *SweepPage) verdict() verdict {
	var n [outcomeCount]int
	short := 0
	for _, pt := range p.Points {
		n[pt.outcome()]++
		if pt.Status == result.Stalled || strings.HasSuffix(string(pt.Status), "_limit") {
			short++
		}
	}
	v := verdict{Tone: doubtful, Headline: fmt.Sprintf("%d of %s verified", n[verified], count(len(p.Points), "point"))}
	switch {
	case n[verified] == len(p.Points) && n[verified] > 0:
		v.Tone = good
	case n[verified]+n[partial]+n[unchecked]+n[unfinished] == 0:
		v.Tone = bad
	}
	if best := p.Best(); best >= 0 {
		pt := &p.Points[best]
		var where []string
		for i, varied := range p.Varied[:min(len(p.Varied), mostNames)] {
			where = append(where, shortName(varied)+" = "+shortName(pt.value(i)))
		}
		which := "The highest J"
		if slices.ContainsFunc(p.Points, func(other Point) bool { return other.finalJ() > pt.finalJ() }) {
			which += " of those that can be trusted most"
		}
		v.Details = append(v.Details, fmt.Sprintf("%s is %s, at %s.", which, number(pt.finalJ(), 6), joinWithAnd(where)))
	}
	for s, words := range [outcomeCount]string{
		partial:     "A check could not be made: %s, whose J may still be wrong.",
		unchecked:   "Not checked on a finer discretization: %s.",
		failedCheck: "Failed verification: %s, whose J should not be relied on.",
		infeasible:  "The bounds are not met: %s.",
		unfinished:  "Not finished: %s. If the sweep has stopped, hgc resume on its folder runs what is missing.",
		failedRun:   "Failed to run: %s. The table says why.",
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
	varied, _ := atMost(p.Varied, mostNames)
	t := &table{Head: []cell{numeric("Point")}}
	for _, v := range varied {
		t.Head = append(t.Head, cell{Text: shortName(v)})
	}
	t.Head = append(t.Head, numeric("J"))
	for _, term := range p.Terms {
		t.Head = append(t.Head, numeric(term))
	}
	quantities := p.quantities()
	for _, q := range quantities {
		if t.Head = append(t.Head, numeric(shortName(q.Path))); isBounded(q) {
			t.Head = append(t.Head, numeric("Price"))
		}
	}
	t.Head = append(t.Head, cell{Text: "Status"}, cell{Text: "Verification"})

	room, best := 1_200_000, p.Best()
	for i := range p.Points {
		if room < 0 && i != best {
			continue
		}
		cells := p.Points[i].cells(i+1, len(varied), p.Terms, quantities)
		t.Rows = append(t.Rows, row{Cells: cells, Best: i == best})
		for _, c := range cells {
			room -= 40 + 5*(len(c.Text)+len(c.Remark)+len(c.Link)) // as if all were escaped
		}
	}
	t.Note = leftOut(len(p.Points)-len(t.Rows), "point", "sweep.csv")
	return t
}

func (pt *Point) cells(index, names int, terms []string, quantities []numerics.Quantity) []cell {
	cells := []cell{numeric(fmt.Sprint(index))}
	if pt.Folder != "" && len(pt.Folder) < longestMessage {
		cells[0].Link = "./" + (&url.URL{Path: path.Join(pt.Folder, "report.html")}).EscapedPath()
	}
	for i := range names {
		cells = append(cells, cell{Text: shortName(pt.value(i)), Class: "value"})
	}
	if pt.Score == nil {
		cells = append(cells, slices.Repeat([]cell{{}}, 1+len(terms))...)
	} else {
		cells = append(cells, numeric(number(pt.Score.J, 6)))
		for _, term := range terms {
			cells = append(cells, numeric(number(pt.Score.Term(term), 4)))
		}
	}
	for _, like := range quantities {
		value, price := numeric("–"), numeric("–")
		if q, ok := pt.quantity(like.Path); ok {
			if value = valueCell(q); isBounded(q) {
				price.Text = priceCell(q).Text
			}
		}
		if cells = append(cells, value); isBounded(like) {
			cells = append(cells, price)
		}
	}
	status, checked := cell{Text: statusWords(pt.Status), Remark: shortMessage(pt.Reason)}, cell{}
	switch pt.outcome() {
	case verified:
		checked = cell{Text: "verified", Class: good}
	case partial:
		checked = cell{Text: "partial", Class: doubtful}
	case unchecked:
		checked = cell{Text: "not checked", Class: "muted"}
	case failedCheck:
		_, failed := sortChecks(pt.Verification)
		checked = cell{Text: "failed", Class: bad, Remark: joinWithAnd(apply(failed, func(c numerics.Check) string { return c.Name + " " + percent(c.Change) }))}
	case failedRun, infeasible:
		status.Class = bad
	}
	return append(cells, status, checked)
}
