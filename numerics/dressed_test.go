package numerics

import (
	"math"
	"strings"
	"testing"
)

func TestAnIdleGateOnDressedStatesIsPerfect(t *testing.T) {
	ladders := []string{"a=kron(annihilate(3), I) + 0*kron(I, annihilate(3))", "b=kron(I, annihilate(3))", "gate.levels=[eigenstate(0), eigenstate(2), eigenstate(1), eigenstate(4)]",
		"gate.matrix=diag(ph(0), ph(2), ph(1), ph(4))"}
	for _, sets := range [][]string{nil, ladders} {
		p, _ := fault(t, "dressed-gate", sets...)
		near(t, "the fidelity", score(t, p, p.Guess()).J, 1, 1e-9)
		if v := verified(t, p, p.Guess()); v.Verdict != Verified {
			t.Error(findings(v))
		}
	}
}

const turnedQubit = `plus = [1, 1]
minus = [1, -1]
H0 = 0.3*sigma_x
T = 2
field { operator = sigma_z; pulse = 0 }
pair = [plus, minus]
gate { matrix = I; levels = pair }
`

func TestAGateTakesAnyStates(t *testing.T) {
	for text, want := range map[string]float64{
		turnedQubit: math.Pow(math.Cos(0.6), 2),
		// The coherence between the two states falls as exp(−2·rate·T).
		turnedQubit + "decay { operator = sigma_x; rate = 0.1 }": (1 + math.Exp(-0.4)*math.Cos(1.2)) / 2,
		// Each member has its own dressed states, and a splitting of √(1 + g²).
		`H0 = (sigma_z + g*sigma_x)/2; T = 2; ensemble g { values = [0, 0.75] }
		field { operator = sigma_z; pulse = 0 }
		gate { matrix = I; levels = [eigenstate(1), eigenstate(0)] }`: (math.Pow(math.Cos(1), 2) + math.Pow(math.Cos(1.25), 2)) / 2,
		`sphere { radius = 30; points = 71; l_max = 3 }; H0 = P^2/2 - 1/R; T = 4
		field { operator = Z; pulse = 0 }
		gate { matrix = I; levels = [orbital(1, 0), orbital(2, 1)] }`: math.Pow(math.Cos(0.75), 2),
	} {
		p := fromText(t, text)
		near(t, text, score(t, p, p.Guess()).J, want, 1e-4)
	}
}

func TestAGateRefusesStatesThatAreNoBasis(t *testing.T) {
	for levels, message := range map[string]string{
		"[plus, [1, 0]]":          "entries 0 and 1 of levels (counting from 0) overlap by 0.7071",
		"[plus, plus]":            "overlap by 1,",
		"[plus, 0*minus]":         "entry 1 of levels (counting from 0) is zero",
		"[0, minus]":              "must be a state, but is a number",
		"[plus, [1, -1, 0]]":      "has size 3, but the problem has size 2",
		"[plus, minus, basis(0)]": "not orthogonal",
	} {
		if _, notes := Build(t.Context(), lower(t, "test.hgc", turnedQubit, "pair="+levels), nil); !strings.Contains(notes.Error(), message) {
			t.Errorf("levels = %s: %v", levels, notes)
		}
	}
}
