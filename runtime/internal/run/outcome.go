package run

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

// An Outcome is all that a run has found. It is computed without a folder.
type Outcome struct {
	*result.Result
	// Datasets are those of the best field. Those that need a propagation may be missing.
	Datasets dataset.List

	page   *report.RunPage // nil if no field has been scored
	others []fieldFiles
}

// ResultOf keeps only the result of an outcome, if there is one.
func ResultOf(o *Outcome, err error) (*result.Result, error) {
	if o == nil {
		return nil, err
	}
	return o.Result, err
}

// WriteReport writes the report as one HTML page.
func (o *Outcome) WriteReport(w io.Writer) error {
	if o.page == nil {
		return errors.New("the run has no report, since it ended before its first field was scored")
	}
	return job.Recover(func() error { return report.WriteRun(w, o.page) })
}

// grace is how long a run that was interrupted, or has failed, may spend on observing its field.
const grace = 700 * time.Millisecond

// findings are what is known of the best field. Any part may be missing.
type findings struct {
	problem      *numerics.Problem // as the scripts have left it
	verification *numerics.Verification
	quantities   []numerics.Quantity
	observation  *numerics.Observation
	guess        *numerics.Observation
	knobs        []numerics.KnobValue
	scans        []numerics.Scan
	cancelled    bool // that is why a part is missing
}

// outcome verifies and observes the best field of a run that has ended so. After an error
// it still holds what is known without that.
func (r *Run) outcome(ctx context.Context, all schedule.Standings, status result.Status, reason string) (*Outcome, error) {
	best := all.Leader()
	if !best.Scored() {
		return &Outcome{Result: r.describe(all, status, reason)}, nil
	}
	f, err := r.examine(ctx, all, status)
	if f.cancelled && status.Finished() {
		status, reason = result.Interrupted, ""
	}
	return r.assemble(all, r.describe(all, status, reason), f), err
}

// assemble completes a result with the findings.
func (r *Run) assemble(all schedule.Standings, res *result.Result, f *findings) *Outcome {
	best, seen := all.Leader(), f.observation
	if seen == nil {
		seen = &numerics.Observation{Datasets: f.problem.Datasets(best.Field)}
	}
	res.Verification, res.Ensembles, res.Masks = f.verification, f.scans, f.problem.Masks(best.Field)
	res.Harmonics, res.Bursts, res.Gate, res.Gas = seen.Harmonics, seen.Bursts, seen.Gate, seen.Gas
	res.CombinedPeak, res.VectorPeak = seen.CombinedPeak, seen.VectorPeak
	if purity := seen.Datasets.Get("dynamics").Variable("purity").Values; purity != nil {
		res.Purity = purity[len(purity)-1]
	}
	if f.quantities != nil {
		res.Quantities = withPrices(f.quantities, best.Quantities)
	}
	if f.knobs != nil {
		res.SetKnobs(f.knobs)
	}
	measured := *best
	measured.Quantities = res.Quantities // the entry of an evaluation has none
	o := &Outcome{Result: res, Datasets: append(slices.Clip(seen.Datasets), historyOf(&measured))}
	o.page = r.page(all, res)
	o.page.Problem, o.page.Observation, o.page.Guess = f.problem.DescribeAt(best.Field), seen, f.guess
	o.addMaxima(f.problem, best.Maxima)
	return o
}

// withPrices gives measured quantities the prices that a search has found for the same blocks.
func withPrices(measured, searched []numerics.Quantity) []numerics.Quantity {
	all := slices.Clone(measured)
	for i, q := range searched[:min(len(searched), len(all))] {
		if q.Bound != nil && all[i].Bound != nil {
			bound := *all[i].Bound
			bound.Price, all[i].Bound = q.Price, &bound
		}
	}
	return all
}

// examine verifies and observes the best field side by side. What fails of that becomes a
// warning, since the field is worth having without it.
func (r *Run) examine(ctx context.Context, all schedule.Standings, status result.Status) (*findings, error) {
	best, f := all.Leader(), &findings{problem: r.Problem}
	if status.Finished() {
		r.Notify.Progress(func() job.Progress { return r.Tracker.Progress(job.Verifying, all.Best()+1) })
	} else {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace)
		defer cancel()
	}
	v, err := r.VariantAfter(ctx, best.Changes)
	if err != nil {
		if f.cancelled = ctx.Err() != nil; f.cancelled {
			return f, nil
		}
		return f, err
	}
	f.problem = v.Problem
	field, steps, searched := best.Field, best.Score.Steps, !r.Inputs.Request.Evaluate

	var unverified, unobserved, unmeasured, untried, unscanned error
	r.sideBySide(func() {
		if r.Verifies && status.Finished() {
			f.verification, unverified = attempt(func() (*numerics.Verification, error) {
				return r.Verify(ctx, v, field, best.Score, r.checksAtOnce(v.Problem))
			})
		}
		if f.verification != nil {
			f.quantities = f.verification.Quantities
		} else if status.Finished() {
			f.quantities, unmeasured = attempt(func() ([]numerics.Quantity, error) { return v.Problem.Quantities(ctx, field, steps) })
		}
	}, func() {
		f.observation, unobserved = attempt(func() (*numerics.Observation, error) { return v.Problem.Observe(ctx, field, steps, true) })
		if unobserved == nil && searched {
			f.guess = r.observeGuess(ctx, all[0].First, steps)
		}
	})
	if f.knobs = v.Problem.Knobs(field); f.knobs != nil && status.Finished() && searched {
		f.knobs, untried = attempt(func() ([]numerics.KnobValue, error) { return v.Problem.Sensitivities(ctx, field, steps) })
	}
	if v.Problem.Describe().Members > 0 && status.Finished() {
		f.scans, unscanned = attempt(func() ([]numerics.Scan, error) {
			return v.Problem.Scans(numerics.WithCores(ctx, r.cores), field, steps)
		})
	}

	for _, text := range v.Problem.Cautions(field) {
		if !slices.ContainsFunc(r.Notify.Warnings(), func(given string) bool { return strings.Contains(given, text) }) {
			r.Notify.Notice(text)
		}
	}
	if f.cancelled = ctx.Err() != nil && cmp.Or(unverified, unmeasured, unobserved, unscanned) != nil; f.cancelled {
		return f, nil
	}
	warn := func(err error, what string) {
		if err != nil && ctx.Err() == nil {
			r.Notify.Notice(what + ": " + err.Error())
		}
	}
	warn(unmeasured, "the round-off of the quantities is not known")
	warn(untried, "the knobs' sensitivities are left out")
	warn(unscanned, "J between the members is left out")
	if warn(unverified, "the result could not be verified"); f.verification != nil {
		r.Notify.Notice(f.verification.Warnings...)
	}
	if warn(unobserved, "the spectrum and the dynamics are left out"); f.observation != nil {
		r.Notify.Notice(f.observation.Warnings...)
	}
	return f, nil
}

// attempt turns a panic of f into an error.
func attempt[T any](f func() (T, error)) (value T, err error) {
	err = job.Recover(func() (err error) {
		value, err = f()
		return err
	})
	return value, err
}

// observeGuess returns what the first start's first field does, or nil: the report can do without.
func (r *Run) observeGuess(ctx context.Context, first numerics.Field, steps int) *numerics.Observation {
	if first == nil {
		first = r.Guess
	}
	o, _ := attempt(func() (*numerics.Observation, error) {
		if len(r.Outline.Emissions) == 0 {
			return &numerics.Observation{Datasets: r.Problem.Datasets(first)}, nil
		}
		return r.Problem.Observe(ctx, first, steps, false)
	})
	return o
}

// sideBySide runs two functions at once if the run has a second core.
func (r *Run) sideBySide(f, g func()) {
	var group sync.WaitGroup
	if r.cores > 1 {
		group.Go(f)
		g()
	} else {
		g()
		f()
	}
	group.Wait()
}
