//go:build !linux && !darwin && !freebsd && !windows

package folder

// isShared takes every file system for a shared one, since a lease does no harm on a local one.
func isShared(string) bool { return true }
