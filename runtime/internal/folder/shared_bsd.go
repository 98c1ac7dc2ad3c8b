//go:build darwin || freebsd

package folder

import "golang.org/x/sys/unix"

// isShared reports whether dir is on a file system of the network, such as NFS or SMB.
func isShared(dir string) bool {
	var info unix.Statfs_t
	return unix.Statfs(dir, &info) == nil && info.Flags&unix.MNT_LOCAL == 0
}
