package runtime

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

// A constant field flips a spin without a splitting by sin²(εT).
const flipped = `
H0 = diag(0, 0)
psi0 = basis(0)
mu = sigma_x
T = 10
field drive { pulse(t) = 0.15 }
final up { state = basis(1) }
final "<b>" { state = basis(0); at_least = 0.5 }
forbidden { operator = diag(0, 1); gamma = 0.01 }
`

func TestEveryQuantityIsToldByItsPath(t *testing.T) {
	for _, noVerify := range []bool{false, true} {
		o := lay(t, map[string]string{"p.hgc": flipped})
		o.NoVerify = noVerify
		r, err := Eval(t.Context(), o)
		noError(t, err)
		var file struct {
			Quantities map[string]map[string]json.RawMessage
		}
		noError(t, json.Unmarshal(contentOf(t, r.Dir, resultFile), &file))
		up := math.Pow(math.Sin(1.5), 2)
		for path, want := range map[string]float64{"final.up": up, "final.<b>": 1 - up, "forbidden": 5 - math.Sin(3)/0.6, "field.drive": 0.225} {
			var got float64
			if json.Unmarshal(file.Quantities[path]["value"], &got) != nil || !nearly(got, want, 1e-4) {
				t.Errorf("%s is %g, want %g", path, got, want)
			}
		}
		if bound := file.Quantities["final.<b>"]; string(bound["met"]) != "false" || string(bound["price"]) != "null" || file.Quantities["final.up"]["met"] != nil {
			t.Errorf("got the quantities %s", file.Quantities)
		}
		if got := columnsOf(t, r.Dir, historyFile)["final.up"]; len(got) != 1 || !nearly(got[0], up, 1e-4) {
			t.Errorf("the history of final.up is %v", got)
		}
		stored, err := readResult(r.Dir)
		noError(t, err)
		for i, q := range r.Quantities {
			if stored.Quantities[i].Path != q.Path {
				t.Errorf("quantity %d is read back as %s, and was %s", i, stored.Quantities[i].Path, q.Path)
			}
		}
		page := string(contentOf(t, r.Dir, "report.html"))
		for _, want := range []string{"final.&lt;b&gt;", "1 − 0.005", "at least 0.5", "J/cm²"} {
			if !strings.Contains(page, want) {
				t.Errorf("the report lacks %q", want)
			}
		}
	}
}
