package runtime

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/runtime/hook"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/script"
	"hgc/scripts"
)

// timeLimitSetting is the one setting of a script block that hgc reads itself: the
// seconds that a call of a hook may take.
const (
	timeLimitSetting = "time_limit"
	maxTimeLimit     = 24 * time.Hour
)

// A steering is a script block with its script loaded. The n-th of a job belongs to
// the n-th script block of each version of its program.
type steering struct {
	file, text   string
	limit        time.Duration
	readsHistory bool
	// open returns the script with variables of its own.
	open func(log io.Writer, limit time.Duration) (hooks, error)
}

// hooks are the functions of a running script.
type hooks interface {
	Has(script.Hook) bool
	Call(context.Context, script.Hook, *hook.Run, hook.Host) error
}

func blocksOf(p *ir.Program, kind string) []*ir.Block {
	return slices.DeleteFunc(slices.Clone(p.Blocks), func(b *ir.Block) bool { return b.Kind != kind })
}

// scriptFile returns the path of a script that the file from names, or a schedule's name.
func scriptFile(from, label string) (file string, builtin bool) {
	if _, ok := scripts.Lookup(label); ok {
		return label, true
	}
	return filepath.Clean(inputs.Beside(from, label)), false
}

// addScripts gives a block to each script of the command line that has none yet.
func (j *job) addScripts() {
	if len(j.in.Request.Scripts) == 0 {
		return
	}
	named := map[string]bool{}
	if written, _ := j.source.Lower(nil); written != nil {
		for _, b := range blocksOf(written, "script") {
			file, _ := scriptFile(b.Pos.File, b.Label)
			named[file] = true
		}
	}
	var labels []string
	for _, label := range j.in.Request.Scripts {
		file, _ := scriptFile("", label)
		if named[file] {
			j.voice.notice(fmt.Sprintf("--script %s names a script that the run has already; it runs once", label))
			continue
		}
		named[file], labels = true, append(labels, label)
	}
	j.source = j.source.WithScripts(labels)
}

// loadScripts reads and checks the scripts of a solve.
func (j *job) loadScripts() error {
	if j.in.Request.Evaluate {
		return nil
	}
	var all ir.Diagnostics
	for _, b := range blocksOf(j.program, "script") {
		s, err := j.readScript(b)
		if err != nil {
			all = append(all, *err)
			continue
		}
		program, diags := script.Load(s.file, s.text)
		s.open = func(log io.Writer, limit time.Duration) (hooks, error) { return program.Start(log, limit) }
		j.scripts, all = append(j.scripts, s), slices.Concat(all, diags, unasked(b, s.text))
	}
	return j.tell(all)
}

func (j *job) readScript(b *ir.Block) (*steering, *ir.Diagnostic) {
	file, builtin := scriptFile(b.Pos.File, b.Label)
	var raw []byte
	var err error
	if builtin {
		// A copy is kept, so that a later hgc resumes with the same schedule.
		schedule, _ := scripts.Lookup(file)
		raw = j.in.Supply("built-in/"+file+".go", []byte(schedule.Source))
	} else if raw, err = j.in.Read(file, lang.MaxSourceBytes); err != nil {
		d := inputs.Missing(b.Pos, file, err)
		if _, near := scripts.Lookup(strings.TrimSuffix(b.Label, ".go")); near || filepath.Ext(file) != ".go" {
			var names []string
			for _, s := range scripts.All() {
				names = append(names, s.Name)
			}
			d.Message = fmt.Sprintf("there is no script %q", b.Label)
			d.Remedy = "name a .go file, or one of " + strings.Join(names, ", ")
		}
		return nil, &d
	}
	if len(raw) > lang.MaxSourceBytes {
		return nil, &ir.Diagnostic{Pos: ir.Pos{File: file}, Message: "the file is far too large for a script", Remedy: "check that this is the right file"}
	}
	text, err := lang.Decode(raw)
	if err != nil {
		return nil, &ir.Diagnostic{Pos: ir.Pos{File: file}, Message: err.Error()}
	}
	return &steering{file: file, text: text, limit: script.DefaultLimit, readsHistory: strings.Contains(strings.Map(lang.Plain, text), "History")}, nil
}

// unasked warns of the settings of a block whose names its script does not spell.
func unasked(b *ir.Block, text string) (diags ir.Diagnostics) {
	if len(b.Settings) == 0 {
		return nil
	}
	spelt := map[string]bool{timeLimitSetting: true}
	for word := range strings.FieldsFuncSeq(strings.Map(lang.Plain, text), func(r rune) bool { return r == '"' || r == '`' }) {
		spelt[settingName(word)] = true
	}
	for _, s := range b.Settings {
		if !spelt[s.Name] {
			diags = append(diags, ir.Diagnostic{Pos: s.Pos, Warning: true,
				Message: fmt.Sprintf("%s has no effect: the script %s never asks for it", s.Name, b.Label),
				Remedy:  "check the spelling against the script's Arg and Text calls"})
		}
	}
	return diags
}

// oneScript is a program in which any name is a setting.
var oneScript = &ir.Program{Blocks: []*ir.Block{{Kind: "script", Label: "s"}}}

// settingName returns a name as the IR spells it: gamma for γ.
func settingName(name string) string {
	if path, err := lang.Resolve(oneScript, "script."+name); err == nil && !strings.Contains(name, ".") {
		return path.Name
	}
	return name
}

// checkArguments evaluates the settings of the script blocks, so that a fault in one
// does not wait for the hook that asks for it.
func (j *job) checkArguments() error {
	blocks := blocksOf(j.program, "script")
	for i, s := range j.scripts {
		for _, setting := range blocks[i].Settings {
			if setting.Params != nil {
				return j.explain(ir.Diagnostic{Pos: setting.Pos, Message: setting.Name + " is a function, but a script takes only numbers and strings"})
			}
			_, isText := textOf(j.program, setting.Body)
			if isText && setting.Name != timeLimitSetting {
				continue
			}
			x, err := j.problem.Real(setting.Body)
			switch {
			case err != nil:
				return j.explain(err)
			case setting.Name != timeLimitSetting:
			case x > 0 && x <= maxTimeLimit.Seconds():
				s.limit = max(1, time.Duration(x*float64(time.Second)))
			default:
				return j.explain(ir.Diagnostic{Pos: setting.Pos, Remedy: "give the seconds that one call may take, without a unit",
					Message: fmt.Sprintf("%s is %g, but must be above 0 and at most %g", timeLimitSetting, x, maxTimeLimit.Seconds())})
			}
		}
	}
	return nil
}

// textOf returns the string that an expression is, or is a name for.
func textOf(p *ir.Program, e ir.Expr) (string, bool) {
	for { // no definition depends on itself
		switch node := e.(type) {
		case *ir.String:
			return node.Value, true
		case *ir.Word:
			return node.Value, true
		case *ir.Name:
			if node.Scope != ir.Global {
				return "", false
			}
			e = p.Defs[node.Name].Body
		default:
			return "", false
		}
	}
}
