package folder

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Write replaces a file with what write produces. After an error or a kill the old
// file is still whole.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	if f.lease != nil && f.lease.lost() {
		return f.busy("")
	}
	if err := f.replace(name, write); err != nil {
		return f.writeError(name, err)
	}
	return nil
}

// WriteBytes is Write for content that is at hand.
func (f *Folder) WriteBytes(name string, content []byte) error {
	return f.Write(name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (f *Folder) replace(name string, write func(io.Writer) error) error {
	if strings.Contains(name, "/") {
		if err := os.MkdirAll(filepath.Dir(f.Path(name)), 0o777); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(f.Path(temporaryName()), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	if err == nil && f.hardened.Load() {
		err = flush(file)
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = thisSystem.persist(func() error { return os.Rename(file.Name(), f.Path(name)) })
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

// Remove deletes those of the named files that exist.
func (f *Folder) Remove(names ...string) error {
	for _, name := range names {
		if err := thisSystem.persist(func() error { return os.Remove(f.Path(name)) }); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return f.writeError(name, err)
		}
	}
	return nil
}

// Harden flushes the folder's files to the disk, and makes every later Write do so.
// A Write that is under way may escape it.
func (f *Folder) Harden() error {
	if f.hardened.Swap(true) {
		return nil
	}
	err := filepath.WalkDir(f.dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		// Skip the lock file: on NFS, closing any descriptor of it would release the lock.
		if err != nil || !entry.Type().IsRegular() || entry.Name() == lockFile {
			return err
		}
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil // not one of ours
		}
		return errors.Join(flush(file), file.Close())
	})
	if err != nil {
		return f.writeError(".", err)
	}
	return nil
}

// flush is Sync, on the file systems that have it.
func flush(file *os.File) error {
	err := file.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// writeError adds the file's name and a remedy to an error of the file system.
func (f *Folder) writeError(name string, err error) error {
	return fmt.Errorf("cannot write %s: %w%s", filepath.Join(f.name, filepath.FromSlash(name)), cause(err), thisSystem.remedy(err))
}

// cause strips the call and the path, which may be a temporary one, from an error.
func cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	if link, ok := errors.AsType[*os.LinkError](err); ok {
		return link.Err
	}
	return err
}
