//go:build !linux

package folder

import "errors"

// On macOS, the BSDs and Windows, the flock is a record lock already.
func (*Folder) tryRecordLock() (bool, error) { return false, errors.ErrUnsupported }
