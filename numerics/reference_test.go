package numerics

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The expected values are those of an independent propagation in Python, for the problems
// and fields of Schaefer and Kosloff (arXiv 1208.5564 and 1906.08137).

func TestGuesses(t *testing.T) {
	for name, want := range map[string]float64{
		"tls": 6.52851499, "ladder": -0.0242069279, "hcl": 2.03850078e-4, "coulomb": 2.03540821e-3,
		"polarization": 1.42636313, "transfer": 0.0485227394, "tracking": 0.427374280,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := example(t, name)
			near(t, "J", score(t, p, p.Guess()).J, want, 2e-5)
		})
	}
}

func TestPublishedFields(t *testing.T) {
	for _, c := range []struct {
		problem, field  string
		sets            []string
		want, tolerance float64
	}{
		{"tls", "tls", nil, 20.0529840, 2e-5},
		{"ladder", "ladder", nil, 8.25869760, 2e-5},
		{"hcl", "hcl", nil, 16.6697661, 2e-5},
		{"coulomb", "coulomb", nil, 0.0648624990, 2e-5},
		{"coulomb-open", "coulomb", nil, 0.015173, 0.01},
		{"harmonic", "harmonic13", nil, 6.00009656e-3, 5e-5},
		{"harmonic", "harmonic14", []string{"order=14"}, 7.61477019e-3, 5e-5},
		{"harmonic", "harmonic15", []string{"order=15"}, 2.44040592e-3, 5e-5},
		{"harmonic", "harmonic17", []string{"order=17"}, 1.86072831e-3, 5e-5},
	} {
		t.Run(c.problem+"/"+c.field, func(t *testing.T) {
			t.Parallel()
			p := paper(t, c.problem, c.sets...)
			s := score(t, p, published(t, p, c.field))
			t.Logf("%d steps, off by %.1e", s.Steps, s.J/c.want-1)
			near(t, "J", s.J, c.want, c.tolerance)
		})
	}
}

func TestPublishedDipoles(t *testing.T) {
	for _, name := range []string{"tls", "ladder", "hcl", "coulomb"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := paper(t, name, "emission.allowed=I")
			field, want := published(t, p, name), publishedTable(t, name+".dipole")[1]
			got := must(p.Observe(t.Context(), field, score(t, p, field).Steps, false))(t).Spectrum.Y[0]
			if off := floats.Distance(got[:len(want)], want, math.Inf(1)) / floats.Norm(want, math.Inf(1)); off > 1e-3 {
				t.Errorf("the spectrum is off by %.2g of its peak", off)
			}
		})
	}
}

func TestRelaxationFollowsThePaper(t *testing.T) {
	for name, c := range map[string]struct {
		first []float64
		end   float64 // 0 where the run is too long for a test
	}{
		"tls":     {[]float64{16.870, 17.301, 17.655}, 19.170},
		"ladder":  {[]float64{-0.02067, 0.05049, 0.2069}, 7.549},
		"hcl":     {[]float64{0.17925, 0.6229, 0.6237}, 16.746},
		"coulomb": {[]float64{0.0040744, 0.0045660, 0.009218}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := searchFromGuess(t, example(t, name, "solve.method=relaxation"))
			for i, want := range c.first {
				climb(t, s, iterations(i+1))
				near(t, "J", s.Score().J, want, 0.01)
			}
			if c.end == 0 {
				return
			}
			if outcome := climb(t, s, iterations(1000)); outcome != Converged {
				t.Errorf("the run ends with outcome %d", outcome)
			}
			near(t, "the last J", s.Score().J, c.end, 0.01)
		})
	}
}

func TestBFGSPassesThePublishedJ(t *testing.T) {
	for name, goal := range map[string]float64{"tls": 20.0542, "ladder": 8.25829, "hcl": 16.6741, "coulomb": 0.0648625} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := searchFromGuess(t, example(t, name, "solve.method=bfgs"))
			climb(t, s, func(p Progress) bool { return s.Score().J > goal || p.Evaluations > 150 })
			t.Logf("%d evaluations", s.Progress().Evaluations)
			if s.Score().J <= goal || s.Progress().Evaluations > 150 {
				t.Errorf("J = %g after %d evaluations, want %g within 150", s.Score().J, s.Progress().Evaluations, goal)
			}
		})
	}
}
