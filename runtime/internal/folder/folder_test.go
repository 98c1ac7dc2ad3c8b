package folder

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mark(f *Folder) error { return f.WriteBytes("sub/mark", []byte("old")) }

func names(dir string) (list []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		list = append(list, entry.Name())
	}
	return list
}

func TestRivalsGetFoldersOfTheirOwn(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("a.run2", 0o777))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if f, err := Create("", "a.run", mark); err != nil {
				t.Error(err)
			} else {
				f.Close()
			}
		})
	}
	group.Wait()
	if got := names("."); !slices.Equal(got, []string{"a.run2", "a.run3", "a.run4", "a.run5", "a.run6"}) {
		t.Errorf("got %v", got)
	}
}

func TestFailedCreateLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("empty", 0o777))
	for _, out := range []string{"", "new/deep/folder", "empty"} {
		_, err := Create(out, "a.run", func(f *Folder) error { return errors.Join(mark(f), io.EOF) })
		if !errors.Is(err, io.EOF) || len(names(".")) != 1 || len(names("empty")) != 0 {
			t.Errorf("%q: got %v, and %v", out, err, names("."))
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	f, err := Create(t.TempDir(), "", mark)
	check(t, err)
	defer f.Close()
	check(t, f.Harden())
	err = f.Write("sub/mark", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return syscall.ENOSPC
	})
	kept, _ := os.ReadFile(f.Path("sub/mark"))
	if err == nil || !strings.Contains(err.Error(), "make room") || string(kept) != "old" || len(names(f.Dir())) != 2 {
		t.Errorf("got %v, %q and %v", err, kept, names(f.Dir()))
	}
}

func TestFileSystemWithoutLocks(t *testing.T) {
	f := &Folder{}
	check(t, f.acquireWith(func() (bool, error) { return false, errors.ErrUnsupported }))
	if f.Unguarded == nil {
		t.Error("the folder passes for locked")
	}
}
