package search

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// A driven oscillator is in a coherent state, so with p in its ground state it has −p ln p in its first level.
const oscillator = `
a  = annihilate(12)
H0 = dagger(a)*a
mu = (a + dagger(a))/sqrt(2)
T  = 10*pi
field { filter(w) = 1e8*rect(w, 0.5, 1.5); guess_pulse(t) = 0.1*cos(t) }
final first { state = basis(1) }
final rest  { state = basis(0); at_least = 0.8 }`

const cheapestFlip = qubit + "field { filter(w) = rect(w, 0.5, 1.5) }\nfinal { state = basis(1); at_least = 0.99 }"

func TestABoundHoldsAtItsPrice(t *testing.T) {
	for _, method := range []string{"bfgs", "relaxation"} {
		for _, p := range []float64{0.5, 0.8, 0.999} {
			s := solved(t, oscillator, "solve.method="+method, fmt.Sprint("final.rest.at_least=", p))
			near(t, method+": 1 − p", 1-quantity(t, s, "final.rest").Value, 1-p, 1e-4)
			near(t, method+": the goal", quantity(t, s, "final.first").Value, -p*math.Log(p), 1e-4)
			near(t, method+": the price", price(t, s, "final.rest"), -math.Log(p)-1, 5e-3)
		}
	}
}

func TestASlackBoundIsFree(t *testing.T) {
	s := solved(t, oscillator, "final.rest.at_least=0.2")
	if near(t, "the goal", quantity(t, s, "final.first").Value, 1/math.E, 1e-5); price(t, s, "final.rest") != 0 {
		t.Errorf("its price is %g", price(t, s, "final.rest"))
	}
}

func TestABoundCostsUnderTwiceItsFixedPrice(t *testing.T) {
	bounded := solved(t, oscillator).Progress().Evaluations
	fixed := solved(t, strings.Replace(oscillator, "at_least = 0.8", "reward(p) = 0.77686*p", 1)).Progress().Evaluations
	if bounded > 2*fixed {
		t.Errorf("it takes %d evaluations, and %d at the fixed price", bounded, fixed)
	}
}

// The price is the slope of the best J, whatever the block.
func TestPricesAreDerivatives(t *testing.T) {
	const ladder = "H0 = diag(0, 1, 2.3)\nmu = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]\nT = 40\nfield { filter(w) = 50*rect(w, 0.6, 1.7) }\nfinal { state = basis(2) }\n"
	for _, c := range []struct {
		text, path, setting string
		bound               float64
	}{
		{qubit + "field { filter(w) = 1e4*rect(w, 0.5, 1.5) }\nfinal { state = basis(1) }", "field", "at_most", 0.02},
		{qubit + "knob A { low = 0; high = 0.2 }\nknob c { low = 0.8; high = 1.3 }\nfield { pulse(t) = A*sin2(t, T)*cos(c*t) }\nfinal { state = basis(1) }", "field", "at_most", 0.02},
		{ladder + "forbidden { operator = diag(0, 1, 0) }", "forbidden", "at_most", 2},
		{cheapestFlip, "final", "at_least", 0.9},
		{strings.Replace(cheapestFlip, "diag(0, 1)", "diag(0, 1 + d)", 1) + "\nensemble d { values = [-0.01, 0.02] }", "final", "at_least", 0.6},
		{"H0 = diag(0, 1)\nmu = sigma_x\nT = 100\nfield { filter(w) = gauss(w, 0.2, 0.03); guess(w) = 0.01*gauss(w, 0.2, 0.03) }\nemission { filter(w) = gauss(w, 0.6, 0.03) }", "emission", "at_least", 1e-6},
	} {
		at := func(factor float64) *Local {
			return solved(t, c.text, fmt.Sprintf("%s.%s=%g", c.path, c.setting, factor*c.bound))
		}
		s := at(1)
		near(t, c.path, quantity(t, s, c.path).Value, c.bound, 1e-4)
		near(t, "the price of "+c.path, price(t, s, c.path), (at(1.02).State().Score().J-at(0.98).State().Score().J)/(0.04*c.bound), 0.03)
	}
}

// A resonant field of area θ has a fluence of θ²/2T, and transfers sin²(θ/2).
func TestBoundsAloneGiveTheCheapestField(t *testing.T) {
	area := 2 * math.Asin(math.Sqrt(0.99))
	for _, set := range []string{"solve.seed=1", "field.guess(w)=0"} {
		near(t, "the fluence", quantity(t, solved(t, cheapestFlip, set), "field").Value, area*area/100, 0.02)
	}
	if s := solved(t, strings.Replace(cheapestFlip, "at_least", "at_most", 1)); s.State().Score().PeakField != 0 {
		t.Errorf("no field is needed, but it peaks at %g", s.State().Score().PeakField)
	}
}

func TestKnobsThatMeetTheirBoundsHaveConverged(t *testing.T) {
	s := solved(t, qubit+"knob A { low = 0; high = 0.2 }\nknob c { low = 0.8; high = 1.5 }\nfield { pulse(t) = A*sin2(t, T)*cos(c*t) }\nfinal { state = basis(1); at_least = 0.99 }")
	if price(t, s, "final") != 0 || s.Progress().Evaluations > 50 {
		t.Errorf("the price is %g after %+v", price(t, s, "final"), s.Progress())
	}
}

func TestBoundsAtZeroAndOnBothSides(t *testing.T) {
	s := solved(t, qubit+`field { filter(w) = 10*rect(w, 0.5, 1.5) }
final up { state = basis(1) }
final z { operator = sigma_z; at_least = 0 }
boundary { kappa = 0; at_least = 0.1; at_most = 0.2 }`)
	near(t, "the population", quantity(t, s, "final.up").Value, 0.5, 1e-5)
	near(t, "the price", price(t, s, "final.z"), -0.5, 0.02)
	price(t, s, "boundary")
}

func TestBoundsThatConflictStall(t *testing.T) {
	for _, set := range []string{"field.at_most=0.02", "field.limit=0.02"} {
		s := start(t, problem(t, cheapestFlip, set))
		outcome := run(t, s)
		if q := quantity(t, s, "final"); outcome != Stalled || s.Rank().Miss == 0 || q.Met || q.Price != nil || q.Value < 0.2 {
			t.Errorf("%s: outcome %d with %+v and %+v", set, outcome, q, q.Bound)
		}
	}
}

func TestASearchThatIsCutShortMeetsItsBounds(t *testing.T) {
	s := start(t, problem(t, oscillator, "solve.iterations=2"))
	run(t, s)
	price(t, s, "final.rest")
}

func TestABoundedSearchResumesExactly(t *testing.T) {
	straight, broken := solved(t, oscillator), start(t, problem(t, oscillator))
	for outcome := Accepted; outcome == Accepted; {
		broken = reloaded(t, broken)
		var err error
		outcome, err = broken.CheckedStep(t.Context())
		check(t, err)
	}
	if !slices.Equal(straight.Field()[0], broken.Field()[0]) || price(t, straight, "final.rest") != price(t, broken, "final.rest") {
		t.Errorf("straight: %+v; resumed: %+v", straight.Progress(), broken.Progress())
	}
	if _, err := Resume(problem(t, oscillator, "field.at_most=1"), straight.State()); err == nil {
		t.Error("a problem with other bounds takes the saved search")
	}
}

func TestABoundMayMoveOrAppear(t *testing.T) {
	s := solved(t, oscillator)
	for _, sets := range [][]string{{"final.rest.at_least=0.9"}, {"final.rest.at_least=0.9", "field.at_most=1"}} {
		check(t, s.Change(t.Context(), problem(t, oscillator, sets...)))
		run(t, s)
		near(t, "the price", price(t, s, "final.rest"), -math.Log(0.9)-1, 5e-3)
	}
}

// A sweep over a bound relies on this.
func TestASearchNeverEndsBelowAGuessThatMeetsItsBounds(t *testing.T) {
	tight := solved(t, oscillator, "final.rest.at_least=0.801")
	for iterations := 1; iterations <= 4; iterations++ {
		s, err := New(t.Context(), problem(t, oscillator, fmt.Sprint("solve.iterations=", iterations)), tight.Field())
		check(t, err)
		if run(t, s); tight.Rank().Beats(s.Rank()) {
			t.Errorf("%d iterations lead from %+v to %+v", iterations, tight.Rank(), s.Rank())
		}
	}
}
