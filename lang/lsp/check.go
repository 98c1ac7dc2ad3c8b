package lsp

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"

	"hgc/lang"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
)

const (
	// typingPause is the time without a change after which a problem is evaluated.
	typingPause = 250 * time.Millisecond
	// evaluationLimit is the time after which an evaluation is given up.
	evaluationLimit = 5 * time.Second
)

// A checker keeps the editor's diagnostics up to date. After each change it parses and lowers
// the problems that changed. Once the typing pauses, it evaluates those that are free of errors.
type checker struct {
	workspace *workspace
	client    protocol.Client
	options   Options
	editor    capabilities // set before the first wake
	changed   chan struct{}
	// outdated says that a file outside the editor may have changed, such as a table.
	outdated atomic.Bool

	mu       sync.Mutex
	findings map[string]*findings // by the problem's path
	shown    map[string]shown     // by the file's path
}

// findings belong to one version of a problem's files. They do not change.
type findings struct {
	files       []*document
	diagnostics ir.Diagnostics
	// final says that there is nothing to evaluate, or that it has been done.
	final  bool
	values map[string]float64
}

func newChecker(w *workspace, client protocol.Client, o Options) *checker {
	return &checker{workspace: w, client: client, options: o, changed: make(chan struct{}, 1)}
}

func (c *checker) wake() {
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

func (c *checker) forget() {
	c.outdated.Store(true)
	c.wake()
}

// values returns the evaluated numbers of exactly these files, or nil.
func (c *checker) values(files []*document) map[string]float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f := c.findings[files[0].path]; f != nil && slices.Equal(f.files, files) {
		return f.values
	}
	return nil
}

func (c *checker) run(ctx context.Context) {
	var evaluation sync.WaitGroup
	stop := func() {}
	for {
		select {
		case <-ctx.Done():
		case <-c.changed:
		}
		stop()
		evaluation.Wait()
		if ctx.Err() != nil {
			return
		}
		c.checkAll()
		if len(c.changed) > 0 {
			continue // the places are out of date already
		}
		c.publish(ctx)
		untilChange, cancel := context.WithCancel(ctx)
		stop = cancel
		evaluation.Go(func() { c.evaluateAll(ctx, untilChange) })
	}
}

func (c *checker) checkAll() {
	now, outdated := map[string]*findings{}, c.outdated.Swap(false)
	for _, d := range c.workspace.opened() {
		files := c.workspace.problemOf(d)
		switch problem, old := files[0].path, c.findings[files[0].path]; {
		case now[problem] != nil:
		case old == nil || !slices.Equal(old.files, files):
			now[problem] = c.check(files)
		case outdated:
			// What the last evaluation found stays on show until the next one ends.
			if now[problem] = c.check(files); !now[problem].final {
				now[problem].diagnostics, now[problem].values = old.diagnostics, old.values
			}
		default:
			now[problem] = old
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.findings = now
}

// check finds what shows without evaluation.
func (c *checker) check(files []*document) (f *findings) {
	f = &findings{files: files, final: true}
	defer func() {
		if cause := recover(); cause != nil {
			f.diagnostics = ir.Diagnostics{{Message: fmt.Sprint("hgc has a fault, and cannot check this file: ", cause)}}
		}
	}()
	source, diags := lang.Parse(files[0].path, func(path string) ([]byte, error) {
		if i := indexOf(files, path); i >= 0 {
			return []byte(files[i].raw), nil
		}
		d, err := c.workspace.document(path)
		if err != nil {
			return nil, err
		}
		return []byte(d.raw), nil
	})
	if f.diagnostics = diags; diags.Err() != nil {
		return f
	}
	program, more := source.Lower(nil)
	if !slices.ContainsFunc(files, hasBlock) {
		// These are definitions for some problem to use, or the first lines of one.
		more = slices.DeleteFunc(more, func(d ir.Diagnostic) bool { return d.Pos.Line == 0 || isUnused(d) || isMissing(d) })
	}
	f.diagnostics, f.final = append(diags, more...), program == nil || c.options.Evaluate == nil
	return f
}

func indexOf(files []*document, path string) int {
	path = filepath.Clean(path)
	return slices.IndexFunc(files, func(d *document) bool { return d.path == path })
}

func hasBlock(d *document) bool {
	return slices.ContainsFunc(d.outline().Entries, func(e *syntax.Entry) bool { return e.Form == syntax.BlockHead })
}

func isUnused(d ir.Diagnostic) bool {
	return d.Warning && strings.Contains(d.Message, " is never used")
}

// isMissing recognizes the error for a missing H0 or T, which points at a name that resembles it.
func isMissing(d ir.Diagnostic) bool {
	return strings.HasPrefix(d.Message, "the ") && strings.HasSuffix(d.Message, " is not defined")
}

func (c *checker) evaluateAll(ctx, untilChange context.Context) {
	select {
	case <-untilChange.Done():
		return
	case <-time.After(typingPause):
	}
	for _, problem := range slices.Sorted(maps.Keys(c.findings)) {
		f := c.findings[problem]
		if f.final {
			continue
		}
		texts := map[string]string{}
		for _, d := range f.files {
			if d.isOpen() {
				texts[d.path] = d.raw
			}
		}
		limited, cancel := context.WithTimeout(untilChange, evaluationLimit)
		diags, values, err := c.options.Evaluate(limited, problem, texts)
		cancel()
		if untilChange.Err() != nil {
			return
		}
		if errors.Is(err, context.DeadlineExceeded) {
			err = fmt.Errorf("that takes over %v; check it with hgc inspect", evaluationLimit)
		}
		if err != nil {
			diags = c.check(f.files).diagnostics
			_ = c.client.LogMessage(ctx, &protocol.LogMessageParams{Type: protocol.MessageTypeInfo, Message: problem + " was not evaluated: " + err.Error()})
		}
		c.mu.Lock()
		c.findings[problem] = &findings{files: f.files, diagnostics: diags, final: true, values: values}
		c.mu.Unlock()
		c.publish(ctx)
	}
}
