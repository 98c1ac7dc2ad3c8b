package result

import "runtime/debug"

// version is set by the linker in the archives and the wheels.
var version string

// Version returns the version of hgc: that of its package, or else the one that the go
// command takes from the repository, or else "devel".
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
