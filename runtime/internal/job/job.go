// Package job reads and checks the inputs of a run: the problem, its scripts and its
// guess. It writes nothing and propagates nothing.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/script"
)

// A Job is a request whose inputs have been read and checked.
type Job struct {
	Inputs *inputs.Set
	Notify *Notifier
	Source *lang.Source
	// Later holds the overrides that resumes have added.
	Later []string
	Variant
	Outline numerics.Description
	Guess   numerics.Field
	Scripts []*Script
	// Exchange is nil for a run that stands alone.
	Exchange *Exchange
	// Verifies says that the result will be checked.
	Verifies bool

	verified *sync.Map // what the checks have found of each scored
}

// Prepare reads and checks the inputs.
func Prepare(ctx context.Context, in *inputs.Set, notify *Notifier) (*Job, error) {
	j := &Job{Inputs: in, Notify: notify, verified: new(sync.Map)}
	var diags ir.Diagnostics
	j.Source, diags = in.Parse()
	if err := j.warnOrFail(diags); err != nil {
		return nil, err
	}
	j.addScripts()
	j.Program, diags = j.Source.Lower(in.Request.Sets)
	if err := j.warnOrFail(diags); err != nil {
		return nil, err
	}
	// Scripts come before the eigenproblems, so that a slip in one is shown at once.
	if err := j.loadScripts(); err != nil {
		return nil, err
	}
	data := inputs.Data{Set: in, Warn: func(ds ir.Diagnostics) { _ = j.warnOrFail(ds) }}
	j.Problem, diags = numerics.Build(ctx, j.Program, data)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err := j.warnOrFail(j.withoutGuessWarnings(diags)); err != nil {
		return nil, err
	}
	j.Outline = j.Problem.Describe()
	if err := j.checkArguments(); err != nil {
		return nil, err
	}
	if len(j.Scripts) > 0 {
		in.Gather(j.Program)
	}
	if err := j.readGuess(); err != nil {
		return nil, j.Explain(err)
	}
	return j, nil
}

// withoutGuessWarnings drops the warnings about the problem's own guess, if a file has replaced it.
func (j *Job) withoutGuessWarnings(diags ir.Diagnostics) ir.Diagnostics {
	if j.Inputs.Request.Guess == "" {
		return diags
	}
	diags = slices.DeleteFunc(diags, func(d ir.Diagnostic) bool { return d.Warning && strings.HasPrefix(d.Message, numerics.AtTheGuess) })
	for _, b := range BlocksOf(j.Program, "field") {
		if guess := cmp.Or(b.Setting("guess"), b.Setting("guess_pulse")); guess != nil {
			diags = slices.DeleteFunc(diags, func(d ir.Diagnostic) bool { return d.Warning && d.Pos == guess.Pos })
		}
	}
	return diags
}

// WarnOfValuesIn warns if scripts or refining changed numbers of the problem in the run in dir.
// A field from that run then has another J here.
func (j *Job) WarnOfValuesIn(dir string) {
	earlier, err := result.Read(dir)
	if err != nil {
		return
	}
	shown := func(x float64) string { return fmt.Sprintf("%.13g", x) } // without the round-off of a computed value
	var flags []string
	values, cause := map[string]float64{}, "refining"
	if len(j.Scripts) == 0 && len(earlier.Values) > 0 {
		values, cause = earlier.Values, "scripts"
	}
	maps.Copy(values, earlier.Refined)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		path, err := lang.Resolve(j.Program, name)
		if err != nil {
			continue
		}
		if now, err := j.Problem.Number(path); err == nil && shown(now) != shown(values[name]) {
			flags = append(flags, "--set "+name+"="+shown(values[name]))
		}
	}
	if flags != nil {
		j.Notify.Notice(fmt.Sprintf("%s had changed the problem of %s; for the values that its J belongs to, add %s", cause, dir, strings.Join(flags, " ")))
	}
}

// warnOrFail returns diagnostics as Messages if one is an error, and else gives them as warnings.
func (j *Job) warnOrFail(diags ir.Diagnostics) error {
	if diags.Err() != nil {
		return j.messages(diags)
	}
	for _, m := range j.messages(diags) {
		j.Notify.Warn(m)
	}
	return nil
}

// Explain adds their files' text to the diagnostics that err consists of.
func (j *Job) Explain(err error) error {
	if s, ok := errors.AsType[*script.Error](err); ok && s.Error() == err.Error() {
		return j.messages(ir.Diagnostics{{Pos: s.Pos, Message: strings.TrimPrefix(s.Error(), s.Pos.String()+": ")}})
	}
	if diags, ok := errors.AsType[ir.Diagnostics](err); ok && diags.Error() == err.Error() {
		return j.messages(diags)
	}
	if d, ok := errors.AsType[ir.Diagnostic](err); ok && d.Error() == err.Error() {
		return j.messages(ir.Diagnostics{d})
	}
	return err
}

func (j *Job) messages(diags ir.Diagnostics) Messages {
	ms := make(Messages, len(diags))
	for i, d := range diags {
		ms[i] = Message{Diagnostic: d, Text: j.text(d.Pos)}
	}
	return ms
}

// text returns the text of the file that a place lies in, if it is worth showing.
func (j *Job) text(at ir.Pos) string {
	if text := j.Source.Text(at.File); text != "" || at.Line == 0 {
		return text
	}
	for _, s := range j.Scripts {
		if s.File == at.File {
			return s.text
		}
	}
	const most = 16 << 20
	if raw := j.Inputs.Kept(at.File); len(raw) <= most {
		text, _ := lang.Decode(raw) // a binary file has no line to show
		return text
	}
	return ""
}

// Sources returns what the user wrote, for a report.
func (j *Job) Sources() report.Inputs {
	in := report.Inputs{Sets: j.Overrides()}
	for _, file := range j.Source.Files() {
		in.Sources = append(in.Sources, report.Source{Name: file, Text: j.Source.Text(file)})
	}
	for _, s := range j.Scripts {
		if source := (report.Source{Name: s.File, Text: s.text}); !slices.Contains(in.Sources, source) {
			in.Sources = append(in.Sources, source)
		}
	}
	return in
}
