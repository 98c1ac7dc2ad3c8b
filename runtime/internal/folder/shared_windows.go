package folder

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// isShared reports whether dir is on a drive or a share of the network.
func isShared(dir string) bool {
	absolute, _ := filepath.Abs(dir) // without a volume, the current drive is asked about
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(absolute) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
