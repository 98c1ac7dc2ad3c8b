package search

import (
	"fmt"
	"strings"
	"testing"
)

const flipOfX = "field x { operator = sigma_x; filter = 10; cutoff = 3; zero_ends = true }\nT = 5\npsi0 = basis(0)\nfinal { state = basis(1) }\n"

const offResonance = `
H0 = diag(0, 1)
mu = sigma_x
T = 400
knob w1 { low = 0.85; high = 1.6 }
knob A { low = 0; high = 0.06 }
field { pulse(t) = A*gauss(t, T/2, 40)*cos(w1*(t - T/2)) }
`

// The plain π pulse has J = 0.93982, and the one that flips three times 0.458.
func TestAStartWithoutAGuessFindsThePiPulse(t *testing.T) {
	for seed := 1; seed <= 6; seed++ {
		s := start(t, problem(t, flipOfX+"H0 = 0*sigma_z", fmt.Sprint("solve.seed=", seed)))
		s.Unguessed()
		run(t, s)
		near(t, "J", s.State().J(), 0.93982, 1e-4)
	}
}

func TestAFreeFieldBesideAKnobLeavesZero(t *testing.T) {
	s := solved(t, flipOfX+"H0 = 0\nknob D { guess = 4 }\nfield z { operator = sigma_z; pulse = D }")
	near(t, "J", s.State().J(), 0.93982, 1e-4)
}

func TestAFrequencyKnobFindsItsLine(t *testing.T) {
	near(t, "the population", solved(t, offResonance+"final { state = basis(1) }").State().J(), 1, 1e-5)
	// This reward has no known ceiling.
	if j := solved(t, offResonance+"track { operator = diag(0, 1); weight(t) = step(t - 350)/50 }").State().J(); j < 0.99 {
		t.Errorf("the population is %g", j)
	}
}

func TestKnobsWithoutEffectStall(t *testing.T) {
	s := start(t, problem(t, offResonance+"final { state = basis(1) }", "mu=sigma_z"))
	if outcome := run(t, s); outcome != Stalled || !strings.Contains(s.state.Cause, "selection rule") {
		t.Errorf("outcome %d: %s", outcome, s.state.Cause)
	}
}

func TestAPerfectFlipHasConverged(t *testing.T) {
	s := solved(t, "H0 = diag(0, 0)\npsi0 = basis(0)\nT = 10\nfield { operator = sigma_x/2; filter = 1e3; cutoff = 2 }\nfinal { state = basis(1); reward(p) = -log(1 - p) }")
	if p := quantity(t, s, "final").Value; p < 1-1e-10 {
		t.Errorf("the error is %g", 1-p)
	}
}
