package cli

import (
	"fmt"

	"hgc/runtime"
)

// sample tells of a result's gate, its purity and its ensembles.
func (a *app) sample(r *runtime.Result) {
	var rows [][]string
	if g := r.Gate; g != nil {
		rows = append(rows, []string{"leakage", fmt.Sprintf("%.3g at T, and at most %.3g on the way", g.Leakage, g.PeakLeakage)})
	}
	if r.Purity > 0 {
		rows = append(rows, []string{"purity", fmt.Sprintf("%.5g at T", r.Purity)})
	}
	for _, s := range r.Ensembles {
		text := count(s.Members, "member")
		if least, _, found := s.Range(true); found {
			text += fmt.Sprintf("; the lowest J of one alone is %.6g", least)
		}
		if least, _, found := s.Range(false); found {
			text += fmt.Sprintf(", and %.6g between them", least)
		}
		rows = append(rows, []string{"ensemble " + s.Name, text})
	}
	a.block(rows)
}
