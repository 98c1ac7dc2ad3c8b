package serve

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"hgc/lang/ir"
	"hgc/runtime"
	"hgc/runtime/hgc"
)

func (c *call) carryOut(ctx context.Context) (message, error) {
	if c.Run != 0 {
		return c.askRun(ctx)
	}
	ctx, shown := c.showProgress(ctx)
	defer shown.stop()
	o := c.options(shown)
	switch c.Command {
	case "compile":
		return c.keep(hgc.Compile(ctx, c.Text, o.Set...))
	case "load":
		return c.keep(hgc.Load(ctx, c.Path, o.Set...))
	case "open", "resume":
		return c.reopen(ctx, o, shown)
	case "compare":
		page, warnings, err := hgc.Compare(ctx, c.Out, c.Folders...)
		for _, text := range warnings {
			c.warn(runtime.Message{Diagnostic: ir.Diagnostic{Warning: true, Message: text}})
		}
		return message{Text: page}, err
	}

	c.server.mu.Lock()
	p := c.server.problems[c.Problem]
	c.server.mu.Unlock()
	if p == nil {
		return message{}, fmt.Errorf("%s names no compiled problem", c.Command)
	}
	switch c.Command {
	case "with":
		return c.keep(p.With(ctx, o.Set...))
	case "score":
		j, gradient, err := p.Score(ctx, o.Unknowns)
		return message{Arrays: map[string]floats{"J": {j}, "gradient": gradient}}, err
	case "solve":
		return runReply(p.Solve(ctx, o))
	case "eval":
		return runReply(p.Eval(ctx, o))
	case "sweep":
		return sweepReply(p.Sweep(ctx, c.Vary, o, c.sweepObserver(shown)))
	case "inspect":
		found, err := p.Inspect(ctx, o)
		if err != nil {
			return message{}, err
		}
		text, err := json.Marshal(found)
		return message{Result: text, Text: c.server.wording.Inspection(found)}, err
	}
	return message{}, fmt.Errorf("there is no command %q", c.Command)
}

func (c *call) options(shown *progress) hgc.Options {
	o := hgc.Options{
		Set: c.definitions(), Unknowns: c.Unknowns, From: c.From, Table: c.Table, Scripts: c.Scripts,
		Out: c.Out, Save: c.Save, NoVerify: c.NoVerify, Threads: c.Threads,
		Observer: runtime.Observer{Warning: c.warn, Log: c},
	}
	if c.Progress && c.Command != "eval" { // which has no iterations to show
		o.Observer.Progress = func(p runtime.Progress) { shown.update(c.server.wording.Progress(p), fractionOf(p)) }
	}
	if c.Callback {
		o.Step = c.callBack
	}
	return o
}

func (c *call) sweepObserver(shown *progress) runtime.SweepObserver {
	return runtime.SweepObserver{Warning: c.warn, Log: c, Progress: func(p runtime.SweepProgress) {
		shown.update(c.server.wording.SweepProgress(p), float64(p.Done)/float64(max(1, p.Points)))
	}}
}

func (c *call) warn(m runtime.Message) { c.send(message{Event: "warning", Warnings: diagnosticsOf(m)}) }

// Write passes on what a script prints.
func (c *call) Write(text []byte) (int, error) {
	c.send(message{Event: "log", Text: string(text)})
	return len(text), nil
}

// keep holds a problem under the ID of its request.
func (c *call) keep(p *hgc.Problem, err error) (message, error) {
	if err != nil {
		return message{}, err
	}
	c.server.mu.Lock()
	defer c.server.mu.Unlock()
	c.server.problems[c.ID] = p
	low, high := p.Bounds()
	return message{Warnings: diagnosticsOf(p.Warnings()...), Arrays: map[string]floats{"guess": p.Guess(), "low": low, "high": high}}, nil
}

// reopen opens or resumes a run or a sweep.
func (c *call) reopen(ctx context.Context, o hgc.Options, shown *progress) (message, error) {
	switch sweep := runtime.IsSweep(c.Path); {
	case !sweep && c.Command == "open":
		return runReply(hgc.Open(ctx, c.Path))
	case !sweep:
		return runReply(hgc.Resume(ctx, c.Path, o))
	case c.Callback:
		return message{}, errors.New("a sweep takes no callback")
	}
	s, err := runtime.OpenSweep(c.Path, c.sweepObserver(shown))
	if err != nil {
		return message{}, err
	}
	defer s.Close()
	if c.Command == "open" {
		return sweepReply(s.Result(), nil)
	}
	options := runtime.ResumeOptions{Threads: c.Threads, NoVerify: c.NoVerify}
	for _, d := range c.Definitions {
		if d.Expression == nil {
			return message{}, fmt.Errorf("%s is an array, and a resumed sweep can change only numbers of the solve block", d.Name)
		}
		options.Sets = append(options.Sets, d.Name+"="+*d.Expression)
	}
	return sweepReply(s.Run(ctx, options))
}

// runReply describes a run, even one that has failed. If no folder holds the report, the reply does.
func runReply(r *hgc.Run, failure error) (m message, err error) {
	if r == nil {
		return m, failure
	}
	m.Folder, m.Datasets = r.Dir, labelledOf(r.Datasets)
	if m.Result, err = r.JSON(); err == nil && r.Dir == "" && r.Scored() {
		var page strings.Builder
		err = r.WriteReport(&page)
		m.Report = page.String()
	}
	return m, errors.Join(failure, err)
}

func sweepReply(r *runtime.SweepResult, err error) (message, error) {
	if err != nil {
		return message{}, err
	}
	text, err := json.Marshal(r)
	return message{Result: text, Folder: r.Dir}, err
}
