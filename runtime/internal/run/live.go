package run

// The report of a run that is under way.

import (
	"context"
	"io"
	"time"

	"hgc/numerics"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
)

const (
	// The page is drawn at most once in livePause, but already after liveTick.
	liveTick, livePause = 500 * time.Millisecond, 2 * time.Second
	// The shares of the wall time that drawing may take, and propagating for the emitted spectrum.
	drawingShare, spectrumShare = 0.01, 0.015
)

// An allowance keeps a repeated task to a share of the wall time.
type allowance struct {
	share       float64
	spent, last time.Duration
}

// covers reports whether the task may be done once more, if that takes as long as the last time.
func (a *allowance) covers(elapsed time.Duration) bool {
	return (a.spent + a.last).Seconds() <= a.share*elapsed.Seconds()
}

func (a *allowance) spend(task func()) {
	began := time.Now()
	task()
	a.last = time.Since(began)
	a.spent += a.last
}

// A liveReport draws the best field so far again and again. A failure to do so is ignored: the
// checkpoints and the last report meet any that lasts.
type liveReport struct {
	*Run
	began              time.Time
	drawing, observing allowance
	// emitted is what an earlier field emits, which the search had reached after emittedAt evaluations.
	emitted   *numerics.Observation
	emittedAt int
}

// startLiveReport writes a page without plots at once, and keeps it up to date until stop is called.
func (r *Run) startLiveReport() (stop func()) {
	if r.Folder == nil {
		return func() {}
	}
	l := &liveReport{Run: r, began: time.Now(), drawing: allowance{share: drawingShare}, observing: allowance{share: spectrumShare}}
	l.write(l.pageOf(make(schedule.Standings, 1)))
	// The context is not the run's, whose progress line must not tell of this work.
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		for pause := liveTick; ; {
			select {
			case <-ctx.Done():
				return
			case <-time.After(pause):
			}
			if all := r.Tracker.Standings(); all.Leader().Scored() && l.drawing.covers(time.Since(l.began)) {
				_ = job.Recover(func() error { return l.update(ctx, all) })
				pause = livePause
			}
		}
	}()
	return func() {
		cancel()
		<-ended
	}
}

func (l *liveReport) pageOf(all schedule.Standings) *report.RunPage {
	p := l.page(all, l.describe(all, result.Interrupted, ""))
	p.Problem, p.Live = l.Outline, &report.Live{Time: time.Now(), Verifying: !all.Any("")}
	return p
}

func (l *liveReport) update(ctx context.Context, all schedule.Standings) (err error) {
	best := all.Leader()
	var v job.Variant
	if l.drawing.spend(func() { v, err = l.VariantAfter(ctx, best.Changes) }); err != nil {
		return err
	}
	l.observe(ctx, v.Problem, all)
	l.drawing.spend(func() {
		p := l.pageOf(all)
		p.Problem, p.Masks, p.Observation = v.Problem.DescribeAt(best.Field), v.Problem.Masks(best.Field), &numerics.Observation{Datasets: v.Problem.Datasets(best.Field)}
		if l.emitted != nil {
			p.Observation.Datasets, p.Live.SpectrumAt = append(p.Observation.Datasets, l.emitted.Datasets.Get("spectrum")), l.emittedAt
		}
		l.write(p)
	})
	return nil
}

// observe brings the emitted spectrum up to date, if the allowance covers a propagation.
func (l *liveReport) observe(ctx context.Context, p *numerics.Problem, all schedule.Standings) {
	best, evaluations := all.Leader(), all.Evaluations()
	if len(l.Outline.Emissions) == 0 || evaluations == l.emittedAt || !all.Any("") {
		return
	}
	if l.observing.spent == 0 { // an evaluation with its gradient takes about three propagations
		l.observing.last = time.Duration(l.Tracker.Seconds() / float64(3*evaluations) * float64(time.Second))
	}
	if l.observing.covers(time.Since(l.began)) {
		l.observing.spend(func() {
			if seen, err := p.Observe(ctx, best.Field, best.Score.Steps, false); err == nil {
				l.emitted, l.emittedAt = seen, evaluations
			}
		})
	}
}

func (l *liveReport) write(p *report.RunPage) {
	_ = l.Folder.Write(result.ReportFile, func(w io.Writer) error { return report.WriteRun(w, p) })
}
