package runtime

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const pairGas = `T = 30; s = 1
knob fill { low = 1e17 cm^-3; high = 1e19 cm^-3; guess = 1e18 cm^-3 }
knob size { low = 0.02; high = 0.2; guess = 0.05 }
gas { from = 0; to = 0.1 mm; density = fill; polarizability = 1 + 5i; rings = 3; slices = 2 }
field { pulse(t) = size*sin2(t, T)*cos(0.6*t); waist = 20 um }
emission { power = true; window(t) = sin2(t, T); filter(w) = gauss(w, 1.8, 0.2); reward(y) = log(y) }
solve { evaluations = 8; steps = 96 }`

// A gas meets every space. The methods take turns.
func TestAGasIsSolvedAndResumedInEverySpace(t *testing.T) {
	for i, space := range pairSpaces {
		method := []string{"bfgs", "global"}[i%2]
		t.Run(space.name+"/"+method, func(t *testing.T) {
			t.Parallel()
			text := space.text + "\n" + pairGas
			o := laid(t, text, "solve.method="+method)
			o.NoVerify = i > 1
			r, err := Solve(t.Context(), o)
			noError(t, err)
			guess := laid(t, text)
			if guess.NoVerify = true; !r.Status.Finished() || r.Gas == nil || !(r.J > evaluated(t, guess).J) {
				t.Fatalf("%s at J = %g, with %v", r.Status, r.J, r.Warnings)
			}
			page, err := os.ReadFile(r.Report)
			noError(t, err)
			for _, title := range []string{"Photons at the detector", "Far field", "Build-up", "Limited by"} {
				if !strings.Contains(string(page), title) {
					t.Errorf("the report lacks %q", title)
				}
			}
			_, err = os.Stat(filepath.Join(r.Dir, "photons.csv"))
			noError(t, err)
			further, err := Resume(t.Context(), r.Dir, ResumeOptions{Sets: []string{"solve.evaluations=12"}, NoVerify: true})
			if noError(t, err); further.J < r.J-1e-9 {
				t.Errorf("a resume takes J from %g to %g", r.J, further.J)
			}
		})
	}
}

func TestABoundHoldsTheAtomOnTheAxisOfAGas(t *testing.T) {
	o := laid(t, pairSpaces[0].text+"\n"+pairGas+"\nfinal { state = basis(0); at_least = 0.999 }", "solve.evaluations=200")
	o.NoVerify = true
	r, err := Solve(t.Context(), o)
	noError(t, err)
	if q := r.Quantities[1]; !q.Met || math.Abs(q.Value-0.999) > 1e-5 || q.Price == nil || *q.Price >= 0 {
		t.Errorf("%s with %+v and %+v", r.Status, q, *q.Bound)
	}
}

// The search makes the cell much longer than the slices of its guess can follow.
func TestTheSlicesOfAGasFollowASearch(t *testing.T) {
	const text = `H0 = diag(0, 3); mu = sigma_x; T = 60
knob L { low = 0.01 mm; high = 1.5 mm; guess = 0.02 mm }
gas { from = -L; to = L; density = 1e19 cm^-3; polarizability(w) = where(w < 1.2, 0.5, 0) }
field { pulse(t) = 0.05*sin2(t, T)*cos(0.6*t); waist = 3 um }
emission { power = true; window(t) = sin2(t, T); filter(w) = gauss(w, 1.8, 0.1); reward(y) = log(y) + 30*log(L) }`
	r, err := Solve(t.Context(), laid(t, text))
	noError(t, err)
	if !r.Verification.Passed || r.Refined["gas.slices"] != float64(r.Gas.Slices) {
		t.Errorf("with %v the verdict is %s: %v", r.Refined, r.Verification.Verdict, r.Verification.WhatHolds())
	}
	r, err = Solve(t.Context(), laid(t, text, "gas.slices=4"))
	if noError(t, err); r.Gas.Slices != 4 {
		t.Errorf("the file's 4 slices have become %d", r.Gas.Slices)
	}
}
