package numerics

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// findings joins what the checks say, and names those that failed.
func findings(v *Verification) (failed []string, text string) {
	for _, c := range v.All() {
		if text += c.Skipped + "\n"; c.Comparison != nil {
			text += c.Advice + "\n"
		}
		if c.Failed() {
			failed = append(failed, c.Name)
		}
	}
	return failed, text
}

func TestWhatAGridCannotHoldFailsItsCheck(t *testing.T) {
	for _, c := range []struct {
		name          string
		sets          []string
		check, advice string
	}{
		{"fast-packet", nil, "grid", "--refine"},
		{"fast-packet", []string{"packet(x)=gauss(x, 0, 2)*exp(8i*pi*x)"}, "grid", "too coarse"},
		{"thin-barrier", nil, "grid", "has a detail"},
		{"masked", nil, "grid", "J_max"},
		{"pole", nil, "grid", "has a pole near X = 0"},
		{"ring", nil, "box", "grid.periodic = true"},
		{"radial", nil, "box", "grid.wall = left"},
		{"truncated", []string{"field.guess_pulse(t)=0.08*sin(t)"}, "levels", "4 levels are too few"},
		{"truncated", []string{"field.guess_pulse(t)=0.08*sin(t)", "H0=dagger(a)*a + diag(0, 0, 0, 1e-3)"}, "levels", "the top level fills"},
	} {
		t.Run(fmt.Sprint(c.name, c.sets), func(t *testing.T) {
			t.Parallel()
			p, _ := fault(t, c.name, c.sets...)
			v := verified(t, p, p.Guess())
			failed, text := findings(v)
			if v.Verdict != Failed || v.Passed || !slices.Contains(failed, c.check) || !strings.Contains(text, c.advice) {
				t.Errorf("the verdict is %s, with %v failed:\n%s", v.Verdict, failed, text)
			}
		})
	}
}

func TestARingAndAWallCanBeVerified(t *testing.T) {
	for _, c := range []struct {
		name string
		sets []string
		want float64
	}{
		{"ring", []string{"grid.periodic=true"}, 0.2649025},
		{"radial", []string{"grid.wall=left"}, 0.0971449},
		{"radial", []string{"grid.wall=right", "grid.from=-8.4", "grid.to=-0.4", "mu=-0.1*X", "H0=P^2/(2*918) + 0.17*(1 - exp(X + 1.4))^2 - 0.1/X"}, 0.0971449},
	} {
		p, _ := fault(t, c.name, c.sets...)
		near(t, c.name, score(t, p, p.Guess()).Terms.Final, c.want, 1e-4)
		if v := verified(t, p, p.Guess()); v.Verdict != Verified {
			_, text := findings(v)
			t.Errorf("%s %v is %s:\n%s", c.name, c.sets, v.Verdict, text)
		}
	}
}

func TestASettledTermDoesNotCoverOneThatMoves(t *testing.T) {
	p, _ := fault(t, "masked", "final.operator=0.4*sech(X/15)") // near 1, the rest 1 − p would move too
	if v := verified(t, p, p.Guess()); !slices.Contains(v.Holds, "J_final") || slices.Contains(v.Holds, "J_max") {
		t.Errorf("these hold: %v", v.Holds)
	}
}

func TestAnAbsorberThatReflectsFailsItsCheck(t *testing.T) {
	const text = `
packet(x) = gauss(x, 0, 3)*exp(1i*x)
grid { from = -60; to = 60; points = 192 }
H0 = P^2/2
mu = X
psi0 = wave(packet)
T = 70
field { filter(w) = step(0.2 - w); guess(w) = 0 }
final { operator = gauss(X, 0, 8) }
`
	for potential, fails := range map[string]bool{"-3i*max(0, abs(X) - 32)": true, "-0.0005i*max(0, abs(X) - 32)^2": false} {
		p := fromText(t, text+"absorber { potential = "+potential+" }")
		if failed, text := findings(verified(t, p, p.Guess())); slices.Contains(failed, "absorber") != fails {
			t.Errorf("under %s, %v fail:\n%s", potential, failed, text)
		}
	}
}

func TestACheckThatCannotBeMadeLeavesTheVerdictPartial(t *testing.T) {
	p := fromText(t, `
grid { from = -6; to = 6; points = 32 }
H0 = P^2/2 + X^2/2 + 1e-3*matrix(32, near)
near(i, j) = abs(i - j) == 1
mu = X
T = 10
field { filter(w) = rect(w, 0.5, 1.5); guess(w) = 0.1*rect(w, 0.5, 1.5) }
final { state = eigenstate(1) }
`)
	if v := verified(t, p, p.Guess()); v.Verdict != Partial || !v.Passed {
		t.Errorf("the verdict is %s, and passed is %v", v.Verdict, v.Passed)
	}
}

func TestWhatIsFalseInTheLaboratoryIsWarnedOf(t *testing.T) {
	const cut, sum = "from the cut of the signal", "act as one"
	for _, c := range []struct {
		name, warning string
		sets          []string
		warns         bool
	}{
		{"ghost", "edge of the box", nil, true},
		{"ghost", "edge of the box", []string{"H0=P^2/2 + soft_coulomb(X, sqrt(2))"}, false},
		{"cut-at-T", cut, nil, true},
		{"cut-at-T", cut, []string{"psi0=[1, 1]", "emission.power=true"}, true},
		{"cut-at-T", cut, []string{"emission.filter(w)=rect(w, 0.12, 0.2)", "T=4000"}, true},
		{"cut-at-T", cut, []string{"emission.filter(w)=rect(w, 0.08, 0.12)"}, false},
		{"cut-at-T", cut, []string{"psi0=[1, 0]"}, false},
		{"cut-at-T", cut, []string{"emission.window(t)=sin2(t, T)"}, false},
		{"two-colours", sum, nil, true},
		{"two-colours", sum, []string{"field.blue.operator=sigma_y"}, false},
	} {
		p, warnings := fault(t, c.name, c.sets...)
		seen := must(p.Observe(t.Context(), p.Guess(), score(t, p, p.Guess()).Steps, true))(t)
		if warnings += strings.Join(seen.Warnings, "\n"); strings.Contains(warnings, c.warning) != c.warns {
			t.Errorf("%s %v warns: %q", c.name, c.sets, warnings)
		}
	}
}

func TestFieldsOnOneOperatorHaveThePeakOfTheirSum(t *testing.T) {
	for set, want := range map[string]float64{"field.blue.operator=sigma_x": 0.07, "field.blue.operator=2*mu": 0.1, "field.blue.operator=sigma_y": 0} {
		p, _ := fault(t, "two-colours", set)
		if got := must(p.Observe(t.Context(), p.Guess(), 600, true))(t).CombinedPeak; math.Abs(got-want) > 1e-3 {
			t.Errorf("with %s the peak of the sum is %g, want %g", set, got, want)
		}
	}
}
