package numerics

import (
	"os"
	"strings"
	"testing"
)

// A rotor on a ring has the levels m = 0, ±1, ±2. Its fourth and fifth eigenstates come from separate searches.
const thermalRing = `grid { from = -pi; to = pi; points = 100; periodic = true }
H0 = P^2/2
mu = cos(X) + 0.5*sin(2*X)
T = 6
field { pulse(t) = 0.4*sin2(t, T)*cos(t) }
final { operator = sin(X)^2 }
`

func TestAnAverageOverAWholeLevelIsThatOfAnyBasis(t *testing.T) {
	named := fromText(t, thermalRing+"psi0 = wave(exp(1i*m*X))\nensemble m { values = [-2, -1, 0, 1, 2]; weight = exp(-m^2/2) }")
	want := score(t, named, named.Guess()).J
	for _, average := range []string{"signals", "scores"} {
		p := fromText(t, thermalRing+"psi0 = eigenstate(n)\nensemble n { values = [0, 1, 2, 3, 4]; weight = exp(-energy(n)); average = "+average+" }")
		near(t, "the mean of the "+average, score(t, p, p.Guess()).J, want, 1e-5)
	}
	p, _ := fault(t, "whole-level")
	if v := verified(t, p, p.Guess()); v.Verdict != Verified {
		t.Error(findings(v))
	}
}

func TestAnAverageThatDependsOnTheBasisIsRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/faults/whole-level.hgc"))(t))
	for _, sets := range [][]string{
		{"ensemble.n.values=[0, 1]"},
		{"ensemble.n.weight=1 + n"},
		{"n=1"},
		{"mu=(1 + n)*X"},
		{"final.operator=projector(eigenstate(n))"},
		{"final.operator=projector(psi0)"},
		{"psi0=eigenstate(n) + eigenstate(0)"},
		{"ensemble.n.average=scores", "final.reward(p)=p^2"},
	} {
		if _, notes := Build(t.Context(), lower(t, "test.hgc", text, sets...), nil); notes.Err() == nil || !strings.Contains(notes.Error(), "is ambiguous") {
			t.Errorf("%v: %v", sets, notes)
		}
	}
}
