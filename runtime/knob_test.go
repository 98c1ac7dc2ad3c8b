package runtime

import (
	"encoding/json"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hgc/stdlib"
)

const ladderWithoutFields = `
H0 = diag(0, 1, 2.1)
mu = [[0, 1, 0.4], [1, 0, 1], [0.4, 1, 0]]
T = 60
emission { power = true; filter(w) = gauss(w, 2.1, 0.1); window(t) = sin2(t, T); reward(y) = log(y) }
solve { iterations = 6; tolerance = 1e-9 }
`

// knobbed has a pulse and a laser, and mixed a free field too.
const (
	knobbed = ladderWithoutFields + `
knob delay { low = 0.3 fs; high = 0.9 fs; guess = 0.5 fs }
knob size  { guess = 0.05 }
knob phase { from = 0.5; to = 1.5; points = 4; guess = 0; low = -1; high = 1 }
field kick  { pulse(t) = size*gauss(t, delay, 4)*cos(t - delay); limit = 0.08 }
field light { laser(w) = gauss(w, 1, 0.2); peak = 0.05; mask(w) = exp(1i*phase(w)) }
`
	mixed = knobbed + "field free { filter(w) = 0.1*gauss(w, 1, 0.1); guess(w) = 0.1*gauss(w, 1, 0.1) }\n"
)

func problem(t testing.TB, text string, sets ...string) Options {
	t.Helper()
	return lay(t, map[string]string{"p.hgc": text}, sets...)
}

func TestWhatALaboratoryTakesAway(t *testing.T) {
	o := problem(t, knobbed)
	o.NoVerify = false
	r := solved(t, o)
	if r.Verification == nil || !r.Verification.Passed || slices.Contains(r.TermNames, "J_penal") {
		t.Errorf("the verification is %+v, and the terms %v", r.Verification, r.TermNames)
	}
	var stored struct {
		Knobs struct {
			Delay float64
			Phase []float64
		}
	}
	noError(t, json.Unmarshal(contentOf(t, r.Dir, resultFile), &stored))
	delay := r.KnobDetails[0]
	if delay.Unit.Name != "fs" || !nearly(delay.Unit.Of(stored.Knobs.Delay), delay.Values[0]/stdlib.Femtosecond, 1e-12) || delay.Fall == nil || len(stored.Knobs.Phase) != 4 {
		t.Errorf("the delay is %+v, and result.json has %+v", delay, stored)
	}
	if peak := slices.Max(columnsOf(t, r.Dir, pulseFile)["kick"]); peak > 0.08*(1+1e-4) {
		t.Errorf("the pulse reaches %g", peak)
	}
	page := string(contentOf(t, r.Dir, "report.html"))
	for _, part := range []string{"J falls by", "group-delay dispersion", "Power spectrum", "harmonic order", "Knob phase"} {
		if !strings.Contains(page, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
	if mask := columnsOf(t, r.Dir, "mask.csv"); !slices.IsSorted(mask["wavelength (nm)"]) || math.Abs(lastOf(mask["amplitude"])-1) > 1e-12 {
		t.Error("mask.csv is not that of a phase over ascending wavelengths")
	}

	// The mask file alone gives the result again.
	again := problem(t, knobbed, "phase(w)=0", `field.light.mask(w)=exp(1i*fromFile(w))`)
	put(t, again.File, []byte(knobbed+`fromFile = table("mask.csv", "phase", "argument=omega", "pad")`))
	put(t, filepath.Join(filepath.Dir(again.File), "mask.csv"), contentOf(t, r.Dir, "mask.csv"))
	again.Guess = r.Dir
	if got := evaluated(t, again).J; math.Abs(got-r.J) > 1e-3 {
		t.Errorf("with mask.csv J = %v, want %v", got, r.J)
	}
}

func TestARunWithKnobsIsAGuess(t *testing.T) {
	for _, text := range []string{knobbed, mixed} {
		r := solved(t, problem(t, text))
		again := problem(t, text)
		again.Guess = r.Dir
		if got := evaluated(t, again); math.Abs(got.J-r.J) > 1e-4 || !nearly(got.Knobs["delay"][0], r.Knobs["delay"][0], 1e-6) {
			t.Errorf("J = %v with %v, want %v with %v", got.J, got.Knobs, r.J, r.Knobs)
		}
	}
	r := solved(t, problem(t, knobbed))
	free := problem(t, ladderWithoutFields+"field kick { filter(w) = 1e9; cutoff = 6 }\nfield light { filter(w) = 1e9; cutoff = 6 }")
	free.Guess = r.Dir
	if got := evaluated(t, free).J; math.Abs(got-r.J) > 1e-3 {
		t.Errorf("as free fields the pulses give J = %v, want %v", got, r.J)
	}

	o := problem(t, knobbed)
	o.Guess = filepath.Join(r.Dir, pulseFile)
	_, err := Solve(t.Context(), o)
	wantError(t, err, "cannot set a pulse or a laser")
	o.Guess = filepath.Join(t.TempDir(), "knobs.csv")
	for rows, want := range map[string]string{
		"size,,big":                         "knobs.csv:2",
		"size,,1\nsize,,2":                  "has a value already",
		"size,1":                            "lacks the knob's name or its value",
		"other,,1":                          "none of its knobs",
		"phase,1,0":                         "two or more",
		"phase,1,0\nphase,2,0\nphase,2.1,0": "equally spaced",
	} {
		put(t, o.Guess, []byte("knob,point,value\n"+rows+"\n"))
		_, err := Solve(t.Context(), o)
		wantError(t, err, want)
	}
}

func TestKnobsResumeExactly(t *testing.T) {
	want := solved(t, problem(t, mixed, "solve.starts=2"))
	o := problem(t, mixed, "solve.starts=2")
	ctx, observer := stopAfter(t, 4)
	o.Observer = observer
	cut, err := Solve(ctx, o)
	noError(t, err)
	got := resumed(t, cut.Dir)
	if sameRun(t, got, want); cut.Status != Interrupted || !maps.EqualFunc(got.Knobs, want.Knobs, slices.Equal) {
		t.Errorf("after a run that was %s the knobs are %v, want %v", cut.Status, got.Knobs, want.Knobs)
	}
}

func TestAScriptFixesAKnob(t *testing.T) {
	r := solved(t, lay(t, map[string]string{"p.hgc": mixed, "s.go": scriptOf(`func Step(r *hook.Run) {
	if r.Iteration == 2 {
		r.Set("delay", 25)
		r.Set("knob.phase.points", 7)
	}
}`)}))
	again := problem(t, mixed, "delay=25", "knob.phase.points=7")
	again.Guess = r.Dir
	if got := evaluated(t, again).J; r.Knobs["delay"] != nil || len(r.Knobs["phase"]) != 7 || math.Abs(got-r.J) > 1e-4 {
		t.Errorf("the knobs %v give J = %v, want %v", r.Knobs, got, r.J)
	}
}

func TestNothingToChoose(t *testing.T) {
	o := problem(t, knobbed, "delay=20", "size=0.05", "phase=[0, 1, 0, 1]")
	_, err := Solve(t.Context(), o)
	wantError(t, err, "nothing to choose", "hgc eval")
	if r := evaluated(t, o); len(r.Masks) != 1 || r.Masks[0].Residual == 0 {
		t.Errorf("the masks are %+v", r.Masks)
	}
}

func TestKnobsInTheSystemAreResumedAndChecked(t *testing.T) {
	const text = `
knob shift { guess = 0 eV }
knob line  { low = 1.8; high = 2.4; guess = 2 }
ensemble s { values = [0.9, 1.1] }
H0 = diag(0, 1 + shift, 2.1)
mu = [[0, 1, 0.4], [1, 0, 1], [0.4, 1, 0]]
T = 60
field { operator = s*mu; filter(w) = 0.1*gauss(w, 1, 0.1); guess(w) = 0.1*gauss(w, 1, 0.1); limit(t) = 0.1*sin2(t, T) }
emission { power = true; filter(w) = gauss(w, line, 0.1); window(t) = sin2(t, T); reward(y) = log(y) }
solve { iterations = 6; tolerance = 1e-9 }`
	o := problem(t, text)
	o.NoVerify = false
	want := solved(t, o)
	if want.Verification == nil || !want.Verification.Passed || want.Knobs["shift"][0] == 0 || want.Knobs["line"][0] == 2 {
		t.Errorf("the knobs are %v, and the verification is %+v", want.Knobs, want.Verification)
	}
	if page := string(contentOf(t, want.Dir, "report.html")); !strings.Contains(page, "Limit on the field") {
		t.Error("the report does not draw the limit")
	}

	ctx, observer := stopAfter(t, 3)
	o = problem(t, text)
	o.Observer = observer
	cut, err := Solve(ctx, o)
	noError(t, err)
	if got := resumed(t, cut.Dir); cut.Status != Interrupted || got.J != want.J || !maps.EqualFunc(got.Knobs, want.Knobs, slices.Equal) {
		t.Errorf("after a run that was %s, J = %v with %v, want %v with %v", cut.Status, got.J, got.Knobs, want.J, want.Knobs)
	}
}
