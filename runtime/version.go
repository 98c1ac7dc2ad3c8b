package runtime

import (
	"runtime/debug"

	"hgc/numerics"
)

// Version returns the version of hgc: the module's, which the go command takes from
// the repository, or "devel" for a build that has none.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// Kernels names the kernels in use: avx512, avx2 or go.
func Kernels() string { return numerics.Kernels() }
