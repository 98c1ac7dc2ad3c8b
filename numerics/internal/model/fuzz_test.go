package model

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
)

// FuzzBuild holds that any text gives an error with a place, or a problem that keeps
// the promises of Problem.
func FuzzBuild(f *testing.F) {
	add := func(fragment string) {
		if !strings.HasPrefix(fragment, "large;") && !strings.Contains(fragment, "points = 1") {
			f.Add(strings.ReplaceAll(complete(fragment), "▸", ""))
		}
	}
	for _, m := range slices.Concat(mistakes, idleSettings) {
		add(m[0])
	}
	for _, c := range identities {
		add(c[0] + "\nforbidden { operator = " + c[1] + " }")
	}
	for _, c := range movingOperators {
		add(c[0] + "\ntrack { operator(t) = " + c[1] + " }")
	}
	for _, name := range []string{"tls", "hcl", "ladder", "polarization", "transfer"} {
		f.Add(example(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		program, _ := lower(text)
		if program == nil {
			return
		}
		for _, variant := range []Variant{AsWritten, Variant(1 + len(text)%2)} {
			// A large problem may rightly take long.
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			p, diags := Build(ctx, program, files{}, variant, nil)
			cancel()
			if (p == nil) != (diags.Err() != nil) {
				t.Fatalf("the problem is %v, with %v", p, diags)
			}
			for _, d := range diags {
				if d.Pos.File == "" || strings.Contains(d.Error(), "%!") && !strings.Contains(text, "%") {
					t.Fatalf("malformed: %v", d)
				}
			}
			if p == nil {
				return
			}
			checkPromises(t, p)
		}
	})
}

func checkPromises(t *testing.T, p *Problem) {
	operators := []operator.Operator{p.H0}
	var bands [][]float64
	for _, f := range p.Fields {
		operators, bands = append(operators, f.Operator), append(bands, f.Filter)
		if slices.Min(f.Filter) < 0 || slices.ContainsFunc(f.Guess, math.IsNaN) {
			t.Fatal("a field has a negative filter, or NaN in its guess")
		}
	}
	for _, e := range p.Emissions {
		operators, bands = append(operators, e.Operator, e.Bare), append(bands, e.Filter)
	}
	for _, term := range p.Forbidden {
		operators = append(operators, term.Operator)
	}
	for _, term := range p.Boundaries {
		operators = append(operators, term.Operator)
	}
	for _, term := range p.Finals {
		operators = append(operators, term.Operator)
	}
	for _, term := range p.Tracks {
		if term.Operator != nil {
			operators = append(operators, term.Operator)
		} else if op, err := term.At(p.T / 3); err == nil {
			operators = append(operators, op)
		}
	}
	for i, a := range operators {
		if a.Dim() != p.Dim || !operator.IsFinite(a) {
			t.Fatalf("operator %d has size %d, or is not finite", i, a.Dim())
		}
	}
	for _, band := range bands {
		if band[len(band)-1] == 0 || slices.ContainsFunc(band, func(v float64) bool { return v-v != 0 }) {
			t.Fatal("a band ends with 0, or is not finite")
		}
	}
	if slices.ContainsFunc(p.Absorber, func(w complex128) bool { return imag(w) > 0 || w-w != 0 }) {
		t.Fatal("the absorber has a gain, or is not finite")
	}
	if len(p.Psi0) != p.Dim || !(p.T > 0) {
		t.Fatalf("psi0 has size %d, and T is %g", len(p.Psi0), p.T)
	}
	near(t, "the norm of psi0", cmplxs.Norm(p.Psi0, 2), 1, 1e-9)
}
