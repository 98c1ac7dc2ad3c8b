package released

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hgc/runtime/hgc"
)

func TestRunsOfBothReleasesAreCompared(t *testing.T) {
	t.Parallel()
	dirs := []string{"fef25a4/runs/bfgs", "fef25a4/runs/sweep/point-1", "c6ae4ba/finished/knobs", "c6ae4ba/finished/gate", "c6ae4ba/finished/global", "c6ae4ba/finished/sweep/point-2"}
	for i := range dirs {
		dirs[i] = filepath.Join("testdata", dirs[i])
	}
	file, warnings, err := hgc.Compare(t.Context(), filepath.Join(t.TempDir(), "page.html"), dirs...)
	check(t, err)
	page, err := os.ReadFile(file)
	check(t, err)
	for _, phrase := range []string{"The problems differ in", "<td>emission <small>yield", "<td>gate <small>", "<small>knob", "<h3>Pulse", "<h3>Emitted spectrum", "<h3>Convergence"} {
		if warnings != nil || !strings.Contains(string(page), phrase) {
			t.Errorf("the page lacks %q, or has the warnings %q", phrase, warnings)
		}
	}
}
