package inputs

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/table"
)

// Dir is where a run folder keeps its inputs.
const Dir = "inputs"

const (
	manifestName     = "inputs.json"
	maxManifestBytes = 16 << 20
	format           = 1
)

// A manifest is the content of inputs.json.
type manifest struct {
	Format int `json:"format"`
	Request
	Files []entry `json:"files"`
}

type entry struct {
	Path   string `json:"path"` // as it was read
	Copy   string `json:"copy"` // in Dir
	SHA256 string `json:"sha256"`
}

func digest(raw []byte) string { return fmt.Sprintf("%x", sha256.Sum256(raw)) }

// manifest lists the files. The problem comes first, so that its copy keeps its name.
func (s *Set) manifest() manifest {
	m := manifest{Format: format, Request: s.Request}
	paths := slices.Sorted(maps.Keys(s.files))
	if i := slices.Index(paths, fileKey(s.Request.Problem)); i > 0 {
		paths = slices.Concat(paths[i:i+1], paths[:i], paths[i+1:])
	}
	taken := map[string]bool{manifestName: true}
	for _, p := range paths {
		base := portable(path.Base(p))
		name := base
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%d-%s", n, base)
		}
		taken[strings.ToLower(name)] = true
		m.Files = append(m.Files, entry{Path: p, Copy: name, SHA256: digest(s.files[p])})
	}
	return m
}

// portable returns a file name that every file system takes.
func portable(name string) string {
	const most = 60
	runes := []rune(name)
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(".-_+ ", r) {
			return r
		}
		return '_'
	}, string(runes[max(0, len(runes)-most):]))
}

// Save writes the request and the files into a folder. From then on the Set reads no
// other file, so that the run sees just what a resumed one would.
func (s *Set) Save(f *folder.Folder) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.frozen = true
	m := s.manifest()
	for _, e := range m.Files {
		if err := f.WriteBytes(Dir+"/"+e.Copy, s.files[e.Path]); err != nil {
			return err
		}
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return f.WriteBytes(Dir+"/"+manifestName, append(text, '\n'))
}

// Paths lists the files that have been read.
func (s *Set) Paths() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.files))
}

// Fingerprint tells a saved Set from any other.
func (s *Set) Fingerprint() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.Request
	parts := slices.Concat([]string{fileKey(r.Problem), fileKey(r.Guess)}, r.Sets, r.Scripts)
	for _, e := range s.manifest().Files {
		parts = append(parts, e.SHA256)
	}
	return digest([]byte(string([]rune(strings.Join(parts, "\x00")))))[:16]
}

// In reports whether Save has written into dir.
func In(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, Dir, manifestName))
	return err == nil
}

// Load reads what Save wrote into dir.
func Load(dir string) (*Set, error) {
	file := filepath.Join(dir, Dir, manifestName)
	raw, err := ReadFile(file, maxManifestBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a run folder: it has no %s", dir, filepath.Join(Dir, manifestName))
	}
	if err != nil {
		return nil, fmt.Errorf("%s %s", file, Unreadable(err))
	}
	anew := "start a new run from this one's field, with hgc solve FILE --guess " + dir
	damaged := fmt.Errorf("%s is damaged; %s", file, anew)
	var m manifest
	err = json.Unmarshal(raw, &m)
	switch {
	case m.Format > format:
		return nil, fmt.Errorf("%s has format %d, from a newer hgc, and this one reads format %d; update hgc", file, m.Format, format)
	case err != nil || m.Format != format || m.Problem == "" || len(m.Files) > maxFiles:
		return nil, damaged
	}
	s := New(m.Request)
	s.frozen = true
	for _, e := range m.Files {
		if e.Copy != portable(e.Copy) {
			return nil, damaged
		}
		copied := filepath.Join(dir, Dir, e.Copy)
		raw, err := ReadFile(copied, min(table.MaxBytes, maxBytes-s.bytes))
		if err != nil {
			return nil, fmt.Errorf("%s %s; put it back, or %s", copied, Unreadable(err), anew)
		}
		if digest(raw) != e.SHA256 {
			return nil, fmt.Errorf("%s has changed since the run began; put the original back, or %s", copied, anew)
		}
		s.files[e.Path] = raw
		s.bytes += len(raw)
	}
	return s, nil
}
