// Package released holds the tests of what the releases, commits fef25a4 and c6ae4ba, gave their
// users: scores, run folders and exported names. They use the exported API alone.
//
// Each release's own code wrote its folder in testdata, so none of it is ever regenerated.
// The released flags are listed in cmd/hgc/testdata/released.txtar.
package released
