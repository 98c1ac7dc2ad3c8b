package lsp

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"hgc/lang"
)

const (
	// maxScanned bounds the files and folders that one search for problems looks at.
	maxScanned = 20000
	// maxProblemFiles is one more than the language's limit.
	maxProblemFiles = 101
)

// A workspace holds the open documents, and knows which files on the disk use which.
// Goroutines may share it.
type workspace struct {
	mu    sync.Mutex
	roots []string
	open  map[string]*document
	// disk holds the closed files that an open one needs.
	disk map[string]stamped[*document]
	// uses holds the use statements of every .hgc file that has been found.
	uses  map[string]stamped[[]string]
	stale chan struct{}
}

// A stamped value belongs to one version of a file.
type stamped[T any] struct {
	value    T
	modified time.Time
	size     int64
}

func (s stamped[T]) matches(info fs.FileInfo) bool {
	return s.modified.Equal(info.ModTime()) && s.size == info.Size()
}

func newWorkspace() *workspace {
	return &workspace{open: map[string]*document{}, disk: map[string]stamped[*document]{}, uses: map[string]stamped[[]string]{}, stale: make(chan struct{}, 1)}
}

func (w *workspace) changeRoots(added, removed []protocol.WorkspaceFolder) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, folder := range removed {
		w.roots = slices.DeleteFunc(w.roots, func(root string) bool { return root == pathOf(folder.URI) })
	}
	for _, folder := range added {
		w.roots = append(w.roots, pathOf(folder.URI))
	}
}

func (w *workspace) set(u uri.URI, version int32, text string) {
	d := newDocument(u, text)
	d.version = protocol.NewOptional(version)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.open[d.path] = d
}

func (w *workspace) close(u uri.URI) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.open, pathOf(u))
	clear(w.disk)
}

func (w *workspace) opened() []*document {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.SortedFunc(maps.Values(w.open), func(a, b *document) int { return cmp.Compare(a.path, b.path) })
}

// document returns the editor's version of a file, or else the disk's.
func (w *workspace) document(path string) (*document, error) {
	path = filepath.Clean(path)
	w.mu.Lock()
	d, cached := w.open[path], w.disk[path]
	w.mu.Unlock()
	if d != nil {
		return d, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if cached.value != nil && cached.matches(info) {
		return cached.value, nil
	}
	if d, err = readDocument(path, info); err == nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.disk[path] = stamped[*document]{d, info.ModTime(), info.Size()}
	}
	return d, err
}

// readDocument refuses pipes and devices, whose reading may never end.
func readDocument(path string, info fs.FileInfo) (*document, error) {
	if info.IsDir() {
		return nil, errors.New("it is a folder")
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it is no ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(file, lang.MaxSourceBytes+1))
	d := newDocument(uri.File(path), string(raw))
	d.path = path
	return d, errors.Join(err, file.Close())
}

// filesOf lists a document and those that it uses, as far as they can be read.
func (w *workspace) filesOf(first *document) []*document {
	files, seen, bytes := []*document{first}, map[string]bool{first.path: true}, len(first.raw)
	for i := 0; i < len(files); i++ {
		for _, path := range files[i].uses() {
			if seen[path] || len(seen) == maxProblemFiles || bytes > lang.MaxSourceBytes {
				continue
			}
			seen[path] = true
			if d, err := w.document(path); err == nil {
				files, bytes = append(files, d), bytes+len(d.raw)
			}
		}
	}
	return files
}

// problemsOf lists the problem files that a document is part of, the open ones first. Those
// are the files that use it and that nothing uses, or else the document itself.
func (w *workspace) problemsOf(d *document) []string {
	users, isOpen := map[string][]string{}, map[string]bool{}
	for _, open := range w.opened() {
		isOpen[open.path] = true
		for _, path := range open.uses() {
			users[path] = append(users[path], open.path)
		}
	}
	w.mu.Lock()
	for user, uses := range w.uses {
		for _, path := range uses.value {
			if !isOpen[user] {
				users[path] = append(users[path], user)
			}
		}
	}
	w.mu.Unlock()
	var open, closed []string
	reached, seen := []string{d.path}, map[string]bool{d.path: true}
	for i := 0; i < len(reached); i++ {
		switch path := reached[i]; {
		case users[path] != nil:
		case isOpen[path]:
			open = append(open, path)
		default:
			closed = append(closed, path)
		}
		for _, user := range users[reached[i]] {
			if !seen[user] {
				seen[user], reached = true, append(reached, user)
			}
		}
	}
	if open == nil && closed == nil { // the files use each other in a circle
		return []string{d.path}
	}
	slices.Sort(open)
	slices.Sort(closed)
	return append(open, closed...)
}

// problemOf lists the files of the first problem that a document is part of.
func (w *workspace) problemOf(d *document) []*document {
	if problem, err := w.document(w.problemsOf(d)[0]); err == nil {
		if files := w.filesOf(problem); slices.Contains(files, d) {
			return files
		}
	}
	return w.filesOf(d)
}

// rescan asks watch for a new search.
func (w *workspace) rescan() {
	select {
	case w.stale <- struct{}{}:
	default:
	}
}

// watch searches the disk when asked to, and calls changed if a use statement has come or gone.
func (w *workspace) watch(ctx context.Context, changed func()) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-w.stale:
		}
		if w.scanNearby(ctx) {
			changed()
		}
		w.mu.Lock()
		roots := slices.Clone(w.roots)
		w.mu.Unlock()
		if w.scan(ctx, roots, true) {
			changed()
		}
	}
}

// scanNearby searches the folder of each open file and the one above it, and looks again
// at the files in which a use statement has been found before.
func (w *workspace) scanNearby(ctx context.Context) bool {
	var dirs []string
	for _, d := range w.opened() {
		if d.uri.IsFile() {
			dirs = append(dirs, filepath.Dir(d.path), filepath.Dir(filepath.Dir(d.path)))
		}
	}
	w.mu.Lock()
	known := maps.Clone(w.uses)
	w.mu.Unlock()
	changed := false
	for path, uses := range known {
		changed = uses.value != nil && w.noteUses(path) || changed
	}
	slices.Sort(dirs)
	return w.scan(ctx, slices.Compact(dirs), false) || changed
}

// scan goes breadth first, so that its limit cuts off only the deepest folders. It leaves out
// hidden folders and the inputs of runs, which are a record.
func (w *workspace) scan(ctx context.Context, dirs []string, deep bool) (changed bool) {
	for i, seen := 0, 0; i < len(dirs) && seen < maxScanned && ctx.Err() == nil; i++ {
		entries, _ := os.ReadDir(dirs[i]) // a folder that cannot be read holds no problem of ours
		seen += len(entries)
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == "inputs.json" }) {
			continue
		}
		for _, e := range entries {
			switch path := filepath.Join(dirs[i], e.Name()); {
			case strings.HasPrefix(e.Name(), "."):
			case e.IsDir() && deep:
				dirs = append(dirs, path)
			case filepath.Ext(path) == ".hgc":
				changed = w.noteUses(path) || changed
			}
		}
	}
	return changed
}

// noteUses brings the use statements of a file up to date, and reports whether they changed.
func (w *workspace) noteUses(path string) bool {
	w.mu.Lock()
	old := w.uses[path]
	w.mu.Unlock()
	var now stamped[[]string]
	if info, err := os.Stat(path); err == nil && old.matches(info) {
		return false
	} else if err == nil {
		if d, err := readDocument(path, info); err == nil {
			now = stamped[[]string]{d.uses(), info.ModTime(), info.Size()}
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.uses[path] = now
	return !slices.Equal(old.value, now.value)
}
