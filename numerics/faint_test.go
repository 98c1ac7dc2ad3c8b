package numerics

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestFaintQuantitiesAreRightAndVerified(t *testing.T) {
	for _, c := range []struct {
		name string
		sets []string
		want float64 // the first quantity, or 1 − p
	}{
		{"weak-ionization", nil, 1.364e-11},
		{"weak-ionization", []string{"E=1e-5"}, 1.364e-9},
		{"log-error", nil, math.Exp(-6.868)},
		{"narrow-weight", []string{"ensemble.d.points=512"}, 1 - 0.50903},
	} {
		p, _ := fault(t, c.name, c.sets...)
		v := verified(t, p, p.Guess())
		q := v.Quantities[0]
		if near(t, c.name, scaleOf(q), c.want, 0.02); v.Verdict != Verified || q.Below != 0 || q.Change == 0 {
			t.Errorf("%s is %s, with %+v", c.name, v.Verdict, q)
		}
	}
}

func scaleOf(q Quantity) float64 {
	if q.NearOne {
		return 1 - q.Value
	}
	return q.Value
}

func TestAFaintYieldDecidesTheStep(t *testing.T) {
	for _, c := range []struct {
		name string
		sets []string
		want float64
	}{
		{"weak-log", nil, 1.1613e-19},
		{"refine-stuck", nil, 4.55e-10},
		// 700 points and l_max = 47 give 5.048e-14.
		{"weak-harmonic", []string{"sphere.radius=140", "absorber.width=70", "sphere.points=375", "sphere.l_max=31"}, 5.048e-14},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p, _ := fault(t, c.name, append(c.sets, "solve.accuracy=1e-3")...)
			near(t, "the yield", score(t, p, p.Guess()).Yields.List()[0], c.want, 3e-3)
		})
	}
}

func TestWhatIsWrongAlikeInACheaperCheckFails(t *testing.T) {
	for _, c := range []struct {
		name   string
		sets   []string
		check  string
		advice string
	}{
		{"narrow-weight", nil, "ensemble", "miss the shape of its weight"},
		{"narrow-weight", []string{"ensemble.d.weight=lorentz_fwhm(d, 0, 0.02)"}, "ensemble", "miss the shape of its weight"},
		{"weak-harmonic", []string{"solve.steps=256"}, "time", "yield"},
	} {
		p, _ := fault(t, c.name, c.sets...)
		v := verified(t, p, p.Guess())
		if failed, text := findings(v); !slices.Contains(failed, c.check) || !strings.Contains(text, c.advice) {
			t.Errorf("%s %v fails %v:\n%s", c.name, c.sets, failed, text)
		}
		if slices.Contains(v.Holds, "J") || strings.Contains(v.WhatHolds(), "Holds: .") {
			t.Errorf("%s says %q", c.name, v.WhatHolds())
		}
	}
}

func TestAGateIsJudgedByItsError(t *testing.T) {
	p, _ := fault(t, "gate-error")
	s := searchFromGuess(t, p)
	climb(t, s, iterations(500))
	if failed, text := findings(verified(t, p, s.Field())); !slices.Equal(failed, []string{"levels"}) || !strings.Contains(text, "1 − p") {
		t.Errorf("%v fail:\n%s", failed, text)
	}
}

const (
	perfectFlip = "H0 = 0*sigma_z\nT = 10\nfield { operator = sigma_x/2; pulse = pi/T }\ngate { matrix = sigma_x }"
	// An even field cannot fill an odd level, or give an odd operator a mean.
	forbiddenByParity = `
grid { from = -20; to = 20; points = 128 }
H0 = P^2/2 + soft_coulomb(X, 1)
odd = X*exp(-X^2/20)
T = 100
field { operator = exp(-X^2/9); pulse(t) = 0.1*sin2(t, T)*cos(0.395*t) }
final { state = eigenstate(1) }
final mean { operator = odd }
emission { operator = odd; power = true; window(t) = sin2(t, T); filter(w) = rect(w, 0.3, 0.5) }`
)

func TestWhatLiesUnderItsFloorIsVerifiedButItsLogarithmIsNot(t *testing.T) {
	for _, c := range []struct {
		text    string
		sets    []string
		verdict Verdict
		most    float64
	}{
		{perfectFlip, nil, Verified, 1e-12},
		{perfectFlip, []string{"gate.reward(p)=-log(1 - p + 1e-9)"}, Verified, 1e-12},
		{perfectFlip, []string{"gate.reward(p)=-log(1 - p)", "field.pulse=(pi + 3.5e-7)/T"}, Partial, 1e-12},
		{forbiddenByParity, nil, Verified, 1e-7},
		{forbiddenByParity, []string{"emission.reward(y)=log(y)"}, Partial, 1e-7},
	} {
		p := fromText(t, c.text, c.sets...)
		v := verified(t, p, p.Guess())
		if _, text := findings(v); v.Verdict != c.verdict {
			t.Errorf("%v is %s:\n%s", c.sets, v.Verdict, text)
		}
		unverified := must(p.Quantities(t.Context(), p.Guess(), score(t, p, p.Guess()).Steps))(t)
		for _, q := range slices.Concat(v.Quantities, unverified) {
			if q.Path != "field" && !(math.Abs(scaleOf(q)) < q.Below && q.Below <= c.most) {
				t.Errorf("%v has %+v", c.sets, q)
			}
		}
	}
}

// More levels move the population very little, and this reward by a fifth.
func TestASteepRewardFailsNothingThatIsSound(t *testing.T) {
	const text = "a = annihilate(8)\nH0 = dagger(a)*a\nT = pi\nfield { operator = a + dagger(a); pulse = 0.4 }\nfinal { state = basis(0) }"
	plain := fromText(t, text)
	population := score(t, plain, plain.Guess()).J
	change := verified(t, plain, plain.Guess()).Quantities[0].Change
	p := fromText(t, text, fmt.Sprintf("final.reward(p)=-1e9*(p - %v)^2", population*(1+10*change)))
	v := verified(t, p, p.Guess())
	moved := slices.ContainsFunc(v.All(), func(c Check) bool { return c.Comparison != nil && math.Abs(c.J/score(t, p, p.Guess()).J-1) > 0.05 })
	if v.Verdict != Verified || !moved || slices.Contains(v.Holds, "J") {
		t.Errorf("the verdict is %s, these hold: %v, and J has moved: %v", v.Verdict, v.Holds, moved)
	}
}
