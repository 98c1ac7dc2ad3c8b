// Package folder gives one process a directory to itself, and replaces the files in
// it atomically.
//
// A new folder is filled under a hidden name and then renamed, so that whoever finds
// it finds it complete, and so that two processes cannot claim the same name: a
// rename does not replace a directory that holds anything.
//
// A rename is enough against a killed process, but only a flush to the disk guards
// against a lost machine, and a flush costs more than a small run. So a new folder
// flushes nothing until Harden is called.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/gofrs/flock"
)

// A Folder is a locked directory. Goroutines may write different files at once.
type Folder struct {
	dir  string
	name string // dir as messages give it

	lock   *flock.Flock
	record *os.File // holds the record lock, if there is one
	lease  *lease
	// Unguarded is why the folder could not be locked, or nil.
	Unguarded error

	created    bool     // Create made the directory itself
	newParents []string // the directories above it that Create made, innermost first
	hardened   atomic.Bool
}

// Stem returns the name of a file without its directory and extension.
func Stem(file string) string {
	base := filepath.Base(file)
	if stem := strings.TrimSuffix(base, filepath.Ext(base)); stem != "" {
		return stem
	}
	return base
}

// Vacant returns the error that Create will give if out is taken.
func Vacant(out string) error {
	if info, err := os.Stat(out); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file; --out takes a new or empty folder", out)
	}
	if entries, _ := os.ReadDir(out); len(entries) > 0 {
		return notEmpty(out)
	}
	return nil
}

// Create makes the folder out, which must be new or empty. If out is "" it makes
// stem1, stem2, … in the working directory, after the highest number there. fill
// writes the first files; if it fails, nothing is left behind.
func Create(out, stem string, fill func(*Folder) error) (*Folder, error) {
	name := stem + "1"
	if out != "" {
		out = filepath.Clean(out)
		name = out
		if err := Vacant(out); err != nil {
			return nil, err
		}
		if _, err := os.Stat(out); err == nil {
			return fillEmpty(out, fill)
		}
	}
	f := &Folder{name: name, created: true, newParents: missingDirs(filepath.Dir(name))}
	f.dir = filepath.Join(filepath.Dir(name), temporaryName())
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		f.Discard()
		return nil, cannotCreate(name, err)
	}
	err := fill(f)
	if err == nil {
		err = f.giveName(out, stem)
	}
	if err != nil {
		f.Discard()
		return nil, err
	}
	if err := f.acquire(); err != nil {
		return nil, err
	}
	return f, nil
}

// giveName gives a filled folder its name.
func (f *Folder) giveName(out, stem string) error {
	number := 0
	if out == "" {
		number = highestNumber(stem)
	}
	for {
		name := out
		if out == "" {
			number++
			name = stem + strconv.Itoa(number)
		}
		var err error
		_ = thisSystem.persist(func() error {
			err = os.Rename(f.dir, name)
			if _, absent := os.Lstat(name); absent == nil {
				return nil // done, or else the name is taken, and waiting is no use
			}
			return err
		})
		if err == nil {
			f.dir, f.name = name, name
			return nil
		}
		if _, absent := os.Lstat(name); absent != nil {
			return cannotCreate(name, err)
		}
		if out != "" {
			return notEmpty(out)
		}
	}
}

// highestNumber returns the highest number that follows stem in the working directory, so
// that the newest run has the highest number even where earlier ones were deleted.
func highestNumber(stem string) int {
	entries, _ := os.ReadDir(".") // giveName finds a free name without the list, too
	top := 0
	for _, entry := range entries {
		if digits, ok := strings.CutPrefix(entry.Name(), stem); ok {
			if n, err := strconv.ParseUint(digits, 10, 30); err == nil {
				top = max(top, int(n))
			}
		}
	}
	return top
}

// fillEmpty takes over a directory that the user made.
func fillEmpty(dir string, fill func(*Folder) error) (*Folder, error) {
	f := &Folder{dir: dir, name: dir}
	if _, err := os.ReadDir(dir); err != nil { // Vacant passes a folder that it cannot read
		return nil, f.writeError(".", err)
	}
	claim, err := os.OpenFile(f.Path(lockFile), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, notEmpty(dir)
	}
	if err == nil {
		err = claim.Close()
	}
	if err != nil {
		return nil, f.writeError(".", err)
	}
	if err = f.acquire(); err == nil {
		err = fill(f)
	}
	if err != nil {
		f.Discard()
		return nil, err
	}
	return f, nil
}

func cannotCreate(dir string, err error) error {
	return fmt.Errorf("cannot make the folder %s: %w; name another place with --out", dir, cause(err))
}

func notEmpty(dir string) error {
	return fmt.Errorf("the folder %s is not empty, and an earlier run is never overwritten; "+
		"give --out a new or empty folder, or carry on with hgc resume", dir)
}

// missingDirs lists dir and the directories above it that do not exist, innermost first.
func missingDirs(dir string) []string {
	var dirs []string
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); err == nil {
			break
		}
		dirs = append(dirs, dir)
	}
	return dirs
}

// Open locks a folder that exists. Its writes are flushed from the first.
func Open(dir string) (*Folder, error) {
	dir = filepath.Clean(dir)
	f := &Folder{dir: dir, name: dir}
	f.hardened.Store(true)
	if err := f.acquire(); err != nil {
		return nil, err
	}
	if f.Unguarded == nil {
		// Remove what a killed process was writing.
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), temporaryPrefix) && entry.Type().IsRegular() {
				_ = os.Remove(f.Path(entry.Name()))
			}
		}
	}
	return f, nil
}

// Unlocked returns a folder that is only to be read, even while another process works in it.
func Unlocked(dir string) *Folder {
	dir = filepath.Clean(dir)
	return &Folder{dir: dir, name: dir}
}

// Dir returns the folder's path.
func (f *Folder) Dir() string { return f.dir }

// Path returns the path of a file in the folder. The name may have slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// Close lets other processes have the folder.
func (f *Folder) Close() {
	if f.lease != nil {
		f.lease.release()
	}
	// The locks end with the process in any case.
	if f.lock != nil {
		_ = f.lock.Close()
	}
	if f.record != nil {
		_ = f.record.Close()
	}
	f.lease, f.record = nil, nil
}

// Discard closes a folder that Create made, and undoes Create as far as it can.
func (f *Folder) Discard() {
	f.Close()
	if f.created {
		_ = os.RemoveAll(f.dir)
	} else {
		entries, _ := os.ReadDir(f.dir)
		for _, entry := range entries {
			_ = os.RemoveAll(f.Path(entry.Name()))
		}
	}
	for _, parent := range f.newParents {
		_ = os.Remove(parent) // stays if another run has moved in
	}
}

const temporaryPrefix = ".hgc-partial-"

func temporaryName() string { return temporaryPrefix + strconv.FormatUint(rand.Uint64(), 36) }
