package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/result"
	"hgc/stdlib"
)

// WriteRun writes the report of a run.
func WriteRun(w io.Writer, p *RunPage) error {
	d := document{Name: p.Name, Kind: "run", Version: p.Version, Verdict: p.verdict(), Live: p.Live != nil}
	if p.Quantities != nil {
		d.Cards = append(d.Cards, card{"Quantities", p.quantitiesTable()})
	}
	if slices.ContainsFunc(p.Quantities, isBounded) {
		d.Cards = append(d.Cards, card{"Bounds", p.boundsTable()})
	}
	if p.Scored() {
		d.Cards = append(d.Cards, card{"Terms of J", p.termsTable()})
	}
	if p.KnobDetails != nil {
		d.Cards = append(d.Cards, card{"Knobs", p.knobsTable()})
	}
	if p.Verification != nil {
		d.Cards = append(d.Cards, card{"Verification", p.checksTable()})
	}
	if p.inGas() {
		d.Cards = append(d.Cards, card{"The gas", p.gasTable()})
	}
	d.Cards = append(d.Cards, card{"The run", p.factsTable()})

	warnings, more := atMost(p.Warnings, 30)
	if d.Warnings = apply(warnings, shortMessage); more > 0 {
		d.Warnings = append(d.Warnings, leftOut(more, "warning", "result.json"))
	}
	d.Sections = []section{{Title: "The search", Figures: drawCharts(p.searchCharts())}}
	if p.Observation != nil {
		d.Sections = append(d.Sections, p.fieldSection(), p.ensembleSection(), p.gateSection(), p.gasSection(), p.responseSection())
	}
	d.Sections = append(d.Sections, p.startsSection(), p.maximaSection())
	return d.write(w, p.Inputs)
}

// sortChecks splits the checks that were not skipped into those that passed and those that failed.
func sortChecks(v *numerics.Verification) (passed, failed []numerics.Check) {
	for _, c := range v.All() {
		switch {
		case c.Comparison == nil:
		case c.Passed:
			passed = append(passed, c)
		default:
			failed = append(failed, c)
		}
	}
	return passed, failed
}

// joinWithAnd gives "a", "a and b" or "a, b and c".
func joinWithAnd(words []string) string {
	if n := len(words); n > 1 {
		return strings.Join(words[:n-1], ", ") + " and " + words[n-1]
	}
	return strings.Join(words, "")
}

func (p *RunPage) verdict() verdict {
	with := func(cs []numerics.Check) string {
		return joinWithAnd(apply(cs, func(c numerics.Check) string { return c.With }))
	}
	passed, failed := sortChecks(p.Verification)
	v := verdict{Tone: doubtful}
	switch {
	case p.Live != nil:
		v.Tone, v.Headline = running, "Running"
	case p.Status == result.Failed:
		v.Tone, v.Headline = bad, "The run failed"
	case p.Status == result.Interrupted:
		v.Headline = "Interrupted"
	case p.Status == result.Infeasible:
		v.Tone, v.Headline = bad, "The bounds are not met"
	case len(failed) > 0:
		v.Tone, v.Headline = bad, "Verification failed"
		v.Details = []string{"The result does not hold with " + with(failed) + ", so do not rely on it.", p.Verification.WhatHolds()}
		for _, c := range failed {
			v.Details = append(v.Details, sentence(c.Advice))
		}
	case p.Verification != nil && p.Verification.Verdict == numerics.Partial:
		v.Headline = "Verification is partial"
		missing := slices.DeleteFunc(p.Verification.All(), func(c numerics.Check) bool { return !c.Missing() })
		v.Details = []string{"The result could not be tried with " + with(missing) + ", so it may still be wrong."}
		if len(passed) > 0 {
			v.Details[0] += " It holds with " + with(passed) + "."
		}
	case len(passed) > 0:
		v.Tone, v.Headline = good, "Verified"
		v.Details = []string{"The result holds with " + with(passed) + "."}
		if p.Status == result.Stalled {
			v.Tone, v.Headline = doubtful, "Verified, but the search stalled"
		}
		if slices.ContainsFunc(bounded(p.Quantities), func(q numerics.Quantity) bool { return !q.Met }) {
			v.Tone, v.Headline = doubtful, "Verified, but a bound is not met"
		}
	default:
		v.Headline = "Not verified"
		v.Details = []string{"The result has not been checked on a finer discretization."}
	}
	if p.Scored() {
		v.J = p.partOfJ("", p.J, 6)
	}
	v.Details = slices.DeleteFunc(append(v.Details, p.whyEnded()), func(s string) bool { return s == "" })
	return v
}

// whyEnded says why the run ended.
func (p *RunPage) whyEnded() string {
	after := "after " + count(p.Iterations, "iteration")
	if p.Method == numerics.Global {
		after = "after " + count(p.Evaluations, "evaluation")
	}
	var s string
	switch p.Status {
	case result.Converged:
		s = "The search converged " + after
	case result.IterationLimit:
		s = "The search reached its limit " + after + ", and J may still rise. To go on, use hgc resume with a higher solve.iterations"
	case result.TimeLimit:
		s = "The search ran out of time " + after + ", and J may still rise. To go on, use hgc resume with a higher solve.minutes"
	case result.EvaluationLimit:
		s = "The search used its " + count(p.Evaluations, "evaluation") + ", and J may still rise. To go on, use hgc resume with a higher solve.evaluations"
	case result.Stalled:
		s = "The search found no way up " + after
	case result.Infeasible:
		s = "The search could not meet the bounds " + after
	case result.Stopped:
		s = "A script stopped the search " + after
	case result.Interrupted:
		if p.Live != nil {
			return p.progress(after)
		}
		s = "The run was stopped " + after + ". hgc resume on its folder carries on"
	case result.Evaluated:
		s = "The field was scored as it was given, without a search"
	case result.Failed:
		return sentence(p.Reason)
	default:
		s = statusWords(p.Status)
	}
	if p.Reason != "" {
		return s + ": " + withFullStop(p.Reason)
	}
	return sentence(s)
}

// progress says how far a run has come that is under way.
func (p *RunPage) progress(after string) string {
	what := "This is the best field " + after + ", and it has not been verified yet."
	switch {
	case !p.Scored():
		what = "The run has begun."
	case p.Live.Verifying:
		what = "The field is final, and is being examined."
	}
	return what + " The page was written at " + p.Live.Time.Format("15:04:05 MST on 2 January") +
		", and refreshes itself. If the run has been killed since, hgc resume on its folder carries on."
}

func (p *RunPage) termsTable() *table {
	t := &table{Head: []cell{{Text: "Term"}, numeric("Result")}}
	var guess *numerics.Score
	if len(p.History) > 1 && p.History[0].Iteration == 0 {
		guess = new(p.History[0].Score())
		t.Head = append(t.Head, numeric("Initial"))
	}
	add := func(title cell, term string, of func(numerics.Score) float64) {
		t.add(title, numeric(p.partOfJ(term, of(p.Score), 6)))
		if last := &t.Rows[len(t.Rows)-1]; guess != nil {
			last.Cells = append(last.Cells, numeric(p.partOfJ(term, of(*guess), 3)))
		}
	}
	for _, term := range p.Problem.Terms {
		add(cell{Text: term, Remark: numerics.TermMeaning(term)}, term, func(s numerics.Score) float64 { return s.Term(term) })
	}
	add(cell{Text: "J"}, "", func(s numerics.Score) float64 { return s.J })
	t.Rows[len(t.Rows)-1].Best = true
	return t
}

func (p *RunPage) checksTable() *table {
	t := &table{Head: []cell{{Text: "Check"}, numeric("J"), numeric("Change")},
		Note: "The change is the largest of any quantity, relative to its own size, or to 1 − p near 1. A check passes under 1%."}
	for _, c := range p.Verification.All() {
		switch {
		case c.Comparison == nil:
			t.add(cell{Text: c.With, Remark: "skipped: " + shortMessage(c.Skipped), Class: "muted", Span: len(t.Head)})
		case c.Passed:
			t.add(cell{Text: c.With}, numeric(number(c.J, 6)), cell{Text: percent(c.Change), Remark: "passed", Class: "number " + good})
		default:
			t.add(cell{Text: c.With}, numeric(number(c.J, 6)), cell{Text: percent(c.Change), Remark: "failed", Class: "number " + bad})
		}
	}
	return t
}

// absorbed says what a norm lacks, unless that may be the error of the time step.
func absorbed(norm float64) string {
	if 1-norm < 1e-6 {
		return ""
	}
	return number(100*(1-norm), 3) + "% is absorbed"
}

func (p *RunPage) factsTable() *table {
	t := &table{}
	fact := func(what, value, remark string) {
		t.add(cell{Text: what, Class: "muted"}, cell{Text: value, Remark: remark})
	}
	if d := p.Problem; d.T > 0 {
		fact("Duration", number(d.T, 6)+" a.u. = "+number(d.T/timeUnit(d.T).size, 4)+" "+timeUnit(d.T).unit, "")
		for _, row := range d.Space {
			fact(strings.ToUpper(row.Name[:1])+row.Name[1:], row.Text, "")
		}
		if d.Members > 0 {
			fact("Ensemble", count(d.Members, "member"), "")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Refined)) {
		fact("Refined", name+" = "+number(p.Refined[name], 6), "")
	}
	if s := p.Score; p.Scored() {
		field := func(what string, e float64) {
			fact(what, number(e, 4)+" a.u.", number(e*e/stdlib.WattPerCm2, 3)+" W/cm²")
		}
		field("Peak field", s.PeakField)
		if p.CombinedPeak > 0 {
			field("Peak of the sum", p.CombinedPeak)
		}
		if p.VectorPeak > 0 {
			field("Peak of the vector", p.VectorPeak)
		}
		if p.Problem.Absorber {
			fact("Norm at T", number(s.Norm, 5), absorbed(s.Norm))
		}
		fact("Time steps", fmt.Sprint(s.Steps), "")
	}
	if p.Method == numerics.Global {
		fact("Search", p.Method, count(p.Evaluations, "evaluation"))
	} else if p.Method != "" && p.Status != result.Evaluated {
		fact("Search", shortName(p.Method)+", "+count(p.Iterations, "iteration"), count(p.Evaluations, "evaluation"))
	}
	fact("Wall time", duration(p.Seconds), "")
	return t
}
