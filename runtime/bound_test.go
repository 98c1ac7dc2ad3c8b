package runtime

import (
	"math"
	"strings"
	"testing"
)

// With p in its ground state, a driven oscillator has −p ln p in its first level.
const resting = `
a  = annihilate(10)
H0 = dagger(a)*a
mu = (a + dagger(a))/sqrt(2)
T  = 10*pi
field { filter(w) = 1e8*rect(w, 0.5, 1.5); guess_pulse(t) = 0.1*cos(t) }
final first { state = basis(1) }
final rest  { state = basis(0); at_least = 0.8 }
`

func wantResting(t *testing.T, r *Result, p float64) {
	t.Helper()
	first, rest := r.Quantities[0], r.Quantities[1]
	if !rest.Met || !nearly(first.Value, -p*math.Log(p), 2e-4) || rest.Price == nil || !nearly(*rest.Price, -math.Log(p)-1, 0.01) {
		t.Errorf("it is %s, with %+v and %+v", r.Status, first, rest.Bound)
	}
}

func TestEveryMethodKeepsABound(t *testing.T) {
	for _, sets := range [][]string{nil, {"solve.method=relaxation"}, {"solve.starts=3"}, {"solve.method=global", "solve.evaluations=200"}} {
		wantResting(t, solved(t, laid(t, resting, sets...)), 0.8)
	}
}

func TestABoundedRunResumes(t *testing.T) {
	short := solved(t, laid(t, resting, "solve.evaluations=16"))
	if short.Evaluations > 16 || !short.Quantities[1].Met {
		t.Errorf("it is %s after %d evaluations: %s", short.Status, short.Evaluations, short.Reason)
	}
	sameRun(t, resumed(t, short.Dir, "solve.evaluations=1000"), solved(t, laid(t, resting, "solve.evaluations=1000")))
}

func TestAScriptReadsAndMovesABound(t *testing.T) {
	o := lay(t, map[string]string{"p.hgc": resting, "s.go": scriptOf(`func Converged(r *hook.Run) {
	r.Logf("%.3f %.3f %.2f", r.Get("final.rest"), r.Quantities["final.first"], r.Get("final.rest.price"))
	r.Set("final.rest.at_least", 0.9)
}`)})
	var log strings.Builder
	o.Observer.Log = &log
	if wantResting(t, solved(t, o), 0.9); !strings.Contains(log.String(), "0.800 0.179 -0.78") {
		t.Errorf("the script logged %q", log.String())
	}
}

func TestBoundsThatConflictAreNamed(t *testing.T) {
	for _, sets := range [][]string{nil, {"solve.method=global", "solve.evaluations=200"}} {
		r := solved(t, laid(t, resting, append(sets, "final.first.at_least=0.3")...))
		if r.Status != Infeasible || !strings.Contains(r.Reason, "final.first = 0.") || !strings.Contains(r.Reason, "against at_least = 0.8") {
			t.Errorf("%v: it is %s: %s", sets, r.Status, r.Reason)
		}
	}
}
