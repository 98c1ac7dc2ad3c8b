// Package inputs reads all the user's files for a run. It
// reads each once and remembers it, so that the copy in the run folder is what the
// run really used, and so that a resumed run needs nothing but that folder.
//
// A file keeps the path under which it was first asked for. After Load that path is
// only a key: messages go on naming the files as the user knows them.
package inputs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table"
)

// The limits on all the files of one run together. Each kind has its own as well.
const (
	maxBytes = 1 << 30
	maxFiles = 1000
)

// A Request is what the command line asked for.
type Request struct {
	// Evaluate is set if the field is only to be scored.
	Evaluate bool     `json:"evaluate,omitempty"`
	Problem  string   `json:"problem"`
	Sets     []string `json:"overrides,omitempty"`
	Scripts  []string `json:"scripts,omitempty"`
	// Guess is the file that replaces the problem's guess. With AsIs no constraint
	// is imposed on it. With FromRun it stands for the run folder that it lies in.
	Guess    string        `json:"guess,omitempty"`
	FromRun  bool          `json:"from_run,omitempty"`
	AsIs     bool          `json:"as_is,omitempty"`
	Table    table.Options `json:"table,omitzero"`
	NoVerify bool          `json:"no_verify,omitempty"`
	// Field takes the place of Guess, if a program has given the unknowns.
	Field numerics.Field `json:"field,omitempty"`
}

// A Set is a request with the files that have been read for it. Goroutines may share it.
type Set struct {
	Request Request

	mu     sync.Mutex
	files  map[string][]byte
	bytes  int
	parent *Set // where files come from; nil for the disk
	frozen bool // no file can be added

	tables *tableCache
}

// New returns a Set that reads from the disk.
func New(r Request) *Set {
	return &Set{Request: r, files: map[string][]byte{}, tables: newTableCache()}
}

// With returns a Set with more overrides, which reads its files through s.
func (s *Set) With(sets []string) *Set {
	child := New(s.Request)
	child.Request.Sets = slices.Concat(s.Request.Sets, sets)
	child.parent, child.tables = s, s.tables
	return child
}

// Clone returns a Set that begins with the files of s, and reads any other from the disk.
func (s *Set) Clone() *Set {
	s.mu.Lock()
	defer s.mu.Unlock()
	clone := New(s.Request)
	clone.files, clone.bytes = maps.Clone(s.files), s.bytes
	return clone
}

// Beside returns the path of a file that the file from names as path. A relative
// path may have been written on Windows.
func Beside(from, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(from), strings.ReplaceAll(path, `\`, "/"))
}

// fileKey spells a path so that it is the same after a trip through JSON, and on another
// operating system.
func fileKey(path string) string { return string([]rune(filepath.ToSlash(filepath.Clean(path)))) }

var errNotKept = errors.New("it is not among the inputs that the run began with")

// Read returns a file's content, which the caller must not change. Of a file that is
// larger than limit it returns limit+1 bytes, and keeps nothing.
func (s *Set) Read(path string, limit int) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if raw, ok := s.files[fileKey(path)]; ok {
		return raw, nil
	}
	read := ReadFile
	switch {
	case s.frozen:
		return nil, errNotKept
	case s.parent != nil:
		read = s.parent.Read
	}
	raw, err := read(path, limit)
	switch {
	case err != nil || len(raw) > limit:
		return raw, err
	case s.bytes+len(raw) > maxBytes:
		return nil, fmt.Errorf("the run's files together pass the limit of %d GiB; keep fewer rows or fewer digits", maxBytes>>30)
	case len(s.files) == maxFiles:
		return nil, fmt.Errorf("the run reads more than the limit of %d files; put several columns in one table", maxFiles)
	}
	s.files[fileKey(path)] = raw
	s.bytes += len(raw)
	return raw, nil
}

// Parse reads the problem, with the files that it uses.
func (s *Set) Parse() (*lang.Source, ir.Diagnostics) {
	return lang.Parse(s.Request.Problem, func(path string) ([]byte, error) { return s.Read(path, lang.MaxSourceBytes) })
}

// Supply adds a file that hgc itself provides, unless the run began with another
// version of it, and returns the one to use.
func (s *Set) Supply(path string, content []byte) []byte {
	if s.parent != nil {
		content = s.parent.Supply(path, content)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if raw, ok := s.files[fileKey(path)]; ok {
		return raw
	}
	if !s.frozen {
		s.files[fileKey(path)] = content
	}
	return content
}

// Kept returns a file that has been read, or nil.
func (s *Set) Kept(path string) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.files[fileKey(path)]
}

// ReadFile reads at most limit+1 bytes of a file, which may be a pipe or endless.
func ReadFile(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it was only read
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, &fs.PathError{Op: "read", Path: path, Err: errors.New("it is a folder")}
	case info.Size() > int64(limit):
		return make([]byte, limit+1), nil // untouched pages cost nothing
	}
	return io.ReadAll(io.LimitReader(file, int64(limit)+1))
}

// Unreadable describes an error of Read, in words that follow the file's name.
func Unreadable(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "does not exist"
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return "cannot be read: " + err.Error()
}
