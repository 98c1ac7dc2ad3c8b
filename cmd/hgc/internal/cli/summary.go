package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hgc/cmd/hgc/internal/terminal"
	"hgc/runtime"
)

// summarize says how a run ended, what it achieved, whether that holds, and where it is.
func (a *app) summarize(r *runtime.Result) {
	out := a.stdout
	headline, advice := ending(r)
	out.Styled(out.Paint(terminal.Bold, headline) + "\n")
	if advice != "" {
		fmt.Fprintln(out, advice)
	}
	if r.Scored() {
		a.block(scoreRows(r))
		a.quantities(r)
		a.laboratory(r)
		a.sample(r)
	}
	fmt.Fprintln(out)
	if r.Status.Finished() {
		a.verdict(r.Verification)
		fmt.Fprintln(out)
	}
	if n := len(r.Warnings); n > 0 {
		out.Styled(out.Paint(terminal.Yellow, count(n, "warning")) + " to read, in result.json and the report.\n")
	}
	if r.Report == "" {
		fmt.Fprintf(out, "Folder: %s\n", r.Dir)
	} else {
		fmt.Fprintf(out, "Report: %s\n", r.Report)
	}
}

// ending puts a run's status in words, with what to do next.
func ending(r *runtime.Result) (headline, advice string) {
	work := fmt.Sprintf("after %s (%s, %s).", count(r.Iterations, "iteration"), count(r.Evaluations, "evaluation"), duration(r.Seconds))
	if r.Method == "global" {
		work = fmt.Sprintf("after %s (%s).", count(r.Evaluations, "evaluation"), duration(r.Seconds))
	}
	resume := "hgc resume " + shellWord(r.Dir)
	switch r.Status {
	case runtime.Evaluated:
		return "Evaluated in " + duration(r.Seconds) + ".", ""
	case runtime.Converged:
		return "Converged " + work, ""
	case runtime.IterationLimit:
		return "Reached the iteration limit " + work, fmt.Sprintf("To go further: %s --set solve.iterations=%d", resume, max(100, 2*r.Iterations))
	case runtime.TimeLimit:
		return "Reached the time limit " + work, fmt.Sprintf("To go further: %s --set solve.minutes=%d", resume, int(r.Seconds/30)+1)
	case runtime.EvaluationLimit:
		return "Used its budget " + work, fmt.Sprintf("To go further: %s --set solve.evaluations=%d", resume, max(100, (2*r.Evaluations+99)/100*100))
	case runtime.Stalled:
		return "Stalled " + work, wrap(r.Reason, "")
	case runtime.Infeasible:
		return "Could not meet the bounds " + work, wrap(r.Reason, "")
	case runtime.Stopped:
		return "Stopped by a script " + work, wrap(r.Reason, "")
	case runtime.Interrupted:
		return "Interrupted " + work, "To carry on: " + resume
	}
	return "Failed " + work, ""
}

func scoreRows(r *runtime.Result) [][]string {
	rows := [][]string{{"J", partOfJ(r, "", r.J)}}
	if len(r.Starts) > 1 {
		rows[0] = append(rows[0], fmt.Sprintf("from start %d, the best of %d", r.BestStart, len(r.Starts)))
	}
	if len(r.Maxima) > 0 {
		rows[0] = append(rows[0], fmt.Sprintf("found after %s, and reached %s", count(r.Maxima[0].Found, "evaluation"), count(r.Maxima[0].Times, "time")))
	}
	for _, name := range r.TermNames {
		rows = append(rows, []string{"  " + name, partOfJ(r, name, r.Term(name)), runtime.TermMeaning(name)})
	}
	rows = append(rows, []string{"peak field", fmt.Sprintf(" %.4g", r.PeakField), intensity(r.PeakField)})
	if r.CombinedPeak > 0 {
		rows = append(rows, []string{"peak of the sum", fmt.Sprintf(" %.4g", r.CombinedPeak), intensity(r.CombinedPeak)})
	}
	if r.VectorPeak > 0 {
		rows = append(rows, []string{"peak of the vector", fmt.Sprintf(" %.4g", r.VectorPeak), "of the fields as its components"})
	}
	if lost := 1 - r.Norm; lost > 1e-6 { // less may be the error of the time step
		rows = append(rows, []string{"norm at T", fmt.Sprintf(" %.6g", r.Norm), fmt.Sprintf("%.3g%% was absorbed", 100*lost)})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Values)) {
		rows = append(rows, []string{name, signed(r.Values[name]), "set by a script"})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Refined)) {
		rows = append(rows, []string{name, signed(r.Refined[name]), "refined, since a check had failed"})
	}
	return rows
}

// verdict says what verification found.
func (a *app) verdict(v *runtime.Verification) {
	out := a.stdout
	switch {
	case v == nil:
		out.Styled(out.Paint(terminal.Yellow, "Not verified.") + "\n")
		return
	case v.Verdict == runtime.Verified:
		out.Styled(out.Paint(terminal.Green, "Verification passed. The result is verified.") + "\n")
	case v.Verdict == runtime.Partial:
		out.Styled(out.Paint(terminal.Yellow, "Verification is partial: a check could not be made, so the result may still be wrong.") + "\n")
	default:
		out.Styled(out.Paint(terminal.Red, "Verification failed: do not trust this result as it is.") + "\n")
		fmt.Fprintln(out, wrap(v.WhatHolds(), ""))
	}
	width := 0
	for _, c := range v.All() {
		width = max(width, len(c.Name))
	}
	for _, c := range v.All() {
		word, style, text := "skipped", terminal.Plain, c.Skipped
		if c.Missing() {
			style = terminal.Yellow
		}
		if c.Comparison != nil {
			word, text = "passed ", fmt.Sprintf("with %s the result moves by %s", c.With, percent(c.Change))
			if !c.Passed {
				word, style = "failed ", terminal.Red
			}
			if c.Advice != "" {
				text = c.Advice
			}
		}
		indent := strings.Repeat(" ", width+13)
		out.Styled(fmt.Sprintf("  %-*s  %s  %s\n", width, c.Name, out.Paint(style, word), terminal.Clean(wrap(text, indent))))
	}
}
