package inputs

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hgc/runtime/internal/folder"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, s *Set) string {
	f, err := folder.Create(t.TempDir(), "", s.Save)
	check(t, err)
	f.Close()
	return f.Dir()
}

func TestFilesOfOneNameStayApart(t *testing.T) {
	t.Chdir(t.TempDir())
	paths := []string{"z/p.hgc", "a/p.hgc", "b/P.HGC", "inputs.json", "$(x) ψ.csv"}
	s := New(Request{Problem: paths[0], Sets: []string{"a=1"}})
	for _, path := range paths {
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, []byte(path), 0o666))
		_, err := s.Read("./"+path, 100)
		check(t, err)
		check(t, os.Remove(path))
	}
	dir := save(t, s)
	loaded, err := Load(dir)
	check(t, err)
	for _, path := range paths {
		if raw, err := loaded.Read(path, 100); err != nil || string(raw) != path {
			t.Errorf("%s: got %q, %v", path, raw, err)
		}
	}
	if own, _ := os.ReadFile(filepath.Join(dir, Dir, "p.hgc")); string(own) != paths[0] || loaded.Fingerprint() != s.Fingerprint() {
		t.Errorf("p.hgc is %q, or the fingerprint differs", own)
	}
	check(t, os.WriteFile("late", nil, 0o666))
	for _, set := range []*Set{s, loaded, loaded.With(nil)} {
		if _, err := set.Read("late", 100); !errors.Is(err, errNotKept) {
			t.Errorf("a file that the folder lacks gave %v", err)
		}
	}
}

func TestChildKeepsOnlyWhatItReads(t *testing.T) {
	parent := New(Request{Problem: "p", Sets: []string{"a=1"}})
	parent.Supply("p", []byte("first"))
	parent.Supply("other", nil)
	child := parent.With([]string{"b=2"})
	if got := child.Supply("p", []byte("second")); string(got) != "first" || len(child.files) != 1 || !slices.Equal(child.Request.Sets, []string{"a=1", "b=2"}) {
		t.Errorf("got %q and %+v", got, child.Request)
	}
}

func TestOversizedFileIsNotKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	check(t, os.WriteFile(path, make([]byte, 1000), 0o666))
	s := New(Request{})
	if raw, err := s.Read(path, 10); err != nil || len(raw) != 11 || s.Kept(path) != nil {
		t.Errorf("got %d bytes and %v", len(raw), err)
	}
	s.bytes = maxBytes - 999
	if _, err := s.Read(path, 1000); err == nil || !strings.Contains(err.Error(), "limit of 1 GiB") {
		t.Errorf("got %v", err)
	}
}

func TestManifestCannotPointOutside(t *testing.T) {
	s := New(Request{Problem: "p"})
	s.Supply("p", []byte("text"))
	dir := save(t, s)
	file := filepath.Join(dir, Dir, manifestName)
	raw, err := os.ReadFile(file)
	check(t, err)
	check(t, os.WriteFile(file, []byte(strings.Replace(string(raw), `"copy": "p"`, `"copy": "../inputs/p"`, 1)), 0o666))
	if _, err := Load(dir); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}
