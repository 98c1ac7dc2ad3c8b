package numerics

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
)

const (
	// passMark is the change under which a check passes.
	passMark = 0.01
	// A grid's check that changes by more than doubtful may owe that to its time step,
	// which is then chosen anew to checkAccuracy.
	doubtful      = passMark / 4
	checkAccuracy = 1e-4
)

// An examination is one check under way.
type examination struct {
	check *Check
	// setting completes "the emission falls from … to …".
	setting string
	remedy  string
	score   func(ctx context.Context) (objective.Result, error)
	warning string
}

// Verify scores a field again with half the step, twice the points and twice the box,
// on up to so many cores. The only error is the context's.
func (p *Problem) Verify(ctx context.Context, field Field, score Score, threads int) (*Verification, error) {
	e, base, v := control.Crop(p.model, field), score.result(), &Verification{Passed: true}
	on := func(variant model.Variant) func(context.Context) (objective.Result, error) {
		return func(ctx context.Context) (objective.Result, error) { return p.scoreVariant(ctx, variant, e, base) }
	}
	exams := []*examination{
		{check: &v.Checks.Grid, setting: "with twice the points", remedy: p.gridRemedy(), score: on(model.FinerGrid)},
		{check: &v.Checks.Box, setting: "in a box twice as large", remedy: p.boxRemedy(), score: on(model.WiderBox)},
		{check: &v.Checks.Time, setting: "with half the time step", remedy: p.timeRemedy(), score: func(ctx context.Context) (objective.Result, error) {
			return p.plan.Gauge(e, 0).At(ctx, 2*base.Steps)
		}},
	}
	var group errgroup.Group
	group.SetLimit(max(1, threads))
	for _, x := range exams {
		group.Go(func() error {
			x.run(ctx, base)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	timeFailed := v.Checks.Time.Comparison != nil && !v.Checks.Time.Passed
	for _, x := range exams {
		if x.warning != "" {
			v.Warnings = append(v.Warnings, x.warning)
		}
		if c := x.check.Comparison; c != nil && !c.Passed {
			if v.Passed = false; timeFailed && x.check != &v.Checks.Time {
				c.Advice += "; but mend the time step first, which may be the whole cause"
			}
		}
	}
	return v, nil
}

func (x *examination) run(ctx context.Context, base objective.Result) {
	r, err := x.score(ctx)
	if err == nil && !r.Finite() {
		err = errors.New("J overflows " + x.setting)
	}
	if err != nil {
		x.check.Skipped = err.Error()
		return
	}
	c := &Comparison{Change: change(base, r, objective.Rewards...), J: r.J(), Terms: termsOf(r)}
	if c.Passed = c.Change < passMark; !c.Passed {
		c.Advice = fmt.Sprintf("%s %s, so %s", movement(base, r, objective.Rewards...), x.setting, x.remedy)
	}
	x.check.Comparison = c
	if penalties := []objective.Kind{objective.Forb, objective.Bound}; change(base, r, penalties...) >= passMark {
		x.warning = fmt.Sprintf("%s %s, which takes J from %.4g to %.4g", movement(base, r, penalties...), x.setting, base.J(), r.J())
	}
}

// change is how far some parts of J move, relative to the summed sizes of the rewards.
// What cannot be told from zero does not move.
func change(base, other objective.Result, parts ...objective.Kind) float64 {
	distance, _ := other.Compare(base, parts...)
	if distance == 0 {
		return 0
	}
	_, size := base.Compare(other, objective.Rewards...)
	return distance / max(size, 100*noise(other), 1e-12*distance)
}

// scoreVariant scores a field on another grid.
func (p *Problem) scoreVariant(ctx context.Context, variant model.Variant, e Field, base objective.Result) (objective.Result, error) {
	if p.model.Grid == nil {
		return objective.Result{}, errors.New("the problem is given by matrices, and has no grid")
	}
	m, notes := model.Build(ctx, p.program, p.data, variant, nil)
	if i := slices.IndexFunc(notes, func(d ir.Diagnostic) bool { return !d.Warning }); i >= 0 {
		return objective.Result{}, fmt.Errorf("the problem cannot be set up on that grid: %s: %s", notes[i].Pos, notes[i].Message)
	}
	gauge := objective.NewPlan(m).Gauge(e, max(checkAccuracy, m.Settings.Accuracy))
	r, err := gauge.At(ctx, base.Steps)
	if err != nil || r.Finite() && change(base, r, objective.Max, objective.Final, objective.Track, objective.Forb, objective.Bound) < doubtful {
		return r, err
	}
	return gauge.Raise(ctx, base.Steps)
}
