package runtime

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/script"
	"hgc/runtime/internal/table"
)

// A job is a request whose inputs have been read and checked.
type job struct {
	in     *inputs.Set
	voice  *voice
	source *lang.Source
	// later holds the overrides that resumes have added.
	later []string
	version
	outline numerics.Description
	guess   numerics.Field
	scripts []*steering
}

// A version is the problem under one list of overrides.
type version struct {
	program *ir.Program
	problem *numerics.Problem
}

// prepare reads and checks the inputs. It writes nothing and propagates nothing.
func prepare(ctx context.Context, in *inputs.Set, v *voice) (*job, error) {
	j := &job{in: in, voice: v}
	var diags ir.Diagnostics
	j.source, diags = lang.Parse(in.Request.Problem, func(path string) ([]byte, error) {
		return in.Read(path, lang.MaxSourceBytes)
	})
	if err := j.tell(diags); err != nil {
		return nil, err
	}
	j.addScripts()
	j.program, diags = j.source.Lower(in.Request.Sets)
	if err := j.tell(diags); err != nil {
		return nil, err
	}
	// Scripts come before the eigenproblems, so that a slip in one is shown at once.
	if err := j.loadScripts(); err != nil {
		return nil, err
	}
	data := inputs.Data{Set: in, Warn: func(ds ir.Diagnostics) { _ = j.tell(ds) }}
	j.problem, diags = numerics.Build(ctx, j.program, data)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err := j.tell(j.relevant(diags)); err != nil {
		return nil, err
	}
	j.outline = j.problem.Describe()
	if err := j.checkArguments(); err != nil {
		return nil, err
	}
	if len(j.scripts) > 0 {
		in.Gather(j.program)
	}
	if err := j.readGuess(); err != nil {
		return nil, j.explain(err)
	}
	return j, nil
}

// relevant drops the warnings about the problem's own guess, if a file has replaced it.
func (j *job) relevant(diags ir.Diagnostics) ir.Diagnostics {
	if j.in.Request.Guess == "" {
		return diags
	}
	for _, b := range blocksOf(j.program, "field") {
		if guess := cmp.Or(b.Setting("guess"), b.Setting("guess_pulse")); guess != nil {
			diags = slices.DeleteFunc(diags, func(d ir.Diagnostic) bool { return d.Warning && d.Pos == guess.Pos })
		}
	}
	return diags
}

// readGuess finds the field that the first start begins with.
func (j *job) readGuess() error {
	r := j.in.Request
	if r.Guess == "" {
		j.guess = j.problem.Guess()
		return nil
	}
	at := ir.Pos{File: r.Guess}
	raw, err := j.in.Read(r.Guess, table.MaxBytes)
	if err != nil {
		return ir.Diagnostic{Pos: at, Message: "the file " + inputs.Unreadable(err)}
	}
	file, diags := table.Fields(r.Guess, raw, j.outline, r.Table)
	if err := j.tell(diags); err != nil {
		return err
	}
	convert := j.problem.FromPulse
	if file.Spectrum {
		convert = j.problem.FromSpectrum
	}
	var notices []string
	if j.guess, notices, err = convert(file.X, file.Y); err != nil {
		return ir.Diagnostic{Pos: at, Message: err.Error()}
	}
	for _, text := range notices {
		j.voice.warn(Message{Diagnostic: ir.Diagnostic{Pos: at, Message: text}})
	}
	return nil
}

// mindValuesOf warns if a field comes from a run whose scripts had left other values than
// the problem has, since its J will then be another.
func (j *job) mindValuesOf(dir string) {
	if dir == "" || len(j.scripts) > 0 {
		return
	}
	earlier, err := readResult(dir)
	if err != nil {
		return
	}
	var flags []string
	for _, name := range slices.Sorted(maps.Keys(earlier.Values)) {
		path, err := lang.Resolve(j.program, name)
		if err != nil {
			continue
		}
		if now, err := j.problem.Number(path); err == nil && now != earlier.Values[name] {
			flags = append(flags, "--set "+value{name, earlier.Values[name]}.override())
		}
	}
	if flags != nil {
		j.voice.notice(fmt.Sprintf("scripts had changed the problem of %s; for the values that its J belongs to, add %s", dir, strings.Join(flags, " ")))
	}
}

// overrides returns those of the command line, then those of later resumes.
func (j *job) overrides() []string {
	return append(append([]string{}, j.in.Request.Sets...), j.later...)
}

// revise evaluates the problem with values that scripts have set. What it shares with
// base is not evaluated again.
func (j *job) revise(ctx context.Context, base version, values []value) (version, ir.Diagnostics, error) {
	sets := j.overrides()
	for _, v := range values {
		sets = append(sets, v.override())
	}
	program, diags := j.source.Lower(sets)
	if diags.Err() != nil {
		return version{}, nil, errorsAmong(diags)
	}
	problem, diags := base.problem.Rebuild(ctx, program)
	switch {
	case ctx.Err() != nil:
		return version{}, nil, ctx.Err()
	case diags.Err() != nil:
		return version{}, nil, errorsAmong(diags)
	}
	return version{program, problem}, j.relevant(diags), nil
}

func errorsAmong(diags ir.Diagnostics) ir.Diagnostics {
	return slices.DeleteFunc(slices.Clone(diags), func(d ir.Diagnostic) bool { return d.Warning })
}

// tell returns diagnostics as Messages if one is an error, and else gives them as warnings.
func (j *job) tell(diags ir.Diagnostics) error {
	if diags.Err() != nil {
		return j.messages(diags)
	}
	for _, m := range j.messages(diags) {
		j.voice.warn(m)
	}
	return nil
}

// explain adds their files' text to the diagnostics that err consists of.
func (j *job) explain(err error) error {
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

func (j *job) messages(diags ir.Diagnostics) Messages {
	ms := make(Messages, len(diags))
	for i, d := range diags {
		ms[i] = Message{Diagnostic: d, Text: j.text(d.Pos)}
	}
	return ms
}

// text returns the text of the file that a place lies in, if it is worth showing.
func (j *job) text(at ir.Pos) string {
	if text := j.source.Text(at.File); text != "" || at.Line == 0 {
		return text
	}
	for _, s := range j.scripts {
		if s.file == at.File {
			return s.text
		}
	}
	const most = 16 << 20
	if raw := j.in.Kept(at.File); len(raw) <= most {
		text, _ := lang.Decode(raw) // what is no text has no line to show
		return text
	}
	return ""
}

// sources returns what the user wrote, for a report.
func (j *job) sources() report.Inputs {
	in := report.Inputs{Sets: j.overrides()}
	for _, file := range j.source.Files() {
		in.Sources = append(in.Sources, report.Source{Name: file, Text: j.source.Text(file)})
	}
	for _, s := range j.scripts {
		if source := (report.Source{Name: s.file, Text: s.text}); !slices.Contains(in.Sources, source) {
			in.Sources = append(in.Sources, source)
		}
	}
	return in
}

// Inspect checks a problem and its scripts, and says what to expect of solving it.
// It writes nothing.
func Inspect(ctx context.Context, o Options) (*Inspection, error) {
	in, err := gather(o, false)
	if err != nil {
		return nil, err
	}
	j, err := prepare(ctx, in, newVoice(o.Observer))
	if err != nil {
		return nil, err
	}
	found, err := j.problem.Inspect(ctx, j.guess)
	if err != nil {
		return nil, j.explain(err)
	}
	return found, nil
}
