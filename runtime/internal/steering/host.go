package steering

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/hook"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/job"
)

// What a script may remember. All of it goes into every checkpoint.
const (
	maxKeys     = 10_000
	maxKeyBytes = 200
)

// A host carries out what one script asks for during one call of a hook.
type host struct {
	ctx    context.Context
	start  *Start
	script int
	run    hook.Run

	changed bool // this call has changed the problem, and added the last row of the history
	stopped bool
	reason  string
}

// refresh shows the script where the search stands.
func (h *host) refresh() {
	s := h.start
	score, progress := s.search.Score(), s.search.Progress()
	h.run.Iteration, h.run.Evaluations, h.run.Change = progress.Iteration, progress.Evaluations, progress.Change
	h.run.J, h.run.Terms, h.run.Norm, h.run.PeakField = score.J, hook.Terms(score.Terms), score.Norm, score.PeakField
	h.run.Quantities = map[string]float64{}
	for _, q := range s.search.Quantities() {
		h.run.Quantities[q.Path] = q.Value
	}
	// A script may write to its history, so each call gets a new one. Most never look.
	if !s.job.Scripts[h.script].ReadsHistory {
		return
	}
	h.run.History = make([]hook.Record, len(s.History))
	for i, row := range s.History {
		h.run.History[i] = hook.Record{Iteration: row.Iteration, Evaluations: row.Evaluations, J: row.J, Terms: hook.Terms(row.Terms), Change: row.Change, K: row.K}
	}
}

func (h *host) K() (float64, error) {
	if method := h.start.Problem.Settings().Method; method != numerics.Relaxation {
		return 0, fmt.Errorf("K belongs to method = relaxation, and this run uses %s; add --set solve.method=relaxation, or leave K alone", method)
	}
	return h.start.search.Progress().K, nil
}

func (h *host) SetK(k float64) error {
	if _, err := h.K(); err != nil {
		return err
	}
	if !(k > 0 && k <= 1) {
		return fmt.Errorf("K must lie in (0, 1], and cannot be set to %g", k)
	}
	h.start.search.SetK(k)
	return nil
}

const gammaName = "forbidden.gamma"

func (h *host) oneForbidden() error {
	switch blocks := job.BlocksOf(h.start.Program, "forbidden"); len(blocks) {
	case 0:
		return errors.New("the problem has no forbidden block, and so no γ")
	case 1:
		return nil
	default:
		return fmt.Errorf("the problem has %d forbidden blocks; name one with Get or Set, as in %q",
			len(blocks), nameOf(h.start.Program, ir.Path{Kind: "forbidden", Name: "gamma"}))
	}
}

func (h *host) Gamma() (float64, error) {
	if err := h.oneForbidden(); err != nil {
		return 0, err
	}
	return h.Get(gammaName)
}

func (h *host) SetGamma(g float64) error {
	if err := h.oneForbidden(); err != nil {
		return err
	}
	return h.Set(gammaName, g)
}

var pathOfK = ir.Path{Kind: "solve", Name: "K"}

func (h *host) Get(name string) (float64, error) {
	path, err := lang.Resolve(h.start.Program, name)
	if err != nil {
		return h.achieved(name, err)
	}
	if path == pathOfK {
		return h.K()
	}
	return h.start.Problem.Number(path)
}

// achieved returns a term of J, a quantity or the price of its bound. unknown is the error for any other name.
func (h *host) achieved(name string, unknown error) (float64, error) {
	if numerics.TermMeaning(name) != "" {
		return h.start.search.Score().Term(name), nil
	}
	var paths []string
	for _, q := range h.start.search.Quantities() {
		switch paths = append(paths, q.Path); {
		case name == q.Path:
			return q.Value, nil
		case name != q.Path+".price":
		case q.Bound == nil:
			return 0, fmt.Errorf("%s has no bound, and so no price", q.Path)
		case q.Price == nil:
			return math.NaN(), nil
		default:
			return *q.Price, nil
		}
	}
	return 0, fmt.Errorf("%w; the quantities are %s", unknown, strings.Join(paths, ", "))
}

func (h *host) Set(name string, number float64) error {
	s := h.start
	path, err := lang.Resolve(s.Program, name)
	if err != nil {
		return err
	}
	if path == pathOfK {
		return h.SetK(number)
	}
	name = nameOf(s.Program, path)
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return fmt.Errorf("%s cannot be set to %g", name, number)
	}
	old, err := s.Problem.Number(path)
	if err != nil {
		if def := definition(s.Program, path); def != nil && !isNumberKnob(s.Program, path) {
			return fmt.Errorf("%s is not a real number, and a script can set nothing else", name)
		}
		old = math.NaN()
	}
	change := checkpoint.Change{Row: len(s.History) - 1, Name: name, Old: checkpoint.Number(old), Value: number}
	if number == old {
		// Nothing changes now, but the name no longer follows what it was defined by.
		if slices.Contains(s.Values, job.Value{Name: name, Number: number}) {
			return nil
		}
		values := job.WithValue(s.Values, job.Value{Name: name, Number: number})
		if _, _, err := s.job.Revise(h.ctx, s.Variant, values); err != nil {
			return fmt.Errorf("%s cannot be set to %g: %w", name, number, withoutOverride(err, name))
		}
		s.Changes, s.Values = append(s.Changes, change), values
		return nil
	}
	if err := h.apply(job.Value{Name: name, Number: number}); err != nil {
		return fmt.Errorf("%s cannot be set to %g: %w", name, number, err)
	}
	if h.changed {
		s.History = s.History[:len(s.History)-1]
	}
	h.changed, change.Row = true, len(s.History)
	s.Changes = append(s.Changes, change)
	s.addRow()
	h.refresh()
	return nil
}

// apply moves the search to the problem that has a new value. An error changes nothing.
func (h *host) apply(v job.Value) error {
	s := h.start
	next, warnings, err := s.job.Revise(h.ctx, s.Variant, job.WithValue(s.Values, v))
	if err != nil {
		return withoutOverride(err, v.Name)
	}
	was, is := s.Problem.Settings(), next.Problem.Settings()
	switch outline, before := next.Problem.Describe(), s.Problem.Describe(); {
	case outline.T != before.T:
		return errors.New("that would change T, which is fixed for a run; use hgc sweep to vary it")
	case !slices.Equal(outline.Space, before.Space):
		return errors.New("that would change the grid or the number of states, which is fixed for a run; use hgc sweep to vary it")
	case is.Method != was.Method || is.Starts != was.Starts || is.Seed != was.Seed:
		return errors.New("the method, the starts and the seed are fixed for a run")
	}
	if err := s.search.Change(numerics.WithCores(h.ctx, s.cores), next.Problem); err != nil {
		return err
	}
	s.Variant = next
	for _, d := range warnings {
		// A number that moves in stages would bring the same warning with other figures.
		if !slices.ContainsFunc(s.Notices, func(text string) bool { return strings.HasPrefix(text, d.Pos.String()+": ") }) {
			s.notice(d.Error())
		}
	}
	return nil
}

// withoutOverride drops the place "--set NAME" from an error, since the user gave no such flag.
func withoutOverride(err error, name string) error {
	diags, ok := errors.AsType[ir.Diagnostics](err)
	if !ok {
		return err
	}
	d := diags[0]
	if d.Pos.File == "--set "+name {
		d.Pos = ir.Pos{}
	}
	return errors.New(d.Error())
}

func (h *host) Expect(expression string) ([]float64, error) {
	s := h.start
	var e ir.Expr
	if path, err := lang.Resolve(s.Program, expression); err == nil && path.Kind != "" {
		def := definition(s.Program, path)
		switch {
		case def != nil && def.Params == nil:
			e = def.Body
		case def == nil && path.Name == "operator" && path.Kind != "final":
			expression = "mu"
		case def == nil && path.Name == "allowed":
			expression = "I"
		default:
			return nil, fmt.Errorf("Expect(%q): the block gives no such constant operator", expression) //nolint:staticcheck // a method's name
		}
	}
	if e == nil {
		var diags ir.Diagnostics
		if e, diags = s.job.Source.Expression(s.Program, expression); e == nil {
			return nil, fmt.Errorf("in the expression %q: %s", expression, withoutPlace(job.ErrorsAmong(diags)))
		}
	}
	values, err := s.Problem.Expect(h.ctx, s.search.Field(), s.search.Score().Steps, e)
	if err != nil && h.ctx.Err() == nil {
		return nil, fmt.Errorf("in the expression %q: %s", expression, withoutPlace(err))
	}
	return values, err
}

// withoutPlace words an error without a place that lies in a script's expression.
func withoutPlace(err error) string {
	d, ok := errors.AsType[ir.Diagnostic](err)
	if diags, several := errors.AsType[ir.Diagnostics](err); several && len(diags) > 0 {
		d, ok = diags[0], true
	}
	if !ok || d.Pos.File != "expression" {
		return err.Error()
	}
	d.Pos = ir.Pos{}
	return d.Error()
}

func (h *host) argument(name string) *ir.Def {
	return definition(h.start.Program, ir.Path{Kind: "script", Index: h.script, Name: job.SettingName(name)})
}

func (h *host) Arg(name string) (float64, bool, error) {
	def := h.argument(name)
	if def == nil {
		return 0, false, nil
	}
	if _, isText := job.TextOf(h.start.Program, def.Body); isText {
		return 0, false, fmt.Errorf("the script asks for a number, but %s at %s is a string", name, def.Pos)
	}
	x, err := h.start.Problem.Real(def.Body)
	return x, true, err
}

func (h *host) Text(name string) (string, bool, error) {
	def := h.argument(name)
	if def == nil {
		return "", false, nil
	}
	text, isText := job.TextOf(h.start.Program, def.Body)
	if !isText {
		return "", false, fmt.Errorf("the script asks for a string, but %s at %s is none; put it in double quotes", name, def.Pos)
	}
	return text, true, nil
}

func (h *host) Remember(key string, number float64) error {
	memory := h.start.memory[h.script]
	quoted := strconv.Quote(key) // JSON would change bytes that are not UTF-8
	switch _, known := memory[quoted]; {
	case len(key) > maxKeyBytes:
		return fmt.Errorf("a key of Remember is longer than the limit of %d bytes", maxKeyBytes)
	case math.IsNaN(number):
		return fmt.Errorf("the number to remember as %s is NaN", quoted)
	case !known && len(memory) >= maxKeys:
		return fmt.Errorf("the script remembers more than the limit of %d keys; r.History has the past", maxKeys)
	}
	memory[quoted] = checkpoint.Number(number)
	return nil
}

func (h *host) Recall(key string) (float64, bool) {
	number, ok := h.start.memory[h.script][strconv.Quote(key)]
	return float64(number), ok
}

func (h *host) Logf(format string, args ...any) {
	s := h.start
	prefix := s.job.Scripts[h.script].File
	if s.Problem.Settings().Starts > 1 {
		prefix += ", start " + strconv.Itoa(s.number)
	}
	fmt.Fprintf(s.job.Notify, "%s: %s\n", prefix, strings.TrimSuffix(fmt.Sprintf(format, args...), "\n"))
}

func (h *host) Stop(reason string) {
	const most = 2000
	h.stopped, h.reason = true, strings.ToValidUTF8(reason[:min(len(reason), most)], "")
}

// definition returns what the program has at a path, or nil.
func definition(p *ir.Program, path ir.Path) *ir.Def {
	if path.Kind == "" {
		return p.Defs[path.Name]
	}
	if blocks := job.BlocksOf(p, path.Kind); path.Index < len(blocks) {
		return blocks[path.Index].Setting(path.Name)
	}
	return nil
}

// isNumberKnob reports whether a path names a knob that is no function. Setting it fixes it.
func isNumberKnob(p *ir.Program, path ir.Path) bool {
	return path.Kind == "" && slices.ContainsFunc(job.BlocksOf(p, "knob"), func(b *ir.Block) bool {
		return b.Label == path.Name && b.Setting("points") == nil
	})
}

// nameOf returns the one --set name under which the changes at a path are recorded.
func nameOf(p *ir.Program, path ir.Path) string {
	blocks := job.BlocksOf(p, path.Kind)
	switch {
	case path.Kind == "":
		return path.Name
	case len(blocks) <= 1:
		return path.Kind + "." + path.Name
	}
	label := blocks[path.Index].Label
	plain := !strings.ContainsFunc(label, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.", r)
	})
	name := path.Kind + "." + label + "." + path.Name
	if found, err := lang.Resolve(p, name); plain && err == nil && found == path {
		return name
	}
	return fmt.Sprintf("%s.%d.%s", path.Kind, path.Index, path.Name)
}
