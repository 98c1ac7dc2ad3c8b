package numerics

import (
	"slices"
	"strings"
	"testing"
)

const (
	// A Bragg pulse on a ladder of momenta.
	braggLadder = `n = 2
N = 2*n + 1
kinetic(i, j) = (i == j)*(2*(i - n) + 1)^2
lattice(i, j) = abs(i - j) == 1
H0 = matrix(N, kinetic)
mu = matrix(N, lattice)
T = 1
psi0 = basis(n)
field { pulse(t) = 30*sin2(t, T) }
final { state = basis(n - 1) }`
	// A charge qubit beside a resonator, which starts with one charge.
	chargeAndResonator = `ncut = 2
hop(i, j) = j == i + 1
charge(i, j) = (i == j)*(i - ncut)
q = kron(matrix(2*ncut + 1, charge), I)
shift = kron(matrix(2*ncut + 1, hop), I)
a = kron(I, annihilate(2))
H0 = q^2 - 4*(shift + dagger(shift)) + 3*dagger(a)*a + 0.1*q*(a + dagger(a))
T = 5
psi0 = kron(basis(ncut + 1), basis(0))
field { operator = q; pulse(t) = 0.1*sin2(t, T) }
final { operator = q^2 }`
	spin = `J = 2
z(i, j) = (i == j)*(i - J)
raise(i, j) = where(i == j + 1, sqrt(J*(J + 1) - (i - J)*(j - J)), 0)
up = matrix(2*J + 1, raise)
H0 = matrix(2*J + 1, z)^2
T = 3
field { operator = up + dagger(up); pulse = 1 }
final { state = basis(0) }`
	threeLevels = `h(i, j) = (i == j)*where(i == 0, 1, where(i == 1, 0, 1.1))
d(i, j) = abs(i - j) == 1
H0 = matrix(3, h)
mu = matrix(3, d)
T = 10
field { pulse(t) = 0.3*cos(t) }
final { state = basis(0) }`
	writtenOut = `g = -4
H0 = [[4, g, 0, 0, 0], [g, 1, g, 0, 0], [0, g, 0, g, 0], [0, 0, g, 1, g], [0, 0, 0, g, 4]]
mu = diag(-2, -1, 0, 1, 2)
T = 10
field { pulse(t) = 0.1*cos(5*t) }
final { state = eigenstate(1) }`
)

func TestABasisThatIsCutAtBothEndsIsChecked(t *testing.T) {
	charge, _ := fault(t, "charge-cutoff")
	for name, c := range map[string]struct {
		p      *Problem
		advice string // empty if the problem is verified
	}{
		"charge states":       {charge, "raise ncut"},
		"momenta":             {fromText(t, braggLadder), "raise n"},
		"enough momenta":      {fromText(t, braggLadder, "n=9"), ""},
		"a product":           {fromText(t, chargeAndResonator), "raise ncut"},
		"a large product":     {fromText(t, chargeAndResonator, "ncut=9"), ""},
		"a spin":              {fromText(t, spin), ""},
		"a V system":          {fromText(t, threeLevels), ""},
		"a matrix of numbers": {fromText(t, writtenOut), "5 levels are too few"},
		"a whole system":      {fromText(t, writtenOut, "solve.truncated=false"), ""},
	} {
		v := verified(t, c.p, c.p.Guess())
		failed, text := findings(v)
		if c.advice == "" && v.Verdict != Verified || c.advice != "" && (!slices.Contains(failed, "levels") || !strings.Contains(text, c.advice)) {
			t.Errorf("%s: the verdict is %s:\n%s", name, v.Verdict, text)
		}
	}
}

func TestMoreLevelsGoToBothEnds(t *testing.T) {
	p, _ := fault(t, "charge-cutoff", "solve.more_levels=12")
	near(t, "the transmon's population", score(t, p, p.Guess()).J, 0.97748, 1e-4)
	for text, size := range map[string]string{braggLadder: "n=6", chargeAndResonator: "ncut=6"} {
		longer, written := fromText(t, text, "solve.more_levels=4"), fromText(t, text, size)
		near(t, "J", score(t, longer, longer.Guess()).J, score(t, written, written.Guess()).J, 1e-9)
	}
}
