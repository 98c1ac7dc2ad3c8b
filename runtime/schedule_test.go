package runtime

import (
	"context"
	"io"
	"slices"
	"testing"
	"time"

	"hgc/runtime/hook"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/run"
	"hgc/runtime/internal/script"
	"hgc/scripts/annealgamma"
	"hgc/scripts/growk"
	"hgc/scripts/guardgamma"
	"hgc/scripts/ramp"
)

// compiled is a script that the Go compiler has built.
type compiled map[script.Hook]func(*hook.Run)

func (c compiled) Has(h script.Hook) bool { return c[h] != nil }

func (c compiled) Call(_ context.Context, h script.Hook, r *hook.Run, host hook.Host) error {
	return hook.Call(c[h], r, host)
}

// solvedWith is solved, with c in the place of the one script.
func solvedWith(t *testing.T, o Options, c compiled) *Result {
	in, err := o.inputs(false)
	noError(t, err)
	r, err := run.Create(context.Background(), in, o.Out, ResumeOptions{}.resolve())
	noError(t, err)
	defer r.Folder.Close()
	r.Scripts[0].Open = func(io.Writer, time.Duration) (job.Hooks, error) { return c, nil }
	result, err := run.ResultOf(r.Complete(context.Background()))
	noError(t, err)
	return result
}

func TestSchedulesActTheSameCompiledAndInterpreted(t *testing.T) {
	lessForbidden := func(with, without map[string][]float64) bool {
		return lastOf(with["forbidden.gamma"]) > 0.001 && -lastOf(with["J_forb"])/lastOf(with["forbidden.gamma"]) < -lastOf(without["J_forb"])/0.001
	}
	for _, c := range []struct {
		block  string
		sets   []string
		hooks  compiled
		effect func(with, without map[string][]float64) bool
	}{
		{`script "anneal-gamma" { until = 0.03 }`, []string{"solve.iterations=200", "solve.tolerance=1e-2"},
			compiled{script.Start: annealgamma.Start, script.Step: annealgamma.Step, script.Converged: annealgamma.Converged}, lessForbidden},
		{`script "guard-gamma" { bound = 0.05; wait = 1; until = 0.03 }`, []string{"solve.iterations=25"},
			compiled{script.Start: guardgamma.Start, script.Step: guardgamma.Step, script.Converged: guardgamma.Converged}, lessForbidden},
		{`script "grow-k" {}`, []string{"solve.method=relaxation", "solve.K=0.01"},
			compiled{script.Start: growk.Start, script.Step: growk.Step, script.Reject: growk.Reject},
			func(with, without map[string][]float64) bool {
				return slices.Max(with["K"]) > 0.01 && lastOf(with["J"]) > lastOf(without["J"])
			}},
		{`script "ramp" { name = "centre"; from = 2.5; to = 2; stages = 3; every = 3 }`, nil,
			compiled{script.Start: ramp.Start, script.Step: ramp.Step, script.Converged: ramp.Converged},
			func(with, _ map[string][]float64) bool {
				return slices.Equal(slices.Compact(with["centre"]), []float64{2.1, 2.5, 2.25, 2})
			}},
	} {
		t.Run(c.block, func(t *testing.T) {
			files := map[string]string{"p.hgc": threeLevels + c.block}
			r := solved(t, lay(t, files, c.sets...))
			sameRun(t, r, solvedWith(t, lay(t, files, c.sets...), c.hooks))
			with, without := columnsOf(t, r.Dir, historyFile), columnsOf(t, solved(t, plain(t, c.sets...)).Dir, historyFile)
			if !c.effect(with, without) {
				t.Errorf("it had not its effect:\n%s", contentOf(t, r.Dir, historyFile))
			}
		})
	}
}
