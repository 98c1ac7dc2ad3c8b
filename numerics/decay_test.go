package numerics

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// Without a field the upper level is left with exp(−∫ r ‖L‖² dt).
func TestDecayInTimeHasItsClosedForm(t *testing.T) {
	const idle = twoLevels + "a = annihilate(2)\nfield { operator = sigma_x; pulse = 0 }\n"
	const excited = idle + "psi0 = basis(1)\n" + qubitGoal
	for text, want := range map[string]float64{
		excited + "decay { operator = a; rate(t) = 0.3*sin2(t, T) }":                           math.Exp(-1.5),
		excited + "on(t) = 0.3*sin2(t, T)\ndecay { operator = a; rate = on }":                  math.Exp(-1.5),
		excited + "decay { operator(t) = a*sin(pi*t/T)*exp(1i*t); rate = 0.3 }":                math.Exp(-1.5),
		excited + "decay { operator = a; rate(t) = 0.3*step(t - 5) }":                          math.Exp(-1.5),
		excited + "decay { operator(t) = a*step(t - pi); rate(t) = 0.2*step(8 - t) }":          math.Exp(-0.2 * (8 - math.Pi)),
		excited + "decay { operator = a; rate(t) = 2000*rect(t, 3.3, 3.301) }":                 math.Exp(-2),
		excited + "decay { operator = a; rate(t) = 1e4*exp(-((t - 3.3)/1e-4)^2) }":             math.Exp(-math.SqrtPi),
		excited + "decay { operator = a; rate(t) = 0.2*sin(32*pi*t)^2 }":                       math.Exp(-1),
		excited + "decay u { operator = a; rate(t) = t/50 }\ndecay v { operator = a/2 }":       math.Exp(-3.5),
		excited + "ensemble s { values = [1, 2] }\ndecay { operator = a; rate(t) = s*t/50 }":   (math.Exp(-1) + math.Exp(-2)) / 2,
		idle + "gate { matrix = diag(1, exp(-1i*T)) }\ndecay { operator = a; rate(t) = t/50 }": math.Pow(1+math.Exp(-0.5), 2) / 4,
		idle + qubitGoal + "ensemble s { values = [0, 1]; average = signals }\npsi0 = basis(s)\n" +
			"decay { operator = a; rate(t) = t/50 }": math.Exp(-1) / 2,
	} {
		p := fromText(t, text)
		near(t, text, score(t, p, p.Guess()).Terms.Final, want, 1e-5)
	}
	p := fromText(t, excited+"decay { operator = a; rate(t) = t/50 }\nboundary { operator = dagger(a)*a; kappa = 2 }")
	near(t, "the rate at T", score(t, p, p.Guess()).Term("J_bound"), -math.Pow(0.2*math.Exp(-1), 2), 1e-4)
}

const (
	drivenLadder = "a = annihilate(3)\nH0 = dagger(a)*a + 0.1*mu\nmu = a + dagger(a)\nT = 10\n" +
		"field { filter(w) = 100*step(2 - w); guess(w) = 0.2*rect(w, 0.5, 1.5) }\n"
	switchedDecays = "decay u { operator = a; rate(t) = 0.4*step(t - pi)*(1 + sin(t)) }\n" +
		"decay v { operator(t) = a*exp(1i*t) + 1i*mu*step(7.1 - t); rate = 0.1 }\n"
)

func TestDecayInTimeIsOfFourthOrder(t *testing.T) {
	at := func(steps int) float64 {
		p := fromText(t, drivenLadder+switchedDecays+qubitGoal, fmt.Sprint("solve.steps=", steps))
		return score(t, p, p.Guess()).Terms.Final
	}
	if want := at(3200); !(math.Abs(at(400)-want) < math.Abs(at(100)-want)/150) {
		t.Errorf("the errors are %g with 100 steps and %g with 400", at(100)-want, at(400)-want)
	}
}

// A decay that turns with the frame is a constant one in another frame, and so is a rate that only seems to vary.
func TestDecayInTimeAgreesWithAConstantOne(t *testing.T) {
	const goal = qubitGoal + "emission { filter(w) = step(3 - w) }\n"
	constant := fromText(t, drivenLadder+goal+"decay { operator = a + 0.3i*mu; rate = 0.2 }")
	varying := fromText(t, drivenLadder+goal+"decay { operator(t) = (a + 0.3i*mu)*exp(2i*t)/(1 + t); rate(t) = 0.2*(1 + t)^2 }")
	got, want := score(t, varying, varying.Guess()).Terms, score(t, constant, constant.Guess()).Terms
	near(t, "J_final", got.Final, want.Final, 1e-4)
	near(t, "J_max", got.Max, want.Max, 1e-4)
}

func TestDecayInTimeHasAnExactGradient(t *testing.T) {
	for _, goal := range []string{
		qubitGoal + "emission { filter(w) = step(3 - w) }\nboundary { operator = mu; kappa = 1 }\ntrack { operator(t) = cos(t)*mu }",
		"gate { matrix = sigma_x }\nensemble s { values = [1, 2] }\ndecay w { operator = mu; rate(t) = 5*s*gauss(t, 2, 0.01) }",
	} {
		checkGradient(t, fromText(t, drivenLadder+switchedDecays+goal), 41)
	}
}

func TestMistakesInDecays(t *testing.T) {
	const plain = twoLevels + qubitDrive + qubitGoal
	for text, want := range map[string]string{
		plain + "decay { operator = sigma_z; rate(t) = 1 - 2*gauss(t, 3, 1e-3) }": "5:29: the rate must be 0 or more, but is -",
		plain + "decay { operator = sigma_z; rate(t) = 1/t }":                     "the rate is not finite at t = 0",
		plain + "decay { operator = sigma_z; rate(t) = exp(1i*t) }":               "the rate must be real",
		plain + "decay { operator = sigma_z; rate(t) = 1/(t - pi)^2 }":            "this decay is too fast to follow",
		plain + "decay { operator = sigma_z; rate(t) = sin(1e4*t)^2 }":            "changes too often",
		plain + "decay { operator = sigma_z; rate(t) = step(t - 20) }":            "this decay block has no effect",
		plain + "decay { operator(t) = sigma_z/(t - 5) }":                         "at t = 5",
		plain + "decay { operator(t) = t*annihilate(3) }":                         "the sizes do not match",
		string(must(os.ReadFile("testdata/faults/slow-refusal.hgc"))(t)):          "100 members, each with a gate on 32 levels, take 102400 density matrices",
	} {
		if notes := fmt.Sprint(sampleNotes(t, text)); !strings.Contains(notes, want) {
			t.Errorf("%s\ngives %v, want %q", text, notes, want)
		}
	}
}
