package released

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"hgc/lang"
	"hgc/numerics"
)

// roundOff covers the differences between the kernel sets, relative to the terms' summed sizes.
const roundOff = 1e-9

// A pin is what fef25a4 made of one example, with solve.steps fixed at Guess.Steps,
// which is the number that it chose for the guess. Two examples, stirap and polarization, now take
// another propagator. They are pinned at 32 times that number, where neither propagator's error shows.
type pin struct {
	Guess numerics.Score
	// Steps holds the first steps of each method.
	Steps map[string][]step
}

type step struct {
	Outcome  numerics.Outcome
	Progress numerics.Progress
	Score    numerics.Score
}

func readJSON[T any](t *testing.T, path string) (value T) {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	check(t, json.Unmarshal(text, &value))
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func build(t *testing.T, example string, sets ...string) *numerics.Problem {
	t.Helper()
	source, _ := lang.Parse(example, os.ReadFile)
	program, diags := source.Lower(sets)
	check(t, diags.Err())
	p, diags := numerics.Build(t.Context(), program, nil)
	check(t, diags.Err())
	return p
}

// releasedGuess returns the guess as fef25a4 read it: a pulse lost its coefficients under 1e-6 of the largest.
func releasedGuess(t *testing.T, example string, p *numerics.Problem) numerics.Field {
	t.Helper()
	text, err := os.ReadFile(example)
	check(t, err)
	guess := p.Guess()
	for _, e := range guess {
		least := 1e-6 * max(slices.Max(e), -slices.Min(e))
		for k, v := range e {
			if math.Abs(v) < least && strings.Contains(string(text), "guess_pulse") {
				e[k] = 0
			}
		}
	}
	return guess
}

func scoreGuess(t *testing.T, p *numerics.Problem, guess numerics.Field) numerics.Score {
	t.Helper()
	score, err := p.Score(t.Context(), guess)
	check(t, err)
	return score
}

func firstSteps(t *testing.T, p *numerics.Problem, guess numerics.Field, n int) []step {
	t.Helper()
	search, err := p.NewSearch(t.Context(), guess)
	check(t, err)
	steps := make([]step, n)
	for i := range steps {
		outcome, err := search.Step(t.Context())
		check(t, err)
		steps[i] = step{outcome, search.Progress(), search.Score()}
	}
	return steps
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.16g, and was %.16g: off by %.2g, where %.2g is allowed", what, got, want, got-want, tolerance)
	}
}

// sameTerms compares J and its terms, relative to the terms' summed sizes.
func sameTerms(t *testing.T, what string, got, want numerics.Score, tolerance float64) {
	t.Helper()
	names := []string{"J_max", "J_penal", "J_forb", "J_bound", "J_final", "J_track"}
	size := 0.0
	for _, name := range names {
		size += math.Abs(want.Terms.Of(name))
	}
	near(t, what+": J", got.J, want.J, tolerance*size)
	for _, name := range names {
		near(t, what+": "+name, got.Terms.Of(name), want.Terms.Of(name), tolerance*size)
	}
}

func sameScore(t *testing.T, what string, got, want numerics.Score, tolerance float64) {
	t.Helper()
	sameTerms(t, what, got, want, tolerance)
	near(t, what+": the norm", got.Norm, want.Norm, tolerance)
	near(t, what+": the peak field", got.PeakField, want.PeakField, tolerance*want.PeakField)
	near(t, what+": the number of steps", float64(got.Steps), float64(want.Steps), 0)
}

func forEachPin(t *testing.T, test func(t *testing.T, example, fixed string, want pin)) {
	for example, want := range readJSON[map[string]pin](t, "testdata/fef25a4/scores.json") {
		t.Run(example, func(t *testing.T) {
			t.Parallel()
			test(t, "testdata/fef25a4/examples/"+example+".hgc", fmt.Sprint("solve.steps=", want.Guess.Steps), want)
		})
	}
}

func TestGuessAtAFixedStep(t *testing.T) {
	forEachPin(t, func(t *testing.T, example, fixed string, want pin) {
		p := build(t, example, fixed)
		sameScore(t, "the guess", scoreGuess(t, p, releasedGuess(t, example, p)), want.Guess, roundOff)
	})
}

// The pinned score and today's may each be off by solve.accuracy.
func TestGuessAtTheChosenStep(t *testing.T) {
	forEachPin(t, func(t *testing.T, example, _ string, want pin) {
		p := build(t, example)
		sameTerms(t, "the guess", scoreGuess(t, p, p.Guess()), want.Guess, 2*p.Settings().Accuracy)
	})
}

var large = flag.Bool("large", false, "also score the examples that take seconds")

// These are the examples that c6ae4ba added or changed. Each large one is also pinned at a reduced size.
func TestGuessOfLaterExamples(t *testing.T) {
	type pin struct {
		Example string
		Sets    []string
		Large   bool
		Guess   numerics.Score
	}
	for name, want := range readJSON[map[string]pin](t, "testdata/c6ae4ba/scores.json") {
		t.Run(name, func(t *testing.T) {
			if want.Large && !*large {
				t.Skip("needs -large")
			}
			t.Parallel()
			p := build(t, "testdata/c6ae4ba/examples/"+want.Example+".hgc", want.Sets...)
			sameTerms(t, "the guess", scoreGuess(t, p, p.Guess()), want.Guess, 2*p.Settings().Accuracy)
		})
	}
}

func TestFirstSteps(t *testing.T) {
	forEachPin(t, func(t *testing.T, example, fixed string, want pin) {
		for method, steps := range want.Steps {
			p := build(t, example, fixed, "solve.method="+method)
			for i, got := range firstSteps(t, p, releasedGuess(t, example, p), len(steps)) {
				what, want := fmt.Sprintf("step %d of %s", i+1, method), steps[i]
				sameScore(t, what, got.Score, want.Score, 10*roundOff)
				near(t, what+": the change", got.Progress.Change, want.Progress.Change, 10*roundOff)
				near(t, what+": K", got.Progress.K, want.Progress.K, 10*roundOff*want.Progress.K)
				got.Progress.Change, got.Progress.K = want.Progress.Change, want.Progress.K
				if got.Outcome != want.Outcome || got.Progress != want.Progress {
					t.Errorf("%s gives %d, %+v, and gave %d, %+v", what, got.Outcome, got.Progress, want.Outcome, want.Progress)
				}
			}
		}
	})
}
