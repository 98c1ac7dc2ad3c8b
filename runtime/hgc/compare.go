package hgc

import (
	"context"

	"hgc/runtime/internal/compare"
)

// Compare writes one HTML page with what differs in the problems of some run folders, their
// quantities side by side, and their pulses and spectra overlaid. It returns the page's path,
// which without a file is the first free comparisonN.html, and what had to be left out.
func Compare(ctx context.Context, file string, dirs ...string) (page string, warnings []string, err error) {
	return compare.Write(ctx, file, dirs)
}
