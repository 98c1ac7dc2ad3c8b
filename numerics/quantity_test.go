package numerics

import (
	"math"
	"slices"
	"strings"
	"testing"
)

const rabi = "H0 = 0*sigma_z\npsi0 = basis(0)\nmu = sigma_x/2\nT = 2\nup = projector(basis(1))\n"

func TestEachBlockHasItsQuantity(t *testing.T) {
	p := fromText(t, rabi+`
field { pulse = 0.5 }
final { state = basis(1); reward(p) = 7*p }
final rest { state = basis(0); at_least = 0.9 }
forbidden { operator = up; gamma = 3 }
boundary { operator = up; at_most = 1 }
track { operator = up }`)
	s := score(t, p, p.Guess())
	up := math.Pow(math.Sin(0.5), 2)
	want := map[string]float64{
		"final.0": up, "final.rest": 1 - up, "forbidden": 1 - math.Sin(1), "boundary": math.Sin(1) / 4, "track": (1 - math.Sin(1)) / 2, "field": 0.5,
	}
	all := must(p.Quantities(t.Context(), p.Guess(), s.Steps))(t)
	for _, q := range all {
		near(t, q.Path, q.Value, want[q.Path], 1e-4)
		if bounded := q.Path == "final.rest" || q.Path == "boundary"; bounded != (q.Bound != nil) || bounded && (q.Met != (q.Path == "boundary") || q.Term != "") {
			t.Errorf("%s is %+v", q.Path, q)
		}
	}
	if near(t, "J", s.J, 7*up-2.5*(1-math.Sin(1)), 1e-4); len(all) != len(want) || slices.Contains(p.Describe().Terms, "J_bound") {
		t.Errorf("there are %d quantities, and the terms %v", len(all), p.Describe().Terms)
	}
}

func TestTheFluenceOfAPulseWithJumps(t *testing.T) {
	p := fromText(t, rabi+"field { pulse(t) = 3*rect(t, 0.31, 0.77) }\nfinal { state = basis(1) }")
	all := must(p.Quantities(t.Context(), p.Guess(), score(t, p, p.Guess()).Steps))(t)
	near(t, "the fluence", all[1].Value, 9*0.46, 1e-10)
}

func TestABoundOutsideItsRangeIsRefusedAtItsPlace(t *testing.T) {
	for block, want := range map[string]string{
		"final { state = basis(1); at_least = 95 }":                                "8:27: at_least is 95, but the population at T of the final always lies between 0 and 1; a probability",
		"final { operator = sigma_x; at_most = -2 }":                               "between -1 and 1",
		"final { state = basis(1); at_least = 0.6; at_most = 0.5 }":                "8:27: at_least is 0.6, which is above at_most",
		"emission { filter(w) = rect(w, 0, 9); at_least = -1 }":                    "is never under 0",
		"forbidden { operator = up; at_most = 3 }":                                 "between 0 and 2",
		"track { operator = up; weight(t) = 1 - t; at_least = 0.6 }":               "between -0.5 and 0.5",
		"field b { pulse = 1; at_most = -1 }":                                      "the fluence of field b is never under 0",
		"final { operator = s*up; at_most = 1.2 }\nensemble s { values = [0, 2] }": "between 0 and 1",
	} {
		_, notes := Build(t.Context(), lower(t, "p.hgc", rabi+"field { pulse = 0.5 }\n\n"+block), nil)
		if err := notes.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", block, err)
		}
	}
}
