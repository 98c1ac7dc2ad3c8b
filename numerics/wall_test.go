package numerics

import (
	"strings"
	"testing"

	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/operator"
)

// The same system as matrices takes exact exponentials of H0, wall and all.
func TestAHardWallSetsNeitherTheStepNorTheWork(t *testing.T) {
	const rest = "mu = X\nT = 10\nfield { pulse(t) = 0.3*sin2(t, T)*cos(t) }\ntrack { operator = X^2 }\n"
	for name, c := range map[string]struct {
		text      string
		mostSteps int
	}{
		"the first state leans on it": {"grid { from = -6; to = 6; points = 40 }\nH0 = P^2/2 + wall(X)\nwall(x) = 1e9*step(abs(x) - 2.5)\n", 500},
		"a packet runs into it":       {"grid { from = -9; to = 9; points = 60 }\nH0 = P^2/2 + wall(X)\nwall(x) = 1e9*step(abs(x) - 7)\nf(x) = exp(-x^2 + 1i*x)\npsi0 = wave(f)\n", 2500},
	} {
		p := fromText(t, c.text+rest)
		got := score(t, p, p.Guess())
		m := p.j.Problem
		m.H0 = operator.Matrix(m.H0)
		exact := must(objective.New(m).WithSteps(2000))(t)
		want := must(exact.Score(t.Context(), p.Guess(), false))(t)
		if near(t, name, got.J, want.J(), 3e-5); got.Steps > c.mostSteps {
			t.Errorf("%s: %d steps", name, got.Steps)
		}
		checkGradient(t, fromText(t, c.text+strings.Replace(rest, "pulse(t) = 0.3*sin2(t, T)*cos(t)", "filter(w) = step(2 - w); guess = 0.1", 1)), 700)
	}
}

func TestAFarWallChangesNothingForTheGeneralPropagator(t *testing.T) {
	const text = "grid { from = -12; to = 12; points = 640 }\nH0 = P*(1 + 0.1*exp(-X^2))*P/2 + X^2/2 + wall*step(abs(X) - 10)\nwall = 1e10\n" +
		"mu = X\nT = 0.5\nf(x) = exp(-x^2/2)\npsi0 = wave(f)\nfield { pulse(t) = 0.3*sin(t) }\nfinal { operator = X }\n"
	p, free := fromText(t, text), fromText(t, text, "wall=0")
	near(t, "J", score(t, p, p.Guess()).J, score(t, free, free.Guess()).J, 1e-5)
}
